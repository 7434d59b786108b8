//! The few things that matter of a check: which reasoner is enough, and the kinds of gap.

use super::conditional::as_long_as;
use super::names::Words;
use super::outcome::{counted, number};
use crate::explain::{Cause, Construct, Fact, KindOfGap, Need, NextStep, Status};
use crate::results::CounterexampleKind;
use crate::verdict::Verdict;

/// With more, the queries are only counted.
const QUERIES_NAMED: usize = 3;

impl Need {
    pub(crate) fn headline(&self) -> (Verdict, String) {
        let asked = match self.queries {
            0 => "every answer about named individuals".to_owned(),
            1 => "every answer to your query".to_owned(),
            all => format!("every answer to your {} queries", number(all)),
        };
        let (verdict, mut text) = match &self.enough {
            Some(name) => (
                Verdict::Complete,
                format!("Of these reasoners, {name} is the weakest that returns {asked}."),
            ),
            None if self.are_all_refuted => (
                Verdict::Incomplete,
                format!("None of these reasoners returns {asked} on all data."),
            ),
            None => (
                Verdict::Undecided,
                format!("None of these reasoners is proved to return {asked}."),
            ),
        };
        if let Some(name) = &self.with_repair {
            text += &format!(" With the repair's axioms, {name} is enough.");
        }
        if let Some((name, provisos)) = &self.under_conditions {
            text += &format!(" As long as {}, {name} is enough.", as_long_as(provisos));
        }
        (verdict, text)
    }
}

impl Construct {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Subclass => "Subclasses",
            Self::EquivalentClass => "Equivalent classes",
            Self::Subproperty => "Subproperties",
            Self::DomainOrRange => "Domains and ranges",
            Self::Inverse => "Inverse and symmetric properties",
            Self::Chain => "Transitive properties and chains",
            Self::Definition => "Defined classes",
            Self::Restriction => "Restrictions",
            Self::Rule => "SWRL rules",
            Self::Equality => "Two names for one individual",
            Self::Unnamed => "Individuals that the data does not name",
            Self::Cases => "Reasoning by cases",
            Self::Matching => "Matching the query",
            Self::Contradiction => "Contradictions that go unnoticed",
        }
    }
}

impl NextStep {
    pub(crate) fn in_terminal(self) -> &'static str {
        match self {
            Self::Repair => "lacuna repair looks for axioms that close it.",
            Self::PromiseUniqueNames => {
                "If your data never makes two names equal, say so with --unique-names."
            }
            Self::Guard => {
                "lacuna audit looks for them in your store. If there are none, use --assume-consistent."
            }
            Self::BugReport => "--bug-reports DIR writes what the engine's makers need.",
        }
    }

    /// For a link.
    pub(crate) fn in_window(self) -> &'static str {
        match self {
            Self::Repair => "Find a repair",
            Self::PromiseUniqueNames => "Say that your names differ",
            Self::Guard => "Look for them in your store",
            Self::BugReport => "Export it for a bug report",
        }
    }
}

impl KindOfGap {
    /// How much it costs, as in "30 axioms, 41 classes or properties, 2 of your queries".
    pub(crate) fn reach(&self) -> String {
        let entities = match self.entities.len() {
            0 => None,
            1 => Some("at least 1 class or property".to_owned()),
            all => Some(format!("at least {} classes or properties", number(all))),
        };
        let queries = match self.queries.len() {
            0 => None,
            1..=QUERIES_NAMED => Some(format!(
                "answers to {}",
                Vec::from_iter(self.queries.iter().cloned()).join(", ")
            )),
            all => Some(format!("{} of your queries", number(all))),
        };
        let axioms = (!self.axioms.is_empty()).then(|| counted(self.axioms.len(), "axiom"));
        Vec::from_iter([axioms, entities, queries].into_iter().flatten()).join(", ")
    }
}

impl Words {
    /// Its smallest example, in one sentence.
    pub fn instance(&self, cause: &Cause) -> String {
        let Cause {
            reasoner,
            example,
            explanation,
            ..
        } = cause;
        let data = match example.abox.is_empty() {
            true => "the ontology alone".to_owned(),
            false => self.facts(&example.abox),
        };
        let missed = explanation.missed.as_ref();
        let axiom = missed
            .and_then(|it| it.axiom)
            .map(|it| format!(". The missed step is by “{}”", self.axiom(it)));
        let axiom = axiom.unwrap_or_default();
        if example.kind == CounterexampleKind::Inconsistency {
            return format!("{reasoner} sees no contradiction in {data}{axiom}.");
        }
        let is_named = |it: &&Fact| {
            it.status == Status::Missed && !it.triple.0.is_blank() && !it.triple.2.is_blank()
        };
        let fact = explanation
            .facts
            .iter()
            .rfind(is_named)
            .map(|it| &it.triple);
        let what = match (example.facts_asked(), example.lacks.first().or(fact)) {
            (Some(facts), _) => self.facts(&facts),
            (_, Some(fact)) => self.fact(fact),
            _ => match (example.missing.first().filter(|it| !it.is_empty()), missed) {
                (Some(row), _) => format!("the answer {}", self.row(row)),
                (_, Some(missed)) => self.claim(&explanation.steps[missed.step]),
                _ => "an answer".to_owned(),
            },
        };
        format!("From {data}, {reasoner} misses {what}{axiom}.")
    }
}
