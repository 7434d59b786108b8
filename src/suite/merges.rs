//! Every way to let a rule's variables stand for each other or for constants (Definition 3.25).
//! A value is never merged with an individual.

use std::ops::ControlFlow;

use indexmap::IndexSet;

use crate::logic::{Rule, Symbols, Term};

fn is_value(rule: &Rule, term: Term) -> bool {
    if term.is_var() {
        !rule
            .body
            .iter()
            .any(|atom| atom.individuals().contains(&term))
    } else {
        term.is_literal()
    }
}

/// How many ways there are, isomorphic ones included.
pub(super) fn count(rule: &Rule, constants: &IndexSet<Term>) -> u128 {
    let of_sort = |values: bool| {
        let named = constants
            .iter()
            .filter(|term| term.is_literal() == values)
            .count() as u128;
        // ways[k]: the variables so far stand for k different fresh terms.
        let mut ways = vec![1_u128];
        for _ in (0..rule.universals()).filter(|&index| is_value(rule, Term::var(index)) == values)
        {
            let reusing = ways
                .iter()
                .zip(named..)
                .map(|(ways, choices)| ways.saturating_mul(choices))
                .chain([0]);
            ways = reusing
                .zip([0].iter().chain(&ways))
                .map(|(reusing, fresh)| reusing.saturating_add(*fresh))
                .collect();
        }
        ways.into_iter().fold(0, u128::saturating_add)
    };
    of_sort(false).saturating_mul(of_sort(true))
}

/// The rule itself comes first.
pub(super) fn for_each(
    rule: &Rule,
    constants: &IndexSet<Term>,
    symbols: &Symbols,
    each: &mut dyn FnMut(&Rule) -> ControlFlow<()>,
) -> ControlFlow<()> {
    assign(rule, &mut Vec::new(), constants, symbols, each)
}

fn assign(
    rule: &Rule,
    chosen: &mut Vec<Term>,
    constants: &IndexSet<Term>,
    symbols: &Symbols,
    each: &mut dyn FnMut(&Rule) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if chosen.len() == rule.universals() {
        let place = |term: Term| {
            if term.is_var() {
                chosen[term.index()]
            } else {
                term
            }
        };
        let body: Vec<_> = rule.body.iter().map(|atom| atom.map(place)).collect();
        if body
            .iter()
            .any(|&atom| atom.pred.is_filter() && symbols.holds(atom) == Some(false))
        {
            return ControlFlow::Continue(());
        }
        return each(&Rule::new(body, &rule.head.map(place), rule.origin.clone()));
    }
    let own = Term::var(chosen.len());
    let earlier: Vec<Term> = (0..chosen.len())
        .map(Term::var)
        .filter(|&var| chosen[var.index()] == var)
        .collect();
    let options = std::iter::once(own)
        .chain(earlier)
        .chain(constants.iter().copied());
    for option in options.filter(|&option| is_value(rule, option) == is_value(rule, own)) {
        chosen.push(option);
        let flow = assign(rule, chosen, constants, symbols, each);
        chosen.pop();
        flow?;
    }
    ControlFlow::Continue(())
}
