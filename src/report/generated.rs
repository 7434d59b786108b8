//! Generated data, with its expected answers and its manifest beside it.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{Report, ReportError, json};
use crate::atomic::{beside, stream_atomically};
use crate::cancel::Cancel;
use crate::check::Event;
use crate::explain::generate::{Part, Recipe};
use crate::results::Triple;
use crate::strings::file_name;
use crate::words::Words;

#[derive(Serialize)]
struct Manifest<'a> {
    seed: u64,
    triples: u64,
    data: String,
    missed_facts: String,
    queries: Vec<QueryJson<'a>>,
    gaps: Vec<GapJson<'a>>,
    unplanted: usize,
}

#[derive(Serialize)]
struct QueryJson<'a> {
    query: &'a str,
    file: String,
    answers: u64,
    exact: bool,
}

#[derive(Serialize)]
struct GapJson<'a> {
    times: u64,
    /// How the IRIs of its individuals start.
    prefix: String,
    reasoners: Vec<&'a String>,
    queries: Vec<&'a String>,
    axioms: Vec<String>,
    example: String,
}

/// The files that were written, the data first, and the manifest's text.
pub(crate) struct Generated {
    pub files: Vec<PathBuf>,
    pub manifest: String,
}

impl Report<'_> {
    /// Whether N-Triples may be written there. Worth asking before a long run.
    pub fn triples_destination(&self, path: &Path) -> Result<(), ReportError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        if !matches!(extension.to_str(), Some("nt" | "ttl")) {
            return Err(ReportError::invalid(
                path,
                "the name must end in .nt or .ttl",
            ));
        }
        self.may_write(path)
    }

    pub fn write_generated(
        &self,
        recipe: &Recipe,
        path: &Path,
        cancel: &Cancel,
        on_event: &dyn Fn(Event<'_>),
    ) -> Result<Generated, ReportError> {
        let words = Words::new(self.ontology, self.names);
        let mut files = vec![
            path.to_owned(),
            path.with_extension("missed.nt"),
            path.with_extension("manifest.json"),
        ];
        for expected in &recipe.expected {
            files.push(beside(path, &expected.query, "tsv", &files));
        }
        self.triples_destination(path)?;
        files.iter().try_for_each(|it| self.may_write(it))?;
        let gap = |(at, part): (usize, &'_ Part)| {
            let gap = recipe.parts[at].gap.as_ref()?;
            Some(GapJson {
                times: part.times,
                prefix: recipe.prefix(at),
                reasoners: gap.reasoners.iter().collect(),
                queries: gap.queries.iter().collect(),
                axioms: gap.axioms.iter().map(|&it| words.axiom(it)).collect(),
                example: Triple::ntriples(&gap.example),
            })
        };
        let queries = recipe.expected.iter().zip(&files[3..]);
        let manifest = json::document(Manifest {
            seed: recipe.order.seed,
            triples: recipe.size(),
            data: file_name(path),
            missed_facts: file_name(&files[1]),
            queries: queries
                .clone()
                .map(|(it, file)| QueryJson {
                    query: &it.query,
                    file: file_name(file),
                    answers: recipe.answers(it),
                    exact: it.is_exact,
                })
                .collect(),
            gaps: recipe.parts.iter().enumerate().filter_map(gap).collect(),
            unplanted: recipe.unplanted,
        });
        let write = |path: &Path, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            stream_atomically(path, write).map_err(ReportError::write(path))
        };
        on_event(Event::Stage {
            what: "Writing the data",
            total: usize::try_from(recipe.size()).ok(),
        });
        write(path, &|out| {
            recipe.write_data(out, cancel, &|it| on_event(Event::Advanced(it)))
        })?;
        on_event(Event::Stage {
            what: "Writing the answers",
            total: None,
        });
        write(&files[1], &|out| recipe.write_missed(out, cancel))?;
        for (expected, file) in queries {
            write(file, &|out| recipe.write_answers(expected, out, cancel))?;
        }
        write(&files[2], &|out| out.write_all(manifest.as_bytes()))?;
        Ok(Generated { files, manifest })
    }

    pub fn write_triples(&self, triples: &[Triple], path: &Path) -> Result<(), ReportError> {
        self.triples_destination(path)?;
        let write = |out: &mut dyn Write| {
            triples
                .iter()
                .try_for_each(|Triple(s, p, o)| writeln!(out, "{s} {p} {o} ."))
        };
        stream_atomically(path, write).map_err(ReportError::write(path))
    }
}
