//! What the data can contain.

use rustc_hash::FxHashSet;

use crate::logic::{Kind, Pred, Rule};

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// `None` allows every class and property.
    pub vocabulary: Option<FxHashSet<Pred>>,
    pub same_as: bool,
    /// Data that makes two names equal is out of scope.
    pub unique_names: bool,
}

impl Scope {
    /// Whether an atom with this predicate can be true of the data with no reasoning.
    pub fn admits(&self, pred: Pred) -> bool {
        match pred {
            Pred::SAME => self.same_as && !self.unique_names,
            Pred::DIFFERENT => self.same_as,
            _ if pred == Pred::THING || pred.is_filter() => true,
            _ => {
                pred.kind() != Kind::Helper
                    && self
                        .vocabulary
                        .as_ref()
                        .is_none_or(|known| known.contains(&pred))
            }
        }
    }

    pub fn admits_body(&self, rule: &Rule) -> bool {
        rule.body_preds().all(|pred| self.admits(pred))
    }

    /// Drops the rules that no data in scope can make fire, even through other rules.
    pub(super) fn retain_reachable(&self, program: &mut Vec<Rule>, goals: &mut Vec<Rule>) {
        let mut derived = FxHashSet::default();
        let can_fire = |rule: &Rule, derived: &FxHashSet<Pred>| {
            rule.body_preds()
                .all(|p| self.admits(p) || derived.contains(&p))
        };
        let mut waiting: Vec<&Rule> = program.iter().collect();
        loop {
            let (firing, rest): (Vec<&Rule>, _) = waiting
                .into_iter()
                .partition(|rule| can_fire(rule, &derived));
            if firing.is_empty() {
                break;
            }
            derived.extend(firing.into_iter().flat_map(Rule::head_preds));
            waiting = rest;
        }
        program.retain(|rule| can_fire(rule, &derived));
        goals.retain(|rule| can_fire(rule, &derived));
    }
}
