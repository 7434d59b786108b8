//! Makes the text that is judged and sent from the user's, with as few changes as can be.

use std::ops::Range;

use indexmap::IndexSet;

use super::tokens::{Kind, Token, closing, prologue};
use crate::results::SetAside;

/// Tokens to replace, by their positions, in order.
pub(super) type Edits = Vec<(Range<usize>, String)>;

pub(super) fn edited(text: &str, tokens: &[Token<'_>], edits: &Edits) -> String {
    let (mut result, mut from) = (String::new(), 0);
    for (range, replacement) in edits {
        result += &text[from..tokens[range.start].start];
        result += replacement;
        from = tokens[range.end - 1].span().end;
    }
    result + &text[from..]
}

/// Takes out what no verdict is about. The tokens must be those of a valid query.
pub(super) fn set_aside(tokens: &[Token<'_>]) -> (Edits, Vec<SetAside>) {
    let (mut edits, mut kinds, mut at) = (Edits::new(), IndexSet::new(), 0);
    let is = |at: usize, words: &[&str]| tokens.get(at).is_some_and(|it| it.is_any(words));
    while at < tokens.len() {
        let (kind, end, replacement) = if is(at, &["FROM"]) {
            (
                SetAside::Graphs,
                at + 2 + usize::from(is(at + 1, &["NAMED"])),
                "",
            )
        } else if is(at, &["GRAPH"]) {
            (SetAside::Graphs, at + 2, "")
        } else if is(at, &["LIMIT", "OFFSET"]) {
            (SetAside::Modifiers, at + 2, "")
        } else if is(at, &["ORDER"]) {
            let mut end = at;
            while end < tokens.len() && !is(end, &["LIMIT", "OFFSET", "VALUES", "}"]) {
                end = closing(tokens, end) + 1;
            }
            (SetAside::Modifiers, end, "")
        } else if is(at, &["SERVICE"]) {
            let open = (at..tokens.len()).find(|&it| is(it, &["{"])).unwrap_or(at);
            // The rest is then no union of patterns, whose variables could match what has no name.
            (SetAside::Service, closing(tokens, open) + 1, "FILTER(true)")
        } else {
            at += 1;
            continue;
        };
        edits.push((at..end.min(tokens.len()), replacement.to_owned()));
        kinds.insert(kind);
        at = end;
    }
    (edits, kinds.into_iter().collect())
}

/// The tokens that say what a query returns: `SELECT *`, CONSTRUCT with its template, or DESCRIBE
/// with its list. `None` where that is ASK or a list of columns.
pub(super) fn form(tokens: &[Token<'_>]) -> Option<Range<usize>> {
    let start = prologue(tokens);
    let is = |at: usize, words: &[&str]| tokens.get(at).is_some_and(|it| it.is_any(words));
    let end = if is(start, &["SELECT"]) {
        let star = start + 1 + usize::from(is(start + 1, &["DISTINCT", "REDUCED"]));
        is(star, &["*"]).then_some(star + 1)?
    } else if is(start, &["CONSTRUCT"]) {
        1 + if is(start + 1, &["{"]) {
            closing(tokens, start + 1)
        } else {
            start
        }
    } else {
        is(start, &["DESCRIBE"]).then_some(())?;
        let is_listed = |it: &&Token<'_>| {
            matches!(it.kind, Kind::Iri | Kind::Variable) || it.is("*") || it.prefix().is_some()
        };
        start + 1 + tokens[start + 1..].iter().take_while(is_listed).count()
    };
    Some(start..end)
}
