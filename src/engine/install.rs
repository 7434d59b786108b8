//! Fetches an engine from PyPI into the data folder.

use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use super::bundled::default_python;
use super::kind::Kind;
use super::name;
use super::{EngineError, EngineOptions, Failure, child};
use crate::cancel::Cancel;
use crate::folders::Folders;

/// pip prints nothing while it downloads a wheel, and some have 100 MB.
const SILENCE: Duration = Duration::from_secs(30 * 60);

/// Installs the engine, starts it once and returns its version. `progress` gets pip's lines.
pub(crate) fn install(
    name: &str,
    progress: &mut dyn FnMut(&str),
    cancel: &Cancel,
) -> Result<String, EngineError> {
    install_into(&Folders::default(), name, progress, cancel)
}

/// A failed or cancelled download leaves what was there.
pub(super) fn install_into(
    folders: &Folders,
    name: &str,
    progress: &mut dyn FnMut(&str),
    cancel: &Cancel,
) -> Result<String, EngineError> {
    let product = match name::resolve(name, folders)? {
        (Kind::Bundled(bundled), _) => bundled.product,
        (Kind::Linked, _) => {
            return Err(EngineError(format!("{name} is built in and always ready")));
        }
        _ => {
            return Err(EngineError(format!(
                "{name} is not one that Lacuna can install"
            )));
        }
    };
    let target = product.folder(folders);
    let unwritable = |error: io::Error| EngineError::unwritable(&target, &error);
    let parent = target.parent().unwrap_or(&target);
    fs::create_dir_all(parent).map_err(unwritable)?;
    let scratch = tempfile::tempdir_in(std::path::absolute(parent).map_err(unwritable)?)
        .map_err(unwritable)?;
    let draft = scratch.path().join("new");

    let mut pip = Command::new(default_python());
    // `-m` looks in the current folder first, which may be anybody's.
    pip.current_dir(scratch.path())
        .args([
            "-u",
            "-m",
            "pip",
            "install",
            "--no-input",
            "--disable-pip-version-check",
        ])
        .args(["--progress-bar", "off", product.requirement, "--target"])
        .arg(&draft);
    if product.jars.is_some() {
        pip.args(["--no-deps", "--no-compile"]);
    }
    child::run(pip, SILENCE, cancel, progress).map_err(|failure| match failure {
        Failure::Refused(cause) | Failure::Broken(cause) => EngineError(format!(
            "installing {} needs Python 3 with pip, and a way to PyPI: {cause}",
            product.requirement
        )),
        Failure::Cancelled => failure.into(),
    })?;
    if target.exists() {
        fs::rename(&target, scratch.path().join("old")).map_err(unwritable)?;
    }
    fs::rename(&draft, &target).map_err(unwritable)?;

    progress(&format!("Starting {name}"));
    let options = EngineOptions {
        folders: folders.clone(),
        ..EngineOptions::default()
    };
    Ok(super::open(name, "", &options, cancel)?.version())
}
