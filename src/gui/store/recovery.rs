//! A copy of unsaved work that outlives a crash.
//!
//! Each window keeps a folder and holds a lock in it. A folder whose lock is free was left by a crash.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Sender, channel};
use std::thread::{self, JoinHandle};

use serde::{Deserialize, Serialize};

use crate::atomic::write_atomically;
use crate::folders::Folders;
use crate::project::{Input, Origin, Project, Sample};

const LOCK: &str = "lock";
const PROJECT: &str = "project.ron";
const ORIGIN: &str = "origin.json";

pub(in crate::gui) struct Recovery {
    writer: Option<(Sender<Option<Input>>, JoinHandle<()>)>,
    kept: Option<Input>,
}

/// Work that a crash left behind.
pub(in crate::gui) struct Orphan {
    pub input: Input,
    folder: PathBuf,
}

#[derive(Serialize, Deserialize)]
enum StoredOrigin {
    Ontologies,
    Project(PathBuf),
    Sample(String),
}

fn root(folders: &Folders) -> PathBuf {
    folders.data.join("recovery")
}

impl Recovery {
    pub fn new(folders: &Folders) -> Self {
        let (sender, inputs) = channel::<Option<Input>>();
        let root = root(folders);
        let writer = thread::spawn(move || {
            let mut own: Option<(PathBuf, File)> = None;
            while let Ok(input) = inputs.recv() {
                match inputs.try_iter().last().unwrap_or(input) {
                    Some(input) => {
                        own = own.or_else(|| claim(&root).ok());
                        // A copy that cannot be written must not get in the way of the work itself.
                        _ = own.as_ref().map(|(folder, _)| write(folder, &input));
                    }
                    None => {
                        if let Some((folder, lock)) = own.take() {
                            drop(lock);
                            _ = fs::remove_dir_all(folder);
                        }
                    }
                }
            }
        });
        Self {
            writer: Some((sender, writer)),
            kept: None,
        }
    }

    /// `None` says that nothing is unsaved.
    pub fn keep(&mut self, unsaved: Option<&Input>) {
        if self.kept.as_ref() != unsaved {
            self.kept = unsaved.cloned();
            if let Some((sender, _)) = &self.writer {
                _ = sender.send(self.kept.clone());
            }
        }
    }
}

impl Drop for Recovery {
    /// Waits for the last write, and leaves the copy: a panic gets here too.
    fn drop(&mut self) {
        if let Some((sender, writer)) = self.writer.take() {
            drop(sender);
            _ = writer.join();
        }
    }
}

fn claim(root: &Path) -> io::Result<(PathBuf, File)> {
    fs::create_dir_all(root)?;
    let folder = tempfile::Builder::new()
        .prefix("window-")
        .tempdir_in(root)?
        .keep();
    let lock = File::create(folder.join(LOCK))?;
    lock.lock()?;
    Ok((folder, lock))
}

fn write(folder: &Path, input: &Input) -> io::Result<()> {
    let origin = match &input.origin {
        Origin::Ontologies => StoredOrigin::Ontologies,
        Origin::Project(path) => StoredOrigin::Project(path.clone()),
        Origin::Sample(sample) => StoredOrigin::Sample(sample.name.to_owned()),
    };
    write_atomically(&folder.join(ORIGIN), &serde_json::to_vec(&origin)?)?;
    input
        .project
        .write(&folder.join(PROJECT))
        .map_err(io::Error::other)
}

impl Orphan {
    pub fn find(folders: &Folders) -> Vec<Self> {
        let entries = fs::read_dir(root(folders)).into_iter().flatten().flatten();
        entries
            .filter_map(|entry| Self::read(entry.path()))
            .collect()
    }

    fn read(folder: PathBuf) -> Option<Self> {
        File::options()
            .write(true)
            .open(folder.join(LOCK))
            .ok()?
            .try_lock()
            .ok()?;
        let mut project = Project::read(&folder.join(PROJECT)).ok()?;
        // These paths lead through the folder, which is about to go.
        for path in project.paths_mut() {
            *path = path.canonicalize().unwrap_or_else(|_| path.clone());
        }
        let origin = match serde_json::from_slice(&fs::read(folder.join(ORIGIN)).ok()?).ok()? {
            StoredOrigin::Ontologies => Origin::Ontologies,
            StoredOrigin::Project(path) => Origin::Project(path),
            StoredOrigin::Sample(name) => {
                let sample = Sample::named(&name).ok()?;
                project.ontologies = sample.project().ontologies;
                Origin::Sample(sample)
            }
        };
        Some(Self {
            input: Input { project, origin },
            folder,
        })
    }

    pub fn remove(self) {
        _ = fs::remove_dir_all(self.folder);
    }
}

impl Project {
    fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        use crate::project::{Import, QuerySource};
        let imports = self.imports.values_mut().filter_map(|import| match import {
            Import::File(file) => Some(file),
            Import::Excluded => None,
        });
        let queries = self
            .queries
            .iter_mut()
            .filter_map(|query| match &mut query.source {
                QuerySource::File(file) => Some(file),
                QuerySource::Text(_) => None,
            });
        self.ontologies
            .iter_mut()
            .chain(&mut self.data)
            .chain(imports)
            .chain(queries)
    }
}
