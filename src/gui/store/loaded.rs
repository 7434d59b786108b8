//! An ontology in memory, and the words in which the window speaks of it.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::path::PathBuf;
use std::sync::Arc;

use super::findings::Basis;
use super::watch::Stamps;
use super::work::{Attempt, message, serial};
use crate::check::Analysis;
use crate::owl::{Axiom, NameStyle, Names, Notation, Ontology, Resolution};
use crate::project::{Import, Input, Origin, Project};
use crate::words;

/// All that decides which axioms are read.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::gui) struct Sources {
    ontologies: Vec<PathBuf>,
    /// Their assertions that are no plain facts are axioms.
    data: Vec<PathBuf>,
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
    names: Arc<Names>,
    labels: Arc<Names>,
}

/// Terms, facts and axioms as the user has chosen to see them.
#[derive(Clone)]
pub(in crate::gui) struct Words {
    pub loaded: Arc<Loaded>,
    pub style: NameStyle,
    pub notation: Notation,
    told: words::Words,
}

pub(in crate::gui) type WordsKey = (u64, NameStyle, Notation);

impl Sources {
    pub fn new(project: &Project, download: bool) -> Self {
        Self {
            ontologies: project.ontologies.clone(),
            data: project.data.clone(),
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
        let [names, labels] = [NameStyle::Names, NameStyle::Labels]
            .map(|style| Arc::new(Names::new(ontology, style)));
        Self {
            id: serial(),
            fingerprint,
            stamps,
            names,
            labels,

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

    /// Another version of Lacuna may have numbered the axioms of the same files in another way.
    pub fn has_axioms_of(&self, basis: &Basis) -> bool {
        basis.ontology == self.fingerprint && basis.other_lacuna.is_none()
    }

    pub fn ontology(&self) -> &Arc<Ontology> {
        self.analysis.ontology()
    }

    pub fn names(&self, style: NameStyle) -> &Arc<Names> {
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

impl Deref for Words {
    type Target = words::Words;

    fn deref(&self) -> &words::Words {
        &self.told
    }
}

impl Words {
    pub fn new(loaded: Arc<Loaded>, style: NameStyle, notation: Notation) -> Self {
        Self {
            told: words::Words::with_names(
                loaded.ontology(),
                loaded.names(style).clone(),
                notation,
            ),
            loaded,
            style,
            notation,
        }
    }

    /// For a result that may be about an earlier version of the ontology.
    pub fn about(&self, basis: &Basis) -> words::Words {
        if self.loaded.has_axioms_of(basis) {
            self.told.clone()
        } else {
            self.told.of_earlier_ontology()
        }
    }

    /// Differs whenever the same thing would be put differently.
    pub fn key(&self) -> WordsKey {
        (self.loaded.id, self.style, self.notation)
    }
}
