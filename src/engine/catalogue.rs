//! Which real engines are ready, and what the others lack.

use std::thread;

use serde::Serialize;

use super::bundled::BUNDLED;
use super::kind::{Kind, LINKED};
use super::{EngineOptions, SetUp, Settings};
use crate::cancel::Cancel;
use crate::folders::Folders;

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct CatalogueEntry {
    pub name: String,
    pub description: String,
    pub ready: bool,
    /// `None` for a program or an endpoint: listing those neither runs nor contacts them.
    pub version: Option<String>,
    /// If it is not ready: what is wrong, and the step to take.
    pub missing: Option<String>,
    /// Whether `install` would fetch it.
    pub installable: bool,
}

/// The bundled engines, then the user's set-ups. Ready means that the engine has really started,
/// which takes seconds the first time: do not call this on the thread that draws.
pub(crate) fn catalogue() -> Vec<CatalogueEntry> {
    catalogue_in(&Folders::default())
}

pub(super) fn catalogue_in(folders: &Folders) -> Vec<CatalogueEntry> {
    // A damaged settings file shows as what each bundled engine lacks.
    let mut own = Settings::load(folders).unwrap_or_default().reasoners;
    let mut set_ups = Vec::new();
    for name in [LINKED]
        .into_iter()
        .chain(BUNDLED.iter().map(|bundled| bundled.name))
    {
        set_ups.push(match own.iter().position(|set_up| set_up.name == name) {
            Some(index) => own.remove(index),
            None => SetUp::bare(name),
        });
    }
    set_ups.append(&mut own);

    // Jena's reasoners share one adapter: taken in turn, they compile it once.
    let both_jena = |a: &SetUp, b: &SetUp| a.name.starts_with("jena") && b.name.starts_with("jena");
    thread::scope(|scope| {
        let entries = |group: &[SetUp]| group.iter().map(|s| entry(s, folders)).collect::<Vec<_>>();
        let groups = set_ups.chunk_by(both_jena);
        let threads: Vec<_> = groups
            .map(|group| scope.spawn(move || entries(group)))
            .collect();
        threads
            .into_iter()
            .flat_map(|thread| thread.join().expect("no probe panics"))
            .collect()
    })
}

fn entry(set_up: &SetUp, folders: &Folders) -> CatalogueEntry {
    let kind = Kind::parse(&set_up.reasoner);
    let description = match &kind {
        Ok(Kind::Linked) => "The reasonable crate, an OWL 2 RL engine that is built in",
        Ok(Kind::Bundled(bundled)) => bundled.description,
        _ => &set_up.reasoner,
    };
    let options = EngineOptions {
        folders: folders.clone(),
        ..EngineOptions::default()
    };
    let started = match kind {
        Ok(Kind::Command(_) | Kind::Store(_)) => Ok(None),
        _ => super::open(&set_up.name, "", &options, &Cancel::default()).map(|e| Some(e.version())),
    };
    CatalogueEntry {
        name: set_up.name.clone(),
        description: description.into(),
        ready: started.is_ok(),
        installable: matches!(kind, Ok(Kind::Bundled(_))) && set_up.classpath.is_empty(),
        missing: started.as_ref().err().map(ToString::to_string),
        version: started.ok().flatten(),
    }
}
