//! A repair on trial: the whole check again, on a copy of the ontology that has the repair's axioms.
//!
//! Its results are kept apart from the document's own, so they reach no export and no copy on disk.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::findings::{Finding, Subject};
use super::insight::Repaired;
use super::job::{Done, News, Setting};
use super::work::Attempt;
use crate::cancel::Cancel;

#[derive(Clone)]
pub(in crate::gui) struct Tryout {
    pub repaired: Arc<Repaired>,
    /// The rows and the columns that it was begun for.
    pub table: (Vec<Subject>, Vec<String>),
    pub checks: BTreeMap<Subject, Arc<Finding>>,
}

impl Setting {
    pub fn try_repair(
        mut self,
        repaired: &Repaired,
        subjects: &[Subject],
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        self.loaded = Arc::new(self.loaded.with_axioms(&repaired.repair.axioms));
        self.check(subjects, cancel, news)?;
        Ok(Done::Tried)
    }
}
