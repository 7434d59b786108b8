//! OBO text to frames of clauses (OBO 1.4, section 3).

use crate::load::error::{Fault, excerpt};

pub(super) struct Frame<'a> {
    /// `Term`, `Typedef` or `Instance`; empty for the header.
    pub kind: &'a str,
    pub offset: usize,
    pub clauses: Vec<Clause<'a>>,
}

/// `tag: value {qualifier="…"} ! comment`
pub(super) struct Clause<'a> {
    pub tag: &'a str,
    /// With its escapes.
    pub value: &'a str,
    pub qualifiers: Vec<(&'a str, String)>,
    pub offset: usize,
}

impl<'a> Frame<'a> {
    pub fn values(&self, tag: &'a str) -> impl Iterator<Item = &'a str> {
        let own = self.clauses.iter().filter(move |it| it.tag == tag);
        own.map(|it| it.value)
    }

    pub fn is(&self, tag: &'a str) -> bool {
        self.values(tag).any(|value| value == "true")
    }
}

impl Clause<'_> {
    pub fn qualifier(&self, name: &str) -> Option<&str> {
        let found = self.qualifiers.iter().find(|(own, _)| *own == name);
        found.map(|(_, value)| value.as_str())
    }

    /// The ids and quoted strings of the value.
    pub fn words(&self) -> Vec<&str> {
        split(self.value, char::is_whitespace)
            .filter(|it| !it.is_empty())
            .collect()
    }
}

pub(super) fn frames(text: &str) -> Result<Vec<Frame<'_>>, Fault> {
    let new = |kind, offset| Frame {
        kind,
        offset,
        clauses: Vec::new(),
    };
    let (mut frames, mut frame, mut end) = (Vec::new(), new("", 0), 0);
    for line in text.split_inclusive('\n') {
        let (offset, line) = (end, {
            end += line.len();
            line.trim()
        });
        if line.is_empty() || line.starts_with('!') {
            continue;
        }
        let heading = line.strip_prefix('[').and_then(|it| it.split_once(']'));
        let is_tag = |tag: &str| !tag.is_empty() && !tag.trim_end().contains(char::is_whitespace);
        match (heading, line.split_once(':')) {
            (Some((kind @ ("Term" | "Typedef" | "Instance"), rest)), _)
                if rest.is_empty() || rest.trim_start().starts_with('!') =>
            {
                frames.push(std::mem::replace(&mut frame, new(kind, offset)));
            }
            (None, Some((tag, rest))) if is_tag(tag) => {
                frame
                    .clauses
                    .push(clause(tag.trim_end(), rest.trim(), offset));
            }
            _ => {
                let cause = format!(
                    "it is not valid OBO: `{}` is neither `tag: value` nor [Term], [Typedef] or [Instance]",
                    excerpt(line)
                );
                return Err(Fault::at(text, offset, cause));
            }
        }
    }
    frames.push(frame);
    Ok(frames)
}

fn clause<'a>(tag: &'a str, rest: &'a str, offset: usize) -> Clause<'a> {
    let mut clause = Clause {
        tag,
        value: rest,
        qualifiers: Vec::new(),
        offset,
    };
    // Writers leave the marks in its functional syntax unescaped.
    if tag == "owl-axioms" {
        return clause;
    }
    clause.value = split(rest, |c| c == '!').next().unwrap_or(rest).trim_end();
    let opening = marks(clause.value, |c| c == '{').last();
    if let Some((at, inside)) = opening.zip(clause.value.strip_suffix('}')) {
        let pair = |pair: &'a str| {
            let (name, value) = pair.split_once('=')?;
            Some((name.trim(), unescape(value.trim())))
        };
        if let Some(pairs) = split(&inside[at + 1..], |c| c == ',').map(pair).collect() {
            (clause.value, clause.qualifiers) = (inside[..at].trim_end(), pairs);
        }
    }
    clause
}

/// The offsets of the marks that are neither escaped nor quoted.
fn marks(text: &str, is_mark: fn(char) -> bool) -> impl Iterator<Item = usize> {
    let (mut is_escaped, mut is_quoted) = (false, false);
    text.char_indices().filter_map(move |(at, c)| {
        let is_plain = !std::mem::take(&mut is_escaped);
        is_escaped = is_plain && c == '\\';
        is_quoted ^= is_plain && c == '"';
        (is_plain && !is_quoted && is_mark(c)).then_some(at)
    })
}

fn split(text: &str, is_mark: fn(char) -> bool) -> impl Iterator<Item = &str> {
    let mut start = 0;
    marks(text, is_mark).chain([text.len()]).map(move |end| {
        let after = end + text[end..].chars().next().map_or(0, char::len_utf8);
        &text[std::mem::replace(&mut start, after)..end]
    })
}

/// Without its escapes, and without quotes around the whole.
pub(super) fn unescape(text: &str) -> String {
    let quoted = text.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
    let (mut plain, mut chars) = (String::new(), quoted.unwrap_or(text).chars());
    while let Some(c) = chars.next() {
        plain.push(match (c == '\\').then(|| chars.next()).flatten() {
            Some('n') => '\n',
            Some('t') => '\t',
            Some('W') => ' ',
            escaped => escaped.unwrap_or(c),
        });
    }
    plain
}
