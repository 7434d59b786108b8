//! Real reasoners, spoken to in N-Triples and SPARQL. Knows no logic.

use std::time::Duration;

use crate::cancel::Cancel;

/// One question. Nothing of its ABox may reach the next one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    /// N-Triples.
    pub abox: &'a str,
    /// `None` asks whether the ABox is consistent with the TBox.
    pub sparql: Option<&'a str>,
    pub timeout: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Reply {
    Consistent,
    Inconsistent,
    /// Terms as in N-Triples, in the order of the SELECT clause. ASK gives one empty row or none.
    Rows(Vec<Vec<String>>),
}

/// Why there is no reply. It is neither a pass nor a miss.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct EngineError(pub String);

/// An engine that holds one TBox. Several threads may ask at once.
pub(crate) trait Engine: Send + Sync {
    /// The product and its version, as the engine tells them.
    fn version(&self) -> String;

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError>;
}
