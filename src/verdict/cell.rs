//! What a check found about each reasoner.

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::proof::{Conclusion, Proof};
use crate::results::{
    Assumption, Counterexample, CounterexampleKind, Inconsistency, Outcome, Proviso, Reason,
    Rewriting, ScopeNote, Test, Triple, Unsatisfiable,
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
    /// Only where there is no query.
    #[serde(default)]
    pub unsatisfiable: Vec<Unsatisfiable>,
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
    #[serde(default)]
    pub configuration: Vec<crate::results::Configuration>,
    /// The strongest that its suites assume.
    pub assumes: Assumption,
    /// One for each of the query's tests.
    pub outcomes: Vec<Outcome>,
    /// How many variations of passed tests were run to probe the assumption.
    pub probes: usize,
    pub evidence: Evidence,
    /// In the order of the query.
    #[serde(default)]
    pub lossy: Vec<Lossy>,
}

/// A triple pattern of the query that can lose answers, or, if undecided, was not shown not to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Lossy {
    pub pattern: Triple,
    pub verdict: Verdict,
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
    /// Of the answers.
    #[serde(default)]
    conditional: Option<Conditional>,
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
    pub finding: Finding,
    #[serde(default)]
    pub conditional: Option<Conditional>,
}

/// A verdict that holds under conditions. It is never shown or counted as a plain one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Conditional {
    pub provisos: Vec<Proviso>,
    pub finding: Finding,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Finding {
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
            conditional: None,
        }
    }

    pub fn with_conditional(self, conditional: Option<Conditional>) -> Self {
        Self {
            conditional,
            ..self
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

    /// `None` where the verdict on the answers is "complete", or no condition applies.
    pub fn conditional(&self) -> Option<&Conditional> {
        self.evidence
            .conditional
            .as_ref()
            .filter(|_| self.answers() != Verdict::Complete)
    }

    /// Why that half is complete, if it is.
    pub fn proof(&self, kind: CounterexampleKind) -> Option<&Proof> {
        self.evidence.unrefuted(kind)?.proof()
    }

    /// Those that [`Self::verdict`] rests on.
    pub fn conclusions(&self) -> impl Iterator<Item = &Conclusion> {
        let evidence = &self.evidence;
        [&evidence.answers]
            .into_iter()
            .chain((!evidence.is_consistency_assumed).then_some(&evidence.consistency))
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
    pub(super) fn refute(
        &mut self,
        example: &Counterexample,
        entity: Option<&Entity>,
        merges_names: bool,
    ) -> bool {
        let evidence = &mut self.evidence;
        let is_news = !evidence.is_refuted(example.kind);
        let is_of_answers = example.kind == CounterexampleKind::Answer;
        // After all others of its kind, so that no position that a finding holds moves.
        let all = &mut evidence.counterexamples;
        let at = all.partition_point(|it| !is_of_answers || it.kind == example.kind);
        let is_asked = |row: &&mut EntityVerdict| {
            entity.is_some_and(|it| (&it.iri, it.is_class) == (&row.iri, row.is_class))
        };
        let (plain, of_row) = evidence
            .entities
            .iter_mut()
            .find(is_asked)
            .map(|it| (&mut it.finding, &mut it.conditional))
            .unzip();
        let conditionals = of_row
            .into_iter()
            .chain([&mut evidence.conditional])
            .flatten();
        let met = conditionals.filter(|it| {
            is_of_answers && !(merges_names && it.provisos.contains(&Proviso::UniqueNames))
        });
        let findings = plain.into_iter().chain(met.map(|it| &mut it.finding));
        let open: Vec<&mut Finding> = findings
            .filter(|it| it.counterexample().is_none())
            .collect();
        if !is_news && open.is_empty() {
            return false;
        }
        open.into_iter()
            .for_each(|finding| *finding = Finding::Refuted(at));
        all.insert(at, example.clone());
        true
    }
}

impl Conditional {
    pub fn is_complete(&self) -> bool {
        self.finding.verdict() == Verdict::Complete
    }
}

impl Finding {
    pub fn verdict(&self) -> Verdict {
        self.conclusion()
            .map_or(Verdict::Incomplete, |it| Verdict::of(it, false))
    }

    /// An index into the cell's counterexamples.
    pub fn counterexample(&self) -> Option<usize> {
        match *self {
            Self::Refuted(index) => Some(index),
            Self::Unrefuted(_) => None,
        }
    }

    pub fn conclusion(&self) -> Option<&Conclusion> {
        match self {
            Self::Refuted(_) => None,
            Self::Unrefuted(conclusion) => Some(conclusion),
        }
    }

    pub fn proof(&self) -> Option<&Proof> {
        self.conclusion()?.proof()
    }

    pub fn reasons(&self) -> &[Reason] {
        self.conclusion().map_or(&[], Conclusion::reasons)
    }
}

impl EntityVerdict {
    /// `None` where the verdict is "complete", or no condition applies.
    pub fn conditional(&self) -> Option<&Conditional> {
        self.conditional
            .as_ref()
            .filter(|_| self.verdict() != Verdict::Complete)
    }

    pub fn is_conditionally_complete(&self) -> bool {
        self.conditional().is_some_and(Conditional::is_complete)
    }

    pub fn verdict(&self) -> Verdict {
        self.finding.verdict()
    }

    pub fn counterexample(&self) -> Option<usize> {
        self.finding.counterexample()
    }

    pub fn proof(&self) -> Option<&Proof> {
        self.finding.proof()
    }

    pub fn reasons(&self) -> &[Reason] {
        self.finding.reasons()
    }
}
