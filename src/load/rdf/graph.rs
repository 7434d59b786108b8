//! The triples of all the RDF files, without repeats and indexed by subject.

use std::fmt::Write;

use indexmap::IndexSet;
use oxrdf::{BlankNode, Term, Triple};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::owl::vocab::{STANDARD_PREFIXES, owl, rdf};

/// An index into the terms.
pub(super) type Node = usize;

#[derive(Clone, Copy)]
pub(super) struct Edge {
    /// Its index in [`Graph::edges`].
    pub id: usize,
    pub subject: Node,
    pub predicate: Node,
    pub object: Node,
    pub file: usize,
}

#[derive(Default)]
pub(in crate::load) struct Graph {
    terms: IndexSet<Term, FxBuildHasher>,
    pub(super) edges: Vec<Edge>,
    outgoing: Vec<SmallVec<[usize; 4]>>,
    seen: FxHashSet<[Node; 3]>,
}

impl Graph {
    /// Numbers blank nodes by file and first use, as parsers label them at random.
    pub fn add_file(&mut self, file: usize, triples: Vec<Triple>) {
        let first = self.edges.len();
        let mut blanks = FxHashMap::default();
        for triple in triples {
            let terms = [
                triple.subject.into(),
                triple.predicate.into(),
                triple.object,
            ];
            let nodes = terms.map(|term| match term {
                Term::BlankNode(blank) => {
                    let number = blanks.len();
                    let fresh = || BlankNode::new_unchecked(format!("f{file}n{number}")).into();
                    *blanks.entry(blank).or_insert_with(|| self.intern(fresh()))
                }
                term => self.intern(term),
            });
            self.insert(nodes, file);
        }
        self.assert_reified(first);
    }

    fn intern(&mut self, term: Term) -> Node {
        let (node, is_new) = self.terms.insert_full(term);
        if is_new {
            self.outgoing.push(SmallVec::new());
        }
        node
    }

    fn insert(&mut self, [subject, predicate, object]: [Node; 3], file: usize) {
        if self.seen.insert([subject, predicate, object]) {
            let id = self.edges.len();
            self.outgoing[subject].push(id);
            self.edges.push(Edge {
                id,
                subject,
                predicate,
                object,
                file,
            });
        }
    }

    /// An annotated axiom should also be there as a plain triple, but some writers leave that out.
    fn assert_reified(&mut self, first: usize) {
        for id in first..self.edges.len() {
            let edge = self.edges[id];
            if self.iri(edge.predicate) == owl::ANNOTATED_SOURCE
                && let Some(triple) = self.reified(edge.subject)
            {
                self.insert(triple, edge.file);
            }
        }
    }

    /// The triple that an `owl:Axiom` node stands for.
    pub(super) fn reified(&self, node: Node) -> Option<[Node; 3]> {
        let part = |predicate| Some(self.find(node, predicate)?.object);
        let triple = [
            part(owl::ANNOTATED_SOURCE)?,
            part(owl::ANNOTATED_PROPERTY)?,
            part(owl::ANNOTATED_TARGET)?,
        ];
        (!self.term(triple[0]).is_literal() && self.term(triple[1]).is_named_node())
            .then_some(triple)
    }

    pub(super) fn node_count(&self) -> usize {
        self.terms.len()
    }

    pub(super) fn term(&self, node: Node) -> &Term {
        &self.terms[node]
    }

    /// Empty for a blank node or a literal.
    pub(super) fn iri(&self, node: Node) -> &str {
        match self.term(node) {
            Term::NamedNode(named) => named.as_str(),
            _ => "",
        }
    }

    pub(super) fn is_blank(&self, node: Node) -> bool {
        self.term(node).is_blank_node()
    }

    pub(super) fn from(&self, node: Node) -> impl Iterator<Item = Edge> {
        self.outgoing[node].iter().map(|&id| self.edges[id])
    }

    pub(super) fn find(&self, node: Node, predicate: &str) -> Option<Edge> {
        self.from(node)
            .find(|edge| self.iri(edge.predicate) == predicate)
    }

    pub(super) fn has_type(&self, node: Node, class: &str) -> bool {
        self.from(node)
            .any(|edge| self.iri(edge.predicate) == rdf::TYPE && self.iri(edge.object) == class)
    }

    /// The members of a list, as far as it is well formed.
    pub(super) fn members(&self, mut list: Node) -> impl Iterator<Item = Node> {
        let mut cells = FxHashSet::default();
        std::iter::from_fn(move || {
            let member = self
                .find(list, rdf::FIRST)
                .filter(|_| cells.insert(list))?
                .object;
            list = self.find(list, rdf::REST).map_or(list, |rest| rest.object);
            Some(member)
        })
    }

    pub(super) fn write_line(&self, edge: Edge, text: &mut String) {
        _ = writeln!(
            text,
            "{} {} {} .",
            self.term(edge.subject),
            self.term(edge.predicate),
            self.term(edge.object)
        );
    }

    /// The triple in Turtle, with enough of its blank nodes for the user to find it.
    pub(super) fn describe(&self, edge: Edge) -> String {
        let show = |node| self.show(node, 2);
        format!(
            "{} {} {}",
            show(edge.subject),
            show(edge.predicate),
            show(edge.object)
        )
    }

    fn show(&self, node: Node, depth: usize) -> String {
        const SHOWN: usize = 6;
        let join = |mut parts: Vec<String>, separator| {
            if parts.len() > SHOWN {
                parts[SHOWN] = "…".into();
            }
            parts.join(separator)
        };
        if !self.is_blank(node) {
            let abbreviate = |(name, ns): &(&str, &str)| {
                Some(format!("{name}:{}", self.iri(node).strip_prefix(ns)?))
            };
            STANDARD_PREFIXES
                .iter()
                .find_map(abbreviate)
                .unwrap_or_else(|| self.term(node).to_string())
        } else if depth == 0 {
            "[…]".into()
        } else if self.find(node, rdf::FIRST).is_some() {
            let members = self
                .members(node)
                .take(SHOWN + 1)
                .map(|member| self.show(member, depth - 1));
            format!("({})", join(members.collect(), " "))
        } else {
            let pair = |edge: Edge| {
                format!(
                    "{} {}",
                    self.show(edge.predicate, 0),
                    self.show(edge.object, depth - 1)
                )
            };
            format!(
                "[{}]",
                join(self.from(node).take(SHOWN + 1).map(pair).collect(), "; ")
            )
        }
    }
}
