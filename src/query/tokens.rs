//! SPARQL text as tokens, for what the parser does not keep: where things are, and how they are written.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Iri,
    /// A keyword, a prefixed name, a blank node's label or a number.
    Word,
    Variable,
    Text,
    Mark,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Whether it is this keyword or mark.
    pub fn is(&self, word: &str) -> bool {
        self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is(word))
    }

    /// Of a prefixed name.
    pub fn prefix(&self) -> Option<&str> {
        let (prefix, _) = self.text.split_once(':')?;
        (self.kind == Kind::Word && prefix != "_").then_some(prefix)
    }

    /// 1 for an opening bracket, and -1 for a closing one.
    pub fn nesting(&self) -> isize {
        isize::from(self.is_any(&["{", "(", "["])) - isize::from(self.is_any(&["}", ")", "]"]))
    }
}

fn is_in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || !(c.is_ascii() || c.is_whitespace())
}

/// The length up to and with the closing quotes. An unclosed text ends with its line.
fn quoted(rest: &str) -> usize {
    let long = ["\"\"\"", "'''"]
        .into_iter()
        .find(|it| rest.starts_with(it));
    let quotes = long.unwrap_or(&rest[..1]);
    let mut chars = rest.char_indices().skip(quotes.len());
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '\n' if long.is_none() => return at,
            _ if rest[at..].starts_with(quotes) => return at + quotes.len(),
            _ => {}
        }
    }
    rest.len()
}

fn word(rest: &str) -> usize {
    let plain = rest.find(|c| !is_in_name(c)).unwrap_or(rest.len());
    let (mut end, mut is_escaped, mut has_colon) = (0, false, false);
    for (at, c) in rest.char_indices() {
        let is_part = is_escaped || is_in_name(c) || "-:".contains(c) || (has_colon && c == '%');
        if is_part {
            end = at + c.len_utf8();
        } else if c != '.' && !(has_colon && c == '\\') {
            break;
        }
        (is_escaped, has_colon) = (!is_escaped && c == '\\', has_colon || c == ':');
    }
    // Only a prefixed name has hyphens and dots, and no prefix starts with a digit.
    match has_colon && !rest.starts_with(|c: char| c.is_ascii_digit()) {
        true => end,
        false => plain,
    }
}

/// Without comments. It takes any text.
pub(super) fn tokens(text: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let after = &rest[first.len_utf8()..];
        let name = || after.find(|c| !is_in_name(c)).unwrap_or(after.len());
        let iri = || {
            let end = after.find(|c| c <= ' ' || "<>\"{}|^`".contains(c))?;
            after[end..].starts_with('>').then_some(end + 2)
        };
        let (kind, length) = match first {
            '#' => {
                rest = rest[rest.find(['\n', '\r']).unwrap_or(rest.len())..].trim_start();
                continue;
            }
            '"' | '\'' => (Kind::Text, quoted(rest)),
            '<' if let Some(length) = iri() => (Kind::Iri, length),
            '?' | '$' if name() > 0 => (Kind::Variable, 1 + name()),
            // A language tag is no keyword.
            '@' => (Kind::Text, 1 + name()),
            _ if is_in_name(first) || first == ':' => (Kind::Word, word(rest)),
            _ => (Kind::Mark, first.len_utf8()),
        };
        let start = text.len() - rest.len();
        tokens.push(Token {
            kind,
            text: &rest[..length],
            start,
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The position of the bracket that closes the one at `open`.
pub(super) fn closing(tokens: &[Token<'_>], open: usize) -> usize {
    let mut depth = 0;
    let closes = |token: &Token<'_>| {
        depth += token.nesting();
        depth <= 0
    };
    tokens[open..]
        .iter()
        .position(closes)
        .map_or(tokens.len() - 1, |it| open + it)
}

/// How many tokens the declarations of prefixes and of the base take.
pub(super) fn prologue(tokens: &[Token<'_>]) -> usize {
    let mut at = 0;
    while let Some(token) = tokens.get(at).filter(|it| it.is_any(&["PREFIX", "BASE"])) {
        at += if token.is("BASE") { 2 } else { 3 };
    }
    at.min(tokens.len())
}

/// The query on one line, with no prologue and no comments: for reading, not for running.
pub(crate) fn on_one_line(sparql: &str, short: impl Fn(&str) -> String) -> String {
    let tokens = tokens(sparql);
    let (mut line, mut end) = (String::new(), usize::MAX);
    for token in &tokens[prologue(&tokens)..] {
        line.extend((token.start > end).then_some(' '));
        end = token.span().end;
        match token.kind {
            Kind::Iri => line += &short(&token.text[1..token.text.len() - 1]),
            _ => line.extend(
                token
                    .text
                    .chars()
                    .map(|c| if c.is_control() { ' ' } else { c }),
            ),
        }
    }
    line
}
