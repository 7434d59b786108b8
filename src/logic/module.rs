//! The rules that can matter to a query, or to consistency.
//!
//! Take every predicate outside the module to hold everywhere. That satisfies each rule that has a
//! disjunct with none of the module's predicates, and changes nothing that the module can see.
//! That is ⊤-locality (Cuenca Grau, Horrocks, Kazakov and Sattler, JAIR 31, 2008), for rules.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::homomorphism::core;
use super::rule::{Head, Rule};
use super::term::{Atom, Kind, Pred, Term};

type Preds = IndexSet<Pred, FxBuildHasher>;

#[derive(Clone, Default)]
pub(crate) struct Module {
    /// With the idle atoms of their heads removed.
    pub rules: Vec<Rule>,
    /// Whatever could derive one of these could matter.
    pub reach: FxHashSet<Pred>,
    /// Whether a further constraint could matter.
    pub needs_constraints: bool,
}

/// Rules, indexed by the predicates of their heads.
#[derive(Clone, Default)]
pub(crate) struct RuleIndex {
    rules: Vec<Rule>,
    by_head: FxHashMap<Pred, Vec<usize>>,
    constraints: Vec<usize>,
    has_disjunction: bool,
}

/// Which disjuncts of a rule must derive something needed for the rule to be needed.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Disjuncts {
    Any,
    All,
}

impl RuleIndex {
    pub fn new(rules: Vec<Rule>) -> Self {
        let mut index = Self::default();
        for (id, rule) in rules.iter().enumerate() {
            for pred in rule.head_preds() {
                let list = index.by_head.entry(pred).or_default();
                if list.last() != Some(&id) {
                    list.push(id);
                }
            }
            if rule.is_constraint() {
                index.constraints.push(id);
            }
            index.has_disjunction |= rule.is_disjunctive();
        }
        index.rules = rules;
        index
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    pub fn has_disjunction(&self) -> bool {
        self.has_disjunction
    }

    /// The rules with the predicate in their head, by position.
    pub fn deriving(&self, pred: Pred) -> &[usize] {
        self.by_head.get(&pred).map_or(&[], Vec::as_slice)
    }

    /// The rules that the predicates depend on, and all the predicates in their bodies.
    pub fn feeding(&self, preds: impl IntoIterator<Item = Pred>) -> (Vec<usize>, FxHashSet<Pred>) {
        let (rules, preds) = self.closure(preds.into_iter().collect(), &[], Disjuncts::Any);
        (rules, preds.into_iter().collect())
    }

    fn closure(
        &self,
        mut preds: Preds,
        seeds: &[usize],
        disjuncts: Disjuncts,
    ) -> (Vec<usize>, Preds) {
        let mut taken: FxHashSet<usize> = seeds.iter().copied().collect();
        preds.extend(seeds.iter().flat_map(|&id| self.rules[id].body_preds()));
        let mut next = 0;
        while let Some(&pred) = preds.get_index(next) {
            next += 1;
            // A range holds of an unnamed value only beside the data property that leads to it.
            for &id in self.deriving(pred).iter().filter(|_| !pred.is_filter()) {
                let rule = &self.rules[id];
                let is_needed = |disjunct: &Vec<Atom>| {
                    disjunct
                        .iter()
                        .any(|a| !a.pred.is_filter() && preds.contains(&a.pred))
                };
                // A rule with one disjunct is needed for the predicate that led to it.
                let is_disjunctive = disjuncts == Disjuncts::All && rule.is_disjunctive();
                if (!is_disjunctive || rule.disjuncts().iter().all(is_needed)) && taken.insert(id) {
                    preds.extend(rule.body_preds());
                }
            }
        }
        let mut taken: Vec<usize> = taken.into_iter().collect();
        taken.sort_unstable();
        (taken, preds)
    }

    fn extract(&self, (ids, preds): (Vec<usize>, Preds), needs_constraints: bool) -> Module {
        let rules = ids
            .into_iter()
            .map(|id| without_idle_atoms(&self.rules[id], &preds))
            .collect();
        Module {
            rules,
            reach: preds.into_iter().collect(),
            needs_constraints,
        }
    }

    /// The predicates on which the constraints, equality and these others depend. A model stays one if
    /// all the rest are made to hold everywhere.
    pub fn constrained(&self, others: impl IntoIterator<Item = Pred>) -> FxHashSet<Pred> {
        let seeds = others.into_iter().chain([Pred::SAME]).collect();
        self.closure(seeds, &self.constraints, Disjuncts::All)
            .1
            .into_iter()
            .collect()
    }

    /// Decides whether data is consistent.
    pub fn consistency_module(&self) -> Module {
        let equality = self.constraints.first().map(|_| Pred::SAME);
        self.extract(
            self.closure(
                equality.into_iter().collect(),
                &self.constraints,
                Disjuncts::All,
            ),
            true,
        )
    }

    /// Decides whether data is consistent and which names it equates, with all rules for these predicates.
    pub fn model_module(&self, others: impl IntoIterator<Item = Pred>) -> Module {
        let seeds = others.into_iter().chain([Pred::SAME]).collect();
        self.extract(self.closure(seeds, &self.constraints, Disjuncts::All), true)
    }

    /// Gives the certain answers on consistent data, for queries over these predicates.
    pub fn answer_module(&self, asked: impl IntoIterator<Item = Pred>) -> Module {
        // An equality can carry any fact to another name.
        let asked: Preds = asked.into_iter().chain([Pred::SAME]).collect();
        let feeding = self.closure(asked.clone(), &[], Disjuncts::Any);
        if !feeding.0.iter().any(|&id| self.rules[id].is_disjunctive()) {
            return self.extract(feeding, false);
        }
        // Constraints rule disjuncts out, and so produce answers.
        let wide = self.extract(
            self.closure(asked.clone(), &self.constraints, Disjuncts::All),
            true,
        );
        let index = Self::new(wide.rules);
        let constraints = index.constraints_under_disjunctions(&asked);
        let mut narrow = index.closure(asked.clone(), &constraints, Disjuncts::All);
        if !narrow.0.iter().any(|&id| index.rules[id].is_disjunctive()) {
            narrow = index.closure(asked, &[], Disjuncts::All);
        }
        let reach = wide.reach.into_iter().chain(feeding.1).collect();
        Module {
            reach,
            ..index.extract(narrow, true)
        }
    }

    /// The constraints that a fact can reach which holds only in some branches of a disjunction that matters.
    /// Any other constraint is violated in all branches or in none.
    fn constraints_under_disjunctions(&self, asked: &Preds) -> Vec<usize> {
        let mut by_body: FxHashMap<Pred, Vec<usize>> = FxHashMap::default();
        for (id, rule) in self.rules.iter().enumerate() {
            for pred in rule.body_preds() {
                by_body.entry(pred).or_default().push(id);
            }
        }
        let mut reached: Vec<usize> = Vec::new();
        loop {
            let (needed, _) = self.closure(asked.clone(), &reached, Disjuncts::Any);
            let mut uncertain: IndexSet<usize, FxBuildHasher> = needed
                .into_iter()
                .filter(|&id| self.rules[id].is_disjunctive())
                .collect();
            let mut seen = FxHashSet::default();
            let mut next = 0;
            while let Some(&id) = uncertain.get_index(next) {
                next += 1;
                let rule = &self.rules[id];
                if rule.equates() {
                    return self.constraints.clone();
                }
                for pred in rule
                    .head_preds()
                    .chain(rule.is_existential().then_some(Pred::THING))
                {
                    if seen.insert(pred) {
                        uncertain.extend(by_body.get(&pred).into_iter().flatten());
                    }
                }
            }
            if uncertain.len() == reached.len() {
                return uncertain
                    .into_iter()
                    .filter(|&id| self.rules[id].is_constraint())
                    .collect();
            }
            reached = uncertain.into_iter().collect();
        }
    }
}

fn without_idle_atoms(rule: &Rule, needed: &Preds) -> Rule {
    if !rule.is_existential() && rule.head_preds().all(|pred| needed.contains(&pred)) {
        return rule.clone();
    }
    let universals: Vec<Term> = (0..rule.universals()).map(Term::var).collect();
    let trim = |disjunct: &Vec<Atom>| {
        let mut kept: Vec<Atom> = disjunct
            .iter()
            .copied()
            .filter(|atom| needed.contains(&atom.pred))
            .collect();
        let values: Vec<Term> = kept
            .iter()
            .filter(|a| a.pred.kind() == Kind::DataProperty)
            .map(|a| a.args[1])
            .collect();
        kept.retain(|atom| {
            !atom.pred.is_filter() || atom.args.iter().all(|term| values.contains(term))
        });
        core(&mut kept, &universals);
        kept
    };
    Rule::new(
        rule.body.clone(),
        &Head::Disjunction(rule.disjuncts().iter().map(trim).collect()),
        rule.origin.clone(),
    )
}
