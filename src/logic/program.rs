//! Rules, indexed for forward evaluation.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rule::Rule;
use super::term::{Atom, Pred, Term};

/// A body atom that a new fact may match.
#[derive(Clone, Copy)]
pub(super) struct Trigger {
    pub rule: u32,
    pub position: u32,
    /// A predicate of which the body needs a fact, if possible another atom's. Where there is none,
    /// the rule need not be read.
    pub needs: Pred,
}

#[derive(Clone, Default)]
pub(crate) struct Program {
    rules: Vec<Rule>,
    /// Keyed by the object too where it is a constant: thousands of rules may differ only there.
    triggers: FxHashMap<(Pred, Option<Term>), Vec<Trigger>>,
    /// Rules whose body has nothing to match.
    pub(super) unconditional: Vec<u32>,
    pub(super) individuals: IndexSet<Term, FxBuildHasher>,
    pub(super) uses_thing: bool,
}

impl Program {
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn push(&mut self, rule: Rule) {
        let id = self.rules.len() as u32;
        for (position, atom) in rule
            .body
            .iter()
            .enumerate()
            .filter(|(_, atom)| !atom.pred.is_filter())
        {
            let object = Some(atom.args[1]).filter(|term| term.is_constant());
            let is_stored = |pred: &Pred| !pred.is_filter() && *pred != Pred::SAME;
            // Classes sort first, and are absent more often than properties.
            let needs = rule
                .body_preds()
                .filter(is_stored)
                .find(|&pred| pred != atom.pred);
            self.triggers
                .entry((atom.pred, object))
                .or_default()
                .push(Trigger {
                    rule: id,
                    position: position as u32,
                    needs: needs.unwrap_or(atom.pred),
                });
            self.uses_thing |= atom.pred == Pred::THING;
        }
        if rule.body_preds().all(Pred::is_filter) {
            self.unconditional.push(id);
        }
        self.individuals
            .extend(rule.constants().filter(|term| term.is_individual()));
        self.rules.push(rule);
    }

    pub(super) fn triggers(&self, fact: Atom) -> impl Iterator<Item = Trigger> + '_ {
        let list = |object| {
            self.triggers
                .get(&(fact.pred, object))
                .into_iter()
                .flatten()
                .copied()
        };
        list(None).chain(list(Some(fact.args[1])))
    }
}

impl FromIterator<Rule> for Program {
    fn from_iter<I: IntoIterator<Item = Rule>>(rules: I) -> Self {
        let mut program = Self::default();
        for rule in rules {
            program.push(rule);
        }
        program
    }
}
