//! The XML catalog in which Protégé and ROBOT record where imports are.

use std::path::{Path, PathBuf};

use oxiri::Iri;
use quick_xml::events::{BytesStart, Event};

use super::{file_iri, same_iri};
use crate::load::error::Fault;
use crate::load::{LoadError, read_text};

/// The local file that the folder's catalog gives for the IRI, by a `uri` or `rewriteURI` entry.
pub(super) fn look_up(folder: &Path, iri: &str) -> Result<Option<PathBuf>, LoadError> {
    let path = folder.join("catalog-v001.xml");
    if !path.is_file() {
        return Ok(None);
    }
    let text = read_text(&path)?;
    let mut reader = quick_xml::Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let mut bases = vec![Iri::parse_unchecked(file_iri::from_path(&path))];
    // The longest start that matches wins, and any `uri` entry beats it.
    let mut rewritten: Option<(usize, PathBuf)> = None;
    loop {
        let event = reader.read_event();
        match event.map_err(|error| {
            Fault::at(&text, reader.error_position() as usize, error.to_string()).in_file(&path)
        })? {
            Event::Start(element) => {
                let own_base = attribute(&element, "xml:base").unwrap_or_default();
                let base = bases[bases.len() - 1].resolve_unchecked(&own_base);
                let file = |target: &str| {
                    file_iri::to_path(&base.resolve_unchecked(&target.replace('\\', "/")))
                };
                let pair = |left, right| attribute(&element, left).zip(attribute(&element, right));
                if let Some((name, target)) = pair("name", "uri")
                    && same_iri(&name, iri)
                    && let Some(file) = file(&target)
                {
                    return Ok(Some(file));
                }
                if let Some((start, prefix)) = pair("uriStartString", "rewritePrefix")
                    && let Some(rest) = iri.strip_prefix(&start)
                    && let Some(file) = file(&format!("{prefix}{rest}"))
                {
                    rewritten = rewritten.max(Some((start.len(), file)));
                }
                bases.push(base);
            }
            Event::End(_) => _ = bases.pop(),
            Event::Eof => return Ok(rewritten.map(|(_, file)| file)),
            _ => {}
        }
    }
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    Some(
        element
            .try_get_attribute(name)
            .ok()??
            .unescape_value()
            .ok()?
            .into_owned(),
    )
}
