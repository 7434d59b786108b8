//! The unnamed individuals of N hang below the names as trees, and most properties keep to their edges.
//!
//! A property is *local* if each of its facts about an unnamed individual is about it and its parent,
//! or it and one of its children. A count over local properties merges a child with a sibling or with
//! its grandparent, and so leaves a forest. Then an unnamed individual has at most one named neighbour,
//! and comes to equal a name only at the hands of its own parent. Any other equality is *wild*: the
//! properties that lead to what it merges are not local.

use rustc_hash::{FxHashMap, FxHashSet};

use super::steps::Step;
use crate::logic::{Atom, Pred, Term};

pub(super) struct Locality {
    non_local: FxHashSet<Pred>,
}

/// What the abstraction shows of the steps.
pub(super) struct Seen<'a> {
    /// The element of an existential variable.
    pub element: &'a dyn Fn(Term) -> Term,
    /// For each step that equates, the elements that it can merge.
    pub merged: &'a FxHashMap<usize, Vec<Term>>,
    /// The steps that can relate an unnamed individual to a name.
    pub mixed: &'a FxHashSet<usize>,
}

fn links(atom: &Atom, [left, right]: [Term; 2]) -> bool {
    atom.pred.is_binary()
        && left != right
        && (atom.args == [left, right] || atom.args == [right, left])
}

/// The variable that both sides of an equality are linked to, by properties that pass the test.
pub(super) fn centre(step: &Step, is_fit: impl Fn(Pred) -> bool) -> Option<Term> {
    let sides = step.head.filter(|it| it.pred == Pred::SAME)?.args;
    let is_linked = |pair| {
        step.body
            .iter()
            .any(|it| links(it, pair) && is_fit(it.pred))
    };
    let mut terms = step.body.iter().flat_map(|it| it.args);
    terms.find(|&term| {
        term.is_var()
            && sides
                .iter()
                .all(|&side| side.is_var() && is_linked([term, side]))
    })
}

impl Locality {
    pub fn new(steps: &[Step], seen: &Seen<'_>) -> Self {
        let mut locality = Self {
            non_local: FxHashSet::default(),
        };
        loop {
            let merged = seen
                .merged
                .iter()
                .filter(|(step, _)| locality.centre(&steps[**step]).is_none());
            let wild: FxHashSet<Term> =
                merged.flat_map(|(_, elements)| elements).copied().collect();
            let breaks = |(index, step): (usize, &Step)| {
                let head = step
                    .head
                    .filter(|it| it.pred.is_binary() && it.pred != Pred::SAME)?;
                let is_named = |term: &Term| term.is_constant() || step.named.contains(term);
                let is_kept = match step.parent {
                    Some(parent) => !wild.contains(&(seen.element)(head.args[1 - parent])),
                    None if head.has_null() => false,
                    None if head.args.iter().any(is_named) && !seen.mixed.contains(&index) => true,
                    None => step
                        .body
                        .iter()
                        .any(|it| links(it, head.args) && locality.is_local(it.pred)),
                };
                (!is_kept && locality.is_local(head.pred)).then_some(head.pred)
            };
            let broken: Vec<Pred> = steps.iter().enumerate().filter_map(breaks).collect();
            if broken.is_empty() {
                return locality;
            }
            locality.non_local.extend(broken);
        }
    }

    fn is_local(&self, pred: Pred) -> bool {
        !self.non_local.contains(&pred)
    }

    /// `None` unless the step is a count over local properties.
    pub fn centre(&self, step: &Step) -> Option<Term> {
        centre(step, |pred| self.is_local(pred))
    }
}
