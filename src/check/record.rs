//! Interned rewritings and tests as plain results.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::plan::{Plan, Question, Subject, obstacle};
use super::serialise::Serialiser;
use crate::logic::{Atom, Head};
use crate::results::{self, Part, RewritingKind, RewritingNote, Shortfall, TestKind, Text};
use crate::suite::{Source, Test};
use crate::verdict::{OwnSuite, Places};

/// The halves of a verdict as one rewriting and one list of tests. What they share is shown once.
pub(super) struct Layout<'a> {
    pub rewriting: results::Rewriting,
    /// One for each half.
    places: Vec<Places>,
    rule_tests: FxHashMap<(Vec<Atom>, Option<Text>), usize>,
    serialiser: Serialiser<'a>,
    /// Most tests ask what the one before asked.
    last_sparql: Text,
    tests: usize,
}

impl<'a> Layout<'a> {
    /// The answers come first.
    pub fn new(context: &Context<'a>, halves: &[&Subject<'_>]) -> Self {
        let mut layout = Self {
            rewriting: results::Rewriting {
                kind: halves
                    .first()
                    .map_or(RewritingKind::Ucq, |it| it.rewriting.kind),
                exact: halves
                    .first()
                    .is_some_and(|it| it.rewriting.is_exact() && it.omissions.is_empty()),
                notes: notes(context, halves),
                query_rules: Vec::new(),
                program_rules: Vec::new(),
                bottom_rules: Vec::new(),
            },
            places: Vec::new(),
            rule_tests: FxHashMap::default(),
            serialiser: Serialiser::new(context.symbols),
            last_sparql: "".into(),
            tests: 0,
        };
        let rewriting = &mut layout.rewriting;
        let mut known: FxHashMap<(&[Atom], &Head), (Part, usize)> = FxHashMap::default();
        for subject in halves {
            let goals = &subject.rewriting.goals;
            let shown = goals.par_iter().with_min_len(1_000).map_init(
                || Serialiser::new(context.symbols),
                |serialiser, goal| serialiser.rule(goal, context.theory),
            );
            if part_of(subject) == Part::Query {
                rewriting.query_rules = shown.collect();
                continue;
            }
            rewriting.bottom_rules = shown.collect();
            let keys = goals.iter().map(|goal| (&goal.body[..], &goal.head));
            known.extend(keys.zip((0..).map(|index| (Part::Bottom, index))));
        }
        for subject in halves {
            let program = subject.rewriting.program_rules().iter().map(|rule| {
                *known.entry((&rule.body, &rule.head)).or_insert_with(|| {
                    let shown = layout.serialiser.rule(rule, context.theory);
                    rewriting.program_rules.push(shown);
                    (Part::Program, rewriting.program_rules.len() - 1)
                })
            });
            layout.places.push(Places {
                goals: part_of(subject),
                program: program.collect(),
                tests: Vec::new(),
            });
        }
        layout
    }

    /// `None` for a test that was already shown.
    pub fn test(&mut self, half: usize, source: Source, test: &Test) -> Option<results::Test> {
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
        let places = &mut self.places[half];
        places.tests.push(place);
        if place < self.tests {
            return None;
        }
        self.tests += 1;
        Some(results::Test {
            kind: test.kind,
            abox: self.serialiser.triples(&test.abox),
            sparql,
            expected: test
                .expected
                .iter()
                .map(|row| self.serialiser.row(row))
                .collect(),
            for_consistency: places.goals == Part::Bottom,
            rule: places.rule(source),
        })
    }
}

fn part_of(subject: &Subject<'_>) -> Part {
    match subject.question {
        Question::Inconsistency => Part::Bottom,
        Question::Answers(_) | Question::Facts => Part::Query,
    }
}

fn notes(context: &Context<'_>, halves: &[&Subject<'_>]) -> Vec<RewritingNote> {
    let mut notes: Vec<RewritingNote> = Vec::new();
    for subject in halves {
        let omissions = subject.omissions.iter().cloned().map(Shortfall::Omission);
        let obstacles = subject.rewriting.obstacles.iter();
        let obstacles = obstacles.map(|it| Shortfall::Obstacle(obstacle(context, it)));
        for shortfall in omissions.chain(obstacles) {
            if !notes.iter().any(|note| note.shortfall == shortfall) {
                notes.push(RewritingNote {
                    for_consistency: part_of(subject) == Part::Bottom,
                    shortfall,
                });
            }
        }
    }
    notes
}

/// The rules and tests of the plans, and where each plan's are among them.
pub(super) fn suite(context: &Context<'_>, plans: &[&Plan<'_>]) -> (OwnSuite, Vec<Places>) {
    let halves: Vec<&Subject<'_>> = plans.iter().map(|plan| &plan.subject).collect();
    let mut layout = Layout::new(context, &halves);
    let mut tests = Vec::with_capacity(plans.iter().map(|plan| plan.tests.len()).sum());
    for (half, plan) in plans.iter().enumerate() {
        let own = plan.tests.iter();
        tests.extend(own.filter_map(|(source, test)| layout.test(half, *source, test)));
    }
    let rewriting = layout.rewriting;
    (OwnSuite { rewriting, tests }, layout.places)
}
