//! The RDF syntaxes.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::Read;

use oxrdf::{Literal, NamedNode, NamedOrBlankNode, Term, Triple};
use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParseError, RdfParser};

use super::iris::{self, Piece};
use super::{Document, tokens};
use crate::load::error::{Fault, excerpt};
use crate::owl::Format;
use crate::owl::vocab::{owl, rdf};
use crate::results::Remark;

const TURTLE_QUOTES: &[u8] = b"\"'";

/// Turtle, N-Triples, TriG or N-Quads.
pub(super) fn parse_turtle(text: &str, base: &str) -> Result<Document, Fault> {
    let in_any_dialect = |text: &str| {
        let fault = match parse(text, Format::Turtle, base) {
            Err(fault) if fault.line.is_some() => fault,
            whole_or_empty => return whole_or_empty,
        };
        // The dialect that reads further is the one that was meant.
        parse(text, Format::NQuads, base).map_err(|other| {
            if other.line > fault.line {
                other
            } else {
                fault
            }
        })
    };
    in_any_dialect(text).or_else(|fault| {
        let mut notes = Vec::new();
        let mended = iris::mend_text(text, TURTLE_QUOTES, &mut notes);
        if notes.is_empty() {
            return Err(fault);
        }
        in_any_dialect(&mended).map(|document| Document { notes, ..document })
    })
}

/// The graphs of a data set are read as one.
pub(super) fn parse(text: &str, format: Format, base: &str) -> Result<Document, Fault> {
    let parser = match format {
        // Real files repeat an `rdf:ID`, or start one with a digit.
        Format::RdfXml => RdfParser::from_format(RdfFormat::RdfXml).lenient(),
        Format::JsonLd => {
            tokens::check_brackets(text)?;
            // A strict reader drops each triple with a faulty IRI, in silence.
            RdfParser::from_format(RdfFormat::JsonLd {
                profile: JsonLdProfileSet::empty(),
            })
            .lenient()
        }
        Format::NQuads => RdfParser::from_format(RdfFormat::NQuads),
        // All of Turtle is TriG.
        _ => RdfParser::from_format(RdfFormat::TriG),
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
        let quad = quad.map_err(|error| fault(&error, text, position.get(), document.format))?;
        if format == Format::Turtle && !quad.graph_name.is_default_graph() {
            document.format = Format::TriG;
        }
        // A key that the context does not map says nothing.
        if format == Format::JsonLd && !iris::has_scheme(quad.predicate.as_str()) {
            continue;
        }
        let mut triple = Triple::from(quad);
        if matches!(format, Format::RdfXml | Format::JsonLd) {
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
    if document.format == Format::Turtle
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
    let mut escape = |node: &mut NamedNode| {
        if let Some(iri) = iris::mended(node.as_str()) {
            *node = NamedNode::new_unchecked(&iri);
            notes.push(Remark::EscapedIri { iri });
        }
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
    let offset = location.map_or(read_so_far.saturating_sub(1), |span| {
        span.start.offset as usize
    });
    let cause = if let Some(cause) = stray_quote(text, offset, format) {
        format!("it is not valid {format}: {cause}")
    } else if message.contains("LoadDocumentCallback") {
        "its JSON-LD @context is a separate document, and those are never fetched; put the context in the file".to_owned()
    } else if message.starts_with("Unexpected end") {
        format!("it is cut short: the {format} ends in the middle of a statement")
    } else {
        format!("it is not valid {format}: {message}")
    };
    Fault::at(text, offset, cause)
}

/// A quotation mark on the faulty line makes the parser take all that follows for a string.
fn stray_quote(text: &str, offset: usize, format: Format) -> Option<String> {
    if matches!(format, Format::RdfXml | Format::JsonLd) {
        return None;
    }
    let line = text.get(..offset)?.rfind('\n').map_or(0, |end| end + 1);
    let at = iris::pieces(text, TURTLE_QUOTES).find_map(|piece| match piece {
        Piece::StrayQuote(at) if at >= line => Some(at),
        _ => None,
    })?;
    let (before, after) = (&text[line..at], &text[at..]);
    let word = excerpt(&text[line + before.trim_end_matches(|c: char| !c.is_whitespace()).len()..]);
    match before.chars().next_back() {
        _ if before.contains('\n') => None,
        Some(last) if after.starts_with('\'') && (last.is_alphanumeric() || last == '_') => {
            Some(format!(
                "a name has an apostrophe in it, at `{word}`; write it as \\' or put the whole IRI in <…>"
            ))
        }
        // On the last line, the file may well be cut short.
        _ if !after.trim_end().contains('\n') => None,
        _ => Some(format!(
            "the quotation mark at `{word}` is not closed on its line"
        )),
    }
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
