//! Data files to their class and property assertions.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{ClassExpression, Component};
use indexmap::IndexSet;
use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::imports::file_iri;
use super::merge::some_of;
use super::{LoadError, syntax, text};
use crate::owl::vocab::{is_builtin_annotation, is_reserved, owl, rdf, rdfs};
use crate::owl::write::Triples;
use crate::owl::{Axiom, Ontology, canonical, is_annotation, is_declaration};

#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    /// Assertions of named classes and of properties, without repeats. Blank nodes are anonymous
    /// individuals, kept apart by file.
    pub triples: Vec<Triple>,
    /// Sentences for the user, on what was left out although it could change the answers, and on
    /// names that the ontology does not have.
    pub warnings: Vec<String>,
    /// Something was left out that could change the answers.
    pub is_partial: bool,
}

/// Imports are not followed: `ontology` is the TBox.
pub(crate) fn load_data(paths: &[PathBuf], ontology: &Ontology) -> Result<Data, LoadError> {
    let files: Vec<_> = paths
        .par_iter()
        .enumerate()
        .map(|(index, path)| read_file(index, path, ontology))
        .collect();
    let mut triples = IndexSet::<Triple, FxBuildHasher>::default();
    let mut warnings = Vec::new();
    let mut is_partial = false;
    for file in files {
        let file = file?;
        triples.extend(file.triples);
        warnings.extend(file.warnings);
        is_partial |= file.is_partial;
    }
    let names = triples.iter().map(|triple| match &triple.object {
        Term::NamedNode(class) if triple.predicate == rdf::TYPE => class.as_str(),
        _ => triple.predicate.as_str(),
    });
    let unknown: BTreeSet<&str> = names
        .filter(|iri| !ontology.entities.contains_key(*iri) && !is_reserved(iri))
        .collect();
    if !unknown.is_empty() {
        let unknown = some_of(unknown.iter().map(|iri| format!("<{iri}>")));
        warnings.push(format!(
            "The data uses classes or properties that the ontology does not have: {unknown}."
        ));
    }
    Ok(Data {
        triples: triples.into_iter().collect(),
        warnings,
        is_partial,
    })
}

fn read_file(index: usize, path: &Path, ontology: &Ontology) -> Result<Data, LoadError> {
    let document = text::read_bytes(path)
        .and_then(|bytes| syntax::parse(&bytes, &file_iri::from_path(path)))
        .map_err(|fault| fault.in_file(path))?;
    let mut left_out = Vec::new();
    let mut written = Triples::default();
    for axiom in document.components.into_iter().map(canonical) {
        if is_plain(&axiom) {
            written.axiom(&axiom);
        } else if !is_declaration(&axiom) && !is_annotation(&axiom) {
            left_out.push(axiom.as_functional().to_string());
        }
    }
    let mut triples = document.triples;
    triples.extend(written.finish());
    number_blank_nodes(index, &mut triples);

    let is_header =
        |triple: &&Triple| triple.predicate == rdf::TYPE && iri(&triple.object) == owl::ONTOLOGY;
    let headers: Vec<NamedOrBlankNode> = triples
        .iter()
        .filter(is_header)
        .map(|triple| triple.subject.clone())
        .collect();
    triples.retain(|triple| match role(triple, ontology) {
        _ if headers.contains(&triple.subject) => false,
        Role::Assertion => true,
        Role::Harmless => false,
        Role::Other => {
            left_out.push(triple.to_string());
            false
        }
    });
    let mut warnings: Vec<String> = document
        .notes
        .iter()
        .map(|note| format!("{}: {note}", path.display()))
        .collect();
    warnings.dedup();
    let is_partial = !left_out.is_empty();
    if is_partial {
        let left_out = some_of(left_out.into_iter());
        warnings.push(format!(
            "{}: left out, as they are not plain class or property assertions: {left_out}.",
            path.display()
        ));
    }
    Ok(Data {
        triples,
        warnings,
        is_partial,
    })
}

fn is_plain(axiom: &Axiom) -> bool {
    match axiom {
        Component::ClassAssertion(assertion) => matches!(assertion.ce, ClassExpression::Class(_)),
        Component::ObjectPropertyAssertion(_) | Component::DataPropertyAssertion(_) => true,
        _ => false,
    }
}

enum Role {
    Assertion,
    /// A declaration, an annotation or an import.
    Harmless,
    Other,
}

fn iri(term: &Term) -> &str {
    if let Term::NamedNode(node) = term {
        node.as_str()
    } else {
        ""
    }
}

fn role(triple: &Triple, ontology: &Ontology) -> Role {
    match (triple.predicate.as_str(), iri(&triple.object)) {
        (rdf::TYPE, "") => Role::Other,
        (rdf::TYPE, class) if !is_reserved(class) || matches!(class, owl::THING | owl::NOTHING) => {
            Role::Assertion
        }
        (
            rdf::TYPE,
            owl::NAMED_INDIVIDUAL | owl::CLASS | rdfs::CLASS | rdfs::RESOURCE | rdf::PROPERTY,
        )
        | (
            rdf::TYPE,
            owl::OBJECT_PROPERTY
            | owl::DATATYPE_PROPERTY
            | owl::ANNOTATION_PROPERTY
            | rdfs::DATATYPE,
        )
        | (owl::IMPORTS, _) => Role::Harmless,
        (predicate, _) if is_builtin_annotation(predicate) => Role::Harmless,
        (predicate, _) if is_reserved(predicate) => Role::Other,
        (predicate, _) => match ontology.entities.get(predicate) {
            Some(entity) if entity.is_data_property && triple.object.is_literal() => {
                Role::Assertion
            }
            Some(entity) if entity.is_object_property && !triple.object.is_literal() => {
                Role::Assertion
            }
            Some(entity) if entity.is_annotation_property => Role::Harmless,
            // A value of the wrong kind for its property.
            Some(entity) if entity.is_data_property || entity.is_object_property => Role::Other,
            _ => Role::Assertion,
        },
    }
}

fn number_blank_nodes(file: usize, triples: &mut [Triple]) {
    let mut numbers = FxHashMap::default();
    let mut rename = |blank: &mut BlankNode| {
        let next = numbers.len();
        let number = *numbers.entry(blank.clone()).or_insert(next);
        *blank = BlankNode::new_unchecked(format!("d{file}n{number}"));
    };
    for triple in triples {
        if let NamedOrBlankNode::BlankNode(blank) = &mut triple.subject {
            rename(blank);
        }
        if let Term::BlankNode(blank) = &mut triple.object {
            rename(blank);
        }
    }
}
