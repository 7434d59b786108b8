//! The one way to "complete". [`Conclusion::draw`] checks an argument, and keeps it as a [`Proof`].
//! [`Conclusion::join`] makes one from such proofs alone.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::positions::Positions;
use crate::results::{Assumption, Omission, Outcome, Part, Promise, Reason, Rewriting, Test};
use crate::suite::{Exhaustive, Source};

/// What is known where no counterexample was found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Conclusion {
    Proved(Arc<Proof>),
    /// No reason at all where the question was not asked.
    Open(Vec<Reason>),
    /// Version 0.1.0 said "complete", and kept no proof. Only the window's reader of that version's
    /// results makes this, and it marks them as out of date.
    Earlier,
}

/// Why passing the tests is enough. Definitions and theorems are the paper's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Method {
    /// Each pattern of a UCQ rewriting, with its individuals merged in every way (Definition 3.25).
    FullSuite,
    /// Each pattern of a UCQ rewriting (Definition 3.31).
    InjectiveSuite,
    /// Each rule of a rewriting (Definition 3.41).
    RuleSuite,
    /// Each rule of a rewriting for all ground queries (Definition 3.45).
    GroundSuite,
    /// Those rules of such a rewriting from which one class or property can follow.
    FeedingRules,
    /// Those rules of a rewriting that were passed, where the others are shown to add nothing.
    UpperBound,
    /// No rule at all: the class or property can have no members. The result has the axioms that say so.
    Unsatisfiable,
    /// Each pattern for each subset of the axioms (Corollary 4.13).
    Representatives,
    /// A proof for each triple pattern of a query with an algebra, in its context.
    Patterns,
    /// Of a comparison: a reasoner that is complete has all that the other has.
    OneIsComplete,
}

/// The record of an argument. It names rules and tests by their positions in the result that holds
/// it, or in [`Self::own`]. So a checker can replay it: that the rules are a rewriting, that the
/// tests instantiate the rules, and that the reasoner passes the tests.
#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Proof {
    method: Method,
    /// In the order of [`PARTS`].
    rules: [Positions; 3],
    tests: Positions,
    own: Option<OwnSuite>,
    /// Of a joint proof. The rules and tests of those with no suite of their own are its own too.
    #[serde(default)]
    parts: Vec<Arc<Proof>>,
    promises: Vec<Promise>,
    assumes: Assumption,
    probes: usize,
}

const PARTS: [Part; 3] = [Part::Query, Part::Program, Part::Bottom];

/// A rewriting and tests that were made for one proof, and are shown nowhere else.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct OwnSuite {
    pub rewriting: Rewriting,
    pub tests: Vec<Test>,
}

/// Where the rules and tests of one suite are in a result.
#[derive(Clone, Debug)]
pub(crate) struct Places {
    pub goals: Part,
    pub program: Vec<(Part, usize)>,
    pub tests: Vec<usize>,
}

/// What must have become of each test.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Requirement {
    Passed,
    /// For a comparison, which rests on misses as much as on passes.
    Answered,
}

/// The outcomes that an argument is checked against.
#[derive(Clone, Copy)]
pub(crate) struct Ledger<'a> {
    /// For each reasoner that the claim is about, one for each test of the result.
    pub outcomes: &'a [&'a [Outcome]],
    pub requirement: Requirement,
}

/// All that a proof needs. There is no default, so a new method has to account for each part.
pub(crate) struct Argument<'a> {
    pub method: Method,
    /// Each suite with its places, or why there is no exhaustive one.
    pub suites: Result<Vec<(Exhaustive, &'a Places)>, Vec<Reason>>,
    pub own: Option<OwnSuite>,
    /// What the rules leave out of the ontology, as far as it could matter.
    pub omissions: &'a [Omission],
    pub ledger: Ledger<'a>,
    /// Whatever else was seen that speaks against the claim or the assumption.
    pub objections: Vec<Reason>,
    pub promises: &'a [Promise],
    pub probes: usize,
}

/// An argument from other proofs.
pub(crate) struct Joint<'a> {
    pub method: Method,
    pub parts: &'a [Conclusion],
    /// Beyond those of the parts, as are the objections.
    pub omissions: &'a [Omission],
    pub objections: Vec<Reason>,
    pub promises: &'a [Promise],
    pub probes: usize,
}

impl Conclusion {
    pub fn join(joint: Joint<'_>) -> Self {
        let omissions = joint.omissions.iter().cloned().map(Reason::Omission);
        let of_parts = joint.parts.iter().flat_map(Self::reasons).cloned();
        let mut reasons = Vec::new();
        for reason in joint
            .objections
            .into_iter()
            .chain(omissions)
            .chain(of_parts)
        {
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        let mut parts: Vec<Arc<Proof>> = Vec::new();
        for part in joint.parts {
            match part {
                Self::Proved(proof) if parts.iter().any(|it| Arc::ptr_eq(it, proof)) => {}
                Self::Proved(proof) => parts.push(Arc::clone(proof)),
                Self::Open(_) | Self::Earlier => return Self::Open(reasons),
            }
        }
        if !reasons.is_empty() {
            return Self::Open(reasons);
        }
        // A comparison holds none of the rules and tests of the checks that it rests on.
        let shared = || {
            parts
                .iter()
                .filter(|it| it.own.is_none() && joint.method == Method::Patterns)
        };
        let mut promises = joint.promises.to_vec();
        for promise in parts.iter().flat_map(|it| &it.promises) {
            if !promises.contains(promise) {
                promises.push(promise.clone());
            }
        }
        Self::Proved(Arc::new(Proof {
            method: joint.method,
            rules: [0, 1, 2].map(|at| shared().flat_map(|it| it.rules[at].iter()).collect()),
            tests: shared().flat_map(|it| it.tests()).collect(),
            own: None,
            promises,
            assumes: parts
                .iter()
                .map(|it| it.assumes)
                .max()
                .unwrap_or(Assumption::FirstOrderReproducible),
            probes: joint.probes,
            parts,
        }))
    }

    pub fn draw(argument: Argument<'_>) -> Self {
        let mut reasons = argument.objections;
        reasons.extend(argument.omissions.iter().cloned().map(Reason::Omission));
        let suites = match argument.suites {
            Ok(suites) if reasons.is_empty() => suites,
            Ok(_) => return Self::Open(reasons),
            Err(shortfalls) => return Self::Open([reasons, shortfalls].concat()),
        };
        let Some(assumes) = suites.iter().map(|(suite, _)| suite.assumes()).max() else {
            return Self::Open(reasons);
        };
        let tests: Positions = suites
            .iter()
            .flat_map(|(suite, places)| suite.tests().map(|test| places.tests[test]))
            .collect();
        let unmet = tests.iter().filter(|&test| !argument.ledger.is_met(test));
        if let unmet @ 1.. = unmet.count() {
            return Self::Open(vec![Reason::UnpassedTests(unmet)]);
        }
        let rules = || {
            let suites = suites.iter();
            suites.flat_map(|(suite, places)| suite.rules().map(|source| places.rule(source)))
        };
        Self::Proved(Arc::new(Proof {
            method: argument.method,
            rules: PARTS.map(|part| {
                let own = rules().filter(|(other, _)| *other == part);
                own.map(|(_, position)| position).collect()
            }),
            tests,
            own: argument.own,
            parts: Vec::new(),
            promises: argument.promises.to_vec(),
            assumes: match argument.method {
                Method::Representatives => Assumption::Compact,
                _ => assumes,
            },
            probes: argument.probes,
        }))
    }

    pub fn proof(&self) -> Option<&Proof> {
        match self {
            Self::Proved(proof) => Some(proof),
            Self::Open(_) | Self::Earlier => None,
        }
    }

    pub fn reasons(&self) -> &[Reason] {
        match self {
            Self::Proved(_) | Self::Earlier => &[],
            Self::Open(reasons) => reasons,
        }
    }
}

impl Ledger<'_> {
    fn is_met(&self, test: usize) -> bool {
        let is_met = |outcomes: &&[Outcome]| match outcomes.get(test) {
            Some(Outcome::Passed) => true,
            Some(Outcome::Missed(_) | Outcome::Wrong { .. }) => {
                self.requirement == Requirement::Answered
            }
            Some(Outcome::Error(_) | Outcome::NotRun) | None => false,
        };
        !self.outcomes.is_empty() && self.outcomes.iter().all(is_met)
    }
}

impl Places {
    pub fn rule(&self, source: Source) -> (Part, usize) {
        match source {
            Source::Goal(index) => (self.goals, index),
            Source::Program(index) => self.program[index],
        }
    }
}

impl Proof {
    pub fn method(&self) -> Method {
        self.method
    }

    pub fn rules(&self) -> impl Iterator<Item = (Part, usize)> + '_ {
        let parts = PARTS.into_iter().zip(&self.rules);
        parts.flat_map(|(part, positions)| positions.iter().map(move |position| (part, position)))
    }

    pub fn rule_count(&self) -> usize {
        self.rules.iter().map(Positions::count).sum()
    }

    pub fn tests(&self) -> impl Iterator<Item = usize> + '_ {
        self.tests.iter()
    }

    pub fn test_count(&self) -> usize {
        self.tests.count()
    }

    pub fn own(&self) -> Option<&OwnSuite> {
        self.own.as_ref()
    }

    pub fn parts(&self) -> &[Arc<Self>] {
        &self.parts
    }

    pub fn promises(&self) -> &[Promise] {
        &self.promises
    }

    pub fn assumes(&self) -> Assumption {
        self.assumes
    }

    /// How many variations of the tests were passed as well.
    pub fn probes(&self) -> usize {
        self.probes
    }
}
