//! A guard, and what an audit finds with it.

use super::engine_error::EngineError;
use super::reason::Reason;
use super::rule::Rule;
use super::scope::ScopeNote;
use super::term::{Row, Term, Triple};

/// If no clause has a row in a store and nothing is unguarded, that store misses no answer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Guard {
    pub reasoner: String,
    /// None for all ground queries.
    pub queries: Vec<String>,
    pub clauses: Vec<Clause>,
    /// Some of the rules that the reasoner passed. A store that reasons as it does has no row for them.
    pub premises: Vec<Clause>,
    /// Each with the name of its query.
    pub unguarded: Vec<(String, Unguarded)>,
    /// Triple patterns of which a store with any data that matters has one.
    pub vocabulary: Vec<String>,
    pub assumes_unique_names: bool,
    pub scope: Vec<ScopeNote>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Clause {
    pub alarm: Alarm,
    /// A row is a match of its body for which its head does not hold.
    pub rule: Rule,
    pub queries: Vec<String>,
    /// Those that a row has.
    pub variables: Vec<Term>,
    /// SPARQL, line by line. The first is for the body, and the second says that the head does not hold.
    pub lines: [Vec<String>; 2],
    pub shape: Shape,
}

/// What a row of a clause means.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Alarm {
    MissedFact,
    /// Of the query with this name.
    MissedAnswer(String),
    /// An axiom demands something that the store has no name for, or one of several things. An answer may rest on that.
    Unsettled,
    Contradiction,
    /// The promise of unique names is broken.
    EqualNames,
    /// The data has `owl:sameAs`, and the guard is for data without.
    StatedEquality,
    /// The store does not reason as the reasoner does.
    OtherReasoning,
}

/// A clause as a SHACL-SPARQL constraint.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Shape {
    pub target: Target,
    /// With `$this` for the focus.
    pub lines: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    Class(Term),
    SubjectsOf(Term),
    ObjectsOf(Term),
    /// The clause has no individual to focus on, and is evaluated once.
    Graph,
}

/// Why silence would not be enough.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Unguarded {
    Reason(Reason),
    /// The reasoner lacks a match of this pattern on the schema, whatever the data.
    Schema(Triple),
    /// It loses a row for which it has every fact.
    LosesRows,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Audit {
    pub store: String,
    pub guard: Guard,
    /// The clauses that have rows, the most first.
    pub findings: Vec<Alert>,
    /// The clauses that got no whole reply.
    pub unanswered: Vec<(Clause, EngineError)>,
    /// How many were not sent, after Cancel or repeated failure.
    pub unsent: usize,
    /// The store has no fact with the classes and properties concerned.
    pub is_empty: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Alert {
    pub clause: Clause,
    /// The first of them.
    pub rows: Vec<Row>,
    /// `None` if the store did not count them.
    pub total: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Safety {
    Safe,
    Alarm,
    Unknown,
}

impl Alert {
    pub fn count(&self) -> usize {
        self.total.unwrap_or(0).max(self.rows.len())
    }
}

impl Audit {
    pub fn safety(&self) -> Safety {
        if !self.findings.is_empty() {
            Safety::Alarm
        } else if self.unanswered.is_empty() && self.unsent == 0 && self.guard.unguarded.is_empty()
        {
            Safety::Safe
        } else {
            Safety::Unknown
        }
    }
}
