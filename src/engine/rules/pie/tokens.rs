//! The tokens of a GraphDB rule set, without its comments.

use crate::engine::rules::program::Flawed;
use crate::results::{RuleFlaw, RuleToken};

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

pub(super) fn tokens(text: &str) -> Result<Vec<Token<'_>>, Flawed> {
    let (mut tokens, mut rest, mut line) = (Vec::new(), text, 1);
    while let Some(first) = rest.chars().next() {
        let unclosed = |wanted| (line, RuleFlaw::Unclosed(wanted));
        let line_length = || rest.find('\n').unwrap_or(rest.len());
        let (length, is_token) = match first {
            _ if first.is_whitespace() => (first.len_utf8(), false),
            _ if rest.starts_with("//") => (line_length(), false),
            _ if rest.starts_with("/*") => {
                let end = rest[2..].find("*/").ok_or(unclosed(RuleToken::Comment))?;
                (end + 4, false)
            }
            _ if rest.starts_with("!=") => (2, true),
            '{' | '}' | '[' | ']' | ',' => (1, true),
            '<' => (iri_length(rest).ok_or(unclosed(RuleToken::Iri))?, true),
            '"' => {
                let length = literal_length(&rest[..line_length()]);
                (length.ok_or(unclosed(RuleToken::Literal))?, true)
            }
            _ => (word_length(rest).max(first.len_utf8()), true),
        };
        let (text, after) = rest.split_at(length);
        tokens.extend(is_token.then_some(Token { text, line }));
        line += text.matches('\n').count();
        rest = after;
    }
    Ok(tokens)
}

/// A namespace is a word too, so `//` within one starts no comment.
fn word_length(text: &str) -> usize {
    let ends = |c: char| c.is_whitespace() || "{}[],!<\"".contains(c);
    text.find(ends).unwrap_or(text.len())
}

fn iri_length(text: &str) -> Option<usize> {
    let end = text.find(|c: char| c == '>' || c.is_whitespace())?;
    text[end..].starts_with('>').then_some(end + 1)
}

/// With its language or its datatype.
fn literal_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |c: char| {
        let closes = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    };
    let end = 2 + text[1..].find(closes)?;
    let rest = &text[end..];
    Some(match rest.strip_prefix("^^") {
        Some(datatype) if datatype.starts_with('<') => end + 2 + iri_length(datatype)?,
        _ if rest.starts_with(['^', '@']) => end + word_length(rest),
        _ => end,
    })
}
