//! The XML catalog in which Protégé and ROBOT record where imports are: OASIS XML Catalogs 1.1,
//! section 7.2, "URI Resolution". Only files on this machine are followed.

use std::cmp::Reverse;
use std::fmt::Write;
use std::path::{Path, PathBuf};

use oxiri::Iri;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashSet;

use super::{file_iri, same_iri};
use crate::load::error::Fault;
use crate::load::limits::MAX_FILES;
use crate::load::{LoadError, read_text};

/// In the order in which they are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Uri,
    Rewrite,
    Suffix,
    Delegate,
    Next,
}

/// An entry that applies to the IRI.
struct Match {
    kind: Kind,
    /// How much of the IRI it matches. The longest match wins, and then the first.
    length: Reverse<usize>,
    target: String,
}

/// The local file that the folder's catalog gives for the IRI. A catalog that cannot be read is
/// passed over, as section 8 demands, and is the error if no other has the IRI.
pub(super) fn look_up(folder: &Path, iri: &str) -> Result<Option<PathBuf>, LoadError> {
    let first = folder.join("catalog-v001.xml");
    let mut pending = Vec::from_iter(first.is_file().then_some(first));
    let (iri, mut seen, mut failure) = (normalised(iri), FxHashSet::default(), None);
    while let Some(path) = pending.pop().filter(|_| seen.len() < MAX_FILES) {
        if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
            continue;
        }
        let mut matches = matches(&path, &iri).unwrap_or_else(|error| {
            failure.get_or_insert(error);
            Vec::new()
        });
        matches.sort_by_key(|it| (it.kind, it.length));
        let files = |kind: fn(Kind) -> bool| {
            let own = matches.iter().filter(move |it| kind(it.kind));
            own.filter_map(|it| file_iri::to_path(&it.target))
        };
        if let Some(file) = files(|kind| kind < Kind::Delegate).next() {
            return Ok(Some(file));
        }
        // Once an IRI is delegated, no other catalog is asked.
        if matches.iter().any(|it| it.kind == Kind::Delegate) {
            pending = files(|kind| kind == Kind::Delegate).rev().collect();
        } else {
            pending.extend(files(|kind| kind == Kind::Next).rev());
        }
    }
    failure.map_or(Ok(None), Err)
}

fn matches(path: &Path, iri: &str) -> Result<Vec<Match>, LoadError> {
    let text = read_text(path)?;
    let mut reader = quick_xml::Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let own = Iri::parse_unchecked(file_iri::from_path(path));
    let (mut bases, mut found) = (Vec::<Iri<String>>::new(), Vec::new());
    loop {
        let event = reader.read_event();
        match event.map_err(|error| {
            Fault::at(&text, reader.error_position() as usize, error.to_string()).in_file(path)
        })? {
            Event::Start(element) => {
                let base = attribute(&element, "xml:base").unwrap_or_default();
                let base = bases.last().unwrap_or(&own).resolve_unchecked(&base);
                found.extend(entry(&element, iri, &base));
                bases.push(base);
            }
            Event::End(_) => _ = bases.pop(),
            Event::Eof => return Ok(found),
            _ => {}
        }
    }
}

fn entry(element: &BytesStart<'_>, iri: &str, base: &Iri<String>) -> Option<Match> {
    let (kind, pattern, target) = match element.local_name().as_ref() {
        b"uri" => (Kind::Uri, "name", "uri"),
        b"rewriteURI" => (Kind::Rewrite, "uriStartString", "rewritePrefix"),
        b"uriSuffix" => (Kind::Suffix, "uriSuffix", "uri"),
        b"delegateURI" => (Kind::Delegate, "uriStartString", "catalog"),
        b"nextCatalog" => (Kind::Next, "", "catalog"),
        _ => return None,
    };
    let pattern = match kind {
        Kind::Next => String::new(),
        _ => normalised(&attribute(element, pattern)?),
    };
    let rest = match kind {
        Kind::Uri => same_iri(&pattern, iri).then_some("")?,
        Kind::Rewrite => iri.strip_prefix(&pattern)?,
        Kind::Suffix => iri.ends_with(&pattern).then_some("")?,
        Kind::Delegate | Kind::Next => iri.starts_with(&pattern).then_some("")?,
    };
    let target = attribute(element, target)?.replace('\\', "/") + rest;
    Some(Match {
        kind,
        length: Reverse(if kind == Kind::Uri { 0 } else { pattern.len() }),
        target: base.resolve_unchecked(&target).into_inner(),
    })
}

/// Section 6.3.
fn normalised(uri: &str) -> String {
    let mut normal = String::new();
    for byte in uri.bytes() {
        if byte.is_ascii_graphic() && !br#""<>\^`{|}"#.contains(&byte) {
            normal.push(byte.into());
        } else {
            _ = write!(normal, "%{byte:02X}");
        }
    }
    normal
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Option<String> {
    let attribute = element.try_get_attribute(name).ok()??;
    Some(attribute.unescape_value().ok()?.into_owned())
}
