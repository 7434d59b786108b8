//! Comparisons in words.

use serde::Serialize;

use super::argument::{self, ArgumentView};
use super::{Example, GROUND};
use crate::project::NamedQuery;
use crate::results::Counterexample;
use crate::verdict::{QueryComparison, ReasonerShares};
use crate::words::{Words, on_representatives};

#[derive(Debug, Serialize)]
pub(crate) struct ComparisonView {
    pub name: String,
    pub description: String,
    pub representative_aboxes: usize,
    /// Heads the shares of answers found on those.
    pub on_representatives: String,
    pub scope: Vec<String>,
    pub shares: Vec<ReasonerShares>,
    pub pairs: Vec<PairView>,
    /// The distinct reasons of the pairs.
    pub reasons: Vec<String>,
    pub arguments: Vec<ArgumentView>,
    /// The distinct witnesses of the pairs.
    pub witnesses: Vec<Witness>,
}

#[derive(Debug, Serialize)]
pub(crate) struct PairView {
    /// "rdf is less complete than rdfs".
    pub sentence: String,
    pub proved: bool,
    pub standing: &'static str,
    /// Counted from 1, as are `witnesses`.
    pub reason: usize,
    pub witnesses: Vec<usize>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Witness {
    pub example: Example,
    pub found_by: Vec<String>,
}

impl ComparisonView {
    /// `asked` is `None` for the comparison on all ground queries.
    pub(super) fn new(query: &QueryComparison, asked: Option<&NamedQuery>, words: &Words) -> Self {
        let mut reasons = indexmap::IndexSet::new();
        let mut sources: Vec<&Counterexample> = Vec::new();
        let mut witnesses: Vec<Witness> = Vec::new();
        let mut pairs = Vec::new();
        for pair in &query.pairs {
            let mut numbers = Vec::new();
            let sides = [
                (&pair.left_misses, &pair.left, &pair.right),
                (&pair.right_misses, &pair.right, &pair.left),
            ];
            for (found, misses, finds) in sides {
                let Some(found) = found else { continue };
                let is_same = |other: &&Counterexample| {
                    (&other.abox, &other.sparql, &other.missing)
                        == (&found.abox, &found.sparql, &found.missing)
                };
                let index = sources.iter().position(is_same).unwrap_or_else(|| {
                    sources.push(found);
                    witnesses.push(Witness {
                        example: Example::new(found, Vec::new(), asked.is_none(), words),
                        found_by: Vec::new(),
                    });
                    sources.len() - 1
                });
                let Witness { example, found_by } = &mut witnesses[index];
                for (list, name) in [(&mut example.missed_by, misses), (found_by, finds)] {
                    if !list.contains(name) {
                        list.push(name.clone());
                    }
                }
                numbers.push(index + 1);
            }
            let reason = reasons.insert_full(words.text(pair)).0 + 1;
            pairs.push(PairView {
                sentence: pair.sentence(),
                proved: pair.proved(),
                standing: pair.standing(),
                reason,
                witnesses: numbers,
            });
        }
        Self {
            name: query.name.clone(),
            description: asked.map_or(GROUND, |query| &query.description).to_owned(),
            representative_aboxes: query.representative_aboxes,
            on_representatives: on_representatives(query.representative_aboxes),
            scope: words.lines(&query.scope),
            shares: query.shares.clone(),
            pairs,
            reasons: reasons.into_iter().collect(),
            arguments: argument::of_pairs(query, words),
            witnesses,
        }
    }
}
