//! What the data can contain.

use rustc_hash::FxHashSet;

use crate::logic::{Atom, Kind, Pred, Rule, Term};

#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    /// `None` allows every class and property.
    pub vocabulary: Option<FxHashSet<Pred>>,
    pub same_as: bool,
    /// Data that makes two names equal is out of scope.
    pub unique_names: bool,
    /// The predicates of the ontology's own assertions, which no promise about the data excludes.
    pub own: FxHashSet<Pred>,
    /// Under `unique_names`. `None` where the ontology's files are known to equate no names.
    pub own_equalities: Option<OwnEqualities>,
    /// Data never states that something is an `owl:Nothing`.
    pub nothing: Option<Pred>,
}

#[derive(Clone, Debug)]
pub(crate) struct OwnEqualities {
    pub known: FxHashSet<[Term; 2]>,
    /// The files are known to equate no more names than their `owl:sameAs` assertions alone do.
    pub are_stated: bool,
    /// One that needs an axiom, with the assertions that it follows from.
    pub derived: Option<(Vec<Atom>, [Term; 2])>,
}

impl Scope {
    /// Whether no two names are equal in any data in scope.
    pub fn names_stay_apart(&self) -> bool {
        self.unique_names && self.own_equalities.is_none()
    }

    /// Whether an atom with this predicate can be true of the data with no reasoning.
    pub fn admits(&self, pred: Pred) -> bool {
        self.admits_any(pred) || self.own.contains(&pred)
    }

    /// Whether the data may state it of anything, and not only as the ontology's own assertions do.
    pub fn admits_any(&self, pred: Pred) -> bool {
        match pred {
            Pred::SAME => self.same_as && !self.unique_names,
            Pred::DIFFERENT => self.same_as,
            _ if pred == Pred::THING || pred.is_filter() => true,
            _ => {
                pred.kind() != Kind::FreshClass
                    && Some(pred) != self.nothing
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
