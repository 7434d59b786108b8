//! How far the meaning of an unread triple could go.
//!
//! It is taken for a slip: it stands for any axiom that correcting its terms of the language, or
//! the kinds of its names, would give. That axiom is confined to the names around the triple unless
//! a part of it is absent, it could make two individuals equal, or it changes the language.
//! Whatever is not known to be harmless here counts as one of those.

use std::cell::OnceCell;
use std::collections::BTreeSet;

use horned_owl::vocab::Facet;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::expressions::is_constructor;
use super::graph::{Edge, Graph, Node};
use super::kinds::{Kinds, is_characteristic};
use crate::owl::Extent;
use crate::owl::vocab::{is_plain_property, is_reserved, owl, rdf, rdfs, swrl};
use crate::results::WhyUnread;

/// A larger tangle of blank nodes is not looked into.
const MAX_TRIPLES: usize = 5_000;

/// So many wrong letters still make a misspelling.
const MAX_SLIPS: usize = 2;

/// The terms whose axioms equate no individuals, given that their operands do not.
const CONFINED_PROPERTIES: [&str; 25] = [
    rdf::TYPE,
    rdf::FIRST,
    rdf::REST,
    rdfs::SUB_CLASS_OF,
    rdfs::SUB_PROPERTY_OF,
    rdfs::DOMAIN,
    rdfs::RANGE,
    owl::EQUIVALENT_CLASS,
    owl::DISJOINT_WITH,
    owl::DISJOINT_UNION_OF,
    owl::INTERSECTION_OF,
    owl::UNION_OF,
    owl::COMPLEMENT_OF,
    owl::ON_PROPERTY,
    owl::SOME_VALUES_FROM,
    owl::ALL_VALUES_FROM,
    owl::HAS_VALUE,
    owl::HAS_SELF,
    owl::ON_DATATYPE,
    owl::WITH_RESTRICTIONS,
    owl::EQUIVALENT_PROPERTY,
    owl::PROPERTY_DISJOINT_WITH,
    owl::INVERSE_OF,
    owl::PROPERTY_CHAIN_AXIOM,
    owl::MEMBERS,
];

const CONFINED_CLASSES: [&str; 14] = [
    owl::CLASS,
    owl::RESTRICTION,
    owl::OBJECT_PROPERTY,
    owl::DATATYPE_PROPERTY,
    owl::ANNOTATION_PROPERTY,
    owl::NAMED_INDIVIDUAL,
    owl::TRANSITIVE_PROPERTY,
    owl::SYMMETRIC_PROPERTY,
    owl::ASYMMETRIC_PROPERTY,
    owl::REFLEXIVE_PROPERTY,
    owl::IRREFLEXIVE_PROPERTY,
    owl::ALL_DISJOINT_CLASSES,
    rdf::PROPERTY,
    rdfs::DATATYPE,
];

const COUNTS: [&str; 6] = [
    owl::MIN_CARDINALITY,
    owl::MIN_QUALIFIED_CARDINALITY,
    owl::MAX_CARDINALITY,
    owl::MAX_QUALIFIED_CARDINALITY,
    owl::CARDINALITY,
    owl::QUALIFIED_CARDINALITY,
];

/// With the counts, the terms that can equate individuals or bring in other axioms.
const FAR_REACHING: [&str; 8] = [
    owl::SAME_AS,
    owl::ONE_OF,
    owl::HAS_KEY,
    owl::ON_CLASS,
    owl::ON_DATA_RANGE,
    owl::IMPORTS,
    owl::FUNCTIONAL_PROPERTY,
    owl::INVERSE_FUNCTIONAL_PROPERTY,
];

fn resembles<'a>(iri: &str, terms: impl IntoIterator<Item = &'a str>) -> bool {
    let name = |iri: &str| iri.rsplit('#').next().unwrap_or(iri).to_lowercase();
    let written = name(iri);
    let mut terms = terms.into_iter();
    terms.any(|term| strsim::damerau_levenshtein(&written, &name(term)) <= MAX_SLIPS)
}

fn may_reach_far(iri: &str) -> bool {
    resembles(iri, FAR_REACHING.into_iter().chain(COUNTS))
}

/// Whether an unknown predicate with this value cannot be a part of a restriction.
pub(super) fn is_comment(predicate: &str, value: &oxrdf::Literal) -> bool {
    value.value().trim().parse::<f64>().is_err()
        && !resembles(predicate, [owl::HAS_VALUE, owl::HAS_SELF])
}

fn is_restricting(predicate: &str) -> bool {
    COUNTS.contains(&predicate)
        || matches!(predicate, owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM)
        || matches!(predicate, owl::HAS_VALUE | owl::HAS_SELF)
}

/// Whether the triple can be part of an axiom's structure.
fn is_structural(graph: &Graph, edge: Edge) -> bool {
    let predicate = graph.iri(edge.predicate);
    let restates = matches!(predicate, owl::ANNOTATED_SOURCE | owl::ANNOTATED_TARGET);
    is_reserved(predicate) && !is_plain_property(predicate) && !restates
}

pub(super) struct Extents<'a> {
    graph: &'a Graph,
    kinds: &'a [Kinds],
    /// The structural triples that lead to each blank node.
    incoming: OnceCell<FxHashMap<Node, Vec<usize>>>,
}

impl<'a> Extents<'a> {
    pub fn new(graph: &'a Graph, kinds: &'a [Kinds]) -> Self {
        Self {
            graph,
            kinds,
            incoming: OnceCell::new(),
        }
    }

    pub fn of(&self, edge: Edge, why: &WhyUnread) -> Extent {
        let has_lost_names = matches!(
            why,
            WhyUnread::NotAList
                | WhyUnread::CircularList
                | WhyUnread::CircularExpression
                | WhyUnread::EmptyChain
                | WhyUnread::NoMembers
                | WhyUnread::PartOfBrokenAxiom
        );
        let names = (!has_lost_names).then(|| self.names(edge)).flatten();
        names.map_or(Extent::Anything, Extent::Names)
    }

    /// The names in the triple, and in all that blank nodes connect it with.
    fn names(&self, start: Edge) -> Option<Vec<String>> {
        let graph = self.graph;
        let (mut edges, mut nodes) = (IndexSet::from([start.id]), BTreeSet::new());
        let mut next = 0;
        while let Some(&id) = edges.get_index(next) {
            next += 1;
            let edge = graph.edges[id];
            if edges.len() > MAX_TRIPLES || !self.is_confined(edge) {
                return None;
            }
            let is_typing = graph.iri(edge.predicate) == rdf::TYPE
                && is_reserved(graph.iri(edge.object))
                && !graph.is_blank(edge.object);
            for node in [edge.subject, edge.object]
                .into_iter()
                .take(if is_typing { 1 } else { 2 })
            {
                if !nodes.insert(node) {
                    continue;
                }
                if !self.is_plain(node) {
                    return None;
                }
                if graph.is_blank(node) {
                    let outgoing = graph.from(node).filter(|&it| is_structural(graph, it));
                    edges.extend(outgoing.map(|it| it.id));
                    edges.extend(self.incoming().get(&node).into_iter().flatten());
                }
            }
        }
        let iris = nodes.into_iter().map(|node| graph.iri(node));
        let names = iris.filter(|&iri| !matches!(iri, "" | rdf::NIL));
        Some(names.map(str::to_owned).collect())
    }

    fn incoming(&self) -> &FxHashMap<Node, Vec<usize>> {
        self.incoming.get_or_init(|| {
            let (graph, mut incoming) = (self.graph, FxHashMap::<Node, Vec<usize>>::default());
            for &edge in &graph.edges {
                if graph.is_blank(edge.object) && is_structural(graph, edge) {
                    incoming.entry(edge.object).or_default().push(edge.id);
                }
            }
            incoming
        })
    }

    /// Whether the node has all its parts, or is a name that stands for nothing but itself.
    fn is_plain(&self, node: Node) -> bool {
        let (graph, iri) = (self.graph, self.graph.iri(node));
        if graph.is_blank(node) {
            return self.has_all_parts(node);
        }
        if !is_reserved(iri) {
            // A named list cell or restriction is spread over triples that are read one by one.
            let is_part = |edge: Edge| {
                let predicate = graph.iri(edge.predicate);
                is_restricting(predicate)
                    || matches!(predicate, rdf::FIRST | rdf::REST | owl::ON_PROPERTY)
            };
            return !graph.from(node).any(is_part);
        }
        let kinds = self.kinds[node];
        kinds.class
            || kinds.datatype
            || is_plain_property(iri)
            || matches!(iri, rdf::NIL | rdf::FIRST | rdf::REST | rdfs::RESOURCE)
            || matches!(iri, rdfs::CLASS | owl::CLASS | rdf::PROPERTY)
    }

    /// A triple with an unknown predicate may be the part that is absent.
    fn has_all_parts(&self, node: Node) -> bool {
        let graph = self.graph;
        let predicates = || graph.from(node).map(|edge| graph.iri(edge.predicate));
        let has = |wanted: &str| predicates().any(|it| it == wanted);
        let absent = |parts: &[bool]| parts.iter().filter(|&&is_there| !is_there).count();
        let restricts = predicates().any(is_restricting);
        let absent = if has(rdf::FIRST) || has(rdf::REST) {
            absent(&[has(rdf::FIRST), has(rdf::REST)])
        } else if has(owl::ON_PROPERTY) || restricts || graph.has_type(node, owl::RESTRICTION) {
            let is_qualified = !predicates().any(|it| it.contains("ualifiedCardinality"))
                || has(owl::ON_CLASS)
                || has(owl::ON_DATA_RANGE);
            absent(&[has(owl::ON_PROPERTY), restricts, is_qualified])
        } else {
            absent(&[predicates().any(|it| {
                is_constructor(it)
                    || matches!(it, owl::INVERSE_OF | owl::MEMBERS)
                    || it.parse::<Facet>().is_ok()
            })])
        };
        let strays = graph.from(node).filter(|&edge| {
            let is_text = graph.term(edge.object).is_literal();
            is_structural(graph, edge)
                && !is_known(graph.iri(edge.predicate))
                && (!is_text
                    || resembles(graph.iri(edge.predicate), [owl::HAS_VALUE, owl::HAS_SELF]))
        });
        absent <= strays.count()
    }

    fn is_confined(&self, edge: Edge) -> bool {
        let graph = self.graph;
        let (predicate, value) = (graph.iri(edge.predicate), graph.term(edge.object));
        if let oxrdf::Term::Literal(literal) = value {
            return match COUNTS.iter().position(|&it| it == predicate) {
                // These only say that there is a value, or that there is none.
                Some(at) => matches!((at, literal.value().trim()), (_, "0") | (0 | 1, "1")),
                // Elsewhere a literal may stand for a name, or be a count.
                None => {
                    predicate.parse::<Facet>().is_ok()
                        || (resembles(predicate, [owl::HAS_VALUE, owl::HAS_SELF])
                            && !may_reach_far(predicate))
                }
            };
        }
        match predicate {
            rdf::TYPE => self.is_confined_typing(edge),
            owl::ON_CLASS | owl::ON_DATA_RANGE => graph.is_blank(edge.subject),
            _ if is_known(predicate) => CONFINED_PROPERTIES.contains(&predicate),
            _ if may_reach_far(predicate) => false,
            _ if resembles(predicate, CONFINED_PROPERTIES) => true,
            // With a list it could be a key or an enumeration, and between individuals an equality.
            _ => {
                let is_list = graph.iri(edge.object) == rdf::NIL
                    || graph.find(edge.object, rdf::FIRST).is_some();
                let kinds = self.kinds[edge.subject];
                let is_restriction = graph.find(edge.subject, owl::ON_PROPERTY).is_some();
                !is_list
                    && (is_restriction
                        || kinds.class
                        || kinds.datatype
                        || kinds.annotation
                        || kinds.is_logical_property())
            }
        }
    }

    fn is_confined_typing(&self, edge: Edge) -> bool {
        let class = self.graph.iri(edge.object);
        if !is_reserved(class) || self.kinds[edge.object].class {
            return true;
        }
        if is_characteristic(class) || class.starts_with(swrl::NS) {
            return CONFINED_CLASSES.contains(&class);
        }
        // Any other class could be that of the functional properties, unless its member is no property.
        let kinds = self.kinds[edge.subject];
        let is_no_property = (kinds.class && !kinds.is_logical_property())
            || self.graph.find(edge.subject, rdf::FIRST).is_some();
        !may_reach_far(class) && (is_no_property || resembles(class, CONFINED_CLASSES))
    }
}

/// Whether the predicate is spelt as one that has a meaning.
fn is_known(predicate: &str) -> bool {
    CONFINED_PROPERTIES.contains(&predicate)
        || FAR_REACHING.contains(&predicate)
        || is_constructor(predicate)
        || predicate.starts_with(swrl::NS)
        || matches!(
            predicate,
            owl::ANNOTATED_SOURCE | owl::ANNOTATED_PROPERTY | owl::ANNOTATED_TARGET
        )
        || matches!(
            predicate,
            owl::SOURCE_INDIVIDUAL | owl::ASSERTION_PROPERTY | owl::TARGET_INDIVIDUAL
        )
        || matches!(predicate, owl::TARGET_VALUE | rdf::SUBJECT)
}
