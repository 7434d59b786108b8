//! The misses that a repair sets out to mend.

use rustc_hash::FxHashSet;

use crate::cancel::Cancel;
use crate::check::Analysis;
use crate::explain::problem::Problem;
use crate::reasoner::Reasoner;
use crate::results::{Counterexample, CounterexampleKind, Outcome, TestKind};
use crate::verdict::{Cell, QueryResult};

const STEPS_TO_ASK_A_FACT: u64 = 20;

/// Tracing drops each fact in turn, and proves the miss again from the others.
const STEPS_TO_TRACE_A_PAIR_OF_FACTS: u64 = 1_000;

/// Something that one reasoner was seen to miss.
pub(super) struct Witness {
    pub column: usize,
    pub example: Counterexample,
    /// For a failed rule test, the query whose proof it stands in the way of.
    pub blocks: Option<usize>,
    pub is_mended: bool,
    /// It calls for nothing more that the reasoner can use.
    pub is_hopeless: bool,
}

impl Witness {
    /// `false` once the run is cancelled.
    pub fn is_solved(&self, analysis: &Analysis, reasoner: &dyn Reasoner, cancel: &Cancel) -> bool {
        !cancel.is_cancelled()
            && Problem::read(analysis, &self.example).is_ok_and(|problem| {
                problem.is_mended_in(reasoner, &analysis.theory().symbols) == Some(true)
            })
    }

    pub fn steps_to_ask(&self) -> u64 {
        STEPS_TO_ASK_A_FACT * self.facts()
    }

    pub fn steps_to_trace(&self) -> u64 {
        STEPS_TO_TRACE_A_PAIR_OF_FACTS * self.facts().pow(2)
    }

    fn facts(&self) -> u64 {
        self.example.abox.len().max(1) as u64
    }
}

pub(super) fn has_misses(cell: &Cell) -> bool {
    let is_miss = |outcome: &Outcome| matches!(outcome, Outcome::Missed(_));
    !cell.counterexamples().is_empty() || cell.outcomes.iter().any(is_miss)
}

/// The misses in the results that are not known yet, the smallest first.
pub(super) fn unseen(results: &[QueryResult], known: &[Witness]) -> Vec<Witness> {
    let key = |column, example: &Counterexample| {
        let Counterexample {
            abox,
            sparql,
            missing,
            lacks,
            ..
        } = example;
        (
            column,
            abox.clone(),
            sparql.clone(),
            missing.first().cloned(),
            lacks.clone(),
        )
    };
    let known = known.iter().map(|old| key(old.column, &old.example));
    let mut seen: FxHashSet<_> = known.collect();
    let mut new = Vec::new();
    for (query, result) in results.iter().enumerate() {
        for (column, cell) in result.cells.iter().enumerate() {
            let unseen =
                misses(result, cell).filter(|(example, _)| seen.insert(key(column, example)));
            new.extend(unseen.map(|(example, is_rule_test)| Witness {
                column,
                example,
                blocks: is_rule_test.then_some(query),
                is_mended: false,
                is_hopeless: false,
            }));
        }
    }
    new.sort_by_key(|witness| witness.example.abox.len());
    new
}

/// A failed rule test is no counterexample, but it stands in the way of a proof. Those come with `true`.
fn misses<'a>(
    result: &'a QueryResult,
    cell: &'a Cell,
) -> impl Iterator<Item = (Counterexample, bool)> + 'a {
    let tests = result.tests.iter().zip(&cell.outcomes);
    let failed_rules = tests.filter_map(|(test, outcome)| match outcome {
        Outcome::Missed(rows) if test.kind == TestKind::Rule => Some(Counterexample {
            kind: CounterexampleKind::Answer,
            abox: test.abox.clone(),
            sparql: test.sparql.as_deref().cloned(),
            missing: rows.clone(),
            extra: Vec::new(),
            returned: Vec::new(),
            lacks: Vec::new(),
            axioms: Vec::new(),
            test: None,
            notes: Vec::new(),
        }),
        _ => None,
    });
    let examples = cell
        .counterexamples()
        .iter()
        .map(|example| (example.clone(), false));
    examples.chain(failed_rules.map(|test| (test, true)))
}
