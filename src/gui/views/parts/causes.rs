//! Sorts the counterexamples into groups, by the step that the reasoner misses. It draws nothing.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::explain::{Cause, StepKind};
use crate::gui::store::{Finding, Subject, Traced, Words, cause_key};
use crate::gui::widgets::matches;
use crate::results::{Counterexample, CounterexampleKind};
use crate::verdict::Cell;
use crate::words;

pub(in crate::gui::views) struct Example {
    pub subject: Subject,
    pub finding: Arc<Finding>,
    pub cell: usize,
    pub index: usize,
}

#[derive(PartialEq)]
pub(in crate::gui::views) enum Choice {
    /// A query, a reasoner, and an index into their cell's counterexamples.
    Example(Subject, String, usize),
    Cause(String),
}

#[derive(Clone, Default, PartialEq)]
pub(in crate::gui::views) struct Filter {
    pub search: String,
    pub subject: Option<Subject>,
    pub reasoner: Option<String>,
    pub kind: Option<CounterexampleKind>,
}

pub(in crate::gui::views) struct Listing {
    pub groups: Vec<Group>,
}

pub(in crate::gui::views) struct Group {
    /// `None` for examples that have not been traced to a cause.
    pub key: Option<String>,
    pub title: String,
    pub what: &'static str,
    /// The smallest first. Never empty.
    pub examples: Vec<Example>,
}

/// The axiom that is not applied, and what makes it hard.
pub(in crate::gui::views) fn describe(
    cause: &Cause,
    words: &words::Words,
) -> (String, &'static str) {
    let missed = cause.explanation.missed.as_ref();
    let what = missed.map_or(StepKind::Axiom, |missed| missed.kind).title();
    let axiom = missed.and_then(|missed| missed.axiom);
    // An axiom has no text where the cause is about an earlier ontology.
    let axiom = axiom
        .map(|axiom| words.axiom(axiom))
        .filter(|text| !text.is_empty());
    (axiom.unwrap_or_else(|| format!("({what})")), what)
}

impl Listing {
    pub fn new(
        results: &[(Subject, Arc<Finding>)],
        traced: Option<&Traced>,
        reasoners: &[String],
        filter: &Filter,
        words: &Words,
    ) -> Self {
        let mut groups = Vec::new();
        let mut is_traced = FxHashSet::default();
        for (traced, cause) in traced.iter().flat_map(|traced| {
            traced
                .causes
                .causes
                .iter()
                .map(move |cause| (traced, cause))
        }) {
            let example = |&(source, index): &(usize, usize)| {
                let (subject, finding) = results
                    .iter()
                    .find(|it| it.1.id == traced.sources[source].1.id)?;
                let cell = finding
                    .result
                    .cells
                    .iter()
                    .position(|cell| cell.reasoner == cause.reasoner)?;
                is_traced.insert((finding.id, cell, index));
                Some(Example {
                    subject: subject.clone(),
                    finding: Arc::clone(finding),
                    cell,
                    index,
                })
            };
            let (title, what) = describe(cause, &words.about(&traced.sources[0].1.basis));
            groups.push(Group {
                key: Some(cause_key(cause)),
                title,
                what,
                examples: cause.members.iter().filter_map(example).collect(),
            });
        }
        let mut rest = indexmap::IndexMap::<(Option<&Subject>, &str), Vec<Example>>::new();
        for (subject, finding) in results {
            for (cell, own) in finding.result.cells.iter().enumerate() {
                for (index, found) in own
                    .counterexamples()
                    .iter()
                    .enumerate()
                    .filter(|it| !is_traced.contains(&(finding.id, cell, it.0)))
                {
                    let of = (found.kind == CounterexampleKind::Answer).then_some(subject);
                    let example = Example {
                        subject: subject.clone(),
                        finding: Arc::clone(finding),
                        cell,
                        index,
                    };
                    rest.entry((of, &own.reasoner)).or_default().push(example);
                }
            }
        }
        for ((subject, _), examples) in rest {
            let title = subject
                .map_or("Inconsistent data", Subject::title)
                .to_owned();
            groups.push(Group {
                key: None,
                title,
                what: "cause not traced",
                examples,
            });
        }
        let search = filter.search.to_lowercase();
        for Group {
            title, examples, ..
        } in &mut groups
        {
            examples.retain(|example| {
                reasoners.contains(&example.cell().reasoner)
                    && filter.admits(example)
                    && matches(&search, || {
                        format!("{title} {}", words.facts(&example.found().abox))
                    })
            });
            examples
                .sort_by_key(|example| (example.found().abox.len(), example.found().axioms.len()));
            // One of inconsistent data stands in the cell of every query.
            let mut seen = FxHashSet::default();
            examples.retain(|example| {
                example.found().sparql.is_some() || seen.insert(example.found().abox.clone())
            });
        }
        groups.retain(|group| !group.examples.is_empty());
        // The reasoner that fails least comes first: its failures are the ones that surprise.
        let mut failures = indexmap::IndexMap::<String, usize>::new();
        for group in &groups {
            *failures.entry(group.reasoner().to_owned()).or_default() += group.examples.len();
        }
        groups.sort_by_key(|group| {
            let is_consistency = group.examples[0].found().sparql.is_none();
            (
                is_consistency,
                failures[group.reasoner()],
                failures.get_index_of(group.reasoner()),
                group.key.is_none(),
                Reverse(group.examples.len()),
            )
        });
        Self { groups }
    }

    pub fn examples(&self) -> usize {
        self.examples_before(self.groups.len())
    }

    pub fn examples_before(&self, group: usize) -> usize {
        self.groups[..group]
            .iter()
            .map(|it| it.examples.len())
            .sum()
    }

    /// The group and the example in it.
    pub fn find(&self, choice: &Choice) -> Option<(usize, usize)> {
        self.groups
            .iter()
            .enumerate()
            .find_map(|(at, group)| match choice {
                Choice::Cause(key) => (group.key.as_ref() == Some(key)).then_some((at, 0)),
                Choice::Example(_, reasoner, _) if reasoner != group.reasoner() => None,
                Choice::Example(subject, _, index) => Some((
                    at,
                    group
                        .examples
                        .iter()
                        .position(|it| it.index == *index && it.subject == *subject)?,
                )),
            })
    }

    /// Past the end of one group is the start of the next.
    pub fn step(&self, (group, example): (usize, usize), step: i8) -> Option<(usize, usize)> {
        match step {
            1 if example + 1 < self.groups[group].examples.len() => Some((group, example + 1)),
            1 => (group + 1 < self.groups.len()).then_some((group + 1, 0)),
            -1 if example > 0 => Some((group, example - 1)),
            -1 => group
                .checked_sub(1)
                .map(|group| (group, self.groups[group].examples.len() - 1)),
            _ => None,
        }
    }
}

impl Group {
    pub fn reasoner(&self) -> &str {
        &self.examples[0].cell().reasoner
    }
}

impl Filter {
    fn admits(&self, example: &Example) -> bool {
        self.subject
            .as_ref()
            .is_none_or(|subject| *subject == example.subject)
            && self
                .reasoner
                .as_ref()
                .is_none_or(|name| *name == example.cell().reasoner)
            && self.kind.is_none_or(|kind| kind == example.found().kind)
    }
}

impl Example {
    pub fn cell(&self) -> &Cell {
        &self.finding.result.cells[self.cell]
    }

    pub fn found(&self) -> &Counterexample {
        &self.cell().counterexamples()[self.index]
    }
}
