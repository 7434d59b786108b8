//! Rules and rewritings.

use serde::{Deserialize, Serialize};

use super::AxiomIndex;
use super::reason::{Obstacle, Omission, Uncovered};
use super::term::{Row, Term, Triple};
use super::untranslated::Untranslated;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Head {
    /// The query's answer.
    Answer(Row),
    /// Disjuncts, of which one holds. None at all is ⊥.
    Facts(Vec<Vec<Triple>>),
}

/// What a rule asks of its terms besides the triples of its body.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Condition {
    /// The value is in this data range, given in Manchester syntax.
    Within(Term, String),
    Named(Term),
    DistinctValues(Term, Term),
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Vec<Triple>,
    pub conditions: Vec<Condition>,
    /// The axioms that the rule was derived from, in the order of their use.
    pub axioms: Vec<AxiomIndex>,
}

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

/// What became of one axiom.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Translation {
    pub rules: Vec<Rule>,
    pub is_horn: bool,
    /// Why the rules fall short of the axiom, if they do.
    pub untranslated: Option<Untranslated>,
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
