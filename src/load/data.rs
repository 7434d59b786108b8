//! Data files to their plain facts.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::Component;
use indexmap::IndexSet;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::imports::{file_iri, sha256};
use super::limits::MAX_ALL_DIFFERENT;
use super::{LoadError, compound, syntax, text};
use crate::options::Options;
use crate::owl::vocab::{is_plain_property, is_reserved, owl, rdf, rdfs};
use crate::owl::write::{Triples, annotation_triple};
use crate::owl::{Ontology, canonical, is_declaration, is_fact};
use crate::results::{DataWarning, Excerpt};

#[derive(Clone, Debug, Default)]
pub(crate) struct Data {
    /// Assertions of named classes and of properties, annotation properties, `owl:sameAs` and
    /// `owl:differentFrom` included, without repeats. Blank nodes are anonymous individuals, kept
    /// apart by file.
    pub triples: Vec<Triple>,
    pub warnings: Vec<DataWarning>,
    /// Something was left out that could change the answers.
    pub is_partial: bool,
}

impl Data {
    /// Limits verdicts to data with its classes and properties. If a part of it was not read, they are
    /// not known: it then changes nothing, and gives `false`.
    #[must_use]
    pub fn restrict(&self, options: &mut Options) -> bool {
        if self.is_partial {
            return false;
        }
        let mut names: BTreeSet<&str> = self.triples.iter().map(class_or_property).collect();
        options.same_as |= names.remove(owl::SAME_AS) | names.remove(owl::DIFFERENT_FROM);
        names.remove(owl::THING);
        options.data_vocabulary = Some(names.iter().map(|iri| format!("<{iri}>")).collect());
        true
    }
}

fn class_or_property(triple: &Triple) -> &str {
    match &triple.object {
        Term::NamedNode(class) if triple.predicate == rdf::TYPE => class.as_str(),
        _ => triple.predicate.as_str(),
    }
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
    let names = triples.iter().map(class_or_property);
    let annotated: FxHashSet<&str> = ontology.annotations.properties().collect();
    let unknown: BTreeSet<&str> = names
        .filter(|iri| !annotated.contains(iri))
        .filter(|iri| !ontology.entities.contains_key(*iri) && !is_reserved(iri))
        .collect();
    if !unknown.is_empty() {
        let unknown = Excerpt::of(unknown.iter().map(|iri| format!("<{iri}>")));
        warnings.push(DataWarning::UnknownNames(unknown));
    }
    if ontology.ill_typed_facts > 0 {
        warnings.push(DataWarning::IllTypedFactsInOntology(
            ontology.ill_typed_facts,
        ));
        is_partial = true;
    }
    Ok(Data {
        triples: triples.into_iter().collect(),
        warnings,
        is_partial,
    })
}

fn read_file(index: usize, path: &Path, ontology: &Ontology) -> Result<Data, LoadError> {
    let bytes = text::read_bytes(path).map_err(|fault| fault.in_file(path))?;
    let position = position_in(ontology, path, &bytes);
    let is_ontology_file = position.is_some_and(|it| !ontology.data_files.contains(&it));
    let mut document =
        syntax::parse(&bytes, &file_iri::from_path(path)).map_err(|fault| fault.in_file(path))?;
    drop(bytes);
    let (mut left_out, mut axioms) = (Vec::new(), Vec::new());
    if let Some(mut compound) = compound::take(&mut document).filter(|_| !is_ontology_file) {
        if position.is_some() {
            document.notes.append(&mut compound.notes);
        } else {
            let components = compound.components.iter();
            left_out.extend(components.map(|it| it.as_functional().to_string()));
            left_out.extend(compound.triples.iter().map(Triple::to_string));
        }
    }
    axioms.extend(document.unread.into_iter().map(|(what, ..)| what));
    let mut triples = document.triples;
    let mut written = Triples::default();
    for axiom in document.components.into_iter().map(canonical) {
        match &axiom {
            Component::AnnotationAssertion(assertion) => triples.push(annotation_triple(assertion)),
            _ if is_fact(&axiom) => written.axiom(&axiom),
            Component::DeclareNamedIndividual(_) => written.axiom(&axiom),
            _ if is_declaration(&axiom) => {}
            _ => axioms.push(axiom.as_functional().to_string()),
        }
    }
    triples.extend(written.finish());
    number_blank_nodes(index, &mut triples);
    expand_all_different(&mut triples);

    let is_header =
        |triple: &&Triple| triple.predicate == rdf::TYPE && iri(&triple.object) == owl::ONTOLOGY;
    let headers: Vec<NamedOrBlankNode> = triples
        .iter()
        .filter(is_header)
        .map(|triple| triple.subject.clone())
        .collect();
    keep_lone_individuals(&mut triples);
    let is_axiom =
        |it: &Triple| !headers.contains(&it.subject) && matches!(role(it, ontology), Role::Axiom);
    let has_axioms = triples.iter().any(is_axiom);
    let mut parts_of_axioms = Vec::new();
    triples.retain(|triple| {
        let list = match role(triple, ontology) {
            _ if headers.contains(&triple.subject) => return false,
            Role::Assertion => return true,
            Role::ListCell if !has_axioms => return true,
            Role::Harmless | Role::ListCell => return false,
            Role::Axiom if triple.subject.is_blank_node() => &mut parts_of_axioms,
            Role::Axiom => &mut axioms,
            Role::IllTyped => &mut left_out,
        };
        list.push(triple.to_string());
        false
    });
    if axioms.is_empty() {
        axioms = parts_of_axioms;
    }
    let path = path.display().to_string();
    let remarks = document.notes.into_iter();
    let mut warnings: Vec<DataWarning> = remarks
        .map(|remark| DataWarning::Remark {
            path: path.clone(),
            remark,
        })
        .collect();
    warnings.dedup();
    // The ontology accounts for the rest of a file of its own.
    let is_partial = !(is_ontology_file || left_out.is_empty() && axioms.is_empty());
    if is_partial && !axioms.is_empty() {
        let (path, parts) = (path.clone(), Excerpt::of(axioms.into_iter()));
        warnings.push(DataWarning::Axioms { path, parts });
    }
    if is_partial && !left_out.is_empty() {
        let parts = Excerpt::of(left_out.into_iter());
        warnings.push(DataWarning::LeftOut { path, parts });
    }
    Ok(Data {
        triples,
        warnings,
        is_partial,
    })
}

/// Which of the ontology's files it is. A copy elsewhere does not count, since relative IRIs would
/// name other things there.
fn position_in(ontology: &Ontology, path: &Path, bytes: &[u8]) -> Option<usize> {
    let location = path.canonicalize().ok()?;
    ontology.files.iter().position(|file| {
        file.path.canonicalize().is_ok_and(|own| own == location) && file.sha256 == sha256(bytes)
    })
}

/// Puts `owl:differentFrom` for each pair in place of each well-formed `owl:AllDifferent`.
fn expand_all_different(triples: &mut Vec<Triple>) {
    let lists_members = |triple: &Triple| {
        matches!(
            triple.predicate.as_str(),
            owl::MEMBERS | owl::DISTINCT_MEMBERS
        )
    };
    if !triples.iter().any(lists_members) {
        return;
    }
    let mut structure = Structure::default();
    for triple in triples
        .iter()
        .filter(|triple| is_reserved(triple.predicate.as_str()))
    {
        structure
            .entry(triple.subject.clone())
            .or_default()
            .push(triple);
    }
    let (mut pairs, mut used) = (Vec::new(), FxHashSet::<Triple>::default());
    for head in triples.iter().filter(|triple| lists_members(triple)) {
        let mut parts = vec![head];
        let is_typed = |triple: &&&Triple| {
            triple.predicate == rdf::TYPE && iri(&triple.object) == owl::ALL_DIFFERENT
        };
        parts.extend(structure[&head.subject].iter().filter(is_typed));
        if parts.len() == 1 && head.predicate != owl::DISTINCT_MEMBERS {
            continue;
        }
        let Some(members) = individuals_in(&head.object, &structure, &mut parts) else {
            continue;
        };
        for (at, left) in members.iter().enumerate() {
            pairs.extend(members[at + 1..].iter().map(|right| {
                Triple::new(
                    left.clone(),
                    NamedNode::new_unchecked(owl::DIFFERENT_FROM),
                    right.clone(),
                )
            }));
        }
        used.extend(parts.into_iter().cloned());
    }
    triples.retain(|triple| !used.contains(triple));
    triples.extend(pairs);
}

/// The triples with a reserved predicate, by subject.
type Structure<'a> = FxHashMap<NamedOrBlankNode, Vec<&'a Triple>>;

/// The members of a list, whose triples are added to `parts`. `None` if it is broken or too long.
fn individuals_in<'a>(
    mut list: &'a Term,
    structure: &Structure<'a>,
    parts: &mut Vec<&'a Triple>,
) -> Option<Vec<NamedOrBlankNode>> {
    let mut members = Vec::new();
    while iri(list) != rdf::NIL {
        let cell = structure.get(&NamedOrBlankNode::try_from(list.clone()).ok()?)?;
        let find = |predicate: &str| {
            cell.iter()
                .copied()
                .find(|triple| triple.predicate == predicate)
        };
        let (first, rest) = (find(rdf::FIRST)?, find(rdf::REST)?);
        if members.len() == MAX_ALL_DIFFERENT {
            return None;
        }
        members.push(first.object.clone().try_into().ok()?);
        parts.extend([first, rest]);
        list = &rest.object;
    }
    Some(members)
}

/// An individual that is only declared is still an answer to a query for everything.
fn keep_lone_individuals(triples: &mut [Triple]) {
    let is_declaration =
        |it: &Triple| it.predicate == rdf::TYPE && iri(&it.object) == owl::NAMED_INDIVIDUAL;
    let mut lone: BTreeSet<String> = triples
        .iter()
        .filter(|it| is_declaration(it))
        .map(|it| subject_iri(it).to_owned())
        .collect();
    for triple in triples.iter().filter(|it| !is_declaration(it)) {
        lone.remove(subject_iri(triple));
        lone.remove(iri(&triple.object));
    }
    for triple in triples
        .iter_mut()
        .filter(|it| is_declaration(it) && lone.contains(subject_iri(it)))
    {
        triple.object = oxrdf::NamedNode::new_unchecked(owl::THING).into();
    }
}

fn subject_iri(triple: &Triple) -> &str {
    match &triple.subject {
        NamedOrBlankNode::NamedNode(node) => node.as_str(),
        NamedOrBlankNode::BlankNode(_) => "",
    }
}

enum Role {
    Assertion,
    /// A declaration or an import.
    Harmless,
    /// Or a part of one, or something else in the terms of the language.
    Axiom,
    /// Data, unless an axiom may have the list.
    ListCell,
    IllTyped,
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
        (rdf::TYPE, "") => Role::IllTyped,
        (rdf::FIRST | rdf::REST, _) => Role::ListCell,
        (rdf::TYPE, class)
            if matches!(
                class.strip_prefix(rdf::NS),
                Some("List" | "Statement" | "Bag" | "Seq" | "Alt")
            ) =>
        {
            Role::Assertion
        }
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
        (owl::SAME_AS | owl::DIFFERENT_FROM, _) if triple.object.is_literal() => Role::IllTyped,
        (owl::SAME_AS, object) if equates_entities(&triple.subject, object, ontology) => {
            Role::Axiom
        }
        (owl::SAME_AS | owl::DIFFERENT_FROM, _) => Role::Assertion,
        (predicate, _) if is_plain_property(predicate) => Role::Assertion,
        // A misspelt annotation, such as `rdfs:lable`.
        (predicate, _)
            if is_reserved(predicate)
                && predicate != rdf::TYPE
                && triple.object.is_literal()
                && triple.subject.is_named_node()
                && !predicate.starts_with(owl::NS) =>
        {
            Role::Assertion
        }
        (predicate, _) if is_reserved(predicate) => Role::Axiom,
        (predicate, _) => match ontology.entities.get(predicate) {
            Some(entity)
                if entity.is_logical_property() && !entity.takes(triple.object.is_literal()) =>
            {
                Role::IllTyped
            }
            _ => Role::Assertion,
        },
    }
}

/// To a store, `owl:sameAs` on a class or property is an equivalence.
fn equates_entities(subject: &NamedOrBlankNode, object: &str, ontology: &Ontology) -> bool {
    let is_entity = |iri: &str| {
        ontology.entities.get(iri).is_some_and(|entity| {
            entity.is_class || entity.is_logical_property() || entity.is_annotation_property
        })
    };
    is_entity(object)
        || matches!(subject, NamedOrBlankNode::NamedNode(name) if is_entity(name.as_str()))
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
