//! What a literal means: `"1"^^xsd:int` and `"1.0"^^xsd:decimal` are one value.

use std::cmp::Ordering;

use oxrdf::Literal;

use super::map::Datatype;
use super::number::{Number, Precision, decimal_places, integer};
use super::temporal::{self, Temporal};

/// `==` is identity, which is what OWL counts by: 0 is not -0, and NaN is itself.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Number(Number),
    /// An irrational number that no bound parts from this one. It has no literal.
    Irrational(Number),
    /// The bits of an `f64`.
    Floating(Precision, u64),
    Text(String),
    /// With its language tag in lower case.
    Tagged(String, String),
    Boolean(bool),
    Hex(Vec<u8>),
    Base64(Vec<u8>),
    Uri(String),
    Xml(String),
    Temporal(Temporal, String),
    /// Ill-formed in this datatype, or too large to read. Engines guess at such a literal.
    IllFormed(Datatype, Literal),
    /// Of a datatype that is not known, so it could be anything.
    Foreign(Literal),
    /// In no known datatype. OWL lets the data domain have such values, and need not.
    Outside,
}

impl Value {
    pub(super) fn floating(precision: Precision, value: f64) -> Self {
        let value = if value.is_nan() { f64::NAN } else { value };
        Self::Floating(precision, value.to_bits())
    }

    /// As [`Datatype::primitive`].
    pub(super) fn primitive(&self) -> Option<Datatype> {
        Some(match self {
            Self::Number(_) | Self::Irrational(_) => Datatype::Real,
            Self::Floating(precision, _) => Datatype::Floating(*precision),
            Self::Text(_) | Self::Tagged(..) => Datatype::PlainLiteral,
            Self::Boolean(_) => Datatype::Boolean,
            Self::Hex(_) => Datatype::HexBinary,
            Self::Base64(_) => Datatype::Base64Binary,
            Self::Uri(_) => Datatype::AnyUri,
            Self::Xml(_) => Datatype::XmlLiteral,
            Self::Temporal(kind, _) => Datatype::Temporal(*kind),
            Self::IllFormed(datatype, _) => datatype.primitive(),
            Self::Foreign(_) | Self::Outside => return None,
        })
    }

    pub fn is_ill_formed(&self) -> bool {
        matches!(self, Self::IllFormed(..))
    }

    /// Whether it is known only by its spelling. XML is not brought into canonical form.
    pub fn is_opaque(&self) -> bool {
        match self {
            Self::Xml(text) => text.contains(['<', '>', '&', '\r']),
            other => matches!(other, Self::IllFormed(..) | Self::Foreign(_)),
        }
    }

    /// Whether the two are one value.
    pub fn is_same(&self, other: &Self) -> Option<bool> {
        if self == other {
            return Some(true);
        }
        let is_foreign = |value: &Self| matches!(value, Self::Foreign(_));
        let is_open = is_foreign(self)
            || is_foreign(other)
            || ((self.is_opaque() || other.is_opaque()) && self.primitive() == other.primitive());
        (!is_open).then_some(false)
    }

    pub(super) fn is_in(&self, datatype: Datatype) -> Option<bool> {
        Some(match (datatype, self) {
            (_, Self::IllFormed(..) | Self::Foreign(_)) => return None,
            (Datatype::Rational, Self::Number(_)) | (Datatype::LangString, Self::Tagged(..)) => {
                true
            }
            (Datatype::Decimal, Self::Number(number)) => decimal_places(number).is_some(),
            (Datatype::Integer(min, max), Self::Number(number)) => {
                number.is_int()
                    && min.is_none_or(|min| integer(min) <= *number)
                    && max.is_none_or(|max| *number <= integer(max))
            }
            (Datatype::String(kind), Self::Text(text)) => kind.contains(text),
            (Datatype::DateTimeStamp, Self::Temporal(Temporal::DateTime, text)) => {
                temporal::has_zone(text)
            }
            (Datatype::DayTimeDuration, Self::Temporal(Temporal::Duration, text)) => {
                temporal::is_day_time(text)
            }
            (Datatype::YearMonthDuration, Self::Temporal(Temporal::Duration, text)) => {
                temporal::is_year_month(text) || text == temporal::NO_DURATION
            }
            _ => self.primitive() == Some(datatype),
        })
    }

    /// The order of the facets, in which 0 equals -0 and NaN has no place.
    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Number(a) | Self::Irrational(a), Self::Number(b)) => Some(a.cmp(b)),
            (Self::Floating(p, a), Self::Floating(q, b)) if p == q => {
                f64::from_bits(*a).partial_cmp(&f64::from_bits(*b))
            }
            (Self::Temporal(p, a), Self::Temporal(q, b)) if p == q => p.compare(a, b),
            _ => None,
        }
    }

    pub(super) fn text(&self) -> Option<&str> {
        match self {
            Self::Text(text) | Self::Tagged(text, _) | Self::Uri(text) => Some(text),
            _ => None,
        }
    }

    /// In characters or in octets.
    pub(super) fn length(&self) -> Option<usize> {
        match self {
            Self::Hex(octets) | Self::Base64(octets) => Some(octets.len()),
            other => Some(other.text()?.chars().count()),
        }
    }
}
