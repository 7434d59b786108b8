//! From what the user opened to an ontology and its queries. Both fronts come through here.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Import, NamedQuery, Project, ProjectError, QuerySource, Sample};
use crate::atomic::{would_replace, write_atomically};
use crate::check::Analysis;
use crate::load::{self, LoadOptions};
use crate::owl::Ontology;
use crate::query::Query;
use crate::strings::file_name;

const SAMPLE_PREFIX: &str = "sample:";

/// An open project. Ontology files opened alone make one that has no file yet.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Input {
    pub project: Project,
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Ontologies,
    Project(PathBuf),
    Sample(&'static Sample),
}

/// A query, read and not yet parsed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct QueryText {
    pub name: String,
    pub text: String,
    /// What the line of an error counts from: the query's file, or its name.
    pub place: String,
}

impl Input {
    /// Whether writing `path` would replace a file that the project is read from.
    pub fn would_lose(&self, path: &Path, ontology: &Ontology) -> bool {
        let own = match &self.origin {
            Origin::Project(file) => Some(file),
            _ => None,
        };
        let files = ontology.files.iter().map(|file| &file.path);
        let files = files
            .chain(&self.project.data)
            .chain(self.project.query_files());
        would_replace(path, files.chain(own))
    }
    /// Opens one `.ron` project, one `sample:NAME`, or ontology files. No ontology is read yet.
    pub fn open(paths: &[PathBuf]) -> Result<Self, ProjectError> {
        match paths {
            [] => Err(ProjectError::Usage(
                "give a project or an ontology file".to_owned(),
            )),
            [path] if let Some(name) = sample_name(path) => {
                Ok(Self::from_sample(Sample::named(name)?))
            }
            [path] if is_project(path) => Ok(Self {
                project: Project::read(path)?,
                origin: Origin::Project(path.clone()),
            }),
            _ if let Some(path) = paths
                .iter()
                .find(|path| is_project(path) || sample_name(path).is_some()) =>
            {
                let message =
                    "a project is opened alone; list further ontology files inside it".to_owned();
                Err(ProjectError::Invalid {
                    path: path.clone(),
                    message,
                })
            }
            _ => {
                let project = Project {
                    ontologies: paths.to_vec(),
                    ..Project::default()
                };
                Ok(Self {
                    project,
                    origin: Origin::Ontologies,
                })
            }
        }
    }

    pub fn from_sample(sample: &'static Sample) -> Self {
        Self {
            project: sample.project(),
            origin: Origin::Sample(sample),
        }
    }

    /// The project's name, or else the names of its files.
    pub fn title(&self) -> String {
        match &self.origin {
            _ if !self.project.name.is_empty() => self.project.name.clone(),
            Origin::Project(path) => file_name(path),
            _ => self
                .project
                .ontologies
                .iter()
                .map(|path| file_name(path))
                .collect::<Vec<_>>()
                .join(", "),
        }
    }

    /// Reads the ontology. Imports are fetched only with `download`, which no project can ask for.
    pub fn load_ontology(&self, download: bool) -> Result<Ontology, ProjectError> {
        let mut options = LoadOptions {
            download,
            data: self.project.data.clone(),
            ..LoadOptions::default()
        };
        for (iri, import) in &self.project.imports {
            match import {
                Import::File(file) => _ = options.import_map.insert(iri.clone(), file.clone()),
                Import::Excluded => options.excluded_imports.push(iri.clone()),
            }
        }
        match self.origin {
            Origin::Sample(sample)
                if self.project.ontologies == [Path::new(sample.ontology_file)] =>
            {
                Ok(load::load_bytes(
                    Path::new(sample.ontology_file),
                    sample.ontology.as_bytes(),
                    &options,
                )?)
            }
            Origin::Sample(_) => Err(ProjectError::Usage(
                "save the sample before changing its files".to_owned(),
            )),
            _ => Ok(load::load(&self.project.ontologies, &options)?),
        }
    }

    /// Reads and parses every query. A mistake is told with its file.
    pub fn parse_queries(&self, analysis: &Analysis) -> Result<Vec<Query>, ProjectError> {
        let queries = self.project.queries.iter();
        queries
            .map(|query| self.parse_query(query, analysis))
            .collect()
    }

    pub fn parse_query(
        &self,
        query: &NamedQuery,
        analysis: &Analysis,
    ) -> Result<Query, ProjectError> {
        let QueryText { name, text, place } = query.read()?;
        analysis.parse_query(&name, &text).map_err(|cause| {
            let place = match (&self.origin, &query.source) {
                (Origin::Project(path), QuerySource::Text(_)) => {
                    format!("{}: {place}", path.display())
                }
                _ => place,
            };
            ProjectError::Query { place, cause }
        })
    }

    /// Saves the project as `path`, which becomes its origin. A sample's ontology is put beside it.
    pub fn save(&mut self, path: &Path) -> Result<(), ProjectError> {
        if !is_project(path) {
            let message = "the name of a project file must end in .ron".to_owned();
            return Err(ProjectError::Invalid {
                path: path.to_owned(),
                message,
            });
        }
        let mut project = self.project.clone();
        if let Origin::Sample(sample) = self.origin {
            let copy = path.with_file_name(sample.ontology_file);
            if !copy.exists() {
                write_atomically(&copy, sample.ontology.as_bytes()).map_err(|cause| {
                    ProjectError::Write {
                        path: copy.clone(),
                        cause,
                    }
                })?;
            } else if fs::read(&copy).ok().as_deref() != Some(sample.ontology.as_bytes()) {
                let message =
                    "the sample's ontology would replace this file; save in another folder"
                        .to_owned();
                return Err(ProjectError::Invalid {
                    path: copy,
                    message,
                });
            }
            for file in project
                .ontologies
                .iter_mut()
                .filter(|file| *file == Path::new(sample.ontology_file))
            {
                file.clone_from(&copy);
            }
        }
        project.write(path)?;
        *self = Self {
            project,
            origin: Origin::Project(path.to_owned()),
        };
        Ok(())
    }
}

impl NamedQuery {
    pub fn read(&self) -> Result<QueryText, ProjectError> {
        let (text, place) = match &self.source {
            QuerySource::Text(text) => (text.clone(), format!("query {}", self.name)),
            QuerySource::File(file) => (load::read_text(file)?, file.display().to_string()),
        };
        Ok(QueryText {
            name: self.name.clone(),
            text,
            place,
        })
    }
}

fn is_project(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("ron"))
}

fn sample_name(path: &Path) -> Option<&str> {
    path.to_str()?
        .strip_prefix(SAMPLE_PREFIX)
        .filter(|_| !path.exists())
}
