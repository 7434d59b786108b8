//! The file of the reasoners that the user has set up.

use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::bundled::Bundled;
use super::kind::{EngineKind, LINKED};
use super::set_up::SetUp;
use super::simulated::Simulated;
use crate::folders::{Folders, write_own};
use crate::results::SettingsError;

const FORMAT_VERSION: u32 = 1;

/// The engines that there were when this format was fixed. A set-up may have the name of a later
/// one, and then hides it: a file must not become invalid because Lacuna has learnt another engine.
const RESERVED: [&str; 9] = [
    LINKED,
    "jena-rdfs",
    "jena-micro",
    "jena-mini",
    "jena-full",
    "rdf4j",
    "owlrl",
    "hermit",
    "pellet",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub reasoners: Vec<SetUp>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: u32,
    #[serde(default)]
    reasoners: Vec<SetUp>,
}

/// Read first, so that a newer file is reported as that and not by its first unknown field.
#[derive(Deserialize)]
struct Header {
    version: u32,
}

impl Settings {
    /// No file means no set-ups.
    pub fn load(folders: &Folders) -> Result<Self, SettingsError> {
        let file = folders.settings_file();
        match fs::read_to_string(&file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            Err(error) => Err(unreadable(error)),
            Ok(text) => Self::parse(text.trim_start_matches('\u{feff}')),
        }
        .map_err(|cause| SettingsError::InFile {
            path: file.display().to_string(),
            cause: Box::new(cause),
        })
    }

    /// Replaces the file in one step. Invalid settings leave it as it was.
    pub fn save(&self, folders: &Folders) -> Result<(), SettingsError> {
        self.validate()?;
        let file = folders.settings_file();
        let stored = Stored {
            version: FORMAT_VERSION,
            reasoners: self.reasoners.clone(),
        };
        ron::ser::to_string_pretty(&stored, ron::ser::PrettyConfig::default())
            .map_err(io::Error::other)
            .and_then(|text| write_own(&file, &(text + "\n")))
            .map_err(|error| SettingsError::Unwritable {
                path: file.display().to_string(),
                cause: error.to_string(),
            })
    }

    pub fn find(&self, name: &str) -> Option<&SetUp> {
        self.reasoners.iter().find(|set_up| set_up.name == name)
    }

    /// What the name stands for. A variant that is not set up itself runs on its engine's files.
    pub(super) fn set_up(&self, name: &str) -> SetUp {
        let inherited = || {
            let engine = Bundled::named(name)?.variant_of?;
            Some(SetUp {
                name: name.into(),
                reasoner: name.into(),
                ..self.find(engine)?.clone()
            })
        };
        let own = self.find(name).cloned().or_else(inherited);
        own.unwrap_or_else(|| SetUp::bare(name))
    }

    fn parse(text: &str) -> Result<Self, SettingsError> {
        let ron = ron::Options::default()
            .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        let Header { version } = ron.from_str(text).map_err(unreadable)?;
        if version != FORMAT_VERSION {
            return Err(SettingsError::Version {
                found: version,
                supported: FORMAT_VERSION,
            });
        }
        let Stored { reasoners, .. } = ron.from_str(text).map_err(unreadable)?;
        let settings = Self { reasoners };
        settings.validate()?;
        Ok(settings)
    }

    fn validate(&self) -> Result<(), SettingsError> {
        for (index, SetUp { name, reasoner, .. }) in self.reasoners.iter().enumerate() {
            let plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
            if name.is_empty() || !name.chars().all(plain) {
                return Err(SettingsError::InvalidName(name.clone()));
            }
            if Simulated::named(name).is_some()
                || (RESERVED.contains(&name.as_str()) && name != reasoner)
            {
                return Err(SettingsError::ReservedName(name.clone()));
            }
            if self.reasoners[..index]
                .iter()
                .any(|other| other.name == *name)
            {
                return Err(SettingsError::DuplicateName(name.clone()));
            }
            EngineKind::parse(reasoner).map_err(|cause| SettingsError::InvalidReasoner {
                name: name.clone(),
                cause,
            })?;
        }
        Ok(())
    }
}

fn unreadable(cause: impl ToString) -> SettingsError {
    SettingsError::Unreadable(cause.to_string())
}
