//! Which of two reasoners is more complete (section 4).

use rustc_hash::FxHashSet;

use super::context::{Candidate, Context};
use super::judge::{misses_behind_rules, run_tests};
use super::miss::{Attempt, Miss, attempt};
use super::plan::{Plan, Subject};
use super::question::Question;
use super::representatives::Representatives;
use super::{Analysis, CheckError, Run, compactness, or_ground, present, wording};
use crate::logic::Row;
use crate::query::Query;
use crate::reasoner::Nature;
use crate::results::{
    Comparison, Counterexample, QueryComparison, ReasonerShares, Relation, Share, TestKind,
};
use crate::suite::Test;

/// Tests, with each reasoner's results.
struct Sheet<'a> {
    plan: &'a Plan<'a>,
    /// The plan's own, or those that a search found behind them.
    tests: Vec<&'a Test>,
    attempts: Vec<Vec<Attempt>>,
}

impl<'a> Sheet<'a> {
    fn of(plan: &'a Plan<'a>, attempts: Vec<Vec<Attempt>>) -> Self {
        Self {
            plan,
            tests: plan.tests.iter().map(|(_, test)| test).collect(),
            attempts,
        }
    }

    /// Certain answers found, on the tests that ask the user's query or a ground one.
    fn share(&self, reasoner: usize) -> Share {
        let mut share = Share::default();
        for (test, attempt) in self.tests.iter().zip(&self.attempts[reasoner]) {
            if test.kind != TestKind::Inconsistency
                && self.plan.subject.question.is_refuted_by(test)
            {
                share.certain += test.expected.len();
                share.found += match attempt {
                    Attempt::Passed(_) => test.expected.len(),
                    Attempt::Missed { missing, .. } => test.expected.len() - missing.len(),
                    _ => 0,
                };
            }
        }
        share
    }

    /// The tests on which `loser` misses something that `winner` finds.
    fn differences(&self, loser: usize, winner: usize) -> impl Iterator<Item = (&Plan<'_>, Miss)> {
        let results = self.attempts[loser].iter().zip(&self.attempts[winner]);
        let relevant = self
            .tests
            .iter()
            .zip(results)
            .filter(|(test, _)| self.plan.subject.question.is_refuted_by(test));
        relevant.filter_map(|(test, (lost, won))| {
            let mut miss = Miss::of(test, lost, None)?;
            match won {
                Attempt::Passed(_) => return Some((self.plan, miss)),
                Attempt::Missed { missing, .. } => {
                    let also_missed: FxHashSet<&Row> = missing.iter().collect();
                    miss.test.expected.retain(|row| !also_missed.contains(row));
                }
                _ => return None,
            }
            (!miss.test.expected.is_empty()).then_some((self.plan, miss))
        })
    }
}

fn witness(
    context: &Context<'_>,
    sheets: &[Sheet<'_>],
    loser: usize,
    winner: usize,
) -> Option<Counterexample> {
    let differences = sheets
        .iter()
        .flat_map(|sheet| sheet.differences(loser, winner));
    let (plan, miss) =
        differences.min_by_key(|(_, miss)| (miss.test.query.is_none(), miss.test.abox.len()))?;
    Some(present::counterexample(
        context,
        &miss.with_caveats(context, &plan.subject.prover),
        None,
    ))
}

/// A recursive query has no end of representative data, and what is tried of it may show no
/// difference where a check does. So the counterexamples of a check are tried as well.
fn found_by_search(
    context: &Context<'_>,
    candidates: &[Candidate<'_>],
    suite: &Sheet<'_>,
) -> Vec<Test> {
    let results = candidates.iter().zip(&suite.attempts);
    let misses = results.flat_map(|(candidate, attempts)| {
        context.stage(
            &format!("Looking for a counterexample for {}", candidate.name),
            None,
        );
        misses_behind_rules(context, suite.plan, candidate.get(), attempts)
    });
    misses.map(|miss| miss.test).collect()
}

impl Analysis {
    pub(crate) fn compare(
        &self,
        queries: &[Query],
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Vec<QueryComparison>, CheckError> {
        // The full suite adds nothing here: the theorem is about strongly faithful reasoners.
        let options = crate::options::Options {
            suite: crate::options::SuiteChoice::Auto,
            ..run.options.clone()
        };
        let run = Run {
            options: &options,
            ..*run
        };
        let context = Context::new(self, &run)?;
        let candidates = context.reasoners(reasoners)?;
        let attempts = |plan: &Plan<'_>| -> Vec<Vec<Attempt>> {
            candidates
                .iter()
                .map(|candidate| run_tests(&context, plan, candidate))
                .collect()
        };
        let bottom = (!options.assume_consistent)
            .then(|| Representatives::new(&context, Question::Inconsistency));
        let bottom_attempts = bottom.as_ref().map(|bottom| attempts(&bottom.plan));
        let mut comparisons = Vec::new();
        for query in or_ground(queries) {
            let question = Question::of(&context, query);
            let suite = Plan::new(&context, Subject::rewritten(&context, question.clone()));
            let answers = query.map(|_| Representatives::new(&context, question.clone()));
            let halves: Vec<&Representatives<'_>> = answers.iter().chain(&bottom).collect();
            let mut sheets: Vec<Sheet<'_>> = answers
                .iter()
                .map(|half| Sheet::of(&half.plan, attempts(&half.plan)))
                .collect();
            sheets.extend(
                bottom
                    .iter()
                    .zip(bottom_attempts.clone())
                    .map(|(half, attempts)| Sheet::of(&half.plan, attempts)),
            );
            let suite_sheet = Sheet::of(&suite, attempts(&suite));
            let found = if query.is_some() {
                found_by_search(&context, &candidates, &suite_sheet)
            } else {
                Vec::new()
            };
            let on_found = |candidate: &Candidate<'_>| {
                found
                    .iter()
                    .map(|test| attempt(&context, candidate.get(), test))
                    .collect()
            };
            sheets.push(Sheet {
                plan: &suite,
                tests: found.iter().collect(),
                attempts: candidates.iter().map(on_found).collect(),
            });
            sheets.push(suite_sheet);

            let mut unprovable: Vec<String> = halves
                .iter()
                .filter_map(|half| half.plan.exhaustive(&context).err())
                .flatten()
                .collect();
            unprovable.dedup();
            unprovable.extend(
                query
                    .is_none()
                    .then(|| "A comparison can be proved only for a given query.".to_owned()),
            );
            let doubts: Vec<Vec<String>> = candidates.iter().enumerate().map(|(index, candidate)| {
                let mut doubts: Vec<String> = sheets.iter().flat_map(|sheet| wording::unfinished_tests(&sheet.attempts[index])).take(1).collect();
                if doubts.is_empty() {
                    doubts.extend(candidate.get().failure().map(wording::no_result));
                }
                let results: Vec<_> = halves.iter().zip(&sheets).map(|(half, sheet)| (*half, &sheet.attempts[index][..])).collect();
                if candidate.get().nature() == Nature::WeaklyFaithfulModel {
                    doubts.push("It loses answers when individuals are merged, which a proof must rule out.".to_owned());
                } else if unprovable.is_empty() && doubts.is_empty() && compactness::is_contradicted(&results) {
                    doubts.push("Its results fit no fixed part of the ontology, so it is not compact.".to_owned());
                }
                doubts.into_iter().map(|doubt| format!("About {}. {doubt}", candidate.name)).collect()
            }).collect();

            let pairs = (0..reasoners.len())
                .flat_map(|left| (left + 1..reasoners.len()).map(move |right| (left, right)));
            let pairs = pairs.map(|(left, right)| {
                let reasons = [&unprovable[..], &doubts[left], &doubts[right]].concat();
                pair(reasoners, left, right, &reasons, |loser, winner| {
                    witness(&context, &sheets, loser, winner)
                })
            });
            let suite_sheet = &sheets[sheets.len() - 1];
            let shares = reasoners
                .iter()
                .enumerate()
                .map(|(index, name)| ReasonerShares {
                    reasoner: name.clone(),
                    version: candidates[index].get().version(),
                    suite: suite_sheet.share(index),
                    representative: if query.is_some() {
                        sheets[0].share(index)
                    } else {
                        Share::default()
                    },
                });
            comparisons.push(QueryComparison {
                name: question.name().to_owned(),
                representative_aboxes: halves.iter().map(|half| half.plan.tests.len()).sum(),
                scope: wording::scope(&context, &question),
                shares: shares.collect(),
                pairs: pairs.collect(),
            });
        }
        Ok(comparisons)
    }
}

fn pair(
    names: &[String],
    left: usize,
    right: usize,
    reasons: &[String],
    witness: impl Fn(usize, usize) -> Option<Counterexample>,
) -> Comparison {
    let (left_misses, right_misses) = (witness(left, right), witness(right, left));
    Comparison {
        left: names[left].clone(),
        right: names[right].clone(),
        relation: match (&left_misses, &right_misses) {
            (None, None) => Relation::Equal,
            (Some(_), None) => Relation::Less,
            (None, Some(_)) => Relation::Greater,
            (Some(_), Some(_)) => Relation::Incomparable,
        },
        proved: reasons.is_empty(),
        reason: match reasons {
            [] => "Holds on all data if both reasoners are compact: each is complete for some fixed part of the ontology, and ignores the rest.".to_owned(),
            _ => format!("Holds on the data that was tried. {}", reasons.join(" ")),
        },
        left_misses,
        right_misses,
    }
}
