//! Where Lacuna keeps its files, and the reasoners that the user has set up.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use serde::{Deserialize, Serialize};

use super::EngineError;
use super::name::Kind;

const FORMAT_VERSION: u32 = 1;

/// The built-in models, which a set-up of the same name could never be told from.
const RESERVED: [&str; 5] = ["rdf", "rdfs", "rl", "classify", "exact"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Folders {
    /// Installed engines and compiled adapters.
    pub data: PathBuf,
    pub settings: PathBuf,
    pub cache: PathBuf,
}

impl Folders {
    pub fn under(home: &Path) -> Self {
        Self {
            data: home.join("data"),
            settings: home.join("settings"),
            cache: home.join("cache"),
        }
    }

    pub fn settings_file(&self) -> PathBuf {
        self.settings.join("reasoners.ron")
    }
}

impl Default for Folders {
    /// Under `LACUNA_HOME` if that is set, else where the platform wants them.
    fn default() -> Self {
        if let Some(home) = env::var_os("LACUNA_HOME").filter(|home| !home.is_empty()) {
            return Self::under(Path::new(&home));
        }
        match directories::ProjectDirs::from("", "", "lacuna") {
            Some(user) => Self {
                data: user.data_local_dir().into(),
                settings: user.config_dir().into(),
                cache: user.cache_dir().into(),
            },
            None => Self::under(Path::new(".lacuna")),
        }
    }
}

/// A reasoner under a name of the user's choice. Named like a bundled one, it configures that one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SetUp {
    pub name: String,
    /// A bundled name, `jena-rules:FILE`, `cmd:COMMAND` or `sparql:URL`.
    pub reasoner: String,
    /// Jars, or folders of jars. Empty means the usual places.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classpath: Vec<PathBuf>,
    /// The `java` or `python` to run the adapter with.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub runtime: Option<PathBuf>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub java_options: Vec<String>,
}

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
            .and_then(|text| write_atomically(&file, &(text + "\n")))
            .map_err(|error| EngineError(format!("cannot write {}: {error}", file.display())))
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

pub(super) fn write_atomically(file: &Path, text: &str) -> io::Result<()> {
    let folder = file.parent().unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    let mut draft = tempfile::NamedTempFile::new_in(folder)?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(file)?;
    Ok(())
}
