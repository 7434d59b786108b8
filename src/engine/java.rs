//! Compiles a Java adapter once against the engine's jars, and says how to run it.

use std::ffi::OsString;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs, io};

use super::packages::OLDEST_JAVA;
use super::process::Launch;
use super::{cache, child};
use crate::cancel::Cancel;
use crate::folders::Folders;
use crate::registry::SetUp;
use crate::results::{EngineError, InstallationError};

/// A file of `assets/adapters`: its path there and its text.
pub(super) type Source = (&'static str, &'static str);

/// There is a process for each core, and most runs are too short for the optimising compiler to pay.
const OPTIONS: [&str; 6] = [
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-XX:+DisplayVMOutputToStderr",
    "-Xss32m",
];

const COMPILE_TIMEOUT: Duration = Duration::from_secs(180);

/// Each of the `forms` is all the sources of the adapter. The first that compiles is used.
pub(super) fn launch(
    forms: &[Vec<Source>],
    jars: &[PathBuf],
    set_up: &SetUp,
    folders: &Folders,
    cancel: &Cancel,
) -> Result<Launch, EngineError> {
    let java = program(set_up).ok_or(InstallationError::NoJdk)?;
    let main_class = forms[0][0].0.trim_end_matches(".java");
    let folder = |sources: &Vec<Source>| {
        folders
            .data
            .join("adapters")
            .join(fingerprint(sources, jars, &java))
    };
    let classes = match forms.iter().map(folder).find(|classes| classes.is_dir()) {
        Some(classes) => classes,
        None => {
            let attempt = |it: &Vec<Source>| {
                compile(it, jars, &java, &folder(it), cancel).map(|()| folder(it))
            };
            let others = forms[1..].iter();
            others.fold(attempt(&forms[0]), |so_far, next| {
                so_far.or_else(|first| attempt(next).map_err(|_| first))
            })?
        }
    };
    let mut arguments: Vec<OsString> = OPTIONS.map(Into::into).into();
    arguments.extend(set_up.java_options.iter().map(Into::into));
    arguments.extend(["-cp".into(), classpath(&classes, jars)?, main_class.into()]);
    Ok(Launch {
        program: java.into(),
        arguments,
        ..Launch::default()
    })
}

fn program(set_up: &SetUp) -> Option<PathBuf> {
    set_up.runtime.clone().or_else(|| find_tool("java"))
}

/// The major version of the Java that would run the set-up, or the oldest if it does not say.
pub(super) fn version(set_up: &SetUp, cancel: &Cancel) -> u32 {
    let mut version = None;
    if let Some(java) = program(set_up) {
        let mut command = Command::new(java);
        command.arg("--version");
        // As in `openjdk 17.0.15 2025-04-15` and `java 25-ea`.
        let major = |line: &str| {
            line.split(' ')
                .nth(1)?
                .split(['.', '-', '+'])
                .next()?
                .parse()
                .ok()
        };
        let mut read = |line: &str| version = version.or_else(|| major(line));
        let _ = child::run(command, Duration::from_secs(30), cancel, &mut read);
    }
    version.unwrap_or(OLDEST_JAVA)
}

fn executable(name: &str) -> String {
    format!("{name}{}", env::consts::EXE_SUFFIX)
}

fn find_tool(name: &str) -> Option<PathBuf> {
    let home = env::var_os("JAVA_HOME").map(|home| Path::new(&home).join("bin"));
    let path = env::var_os("PATH").unwrap_or_default();
    home.into_iter()
        .chain(env::split_paths(&path))
        .map(|folder| folder.join(executable(name)))
        .find(|tool| tool.is_absolute() && tool.is_file())
}

/// Changes with the adapter, any jar and Java itself.
fn fingerprint(sources: &[Source], jars: &[PathBuf], java: &Path) -> String {
    let mut files = String::new();
    for file in jars.iter().map(PathBuf::as_path).chain([java]) {
        let stamp = fs::metadata(file).map(|metadata| (metadata.len(), metadata.modified().ok()));
        let _ = writeln!(files, "{:?} {:?}", fs::canonicalize(file).ok(), stamp.ok());
    }
    let texts = sources.iter().map(|(_, text)| *text);
    cache::digest(&texts.chain([files.as_str()]).collect::<Vec<_>>())
}

fn classpath(classes: &Path, jars: &[PathBuf]) -> Result<OsString, EngineError> {
    env::join_paths(
        [classes]
            .into_iter()
            .chain(jars.iter().map(PathBuf::as_path)),
    )
    .map_err(|error| {
        InstallationError::Classpath {
            cause: error.to_string(),
        }
        .into()
    })
}

/// The folder appears whole or not at all, also when two runs compile at once.
fn compile(
    sources: &[Source],
    jars: &[PathBuf],
    java: &Path,
    classes: &Path,
    cancel: &Cancel,
) -> Result<(), EngineError> {
    let unwritable = |error: io::Error| EngineError::unwritable(classes, &error);
    let beside_java = fs::canonicalize(java).map(|java| java.with_file_name(executable("javac")));
    let javac = beside_java.ok().filter(|javac| javac.is_file());
    let mut command = Command::new(
        javac
            .or_else(|| find_tool("javac"))
            .ok_or(InstallationError::NoJdk)?,
    );

    let parent = classes.parent().unwrap_or(classes);
    fs::create_dir_all(parent).map_err(unwritable)?;
    let draft = tempfile::tempdir_in(parent).map_err(unwritable)?;
    command
        .args([
            "-J-XX:TieredStopAtLevel=1",
            "-J-XX:+UseSerialGC",
            "-proc:none",
            "-nowarn",
        ])
        .args(["-Xmaxerrs", "3", "-encoding", "UTF-8", "-cp"])
        .arg(classpath(draft.path(), jars)?)
        .arg("-d")
        .arg(draft.path());
    for (name, text) in sources {
        let file = draft.path().join(name.rsplit('/').next().unwrap_or(name));
        fs::write(&file, text).map_err(unwritable)?;
        command.arg(file);
    }
    child::run(command, COMPILE_TIMEOUT, cancel, &mut |_| {})
        .map_err(|error| error.causing(InstallationError::NotCompiled))?;
    match fs::rename(draft.path(), classes) {
        Err(error) if !classes.is_dir() => Err(unwritable(error)),
        _ => Ok(()),
    }
}
