//! Drops the additions that no mended witness needs.

use std::cmp::Reverse;

use indexmap::IndexMap;
use rayon::prelude::*;

use super::means::Means;
use super::witness::Witness;
use crate::check::{CheckError, Event, Run};
use crate::explain::{not_cancelled, stage};
use crate::logic::Budget;

/// The price of giving a reasoner its additions anew.
const STEPS_TO_REOPEN: u64 = 2_000;

pub(super) struct Addition<I> {
    pub item: I,
    /// The witness that called for it.
    pub witness: usize,
    pub size: usize,
}

pub(super) struct Pruned<I> {
    pub items: Vec<I>,
    /// `false` if the budget ran out before each addition was tried.
    pub is_minimal: bool,
}

/// Drops the additions one by one, the largest first, unless a mended witness is then missed again.
pub(super) fn prune<M: Means>(
    means: &M,
    additions: &[Addition<M::Item>],
    witnesses: &[Witness],
    mut budget: Budget<'_>,
    run: &Run<'_>,
) -> Result<Pruned<M::Item>, CheckError> {
    stage(run, "Dropping what is not needed", Some(additions.len()));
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
    let mut steps = 0;
    let mut is_minimal = true;
    for index in order {
        if budget.spend(steps).is_err() {
            is_minimal = false;
            break;
        }
        is_kept[index] = false;
        let likeliest = &witnesses[additions[index].witness];
        (is_kept[index], steps) = loses_any(means, &kept(&is_kept), likeliest, witnesses, run)?;
        (run.on_event)(Event::Advanced(1));
    }
    not_cancelled(run)?;
    Ok(Pruned {
        items: kept(&is_kept),
        is_minimal,
    })
}

/// With the steps that it took to find out.
fn loses_any<M: Means>(
    means: &M,
    items: &[M::Item],
    likeliest: &Witness,
    witnesses: &[Witness],
    run: &Run<'_>,
) -> Result<(bool, u64), CheckError> {
    let all = std::iter::once(likeliest).chain(witnesses);
    let mut by_column: IndexMap<usize, Vec<&Witness>> = IndexMap::new();
    for witness in all.filter(|witness| witness.is_mended) {
        by_column.entry(witness.column).or_default().push(witness);
    }
    let mut steps = 0;
    for (column, mended) in by_column {
        let lost = means.with(items, column, |analysis, reasoner| {
            let is_lost = |witness: &&Witness| !witness.is_solved(analysis, reasoner, run.cancel);
            // The first, so that the price is the same on any number of threads.
            mended.par_iter().position_first(is_lost)
        })?;
        let asked = &mended[..lost.map_or(mended.len(), |at| at + 1)];
        steps += STEPS_TO_REOPEN
            + asked
                .iter()
                .map(|witness| witness.steps_to_ask())
                .sum::<u64>();
        if lost.is_some() {
            return Ok((true, steps));
        }
    }
    Ok((false, steps))
}
