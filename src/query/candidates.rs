//! Values that are likely to pass some filters, made from the filters' constants.

use indexmap::IndexSet;
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, NamedNodeRef};
use spargebra::algebra::{Expression, Function};

use super::walk::subexpressions;
use crate::logic::{TEST_NAMESPACE, text_matching};
use crate::results::Term;

/// Of each kind. A filter may list thousands.
const MAX_CONSTANTS: usize = 12;
const MAX_PADDING: f64 = 300.0;

#[derive(Default)]
pub(crate) struct Constants {
    iris: Vec<String>,
    literals: Vec<Literal>,
    /// Texts that match its regular expressions.
    matches: Vec<String>,
    tags: Vec<String>,
    measures_length: bool,
}

fn number(literal: &Literal) -> Option<f64> {
    let is_text = literal.datatype() == xsd::STRING || literal.language().is_some();
    literal
        .value()
        .parse()
        .ok()
        .filter(|it: &f64| it.is_finite() && !is_text)
}

/// The year of what starts like a date, and the rest.
fn year(literal: &Literal) -> Option<(i32, &str)> {
    let (year, rest) = literal.value().split_at_checked(4)?;
    let is_dated = literal.datatype() == xsd::G_YEAR || (rest.starts_with('-') && rest.len() >= 3);
    Some((year.parse().ok().filter(|_| is_dated)?, rest))
}

impl Constants {
    pub fn of<'a>(expressions: impl IntoIterator<Item = &'a Expression>) -> Self {
        let mut found = Self::default();
        let is_call = |part: &Expression, function: Function| matches!(part, Expression::FunctionCall(it, _) if *it == function);
        for expression in expressions {
            let parts = subexpressions(expression);
            let asks_language = parts.iter().any(|it| is_call(it, Function::Lang));
            found.measures_length |= parts.iter().any(|it| is_call(it, Function::StrLen));
            for part in parts {
                match part {
                    Expression::NamedNode(name) => found.iris.push(name.as_str().to_owned()),
                    Expression::Literal(literal) => {
                        found.tags.extend(
                            literal
                                .language()
                                .or(asks_language.then_some(literal.value()))
                                .map(str::to_owned),
                        );
                        found.literals.push(literal.clone());
                    }
                    Expression::FunctionCall(Function::Regex, arguments) => {
                        if let Some(Expression::Literal(regex)) = arguments.get(1) {
                            found.matches.extend(text_matching(regex.value()));
                        }
                    }
                    _ => {}
                }
            }
        }
        found.iris.truncate(MAX_CONSTANTS);
        found.literals.truncate(MAX_CONSTANTS);
        found.matches.truncate(MAX_CONSTANTS);
        found.tags.truncate(MAX_CONSTANTS);
        found
    }

    /// Its whole numbers, which may be how many of something are asked for.
    pub fn counts(&self) -> impl Iterator<Item = usize> + '_ {
        self.literals
            .iter()
            .filter_map(|it| it.value().parse().ok())
    }

    fn numbers(&self) -> Vec<f64> {
        let given: Vec<f64> = self.literals.iter().filter_map(number).collect();
        let near = given.iter().flat_map(|&it| [it, it + 1.0, it - 1.0]);
        let pairs = given
            .iter()
            .flat_map(|&a| given.iter().map(move |&b| (a, b)));
        let mixed = pairs.flat_map(|(a, b)| {
            [
                (a + b) / 2.0,
                a + b,
                a - b,
                a * b,
                (a / b).floor() + 1.0,
                a / b,
            ]
        });
        let far = given.iter().flat_map(|&it| [it * 1000.0, -it]);
        let all = near
            .chain([1.0, 2.0, 3.0, 0.0, -1.0])
            .chain(far)
            .chain(mixed.take(6 * MAX_CONSTANTS));
        all.filter(|it| it.is_finite()).collect()
    }

    fn texts(&self) -> Vec<String> {
        let is_text = |it: &&Literal| it.datatype() == xsd::STRING || it.language().is_some();
        let given = self
            .literals
            .iter()
            .filter(is_text)
            .map(|it| it.value().to_owned());
        let mut texts: Vec<String> = self.matches.iter().cloned().chain(given).collect();
        let reversed: String = texts.iter().rev().map(String::as_str).collect();
        texts.extend([self.matches.concat(), texts.concat(), reversed]);
        texts.extend(Vec::from_iter(
            texts
                .iter()
                .flat_map(|it| [format!("{it}a"), format!("a{it}")]),
        ));
        let lengths = self
            .numbers()
            .into_iter()
            .filter(|&it| self.measures_length && (0.0..MAX_PADDING).contains(&it));
        texts.extend(lengths.map(|it| "a".repeat(it as usize)));
        texts.sort_by_key(String::is_empty);
        texts
    }

    fn dates(&self) -> Vec<Literal> {
        let mut dates = Vec::new();
        for (literal, (year, rest)) in self.literals.iter().filter_map(|it| Some((it, year(it)?))) {
            let spelt = |year: i32, rest: &str| {
                Literal::new_typed_literal(format!("{year:04}{rest}"), literal.datatype())
            };
            dates.extend([spelt(year + 1, rest), spelt(year - 1, rest)]);
            // Between two bounds that are close together.
            let days = [
                "-06-15",
                "-01-15",
                "-12-15",
                &format!("{}-15", rest.get(..3).unwrap_or_default()),
            ]
            .map(str::to_owned);
            dates.extend(
                days.iter()
                    .filter_map(|day| Some(spelt(year, &format!("{day}{}", rest.get(6..)?)))),
            );
        }
        let named = self
            .literals
            .iter()
            .filter_map(|it| Some(year(it)?.0 as f64))
            .flat_map(|it| [it, it + 1.0, it - 1.0]);
        let years = named
            .chain(self.numbers())
            .filter(|it| (1000.0..=9999.0).contains(it) && it.fract() == 0.0);
        for year in years.take(MAX_CONSTANTS).chain([9000.0, 1900.0]) {
            let forms = [
                ("-06-15", xsd::DATE),
                ("-06-15T12:00:00Z", xsd::DATE_TIME),
                ("", xsd::G_YEAR),
            ];
            dates.extend(forms.map(|(rest, datatype)| {
                Literal::new_typed_literal(format!("{year}{rest}"), datatype)
            }));
        }
        dates
    }

    /// The likeliest first. `samples` are in the range that the value must be in, and show its datatypes.
    pub fn literals(&self, samples: &[Literal]) -> Vec<Term> {
        let usual = [xsd::INTEGER, xsd::DECIMAL, xsd::DOUBLE, xsd::FLOAT];
        let own = samples
            .iter()
            .filter(|it| number(it).is_some())
            .map(Literal::datatype);
        let named = self.iris.iter().map(|it| NamedNodeRef::new_unchecked(it));
        let datatypes: IndexSet<NamedNodeRef<'_>> = own
            .chain(usual)
            .chain(named.filter(|it| it.as_str().contains("XMLSchema#")))
            .collect();
        let numbers = self.numbers();
        let mut all: IndexSet<Literal> = self.literals.iter().cloned().collect();
        for datatype in datatypes {
            all.extend(
                numbers
                    .iter()
                    .map(|it| Literal::new_typed_literal(it.to_string(), datatype)),
            );
        }
        all.extend(self.dates());
        let texts = self
            .texts()
            .into_iter()
            .chain(numbers.iter().map(f64::to_string))
            .chain(["a", "b"].map(str::to_owned));
        for text in texts {
            all.insert(Literal::new_simple_literal(&text));
            all.extend(
                self.tags
                    .iter()
                    .filter_map(|tag| Literal::new_language_tagged_literal(&text, tag).ok()),
            );
            all.extend(
                samples
                    .iter()
                    .any(|it| it.language().is_some())
                    .then(|| Literal::new_language_tagged_literal_unchecked(&text, "en")),
            );
        }
        all.extend([true, false].map(Literal::from));
        let mut all: Vec<Literal> = all
            .into_iter()
            .filter(|it| !crate::logic::Value::of(it).is_ill_formed())
            .collect();
        all.sort_by_key(|it| {
            samples
                .iter()
                .all(|sample| sample.datatype() != it.datatype())
        });
        samples
            .iter()
            .cloned()
            .chain(all)
            .map(|it| oxrdf::Term::from(it).into())
            .collect()
    }

    /// Its IRIs, then made-up ones that contain or start with its texts.
    pub fn individuals(&self) -> Vec<Term> {
        let texts = self
            .texts()
            .into_iter()
            .flat_map(|text| [format!("{TEST_NAMESPACE}{text}"), text]);
        let valid = texts.filter(|it| it != TEST_NAMESPACE && NamedNode::new(it).is_ok());
        self.iris
            .iter()
            .cloned()
            .chain(valid)
            .map(Term::iri)
            .collect()
    }
}
