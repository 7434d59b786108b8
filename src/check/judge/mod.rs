//! Runs one half of a verdict on one reasoner: its tests, its probes, and the search for a counterexample.

mod abduction;
mod alone;
mod bound;
mod conditional;
mod corner;
mod denials;
pub(super) mod entities;
mod failures;
mod gluing;
mod ground_probes;
mod hearing;
mod judged;
mod lift;
mod marks;
mod miss;
pub(super) mod own;
mod probe;
mod search;
mod suspects;

use rayon::prelude::*;

pub(super) use self::alone::{by_rule_suite, judge_alone};
pub(super) use self::bound::enough_rules;
pub(super) use self::conditional::conditional;
pub(super) use self::failures::failures;
pub(super) use self::hearing::judge_attempts;
pub(super) use self::judged::{Judged, record_outcomes, unfinished};
pub(super) use self::marks::lossy;
pub(super) use self::miss::{Attempt, Miss, attempt};
pub(super) use self::suspects::misses_behind_rules;
use super::context::{Candidate, Context};
use super::plan::Plan;
use super::run::Event;
use crate::suite::Source;

pub(super) fn run_tests(
    context: &Context<'_>,
    plan: &Plan<'_>,
    candidate: &Candidate<'_>,
) -> Vec<Attempt> {
    context.stage(
        &format!(
            "Testing {} on {}",
            candidate.name,
            plan.subject.question.name()
        ),
        Some(plan.tests.len()),
    );
    let reasoner = candidate.get();
    let run = |(_, test): &(Source, _)| {
        let attempt = attempt(context, reasoner, test);
        context.tell(Event::Advanced(1));
        attempt
    };
    plan.tests.par_iter().map(run).collect()
}

pub(super) fn judge(context: &Context<'_>, plan: &Plan<'_>, candidate: &Candidate<'_>) -> Judged {
    let attempts = run_tests(context, plan, candidate);
    let name = plan.subject.question.name();
    let announce =
        |what: &str| context.stage(&format!("{what} {} on {name}", candidate.name), None);
    judge_attempts(
        context,
        plan,
        candidate.get(),
        attempts,
        context.run.options.limits.max_search,
        &announce,
    )
}
