//! What got worse since an earlier JSON report.

use std::path::Path;

use rustc_hash::FxHashMap;
use serde::Deserialize;

use super::view::Counts;
use super::{ReportError, json};
use crate::strings::count;
use crate::verdict::{Cell, QueryResult, Verdict};

/// The results of an earlier `check`.
#[derive(Debug, Deserialize)]
pub(crate) struct Baseline {
    results: Vec<OldCell>,
}

#[derive(Debug, Deserialize)]
struct OldCell {
    query: String,
    reasoner: String,
    answers: Verdict,
    consistency: Verdict,
    answer_tests: Option<OldCounts>,
    consistency_tests: Option<OldCounts>,
    #[serde(default)]
    entities: Vec<OldEntity>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
struct OldCounts {
    missed: usize,
    errors: usize,
}

#[derive(Debug, Deserialize)]
struct OldEntity {
    entity: String,
    kind: String,
    verdict: Verdict,
}

#[derive(Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Regression {
    pub query: String,
    pub reasoner: String,
    /// Incomplete for a new miss, undecided for a lost proof or a new error.
    pub verdict: Verdict,
    pub change: String,
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Self, ReportError> {
        Self::parse(&crate::load::read_text(path)?)
            .map_err(|message| ReportError::invalid(path, message))
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Header {
            version: u64,
        }
        let malformed = |error| format!("not the JSON output of `lacuna check`: {error}");
        let Header { version } = serde_json::from_str(text).map_err(malformed)?;
        if version > json::VERSION {
            return Err(format!(
                "this report has format version {version}; update Lacuna to read it"
            ));
        }
        serde_json::from_str(text).map_err(malformed)
    }

    /// Queries and reasoners are matched by name. What is new counts as worse unless it is complete.
    pub fn regressions(&self, results: &[QueryResult]) -> Vec<Regression> {
        let mut regressions = Vec::new();
        for result in results {
            for cell in &result.cells {
                let old = self
                    .results
                    .iter()
                    .find(|old| old.query == result.name && old.reasoner == cell.reasoner);
                let changes = match old {
                    Some(old) => old.changes(result, cell),
                    None if cell.verdict() == Verdict::Complete => Vec::new(),
                    None => vec![(
                        cell.verdict(),
                        format!("{}, and not in the baseline", cell.verdict()),
                    )],
                };
                regressions.extend(changes.into_iter().map(|(verdict, change)| Regression {
                    query: result.name.clone(),
                    reasoner: cell.reasoner.clone(),
                    verdict,
                    change,
                }));
            }
        }
        regressions
    }

    /// The queries and reasoners of the baseline that this run left out.
    pub fn unchecked(&self, results: &[QueryResult]) -> Vec<String> {
        let was_run = |old: &OldCell| {
            let mut cells = results
                .iter()
                .filter(|result| result.name == old.query)
                .flat_map(|result| &result.cells);
            cells.any(|cell| cell.reasoner == old.reasoner)
        };
        self.results
            .iter()
            .filter(|old| !was_run(old))
            .map(|old| format!("{} on {}", old.query, old.reasoner))
            .collect()
    }
}

impl OldCell {
    fn changes(&self, result: &QueryResult, cell: &Cell) -> Vec<(Verdict, String)> {
        let [answer_tests, consistency_tests] = Counts::halves(result, cell);
        let mut changes = Vec::new();
        for (half, was, is, old, new) in [
            (
                "answers",
                self.answers,
                cell.answers(),
                self.answer_tests,
                answer_tests,
            ),
            (
                "consistency",
                self.consistency,
                cell.consistency(),
                self.consistency_tests,
                consistency_tests,
            ),
        ] {
            match old {
                _ if is_worse(was, is) => changes.push((is, format!("{half}: {is}, was {was}"))),
                Some(old) if is == Verdict::Incomplete && new.missed > old.missed => {
                    changes.push((
                        is,
                        format!(
                            "{half}: misses {}, was {}",
                            count(new.missed, "test"),
                            old.missed
                        ),
                    ));
                }
                // Else a reasoner that now only crashes would look better than an incomplete one.
                Some(old) if new.errors > old.errors => {
                    let change = format!(
                        "{half}: {} without a reply, was {}",
                        count(new.errors, "test"),
                        old.errors
                    );
                    changes.push((Verdict::Undecided, change));
                }
                _ => {}
            }
        }
        let entities: FxHashMap<_, _> = self
            .entities
            .iter()
            .map(|old| ((old.entity.as_str(), old.kind == "class"), old.verdict))
            .collect();
        for entity in cell.entities() {
            let (term, is) = (format!("<{}>", entity.iri), entity.verdict());
            match entities.get(&(term.as_str(), entity.is_class)) {
                Some(&was) if is_worse(was, is) => {
                    changes.push((is, format!("{term}: {is}, was {was}")))
                }
                None if is != Verdict::Complete => {
                    changes.push((is, format!("{term}: {is}, and not in the baseline")))
                }
                _ => {}
            }
        }
        changes
    }
}

fn is_worse(was: Verdict, is: Verdict) -> bool {
    was.and(is) != was
}
