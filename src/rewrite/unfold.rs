//! Unfolds queries backwards through rules, smallest first. If that ends, the result is the minimal UCQ.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::guide::Guide;
use super::piece::Heads;
use super::pool::Pool;
use super::seen::{Seen, Unfolded};
use super::step::Step;
use crate::logic::{Budget, Origin, Pred, Rule, RuleIndex, Stop, Symbols};

/// A query that has outgrown so many of its ancestors is taken to be on an endless chain. Every
/// endless chain has one (Dickson's lemma). A wrong guess only sends the query to the rule suite.
const OUTGROWN_ANCESTORS: usize = 3;

#[derive(Clone, Copy)]
struct Derivation {
    /// The query and the rule.
    from: Option<(usize, usize)>,
    is_suspect: bool,
}

/// What the steps from a query replace.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Steps {
    None,
    Pieces,
    Subsets,
}

struct Note {
    derivation: Derivation,
    taken: Steps,
    /// The bits of the query's predicates but `owl:Thing`, which spare a look at most ancestors.
    preds: u64,
}

pub(crate) struct Unfolder<'a> {
    rules: &'a RuleIndex,
    symbols: &'a Symbols,
    guide: Option<&'a Guide>,
    /// Whether rules with an equality in their body are used.
    with_equality: bool,
    pool: Pool,
    /// One for each query of the pool.
    notes: Vec<Note>,

    seen: Seen,
    heads: Heads,
    /// By cost. No list is empty.
    queue: BTreeMap<usize, VecDeque<usize>>,
    /// The queries that each case of a disjunctive rule can help to answer.
    by_case: FxHashMap<(usize, usize), Vec<usize>>,
    /// Set when the unfolding stops with [`Stop::Growth`].
    pub(super) recursive_rules: Vec<usize>,
}

impl<'a> Unfolder<'a> {
    fn with_pool(
        rules: &'a RuleIndex,
        symbols: &'a Symbols,
        guide: Option<&'a Guide>,
        pool: Pool,
    ) -> Self {
        Self {
            rules,
            symbols,
            guide,
            with_equality: true,
            pool,
            notes: Vec::new(),
            seen: Seen::default(),
            heads: Heads::default(),
            queue: BTreeMap::new(),
            by_case: FxHashMap::default(),
            recursive_rules: Vec::new(),
        }
    }

    pub(super) fn new(rules: &'a RuleIndex, symbols: &'a Symbols) -> Self {
        Self::with_pool(rules, symbols, None, Pool::new(false))
    }

    /// Keeps a UCQ for every subset of the inclusions (Definition 4.12).
    pub(super) fn subset_closed(rules: &'a RuleIndex, symbols: &'a Symbols) -> Self {
        Self::with_pool(rules, symbols, None, Pool::new(true))
    }

    /// Goes for the guide's rules first. See [`Self::next_suspect`].
    pub fn guided(
        rules: &'a RuleIndex,
        symbols: &'a Symbols,
        guide: &'a Guide,
        with_equality: bool,
    ) -> Self {
        Self {
            with_equality,
            ..Self::with_pool(rules, symbols, Some(guide), Pool::new(false))
        }
    }

    pub fn start_from(&mut self, query: Rule, is_suspect: bool) {
        self.add(
            query,
            Derivation {
                from: None,
                is_suspect,
            },
        );
    }

    fn add(&mut self, query: Rule, derivation: Derivation) {
        let cost = self.guide.map_or(query.body.len(), |guide| {
            guide.cost(&query, derivation.is_suspect)
        });
        if let Some(id) = self.pool.insert(query) {
            let preds = self
                .pool
                .get(id)
                .body_preds()
                .filter(|&pred| pred != Pred::THING);
            self.notes.push(Note {
                derivation,
                taken: Steps::None,
                preds: preds.fold(0, |bits, pred| bits | pred.bit()),
            });
            self.queue.entry(cost).or_default().push_back(id);
        }
    }

    /// `origin` is asked for only if the query is new.
    fn add_unfolded(
        &mut self,
        unfolded: Unfolded,
        origin: impl FnOnce() -> Origin,
        derivation: Derivation,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        if (self.pool.compares_origins() || self.seen.is_new(&unfolded))
            && let Some(query) = unfolded.simplified(origin(), self.symbols)
        {
            self.add(query, derivation);
        }
        budget.spend(20 + std::mem::take(&mut self.pool.steps))
    }

    fn pop(&mut self) -> Option<usize> {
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

    pub(super) fn run(
        &mut self,
        queries: &[Rule],
        most_rules: usize,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        for query in queries {
            self.start_from(query.clone(), false);
        }
        while let Some(id) = self.pop() {
            if self.pool.len() > most_rules {
                return Err(Stop::Rules(most_rules));
            }
            self.check_growth(id)?;
            let needed = if self.rules.has_disjunction() || self.pool.needs_subsets(id) {
                Steps::Subsets
            } else {
                Steps::Pieces
            };
            match std::mem::replace(&mut self.notes[id].taken, needed) {
                taken if taken >= needed => {}
                _ if needed == Steps::Pieces => self.replace_pieces(id, budget)?,
                _ => self.replace_subsets(id, budget)?,
            }
            for id in std::mem::take(&mut self.pool.now_need_subsets) {
                let cost = self.pool.get(id).body.len();
                self.queue.entry(cost).or_default().push_back(id);
            }
        }
        Ok(())
    }

    /// The next query that used one of the guide's rules. Each comes in finite time, since only
    /// finitely many cost less.
    pub fn next_suspect(&mut self, budget: &mut Budget<'_>) -> Result<Option<Rule>, Stop> {
        while let Some(id) = self.pop() {
            self.replace_subsets(id, budget)?;
            if self.notes[id].derivation.is_suspect {
                return Ok(Some(self.pool.get(id).clone()));
            }
        }
        Ok(None)
    }

    pub(super) fn into_queries(self) -> Vec<Rule> {
        self.pool.into_queries()
    }

    /// The parent, its parent and so on, each with the rule that led away from it.
    fn ancestors(&self, id: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        let from = |id: usize| self.notes[id].derivation.from;
        std::iter::successors(from(id), move |&(parent, _)| from(parent))
    }

    fn check_growth(&mut self, id: usize) -> Result<(), Stop> {
        let query = self.pool.get(id);
        let is_outgrown = |other: usize| {
            self.notes[other].preds & !self.notes[id].preds == 0
                && self.pool.get(other).variables() < query.variables()
                && has_all_preds(query, self.pool.get(other))
        };
        let outgrown = (1..)
            .zip(self.ancestors(id))
            .filter(|(_, (other, _))| is_outgrown(*other));
        let distances: Vec<usize> = outgrown.map(|(distance, _)| distance).collect();
        if distances.len() < OUTGROWN_ANCESTORS {
            return Ok(());
        }
        let cycle = self.ancestors(id).take(distances[0]);
        self.recursive_rules = cycle.map(|(_, rule)| rule).collect();
        Err(Stop::Growth)
    }

    fn replace_pieces(&mut self, id: usize, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let query = self.pool.get(id).clone();
        let mut results = Vec::new();
        for seed in self.heads.seeds(&query, self.rules, budget)? {
            let rule = &self.rules.rules()[seed.rule];
            seed.unfold(rule, &query, budget, &mut results)?;
            let derivation = Derivation {
                from: Some((id, seed.rule)),
                is_suspect: false,
            };
            for unfolded in results.drain(..) {
                self.add_unfolded(
                    unfolded,
                    || query.origin.with(&rule.origin),
                    derivation,
                    budget,
                )?;
            }
        }
        Ok(())
    }

    fn replace_subsets(&mut self, id: usize, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let query = self.pool.get(id).clone();
        let derivable = query.body_preds().filter(|pred| !pred.is_filter());
        let mut applicable: Vec<usize> = derivable
            .flat_map(|pred| self.rules.deriving(pred))
            .copied()
            .collect();
        applicable.sort_unstable();
        applicable.dedup();
        let mut steps = Vec::new();
        for index in applicable {
            let rule = &self.rules.rules()[index];
            if !self.with_equality && rule.body_preds().any(|pred| pred == Pred::SAME) {
                continue;
            }
            let is_suspect = self.notes[id].derivation.is_suspect
                || self.guide.is_some_and(|guide| guide.is_suspect(index));
            let start = Step::new(rule);
            let mut by_case = Vec::new();
            for case in 0..rule.cases().len() {
                start.cover(rule, case, &query, budget, &mut steps)?;
                if rule.is_disjunctive() && !steps.is_empty() {
                    self.by_case.entry((index, case)).or_default().push(id);
                    by_case.push((case, std::mem::take(&mut steps)));
                }
            }
            for (case, partial) in by_case {
                steps.extend(self.cover_other_cases(index, case, partial, budget)?);
            }
            let derivation = Derivation {
                from: Some((id, index)),
                is_suspect,
            };
            for step in steps.drain(..) {
                let (unfolded, origin) = step.finish(rule);
                self.add_unfolded(unfolded, || origin, derivation, budget)?;
            }
        }
        Ok(())
    }

    fn cover_other_cases(
        &self,
        index: usize,
        covered: usize,
        mut steps: Vec<Step>,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Step>, Stop> {
        let rule = &self.rules.rules()[index];
        let others = (0..rule.cases().len()).filter(|&case| case != covered);
        let Some(lists) = others
            .map(|case| Some((case, self.by_case.get(&(index, case))?)))
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(Vec::new());
        };
        for (case, partners) in lists {
            let mut longer = Vec::new();
            for step in &steps {
                for &partner in partners
                    .iter()
                    .filter(|&&partner| self.pool.is_alive(partner))
                {
                    // Steps wait in memory until all cases are covered, so each is charged for its size.
                    budget.spend(200)?;
                    step.cover(rule, case, self.pool.get(partner), budget, &mut longer)?;
                }
            }
            steps = longer;
        }
        Ok(steps)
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
