//! All that the window knows. Views read it each frame, and change it through [`Command`]s.

mod command;
mod document;
mod engines;
mod explaining;
mod export;
mod files;
mod findings;
mod history;
mod inquiries;
mod insight;
mod job;
mod kept;
mod launch;
mod loaded;
mod messages;
mod misses;
mod overtaken;
mod pace;
mod recovery;
mod refuting;
mod tryout;
mod versions;
mod watch;
mod work;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub(super) use command::{Command, Dialog, PathDialog, Purpose};
pub(super) use document::{Document, Parsed, Unreadable};
pub(super) use engines::{Engines, Trial};
pub(super) use export::Export;
pub(super) use findings::{Basis, Compared, Finding, Subject, Totals};
pub(super) use inquiries::Guarded;
pub(super) use insight::{Counted, RepairTarget, Repaired, Traced, cause_key};
pub(super) use loaded::{Loaded, Words, WordsKey};
pub(super) use messages::Messages;
pub(super) use recovery::Orphan;
pub(super) use tryout::Tryout;
pub(super) use work::{Attempt, Derived, Workers, message};

use crate::engine::EngineOptions;
use crate::folders::Folders;
use crate::owl::Notation;
use crate::project::{Input, Origin};
use crate::registry::Name;
use crate::strings::file_name;
use document::Opened;
use files::Picked;
use recovery::Recovery;
use work::{Task, discard};

const RECENT: usize = 8;

/// What is remembered between sessions, beside egui's own memory of the theme, zoom and layout.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Preferences {
    pub recent: Vec<PathBuf>,
    pub notation: Notation,
}

pub(super) struct Store {
    pub preferences: Preferences,
    pub document: Option<Document>,
    /// Counts the documents that have been opened, so that views know when to start afresh.
    pub generation: u64,
    pub engines: Engines,
    pub messages: Messages,
    pub dialog: Option<Dialog>,
    pub orphans: Vec<Orphan>,
    pub commands: Vec<Command>,
    pub workers: Workers,
    /// False where no person is present: no native dialog opens, and no engine is looked for unasked.
    pub is_desktop: bool,
    pub is_quitting: bool,
    /// What is being opened, by name.
    pub opening: Option<(String, Task<Opened>)>,
    picking: Option<(Purpose, Task<Picked>)>,
    recovery: Recovery,
}

impl Store {
    pub fn new(
        ctx: &egui::Context,
        folders: Folders,
        preferences: Preferences,
        is_desktop: bool,
    ) -> Self {
        let workers = Workers::new(ctx);
        Self {
            preferences,
            document: None,
            generation: 0,
            messages: Messages::default(),
            dialog: None,
            orphans: Orphan::find(&folders),
            commands: Vec::new(),
            is_desktop,
            is_quitting: false,
            opening: None,
            picking: None,
            recovery: Recovery::new(&folders),
            engines: Engines::new(
                &workers,
                EngineOptions {
                    folders,
                    ..EngineOptions::default()
                },
            ),
            workers,
        }
    }

    pub fn is_busy(&self) -> bool {
        self.opening.is_some() || self.document.as_ref().is_some_and(Document::is_busy)
    }

    /// Before a frame: takes in what the other threads have done.
    pub fn poll(&mut self) {
        let versions = self.engines.poll();
        self.poll_picker();
        if let Some(opened) = self.opening.as_ref().and_then(|(_, task)| task.poll()) {
            self.opening = None;
            match opened {
                Ok(opened) => self.adopt(opened),
                Err(error) => self.messages.fail(error),
            }
        }
        if let Some(document) = &mut self.document {
            document.versions.learn(versions);
            document.poll(&self.engines.options, &mut self.messages);
        }
    }

    /// After a frame: does what was asked for in it. `gesture` is the field that is being edited.
    pub fn settle(&mut self, gesture: Option<egui::Id>) {
        if let Some(document) = &mut self.document {
            document.history.record(&document.input.project, gesture);
        }
        for command in std::mem::take(&mut self.commands) {
            self.request(command);
            self.workers.wake();
        }
        if let Some(document) = &mut self.document {
            document.poll(&self.engines.options, &mut self.messages);
        }
        let unsaved = self
            .document
            .as_ref()
            .filter(|document| document.is_dirty());
        self.recovery.keep(unsaved.map(|document| &document.input));
    }

    /// Asks first where the command would lose work, or start something that a file has named.
    fn request(&mut self, command: Command) {
        match &self.document {
            Some(document) if command.leaves_document() && document.is_dirty() => {
                self.dialog = Some(Dialog::Unsaved(command));
            }
            // A check waits its turn.
            _ if command.uses_reasoners()
                && self.is_busy()
                && !matches!(command, Command::Check(_)) =>
            {
                self.messages.warn(
                    "Lacuna is still at work. Wait for it, or cancel it, and then try again."
                        .to_owned(),
                );
            }
            Some(document) if command.uses_reasoners() && !document.untrusted().is_empty() => {
                self.dialog = Some(Dialog::Trust(command));
            }
            _ => self.execute(command),
        }
    }

    pub fn execute(&mut self, command: Command) {
        if command.uses_reasoners() || command.leaves_document() {
            self.messages = Messages::default();
        }
        let engines = &self.engines.options;
        match (command, &mut self.document) {
            (Command::Choose(purpose), _) => self.choose(purpose),
            (Command::UsePaths(purpose, paths), _) => self.use_paths(purpose, paths),
            (Command::Open(paths), _) => {
                let name = paths
                    .iter()
                    .map(|path| file_name(path))
                    .collect::<Vec<_>>()
                    .join(", ");
                let absolute = |path: PathBuf| {
                    path.exists()
                        .then(|| std::path::absolute(&path).ok())
                        .flatten()
                        .unwrap_or(path)
                };
                self.open(name, true, move || {
                    Input::open(&paths.into_iter().map(absolute).collect::<Vec<_>>())
                        .map_err(message)
                });
            }
            (Command::Recover(input), _) => self.open(input.title(), false, || Ok(*input)),
            (Command::Save, _) => self.save(None),
            (Command::Close, _) => self.close(),
            (Command::Quit, _) => {
                self.close();
                self.is_quitting = true;
            }
            (Command::Help, _) => self.dialog = Some(Dialog::Help),
            (Command::Cancel, _) if self.opening.is_some() => self.opening = None,
            (Command::Cancel, Some(document)) => document.cancel(),
            (Command::Undo, Some(document)) => document.history.undo(&mut document.input.project),
            (Command::Redo, Some(document)) => document.history.redo(&mut document.input.project),
            (Command::Reload, Some(document)) => document.reload(),
            (Command::CheckAll, Some(document)) => document.check(document.subjects(), engines),
            (Command::Check(subjects), Some(document)) => document.check(subjects, engines),
            (Command::Compare(subject), Some(document)) => document.compare(subject, engines),
            (Command::Trace, Some(document)) => document.trace(engines),
            (Command::Repair(target), Some(document)) => document.repair(target, engines),
            (Command::TryRepair(repaired), Some(document)) => {
                document.try_repair(repaired, engines)
            }
            (Command::Count, Some(document)) => document.count(engines),
            (Command::Why(text), Some(document)) => document.why(text, engines),
            (Command::Guard(reasoner, store), Some(document)) => {
                document.guard(reasoner, store, engines)
            }
            (_, None) => {}
        }
    }

    fn open(
        &mut self,
        name: String,
        is_saved: bool,
        input: impl FnOnce() -> Attempt<Input> + Send + 'static,
    ) {
        let (folders, workers) = (self.engines.options.folders.clone(), self.workers.clone());
        self.opening = Some((
            name,
            self.workers
                .spawn(move |_| Opened::read(input()?, is_saved, &folders, &workers)),
        ));
    }

    fn close(&mut self) {
        self.opening = None;
        if let Some(document) = &mut self.document {
            document.cancel();
        }
        discard(self.document.take());
        self.generation += 1;
    }

    fn adopt(&mut self, opened: Opened) {
        self.close();
        let mut document = Document::new(opened, &self.workers);
        if let Some(index) = self
            .orphans
            .iter()
            .position(|orphan| orphan.input == document.input)
        {
            self.orphans.remove(index).remove();
        }
        // Models are quick and touch nothing, so a first result needs no click.
        if document
            .reasoners()
            .iter()
            .all(|name| Name::parse(name).is_harmless())
        {
            if document.findings.checks.is_empty() {
                document.check(document.subjects(), &self.engines.options);
            } else {
                document.trace(&self.engines.options);
            }
        }
        self.document = Some(document);
        self.remember();
    }

    fn remember(&mut self) {
        let Some(Input { project, origin }) =
            self.document.as_ref().map(|document| &document.input)
        else {
            return;
        };
        if let (Origin::Project(path), _) | (Origin::Ontologies, [path]) =
            (origin, &project.ontologies[..])
        {
            let recent = &mut self.preferences.recent;
            recent.retain(|other| other != path);
            recent.insert(0, path.clone());
            recent.truncate(RECENT);
        }
    }
}
