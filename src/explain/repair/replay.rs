//! A miss on the user's data counts against a repair too, unless the repair mends it.

use super::means::Means;
use crate::check::{Analysis, CheckError};
use crate::explain::problem::Problem;
use crate::verdict::{QueryResult, Refutation};

/// `solves` asks the repaired reasoner of the results' cells in this column.
pub(super) fn replay(
    analysis: &Analysis,
    results: &mut [QueryResult],
    column: usize,
    seen: &[Refutation],
    solves: impl Fn(&Problem) -> Option<bool>,
) -> Result<(), CheckError> {
    for miss in seen {
        let is_own = results
            .iter()
            .any(|it| it.cells[column].reasoner == miss.reasoner);
        if is_own && solves(&Problem::read(analysis, &miss.example)?) == Some(false) {
            for result in &mut *results {
                result.refute(miss);
            }
        }
    }
    Ok(())
}

/// What `check` says with the items, and the misses that they leave.
pub(super) fn check<M: Means>(
    means: &M,
    items: &[M::Item],
    seen: &[Refutation],
) -> Result<Vec<QueryResult>, CheckError> {
    let mut results = means.check(items)?;
    let columns = results
        .first()
        .filter(|_| !seen.is_empty())
        .map_or(0, |it| it.cells.len());
    for column in 0..columns {
        means.with(items, column, |analysis, reasoner| {
            replay(analysis, &mut results, column, seen, |it| {
                it.is_solved_by(reasoner)
            })
        })??;
    }
    Ok(results)
}
