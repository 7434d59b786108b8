//! What a reasoner's name stands for.

use super::kind::{Kind, LINKED};
use super::{EngineError, SetUp, Settings};
use crate::folders::Folders;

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
    let set_up = own.unwrap_or_else(|| SetUp::bare(name));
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
