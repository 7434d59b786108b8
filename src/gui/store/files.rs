//! Asking for a path, and what is then done with it.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::export::Snapshot;
use super::job::Job;
use super::{Command, Dialog, PathDialog, Purpose, Store};
use crate::project::{Import, Origin, QuerySource, query_files};
use crate::report::Baseline;
use crate::strings::file_name;

/// A missing file dialog answers exactly like Cancel, but faster than any person.
const FASTEST_CANCEL: Duration = Duration::from_millis(400);

pub(super) enum Picked {
    Paths(Vec<PathBuf>),
    NoDialog,
}

impl Store {
    pub(super) fn choose(&mut self, purpose: Purpose) {
        if let (Purpose::Export(export), Some(document)) = (&purpose, &self.document) {
            let fresh = document.fresh_findings();
            if export.needs_results() && fresh.checks.is_empty() && fresh.comparisons.is_empty() {
                return self.messages.warn(
                    "There are no up-to-date results to export. Run the check first.".to_owned(),
                );
            }
        }
        if !self.is_desktop {
            return self.ask_in_window(purpose);
        }
        if self.picking.is_some() {
            return;
        }
        let (folder, name) = self.suggestion(&purpose);
        let dialog = rfd::FileDialog::new()
            .set_title(purpose.title())
            .set_directory(folder);
        let takes_several = purpose.takes_several();
        let task = self.workers.spawn(move |_| {
            let asked = Instant::now();
            let paths = match name {
                Some(name) => dialog
                    .set_file_name(name)
                    .save_file()
                    .map(|path| vec![path]),
                None if takes_several => dialog.pick_files(),
                None => dialog.pick_file().map(|path| vec![path]),
            };
            Ok(match paths {
                None if asked.elapsed() < FASTEST_CANCEL => Picked::NoDialog,
                paths => Picked::Paths(paths.unwrap_or_default()),
            })
        });
        self.picking = Some((purpose, task));
    }

    pub(super) fn poll_picker(&mut self) {
        let Some(picked) = self.picking.as_ref().and_then(|(_, task)| task.poll()) else {
            return;
        };
        let Some((purpose, _)) = self.picking.take() else {
            return;
        };
        match picked {
            Ok(Picked::Paths(paths)) => self.commands.push(Command::UsePaths(purpose, paths)),
            Ok(Picked::NoDialog) | Err(_) => self.ask_in_window(purpose),
        }
    }

    fn ask_in_window(&mut self, purpose: Purpose) {
        let (folder, name) = self.suggestion(&purpose);
        let text = folder.join(name.unwrap_or_default()).display().to_string();
        self.dialog = Some(Dialog::Path(PathDialog {
            purpose,
            text,
            is_new: true,
        }));
    }

    /// The folder to start in, and a name if something is to be written.
    fn suggestion(&self, purpose: &Purpose) -> (PathBuf, Option<String>) {
        let input = self.document.as_ref().map(|document| &document.input);
        let main = input.and_then(|input| match &input.origin {
            Origin::Project(path) => Some(path),
            _ => input.project.ontologies.first(),
        });
        let near = main
            .into_iter()
            .chain(&self.preferences.recent)
            .filter_map(|path| path.parent());
        let folder = near
            .map(Path::to_owned)
            .find(|folder| folder.is_dir())
            .or(std::env::current_dir().ok());
        let stem = main
            .and_then(|path| path.file_stem())
            .unwrap_or_default()
            .to_string_lossy();
        (
            folder.unwrap_or_default(),
            purpose.suffix().map(|suffix| format!("{stem}{suffix}")),
        )
    }

    pub fn save(&mut self, then: Option<Command>) {
        let purpose = Purpose::SaveAs(then.map(Box::new));
        match self
            .document
            .as_ref()
            .map(|document| &document.input.origin)
        {
            Some(Origin::Project(path)) => self.use_paths(purpose, vec![path.clone()]),
            Some(_) => self.choose(purpose),
            None => {}
        }
    }

    pub(super) fn use_paths(&mut self, purpose: Purpose, paths: Vec<PathBuf>) {
        if let (Purpose::Open, [_, ..]) = (&purpose, &paths[..]) {
            return self.commands.push(Command::Open(paths));
        }
        let paths: Vec<PathBuf> = paths
            .into_iter()
            .map(|path| std::path::absolute(&path).unwrap_or(path))
            .collect();
        let (Some(document), Some(path)) = (&mut self.document, paths.first().cloned()) else {
            return;
        };
        let add = |list: &mut Vec<PathBuf>| {
            let new: Vec<PathBuf> = paths
                .iter()
                .filter(|path| !list.contains(path))
                .cloned()
                .collect();
            list.extend(new);
        };
        match purpose {
            Purpose::Open => {}
            Purpose::SaveAs(then) => match document.save(&path, &self.engines.options.folders) {
                Ok(()) => {
                    self.messages.status = format!("Saved {}.", path.display());
                    self.commands.extend(then.map(|command| *command));
                    self.remember();
                }
                Err(error) => self.messages.fail(error),
            },
            Purpose::Export(_) if document.is_busy() => {
                self.messages.warn(
                    "Nothing was exported: wait for the work in hand, or cancel it.".to_owned(),
                );
            }
            Purpose::Export(export) => {
                let snapshot = Snapshot::new(document, document.setting(&self.engines.options));
                let work = move |cancel: &_, news: &_| snapshot.write(&export, &path, cancel, news);
                document.job = Some(Job::start(&self.workers, "Exporting", work));
            }
            Purpose::AddOntology => add(&mut document.input.project.ontologies),
            Purpose::Data => add(&mut document.input.project.data),
            Purpose::Import(iri) => {
                _ = document
                    .input
                    .project
                    .imports
                    .insert(iri, Import::File(path))
            }
            Purpose::Queries => {
                let mut files = Vec::new();
                for path in paths {
                    match path.is_dir().then(|| query_files(&path)) {
                        Some(Ok(found)) => files.extend(found),
                        Some(Err(cause)) => {
                            self.messages.fail(format!("{}: {cause}", path.display()))
                        }
                        None => files.push(path),
                    }
                }
                for path in files {
                    let name = path
                        .file_stem()
                        .unwrap_or(path.as_os_str())
                        .to_string_lossy();
                    match crate::load::read_text(&path) {
                        Ok(text) => {
                            _ = document.add_query(
                                &name,
                                "",
                                QuerySource::Text(text.replace("\r\n", "\n")),
                            )
                        }
                        Err(error) => self.messages.fail(error.to_string()),
                    }
                }
            }
            Purpose::Baseline => match Baseline::read(&path) {
                Ok(baseline) => document.baseline = Some((file_name(&path), Arc::new(baseline))),
                Err(error) => self.messages.fail(error.to_string()),
            },
        }
    }
}
