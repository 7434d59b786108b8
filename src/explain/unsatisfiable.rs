//! Why a class or a property can have no members: from one member to a contradiction.

use super::findings::{Explanation, Inference, Status};
use super::problem::{Logic, Problem};
use crate::check::{Analysis, Run};
use crate::logic::Atom;
use crate::results::Unsatisfiable;
use crate::verdict::QueryResult;

/// One bad axiom can empty thousands of classes, so only so many are explained unasked.
const MAX_EXPLAINED: usize = 20;

impl Analysis {
    /// `None` if the steps are out of the prover's reach. It asks no reasoner.
    pub(crate) fn explain_unsatisfiable(
        &self,
        empty: &Unsatisfiable,
        run: &Run<'_>,
    ) -> Option<Explanation> {
        Logic::new(self, run).unsatisfiable(empty)
    }

    /// The first few of [`QueryResult::roots_first`], each after its IRI.
    pub(crate) fn explain_first_unsatisfiable(
        &self,
        results: &[QueryResult],
        run: &Run<'_>,
    ) -> Vec<(String, Explanation)> {
        let logic = Logic::new(self, run);
        let first = results
            .iter()
            .flat_map(QueryResult::roots_first)
            .take(MAX_EXPLAINED);
        first
            .take_while(|_| !run.cancel.is_cancelled())
            .filter_map(|empty| Some((empty.iri.clone(), logic.unsatisfiable(empty)?)))
            .collect()
    }
}

impl QueryResult {
    /// What can have no members, by how few axioms show it: one that is empty through another needs more.
    pub(crate) fn roots_first(&self) -> Vec<&Unsatisfiable> {
        let mut all: Vec<_> = self.unsatisfiable.iter().collect();
        all.sort_by_key(|it| it.axioms.len());
        all
    }
}

impl Logic<'_> {
    fn unsatisfiable(&self, empty: &Unsatisfiable) -> Option<Explanation> {
        let mut problem = Problem::new(Vec::new(), None, empty.axioms.clone());
        // One IRI can name both a class and a property.
        let vocabulary = self.theory.vocabulary.iter();
        let mut preds = vocabulary.filter(|&&pred| self.theory.symbols.iri(pred) == empty.iri);
        let proof = preds.find_map(|&pred| {
            // With variables, since a given name or value could clash for a reason of its own.
            problem.abox = vec![Atom::general(pred)];
            self.prove(&problem)
        })?;
        let steps = proof.lines.iter().map(|line| {
            let mut step = line.step(Status::Unknown, &[], self.theory);
            if step.reason == Inference::Asserted {
                (step.reason, step.status) = (Inference::Supposed, Status::Asserted);
            }
            step
        });
        Some(Explanation {
            notices_another: false,
            answer: None,
            steps: steps.collect(),
            axioms: proof.axioms,
            is_minimal: proof.is_minimal,
            facts: Vec::new(),
            missed: None,
        })
    }
}
