//! Results as files for people and for programs.

mod baseline;
mod bug_report;
mod configuration;
mod escape;
mod examples;
mod generated;
mod graph;
mod guard;
mod inquiries;
pub(crate) mod json;
mod pages;
mod suite;
mod table;
#[cfg(test)]
mod tests;
pub(crate) mod view;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) use baseline::{Baseline, Regression};
pub(crate) use bug_report::BugReport;
pub(crate) use escape::visible;
pub(crate) use guard::GuardFormat;
pub(crate) use suite::SuiteWriter;

use crate::atomic::{lacks_folder, write_atomically};
use crate::check::Analysis;
use crate::explain::why::Why;
use crate::explain::{Causes, DataCell, DataCheck, DataQuery, Explanation, Repair};
use crate::owl::{NameStyle, Ontology};
use crate::project::Input;
use crate::results::{Audit, Guard};
use crate::verdict::{QueryComparison, QueryResult};

/// All that any report is made from.
#[derive(Clone, Copy)]
pub(crate) struct Report<'a> {
    /// As it was when the run began: its options are reported as those of the run.
    pub input: &'a Input,
    pub ontology: &'a Arc<Ontology>,
    pub names: NameStyle,
    pub results: &'a [QueryResult],
    pub comparisons: &'a [QueryComparison],
    /// `None` if there was no baseline.
    pub regressions: Option<&'a [Regression]>,
    pub explained: Option<Explained<'a>>,
    /// The errors of those files of a folder of queries that could not be read.
    pub unread_queries: &'a [String],
}

/// What was found beyond the verdicts. `causes` must be of the report's results.
#[derive(Clone, Copy)]
pub(crate) struct Explained<'a> {
    pub analysis: &'a Analysis,
    pub causes: Option<&'a Causes>,
    pub data: Option<&'a DataCheck>,
    pub repair: Option<&'a Repair>,
    pub why: Option<&'a Why>,
    pub guard: Option<&'a Guard>,
    pub audit: Option<&'a Audit>,
    /// Why some classes and properties can have no members, each after its IRI.
    pub unsatisfiable: &'a [(String, Explanation)],
}

impl<'a> Explained<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Self {
            analysis,
            causes: None,
            data: None,
            repair: None,
            why: None,
            guard: None,
            audit: None,
            unsatisfiable: &[],
        }
    }

    /// The counts of one query and reasoner.
    fn on_data(&self, query: &str, reasoner: &str) -> Option<(&'a DataQuery, &'a DataCell)> {
        let own = self.data?.queries.iter().find(|own| own.name == query)?;
        Some((
            own,
            own.cells.iter().find(|cell| cell.reasoner == reasoner)?,
        ))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Html,
    Markdown,
    Csv,
    Json,
    Junit,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error("{}: {message}", path.display())]
    Invalid { path: PathBuf, message: String },
    #[error("{}: cannot write: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error(transparent)]
    Load(#[from] crate::load::LoadError),
    #[error("JUnit XML holds verdicts, not comparisons; use .html, .md, .csv or .json")]
    NoVerdicts,
    #[error("cannot make the report: {0}")]
    Template(#[from] minijinja::Error),
    #[error("cannot make the report: {0}")]
    Csv(#[from] csv::Error),
}

impl ReportError {
    fn invalid(path: &Path, message: impl Into<String>) -> Self {
        Self::Invalid {
            path: path.to_owned(),
            message: message.into(),
        }
    }

    fn write(path: &Path) -> impl FnOnce(io::Error) -> Self {
        |cause| Self::Write {
            path: path.to_owned(),
            cause,
        }
    }
}

impl Format {
    /// The format that the extension of `path` asks for.
    pub fn of(path: &Path) -> Result<Self, ReportError> {
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("html" | "htm") => Ok(Self::Html),
            Some("md" | "markdown") => Ok(Self::Markdown),
            Some("csv") => Ok(Self::Csv),
            Some("json") => Ok(Self::Json),
            Some("xml" | "junit") => Ok(Self::Junit),
            _ => Err(ReportError::invalid(
                path,
                "a report's name must end in .html, .md, .csv, .json or .xml (JUnit)",
            )),
        }
    }
}

impl<'a> Report<'a> {
    /// A report with nothing in it yet: `Report { results, ..Report::new(input, ontology) }`.
    pub fn new(input: &'a Input, ontology: &'a Arc<Ontology>) -> Self {
        Self {
            input,
            ontology,
            names: NameStyle::default(),
            results: &[],
            comparisons: &[],
            regressions: None,
            explained: None,
            unread_queries: &[],
        }
    }

    pub fn render(&self, format: Format) -> Result<String, ReportError> {
        match format {
            Format::Json => Ok(json::report(self)),
            Format::Csv => Ok(table::csv(self)?),
            Format::Junit if self.results.is_empty() => Err(ReportError::NoVerdicts),
            Format::Junit => Ok(pages::junit(self)?),
            Format::Html => Ok(pages::html(self)?),
            Format::Markdown => Ok(pages::markdown(self)?),
        }
    }

    /// The format of a report at `path`, if one may be written there. Worth asking before a long run.
    pub fn destination(&self, path: &Path) -> Result<Format, ReportError> {
        let format = Format::of(path)?;
        self.may_write(path).map(|()| format)
    }

    /// Whether its folder is there, and it is no input.
    pub fn may_write(&self, path: &Path) -> Result<(), ReportError> {
        if lacks_folder(path) {
            return Err(ReportError::invalid(path, "its folder does not exist"));
        }
        // Ontologies end in .xml and .json too.
        if self.input.would_lose(path, self.ontology) {
            return Err(ReportError::invalid(
                path,
                "that would replace this input file",
            ));
        }
        Ok(())
    }

    /// Writes the format that the extension asks for.
    pub fn write(&self, path: &Path) -> Result<(), ReportError> {
        let text = self.render(self.destination(path)?)?;
        write_atomically(path, text.as_bytes()).map_err(ReportError::write(path))
    }
}
