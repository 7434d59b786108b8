//! Where the bundled adapters' engines are found, and how each is started.

use std::cell::LazyCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use super::packages::{Jars, Package, Release, Runtime};
use super::process::Launch;
use super::{cache, child, java};
use crate::cancel::Cancel;
use crate::folders::{Folders, write_own};
use crate::registry::{Bundled, Library, SetUp};
use crate::results::{EngineError, InstallationError, Usage};

/// What shows that an engine has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stability {
    /// Its files, without starting it.
    Pinned,
    /// The version that it tells.
    Versioned,
    /// Nothing.
    Unseen,
}

pub(super) struct Adapter {
    pub launch: Launch,
    /// What the replies depend on, besides the command line.
    pub fingerprint: String,
    pub stability: Stability,
}

pub(super) fn adapter(
    bundled: &Bundled,
    set_up: &SetUp,
    folders: &Folders,
    cancel: &Cancel,
) -> Result<Adapter, EngineError> {
    let search = Search::new(bundled.name, bundled.library, set_up, folders, cancel);
    let mut adapter = search.adapter()?;
    let variant = match bundled.usage {
        Usage::JenaBindSchema => Some("bind-schema"),
        Usage::JenaOntModel => Some("ont-model"),
        Usage::PelletExistential => Some("existential"),
        Usage::OwlrlRdfs => Some("rdfs"),
        Usage::OwlrlCombined => Some("combined"),
        _ => None,
    };
    if bundled.library != Library::Eye {
        let words = [bundled.variant_of.unwrap_or(bundled.name)]
            .into_iter()
            .chain(variant);
        adapter.launch.arguments.extend(words.map(Into::into));
    }
    Ok(adapter)
}

pub(super) fn jena_with_rules(
    file: &Path,
    set_up: &SetUp,
    folders: &Folders,
    cancel: &Cancel,
) -> Result<Adapter, EngineError> {
    let rules = fs::read_to_string(file).map_err(|error| unreadable(file, &error))?;
    let mut adapter = Search::new("jena-rdfs", Library::Jena, set_up, folders, cancel).adapter()?;
    adapter
        .launch
        .arguments
        .extend(["jena-rules".into(), file.into()]);
    if rules.contains("@include") {
        adapter.stability = Stability::Unseen;
    }
    adapter.fingerprint = rules;
    Ok(adapter)
}

/// With the rules of a file, or of all the `.n3` files in a folder.
pub(super) fn eye_with_rules(
    place: &Path,
    set_up: &SetUp,
    folders: &Folders,
    cancel: &Cancel,
) -> Result<Adapter, EngineError> {
    let mut files = files_in(place, &[""], ".n3");
    if files.is_empty() {
        files.push(place.into());
    }
    let read = |file: &PathBuf| fs::read_to_string(file).map_err(|error| unreadable(file, &error));
    let rules: Vec<String> = files.iter().map(read).collect::<Result<_, _>>()?;
    let mut adapter = Search::new("eye", Library::Eye, set_up, folders, cancel).adapter()?;
    adapter
        .launch
        .arguments
        .extend(files.into_iter().map(Into::into));
    adapter.fingerprint = rules.concat();
    Ok(adapter)
}

fn unreadable(file: &Path, cause: &std::io::Error) -> EngineError {
    InstallationError::Unreadable {
        path: file.display().to_string(),
        cause: cause.to_string(),
    }
    .into()
}

/// The search for one engine's files.
struct Search<'a> {
    /// What `install` knows it by.
    name: &'static str,
    package: &'static Package,
    set_up: &'a SetUp,
    folders: &'a Folders,
    cancel: &'a Cancel,
}

impl<'a> Search<'a> {
    fn new(
        name: &'static str,
        library: Library,
        set_up: &'a SetUp,
        folders: &'a Folders,
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            name,
            package: Package::of(library),
            set_up,
            folders,
            cancel,
        }
    }

    fn adapter(&self) -> Result<Adapter, EngineError> {
        let (launch, stability) = match &self.package.runtime {
            // The adapter's folder, which is on the command line, is named after the jars' sizes and dates.
            Runtime::Java(jars) => (self.java(jars)?, Stability::Pinned),
            Runtime::Python => (self.python()?, Stability::Versioned),
            Runtime::Node => (self.node()?, Stability::Versioned),
        };
        Ok(Adapter {
            launch,
            fingerprint: String::new(),
            stability,
        })
    }

    fn java(&self, jars: &Jars) -> Result<Launch, EngineError> {
        let (sources, classpath) = (self.package.sources, self.classpath(jars)?);
        let forms: Vec<_> = match jars.alternatives {
            [] => vec![sources.to_vec()],
            alternatives => alternatives
                .iter()
                .map(|&it| [sources, &[it]].concat())
                .collect(),
        };
        java::launch(&forms, &classpath, self.set_up, self.folders, self.cancel)
    }

    /// A place that the user named is never passed over in favour of another release.
    fn classpath(&self, jars: &Jars) -> Result<Vec<PathBuf>, EngineError> {
        if !self.set_up.classpath.is_empty() {
            let places = self.set_up.classpath.iter();
            let found = places.map(|place| jars_at(&self.folders.settings.join(place), None));
            return Ok(found.collect::<Result<Vec<_>, _>>()?.concat());
        }
        if let Some(variable) = jars.home_variable
            && let Some(home) = env::var_os(variable).filter(|home| !home.is_empty())
        {
            return jars_at(Path::new(&home), Some(variable));
        }
        let version = LazyCell::new(|| java::version(self.set_up, self.cancel));
        let in_site = |release: &Release, site: &Path| {
            let found = files_in(&site.join(release.folder), release.prefixes, ".jar");
            (!found.is_empty() && release.runs_on(|| *version)).then_some(found)
        };
        let debian = || {
            let path = |jar| PathBuf::from(format!("/usr/share/java/{jar}.jar"));
            let found = Vec::from_iter(jars.debian.iter().map(path));
            found.first()?.is_file().then_some(found)
        };
        let releases = || self.package.releases.iter();
        releases()
            .find_map(|release| in_site(release, &release.installed_in(self.folders)))
            .or_else(debian)
            .or_else(|| {
                let sites = python_sites(default_python(), self.cancel).ok()?;
                releases().find_map(|release| sites.iter().find_map(|site| in_site(release, site)))
            })
            .ok_or_else(|| self.not_installed(jars.home_variable))
    }

    fn python(&self) -> Result<Launch, EngineError> {
        let (release, own) = (&self.package.releases[0], self.set_up.runtime.clone());
        let program = own.clone().map_or_else(default_python, OsString::from);
        let installed = release.installed_in(self.folders);
        let mut environment = Vec::new();
        if own.is_none() && installed.is_dir() {
            environment.push(("PYTHONPATH", installed.into()));
        } else if own.is_none() {
            let sites = python_sites(program.clone(), self.cancel)?;
            if !sites.iter().any(|site| site.join(release.folder).is_dir()) {
                return Err(self.not_installed(None));
            }
        }
        self.script(program, environment)
    }

    /// A classpath names the folder in which npm installed the user's own release.
    fn node(&self) -> Result<Launch, EngineError> {
        let release = &self.package.releases[0];
        let own = self.set_up.classpath.first();
        let home = own.map_or_else(
            || release.installed_in(self.folders),
            |it| self.folders.settings.join(it),
        );
        let module = home.join(release.folder);
        if let Err(error) = fs::read_dir(&module) {
            return Err(
                own.map_or_else(|| self.not_installed(None), |_| unreadable(&module, &error))
            );
        }
        let program = self
            .set_up
            .runtime
            .clone()
            .map_or("node".into(), OsString::from);
        let mut probe = Command::new(&program);
        probe.arg("--version");
        child::run(probe, Duration::from_secs(30), self.cancel, &mut |_| {})
            .map_err(|error| error.causing(InstallationError::NoNode))?;
        self.script(
            program,
            vec![("NODE_PATH", home.join("node_modules").into())],
        )
    }

    fn script(
        &self,
        program: OsString,
        environment: Vec<(&'static str, OsString)>,
    ) -> Result<Launch, EngineError> {
        let (name, text) = self.package.sources[0];
        let script = self
            .folders
            .data
            .join("adapters")
            .join(cache::digest(&[text]))
            .join(name);
        if !script.is_file() {
            write_own(&script, text).map_err(|error| EngineError::unwritable(&script, &error))?;
        }
        Ok(Launch {
            program,
            arguments: vec![script.into()],
            environment,
        })
    }

    fn not_installed(&self, variable: Option<&str>) -> EngineError {
        InstallationError::NotInstalled {
            name: self.name.into(),
            variable: variable.map(Into::into),
        }
        .into()
    }
}

/// The jar itself, or those in the folder and its `lib`.
fn jars_at(place: &Path, variable: Option<&str>) -> Result<Vec<PathBuf>, EngineError> {
    if place.is_file() {
        return Ok(vec![place.into()]);
    }
    let found = [place, &place.join("lib")]
        .map(|folder| files_in(folder, &[""], ".jar"))
        .concat();
    if found.is_empty() {
        return Err(InstallationError::NoJars {
            path: place.display().to_string(),
            variable: variable.map(Into::into),
        }
        .into());
    }
    Ok(found)
}

fn files_in(folder: &Path, prefixes: &[&str], suffix: &str) -> Vec<PathBuf> {
    let wanted =
        |name: &str| name.ends_with(suffix) && prefixes.iter().any(|p| name.starts_with(p));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut found: Vec<_> = entries
        .filter(|entry| wanted(&entry.file_name().to_string_lossy()))
        .map(|entry| entry.path())
        .collect();
    found.sort_unstable();
    found
}

pub(super) fn default_python() -> OsString {
    if cfg!(windows) { "python" } else { "python3" }.into()
}

/// Where that Python keeps its packages and their data.
fn python_sites(python: OsString, cancel: &Cancel) -> Result<Vec<PathBuf>, EngineError> {
    let mut command = Command::new(python);
    // The first entry of the path is the current folder, which may be anybody's.
    command.args([
        "-c",
        "import sys; print(*sys.path[1:], sys.prefix, sep='\\n')",
    ]);
    let mut sites = Vec::new();
    child::run(command, Duration::from_secs(30), cancel, &mut |line| {
        sites.push(line.into())
    })
    .map_err(|error| error.causing(InstallationError::NoPython))?;
    Ok(sites)
}
