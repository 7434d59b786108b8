//! The classes and properties that can have no members, as they are told.

use serde::Serialize;

use super::explained::StepView;
use crate::report::Report;
use crate::results::Unsatisfiable;
use crate::verdict::QueryResult;
use crate::words::{Words, no_members};

#[derive(Debug, Serialize)]
pub(crate) struct UnsatisfiableView {
    /// To stand above the steps.
    pub headline: String,
    /// With the axioms, for where the steps are not shown.
    pub sentence: String,
    /// Only the first few have any.
    pub steps: Vec<StepView>,
}

pub(super) fn all(report: &Report<'_>, words: &Words) -> Vec<UnsatisfiableView> {
    let proofs = report.explained.map_or(&[][..], |it| it.unsatisfiable);
    let view = |empty: &Unsatisfiable| {
        let proof = proofs.iter().find(|it| it.0 == empty.iri);
        UnsatisfiableView {
            headline: no_members(&words.short(&empty.iri)),
            sentence: words.text(empty),
            steps: proof.map_or_else(Vec::new, |it| StepView::all(&it.1, words)),
        }
    };
    report
        .results
        .iter()
        .flat_map(QueryResult::roots_first)
        .map(view)
        .collect()
}
