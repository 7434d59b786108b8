//! The half of an unfolding that makes new queries. It needs nothing of those that are kept.

use super::piece::Heads;
use super::seen::{Seen, Unfolded};
use crate::logic::{Budget, Origin, Rule, RuleIndex, Stop, Symbols};

/// What any backward step costs, besides its matching.
const STEP: u64 = 20;

pub(super) struct Derived {
    pub query: Rule,
    /// The query that was unfolded, and the rule.
    pub from: (usize, usize),
}

pub(super) struct Deriver<'a> {
    rules: &'a RuleIndex,
    symbols: &'a Symbols,
    heads: Heads,
    /// `None` where a query counts again with other axioms.
    seen: Option<Seen>,
}

impl<'a> Deriver<'a> {
    pub fn new(rules: &'a RuleIndex, symbols: &'a Symbols, keeps_repeats: bool) -> Self {
        Self {
            rules,
            symbols,
            heads: Heads::default(),
            seen: (!keeps_repeats).then(Seen::default),
        }
    }

    /// The result of a step, unless it is a repeat or can match nothing.
    pub fn admit(
        &mut self,
        mut unfolded: Unfolded,
        origin: impl FnOnce() -> Origin,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Rule>, Stop> {
        budget.spend(STEP)?;
        let is_new = self
            .seen
            .as_mut()
            .is_none_or(|seen| seen.is_new(&mut unfolded));
        Ok(is_new
            .then(|| unfolded.simplified(origin(), self.symbols))
            .flatten())
    }

    /// Every step on one piece of one of the queries, which come with their ids.
    pub fn replace_pieces(
        &mut self,
        queries: &[(usize, Rule)],
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Derived>, Stop> {
        let (mut derived, mut results) = (Vec::new(), Vec::new());
        for (id, query) in queries {
            for seed in self.heads.seeds(query, self.rules, budget)? {
                let rule = &self.rules.rules()[seed.rule];
                seed.unfold(rule, query, budget, &mut results)?;
                for unfolded in results.drain(..) {
                    let origin = || query.origin.with(&rule.origin);
                    if let Some(query) = self.admit(unfolded, origin, budget)? {
                        derived.push(Derived {
                            query,
                            from: (*id, seed.rule),
                        });
                    }
                }
            }
        }
        Ok(derived)
    }
}
