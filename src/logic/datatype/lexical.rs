//! From literals to values, and back.
//!
//! RDF does not apply XML Schema's whitespace rules, so `" 1"^^xsd:int` is ill-formed.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use oxrdf::{Literal, NamedNode};

use super::map::Datatype;
use super::number::{decimal_places, decimal_text, parse_decimal, parse_integer, parse_rational};
use super::temporal::{self, Temporal};
use super::text::{StringType, is_language};
use super::value::Value;

fn tagged(text: &str, tag: &str) -> Option<Value> {
    (is_language(tag) && StringType::String.contains(text))
        .then(|| Value::Tagged(text.to_owned(), tag.to_ascii_lowercase()))
}

fn parse_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let octet = |pair: &[u8]| Some((digit(pair[0])? * 16 + digit(*pair.get(1)?)?) as u8);
    text.as_bytes().chunks(2).map(octet).collect()
}

fn parse(text: &str, datatype: Datatype) -> Option<Value> {
    let temporal = |kind: Temporal| Some(Value::Temporal(kind, kind.canonical(text)?));
    let token = || StringType::Token.contains(text).then_some(text);
    let value = match datatype {
        Datatype::Real | Datatype::LangString => return None,
        Datatype::Rational => Value::Number(parse_rational(text)?),
        Datatype::Decimal => Value::Number(parse_decimal(text)?),
        Datatype::Integer(..) => Value::Number(parse_integer(text)?),
        Datatype::Floating(precision) => Value::floating(precision, precision.parse(text)?),
        Datatype::PlainLiteral => match text.rsplit_once('@')? {
            (text, "") => parse(text, Datatype::STRING)?,
            (text, tag) => tagged(text, tag)?,
        },
        Datatype::String(_) => Value::Text(text.to_owned()),
        Datatype::Boolean => match text {
            "true" | "1" => Value::Boolean(true),
            "false" | "0" => Value::Boolean(false),
            _ => return None,
        },
        Datatype::HexBinary => Value::Hex(parse_hex(text)?),
        Datatype::Base64Binary => Value::Base64(STANDARD.decode(token()?.replace(' ', "")).ok()?),
        Datatype::AnyUri => Value::Uri(token()?.to_owned()),
        Datatype::XmlLiteral => Value::Xml(text.to_owned()),
        Datatype::Temporal(kind) => temporal(kind)?,
        Datatype::DateTimeStamp => temporal(Temporal::DateTime)?,
        Datatype::DayTimeDuration if !temporal::is_day_time(text) => return None,
        Datatype::YearMonthDuration if !temporal::is_year_month(text) => return None,
        Datatype::DayTimeDuration | Datatype::YearMonthDuration => temporal(Temporal::Duration)?,
    };
    value.is_in(datatype)?.then_some(value)
}

impl Value {
    pub fn of(literal: &Literal) -> Self {
        let Some(datatype) = Datatype::named(literal.datatype().as_str()) else {
            return Self::Foreign(literal.clone());
        };
        match literal.language() {
            Some(tag) => tagged(literal.value(), tag),
            None => parse(literal.value(), datatype),
        }
        .unwrap_or_else(|| Self::IllFormed(datatype, literal.clone()))
    }

    /// The value's literal in that datatype, if it has one. `rdf:PlainLiteral` is never written.
    pub fn spelt_as(&self, datatype: Datatype) -> Option<Literal> {
        self.is_in(datatype)?.then_some(())?;
        let text = match (self, datatype) {
            (_, Datatype::Real | Datatype::PlainLiteral) => return None,
            (Self::Number(number), Datatype::Rational) => {
                format!("{}/{}", number.numerator(), number.denominator())
            }
            (Self::Number(number), Datatype::Decimal) => decimal_text(number)?,
            (Self::Number(number), _) => number.numerator().to_string(),
            (Self::Floating(precision, bits), _) => precision.text(f64::from_bits(*bits)),
            (Self::Tagged(text, tag), _) => {
                return Some(Literal::new_language_tagged_literal_unchecked(text, tag));
            }
            (Self::Boolean(truth), _) => truth.to_string(),
            (Self::Hex(octets), _) => octets.iter().map(|octet| format!("{octet:02X}")).collect(),
            (Self::Base64(octets), _) => STANDARD.encode(octets),
            (Self::Temporal(_, text), Datatype::YearMonthDuration)
                if text == temporal::NO_DURATION =>
            {
                "P0M".to_owned()
            }
            (Self::Text(text) | Self::Uri(text) | Self::Xml(text) | Self::Temporal(_, text), _) => {
                text.clone()
            }
            _ => return None,
        };
        let iri = NamedNode::new_unchecked(datatype.iri());
        Some(Literal::new_typed_literal(text, iri))
    }

    /// The value's usual literal.
    pub fn canonical(&self) -> Option<Literal> {
        self.spelt_as(match self {
            Self::IllFormed(_, literal) | Self::Foreign(literal) => return Some(literal.clone()),
            Self::Number(number) if number.is_int() => Datatype::INTEGER,
            Self::Number(number) if decimal_places(number).is_some() => Datatype::Decimal,
            Self::Number(_) => Datatype::Rational,
            Self::Text(_) => Datatype::STRING,
            Self::Tagged(..) => Datatype::LangString,
            other => other.primitive()?,
        })
    }
}
