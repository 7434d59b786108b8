//! Interned rules, tests and findings to plain results.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::context::{Candidate, Context};
use super::judge::Judged;
use super::miss::{Attempt, Miss};
use super::plan::{Plan, Subject};
use super::question::Question;
use super::spell::{Speller, rows, triples};
use super::wording;
use crate::logic::{Atom, Head, Rule, Symbols};
use crate::results::{
    self, Cell, Counterexample, CounterexampleKind, EntityVerdict, Outcome, Part, QueryResult,
    TestKind, Text, Verdict,
};
use crate::suite::{Source, Test};

/// The two halves as one rewriting and one list of tests. What they share is shown once.
pub(super) struct Layout<'a> {
    pub rewriting: results::Rewriting,
    /// Where each half's program rules are shown, the answers' first.
    places: [Vec<(Part, usize)>; 2],
    rule_tests: FxHashMap<(Vec<Atom>, Option<Text>), usize>,
    speller: Speller<'a>,
    /// Most tests ask what the one before asked.
    last_sparql: Text,
    tests: usize,
    /// Where each test that was laid out is shown.
    shown: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn new(context: &Context<'a>, answers: &Subject<'_>, bottom: Option<&Subject<'_>>) -> Self {
        let mut speller = Speller::new(context.symbols);
        let mut show = |one: &Rule| speller.rule(one, context.theory);
        let goals = answers.rewriting.goals.par_iter().with_min_len(1_000);
        let query_rules = goals.map_init(
            || Speller::new(context.symbols),
            |speller, goal| speller.rule(goal, context.theory),
        );
        let mut rewriting = results::Rewriting {
            kind: answers.rewriting.kind,
            exact: answers.rewriting.exact.is_some() && answers.omissions.is_empty(),
            notes: Vec::new(),
            query_rules: query_rules.collect(),
            program_rules: Vec::new(),
            bottom_rules: bottom
                .iter()
                .flat_map(|bottom| &bottom.rewriting.goals)
                .map(&mut show)
                .collect(),
        };
        let mut known: FxHashMap<(&[Atom], &Head), (Part, usize)> = FxHashMap::default();
        let constraints = bottom
            .iter()
            .flat_map(|bottom| bottom.rewriting.goals.iter().enumerate());
        known.extend(
            constraints.map(|(index, one)| ((&one.body[..], &one.head), (Part::Bottom, index))),
        );
        let mut places = [Vec::new(), Vec::new()];
        let mut notes = IndexSet::new();
        for ((subject, places), prefix) in std::iter::once(answers)
            .chain(bottom)
            .zip(&mut places)
            .zip(["", "For consistency: "])
        {
            for one in subject.rewriting.program_rules() {
                places.push(*known.entry((&one.body, &one.head)).or_insert_with(|| {
                    rewriting.program_rules.push(show(one));
                    (Part::Program, rewriting.program_rules.len() - 1)
                }));
            }
            let obstacles = subject
                .rewriting
                .obstacles
                .iter()
                .map(|obstacle| wording::obstacle(context, obstacle));
            for note in subject.omissions.iter().cloned().chain(obstacles) {
                if !notes.contains(&note) {
                    notes.insert(format!("{prefix}{note}"));
                }
            }
        }
        rewriting.notes = notes.into_iter().collect();
        Self {
            rewriting,
            places,
            rule_tests: FxHashMap::default(),
            speller,
            last_sparql: "".into(),
            tests: 0,
            shown: Vec::new(),
        }
    }

    /// `None` for a test that was already shown.
    pub fn test(
        &mut self,
        context: &Context<'_>,
        subject: &Subject<'_>,
        source: Source,
        test: &Test,
    ) -> Option<results::Test> {
        let is_bottom = matches!(subject.question, Question::Inconsistency);
        let sparql = test.query.as_ref().map(|query| {
            if *self.last_sparql != query.sparql {
                self.last_sparql = query.sparql.as_str().into();
            }
            self.last_sparql.clone()
        });
        let place = match test.kind {
            TestKind::Answer => self.tests,
            _ => *self
                .rule_tests
                .entry((test.abox.clone(), sparql.clone()))
                .or_insert(self.tests),
        };
        self.shown.push(place);
        if place < self.tests {
            return None;
        }
        self.tests += 1;
        Some(results::Test {
            kind: test.kind,
            abox: self.speller.triples(&test.abox),
            sparql,
            expected: rows(&test.expected, context.symbols),
            for_consistency: is_bottom,
            rule: match source {
                Source::Goal(index) => (if is_bottom { Part::Bottom } else { Part::Query }, index),
                Source::Program(index) => self.places[usize::from(is_bottom)][index],
            },
        })
    }
}

/// A result with no cells yet, and where each test is shown: those of the answers, then those of consistency.
pub(super) fn query_result(
    context: &Context<'_>,
    plan: &Plan<'_>,
    bottom: Option<&Plan<'_>>,
) -> (QueryResult, Vec<usize>) {
    let mut layout = Layout::new(context, &plan.subject, bottom.map(|bottom| &bottom.subject));
    let mut tests =
        Vec::with_capacity(plan.tests.len() + bottom.map_or(0, |half| half.tests.len()));
    for half in std::iter::once(plan).chain(bottom) {
        tests.extend(
            half.tests
                .iter()
                .filter_map(|(source, test)| layout.test(context, &half.subject, *source, test)),
        );
    }
    let question = &plan.subject.question;
    let result = QueryResult {
        name: question.name().to_owned(),
        sparql: question.query().map(|query| query.sparql.clone()),
        rewriting: layout.rewriting,
        scope: wording::scope(context, question),
        tests,
        cells: Vec::new(),
    };
    (result, layout.shown)
}

pub(super) fn outcome(attempt: &Attempt, symbols: &Symbols) -> Outcome {
    match attempt {
        Attempt::Passed(_) => Outcome::Passed,
        Attempt::Missed { missing, .. } => Outcome::Missed(rows(missing, symbols)),
        Attempt::Error(cause) => Outcome::Error(cause.clone()),
        Attempt::NotRun => Outcome::NotRun,
    }
}

pub(super) fn counterexample(
    context: &Context<'_>,
    miss: &Miss,
    test: Option<usize>,
) -> Counterexample {
    Counterexample {
        kind: if miss.test.query.is_some() {
            CounterexampleKind::Answer
        } else {
            CounterexampleKind::Inconsistency
        },
        abox: triples(&miss.test.abox, context.symbols),
        sparql: miss.test.query.as_ref().map(|query| query.sparql.clone()),
        missing: rows(&miss.test.expected, context.symbols),
        returned: rows(&miss.returned, context.symbols),
        axioms: context.theory.axioms(&miss.test.origin),
        test,
        notes: miss.notes.clone(),
    }
}

/// `consistency` is `None` where it is not judged.
pub(super) fn cell(
    context: &Context<'_>,
    reasoner: &Candidate<'_>,
    shown: &[usize],
    answers: &Judged,
    consistency: Option<&Judged>,
    entities: Vec<EntityVerdict>,
) -> Cell {
    let mut outcomes: Vec<Outcome> = Vec::new();
    let mut counterexamples = Vec::new();
    let mut reasons = IndexSet::new();
    let mut offset = 0;
    for half in std::iter::once(answers).chain(consistency) {
        for (attempt, &place) in half.attempts.iter().zip(&shown[offset..]) {
            // An engine that is asked twice may reply differently. The worse reply is the one to show.
            match outcomes.get_mut(place) {
                None => outcomes.push(outcome(attempt, context.symbols)),
                Some(first) if !attempt.is_pass() => *first = outcome(attempt, context.symbols),
                Some(_) => {}
            }
        }
        counterexamples.extend(
            half.counterexamples
                .iter()
                .map(|miss| counterexample(context, miss, miss.index.map(|i| shown[offset + i]))),
        );
        reasons.extend(half.reasons.iter().map(String::as_str));
        offset += half.attempts.len();
    }
    let cannot_clash =
        context.consistency_module.rules.is_empty() && context.is_whole(context.consistency_module);
    let unjudged = if cannot_clash {
        Verdict::Complete
    } else {
        Verdict::Undecided
    };
    Cell {
        reasoner: reasoner.name.to_owned(),
        version: reasoner.get().version(),
        verdict: consistency.map_or(answers.verdict, |consistency| {
            answers.verdict.and(consistency.verdict)
        }),
        answers: answers.verdict,
        consistency: consistency.map_or(unjudged, |consistency| consistency.verdict),
        assumes: consistency
            .filter(|half| !half.attempts.is_empty())
            .map_or(answers.assumes, |half| half.assumes.max(answers.assumes)),
        reason: (!reasons.is_empty()).then(|| reasons.into_iter().collect::<Vec<_>>().join(" ")),
        outcomes,
        probes: answers.probes + consistency.map_or(0, |half| half.probes),
        counterexamples,
        entities,
    }
}
