//! Proofs that hold although the reasoner fails some rules.

use rustc_hash::FxHashSet;

use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::check::serialise;
use crate::logic::Pred;
use crate::results::{Omission, Reason, Rule, Untranslated};
use crate::rewrite::{Blocker, Equality, Exact, Premises, Source, Unsaid, UpperBound};

pub(super) struct Bound {
    upper: UpperBound,
    /// Those that the bound cannot allow for.
    pub omissions: Vec<Omission>,
}

impl Bound {
    pub fn new(context: &Context<'_>, plan: &Plan<'_>, unproved: &FxHashSet<Source>) -> Self {
        let mut omissions = context.omissions(&plan.subject).to_vec();
        let is_untranslated = |it: &Omission| matches!(it, Omission::Untranslated(_));
        let unsaid = match omissions.iter().any(is_untranslated) {
            true => unsaid(context),
            false => Some(Unsaid::default()),
        };
        omissions.retain(|it| !is_untranslated(it) || unsaid.is_none());
        let own = context.scope.own_equalities.as_ref();
        let is_as_stated = context.scope.unique_names && own.is_none_or(|it| it.are_stated);
        let empty = context.empty_among(plan.subject.rewriting.preds());
        let upper = UpperBound::new(&Premises {
            rewriting: &plan.subject.rewriting,
            is_passed: &|source| {
                !unproved.contains(&source) && plan.coverage.tests_of(source, false).is_some()
            },
            is_empty: &|pred| empty.contains(&pred),
            unsaid: &unsaid.unwrap_or_default(),
            equality: if is_as_stated {
                Equality::AsStated
            } else {
                Equality::Any
            },
            scope: &context.scope,
            symbols: context.symbols,
            cancel: context.run.cancel,
        });
        Self { upper, omissions }
    }

    pub fn exact_for(&self, preds: &[Pred]) -> Result<Exact, Blocker> {
        self.upper.exact_for(preds)
    }

    /// For all that the plan is about.
    pub fn exact(&self, context: &Context<'_>, plan: &Plan<'_>) -> Result<Exact, Blocker> {
        match plan.subject.question.query() {
            Some(_) => self.upper.exact_for_goals(&plan.subject.rewriting),
            None => self.exact_for(&context.theory.vocabulary),
        }
    }
}

/// `None` if an untranslated axiom could derive anything at all.
fn unsaid(context: &Context<'_>) -> Option<Unsaid> {
    let mut unsaid = Unsaid {
        is_any: true,
        ..Unsaid::default()
    };
    for gap in &context.theory.gaps {
        match gap.reason {
            _ if gap.heads().contains(&Pred::SAME) => return None,
            Untranslated::OpenValue(_) => _ = unsaid.open_values.insert(gap.inclusion),
            // A difference feeds only constraints, which M satisfies.
            _ => unsaid.preds.extend(
                gap.heads()
                    .iter()
                    .filter(|it| !it.is_filter() && **it != Pred::DIFFERENT),
            ),
        }
    }
    Some(unsaid)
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
        Blocker::Unsaid | Blocker::NoBound => None,
    }
}

/// Why a class or property is undecided.
pub(super) fn reasons(context: &Context<'_>, plan: &Plan<'_>, blocker: Blocker) -> Vec<Reason> {
    match blocker {
        Blocker::Unsaid => context
            .omissions(&plan.subject)
            .iter()
            .cloned()
            .map(Reason::Omission)
            .collect(),
        _ => vec![Reason::UnprovedEntity(blocking_rule(
            context, plan, blocker,
        ))],
    }
}
