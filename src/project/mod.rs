//! Projects: which ontology, which queries, which reasoners, and how to run them.

mod folder;
mod input;
mod samples;
mod stored;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use crate::atomic::write_atomically;
use crate::registry::Name;
pub(crate) use folder::{is_query_file, query_files};
pub(crate) use input::{Input, Origin};
pub(crate) use samples::{SAMPLES, Sample};

use crate::load::{self, LoadError};
use crate::options::Options;
use crate::query::QueryError;

/// The contents of a project file. Its paths are ready to open: only the file holds relative ones.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Project {
    /// May be empty.
    pub name: String,
    pub description: String,
    /// Merged into one ontology.
    pub ontologies: Vec<PathBuf>,
    /// By the IRI that is imported.
    pub imports: BTreeMap<String, Import>,
    /// None at all stands for every ground query.
    pub queries: Vec<NamedQuery>,
    /// None at all stands for the default ones.
    pub reasoners: Vec<String>,
    pub data: Vec<PathBuf>,
    pub options: Options,
}

/// What the user decided about one import.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Import {
    File(PathBuf),
    Excluded,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct NamedQuery {
    /// Unique in its project.
    pub name: String,
    /// The question in words. May be empty.
    pub description: String,
    pub source: QuerySource,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum QuerySource {
    Text(String),
    File(PathBuf),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ProjectError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error("{}, line {line}, column {column}: {message}", path.display())]
    Syntax {
        path: PathBuf,
        line: usize,
        column: usize,
        message: String,
    },
    #[error("{}: {message}", path.display())]
    Invalid { path: PathBuf, message: String },
    #[error(
        "{}: this project has format version {version}, and Lacuna {} reads up to version {}. Update Lacuna to open it",
        path.display(), env!("CARGO_PKG_VERSION"), stored::VERSION
    )]
    Newer { path: PathBuf, version: u64 },
    #[error("{}: cannot write: {cause}", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("{place}, {cause}")]
    Query { place: String, cause: QueryError },
    #[error("{0}")]
    Usage(String),
}

impl Project {
    pub fn read(path: &Path) -> Result<Self, ProjectError> {
        stored::parse(&load::read_text(path)?, path)
    }

    /// Replaces `path` in one step, with paths made relative to its folder.
    pub fn write(&self, path: &Path) -> Result<(), ProjectError> {
        let text = stored::print(self, path)?;
        write_atomically(path, text.as_bytes()).map_err(|cause| ProjectError::Write {
            path: path.to_owned(),
            cause,
        })
    }

    /// The reasoners that would start a program or write to an endpoint. If the project came from
    /// a file, show them to the user and run none of them without consent.
    pub fn needs_trust(&self) -> Vec<&str> {
        self.reasoners
            .iter()
            .map(String::as_str)
            .filter(|name| Name::parse(name).needs_trust())
            .collect()
    }

    pub fn query_files(&self) -> impl Iterator<Item = &PathBuf> {
        self.queries.iter().filter_map(|query| match &query.source {
            QuerySource::File(file) => Some(file),
            QuerySource::Text(_) => None,
        })
    }

    /// `wanted`, or `wanted-2`, `wanted-3`, … if a query has that name.
    pub fn unused_query_name(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 1;
        while self.queries.iter().any(|query| query.name == name) {
            number += 1;
            name = format!("{wanted}-{number}");
        }
        name
    }
}

/// What [`is_timeout`] accepts, in words.
pub(crate) const TIMEOUT_RANGE: &str = "give a number of seconds above 0 and up to 1000000";

/// Whether a run can wait so many seconds for one test.
pub(crate) fn is_timeout(seconds: f64) -> bool {
    seconds > 0.0 && seconds <= 1e6
}
