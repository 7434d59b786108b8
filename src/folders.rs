//! Where Lacuna keeps its files.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use crate::atomic::write_atomically;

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

/// Writes one of Lacuna's own files, whose folder may not exist yet.
pub(crate) fn write_own(file: &Path, text: &str) -> io::Result<()> {
    file.parent().map_or(Ok(()), fs::create_dir_all)?;
    write_atomically(file, text.as_bytes())
}
