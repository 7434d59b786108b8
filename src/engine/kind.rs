//! The ways to reach an engine, as a name spells them.

use std::path::PathBuf;

use super::bundled::{BUNDLED, Bundled};
use super::store::Address;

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
