//! Why something is not proved.

use serde::{Deserialize, Serialize};

use super::AxiomIndex;
use super::failure::Failure;
use super::rule::Rule;
use super::term::{Row, Term, Triple};
use super::untranslated::Untranslated;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Reason {
    Cancelled,
    /// No data is consistent with it.
    InconsistentOntology,
    Omission(Omission),
    /// The rewriting is not exact.
    Inexact {
        obstacle: Obstacle,
        /// The user asked for a UCQ suite, where a rule suite could prove something.
        needs_rule_suite: bool,
    },
    Uncovered(Uncovered),
    NoResult(Failure),
    SomeWithoutResult {
        failed: usize,
        tests: usize,
        first: Failure,
    },
    /// The reasoner fails these rules, and that is no counterexample by itself.
    FailedRules {
        rules: Sample<Rule>,
        search: SearchOutcome,
    },
    /// So many tests that a proof would rest on were not passed.
    UnpassedTests(usize),
    /// It misses something on data that is no counterexample once the ontology's own assertions are added.
    HiddenByOwnAssertions,
    /// It knows `owl:differentFrom`, and not the `owl:AllDifferent` that the ontology has.
    IgnoresAllDifferent,
    /// A class or property depends on rules that were not passed, such as this one.
    UnprovedEntity(Option<Rule>),
    /// A triple pattern was not shown to be complete, and no data was found on which that changes a row.
    UnprovedPattern {
        pattern: Box<Triple>,
        rule: Option<Box<Rule>>,
        search: SearchOutcome,
    },
    /// The query has this name of OWL's, whose matches Lacuna does not work out.
    UnjudgedName(String),
    /// The prover ran out of steps on which names are below which.
    UnknownHierarchy,
    /// On this data its rows are not the right ones, and no missed fact accounts for that.
    OtherRows {
        abox: Vec<Triple>,
        missing: Option<Row>,
        extra: Option<Row>,
    },
    /// Of a comparison on a query with an algebra.
    NeitherIsComplete,
    FailedProbe(Failure),
    Irregular(Irregularity),
    /// On this data it returns a row that does not follow, or with no row calls it inconsistent.
    Unsound {
        abox: Vec<Triple>,
        row: Option<Row>,
    },
    /// The reasoner is only weakly faithful, and the suite is not the full one.
    NeedsFullSuite,
    /// The reasoner passed the tests of a proof, and then missed something on the user's data.
    Refuted,
    /// Of a comparison, as are the next three.
    NeedsQuery,
    NotStronglyFaithful,
    /// Its results are those of no complete reasoner on a part of the ontology.
    NotCompact,
    /// The search for such a part was given up.
    CompactnessUnknown,
    /// It classifies first, which gives it axioms that are no part of the ontology.
    DerivesAxioms,
    /// The own assertions match a pattern in more ways than were tried.
    UntriedOwnAssertions,
    /// The reason concerns this one of two reasoners.
    About(String, Box<Reason>),
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

/// The first few of some things, and how many there are.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sample<T> {
    pub first: Vec<T>,
    pub total: usize,
}

impl<T> Sample<T> {
    const SIZE: usize = 3;

    pub fn of(items: impl ExactSizeIterator<Item = T>) -> Self {
        Self {
            total: items.len(),
            first: items.take(Self::SIZE).collect(),
        }
    }
}

/// Something that could matter, and that no rule says.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Omission {
    /// Any of the ontology's unread parts, in results that the window kept.
    Unread,
    /// By their position among those.
    UnreadParts(Sample<usize>),
    Untranslated(Sample<(AxiomIndex, Untranslated)>),
    /// Two literals that may or may not be one value.
    Incomparable(Term, Term),
}

/// Why a rewriting is not exact, or not of a simpler kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Obstacle {
    Recursion(Vec<AxiomIndex>),
    NoUcq(Limit),
    Equality,
    NoDatalog(Limit),
    UnnamedDisjunction(Vec<AxiomIndex>),
    /// No query can ask for what these axioms conclude.
    Untestable(Vec<AxiomIndex>),
}

/// What stopped a piece of work.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Limit {
    MaxSteps(u64),
    MaxRules(usize),
    /// A bound of Lacuna's own, below the user's.
    Rules(usize),
    Growth,
    Cancelled,
}

/// Why the tests do not stand for all data that matches the rules.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Uncovered {
    Facet(Vec<AxiomIndex>),
    NoLiteral(Vec<AxiomIndex>),
    /// A key or a SWRL rule may decide their tests, which then say nothing of unnamed individuals.
    NamesOnly(Vec<AxiomIndex>),
    MaxTests(usize),
    Cancelled,
}

/// How a search for a counterexample ended without one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum SearchOutcome {
    NotSearched,
    /// It stopped at the limit on tries.
    Tried(usize),
    /// It had no more data to try, within bounds of its own.
    Exhausted(usize),
    Failed(Failure),
}

/// How a probe saw a reasoner break what a proof assumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Irregularity {
    NotMonotonic,
    DependsOnNames,
    LosesMerged,
    MissesStatedFact,
    MissesChain,
}
