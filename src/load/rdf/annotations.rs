//! The subproperties, domains and ranges of annotation properties, which stores apply as RDFS says.

use horned_owl::model::{self as m, AnnotationProperty, ArcStr, DataProperty, ObjectProperty};

use super::axioms::one;
use super::graph::{Edge, Node};
use super::{Mapper, Meaning, Read, kinds};
use crate::owl::vocab::{is_descriptive, is_language_class, rdf, rdfs};
use crate::results::TermKind;

impl Mapper<'_> {
    fn is_annotation_property(&self, node: Node) -> bool {
        !self.kinds[node].is_logical_property()
            && (!self.is_language_term(node) || is_descriptive(self.graph.iri(node)))
            && self.graph.term(node).is_named_node()
    }

    /// For a subproperty, domain or range triple.
    pub(super) fn is_annotation_axiom(&self, edge: Edge) -> bool {
        let is_of_annotation = self.is_annotation_property(edge.subject);
        if self.graph.iri(edge.predicate) != rdfs::SUB_PROPERTY_OF {
            return is_of_annotation;
        }
        let is_typing = self.graph.iri(edge.object) == rdf::TYPE
            && self.graph.term(edge.subject).is_named_node()
            && (is_of_annotation || self.kinds[edge.subject].object);
        is_typing
            || self.is_annotation_property(edge.object)
            || (is_of_annotation && self.kinds[edge.object].is_logical_property())
    }

    pub(super) fn annotation_property(&mut self, node: Node) -> Read<AnnotationProperty<ArcStr>> {
        self.name(node, TermKind::Property).map(AnnotationProperty)
    }

    pub(super) fn annotation_axiom(&mut self, edge: Edge) -> Read<Meaning> {
        let (graph, object) = (self.graph, edge.object);
        let ap = self.annotation_property(edge.subject)?;
        let is_domain = match graph.iri(edge.predicate) {
            rdfs::SUB_PROPERTY_OF => {
                let sup = self.annotation_property(object)?;
                return one(m::SubAnnotationPropertyOf { sub: ap, sup });
            }
            predicate => predicate == rdfs::DOMAIN,
        };
        if kinds::is_characteristic(graph.iri(object)) {
            return self.mismatch(object, TermKind::Class);
        }
        if is_language_class(graph.iri(object))
            || (self.is_data_range(object) && !self.kinds[object].class)
        {
            return Ok(Meaning::IdleDomainOrRange);
        }
        if !graph.is_blank(object) {
            let iri = self.name(object, TermKind::Class)?;
            return if is_domain {
                one(m::AnnotationPropertyDomain { ap, iri })
            } else {
                one(m::AnnotationPropertyRange { ap, iri })
            };
        }
        // OWL 2 allows only a name here, so the axiom is said of each sort of value.
        let (ce, ope) = (self.class(object)?, ObjectProperty(ap.0.clone()).into());
        Ok(Meaning::AxiomsBySort(if is_domain {
            let dp = DataProperty(ap.0);
            vec![
                m::ObjectPropertyDomain {
                    ope,
                    ce: ce.clone(),
                }
                .into(),
                m::DataPropertyDomain { dp, ce }.into(),
            ]
        } else {
            vec![m::ObjectPropertyRange { ope, ce }.into()]
        }))
    }
}
