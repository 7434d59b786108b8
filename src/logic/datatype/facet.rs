//! Constraining facets: order, length, pattern and language range.

use std::cmp::Ordering;

use oxrdf::Literal;

use super::pattern::Pattern;
use super::text::is_language;
use super::value::Value;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Facet {
    /// The local name, such as `minInclusive`.
    pub name: String,
    pub bound: Literal,
}

/// What a facet asks of a value.
pub(super) enum Constraint {
    /// The bound, and how a value may compare to it.
    Order(Value, fn(Ordering) -> bool),
    Length(usize, fn(Ordering) -> bool),
    Pattern(Pattern),
    /// In lower case.
    LangRange(String),
    Unknown,
}

impl Constraint {
    pub fn of(facet: &Facet) -> Self {
        let bound = Value::of(&facet.bound);
        let order = |admits| match bound {
            Value::Number(_) | Value::Floating(..) | Value::Temporal(..) => {
                Some(Self::Order(bound.clone(), admits))
            }
            _ => None,
        };
        let length = |admits| match &bound {
            Value::Number(number) if number.is_int() => {
                Some(Self::Length(number.numerator().try_into().ok()?, admits))
            }
            _ => None,
        };
        match (facet.name.as_str(), &bound) {
            ("minInclusive", _) => order(Ordering::is_ge),
            ("maxInclusive", _) => order(Ordering::is_le),
            ("minExclusive", _) => order(Ordering::is_gt),
            ("maxExclusive", _) => order(Ordering::is_lt),
            ("minLength", _) => length(Ordering::is_ge),
            ("maxLength", _) => length(Ordering::is_le),
            ("length", _) => length(Ordering::is_eq),
            ("pattern", Value::Text(text)) => Pattern::new(text).map(Self::Pattern),
            ("langRange", Value::Text(text)) if text == "*" || is_language(text) => {
                Some(Self::LangRange(text.to_ascii_lowercase()))
            }
            _ => None,
        }
        .unwrap_or(Self::Unknown)
    }

    /// `None` where the facet does not apply to such a value.
    pub fn admits(&self, value: &Value) -> Option<bool> {
        match (self, value) {
            _ if value.is_opaque() => None,
            (Self::Order(bound, admits), _) => (value.primitive() == bound.primitive())
                .then(|| value.compare(bound).is_some_and(admits)),
            (Self::Length(bound, admits), _) => Some(admits(value.length()?.cmp(bound))),
            (Self::Pattern(pattern), _) => Some(pattern.matches(value.text()?)),
            (Self::LangRange(range), Value::Tagged(_, tag)) => language_matches(range, tag),
            (Self::LangRange(_), Value::Text(_)) => Some(false),
            _ => None,
        }
    }
}

/// `None` where RFC 4647's basic and extended filtering may differ, as on `de-de` and `de-latn-de`.
fn language_matches(range: &str, tag: &str) -> Option<bool> {
    let rest = tag.strip_prefix(range);
    if range == "*" || rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-')) {
        return Some(true);
    }
    let (mut wanted, mut given) = (range.split('-'), tag.split('-'));
    let may_match =
        wanted.next() == given.next() && wanted.all(|subtag| given.any(|other| other == subtag));
    (!may_match).then_some(false)
}
