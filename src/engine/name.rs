//! What a reasoner's name stands for.

use std::path::PathBuf;

use super::bundled::{BUNDLED, Bundled};
use super::store::Address;
use super::{EngineError, Folders, SetUp, Settings};

pub(super) const LINKED: &str = "reasonable";

pub(super) enum Kind {
    Linked,
    Bundled(&'static Bundled),
    JenaRules(PathBuf),
    /// The program and its arguments.
    Command(Vec<String>),
    Store(Address),
}

impl Kind {
    pub fn parse(name: &str) -> Result<Self, String> {
        match name.split_once(':') {
            Some(("cmd", line)) => split_command(line).map(Self::Command),
            Some(("sparql", address)) => Address::parse(address).map(Self::Store),
            Some(("jena-rules", "")) => Err("jena-rules: needs a rule file after the colon".into()),
            Some(("jena-rules", file)) => Ok(Self::JenaRules(file.into())),
            // What follows the colon may hold a password.
            Some((scheme, _)) => Err(format!(
                "no reasoner starts with {scheme}: (there are cmd:, sparql: and jena-rules:)"
            )),
            None if name == LINKED => Ok(Self::Linked),
            None => BUNDLED
                .iter()
                .find(|bundled| bundled.name == name)
                .map(Self::Bundled)
                .ok_or_else(|| {
                    format!("there is no reasoner {name}; `lacuna reasoners` lists them")
                }),
        }
    }
}

fn split_command(line: &str) -> Result<Vec<String>, String> {
    // On Windows a backslash separates folders and escapes nothing.
    let line = if cfg!(windows) {
        line.replace('\\', "/")
    } else {
        line.into()
    };
    match shell_words::split(&line) {
        Ok(words) if words.is_empty() => Err("cmd: needs a program after the colon".into()),
        Ok(words) => Ok(words),
        Err(error) => Err(format!("cmd:{line}: {error}")),
    }
}

pub(super) fn resolve(name: &str, folders: &Folders) -> Result<(Kind, SetUp), EngineError> {
    // Names that no set-up can affect work even with a damaged settings file.
    let settings = if needs_trust(name) || name == LINKED {
        Settings::default()
    } else {
        Settings::load(folders)?
    };
    let own = settings
        .reasoners
        .into_iter()
        .find(|set_up| set_up.name == name);
    let set_up = own.unwrap_or_else(|| SetUp {
        name: name.into(),
        reasoner: name.into(),
        ..SetUp::default()
    });
    let mut kind = Kind::parse(&set_up.reasoner).map_err(EngineError)?;
    if let (Kind::JenaRules(file), false) = (&mut kind, needs_trust(name)) {
        *file = folders.settings.join(&*file);
    }
    Ok((kind, set_up))
}

/// Says what is wrong with a name, without repeating a password in it. Starts nothing.
pub(crate) fn check_name(name: &str) -> Result<(), EngineError> {
    resolve(name, &Folders::default()).map(drop)
}

/// Whether the name stands for a real engine, installed or not.
pub(crate) fn is_known(name: &str) -> bool {
    check_name(name).is_ok()
}

/// Whether the name itself brings a program, a rule file or an endpoint. A set-up's name does not:
/// what it stands for is in the user's own settings.
pub(crate) fn needs_trust(name: &str) -> bool {
    name.contains(':')
}
