//! Real reasoners, spoken to in N-Triples and SPARQL. Knows no logic.

mod bundled;
mod cache;
mod catalogue;
mod child;

mod install;
mod java;
mod kind;
mod linked;
mod name;
mod pool;
mod process;
mod runner;
mod select;
mod set_up;
mod settings;
mod store;
#[cfg(test)]
pub(crate) mod tests;
mod wait;
mod wire;

use std::io;
use std::path::Path;
use std::time::Duration;

use crate::cancel::Cancel;
use crate::folders::Folders;

pub(crate) use catalogue::{CatalogueEntry, catalogue};

pub(crate) use install::install;
pub(crate) use name::{check_name, is_known, needs_trust};
pub(crate) use pool::KeptPools;
pub(crate) use runner::open;
pub(crate) use set_up::SetUp;
pub(crate) use settings::Settings;

/// One question. Nothing of its ABox may reach the next one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    /// N-Triples.
    pub abox: &'a str,
    /// `None` asks whether the ABox is consistent with the TBox.
    pub sparql: Option<&'a str>,
    pub timeout: Duration,
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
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

impl EngineError {
    fn unwritable(path: &Path, cause: &io::Error) -> Self {
        Self(format!("cannot write {}: {cause}", path.display()))
    }
}

/// An engine that holds one TBox. Several threads may ask at once.
pub(crate) trait Engine: Send + Sync {
    /// The product and its version, as the engine tells them.
    fn version(&self) -> String;

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError>;
}

/// Which replies are kept on disk and used again.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum CachePolicy {
    /// Neither read nor written.
    Off,
    /// Only of engines that cannot change without Lacuna seeing it.
    #[default]
    Auto,
    /// Also of endpoints and `cmd:` reasoners.
    All,
}

#[derive(Clone, Debug)]
pub(crate) struct EngineOptions {
    pub cache: CachePolicy,
    /// Test a store although it holds other data, which could pass a test in the reasoner's place.
    pub allow_other_data: bool,
    /// For starting and reading the TBox. A request's own time-out begins after that.
    pub start_timeout: Duration,
    pub folders: Folders,
    /// Without it, an engine's processes end when the engine is dropped.
    pub kept: Option<KeptPools>,
}

impl Default for EngineOptions {
    fn default() -> Self {
        Self {
            cache: CachePolicy::default(),
            allow_other_data: false,
            start_timeout: Duration::from_secs(120),
            folders: Folders::default(),
            kept: None,
        }
    }
}

/// Why a back end has no reply, by what that says about the next request.
#[derive(Debug)]
enum Failure {
    /// The engine works, but will not answer this request.
    Refused(String),
    /// A hang, a crash or garbage.
    Broken(String),
    Cancelled,
}

impl From<Failure> for EngineError {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Refused(cause) | Failure::Broken(cause) => Self(cause),
            Failure::Cancelled => Self("cancelled".into()),
        }
    }
}

/// One way to reach an engine. The runner adds the cache and gives up on repeated failure.
trait Backend: Send + Sync {
    /// Loads the TBox now, and tells the product and its version.
    fn start(&self, cancel: &Cancel) -> Result<String, Failure>;

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, Failure>;
}
