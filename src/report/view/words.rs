//! Terms, facts and axioms under the names that the user knows.

use crate::owl::{Import, NameStyle, Names, Notation, Ontology, Resolution, local_name};
use crate::report::examples::AxiomLine;
use crate::results::{AxiomIndex, Row, Rule, Triple};
use crate::strings::file_name;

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
        file_title(self.ontology, index)
    }
}

/// A download is kept under a hash, so it goes by the end of its IRI.
pub(crate) fn file_title(ontology: &Ontology, index: usize) -> String {
    let is_fetched = |import: &&Import| {
        import.target == Some(index)
            && matches!(import.resolution, Resolution::Cache | Resolution::Download)
    };
    if let Some(import) = ontology.imports.iter().find(is_fetched) {
        return local_name(import.iri.trim_end_matches(['/', '#'])).to_owned();
    }
    file_name(&ontology.files[index].path)
}
