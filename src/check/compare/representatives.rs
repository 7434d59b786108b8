//! The data on which reasoners are compared.

use crate::check::context::Context;
use crate::check::plan::Question;
use crate::check::plan::{Plan, Subject};
use crate::logic::{Origin, Rule};

/// The representative ABoxes of one half (Corollary 4.13).
pub(super) struct Representatives<'a> {
    pub plan: Plan<'a>,
    /// For each goal of the plan, the sets of inclusions from which it follows.
    pub supports: Vec<Vec<Origin>>,
}

impl<'a> Representatives<'a> {
    pub fn new(context: &Context<'a>, question: Question) -> Self {
        context.stage(
            &format!(
                "Rewriting {} for every part of the ontology",
                question.name()
            ),
            None,
        );
        let mut subject = Subject::new(context, question, |module, target| {
            context.rewriter().subset_closed(module, target)
        });
        let mut distinct: indexmap::IndexMap<_, (Rule, Vec<Origin>)> = indexmap::IndexMap::new();
        for goal in std::mem::take(&mut subject.rewriting.goals) {
            let canonical = goal.renumbered(&crate::logic::canonical_order(&goal.body));
            let origin = goal.origin.clone();
            distinct
                .entry((canonical.body.clone(), canonical.head.clone()))
                .or_insert((goal, Vec::new()))
                .1
                .push(origin);
        }
        let (goals, supports) = distinct.into_values().unzip();
        subject.rewriting.goals = goals;
        Self {
            plan: Plan::new(context, subject),
            supports,
        }
    }
}
