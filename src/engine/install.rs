//! Fetches an engine from PyPI into the data folder.

use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use super::bundled::{Package, default_python};
use super::{EngineOptions, child};
use crate::cancel::Cancel;
use crate::folders::Folders;
use crate::registry::{EngineKind, Registry};
use crate::results::{EngineError, InstallationError};

/// pip prints nothing while it downloads a wheel, and some have 100 MB.
const SILENCE: Duration = Duration::from_secs(30 * 60);

/// Installs the engine, starts it once and returns its version. `progress` gets pip's lines.
/// A failed or cancelled download leaves what was there.
pub(crate) fn install(
    folders: &Folders,
    name: &str,
    progress: &mut dyn FnMut(&str),
    cancel: &Cancel,
) -> Result<String, EngineError> {
    let engine = Registry::new(folders).engine(name)?;
    let package = match engine.kind {
        EngineKind::Bundled(bundled) => Package::of(bundled.library),
        EngineKind::Linked => return Err(InstallationError::BuiltIn(name.into()).into()),
        _ => return Err(InstallationError::NotInstallable(name.into()).into()),
    };
    let target = package.folder(folders);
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
        .args(["--progress-bar", "off", package.requirement, "--target"])
        .arg(&draft);
    if package.jars.is_some() {
        pip.args(["--no-deps", "--no-compile"]);
    }
    child::run(pip, SILENCE, cancel, progress).map_err(|error| {
        error.causing(|cause| InstallationError::NotFetched {
            requirement: package.requirement.into(),
            cause,
        })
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
    Ok(super::open(&engine, "", &options, cancel)?.version())
}
