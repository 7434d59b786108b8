//! One file's text to its triples or its axioms.

mod functional;
mod horned;
mod manchester;
mod owl_xml;
mod tokens;
mod triples;
mod xml;

use oxrdf::Triple;

use super::error::{Fault, excerpt};
use super::{limits, text};
use crate::owl::{Axiom, Format};
use crate::results::Remark;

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
}

impl Document {
    fn new(format: Format) -> Self {
        Self {
            format,
            iris: Vec::new(),
            imports: Vec::new(),
            prefixes: Vec::new(),
            triples: Vec::new(),
            components: Vec::new(),
            notes: Vec::new(),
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
    match word {
        "Prefix" | "Ontology" if skip_comments(rest).starts_with('(') => functional::parse(text, base),
        "Prefix" | "Ontology" if ends_keyword => manchester::parse(text, base),
 _ if ends_keyword && manchester::FRAMES.iter().any(|frame| start.starts_with(frame)) => manchester::parse(text, base),
"format-version" | "data-version" | "ontology" if ends_keyword => Err(obo()),
        _ if start.starts_with("[Term]") || start.starts_with("[Typedef]") => Err(obo()),
        _ if start.starts_with("version https://git-lfs") => {
            Err(Fault::new("it is a Git LFS pointer, not the ontology; run `git lfs pull`"))
        }
        _ if is_xml(start) => parse_xml(text, base),
        _ if is_json(start) => triples::parse(text, Format::JsonLd, base),
        _ => triples::parse(text, Format::Turtle, base).map_err(|mut fault| {
            let looks_like_turtle = start.starts_with(['@', '<', '_', '[']) || ["prefix", "base"].contains(&&*word.to_lowercase());
            if !looks_like_turtle {
                fault.cause = format!(
                    "it is not RDF/XML, Turtle, N-Triples, JSON-LD, OWL/XML, functional or Manchester syntax: it starts with `{}`",
                    excerpt(start)
                );
            }
            fault
        }),
    }
}

fn obo() -> Fault {
    Fault::new(
        "it is in OBO format; convert it with `robot convert --input FILE.obo --output FILE.owl`, \
         or save it as RDF/XML from Protégé",
    )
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

/// Turtle can start with `<` too, but an IRI has no white space in it.
fn is_xml(start: &str) -> bool {
    let Some(rest) = start.strip_prefix('<') else {
        return false;
    };
    let tag = rest.split('>').next().unwrap_or(rest);
    rest.starts_with(['?', '!'])
        || tag.contains(char::is_whitespace)
        || tag.eq_ignore_ascii_case("html")
}

/// Turtle can start with `[` too.
fn is_json(start: &str) -> bool {
    start
        .strip_prefix('[')
        .unwrap_or(start)
        .trim_start()
        .starts_with('{')
}
