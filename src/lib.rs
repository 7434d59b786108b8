//! Lacuna checks whether an OWL reasoner returns every answer to a query.

mod cancel;
mod cli;
mod engine;
mod explain;
mod load;
mod owl;
mod logic;
mod options;
mod project;
mod report;
mod results;

pub use cli::run_command_line;
pub use load::LoadError;
pub use owl::Ontology;
mod check;
mod normalise;
mod query;
mod reasoner;
mod rewrite;
mod suite;
