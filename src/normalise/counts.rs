//! What an upper limit that is too high to count to could matter to.
//!
//! `≥20 r ⊑ Hub` says that of twenty values two are equal, or their owner is a hub. Equality reaches
//! every query. But if nothing can speak against being a hub, any model stays one when everything is
//! made a hub, and the axiom then holds with no equality. So it matters only where `Hub` does.

use std::collections::BTreeMap;

use super::{Theory, UntranslatedAxiom};
use crate::logic::{Atom, InclusionId, Pred, Rule, RuleIndex};
use crate::results::Untranslated;

/// The rules of each such limit, with 1 in its place. They have the predicates of the true ones.
pub(super) type Uncounted = BTreeMap<InclusionId, Vec<Rule>>;

/// Nothing else may be left out of `rules`, as it could speak against anything.
pub(super) fn narrow(
    untranslated: &mut [UntranslatedAxiom],
    uncounted: &Uncounted,
    rules: &[Rule],
) {
    let is_count = |it: &UntranslatedAxiom| {
        matches!(
            it.reason,
            Untranslated::UpperLimit { .. } | Untranslated::LowerLimit { .. }
        )
    };
    if uncounted.is_empty() || !untranslated.iter().all(is_count) {
        return;
    }
    let mut all: Vec<Rule> = rules
        .iter()
        .chain(uncounted.values().flatten())
        .cloned()
        .collect();
    // New individuals can always differ, unless a named one limits how many there are. Given ones cannot.
    let forces_difference = all.iter().any(|rule| {
        let parts = |it: &Atom| {
            it.pred == Pred::DIFFERENT && !it.map(|term| rule.skolemised(term)).has_null()
        };
        rule.constants().any(|it| it.is_individual())
            || rule.disjuncts().iter().flatten().any(parts)
    });
    all.extend(forces_difference.then(Theory::difference_constraint));
    let constrained = RuleIndex::new(all).constrained([]);
    let is_free = |atom: &Atom| {
        !constrained.contains(&atom.pred) && !atom.pred.is_filter() && atom.pred != Pred::DIFFERENT
    };
    for axiom in untranslated {
        if !matches!(axiom.reason, Untranslated::UpperLimit { .. }) {
            continue;
        }
        let own = uncounted.get(&axiom.inclusion).into_iter().flatten();
        let escapes = own.map(|rule| rule.disjuncts().iter().find(|it| it.iter().all(is_free)));
        if let Some(escapes) = escapes.collect::<Option<Vec<_>>>() {
            axiom.heads = escapes
                .into_iter()
                .flatten()
                .map(|atom| atom.pred)
                .collect();
            axiom.may_clash = false;
        }
    }
}
