//! One backward step: replaces atoms of a query by the body of a rule that derives them.
//!
//! Every subset of the query's atoms is tried, not single pieces only: with subsumption pruning,
//! `p(x, y), p(y, x)` would otherwise never reach the body of `A(z) → p(z, z)`.

use smallvec::SmallVec;

use crate::logic::{Atom, Budget, Head, Origin, Row, Rule, Stop, Symbols, Term, Unifier};

/// A step under way. The rule's variables come first in the unifier, and its existential variables
/// are nulls, which nothing that stays may touch.
#[derive(Clone)]
pub(super) struct Step {
    unifier: Unifier,
    kept: SmallVec<[Atom; 12]>,
    answer: Option<Row>,
    origin: Origin,
}

/// The answer, and the body with its variables numbered by first use. Equal only for equivalent queries.
pub(super) type Fingerprint = (Option<Row>, SmallVec<[Atom; 6]>);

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

    pub fn fingerprint(&self) -> Fingerprint {
        let mut seen = SmallVec::<[Term; 16]>::new();
        let mut number = |term: Term| match self.unifier.resolve(term) {
            var if var.is_var() => {
                Term::var(seen.iter().position(|&old| old == var).unwrap_or_else(|| {
                    seen.push(var);
                    seen.len() - 1
                }))
            }
            constant => constant,
        };
        let answer = self
            .answer
            .as_ref()
            .map(|row| row.iter().copied().map(&mut number).collect());
        let mut body = SmallVec::<[Atom; 6]>::from_slice(&self.kept);
        body.sort_unstable_by_key(|atom| atom.pred);
        for atom in &mut body {
            *atom = atom.map(&mut number);
        }
        (answer, body)
    }

    pub fn finish(self, rule: &Rule, symbols: &Symbols) -> Option<Rule> {
        let resolved = |row: Row| {
            Head::Answer(
                row.into_iter()
                    .map(|term| self.unifier.resolve(term))
                    .collect(),
            )
        };
        let body = self
            .kept
            .iter()
            .map(|&atom| self.unifier.apply(atom))
            .collect();
        Rule::simplified(
            body,
            &self.answer.map_or(Head::BOTTOM, resolved),
            self.origin.with(&rule.origin),
            symbols,
        )
    }
}
