//! Just enough lexing of the textual syntaxes to tell their structure from strings, IRIs and comments.

use std::borrow::Cow;
use std::ops::Range;

use oxiri::Iri;

use crate::load::error::Fault;
use crate::load::limits::{MAX_DEPTH, too_deep};

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    /// A bracket, a comma, an `=`, a quoted string, an `<IRI>` or a word.
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of functional or Manchester syntax, or of JSON.
pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let bytes = text.as_bytes();
    let mut position = 0;
    std::iter::from_fn(move || {
        loop {
            let start = position;
            let until = |stop: fn(u8) -> bool| {
                bytes[start + 1..]
                    .iter()
                    .position(|&byte| stop(byte))
                    .map_or(bytes.len(), |n| start + 1 + n)
            };
            let first = *bytes.get(start)?;
            position = match first {
                b'#' => until(|byte| byte == b'\n'),
                b'"' => string_end(bytes, start),
                b'<' => match until(|byte| {
                    matches!(byte, b'>' | b'<' | b'"') || byte.is_ascii_whitespace()
                }) {
                    end if bytes.get(end) == Some(&b'>') => end + 1,
                    _ => start + 1,
                },
                _ if ends_word(first) => start + 1,
                _ => until(ends_word),
            };
            if first != b'#' && !first.is_ascii_whitespace() {
                return Some(Token {
                    text: &text[start..position],
                    start,
                });
            }
        }
    })
}

fn ends_word(byte: u8) -> bool {
    byte.is_ascii_whitespace() || b"()[]{},=\"<#".contains(&byte)
}

fn string_end(bytes: &[u8], start: usize) -> usize {
    let mut position = start + 1;
    while let Some(&byte) = bytes.get(position) {
        match byte {
            b'"' => return position + 1,
            b'\\' => position += 2,
            _ => position += 1,
        }
    }
    bytes.len()
}

/// Refuses brackets that are nested too deeply for a recursive parser, or left open.
pub(super) fn check_brackets(text: &str) -> Result<(), Fault> {
    let mut depth = 0;
    for token in tokens(text) {
        match token.text {
            "(" | "[" | "{" if depth == MAX_DEPTH => {
                return Err(Fault::at(text, token.start, too_deep()));
            }
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" if depth == 0 => {
                return Err(Fault::at(
                    text,
                    token.start,
                    format!("this `{}` closes nothing", token.text),
                ));
            }
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
    }
    if depth > 0 {
        let cause = "it ends with a bracket or a quotation still open: it is cut short, or a closing one is missing";
        return Err(Fault::at(text, text.trim_end().len(), cause));
    }
    Ok(())
}

/// Changes to a text. None adds or removes a line, so that errors keep their place.
#[derive(Default)]
pub(super) struct Edits(Vec<(Range<usize>, String)>);

impl Edits {
    pub fn insert(&mut self, offset: usize, text: impl Into<String>) {
        self.0.push((offset..offset, text.into()));
    }

    pub fn replace(&mut self, token: Token<'_>, text: impl Into<String>) {
        self.0.push((token.start..token.end(), text.into()));
    }

    pub fn splice(&mut self, range: Range<usize>, text: String) {
        self.0.push((range, text));
    }

    /// All but the line ends.
    pub fn remove(&mut self, text: &str, range: Range<usize>) {
        self.0
            .push((range.clone(), text[range].matches('\n').collect()));
    }

    /// Makes the token absolute, if it is a relative `<IRI>`.
    pub fn resolve_iri(&mut self, token: Token<'_>, base: &str) {
        if let Some(iri) = token
            .text
            .strip_prefix('<')
            .and_then(|rest| rest.strip_suffix('>'))
            && !iri.contains(':')
            && let Ok(absolute) = Iri::parse_unchecked(base).resolve(iri)
        {
            self.replace(token, format!("<{absolute}>"));
        }
    }

    pub fn apply(mut self, text: &str) -> Cow<'_, str> {
        if self.0.is_empty() {
            return Cow::Borrowed(text);
        }
        self.0.sort_by_key(|(range, _)| (range.start, range.end));
        let mut edited = String::with_capacity(text.len());
        let mut copied = 0;
        for (range, replacement) in self.0 {
            // An edit inside a part that was removed goes with it.
            if range.start >= copied {
                edited.push_str(&text[copied..range.start]);
                edited.push_str(&replacement);
                copied = range.end;
            }
        }
        Cow::Owned(edited + &text[copied..])
    }
}
