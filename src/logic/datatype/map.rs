//! The datatypes whose values are known, by name.

use super::number::Precision;
use super::temporal::Temporal;
use super::text::StringType;

pub(super) const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const OWL: &str = "http://www.w3.org/2002/07/owl#";
const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Datatype {
    Real,
    Rational,
    Decimal,
    /// With its least and its greatest value.
    Integer(Option<i128>, Option<i128>),
    Floating(Precision),
    PlainLiteral,
    LangString,
    String(StringType),
    Boolean,
    HexBinary,
    Base64Binary,
    AnyUri,
    XmlLiteral,
    Temporal(Temporal),
    DateTimeStamp,
    DayTimeDuration,
    YearMonthDuration,
}

const fn signed(bits: u32) -> Datatype {
    Datatype::Integer(Some(-(1 << (bits - 1))), Some((1 << (bits - 1)) - 1))
}

const fn unsigned(bits: u32) -> Datatype {
    Datatype::Integer(Some(0), Some((1 << bits) - 1))
}

/// The common ones come first, so that a counterexample has one of those if it can.
#[rustfmt::skip]
const NAMES: [(&str, &str, Datatype); 44] = [
    (XSD, "string", Datatype::STRING),
    (XSD, "integer", Datatype::INTEGER),
    (XSD, "decimal", Datatype::Decimal),
    (XSD, "double", Datatype::Floating(Precision::Double)),
    (XSD, "float", Datatype::Floating(Precision::Single)),
    (XSD, "boolean", Datatype::Boolean),
    (XSD, "dateTime", Datatype::Temporal(Temporal::DateTime)),
    (XSD, "anyURI", Datatype::AnyUri),
    (RDF, "langString", Datatype::LangString),
    (XSD, "int", signed(32)),
    (XSD, "long", signed(64)),
    (XSD, "short", signed(16)),
    (XSD, "byte", signed(8)),
    (XSD, "nonNegativeInteger", Datatype::Integer(Some(0), None)),
    (XSD, "positiveInteger", Datatype::Integer(Some(1), None)),
    (XSD, "nonPositiveInteger", Datatype::Integer(None, Some(0))),
    (XSD, "negativeInteger", Datatype::Integer(None, Some(-1))),
    (XSD, "unsignedLong", unsigned(64)),
    (XSD, "unsignedInt", unsigned(32)),
    (XSD, "unsignedShort", unsigned(16)),
    (XSD, "unsignedByte", unsigned(8)),
    (XSD, "normalizedString", Datatype::String(StringType::Normalized)),
    (XSD, "token", Datatype::String(StringType::Token)),
    (XSD, "NMTOKEN", Datatype::String(StringType::NmToken)),
    (XSD, "Name", Datatype::String(StringType::Name)),
    (XSD, "NCName", Datatype::String(StringType::NcName)),
    (XSD, "language", Datatype::String(StringType::Language)),
    (XSD, "dateTimeStamp", Datatype::DateTimeStamp),
    (XSD, "hexBinary", Datatype::HexBinary),
    (XSD, "base64Binary", Datatype::Base64Binary),
    (OWL, "rational", Datatype::Rational),
    (OWL, "real", Datatype::Real),
    (RDF, "PlainLiteral", Datatype::PlainLiteral),
    (RDF, "XMLLiteral", Datatype::XmlLiteral),
    (XSD, "date", Datatype::Temporal(Temporal::Date)),
    (XSD, "time", Datatype::Temporal(Temporal::Time)),
    (XSD, "gYear", Datatype::Temporal(Temporal::Year)),
    (XSD, "gYearMonth", Datatype::Temporal(Temporal::YearMonth)),
    (XSD, "gMonth", Datatype::Temporal(Temporal::Month)),
    (XSD, "gMonthDay", Datatype::Temporal(Temporal::MonthDay)),
    (XSD, "gDay", Datatype::Temporal(Temporal::Day)),
    (XSD, "duration", Datatype::Temporal(Temporal::Duration)),
    (XSD, "dayTimeDuration", Datatype::DayTimeDuration),
    (XSD, "yearMonthDuration", Datatype::YearMonthDuration),
];

impl Datatype {
    pub(super) const STRING: Self = Self::String(StringType::String);
    pub(super) const INTEGER: Self = Self::Integer(None, None);

    pub fn all() -> impl Iterator<Item = Self> {
        NAMES.iter().map(|&(.., datatype)| datatype)
    }

    pub fn named(iri: &str) -> Option<Self> {
        let (namespace, name) = iri.split_at(iri.rfind('#')? + 1);
        let entry = NAMES.iter().find(|row| row.1 == name && row.0 == namespace);
        entry.map(|&(.., datatype)| datatype)
    }

    pub(super) fn iri(self) -> String {
        let rows = NAMES.iter().filter(|row| row.2 == self);
        rows.flat_map(|row| [row.0, row.1]).collect()
    }

    /// The widest datatype that contains this one. Two different ones share no value.
    pub(super) fn primitive(self) -> Self {
        match self {
            Self::Rational | Self::Decimal | Self::Integer(..) => Self::Real,
            Self::LangString | Self::String(_) => Self::PlainLiteral,
            Self::DateTimeStamp => Self::Temporal(Temporal::DateTime),
            Self::DayTimeDuration | Self::YearMonthDuration => Self::Temporal(Temporal::Duration),
            primitive => primitive,
        }
    }
}
