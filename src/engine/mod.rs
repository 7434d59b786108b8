//! Real reasoners, spoken to in N-Triples and SPARQL. Knows no logic.

mod bundled;
mod cache;
mod catalogue;
mod child;
mod install;
mod java;
mod linked;
mod pool;
mod process;
mod runner;
mod select;
mod store;
#[cfg(test)]
pub(crate) mod tests;
mod wait;
mod wire;

use std::time::Duration;

use crate::cancel::Cancel;
use crate::folders::Folders;
use crate::results::EngineError;

pub(crate) use catalogue::{CatalogueEntry, catalogue};
pub(crate) use install::install;
pub(crate) use pool::KeptPools;
pub(crate) use runner::open;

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

/// An engine that holds one TBox. Several threads may ask at once.
pub(crate) trait Engine: Send + Sync {
    /// Its name and version, as the engine tells them.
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

/// One way to reach an engine. The runner adds the cache and gives up on repeated failure.
trait Backend: Send + Sync {
    /// Loads the TBox now, and tells the engine's name and version.
    fn start(&self, cancel: &Cancel) -> Result<String, EngineError>;

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError>;
}
