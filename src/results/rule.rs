//! Rules, as results have them.

use serde::{Deserialize, Serialize};

use super::AxiomIndex;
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

/// What became of one axiom.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Translation {
    pub rules: Vec<Rule>,
    pub is_horn: bool,
    /// Why the rules fall short of the axiom, if they do.
    pub untranslated: Option<Untranslated>,
}
