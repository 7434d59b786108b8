//! Misses that were seen on the user's own data, and what they do to verdicts.

use serde::{Deserialize, Serialize};

use super::cell::{Entity, QueryResult};
use crate::results::{Counterexample, CounterexampleKind, Outcome, Row, Triple};

/// A miss on data that is within the scope of the run's options.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Refutation {
    pub reasoner: String,
    pub example: Counterexample,
    /// Its data breaks the condition of unique names.
    #[serde(default)]
    pub merges_names: bool,
    /// The check with no query covers its query.
    pub is_ground: bool,
    /// The class or property whose members its query asks for.
    pub entity: Option<Entity>,
}

/// What the reasoners make of data that the user gives.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trial {
    pub abox: Vec<Triple>,
    /// `None` where it could not be established.
    pub is_consistent: Option<bool>,
    /// Certain answers. On an ontology with disjunctions there may be more.
    pub expected: Vec<Row>,
    /// In the order of the reasoners, each with the rows that it returned.
    pub outcomes: Vec<(Outcome, Vec<Row>)>,
    pub refutations: Vec<Refutation>,
}

impl Refutation {
    /// Whether a verdict on this query covers the miss. `None` is the check with no query.
    pub fn bears_on(&self, sparql: Option<&str>) -> bool {
        match (self.example.kind, sparql) {
            (CounterexampleKind::Inconsistency, _) => true,
            (CounterexampleKind::Answer, None) => self.is_ground,
            (CounterexampleKind::Answer, asked) => asked == self.example.sparql.as_deref(),
        }
    }
}

impl QueryResult {
    /// Makes each verdict that the miss contradicts "incomplete", and tells whether there was one.
    /// The miss must be from the same ontology and options as the result.
    pub fn refute(&mut self, seen: &Refutation) -> bool {
        let applies = seen.bears_on(self.sparql.as_deref());
        let cell = self
            .cells
            .iter_mut()
            .find(|cell| cell.reasoner == seen.reasoner);
        applies
            && cell.is_some_and(|cell| {
                cell.refute(&seen.example, seen.entity.as_ref(), seen.merges_names)
            })
    }
}
