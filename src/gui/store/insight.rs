//! What goes beyond verdicts: the causes of failures, repairs, and counts on the user's own data.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::findings::{Basis, Finding, Subject};
use super::watch::{Stamps, Watch};
use crate::explain::{Cause, Causes, DataCheck, Repair};
use crate::verdict::Refutation;

/// One for each query that something was made for.
pub(super) type Bases = Vec<(Subject, Basis)>;

pub(in crate::gui) struct Traced {
    pub id: u64,
    /// The results that the causes' members count from.
    pub sources: Vec<(Subject, Arc<Finding>)>,
    pub causes: Causes,
}

/// What a repair is for.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(in crate::gui) struct RepairTarget {
    pub reasoners: Vec<String>,
    /// For any query, in place of the project's.
    pub is_ground: bool,
}

#[derive(Clone)]
pub(in crate::gui) struct Repaired {
    pub id: u64,
    pub target: RepairTarget,
    pub bases: Bases,
    pub repair: Repair,
    /// The misses on the user's data that its verdicts take into account.
    pub tried: Vec<Refutation>,
}

pub(in crate::gui) struct Counted {
    pub bases: Bases,
    pub files: Vec<PathBuf>,
    pub reasoners: Vec<String>,
    pub stamps: Stamps,
    pub watch: Watch,
    pub check: DataCheck,
}

impl Traced {
    pub fn is_of(&self, results: &[(Subject, Arc<Finding>)]) -> bool {
        self.sources
            .iter()
            .map(|it| it.1.id)
            .eq(results.iter().map(|it| it.1.id))
    }
}

/// What tells one cause from all others, from one tracing to the next.
pub(in crate::gui) fn cause_key(cause: &Cause) -> String {
    format!(
        "{} {:?}",
        cause.reasoner,
        cause
            .explanation
            .missed
            .as_ref()
            .map(|missed| (missed.kind, missed.part))
    )
}
