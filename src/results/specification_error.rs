//! Why a name stands for no reasoner, or the user's settings cannot be used.

use serde::{Deserialize, Serialize};

use super::rule_flaw::RuleFlaw;

/// None holds a store's address, which may have a password in it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum SpecificationError {
    Unknown(String),
    Misspelt {
        name: String,
        meant: String,
    },
    UnknownScheme(String),
    NoRuleFile,
    RuleFile {
        path: String,
        line: Option<usize>,
        flaw: RuleFlaw,
    },
    NoProgram,
    /// The line cannot be split into words.
    Command {
        line: String,
        cause: String,
    },
    UnknownPreset,
    PasswordInUrl,
    NoUrl,
    Settings(Box<SettingsError>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum SettingsError {
    InFile {
        path: String,
        cause: Box<SettingsError>,
    },
    /// With the system's or the parser's own message.
    Unreadable(String),
    Unwritable {
        path: String,
        cause: String,
    },
    Version {
        found: u32,
        supported: u32,
    },
    InvalidName(String),
    ReservedName(String),
    DuplicateName(String),
    InvalidReasoner {
        name: String,
        cause: SpecificationError,
    },
}
