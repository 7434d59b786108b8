//! Lacuna checks whether an OWL reasoner returns every answer to a query.

mod cancel;
mod cli;
mod engine;
mod explain;
#[cfg(feature = "gui")]
mod gui;
mod load;
mod owl;
mod logic;
mod options;
mod project;
mod report;
mod results;

pub use cli::run_command_line;
#[cfg(feature = "gui")]
#[doc(hidden)]
pub use gui::HeadlessWindow;
pub use load::LoadError;
pub use owl::Ontology;
mod check;
mod normalise;
mod query;
mod reasoner;
mod rewrite;
mod suite;
