//! Splits equivalences, n-ary disjointness and conjunctions on the right. A reasoner's profile
//! often admits one part of an axiom and not another.

use horned_owl::model::{self as owl, ArcStr, ClassExpression, Component};

use crate::owl::Axiom;

type Class = ClassExpression<ArcStr>;

fn conjuncts(class: &Class) -> Vec<Class> {
    match class {
        ClassExpression::ObjectIntersectionOf(parts) => parts.iter().flat_map(conjuncts).collect(),
        other => vec![other.clone()],
    }
}

pub(super) fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(move |(i, a)| items[i + 1..].iter().map(move |b| (a, b)))
}

fn both_ways<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    pairs(items).flat_map(|(a, b)| [(a, b), (b, a)])
}

/// Equivalences as inclusions both ways (scm-eqc1, scm-eqp1), and disjointness pair by pair (cax-adc).
///
/// ```text
/// C1 ≡ … ≡ Cn      Disjoint(C1, …, Cn)
/// -----------      -------------------   for i ≠ j
///   Ci ⊑ Cj         Disjoint(Ci, Cj)
/// ```
pub(super) fn directions(axiom: &Axiom) -> Vec<Axiom> {
    match axiom {
        Component::EquivalentClasses(classes) => both_ways(&classes.0)
            .map(|(sub, sup)| {
                owl::SubClassOf {
                    sub: sub.clone(),
                    sup: sup.clone(),
                }
                .into()
            })
            .collect(),
        Component::DisjointClasses(classes) => pairs(&classes.0)
            .map(|(a, b)| owl::DisjointClasses(vec![a.clone(), b.clone()]).into())
            .collect(),
        Component::EquivalentObjectProperties(properties) => both_ways(&properties.0)
            .map(|(sub, sup)| {
                let sub = owl::SubObjectPropertyExpression::ObjectPropertyExpression(sub.clone());
                owl::SubObjectPropertyOf {
                    sub,
                    sup: sup.clone(),
                }
                .into()
            })
            .collect(),
        Component::EquivalentDataProperties(properties) => both_ways(&properties.0)
            .map(|(sub, sup)| {
                owl::SubDataPropertyOf {
                    sub: sub.clone(),
                    sup: sup.clone(),
                }
                .into()
            })
            .collect(),
        other => vec![other.clone()],
    }
}

/// Likewise for a domain, a range and a class assertion (scm-int, cls-int2).
///
/// ```text
/// C ⊑ D1 ⊓ … ⊓ Dn
/// ---------------
///     C ⊑ Di
/// ```
pub(super) fn conjuncts_on_the_right(axiom: &Axiom) -> Vec<Axiom> {
    match axiom {
        Component::SubClassOf(owl::SubClassOf { sub, sup }) => conjuncts(sup)
            .into_iter()
            .map(|sup| {
                owl::SubClassOf {
                    sub: sub.clone(),
                    sup,
                }
                .into()
            })
            .collect(),
        Component::ObjectPropertyDomain(owl::ObjectPropertyDomain { ope, ce }) => conjuncts(ce)
            .into_iter()
            .map(|ce| {
                owl::ObjectPropertyDomain {
                    ope: ope.clone(),
                    ce,
                }
                .into()
            })
            .collect(),
        Component::ObjectPropertyRange(owl::ObjectPropertyRange { ope, ce }) => conjuncts(ce)
            .into_iter()
            .map(|ce| {
                owl::ObjectPropertyRange {
                    ope: ope.clone(),
                    ce,
                }
                .into()
            })
            .collect(),
        Component::ClassAssertion(owl::ClassAssertion { ce, i }) => conjuncts(ce)
            .into_iter()
            .map(|ce| owl::ClassAssertion { ce, i: i.clone() }.into())
            .collect(),
        Component::DataPropertyDomain(owl::DataPropertyDomain { dp, ce }) => conjuncts(ce)
            .into_iter()
            .map(|ce| owl::DataPropertyDomain { dp: dp.clone(), ce }.into())
            .collect(),
        other => vec![other.clone()],
    }
}
