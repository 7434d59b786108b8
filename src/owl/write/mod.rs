//! Axioms as documents that read back as the same axioms.
//!
//! Each document declares the entities that its axioms mention. RDF has no equivalence or
//! sameness of more than two operands, so there those come back as pairs.

mod triples;

use std::collections::BTreeSet;
use std::fmt::Write;

use horned_owl::io::ofn::writer::AsFunctional;
use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfSerializer};
use rustc_hash::FxHashSet;

use super::vocab::{STANDARD_PREFIXES, is_reserved};
use super::{Axiom, Kind, Ontology, is_all_different, is_declaration, signature};
pub(crate) use triples::{Triples, annotation_triple};

type Declarations = BTreeSet<(Kind, String)>;

fn declarations(axioms: &[&Axiom]) -> Declarations {
    let mut declarations = Declarations::new();
    for axiom in axioms {
        signature(axiom, |iri, kind| {
            if !is_reserved(iri) {
                declarations.insert((kind, iri.to_owned()));
            }
        });
    }
    // An object or data property stays one when it is under an annotation property.
    let is_logical = |iri: &String| {
        [Kind::ObjectProperty, Kind::DataProperty]
            .into_iter()
            .any(|kind| declarations.contains(&(kind, iri.clone())))
    };
    declarations
        .iter()
        .filter(|(kind, iri)| *kind != Kind::AnnotationProperty || !is_logical(iri))
        .cloned()
        .collect()
}

pub(crate) fn functional<'a>(axioms: impl IntoIterator<Item = &'a Axiom>) -> String {
    let axioms: Vec<&Axiom> = axioms.into_iter().collect();
    functional_document(&declarations(&axioms), &axioms)
}

fn functional_document(declarations: &Declarations, axioms: &[&Axiom]) -> String {
    let mut text = String::new();
    for (name, namespace) in STANDARD_PREFIXES {
        _ = writeln!(text, "Prefix({name}:=<{namespace}>)");
    }
    text.push_str("\nOntology(\n");
    for (kind, iri) in declarations {
        let keyword = match kind {
            Kind::Class => "Class",
            Kind::Datatype => "Datatype",
            Kind::ObjectProperty => "ObjectProperty",
            Kind::DataProperty => "DataProperty",
            Kind::AnnotationProperty => "AnnotationProperty",
            Kind::Individual => "NamedIndividual",
        };
        _ = writeln!(text, "Declaration({keyword}(<{iri}>))");
    }
    for axiom in axioms.iter().filter(|axiom| !is_declaration(axiom)) {
        _ = writeln!(text, "{}", axiom.as_functional());
    }
    text + ")\n"
}

pub(crate) fn turtle<'a>(axioms: impl IntoIterator<Item = &'a Axiom>) -> String {
    serialize(RdfFormat::Turtle, &document(axioms))
}

pub(crate) fn rdf_xml<'a>(axioms: impl IntoIterator<Item = &'a Axiom>) -> String {
    // XML readers turn a bare carriage return into a line feed.
    serialize(RdfFormat::RdfXml, &document(axioms)).replace('\r', "&#13;") + "\n"
}

#[cfg(test)]
pub(crate) fn ntriples<'a>(axioms: impl IntoIterator<Item = &'a Axiom>) -> String {
    serialize(RdfFormat::NTriples, &document(axioms))
}

fn document<'a>(axioms: impl IntoIterator<Item = &'a Axiom>) -> Vec<Triple> {
    let axioms: Vec<&Axiom> = axioms.into_iter().collect();
    let mut triples = Triples::default();
    triples.header();
    declarations(&axioms)
        .iter()
        .for_each(|(kind, iri)| triples.declare(iri, *kind));
    axioms.iter().for_each(|axiom| triples.axiom(axiom));
    triples.finish()
}

fn serialize(format: RdfFormat, triples: &[Triple]) -> String {
    let serializer = STANDARD_PREFIXES.iter().fold(
        RdfSerializer::from_format(format),
        |serializer, (name, namespace)| {
            serializer
                .with_prefix(*name, *namespace)
                .expect("the standard namespaces are IRIs")
        },
    );
    let mut writer = serializer.for_writer(Vec::new());
    let written = triples
        .iter()
        .try_for_each(|triple| writer.serialize_triple(triple))
        .and_then(|()| writer.finish());
    String::from_utf8_lossy(&written.expect("writing to memory cannot fail")).into_owned()
}

impl Ontology {
    fn declarations(&self) -> Declarations {
        let own = self.entities.iter().filter(|(iri, _)| !is_reserved(iri));
        own.flat_map(|(iri, entity)| {
            Kind::ALL
                .into_iter()
                .filter(|&kind| entity.is(kind))
                .map(|kind| (kind, iri.clone()))
        })
        .collect()
    }

    /// Everything that was read, as one document in functional syntax. Comments list what was not.
    pub(crate) fn to_functional(&self) -> String {
        let unread = self
            .unread
            .iter()
            .map(|unread| format!("Not read: {}", unread.what));
        let excluded = self
            .excluded_imports
            .iter()
            .map(|iri| format!("Excluded: Import(<{iri}>)"));
        let comments: String = unread
            .chain(excluded)
            .map(|line| format!("# {}\n", line.replace(char::is_control, " ")))
            .collect();
        let axioms: Vec<&Axiom> = self
            .tbox
            .iter()
            .chain(&self.assertions)
            .map(|sourced| &sourced.axiom)
            .collect();
        comments + &functional_document(&self.declarations(), &axioms)
    }

    /// The TBox and `extra` for a reasoner, with declarations, and with neither imports nor
    /// facts, except for `owl:AllDifferent`.
    ///
    /// What came from RDF keeps its spelling, since rule engines tell equivalent spellings apart.
    pub(crate) fn tbox_ntriples(&self, extra: &[Axiom]) -> String {
        let all_different = self
            .assertions
            .iter()
            .filter(|sourced| is_all_different(&sourced.axiom));
        let not_stated = self.tbox.iter().chain(all_different).filter(|sourced| {
            !self
                .files
                .get(sourced.file)
                .is_some_and(|file| file.format.is_rdf())
        });
        let axioms: Vec<&Axiom> = not_stated
            .map(|sourced| &sourced.axiom)
            .chain(extra)
            .collect();
        let mut triples = Triples::default();
        let mut declared = self.declarations();
        declared.extend(declarations(&axioms).into_iter().filter(|(kind, iri)| {
            *kind != Kind::AnnotationProperty || !self.entities.contains_key(iri)
        }));
        // An engine learns of an individual from the data or an axiom, if either names it.
        let mut unused: FxHashSet<&str> = self
            .entities
            .iter()
            .filter(|(_, it)| it.is_individual)
            .map(|(iri, _)| iri.as_str())
            .collect();
        for sourced in self.tbox.iter().chain(&self.assertions) {
            signature(&sourced.axiom, |iri, kind| {
                _ = kind == Kind::Individual && unused.remove(iri)
            });
        }
        for (kind, iri) in &declared {
            match kind {
                Kind::Individual if !unused.contains(iri.as_str()) => triples.reserve(iri),
                Kind::Individual => {
                    triples.reserve(iri);
                    triples.declare(iri, *kind);
                }
                _ => triples.declare(iri, *kind),
            }
        }
        axioms.iter().for_each(|axiom| triples.axiom(axiom));
        let written = serialize(RdfFormat::NTriples, &triples.finish());
        let mut seen = FxHashSet::default();
        self.stated_triples
            .split_inclusive('\n')
            .chain(written.split_inclusive('\n'))
            .filter(|line| seen.insert(*line))
            .collect()
    }

    /// Of those triples, the ones whose line in N-Triples passes the test.
    pub(crate) fn tbox_triples(
        &self,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Vec<crate::results::Triple> {
        let all = self.tbox_ntriples(&[]);
        let lines: String = all
            .split_inclusive('\n')
            .filter(|it| is_wanted(it))
            .collect();
        let parser = oxrdfio::RdfParser::from_format(RdfFormat::NTriples).lenient();
        parser
            .for_slice(&lines)
            .flatten()
            .map(|it| oxrdf::Triple::from(it).into())
            .collect()
    }
}
