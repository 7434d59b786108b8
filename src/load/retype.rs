//! Manchester syntax writes object and data properties alike, and horned-owl often takes one for
//! the other. This puts that right, once the declarations of all the files are known.

use std::collections::BTreeMap;

use horned_owl::model::{
    self as m, ArcStr, Atom, ClassExpression as Ce, Component, DArgument, DataProperty, DataRange,
    Datatype, IArgument, ObjectPropertyExpression as Ope, PropertyExpression,
};
use horned_owl::visitor::immutable::{Visit, Walk};
use horned_owl::visitor::mutable::{VisitMut, WalkMut};

use crate::owl::vocab::{is_builtin_datatype, rdfs, swrl};
use crate::owl::{Axiom, Entity, Extent, Kind, signature};

/// Returns an IRI that is still used as a kind that it is not declared to be.
pub(super) fn retype(axiom: &mut Axiom, entities: &BTreeMap<String, Entity>) -> Option<String> {
    let retyper = Retyper(entities);
    WalkMut::new(retyper).component(axiom);
    let mut misused = None;
    signature(axiom, |iri, kind| {
        let opposite = match kind {
            Kind::ObjectProperty => Kind::DataProperty,
            Kind::DataProperty => Kind::ObjectProperty,
            Kind::Class => Kind::Datatype,
            Kind::Datatype => Kind::Class,
            _ => return,
        };
        if retyper.is_only(iri, opposite, kind) {
            misused = Some(iri.to_owned());
        }
    });
    misused
}

/// What an axiom could say once its names have the right kinds.
pub(super) fn extent(axiom: &Axiom) -> Extent {
    struct Counts(bool);
    impl Visit<ArcStr> for Counts {
        fn visit_class_expression(&mut self, class: &Ce<ArcStr>) {
            self.0 |= !matches!(
                class,
                Ce::Class(_)
                    | Ce::ObjectIntersectionOf(_)
                    | Ce::ObjectUnionOf(_)
                    | Ce::ObjectComplementOf(_)
                    | Ce::ObjectSomeValuesFrom { .. }
                    | Ce::ObjectAllValuesFrom { .. }
                    | Ce::ObjectHasValue { .. }
                    | Ce::DataSomeValuesFrom { .. }
                    | Ce::DataHasValue { .. }
            );
        }
    }
    let mut walk = Walk::new(Counts(matches!(
        axiom,
        Component::FunctionalObjectProperty(_)
            | Component::FunctionalDataProperty(_)
            | Component::InverseFunctionalObjectProperty(_)
            | Component::HasKey(_)
            | Component::Rule(_)
    )));
    walk.component(axiom);
    if walk.into_visit().0 {
        return Extent::Anything;
    }
    let mut names = Vec::new();
    signature(axiom, |iri, _| names.push(iri.to_owned()));
    Extent::Names(names)
}

#[derive(Clone, Copy)]
struct Retyper<'a>(&'a BTreeMap<String, Entity>);

impl Retyper<'_> {
    fn is_only(self, iri: &str, kind: Kind, other: Kind) -> bool {
        self.0
            .get(iri)
            .is_some_and(|entity| entity.is(kind) && !entity.is(other))
    }

    fn data_property(self, role: &Ope<ArcStr>) -> Option<DataProperty<ArcStr>> {
        let property = role.as_property()?;
        self.is_only(property, Kind::DataProperty, Kind::ObjectProperty)
            .then(|| DataProperty(property.0.clone()))
    }

    fn data_properties(self, roles: &[Ope<ArcStr>]) -> Option<Vec<DataProperty<ArcStr>>> {
        roles.iter().map(|role| self.data_property(role)).collect()
    }

    fn data_restriction(self, class: &Ce<ArcStr>) -> Option<Ce<ArcStr>> {
        let parts = |role, filler| {
            self.data_property(role)
                .and_then(|dp| Some((dp, range(filler)?)))
        };
        match class {
            Ce::ObjectSomeValuesFrom { ope, bce } => {
                parts(ope, bce).map(|(dp, dr)| Ce::DataSomeValuesFrom { dp, dr })
            }
            Ce::ObjectAllValuesFrom { ope, bce } => {
                parts(ope, bce).map(|(dp, dr)| Ce::DataAllValuesFrom { dp, dr })
            }
            &Ce::ObjectMinCardinality {
                n,
                ref ope,
                ref bce,
            } => parts(ope, bce).map(|(dp, dr)| Ce::DataMinCardinality { n, dp, dr }),
            &Ce::ObjectMaxCardinality {
                n,
                ref ope,
                ref bce,
            } => parts(ope, bce).map(|(dp, dr)| Ce::DataMaxCardinality { n, dp, dr }),
            &Ce::ObjectExactCardinality {
                n,
                ref ope,
                ref bce,
            } => parts(ope, bce).map(|(dp, dr)| Ce::DataExactCardinality { n, dp, dr }),
            _ => None,
        }
    }

    fn data_atom(self, atom: &Atom<ArcStr>) -> Option<Atom<ArcStr>> {
        let value = |argument: &IArgument<ArcStr>| match argument {
            IArgument::Variable(variable) => Some(DArgument::Variable(variable.clone())),
            IArgument::Individual(_) => None,
        };
        Some(match atom {
            Atom::ObjectPropertyAtom {
                pred: Ope::ObjectProperty(pred),
                args,
            } if pred.starts_with(swrl::BUILT_INS) => Atom::BuiltInAtom {
                pred: pred.0.clone(),
                args: vec![value(&args.0)?, value(&args.1)?],
            },
            Atom::DataPropertyAtom { pred, args } if pred.starts_with(swrl::BUILT_INS) => {
                Atom::BuiltInAtom {
                    pred: pred.0.clone(),
                    args: vec![args.0.clone(), args.1.clone()],
                }
            }
            Atom::ObjectPropertyAtom { pred, args } => Atom::DataPropertyAtom {
                pred: self.data_property(pred)?,
                args: (value(&args.0)?, value(&args.1)?),
            },
            Atom::ClassAtom {
                pred: pred @ Ce::Class(name),
                arg,
            } if is_builtin_datatype(name) || self.is_only(name, Kind::Datatype, Kind::Class) => {
                Atom::DataRangeAtom {
                    pred: range(pred)?,
                    arg: value(arg)?,
                }
            }
            _ => return None,
        })
    }
}

fn range(class: &Ce<ArcStr>) -> Option<DataRange<ArcStr>> {
    let all = |operands: &[Ce<ArcStr>]| operands.iter().map(range).collect::<Option<Vec<_>>>();
    Some(match class {
        Ce::Class(class) if class.is_thing() => m::Build::new_arc().datatype(rdfs::LITERAL).into(),
        Ce::Class(class) => Datatype(class.0.clone()).into(),
        Ce::ObjectIntersectionOf(operands) => DataRange::DataIntersectionOf(all(operands)?),
        Ce::ObjectUnionOf(operands) => DataRange::DataUnionOf(all(operands)?),
        Ce::ObjectComplementOf(inner) => DataRange::DataComplementOf(Box::new(range(inner)?)),
        _ => return None,
    })
}

fn replace<T>(place: &mut T, replacement: impl FnOnce(&T) -> Option<T>) {
    if let Some(value) = replacement(place) {
        *place = value;
    }
}

impl VisitMut<ArcStr> for Retyper<'_> {
    fn visit_component(&mut self, axiom: &mut Axiom) {
        replace(axiom, |axiom| match axiom {
            Component::EquivalentObjectProperties(a) => {
                Some(m::EquivalentDataProperties(self.data_properties(&a.0)?).into())
            }
            Component::DisjointObjectProperties(a) => {
                Some(m::DisjointDataProperties(self.data_properties(&a.0)?).into())
            }
            _ => None,
        });
        if let Component::Rule(rule) = axiom {
            rule.body
                .iter_mut()
                .chain(&mut rule.head)
                .for_each(|atom| replace(atom, |atom| self.data_atom(atom)));
        }
    }

    fn visit_class_expression(&mut self, class: &mut Ce<ArcStr>) {
        replace(class, |class| self.data_restriction(class));
    }

    fn visit_property_expression(&mut self, key: &mut PropertyExpression<ArcStr>) {
        replace(key, |key| match key {
            PropertyExpression::ObjectPropertyExpression(role) => {
                self.data_property(role).map(Into::into)
            }
            _ => None,
        });
    }
}
