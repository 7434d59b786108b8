//! Causes, grouped by the construct of OWL that the missed step needs. Each kind is told once for all reasoners.

use std::cmp::Reverse;

use horned_owl::model::{ClassExpression, Component, SubObjectPropertyExpression};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::findings::{Cause, Causes, Claim, Statement, StepKind};
use crate::owl::vocab::owl;
use crate::owl::{Axiom, Ontology};
use crate::results::{AxiomIndex, CounterexampleKind};
use crate::verdict::{Cell, QueryResult};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Construct {
    Subclass,
    EquivalentClass,
    Subproperty,
    DomainOrRange,
    Inverse,
    Chain,
    Definition,
    Restriction,
    Rule,
    Equality,
    Unnamed,
    Cases,
    Matching,
    /// Whatever the step, all that is lost is a contradiction.
    Contradiction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NextStep {
    Repair,
    PromiseUniqueNames,
    Guard,
    BugReport,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct KindOfGap {
    pub construct: Construct,
    pub reasoners: Vec<String>,
    pub axioms: IndexSet<AxiomIndex>,
    /// The user's queries that lose answers by it.
    pub queries: IndexSet<String>,
    /// Each has one counterexample, so it may cost more of them than it is counted for.
    pub entities: IndexSet<String>,
    /// Indices into the causes, the best example first.
    pub causes: Vec<usize>,
}

impl Construct {
    fn of_axiom(axiom: &Axiom) -> Self {
        let is_named = |it: &ClassExpression<_>| matches!(it, ClassExpression::Class(_));
        match axiom {
            Component::SubClassOf(it) if is_named(&it.sub) && is_named(&it.sup) => Self::Subclass,
            Component::EquivalentClasses(it) if it.0.iter().all(is_named) => Self::EquivalentClass,
            Component::EquivalentClasses(_) | Component::DisjointUnion(_) => Self::Definition,
            Component::SubObjectPropertyOf(it)
                if matches!(it.sub, SubObjectPropertyExpression::ObjectPropertyChain(_)) =>
            {
                Self::Chain
            }
            Component::TransitiveObjectProperty(_) => Self::Chain,
            Component::SubObjectPropertyOf(_)
            | Component::SubDataPropertyOf(_)
            | Component::SubAnnotationPropertyOf(_)
            | Component::EquivalentObjectProperties(_)
            | Component::EquivalentDataProperties(_) => Self::Subproperty,
            Component::ObjectPropertyDomain(_)
            | Component::ObjectPropertyRange(_)
            | Component::DataPropertyDomain(_)
            | Component::DataPropertyRange(_)
            | Component::AnnotationPropertyDomain(_)
            | Component::AnnotationPropertyRange(_) => Self::DomainOrRange,
            Component::InverseObjectProperties(_) | Component::SymmetricObjectProperty(_) => {
                Self::Inverse
            }
            Component::Rule(_) => Self::Rule,
            _ => Self::Restriction,
        }
    }

    /// Of the step by which the cause loses answers.
    fn of(cause: &Cause, ontology: &Ontology) -> Option<Self> {
        let missed = cause.explanation.missed.as_ref()?;
        let is_equality = |it: &Statement| matches!(it, Statement::Fact(fact) if fact.1.as_iri() == Some(owl::SAME_AS));
        let equates = match &cause.explanation.steps.get(missed.step)?.claim {
            Claim::All(all) => all.iter().any(is_equality),
            Claim::Either(cases) => cases.iter().all(|it| it.iter().any(is_equality)),
            Claim::Contradiction | Claim::Answer(_) => false,
        };
        Some(match missed.kind {
            _ if equates => Self::Equality,
            StepKind::Equality => Self::Equality,
            StepKind::Unnamed => Self::Unnamed,
            // A contradiction gives an answer only by ruling out a case.
            StepKind::Cases | StepKind::Contradiction => Self::Cases,
            StepKind::Matching => Self::Matching,
            StepKind::Axiom => missed
                .axiom
                .and_then(|it| ontology.tbox.get(it))
                .map_or(Self::Restriction, |it| Self::of_axiom(&it.axiom)),
        })
    }

    pub fn next_step(self) -> NextStep {
        match self {
            Self::Equality => NextStep::PromiseUniqueNames,
            Self::Contradiction => NextStep::Guard,
            Self::Matching => NextStep::BugReport,
            _ => NextStep::Repair,
        }
    }
}

/// For each of the cell's counterexamples, the classes and properties that it refutes.
fn refuted(cell: &Cell) -> FxHashMap<usize, Vec<&str>> {
    let mut refuted = FxHashMap::<usize, Vec<&str>>::default();
    for entity in cell.entities() {
        let conditional = entity
            .conditional()
            .and_then(|it| it.finding.counterexample());
        for index in entity.counterexample().into_iter().chain(conditional) {
            refuted.entry(index).or_default().push(&entity.iri);
        }
    }
    refuted
}

/// Those of the reasoner with the fewest causes come first, and then those that each weaker one adds. Among
/// these, the more queries, classes and properties one costs, the earlier. Contradictions come last.
/// `results` are those that were traced, each after its name.
pub(crate) fn kinds_of_gap(
    results: &[(&str, &QueryResult)],
    causes: &Causes,
    ontology: &Ontology,
) -> Vec<KindOfGap> {
    let mut cells = FxHashMap::default();
    let mut reasoners = IndexSet::new();
    for (at, (_, result)) in results.iter().enumerate() {
        for cell in &result.cells {
            reasoners.insert(cell.reasoner.as_str());
            cells.insert((at, cell.reasoner.as_str()), (cell, refuted(cell)));
        }
    }
    let mut kinds = IndexMap::<Construct, KindOfGap>::new();
    let mut sizes = FxHashMap::<&str, usize>::default();
    for (at, cause) in causes.causes.iter().enumerate() {
        *sizes.entry(&cause.reasoner).or_default() += 1;
        let of_answers = Construct::of(cause, ontology);
        for &(query, index) in &cause.members {
            let Some((cell, refuted)) = cells.get(&(query, cause.reasoner.as_str())) else {
                continue;
            };
            let is_answer = cell
                .counterexamples()
                .get(index)
                .map(|it| it.kind == CounterexampleKind::Answer);
            let Some(construct) = is_answer.and_then(|it| {
                if it {
                    of_answers
                } else {
                    Some(Construct::Contradiction)
                }
            }) else {
                continue;
            };
            let kind = kinds.entry(construct).or_insert_with(|| KindOfGap {
                construct,
                reasoners: Vec::new(),
                axioms: IndexSet::new(),
                queries: IndexSet::new(),
                entities: IndexSet::new(),
                causes: Vec::new(),
            });
            if kind.causes.last() != Some(&at) {
                kind.causes.push(at);
                kind.axioms
                    .extend(cause.explanation.missed.as_ref().and_then(|it| it.axiom));
            }
            let (name, result) = results[query];
            if is_answer == Some(true) && result.sparql.is_some() {
                kind.queries.insert(name.to_owned());
            }
            kind.entities.extend(
                refuted
                    .get(&index)
                    .into_iter()
                    .flatten()
                    .map(|&it| it.to_owned()),
            );
        }
    }
    let mut kinds = Vec::from_iter(kinds.into_values());
    for kind in &mut kinds {
        let concerned: FxHashSet<&str> = kind
            .causes
            .iter()
            .map(|&it| causes.causes[it].reasoner.as_str())
            .collect();
        kind.reasoners = reasoners
            .iter()
            .filter(|it| concerned.contains(*it))
            .map(|&it| it.to_owned())
            .collect();
        let is_contradiction = kind.construct == Construct::Contradiction;
        // What even the strongest reasoner misses is the most telling.
        kind.causes.sort_by_key(|&at| {
            let Cause {
                reasoner,
                example,
                explanation,
                ..
            } = &causes.causes[at];
            let is_unfit = (example.kind == CounterexampleKind::Inconsistency) != is_contradiction;
            (
                is_unfit,
                sizes[reasoner.as_str()],
                example.abox.is_empty(),
                explanation.steps.len(),
            )
        });
    }
    kinds.sort_by_key(|it| {
        let reach = (it.queries.len(), it.entities.len(), it.axioms.len());
        let strongest = it.reasoners.iter().map(|it| sizes[it.as_str()]).min();
        (
            it.construct == Construct::Contradiction,
            strongest,
            Reverse(reach),
        )
    });
    kinds
}
