//! A rewriting, and what it falls short of.

use serde::{Deserialize, Serialize};

use super::reason::{Obstacle, Omission, Uncovered};
use super::rule::Rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum RewritingKind {
    Ucq,
    Datalog,
    Rules,
}

/// Which list of a [`Rewriting`] a rule is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Query,
    Program,
    Bottom,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rewriting {
    /// Of the answers, as is `exact`.
    pub kind: RewritingKind,
    pub exact: bool,
    pub notes: Vec<RewritingNote>,
    pub query_rules: Vec<Rule>,
    pub program_rules: Vec<Rule>,
    pub bottom_rules: Vec<Rule>,
}

/// Why one half of a rewriting is not exact, or not a UCQ.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RewritingNote {
    pub for_consistency: bool,
    pub shortfall: Shortfall,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Shortfall {
    Omission(Omission),
    Obstacle(Obstacle),
    Uncovered(Uncovered),
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

impl Rewriting {
    pub fn rules(&self, part: Part) -> &[Rule] {
        match part {
            Part::Query => &self.query_rules,
            Part::Program => &self.program_rules,
            Part::Bottom => &self.bottom_rules,
        }
    }
}
