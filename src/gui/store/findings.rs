//! Results, each with what it was computed from.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::versions::ByEngine;
use super::work::{discard, serial};
use crate::options::Options;
use crate::registry::Name;
use crate::report::view::{Counts, Tally};
use crate::verdict::{Cell, QueryComparison, QueryResult};

/// What a row of results is about.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(in crate::gui) enum Subject {
    /// The check that needs no query.
    #[default]
    Ground,
    Query(String),
}

/// What a result was computed from. It is out of date once any of this differs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::gui) struct Basis {
    pub ontology: String,
    pub options: Options,
    pub sparql: Option<String>,
    pub versions: ByEngine,
    /// The version of Lacuna that made the result, if that is not this one.
    pub other_lacuna: Option<String>,
}

pub(in crate::gui) struct Finding {
    pub id: u64,
    pub basis: Basis,
    pub result: QueryResult,
    /// One for each cell.
    totals: Vec<Totals>,
}

/// Counted once, since a cell can have a hundred thousand outcomes.
#[derive(Clone, Copy)]
pub(in crate::gui) struct Totals {
    pub answers: Counts,
    pub consistency: Counts,
    pub entities: Tally,
}

pub(in crate::gui) struct Compared {
    pub basis: Basis,
    pub comparison: QueryComparison,
}

#[derive(Clone, Default)]
pub(in crate::gui) struct Findings {
    pub checks: BTreeMap<Subject, Arc<Finding>>,
    pub comparisons: BTreeMap<Subject, Arc<Compared>>,
}

impl Subject {
    pub fn title(&self) -> &str {
        match self {
            Self::Ground => "Any query",
            Self::Query(name) => name,
        }
    }
}

impl Finding {
    pub fn new(basis: Basis, result: QueryResult) -> Self {
        let totals = result.cells.iter().map(|cell| {
            let [answers, consistency] = Counts::halves(&result, cell);
            Totals {
                answers,
                consistency,
                entities: cell
                    .entities()
                    .iter()
                    .map(|entity| entity.verdict())
                    .collect(),
            }
        });
        Self {
            id: serial(),
            basis,
            totals: totals.collect(),
            result,
        }
    }

    /// A copy, under the name that the query has now.
    pub fn result_of(&self, subject: &Subject) -> QueryResult {
        let mut result = self.result.clone();
        if let Subject::Query(name) = subject {
            result.name.clone_from(name);
        }
        result
    }

    pub fn cell(&self, reasoner: &str) -> Option<(&Cell, Totals)> {
        let index = self
            .result
            .cells
            .iter()
            .position(|cell| cell.reasoner == reasoner)?;
        Some((&self.result.cells[index], self.totals[index]))
    }
}

impl Findings {
    pub fn put(&mut self, subject: Subject, finding: Finding) {
        discard(self.checks.insert(subject, Arc::new(finding)));
    }

    /// The old name keeps them too, for an undo.
    pub fn rename(&mut self, old: &Subject, new: &Subject) {
        self.checks
            .extend(self.checks.get(old).cloned().map(|it| (new.clone(), it)));
        self.comparisons.extend(
            self.comparisons
                .get(old)
                .cloned()
                .map(|it| (new.clone(), it)),
        );
    }

    /// For a new query that takes the name of a removed one.
    pub fn forget(&mut self, subject: &Subject) {
        discard(self.checks.remove(subject));
        self.comparisons.remove(subject);
    }

    pub fn forget_reasoner(&mut self, name: &str) {
        let is_it = |reasoner: &str| Name::parse(reasoner).base == name;
        for finding in self
            .checks
            .values_mut()
            .filter(|it| it.result.cells.iter().any(|cell| is_it(&cell.reasoner)))
        {
            let mut result = finding.result.clone();
            result.cells.retain(|cell| !is_it(&cell.reasoner));
            *finding = Arc::new(Finding::new(finding.basis.clone(), result));
        }
        self.comparisons.retain(|_, it| {
            !it.comparison
                .shares
                .iter()
                .any(|share| is_it(&share.reasoner))
        });
    }
}
