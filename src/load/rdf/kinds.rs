//! Which properties are object, data or annotation properties, declared or not.
//!
//! A declaration as an object or data property settles it. Otherwise a property is logical if
//! something uses it as only a logical one can be used, and its kind is that of its fillers, else
//! that of its relatives, else that of its values, else object.
//!
//! RDF has one sort of property. So one that is given values of the other kind, by a subproperty or
//! by a range or restriction, is of both kinds, whatever its declaration.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::graph::{Edge, Graph, Node};
use crate::load::limits::MAX_DEPTH;
use crate::owl::vocab::{
    is_builtin_annotation, is_builtin_datatype, is_reserved, owl, rdf, rdfs, swrl,
};
use crate::owl::{Entity, Kind};

#[derive(Clone, Copy, Default)]
pub(super) struct Kinds {
    pub object: bool,
    pub data: bool,
    pub annotation: bool,
    pub class: bool,
    pub datatype: bool,
    pub individual: bool,
}

impl Kinds {
    pub fn is_logical_property(self) -> bool {
        self.object || self.data
    }
}

/// The kind that `rdf:type class` declares.
pub(super) fn declared_by(class: &str) -> Option<Kind> {
    Some(match class {
        owl::CLASS | rdfs::CLASS => Kind::Class,
        rdfs::DATATYPE | owl::DATA_RANGE => Kind::Datatype,
        owl::OBJECT_PROPERTY => Kind::ObjectProperty,
        owl::DATATYPE_PROPERTY => Kind::DataProperty,
        owl::ANNOTATION_PROPERTY | owl::ONTOLOGY_PROPERTY => Kind::AnnotationProperty,
        owl::NAMED_INDIVIDUAL => Kind::Individual,
        _ => return None,
    })
}

/// Whether `rdf:type class` is an axiom about a property.
pub(super) fn is_characteristic(class: &str) -> bool {
    matches!(
        class,
        owl::FUNCTIONAL_PROPERTY
            | owl::INVERSE_FUNCTIONAL_PROPERTY
            | owl::TRANSITIVE_PROPERTY
            | owl::SYMMETRIC_PROPERTY
            | owl::ASYMMETRIC_PROPERTY
            | owl::REFLEXIVE_PROPERTY
            | owl::IRREFLEXIVE_PROPERTY
    )
}

/// The kinds of each node. `known` has the declarations of every file, in any format.
pub(super) fn infer(graph: &Graph, known: &BTreeMap<String, Entity>) -> Vec<Kinds> {
    let count = graph.node_count();
    let mut inference = Inference {
        graph,
        kinds: (0..count)
            .map(|node| declared(graph.iri(node), known))
            .collect(),
        uses: vec![Use::default(); count],
        links: Vec::new(),
        fillers: Vec::new(),
        inclusions: Vec::new(),
        synonyms: Vec::new(),
    };
    for &edge in &graph.edges {
        let is_definition = match graph.iri(edge.predicate) {
            owl::ON_DATATYPE | owl::DATATYPE_COMPLEMENT_OF => true,
            owl::EQUIVALENT_CLASS => {
                !inference.kinds[edge.subject].class
                    && is_data_range(graph, &inference.kinds, edge.object)
            }
            _ => false,
        };
        inference.kinds[edge.subject].datatype |= is_definition;
    }
    for &edge in &graph.edges {
        inference.observe(edge);
    }
    inference.finish()
}

fn declared(iri: &str, known: &BTreeMap<String, Entity>) -> Kinds {
    if is_reserved(iri) {
        return Kinds {
            object: matches!(iri, owl::TOP_OBJECT_PROPERTY | owl::BOTTOM_OBJECT_PROPERTY),
            data: matches!(iri, owl::TOP_DATA_PROPERTY | owl::BOTTOM_DATA_PROPERTY),
            annotation: is_builtin_annotation(iri),
            class: matches!(iri, owl::THING | owl::NOTHING),
            datatype: is_builtin_datatype(iri),
            individual: false,
        };
    }
    known.get(iri).map_or_else(Kinds::default, |entity| Kinds {
        object: entity.is_object_property,
        data: entity.is_data_property,
        annotation: entity.is_annotation_property,
        class: entity.is_class,
        datatype: entity.is_datatype,
        individual: entity.is_individual,
    })
}

pub(super) fn is_data_range(graph: &Graph, kinds: &[Kinds], mut node: Node) -> bool {
    for _ in 0..MAX_DEPTH {
        if !graph.is_blank(node) {
            return kinds[node].datatype || graph.term(node).is_literal();
        }
        if kinds[node].datatype
            || graph.has_type(node, rdfs::DATATYPE)
            || graph.has_type(node, owl::DATA_RANGE)
        {
            return true;
        }
        let list = [owl::ONE_OF, owl::UNION_OF, owl::INTERSECTION_OF]
            .iter()
            .find_map(|p| graph.find(node, p));
        match list.and_then(|list| graph.find(list.object, rdf::FIRST)) {
            Some(first) => node = first.object,
            None => return false,
        }
    }
    false
}

/// What the triples suggest about a property.
#[derive(Clone, Copy, Default)]
struct Use {
    /// In an axiom that annotation properties cannot be in.
    logical: bool,
    /// Typed `rdf:Property`, or given a domain or a range.
    described: bool,
    object_filler: bool,
    data_filler: bool,
    object_value: bool,
    data_value: bool,
}

struct Inference<'a> {
    graph: &'a Graph,
    kinds: Vec<Kinds>,
    uses: Vec<Use>,
    /// Subproperty and superproperty. Symmetric relations are here both ways.
    links: Vec<(Node, Node)>,
    /// Those of the links along which values are passed on.
    inclusions: Vec<(Node, Node)>,
    /// A property, with its range or the filler of a restriction on it.
    fillers: Vec<(Node, Node)>,
    /// The user's own names that `owl:sameAs` joins, both ways.
    synonyms: Vec<(Node, Node)>,
}

impl Inference<'_> {
    fn object_property(&mut self, node: Node) {
        self.uses[node].logical = true;
        self.uses[node].object_filler = true;
    }

    fn filler(&mut self, property: Node, filler: Node) {
        self.fillers.push((property, filler));
        if is_data_range(self.graph, &self.kinds, filler) {
            self.uses[property].data_filler = true;
        } else if self.graph.iri(filler) != rdfs::RESOURCE {
            self.uses[property].object_filler = true;
        }
    }

    fn relate(&mut self, left: Node, right: Node) {
        self.uses[left].logical = true;
        self.uses[right].logical = true;
        self.links.extend([(left, right), (right, left)]);
    }

    fn observe(
        &mut self,
        Edge {
            subject,
            predicate,
            object,
            ..
        }: Edge,
    ) {
        let graph = self.graph;
        match graph.iri(predicate) {
            rdfs::SUB_CLASS_OF | owl::DISJOINT_WITH => {
                for node in [subject, object] {
                    self.kinds[node].class |=
                        !self.kinds[node].datatype && !is_reserved(graph.iri(node));
                }
            }
            rdf::TYPE => match graph.iri(object) {
                rdf::PROPERTY => self.uses[subject].described = true,
                owl::FUNCTIONAL_PROPERTY | owl::INVERSE_FUNCTIONAL_PROPERTY => {
                    self.uses[subject].logical = true;
                }
                class if is_characteristic(class) => self.object_property(subject),
                _ => {}
            },
            rdfs::DOMAIN => self.uses[subject].described = true,
            rdfs::RANGE => {
                self.uses[subject].described = true;
                self.filler(subject, object);
            }
            rdfs::SUB_PROPERTY_OF => {
                self.uses[subject].data_value |=
                    matches!(graph.iri(object), rdfs::LABEL | rdfs::COMMENT);
                self.links.push((subject, object));
                self.inclusions.push((subject, object));
            }
            owl::EQUIVALENT_PROPERTY => {
                self.relate(subject, object);
                self.inclusions
                    .extend([(subject, object), (object, subject)]);
            }
            owl::PROPERTY_DISJOINT_WITH => self.relate(subject, object),
            // OWL 2 DL lets a class be an individual too, and this is said of that individual.
            owl::SAME_AS if self.kinds[subject].individual && self.kinds[object].individual => {}
            owl::SAME_AS if is_own_name(graph, subject) && is_own_name(graph, object) => {
                self.synonyms.extend([(subject, object), (object, subject)]);
            }
            owl::MEMBERS if graph.has_type(subject, owl::ALL_DISJOINT_PROPERTIES) => {
                let members: Vec<Node> = graph.members(object).collect();
                members
                    .iter()
                    .for_each(|&member| self.relate(members[0], member));
            }
            owl::INVERSE_OF => [subject, object]
                .into_iter()
                .for_each(|node| self.object_property(node)),
            owl::PROPERTY_CHAIN_AXIOM => graph
                .members(object)
                .chain([subject])
                .for_each(|node| self.object_property(node)),
            owl::HAS_KEY => graph
                .members(object)
                .for_each(|key| self.uses[key].logical = true),
            owl::ON_PROPERTY | owl::ASSERTION_PROPERTY | swrl::PROPERTY_PREDICATE => {
                self.uses[object].logical = true;
                for part in graph.from(subject) {
                    match (graph.iri(part.predicate), graph.iri(part.object)) {
                        (owl::SOME_VALUES_FROM | owl::ALL_VALUES_FROM | owl::HAS_VALUE, _) => {
                            self.filler(object, part.object)
                        }
                        (owl::ON_CLASS | owl::HAS_SELF | owl::TARGET_INDIVIDUAL, _)
                        | (rdf::TYPE, swrl::INDIVIDUAL_PROPERTY_ATOM) => {
                            self.object_property(object);
                        }
                        (owl::ON_DATA_RANGE | owl::TARGET_VALUE, _)
                        | (rdf::TYPE, swrl::DATAVALUED_PROPERTY_ATOM) => {
                            self.uses[object].data_filler = true;
                        }
                        _ => {}
                    }
                }
            }
            _ if graph.term(object).is_literal() => self.uses[predicate].data_value = true,
            _ => self.uses[predicate].object_value = true,
        }
    }

    fn finish(self) -> Vec<Kinds> {
        let Self {
            graph,
            mut kinds,
            uses,
            links,
            inclusions,
            fillers,
            synonyms,
        } = self;
        let nodes = || 0..kinds.len();
        let (mut up, mut down) = (vec![Vec::new(); kinds.len()], vec![Vec::new(); kinds.len()]);
        for &(sub, sup) in &links {
            up[sub].push(sup);
            down[sup].push(sub);
        }
        let is_own = |node: Node| !is_reserved(graph.iri(node));
        let is_plain = |node: Node| is_own(node) && !kinds[node].annotation;

        // What is under a logical property is logical, even if it is declared for annotations:
        // its triples entail logical ones. What is over one is, unless it is declared so.
        let mut logical: Vec<bool> = nodes()
            .map(|n| {
                kinds[n].is_logical_property()
                    || (uses[n].logical && is_own(n))
                    || (uses[n].described && is_plain(n))
            })
            .collect();
        let mut annotation: Vec<bool> = nodes()
            .map(|n| kinds[n].annotation && !logical[n])
            .collect();
        spread(&mut annotation, |n| {
            up[n]
                .iter()
                .chain(&down[n])
                .copied()
                .filter(|&m| !logical[m])
                .collect()
        });
        for node in nodes().filter(|&n| !annotation[n] && is_own(n)) {
            logical[node] |= !up[node].is_empty() || !down[node].is_empty();
        }
        spread(&mut logical, |n| {
            let above = up[n].iter().filter(|&&m| is_plain(m));
            down[n]
                .iter()
                .filter(|&&m| is_own(m))
                .chain(above)
                .copied()
                .collect()
        });

        let mut open: Vec<Node> = nodes()
            .filter(|&n| logical[n] && !kinds[n].is_logical_property())
            .collect();
        let evidence: [fn(Use) -> (bool, bool); 3] = [
            |used| (used.object_filler, used.data_filler),
            |used| (used.object_value, used.data_value),
            |_| (true, false),
        ];
        for evidence in evidence {
            for &node in &open {
                (kinds[node].object, kinds[node].data) = evidence(uses[node]);
            }
            let mut settled: Vec<Node> = (0..kinds.len())
                .filter(|&n| kinds[n].is_logical_property())
                .collect();
            while let Some(node) = settled.pop() {
                for &relative in up[node].iter().chain(&down[node]) {
                    if logical[relative] && !kinds[relative].is_logical_property() {
                        (kinds[relative].object, kinds[relative].data) =
                            (kinds[node].object, kinds[node].data);
                        settled.push(relative);
                    }
                }
            }
            open.retain(|&node| !kinds[node].is_logical_property());
        }
        for (property, filler) in fillers {
            if kinds[property].is_logical_property() && is_own_name(graph, property) {
                let is_class = kinds[filler].class && !kinds[filler].datatype;
                let is_range = is_data_range(graph, &kinds, filler) && !kinds[filler].class;
                kinds[property].object |= is_class && graph.iri(filler) != owl::THING;
                kinds[property].data |= is_range;
            }
        }
        pass_on(&mut kinds, &synonyms, |kinds| &mut kinds.class);
        let inclusions = inclusions
            .into_iter()
            .filter(|&(_, sup)| kinds[sup].is_logical_property() && is_own_name(graph, sup));
        let inclusions: Vec<_> = inclusions.chain(synonyms).collect();
        pass_on(&mut kinds, &inclusions, |kinds| &mut kinds.object);
        pass_on(&mut kinds, &inclusions, |kinds| &mut kinds.data);
        kinds
    }
}

fn is_own_name(graph: &Graph, node: Node) -> bool {
    graph.term(node).is_named_node() && !is_reserved(graph.iri(node))
}

/// Gives one kind to whatever the links lead to from a node that has it.
fn pass_on(kinds: &mut [Kinds], links: &[(Node, Node)], kind: fn(&mut Kinds) -> &mut bool) {
    let mut next = FxHashMap::<Node, Vec<Node>>::default();
    for &(from, to) in links {
        next.entry(from).or_default().push(to);
    }
    let mut marked: Vec<bool> = kinds.iter_mut().map(|it| *kind(it)).collect();
    spread(&mut marked, |node| {
        next.get(&node).cloned().unwrap_or_default()
    });
    for (kinds, is_marked) in kinds.iter_mut().zip(marked) {
        *kind(kinds) = is_marked;
    }
}

/// Marks whatever can be reached from a marked node.
fn spread(marked: &mut [bool], next: impl Fn(Node) -> Vec<Node>) {
    let mut pending: Vec<Node> = (0..marked.len()).filter(|&node| marked[node]).collect();
    while let Some(node) = pending.pop() {
        pending.extend(
            next(node)
                .into_iter()
                .filter(|&other| !std::mem::replace(&mut marked[other], true)),
        );
    }
}
