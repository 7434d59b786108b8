//! A canonical numbering of variables, so that isomorphic sets of atoms become equal.

use super::term::{Atom, Term};

/// Highly symmetric atoms stop here with some valid order. An isomorphic copy may then go unnoticed, which
/// costs a repeated test and nothing else.
const MAX_ORDERS: usize = 5_000;

/// The variables of `atoms`, in an order that does not depend on their numbers.
pub(crate) fn canonical_order(atoms: &[Atom]) -> Vec<Term> {
    let mut variables: Vec<Term> = atoms
        .iter()
        .flat_map(|atom| atom.args)
        .filter(|term| term.is_var())
        .collect();
    variables.sort_unstable();
    variables.dedup();
    let mut best = None;
    search(atoms, &mut Vec::new(), &variables, &mut best, &mut 0);
    best.map(|(_, order)| order).unwrap_or_default()
}

/// The atoms that pass `keep`, with placed variables by position and all others alike.
fn view(atoms: &[Atom], placed: &[Term], keep: impl Fn(&Atom) -> bool) -> Vec<Atom> {
    let position = |term| {
        placed
            .iter()
            .position(|&other| other == term)
            .unwrap_or(placed.len())
    };
    let rename = |term: Term| {
        if term.is_var() {
            Term::var(position(term))
        } else {
            term
        }
    };
    let mut seen: Vec<Atom> = atoms
        .iter()
        .filter(|atom| keep(atom))
        .map(|atom| atom.map(rename))
        .collect();
    seen.sort_unstable();
    seen
}

fn search(
    atoms: &[Atom],
    placed: &mut Vec<Term>,
    all: &[Term],
    best: &mut Option<(Vec<Atom>, Vec<Term>)>,
    tried: &mut usize,
) {
    if placed.len() == all.len() {
        *tried += 1;
        let form = view(atoms, placed, |_| true);
        if best.as_ref().is_none_or(|(least, _)| form < *least) {
            *best = Some((form, placed.clone()));
        }
        return;
    }
    let mut choices = Vec::new();
    for &variable in all {
        if !placed.contains(&variable) {
            placed.push(variable);
            choices.push((
                view(atoms, placed, |atom| atom.mentions(variable)),
                variable,
            ));
            placed.pop();
        }
    }
    choices.sort_unstable();
    for (_, variable) in choices.iter().take_while(|(look, _)| *look == choices[0].0) {
        if *tried < MAX_ORDERS {
            placed.push(*variable);
            search(atoms, placed, all, best, tried);
            placed.pop();
        }
    }
}
