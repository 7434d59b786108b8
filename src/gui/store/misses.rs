//! The misses that were seen in the sandbox.

use std::collections::BTreeSet;

use super::findings::{Basis, Subject};
use crate::registry::Name;
use crate::results::Triple;
use crate::verdict::Refutation;

#[derive(Default)]
pub(super) struct Misses {
    pub trials: Vec<TrialMisses>,
    /// A miss or a repair has come that the results have not been held against.
    pub is_due: bool,
    /// The rows and reasoners whose verdicts have changed since the user was last told.
    pub changed: BTreeSet<(Subject, String)>,
}

pub(super) struct TrialMisses {
    pub basis: Basis,
    pub abox: Vec<Triple>,
    pub refutations: Vec<Refutation>,
}

impl Misses {
    pub fn forget_reasoner(&mut self, name: &str) {
        for trial in &mut self.trials {
            trial
                .refutations
                .retain(|it| Name::parse(&it.reasoner).base != name);
        }
    }
}
