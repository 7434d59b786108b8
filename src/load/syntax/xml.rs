//! XML made safe and plain for the readers: entities expanded, and the structure checked.

use std::borrow::Cow;
use std::collections::BTreeMap;

use quick_xml::NsReader;
use quick_xml::events::{BytesStart, Event};
use quick_xml::name::ResolveResult;

use super::tokens::{Edits, Token};
use crate::load::error::{Fault, excerpt};
use crate::load::limits::{ENTITY_ALLOWANCE, MAX_BYTES, MAX_DEPTH, too_deep};
use crate::owl::Format;
use crate::owl::vocab::{owl, rdf};
use crate::strings::hexadecimal;

fn html_page() -> Fault {
    Fault::new(
        "it is an HTML page, not an ontology: perhaps an error page was saved, or the page that links to the file",
    )
}

/// Entity name to its value, or `None` for an external entity.
type Entities<'a> = BTreeMap<&'a str, Option<&'a str>>;

/// The text without its DOCTYPE, line for line.
pub(super) fn expand_entities(text: &str) -> Result<Cow<'_, str>, Fault> {
    let mut rest = text.trim_start();
    while let Some(after) = skip(rest, "<?", "?>").or_else(|| skip(rest, "<!--", "-->")) {
        rest = after.trim_start();
    }
    let start = text.len() - rest.len();
    let opening = rest.get(..14).unwrap_or(rest).to_ascii_lowercase();
    if opening == "<!doctype html" || opening.starts_with("<html") {
        return Err(html_page());
    }
    if !opening.starts_with("<!doctype") {
        return Ok(Cow::Borrowed(text));
    }
    let (entities, body) = doctype(&rest[2..])
        .ok_or_else(|| Fault::at(text, start, "its DOCTYPE is malformed or cut short"))?;
    let mut expansion = Expansion {
        entities,
        output: text[..start].to_owned(),
        allowance: (text.len() * 10 + ENTITY_ALLOWANCE).min(MAX_BYTES.saturating_sub(text.len())),
    };
    let body_start = text.len() - body.len();
    expansion
        .output
        .extend(text[start..body_start].matches('\n'));
    expansion
        .copy(body, 0)
        .map_err(|(offset, cause)| Fault::at(text, body_start + offset, cause))?;
    Ok(Cow::Owned(expansion.output))
}

/// What follows a construct that the text starts with.
fn skip<'a>(text: &'a str, open: &str, close: &str) -> Option<&'a str> {
    Some(text.strip_prefix(open)?.split_once(close)?.1)
}

/// The entities of a DOCTYPE whose `<!` has been read, and the text after it.
fn doctype(mut rest: &str) -> Option<(Entities<'_>, &str)> {
    let mut entities = Entities::new();
    let mut depth = 1;
    while depth > 0 {
        rest = &rest[rest.find(['<', '>', '"', '\''])?..];
        if let Some(after) = skip(rest, "<!--", "-->")
            .or_else(|| skip(rest, "\"", "\""))
            .or_else(|| skip(rest, "'", "'"))
        {
            rest = after;
            continue;
        }
        if let Some(declaration) = rest.strip_prefix("<!ENTITY") {
            let (name, value) = declaration.trim_start().split_once(char::is_whitespace)?;
            let value = value.trim_start();
            let quote = value.chars().next().filter(|c| matches!(c, '"' | '\''));
            entities
                .entry(name)
                .or_insert(quote.and_then(|quote| value.split(quote).nth(1)));
        }
        depth += if rest.starts_with('<') { 1 } else { -1 };
        rest = &rest[1..];
    }
    Some((entities, rest))
}

struct Expansion<'a> {
    entities: Entities<'a>,
    output: String,
    /// The bytes that references may still add.
    allowance: usize,
}

impl Expansion<'_> {
    /// Fails with an offset into `text` and a cause.
    fn copy(&mut self, text: &str, depth: usize) -> Result<(), (usize, String)> {
        // A value may land between either kind of quotation mark, unless it is markup itself.
        let is_value = depth > 0 && !text.contains('<');
        let mut rest = text;
        while let Some(index) = rest.find(['&', '<']) {
            self.push(&rest[..index], is_value);
            rest = &rest[index..];
            let offset = text.len() - rest.len();
            let name = rest.strip_prefix('&').and_then(|after| {
                let end = after.find([';', '&', '<', ' ', '\n'])?;
                after[end..].starts_with(';').then(|| &after[..end])
            });
            let after = match name.and_then(|name| self.entities.get_key_value(name)) {
                Some((&name, &value)) if !matches!(name, "lt" | "gt" | "amp" | "quot" | "apos") => {
                    self.expand(name, value, depth)
                        .map_err(|cause| (offset, cause))?;
                    &rest[name.len() + 2..]
                }
                _ => {
                    let after = [("<!--", "-->"), ("<![CDATA[", "]]>")]
                        .iter()
                        .find(|(open, _)| rest.starts_with(open))
                        .map_or(&rest[1..], |(open, close)| {
                            skip(rest, open, close).unwrap_or("")
                        });
                    self.output.push_str(&rest[..rest.len() - after.len()]);
                    after
                }
            };
            rest = after;
        }
        self.push(rest, is_value);
        Ok(())
    }

    fn push(&mut self, text: &str, is_value: bool) {
        if is_value && text.contains(['"', '\'', '\n']) {
            self.output.push_str(
                &text
                    .replace('"', "&quot;")
                    .replace('\'', "&apos;")
                    .replace('\n', "&#10;"),
            );
        } else {
            self.output.push_str(text);
        }
    }

    fn expand(&mut self, name: &str, value: Option<&str>, depth: usize) -> Result<(), String> {
        let value = value.ok_or_else(|| {
            format!(
                "&{name}; is an external entity, and those are never read; put its text in the file"
            )
        })?;
        if depth == MAX_DEPTH {
            return Err(format!(
                "the entity &{name}; refers to itself, or {}",
                too_deep()
            ));
        }
        self.allowance = self.allowance.checked_sub(value.len() + 1).ok_or_else(|| {
            format!(
                "its entities expand past the limit of ten times its size plus {} MB",
                ENTITY_ALLOWANCE >> 20
            )
        })?;
        self.copy(value, depth + 1).map_err(|(_, cause)| cause)
    }
}

/// The RDF/XML parser takes the end of the input for the end of the document, so this comes first.
/// Gives the format, and the changes that RDF/XML needs.
pub(super) fn check_structure(text: &str) -> Result<(Format, Edits), Fault> {
    let mut edits = Edits::default();
    let mut reader = NsReader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let (mut depth, mut format) = (0, None);
    loop {
        let offset = reader.buffer_position() as usize;
        let fault = |cause: String| Err(Fault::at(text, offset, cause));
        match reader.read_event() {
            Ok(Event::Start(element)) if depth == 0 => {
                if format.is_some() {
                    return fault("a second XML document starts here".into());
                }
                let (namespace, name) = reader.resolve_element(element.name());
                let is_in = |ns: &str| matches!(&namespace, ResolveResult::Bound(own) if own.as_ref() == ns.as_bytes());
                let uses_rdf = element.attributes().flatten().any(|attribute| {
                    matches!(reader.resolve_attribute(attribute.key).0, ResolveResult::Bound(own) if own.as_ref() == rdf::NS.as_bytes())
                });
                format = Some(match name.as_ref() {
                    _ if is_in(rdf::NS) || uses_rdf => Format::RdfXml,
                    b"Ontology" if is_in(owl::NS) => Format::OwlXml,
                    b"html" | b"HTML" => return Err(html_page()),
                    _ => {
                        return fault(format!(
                            "it is XML, but neither RDF/XML nor OWL/XML: it starts with `{}`",
                            excerpt(&text[offset..])
                        ));
                    }
                });
                depth = 1;
            }
            // RDF/XML takes two elements for each level of an expression.
            Ok(Event::Start(_)) if depth == MAX_DEPTH * 2 + 2 => return fault(too_deep()),
            Ok(Event::Start(element)) => {
                depth += 1;
                mend_id(&element, offset, &mut edits);
                mend_node_ids(&element, offset, &mut edits);
            }
            Ok(Event::End(_)) => depth -= 1,
            // It may name the encoding that the file had before it was decoded.
            Ok(Event::Decl(_)) => edits.remove(text, offset..reader.buffer_position() as usize),
            Ok(Event::DocType(_)) => return fault("a DOCTYPE belongs at the start, once".into()),
            Ok(Event::Eof) if depth > 0 => {
                return fault("it is cut short: it ends before its XML elements are closed".into());
            }
            Ok(Event::Eof) => {
                return format
                    .map(|format| (format, edits))
                    .ok_or_else(|| Fault::new("it is cut short: it has no XML element"));
            }
            Ok(_) => {}
            Err(error)
                if reader.buffer_position() as usize >= text.len()
                    && matches!(error, quick_xml::Error::Syntax(_)) =>
            {
                return fault(format!("it is cut short: {error}"));
            }
            Err(error) => return fault(format!("it is not well-formed XML: {error}")),
        }
    }
}

/// `rdf:ID="1.0"` is not allowed, but `rdf:about="#1.0"`, which it stands for, is.
fn mend_id(element: &BytesStart<'_>, offset: usize, edits: &mut Edits) {
    let Ok(Some(id)) = element.try_get_attribute("rdf:ID") else {
        return;
    };
    let is_name = id.value.first().is_some_and(u8::is_ascii_alphabetic)
        && id
            .value
            .iter()
            .all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(byte));
    if !is_name && id.value.is_ascii() && !id.value.starts_with(b"_") {
        let place = |part: &[u8]| offset + 1 + (part.as_ptr().addr() - element.as_ptr().addr());
        edits.replace(
            Token {
                text: "rdf:ID",
                start: place(id.key.as_ref()),
            },
            "rdf:about",
        );
        edits.insert(place(&id.value), "#");
    }
}

/// The OWL API has written a blank node as `rdf:nodeID="_:genid1"`, as `rdf:about="_:genid1"`, and
/// with a whole IRI for its label. A label that is no XML name is spelt out in hexadecimal.
fn mend_node_ids(element: &BytesStart<'_>, offset: usize, edits: &mut Edits) {
    for attribute in element.attributes().with_checks(false).flatten() {
        let (key, value) = (attribute.key.as_ref(), &*attribute.value);
        let label = match (key, value.strip_prefix(b"_:")) {
            (b"rdf:nodeID" | b"rdf:about" | b"rdf:resource", Some(label)) => label,
            (b"rdf:nodeID", None) => value,
            _ => continue,
        };
        let is_name = label.first().is_some_and(u8::is_ascii_alphabetic)
            && label
                .iter()
                .all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(byte));
        let place = |part: &[u8]| offset + 1 + (part.as_ptr().addr() - element.as_ptr().addr());
        let mut replace = |part: &[u8], with: String| {
            let start = place(part);
            edits.splice(start..start + part.len(), with);
        };
        if !is_name {
            replace(value, format!("_{}", hexadecimal(label)));
        } else if label.len() < value.len() {
            replace(value, String::from_utf8_lossy(label).into_owned());
        }
        if key != b"rdf:nodeID" {
            replace(key, "rdf:nodeID".into());
        }
    }
}
