//! Terms, facts and axioms under the names that the user knows.

use crate::owl::{NameStyle, Names, Notation, Ontology};
use crate::report::examples::AxiomLine;
use crate::results::{AxiomIndex, Row, Rule, Triple};

pub(crate) struct Words<'a> {
    ontology: &'a Ontology,
    names: Names,
}

impl<'a> Words<'a> {
    pub fn new(ontology: &'a Ontology, style: NameStyle) -> Self {
        Self {
            ontology,
            names: Names::new(ontology, style),
        }
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn short(&self, iri: &str) -> String {
        self.names.short(iri)
    }

    pub fn label(&self, iri: &str) -> Option<String> {
        self.ontology.entities.get(iri)?.labels.first().cloned()
    }

    pub fn rule(&self, rule: &Rule) -> String {
        rule.text(&|iri| self.short(iri))
    }

    pub fn facts(&self, abox: &[Triple]) -> Vec<String> {
        abox.iter()
            .map(|fact| fact.text(&|iri| self.short(iri)))
            .collect()
    }

    pub fn row(&self, row: &Row) -> String {
        Triple::answer_text(row, &|iri| self.short(iri))
    }

    /// A query of ours on one line and with short names: for reading, not for running.
    pub fn sparql(&self, sparql: &str) -> String {
        let word = |word: &str| match word.starts_with('<') {
            true => Triple::term_text(word, &|iri| self.short(iri)),
            false => word.to_owned(),
        };
        sparql
            .split_whitespace()
            .map(word)
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub fn axiom(&self, index: AxiomIndex) -> AxiomLine {
        let sourced = &self.ontology.tbox[index];
        let file = (self.ontology.files.len() > 1).then(|| self.file(sourced.file));
        AxiomLine {
            text: self.names.axiom(&sourced.axiom, Notation::Manchester),
            file,
        }
    }

    pub fn file(&self, index: usize) -> String {
        self.ontology.file_title(index)
    }
}
