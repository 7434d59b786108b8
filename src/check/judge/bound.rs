//! Proofs that hold although the reasoner fails some rules.

use rustc_hash::FxHashSet;

use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::check::serialise;
use crate::logic::Pred;
use crate::results::Rule;
use crate::rewrite::{Blocker, Equality, Exact, Premises, Source, UpperBound};

pub(super) struct Bound(UpperBound);

impl Bound {
    pub fn new(context: &Context<'_>, plan: &Plan<'_>, unproved: &FxHashSet<Source>) -> Self {
        let own = context.scope.own_equalities.as_ref();
        let is_as_stated = context.scope.unique_names && own.is_none_or(|it| it.are_stated);
        let empty = context.empty_among(plan.subject.rewriting.preds());
        let upper = UpperBound::new(&Premises {
            rewriting: &plan.subject.rewriting,
            is_passed: &|source| {
                !unproved.contains(&source) && plan.coverage.tests_of(source, false).is_some()
            },
            is_empty: &|pred| empty.contains(&pred),

            equality: if is_as_stated {
                Equality::AsStated
            } else {
                Equality::Any
            },
            scope: &context.scope,
            symbols: context.symbols,
            cancel: context.run.cancel,
        });
        Self(upper)
    }

    pub fn exact_for(&self, preds: &[Pred]) -> Result<Exact, Blocker> {
        self.0.exact_for(preds)
    }

    /// For all that the plan is about.
    pub fn exact(&self, context: &Context<'_>, plan: &Plan<'_>) -> Result<Exact, Blocker> {
        match plan.subject.question.query() {
            Some(_) => self.0.exact_for_goals(&plan.subject.rewriting),
            None => self.exact_for(&context.theory.vocabulary),
        }
    }
}

/// The rule that stands in the way, if it is one.
pub(super) fn blocking_rule(
    context: &Context<'_>,
    plan: &Plan<'_>,
    blocker: Blocker,
) -> Option<Rule> {
    match blocker {
        Blocker::Rule(source) => Some(serialise::rule(
            plan.subject.rewriting.rule(source),
            context.theory,
        )),
        Blocker::NoBound => None,
    }
}
