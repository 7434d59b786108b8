//! The verdict on a query apart from equal names and unread parts. It rests on the same tests.

use super::hearing::judge_attempts;
use super::judged::Judged;
use super::miss::Miss;
use crate::check::context::{Candidate, Context};
use crate::check::plan::Plan;
use crate::results::Outcome;
use crate::verdict::{Conditional, Finding, Places};

/// So many of the smallest counterexamples are looked at for one that meets the conditions.
const MAX_LOOKED_AT: usize = 30;

/// `None` where no condition applies. A counterexample that it finds is added to `judged`.
pub(in crate::check) fn conditional(
    context: &Context<'_>,
    plan: &Plan<'_>,
    candidate: &Candidate<'_>,
    judged: &mut Judged,
    places: &Places,
    outcomes: &[Outcome],
) -> Option<Conditional> {
    let (context, provisos) = context.conditional(&plan.subject)?;
    let reasoner = candidate.get();
    let meets = |miss: &Miss| {
        context.admits(&plan.subject, &miss.test)
            && plan
                .subject
                .maker(&context)
                .keeps_names_apart(&miss.test.abox)
                == Some(true)
            && miss
                .clone()
                .confirmed(&context, &plan.subject, reasoner)
                .is_some()
    };
    let finding = match judged
        .counterexamples
        .iter()
        .take(MAX_LOOKED_AT)
        .position(meets)
    {
        Some(index) => Finding::Refuted(index),
        None => {
            let name = plan.subject.question.name();
            let announce =
                |what: &str| context.stage(&format!("{what} {} on {name}", candidate.name), None);
            let tries = context.run.options.limits.max_search;
            let mut again = judge_attempts(
                &context,
                plan,
                reasoner,
                judged.attempts.clone(),
                tries,
                &announce,
            );
            if again.counterexamples.is_empty() {
                Finding::Unrefuted(again.conclusion(&context, plan, places, outcomes, None))
            } else {
                let miss = again.counterexamples.swap_remove(0);
                let at = judged
                    .counterexamples
                    .partition_point(|it| it.test.abox.len() <= miss.test.abox.len());
                judged.counterexamples.insert(at, miss);
                Finding::Refuted(at)
            }
        }
    };
    Some(Conditional { provisos, finding })
}
