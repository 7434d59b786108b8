//! Literals to put into tests.

use oxrdf::{Literal, NamedNode};

use super::Range;
use crate::logic::value::{STRING_SUBTYPES, Value, XSD, integer_bounds};

const FRESH_TEXT: &str = "a text that no list names";

pub(super) fn is_fresh_text(text: &str) -> bool {
    text == FRESH_TEXT
}

fn typed(text: impl Into<String>, datatype: &str) -> Literal {
    Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype))
}

fn xsd(text: impl Into<String>, name: &str) -> Literal {
    typed(text, &format!("{XSD}{name}"))
}

/// A well-formed literal of the datatype. Different `n` give different values, where there are enough.
fn nth_of(datatype: &str, n: usize) -> Literal {
    let letters: String = n
        .to_string()
        .bytes()
        .map(|digit| char::from(digit - b'0' + b'a'))
        .collect();
    let (count, year) = (n + 1, 2000 + n);
    let text = match datatype.strip_prefix(XSD).unwrap_or_default() {
        "negativeInteger" | "nonPositiveInteger" => format!("-{count}"),
        name if integer_bounds(name).is_some() => count.to_string(),
        "decimal" | "double" | "float" => format!("{count}.5"),
        "boolean" => n.is_multiple_of(2).to_string(),
        "dateTime" | "dateTimeStamp" => format!("{year}-01-01T12:00:00Z"),
        "date" => format!("{year}-01-01"),
        "gYear" => year.to_string(),
        "gYearMonth" => format!("{year}-01"),
        "gMonth" => format!("--{:02}", n % 12 + 1),
        "gMonthDay" => format!("--01-{:02}", n % 28 + 1),
        "gDay" => format!("---{:02}", n % 28 + 1),
        "time" => format!("12:{:02}:00", n % 60),
        "duration" | "dayTimeDuration" => format!("P{count}D"),
        "yearMonthDuration" => format!("P{count}Y"),
        "anyURI" => format!("http://lacuna.example/page{count}"),
        "hexBinary" | "base64Binary" => format!("{count:08}"),
        name if STRING_SUBTYPES.contains(&name) => format!("v{letters}"),
        _ => format!("text{count}"),
    };
    typed(text, datatype)
}

impl Range {
    /// Literals of the range's own datatypes and at its borders, then one of every common OWL 2 datatype.
    /// Each `n` gives other values.
    pub fn candidates(&self, n: usize) -> Vec<Literal> {
        let step = n as i128;
        let mut found = Vec::new();
        let mut borders = Vec::new();
        for leaf in self.leaves() {
            match leaf {
                Self::Datatype(datatype) | Self::Restricted(datatype, _) => {
                    let name = datatype.strip_prefix(XSD);
                    if let Some((low, high)) = name.and_then(integer_bounds) {
                        borders.extend(low.into_iter().chain(high));
                    }
                    let is_w3c_abstract =
                        name.is_none() && datatype.starts_with("http://www.w3.org/");
                    if !is_w3c_abstract {
                        found.push(nth_of(datatype, n));
                    }
                }
                Self::OneOf(members) => {
                    found.extend(members.iter().cloned());
                    borders.extend(
                        members
                            .iter()
                            .filter_map(|member| Value::of(member).as_integer()),
                    );
                }
                _ => {}
            }
            if let Self::Restricted(datatype, facets) = leaf {
                found.extend(facets.iter().flat_map(|facet| near(datatype, facet, n)));
            }
        }
        for border in borders {
            found.extend(
                [border - 1 - step, border, border + 1 + step]
                    .map(|i| xsd(i.to_string(), "integer")),
            );
        }
        for name in [
            "string", "integer", "decimal", "double", "float", "boolean", "dateTime", "anyURI",
        ] {
            found.push(nth_of(&format!("{XSD}{name}"), n));
        }
        found.push(xsd(format!("-{}", n + 1), "integer"));
        found.push(xsd((!n.is_multiple_of(2)).to_string(), "boolean"));
        found.push(Literal::new_language_tagged_literal_unchecked(
            format!("text{}", n + 1),
            "en",
        ));
        found
    }

    /// One value from each vast stretch of values that whole datatypes can mark out.
    pub(super) fn fresh_candidates(&self) -> Vec<Literal> {
        let mut found = vec![Literal::new_simple_literal(FRESH_TEXT)];
        found.extend(["1000000007", "-1000000007"].map(|text| xsd(text, "integer")));
        let is_few = |literal: &Literal| {
            let name = literal
                .datatype()
                .as_str()
                .strip_prefix(XSD)
                .unwrap_or_default();
            integer_bounds(name).is_some()
                || ["boolean", "gMonth", "gMonthDay", "gDay"].contains(&name)
        };
        found.extend(
            self.candidates(0)
                .into_iter()
                .filter(|literal| !is_few(literal)),
        );
        found
    }

    /// Whether a value of a datatype that the range does not name could be inside.
    pub(super) fn admits_unread_datatypes(&self) -> bool {
        match self {
            Self::And(parts) => parts.iter().all(Self::admits_unread_datatypes),
            Self::Or(parts) => parts.iter().any(Self::admits_unread_datatypes),
            Self::Not(inner) => !inner.admits_unread_datatypes(),
            leaf => leaf.is_everything(),
        }
    }
}

/// Literals on and around a facet's border.
fn near(datatype: &str, facet: &super::Facet, n: usize) -> Vec<Literal> {
    let bound = Value::of(&facet.bound);
    let step = n as i128 + 1;
    match (
        facet.is_order(),
        bound.as_integer(),
        facet.bound.value().parse::<f64>(),
    ) {
        (true, Some(i), _) => [i, i + step, i - step]
            .map(|i| xsd(i.to_string(), "integer"))
            .into(),
        (true, None, Ok(x)) => [x, x + step as f64, x - step as f64, x + 0.001, x - 0.001]
            .map(|x| typed(x.to_string(), datatype))
            .into(),
        (true, None, Err(_)) => vec![facet.bound.clone(), nth_of(datatype, 900 + n)],
        (false, Some(length @ 0..=10_000), _) => {
            let letter = char::from(b'a' + (n % 26) as u8).to_string();
            [length, length + 1, (length - 1).max(0)]
                .map(|l| Literal::new_simple_literal(letter.repeat(l as usize)))
                .into()
        }
        _ => Vec::new(),
    }
}
