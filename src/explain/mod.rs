//! Why a reasoner fails, how to mend it, and whether it matters on the user's data.
//!
//! The calls are methods of [`Analysis`]. Those that take a [`Run`] may start real engines.
//!
//! | Call | Gives |
//! | --- | --- |
//! | `explain(&Counterexample, reasoner, &Run)` | [`Explanation`] |
//! | `explain_unsatisfiable(&Unsatisfiable, &Run)` | [`Explanation`] |
//! | `justify(&mut [QueryResult], &Run)` | minimal axioms in every counterexample |
//! | `causes(&[QueryResult], &Run)` | [`Causes`] |
//! | `repair(&[Query], &[reasoner], &Run)` | [`Repair`] |
//! | `check_data(&Data, &[Query], &[reasoner], &Run)` | [`DataCheck`] |
//! | `missed_facts(&Data, &[reasoner], &Run)` | [`MissedFacts`] |
//! | `why(text, &Data, &[reasoner], &Run)` | [`why::Why`] |
//! | `recipe(&[Query], &[reasoner], Order, &Run)` | [`generate::Recipe`] |
//! | `reproduce(&Counterexample, reasoner, &Run)` | [`Reproduction`] |
//! | `suggest_queries(most, &Names, &Cancel)` | [`Suggestion`]s |

mod causes;
mod data;
mod diagnosis;
mod findings;
mod gaps;
pub(crate) mod generate;
mod need;
mod problem;
mod proof;
mod repair;
mod reproduce;
mod suggest;
#[cfg(test)]
mod tests;
mod unsatisfiable;
pub(crate) mod why;

use rayon::prelude::*;

pub(crate) use findings::*;

use self::diagnosis::Diagnosis;
pub(crate) use self::gaps::{Construct, KindOfGap, NextStep, kinds_of_gap};
pub(crate) use self::need::Need;
use self::problem::{Logic, Problem};
use crate::check::{Analysis, CheckError, Event, Fault, Run};
use crate::reasoner::{self, Reasoner};
use crate::registry::Registry;
use crate::results::Counterexample;
use crate::verdict::QueryResult;

impl Analysis {
    /// Explains the first missing row, or the contradiction.
    pub(crate) fn explain(
        &self,
        example: &Counterexample,
        reasoner: &str,
        run: &Run<'_>,
    ) -> Result<Explanation, CheckError> {
        stage(run, &format!("Explaining what {reasoner} misses"), None);
        let opened = open(self, reasoner, run)?;
        let explanation = Logic::new(self, run).explain(example, opened.as_ref());
        not_cancelled(run)?;
        explanation
    }

    /// Cuts the axioms of each counterexample down to a minimal set. It asks no reasoner.
    pub(crate) fn justify(&self, results: &mut [QueryResult], run: &Run<'_>) {
        stage(run, "Finding the axioms behind each counterexample", None);
        let logic = Logic::new(self, run);
        let cells = results.par_iter_mut().flat_map(|result| &mut result.cells);
        let examples = cells.flat_map(|cell| cell.counterexamples_mut());
        examples
            .filter(|_| !run.cancel.is_cancelled())
            .for_each(|example| {
                let problem = Problem::read(self, example).ok();
                if let Some(proof) = problem.and_then(|problem| logic.prove(&problem)) {
                    example.axioms = proof.axioms;
                }
            });
    }
}

impl Logic<'_> {
    fn explain(
        &self,
        example: &Counterexample,
        reasoner: &dyn Reasoner,
    ) -> Result<Explanation, CheckError> {
        let problem = Problem::read(self.analysis, example)?;
        let proof = self.prove(&problem).ok_or(Fault::ProofOutOfReach)?;
        Ok(Diagnosis::new(self.theory, &problem, &proof, reasoner).explanation())
    }
}

fn open<'a>(
    analysis: &'a Analysis,
    name: &str,
    run: &Run<'a>,
) -> Result<Box<dyn Reasoner + 'a>, CheckError> {
    let specification = Registry::new(&run.engines.folders).resolve(name)?;
    Ok(reasoner::open(&specification, analysis.setup(run)?))
}

fn stage(run: &Run<'_>, what: &str, total: Option<usize>) {
    (run.on_event)(Event::Stage { what, total });
}

/// Half an explanation or an unproved repair would mislead, so a cancelled call gives none.
fn not_cancelled(run: &Run<'_>) -> Result<(), CheckError> {
    if run.cancel.is_cancelled() {
        return Err(Fault::Cancelled.into());
    }
    Ok(())
}
