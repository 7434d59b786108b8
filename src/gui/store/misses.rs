//! The misses that were seen in the sandbox, or in a count that is no longer shown.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::findings::{Basis, Subject};
use super::insight::RepairTarget;
use crate::registry::Name;
use crate::results::Triple;
use crate::verdict::Refutation;

#[derive(Default)]
pub(super) struct Misses {
    pub seen: Vec<SeenMiss>,
    /// A miss or a repair has come that the results have not been held against.
    pub is_due: bool,
    /// The copy on disk has other misses.
    pub is_unkept: bool,
    /// The rows and reasoners whose verdicts have changed since the user was last told.
    pub changed: BTreeSet<(Subject, String)>,
    /// To be looked for again, since they were found before a miss was seen.
    pub overtaken: BTreeSet<RepairTarget>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct SeenMiss {
    /// With the query that was asked.
    pub basis: Basis,
    /// As it was given. The refutation has only the part that it needs.
    pub abox: Vec<Triple>,
    pub refutation: Refutation,
}

/// Whether results on the two are about the same ontology, options and reasoner.
pub(super) fn is_alike(left: &Basis, right: &Basis, reasoner: &str) -> bool {
    let versions = [left, right].map(|it| it.versions.get(Name::parse(reasoner).base));
    (&left.ontology, &left.options) == (&right.ontology, &right.options)
        && [left, right].iter().all(|it| it.other_lacuna.is_none())
        && !matches!(versions, [Some(left), Some(right)] if left != right)
}

impl SeenMiss {
    /// Whether asking the reasoner about this data puts the same question again.
    fn is_asked_by(&self, basis: &Basis, abox: &[Triple], reasoner: &str) -> bool {
        let is_same = |own: &[Triple]| {
            own.iter().all(|it| abox.contains(it)) && abox.iter().all(|it| own.contains(it))
        };
        let example = &self.refutation.example;
        self.refutation.reasoner == reasoner
            && is_alike(&self.basis, basis, reasoner)
            && ((self.basis.sparql == basis.sparql && is_same(&self.abox))
                || (example.sparql == basis.sparql && is_same(&example.abox)))
    }
}

impl Misses {
    /// Tells whether it is new.
    pub fn add(&mut self, miss: SeenMiss) -> bool {
        let is_new = !self.seen.contains(&miss);
        self.seen.extend(is_new.then_some(miss));
        self.is_unkept |= is_new;
        is_new
    }

    /// The reasoner now misses nothing on this data, so it has been mended.
    pub fn withdraw(&mut self, basis: &Basis, abox: &[Triple], reasoner: &str) {
        self.remove(|it| it.is_asked_by(basis, abox, reasoner));
    }

    pub fn forget_reasoner(&mut self, name: &str) {
        self.remove(|it| Name::parse(&it.refutation.reasoner).base == name);
    }

    fn remove(&mut self, is_gone: impl Fn(&SeenMiss) -> bool) {
        let before = self.seen.len();
        self.seen.retain(|it| !is_gone(it));
        self.is_unkept |= self.seen.len() < before;
    }
}
