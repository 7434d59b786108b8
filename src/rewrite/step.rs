//! A backward step on any subset of a query's atoms: replaces them by the body of a rule that derives them.

use smallvec::SmallVec;

use super::seen::Unfolded;
use crate::logic::{Atom, Budget, Origin, Row, Rule, Stop, Term, Unifier};

/// A step under way. The rule's variables come first in the unifier, and its existential variables
/// are nulls, which nothing that stays may touch.
#[derive(Clone)]
pub(super) struct Step {
    unifier: Unifier,
    kept: SmallVec<[Atom; 8]>,
    answer: Option<Row>,
    origin: Origin,
}

/// The search for the subsets of one query that one disjunct of a head can account for.
struct Choice<'a> {
    head: &'a [Atom],
    query: &'a Rule,
    /// The step so far, with the atoms that are chosen to stay.
    step: Step,
    out: &'a mut Vec<Step>,
}

impl Choice<'_> {
    fn choose(
        &mut self,
        unifier: &Unifier,
        open: &[Atom],
        any_unified: bool,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let Some((&atom, rest)) = open.split_first() else {
            if any_unified {
                self.out.push(Step {
                    unifier: unifier.clone(),
                    kept: SmallVec::from_slice(&self.step.kept),
                    answer: self.step.answer.clone(),
                    origin: self.step.origin.with(&self.query.origin),
                });
            }
            return Ok(());
        };
        for &derived in self.head.iter().filter(|derived| derived.pred == atom.pred) {
            budget.spend(3)?;
            let mut unifier = unifier.clone();
            if unifier.unify_atoms(atom, derived) && self.is_valid(&unifier) {
                self.choose(&unifier, rest, true, budget)?;
            }
        }
        if !unifier.apply(atom).has_null() {
            self.step.kept.push(atom);
            self.choose(unifier, rest, any_unified, budget)?;
            self.step.kept.pop();
        }
        Ok(())
    }

    fn is_valid(&self, unifier: &Unifier) -> bool {
        let is_null = |&term: &Term| unifier.resolve(term).is_null();
        let Step { kept, answer, .. } = &self.step;
        !kept.iter().any(|atom| atom.args.iter().any(is_null))
            && !answer.iter().flatten().any(is_null)
    }
}

impl Step {
    pub fn new(rule: &Rule) -> Self {
        let mut unifier = Unifier::default();
        unifier.add_variables(rule.universals());
        Self {
            unifier,
            kept: SmallVec::from_slice(&rule.body),
            answer: None,
            origin: Origin::default(),
        }
    }

    /// Each way to let one disjunct of the rule's head account for part of the query. A disjunctive rule
    /// needs a query for every disjunct, and all must give the same answer.
    ///
    /// ```text
    /// B → H₁ ∨ … ∨ Hₙ     Q <- Pᵢ, Rᵢ     Pᵢσ ⊆ Hᵢσ  (for each i)
    /// -----------------------------------------------------------
    ///                   Qσ <- Bσ, R₁σ, …, Rₙσ
    /// ```
    ///
    /// After the disjunctive piece unifiers of Leclère, Mugnier and Pérution-Kihli, KR 2023.
    pub fn cover(
        mut self,
        rule: &Rule,
        disjunct: usize,
        query: &Rule,
        budget: &mut Budget<'_>,
        out: &mut Vec<Self>,
    ) -> Result<(), Stop> {
        let mut unifier = std::mem::take(&mut self.unifier);
        let offset = unifier.add_variables(query.variables());
        if let Some(own) = query.answer() {
            let own = own.iter().map(|term| term.shifted(offset));
            let shared = self.answer.get_or_insert_with(|| own.clone().collect());
            if !shared
                .iter()
                .zip(own)
                .all(|(&left, right)| unifier.unify(left, right))
            {
                return Ok(());
            }
        }
        let mut head = SmallVec::<[Atom; 4]>::new();
        for atom in &rule.disjuncts()[disjunct] {
            head.push(atom.map(|term| rule.skolemised(term)));
        }
        let mut open = SmallVec::<[Atom; 8]>::new();
        for atom in &query.body {
            let atom = atom.map(|term| term.shifted(offset));
            if head.iter().any(|derived| derived.pred == atom.pred) {
                open.push(atom)
            } else {
                self.kept.push(atom)
            }
        }
        let mut choice = Choice {
            head: &head,
            query,
            step: self,
            out,
        };
        choice.choose(&unifier, &open, false, budget)
    }

    /// With the inclusions that it follows from.
    pub fn finish(mut self, rule: &Rule) -> (Unfolded, Origin) {
        for term in self.answer.iter_mut().flatten() {
            *term = self.unifier.resolve(*term);
        }
        for atom in &mut self.kept {
            *atom = self.unifier.apply(*atom);
        }
        self.origin.add(&rule.origin);
        (
            Unfolded {
                answer: self.answer,
                body: self.kept,
            },
            self.origin,
        )
    }
}
