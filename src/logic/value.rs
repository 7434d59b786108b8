//! What a literal means: `"1"^^xsd:int` and `"1.0"^^xsd:decimal` are one value.

use std::cmp::Ordering;

use oxrdf::Literal;
use oxsdatatypes::{Boolean, Date, DateTime, Decimal, Double, Float};

pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Number(Decimal),
    /// Bits, since OWL tells 0 from -0 and takes NaN for itself.
    Double(u64),
    Float(u32),
    Text(String),
    Tagged(String, String),
    Boolean(bool),
    /// In canonical spelling, as is `Date`.
    DateTime(String),
    Date(String),
    Uri(String),
    /// Ill-formed, or of a datatype whose values we do not know.
    Opaque(Literal),
}

/// The integer datatypes, with their bounds.
pub(super) fn integer_bounds(name: &str) -> Option<(Option<i128>, Option<i128>)> {
    let between = |low: i128, high: i128| (Some(low), Some(high));
    Some(match name {
        "integer" => (None, None),
        "nonNegativeInteger" => (Some(0), None),
        "positiveInteger" => (Some(1), None),
        "nonPositiveInteger" => (None, Some(0)),
        "negativeInteger" => (None, Some(-1)),
        "long" => between(i64::MIN.into(), i64::MAX.into()),
        "int" => between(i32::MIN.into(), i32::MAX.into()),
        "short" => between(i16::MIN.into(), i16::MAX.into()),
        "byte" => between(i8::MIN.into(), i8::MAX.into()),
        "unsignedLong" => between(0, u64::MAX.into()),
        "unsignedInt" => between(0, u32::MAX.into()),
        "unsignedShort" => between(0, u16::MAX.into()),
        "unsignedByte" => between(0, u8::MAX.into()),
        _ => return None,
    })
}

pub(super) const STRING_SUBTYPES: [&str; 6] = [
    "normalizedString",
    "token",
    "language",
    "Name",
    "NCName",
    "NMTOKEN",
];

impl Value {
    pub fn of(literal: &Literal) -> Self {
        Self::parse(literal).unwrap_or_else(|| Self::Opaque(literal.clone()))
    }

    fn parse(literal: &Literal) -> Option<Self> {
        let text = literal.value();
        if let Some(language) = literal.language() {
            return Some(Self::Tagged(text.to_owned(), language.to_ascii_lowercase()));
        }
        let datatype = literal.datatype().as_str();
        if datatype == super::range::PLAIN_LITERAL {
            let (text, language) = text.rsplit_once('@')?;
            return Some(match language {
                "" => Self::Text(text.to_owned()),
                _ => Self::Tagged(text.to_owned(), language.to_ascii_lowercase()),
            });
        }
        let trimmed = text.trim();
        Some(match datatype.strip_prefix(XSD)? {
            name if name == "string" || STRING_SUBTYPES.contains(&name) => {
                Self::Text(text.to_owned())
            }
            name if name == "decimal" || integer_bounds(name).is_some() => {
                Self::Number(trimmed.parse().ok()?)
            }
            "double" => Self::Double(f64::from(trimmed.parse::<Double>().ok()?).to_bits()),
            "float" => Self::Float(f32::from(trimmed.parse::<Float>().ok()?).to_bits()),
            "boolean" => Self::Boolean(trimmed.parse::<Boolean>().ok()?.into()),
            "dateTime" | "dateTimeStamp" => {
                Self::DateTime(trimmed.parse::<DateTime>().ok()?.to_string())
            }
            "date" => Self::Date(trimmed.parse::<Date>().ok()?.to_string()),
            "anyURI" => Self::Uri(trimmed.to_owned()),
            _ => return None,
        })
    }

    pub fn is_opaque(&self) -> bool {
        matches!(self, Self::Opaque(_))
    }

    /// Whether this value is unread, and could be the other.
    pub fn may_equal(&self, other: &Self) -> bool {
        let Self::Opaque(literal) = self else {
            return false;
        };
        let is_number = |literal: &Literal| {
            let datatype = literal.datatype().as_str();
            datatype == super::range::RATIONAL
                || datatype
                    .strip_prefix(XSD)
                    .is_some_and(|name| name == "decimal" || integer_bounds(name).is_some())
        };
        match other {
            Self::Opaque(other) => {
                other.datatype() == literal.datatype() || (is_number(literal) && is_number(other))
            }
            Self::Number(_) => is_number(literal),
            _ => false,
        }
    }

    pub fn as_integer(&self) -> Option<i128> {
        match self {
            Self::Number(number) => number.to_string().parse().ok(),
            _ => None,
        }
    }

    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a), Self::Number(b)) => Some(a.cmp(b)),
            (Self::Double(a), Self::Double(b)) => {
                f64::from_bits(*a).partial_cmp(&f64::from_bits(*b))
            }
            (Self::Float(a), Self::Float(b)) => f32::from_bits(*a).partial_cmp(&f32::from_bits(*b)),
            (Self::DateTime(a), Self::DateTime(b)) => {
                a.parse::<DateTime>().ok()?.partial_cmp(&b.parse().ok()?)
            }
            (Self::Date(a), Self::Date(b)) => a.parse::<Date>().ok()?.partial_cmp(&b.parse().ok()?),
            _ => None,
        }
    }
}
