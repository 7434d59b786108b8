//! The file of the reasoners that the user has set up.

use std::{fs, io};

use serde::{Deserialize, Serialize};

use super::kind::Kind;
use super::{EngineError, SetUp};
use crate::folders::{Folders, write_own};

const FORMAT_VERSION: u32 = 1;

/// The built-in models, which a set-up of the same name could never be told from.
const RESERVED: [&str; 9] = [
    "rdf",
    "rdfs",
    "horst",
    "rl",
    "rl-distinct",
    "classify",
    "ql",
    "el",
    "exact",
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
    pub fn load(folders: &Folders) -> Result<Self, EngineError> {
        let file = folders.settings_file();
        match fs::read_to_string(&file) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::default()),
            Err(error) => Err(error.to_string()),
            Ok(text) => Self::parse(text.trim_start_matches('\u{feff}')),
        }
        .map_err(|cause| EngineError(format!("{}: {cause}", file.display())))
    }

    /// Replaces the file in one step. Invalid settings leave it as it was.
    pub fn save(&self, folders: &Folders) -> Result<(), EngineError> {
        self.validate().map_err(EngineError)?;
        let file = folders.settings_file();
        let stored = Stored {
            version: FORMAT_VERSION,
            reasoners: self.reasoners.clone(),
        };
        ron::ser::to_string_pretty(&stored, ron::ser::PrettyConfig::default())
            .map_err(io::Error::other)
            .and_then(|text| write_own(&file, &(text + "\n")))
            .map_err(|error| EngineError::unwritable(&file, &error))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let ron = ron::Options::default()
            .with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
        let Header { version } = ron.from_str(text).map_err(|error| error.to_string())?;
        if version != FORMAT_VERSION {
            return Err(format!(
                "this is format version {version}, and this Lacuna reads version {FORMAT_VERSION}"
            ));
        }
        let Stored { reasoners, .. } = ron.from_str(text).map_err(|error| error.to_string())?;
        let settings = Self { reasoners };
        settings.validate()?;
        Ok(settings)
    }

    fn validate(&self) -> Result<(), String> {
        for (index, SetUp { name, reasoner, .. }) in self.reasoners.iter().enumerate() {
            let plain = |c: char| c.is_alphanumeric() || "-_.".contains(c);
            if name.is_empty() || !name.chars().all(plain) {
                return Err(format!(
                    "a reasoner's name is made of letters, digits, '-', '_' and '.', unlike {name:?}"
                ));
            }
            if RESERVED.contains(&name.as_str()) || (Kind::parse(name).is_ok() && name != reasoner)
            {
                return Err(format!("{name} is the name of another reasoner"));
            }
            if self.reasoners[..index]
                .iter()
                .any(|other| other.name == *name)
            {
                return Err(format!("two reasoners are named {name}"));
            }
            Kind::parse(reasoner).map_err(|cause| format!("{name}: {cause}"))?;
        }
        Ok(())
    }
}
