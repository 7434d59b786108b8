//! What the user can choose about a run. Stored in project files.

use serde::{Deserialize, Serialize};

/// How a run is made, and what is known about the data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Which kind of tests to make.
    pub suite: SuiteChoice,
    /// Judge the answers only.
    pub assume_consistent: bool,
    /// Every query variable binds to a named individual.
    pub named_only: bool,
    /// The data may hold `owl:sameAs` and `owl:differentFrom`.
    pub same_as: bool,
    /// Nothing in the data makes two names mean the same individual.
    pub unique_names: bool,
    /// The only classes and properties that occur in the data, written as in a rule query.
    /// `None` allows all.
    pub data_vocabulary: Option<Vec<String>>,
    /// Seconds for one test on one reasoner.
    pub timeout: f64,
    /// Where work stops.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            suite: SuiteChoice::Auto,
            assume_consistent: false,
            named_only: false,
            same_as: false,
            unique_names: false,
            data_vocabulary: None,
            timeout: 30.0,
            limits: Limits::default(),
        }
    }
}

/// Which kind of tests to make.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[non_exhaustive]
pub enum SuiteChoice {
    /// Injective where the query unfolds into finitely many patterns, else rules
    #[default]
    Auto,
    /// One test for each data pattern that gives an answer
    Injective,
    /// Also every way to merge the individuals of a pattern
    Full,
    /// One test for each rule that the query depends on
    Rules,
}

/// Budgets. They count work, not time, so that a verdict is the same on every machine.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// The most rules in one rewriting (`--max-rules`).
    pub max_rules: usize,
    /// Millions of matching steps for one stage of a rewriting (`--max-steps`).
    pub max_steps: u64,
    /// The most tests in one suite (`--max-tests`).
    pub max_tests: usize,
    /// The most extra ABoxes tried on a reasoner in search of a counterexample (`--max-search`).
    pub max_search: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_rules: 100_000,
            max_steps: 100,
            max_tests: 200_000,
            max_search: 1_000,
        }
    }
}
