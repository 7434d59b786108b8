//! The real reasoners of this machine: which are ready, installing them, and trying them.

use std::collections::BTreeMap;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use super::versions::{ByEngine, by_engine};
use super::work::{Attempt, Task, Workers};
use crate::engine::{self, CatalogueEntry, EngineOptions, Request};
use crate::registry::{Registry, SetUp, Settings};
use crate::results::{EngineError, SettingsError};

pub(in crate::gui) struct Engines {
    pub options: EngineOptions,
    pub settings: Attempt<Settings>,
    /// `None` until it has been asked for and has arrived.
    pub catalogue: Option<Attempt<Vec<CatalogueEntry>>>,
    /// The latest attempt to install or to reach each reasoner.
    pub trials: BTreeMap<String, Trial>,
    listing: Option<Task<Vec<CatalogueEntry>>>,
    workers: Workers,
}

pub(in crate::gui) enum Trial {
    Running {
        task: Task<String>,
        lines: Receiver<String>,
        doing: String,
        is_install: bool,
    },
    Ended(Attempt<String>),
}

impl Engines {
    pub fn new(workers: &Workers, options: EngineOptions) -> Self {
        Self {
            settings: Settings::load(&options.folders).map_err(settings_message),
            options,
            catalogue: None,
            trials: BTreeMap::new(),
            listing: None,
            workers: workers.clone(),
        }
    }

    pub fn is_listing(&self) -> bool {
        self.listing.is_some()
    }

    /// Starts every engine once, which takes seconds.
    pub fn refresh(&mut self) {
        self.settings = Settings::load(&self.options.folders).map_err(settings_message);
        let folders = self.options.folders.clone();
        self.listing = Some(self.workers.spawn(move |_| Ok(engine::catalogue(&folders))));
    }

    pub fn install(&mut self, name: &str) {
        let (sender, lines) = channel();
        let (workers, own) = (self.workers.clone(), name.to_owned());
        let folders = self.options.folders.clone();
        let task = self.workers.spawn(move |cancel| {
            let mut progress = |line: &str| {
                _ = sender.send(line.to_owned());
                workers.wake();
            };
            engine::install(&folders, &own, &mut progress, cancel).map_err(engine_message)
        });
        self.trials.insert(
            name.to_owned(),
            Trial::Running {
                task,
                lines,
                doing: "Installing…".into(),
                is_install: true,
            },
        );
    }

    /// Starts the reasoner on an empty ontology and asks it one question.
    pub fn try_out(&mut self, name: &str) {
        let (own, options) = (
            name.to_owned(),
            EngineOptions {
                cache: engine::CachePolicy::Off,
                ..self.options.clone()
            },
        );
        let task = self.workers.spawn(move |cancel| {
            let specification = Registry::new(&options.folders)
                .engine(&own)
                .map_err(engine_message)?;
            let engine =
                engine::open(&specification, "", &options, cancel).map_err(engine_message)?;
            let fact = "<urn:lacuna:a> <urn:lacuna:p> <urn:lacuna:b> .\n";
            let sparql = "SELECT ?x WHERE { ?x <urn:lacuna:p> ?y }";
            let request = Request {
                abox: fact,
                sparql: Some(sparql),
                timeout: Duration::from_secs(30),
            };
            engine.ask(request, cancel).map_err(engine_message)?;
            Ok(engine.version())
        });
        let trial = Trial::Running {
            task,
            lines: channel().1,
            doing: "Connecting…".into(),
            is_install: false,
        };
        self.trials.insert(name.to_owned(), trial);
    }

    pub fn set_up(&self, name: &str) -> Option<&SetUp> {
        self.settings.as_ref().ok()?.find(name)
    }

    /// Whether the name stands for a real engine, installed or not.
    pub fn is_known(&self, name: &str) -> bool {
        Registry::new(&self.options.folders).engine(name).is_ok()
    }

    /// Takes the set-up called `old` out of the user's settings, and puts `new` in.
    pub fn replace(&mut self, old: Option<&str>, new: Option<SetUp>) -> Attempt<()> {
        let mut settings = Settings::load(&self.options.folders).map_err(settings_message)?;
        settings
            .reasoners
            .retain(|set_up| Some(set_up.name.as_str()) != old);
        settings.reasoners.extend(new);
        settings
            .save(&self.options.folders)
            .map_err(settings_message)?;
        self.settings = Ok(settings);
        self.trials.retain(|name, _| Some(name.as_str()) != old);
        if self.catalogue.is_some() {
            self.refresh();
        }
        Ok(())
    }

    /// Returns the versions that engines have just told.
    pub fn poll(&mut self) -> ByEngine {
        let mut told = ByEngine::new();
        if let Some(catalogue) = Task::finish(&mut self.listing) {
            told = by_engine(catalogue.iter().flatten().map(|it| (&it.name, &it.version)));
            self.catalogue = Some(catalogue);
        }
        let mut has_installed = false;
        for (name, trial) in &mut self.trials {
            let Trial::Running {
                task,
                lines,
                doing,
                is_install,
            } = trial
            else {
                continue;
            };
            if let Some(line) = lines.try_iter().last() {
                *doing = line;
            }
            if let Some(result) = task.poll() {
                has_installed |= *is_install && result.is_ok();
                if let (Ok(version), false) = (&result, *is_install) {
                    told.insert(name.clone(), version.clone());
                }
                *trial = Trial::Ended(result);
            }
        }
        if has_installed {
            self.refresh();
        }
        told
    }
}

fn engine_message(error: impl Into<EngineError>) -> String {
    error.into().prose().in_window()
}

fn settings_message(error: SettingsError) -> String {
    error.prose().in_window()
}
