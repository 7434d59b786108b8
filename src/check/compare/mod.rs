//! Which of two reasoners is more complete (section 4).

mod compactness;
mod representatives;

use rustc_hash::FxHashSet;

use self::representatives::Representatives;
use super::analysis::Analysis;
use super::context::{Candidate, Context};
use super::error::CheckError;
use super::judge::{self, Attempt, Miss, attempt, misses_behind_rules, run_tests};
use super::plan::{self, Plan, Question, Subject, or_ground};
use super::record;
use super::run::Run;
use crate::logic::{Atom, Row};
use crate::options::{Options, SuiteChoice};
use crate::query::Query;
use crate::reasoner::Nature;
use crate::results::{Counterexample, Omission, Outcome, Reason, TestKind};
use crate::suite::{Exhaustive, Test};
use crate::verdict::{
    Argument, Comparison, Conclusion, Ledger, Method, QueryComparison, ReasonerShares, Requirement,
    Share,
};

const MAX_CONFIRMED: usize = 50;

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

/// `Err` if the two differ on some tests, but none that was tried stays a counterexample beside the
/// ontology's own assertions.
fn witness(
    context: &Context<'_>,
    sheets: &[Sheet<'_>],
    candidates: &[Candidate<'_>],
    [loser, winner]: [usize; 2],
) -> Result<Option<Counterexample>, Reason> {
    let mut differences: Vec<_> = sheets
        .iter()
        .flat_map(|sheet| sheet.differences(loser, winner))
        .collect();
    if differences.is_empty() {
        return Ok(None);
    }
    differences.sort_by_key(|(_, miss)| (miss.test.query.is_none(), miss.test.abox.len()));
    let confirmed = |(plan, miss): (&Plan<'_>, Miss)| {
        let miss = miss.confirmed(context, &plan.subject, candidates[loser].get())?;
        Some(
            miss.with_caveats(context, &plan.subject)
                .counterexample(context, None),
        )
    };
    let found = differences
        .into_iter()
        .take(MAX_CONFIRMED)
        .find_map(confirmed);
    found.map(Some).ok_or(Reason::HiddenByOwnAssertions)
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
        let options = Options {
            suite: SuiteChoice::Auto,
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
            if let Some(query) = query
                && let Some(compared) = self.compare_by_examples(query, reasoners, &run)?
            {
                comparisons.push(compared);
                continue;
            }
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

            let plans: Vec<&Plan<'_>> = halves.iter().map(|half| &half.plan).collect();
            let (representatives, places) = record::suite(&context, &plans);
            let mut pairs = Vec::new();
            let suites = exhaustive(&context, &plans, query.is_some());
            let mut omissions: Vec<Omission> = plans
                .iter()
                .flat_map(|plan| plan.subject.omissions.clone())
                .collect();
            omissions.dedup();
            let is_provable = suites.is_ok() && omissions.is_empty();
            let outcomes = |index: usize| {
                let mut outcomes = Vec::new();
                for (sheet, places) in sheets.iter().zip(&places) {
                    judge::record_outcomes(&context, &sheet.attempts[index], places, &mut outcomes);
                }
                outcomes
            };
            let seen: Vec<(Vec<Outcome>, Vec<Reason>)> = candidates
                .iter()
                .enumerate()
                .map(|(index, candidate)| {
                    (
                        outcomes(index),
                        doubts(&context, candidate, index, &halves, &sheets, is_provable),
                    )
                })
                .collect();
            for (left, (on_left, about_left)) in seen.iter().enumerate() {
                for (right, (on_right, about_right)) in seen.iter().enumerate().skip(left + 1) {
                    let [left_misses, right_misses] = [[left, right], [right, left]]
                        .map(|pair| witness(&context, &sheets, &candidates, pair));
                    let hidden = Vec::from_iter(
                        left_misses
                            .as_ref()
                            .and(right_misses.as_ref())
                            .err()
                            .cloned(),
                    );
                    pairs.push(Comparison {
                        left: reasoners[left].clone(),
                        right: reasoners[right].clone(),
                        conclusion: Conclusion::draw(Argument {
                            method: Method::Representatives,
                            suites: suites
                                .clone()
                                .map(|it| it.into_iter().zip(&places).collect()),
                            own: None,
                            omissions: &omissions,
                            ledger: Ledger {
                                outcomes: &[on_left, on_right],
                                requirement: Requirement::Answered,
                            },
                            objections: [&about_left[..], about_right, &hidden].concat(),
                            promises: &context.promises(true),
                            probes: 0,
                        }),
                        left_misses: left_misses.unwrap_or_default(),
                        right_misses: right_misses.unwrap_or_default(),
                    });
                }
            }
            let suite_sheet = &sheets[sheets.len() - 1];
            let shares = reasoners
                .iter()
                .enumerate()
                .map(|(index, name)| ReasonerShares {
                    reasoner: name.clone(),
                    version: candidates[index].get().version(),
                    configuration: candidates[index].get().configuration(),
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
                representatives: pairs
                    .iter()
                    .any(Comparison::proved)
                    .then_some(representatives),
                scope: plan::scope(&context, query),
                shares: shares.collect(),
                pairs,
            });
        }
        Ok(comparisons)
    }
}

/// The representative data of every half, if it stands for all data.
fn exhaustive(
    context: &Context<'_>,
    plans: &[&Plan<'_>],
    has_query: bool,
) -> Result<Vec<Exhaustive>, Vec<Reason>> {
    let (mut suites, mut reasons) = (Vec::new(), Vec::new());
    for plan in plans {
        match plan.exhaustive(context) {
            Ok(suite) => suites.push(suite),
            Err(shortfalls) => reasons.extend(shortfalls),
        }
    }
    let is_general = |atom: &Atom| {
        !context.scope.admits_any(atom.pred) && !context.own.contains(*atom, context.symbols)
    };
    let mut tests = plans.iter().flat_map(|plan| &plan.tests);
    reasons.extend(
        tests
            .any(|(_, test)| test.abox.iter().any(is_general))
            .then_some(Reason::UntriedOwnAssertions),
    );
    reasons.extend(
        context
            .inconsistency()
            .map(|_| Reason::InconsistentOntology),
    );
    reasons.dedup();
    reasons.extend((!has_query).then_some(Reason::NeedsQuery));
    if reasons.is_empty() && suites.len() == plans.len() {
        Ok(suites)
    } else {
        Err(reasons)
    }
}

/// What speaks against taking one reasoner for compact. The first sheets are those of the halves.
fn doubts(
    context: &Context<'_>,
    candidate: &Candidate<'_>,
    index: usize,
    halves: &[&Representatives<'_>],
    sheets: &[Sheet<'_>],
    is_provable: bool,
) -> Vec<Reason> {
    let reasoner = candidate.get();
    let mut unfinished = sheets
        .iter()
        .flat_map(|it| judge::unfinished(&it.attempts[index]));
    let failed = || reasoner.failure().cloned().map(Reason::NoResult);
    let mut doubts = Vec::from_iter(unfinished.next().or_else(failed));
    let results = halves.iter().zip(sheets);
    let results: Vec<_> = results
        .map(|(half, sheet)| (*half, &sheet.attempts[index][..]))
        .collect();
    if reasoner.nature() == Nature::WeaklyFaithful {
        doubts.push(Reason::NotStronglyFaithful);
    } else if is_provable && doubts.is_empty() {
        // One that misses nothing is complete for the whole ontology, whatever it derives on the way.
        let mut incomplete = results
            .iter()
            .filter(|(_, attempts)| !attempts.iter().all(Attempt::is_pass));
        let derives_axioms = |(half, _): &(&Representatives<'_>, _)| {
            candidate.unclassified().is_some_and(|plain| {
                reasoner.nature() != Nature::Simulated
                    || compactness::gains_by_classifying(
                        context,
                        [plain.get(), reasoner],
                        &half.plan.subject.reach,
                    )
            })
        };
        doubts.extend(match compactness::is_contradicted(&results) {
            Some(true) => Some(Reason::NotCompact),
            _ if incomplete.any(derives_axioms) => Some(Reason::DerivesAxioms),
            None => Some(Reason::CompactnessUnknown),
            Some(false) => None,
        });
    }
    let about = |doubt| Reason::About(candidate.name.to_owned(), Box::new(doubt));
    doubts.into_iter().map(about).collect()
}
