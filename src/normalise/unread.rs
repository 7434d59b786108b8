//! What the parts of an ontology that were not read could matter to.
//!
//! A part that is confined to some names may be any axiom over them that equates no individuals.
//! Let a module reach none of those names, and need no constraints. Its rules are then Horn, and
//! have a least model C on given data. Let M be a model of that data and the whole ontology, the
//! part included. Make every predicate outside the module's reach hold everywhere in C, and take
//! the product of C and M, in which each name is the pair of its two meanings.
//!
//! - The module's rules hold in both factors and are Horn, so they hold in the product.
//! - Outside the reach, the product is M with each element copied. Only equality can tell copies
//!   apart, so the part holds. So do the other rules: their bodies hold in M, and their heads are
//!   outside the reach, since every module reaches equality.
//! - The product maps into C, so it has no answer that the module does not give.
//!
//! A value cannot be copied. So a part that mentions a property which a demanded value may reach is
//! taken to mention all that it may.
//!
//! Where the module has a disjunction, the part could rule out a disjunct by any chain of rules, so
//! there it always matters, as it does to consistency.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Inclusion;
use super::values::Demanded;
use crate::logic::{Kind, Module, Pred, Rule, Symbols};
use crate::owl::vocab::is_reserved;
use crate::owl::{self, Extent, Ontology, signature};

pub(super) struct UnreadPart {
    /// What it could derive.
    heads: Vec<Pred>,
}

impl UnreadPart {
    pub fn matters_to(&self, module: &Module) -> bool {
        module.needs_constraints || self.heads.iter().any(|pred| module.reach.contains(pred))
    }
}

/// One for each of [`Ontology::unread`].
pub(super) fn parts(
    ontology: &Ontology,
    inclusions: &[Inclusion],
    rules: &[Rule],
    demanded: &Demanded,
    symbols: &Symbols,
) -> Vec<UnreadPart> {
    let mut by_datatype = FxHashMap::<String, Vec<&Inclusion>>::default();
    for inclusion in inclusions.iter().filter(|_| !ontology.unread.is_empty()) {
        for iri in own_datatypes(inclusion) {
            by_datatype.entry(iri).or_default().push(inclusion);
        }
    }
    let heads = |names: &[String]| {
        // It may bring in an individual, or say that two differ.
        let mut heads = vec![Pred::THING, Pred::DIFFERENT];
        let kinds = [Kind::Class, Kind::ObjectProperty, Kind::DataProperty];
        heads.extend(
            names
                .iter()
                .flat_map(|iri| kinds.map(|kind| symbols.pred(kind, iri))),
        );
        // To say what a datatype is changes each axiom that uses it.
        let (mut pending, mut seen) = (names.to_vec(), FxHashSet::default());
        while let Some(iri) = pending.pop() {
            let users = by_datatype.get(&iri).filter(|_| seen.insert(iri));
            for inclusion in users.into_iter().flatten() {
                pending.extend(own_datatypes(inclusion));
                for rule in &rules[inclusion.rules.clone()] {
                    let values = rule
                        .body_preds()
                        .filter(|it| it.kind() == Kind::DataProperty);
                    heads.extend(rule.head_preds().chain(values));
                }
            }
        }
        heads.extend(demanded.fixed_through(&heads));
        heads
    };
    let part = |unread: &owl::Unread| UnreadPart {
        heads: match &unread.extent {
            Extent::Names(names) => heads(names),
            Extent::Anything => vec![Pred::SAME],
        },
    };
    ontology.unread.iter().map(part).collect()
}

fn own_datatypes(inclusion: &Inclusion) -> Vec<String> {
    let mut datatypes = Vec::new();
    signature(&inclusion.axiom, |iri, kind| {
        if kind == owl::Kind::Datatype && !is_reserved(iri) {
            datatypes.push(iri.to_owned());
        }
    });
    datatypes
}
