//! A repair on trial: the whole check again, on a copy of the ontology that has the repair's axioms.
//!
//! Its results are kept apart from the document's own, so they reach no export and no copy on disk.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::findings::{Basis, Finding, Subject};
use super::insight::Repaired;
use super::job::{Done, News, Setting};
use super::work::Attempt;
use crate::cancel::Cancel;
use crate::verdict::Refutation;

#[derive(Clone)]
pub(in crate::gui) struct Tryout {
    pub repaired: Arc<Repaired>,
    /// The rows and the columns that it was begun for.
    pub table: (Vec<Subject>, Vec<String>),
    pub checks: BTreeMap<Subject, Arc<Finding>>,
}

impl Setting {
    /// The misses are tried first, so that no verdict is shown that one of them refutes.
    pub fn try_repair(
        mut self,
        repaired: &Repaired,
        subjects: &[Subject],
        seen: Vec<(Basis, Refutation)>,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let seen = self.current(seen);
        self.loaded = Arc::new(self.loaded.with_axioms(&repaired.repair.axioms));
        let left = self
            .reporting(cancel, news, |run| {
                self.loaded
                    .analysis
                    .still_missed(&seen, &self.reasoners, run)
            })
            .map_err(|error| error.in_window())?;
        self.check(subjects, &left, cancel, news)?;
        Ok(Done::Tried)
    }
}
