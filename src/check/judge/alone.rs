//! A verdict from a rewriting and tests of its own, which the result holds nowhere else.

use super::hearing::judge_attempts;
use super::judged::record_outcomes;
use super::miss::{Miss, attempt};
use crate::check::context::Context;
use crate::check::plan::{Plan, Question, Subject};
use crate::check::record;
use crate::options::SuiteChoice;
use crate::reasoner::{Nature, Reasoner};
use crate::results::{Obstacle, Reason};
use crate::rewrite::{Rewriter, Target};
use crate::verdict::Conclusion;

/// `distrust` is what other tests have shown against the reasoner.
pub(in crate::check) fn judge_alone(
    context: &Context<'_>,
    question: Question,
    rewriter: &Rewriter<'_>,
    reasoner: &dyn Reasoner,
    tries: usize,
    distrust: Option<&Reason>,
) -> Result<Conclusion, Box<Miss>> {
    let rewrite =
        |module: &_, target: Target<'_>| rewriter.rewrite(context.rules, || module, target);
    let plan = Plan::new(context, Subject::new(context, question, rewrite));
    let attempts = plan
        .tests
        .iter()
        .map(|(_, test)| attempt(context, reasoner, test));
    let mut own = judge_attempts(context, &plan, reasoner, attempts.collect(), tries, &|_| {});
    if !own.counterexamples.is_empty() {
        return Err(Box::new(Miss {
            index: None,
            ..own.counterexamples.swap_remove(0)
        }));
    }
    if let Some(distrust) = distrust {
        own.objections = vec![distrust.clone()];
        own.distrust = Some(distrust.clone());
    }
    let (suite, places) = record::suite(context, &[&plan]);
    let mut outcomes = Vec::new();
    record_outcomes(context, &own.attempts, &places[0], &mut outcomes);
    Ok(own.conclusion(context, &plan, &places[0], &outcomes, Some(suite)))
}

/// For a suite that was chosen for its weaker assumption, and has no end here. A simulated reasoner
/// meets the stronger one by construction. `None` if that settles nothing either.
pub(in crate::check) fn by_rule_suite(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    conclusion: &Conclusion,
) -> Option<Result<Conclusion, Box<Miss>>> {
    let is_only_the_suite = matches!(
        conclusion.reasons(),
        [Reason::Inexact {
            needs_rule_suite: true,
            obstacle: Obstacle::Equality | Obstacle::Recursion(_),
        }]
    );
    (is_only_the_suite && reasoner.nature() == Nature::Simulated).then_some(())?;
    let rewriter = Rewriter {
        choice: SuiteChoice::Auto,
        ..context.rewriter()
    };
    let (question, tries) = (
        plan.subject.question.clone(),
        context.run.options.limits.max_search,
    );
    Some(judge_alone(
        context, question, &rewriter, reasoner, tries, None,
    ))
    .filter(|it| it.as_ref().map_or(true, |it| it.proof().is_some()))
}
