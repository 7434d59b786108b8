//! Proofs that hold although the reasoner fails some rules.

use rustc_hash::FxHashSet;

use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::check::serialise;
use crate::logic::Pred;
use crate::results::{Rule, TestKind};
use crate::rewrite::{Blocker, Equality, Exact, Premises, Source, UpperBound};

pub(super) fn bound(
    context: &Context<'_>,
    plan: &Plan<'_>,
    unapplied: &FxHashSet<Source>,
) -> UpperBound {
    let is_passed =
        |source| !unapplied.contains(&source) && plan.coverage.tests_of(source, false).is_some();
    bound_of(context, plan, &is_passed)
}

/// Those of the applied rules that give all that the plan is about, if they are shown to.
pub(in crate::check) fn enough_rules(
    context: &Context<'_>,
    plan: &Plan<'_>,
    is_applied: &(dyn Fn(Source) -> bool + Sync),
) -> Result<Exact, Blocker> {
    exact(context, plan, &bound_of(context, plan, is_applied))
}

fn bound_of(
    context: &Context<'_>,
    plan: &Plan<'_>,
    is_passed: &(dyn Fn(Source) -> bool + Sync),
) -> UpperBound {
    let own = context.scope.own_equalities.as_ref();
    let is_as_stated = context.scope.unique_names && own.is_none_or(|it| it.are_stated);
    UpperBound::new(&Premises {
        rewriting: &plan.subject.rewriting,
        is_passed,
        is_vacuous: &|source| {
            let tests = &plan.tests[plan.coverage.tests_of(source, true).unwrap_or_default()];
            !tests.is_empty()
                && tests
                    .iter()
                    .all(|(_, it)| it.kind == TestKind::Inconsistency)
        },
        empty: &context.empty_among(plan.subject.rewriting.preds()),
        constrained: context.constrained,
        classified: context.classified(),
        open_values: Some(&context.theory.open_values).filter(|it| {
            !it.is_empty() && plan.subject.rewriting.keeps_module() && !context.is_without_unread()
        }),
        asked: match plan.subject.question.query() {
            Some(_) => None,
            None => Some(&context.asked),
        },
        equality: match is_as_stated {
            true => Equality::AsStated,
            false => Equality::Any,
        },
        scope: &context.scope,
        symbols: context.symbols,
        cancel: context.run.cancel,
    })
}

/// For all that the plan is about.
pub(super) fn exact(
    context: &Context<'_>,
    plan: &Plan<'_>,
    bound: &UpperBound,
) -> Result<Exact, Blocker> {
    match plan.subject.question.query() {
        Some(_) => bound.exact_for_goals(&plan.subject.rewriting),
        None => exact_for(bound, &context.asked),
    }
}

/// The bound tells what a missed equality does to other facts, and not whether there is one.
pub(super) fn exact_for(bound: &UpperBound, preds: &[Pred]) -> Result<Exact, Blocker> {
    match preds.contains(&Pred::SAME) {
        true => Err(Blocker::NoBound),
        false => bound.exact_for(preds),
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
