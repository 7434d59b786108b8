//! Why a check, an explanation or a repair could not be done.

use std::path::PathBuf;

use crate::query::QueryError;
use crate::results::{SpecificationError, Term, Triple};

/// A reasoner, an option or data that makes no sense.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CheckError(Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Cancelled,
    Reasoner(SpecificationError),
    /// As it was written.
    Timeout(String),
    ForeignQuery,
    Query {
        name: Option<String>,
        error: QueryError,
    },
    Vocabulary(String),
    /// With the parser's own message.
    DataSyntax {
        line: u64,
        cause: String,
    },
    UnnamedClass(oxrdf::Triple),
    NotAFact(Triple),
    NotAConstant(Term),
    ProofOutOfReach,
    /// The reasoner has every fact, so there is no step that it misses.
    NoMissedFact,
    NotReproduced,
    RepairFormat(PathBuf),
    /// Testing a store writes to it.
    AuditedStoreAsReasoner,
    /// What `why` was asked cannot be read.
    Question(QueryError),
    /// No block of data was found that can be repeated.
    NothingToGenerate,
}

impl CheckError {
    pub(crate) fn fault(&self) -> &Fault {
        &self.0
    }
}

impl From<Fault> for CheckError {
    fn from(fault: Fault) -> Self {
        Self(Box::new(fault))
    }
}

impl From<SpecificationError> for CheckError {
    fn from(error: SpecificationError) -> Self {
        Fault::Reasoner(error).into()
    }
}

impl std::error::Error for CheckError {}
