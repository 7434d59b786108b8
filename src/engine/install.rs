//! Fetches an engine with pip or npm, into the data folder.

use std::path::Path;
use std::process::Command;
use std::time::Duration;
use std::{fs, io};

use super::bundled::default_python;
use super::packages::{Package, Release, Runtime};
use super::{EngineOptions, child, java};
use crate::cancel::Cancel;
use crate::folders::Folders;
use crate::registry::{EngineKind, Registry};
use crate::results::{EngineError, InstallationError};

/// pip prints nothing while it downloads a wheel, and some have 100 MB.
const SILENCE: Duration = Duration::from_secs(30 * 60);

/// Installs the newest release that runs on the Java at hand, starts it once and returns its version.
/// `progress` gets the installer's lines. A failed or cancelled download leaves what was there.
pub(crate) fn install(
    folders: &Folders,
    name: &str,
    progress: &mut dyn FnMut(&str),
    cancel: &Cancel,
) -> Result<String, EngineError> {
    let engine = Registry::new(folders).engine(name)?;
    let package = match (engine.kind.library(), &engine.kind) {
        (Some(library), _) => Package::of(library),
        (None, EngineKind::Linked | EngineKind::RlRdf | EngineKind::Rules(_)) => {
            return Err(InstallationError::BuiltIn(name.into()).into());
        }
        (None, _) => return Err(InstallationError::NotInstallable(name.into()).into()),
    };
    let runs = |release: &&Release| release.runs_on(|| java::version(&engine.set_up, cancel));
    let release = package
        .releases
        .iter()
        .find(runs)
        .ok_or(InstallationError::NoJdk)?;
    let target = release.installed_in(folders);
    let unwritable = |error: io::Error| EngineError::unwritable(&target, &error);
    let parent = target.parent().unwrap_or(&target);
    fs::create_dir_all(parent).map_err(unwritable)?;
    let scratch = tempfile::tempdir_in(std::path::absolute(parent).map_err(unwritable)?)
        .map_err(unwritable)?;
    let draft = scratch.path().join("new");

    let requirement = release.requirement.to_owned();
    let mut installer = match package.runtime {
        Runtime::Node => npm(release, &draft),
        Runtime::Python => pip(release, &draft, &[]),
        // Only the jars are wanted, whichever Python the package itself needs.
        Runtime::Java(_) => pip(
            release,
            &draft,
            &["--no-deps", "--no-compile", "--ignore-requires-python"],
        ),
    };
    // Both look in the current folder first, which may be anybody's.
    installer.current_dir(scratch.path());
    child::run(installer, SILENCE, cancel, progress).map_err(|error| {
        error.causing(|cause| match package.runtime {
            Runtime::Node => InstallationError::NotFetchedByNpm { requirement, cause },
            _ => InstallationError::NotFetched { requirement, cause },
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

fn pip(release: &Release, target: &Path, options: &[&str]) -> Command {
    let mut pip = Command::new(default_python());
    pip.args([
        "-u",
        "-m",
        "pip",
        "install",
        "--no-input",
        "--disable-pip-version-check",
    ])
    .args(options)
    .args(["--progress-bar", "off", release.requirement, "--target"])
    .arg(target);
    pip
}

fn npm(release: &Release, target: &Path) -> Command {
    let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    npm.args(["install", "--ignore-scripts", "--no-audit", "--no-fund"])
        .args([release.requirement, "--prefix"])
        .arg(target);
    npm
}
