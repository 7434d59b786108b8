//! What one triple says: Tables 16 to 18 of the OWL 2 mapping to RDF graphs, and OWL 1's forms.

use horned_owl::model::{
    self as m, ArcStr, ObjectPropertyExpression as Ope, PropertyExpression,
    SubObjectPropertyExpression as Sub,
};
use horned_owl::vocab::Facet;

use super::expressions::is_constructor;
use super::graph::{Edge, Node};
use super::{Mapper, Meaning, Read, kinds, unread};
use crate::owl::vocab::{is_builtin_annotation, is_descriptive, is_reserved, owl, rdf, rdfs, swrl};
use crate::owl::{Axiom, inverse_functional_key};
use crate::results::{TermKind, WhyUnread};

pub(super) fn one(axiom: impl Into<Axiom>) -> Read<Meaning> {
    Ok(Meaning::Axioms(vec![axiom.into()]))
}

impl Mapper<'_> {
    pub(super) fn meaning(&mut self, edge: Edge) -> Read<Meaning> {
        let Edge {
            subject, object, ..
        } = edge;
        let (graph, predicate) = (self.graph, self.graph.iri(edge.predicate));
        if !is_reserved(predicate) || self.kinds[edge.predicate].is_logical_property() {
            return self.fact(edge);
        }
        if is_builtin_annotation(predicate) {
            return Ok(Meaning::Annotation);
        }
        if predicate == rdf::TYPE {
            return self.typed(edge);
        }
        if self.is_language_term(subject) {
            return self.about_language(edge);
        }
        match predicate {
            rdfs::SUB_CLASS_OF
                if self.kinds[subject].datatype
                    && matches!(graph.iri(object), rdfs::LITERAL | rdfs::RESOURCE) =>
            {
                Ok(Meaning::Part)
            }
            rdfs::SUB_CLASS_OF => one(m::SubClassOf {
                sub: self.class(subject)?,
                sup: self.class(object)?,
            }),
            owl::EQUIVALENT_CLASS if self.defines_datatype(subject) => one(m::DatatypeDefinition {
                kind: self.datatype(subject)?,
                range: self.data_range(object)?,
            }),
            owl::EQUIVALENT_CLASS | owl::DISJOINT_UNION_OF
                if self.is_language_term(object) && graph.iri(object) != rdf::NIL =>
            {
                self.about_language(edge)
            }
            owl::EQUIVALENT_CLASS => one(m::EquivalentClasses(vec![
                self.class(subject)?,
                self.class(object)?,
            ])),
            owl::DISJOINT_WITH => one(m::DisjointClasses(vec![
                self.class(subject)?,
                self.class(object)?,
            ])),
            owl::DISJOINT_UNION_OF => self.disjoint_union(edge),
            owl::HAS_KEY => one(m::HasKey {
                ce: self.class(subject)?,
                vpe: self.list(object, Self::key)?.concat(),
            }),
            rdfs::SUB_PROPERTY_OF | rdfs::DOMAIN | rdfs::RANGE => self.rdfs_property_axiom(edge),
            owl::EQUIVALENT_PROPERTY => self.equivalent_properties(subject, object),
            owl::PROPERTY_DISJOINT_WITH => self.disjoint_properties(&[subject, object]),
            owl::INVERSE_OF => self.inverse(edge),
            owl::PROPERTY_CHAIN_AXIOM => self.chain(edge),
            owl::SAME_AS => self.same_as(edge),
            owl::DIFFERENT_FROM => one(m::DifferentIndividuals(vec![
                self.individual(subject)?,
                self.individual(object)?,
            ])),
            owl::MEMBERS | owl::DISTINCT_MEMBERS => self.members(edge),
            owl::SOURCE_INDIVIDUAL => self.negative_assertion(subject),
            swrl::HEAD => one(self.rule(subject)?),
            _ if is_constructor(predicate) => self.definition(edge),
            _ => self.part(edge),
        }
    }

    /// A reserved IRI that OWL 2 does not treat as an ordinary class, property or datatype.
    pub(super) fn is_language_term(&self, node: Node) -> bool {
        let kinds = self.kinds[node];
        !(kinds.class || kinds.is_logical_property() || kinds.annotation)
            && is_reserved(self.graph.iri(node))
    }

    fn about_language(&self, edge: Edge) -> Read<Meaning> {
        let node = if self.is_language_term(edge.subject) {
            edge.subject
        } else {
            edge.object
        };
        unread(WhyUnread::RedefinesLanguage {
            term: self.graph.term(node).to_string(),
        })
    }

    fn defines_datatype(&self, node: Node) -> bool {
        self.kinds[node].datatype && !self.kinds[node].class
    }

    /// A triple that only has meaning as a part of some structure, which is read from its main triple.
    fn part(&mut self, edge: Edge) -> Read<Meaning> {
        let (graph, subject) = (self.graph, edge.subject);
        let predicate = graph.iri(edge.predicate);
        let is_whole = match predicate {
            owl::ON_PROPERTY | owl::ON_CLASS | owl::ON_DATA_RANGE | owl::WITH_RESTRICTIONS => {
                graph.is_blank(subject)
                    || graph
                        .from(subject)
                        .any(|edge| is_constructor(graph.iri(edge.predicate)))
            }
            owl::ANNOTATED_SOURCE | owl::ANNOTATED_PROPERTY | owl::ANNOTATED_TARGET => {
                graph.reified(subject).is_some()
            }
            owl::ASSERTION_PROPERTY | owl::TARGET_INDIVIDUAL | owl::TARGET_VALUE => {
                graph.find(subject, owl::SOURCE_INDIVIDUAL).is_some()
            }
            swrl::BODY => graph.find(subject, swrl::HEAD).is_some(),
            owl::IMPORTS => !graph.is_blank(edge.object),
            owl::VERSION_IRI | rdf::FIRST | rdf::REST => true,
            _ if predicate.starts_with(swrl::NS) || predicate.parse::<Facet>().is_ok() => true,
            // Drafts of OWL 2 reified an axiom with RDF's own vocabulary.
            rdf::SUBJECT => !graph.has_type(subject, owl::AXIOM),
            _ if is_descriptive(predicate) => return Ok(Meaning::Annotation),
            _ if self.is_remark(edge) => return Ok(Meaning::UnknownAnnotation),
            _ => {
                return unread(WhyUnread::UnknownProperty {
                    iri: predicate.to_owned(),
                });
            }
        };
        if is_whole {
            Ok(Meaning::Part)
        } else {
            unread(WhyUnread::PartOfBrokenAxiom)
        }
    }

    /// No axiom is one triple with a literal. Where a literal is a part, as in a list or a facet, the
    /// whole is unread without it. Only a restriction can be whole and still lack a count or a value.
    fn is_remark(&self, edge: Edge) -> bool {
        let oxrdf::Term::Literal(value) = self.graph.term(edge.object) else {
            return false;
        };
        self.graph.find(edge.subject, owl::ON_PROPERTY).is_none()
            || super::extent::is_comment(self.graph.iri(edge.predicate), value)
    }

    /// A constructor on a name defines that name, as in OWL 1.
    fn definition(&mut self, edge: Edge) -> Read<Meaning> {
        if self.graph.is_blank(edge.subject) {
            self.constructor(edge.subject).map(|_| Meaning::Part)
        } else if self.defines_datatype(edge.subject) {
            one(m::DatatypeDefinition {
                kind: self.datatype(edge.subject)?,
                range: self.constructed_range(edge)?,
            })
        } else {
            one(m::EquivalentClasses(vec![
                self.class(edge.subject)?,
                self.constructed_class(edge)?,
            ]))
        }
    }

    fn typed(&mut self, edge: Edge) -> Read<Meaning> {
        let Edge {
            subject, object, ..
        } = edge;
        let class = self.graph.iri(object);
        if !self.is_language_term(object) {
            if self.graph.has_type(subject, owl::ONTOLOGY) || self.kinds[object].datatype {
                return Ok(Meaning::Part);
            }
            return one(m::ClassAssertion {
                ce: self.class(object)?,
                i: self.individual(subject)?,
            });
        }
        match class {
            owl::FUNCTIONAL_PROPERTY => self.by_kind(
                &[subject],
                |this| Ok(m::FunctionalObjectProperty(this.role(subject)?).into()),
                |this| Ok(m::FunctionalDataProperty(this.data_property(subject)?).into()),
            ),
            owl::INVERSE_FUNCTIONAL_PROPERTY => self.by_kind(
                &[subject],
                |this| Ok(m::InverseFunctionalObjectProperty(this.role(subject)?).into()),
                |this| Ok(inverse_functional_key(this.data_property(subject)?)),
            ),
            owl::TRANSITIVE_PROPERTY => one(m::TransitiveObjectProperty(self.role(subject)?)),
            owl::SYMMETRIC_PROPERTY => one(m::SymmetricObjectProperty(self.role(subject)?)),
            owl::ASYMMETRIC_PROPERTY => one(m::AsymmetricObjectProperty(self.role(subject)?)),
            owl::REFLEXIVE_PROPERTY => one(m::ReflexiveObjectProperty(self.role(subject)?)),
            owl::IRREFLEXIVE_PROPERTY => one(m::IrreflexiveObjectProperty(self.role(subject)?)),
            owl::NAMED_INDIVIDUAL => Ok(Meaning::Part),
            _ if (class == rdf::PROPERTY || kinds::declared_by(class).is_some())
                && !self.graph.is_blank(subject) =>
            {
                Ok(Meaning::Declaration)
            }
            owl::ALL_DISJOINT_CLASSES | owl::ALL_DISJOINT_PROPERTIES
                if self.graph.find(subject, owl::MEMBERS).is_none() =>
            {
                unread(WhyUnread::NoMembers)
            }
            _ if is_marker(class) => Ok(Meaning::Part),
            _ => unread(WhyUnread::UnknownClass {
                iri: class.to_owned(),
            }),
        }
    }

    /// A triple whose predicate is the user's own.
    fn fact(&mut self, edge: Edge) -> Read<Meaning> {
        let kinds = self.kinds[edge.predicate];
        let is_literal = self.graph.term(edge.object).is_literal();
        if kinds.data && is_literal {
            one(m::DataPropertyAssertion {
                dp: self.data_property(edge.predicate)?,
                from: self.individual(edge.subject)?,
                to: self.literal(edge.object)?,
            })
        } else if kinds.object && !is_literal {
            one(m::ObjectPropertyAssertion {
                ope: self.role(edge.predicate)?,
                from: self.individual(edge.subject)?,
                to: self.individual(edge.object)?,
            })
        } else if kinds.is_logical_property() && !kinds.annotation {
            Ok(Meaning::IllTypedFact)
        } else {
            Ok(Meaning::Annotation)
        }
    }

    /// The axiom for object properties or for data properties, or both if they are all both.
    fn by_kind(
        &mut self,
        properties: &[Node],
        object: impl FnOnce(&mut Self) -> Read<Axiom>,
        data: impl FnOnce(&mut Self) -> Read<Axiom>,
    ) -> Read<Meaning> {
        let are_object = properties.iter().all(|&node| self.kinds[node].object);
        let are_data = properties.iter().all(|&node| self.kinds[node].data);
        Ok(Meaning::Axioms(match (are_object, are_data) {
            (true, true) => vec![object(self)?, data(self)?],
            (false, true) => vec![data(self)?],
            _ => vec![object(self)?],
        }))
    }

    /// The three axioms that annotation properties can be in too.
    fn rdfs_property_axiom(&mut self, edge: Edge) -> Read<Meaning> {
        let Edge {
            subject, object, ..
        } = edge;
        let predicate = self.graph.iri(edge.predicate);
        if self.is_annotation_axiom(edge) {
            return self.annotation_axiom(edge);
        }
        let kinds = self.kinds[subject];
        match predicate {
            rdfs::SUB_PROPERTY_OF => self.by_kind(
                &[subject, object],
                |this| {
                    Ok(m::SubObjectPropertyOf {
                        sub: this.role(subject)?.into(),
                        sup: this.role(object)?,
                    }
                    .into())
                },
                |this| {
                    Ok(m::SubDataPropertyOf {
                        sub: this.data_property(subject)?,
                        sup: this.data_property(object)?,
                    }
                    .into())
                },
            ),
            rdfs::DOMAIN => self.by_kind(
                &[subject],
                |this| {
                    Ok(m::ObjectPropertyDomain {
                        ope: this.role(subject)?,
                        ce: this.class(object)?,
                    }
                    .into())
                },
                |this| {
                    Ok(m::DataPropertyDomain {
                        dp: this.data_property(subject)?,
                        ce: this.class(object)?,
                    }
                    .into())
                },
            ),
            _ if kinds.data && (!kinds.object || self.is_data_range(object)) => {
                one(m::DataPropertyRange {
                    dp: self.data_property(subject)?,
                    dr: self.data_range(object)?,
                })
            }
            _ => one(m::ObjectPropertyRange {
                ope: self.role(subject)?,
                ce: self.class(object)?,
            }),
        }
    }

    fn equivalent_properties(&mut self, left: Node, right: Node) -> Read<Meaning> {
        self.by_kind(
            &[left, right],
            |this| {
                Ok(m::EquivalentObjectProperties(vec![this.role(left)?, this.role(right)?]).into())
            },
            |this| {
                let both = vec![this.data_property(left)?, this.data_property(right)?];
                Ok(m::EquivalentDataProperties(both).into())
            },
        )
    }

    fn disjoint_properties(&mut self, nodes: &[Node]) -> Read<Meaning> {
        self.by_kind(
            nodes,
            |this| {
                Ok(m::DisjointObjectProperties(
                    nodes
                        .iter()
                        .map(|&node| this.role(node))
                        .collect::<Read<_>>()?,
                )
                .into())
            },
            |this| {
                Ok(m::DisjointDataProperties(
                    nodes
                        .iter()
                        .map(|&node| this.data_property(node))
                        .collect::<Read<_>>()?,
                )
                .into())
            },
        )
    }

    fn inverse(&mut self, edge: Edge) -> Read<Meaning> {
        let defining = self
            .graph
            .find(edge.subject, owl::INVERSE_OF)
            .filter(|_| self.graph.is_blank(edge.subject));
        if defining.is_some_and(|defining| defining.id == edge.id) {
            return Ok(Meaning::Part);
        }
        // horned-owl has this axiom between names only.
        match (self.role(edge.subject)?, self.role(edge.object)?) {
            (Ope::ObjectProperty(p), Ope::ObjectProperty(q))
            | (Ope::InverseObjectProperty(p), Ope::InverseObjectProperty(q)) => {
                one(m::InverseObjectProperties(p, q))
            }
            (Ope::ObjectProperty(p), Ope::InverseObjectProperty(q))
            | (Ope::InverseObjectProperty(p), Ope::ObjectProperty(q)) => {
                one(m::EquivalentObjectProperties(vec![p.into(), q.into()]))
            }
        }
    }

    fn chain(&mut self, edge: Edge) -> Read<Meaning> {
        let mut chain = self.list(edge.object, Self::role)?;
        let sub = match chain.len() {
            0 => return unread(WhyUnread::EmptyChain),
            1 => Sub::ObjectPropertyExpression(chain.remove(0)),
            _ => Sub::ObjectPropertyChain(chain),
        };
        one(m::SubObjectPropertyOf {
            sub,
            sup: self.role(edge.subject)?,
        })
    }

    fn disjoint_union(&mut self, edge: Edge) -> Read<Meaning> {
        let class = m::Class(self.name(edge.subject, TermKind::Class)?);
        let mut parts = self.list(edge.object, Self::class)?;
        if parts.len() > 1 {
            return one(m::DisjointUnion(class, parts));
        }
        let only = parts
            .pop()
            .unwrap_or_else(|| self.build.class(owl::NOTHING).into());
        one(m::EquivalentClasses(vec![class.into(), only]))
    }

    fn key(&mut self, node: Node) -> Read<Vec<PropertyExpression<ArcStr>>> {
        match (self.kinds[node].object, self.kinds[node].data) {
            (false, true) => Ok(vec![self.data_property(node)?.into()]),
            _ => Ok(vec![self.role(node)?.into()]),
        }
    }

    /// Two names for one class or property have the same members, and are one individual as well.
    fn same_as(&mut self, edge: Edge) -> Read<Meaning> {
        let ends = [edge.subject, edge.object];
        if self.graph.term(edge.object).is_literal() {
            return Ok(Meaning::IllTypedFact);
        }
        if self.is_language_term(edge.object) {
            return self.about_language(edge);
        }
        let individuals = vec![self.individual(ends[0])?, self.individual(ends[1])?];
        let mut axioms = vec![m::SameIndividual(individuals).into()];
        let [left, right] = ends.map(|node| self.kinds[node]);
        if left.class && right.class {
            let classes = vec![self.class(ends[0])?, self.class(ends[1])?];
            axioms.push(m::EquivalentClasses(classes).into());
        }
        if left.is_logical_property()
            && right.is_logical_property()
            && let Meaning::Axioms(equivalences) = self.equivalent_properties(ends[0], ends[1])?
        {
            axioms.extend(equivalences);
        } else if (left.annotation || right.annotation)
            && !ends.iter().any(|&it| self.graph.is_blank(it))
        {
            for [sub, sup] in [ends, [ends[1], ends[0]]] {
                let (sub, sup) = (
                    self.annotation_property(sub)?,
                    self.annotation_property(sup)?,
                );
                axioms.push(m::SubAnnotationPropertyOf { sub, sup }.into());
            }
        }
        Ok(Meaning::Axioms(axioms))
    }

    fn members(&mut self, edge: Edge) -> Read<Meaning> {
        let graph = self.graph;
        self.take_types(edge.subject)?;
        let nodes = self.list(edge.object, |_, node| Ok(node))?;
        if nodes.len() < 2 {
            Ok(Meaning::Part)
        } else if graph.has_type(edge.subject, owl::ALL_DISJOINT_CLASSES) {
            one(m::DisjointClasses(
                nodes
                    .iter()
                    .map(|&node| self.class(node))
                    .collect::<Read<_>>()?,
            ))
        } else if graph.has_type(edge.subject, owl::ALL_DISJOINT_PROPERTIES) {
            self.disjoint_properties(&nodes)
        } else if graph.has_type(edge.subject, owl::ALL_DIFFERENT)
            || graph.iri(edge.predicate) == owl::DISTINCT_MEMBERS
        {
            one(m::DifferentIndividuals(
                nodes
                    .iter()
                    .map(|&node| self.individual(node))
                    .collect::<Read<_>>()?,
            ))
        } else {
            unread(WhyUnread::MembersOfUnknownKind)
        }
    }

    fn negative_assertion(&mut self, node: Node) -> Read<Meaning> {
        self.take_types(node)?;
        let source = self.required(node, owl::SOURCE_INDIVIDUAL)?;
        let (from, property) = (
            self.individual(source)?,
            self.required(node, owl::ASSERTION_PROPERTY)?,
        );
        if let Some(value) = self.optional(node, owl::TARGET_VALUE)? {
            return one(m::NegativeDataPropertyAssertion {
                dp: self.data_property(property)?,
                from,
                to: self.literal(value)?,
            });
        }
        let target = self.required(node, owl::TARGET_INDIVIDUAL)?;
        one(m::NegativeObjectPropertyAssertion {
            ope: self.role(property)?,
            from,
            to: self.individual(target)?,
        })
    }
}

/// Reserved classes that only say what sort of node their instance is.
fn is_marker(class: &str) -> bool {
    kinds::declared_by(class).is_some()
        || class.starts_with(swrl::NS)
        || matches!(
            class,
            owl::ONTOLOGY
                | owl::RESTRICTION
                | owl::AXIOM
                | owl::ALL_DIFFERENT
                | owl::NEGATIVE_PROPERTY_ASSERTION
        )
        || matches!(
            class,
            owl::ALL_DISJOINT_CLASSES
                | owl::ALL_DISJOINT_PROPERTIES
                | rdfs::RESOURCE
                | rdf::PROPERTY
        )
        || matches!(
            class.strip_prefix(owl::NS),
            Some("Annotation" | "DeprecatedClass" | "DeprecatedProperty")
        )
        || matches!(
            class.strip_prefix(rdf::NS),
            Some("List" | "Statement" | "Bag" | "Seq" | "Alt")
        )
}
