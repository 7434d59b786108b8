//! The ways to reach an engine.

use std::path::PathBuf;

use super::address::Address;
use super::bundled::{Bundled, Library};
use super::name::{Name, Scheme};
use crate::results::SpecificationError;

pub(crate) const LINKED: &str = "reasonable";
pub(crate) const RL_RDF: &str = "rl-rdf";

#[derive(Clone, Debug)]
pub(crate) enum EngineKind {
    Linked,
    Bundled(&'static Bundled),
    /// The OWL 2 RL/RDF rules, which Lacuna evaluates itself, as it does the next.
    RlRdf,
    Rules(PathBuf),
    JenaRules(PathBuf),
    EyeRules(PathBuf),
    /// The program and its arguments.
    Command(Vec<String>),
    Store(Address),
}

impl EngineKind {
    pub(super) fn parse(text: &str) -> Result<Self, SpecificationError> {
        let name = Name::parse(text);
        let unknown = || SpecificationError::Unknown(name.without_target().to_owned());
        match name.target() {
            _ if name.classifies => Err(unknown()),
            Some((Scheme::Command, line)) => split_command(line).map(Self::Command),
            Some((Scheme::Store, address)) => Address::parse(address).map(Self::Store),
            Some((Scheme::Rules | Scheme::JenaRules | Scheme::EyeRules, "")) => {
                Err(SpecificationError::NoRuleFile)
            }
            Some((Scheme::Rules, file)) => Ok(Self::Rules(file.into())),
            Some((Scheme::EyeRules, file)) => Ok(Self::EyeRules(file.into())),
            Some((Scheme::JenaRules, file)) => Ok(Self::JenaRules(file.into())),
            Some((Scheme::Unknown(scheme), _)) => {
                Err(SpecificationError::UnknownScheme(scheme.to_owned()))
            }
            None if text == LINKED => Ok(Self::Linked),
            None if text == RL_RDF => Ok(Self::RlRdf),
            None => Bundled::named(text).map(Self::Bundled).ok_or_else(unknown),
        }
    }

    /// `None` for the user's own rules, programs and stores.
    pub fn description(&self) -> Option<&'static str> {
        match self {
            Self::Linked => Some("The reasonable crate, an OWL 2 RL engine that is built in"),
            Self::Bundled(bundled) => Some(bundled.description),
            Self::RlRdf => Some("The W3C's OWL 2 RL/RDF rules, which real RL engines implement"),
            _ => None,
        }
    }

    /// Whose adapter runs it, if that is a bundled one.
    pub fn library(&self) -> Option<Library> {
        match self {
            Self::Bundled(bundled) => Some(bundled.library),
            Self::JenaRules(_) => Some(Library::Jena),
            Self::EyeRules(_) => Some(Library::Eye),
            _ => None,
        }
    }

    pub(super) fn rule_file_mut(&mut self) -> Option<&mut PathBuf> {
        match self {
            Self::Rules(file) | Self::JenaRules(file) | Self::EyeRules(file) => Some(file),
            _ => None,
        }
    }

    /// Whether it is the user's own rules, program or store.
    pub fn is_external(&self) -> bool {
        !matches!(self, Self::Linked | Self::RlRdf | Self::Bundled(_))
    }
}

fn split_command(line: &str) -> Result<Vec<String>, SpecificationError> {
    // On Windows a backslash separates folders and escapes nothing.
    let line = if cfg!(windows) {
        line.replace('\\', "/")
    } else {
        line.into()
    };
    match shell_words::split(&line) {
        Ok(words) if words.is_empty() => Err(SpecificationError::NoProgram),
        Ok(words) => Ok(words),
        Err(error) => Err(SpecificationError::Command {
            line,
            cause: error.to_string(),
        }),
    }
}
