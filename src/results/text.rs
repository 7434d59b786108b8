//! Results as text. `short` turns an IRI into the name that the user sees.

use std::fmt;

use oxrdf::vocab::{rdf, xsd};

use super::{Assumption, Head, Rule, Triple, Verdict};

type Short<'a> = &'a dyn Fn(&str) -> String;

fn iri(term: &str) -> Option<&str> {
    term.strip_prefix('<')?.strip_suffix('>')
}

fn join(items: impl Iterator<Item = String>, separator: &str) -> String {
    items.collect::<Vec<_>>().join(separator)
}

impl Triple {
    /// One N-Triples term with its IRI shortened.
    pub fn term_text(term: &str, short: Short<'_>) -> String {
        if let Some(iri) = iri(term) {
            return iri
                .strip_prefix(crate::logic::TEST_NAMESPACE)
                .map_or_else(|| short(iri), str::to_owned);
        }
        if !term.starts_with('"') {
            return term.to_owned();
        }
        match term
            .rsplit_once("\"^^")
            .and_then(|(value, datatype)| Some((value, iri(datatype)?)))
        {
            Some((value, datatype)) if datatype == xsd::INTEGER.as_str() => value[1..].to_owned(),
            Some((value, datatype)) => {
                match datatype.strip_prefix("http://www.w3.org/2001/XMLSchema#") {
                    Some(name) => format!("{value}\"^^xsd:{name}"),
                    None => format!("{value}\"^^{}", short(datatype)),
                }
            }
            None => term.to_owned(),
        }
    }

    /// `a`, `(a, b)`, or `yes` for a query that returns no variable.
    pub fn answer_text(row: &[String], short: Short<'_>) -> String {
        let terms = join(row.iter().map(|term| Self::term_text(term, short)), ", ");
        match row.len() {
            0 => "yes".to_owned(),
            1 => terms,
            _ => format!("({terms})"),
        }
    }

    /// Whether this says that the subject is a member of the class in the third place.
    pub fn is_class_assertion(&self) -> bool {
        iri(&self.1) == Some(rdf::TYPE.as_str())
    }

    /// `Student(a)` or `takesCourse(a, b)`.
    pub fn text(&self, short: Short<'_>) -> String {
        let [subject, object] = [&self.0, &self.2].map(|term| Self::term_text(term, short));
        if self.is_class_assertion() {
            [&object, "(", &subject, ")"].concat()
        } else {
            let predicate = Self::term_text(&self.1, short);
            [&predicate, "(", &subject, ", ", &object, ")"].concat()
        }
    }

    pub fn ntriples(triples: &[Self]) -> String {
        triples
            .iter()
            .map(|Self(s, p, o)| format!("{s} {p} {o} .\n"))
            .collect()
    }
}

impl Rule {
    /// Rule syntax, with `|` between the cases of a head.
    pub fn text(&self, short: Short<'_>) -> String {
        let head = match &self.head {
            Head::Answer(row) => format!(
                "Q({})",
                join(row.iter().map(|t| Triple::term_text(t, short)), ", ")
            ),
            Head::Facts(cases) if cases.is_empty() => "⊥".to_owned(),
            Head::Facts(cases) => join(
                cases
                    .iter()
                    .map(|facts| join(facts.iter().map(|f| f.text(short)), ", ")),
                " | ",
            ),
        };
        let body = self
            .body
            .iter()
            .map(|fact| fact.text(short))
            .chain(self.conditions.iter().cloned());
        format!("{head} <- {}", join(body, ", "))
            .trim_end()
            .to_owned()
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Complete => "complete",
            Self::Incomplete => "incomplete",
            Self::Undecided => "undecided",
        })
    }
}

impl Assumption {
    /// Ends the sentence "This assumes that …".
    pub fn in_words(self) -> &'static str {
        match self {
            Self::WeaklyFaithful => {
                "the reasoner loses no answer when facts are added or individuals are renamed"
            }
            Self::StronglyFaithful => {
                "the reasoner loses no answer when facts are added, or individuals are renamed or merged"
            }
            Self::FirstOrderReproducible => {
                "the reasoner applies each rule that it knows everywhere, as often as needed, and whatever the query"
            }
        }
    }
}
