//! Which real engines are ready, and what the others lack.

use std::thread;

use super::EngineOptions;
use crate::cancel::Cancel;
use crate::folders::Folders;
use crate::registry::{Bundled, EngineKind, Library, Registry, SetUp};
use crate::results::EngineError;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CatalogueEntry {
    pub name: String,
    pub description: String,
    /// `None` for a program or an endpoint: listing those neither runs nor contacts them.
    pub version: Option<String>,
    /// Why it is not ready.
    pub missing: Option<EngineError>,
    /// Whether `install` would fetch it.
    pub installable: bool,
    /// The engine that this is another way to run.
    pub variant_of: Option<&'static str>,
}

impl CatalogueEntry {
    pub fn is_ready(&self) -> bool {
        self.missing.is_none()
    }
}

/// The bundled engines, then the user's set-ups. Ready means that the engine has really started,
/// which takes seconds the first time: do not call this on the thread that draws.
pub(crate) fn catalogue(folders: &Folders) -> Vec<CatalogueEntry> {
    let registry = Registry::new(folders);
    let set_ups = registry.set_ups();
    // Engines of one library share an adapter: taken in turn, they compile it once.
    let share_adapter = |a: &SetUp, b: &SetUp| library(a).is_some() && library(a) == library(b);
    let entries = |group: &[SetUp]| {
        let mut entries: Vec<CatalogueEntry> = Vec::new();
        for set_up in group {
            // A variant on its engine's files is ready if the engine is.
            let is_engine = |it: &SetUp| {
                Some(it.name.as_str()) == variant_of(set_up)
                    && (&it.classpath, &it.runtime, &it.java_options)
                        == (&set_up.classpath, &set_up.runtime, &set_up.java_options)
            };
            let started = match group
                .iter()
                .position(is_engine)
                .and_then(|it| entries.get(it))
            {
                Some(engine) => engine
                    .missing
                    .clone()
                    .map_or(Ok(engine.version.clone()), Err),
                None => start(set_up, &registry, folders),
            };
            entries.push(entry(set_up, started));
        }
        entries
    };
    thread::scope(|scope| {
        let threads: Vec<_> = set_ups
            .chunk_by(share_adapter)
            .map(|group| scope.spawn(move || entries(group)))
            .collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().expect("no probe panics"))
            .collect()
    })
}

fn library(set_up: &SetUp) -> Option<Library> {
    match set_up.kind() {
        Ok(EngineKind::Bundled(bundled)) => Some(bundled.library),
        _ => None,
    }
}

fn variant_of(set_up: &SetUp) -> Option<&'static str> {
    Bundled::named(&set_up.name)
        .filter(|_| set_up.name == set_up.reasoner)?
        .variant_of
}

/// The engine's version. A program or an endpoint is neither run nor contacted.
fn start(
    set_up: &SetUp,
    registry: &Registry,
    folders: &Folders,
) -> Result<Option<String>, EngineError> {
    let options = EngineOptions {
        folders: folders.clone(),
        ..EngineOptions::default()
    };
    // A damaged settings file shows as what each bundled engine lacks.
    let engine = registry.engine(&set_up.name)?;
    if matches!(engine.kind, EngineKind::Command(_) | EngineKind::Store(_)) {
        return Ok(None);
    }
    Ok(Some(
        super::open(&engine, "", &options, &Cancel::default())?.version(),
    ))
}

fn entry(set_up: &SetUp, started: Result<Option<String>, EngineError>) -> CatalogueEntry {
    let description = set_up.kind().ok().and_then(|kind| kind.description());
    CatalogueEntry {
        name: set_up.name.clone(),
        description: description.unwrap_or(&set_up.reasoner).into(),
        installable: library(set_up).is_some() && set_up.classpath.is_empty(),
        variant_of: variant_of(set_up),
        missing: started.as_ref().err().cloned(),
        version: started.ok().flatten(),
    }
}
