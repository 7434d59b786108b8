//! Lacuna proves that an OWL reasoner returns every answer to a query on any data, or finds small
//! data on which it does not.
//!
//! ```
//! use lacuna::{Analysis, Ontology, Options, Verdict};
//!
//! let ontology = Ontology::load(&["tests/cases/students.ofn"])?;
//! let analysis = Analysis::of(ontology);
//! let query = analysis.query("Q(?x) <- St(?x)")?;
//!
//! let finding = analysis.judge(&query, "rl", &Options::default())?;
//! assert_eq!(finding.verdict(), Verdict::Incomplete);
//!
//! // A maths student takes some maths course and so is a student, which OWL 2 RL cannot see.
//! let smallest = finding.counterexamples().next().unwrap();
//! assert!(smallest.data().contains("MathSt"));
//! println!("On {} it misses {:?}", smallest.data(), smallest.missing());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The method is that of Cuenca Grau, Motik, Stoilos and Horrocks, *Completeness Guarantees for
//! Incomplete Ontology Reasoners: Theory and Practice*, JAIR 43 (2012). Comments in the source cite
//! its definitions by number.

#![cfg_attr(
    not(feature = "gui"),
    allow(
        dead_code,
        unused_imports,
        reason = "some of the core is there for the window"
    )
)]

mod api;
mod atomic;
mod cancel;
mod check;
mod cli;
mod engine;
mod explain;
mod folders;
#[cfg(feature = "gui")]
mod gui;
mod load;
mod logic;
mod normalise;
mod options;
mod owl;
mod project;
mod proxy;
mod query;
mod reasoner;
mod registry;
mod report;
mod results;
mod rewrite;
mod strings;
mod suite;
mod tls;
mod verdict;
mod words;

pub use api::{Counterexample, Finding};
pub use check::{Analysis, CheckError};
pub use cli::run_command_line;
#[cfg(feature = "gui")]
#[doc(hidden)]
pub use gui::HeadlessWindow;
pub use load::LoadError;
pub use options::{Limits, Options, SuiteChoice};
pub use owl::Ontology;
pub use query::{Query, QueryError};
pub use verdict::Verdict;
