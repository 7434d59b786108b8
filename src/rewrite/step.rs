//! A backward step on any subset of a query's atoms: replaces them by the body of a rule that derives them.

use smallvec::SmallVec;

use super::seen::Unfolded;
use crate::logic::{Atom, Budget, Origin, Row, Rule, Stop, Unifier};

/// A step under way. The rule's variables come first in the unifier, and its existential variables
/// are nulls, which nothing that stays may touch.
#[derive(Clone)]
pub(super) struct Step {
    unifier: Unifier,
    kept: SmallVec<[Atom; 12]>,
    answer: Option<Row>,
    origin: Origin,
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

    /// Each way to let one case of the rule's head account for part of the query. A disjunctive rule
    /// needs a query for every case, and all must give the same answer.
    pub fn cover(
        &self,
        rule: &Rule,
        case: usize,
        query: &Rule,
        budget: &mut Budget<'_>,
        out: &mut Vec<Self>,
    ) -> Result<(), Stop> {
        let mut step = self.clone();
        let offset = step.unifier.add_variables(query.variables());
        if step.origin == Origin::default() {
            step.origin.clone_from(&query.origin)
        } else {
            step.origin.add(&query.origin)
        }
        if let Some(own) = query.answer() {
            let own: Row = own.iter().map(|term| term.shifted(offset)).collect();
            let shared = step.answer.get_or_insert_with(|| own.clone());
            if !shared
                .iter()
                .zip(own)
                .all(|(&left, right)| step.unifier.unify(left, right))
            {
                return Ok(());
            }
        }
        let head: SmallVec<[Atom; 4]> = rule.cases()[case]
            .iter()
            .map(|atom| atom.map(|t| rule.skolemised(t)))
            .collect();
        let mut open = SmallVec::<[Atom; 8]>::new();
        for atom in query
            .body
            .iter()
            .map(|atom| atom.map(|term| term.shifted(offset)))
        {
            if head.iter().any(|derived| derived.pred == atom.pred) {
                open.push(atom)
            } else {
                step.kept.push(atom)
            }
        }
        step.choose(&open, &head, false, budget, out)
    }

    fn choose(
        mut self,
        open: &[Atom],
        head: &[Atom],
        any_unified: bool,
        budget: &mut Budget<'_>,
        out: &mut Vec<Self>,
    ) -> Result<(), Stop> {
        let Some((&atom, rest)) = open.split_first() else {
            if any_unified && self.is_valid() {
                out.push(self);
            }
            return Ok(());
        };
        for &derived in head.iter().filter(|derived| derived.pred == atom.pred) {
            budget.spend(3)?;
            let mut step = self.clone();
            if step.unifier.unify_atoms(atom, derived) && step.is_valid() {
                step.choose(rest, head, true, budget, out)?;
            }
        }
        if self.unifier.apply(atom).has_null() {
            return Ok(());
        }
        self.kept.push(atom);
        self.choose(rest, head, any_unified, budget, out)
    }

    fn is_valid(&self) -> bool {
        let mut staying = self
            .kept
            .iter()
            .flat_map(|atom| atom.args)
            .chain(self.answer.iter().flatten().copied());
        staying.all(|term| !self.unifier.resolve(term).is_null())
    }

    /// With the inclusions that it follows from.
    pub fn finish(self, rule: &Rule) -> (Unfolded, Origin) {
        let resolved = |row: Row| row.iter().map(|&term| self.unifier.resolve(term)).collect();
        let unfolded = Unfolded {
            answer: self.answer.map(resolved),
            body: self
                .kept
                .iter()
                .map(|&atom| self.unifier.apply(atom))
                .collect(),
        };
        (unfolded, self.origin.with(&rule.origin))
    }
}
