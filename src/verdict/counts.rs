//! How many tests a reasoner passed.

use serde::Serialize;

use super::cell::{Cell, QueryResult};
use crate::results::{Outcome, TestKind};

/// What became of some tests on one reasoner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub(crate) struct Counts {
    pub tests: usize,
    pub passed: usize,
    pub missed: usize,
    pub errors: usize,
    pub not_run: usize,
}

impl Counts {
    /// Of the tests of the answers, then of those of consistency.
    pub fn halves(result: &QueryResult, cell: &Cell) -> [Self; 2] {
        let mut halves = [Self::default(); 2];
        for (test, outcome) in result.tests.iter().zip(&cell.outcomes) {
            let counts = &mut halves
                [usize::from(test.for_consistency || test.kind == TestKind::Inconsistency)];
            counts.tests += 1;
            *match outcome {
                Outcome::Passed => &mut counts.passed,
                Outcome::Missed(_) | Outcome::Wrong { .. } => &mut counts.missed,
                Outcome::Error(_) => &mut counts.errors,
                Outcome::NotRun => &mut counts.not_run,
            } += 1;
        }
        halves
    }
}
