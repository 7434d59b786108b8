//! A proof to show, by cases where it must be.
//!
//! ```text
//! B → H₁ ∨ … ∨ Hₙ     Bσ holds     no Hᵢσ holds
//! ---------------------------------------------
//!              H₁σ  |  …  |  Hₙσ
//! ```
//!
//! This is the disjunctive chase (Deutsch and Tannen, ICDT 2003), with backjumping.

use std::collections::BTreeMap;

use super::{Chase, Why};
use crate::logic::facts::FactId;
use crate::logic::rule::{Origin, Rule};
use crate::logic::term::{Atom, Term};

/// Disjunctions nest no deeper, which keeps the recursion off the end of a small stack.
const MAX_BRANCH_DEPTH: u32 = 400;

/// What a fact or a clash was drawn from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Grounds {
    /// Of the rule. `None` for data, equality, `owl:Thing` and the query.
    pub origin: Option<Origin>,
    pub premises: Vec<Atom>,
    /// The fact is assumed, as one disjunct of the rule's head.
    pub is_assumed: bool,
}

/// Only what the end rests on, each fact after its premises.
#[derive(Clone, Debug)]
pub(crate) struct Derivation {
    pub facts: Vec<(Atom, Grounds)>,
    pub end: End,
}

#[derive(Clone, Debug)]
pub(crate) enum End {
    Answer(Grounds),
    Clash(Grounds),
    /// The disjuncts, in which a variable stands for something that exists, and a branch for each.
    Disjunction(Grounds, Vec<Vec<Atom>>, Vec<Derivation>),
}

type Needed = BTreeMap<FactId, (Atom, Grounds)>;

impl Chase<'_> {
    /// Proves the row, or a clash. Call after `run`, on a chase that does not fold.
    pub fn derive(&mut self, queries: &[Rule], row: &[Term]) -> Option<Derivation> {
        let (needed, end) = self.close(queries, row, 0)?;
        Some(Derivation {
            facts: needed.into_values().collect(),
            end,
        })
    }

    /// Facts that were derived before the steps ran out still count.
    fn goal_despite_budget(&mut self, queries: &[Rule], row: &[Term]) -> Option<Why> {
        let spent = self.facts.steps.replace(0);
        let goal = queries.iter().find_map(|query| {
            let binding = self.find_answer(query, row)?;
            Some(Why {
                premises: self.premises(&query.body, &binding),
                ..Why::default()
            })
        });
        self.facts.steps.set(spent + self.facts.steps.get());
        goal
    }

    fn grounds(&self, why: &Why) -> Grounds {
        let rules = self.program.rules();
        Grounds {
            origin: why.rule.map(|rule| rules[rule as usize].origin.clone()),
            premises: why.premises.iter().map(|&id| self.facts.get(id)).collect(),
            is_assumed: why.choice.is_some(),
        }
    }

    fn needed(&self, conclusion: &Why) -> Needed {
        let mut needed = Needed::new();
        let mut open = conclusion.premises.to_vec();
        while let Some(id) = open.pop() {
            needed.entry(id).or_insert_with(|| {
                let why = &self.why[id as usize];
                open.extend(&why.premises);
                (self.facts.get(id), self.grounds(why))
            });
        }
        needed
    }

    fn close(&mut self, queries: &[Rule], row: &[Term], depth: u32) -> Option<(Needed, End)> {
        if let Some(why) = self.goal_despite_budget(queries, row) {
            return Some((self.needed(&why), End::Answer(self.grounds(&why))));
        }
        if let Some(why) = &self.clash {
            return Some((self.needed(why), End::Clash(self.grounds(why))));
        }
        let next = loop {
            let next = self.disjunctions.next()?;
            if self.ran_out() || depth > MAX_BRANCH_DEPTH {
                return None;
            } else if !self.is_satisfied(&next) {
                break next;
            }
        };
        let (mark, first_in_disjunct) = (self.mark(), self.facts.len() as FactId);
        let disjuncts = self.program.rules()[next.rule as usize].disjuncts();
        let why = self.explain(&next, None);
        let (mut shared, mut branches) = (self.needed(&why), Vec::new());
        for disjunct in 0..disjuncts.len() {
            self.apply(&next, disjunct, Some(depth));
            let assumed = first_in_disjunct..self.facts.len() as FactId;
            self.saturate();
            let (mut needed, end) = self.close(queries, row, depth + 1)?;
            self.undo(&mark);
            if needed.range(assumed).next().is_none() {
                return Some((needed, end));
            }
            let facts = needed.split_off(&first_in_disjunct).into_values().collect();
            branches.push(Derivation { facts, end });
            shared.append(&mut needed);
        }
        let value = |term: Term| {
            let bound = term.is_var().then(|| next.binding[term.index()]);
            bound.flatten().unwrap_or(term)
        };
        let instance = |disjunct: &Vec<Atom>| disjunct.iter().map(|atom| atom.map(value)).collect();
        let disjuncts = disjuncts.iter().map(instance).collect();
        Some((
            shared,
            End::Disjunction(self.grounds(&why), disjuncts, branches),
        ))
    }
}
