//! The entities that an axiom mentions.

use horned_owl::model::{
    AnnotationProperty, AnnotationPropertyDomain, AnnotationPropertyRange, ArcStr, Class,
    DataProperty, Datatype, NamedIndividual, ObjectProperty,
};
use horned_owl::visitor::immutable::{Visit, Walk};

use super::{Axiom, Kind};

/// Calls `found` for each mention of an entity, repeats included.
pub(crate) fn signature(axiom: &Axiom, found: impl FnMut(&str, Kind)) {
    Walk::new(Mentions(found)).component(axiom);
}

struct Mentions<F>(F);

impl<F: FnMut(&str, Kind)> Visit<ArcStr> for Mentions<F> {
    fn visit_class(&mut self, entity: &Class<ArcStr>) {
        self.0(entity, Kind::Class);
    }

    fn visit_datatype(&mut self, entity: &Datatype<ArcStr>) {
        self.0(entity, Kind::Datatype);
    }

    fn visit_object_property(&mut self, entity: &ObjectProperty<ArcStr>) {
        self.0(entity, Kind::ObjectProperty);
    }

    fn visit_data_property(&mut self, entity: &DataProperty<ArcStr>) {
        self.0(entity, Kind::DataProperty);
    }

    fn visit_annotation_property(&mut self, entity: &AnnotationProperty<ArcStr>) {
        self.0(entity, Kind::AnnotationProperty);
    }

    fn visit_annotation_property_domain(&mut self, axiom: &AnnotationPropertyDomain<ArcStr>) {
        self.0(&axiom.iri, Kind::Class);
    }

    /// A range that is a datatype never gets into the TBox.
    fn visit_annotation_property_range(&mut self, axiom: &AnnotationPropertyRange<ArcStr>) {
        self.0(&axiom.iri, Kind::Class);
    }

    fn visit_named_individual(&mut self, entity: &NamedIndividual<ArcStr>) {
        self.0(entity, Kind::Individual);
    }
}
