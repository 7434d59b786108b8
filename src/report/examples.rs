//! Counterexamples in words, each told once however many reasoners fail on it.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::graph::Graph;
use crate::results::{AxiomIndex, Counterexample, CounterexampleKind, Row, Term, Triple};
use crate::verdict::Cell;
use crate::words::Words;

#[derive(Debug, Serialize)]
pub(crate) struct Example {
    pub missed_by: Vec<String>,
    pub facts: Vec<String>,
    /// The example's own query, where the user gave none.
    pub asked: Option<String>,
    /// Words that lead up to `missed`, such as "the answer".
    pub missed_kind: &'static str,
    pub missed: Vec<String>,
    /// Whether `missed` says anything that `wrong` does not.
    pub has_missed: bool,
    /// What it returns wrongly, after its name.
    pub wrong: Option<String>,
    /// The facts whose absence changes the rows.
    pub lacks: Vec<String>,
    pub axioms: Vec<AxiomLine>,
    pub notes: Vec<String>,
    pub graph: Option<Graph>,
}

#[derive(Debug, Serialize)]
pub(crate) struct AxiomLine {
    pub text: String,
    /// `None` where the ontology has one file only.
    pub file: Option<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct Examples {
    pub shown: Vec<Example>,
    /// How many other distinct ones were found.
    pub more: usize,
}

impl AxiomLine {
    fn new(axiom: AxiomIndex, words: &Words) -> Self {
        Self {
            text: words.axiom(axiom),
            file: (words.ontology().files.len() > 1).then(|| words.file_of(axiom)),
        }
    }
}

impl Example {
    pub(super) fn new(
        found: &Counterexample,
        missed_by: Vec<String>,
        has_own_query: bool,
        words: &Words,
    ) -> Self {
        let own_query = found.sparql.as_deref().filter(|_| has_own_query);
        let facts = own_query.and_then(|_| found.facts_asked());
        let rows = found.missing.iter().map(|row| words.row(row)).collect();
        let (missed_kind, missed) = match (found.kind, &facts) {
            (CounterexampleKind::Inconsistency, _) => {
                ("that this data contradicts the ontology", Vec::new())
            }
            (_, Some(facts)) => (
                if facts.len() == 1 {
                    "the fact"
                } else {
                    "the facts"
                },
                words.each_fact(facts),
            ),
            _ if found.missing.len() == 1 => ("the answer", rows),
            _ => ("the answers", rows),
        };
        let marked: Vec<Term> = match &facts {
            Some(facts) => facts
                .iter()
                .flat_map(|fact| [fact.0.clone(), fact.2.clone()])
                .collect(),
            None => found
                .missing
                .iter()
                .chain(&found.extra)
                .next()
                .cloned()
                .unwrap_or_default(),
        };
        let mut seen = FxHashSet::default();
        Self {
            missed_by,
            facts: words.each_fact(&found.abox),
            asked: own_query
                .filter(|_| facts.is_none())
                .map(|sparql| words.sparql(sparql)),
            missed_kind,
            missed,
            has_missed: found.extra.is_empty()
                || !(found.missing.is_empty() || found.is_one_wrong_value()),
            wrong: words.wrong_rows(&found.missing, &found.extra),
            lacks: words.each_fact(&found.lacks),
            axioms: found
                .axioms
                .iter()
                .filter(|&&axiom| seen.insert(axiom))
                .map(|&axiom| AxiomLine::new(axiom, words))
                .collect(),
            notes: words.lines(&found.notes),
            graph: Graph::new(&found.abox, &marked, words),
        }
    }
}

impl Examples {
    /// The `each` smallest counterexamples of one kind for every reasoner, the smallest first.
    pub(super) fn pick<'a>(
        cells: impl IntoIterator<Item = &'a Cell>,
        kind: CounterexampleKind,
        each: usize,
        has_own_query: bool,
        words: &Words,
    ) -> Self {
        type Key<'a> = (&'a [Triple], &'a Option<String>, &'a [Row], &'a [Row]);
        let mut distinct = IndexMap::<Key<'a>, (&Counterexample, Vec<String>, bool)>::new();
        for cell in cells {
            for (rank, found) in cell
                .counterexamples()
                .iter()
                .filter(|found| found.kind == kind)
                .enumerate()
            {
                let key = (
                    &found.abox[..],
                    &found.sparql,
                    &found.missing[..],
                    &found.extra[..],
                );
                let (_, missed_by, is_shown) =
                    distinct.entry(key).or_insert((found, Vec::new(), false));
                if !missed_by.contains(&cell.reasoner) {
                    missed_by.push(cell.reasoner.clone());
                }
                *is_shown |= rank < each;
            }
        }
        let total = distinct.len();
        let mut picked: Vec<_> = distinct
            .into_values()
            .filter(|&(.., is_shown)| is_shown)
            .collect();
        picked.sort_by_key(|(found, missed_by, _)| {
            (found.abox.len(), std::cmp::Reverse(missed_by.len()))
        });
        let example = |(found, missed_by, _)| Example::new(found, missed_by, has_own_query, words);
        Self {
            more: total - picked.len(),
            shown: picked.into_iter().map(example).collect(),
        }
    }
}
