//! Adds what counterexamples call for until `check` finds no new ones, then drops what is spare.

use indexmap::IndexSet;
use rayon::prelude::*;

use super::lemma::lemmas;
use super::means::Means;
use super::prune::{Addition, Pruned, prune};
use super::replay;
use super::witness::{Witness, unseen};
use crate::check::{CheckError, Run};
use crate::explain::findings::RepairNote;
use crate::explain::problem::Logic;
use crate::explain::{not_cancelled, stage};
use crate::logic::Budget;
use crate::reasoner::Nature;
use crate::verdict::{QueryResult, Refutation, Verdict};

/// Each ends in a `check`, which may find new counterexamples for ever.
const MAX_ROUNDS: usize = 6;

/// Traced at a time. What mends these usually mends most of the others.
const ENGINE_BATCH: usize = 20;
const SIMULATED_BATCH: usize = 200;

pub(super) struct Found<I> {
    pub items: Vec<I>,
    /// What `check` says with exactly those items.
    pub results: Vec<QueryResult>,
    /// For each column, what kept the search from mending more.
    pub obstacles: Vec<IndexSet<RepairNote>>,
    /// Set if some of the items may be spare.
    pub unpruned: Option<RepairNote>,
}

/// The ways to mend one witness, the best first, each with its size.
struct Offer<I> {
    witness: usize,
    forms: Vec<(I, usize)>,
    /// The limit on atoms, if a lemma exceeded it.
    exceeded: Option<usize>,
}

struct Search<'a, M: Means> {
    means: &'a M,
    run: &'a Run<'a>,
    max_atoms: usize,
    witnesses: Vec<Witness>,
    additions: Vec<Addition<M::Item>>,
    obstacles: Vec<IndexSet<RepairNote>>,
}

pub(super) fn search<M: Means>(
    means: &M,
    before: &[QueryResult],
    seen: &[Refutation],
    max_atoms: usize,
    run: &Run<'_>,
) -> Result<Found<M::Item>, CheckError> {
    let columns = before.first().map_or(0, |result| result.cells.len());
    let mut search = Search {
        means,
        run,
        max_atoms,
        witnesses: Vec::new(),
        additions: Vec::new(),
        obstacles: vec![IndexSet::new(); columns],
    };
    // One for each reasoner, so that a hopeless one does not starve the others.
    let mut budgets: Vec<Budget<'_>> = (0..columns).map(|_| budget(run)).collect();
    let mut checked = Pruned {
        items: Vec::new(),
        is_minimal: true,
    };
    let mut results = before.to_vec();
    for round in 0..=MAX_ROUNDS {
        let new = unseen(&results, &search.witnesses);
        if round == MAX_ROUNDS || new.is_empty() {
            for witness in new {
                search.obstacles[witness.column].insert(RepairNote::MaxRounds(MAX_ROUNDS));
            }
            break;
        }
        search.witnesses.extend(new);
        for (column, budget) in budgets.iter_mut().enumerate() {
            while search.grow(column, budget)? {}
        }
        let pruned = search.pruned()?;
        if pruned.items == checked.items {
            break;
        }
        results = replay::check(means, &pruned.items, seen)?;
        not_cancelled(run)?;
        checked = pruned;
    }
    if search.give_up_idle(&results) {
        let fewer = search.pruned()?;
        if fewer.items != checked.items {
            let again = replay::check(means, &fewer.items, seen)?;
            not_cancelled(run)?;
            if halves(&again) == halves(&results) {
                (checked, results) = (fewer, again);
            }
        }
    }
    Ok(Found {
        items: checked.items,
        results,
        obstacles: search.obstacles,
        unpruned: (!checked.is_minimal)
            .then_some(RepairNote::Unpruned(run.options.limits.max_steps)),
    })
}

fn budget<'a>(run: &Run<'a>) -> Budget<'a> {
    Budget::new(
        run.options.limits.max_steps.saturating_mul(1_000_000),
        run.cancel,
    )
}

fn halves(results: &[QueryResult]) -> Vec<[Verdict; 2]> {
    let cells = results.iter().flat_map(|result| &result.cells);
    cells
        .map(|cell| [cell.answers(), cell.consistency()])
        .collect()
}

impl<M: Means> Search<'_, M> {
    fn pruned(&self) -> Result<Pruned<M::Item>, CheckError> {
        prune(
            self.means,
            &self.additions,
            &self.witnesses,
            budget(self.run),
            self.run,
        )
    }

    /// Passing a rule test is worth an addition only where that leads to a proof.
    /// Tells whether one was passed in vain.
    fn give_up_idle(&mut self, results: &[QueryResult]) -> bool {
        let mut is_any_idle = false;
        for witness in self
            .witnesses
            .iter_mut()
            .filter(|witness| witness.is_mended)
        {
            let is_proved =
                |query: usize| results[query].cells[witness.column].verdict() == Verdict::Complete;
            witness.is_mended = witness.blocks.is_none_or(is_proved);
            is_any_idle |= !witness.is_mended;
        }
        is_any_idle
    }

    /// Adds the best usable form for each of a batch of witnesses. Tells whether there were any.
    fn grow(&mut self, column: usize, budget: &mut Budget<'_>) -> Result<bool, CheckError> {
        let (means, run) = (self.means, self.run);
        not_cancelled(run)?;
        let items: Vec<M::Item> = self.additions.iter().map(|old| old.item.clone()).collect();
        let offers = self.offers(&items, column, budget)?;
        not_cancelled(run)?;
        let mut new = Vec::new();
        for (form, _) in offers.iter().flat_map(|offer| &offer.forms) {
            not_cancelled(run)?;
            // An engine may refuse a whole TBox for one axiom outside OWL 2 DL.
            if !items.contains(form) && !new.contains(form) && means.admits(items.iter(), form) {
                new.push(form.clone());
            }
        }
        let usable = if new.is_empty() {
            new
        } else {
            means.usable(&items, new, column)?
        };
        for offer in &offers {
            not_cancelled(run)?;
            self.accept(offer, &usable, column);
        }
        Ok(!offers.is_empty())
    }

    /// Sees which witnesses the items mend, and traces the next of the others that the budget allows.
    fn offers(
        &mut self,
        items: &[M::Item],
        column: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Offer<M::Item>>, CheckError> {
        let is_open = |witness: &Witness| witness.column == column && !witness.is_mended;
        if !self.witnesses.iter().any(is_open) {
            return Ok(Vec::new());
        }
        stage(self.run, "Looking for what would mend the failures", None);
        let (means, run, max_atoms) = (self.means, self.run, self.max_atoms);
        let (witnesses, obstacles) = (&mut self.witnesses, &mut self.obstacles[column]);
        means.with(items, column, |analysis, reasoner| {
            let open = witnesses.iter().filter(|witness| is_open(witness));
            let mut steps: u64 = open.map(Witness::steps_to_ask).sum();
            let open = witnesses.par_iter_mut().filter(|witness| is_open(witness));
            open.for_each(|witness| {
                witness.is_mended = witness.is_solved(analysis, reasoner, run.cancel)
            });
            let size = match reasoner.nature() {
                Nature::Engine => ENGINE_BATCH,
                Nature::Simulated | Nature::WeaklyFaithful => SIMULATED_BATCH,
            };
            let is_next =
                |&index: &usize| is_open(&witnesses[index]) && !witnesses[index].is_hopeless;
            let mut batch = Vec::new();
            for index in (0..witnesses.len()).filter(is_next).take(size) {
                steps += witnesses[index].steps_to_trace();
                if budget.spend(std::mem::take(&mut steps)).is_err() {
                    obstacles.insert(RepairNote::MaxSteps(run.options.limits.max_steps));
                    break;
                }
                batch.push(index);
            }
            let logic = Logic::new(analysis, run);
            let offer = |witness: usize| {
                let found = lemmas(
                    &logic,
                    &witnesses[witness].example,
                    reasoner,
                    max_atoms,
                    run.cancel,
                );
                let mut forms = Vec::new();
                for lemma in &found.rules {
                    let own = means.forms(lemma, analysis).into_iter();
                    forms.extend(own.map(|form| (form, lemma.body.len())));
                }
                Offer {
                    witness,
                    forms,
                    exceeded: found.exceeded,
                }
            };
            batch.into_par_iter().map(offer).collect()
        })
    }

    /// Two additions may each keep the ontology in OWL 2 DL, and together leave it.
    fn accept(&mut self, offer: &Offer<M::Item>, usable: &[M::Item], column: usize) {
        let earlier = || self.additions.iter().map(|old| &old.item);
        let is_admitted = |form: &M::Item| self.means.admits(earlier(), form);
        let mut forms = offer.forms.iter();
        match forms.find(|(form, _)| usable.contains(form) && is_admitted(form)) {
            Some((item, _)) if earlier().any(|old| old == item) => {}
            Some((item, size)) => self.additions.push(Addition {
                item: item.clone(),
                witness: offer.witness,
                size: *size,
            }),
            None => {
                let leaves_dl = offer.forms.iter().any(|(form, _)| !is_admitted(form));
                let obstacles = &mut self.obstacles[column];
                obstacles.extend(leaves_dl.then_some(RepairNote::OutsideDl));
                obstacles.extend(offer.exceeded.map(RepairNote::MaxAtoms));
                self.witnesses[offer.witness].is_hopeless = true;
            }
        }
    }
}
