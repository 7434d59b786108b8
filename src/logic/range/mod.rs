//! Data ranges. Every question about one may be answered with "not known".

mod samples;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use oxrdf::Literal;
use oxrdf::vocab::{rdf, rdfs};

use super::value::{STRING_SUBTYPES, Value, XSD, integer_bounds};

pub(super) const PLAIN_LITERAL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral";
const REAL: &str = "http://www.w3.org/2002/07/owl#real";
pub(super) const RATIONAL: &str = "http://www.w3.org/2002/07/owl#rational";

/// XSD datatypes that share no value with any other, though we cannot compare two of their own.
const APART: [&str; 9] = [
    "time",
    "duration",
    "gYear",
    "gYearMonth",
    "gMonth",
    "gMonthDay",
    "gDay",
    "hexBinary",
    "base64Binary",
];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Range {
    Datatype(String),
    /// A datatype with facets.
    Restricted(String, Vec<Facet>),
    OneOf(Vec<Literal>),
    And(Vec<Range>),
    Or(Vec<Range>),
    Not(Box<Range>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Facet {
    /// The local name, such as `minInclusive`.
    pub name: String,
    pub bound: Literal,
}

/// Three-valued "all".
fn all(mut items: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(true);
    let refuted = items.any(|item| {
        result = result.and(item);
        item == Some(false)
    });
    if refuted { Some(false) } else { result }
}

fn any(items: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    all(items.map(|item| item.map(|holds| !holds))).map(|none| !none)
}

impl Range {
    pub fn everything() -> Self {
        Self::Datatype(rdfs::LITERAL.as_str().to_owned())
    }

    pub fn is_everything(&self) -> bool {
        *self == Self::everything()
    }

    pub fn complement(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn intersection(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            for conjunct in part.conjuncts() {
                if !conjunct.is_everything() && !flat.contains(conjunct) {
                    flat.push(conjunct.clone());
                }
            }
        }
        match flat.len() {
            0 => Self::everything(),
            1 => flat.remove(0),
            _ => Self::And(flat),
        }
    }

    fn conjuncts(&self) -> &[Self] {
        match self {
            Self::And(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Not(inner) => inner.leaves(),
            leaf => vec![leaf],
        }
    }

    pub fn contains(&self, literal: &Literal) -> Option<bool> {
        self.contains_value(&Value::of(literal))
    }

    pub(super) fn contains_value(&self, value: &Value) -> Option<bool> {
        match self {
            Self::Datatype(datatype) => datatype_contains(datatype, value),
            Self::Restricted(datatype, facets) => all(facets
                .iter()
                .map(|facet| facet.admits(value))
                .chain([datatype_contains(datatype, value)])),
            Self::OneOf(members) => any(members.iter().map(|member| {
                let member = Value::of(member);
                let same = member == *value;
                (same || !(member.is_opaque() || value.is_opaque())).then_some(same)
            })),
            Self::And(parts) => all(parts.iter().map(|part| part.contains_value(value))),
            Self::Or(parts) => any(parts.iter().map(|part| part.contains_value(value))),
            Self::Not(inner) => inner.contains_value(value).map(|holds| !holds),
        }
    }

    /// Whether it is made of whole datatypes only. One literal then stands for all of its datatype;
    /// no finite set of literals stands for a facet.
    pub fn is_plain(&self) -> bool {
        self.leaves()
            .iter()
            .all(|leaf| matches!(leaf, Self::Datatype(_)))
    }

    /// `false` also where it is not known.
    pub fn is_surely_empty(&self) -> bool {
        let conjuncts = self.conjuncts();
        let contradicts = |part: &Self| matches!(part, Self::Not(inner) if inner.is_everything() || inner.conjuncts().iter().all(|c| conjuncts.contains(c)));
        conjuncts.iter().any(contradicts)
            || (self.is_told_by_candidates()
                && !self.admits_unread_datatypes()
                && self
                    .candidates(0)
                    .iter()
                    .chain(&self.fresh_candidates())
                    .all(|c| self.contains(c) == Some(false)))
    }

    /// `false` also where it is not known.
    pub fn is_surely_within(&self, other: &Self) -> bool {
        Self::intersection([self.clone(), other.clone().complement()]).is_surely_empty()
    }

    /// Whether there are surely so many values that any amount of data leaves an unused one.
    pub fn is_surely_roomy(&self) -> bool {
        self.is_plain()
            && self
                .fresh_candidates()
                .iter()
                .any(|candidate| self.contains(candidate) == Some(true))
    }

    /// Whether the candidates fall on every side of every border in the range.
    pub fn is_told_by_candidates(&self) -> bool {
        let is_integer = |datatype: &str| {
            datatype
                .strip_prefix(XSD)
                .and_then(integer_bounds)
                .is_some()
        };
        match self {
            Self::Datatype(datatype) => {
                let whole = [
                    "string", "decimal", "double", "float", "boolean", "dateTime", "date", "anyURI",
                ];
                self.is_everything()
                    || is_integer(datatype)
                    || [PLAIN_LITERAL, rdf::LANG_STRING.as_str()].contains(&datatype.as_str())
                    || datatype
                        .strip_prefix(XSD)
                        .is_some_and(|name| whole.contains(&name))
            }
            Self::Restricted(datatype, facets) => {
                is_integer(datatype)
                    && facets
                        .iter()
                        .all(|f| f.is_order() && Value::of(&f.bound).as_integer().is_some())
            }
            // Candidates come round every number; of other kinds a fresh one lies outside the list.
            Self::OneOf(members) => members.iter().all(|member| match Value::of(member) {
                number @ Value::Number(_) => number.as_integer().is_some(),
                Value::Text(text) => !samples::is_fresh_text(&text),
                other => matches!(other, Value::Boolean(_)),
            }),
            compound => compound
                .leaves()
                .iter()
                .all(|leaf| leaf.is_told_by_candidates()),
        }
    }

    /// Manchester syntax.
    pub fn text(&self) -> String {
        let name = |iri: &str| {
            iri.strip_prefix(XSD)
                .map_or_else(|| format!("<{iri}>"), |name| format!("xsd:{name}"))
        };
        let joined = |parts: &[Self], by| {
            format!(
                "({})",
                parts.iter().map(Self::text).collect::<Vec<_>>().join(by)
            )
        };
        match self {
            Self::Datatype(datatype) => name(datatype),
            Self::Restricted(datatype, facets) => {
                let facets: Vec<_> = facets
                    .iter()
                    .map(|f| format!("{} {}", f.name, f.bound.value()))
                    .collect();
                format!("{}[{}]", name(datatype), facets.join(", "))
            }
            Self::OneOf(members) => {
                format!(
                    "{{{}}}",
                    members
                        .iter()
                        .map(|m| format!("{:?}", m.value()))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Self::And(parts) => joined(parts, " and "),
            Self::Or(parts) => joined(parts, " or "),
            Self::Not(inner) => format!("not {}", inner.text()),
        }
    }
}

impl Facet {
    fn is_order(&self) -> bool {
        self.name.ends_with("clusive")
    }

    fn admits(&self, value: &Value) -> Option<bool> {
        let bound = Value::of(&self.bound);
        let order = match value {
            _ if self.is_order() => value.compare(&bound)?,
            Value::Text(text) | Value::Tagged(text, _) | Value::Uri(text) => {
                i128::try_from(text.chars().count())
                    .ok()?
                    .cmp(&bound.as_integer()?)
            }
            _ => return None,
        };
        Some(match self.name.as_str() {
            "minInclusive" | "minLength" => order != Ordering::Less,
            "maxInclusive" | "maxLength" => order != Ordering::Greater,
            "minExclusive" => order == Ordering::Greater,
            "maxExclusive" => order == Ordering::Less,
            "length" => order == Ordering::Equal,
            _ => return None,
        })
    }
}

fn datatype_contains(datatype: &str, value: &Value) -> Option<bool> {
    if datatype == rdfs::LITERAL.as_str() {
        return Some(true);
    }
    if let Value::Opaque(literal) = value {
        return (literal.datatype().as_str() == datatype).then_some(true);
    }
    let Some(name) = datatype.strip_prefix(XSD) else {
        return match datatype {
            PLAIN_LITERAL => Some(matches!(value, Value::Text(_) | Value::Tagged(..))),
            REAL | RATIONAL => Some(matches!(value, Value::Number(_))),
            _ if datatype == rdf::LANG_STRING.as_str() => Some(matches!(value, Value::Tagged(..))),
            _ if datatype == rdf::XML_LITERAL.as_str() => Some(false),
            _ => None,
        };
    };
    if let Some((low, high)) = integer_bounds(name) {
        let within = |n: i128| low.is_none_or(|low| low <= n) && high.is_none_or(|high| n <= high);
        return Some(value.as_integer().is_some_and(within));
    }
    Some(match (name, value) {
        ("string", _) => matches!(value, Value::Text(_)),
        ("decimal", _) => matches!(value, Value::Number(_)),
        ("double", _) => matches!(value, Value::Double(_)),
        ("float", _) => matches!(value, Value::Float(_)),
        ("boolean", _) => matches!(value, Value::Boolean(_)),
        ("dateTime", _) => matches!(value, Value::DateTime(_)),
        ("date", _) => matches!(value, Value::Date(_)),
        ("anyURI", _) => matches!(value, Value::Uri(_)),
        ("dateTimeStamp", Value::DateTime(text)) => text
            .parse::<oxsdatatypes::DateTime>()
            .ok()?
            .timezone_offset()
            .is_some(),
        // One to eight letters are well-formed in every subtype of string.
        (_, Value::Text(text)) if STRING_SUBTYPES.contains(&name) => {
            ((1..=8).contains(&text.len()) && text.bytes().all(|b| b.is_ascii_alphabetic()))
                .then_some(true)?
        }
        _ if name == "dateTimeStamp"
            || STRING_SUBTYPES.contains(&name)
            || APART.contains(&name) =>
        {
            false
        }
        _ => return None,
    })
}
