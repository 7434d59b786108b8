//! Runs suites on reasoners, and says what the results prove.
//!
//! `plan` makes the tests of a question, `judge` runs them, and `record` turns both into results.
//! `verdicts`, `compare`, `guard` and `trial` are the uses of those.

mod adapted;
mod algebra;
mod analysis;
mod compare;
mod context;
mod error;
mod guard;
mod judge;
mod own;
mod plan;
mod record;
mod refute;
mod run;
pub(crate) mod serialise;
#[cfg(test)]
mod tests;
mod trial;
mod verdicts;
mod workers;

pub(crate) use self::adapted::Workaround;
pub(crate) use self::algebra::{Facts, OnData, Standing};
pub use self::analysis::Analysis;
pub use self::error::CheckError;
pub(crate) use self::error::Fault;
pub(crate) use self::guard::LiveStore;

pub(crate) use self::refute::{Refuter, Sighting};
pub(crate) use self::run::{Event, Run};
