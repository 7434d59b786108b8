//! The global restrictions of OWL 2 DL (Structural Specification, section 11) that an added axiom can break.
//!
//! Those on datatype definitions and anonymous individuals are out of its reach: a repair has neither.
//! A property stands for its inverse too, since the restrictions hold of both or of neither.

use std::collections::BTreeSet;

use horned_owl::model::{
    ArcStr, ClassExpression as Ce, Component as C, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};
use horned_owl::visitor::immutable::{Visit, Walk};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::owl::vocab::owl::{BOTTOM_OBJECT_PROPERTY, TOP_DATA_PROPERTY, TOP_OBJECT_PROPERTY};
use crate::owl::{Axiom, Ontology, signature};

type Property = String;

/// What one axiom says or needs of the property hierarchy.
#[derive(Clone)]
enum Condition {
    /// The specification's `sub → sup`.
    Subproperty(Property, Property),
    /// The specification's `link < sup`, for a link of a chain.
    Precedes(Property, Property),
    Composite(Property),
    Simple(Property),
}

/// The conditions of an ontology, to judge additions by.
pub(in crate::explain) struct GlobalRestrictions {
    conditions: Vec<Condition>,
    /// Indexes of the conditions that the ontology breaks by itself.
    violated: BTreeSet<usize>,
}

impl GlobalRestrictions {
    pub fn of(ontology: &Ontology) -> Self {
        let axioms = ontology.tbox.iter().chain(&ontology.assertions);
        let conditions: Vec<_> = axioms.flat_map(|own| conditions(&own.axiom)).collect();
        Self {
            violated: violated(&conditions),
            conditions,
        }
    }

    /// Whether `new`, on top of the `earlier` additions, breaks nothing that the ontology keeps.
    pub fn admit<'a>(&self, earlier: impl IntoIterator<Item = &'a Axiom>, new: &Axiom) -> bool {
        if misuses_top_data_property(new) {
            return false;
        }
        let own = conditions(new);
        if own.is_empty() {
            return true;
        }
        let mut all = self.conditions.clone();
        all.extend(earlier.into_iter().flat_map(conditions).chain(own));
        violated(&all).is_subset(&self.violated)
    }
}

fn misuses_top_data_property(axiom: &Axiom) -> bool {
    if let C::SubDataPropertyOf(inclusion) = axiom {
        return &*inclusion.sub.0 == TOP_DATA_PROPERTY;
    }
    let mut is_used = false;
    signature(axiom, |iri, _| is_used |= iri == TOP_DATA_PROPERTY);
    is_used
}

fn named(expression: &Ope<ArcStr>) -> Property {
    let (Ope::ObjectProperty(property) | Ope::InverseObjectProperty(property)) = expression;
    property.0.to_string()
}

fn conditions(axiom: &Axiom) -> Vec<Condition> {
    use Condition::{Composite, Simple, Subproperty};
    let both_ways =
        |a: Property, b: Property| [Subproperty(a.clone(), b.clone()), Subproperty(b, a)];
    match axiom {
        C::SubObjectPropertyOf(inclusion) => match &inclusion.sub {
            Sub::ObjectPropertyExpression(sub) => {
                of_chain(std::slice::from_ref(sub), &inclusion.sup)
            }
            Sub::ObjectPropertyChain(links) => of_chain(links, &inclusion.sup),
        },
        C::EquivalentObjectProperties(a) => {
            let pairs = a.0.windows(2);
            pairs
                .flat_map(|pair| both_ways(named(&pair[0]), named(&pair[1])))
                .collect()
        }
        C::InverseObjectProperties(a) => both_ways(a.0.0.to_string(), a.1.0.to_string()).into(),
        C::TransitiveObjectProperty(a) => vec![Composite(named(&a.0))],
        C::FunctionalObjectProperty(a) => vec![Simple(named(&a.0))],
        C::InverseFunctionalObjectProperty(a) => vec![Simple(named(&a.0))],
        C::IrreflexiveObjectProperty(a) => vec![Simple(named(&a.0))],
        C::AsymmetricObjectProperty(a) => vec![Simple(named(&a.0))],
        C::DisjointObjectProperties(a) => a.0.iter().map(named).map(Simple).collect(),
        _ => {
            let mut walk = Walk::new(InClasses(Vec::new()));
            walk.component(axiom);
            walk.into_visit().0
        }
    }
}

fn of_chain(links: &[Ope<ArcStr>], sup: &Ope<ArcStr>) -> Vec<Condition> {
    let smaller = match links {
        [only] => return vec![Condition::Subproperty(named(only), named(sup))],
        _ if named(sup) == TOP_OBJECT_PROPERTY => &[],
        [first, second] if first == sup && second == sup => &[],
        [first, rest @ ..] if first == sup => rest,
        [rest @ .., last] if last == sup => rest,
        all => all,
    };
    let order = smaller
        .iter()
        .map(|link| Condition::Precedes(named(link), named(sup)));
    order.chain([Condition::Composite(named(sup))]).collect()
}

struct InClasses(Vec<Condition>);

impl Visit<ArcStr> for InClasses {
    fn visit_class_expression(&mut self, class: &Ce<ArcStr>) {
        if let Ce::ObjectHasSelf(ope)
        | Ce::ObjectMinCardinality { ope, .. }
        | Ce::ObjectMaxCardinality { ope, .. }
        | Ce::ObjectExactCardinality { ope, .. } = class
        {
            self.0.push(Condition::Simple(named(ope)));
        }
    }
}

#[derive(Default)]
struct Graph<'a>(FxHashMap<&'a str, Vec<&'a str>>);

impl<'a> Graph<'a> {
    fn add(&mut self, from: &'a str, to: &'a str) {
        self.0.entry(from).or_default().push(to);
    }

    fn reachable(&self, mut open: Vec<&'a str>) -> FxHashSet<&'a str> {
        let mut reached = FxHashSet::default();
        while let Some(node) = open.pop() {
            if reached.insert(node) {
                open.extend(self.0.get(node).into_iter().flatten());
            }
        }
        reached
    }
}

/// A hierarchy counts as regular if no cycle of `→` and `<` has a `<` in it. That is a little
/// stricter than the specification, which lets through some cycles that HermiT refuses.
fn violated(conditions: &[Condition]) -> BTreeSet<usize> {
    let [mut hierarchy, mut upwards, mut downwards]: [Graph<'_>; 3] = Default::default();
    let mut composite = vec![TOP_OBJECT_PROPERTY, BOTTOM_OBJECT_PROPERTY];
    for condition in conditions {
        match condition {
            Condition::Subproperty(sub, sup) => hierarchy.add(sub, sup),
            Condition::Composite(property) => composite.push(property),
            Condition::Precedes(..) | Condition::Simple(_) => {}
        }
        if let Condition::Subproperty(from, to) | Condition::Precedes(from, to) = condition {
            upwards.add(from, to);
            downwards.add(to, from);
        }
    }
    let non_simple = hierarchy.reachable(composite);

    // The strongly connected components that have a `<` in them, each named after one member.
    let mut irregular: FxHashMap<&str, &str> = FxHashMap::default();
    for condition in conditions {
        if let Condition::Precedes(link, sup) = condition
            && !irregular.contains_key(sup.as_str())
        {
            let above = upwards.reachable(vec![sup]);
            if above.contains(link.as_str()) {
                let below = downwards.reachable(vec![sup]);
                irregular.extend(
                    above
                        .intersection(&below)
                        .map(|&member| (member, sup.as_str())),
                );
            }
        }
    }

    let component = |property: &Property| irregular.get(property.as_str()).copied();
    let is_violated = |&index: &usize| match &conditions[index] {
        Condition::Simple(property) => non_simple.contains(property.as_str()),
        Condition::Subproperty(from, to) | Condition::Precedes(from, to) => {
            component(from).is_some() && component(from) == component(to)
        }
        Condition::Composite(_) => false,
    };
    (0..conditions.len()).filter(is_violated).collect()
}
