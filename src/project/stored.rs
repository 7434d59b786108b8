//! The project file. Every version that was ever written must stay readable.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Component, Path, PathBuf};

use ron::error::Position;
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};

use super::{Import, NamedQuery, Project, ProjectError, QuerySource};
use crate::options::Options;
use crate::registry::Registry;

/// The newest format that this build reads.
pub(super) const VERSION: u64 = 1;

/// Read first and alone, so that a newer file is refused for its version and not for a new field.
#[derive(Deserialize)]
#[serde(rename = "Project")]
struct Header {
    version: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Project", deny_unknown_fields)]
struct Stored {
    version: u64,
    #[serde(default, skip_serializing_if = "is_default")]
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    description: String,
    ontologies: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    imports: BTreeMap<String, StoredImport>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    queries: Vec<StoredQuery>,
    #[serde(default, skip_serializing_if = "is_default")]
    reasoners: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    data: Vec<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    options: Options,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Import")]
enum StoredImport {
    File(String),
    Excluded,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Query", deny_unknown_fields)]
struct StoredQuery {
    name: String,
    #[serde(default, skip_serializing_if = "is_default")]
    description: String,
    #[serde(default, skip_serializing_if = "is_default")]
    text: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    file: Option<String>,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn syntax() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

/// Reads the text of the project file at `path`.
pub(super) fn parse(text: &str, path: &Path) -> Result<Project, ProjectError> {
    let invalid = |message: String| ProjectError::Invalid {
        path: path.to_owned(),
        message,
    };
    if text.trim().is_empty() {
        return Err(invalid("the project file is empty".to_owned()));
    }
    // ron refuses a comment that the end of the file closes.
    let text = format!("{}\n", text.replace("\r\n", "\n").trim_end());
    match syntax().from_str(&text) {
        Ok(Header { version: 0 }) => {
            return Err(invalid(
                "there is no format version 0; write `version: 1`".to_owned(),
            ));
        }
        Ok(Header { version }) if version > VERSION => {
            return Err(ProjectError::Newer {
                path: path.to_owned(),
                version,
            });
        }
        _ => {}
    }
    let stored: Stored = syntax()
        .from_str(&text)
        .map_err(|error| ProjectError::Syntax {
            path: path.to_owned(),
            line: error.span.start.line,
            column: error.span.start.col,
            message: match error.code {
                ron::Error::InvalidEscape(_) => {
                    format!("{}. In a path, write / in place of \\", error.code)
                }
                ron::Error::Eof => "the file ends too early".to_owned(),
                code => format!(
                    "{code}{}",
                    lookalike(&text, error.span.end).unwrap_or_default()
                ),
            },
        })?;
    stored
        .into_project(path.parent().unwrap_or(Path::new("")))
        .map_err(invalid)
}

/// Names a character from a word processor where the parser stopped, since the user cannot see it.
fn lookalike(text: &str, at: Position) -> Option<&'static str> {
    let line = text.lines().nth(at.line.checked_sub(1)?)?;
    match line.chars().nth(at.col.checked_sub(1)?)? {
        '“' | '”' | '„' => Some(", and found a curly quote; write \""),
        c if c.is_whitespace() && !c.is_ascii() => {
            Some(", and found a no-break or wide space; write a plain one")
        }
        _ => None,
    }
}

/// The text for a project file at `path`.
pub(super) fn print(project: &Project, path: &Path) -> Result<String, ProjectError> {
    let invalid = |message: String| ProjectError::Invalid {
        path: path.to_owned(),
        message,
    };
    // This refuses an endpoint with a password in it, which must never reach a file.
    let registry = Registry::default();
    for name in project.needs_trust() {
        registry
            .resolve(name)
            .map_err(|error| invalid(error.to_string()))?;
    }
    let stored = Stored::new(project, path).map_err(invalid)?;
    let style = PrettyConfig::new().new_line("\n").escape_strings(false);
    let text = syntax()
        .to_string_pretty(&stored, style)
        .map_err(|error| invalid(error.to_string()))?
        + "\n";
    // Never replace a good file with one that cannot be opened.
    parse(&text, path)?;
    Ok(text)
}

impl Stored {
    fn new(project: &Project, path: &Path) -> Result<Self, String> {
        let path = std::path::absolute(path).map_err(|error| error.to_string())?;
        let folder = path.parent().unwrap_or(&path);
        let all = |files: &[PathBuf]| {
            files
                .iter()
                .map(|file| relative(file, folder))
                .collect::<Result<_, _>>()
        };
        let import = |(iri, import): (&String, &Import)| {
            let import = match import {
                Import::File(file) => StoredImport::File(relative(file, folder)?),
                Import::Excluded => StoredImport::Excluded,
            };
            Ok((iri.clone(), import))
        };
        let query = |query: &NamedQuery| {
            let (text, file) = match &query.source {
                QuerySource::Text(text) => (Some(text.clone()), None),
                QuerySource::File(file) => (None, Some(relative(file, folder)?)),
            };
            Ok(StoredQuery {
                name: query.name.clone(),
                description: query.description.clone(),
                text,
                file,
            })
        };
        Ok(Self {
            version: VERSION,
            name: project.name.clone(),
            description: project.description.clone(),
            ontologies: all(&project.ontologies)?,
            imports: project
                .imports
                .iter()
                .map(import)
                .collect::<Result<_, String>>()?,
            queries: project
                .queries
                .iter()
                .map(query)
                .collect::<Result<_, String>>()?,
            reasoners: project.reasoners.clone(),
            data: all(&project.data)?,
            options: project.options.clone(),
        })
    }

    fn into_project(self, folder: &Path) -> Result<Project, String> {
        if self.ontologies.is_empty() {
            return Err("`ontologies` names no file".to_owned());
        }
        check_options(&self.options)?;
        let resolve = |file: &String| folder.join(file.replace('\\', "/"));
        let mut names = BTreeSet::new();
        let mut queries = Vec::new();
        for StoredQuery {
            name,
            description,
            text,
            file,
        } in self.queries
        {
            if name.trim().is_empty() {
                return Err(format!("query number {} has no name", queries.len() + 1));
            }
            if !names.insert(name.clone()) {
                return Err(format!("two queries are named \"{name}\""));
            }
            let source = match (text, file) {
                (Some(text), None) => QuerySource::Text(text),
                (None, Some(file)) => QuerySource::File(resolve(&file)),
                _ => {
                    return Err(format!(
                        "query \"{name}\" needs either `text` or `file`, and not both"
                    ));
                }
            };
            queries.push(NamedQuery {
                name,
                description,
                source,
            });
        }
        let imports = self.imports.into_iter().map(|(iri, import)| match import {
            StoredImport::File(file) => (iri, Import::File(resolve(&file))),
            StoredImport::Excluded => (iri, Import::Excluded),
        });
        Ok(Project {
            name: self.name,
            description: self.description,
            ontologies: self.ontologies.iter().map(resolve).collect(),
            imports: imports.collect(),
            queries,
            reasoners: self.reasoners,
            data: self.data.iter().map(resolve).collect(),
            options: self.options,
        })
    }
}

fn check_options(options: &Options) -> Result<(), String> {
    if !super::is_timeout(options.timeout) {
        return Err(format!(
            "`timeout` is {:?}; {}",
            options.timeout,
            super::TIMEOUT_RANGE
        ));
    }
    Ok(())
}

/// `file` as seen from the absolute `folder`, with `/` on every system.
fn relative(file: &Path, folder: &Path) -> Result<String, String> {
    let file = std::path::absolute(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let path = match file.strip_prefix(folder) {
        Ok(inside) => inside.to_owned(),
        // `..` leaves the folder that a link points to, so the way out starts from real folders.
        Err(_) => {
            let real = |folder: &Path| folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
            let real_file =
                real(file.parent().unwrap_or(&file)).join(file.file_name().unwrap_or_default());
            let real_folder = real(folder);
            let same_drive = real_file.components().next() == real_folder.components().next();
            pathdiff::diff_paths(&real_file, &real_folder)
                .filter(|_| same_drive)
                .unwrap_or(file)
        }
    };
    let has_backslash = |part: Component<'_>| matches!(part, Component::Normal(name) if name.as_encoded_bytes().contains(&b'\\'));
    match path.to_str() {
        Some(text) if !path.components().any(has_backslash) => Ok(text.replace('\\', "/")),
        _ => Err(format!(
            "a project cannot hold the path {}; rename the file",
            path.display()
        )),
    }
}
