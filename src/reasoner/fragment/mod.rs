//! Which axioms each built-in model reads.

#[cfg(test)]
mod rule_tables;
#[cfg(test)]
mod tests;

use horned_owl::model::{
    ArcStr, ClassExpression as Ce, Component, DataRange, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression,
};
use horned_owl::visitor::immutable::{Visit, Walk};

use crate::logic::{InclusionId, Rule};
use crate::normalise::{Inclusion, Theory};
use crate::owl::profile::Profile;
use crate::owl::vocab::{is_reserved, owl, rdf, rdfs};
use crate::owl::{Axiom, Kind, Spelling, signature, typing_property};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fragment {
    Nothing,
    Rdfs,
    Horst,
    Rl,
    Ql,
    El,
    Everything,
}

impl Fragment {
    /// Whether it knows `owl:sameAs`.
    pub fn has_equality(self) -> bool {
        !matches!(self, Self::Nothing | Self::Rdfs | Self::Ql)
    }

    pub fn notices_inconsistency(self) -> bool {
        !matches!(self, Self::Nothing | Self::Rdfs)
    }

    pub fn admits(self, theory: &Theory, inclusion: InclusionId) -> bool {
        let inclusion = &theory.inclusions[inclusion as usize];
        match self {
            Self::Nothing => false,
            Self::Horst if inclusion.spelling == Some(Spelling::InverseFunctional) => true,
            Self::Horst if inclusion.spelling == Some(Spelling::SameAs) => is_horst(inclusion),
            Self::Ql | Self::El if is_rdf_only(inclusion) => false,
            // These two read triples, and neither take an axiom apart nor follow a list.
            Self::Rdfs | Self::Horst if inclusion.spelling.is_some() => false,
            Self::Rdfs => inclusion.is_whole && is_rdfs(&inclusion.axiom),
            Self::Horst => is_horst(inclusion),
            Self::Rl => is_rl(inclusion, theory),
            Self::Ql => is_in(Profile::Ql, inclusion, theory),
            Self::El => is_in(Profile::El, inclusion, theory),
            Self::Everything => true,
        }
    }

    pub fn rules(self, theory: &Theory) -> Vec<Rule> {
        let admitted = theory
            .inclusions
            .iter()
            .zip(0..)
            .filter(|(_, id)| self.admits(theory, *id));
        let rules = admitted
            .flat_map(|(inclusion, _)| &theory.rules[inclusion.rules.clone()])
            .cloned();
        let rules = rules.chain([Theory::difference_constraint()]);
        rules
            .filter(|rule| self.notices_inconsistency() || !rule.is_constraint())
            .collect()
    }
}

/// It has its meaning only in the RDF-based semantics.
fn is_rdf_only(inclusion: &Inclusion) -> bool {
    typing_property(&inclusion.axiom).is_some()
        || matches!(
            inclusion.spelling,
            Some(Spelling::InverseFunctional | Spelling::SameAs)
        )
}

/// The rules have each datatype's definition written out, so that must be in the profile too. A
/// datatype of the user's with no definition is in none.
fn is_in(profile: Profile, inclusion: &Inclusion, theory: &Theory) -> bool {
    if !profile.admits(&inclusion.axiom) {
        return false;
    }
    let mut datatypes = Vec::new();
    add_own_datatypes(&inclusion.axiom, &mut datatypes);
    let mut next = 0;
    while let Some(datatype) = datatypes.get(next) {
        next += 1;
        let mut axioms = theory.inclusions.iter().map(|other| &other.axiom);
        let definition = axioms.find(
            |axiom| matches!(axiom, Component::DatatypeDefinition(a) if *a.kind.0 == **datatype),
        );
        match definition {
            Some(definition) if profile.admits(definition) => {
                add_own_datatypes(definition, &mut datatypes)
            }
            _ => return false,
        }
    }
    true
}

fn add_own_datatypes(axiom: &Axiom, datatypes: &mut Vec<String>) {
    signature(axiom, |iri, kind| {
        if kind == Kind::Datatype
            && !is_reserved(iri)
            && !datatypes.iter().any(|known| known == iri)
        {
            datatypes.push(iri.to_owned());
        }
    });
}

/// The grammar of OWL 2 RL allows a little that its rule tables ("OWL 2 Profiles", section 4.3) do
/// not act on.
fn has_rl_rules(axiom: &Axiom, spelling: Option<Spelling>) -> bool {
    let mut walk = Walk::new(RuleTables {
        spelling,
        are_enough: true,
    });
    walk.component(axiom);
    let is_empty_key = matches!(axiom, Component::HasKey(key) if key.vpe.is_empty());
    walk.into_visit().are_enough && !is_empty_key
}

struct RuleTables {
    spelling: Option<Spelling>,
    are_enough: bool,
}

fn is_datatype(range: &DataRange<ArcStr>, iri: &str) -> bool {
    matches!(range, DataRange::Datatype(datatype) if &*datatype.0 == iri)
}

impl Visit<ArcStr> for RuleTables {
    /// cls-maxqc1 to cls-maxqc4 match `owl:onClass`, and no rule matches `owl:onDataRange`.
    fn visit_class_expression(&mut self, class: &Ce<ArcStr>) {
        if let Ce::DataMaxCardinality { dr, .. } = class {
            self.are_enough &= is_datatype(dr, rdfs::LITERAL)
                && self.spelling != Some(Spelling::QualifiedByLiteral);
        }
    }

    /// dt-type2 and dt-not-type are for the datatypes of OWL 2 RL, which is older than this one.
    fn visit_data_range(&mut self, range: &DataRange<ArcStr>) {
        self.are_enough &= !is_datatype(range, rdf::LANG_STRING);
    }
}

/// To RDFS and pD*, the properties that relate everything or nothing are names like any other.
fn has_top_or_bottom_property(axiom: &Axiom) -> bool {
    let mut found = false;
    signature(axiom, |iri, _| {
        found |= matches!(
            iri,
            owl::TOP_OBJECT_PROPERTY
                | owl::BOTTOM_OBJECT_PROPERTY
                | owl::TOP_DATA_PROPERTY
                | owl::BOTTOM_DATA_PROPERTY
        );
    });
    found
}

/// `owl:Thing` is no ordinary name: a rule engine does not know that everything is one.
fn is_name(class: &Ce<ArcStr>) -> bool {
    matches!(class, Ce::Class(name) if !name.is_thing())
}

fn is_named(property: &Ope<ArcStr>) -> bool {
    property.as_property().is_some()
}

pub(crate) fn is_rdfs(axiom: &Axiom) -> bool {
    let has_shape = match axiom {
        Component::SubClassOf(a) => is_name(&a.sub) && is_name(&a.sup),
        Component::SubObjectPropertyOf(a) => {
            matches!(&a.sub, SubObjectPropertyExpression::ObjectPropertyExpression(sub) if is_named(sub))
                && is_named(&a.sup)
        }
        Component::SubDataPropertyOf(_)
        | Component::SubAnnotationPropertyOf(_)
        | Component::AnnotationPropertyDomain(_)
        | Component::AnnotationPropertyRange(_) => true,
        Component::ObjectPropertyDomain(a) => is_named(&a.ope) && is_name(&a.ce),
        Component::ObjectPropertyRange(a) => is_named(&a.ope) && is_name(&a.ce),
        Component::DataPropertyDomain(a) => is_name(&a.ce),
        _ => false,
    };
    has_shape && !has_top_or_bottom_property(axiom)
}

/// pD* concludes membership of `someValuesFrom` and `hasValue` restrictions. It has no lists, and
/// so no intersections, unions or chains.
fn is_horst_premise(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::ObjectSomeValuesFrom { ope, bce } => is_named(ope) && is_horst_premise(bce),
        Ce::ObjectHasValue { ope, .. } => is_named(ope),
        Ce::DataHasValue { .. } => true,
        other => is_name(other),
    }
}

/// It draws conclusions from membership of `allValuesFrom` and `hasValue` restrictions.
fn is_horst_conclusion(class: &Ce<ArcStr>) -> bool {
    match class {
        Ce::ObjectAllValuesFrom { ope, bce } => is_named(ope) && is_horst_conclusion(bce),
        Ce::ObjectHasValue { ope, .. } => is_named(ope),
        Ce::DataHasValue { .. } => true,
        other => matches!(other, Ce::Class(name) if !name.is_nothing()),
    }
}

fn is_horst(inclusion: &Inclusion) -> bool {
    let has_shape = match &inclusion.axiom {
        Component::ClassAssertion(a) => is_horst_conclusion(&a.ce),
        Component::AnnotationPropertyDomain(a) => &*a.iri != owl::NOTHING,
        Component::AnnotationPropertyRange(a) => &*a.iri != owl::NOTHING,
        Component::SubClassOf(a) => is_horst_premise(&a.sub) && is_horst_conclusion(&a.sup),
        // Three or more are a list in RDF.
        Component::DisjointClasses(a) => inclusion.is_whole && a.0.iter().all(is_horst_premise),
        Component::ObjectPropertyDomain(a) => is_named(&a.ope) && is_horst_conclusion(&a.ce),
        Component::ObjectPropertyRange(a) => is_named(&a.ope) && is_horst_conclusion(&a.ce),
        Component::DataPropertyDomain(a) => is_horst_conclusion(&a.ce),
        Component::FunctionalObjectProperty(a) => is_named(&a.0),
        Component::InverseFunctionalObjectProperty(a) => is_named(&a.0),
        Component::SymmetricObjectProperty(a) => is_named(&a.0),
        Component::TransitiveObjectProperty(a) => is_named(&a.0),
        Component::InverseObjectProperties(_) => true,
        other => is_rdfs(other),
    };
    has_shape && !inclusion.is_conjunct && !has_top_or_bottom_property(&inclusion.axiom)
}

/// Whether the rules of OWL 2 RL apply the inclusion. They cover a little less than the profile.
pub(crate) fn is_rl(inclusion: &Inclusion, theory: &Theory) -> bool {
    // prp-ifp and prp-spo1 match any triple.
    inclusion.spelling == Some(Spelling::InverseFunctional)
        || typing_property(&inclusion.axiom).is_some()
        || (is_in(Profile::Rl, inclusion, theory)
            && has_rl_rules(&inclusion.axiom, inclusion.spelling))
}
