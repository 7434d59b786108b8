//! Real reasoners, spoken to in N-Triples and SPARQL. Knows no logic.

mod bundled;
mod cache;
mod catalogue;
mod child;
mod install;
mod java;
mod linked;
mod packages;
mod pool;
mod process;
mod rules;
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
use crate::results::{Configuration, EngineError};

pub(crate) use catalogue::{CatalogueEntry, catalogue};
pub(crate) use install::install;
pub(crate) use pool::KeptPools;
pub(crate) use runner::{open, validate};
pub(crate) use store::StoreReader;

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
    /// Terms as in N-Triples or [`UNBOUND`], in the order of the SELECT clause. ASK gives one empty row or none.
    Rows(Vec<Vec<String>>),
}

/// Stands in a row for a variable that has no value.
pub(crate) const UNBOUND: &str = "";

/// What an engine says of itself when it has the TBox.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Greeting {
    /// With its name.
    pub version: String,
    pub supports: Supports,
}

/// What an engine takes beyond unions of basic graph patterns in SPARQL.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Supports {
    /// Any SELECT or ASK query.
    pub sparql: bool,
    /// It reads the patterns as JSON. Without `sparql`, it answers none on the schema.
    pub patterns: bool,
}

impl Greeting {
    fn with_sparql(version: String) -> Self {
        let supports = Supports {
            sparql: true,
            patterns: false,
        };
        Self { version, supports }
    }
}

/// An engine that holds one TBox. Several threads may ask at once.
pub(crate) trait Engine: Send + Sync {
    /// Its name and version, as the engine tells them.
    fn version(&self) -> String;

    #[allow(dead_code, reason = "so far only the tests ask")]
    fn supports(&self) -> Supports;

    /// How it is run.
    fn configuration(&self) -> Vec<Configuration>;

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
    /// Loads the TBox now.
    fn start(&self, cancel: &Cancel) -> Result<Greeting, EngineError>;

    /// What it knows, once started, of how it is run.
    fn configuration(&self) -> Vec<Configuration> {
        Vec::new()
    }

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError>;
}
