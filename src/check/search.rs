//! From failed rule tests to data on which the question itself is missed (Example 3.40).

use super::context::Context;
use super::miss::{Miss, attempt};
use super::plan::Question;
use crate::logic::{Budget, Rule, RuleIndex};
use crate::reasoner::Reasoner;
use crate::rewrite::{Guide, Unfolder};
use crate::suite::TestMaker;

/// Once there is a counterexample, the search only looks a little further, for ones of another sort.
const FURTHER_TRIES: usize = 30;

pub(super) struct Search<'a> {
    pub question: &'a Question,
    pub maker: &'a TestMaker<'a>,
    pub program: &'a RuleIndex,
    pub guide: &'a Guide,
    pub most_tries: usize,
    pub most_misses: usize,
    pub steps: u64,
}

#[derive(Default)]
pub(super) struct Found {
    pub misses: Vec<Miss>,
    pub tries: usize,
    pub error: Option<String>,
}

impl Search<'_> {
    /// Each start is a query or a constraint, and whether the reasoner is already suspected of missing it.
    pub fn run(
        &self,
        context: &Context<'_>,
        reasoner: &dyn Reasoner,
        starts: impl IntoIterator<Item = (Rule, bool)>,
    ) -> Found {
        let mut unfolder = Unfolder::guided(self.program, context.symbols, self.guide);
        for (start, is_suspect) in starts {
            unfolder.start_from(start, is_suspect);
        }
        let mut budget = Budget::new(self.steps, context.run.cancel);
        let mut found = Found::default();
        let mut most_tries = self.most_tries;
        while found.tries < most_tries && found.misses.len() < self.most_misses {
            let Ok(Some(unfolded)) = unfolder.next_suspect(&mut budget) else {
                break;
            };
            if !context.scope.admits_body(&unfolded)
                || unfolded.is_constraint() != matches!(self.question, Question::Inconsistency)
            {
                continue;
            }
            // Making a test takes a chase, also where it turns out to be of no use.
            if budget.spend(1_000).is_err() {
                break;
            }
            for test in self
                .maker
                .tests_of(&unfolded)
                .iter()
                .filter(|test| self.question.is_refuted_by(test))
                .take(FURTHER_TRIES)
            {
                found.tries += 1;
                let attempt = attempt(context, reasoner, test);
                if let super::miss::Attempt::Error(cause) = &attempt {
                    found.error.get_or_insert_with(|| cause.clone());
                }
                if let Some(miss) = Miss::of(test, &attempt, None) {
                    found.misses.push(miss);
                    most_tries = most_tries.min(found.tries + FURTHER_TRIES);
                    break;
                }
            }
        }
        found
    }
}
