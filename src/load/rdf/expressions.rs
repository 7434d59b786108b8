//! Nodes to the parts of axioms: Tables 11 to 14 of the OWL 2 mapping to RDF graphs.

use horned_owl::model::{
    AnonymousIndividual, ArcStr, Class, ClassExpression as Ce, DataProperty, DataRange, Datatype,
    FacetRestriction, IRI, Individual, Literal, ObjectProperty, ObjectPropertyExpression as Ope,
};
use oxrdf::Term;
use rustc_hash::FxHashSet;

use super::graph::{Edge, Node};
use super::{Mapper, Read, Refusal, kinds, unread};
use crate::load::limits::{MAX_DEPTH, too_deep};
use crate::owl::vocab::{is_reserved, owl, rdf, rdfs};
use crate::results::{TermKind, WhyUnread};

/// Whether the predicate says which class expression or data range its subject is.
pub(super) fn is_constructor(predicate: &str) -> bool {
    matches!(
        predicate,
        owl::INTERSECTION_OF
            | owl::UNION_OF
            | owl::COMPLEMENT_OF
            | owl::ONE_OF
            | owl::ON_DATATYPE
            | owl::DATATYPE_COMPLEMENT_OF
    ) || matches!(
        predicate,
        owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM | owl::HAS_VALUE | owl::HAS_SELF
    ) || matches!(
        predicate,
        owl::MIN_CARDINALITY | owl::MAX_CARDINALITY | owl::CARDINALITY
    ) || is_qualified(predicate)
}

fn is_qualified(predicate: &str) -> bool {
    matches!(
        predicate,
        owl::MIN_QUALIFIED_CARDINALITY
            | owl::MAX_QUALIFIED_CARDINALITY
            | owl::QUALIFIED_CARDINALITY
    )
}

impl Mapper<'_> {
    /// Counts a triple as part of the axiom being read.
    pub(super) fn take(&mut self, edge: Edge) -> Read<Node> {
        self.trail.push(edge.id);
        self.allowance = self.allowance.checked_sub(1).ok_or_else(|| {
            Refusal::Limit("its shared blank nodes unfold to more than the limit allows".into())
        })?;
        Ok(edge.object)
    }

    pub(super) fn optional(&mut self, node: Node, predicate: &str) -> Read<Option<Node>> {
        let graph = self.graph;
        let mut edges = graph
            .from(node)
            .filter(|edge| graph.iri(edge.predicate) == predicate);
        match (edges.next(), edges.next()) {
            (Some(_), Some(_)) => unread(WhyUnread::SeveralValues {
                predicate: predicate.to_owned(),
            }),
            (edge, _) => edge.map(|edge| self.take(edge)).transpose(),
        }
    }

    pub(super) fn required(&mut self, node: Node, predicate: &str) -> Read<Node> {
        self.optional(node, predicate)?.map_or_else(
            || {
                unread(WhyUnread::MissingValue {
                    predicate: predicate.to_owned(),
                })
            },
            Ok,
        )
    }

    /// Keeps the types that tell other tools what a node is.
    pub(super) fn take_types(&mut self, node: Node) -> Read<()> {
        let graph = self.graph;
        graph
            .from(node)
            .filter(|edge| {
                graph.iri(edge.predicate) == rdf::TYPE && is_reserved(graph.iri(edge.object))
            })
            .try_for_each(|edge| self.take(edge).map(drop))
    }

    pub(super) fn list<T>(
        &mut self,
        mut cell: Node,
        member: impl Fn(&mut Self, Node) -> Read<T>,
    ) -> Read<Vec<T>> {
        let (mut members, mut cells) = (Vec::new(), FxHashSet::default());
        while self.graph.iri(cell) != rdf::NIL {
            if !cells.insert(cell) {
                return unread(WhyUnread::CircularList);
            }
            let Some(first) = self.optional(cell, rdf::FIRST)? else {
                return unread(WhyUnread::NotAList);
            };
            self.take_types(cell)?;
            members.push(member(self, first)?);
            cell = self.required(cell, rdf::REST)?;
        }
        Ok(members)
    }

    fn nested<T>(&mut self, node: Node, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.path.contains(&node) {
            return unread(WhyUnread::CircularExpression);
        }
        if self.path.len() == MAX_DEPTH {
            return Err(Refusal::Limit(too_deep()));
        }
        self.path.push(node);
        let result = self.take_types(node).and_then(|()| read(self));
        self.path.pop();
        result
    }

    pub(super) fn name(&mut self, node: Node, expected: TermKind) -> Read<IRI<ArcStr>> {
        match self.graph.term(node) {
            Term::NamedNode(named) => Ok(self.iris[node]
                .get_or_insert_with(|| self.build.iri(named.as_str()))
                .clone()),
            Term::BlankNode(_) => unread(WhyUnread::BlankNode { expected }),
            literal => unread(WhyUnread::Literal {
                term: literal.to_string(),
                expected,
            }),
        }
    }

    pub(super) fn mismatch<T>(&self, node: Node, expected: TermKind) -> Read<T> {
        let (kinds, iri) = (self.kinds[node], self.graph.iri(node));
        let actual = match () {
            () if kinds.datatype => TermKind::Datatype,
            () if is_reserved(iri) => TermKind::Language,
            () if kinds.data => TermKind::DataProperty,
            () if kinds.object => TermKind::ObjectProperty,
            () if kinds.class => TermKind::Class,
            () => TermKind::AnnotationProperty,
        };
        unread(WhyUnread::WrongKind {
            iri: iri.to_owned(),
            actual,
            expected,
        })
    }

    pub(super) fn is_data_range(&self, node: Node) -> bool {
        kinds::is_data_range(self.graph, self.kinds, node)
    }

    pub(super) fn role(&mut self, node: Node) -> Read<Ope<ArcStr>> {
        if self.graph.is_blank(node)
            && let Some(edge) = self.graph.find(node, owl::INVERSE_OF)
        {
            return self.nested(node, |this| {
                this.take(edge)
                    .and_then(|inner| this.role(inner))
                    .map(inverse)
            });
        }
        let iri = self.name(node, TermKind::Property)?;
        if self.kinds[node].object {
            Ok(ObjectProperty(iri).into())
        } else {
            self.mismatch(node, TermKind::ObjectProperty)
        }
    }

    pub(super) fn data_property(&mut self, node: Node) -> Read<DataProperty<ArcStr>> {
        let iri = self.name(node, TermKind::DataProperty)?;
        if self.kinds[node].data {
            Ok(DataProperty(iri))
        } else {
            self.mismatch(node, TermKind::DataProperty)
        }
    }

    pub(super) fn individual(&mut self, node: Node) -> Read<Individual<ArcStr>> {
        match self.graph.term(node) {
            Term::BlankNode(blank) => {
                Ok(AnonymousIndividual(ArcStr::from(blank.to_string())).into())
            }
            _ => Ok(self.name(node, TermKind::Individual)?.into()),
        }
    }

    pub(super) fn literal(&mut self, node: Node) -> Read<Literal<ArcStr>> {
        let Term::Literal(value) = self.graph.term(node) else {
            return unread(WhyUnread::NotALiteral {
                term: self.graph.term(node).to_string(),
            });
        };
        let literal = value.value().to_owned();
        Ok(match value.language() {
            Some(lang) => Literal::Language {
                literal,
                lang: lang.to_owned(),
            },
            None => Literal::Datatype {
                literal,
                datatype_iri: self.build.iri(value.datatype().as_str()),
            },
        })
    }

    /// The one triple that says what a blank node is.
    pub(super) fn constructor(&self, node: Node) -> Read<Edge> {
        let graph = self.graph;
        let mut edges = graph
            .from(node)
            .filter(|edge| is_constructor(graph.iri(edge.predicate)));
        match (edges.next(), edges.next()) {
            (Some(edge), None) => Ok(edge),
            (None, _) => unread(WhyUnread::NotAnExpression),
            _ => unread(WhyUnread::SeveralExpressions),
        }
    }

    pub(super) fn class(&mut self, node: Node) -> Read<Ce<ArcStr>> {
        if self.graph.is_blank(node) {
            let edge = self.constructor(node)?;
            return self.constructed_class(edge);
        }
        let iri = self.name(node, TermKind::Class)?;
        // Under `owl:TransitiveProperty` and its like, a class would make axioms out of assertions.
        if (self.kinds[node].datatype && !self.kinds[node].class) || kinds::is_characteristic(&iri)
        {
            self.mismatch(node, TermKind::Class)
        } else {
            Ok(iri.into())
        }
    }

    pub(super) fn constructed_class(&mut self, edge: Edge) -> Read<Ce<ArcStr>> {
        self.nested(edge.subject, |this| {
            let object = this.take(edge)?;
            let is_empty = this.graph.iri(object) == rdf::NIL;
            Ok(match this.graph.iri(edge.predicate) {
                owl::INTERSECTION_OF if is_empty => this.build.class(owl::THING).into(),
                owl::UNION_OF | owl::ONE_OF if is_empty => this.build.class(owl::NOTHING).into(),
                owl::INTERSECTION_OF => Ce::ObjectIntersectionOf(this.list(object, Self::class)?),
                owl::UNION_OF => Ce::ObjectUnionOf(this.list(object, Self::class)?),
                owl::ONE_OF => Ce::ObjectOneOf(this.list(object, Self::individual)?),
                owl::COMPLEMENT_OF => Ce::ObjectComplementOf(Box::new(this.class(object)?)),
                owl::ON_DATATYPE | owl::DATATYPE_COMPLEMENT_OF => {
                    return unread(WhyUnread::DataRangeForClass);
                }
                _ => this.restriction(edge)?,
            })
        })
    }

    fn restriction(&mut self, edge: Edge) -> Read<Ce<ArcStr>> {
        let predicate = self.graph.iri(edge.predicate);
        let property = self.required(edge.subject, owl::ON_PROPERTY)?;
        // Drafts of OWL 2 qualified a cardinality with the plain predicate.
        let qualifier = match (
            self.optional(edge.subject, owl::ON_CLASS)?,
            self.optional(edge.subject, owl::ON_DATA_RANGE)?,
        ) {
            (Some(_), Some(_)) => {
                return unread(WhyUnread::TwoQualifiers);
            }
            (None, None) if is_qualified(predicate) => {
                return unread(WhyUnread::NoQualifier);
            }
            (class, range) => class.or(range),
        };
        let filler = match predicate {
            owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM | owl::HAS_VALUE => Some(edge.object),
            _ => qualifier,
        };
        let kinds = self.kinds[property];
        let is_data = kinds.data
            && predicate != owl::HAS_SELF
            && (!kinds.object || filler.is_some_and(|filler| self.is_data_range(filler)));
        // In RDF a literal is an individual too, so that reading is sound for a property of both kinds.
        if is_data {
            self.data_restriction(edge, property, filler)
        } else {
            self.object_restriction(edge, property, filler)
        }
    }

    fn object_restriction(
        &mut self,
        edge: Edge,
        property: Node,
        filler: Option<Node>,
    ) -> Read<Ce<ArcStr>> {
        let ope = self.role(property)?;
        let predicate = self.graph.iri(edge.predicate);
        match predicate {
            owl::HAS_VALUE => {
                return Ok(Ce::ObjectHasValue {
                    ope,
                    i: self.individual(edge.object)?,
                });
            }
            owl::HAS_SELF if matches!(&**self.literal(edge.object)?.literal(), "true" | "1") => {
                return Ok(Ce::ObjectHasSelf(ope));
            }
            owl::HAS_SELF => return unread(WhyUnread::SelfNotTrue),
            _ => {}
        }
        let bce = Box::new(match filler {
            Some(filler) => self.class(filler)?,
            None => Ce::Class(Class(self.build.iri(owl::THING))),
        });
        Ok(match predicate {
            owl::SOME_VALUES_FROM => Ce::ObjectSomeValuesFrom { ope, bce },
            owl::ALL_VALUES_FROM => Ce::ObjectAllValuesFrom { ope, bce },
            owl::MIN_CARDINALITY | owl::MIN_QUALIFIED_CARDINALITY => Ce::ObjectMinCardinality {
                n: self.number(edge.object)?,
                ope,
                bce,
            },
            owl::MAX_CARDINALITY | owl::MAX_QUALIFIED_CARDINALITY => Ce::ObjectMaxCardinality {
                n: self.number(edge.object)?,
                ope,
                bce,
            },
            _ => Ce::ObjectExactCardinality {
                n: self.number(edge.object)?,
                ope,
                bce,
            },
        })
    }

    fn data_restriction(
        &mut self,
        edge: Edge,
        property: Node,
        filler: Option<Node>,
    ) -> Read<Ce<ArcStr>> {
        let dp = self.data_property(property)?;
        let predicate = self.graph.iri(edge.predicate);
        if predicate == owl::HAS_VALUE {
            return Ok(Ce::DataHasValue {
                dp,
                l: self.literal(edge.object)?,
            });
        }
        let dr = match filler {
            Some(filler) => self.data_range(filler)?,
            None => self.build.datatype(rdfs::LITERAL).into(),
        };
        Ok(match predicate {
            owl::SOME_VALUES_FROM => Ce::DataSomeValuesFrom { dp, dr },
            owl::ALL_VALUES_FROM => Ce::DataAllValuesFrom { dp, dr },
            owl::MIN_CARDINALITY | owl::MIN_QUALIFIED_CARDINALITY => Ce::DataMinCardinality {
                n: self.number(edge.object)?,
                dp,
                dr,
            },
            owl::MAX_CARDINALITY | owl::MAX_QUALIFIED_CARDINALITY => Ce::DataMaxCardinality {
                n: self.number(edge.object)?,
                dp,
                dr,
            },
            _ => Ce::DataExactCardinality {
                n: self.number(edge.object)?,
                dp,
                dr,
            },
        })
    }

    fn number(&mut self, node: Node) -> Read<u32> {
        let number = self.literal(node)?.literal().trim().parse();
        number.or_else(|_| {
            unread(WhyUnread::BadCardinality {
                term: self.graph.term(node).to_string(),
            })
        })
    }

    pub(super) fn data_range(&mut self, node: Node) -> Read<DataRange<ArcStr>> {
        if self.graph.is_blank(node) {
            let edge = self.constructor(node)?;
            return self.constructed_range(edge);
        }
        if self.graph.iri(node) == rdfs::RESOURCE {
            return Ok(self.build.datatype(rdfs::LITERAL).into());
        }
        self.datatype(node).map(DataRange::Datatype)
    }

    pub(super) fn datatype(&mut self, node: Node) -> Read<Datatype<ArcStr>> {
        let iri = self.name(node, TermKind::Datatype)?;
        if self.kinds[node].class && !self.kinds[node].datatype {
            self.mismatch(node, TermKind::Datatype)
        } else {
            Ok(Datatype(iri))
        }
    }

    pub(super) fn constructed_range(&mut self, edge: Edge) -> Read<DataRange<ArcStr>> {
        self.nested(edge.subject, |this| {
            let object = this.take(edge)?;
            let is_empty = this.graph.iri(object) == rdf::NIL;
            let everything = DataRange::from(this.build.datatype(rdfs::LITERAL));
            Ok(match this.graph.iri(edge.predicate) {
                owl::INTERSECTION_OF if is_empty => everything,
                owl::UNION_OF | owl::ONE_OF if is_empty => {
                    DataRange::DataComplementOf(Box::new(everything))
                }
                owl::INTERSECTION_OF => {
                    DataRange::DataIntersectionOf(this.list(object, Self::data_range)?)
                }
                owl::UNION_OF => DataRange::DataUnionOf(this.list(object, Self::data_range)?),
                owl::ONE_OF => DataRange::DataOneOf(this.list(object, Self::literal)?),
                owl::DATATYPE_COMPLEMENT_OF => {
                    DataRange::DataComplementOf(Box::new(this.data_range(object)?))
                }
                owl::ON_DATATYPE => {
                    let list = this.required(edge.subject, owl::WITH_RESTRICTIONS)?;
                    let (datatype, facets) = (
                        this.datatype(object)?,
                        this.list(list, Self::facets)?.concat(),
                    );
                    if facets.is_empty() {
                        datatype.into()
                    } else {
                        DataRange::DatatypeRestriction(datatype, facets)
                    }
                }
                _ => return unread(WhyUnread::ClassForDataRange),
            })
        })
    }

    fn facets(&mut self, node: Node) -> Read<Vec<FacetRestriction<ArcStr>>> {
        let graph = self.graph;
        let facet = |edge: Edge| match graph.iri(edge.predicate).parse() {
            Ok(f) => self
                .take(edge)
                .and_then(|value| self.literal(value))
                .map(|l| FacetRestriction { f, l }),
            Err(_) => unread(WhyUnread::UnknownFacet {
                term: graph.term(edge.predicate).to_string(),
            }),
        };
        graph
            .from(node)
            .filter(|edge| graph.iri(edge.predicate) != rdf::TYPE)
            .map(facet)
            .collect()
    }
}

pub(super) fn inverse(role: Ope<ArcStr>) -> Ope<ArcStr> {
    match role {
        Ope::ObjectProperty(property) => Ope::InverseObjectProperty(property),
        Ope::InverseObjectProperty(property) => Ope::ObjectProperty(property),
    }
}
