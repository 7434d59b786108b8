//! The half of an unfolding that keeps queries: which are left, where each came from, and whose turn it is.

use std::collections::{BTreeMap, VecDeque};

use super::derive::Derived;
use super::guide::Guide;
use super::pool::Pool;
use crate::logic::{Pred, Rule};

/// A query that has outgrown so many of its ancestors is taken to be on an endless chain. Every
/// endless chain has one (Dickson's lemma). A wrong guess only sends the query to the rule suite.
const OUTGROWN_ANCESTORS: usize = 3;

/// What the steps from a query replace.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Steps {
    None,
    Pieces,
    Subsets,
}

pub(super) struct Note {
    /// The query and the rule.
    from: Option<(usize, usize)>,
    pub is_suspect: bool,
    pub taken: Steps,
    /// The bits of the query's predicates but `owl:Thing`, which spare a look at most ancestors.
    preds: u64,
}

pub(super) struct Frontier<'a> {
    pub pool: Pool,
    /// One for each query of the pool.
    pub notes: Vec<Note>,
    guide: Option<&'a Guide>,
    /// By cost. No list is empty.
    queue: BTreeMap<usize, VecDeque<usize>>,
}

impl<'a> Frontier<'a> {
    pub fn new(pool: Pool, guide: Option<&'a Guide>) -> Self {
        Self {
            pool,
            notes: Vec::new(),
            guide,
            queue: BTreeMap::new(),
        }
    }

    pub fn add(&mut self, query: Rule, from: Option<(usize, usize)>, is_suspect: bool) {
        let cost = self
            .guide
            .map_or(query.body.len(), |guide| guide.cost(&query, is_suspect));
        let preds = query.body_preds().filter(|&pred| pred != Pred::THING);
        let preds = preds.fold(0, |bits, pred| bits | pred.bit());
        if let Some(id) = self.pool.insert(query) {
            self.notes.push(Note {
                from,
                is_suspect,
                taken: Steps::None,
                preds,
            });
            self.queue.entry(cost).or_default().push_back(id);
        }
    }

    pub fn add_all(&mut self, derived: Vec<Derived>) {
        for Derived { query, from } in derived {
            self.add(query, Some(from), false);
        }
    }

    /// Gives another turn to each query that has come to need steps on subsets.
    pub fn requeue(&mut self) {
        for id in std::mem::take(&mut self.pool.now_need_subsets) {
            let cost = self.pool.get(id).body.len();
            self.queue.entry(cost).or_default().push_back(id);
        }
    }

    /// How many queries wait at the least cost. Some may have been subsumed since.
    pub fn cheapest(&self) -> usize {
        self.queue.values().next().map_or(0, VecDeque::len)
    }

    pub fn pop(&mut self) -> Option<usize> {
        let next = || {
            let mut cheapest = self.queue.first_entry()?;
            let id = cheapest.get_mut().pop_front();
            if cheapest.get().is_empty() {
                cheapest.remove();
            }
            id
        };
        std::iter::from_fn(next).find(|&id| self.pool.is_alive(id))
    }

    /// The parent, its parent and so on, each with the rule that led away from it.
    fn ancestors(&self, id: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        std::iter::successors(self.notes[id].from, |&(parent, _)| self.notes[parent].from)
    }

    /// If the query seems to be on an endless chain, the rules of one turn of it.
    pub fn recursion(&self, id: usize) -> Option<Vec<usize>> {
        let query = self.pool.get(id);
        let is_outgrown = |other: usize| {
            self.notes[other].preds & !self.notes[id].preds == 0
                && self.pool.get(other).variables() < query.variables()
                && has_all_preds(query, self.pool.get(other))
        };
        let mut outgrown = (1..)
            .zip(self.ancestors(id))
            .filter(|(_, (other, _))| is_outgrown(*other));
        let (distance, _) = outgrown.next()?;
        outgrown.nth(OUTGROWN_ANCESTORS - 2)?;
        Some(
            self.ancestors(id)
                .take(distance)
                .map(|(_, rule)| rule)
                .collect(),
        )
    }
}

/// Whether `query` has each predicate at least as often as `other`. Both bodies are sorted.
fn has_all_preds(query: &Rule, other: &Rule) -> bool {
    let mut own = query.body_preds();
    other
        .body_preds()
        .filter(|&pred| pred != Pred::THING)
        .all(|pred| own.any(|candidate| candidate == pred))
}
