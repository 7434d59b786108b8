//! The part of a counter-model that is worth drawing.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::Inquiry;
use super::claims::Claim;
use super::findings::World;
use crate::check::serialise;
use crate::explain::findings::{Fact, Status};
use crate::logic::{Atom, Kind, Model, Pred, Rule, TEST_NAMESPACE, Term};

const MAX_NODES: usize = 7;
const MAX_DISTANCE: usize = 2;
/// With more, those that others imply are left out.
const MAX_CLASSES: usize = 4;

/// `None` if no model of the whole ontology was found, but only one of the part that matters.
pub(super) fn around(inquiry: &Inquiry<'_>, instance: &Claim) -> Option<World> {
    let (logic, symbols) = (inquiry.logic, &inquiry.logic.theory.symbols);
    let read = |model: &Model<'_>| {
        let equalities = model
            .equalities()
            .map(|[left, right]| (Atom::binary(Pred::SAME, left, right), false));
        IndexMap::<Atom, bool>::from_iter(
            model
                .facts()
                .into_iter()
                .map(|it| (it.atom, it.is_certain))
                .chain(equalities),
        )
    };
    let mut model = inquiry
        .counter_model(
            &logic.model_prover(logic.index().rules().iter().cloned()),
            instance,
            read,
        )
        .ok()?;
    model.retain(|it, _| {
        let is_named = matches!(
            it.pred.kind(),
            Kind::Class | Kind::ObjectProperty | Kind::DataProperty
        );
        is_named
            && it.pred != Pred::THING
            && it.pred != Pred::DIFFERENT
            && !symbols.iri(it.pred).starts_with(TEST_NAMESPACE)
    });
    let stated: FxHashSet<Atom> = inquiry
        .abox
        .iter()
        .chain(&instance.supposed)
        .map(|&it| symbols.atom_by_value(it))
        .collect();
    let focus = instance.focus();
    let mut distances: IndexMap<Term, usize> = focus.iter().map(|&it| (it, 0)).collect();
    let mut edges: Vec<Atom> = model
        .keys()
        .copied()
        .filter(|it| it.pred.is_binary())
        .collect();
    edges.sort_by_key(|it| {
        (
            it.pred != Pred::SAME,
            !stated.contains(it),
            !inquiry.module.reach.contains(&it.pred),
        )
    });
    let mut next = 0;
    while let Some((&term, &distance)) = distances.get_index(next) {
        next += 1;
        // A value or an unnamed individual may be shared by many that have nothing else to do with it.
        let leads_on = |edge: &&Atom| {
            edge.args[0] == term
                || (edge.args[1] == term && term.is_individual() && edge.args[0].is_individual())
        };
        for other in edges.iter().filter(leads_on).flat_map(|it| it.args) {
            if distance < MAX_DISTANCE && distances.len() < MAX_NODES.max(focus.len()) {
                distances.entry(other).or_insert(distance + 1);
            }
        }
    }
    let mut shown: IndexSet<Atom> = model
        .keys()
        .copied()
        .filter(|it| it.args.iter().all(|it| distances.contains_key(it)))
        .collect();
    for fact in shown.clone().into_iter().rev() {
        let classes = shown
            .iter()
            .filter(|it| !it.pred.is_binary() && it.args == fact.args)
            .count();
        let is_crowded = fact.pred.is_binary() || classes > MAX_CLASSES;
        if is_crowded && !stated.contains(&fact) && is_implied(inquiry, fact, &model) {
            shown.shift_remove(&fact);
        }
    }
    let mut nulls = IndexSet::new();
    let mut number = |term: Term| {
        if term.is_null() {
            Term::null(nulls.insert_full(term).0 + 1)
        } else {
            term
        }
    };
    let mut shown = Vec::from_iter(shown);
    shown.sort_by_key(|it| {
        (
            distances.get_index_of(&it.args[0]),
            it.pred.is_binary(),
            !stated.contains(it),
        )
    });
    let fact = |atom: &Atom| Fact {
        triple: serialise::triple(atom.map(&mut number), symbols),
        status: match model[atom] {
            _ if stated.contains(atom) => Status::Asserted,
            true => Status::Inferred,
            false => Status::Unknown,
        },
    };
    Some(World {
        facts: shown.iter().map(fact).collect(),
        focus: serialise::row(&Vec::from_iter(focus), symbols),
        is_supposed: instance
            .supposed
            .iter()
            .any(|it| symbols.is_test_individual(it.args[0])),
        is_part: shown.len() < model.len(),
    })
}

/// Whether one fact about the same terms, which the model had before it, gives it.
fn is_implied(inquiry: &Inquiry<'_>, fact: Atom, model: &IndexMap<Atom, bool>) -> bool {
    let index = inquiry.logic.index();
    let gives = |rule: &Rule| {
        let ([premise], [disjunct]) = (&rule.body[..], rule.disjuncts()) else {
            return false;
        };
        let place =
            |term: Term| Some(fact.args[disjunct[0].args.iter().position(|&it| it == term)?]);
        // An edge is drawn even where a class gives it, or its other end would stand alone.
        let is_alike = premise.pred.is_binary() || !fact.pred.is_binary();
        let premise = place(premise.args[0])
            .zip(place(premise.args[1]))
            .map(|(left, right)| Atom::binary(premise.pred, left, right));
        is_alike
            && disjunct.len() == 1
            && premise
                .and_then(|it| model.get_index_of(&it))
                .is_some_and(|it| Some(it) < model.get_index_of(&fact))
    };
    index
        .deriving(fact.pred)
        .iter()
        .any(|&it| gives(&index.rules()[it]))
}
