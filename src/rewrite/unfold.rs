//! Unfolds queries backwards through rules, smallest first. If that ends, the result is the minimal UCQ.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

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

pub(crate) struct Unfolder<'a> {
    rules: &'a RuleIndex,
    symbols: &'a Symbols,
    guide: Option<&'a Guide>,
    /// Whether rules with an equality in their body are used.
    with_equality: bool,
    pool: Pool,
    derivations: Vec<Derivation>,
    /// For each query, those that have been taken.
    taken: Vec<Steps>,
    seen: Seen,
    heads: Heads,
    queue: BinaryHeap<Reverse<(usize, usize)>>,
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
            derivations: Vec::new(),
            taken: Vec::new(),
            seen: Seen::default(),
            heads: Heads::default(),
            queue: BinaryHeap::new(),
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
            self.derivations.push(derivation);
            self.taken.push(Steps::None);
            self.queue.push(Reverse((cost, id)));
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
        std::iter::from_fn(|| self.queue.pop())
            .map(|Reverse((_, id))| id)
            .find(|&id| self.pool.is_alive(id))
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
            match std::mem::replace(&mut self.taken[id], needed) {
                taken if taken >= needed => {}
                _ if needed == Steps::Pieces => self.replace_pieces(id, budget)?,
                _ => self.replace_subsets(id, budget)?,
            }
            for id in std::mem::take(&mut self.pool.now_need_subsets) {
                self.queue.push(Reverse((self.pool.get(id).body.len(), id)));
            }
        }
        Ok(())
    }

    /// The next query that used one of the guide's rules. Each comes in finite time, since only
    /// finitely many cost less.
    pub fn next_suspect(&mut self, budget: &mut Budget<'_>) -> Result<Option<Rule>, Stop> {
        while let Some(id) = self.pop() {
            self.replace_subsets(id, budget)?;
            if self.derivations[id].is_suspect {
                return Ok(Some(self.pool.get(id).clone()));
            }
        }
        Ok(None)
    }

    pub(super) fn into_queries(self) -> Vec<Rule> {
        self.pool.into_queries()
    }

    fn check_growth(&mut self, id: usize) -> Result<(), Stop> {
        let query = self.pool.get(id);
        let mut path = Vec::new();
        let mut outgrown = Vec::new();
        let mut current = id;
        while let Some((parent, rule)) = self.derivations[current].from {
            path.push(rule);
            let ancestor = self.pool.get(parent);
            if ancestor.variables() < query.variables() && has_all_preds(query, ancestor) {
                outgrown.push(path.len());
            }
            current = parent;
        }
        if outgrown.len() < OUTGROWN_ANCESTORS {
            return Ok(());
        }
        path.truncate(outgrown[0]);
        self.recursive_rules = path;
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
            let is_suspect = self.derivations[id].is_suspect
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
