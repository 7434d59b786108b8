//! The regular expressions of XML Schema (Part 2, appendix G), translated for the `regex` crate.

use std::iter::Peekable;
use std::str::Chars;

use regex::Regex;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::text::{NAME_REST, NAME_START};

const MAX_EXAMPLE_BYTES: usize = 10_000;
const MAX_NESTING: usize = 20;

type Input<'a> = Peekable<Chars<'a>>;

pub(super) struct Pattern(Regex);

impl Pattern {
    /// `None` if it is malformed, huge, or names a Unicode block.
    pub fn new(pattern: &str) -> Option<Self> {
        let translated = translate(&mut pattern.chars().peekable())?;
        Regex::new(&format!("^(?:{translated})$")).ok().map(Self)
    }

    pub fn matches(&self, text: &str) -> bool {
        self.0.is_match(text)
    }

    /// A text that matches. It grows with `n`.
    pub fn example(&self, n: usize) -> Option<String> {
        example(&regex_syntax::parse(self.0.as_str()).ok()?, n)
    }
}

/// A short text in which a regular expression of the `regex` crate finds a match.
pub(crate) fn text_matching(regex: &str) -> Option<String> {
    example(&regex_syntax::parse(regex).ok()?, 0)
}

/// Matches just that character, inside a class too.
fn quoted(c: char) -> String {
    format!("\\x{{{:X}}}", u32::from(c))
}

fn range((low, high): (char, char)) -> String {
    format!("{}-{}", quoted(low), quoted(high))
}

fn translate(input: &mut Input<'_>) -> Option<String> {
    let mut output = String::new();
    let (mut depth, mut may_repeat) = (0_usize, false);
    while let Some(c) = input.next() {
        let is_quantifier = "?*+{".contains(c);
        output += &match c {
            _ if is_quantifier && !may_repeat => return None,
            '\\' => escape(input)?.into_text(),
            '[' => class(input, 0)?,
            '.' => "[^\\n\\r]".to_owned(),
            '{' => format!("{{{}}}", braced(input, |c| c.is_ascii_digit() || c == ',')?),
            '(' => {
                depth += 1;
                "(?:".to_owned()
            }
            ')' => {
                depth = depth.checked_sub(1)?;
                ")".to_owned()
            }
            '?' | '*' | '+' | '|' => c.to_string(),
            ']' | '}' => return None,
            // That includes `^` and `$`.
            _ => quoted(c),
        };
        may_repeat = !is_quantifier && !"(|".contains(c);
    }
    Some(output)
}

/// Reads up to the closing brace.
fn braced(input: &mut Input<'_>, is_allowed: fn(char) -> bool) -> Option<String> {
    let text = std::iter::from_fn(|| input.next_if(|&c| is_allowed(c))).collect();
    input.next_if_eq(&'}').map(|_| text)
}

enum Item {
    Char(char),
    Class(String),
}

impl Item {
    fn into_text(self) -> String {
        match self {
            Self::Char(c) => quoted(c),
            Self::Class(text) => text,
        }
    }
}

fn escape(input: &mut Input<'_>) -> Option<Item> {
    let c = input.next()?;
    let members = match c {
        'n' => return Some(Item::Char('\n')),
        'r' => return Some(Item::Char('\r')),
        't' => return Some(Item::Char('\t')),
        _ if "\\|.?*+(){}-[]^".contains(c) => return Some(Item::Char(c)),
        's' | 'S' => "\\x20\\t\\n\\r".to_owned(),
        'd' | 'D' => "\\p{Nd}".to_owned(),
        'w' | 'W' => "[^\\p{P}\\p{Z}\\p{C}]".to_owned(),
        'i' | 'I' => NAME_START.map(range).concat(),
        'c' | 'C' => NAME_START.map(range).concat() + &NAME_REST.map(range).concat(),
        'p' | 'P' => {
            input.next_if_eq(&'{')?;
            let name = braced(input, |c| c.is_ascii_alphabetic())?;
            (name.len() <= 2).then(|| format!("\\p{{gc={name}}}"))?
        }
        _ => return None,
    };
    let negation = if c.is_ascii_uppercase() { "^" } else { "" };
    Some(Item::Class(format!("[{negation}{members}]")))
}

/// Reads what follows `[`.
fn class(input: &mut Input<'_>, depth: usize) -> Option<String> {
    let negation = input.next_if_eq(&'^').map_or("", |_| "^");
    let mut members = String::new();
    let item = |c: char, input: &mut Input<'_>| match c {
        '\\' => escape(input),
        '[' | ']' => None,
        _ => Some(Item::Char(c)),
    };
    loop {
        let c = input.next()?;
        if c == ']' && !members.is_empty() {
            return Some(format!("[{negation}{members}]"));
        }
        if c == '-' && !members.is_empty() && input.next_if_eq(&'[').is_some() {
            let without = (depth < MAX_NESTING).then(|| class(input, depth + 1))??;
            input.next_if_eq(&']')?;
            return Some(format!("[[{negation}{members}]--{without}]"));
        }
        let first = item(c, input)?;
        let mut ahead = input.clone();
        let is_range = ahead.next() == Some('-') && !matches!(ahead.next(), Some('[' | ']'));
        members += &match first {
            Item::Char(low) if is_range => match item(input.nth(1)?, input)? {
                Item::Char(high) => range((low, high)),
                Item::Class(_) => return None,
            },
            single => single.into_text(),
        };
    }
}

fn example(hir: &Hir, n: usize) -> Option<String> {
    let text = match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => String::new(),
        HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok()?,
        HirKind::Class(Class::Unicode(class)) => {
            let members = || class.iter().flat_map(|range| range.start()..=range.end());
            let ascii = members().take_while(char::is_ascii);
            let plain: Vec<char> = ascii.filter(char::is_ascii_alphanumeric).collect();
            let chosen = plain.get(n % plain.len().max(1)).copied();
            let printable = || members().find(|c| !c.is_control());
            chosen.or_else(printable)?.to_string()
        }
        HirKind::Class(Class::Bytes(_)) => return None,
        HirKind::Repetition(repetition) => {
            let max = repetition.max.map_or(usize::MAX, |max| max as usize);
            let (count, part) = ((repetition.min as usize + n).min(max), &repetition.sub);
            let part = example(part, n)?;
            (part.len().saturating_mul(count) <= MAX_EXAMPLE_BYTES).then(|| part.repeat(count))?
        }
        HirKind::Capture(capture) => example(&capture.sub, n)?,
        HirKind::Concat(parts) => {
            let examples = parts.iter().map(|part| example(part, n));
            examples.collect::<Option<_>>()?
        }
        HirKind::Alternation(parts) => example(&parts[n % parts.len()], n)?,
    };
    (text.len() <= MAX_EXAMPLE_BYTES).then_some(text)
}
