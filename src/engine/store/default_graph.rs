//! What it takes to test in a default graph and leave it as it was.
//!
//! It is written only while it says nothing but of the standard vocabularies. What goes in is listed in a
//! journal, and just that comes out again. No blank node can be listed so, and each is given an IRI.

use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashSet;

use super::graphs::Graphs;
use crate::results::EngineError;

/// All that a reasoner speaks of when it has no data. The last is Jena's own.
const VOCABULARIES: [&str; 5] = [
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "http://www.w3.org/2000/01/rdf-schema#",
    "http://www.w3.org/2002/07/owl#",
    "http://www.w3.org/2001/XMLSchema#",
    "urn:x-hp-",
];

const BLANK_NODES: &str = "urn:lacuna:blank:";

/// Whether it has a triple with an IRI from outside those vocabularies.
pub(super) fn holds_data(graphs: Graphs<'_>) -> Result<bool, EngineError> {
    let is_other = |variable| {
        let outside = VOCABULARIES.map(|it| format!(" && !STRSTARTS(STR({variable}), \"{it}\")"));
        format!("(isIRI({variable}){})", outside.concat())
    };
    let filter = ["?s", "?p", "?o"].map(is_other).join(" || ");
    graphs.holds(
        &format!("ASK {{ ?s ?p ?o FILTER({filter}) }}"),
        graphs.explicit_only(),
    )
}

/// Whether it has triples that only a reasoner, or a copy of the vocabulary, would put there.
pub(super) fn seems_to_reason(graphs: Graphs<'_>) -> Result<bool, EngineError> {
    let [rdf, rdfs, ..] = VOCABULARIES;
    graphs.holds(
        &format!("ASK {{ <{rdfs}subClassOf> <{rdf}type> <{rdf}Property> }}"),
        &[],
    )
}

/// The triples that it shows before a test. The user may have stated them, so no journal may list one.
#[derive(Clone)]
pub(super) struct Baseline(FxHashSet<Vec<String>>);

impl Baseline {
    pub fn of(graphs: Graphs<'_>) -> Result<Self, EngineError> {
        let rows = graphs.select("SELECT ?s ?p ?o { ?s ?p ?o }", &["s", "p", "o"], &[])?;
        Ok(Self(rows.into_iter().collect()))
    }

    /// Those that it lacks, with IRIs in place of blank nodes.
    pub fn additions<'a>(&self, triples: impl Iterator<Item = &'a Triple>) -> Vec<Triple> {
        let name = |label: &str| NamedNode::new_unchecked(format!("{BLANK_NODES}{label}"));
        let named = triples.cloned().map(|mut triple| {
            if let NamedOrBlankNode::BlankNode(node) = &triple.subject {
                triple.subject = name(node.as_str()).into();
            }
            if let Term::BlankNode(node) = &triple.object {
                triple.object = name(node.as_str()).into();
            }
            triple
        });
        let row = |it: &Triple| {
            vec![
                it.subject.to_string(),
                it.predicate.to_string(),
                it.object.to_string(),
            ]
        };
        named.filter(|it| !self.0.contains(&row(it))).collect()
    }
}

/// Turns those IRIs back into blank nodes.
pub(super) fn restore_blank_nodes(rows: &mut [Vec<String>]) {
    for cell in rows.iter_mut().flatten() {
        let iri = cell.strip_prefix('<').and_then(|it| it.strip_suffix('>'));
        if let Some(label) = iri.and_then(|it| it.strip_prefix(BLANK_NODES)) {
            *cell = format!("_:b{label}");
        }
    }
}
