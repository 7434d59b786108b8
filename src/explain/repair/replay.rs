//! A miss on the user's data counts against a repair too, unless the repair mends it.

use super::means::Means;
use crate::check::{Analysis, CheckError, Fault, Run};
use crate::explain::problem::Problem;
use crate::explain::{not_cancelled, open, stage};
use crate::verdict::{QueryResult, Refutation};

impl Analysis {
    /// Those of the misses that these reasoners still have on this ontology, which has a repair's axioms.
    pub(crate) fn still_missed(
        &self,
        seen: &[Refutation],
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Vec<Refutation>, CheckError> {
        let mut left = Vec::new();
        for name in reasoners
            .iter()
            .filter(|name| seen.iter().any(|it| it.reasoner == **name))
        {
            stage(run, &format!("Asking {name} again what it missed"), None);
            let reasoner = open(self, name, run)?;
            for miss in seen.iter().filter(|it| it.reasoner == *name) {
                not_cancelled(run)?;
                if is_left(self, miss, |it| {
                    it.is_mended_in(reasoner.as_ref(), &self.theory().symbols)
                })? {
                    left.push(miss.clone());
                }
            }
        }
        Ok(left)
    }
}

/// With no reply, the miss has not been seen to be mended.
fn is_left(
    analysis: &Analysis,
    miss: &Refutation,
    solves: impl Fn(&Problem) -> Option<bool>,
) -> Result<bool, CheckError> {
    match Problem::read(analysis, &miss.example) {
        Err(error) if *error.fault() == Fault::NoMissedFact => Ok(true),
        problem => Ok(solves(&problem?) != Some(true)),
    }
}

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
        if is_own && is_left(analysis, miss, &solves)? {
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
                it.is_mended_in(reasoner, &analysis.theory().symbols)
            })
        })??;
    }
    Ok(results)
}
