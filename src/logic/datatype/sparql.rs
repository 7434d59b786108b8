//! A data range as a SPARQL expression.
//!
//! SPARQL cannot tell every value, such as a string in a range with a pattern that it lacks. So there are two expressions: one
//! that holds of values in the range only, and one that holds of all of them.

use oxrdf::Literal;

use super::facet::Facet;
use super::map::{Datatype, XSD};
use super::range::Range;
use super::temporal::Temporal;

const RATIONAL: &str = "<http://www.w3.org/2002/07/owl#rational>";
const PLAIN_LITERAL: &str = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral>";

/// Which way an expression errs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Certainty {
    Surely,
    Possibly,
}

struct Test<'a> {
    variable: &'a str,
    certainty: Certainty,
}

impl Range {
    /// For a variable that is bound to a well-formed literal. It never raises an error.
    pub fn sparql(&self, variable: &str, certainty: Certainty) -> String {
        Test {
            variable,
            certainty,
        }
        .range(self)
    }
}

fn joined(parts: impl IntoIterator<Item = String>, operator: &str, neutral: &str) -> String {
    let parts: Vec<String> = parts.into_iter().filter(|it| it != neutral).collect();
    match &parts[..] {
        [] => neutral.to_owned(),
        [only] => only.clone(),
        _ => format!("({})", parts.join(operator)),
    }
}

fn all(parts: impl IntoIterator<Item = String>) -> String {
    joined(parts, " && ", "true")
}

fn any(parts: impl IntoIterator<Item = String>) -> String {
    joined(parts, " || ", "false")
}

/// Of a facet that bounds an order.
fn operator(facet: &str) -> Option<&'static str> {
    match facet {
        "minInclusive" => Some(">="),
        "maxInclusive" => Some("<="),
        "minExclusive" => Some(">"),
        "maxExclusive" => Some("<"),
        _ => None,
    }
}

/// Whether Java's, Rust's and XPath's regular expressions match no more with it than XSD's do.
fn is_portable(pattern: &str) -> bool {
    let escapes = pattern
        .split('\\')
        .skip(1)
        .filter_map(|it| it.chars().next());
    let rest = pattern.replace("[^", "[");
    escapes
        .into_iter()
        .all(|it| !it.is_alphabetic() || (it == 'd' && !pattern.contains("[^")))
        && !["^", "$", "-[", "&&", "~~", "--"]
            .iter()
            .any(|it| rest.contains(it))
}

impl Test<'_> {
    fn unknown(&self) -> String {
        (self.certainty == Certainty::Possibly).to_string()
    }

    /// The alternative counts only where a value need merely be possible.
    fn or_possibly(&self, sure: String, possible: String) -> String {
        any([sure]
            .into_iter()
            .chain((self.certainty == Certainty::Possibly).then_some(possible)))
    }

    fn typed(&self, datatypes: impl IntoIterator<Item = Datatype>) -> String {
        let names = Vec::from_iter(datatypes.into_iter().map(|it| format!("<{}>", it.iri())));
        format!("DATATYPE({}) IN ({})", self.variable, names.join(", "))
    }

    fn range(&self, range: &Range) -> String {
        let leaf = |test: String| format!("COALESCE({test}, {})", self.unknown());
        let restricted = |iri: &str, facets: &[Facet]| {
            let tests = facets.iter().map(|it| self.facet(Datatype::named(iri), it));
            let plain = all([self.datatype(iri)].into_iter().chain(tests));
            any([plain]
                .into_iter()
                .chain(self.fraction(iri, facets))
                .map(leaf))
        };
        match range {
            _ if range.is_everything() => "true".to_owned(),
            Range::And(parts) => all(parts.iter().map(|it| self.range(it))),
            Range::Or(parts) => any(parts.iter().map(|it| self.range(it))),
            Range::Not(inner) => {
                let certainty = match self.certainty {
                    Certainty::Surely => Certainty::Possibly,
                    Certainty::Possibly => Certainty::Surely,
                };
                format!("!({})", inner.sparql(self.variable, certainty))
            }
            Range::Datatype(iri) => restricted(iri, &[]),
            Range::Restricted(iri, facets) => restricted(iri, facets),
            Range::OneOf(members) => any(members.iter().map(|it| leaf(self.member(it)))),
        }
    }

    /// Holds of an `owl:rational` in the range, which SPARQL takes for no number. Nothing in it is rounded.
    fn fraction(&self, iri: &str, facets: &[Facet]) -> Option<String> {
        let v = self.variable;
        let [n, d] =
            ["STRBEFORE", "STRAFTER"].map(|it| format!("<{XSD}decimal>({it}(STR({v}), \"/\"))"));
        let mut tests = vec![format!("DATATYPE({v}) = {RATIONAL}")];
        match Datatype::named(iri).filter(|_| self.certainty == Certainty::Surely)? {
            Datatype::Real | Datatype::Rational if !facets.is_empty() => {}
            Datatype::Decimal => tests.push(format!("({n} / {d}) * {d} = {n}")),
            Datatype::Integer(least, greatest) => {
                tests.push(format!("FLOOR({n} / {d}) * {d} = {n}"));
                tests.extend(least.map(|it| format!("{n} >= {d} * ({it})")));
                tests.extend(greatest.map(|it| format!("{n} <= {d} * ({it})")));
            }
            _ => return None,
        }
        for Facet { name, bound } in facets {
            Datatype::named(bound.datatype().as_str())
                .filter(|it| matches!(it, Datatype::Decimal | Datatype::Integer(..)))?;
            tests.push(format!("{n} {} {d} * {bound}", operator(name)?));
        }
        Some(all(tests))
    }

    fn datatype(&self, iri: &str) -> String {
        let v = self.variable;
        let Some(datatype) = Datatype::named(iri) else {
            return self.or_possibly(format!("DATATYPE({v}) = <{iri}>"), "true".to_owned());
        };
        let kin = || Datatype::all().filter(|it| it.primitive() == datatype.primitive());
        let strings = || self.typed(Datatype::all().filter(|it| matches!(it, Datatype::String(_))));
        // A store takes a number that is too large for it for none.
        let decimal = match self.certainty {
            Certainty::Surely => {
                format!("isNumeric({v}) && DATATYPE({v}) NOT IN (<{XSD}float>, <{XSD}double>)")
            }
            Certainty::Possibly => self.typed(
                Datatype::all()
                    .filter(|it| matches!(it, Datatype::Decimal | Datatype::Integer(..))),
            ),
        };
        let (tagged, plain) = (
            format!("LANG({v}) != \"\""),
            format!("DATATYPE({v}) = {PLAIN_LITERAL}"),
        );
        match datatype {
            Datatype::Real | Datatype::Rational => {
                any([decimal, format!("DATATYPE({v}) = {RATIONAL}")])
            }
            Datatype::Decimal => self.or_possibly(decimal, format!("DATATYPE({v}) = {RATIONAL}")),
            Datatype::Integer(least, greatest) => {
                let bounds = [
                    least.map(|it| format!("{v} >= {it}")),
                    greatest.map(|it| format!("{v} <= {it}")),
                ];
                let whole = [decimal, format!("{v} = FLOOR({v})")]
                    .into_iter()
                    .chain(bounds.into_iter().flatten());
                self.or_possibly(all(whole), format!("DATATYPE({v}) = {RATIONAL}"))
            }
            Datatype::PlainLiteral => any([tagged, strings(), plain]),
            Datatype::LangString => self.or_possibly(tagged, plain),
            Datatype::STRING => self.or_possibly(strings(), plain),
            Datatype::String(_) => {
                self.or_possibly(self.typed([datatype]), any([strings(), plain]))
            }
            _ if datatype.primitive() == datatype => self.typed(kin()),
            _ => self.or_possibly(self.typed([datatype]), self.typed(kin())),
        }
    }

    fn facet(&self, datatype: Option<Datatype>, facet: &Facet) -> String {
        let (v, bound) = (self.variable, &facet.bound);
        let family = datatype.map(Datatype::primitive);
        let of_bound = Datatype::named(bound.datatype().as_str());
        // An `rdf:PlainLiteral` has its tag in its text.
        let on_text = |test: String| match family {
            Some(Datatype::AnyUri) => test,
            Some(Datatype::PlainLiteral) => format!(
                "IF(DATATYPE({v}) = {PLAIN_LITERAL}, {}, {test})",
                self.unknown()
            ),
            _ => self.unknown(),
        };
        let order = |operator: &str| match family {
            _ if of_bound.map(Datatype::primitive) != family
                || of_bound == Some(Datatype::Rational)
                || bound.value() == "NaN" =>
            {
                self.unknown()
            }
            Some(Datatype::Real | Datatype::Floating(_)) => format!("{v} {operator} {bound}"),
            // A store gives its own time zone to a value that has none.
            Some(Datatype::Temporal(Temporal::DateTime | Temporal::Date)) => {
                let has_zone = |term: &dyn std::fmt::Display| {
                    format!("REGEX(STR({term}), \"(Z|[+-][0-9][0-9]:[0-9][0-9])$\")")
                };
                format!(
                    "IF({} = {}, {v} {operator} {bound}, {})",
                    has_zone(&v),
                    has_zone(bound),
                    self.unknown()
                )
            }
            _ => self.unknown(),
        };
        let length = |operator: &str| match bound.value().parse::<u64>() {
            Ok(length) => on_text(format!("STRLEN(STR({v})) {operator} {length}")),
            Err(_) => self.unknown(),
        };
        match facet.name.as_str() {
            "minLength" => length(">="),
            "maxLength" => length("<="),
            "length" => length("="),
            "pattern" if self.certainty == Certainty::Surely && is_portable(bound.value()) => {
                // Some engines let `$` match before a last line break, and `.` a carriage return.
                let whole = Literal::new_simple_literal(format!("^({})$", bound.value()));
                on_text(format!(
                    "REGEX(STR({v}), {whole}) && !REGEX(STR({v}), \"[\\n\\r]\")"
                ))
            }
            "langRange" if self.certainty == Certainty::Surely => {
                format!(
                    "LANGMATCHES(LANG({v}), {})",
                    Literal::new_simple_literal(bound.value())
                )
            }
            other => operator(other).map_or_else(|| self.unknown(), order),
        }
    }

    fn member(&self, member: &Literal) -> String {
        let (v, iri) = (self.variable, member.datatype().as_str());
        let same = format!("sameTerm({v}, {member})");
        match Datatype::named(iri) {
            Some(Datatype::Decimal | Datatype::Integer(..)) => all([
                self.datatype(&format!("{XSD}decimal")),
                format!("{v} = {member}"),
            ]),
            Some(Datatype::Boolean) => all([self.datatype(iri), format!("{v} = {member}")]),
            Some(Datatype::STRING) => {
                let text = Literal::new_simple_literal(member.value());
                self.or_possibly(
                    all([self.datatype(iri), format!("STR({v}) = {text}")]),
                    format!("DATATYPE({v}) = {PLAIN_LITERAL}"),
                )
            }
            Some(datatype) => self.or_possibly(same, self.datatype(&datatype.primitive().iri())),
            None => self.or_possibly(same, "true".to_owned()),
        }
    }
}
