//! Unfolds queries backwards through rules, smallest first. If that ends, the result is the minimal UCQ.

use rustc_hash::FxHashMap;

use super::derive::Deriver;
use super::frontier::{Frontier, Steps};
use super::guide::Guide;
use super::pool::Pool;
use super::step::Step;
use crate::logic::{Budget, Pred, Rule, RuleIndex, Stop, Symbols};

/// Where so many queries of one size wait, up to four times as many are unfolded together.
const LEAST_BATCH: usize = 256;

/// While one part of a batch is unfolded, what the last part gave is sorted in on another core.
const PART: usize = 64;

pub(crate) struct Unfolder<'a> {
    rules: &'a RuleIndex,
    guide: Option<&'a Guide>,
    /// Whether rules with an equality in their body are used.
    with_equality: bool,
    deriver: Deriver<'a>,
    frontier: Frontier<'a>,
    /// Tells the queries that need no unfolding.
    pub(super) is_final: Option<&'a (dyn Fn(&Rule) -> bool + Sync)>,
    /// The queries that each disjunct of a disjunctive rule can help to answer.
    by_disjunct: FxHashMap<(usize, usize), Vec<usize>>,
    /// Set when the unfolding stops with [`Stop::Growth`].
    pub(super) recursive_rules: Vec<usize>,
}

impl<'a> Unfolder<'a> {
    fn with(
        rules: &'a RuleIndex,
        symbols: &'a Symbols,
        guide: Option<&'a Guide>,
        is_subset_closed: bool,
    ) -> Self {
        Self {
            rules,
            guide,
            with_equality: true,
            is_final: None,
            deriver: Deriver::new(rules, symbols, is_subset_closed),
            frontier: Frontier::new(Pool::new(is_subset_closed), guide),
            by_disjunct: FxHashMap::default(),
            recursive_rules: Vec::new(),
        }
    }

    pub fn new(rules: &'a RuleIndex, symbols: &'a Symbols) -> Self {
        Self::with(rules, symbols, None, false)
    }

    /// Keeps a UCQ for every subset of the inclusions (Definition 4.12).
    pub(super) fn subset_closed(rules: &'a RuleIndex, symbols: &'a Symbols) -> Self {
        Self::with(rules, symbols, None, true)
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
            ..Self::with(rules, symbols, Some(guide), false)
        }
    }

    pub fn start_from(&mut self, query: Rule, is_suspect: bool) {
        self.frontier.add(query, None, is_suspect);
    }

    pub fn run(
        &mut self,
        queries: &[Rule],
        max_rules: usize,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        for query in queries {
            self.start_from(query.clone(), false);
        }
        loop {
            self.frontier.requeue();
            let turns = match self.frontier.cheapest() {
                0 => return Ok(()),
                1..LEAST_BATCH => 1,
                many => many.min(4 * LEAST_BATCH),
            };
            let mut batch = Vec::new();
            for _ in 0..turns {
                if let Some(id) = self.frontier.pop() {
                    if self.frontier.pool.len() > max_rules {
                        return Err(Stop::Rules(max_rules));
                    }
                    self.take_turn(id, &mut batch, budget)?;
                }
            }
            self.replace_pieces(&batch, budget)?;
        }
    }

    /// Takes the steps that the query still needs, or leaves it in the batch if they are on pieces.
    fn take_turn(
        &mut self,
        id: usize,
        batch: &mut Vec<(usize, Rule)>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        if self
            .is_final
            .is_some_and(|it| it(self.frontier.pool.get(id)))
        {
            return Ok(());
        } else if let Some(rules) = self.frontier.recursion(id) {
            self.recursive_rules = rules;
            return Err(Stop::Growth);
        }
        let Frontier { pool, notes, .. } = &mut self.frontier;
        let needed = if self.rules.has_disjunction() || pool.needs_subsets(id) {
            Steps::Subsets
        } else {
            Steps::Pieces
        };
        match std::mem::replace(&mut notes[id].taken, needed) {
            taken if taken >= needed => {}
            _ if needed == Steps::Pieces => batch.push((id, pool.get(id).clone())),
            _ => self.replace_subsets(id, budget)?,
        }
        Ok(())
    }

    /// The next query that used one of the guide's rules. Each comes in finite time, since only
    /// finitely many cost less.
    pub fn next_suspect(&mut self, budget: &mut Budget<'_>) -> Result<Option<Rule>, Stop> {
        while let Some(id) = self.frontier.pop() {
            self.replace_subsets(id, budget)?;
            if self.frontier.notes[id].is_suspect {
                return Ok(Some(self.frontier.pool.get(id).clone()));
            }
        }
        Ok(None)
    }

    pub fn into_queries(self) -> Vec<Rule> {
        self.frontier.pool.into_queries()
    }

    /// Each half sees the same sequence whichever thread runs it, and so the result is the same.
    fn replace_pieces(
        &mut self,
        batch: &[(usize, Rule)],
        budget: &mut Budget<'_>,
    ) -> Result<(), Stop> {
        let Self {
            deriver, frontier, ..
        } = self;
        let mut derived = Vec::new();
        for part in batch.chunks(PART) {
            derived = if derived.is_empty() {
                deriver.replace_pieces(part, budget)?
            } else {
                rayon::join(
                    || deriver.replace_pieces(part, budget),
                    || frontier.add_all(derived),
                )
                .0?
            };
            budget.spend(std::mem::take(&mut frontier.pool.steps))?;
        }
        frontier.add_all(derived);
        budget.spend(std::mem::take(&mut frontier.pool.steps))
    }

    fn replace_subsets(&mut self, id: usize, budget: &mut Budget<'_>) -> Result<(), Stop> {
        let query = self.frontier.pool.get(id).clone();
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
            let is_suspect = self.frontier.notes[id].is_suspect
                || self.guide.is_some_and(|guide| guide.is_suspect(index));

            let mut by_disjunct = Vec::new();
            for disjunct in 0..rule.disjuncts().len() {
                Step::new(rule).cover(rule, disjunct, &query, budget, &mut steps)?;
                if rule.is_disjunctive() && !steps.is_empty() {
                    self.by_disjunct
                        .entry((index, disjunct))
                        .or_default()
                        .push(id);
                    by_disjunct.push((disjunct, std::mem::take(&mut steps)));
                }
            }
            for (disjunct, partial) in by_disjunct {
                steps.extend(self.cover_other_disjuncts(index, disjunct, partial, budget)?);
            }
            for step in steps.drain(..) {
                let (unfolded, origin) = step.finish(rule);
                if let Some(query) = self.deriver.admit(unfolded, || origin, budget)? {
                    self.frontier.add(query, Some((id, index)), is_suspect);
                    budget.spend(std::mem::take(&mut self.frontier.pool.steps))?;
                }
            }
        }
        Ok(())
    }

    fn cover_other_disjuncts(
        &self,
        index: usize,
        covered: usize,
        mut steps: Vec<Step>,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Step>, Stop> {
        let rule = &self.rules.rules()[index];
        let others = (0..rule.disjuncts().len()).filter(|&disjunct| disjunct != covered);
        let Some(lists) = others
            .map(|disjunct| Some((disjunct, self.by_disjunct.get(&(index, disjunct))?)))
            .collect::<Option<Vec<_>>>()
        else {
            return Ok(Vec::new());
        };
        for (disjunct, partners) in lists {
            let mut longer = Vec::new();
            for step in &steps {
                for &partner in partners
                    .iter()
                    .filter(|&&partner| self.frontier.pool.is_alive(partner))
                {
                    // Steps wait in memory until all disjuncts are covered, so each is charged for its size.
                    budget.spend(200)?;
                    step.clone().cover(
                        rule,
                        disjunct,
                        self.frontier.pool.get(partner),
                        budget,
                        &mut longer,
                    )?;
                }
            }
            steps = longer;
        }
        Ok(steps)
    }
}
