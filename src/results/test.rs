//! Tests, what became of them, and counterexamples.

use serde::{Deserialize, Serialize};

use super::AxiomIndex;
use super::failure::Failure;
use super::reason::Irregularity;
use super::rewriting::Part;
use super::shared_text::Text;
use super::term::{Row, Triple};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TestKind {
    /// Asks the user's query.
    Answer,
    /// Asks whether one rule's conclusion is drawn.
    Rule,
    /// The reasoner must call the data inconsistent.
    Inconsistency,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Test {
    pub kind: TestKind,
    pub abox: Vec<Triple>,
    /// `None` on an inconsistency test.
    pub sparql: Option<Text>,
    pub expected: Vec<Row>,
    /// The rule that the test was made from.
    pub rule: (Part, usize),
    /// It was made for the verdict on consistency alone.
    pub for_consistency: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Outcome {
    Passed,
    /// These expected rows were not returned. Empty on an inconsistency test.
    Missed(Vec<Row>),
    /// Of a query with an algebra: it also returned rows that are wrong.
    Wrong {
        missing: Vec<Row>,
        extra: Vec<Row>,
    },
    /// Neither a pass nor a miss.
    Error(Failure),
    /// The run was cancelled first.
    NotRun,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum CounterexampleKind {
    Answer,
    Inconsistency,
}

/// Data on which the reasoner was run, and missed something.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Counterexample {
    pub kind: CounterexampleKind,
    pub abox: Vec<Triple>,
    /// The user's query, or the test's own where there is none. `None` on an inconsistency.
    pub sparql: Option<String>,
    pub missing: Vec<Row>,
    /// Rows that were returned and should not be.
    #[serde(default)]
    pub extra: Vec<Row>,
    pub returned: Vec<Row>,
    /// Of a query with an algebra: missed facts, or triples about the schema, that would set its rows right.
    #[serde(default)]
    pub lacks: Vec<Triple>,
    /// Axioms that together entail what was missed. Not always a minimal set.
    pub axioms: Vec<AxiomIndex>,
    /// The test that it was shrunk from; `None` if it was found in another way.
    pub test: Option<usize>,
    pub notes: Vec<Caveat>,
}

impl Counterexample {
    /// The query that its explanation answers: for one with an algebra, whether the first missed fact holds.
    pub fn explained_query(&self) -> Option<String> {
        let of_fact = self
            .lacks
            .get(..1)
            .map(|it| format!("ASK WHERE {{\n  {}}}", Triple::ntriples(it)));
        of_fact.or_else(|| self.sparql.clone())
    }
}

/// What a reader of a counterexample should know about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Caveat {
    ConsistencyUnknown,
    ConsistentWithWhatWasRead,
    /// A variable of the query has to match an unnamed individual.
    NeedsUnnamed,
    /// A probe found it.
    Irregular(Irregularity),
    /// It was not established that the data makes no two names equal.
    UniqueNamesUnknown,
    /// It was confirmed with the nearest of the ontology's own assertions only.
    OwnAssertionsInPart,
    /// It was seen on data that the user gave.
    FromGivenData,
    /// The engine has the facts, and loses the row in evaluating the query.
    HasEveryFact,
    /// Further facts could change the right rows, and something was not read that could give some.
    RowsByWhatWasRead,
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

/// Assertions and axioms of the ontology's own files that contradict each other.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Inconsistency {
    pub assertions: Vec<Triple>,
    pub axioms: Vec<AxiomIndex>,
}

/// A class or property that can have no member.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Unsatisfiable {
    pub iri: String,
    /// Axioms from which that follows.
    pub axioms: Vec<AxiomIndex>,
}
