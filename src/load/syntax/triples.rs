//! The RDF syntaxes.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::Read;

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParseError, RdfParser};

use super::{Document, tokens};
use crate::load::error::Fault;
use crate::owl::Format;
use crate::owl::vocab::{owl, rdf};
use crate::results::Remark;

pub(super) fn parse(text: &str, format: Format, base: &str) -> Result<Document, Fault> {
    let parser = match format {
        // Real files repeat an `rdf:ID`, or start one with a digit.
        Format::RdfXml => RdfParser::from_format(RdfFormat::RdfXml).lenient(),
        Format::JsonLd => {
            tokens::check_brackets(text)?;
            RdfParser::from_format(RdfFormat::JsonLd {
                profile: JsonLdProfileSet::empty(),
            })
        }
        _ => RdfParser::from_format(RdfFormat::Turtle),
    };
    let parser = parser
        .with_base_iri(base)
        .map_err(|error| Fault::new(format!("<{base}> is not a valid IRI: {error}")))?;
    let position = Cell::new(0);
    let mut quads = parser.for_reader(Lines {
        text: text.as_bytes(),
        position: &position,
    });
    let mut document = Document::new(format);
    let mut prefixes = BTreeSet::new();
    while let Some(quad) = quads.next() {
        let mut triple =
            Triple::from(quad.map_err(|error| fault(&error, text, position.get(), format))?);
        if format == Format::RdfXml {
            mend_terms(&mut triple, &mut document.notes);
        }
        // XML forgets its prefixes when the root element closes.
        if document.triples.is_empty() {
            prefixes.extend(
                quads
                    .prefixes()
                    .map(|(name, ns)| (name.to_owned(), ns.to_owned())),
            );
        }
        document.triples.push(triple);
    }
    prefixes.extend(
        quads
            .prefixes()
            .map(|(name, ns)| (name.to_owned(), ns.to_owned())),
    );
    if document.triples.is_empty() {
        return Err(Fault::new(format!(
            "it is empty: read as {format}, it has no triples"
        )));
    }
    if format == Format::Turtle
        && prefixes.is_empty()
        && RdfParser::from_format(RdfFormat::NTriples)
            .for_slice(text)
            .take(100)
            .all(|quad| quad.is_ok())
    {
        document.format = Format::NTriples;
    }
    document.prefixes = prefixes.into_iter().collect();
    read_header(&mut document);
    Ok(document)
}

fn read_header(document: &mut Document) {
    let mut versions = Vec::new();
    for triple in &document.triples {
        match (&triple.subject, triple.predicate.as_str(), &triple.object) {
            (NamedOrBlankNode::NamedNode(subject), rdf::TYPE, Term::NamedNode(class))
                if class == owl::ONTOLOGY =>
            {
                document.iris.push(subject.as_str().to_owned());
            }
            (_, owl::VERSION_IRI, Term::NamedNode(version)) => {
                versions.push(version.as_str().to_owned())
            }
            (_, owl::IMPORTS, Term::NamedNode(import)) => {
                document.imports.push(import.as_str().to_owned())
            }
            (_, owl::IMPORTS, Term::Literal(import)) => document
                .imports
                .push(import.value().trim().replace(char::is_control, " ")),
            _ => {}
        }
    }
    // A file may type what it imports or cites as an ontology too. It does not stand for those.
    let cited = |iri: &String| {
        document.triples.iter().any(|triple| {
        matches!(&triple.object, Term::NamedNode(object) if object == iri.as_str())
            && triple.predicate.as_str().starts_with(owl::NS)
            && triple.predicate != owl::VERSION_IRI
            && !matches!(&triple.subject, NamedOrBlankNode::NamedNode(subject) if subject == iri.as_str())
    })
    };
    document.iris = document
        .iris
        .iter()
        .find(|iri| !cited(iri))
        .cloned()
        .into_iter()
        .chain(versions.into_iter().take(1))
        .collect();
}

/// Lenient parsing lets through terms that no other syntax could write.
fn mend_terms(triple: &mut Triple, notes: &mut Vec<Remark>) {
    let is_illegal = |byte: u8| {
        byte <= b' '
            || matches!(
                byte,
                b'<' | b'>' | b'"' | b'{' | b'}' | b'|' | b'^' | b'`' | b'\\'
            )
    };
    let mut escape = |node: &mut NamedNode| {
        if !node.as_str().bytes().any(is_illegal) {
            return;
        }
        let escaped: String = node
            .as_str()
            .trim()
            .chars()
            .map(|c| {
                if c.is_ascii() && is_illegal(c as u8) {
                    format!("%{:02X}", c as u8)
                } else {
                    c.into()
                }
            })
            .collect();
        notes.push(Remark::EscapedIri {
            iri: escaped.clone(),
        });
        *node = NamedNode::new_unchecked(escaped);
    };
    if let NamedOrBlankNode::NamedNode(node) = &mut triple.subject {
        escape(node);
    }
    escape(&mut triple.predicate);
    match &mut triple.object {
        Term::NamedNode(node) => escape(node),
        Term::Literal(value) if value.language() == Some("") => {
            *value = Literal::new_simple_literal(value.value())
        }
        _ => {}
    }
}

fn fault(error: &RdfParseError, text: &str, read_so_far: usize, format: Format) -> Fault {
    let location = match error {
        RdfParseError::Syntax(error) => error.location(),
        RdfParseError::Io(_) => None,
    };
    let message = error.to_string();
    let message = message
        .strip_prefix("Parser error ")
        .and_then(|rest| rest.split_once(": "))
        .map_or(&*message, |(_, cause)| cause);
    let cause = if message.contains("LoadDocumentCallback") {
        "its JSON-LD @context is a separate document, and those are never fetched; put the context in the file".to_owned()
    } else if message.starts_with("Unexpected end") {
        format!("it is cut short: the {format} ends in the middle of a statement")
    } else {
        format!("it is not valid {format}: {message}")
    };
    Fault::at(
        text,
        location.map_or(read_so_far.saturating_sub(1), |span| {
            span.start.offset as usize
        }),
        cause,
    )
}

/// Hands out a line at a time, which places the errors of parsers that give no position.
struct Lines<'a> {
    text: &'a [u8],
    position: &'a Cell<usize>,
}

impl Read for Lines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let rest = &self.text[self.position.get()..];
        let rest = &rest[..rest.len().min(buffer.len())];
        let length = rest
            .iter()
            .position(|&byte| byte == b'\n')
            .map_or(rest.len(), |index| index + 1);
        buffer[..length].copy_from_slice(&rest[..length]);
        self.position.set(self.position.get() + length);
        Ok(length)
    }
}
