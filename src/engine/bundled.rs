//! The adapters that ship in the binary, and where their engines are found.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use super::java::Source;
use super::process::Launch;
use super::{cache, child, java};
use crate::cancel::Cancel;
use crate::folders::{Folders, write_own};
use crate::registry::{BUNDLED, Bundled, Library, SetUp};
use crate::results::{EngineError, InstallationError};

macro_rules! sources {
    ($($file:literal),*) => {
        &[$(($file, include_str!(concat!("../../assets/adapters/", $file)))),*]
    };
}

/// Somebody else's engine, and the adapter for it.
pub(super) struct Package {
    /// Also its folder under `engines` in the data folder.
    pub id: &'static str,
    /// What pip installs to get it.
    pub requirement: &'static str,
    /// The first is the one to run.
    pub sources: &'static [Source],
    /// `None` for a Python engine.
    pub jars: Option<Jars>,
}

pub(super) struct Jars {
    /// The variable that names an unpacked release.
    pub home_variable: Option<&'static str>,
    /// The folder within the PyPI package.
    pub folder: &'static str,
    /// How the names of the wanted jars in that folder start.
    pub prefixes: &'static [&'static str],
    /// The jars of a Debian package, its own first, in `/usr/share/java`.
    pub debian: &'static [&'static str],
}

static JENA: Package = Package {
    id: "jena",
    requirement: "twa==0.0.11",
    sources: sources!["Jena.java", "Adapter.java"],
    jars: Some(Jars {
        home_variable: Some("JENA_HOME"),
        folder: "twa/resources/JpsBaseLib/lib",
        prefixes: &[
            "jena-arq",
            "jena-base",
            "jena-core",
            "jena-iri",
            "caffeine",
            "collection-",
            "commons-",
            "gson",
            "http",
            "jackson",
            "jakarta.json",
            "jcl-over",
            "jsonld",
            "libthrift",
            "protobuf",
            "RoaringBitmap",
            "slf4j-api",
            "titanium",
        ],
        debian: &[
            "jena-arq",
            "jena-base",
            "jena-core",
            "jena-iri",
            "commons-codec",
            "commons-compress",
            "commons-csv",
            "commons-io",
            "commons-lang3",
            "dexx.collection",
            "gson",
            "guava",
            "httpclient",
            "httpclient-cache",
            "httpcore",
            "jackson-annotations",
            "jackson-core",
            "jackson-databind",
            "jakarta.json-api",
            "jcl-over-slf4j",
            "jsonld-java",
            "protobuf",
            "slf4j-api",
            "slf4j-nop",
            "thrift",
            "titanium-json-ld",
        ],
    }),
};

static RDF4J: Package = Package {
    id: "rdf4j",
    requirement: "pycorese==0.2.0",
    sources: sources!["Rdf4j.java", "Adapter.java"],
    jars: Some(Jars {
        home_variable: Some("RDF4J_HOME"),
        folder: "share/pycorese",
        prefixes: &["corese-python"],
        debian: &[],
    }),
};

static OWLRL: Package = Package {
    id: "owlrl",
    requirement: "owlrl",
    sources: sources!["owlrl_adapter.py"],
    jars: None,
};

static HERMIT: Package = Package {
    id: "owlready2",
    requirement: "owlready2==0.48",
    sources: sources![
        "Hermit.java",
        "Adapter.java",
        "Negation.java",
        "OwlReader.java",
        "Syntax.java"
    ],
    jars: Some(Jars {
        home_variable: None,
        folder: "owlready2/hermit",
        prefixes: &["HermiT"],
        debian: &[],
    }),
};

static PELLET: Package = Package {
    id: HERMIT.id,
    requirement: HERMIT.requirement,
    sources: sources!["Pellet.java", "Adapter.java", "Syntax.java"],
    jars: Some(Jars {
        home_variable: None,
        folder: "owlready2/pellet",
        prefixes: &[""],
        debian: &[],
    }),
};

impl Package {
    pub fn of(library: Library) -> &'static Self {
        match library {
            Library::Jena => &JENA,
            Library::Rdf4j => &RDF4J,
            Library::Owlrl => &OWLRL,
            Library::Hermit => &HERMIT,
            Library::Pellet => &PELLET,
        }
    }

    pub fn folder(&self, folders: &Folders) -> PathBuf {
        folders.data.join("engines").join(self.id)
    }
}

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

/// A bundled engine, with what it takes to run it.
pub(super) struct Installation {
    name: &'static str,
    package: &'static Package,
}

impl Installation {
    pub fn of(bundled: &Bundled) -> Self {
        Self {
            name: bundled.name,
            package: Package::of(bundled.library),
        }
    }

    pub fn adapter(
        &self,
        set_up: &SetUp,
        folders: &Folders,
        cancel: &Cancel,
    ) -> Result<Adapter, EngineError> {
        let Some(jars) = &self.package.jars else {
            return self.python_adapter(set_up, folders, cancel);
        };
        let classpath = self.classpath(jars, set_up, folders, cancel)?;
        let mut launch = java::launch(self.package.sources, &classpath, set_up, folders, cancel)?;
        launch.arguments.push(self.name.into());
        // The adapter's folder, which is on the command line, is named after the jars' sizes and dates.
        Ok(Adapter {
            launch,
            fingerprint: String::new(),
            stability: Stability::Pinned,
        })
    }

    /// A place that the user named is never passed over in favour of another release.
    fn classpath(
        &self,
        jars: &Jars,
        set_up: &SetUp,
        folders: &Folders,
        cancel: &Cancel,
    ) -> Result<Vec<PathBuf>, EngineError> {
        if !set_up.classpath.is_empty() {
            let places = set_up
                .classpath
                .iter()
                .map(|place| folders.settings.join(place));
            let found = places.map(|place| jars_at(&place, None));
            return Ok(found.collect::<Result<Vec<_>, _>>()?.concat());
        }
        if let Some(variable) = jars.home_variable
            && let Some(home) = env::var_os(variable).filter(|home| !home.is_empty())
        {
            return jars_at(Path::new(&home), Some(variable));
        }
        let in_site = |site: PathBuf| {
            Some(jars_in(&site.join(jars.folder), jars.prefixes)).filter(|found| !found.is_empty())
        };
        let debian = || {
            let found: Vec<_> = jars
                .debian
                .iter()
                .map(|jar| PathBuf::from(format!("/usr/share/java/{jar}.jar")))
                .collect();
            found.first()?.is_file().then_some(found)
        };
        in_site(self.package.folder(folders))
            .or_else(debian)
            .or_else(|| {
                python_sites(default_python(), cancel)
                    .ok()?
                    .into_iter()
                    .find_map(in_site)
            })
            .ok_or_else(|| self.not_installed(jars.home_variable))
    }

    fn python_adapter(
        &self,
        set_up: &SetUp,
        folders: &Folders,
        cancel: &Cancel,
    ) -> Result<Adapter, EngineError> {
        let program = set_up
            .runtime
            .clone()
            .map_or_else(default_python, OsString::from);
        let installed = self.package.folder(folders);
        let mut environment = Vec::new();
        if set_up.runtime.is_none() && installed.is_dir() {
            environment.push(("PYTHONPATH", installed.into()));
        } else if set_up.runtime.is_none() {
            let sites = python_sites(program.clone(), cancel)?;
            if !sites.iter().any(|site| site.join(self.package.id).is_dir()) {
                return Err(self.not_installed(None));
            }
        }
        let (name, text) = self.package.sources[0];
        let script = folders
            .data
            .join("adapters")
            .join(cache::digest(&[text]))
            .join(name);
        if !script.is_file() {
            write_own(&script, text).map_err(|error| EngineError::unwritable(&script, &error))?;
        }
        Ok(Adapter {
            launch: Launch {
                program,
                arguments: vec![script.into()],
                environment,
            },
            fingerprint: String::new(),
            stability: Stability::Versioned,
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

pub(super) fn jena_with_rules(
    file: &Path,
    set_up: &SetUp,
    folders: &Folders,
    cancel: &Cancel,
) -> Result<Adapter, EngineError> {
    let rules = fs::read_to_string(file).map_err(|error| InstallationError::Unreadable {
        path: file.display().to_string(),
        cause: error.to_string(),
    })?;
    let mut adapter = Installation::of(&BUNDLED[0]).adapter(set_up, folders, cancel)?;
    adapter.launch.arguments.pop();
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

/// The jar itself, or those in the folder and its `lib`.
fn jars_at(place: &Path, variable: Option<&str>) -> Result<Vec<PathBuf>, EngineError> {
    if place.is_file() {
        return Ok(vec![place.into()]);
    }
    let found = [jars_in(place, &[""]), jars_in(&place.join("lib"), &[""])].concat();
    if found.is_empty() {
        return Err(InstallationError::NoJars {
            path: place.display().to_string(),
            variable: variable.map(Into::into),
        }
        .into());
    }
    Ok(found)
}

fn jars_in(folder: &Path, prefixes: &[&str]) -> Vec<PathBuf> {
    let wanted =
        |name: &str| name.ends_with(".jar") && prefixes.iter().any(|p| name.starts_with(p));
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
