//! IRIs that RFC 3987 forbids. RDF/XML files have always had them, and keep them when they are
//! converted, so every syntax mends them, and in the same way.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use oxiri::{Iri, IriRef};

use super::tokens::{Edits, Token};
use crate::results::Remark;

/// The IRI with what it cannot have percent-encoded. `None` if it needs no mending.
pub(super) fn mended(iri: &str) -> Option<String> {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"/._-~#:".contains(&byte);
    let once = |mark: char| iri.find(mark) == iri.rfind(mark);
    if (iri.bytes().all(is_plain) && once('#') && once(':')) || IriRef::parse(iri).is_ok() {
        return None;
    }
    let iri = iri.trim();
    let authority = authority(iri);
    let keeps_authority = Iri::parse(&iri[..authority.end]).is_ok();
    let (mut mended, fragment) = (String::new(), iri.find('#'));
    for (at, c) in iri.char_indices() {
        let is_hex = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let is_allowed = match c {
            _ if keeps_authority && at < authority.end => true,
            ':' | '@' => !authority.contains(&at),
            '#' => fragment == Some(at),
            '%' => iri.get(at + 1..at + 3).is_some_and(is_hex),
            _ => Iri::parse(format!("a:b{c}")).is_ok(),
        };
        if is_allowed {
            mended.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                _ = write!(mended, "%{byte:02X}");
            }
        }
    }
    Some(mended)
}

/// Where the host and its port are, if anywhere.
fn authority(iri: &str) -> Range<usize> {
    let Some((scheme, rest)) = iri.split_once("://").filter(|_| has_scheme(iri)) else {
        return 0..0;
    };
    let start = scheme.len() + 3;
    start..start + rest.find(['/', '?', '#']).unwrap_or(rest.len())
}

pub(super) fn has_scheme(text: &str) -> bool {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "+-.".contains(c));
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && rest.starts_with(':')
}

/// Mends each `<IRI>` of a text. `quotes` are the marks that open a string in its syntax.
pub(super) fn mend_text<'a>(text: &'a str, quotes: &[u8], notes: &mut Vec<Remark>) -> Cow<'a, str> {
    let mut edits = Edits::default();
    for piece in pieces(text, quotes) {
        // Turtle's own escapes are for its parser.
        if let Piece::Iri(token) = piece
            && !token.text.to_ascii_lowercase().contains("\\u")
            && let Some(iri) = mended(token.text)
        {
            edits.replace(token, iri.clone());
            notes.push(Remark::EscapedIri { iri });
        }
    }
    edits.apply(text)
}

pub(super) enum Piece<'a> {
    /// Without its angle brackets.
    Iri(Token<'a>),
    /// The offset of a quotation mark inside a name, or of one that its line does not close.
    StrayQuote(usize),
}

/// What stands outside strings and comments.
pub(super) fn pieces<'a>(text: &'a str, quotes: &[u8]) -> impl Iterator<Item = Piece<'a>> {
    let (bytes, mut position) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        loop {
            let (start, first) = (position, *bytes.get(position)?);
            position += 1;
            match first {
                b'\\' => position += 1,
                b'#' => position += text[position..].find('\n')?,
                b'<' => {
                    let rest = &text[position..];
                    let iri = &rest[..rest.find(['>', '<', '\n'])?];
                    // In Manchester syntax the mark also compares, as in `[< 5, > 1]`.
                    let is_bound =
                        iri.starts_with(|c: char| c.is_ascii_digit() || "=+-.".contains(c));
                    let is_iri = has_scheme(iri)
                        || iri.starts_with('#')
                        || !(is_bound || iri.contains([' ', '"']));
                    if is_iri && rest[iri.len()..].starts_with('>') {
                        position += iri.len() + 1;
                        return Some(Piece::Iri(Token {
                            text: iri,
                            start: start + 1,
                        }));
                    }
                }
                _ if quotes.contains(&first) => {
                    let is_in_name = first == b'\'' && start > 0 && ends_name(bytes[start - 1]);
                    match string_end(bytes, start, quotes.len() == 1).filter(|_| !is_in_name) {
                        Some(end) => position = end,
                        None => return Some(Piece::StrayQuote(start)),
                    }
                }
                _ => {}
            }
        }
    })
}

fn ends_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

/// `None` if the line ends first, and the string is of a kind that cannot go on.
fn string_end(bytes: &[u8], start: usize, may_span_lines: bool) -> Option<usize> {
    let long = [bytes[start]; 3];
    let is_long = !may_span_lines && bytes[start..].starts_with(&long);
    let mark = &long[..if is_long { 3 } else { 1 }];
    let mut position = start + mark.len();
    while let Some(&byte) = bytes.get(position) {
        match byte {
            b'\\' => position += 2,
            b'\n' if !is_long && !may_span_lines => return None,
            _ if bytes[position..].starts_with(mark) => return Some(position + mark.len()),
            _ => position += 1,
        }
    }
    Some(bytes.len())
}
