//! Which real engines are ready, and what the others lack.

use std::thread;

use super::EngineOptions;
use crate::cancel::Cancel;
use crate::folders::Folders;
use crate::registry::{EngineKind, Library, Registry, SetUp};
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
        let entries = group.iter().map(|set_up| entry(set_up, &registry, folders));
        entries.collect::<Vec<_>>()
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

fn entry(set_up: &SetUp, registry: &Registry, folders: &Folders) -> CatalogueEntry {
    let options = EngineOptions {
        folders: folders.clone(),
        ..EngineOptions::default()
    };
    let started = match registry.engine(&set_up.name) {
        // A damaged settings file shows as what each bundled engine lacks.
        Err(error) => Err(error.into()),
        Ok(engine) if matches!(engine.kind, EngineKind::Command(_) | EngineKind::Store(_)) => {
            Ok(None)
        }
        Ok(engine) => super::open(&engine, "", &options, &Cancel::default())
            .map(|started| Some(started.version())),
    };
    let description = set_up.kind().ok().and_then(|kind| kind.description());
    CatalogueEntry {
        name: set_up.name.clone(),
        description: description.unwrap_or(&set_up.reasoner).into(),
        installable: library(set_up).is_some() && set_up.classpath.is_empty(),
        missing: started.as_ref().err().cloned(),
        version: started.ok().flatten(),
    }
}
