//! One file's text to its triples or its axioms.

mod functional;
mod horned;
mod iris;
mod manchester;
mod obo;
mod owl_xml;
mod tokens;
mod triples;
mod xml;

use oxrdf::Triple;

use super::error::{Fault, excerpt};
use super::{limits, text};
use crate::owl::{Axiom, Extent, Format};
use crate::results::{Remark, WhyUnread};

/// A parsed file. It has either triples or components, as its format has.
pub(super) struct Document {
    pub format: Format,
    /// The ontology IRI first, then the version IRI.
    pub iris: Vec<String>,
    pub imports: Vec<String>,
    pub prefixes: Vec<(String, String)>,
    pub triples: Vec<Triple>,
    pub components: Vec<Axiom>,
    pub notes: Vec<Remark>,
    /// What has no axiom for it, as text.
    pub unread: Vec<(String, WhyUnread, Extent)>,
}

impl Document {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            iris: Vec::new(),
            imports: Vec::new(),
            prefixes: Vec::new(),
            triples: Vec::new(),
            components: Vec::new(),
            notes: Vec::new(),
            unread: Vec::new(),
        }
    }
}

/// `base` resolves relative IRIs where the file gives no base of its own.
pub(super) fn parse(bytes: &[u8], base: &str) -> Result<Document, Fault> {
    let text = text::decode(bytes)?;
    let mut document = limits::guarded(|| parse_text(&text.content, base))?;
    if text.is_guessed {
        document.notes.push(Remark::GuessedEncoding);
    }
    document.imports.sort();
    document.imports.dedup();
    Ok(document)
}

/// The format is told by the content, since `.owl` may hold any of them.
fn parse_text(text: &str, base: &str) -> Result<Document, Fault> {
    let start = skip_comments(text);
    if start.is_empty() {
        return Err(Fault::new("it is empty"));
    }
    let word_end = start
        .find(|c: char| !c.is_ascii_alphabetic() && c != '-')
        .unwrap_or(start.len());
    let (word, rest) = start.split_at(word_end);
    let ends_keyword = rest
        .strip_prefix(':')
        .is_some_and(|after| after.is_empty() || after.starts_with([' ', '\t', '\n', '<', ':']));
    let is_frame = manchester::FRAMES.iter().any(|it| start.starts_with(it));
    match word {
        "Prefix" | "Ontology" if skip_comments(rest).starts_with('(') => {
            with_mended_iris(text, |text| functional::parse(text, base))
        }
        _ if ends_keyword && (is_frame || matches!(word, "Prefix" | "Ontology")) => {
            with_mended_iris(text, |text| manchester::parse(text, base))
        }
        _ if obo::is_obo(text) => obo::parse(text, base),
        _ if start.starts_with("version https://git-lfs") => Err(Fault::new(
            "it is a Git LFS pointer, not the ontology; run `git lfs pull`",
        )),
        _ if is_xml(start) => parse_xml(text, base),
        _ if is_json(start) => triples::parse(text, Format::JsonLd, base),
        _ => triples::parse_turtle(text, base).map_err(|mut fault| {
            let looks_like_turtle = start.starts_with(['@', '<', '_', '[', '{'])
                || ["prefix", "base", "graph"].contains(&&*word.to_lowercase());
            if !looks_like_turtle {
                fault.cause = format!("it is not {FORMATS}: it starts with `{}`", excerpt(start));
            }
            fault
        }),
    }
}

const FORMATS: &str = "RDF/XML, Turtle, TriG, N-Triples, N-Quads, JSON-LD, OWL/XML, OBO, \
    functional or Manchester syntax";

fn with_mended_iris(
    text: &str,
    parse: impl FnOnce(&str) -> Result<Document, Fault>,
) -> Result<Document, Fault> {
    let mut notes = Vec::new();
    let mut document = parse(&iris::mend_text(text, b"\"", &mut notes))?;
    document.notes.extend(notes);
    Ok(document)
}

fn parse_xml(text: &str, base: &str) -> Result<Document, Fault> {
    let text = xml::expand_entities(text)?;
    match xml::check_structure(&text)? {
        (Format::OwlXml, _) => owl_xml::parse(&text, base),
        (format, edits) => triples::parse(&edits.apply(&text), format, base),
    }
}

fn skip_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match text.strip_prefix('#') {
            Some(comment) => text = comment.split_once('\n').map_or("", |(_, rest)| rest),
            None => return text,
        }
    }
}

/// Turtle can start with `<` too, but an IRI has no white space in it, or at least has `//` first.
fn is_xml(start: &str) -> bool {
    let Some(rest) = start.strip_prefix('<') else {
        return false;
    };
    let tag = rest.split('>').next().unwrap_or(rest);
    rest.starts_with(['?', '!'])
        || tag
            .split_once(char::is_whitespace)
            .is_some_and(|(name, _)| !name.contains("//"))
        || tag.eq_ignore_ascii_case("html")
}

/// Turtle can start with `[` too, and TriG with `{`.
fn is_json(start: &str) -> bool {
    let inside = start.strip_prefix('[').unwrap_or(start).trim_start();
    let inside = inside.strip_prefix('{').map(str::trim_start);
    inside.is_some_and(|it| !it.starts_with(['<', '_', '[']))
}
