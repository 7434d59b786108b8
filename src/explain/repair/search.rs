//! Adds what counterexamples call for until `check` finds no new ones, then drops what is spare.

use std::cmp::Reverse;

use rayon::prelude::*;

use super::lemma::lemmas;
use crate::check::{Analysis, CheckError, Event, Run};
use crate::explain::problem::{Logic, Problem};
use crate::explain::{not_cancelled, stage};
use crate::logic::Rule;
use crate::reasoner::{Nature, Reasoner};
use crate::results::{Counterexample, CounterexampleKind, Outcome, TestKind};
use crate::verdict::{Cell, QueryResult, Verdict};

/// A recursion through unnamed individuals can call for ever longer axioms.
const MOST_CHECKS: usize = 6;

/// Traced at a time. What mends these usually mends most of the others.
const BATCH_FOR_AN_ENGINE: usize = 20;
const BATCH_FOR_A_MODEL: usize = 200;

/// A kind of addition.
pub(super) trait Means: Sync {
    type Item: Clone + PartialEq + Send + Sync;

    fn check(&self, items: &[Self::Item]) -> Result<Vec<QueryResult>, CheckError>;

    /// Calls `work` with the reasoner of this column, which has the items.
    fn with<T>(
        &self,
        items: &[Self::Item],
        column: usize,
        work: impl FnOnce(&Analysis, &dyn Reasoner) -> T,
    ) -> Result<T, CheckError>;

    /// Ways to say the rule, the best first.
    fn forms(&self, lemma: &Rule, analysis: &Analysis) -> Vec<Self::Item>;

    /// Those of `new` that are fit to add to `items`.
    fn usable(
        &self,
        items: &[Self::Item],
        new: Vec<Self::Item>,
        column: usize,
    ) -> Result<Vec<Self::Item>, CheckError>;
}

/// Something that one reasoner was seen to miss.
struct Witness {
    column: usize,
    example: Counterexample,
    /// For a failed rule test, the query whose proof it stands in the way of.
    blocks: Option<usize>,
    is_mended: bool,
    /// It calls for nothing more that the reasoner can use.
    is_hopeless: bool,
}

struct Addition<I> {
    item: I,
    /// The witness that called for it.
    witness: usize,
    size: usize,
}

struct Search<'a, M: Means> {
    means: &'a M,
    run: &'a Run<'a>,
    witnesses: Vec<Witness>,
    additions: Vec<Addition<M::Item>>,
}

pub(super) fn has_misses(cell: &Cell) -> bool {
    let is_miss = |outcome: &Outcome| matches!(outcome, Outcome::Missed(_));
    !cell.counterexamples().is_empty() || cell.outcomes.iter().any(is_miss)
}

/// The additions, and what `check` says with exactly those.
pub(super) fn search<M: Means>(
    means: &M,
    before: &[QueryResult],
    run: &Run<'_>,
) -> Result<(Vec<M::Item>, Vec<QueryResult>), CheckError> {
    let mut search = Search {
        means,
        run,
        witnesses: Vec::new(),
        additions: Vec::new(),
    };
    let (mut checked, mut results) = (Vec::new(), before.to_vec());
    for _ in 0..MOST_CHECKS {
        if !search.note(&results) {
            break;
        }
        for column in 0..before.first().map_or(0, |result| result.cells.len()) {
            while search.grow(column)? {}
        }
        let items = search.pruned()?;
        if items == checked {
            break;
        }
        results = means.check(&items)?;
        not_cancelled(run)?;
        checked = items;
    }
    // Passing a rule test is worth an addition only where that leads to a proof.
    let mut is_any_idle = false;
    for witness in search
        .witnesses
        .iter_mut()
        .filter(|witness| witness.is_mended)
    {
        let is_proved =
            |query: usize| results[query].cells[witness.column].verdict() == Verdict::Complete;
        witness.is_mended = witness.blocks.is_none_or(is_proved);
        is_any_idle |= !witness.is_mended;
    }
    if is_any_idle {
        let fewer = search.pruned()?;
        if fewer != checked {
            let again = means.check(&fewer)?;
            not_cancelled(run)?;
            if halves(&again) == halves(&results) {
                return Ok((fewer, again));
            }
        }
    }
    Ok((checked, results))
}

fn halves(results: &[QueryResult]) -> Vec<[Verdict; 2]> {
    let cells = results.iter().flat_map(|result| &result.cells);
    cells
        .map(|cell| [cell.answers(), cell.consistency()])
        .collect()
}

/// A failed rule test is no counterexample, but it stands in the way of a proof. Those come with `true`.
fn misses<'a>(
    result: &'a QueryResult,
    cell: &'a Cell,
) -> impl Iterator<Item = (Counterexample, bool)> + 'a {
    let tests = result.tests.iter().zip(&cell.outcomes);
    let failed_rules = tests.filter_map(|(test, outcome)| match outcome {
        Outcome::Missed(rows) if test.kind == TestKind::Rule => Some(Counterexample {
            kind: CounterexampleKind::Answer,
            abox: test.abox.clone(),
            sparql: test.sparql.as_deref().cloned(),
            missing: rows.clone(),
            returned: Vec::new(),
            axioms: Vec::new(),
            test: None,
            notes: Vec::new(),
        }),
        _ => None,
    });
    let examples = cell
        .counterexamples()
        .iter()
        .map(|example| (example.clone(), false));
    examples.chain(failed_rules.map(|test| (test, true)))
}

impl Witness {
    fn is_solved(&self, analysis: &Analysis, reasoner: &dyn Reasoner) -> bool {
        let problem = Problem::read(analysis, &self.example);
        problem.is_ok_and(|problem| problem.is_solved_by(reasoner) == Some(true))
    }
}

impl<M: Means> Search<'_, M> {
    fn items(&self) -> Vec<M::Item> {
        self.additions
            .iter()
            .map(|addition| addition.item.clone())
            .collect()
    }

    /// Tells whether there was a new witness.
    fn note(&mut self, results: &[QueryResult]) -> bool {
        let key = |column, example: &Counterexample| {
            let Counterexample {
                abox,
                sparql,
                missing,
                ..
            } = example;
            (
                column,
                abox.clone(),
                sparql.clone(),
                missing.first().cloned(),
            )
        };
        let known = self
            .witnesses
            .iter()
            .map(|old| key(old.column, &old.example));
        let mut seen: rustc_hash::FxHashSet<_> = known.collect();
        let mut new = Vec::new();
        for (query, result) in results.iter().enumerate() {
            for (column, cell) in result.cells.iter().enumerate() {
                let unseen =
                    misses(result, cell).filter(|(example, _)| seen.insert(key(column, example)));
                new.extend(unseen.map(|(example, is_rule_test)| Witness {
                    column,
                    example,
                    blocks: is_rule_test.then_some(query),
                    is_mended: false,
                    is_hopeless: false,
                }));
            }
        }
        new.sort_by_key(|witness| witness.example.abox.len());
        let any = !new.is_empty();
        self.witnesses.append(&mut new);
        any
    }

    /// Adds the best usable form for each of a batch of witnesses. Tells whether there were any.
    fn grow(&mut self, column: usize) -> Result<bool, CheckError> {
        not_cancelled(self.run)?;
        let is_open = |witness: &Witness| witness.column == column && !witness.is_mended;
        if !self.witnesses.iter().any(is_open) {
            return Ok(false);
        }
        stage(self.run, "Looking for what would mend the failures", None);
        let (means, run, items) = (self.means, self.run, self.items());
        let witnesses = &mut self.witnesses;
        let offers = means.with(&items, column, |analysis, reasoner| {
            let open = witnesses.par_iter_mut().filter(|witness| is_open(witness));
            open.for_each(|witness| witness.is_mended = witness.is_solved(analysis, reasoner));
            let most = match reasoner.nature() {
                Nature::Product => BATCH_FOR_AN_ENGINE,
                _ => BATCH_FOR_A_MODEL,
            };
            let is_next =
                |&index: &usize| is_open(&witnesses[index]) && !witnesses[index].is_hopeless;
            let batch: Vec<usize> = (0..witnesses.len()).filter(is_next).take(most).collect();
            let logic = Logic::new(analysis, run);
            let offer = |index: usize| {
                let mut forms = Vec::new();
                for lemma in lemmas(&logic, &witnesses[index].example, reasoner) {
                    let own = means.forms(&lemma, analysis).into_iter();
                    forms.extend(own.map(|form| (form, lemma.body.len())));
                }
                (index, forms)
            };
            batch.into_par_iter().map(offer).collect::<Vec<_>>()
        })?;
        let mut new = Vec::new();
        for (form, _) in offers.iter().flat_map(|(_, forms)| forms) {
            if !items.contains(form) && !new.contains(form) {
                new.push(form.clone());
            }
        }
        let usable = if new.is_empty() {
            new
        } else {
            means.usable(&items, new, column)?
        };
        let any = !offers.is_empty();
        for (witness, forms) in offers {
            match forms.into_iter().find(|(form, _)| usable.contains(form)) {
                None => self.witnesses[witness].is_hopeless = true,
                Some((item, _)) if self.additions.iter().any(|old| old.item == item) => {}
                Some((item, size)) => self.additions.push(Addition {
                    item,
                    witness,
                    size,
                }),
            }
        }
        Ok(any)
    }

    /// Drops the additions one by one, the largest first, unless a mended witness is then missed again.
    fn pruned(&self) -> Result<Vec<M::Item>, CheckError> {
        let additions = &self.additions;
        stage(
            self.run,
            "Dropping what is not needed",
            Some(additions.len()),
        );
        let mut order: Vec<usize> = (0..additions.len()).collect();
        order.sort_by_key(|&index| Reverse((additions[index].size, index)));
        let mut is_kept = vec![true; additions.len()];
        let kept = |is_kept: &[bool]| -> Vec<M::Item> {
            let kept = additions
                .iter()
                .zip(is_kept)
                .filter(|(_, is_kept)| **is_kept);
            kept.map(|(addition, _)| addition.item.clone()).collect()
        };
        for index in order {
            is_kept[index] = false;
            is_kept[index] = self.loses_any(&kept(&is_kept), additions[index].witness)?;
            (self.run.on_event)(Event::Advanced(1));
        }
        Ok(kept(&is_kept))
    }

    fn loses_any(&self, items: &[M::Item], likeliest: usize) -> Result<bool, CheckError> {
        not_cancelled(self.run)?;
        let all = std::iter::once(&self.witnesses[likeliest]).chain(&self.witnesses);
        let mut by_column: indexmap::IndexMap<usize, Vec<&Witness>> = indexmap::IndexMap::new();
        for witness in all.filter(|witness| witness.is_mended) {
            by_column.entry(witness.column).or_default().push(witness);
        }
        for (column, mended) in by_column {
            let loses = self.means.with(items, column, |analysis, reasoner| {
                mended
                    .par_iter()
                    .any(|witness| !witness.is_solved(analysis, reasoner))
            })?;
            if loses {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
