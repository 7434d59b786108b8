//! Which reasoner is enough, and the kinds of gap, as they are told.

use indexmap::IndexSet;
use serde::Serialize;

use crate::explain::{KindOfGap, Need, kinds_of_gap};
use crate::report::Report;
use crate::verdict::Verdict;
use crate::words::Words;

#[derive(Debug, Serialize)]
pub(crate) struct NeedView {
    pub verdict: Verdict,
    pub text: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct GapView {
    pub title: &'static str,
    pub reasoners: Vec<String>,
    pub reach: String,
    pub example: String,
    pub next_step: &'static str,
    pub axioms: Vec<String>,
}

pub(super) fn need(report: &Report<'_>) -> Option<NeedView> {
    let cells = report.results.iter().flat_map(|it| &it.cells);
    let reasoners = Vec::from_iter(IndexSet::<String>::from_iter(
        cells.map(|it| it.reasoner.clone()),
    ));
    let repair = report.explained.and_then(|it| it.repair);
    let need = Need::of(&Vec::from_iter(report.results), &reasoners, repair)?;
    // It would speak of queries that were not checked.
    let (verdict, text) = report.unread_queries.is_empty().then(|| need.headline())?;
    Some(NeedView { verdict, text })
}

pub(super) fn gaps(report: &Report<'_>, words: &Words) -> Vec<GapView> {
    let Some(causes) = report.explained.and_then(|it| it.causes) else {
        return Vec::new();
    };
    let results = Vec::from_iter(report.results.iter().map(|it| (it.name.as_str(), it)));
    let view = |gap: KindOfGap| GapView {
        title: gap.construct.title(),
        reach: gap.reach(),
        example: words.instance(&causes.causes[gap.causes[0]]),
        next_step: gap.construct.next_step().in_terminal(),
        axioms: gap.axioms.iter().map(|&it| words.axiom(it)).collect(),
        reasoners: gap.reasoners,
    };
    kinds_of_gap(&results, causes, report.ontology)
        .into_iter()
        .map(view)
        .collect()
}
