//! Homomorphisms between small, sorted sets of atoms.

use super::term::{Atom, Pred, Term};
use smallvec::SmallVec;

pub(super) type Binding = SmallVec<[Option<Term>; 16]>;

/// A search that takes longer is given up, which only leaves something redundant in place.
const MAX_STEPS: u32 = 100_000;

#[inline]
pub(super) fn bind(binding: &mut Binding, pattern: Term, target: Term) -> bool {
    if pattern.is_var() {
        *binding[pattern.index()].get_or_insert(target) == target
    } else {
        pattern == target
    }
}

pub(super) fn extend(
    pattern: &mut [Atom],
    target: &[Atom],
    binding: &mut Binding,
    steps: &mut u32,
) -> bool {
    let is_free = |term: Term| term.is_var() && binding[term.index()].is_none();
    let free = |atom: &Atom| atom.args.iter().filter(|&&term| is_free(term)).count();
    let Some(next) = (0..pattern.len()).min_by_key(|&i| free(&pattern[i])) else {
        return true;
    };
    pattern.swap(0, next);
    let atom = pattern[0];
    let was_free = [is_free(atom.args[0]), is_free(atom.args[1])];
    let rest = &mut pattern[1..];
    if atom.pred == Pred::THING && !was_free[0] {
        return extend(rest, target, binding, steps);
    }
    for candidate in target
        .iter()
        .filter(|candidate| candidate.pred == atom.pred)
    {
        *steps += 1;
        if *steps > MAX_STEPS {
            return false;
        }
        if bind(binding, atom.args[0], candidate.args[0])
            && bind(binding, atom.args[1], candidate.args[1])
            && extend(rest, target, binding, steps)
        {
            return true;
        }
        for (term, _) in atom
            .args
            .iter()
            .zip(was_free)
            .filter(|(_, was_free)| *was_free)
        {
            binding[term.index()] = None;
        }
    }
    false
}

/// Removes the atoms that others make redundant. The `fixed` variables map to themselves.
pub(crate) fn core(atoms: &mut Vec<Atom>, fixed: &[Term]) {
    // An atom can only fall onto another with its predicate.
    let has_isomorphic_copy =
        |at: usize| atoms[..at].iter().any(|other| other.pred == atoms[at].pred);
    if !(1..atoms.len()).any(has_isomorphic_copy) {
        return;
    }
    let mut index = atoms.len();
    while index > 0 {
        index -= 1;
        let atom = atoms[index];
        let can_move = atom
            .args
            .iter()
            .any(|term| term.is_var() && !fixed.contains(term));
        if !can_move || atoms.iter().filter(|other| other.pred == atom.pred).count() < 2 {
            continue;
        }
        let variables = atoms
            .iter()
            .flat_map(|atom| atom.args)
            .filter(|term| term.is_var());
        let count = variables.map(|term| term.index() + 1).max().unwrap_or(0);
        let mut binding: Binding = (0..count)
            .map(Term::var)
            .map(|var| fixed.contains(&var).then_some(var))
            .collect();
        let mut pattern = SmallVec::<[Atom; 12]>::from_slice(atoms);
        atoms.remove(index);
        if !extend(&mut pattern, atoms, &mut binding, &mut 0) {
            atoms.insert(index, atom);
        }
    }
}
