//! Why a check, an explanation or a repair could not be done.

use std::fmt;

use crate::check::{CheckError, Fault};

impl CheckError {
    /// Without the terminal's commands.
    pub(crate) fn in_window(&self) -> String {
        match self.fault() {
            Fault::Reasoner(error) => error.prose().in_window(),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for CheckError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault() {
            Fault::Cancelled => write!(f, "cancelled"),
            Fault::Reasoner(error) => write!(f, "{error}"),
            Fault::Timeout(seconds) => write!(
                f,
                "the time-out must be a positive number of seconds, not {seconds}"
            ),
            Fault::ForeignQuery => write!(
                f,
                "the query was read by another Analysis; read its text again with this one"
            ),
            Fault::Query { name: None, error } => write!(f, "{error}"),
            Fault::Query {
                name: Some(name),
                error,
            } => write!(f, "{name}: {error}"),
            Fault::Vocabulary(error) => write!(f, "in the data's vocabulary: {error}"),
            Fault::DataSyntax { line, cause } => write!(f, "line {line} of the data: {cause}"),
            Fault::UnnamedClass(triple) => write!(f, "the class in {triple} must be a name"),
            Fault::NotAFact(triple) => {
                write!(
                    f,
                    "{} {} {} . is not a triple",
                    triple.0, triple.1, triple.2
                )
            }
            Fault::NotAConstant(term) => write!(f, "{term} is neither an IRI nor a literal"),
            Fault::AuditedStoreAsReasoner => write!(
                f,
                "the reasoner is the store to be audited, and testing it would write to it. Name an empty store of the same kind, or rdf, whose guard holds for any store"
            ),
            Fault::Question(error) => write!(f, "in the fact, {error}"),
            Fault::NothingToGenerate => write!(
                f,
                "Lacuna found no data that can be repeated and stay consistent with this ontology"
            ),
            Fault::ProofOutOfReach => {
                write!(f, "Lacuna could not write out a proof within its limits")
            }
            Fault::NoMissedFact => write!(f, "the reasoner has every fact that the query needs"),
            Fault::NotReproduced => {
                write!(f, "the reasoner does not miss this when it is asked again")
            }
            Fault::RepairFormat(path) => write!(
                f,
                "{}: the name must end in .ofn, .ttl or .owl",
                path.display()
            ),
        }
    }
}
