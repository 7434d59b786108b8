//! The assertions in a data file that are no plain facts: negative ones, and members of class
//! expressions. Each is an axiom about an individual, and is read with the ontology.

use std::path::Path;

use horned_owl::model::Component;
use oxrdf::{NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::{file_iri, sha256};
use super::syntax::{self, Document};
use super::text;
use crate::owl::is_fact;
use crate::owl::vocab::{is_plain_property, is_reserved, owl, rdf};
use crate::results::Remark;

/// A file with such an assertion has one of these. They spare large data a second parse.
const SIGNS: [&str; 10] = [
    "onProperty",
    "unionOf",
    "intersectionOf",
    "complementOf",
    "oneOf",
    "sourceIndividual",
    "Negative",
    "ClassAssertion",
    "Types:",
    "Facts:",
];

/// The file's hash and those assertions, if it has any. Its faults are told when it is read as data.
pub(super) fn read(path: &Path) -> Option<(String, Document)> {
    let bytes = text::read_bytes(path).ok()?;
    let content = text::decode(&bytes).ok()?.content;
    SIGNS
        .iter()
        .any(|it| content.contains(it))
        .then(|| drop(content))?;
    let mut document = syntax::parse(&bytes, &file_iri::from_path(path)).ok()?;
    Some((sha256(&bytes), take(&mut document)?))
}

/// Moves them out of the document.
pub(super) fn take(document: &mut Document) -> Option<Document> {
    let mut taken = Document::new(document.format);
    let compound = document.components.extract_if(.., |axiom| match axiom {
        Component::ClassAssertion(_) => !is_fact(axiom),
        Component::NegativeObjectPropertyAssertion(_)
        | Component::NegativeDataPropertyAssertion(_) => true,
        _ => false,
    });
    taken.components = compound.collect();
    let is_membership = |it: &Triple| it.predicate == rdf::TYPE && it.object.is_blank_node();
    let mut roots = Vec::new();
    for triple in &document.triples {
        match &triple.object {
            Term::BlankNode(class) if is_membership(triple) => roots.push(class.clone().into()),
            _ if triple.predicate == owl::SOURCE_INDIVIDUAL => roots.push(triple.subject.clone()),
            _ => {}
        }
    }
    let count = taken.components.len() + roots.len();
    if !roots.is_empty() {
        let parts = parts(roots, &document.triples);
        let is_taken = |it: &mut Triple| {
            is_membership(it) || (is_structure(it) && parts.contains(&it.subject))
        };
        taken.triples = document.triples.extract_if(.., is_taken).collect();
    }
    taken.notes.push(Remark::CompoundAssertions(count));
    (count > 0).then_some(taken)
}

fn is_structure(triple: &Triple) -> bool {
    match (triple.predicate.as_str(), &triple.object) {
        (rdf::TYPE, Term::NamedNode(class)) => is_reserved(class.as_str()),
        (predicate, _) => is_reserved(predicate) && !is_plain_property(predicate),
    }
}

/// The nodes, and the blank nodes that they are built from.
fn parts(mut pending: Vec<NamedOrBlankNode>, triples: &[Triple]) -> FxHashSet<NamedOrBlankNode> {
    let mut inner = FxHashMap::<NamedOrBlankNode, Vec<NamedOrBlankNode>>::default();
    for triple in triples.iter().filter(|it| is_structure(it)) {
        if let Term::BlankNode(part) = &triple.object {
            inner
                .entry(triple.subject.clone())
                .or_default()
                .push(part.clone().into());
        }
    }
    let mut parts = FxHashSet::default();
    while let Some(node) = pending.pop() {
        pending.extend(inner.remove(&node).into_iter().flatten());
        parts.insert(node);
    }
    parts
}
