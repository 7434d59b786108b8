//! Axioms between two names, read by horned-owl once their kinds are known.

use std::fmt::Write;

use horned_owl::io::ParserConfiguration;
use horned_owl::io::rdf::reader::{ConcreteRDFOntology, OntologyParser};
use horned_owl::model::{ArcAnnotatedComponent, ArcStr, Component};
use oxrdfio::RdfFormat;
use rustc_hash::FxHashSet;

use super::Mapper;
use super::graph::{Edge, Node};
use crate::owl::Axiom;
use crate::owl::vocab::{is_reserved, owl, rdf, rdfs};

impl Mapper<'_> {
    /// The type that declares a name, if it is the user's own and has exactly one kind.
    fn declaration(&self, node: Node) -> Option<&'static str> {
        let (kinds, iri) = (self.kinds[node], self.graph.iri(node));
        match (kinds.class, kinds.object, kinds.data) {
            _ if iri.is_empty() || is_reserved(iri) || kinds.datatype || kinds.annotation => None,
            (true, false, false) => Some(owl::CLASS),
            (false, true, false) => Some(owl::OBJECT_PROPERTY),
            (false, false, true) => Some(owl::DATATYPE_PROPERTY),
            _ => None,
        }
    }

    pub(super) fn is_between_names(&self, edge: Edge) -> bool {
        let Some((subject, object)) = self
            .declaration(edge.subject)
            .zip(self.declaration(edge.object))
        else {
            return false;
        };
        match self.graph.iri(edge.predicate) {
            rdfs::SUB_CLASS_OF | owl::EQUIVALENT_CLASS | owl::DISJOINT_WITH => {
                subject == owl::CLASS && object == owl::CLASS
            }
            rdfs::SUB_PROPERTY_OF | owl::EQUIVALENT_PROPERTY | owl::PROPERTY_DISJOINT_WITH => {
                subject == object && subject != owl::CLASS
            }
            owl::INVERSE_OF => subject == owl::OBJECT_PROPERTY && object == owl::OBJECT_PROPERTY,
            rdfs::DOMAIN => subject != owl::CLASS && object == owl::CLASS,
            rdfs::RANGE => subject == owl::OBJECT_PROPERTY && object == owl::CLASS,
            _ => false,
        }
    }

    /// One axiom for each triple, or `None` if horned-owl leaves any over.
    pub(super) fn read_between_names(&self, edges: &[Edge]) -> Option<Vec<Axiom>> {
        let mut text = String::new();
        let mut declared = FxHashSet::default();
        for &edge in edges {
            for node in [edge.subject, edge.object]
                .into_iter()
                .filter(|&node| declared.insert(node))
            {
                _ = writeln!(
                    text,
                    "{} <{}> <{}> .",
                    self.graph.term(node),
                    rdf::TYPE,
                    self.declaration(node)?
                );
            }
            self.graph.write_line(edge, &mut text);
        }
        let mut config =
            horned_owl::io::RDFParserConfiguration::from(ParserConfiguration::new(&self.build));
        config.format = Some(RdfFormat::NTriples);
        let parser = OntologyParser::from_bufread(&mut text.as_bytes(), config).ok()?;
        let (ontology, left_over): (ConcreteRDFOntology<ArcStr, ArcAnnotatedComponent>, _) =
            parser.parse().ok()?;
        let axioms: Vec<Axiom> = ontology
            .into_iter()
            .map(|annotated| annotated.component)
            .filter(|component| {
                !matches!(
                    component,
                    Component::OntologyID(_)
                        | Component::DeclareClass(_)
                        | Component::DeclareObjectProperty(_)
                        | Component::DeclareDataProperty(_)
                )
            })
            .collect();
        (left_over.is_complete() && axioms.len() == edges.len()).then_some(axioms)
    }
}
