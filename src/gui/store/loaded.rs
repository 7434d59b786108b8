//! An ontology in memory, and the words in which the window speaks of it.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::watch::Stamps;
use super::work::{Attempt, message, serial};
use crate::check::Analysis;
use crate::explain::Wording;

use crate::owl::{Axiom, NameStyle, Names, Notation, Ontology, Resolution};
use crate::project::{Import, Input, Origin, Project};

use crate::results::{AxiomIndex, Row, Rule, Triple};

/// All that decides which axioms are read.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::gui) struct Sources {
    ontologies: Vec<PathBuf>,
    imports: BTreeMap<String, Import>,
    download: bool,
}

pub(in crate::gui) struct Loaded {
    pub id: u64,
    pub analysis: Analysis,
    /// Equal for two loads of the same bytes.
    pub fingerprint: String,
    /// The files as they were when they were read.
    pub stamps: Stamps,
    names: Names,
    labels: Names,
    /// From a name to its label, then the other way round, where the two differ.
    twins: [FxHashMap<String, String>; 2],
}

/// Terms, facts and axioms as the user has chosen to see them.
#[derive(Clone)]
pub(in crate::gui) struct Words {
    pub loaded: Arc<Loaded>,
    pub style: NameStyle,
    pub notation: Notation,
}

pub(in crate::gui) type WordsKey = (u64, NameStyle, Notation);

impl Sources {
    pub fn new(project: &Project, download: bool) -> Self {
        Self {
            ontologies: project.ontologies.clone(),
            imports: project.imports.clone(),
            download,
        }
    }
}

impl Loaded {
    pub fn read(input: &Input, download: bool) -> Attempt<Self> {
        let is_on_disk = !matches!(input.origin, Origin::Sample(_));
        let mut stamps = Stamps::default();
        // Before reading, so that a change during it is noticed.
        stamps.add(input.project.ontologies.iter().filter(|_| is_on_disk));
        stamps.add(input.project.query_files());
        let ontology = input.load_ontology(download).map_err(message)?;
        stamps.add(
            ontology
                .files
                .iter()
                .map(|file| &file.path)
                .filter(|_| is_on_disk),
        );
        let hashes = ontology.files.iter().map(|file| &file.sha256);
        let parts: Vec<&str> = hashes
            .chain(&ontology.excluded_imports)
            .map(String::as_str)
            .collect();
        let fingerprint = parts.join(" ");
        Ok(Self::new(
            Analysis::new(Arc::new(ontology)),
            fingerprint,
            stamps,
        ))
    }

    fn new(analysis: Analysis, fingerprint: String, stamps: Stamps) -> Self {
        let ontology = analysis.ontology();
        let [names, labels] =
            [NameStyle::Names, NameStyle::Labels].map(|style| Names::new(ontology, style));
        let labelled = ontology
            .entities
            .iter()
            .filter(|it| !it.1.labels.is_empty());
        let pairs = labelled.map(|(iri, _)| (names.short(iri), labels.short(iri)));
        let forth: FxHashMap<_, _> = pairs.filter(|(name, label)| name != label).collect();
        let back = forth
            .clone()
            .into_iter()
            .map(|(name, label)| (label, name))
            .collect();
        Self {
            id: serial(),
            fingerprint,
            stamps,
            names,
            labels,
            twins: [forth, back],
            analysis,
        }
    }

    /// Its fingerprint is that of no file, so no result on it can pass for one on the user's ontology.
    pub fn with_axioms(&self, axioms: &[Axiom]) -> Self {
        let fingerprint = format!("{} with a repair", self.fingerprint);
        Self::new(
            self.analysis.with_axioms(axioms),
            fingerprint,
            Stamps::default(),
        )
    }

    pub fn ontology(&self) -> &Ontology {
        self.analysis.ontology()
    }

    pub fn names(&self, style: NameStyle) -> &Names {
        match style {
            NameStyle::Names => &self.names,
            NameStyle::Labels => &self.labels,
        }
    }

    pub fn missing_imports(&self) -> usize {
        self.ontology()
            .imports
            .iter()
            .filter(|import| import.resolution == Resolution::Missing)
            .count()
    }
}

impl Words {
    /// Differs whenever the same thing would be put differently.
    pub fn key(&self) -> WordsKey {
        (self.loaded.id, self.style, self.notation)
    }

    pub fn names(&self) -> &Names {
        self.loaded.names(self.style)
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording {
            analysis: &self.loaded.analysis,
            names: self.names(),
            notation: self.notation,
        }
    }

    pub fn short(&self, iri: &str) -> String {
        self.names().short(iri)
    }

    /// A name or a label, as whichever of the two the user has chosen.
    pub fn restyled<'a>(&'a self, name: &'a str) -> &'a str {
        let twins = &self.loaded.twins[usize::from(self.style == NameStyle::Names)];
        twins.get(name).map_or(name, String::as_str)
    }

    pub fn term(&self, term: &str) -> String {
        Triple::term_text(term, &|iri| self.short(iri))
    }

    pub fn fact(&self, fact: &Triple) -> String {
        fact.text(&|iri| self.short(iri))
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

    pub fn rule(&self, rule: &Rule) -> String {
        rule.text(&|iri| self.short(iri))
    }

    pub fn row(&self, row: &Row) -> String {
        Triple::answer_text(row, &|iri| self.short(iri))
    }

    pub fn rows<'a>(&self, rows: impl IntoIterator<Item = &'a Row>) -> String {
        let rows: Vec<String> = rows.into_iter().map(|row| self.row(row)).collect();
        if rows.is_empty() {
            "nothing".to_owned()
        } else {
            rows.join(", ")
        }
    }

    /// For reading, not for running.
    pub fn sparql(&self, sparql: &str) -> String {
        let rdf_type = oxrdf::vocab::rdf::TYPE.to_string();
        let mut words: Vec<String> = Vec::new();
        for word in sparql.split_whitespace() {
            // Test individuals are called a, b, c, and "a a Student" would puzzle.
            let follows_variable = words
                .last()
                .is_some_and(|last| last.starts_with(['?', '_']));
            words.push(match word {
                _ if word == "a" || word == rdf_type => {
                    if follows_variable { "a" } else { "rdf:type" }.to_owned()
                }
                _ if word.starts_with('<') => self.term(word),
                _ => word.to_owned(),
            });
        }
        let text = words.join(" ");
        text.replace(" . }", " }")
            .replacen("SELECT DISTINCT", "SELECT", 1)
    }

    /// What a query of Lacuna's own writing asks for, as facts: `A(?x), r(?x, ?y) or B(?x)`.
    pub fn pattern(&self, sparql: &str) -> String {
        let fact = |line: &str| {
            let (subject, rest) = line.trim().strip_suffix(" .")?.split_once(' ')?;
            let (verb, object) = rest.split_once(' ')?;
            let verb = match verb {
                "a" => oxrdf::vocab::rdf::TYPE.to_string(),
                _ => verb.to_owned(),
            };
            Some(Triple::of([subject, &verb, object]))
        };
        let branch = |text: &str| self.facts(&text.lines().filter_map(fact).collect::<Vec<_>>());
        let branches: Vec<String> = sparql.split(" UNION\n").map(branch).collect();
        branches.join(" or ")
    }

    pub fn axiom(&self, index: AxiomIndex) -> String {
        self.wording().axiom(index)
    }

    pub fn file(&self, index: usize) -> String {
        self.loaded.ontology().file_title(index)
    }
}
