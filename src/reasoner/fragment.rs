//! Which axioms each built-in model reads.

use horned_owl::model::{
    ArcStr, ClassExpression as Ce, Component, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression,
};

use crate::logic::{InclusionId, Rule};
use crate::normalise::Theory;
use crate::owl::Axiom;
use crate::owl::profile::Profile;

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
            // These two read triples, and cannot take an axiom apart.
            Self::Rdfs => inclusion.is_whole && is_rdfs(&inclusion.axiom),
            Self::Horst => !inclusion.is_conjunct && is_horst(&inclusion.axiom),
            Self::Rl => Profile::Rl.admits(&inclusion.axiom),
            Self::Ql => Profile::Ql.admits(&inclusion.axiom),
            Self::El => Profile::El.admits(&inclusion.axiom),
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

/// `owl:Thing` is no ordinary name: a rule engine does not know that everything is one.
fn is_name(class: &Ce<ArcStr>) -> bool {
    matches!(class, Ce::Class(name) if !name.is_thing())
}

fn is_named(property: &Ope<ArcStr>) -> bool {
    property
        .as_property()
        .is_some_and(|name| !name.0.ends_with("owl#topObjectProperty"))
}

pub(crate) fn is_rdfs(axiom: &Axiom) -> bool {
    match axiom {
        Component::SubClassOf(a) => is_name(&a.sub) && is_name(&a.sup),
        Component::SubObjectPropertyOf(a) => {
            matches!(&a.sub, SubObjectPropertyExpression::ObjectPropertyExpression(sub) if is_named(sub))
                && is_named(&a.sup)
        }
        Component::SubDataPropertyOf(_) => true,
        Component::ObjectPropertyDomain(a) => is_named(&a.ope) && is_name(&a.ce),
        Component::ObjectPropertyRange(a) => is_named(&a.ope) && is_name(&a.ce),
        Component::DataPropertyDomain(a) => is_name(&a.ce),
        _ => false,
    }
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

fn is_horst(axiom: &Axiom) -> bool {
    match axiom {
        Component::SubClassOf(a) => is_horst_premise(&a.sub) && is_horst_conclusion(&a.sup),
        Component::DisjointClasses(a) => a.0.iter().all(is_horst_premise),
        Component::ObjectPropertyDomain(a) => is_named(&a.ope) && is_horst_conclusion(&a.ce),
        Component::ObjectPropertyRange(a) => is_named(&a.ope) && is_horst_conclusion(&a.ce),
        Component::DataPropertyDomain(a) => is_horst_conclusion(&a.ce),
        Component::FunctionalObjectProperty(a) => is_named(&a.0),
        Component::InverseFunctionalObjectProperty(a) => is_named(&a.0),
        Component::SymmetricObjectProperty(a) => is_named(&a.0),
        Component::TransitiveObjectProperty(a) => is_named(&a.0),
        Component::InverseObjectProperties(_) => true,
        other => is_rdfs(other),
    }
}
