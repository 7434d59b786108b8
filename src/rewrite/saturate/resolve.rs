//! Resolves a rule's body against the conditional atoms of one generator.
//!
//! ```text
//! r(x, y), B(y), C(x) → H     A(x) → r(x, null)     A(x), D(x) → B(null)
//! ----------------------------------------------------------------------
//!                    A(x), C(x), D(x) → H[y := null]
//! ```
//!
//! This is hyperresolution with Skolem terms of depth one, as in the rule HypDR of Benedikt, Buron,
//! Germano, Kappelmann and Motik, PVLDB 15(11), 2022.

use smallvec::SmallVec;

use super::{Resolvent, Saturator};
use crate::logic::{Atom, Budget, Origin, Pred, Row, Rule, Stop, Term, Unifier};

#[derive(Clone)]
struct Partial {
    unifier: Unifier,
    /// About individuals that were there before the generator was applied, so free of nulls.
    old: SmallVec<[Atom; 12]>,
    open: SmallVec<[Atom; 6]>,
    frontier: Option<Row>,
    conditionals: SmallVec<[usize; 4]>,
}

impl Saturator<'_> {
    /// The resolvents in which the conditional atom `seed` gives the atom at `position`, and the first `fixed`
    /// atoms are not resolved.
    pub(super) fn resolve(
        &self,
        rule: &Rule,
        position: usize,
        seed: usize,
        fixed: usize,
        budget: &mut Budget<'_>,
        found: &mut Vec<Resolvent>,
    ) -> Result<(), Stop> {
        budget.spend(1)?;
        let (atom, generator) = (rule.body[position], self.conditionals[seed].generator);
        // Most attempts end here: the null is also in an atom that the generator knows nothing about.
        let nulls = atom
            .args
            .iter()
            .zip(self.conditionals[seed].parts().1.args)
            .filter(|(_, given)| given.is_null());
        for (&term, _) in nulls {
            let is_given = |(at, other): (usize, &Atom)| {
                !other.mentions(term)
                    || (at >= fixed && self.conditionals_of.contains_key(&(generator, other.pred)))
            };
            if !term.is_var() || !rule.body.iter().enumerate().all(is_given) {
                return Ok(());
            }
        }
        let mut unifier = Unifier::default();
        unifier.add_variables(rule.variables());
        let open = (fixed..rule.body.len())
            .filter(|&at| at != position)
            .map(|at| rule.body[at])
            .collect();
        let old = SmallVec::from_slice(&rule.body[..fixed]);
        let start = Partial {
            unifier,
            old,
            open,
            frontier: None,
            conditionals: SmallVec::new(),
        };
        match self.with_conditional(start, atom, seed) {
            Some(partial) => self.finish(partial, rule, generator, budget, found),
            None => Ok(()),
        }
    }

    fn with_conditional(&self, mut partial: Partial, atom: Atom, id: usize) -> Option<Partial> {
        let used = &self.conditionals[id];
        let offset = partial.unifier.add_variables(used.rule.variables());
        let (frontier, given) = used.parts();
        let frontier: Row = frontier.iter().map(|term| term.shifted(offset)).collect();
        let shared = partial
            .frontier
            .get_or_insert_with(|| frontier.clone())
            .clone();
        let given = given.args.map(|term| term.shifted(offset));
        for (left, right) in atom
            .args
            .into_iter()
            .zip(given)
            .chain(shared.into_iter().zip(frontier))
        {
            if !partial.unifier.unify(left, right) {
                let names = [left, right].map(|term| partial.unifier.resolve(term));
                if !self.names_can_merge || !names.iter().all(|term| term.is_individual()) {
                    return None;
                }
                partial.old.push(Atom::binary(
                    Pred::SAME,
                    names[0].min(names[1]),
                    names[0].max(names[1]),
                ));
            }
        }
        partial.old.extend(
            used.rule
                .body
                .iter()
                .map(|atom| atom.map(|term| term.shifted(offset))),
        );
        partial.conditionals.push(id);
        partial
            .old
            .iter()
            .all(|&atom| !partial.unifier.apply(atom).has_null())
            .then_some(partial)
    }

    fn finish(
        &self,
        mut partial: Partial,
        rule: &Rule,
        generator: usize,
        budget: &mut Budget<'_>,
        found: &mut Vec<Resolvent>,
    ) -> Result<(), Stop> {
        let is_trivial = |disjunct: &Vec<Atom>| {
            disjunct
                .iter()
                .all(|&atom| partial.unifier.apply(atom).is_trivial())
        };
        if rule.disjuncts().iter().any(is_trivial) {
            return Ok(());
        }
        let forced = partial
            .open
            .iter()
            .position(|&atom| partial.unifier.apply(atom).has_null());
        let Some(next) = forced.or(partial.open.len().checked_sub(1)) else {
            // Resolvents wait in memory, so each is charged for its size.
            budget.spend(8 * (partial.old.len() + rule.head_preds().count() + 1) as u64)?;
            found.push(self.resolvent(partial, rule, generator));
            return Ok(());
        };
        let atom = partial.open.swap_remove(next);
        for &id in self
            .conditionals_of
            .get(&(generator, atom.pred))
            .into_iter()
            .flatten()
        {
            budget.spend(5)?;
            if let Some(longer) = self.with_conditional(partial.clone(), atom, id) {
                self.finish(longer, rule, generator, budget, found)?;
            }
        }
        if forced.is_some() {
            return Ok(());
        }
        partial.old.push(atom);
        self.finish(partial, rule, generator, budget, found)
    }

    fn resolvent(&self, mut partial: Partial, rule: &Rule, generator: usize) -> Resolvent {
        let variables = partial.unifier.add_variables(0);
        let resolve = |term: Term| partial.unifier.resolve(term);
        let origins = partial
            .conditionals
            .iter()
            .map(|&id| &self.conditionals[id].rule.origin);
        Resolvent {
            generator,
            frontier: partial
                .frontier
                .iter()
                .flatten()
                .copied()
                .map(resolve)
                .collect(),
            body: partial.old.iter().map(|atom| atom.map(resolve)).collect(),
            head: rule.head.map(resolve),
            origin: origins.fold(rule.origin.clone(), |all: Origin, origin| all.with(origin)),
            variables,
        }
    }
}
