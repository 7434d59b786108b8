//! The grammars of OWL 2 EL, QL and RL: sections 2.2, 3.2 and 4.2 of "OWL 2 Profiles".

use horned_owl::model::{
    AnonymousIndividual, ArcStr, ClassExpression as Ce, Component as C, DataProperty, DataRange,
    Literal, ObjectProperty, ObjectPropertyExpression as Ope, SubObjectPropertyExpression as Sub,
};
use horned_owl::visitor::immutable::{Visit, Walk};
use serde::Serialize;

use super::vocab::{is_reserved, owl, rdf, rdfs, xsd};
use super::{Axiom, Ontology, Sourced};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) enum Profile {
    El,
    Ql,
    Rl,
}

impl std::fmt::Display for Profile {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::El => "OWL 2 EL",
            Self::Ql => "OWL 2 QL",
            Self::Rl => "OWL 2 RL",
        })
    }
}

impl Profile {
    pub(crate) const ALL: [Self; 3] = [Self::El, Self::Ql, Self::Rl];

    /// By the grammar alone: the restrictions on an ontology as a whole are not checked.
    pub(crate) fn admits(self, axiom: &Axiom) -> bool {
        let has_shape = match self {
            Self::El => el_axiom(axiom),
            Self::Ql => ql_axiom(axiom),
            Self::Rl => rl_axiom(axiom),
        };
        has_shape && {
            let mut walk = Walk::new(Leaves {
                profile: self,
                are_admitted: true,
            });
            walk.component(axiom);
            walk.into_visit().are_admitted
        }
    }

    /// The axioms that put the TBox outside the profile.
    pub(crate) fn outside(self, ontology: &Ontology) -> impl Iterator<Item = &Sourced> {
        ontology
            .tbox
            .iter()
            .filter(move |sourced| !self.admits(&sourced.axiom))
    }

    fn has_datatype(self, iri: &str) -> bool {
        let is_rl = self == Self::Rl;
        match iri.strip_prefix(xsd::NS) {
            Some(
                "decimal" | "integer" | "nonNegativeInteger" | "hexBinary" | "base64Binary"
                | "anyURI",
            )
            | Some("string" | "normalizedString" | "token" | "Name" | "NCName" | "NMTOKEN")
            | Some("dateTime" | "dateTimeStamp") => true,
            Some(
                "nonPositiveInteger" | "positiveInteger" | "negativeInteger" | "long" | "int"
                | "short" | "byte",
            )
            | Some("unsignedLong" | "unsignedInt" | "unsignedShort" | "unsignedByte")
            | Some("float" | "double" | "language" | "boolean") => is_rl,
            Some(_) => false,
            None if matches!(iri.strip_prefix(owl::NS), Some("real" | "rational")) => !is_rl,
            None => {
                !is_reserved(iri)
                    || matches!(iri, rdfs::LITERAL | rdf::PLAIN_LITERAL | rdf::LANG_STRING)
                    || iri.strip_prefix(rdf::NS) == Some("XMLLiteral")
            }
        }
    }
}

/// Checks what a profile forbids wherever it stands.
struct Leaves {
    profile: Profile,
    are_admitted: bool,
}

impl Visit<ArcStr> for Leaves {
    fn visit_object_property_expression(&mut self, role: &Ope<ArcStr>) {
        self.are_admitted &= self.profile != Profile::El || matches!(role, Ope::ObjectProperty(_));
    }

    fn visit_object_property(&mut self, property: &ObjectProperty<ArcStr>) {
        self.are_admitted &= self.profile != Profile::Rl || !is_reserved(property);
    }

    fn visit_data_property(&mut self, property: &DataProperty<ArcStr>) {
        self.are_admitted &= self.profile != Profile::Rl || !is_reserved(property);
    }

    fn visit_anonymous_individual(&mut self, _: &AnonymousIndividual<ArcStr>) {
        self.are_admitted &= self.profile == Profile::Rl;
    }

    fn visit_data_range(&mut self, range: &DataRange<ArcStr>) {
        self.are_admitted &= match range {
            DataRange::Datatype(datatype) => self.profile.has_datatype(datatype),
            DataRange::DataIntersectionOf(_) => true,
            DataRange::DataOneOf(values) => self.profile == Profile::El && values.len() == 1,
            _ => false,
        };
    }

    fn visit_literal(&mut self, literal: &Literal<ArcStr>) {
        if let Literal::Datatype { datatype_iri, .. } = literal {
            self.are_admitted &= self.profile.has_datatype(datatype_iri);
        }
    }
}

fn is_thing(class: &Ce<ArcStr>) -> bool {
    matches!(class, Ce::Class(class) if class.is_thing())
}

fn el_axiom(axiom: &Axiom) -> bool {
    match axiom {
        C::SubClassOf(a) => el_class(&a.sub) && el_class(&a.sup),
        C::EquivalentClasses(a) => a.0.iter().all(el_class),
        C::DisjointClasses(a) => a.0.iter().all(el_class),
        C::ObjectPropertyDomain(a) => el_class(&a.ce),
        C::ObjectPropertyRange(a) => el_class(&a.ce),
        C::DataPropertyDomain(a) => el_class(&a.ce),
        C::HasKey(a) => el_class(&a.ce),
        C::ClassAssertion(a) => el_class(&a.ce),
        C::DisjointUnion(_)
        | C::DisjointObjectProperties(_)
        | C::DisjointDataProperties(_)
        | C::InverseObjectProperties(_)
        | C::FunctionalObjectProperty(_)
        | C::InverseFunctionalObjectProperty(_)
        | C::IrreflexiveObjectProperty(_)
        | C::SymmetricObjectProperty(_)
        | C::AsymmetricObjectProperty(_)
        | C::Rule(_) => false,
        _ => true,
    }
}

fn el_class(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(_)
        | Ce::ObjectHasValue { .. }
        | Ce::ObjectHasSelf(_)
        | Ce::DataSomeValuesFrom { .. }
        | Ce::DataHasValue { .. } => true,
        Ce::ObjectIntersectionOf(operands) => operands.iter().all(el_class),
        Ce::ObjectOneOf(individuals) => individuals.len() == 1,
        Ce::ObjectSomeValuesFrom { bce, .. } => el_class(bce),
        _ => false,
    }
}

fn ql_axiom(axiom: &Axiom) -> bool {
    match axiom {
        C::SubClassOf(a) => ql_sub(&a.sub) && ql_super(&a.sup),
        C::EquivalentClasses(a) => a.0.iter().all(ql_sub),
        C::DisjointClasses(a) => a.0.iter().all(ql_sub),
        C::SubObjectPropertyOf(a) => matches!(a.sub, Sub::ObjectPropertyExpression(_)),
        C::ObjectPropertyDomain(a) => ql_super(&a.ce),
        C::ObjectPropertyRange(a) => ql_super(&a.ce),
        C::DataPropertyDomain(a) => ql_super(&a.ce),
        C::ClassAssertion(a) => matches!(a.ce, Ce::Class(_)),
        C::DisjointUnion(_)
        | C::FunctionalObjectProperty(_)
        | C::InverseFunctionalObjectProperty(_)
        | C::TransitiveObjectProperty(_)
        | C::FunctionalDataProperty(_)
        | C::HasKey(_)
        | C::SameIndividual(_)
        | C::NegativeObjectPropertyAssertion(_)
        | C::NegativeDataPropertyAssertion(_)
        | C::Rule(_) => false,
        _ => true,
    }
}

fn ql_sub(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(_) | Ce::DataSomeValuesFrom { .. } => true,
        Ce::ObjectSomeValuesFrom { bce, .. } => is_thing(bce),
        _ => false,
    }
}

fn ql_super(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(_) | Ce::DataSomeValuesFrom { .. } => true,
        Ce::ObjectIntersectionOf(operands) => operands.iter().all(ql_super),
        Ce::ObjectComplementOf(inner) => ql_sub(inner),
        Ce::ObjectSomeValuesFrom { bce, .. } => matches!(**bce, Ce::Class(_)),
        _ => false,
    }
}

fn rl_axiom(axiom: &Axiom) -> bool {
    match axiom {
        C::SubClassOf(a) => rl_sub(&a.sub) && rl_super(&a.sup),
        C::EquivalentClasses(a) => a.0.iter().all(rl_equivalent),
        C::DisjointClasses(a) => a.0.iter().all(rl_sub),
        C::ObjectPropertyDomain(a) => rl_super(&a.ce),
        C::ObjectPropertyRange(a) => rl_super(&a.ce),
        C::DataPropertyDomain(a) => rl_super(&a.ce),
        C::HasKey(a) => rl_sub(&a.ce),
        C::ClassAssertion(a) => rl_super(&a.ce),
        C::DisjointUnion(_) | C::ReflexiveObjectProperty(_) | C::Rule(_) => false,
        _ => true,
    }
}

fn rl_sub(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(class) => !class.is_thing(),
        Ce::ObjectIntersectionOf(operands) | Ce::ObjectUnionOf(operands) => {
            operands.iter().all(rl_sub)
        }
        Ce::ObjectSomeValuesFrom { bce, .. } => is_thing(bce) || rl_sub(bce),
        Ce::ObjectOneOf(_)
        | Ce::ObjectHasValue { .. }
        | Ce::DataSomeValuesFrom { .. }
        | Ce::DataHasValue { .. } => true,
        _ => false,
    }
}

fn rl_super(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(class) => !class.is_thing(),
        Ce::ObjectIntersectionOf(operands) => operands.iter().all(rl_super),
        Ce::ObjectComplementOf(inner) => rl_sub(inner),
        Ce::ObjectAllValuesFrom { bce, .. } => rl_super(bce),
        Ce::ObjectMaxCardinality { n, bce, .. } => *n <= 1 && (is_thing(bce) || rl_sub(bce)),
        Ce::DataMaxCardinality { n, .. } => *n <= 1,
        Ce::ObjectHasValue { .. } | Ce::DataAllValuesFrom { .. } | Ce::DataHasValue { .. } => true,
        _ => false,
    }
}

fn rl_equivalent(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::Class(class) => !class.is_thing(),
        Ce::ObjectIntersectionOf(operands) => operands.iter().all(rl_equivalent),
        Ce::ObjectHasValue { .. } | Ce::DataHasValue { .. } => true,
        _ => false,
    }
}
