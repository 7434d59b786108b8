//! Terms, facts, rules and axioms under the names that the user knows.

use std::sync::{Arc, OnceLock};

use oxrdf::vocab::{rdf, xsd};

use super::prose::{Piece, Prose};
use crate::logic::TEST_NAMESPACE;
use crate::owl::{NameStyle, Names, Notation, Ontology};
use crate::query::{is_as_written, on_one_line};
use crate::results::{AxiomIndex, Condition, Head, Node, Row, Rule, Term, Triple};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// How the results about one ontology are put. Cheap to copy.
#[derive(Clone)]
pub(crate) struct Words {
    ontology: Arc<Ontology>,
    names: Arc<Names>,
    /// The names within sentences, if they may differ.
    in_sentences: Option<Arc<OnceLock<Arc<Names>>>>,
    notation: Notation,
    /// The results are about this version of the ontology, so their axiom numbers are its own.
    is_current: bool,
}

/// A result that can be put into words.
pub(crate) trait Tell {
    fn tell(&self, words: &Words) -> Prose;
}

impl<T: Tell> Tell for [T] {
    fn tell(&self, words: &Words) -> Prose {
        Prose::join(self.iter().map(|item| item.tell(words)), " ")
    }
}

impl<T: Tell> Tell for Vec<T> {
    fn tell(&self, words: &Words) -> Prose {
        self.as_slice().tell(words)
    }
}

pub(super) fn joined<T>(items: &[T], separator: &str, text: impl Fn(&T) -> String) -> String {
    items.iter().map(text).collect::<Vec<_>>().join(separator)
}

impl Words {
    /// Sentences use labels where most names are mere numbers, whatever the style.
    pub fn new(ontology: &Arc<Ontology>, style: NameStyle) -> Self {
        Self {
            in_sentences: (style == NameStyle::Names).then(Arc::default),
            ..Self::with_names(
                ontology,
                Arc::new(Names::new(ontology, style)),
                Notation::Manchester,
            )
        }
    }

    pub fn with_names(ontology: &Arc<Ontology>, names: Arc<Names>, notation: Notation) -> Self {
        Self {
            ontology: ontology.clone(),
            names,
            in_sentences: None,
            notation,
            is_current: true,
        }
    }

    /// For results about the ontology as it was before an edit.
    pub fn of_earlier_ontology(&self) -> Self {
        Self {
            is_current: false,
            ..self.clone()
        }
    }

    pub fn prose(&self, result: &(impl Tell + ?Sized)) -> Prose {
        let Some(names) = &self.in_sentences else {
            return result.tell(self);
        };
        let names = names.get_or_init(|| match self.ontology.natural_style() {
            NameStyle::Names => self.names.clone(),
            style => Arc::new(Names::new(&self.ontology, style)),
        });
        result.tell(&Self {
            names: names.clone(),
            in_sentences: None,
            ..self.clone()
        })
    }

    /// As the terminal and the reports have it.
    pub fn text(&self, result: &(impl Tell + ?Sized)) -> String {
        self.prose(result).to_string()
    }

    /// `None` where there is nothing to tell.
    pub fn any_text<T: Tell>(&self, results: &[T]) -> Option<String> {
        (!results.is_empty()).then(|| self.text(results))
    }

    pub fn lines<T: Tell>(&self, results: &[T]) -> Vec<String> {
        results.iter().map(|result| self.text(result)).collect()
    }

    /// `None` if the results are not about it.
    pub(super) fn current_ontology(&self) -> Option<&Ontology> {
        self.is_current.then_some(&self.ontology)
    }

    pub fn ontology(&self) -> &Ontology {
        &self.ontology
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn notation(&self) -> Notation {
        self.notation
    }

    pub fn short(&self, iri: &str) -> String {
        self.names.short(iri)
    }

    pub fn label(&self, iri: &str) -> Option<String> {
        self.ontology.entities.get(iri)?.labels.first().cloned()
    }

    fn iri(&self, iri: &str) -> String {
        iri.strip_prefix(TEST_NAMESPACE)
            .map_or_else(|| self.short(iri), str::to_owned)
    }

    pub fn term(&self, term: &Term) -> String {
        let literal = match term.node() {
            Node::Iri(iri) => return self.iri(iri),
            Node::Literal(literal) => literal,
            Node::Blank(_) | Node::Variable(_) => return term.to_string(),
            Node::Unbound => return "no value".to_owned(),
        };
        let datatype = literal.datatype();
        if datatype == xsd::STRING || literal.language().is_some() {
            return term.to_string();
        } else if datatype == xsd::INTEGER {
            return literal.value().to_owned();
        }
        let quoted = oxrdf::LiteralRef::new_simple_literal(literal.value());
        match datatype.as_str().strip_prefix(XSD) {
            Some(name) => format!("{quoted}^^xsd:{name}"),
            None => format!("{quoted}^^{}", self.short(datatype.as_str())),
        }
    }

    /// `a`, `(a, b)`, or `yes` for a query that returns no variable.
    pub fn row(&self, row: &[Term]) -> String {
        match row {
            [] => "yes".to_owned(),
            [only] => self.term(only),
            _ => format!("({})", self.terms(row)),
        }
    }

    pub(super) fn terms(&self, terms: &[Term]) -> String {
        joined(terms, ", ", |term| self.term(term))
    }

    /// `Student(a)` or `takesCourse(a, b)`.
    pub fn fact(&self, fact: &Triple) -> String {
        let [subject, object] = [&fact.0, &fact.2].map(|term| self.term(term));
        if fact.is_class_assertion() {
            [&object, "(", &subject, ")"].concat()
        } else {
            [&self.term(&fact.1), "(", &subject, ", ", &object, ")"].concat()
        }
    }

    pub fn each_fact(&self, facts: &[Triple]) -> Vec<String> {
        facts.iter().map(|fact| self.fact(fact)).collect()
    }

    pub fn facts(&self, facts: &[Triple]) -> String {
        if facts.is_empty() {
            return "(no facts)".to_owned();
        }
        facts
            .iter()
            .map(|fact| self.fact(fact))
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub fn rows<'a>(&self, rows: impl IntoIterator<Item = &'a Row>) -> String {
        let rows: Vec<String> = rows.into_iter().map(|row| self.row(row)).collect();
        if rows.is_empty() {
            "nothing".to_owned()
        } else {
            rows.join(", ")
        }
    }

    /// What a query of Lacuna's own writing asks for, as facts: `A(?x), r(?x, ?y) or B(?x)`.
    pub fn pattern(&self, sparql: &str) -> String {
        if is_as_written(sparql) {
            return self.sparql(sparql);
        }
        let fact = |line: &str| {
            let (subject, rest) = line.trim().strip_suffix(" .")?.split_once(' ')?;
            let (verb, object) = rest.split_once(' ')?;
            let verb = match verb {
                "a" => Term::rdf_type(),
                _ => verb.parse().ok()?,
            };
            Some(Triple(subject.parse().ok()?, verb, object.parse().ok()?))
        };
        let branch = |text: &str| self.facts(&text.lines().filter_map(fact).collect::<Vec<_>>());
        let branches: Vec<String> = sparql.split(" UNION\n").map(branch).collect();
        branches.join(" or ")
    }

    pub fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::Within(term, range) => format!("{} is {range}", self.term(term)),
            Condition::Earlier(text) => text.clone(),
            Condition::Named(term) => format!("{} is named", self.term(term)),
            Condition::DistinctValues(a, b) => format!("{} ≠ {}", self.term(a), self.term(b)),
        }
    }

    /// With `|` between disjuncts.
    pub fn head(&self, rule: &Rule) -> String {
        match &rule.head {
            Head::Answer(row) => format!("Q({})", self.terms(row)),
            Head::Facts(disjuncts) if disjuncts.is_empty() => "⊥".to_owned(),
            Head::Facts(disjuncts) => joined(disjuncts, " | ", |it| self.each_fact(it).join(", ")),
        }
    }

    pub fn body(&self, rule: &Rule) -> String {
        let mut parts = self.each_fact(&rule.body);
        parts.extend(rule.conditions.iter().map(|it| self.condition(it)));
        parts.join(", ")
    }

    /// In rule syntax.
    pub fn rule(&self, rule: &Rule) -> String {
        let mut text = [&self.head(rule), " <- ", &self.body(rule)].concat();
        text.truncate(text.trim_end().len());
        text
    }

    /// A query on one line, with short names: for reading, not for running.
    pub fn sparql(&self, sparql: &str) -> String {
        if is_as_written(sparql) {
            return on_one_line(sparql, |iri| self.iri(iri));
        }
        let mut words: Vec<String> = Vec::new();
        for word in sparql.split_whitespace() {
            let iri = word.strip_prefix('<').and_then(|it| it.strip_suffix('>'));
            // Test individuals are called a, b, c, and "a a Student" would puzzle.
            let follows_variable = words.last().is_some_and(|it| it.starts_with(['?', '_']));
            words.push(match iri {
                _ if word == "a" || iri == Some(rdf::TYPE.as_str()) => {
                    if follows_variable { "a" } else { "rdf:type" }.to_owned()
                }
                Some(iri) => self.iri(iri),
                None => word.to_owned(),
            });
        }
        let text = words.join(" ").replace(" . }", " }");
        text.replacen("SELECT DISTINCT", "SELECT", 1)
    }

    /// Empty if the ontology has no such axiom.
    pub fn axiom(&self, index: AxiomIndex) -> String {
        let sourced = self.current_ontology().and_then(|it| it.tbox.get(index));
        sourced.map_or_else(String::new, |it| self.names.axiom(&it.axiom, self.notation))
    }

    /// An axiom within a sentence.
    pub(super) fn quoted_axiom(&self, index: AxiomIndex) -> Prose {
        match self.axiom(index) {
            text if text.is_empty() => "an axiom of the ontology as it was".into(),
            text => Piece::Code(text).into(),
        }
    }

    /// The name of the file that the axiom came from.
    pub fn file_of(&self, axiom: AxiomIndex) -> String {
        let own = self.ontology.tbox.get(axiom);
        own.filter(|own| own.file < self.ontology.files.len())
            .map(|own| self.file(own.file))
            .unwrap_or_default()
    }

    pub fn file(&self, index: usize) -> String {
        self.ontology.file_title(index)
    }
}
