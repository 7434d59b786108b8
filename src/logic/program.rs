//! Rules, indexed for forward evaluation.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::rule::Rule;
use super::term::{Atom, Pred, Term};

/// A rule, and the position of the body atom that a new fact may match.
pub(super) type Trigger = (u32, u32);

#[derive(Clone, Default)]
pub(crate) struct Program {
    rules: Vec<Rule>,
    /// Keyed by the object too where it is a constant: thousands of rules may differ only there.
    triggers: FxHashMap<(Pred, Option<Term>), Vec<Trigger>>,
    /// Rules whose body has nothing to match.
    pub(super) unconditional: Vec<u32>,
    pub(super) individuals: IndexSet<Term, FxBuildHasher>,
    pub(super) uses_thing: bool,
    pub(super) has_constraint: bool,
    pub(super) has_disjunction: bool,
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
            self.triggers
                .entry((atom.pred, object))
                .or_default()
                .push((id, position as u32));
            self.uses_thing |= atom.pred == Pred::THING;
        }
        if rule.body_preds().all(Pred::is_filter) {
            self.unconditional.push(id);
        }
        self.individuals
            .extend(rule.constants().filter(|term| term.is_individual()));
        self.has_constraint |= rule.is_constraint();
        self.has_disjunction |= rule.is_disjunctive();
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
