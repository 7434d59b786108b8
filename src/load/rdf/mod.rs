//! Triples to axioms, with every triple accounted for.
//!
//! horned-owl reads the axioms between two names (`named`). What has blank nodes in it is mapped
//! here, because horned-owl's reading of those changes from run to run and is quadratic in lists;
//! so is whatever it would leave over.

mod annotations;
mod axioms;
mod expressions;
mod extent;
mod graph;
mod kinds;
mod named;
mod rules;

use std::collections::{BTreeMap, BTreeSet};

use horned_owl::model::{ArcStr, Build, IRI};
use oxrdf::{Term, Triple};

use super::limits::UNFOLDING_ALLOWANCE;
use crate::owl::vocab::{is_reserved, owl, rdf, rdfs};
use crate::owl::{
    Axiom, Entity, Kind, Sourced, Spelling, Unread, canonical, is_all_different, is_fact,
};
use crate::results::WhyUnread;
pub(super) use graph::Graph;
use graph::{Edge, Node};

#[derive(Default)]
pub(super) struct Reading {
    pub axioms: Vec<Sourced>,
    pub unread: Vec<Unread>,
    /// The TBox and its declarations, in N-Triples.
    pub stated: String,
    /// The kinds that use suggests for properties, where no axiom may show them.
    pub implied_kinds: Vec<(String, Kind)>,
    pub spellings: BTreeMap<Axiom, Spelling>,
    /// The annotation assertions, by their index among the triples.
    pub annotations: Vec<usize>,
    /// Annotation properties that `axioms` speak of as if they were object or data properties.
    pub split_by_sort: BTreeSet<String>,
    /// By file, the annotation properties with a domain or range that gives no answers.
    pub idle: BTreeMap<usize, BTreeSet<String>>,
    /// By file, the facts whose value is of the wrong kind for their property.
    pub ill_typed_facts: BTreeMap<usize, Vec<String>>,
    /// By file, the terms that the language does not have, and that were read as annotations.
    pub unknown_annotations: BTreeMap<usize, BTreeSet<String>>,
}

enum Meaning {
    Axioms(Vec<Axiom>),
    Declaration,
    Annotation,
    /// Its predicate is in a namespace of the language, which has no such term.
    UnknownAnnotation,
    /// An axiom about an annotation property, as one for each sort of its values.
    AxiomsBySort(Vec<Axiom>),
    /// Of an annotation property: a datatype, or a class of the language itself.
    IdleDomainOrRange,
    IllTypedFact,
    /// Nothing alone. If an axiom needs the triple, it is read with that axiom.
    Part,
}

enum Refusal {
    Unread(WhyUnread),
    Limit(String),
}

type Read<T> = Result<T, Refusal>;

fn unread<T>(why: WhyUnread) -> Read<T> {
    Err(Refusal::Unread(why))
}

struct Mapper<'a> {
    graph: &'a Graph,
    kinds: &'a [kinds::Kinds],
    extents: extent::Extents<'a>,
    build: Build<ArcStr>,
    /// By node, once it has been needed.
    iris: Vec<Option<IRI<ArcStr>>>,
    /// The triples of the axiom being read.
    trail: Vec<usize>,
    /// The expressions being read, outermost first.
    path: Vec<Node>,
    /// How many more triples may be read.
    allowance: usize,
}

impl Graph {
    pub fn declare(&self, entities: &mut BTreeMap<String, Entity>) {
        for edge in self
            .edges
            .iter()
            .filter(|edge| self.iri(edge.predicate) == rdf::TYPE)
        {
            if let Some(kind) =
                kinds::declared_by(self.iri(edge.object)).filter(|_| !self.is_blank(edge.subject))
            {
                entities
                    .entry(self.iri(edge.subject).to_owned())
                    .or_default()
                    .add(kind);
            }
        }
    }

    pub fn triple(&self, index: usize) -> Option<Triple> {
        let edge = self.edges[index];
        let [subject, predicate, object] =
            [edge.subject, edge.predicate, edge.object].map(|node| self.term(node).clone());
        Triple::from_terms(subject, predicate, object).ok()
    }

    /// Whether the node is an ontology's header or stands for an axiom, and so is not an individual.
    fn is_metadata(&self, node: Node) -> bool {
        self.has_type(node, owl::ONTOLOGY) || self.find(node, owl::ANNOTATED_SOURCE).is_some()
    }

    /// Whether the two ends of the triple are also said to be equivalent.
    fn has_equivalence(&self, edge: Edge) -> bool {
        let says = |from: Node, to: Node| {
            self.from(from).any(|it| {
                let predicate = self.iri(it.predicate);
                it.object == to
                    && matches!(predicate, owl::EQUIVALENT_CLASS | owl::EQUIVALENT_PROPERTY)
            })
        };
        says(edge.subject, edge.object) || says(edge.object, edge.subject)
    }

    /// Subject, predicate and value of each triple with a literal.
    pub fn literals(&self) -> impl Iterator<Item = (&str, &str, &oxrdf::Literal)> {
        self.edges
            .iter()
            .filter_map(|edge| match self.term(edge.object) {
                Term::Literal(value) => {
                    Some((self.iri(edge.subject), self.iri(edge.predicate), value))
                }
                _ => None,
            })
    }
}

/// Fails with a file and the limit that it is over.
pub(super) fn read(
    graph: &Graph,
    known: &BTreeMap<String, Entity>,
) -> Result<Reading, (usize, String)> {
    let kinds = kinds::infer(graph, known);
    let mut mapper = Mapper {
        graph,
        kinds: &kinds,
        extents: extent::Extents::new(graph, &kinds),
        build: Build::new(),
        iris: vec![None; graph.node_count()],
        trail: Vec::new(),
        path: Vec::new(),
        allowance: graph.edges.len() * 20 + UNFOLDING_ALLOWANCE,
    };
    let mut reading = Reading::default();
    let mut is_stated = vec![false; graph.edges.len()];
    for edges in graph.edges.chunk_by(|left, right| left.file == right.file) {
        let file = edges[0].file;
        let (between_names, mut others): (Vec<Edge>, Vec<Edge>) = edges
            .iter()
            .partition(|&&edge| mapper.is_between_names(edge));
        match mapper.read_between_names(&between_names) {
            Some(axioms) => {
                reading
                    .axioms
                    .extend(axioms.into_iter().map(|axiom| Sourced { axiom, file }));
                between_names
                    .iter()
                    .for_each(|edge| is_stated[edge.id] = true);
            }
            None => others = edges.to_vec(),
        }
        for edge in others {
            mapper
                .account_for(edge, &mut reading, &mut is_stated)
                .map_err(|limit| (file, limit))?;
        }
    }
    for (node, kinds) in kinds.iter().enumerate() {
        if kinds.object && kinds.data && !graph.iri(node).is_empty() {
            let both = [Kind::ObjectProperty, Kind::DataProperty];
            let both = both.map(|kind| (graph.iri(node).to_owned(), kind));
            reading.implied_kinds.extend(both);
        }
    }
    for &edge in graph.edges.iter().filter(|edge| is_stated[edge.id]) {
        graph.write_line(edge, &mut reading.stated);
    }
    // Once for each subject: one may have any number of triples.
    let mut is_metadata = vec![None; graph.node_count()];
    reading.annotations.retain(|&index| {
        let subject = graph.edges[index].subject;
        !*is_metadata[subject].get_or_insert_with(|| graph.is_metadata(subject))
    });
    Ok(reading)
}

impl Mapper<'_> {
    fn account_for(
        &mut self,
        edge: Edge,
        reading: &mut Reading,
        is_stated: &mut [bool],
    ) -> Result<(), String> {
        let (graph, file) = (self.graph, edge.file);
        self.trail.clear();
        self.trail.push(edge.id);
        match self.meaning(edge) {
            Ok(Meaning::Axioms(axioms)) => self.keep(axioms, file, reading, is_stated),
            Ok(Meaning::AxiomsBySort(axioms)) => {
                reading
                    .split_by_sort
                    .insert(graph.iri(edge.subject).to_owned());
                self.keep(axioms, file, reading, is_stated);
            }
            Ok(Meaning::Declaration) => {
                is_stated[edge.id] = true;
                let kinds = self.kinds[edge.subject];
                if graph.iri(edge.object) == rdf::PROPERTY && kinds.is_logical_property() {
                    let kind = if kinds.object {
                        Kind::ObjectProperty
                    } else {
                        Kind::DataProperty
                    };
                    reading
                        .implied_kinds
                        .push((graph.iri(edge.subject).to_owned(), kind));
                }
            }
            Ok(Meaning::IdleDomainOrRange) => {
                let property = graph.iri(edge.subject).to_owned();
                reading.idle.entry(file).or_default().insert(property);
            }
            Ok(Meaning::IllTypedFact) => reading
                .ill_typed_facts
                .entry(file)
                .or_default()
                .push(graph.describe(edge)),
            Ok(Meaning::Annotation) => reading.annotations.push(edge.id),
            Ok(Meaning::UnknownAnnotation) => {
                reading.annotations.push(edge.id);
                let unknown = reading.unknown_annotations.entry(file).or_default();
                unknown.insert(graph.iri(edge.predicate).to_owned());
            }
            Ok(Meaning::Part) => {}
            Err(Refusal::Unread(why)) => {
                reading.unread.push(Unread {
                    file,
                    what: graph.describe(edge),
                    extent: self.extents.of(edge, &why),
                    why,
                });
                self.state_unread(edge, is_stated);
            }
            Err(Refusal::Limit(cause)) => {
                return Err(format!("{cause}, in {}", graph.describe(edge)));
            }
        }
        Ok(())
    }

    /// Keeps the axioms just read and, unless they are data, their triples.
    fn keep(&self, axioms: Vec<Axiom>, file: usize, reading: &mut Reading, is_stated: &mut [bool]) {
        if axioms
            .iter()
            .any(|axiom| !is_fact(axiom) || is_all_different(axiom))
        {
            self.trail.iter().for_each(|&id| is_stated[id] = true);
        }
        if let Some(spelling) = self.spelling(axioms.len() > 1) {
            let is_spelt = |axiom: &&Axiom| match spelling {
                Spelling::InverseFunctional => matches!(axiom, Axiom::HasKey(_)),
                _ => !is_fact(axiom),
            };
            let spelt = axioms
                .iter()
                .filter(is_spelt)
                .map(|axiom| (canonical(axiom.clone()), spelling));
            reading.spellings.extend(spelt);
        }
        reading
            .axioms
            .extend(axioms.into_iter().map(|axiom| Sourced { axiom, file }));
    }

    /// What is unusual about the triples of the axiom just read.
    fn spelling(&self, is_said_of_entities: bool) -> Option<Spelling> {
        let graph = self.graph;
        let mut found = None;
        for edge in self.trail.iter().map(|&id| graph.edges[id]) {
            let max_short = match graph.iri(edge.predicate) {
                owl::SAME_AS if is_said_of_entities && !graph.has_equivalence(edge) => {
                    return Some(Spelling::SameAs);
                }
                rdf::TYPE if graph.iri(edge.object) == owl::INVERSE_FUNCTIONAL_PROPERTY => {
                    return Some(Spelling::InverseFunctional);
                }
                owl::ON_DATA_RANGE
                    if matches!(graph.iri(edge.object), rdfs::LITERAL | rdfs::RESOURCE) =>
                {
                    return Some(Spelling::QualifiedByLiteral);
                }
                owl::INTERSECTION_OF
                | owl::UNION_OF
                | owl::DISJOINT_UNION_OF
                | owl::PROPERTY_CHAIN_AXIOM => 1,
                owl::MEMBERS => 2,
                _ => continue,
            };
            if graph.members(edge.object).nth(max_short).is_none() {
                found = Some(Spelling::ShortList);
            }
        }
        found
    }

    /// A reasoner may make something of a triple that we cannot, and must not be blamed for lacking it.
    fn state_unread(&self, edge: Edge, is_stated: &mut [bool]) {
        let graph = self.graph;
        let is_data = match graph.iri(edge.predicate) {
            rdf::TYPE => !graph.is_blank(edge.object) && !is_reserved(graph.iri(edge.object)),
            owl::DIFFERENT_FROM | owl::DISTINCT_MEMBERS => true,
            _ => graph.has_type(edge.subject, owl::ALL_DIFFERENT),
        };
        let mut pending = if is_data { Vec::new() } else { vec![edge] };
        while let Some(edge) = pending.pop() {
            let predicate = graph.iri(edge.predicate);
            if is_reserved(predicate)
                && predicate != owl::IMPORTS
                && !std::mem::replace(&mut is_stated[edge.id], true)
            {
                let blanks = [edge.subject, edge.object]
                    .into_iter()
                    .filter(|&node| graph.is_blank(node));
                pending.extend(
                    blanks
                        .flat_map(|node| graph.from(node))
                        .filter(|next| !is_stated[next.id]),
                );
            }
        }
    }
}
