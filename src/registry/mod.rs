//! What each reasoner's name stands for. Nothing here starts a program or contacts a store.

mod address;
mod bundled;
mod kind;
mod name;
mod set_up;
mod settings;
mod simulated;
mod specification;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

pub(crate) use self::address::{Address, Preset, UPDATE_SEPARATOR};
pub(crate) use self::bundled::{BUNDLED, Bundled, Claims, Library};
pub(crate) use self::kind::{EngineKind, LINKED, RL_RDF};
pub(crate) use self::name::{Name, Scheme};
pub(crate) use self::set_up::SetUp;
pub(crate) use self::settings::Settings;
pub(crate) use self::simulated::Simulated;
pub(crate) use self::specification::{Backend, EngineSpecification, Specification};
use crate::folders::Folders;
use crate::results::{SettingsError, SpecificationError};

/// The simulated reasoners, the bundled engines and the user's set-ups.
#[derive(Default)]
pub(crate) struct Registry {
    folders: Folders,
    /// Read when a name first needs them, so that the other names work with a damaged file.
    settings: OnceLock<Result<Settings, SettingsError>>,
}

impl Registry {
    pub fn new(folders: &Folders) -> Self {
        Self {
            folders: folders.clone(),
            settings: OnceLock::new(),
        }
    }

    /// The reasoner need not be installed. No error repeats a password in the name.
    pub fn resolve(&self, text: &str) -> Result<Specification, SpecificationError> {
        let name = Name::parse(text);
        let backend = match name.simulated() {
            Some(simulated) => Backend::Simulated(simulated),
            None => Backend::Engine(self.engine(name.base).map_err(|error| {
                Simulated::near(name.base).map_or(error, |meant| SpecificationError::Misspelt {
                    name: text.to_owned(),
                    meant: meant.name().to_owned(),
                })
            })?),
        };
        Ok(Specification {
            classifies: name.classifies,
            backend,
        })
    }

    pub fn resolve_all(&self, names: &[String]) -> Result<Vec<Specification>, SpecificationError> {
        names.iter().map(|name| self.resolve(name)).collect()
    }

    /// For a name without `classify+`.
    pub fn engine(&self, name: &str) -> Result<EngineSpecification, SpecificationError> {
        let needs_trust = Name::parse(name).needs_trust();
        let set_up = if needs_trust || name == LINKED {
            SetUp::bare(name)
        } else {
            match self.settings() {
                Ok(settings) => settings.set_up(name),
                // The window checks it by default, and it needs no setting.
                Err(_) if name == RL_RDF => SetUp::bare(name),
                Err(error) => return Err(error),
            }
        };
        let mut kind = EngineKind::parse(&set_up.reasoner)?;
        if let (Some(file), false) = (kind.rule_file_mut(), needs_trust) {
            *file = self.folders.settings.join(&*file);
        }
        Ok(EngineSpecification { set_up, kind })
    }

    /// The engines that come with Lacuna, as the user has configured them, then the user's own.
    pub fn set_ups(&self) -> Vec<SetUp> {
        let own = self.settings().cloned().unwrap_or_default();
        let bundled = BUNDLED.iter().map(|bundled| bundled.name);
        let known: Vec<&str> = [RL_RDF, LINKED].into_iter().chain(bundled).collect();
        let is_new = |set_up: &&SetUp| !known.contains(&set_up.name.as_str());
        let added = own.reasoners.iter().filter(is_new).cloned();
        known
            .iter()
            .map(|name| own.set_up(name))
            .chain(added)
            .collect()
    }

    fn settings(&self) -> Result<&Settings, SpecificationError> {
        let settings = self.settings.get_or_init(|| Settings::load(&self.folders));
        settings
            .as_ref()
            .map_err(|error| SpecificationError::Settings(Box::new(error.clone())))
    }
}
