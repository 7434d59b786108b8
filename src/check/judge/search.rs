//! From failed rule tests to data on which the question itself is missed (Example 3.40).

use super::miss::{Attempt, Miss, attempt};
use crate::check::context::Context;
use crate::check::plan::{Question, Subject};
use crate::logic::{Atom, Budget, Effort, Entailment, Origin, Pred, Row, Rule, RuleIndex, Stop};
use crate::reasoner::Reasoner;
use crate::results::{Failure, TestKind};
use crate::rewrite::{Guide, Paths, Unfolder};
use crate::suite::{Test, TestMaker};

/// Once there is a counterexample, the search only looks a little further, for smaller ones.
const FURTHER_TRIES: usize = 30;
/// Whatever the limit on tries. An unfolding keeps what it derives, so this bounds its memory.
const MAX_STEPS: u64 = 30_000_000;

pub(super) struct Search<'a> {
    pub context: &'a Context<'a>,
    pub reasoner: &'a dyn Reasoner,
    pub question: &'a Question,
    /// Its rules are sound for the question.
    pub subject: &'a Subject<'a>,
    pub maker: &'a TestMaker<'a>,
    pub program: &'a RuleIndex,
    pub guide: &'a Guide,
    pub max_tries: usize,
    pub max_misses: usize,
    pub steps: u64,
}

#[derive(Default)]
pub(super) struct Found {
    pub misses: Vec<Miss>,
    pub tries: usize,
    /// A miss was seen that the ontology's own assertions hide.
    pub is_hidden: bool,
    pub error: Option<Failure>,
    /// More tries would have been used.
    pub is_cut_short: bool,
}

impl Search<'_> {
    /// Each start is a query or a constraint, and whether the reasoner is already suspected of missing it.
    pub fn unfold(&self, starts: &[(Rule, bool)]) -> Found {
        let symbols = self.context.symbols;
        let mut found = Found::default();
        let mut paths = Paths::new(self.program, symbols, self.guide, starts);
        self.follow(&mut found, self.max_tries / 2, |budget| {
            paths.next_suspect(budget)
        });
        // Any atom can be reached through an equality, which would crowd out all else.
        let has_equality = !self.program.deriving(Pred::SAME).is_empty();
        for with_equality in [false, true]
            .into_iter()
            .take(1 + usize::from(has_equality))
        {
            let mut unfolder = Unfolder::guided(self.program, symbols, self.guide, with_equality);
            for (start, is_suspect) in starts {
                unfolder.start_from(start.clone(), *is_suspect);
            }
            let left = self.max_tries.saturating_sub(found.tries);
            let tries = if has_equality && !with_equality {
                left / 2
            } else {
                left
            };
            self.follow(&mut found, tries, |budget| unfolder.next_suspect(budget));
        }
        found
    }

    fn follow(
        &self,
        found: &mut Found,
        tries: usize,
        mut next: impl FnMut(&mut Budget<'_>) -> Result<Option<Rule>, Stop>,
    ) {
        let (tries, steps) = if found.misses.is_empty() {
            (tries, self.steps / 2)
        } else {
            (tries.min(FURTHER_TRIES), self.steps / 40)
        };
        let mut budget = Budget::new(steps.min(MAX_STEPS), self.context.run.cancel);
        let mut last_try = found.tries + tries;
        while found.tries < last_try && found.misses.len() < self.max_misses {
            let Ok(Some(unfolded)) = next(&mut budget) else {
                break;
            };
            let is_of_kind =
                unfolded.is_constraint() == matches!(self.question, Question::Inconsistency);
            if !is_of_kind || !self.context.scope.admits_body(&unfolded) {
                continue;
            }
            // Making a test takes a chase, also where it turns out to be of no use.
            if budget.spend(2_000).is_err() {
                break;
            }
            if self.try_pattern(&unfolded, found) {
                last_try = last_try.min(found.tries + FURTHER_TRIES);
            }
        }
        found.is_cut_short |= found.tries >= last_try && steps < MAX_STEPS;
    }

    /// Asks the question on data that matches a rule which follows from the ontology.
    pub fn try_pattern(&self, pattern: &Rule, found: &mut Found) -> bool {
        let mut tests = self.maker.tests_of(pattern).take(FURTHER_TRIES);
        tests.any(|test| self.misses(&test, found))
    }

    fn misses(&self, test: &Test, found: &mut Found) -> bool {
        if !self.question.is_refuted_by(test) {
            return false;
        }
        found.tries += 1;
        let attempt = attempt(self.context, self.reasoner, test);
        if let Attempt::Error(cause) = &attempt {
            found.error.get_or_insert_with(|| cause.clone());
        }
        let Some(miss) = Miss::of(test, &attempt, None) else {
            return false;
        };
        let confirmed = miss.confirmed(self.context, self.subject, self.reasoner);
        let is_confirmed = confirmed.is_some();
        found.is_hidden |= !is_confirmed;
        found.misses.extend(confirmed);
        is_confirmed
    }

    /// Goes forwards instead: asks the question on given data, for a row that may be a certain answer
    /// there. This finds what takes many disjunctions, which unfolding is slow to combine.
    pub fn try_data(&self, abox: &[Atom], row: &Row, found: &mut Found) -> bool {
        let query = self.question.query();
        let rules = query.map_or(&[][..], |query| &query.rules);
        let Entailment::Proved(origin) =
            self.maker.answers.entails(abox, rules, row, Effort::Quick)
        else {
            return false;
        };
        let clash = if query.is_some() {
            self.maker.clashes(abox)
        } else {
            Entailment::Proved(Origin::default())
        };
        let test = Test {
            kind: if matches!(clash, Entailment::Proved(_)) {
                TestKind::Inconsistency
            } else {
                TestKind::Answer
            },
            abox: abox.to_vec(),
            query: query.cloned(),
            expected: query.map(|_| row.clone()).into_iter().collect(),
            origin,
            is_in_scope: self.maker.is_in_scope(abox) && self.maker.has_one_binding(abox, row),
            is_consistent: clash == Entailment::Refuted,
        };
        self.misses(&test, found)
    }

    /// Tries the data of failed tests, one by one and the smallest two by two.
    pub fn try_failed(&self, aboxes: &[&[Atom]], found: &mut Found) {
        let smallest = &aboxes[..aboxes.len().min(6)];
        let pairs = smallest
            .iter()
            .enumerate()
            .flat_map(|(i, a)| smallest[..i].iter().map(move |b| [*b, *a].concat()));
        // Two axioms meet only where one individual is in the classes of both.
        let one = self.context.symbols.test_individual(0);
        let classes = |abox: Vec<Atom>| {
            abox.iter()
                .filter(|atom| !atom.pred.is_binary())
                .map(|atom| Atom::unary(atom.pred, one))
                .collect()
        };
        let singles = aboxes
            .iter()
            .take(self.max_tries / 5)
            .map(|abox| abox.to_vec());
        for mut abox in singles.chain(pairs.clone().map(classes)).chain(pairs) {
            if !found.misses.is_empty() || self.context.is_cancelled() {
                break;
            }
            abox.sort_unstable();
            abox.dedup();
            let rows = match self.question.query() {
                Some(query) => {
                    self.maker
                        .answers
                        .possible_answers(&abox, &query.rules, Effort::Quick)
                }
                None => vec![(Row::new(), false)],
            };
            rows.iter()
                .take(3)
                .any(|(row, _)| self.try_data(&abox, row, found));
        }
    }
}
