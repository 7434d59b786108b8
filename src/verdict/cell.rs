//! What a check found about each reasoner.

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::proof::{Conclusion, Proof};
use crate::results::{
    Assumption, Counterexample, CounterexampleKind, Inconsistency, Outcome, Reason, Rewriting,
    ScopeNote, Test,
};

/// One query, or all ground queries, on every reasoner.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueryResult {
    pub name: String,
    /// `None` for the check of all ground queries.
    pub sparql: Option<String>,
    pub rewriting: Rewriting,
    pub scope: Vec<ScopeNote>,
    /// The ontology contradicts itself. Tell this before all else.
    pub inconsistency: Option<Inconsistency>,
    pub tests: Vec<Test>,
    /// In the order of the reasoners.
    pub cells: Vec<Cell>,
}

/// One query on one reasoner.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub reasoner: String,
    /// The engine's own name and version. `None` for a simulated reasoner.
    pub version: Option<String>,
    /// The strongest that its suites assume.
    pub assumes: Assumption,
    /// One for each of the query's tests.
    pub outcomes: Vec<Outcome>,
    /// How many variations of passed tests were run to probe the assumption.
    pub probes: usize,
    pub evidence: Evidence,
}

/// The proofs and counterexamples that the verdicts of a cell are read from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Evidence {
    answers: Conclusion,
    consistency: Conclusion,
    /// The user takes the data to be consistent, so only the answers count.
    is_consistency_assumed: bool,
    /// Those of the answers first, each kind with its smallest first.
    counterexamples: Vec<Counterexample>,
    /// Only where there is no query.
    entities: Vec<EntityVerdict>,
}

/// A class or a property.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Entity {
    pub iri: String,
    pub is_class: bool,
}

/// What was found about asking for the members of one class or property.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct EntityVerdict {
    pub iri: String,
    pub is_class: bool,
    pub finding: EntityFinding,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum EntityFinding {
    /// By this one of the cell's counterexamples.
    Refuted(usize),
    Unrefuted(Conclusion),
}

impl Evidence {
    pub fn new(
        [answers, consistency]: [Conclusion; 2],
        is_consistency_assumed: bool,
        counterexamples: Vec<Counterexample>,
        entities: Vec<EntityVerdict>,
    ) -> Self {
        Self {
            answers,
            consistency,
            is_consistency_assumed,
            counterexamples,
            entities,
        }
    }

    fn is_refuted(&self, kind: CounterexampleKind) -> bool {
        self.counterexamples.iter().any(|found| found.kind == kind)
    }

    fn conclusion(&self, kind: CounterexampleKind) -> &Conclusion {
        match kind {
            CounterexampleKind::Answer => &self.answers,
            CounterexampleKind::Inconsistency => &self.consistency,
        }
    }

    fn verdict(&self, kind: CounterexampleKind) -> Verdict {
        Verdict::of(self.conclusion(kind), self.is_refuted(kind))
    }

    fn unrefuted(&self, kind: CounterexampleKind) -> Option<&Conclusion> {
        (!self.is_refuted(kind)).then(|| self.conclusion(kind))
    }
}

impl Cell {
    /// On the answers and on consistency together.
    pub fn verdict(&self) -> Verdict {
        if self.evidence.is_consistency_assumed {
            self.answers()
        } else {
            self.answers().and(self.consistency())
        }
    }

    pub fn answers(&self) -> Verdict {
        self.evidence.verdict(CounterexampleKind::Answer)
    }

    pub fn consistency(&self) -> Verdict {
        self.evidence.verdict(CounterexampleKind::Inconsistency)
    }

    /// Why that half is complete, if it is.
    pub fn proof(&self, kind: CounterexampleKind) -> Option<&Proof> {
        self.evidence.unrefuted(kind)?.proof()
    }

    /// Why a half is undecided, each once.
    pub fn reasons(&self) -> Vec<Reason> {
        let halves = [
            CounterexampleKind::Answer,
            CounterexampleKind::Inconsistency,
        ];
        let open = halves
            .into_iter()
            .filter_map(|kind| self.evidence.unrefuted(kind));
        let mut reasons = Vec::new();
        for reason in open.flat_map(Conclusion::reasons) {
            if !reasons.contains(reason) {
                reasons.push(reason.clone());
            }
        }
        reasons
    }

    pub fn counterexamples(&self) -> &[Counterexample] {
        &self.evidence.counterexamples
    }

    /// For changing what is said of them. None can be taken away.
    pub fn counterexamples_mut(&mut self) -> &mut [Counterexample] {
        &mut self.evidence.counterexamples
    }

    pub fn entities(&self) -> &[EntityVerdict] {
        &self.evidence.entities
    }

    pub fn passed(&self) -> usize {
        let outcomes = self.outcomes.iter();
        outcomes.filter(|it| **it == Outcome::Passed).count()
    }

    /// Adds a miss that was seen within the verdict's scope, if it changes a verdict. `entity` is
    /// the class or property whose members it asks for.
    pub(super) fn refute(&mut self, example: &Counterexample, entity: Option<&Entity>) -> bool {
        let evidence = &mut self.evidence;
        let row = entity.and_then(|entity| {
            evidence.entities.iter().position(|row| {
                (&row.iri, row.is_class) == (&entity.iri, entity.is_class)
                    && row.counterexample().is_none()
            })
        });
        if row.is_none() && evidence.is_refuted(example.kind) {
            return false;
        }
        // After all others of its kind, so that no position that an entity holds moves.
        let at = match example.kind {
            CounterexampleKind::Answer => evidence
                .counterexamples
                .partition_point(|found| found.kind == CounterexampleKind::Answer),
            CounterexampleKind::Inconsistency => evidence.counterexamples.len(),
        };
        evidence.counterexamples.insert(at, example.clone());
        if let Some(row) = row {
            evidence.entities[row].finding = EntityFinding::Refuted(at);
        }
        true
    }
}

impl EntityVerdict {
    pub fn verdict(&self) -> Verdict {
        match &self.finding {
            EntityFinding::Refuted(_) => Verdict::Incomplete,
            EntityFinding::Unrefuted(conclusion) => Verdict::of(conclusion, false),
        }
    }

    /// An index into the cell's counterexamples.
    pub fn counterexample(&self) -> Option<usize> {
        match self.finding {
            EntityFinding::Refuted(index) => Some(index),
            EntityFinding::Unrefuted(_) => None,
        }
    }

    pub fn proof(&self) -> Option<&Proof> {
        self.conclusion()?.proof()
    }

    pub fn reasons(&self) -> &[Reason] {
        self.conclusion().map_or(&[], Conclusion::reasons)
    }

    fn conclusion(&self) -> Option<&Conclusion> {
        match &self.finding {
            EntityFinding::Refuted(_) => None,
            EntityFinding::Unrefuted(conclusion) => Some(conclusion),
        }
    }
}
