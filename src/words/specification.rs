//! Why a name stands for no reasoner, or the user's settings cannot be used, as a clause.

use std::fmt;

use super::advice::Advice;
use super::prose::{Prose, prose};
use crate::results::{SettingsError, SpecificationError};

impl SpecificationError {
    pub(crate) fn prose(&self) -> Prose {
        match self {
            Self::Unknown(name) => prose![
                format!("there is no reasoner {name}"),
                Advice::ListReasoners
            ],
            Self::Misspelt { name, meant } => {
                format!("there is no reasoner \"{name}\". Did you mean {meant}?").into()
            }
            Self::UnknownScheme(scheme) => format!(
                "no reasoner starts with {scheme}: (there are rules:, jena-rules:, eye:, sparql: and cmd:)"
            )
            .into(),
            Self::NoRuleFile => "a rule file is needed after the colon".into(),
            Self::RuleFile { path, line, flaw } => match line {
                Some(line) => format!("{path}, line {line}: {flaw}").into(),
                None => format!("{path}: {flaw}").into(),
            },
            Self::NoProgram => "cmd: needs a program after the colon".into(),
            Self::Command { line, cause } => format!("cmd:{line}: {cause}").into(),
            Self::UnknownPreset => {
                "the presets are virtuoso, virtuoso-same-as, graphdb, rdf4j, fuseki, oxigraph, \
                 default-graph and plain".into()
            }
            Self::PasswordInUrl => {
                "a store's URL would carry its password into projects and reports: \
                 set LACUNA_SPARQL_USER and LACUNA_SPARQL_PASSWORD instead"
                    .into()
            }
            Self::NoUrl => {
                "sparql: needs a URL, as in sparql:virtuoso+http://localhost:8890/sparql".into()
            }
            Self::Settings(error) => error.prose(),
        }
    }
}

impl SettingsError {
    pub(crate) fn prose(&self) -> Prose {
        match self {
            Self::InFile { path, cause } => prose![format!("{path}: "), cause.prose()],
            Self::Unreadable(cause) => cause.as_str().into(),
            Self::Unwritable { path, cause } => format!("cannot write {path}: {cause}").into(),
            Self::Version { found, supported } => {
                format!("this is format version {found}, and this Lacuna reads version {supported}")
                    .into()
            }
            Self::InvalidName(name) => format!(
                "a reasoner's name is made of letters, digits, '-', '_' and '.', unlike {name:?}"
            )
            .into(),
            Self::ReservedName(name) => format!("{name} is the name of another reasoner").into(),
            Self::DuplicateName(name) => format!("two reasoners are named {name}").into(),
            Self::InvalidReasoner { name, cause } => prose![format!("{name}: "), cause.prose()],
        }
    }
}

impl fmt::Display for SpecificationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.prose().fmt(f)
    }
}

impl std::error::Error for SpecificationError {}
