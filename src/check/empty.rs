//! The classes and properties that can have no member.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Effort, Entailment, Origin, Pred, Prover};

/// Each is worked out when it is first asked about.
pub(super) struct Emptiness(FxHashMap<Pred, OnceLock<Option<Origin>>>);

impl Emptiness {
    pub fn new(vocabulary: &[Pred]) -> Self {
        Self(
            vocabulary
                .iter()
                .map(|&pred| (pred, OnceLock::new()))
                .collect(),
        )
    }

    /// The inclusions by which it is empty. `None` also where that is not known.
    pub fn proof(&self, pred: Pred, constraints: &Prover<'_>) -> Option<&Origin> {
        // A variable has no name, so no key or SWRL rule takes part: this is about any member.
        let settle = || match constraints.clashes(&[Atom::general(pred)], Effort::ProofOnly) {
            Entailment::Proved(origin) => Some(origin),
            Entailment::Refuted | Entailment::Unknown => None,
        };
        self.0.get(&pred)?.get_or_init(settle).as_ref()
    }
}
