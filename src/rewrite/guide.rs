//! Steers an unfolding towards the rules that a reasoner failed (Example 3.40).

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use crate::logic::{Pred, Rule, RuleIndex};

/// What it costs to be out of reach of every suspect rule. Finite, as a disjunctive rule may need such a query.
const FAR: usize = 40;

pub(crate) struct Guide {
    suspects: FxHashSet<usize>,
    /// How many backward steps lead from a predicate to a suspect rule.
    distance: FxHashMap<Pred, usize>,
    pub(super) scope: Scope,
}

impl Guide {
    pub fn new(rules: &RuleIndex, suspects: FxHashSet<usize>, scope: &Scope) -> Self {
        let mut leads_to: FxHashMap<Pred, Vec<Pred>> = FxHashMap::default();
        for rule in rules.rules() {
            for pred in rule.body_preds() {
                leads_to.entry(pred).or_default().extend(rule.head_preds());
            }
        }
        let mut open: VecDeque<(Pred, usize)> = suspects
            .iter()
            .flat_map(|&index| rules.rules()[index].head_preds())
            .map(|pred| (pred, 1))
            .collect();
        let mut distance = FxHashMap::default();
        while let Some((pred, steps)) = open.pop_front() {
            if *distance.entry(pred).or_insert(steps) == steps
                && let Some(heads) = leads_to.remove(&pred)
            {
                open.extend(heads.into_iter().map(|head| (head, steps + 1)));
            }
        }
        Self {
            suspects,
            distance,
            scope: scope.clone(),
        }
    }

    pub(super) fn is_suspect(&self, rule: usize) -> bool {
        self.suspects.contains(&rule)
    }

    pub(super) fn leads_to_suspect(&self, pred: Pred) -> bool {
        self.distance.contains_key(&pred)
    }

    /// Never less than the query's size, which keeps the search fair.
    pub(super) fn cost(&self, query: &Rule, is_suspect: bool) -> usize {
        let nearest = query
            .body_preds()
            .filter_map(|pred| self.distance.get(&pred).copied())
            .min();
        let to_go = if is_suspect || query.is_constraint() && nearest.is_none() {
            0
        } else {
            nearest.unwrap_or(FAR)
        };
        // An atom that data cannot state has yet to be unfolded.
        let unstated = query
            .body_preds()
            .filter(|&pred| !self.scope.admits(pred))
            .count();
        query.body.len() + unstated + to_go.min(FAR)
    }
}
