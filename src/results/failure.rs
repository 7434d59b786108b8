//! Why a reasoner gave no usable reply. That is neither a pass nor a miss.

use serde::{Deserialize, Serialize};

use super::engine_error::EngineError;
use super::untranslated::Untranslated;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Failure {
    Engine(Box<EngineError>),
    /// The reply is of another kind than the request asks for.
    Misfit,
    /// It calls data inconsistent that has a model.
    Unsound,
    /// It calls data inconsistent, and Lacuna could not tell.
    UnconfirmedInconsistency,
    /// It calls the user's data inconsistent.
    RejectsData,
    /// A simulated reasoner found neither a proof nor a counter-model.
    OutOfDepth,
    ClassifierOutOfDepth,
    /// A simulated reasoner would have to read an axiom that is not translated.
    Untranslated(Untranslated),
    TooManyFacts,
    /// Lacuna could not evaluate the query's algebra, for this cause.
    Unevaluated(String),
    /// The right rows of a query with an algebra are not known well enough to compare with.
    Incomparable,
    /// The INSERT rules of a repair still added facts in the last pass.
    NoFixpoint {
        passes: usize,
    },
    Cancelled,
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

impl From<EngineError> for Failure {
    fn from(error: EngineError) -> Self {
        Self::Engine(Box::new(error))
    }
}
