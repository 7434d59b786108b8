//! The rules that a reasoner cannot be relied on to apply.

use rustc_hash::FxHashSet;

use super::miss::Attempt;
use super::{probe, run_tests};
use crate::check::context::{Candidate, Context};
use crate::check::plan::Plan;
use crate::logic::Pred;
use crate::reasoner::Nature;
use crate::results::Reason;
use crate::rewrite::Source;

pub(in crate::check) struct Failures {
    /// Also those that no test covers. All, where there is distrust.
    pub rules: FxHashSet<Source>,
    /// What speaks against any proof.
    pub distrust: Option<Reason>,
    /// It misses an answer on data that states the query's own pattern.
    pub loses_stated: bool,
}

pub(in crate::check) fn failures(
    context: &Context<'_>,
    plan: &Plan<'_>,
    candidate: &Candidate<'_>,
) -> Failures {
    let (attempts, reasoner, rewriting) = (
        run_tests(context, plan, candidate),
        candidate.get(),
        &plan.subject.rewriting,
    );
    let mut distrust = reasoner.failure().cloned().map(Reason::NoResult);
    let unpassed =
        (0..attempts.len()).filter(|&it| !attempts[it].is_pass() && !plan.coverage.is_clashing(it));
    let mut failed: FxHashSet<Source> = unpassed.map(|it| plan.tests[it].0).collect();
    if distrust.is_none() && reasoner.nature() != Nature::Simulated {
        let probed = probe::probe(context, plan, reasoner, &attempts);
        failed.extend(probed.misses.into_iter().map(|it| it.0));
        distrust = probed
            .distrust
            .or((reasoner.nature() == Nature::WeaklyFaithful).then_some(Reason::NeedsFullSuite));
    }
    let is_query = |source: Source| {
        let rule = rewriting.rule(source);
        rule.answer().is_some()
            && rule.origin.iter().next().is_none()
            && !rule
                .body_preds()
                .any(|it| it == Pred::SAME || it == Pred::THING)
    };
    let mut own = plan
        .tests
        .iter()
        .zip(&attempts)
        .filter(|((source, _), _)| is_query(*source));
    let loses_stated = own.any(|((_, test), attempt)| match attempt {
        Attempt::Missed { missing, .. } => {
            test.expected.first().is_some_and(|it| missing.contains(it))
        }
        Attempt::Error(_) => test.query.is_some() && distrust.is_none(),
        _ => false,
    });
    let is_failed = |source: &Source| {
        distrust.is_some()
            || failed.contains(source)
            || plan.coverage.tests_of(*source, false).is_none()
    };
    Failures {
        rules: rewriting.rules().map(|it| it.1).filter(is_failed).collect(),
        distrust,
        loses_stated,
    }
}
