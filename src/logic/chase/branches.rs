//! Reasoning by cases: a search for one branch of the chase in which a goal fails.
//!
//! ```text
//! B → H₁ ∨ … ∨ Hₙ     Bσ holds     no Hᵢσ holds
//! ---------------------------------------------
//!              H₁σ  |  …  |  Hₙσ
//! ```
//!
//! This is the disjunctive chase (Deutsch and Tannen, ICDT 2003), with backjumping.

use super::{Chase, Why};
use crate::logic::rule::{Origin, Rule};
use crate::logic::term::Term;

/// Disjunctions nest no deeper, which keeps the recursion off the end of a small stack.
pub(super) const MAX_BRANCH_DEPTH: u32 = 400;

pub(in crate::logic) enum Branches {
    /// Each one clashes or has the goal, because of these disjunctions above and these inclusions.
    Closed(Vec<u32>, Origin),
    /// One does neither. The chase is left in it.
    Open,
    GaveUp,
}

pub(super) struct Mark {
    facts: usize,
    existentials: (usize, usize),
    disjunctions: (usize, usize),
    is_truncated: bool,
}

impl Chase<'_> {
    /// Looks for a branch with no clash in which none of the queries gives the row. Call after `run`.
    pub(in crate::logic) fn refute(&mut self, queries: &[Rule], row: &[Term]) -> Branches {
        self.disjunction(queries, row, 0)
    }

    fn goal(&self, queries: &[Rule], row: &[Term]) -> Option<Why> {
        queries.iter().find_map(|query| {
            let binding = self.find_answer(query, row)?;
            Some(Why {
                premises: self.premises(&query.body, &binding),
                ..Why::default()
            })
        })
    }

    fn disjunction(&mut self, queries: &[Rule], row: &[Term], depth: u32) -> Branches {
        if let Some(why) = self
            .clash
            .clone()
            .or_else(|| self.goal_despite_budget(queries, row))
        {
            let (choices, origin) = self.support(&why);
            return Branches::Closed(choices, origin);
        }
        let next = loop {
            match self.disjunctions.next() {
                _ if self.ran_out() || depth > MAX_BRANCH_DEPTH => return Branches::GaveUp,
                None => return Branches::Open,
                Some(next) if !self.is_satisfied(&next) => break next,
                Some(_) => {}
            }
        };
        let mark = self.mark();
        let (mut all_choices, mut all_origins) = (Vec::new(), Origin::default());
        for disjunct in 0..self.program.rules()[next.rule as usize].disjuncts().len() {
            self.apply(&next, disjunct, Some(depth));
            self.saturate();
            let (choices, origin) = match self.disjunction(queries, row, depth + 1) {
                Branches::Closed(choices, origin) => (choices, origin),
                other => return other,
            };
            self.undo(&mark);
            // This disjunction played no part, so its other disjuncts would close in the same way.
            if !choices.contains(&depth) {
                return Branches::Closed(choices, origin);
            }
            all_choices.extend(choices.into_iter().filter(|&choice| choice != depth));
            all_origins.add(&origin);
        }
        all_choices.sort_unstable();
        all_choices.dedup();
        Branches::Closed(all_choices, all_origins)
    }

    /// Facts that were derived before the steps ran out still count.
    pub(super) fn goal_despite_budget(&mut self, queries: &[Rule], row: &[Term]) -> Option<Why> {
        let spent = self.facts.steps.replace(0);
        let goal = self.goal(queries, row);
        self.facts.steps.set(spent + self.facts.steps.get());
        goal
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            facts: self.facts.len(),
            existentials: (self.existentials.matches.len(), self.existentials.done),
            disjunctions: (self.disjunctions.matches.len(), self.disjunctions.done),
            is_truncated: self.is_truncated,
        }
    }

    pub(super) fn undo(&mut self, mark: &Mark) {
        while self.facts.len() > mark.facts {
            let Some(atom) = self.facts.pop() else { break };
            if let Some(mentions) = &mut self.mentions {
                for term in atom.terms() {
                    mentions.get_mut(term).and_then(Vec::pop);
                }
            }
        }
        self.why.truncate(mark.facts);
        self.processed = mark.facts;
        for (agenda, (length, done)) in [
            (&mut self.existentials, mark.existentials),
            (&mut self.disjunctions, mark.disjunctions),
        ] {
            agenda.matches.truncate(length);
            agenda.done = done;
        }
        self.is_truncated = mark.is_truncated;
        self.clash = None;
    }
}
