//! Whether the data of a test is consistent. Many rules have the same small body, so that is kept.

use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Effort, Entailment, Prover};

const MAX_KEPT_ASSERTIONS: usize = 2;
const MAX_KEPT: usize = 100_000;

/// It must always be asked with the same prover.
#[derive(Default)]
pub(crate) struct Clashes(Mutex<FxHashMap<Vec<Atom>, Entailment>>);

impl Clashes {
    pub(super) fn keeps(abox: &[Atom]) -> bool {
        abox.len() <= MAX_KEPT_ASSERTIONS
    }

    fn known(&self) -> MutexGuard<'_, FxHashMap<Vec<Atom>, Entailment>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn of(&self, abox: &[Atom], constraints: &Prover<'_>) -> Entailment {
        if let Some(known) = Self::keeps(abox)
            .then(|| self.known().get(abox).cloned())
            .flatten()
        {
            return known;
        }
        let found = constraints.clashes(abox, Effort::Thorough);
        if Self::keeps(abox) && self.known().len() < MAX_KEPT {
            self.known().insert(abox.to_vec(), found.clone());
        }
        found
    }
}
