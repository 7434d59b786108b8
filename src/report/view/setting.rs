//! What was tested, and how.

use clap::ValueEnum;
use serde::Serialize;

use crate::options::{Limits, Options, SuiteChoice};
use crate::owl::Ontology;
use crate::report::Report;
use crate::results::Term;
use crate::words::Words;

/// Serialised as it is into the JSON output: add fields, rename none.
#[derive(Debug, Serialize)]
pub(crate) struct Setting {
    /// The version of this program.
    pub lacuna: &'static str,
    pub ontology: OntologyView,
    pub options: OptionsView,
}

#[derive(Debug, Serialize)]
pub(crate) struct OntologyView {
    pub files: Vec<FileView>,
    pub axioms: usize,
    pub assertions: usize,
    pub unread: Vec<UnreadView>,
    pub excluded_imports: Vec<String>,
    /// As N-Triples terms. Only with no query are they looked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unsatisfiable: Option<Vec<Term>>,
}

#[derive(Debug, Serialize)]
pub(crate) struct FileView {
    pub path: String,
    pub sha256: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct UnreadView {
    pub file: String,
    pub what: String,
    pub why: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct OptionsView {
    /// As on the command line.
    suite: String,
    assume_consistent: bool,
    named_only: bool,
    same_as: bool,
    unique_names: bool,
    data_vocabulary: Option<Vec<String>>,
    timeout: f64,
    limits: Limits,
}

impl Setting {
    pub fn new(report: &Report<'_>, words: &Words) -> Self {
        // No `..`, so that a new option cannot be left out of the reports.
        let Options {
            suite,
            assume_consistent,
            named_only,
            same_as,
            unique_names,
            data_vocabulary,
            timeout,
            limits,
        } = report.input.project.options.clone();
        let suite = suite_name(suite);
        let ground = report.results.iter().find(|result| result.sparql.is_none());
        let options = OptionsView {
            suite,
            assume_consistent,
            named_only,
            same_as,
            unique_names,
            data_vocabulary,
            timeout,
            limits,
        };
        Self {
            lacuna: env!("CARGO_PKG_VERSION"),
            ontology: OntologyView {
                unsatisfiable: ground.map(|it| {
                    it.unsatisfiable
                        .iter()
                        .map(|it| Term::iri(&it.iri))
                        .collect()
                }),
                ..OntologyView::new(report.ontology, words)
            },
            options,
        }
    }
}

impl OntologyView {
    pub fn new(ontology: &Ontology, words: &Words) -> Self {
        let files = ontology.files.iter();
        let unread = ontology.unread.iter();
        Self {
            files: files
                .map(|file| FileView {
                    path: file.path.display().to_string(),
                    sha256: file.sha256.clone(),
                })
                .collect(),
            axioms: ontology.tbox.len(),
            assertions: ontology.assertions.len(),
            unread: unread
                .map(|part| UnreadView {
                    file: words.file(part.file),
                    what: part.what.clone(),
                    why: part.why.to_string(),
                })
                .collect(),
            excluded_imports: ontology.excluded_imports.clone(),
            unsatisfiable: None,
        }
    }
}

fn suite_name(suite: SuiteChoice) -> String {
    suite
        .to_possible_value()
        .map(|value| value.get_name().to_owned())
        .unwrap_or_default()
}

pub(super) fn in_words(options: &Options) -> Vec<(&'static str, String)> {
    let Options {
        suite,
        assume_consistent,
        named_only,
        same_as,
        unique_names,
        data_vocabulary,
        timeout,
        limits,
    } = options;
    let Limits {
        max_rules,
        max_steps,
        max_tests,
        max_search,
    } = limits;
    let yes = |flag: &bool| if *flag { "yes" } else { "no" }.to_owned();
    vec![
        ("Kind of suite", suite_name(*suite)),
        ("The data is assumed consistent", yes(assume_consistent)),
        (
            "Variables stand for named individuals only",
            yes(named_only),
        ),
        ("The data may use owl:sameAs", yes(same_as)),
        ("Different names mean different things", yes(unique_names)),
        (
            "Classes and properties in the data",
            data_vocabulary
                .as_ref()
                .map_or("any".into(), |names| names.join(", ")),
        ),
        ("Time for one test", format!("{timeout} s")),
        (
            "Limits",
            format!(
                "{max_rules} rules, {max_steps} million steps, {max_tests} tests, {max_search} searched ABoxes"
            ),
        ),
    ]
}
