//! A suite as a folder of Turtle and SPARQL files that runs without Lacuna.

use std::fs;
use std::io::Write;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{ReportError, json};
use crate::atomic::write_atomically;
use crate::owl::Ontology;
use crate::results::{Rewriting, RewritingKind, Row, Test, TestKind, Triple};
use crate::words::Words;

const MANIFEST: &str = "manifest.json";
const TBOX: &str = "tbox.ttl";
const GENERATOR: &str = "lacuna suite";

/// Writes tests as they come. It replaces an earlier suite, and no other file.
pub(crate) struct SuiteWriter {
    folder: PathBuf,
    manifest: Manifest,
    /// The tests of the query that is being written.
    tests: Vec<TestEntry>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Manifest {
    generator: String,
    /// False if the run stopped early.
    finished: bool,
    tbox: String,
    pub queries: Vec<QueryEntry>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct QueryEntry {
    pub name: String,
    /// `None` if the run stopped in this query.
    kind: Option<RewritingKind>,
    pub exact: bool,
    pub notes: Vec<String>,
    pub tests: Vec<TestEntry>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct TestEntry {
    pub kind: TestKind,
    abox: String,
    sparql: Option<String>,
    expected: Vec<Row>,
}

impl SuiteWriter {
    pub fn new(folder: &Path, ontology: &Ontology) -> Result<Self, ReportError> {
        fs::create_dir_all(folder).map_err(ReportError::write(folder))?;
        remove_earlier_suite(folder)?;
        let manifest = Manifest {
            generator: GENERATOR.into(),
            finished: false,
            tbox: TBOX.into(),
            queries: Vec::new(),
        };
        let writer = Self {
            folder: folder.to_owned(),
            manifest,
            tests: Vec::new(),
        };
        writer.create(TBOX, &ontology.tbox_ntriples(&[]))?;
        Ok(writer)
    }

    pub fn add(&mut self, query: &str, test: Test) -> Result<(), ReportError> {
        // The number keeps apart names that differ only in case or punctuation.
        let name: String = query
            .chars()
            .take(40)
            .map(|c| if c.is_alphanumeric() { c } else { '-' })
            .collect();
        let folder = format!("{}-{name}", self.manifest.queries.len() + 1);
        if self.tests.is_empty() {
            let path = self.folder.join(&folder);
            fs::create_dir_all(&path).map_err(ReportError::write(&path))?;
        }
        let stem = format!("{folder}/{:04}", self.tests.len() + 1);
        let abox = self.create(&format!("{stem}.ttl"), &Triple::ntriples(&test.abox))?;
        let sparql = test
            .sparql
            .map(|text| self.create(&format!("{stem}.rq"), &format!("{}\n", text.trim_end())));
        self.tests.push(TestEntry {
            kind: test.kind,
            abox,
            sparql: sparql.transpose()?,
            expected: test.expected,
        });
        Ok(())
    }

    /// `rewriting` is `None` if the tests of this query were cut short.
    pub fn end_query(&mut self, name: &str, rewriting: Option<&Rewriting>, words: &Words) {
        self.manifest.queries.push(QueryEntry {
            name: name.to_owned(),
            kind: rewriting.map(|rewriting| rewriting.kind),
            exact: rewriting.is_some_and(|rewriting| rewriting.exact),
            notes: rewriting
                .map(|rewriting| words.lines(&rewriting.notes))
                .unwrap_or_default(),
            tests: std::mem::take(&mut self.tests),
        });
    }

    /// Writes the manifest. Call it after a failure too, so that the next run knows these files.
    pub fn finish(mut self) -> Result<Manifest, ReportError> {
        self.manifest.finished = self
            .manifest
            .queries
            .iter()
            .all(|query| query.kind.is_some());
        let path = self.folder.join(MANIFEST);
        write_atomically(&path, json::document(&self.manifest).as_bytes())
            .map_err(ReportError::write(&path))?;
        Ok(self.manifest)
    }

    fn create(&self, name: &str, text: &str) -> Result<String, ReportError> {
        let path = self.folder.join(name);
        match fs::File::create_new(&path).and_then(|mut file| file.write_all(text.as_bytes())) {
            Ok(()) => Ok(name.to_owned()),
            Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => Err(foreign(&path)),
            Err(cause) => Err(ReportError::Write { path, cause }),
        }
    }
}

fn foreign(path: &Path) -> ReportError {
    ReportError::invalid(
        path,
        "this file is not part of an earlier suite and would be replaced; choose another folder",
    )
}

fn remove_earlier_suite(folder: &Path) -> Result<(), ReportError> {
    let path = folder.join(MANIFEST);
    if !path.exists() {
        return Ok(());
    }
    let old = fs::read(&path)
        .ok()
        .and_then(|bytes| serde_json::from_slice::<Manifest>(&bytes).ok());
    let old = old
        .filter(|old| old.generator == GENERATOR)
        .ok_or_else(|| foreign(&path))?;
    let tests = old.queries.iter().flat_map(|query| &query.tests);
    let files = tests
        .flat_map(|test| test.sparql.iter().chain([&test.abox]))
        .map(Path::new);
    for file in files.filter(|file| is_test_file(file)) {
        let file = folder.join(file);
        // What cannot be removed is reported when its place is needed. Only an empty folder goes.
        let _ = fs::remove_file(&file);
        let _ = file.parent().map(fs::remove_dir);
    }
    let _ = fs::remove_file(folder.join(TBOX));
    fs::remove_file(&path).map_err(ReportError::write(&path))
}

/// Whether `file` has the form `FOLDER/NUMBER.ext`. A manifest may have been edited.
fn is_test_file(file: &Path) -> bool {
    let is_numbered = file
        .file_stem()
        .and_then(|stem| stem.to_str())
        .is_some_and(|stem| stem.parse::<usize>().is_ok());
    is_numbered
        && matches!(
            file.components().collect::<Vec<_>>()[..],
            [Component::Normal(_), Component::Normal(_)]
        )
}
