//! Reasoners to test against: faulty adapters that need neither Python nor Java, and real stores.
//! Include this file with `#[path]`.

mod ports;
#[allow(dead_code, reason = "only the library's tests start these")]
pub mod servers;
pub mod virtuoso;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The `cmd:` name of an adapter that loads any TBox and then does as the first argument says.
///
/// | Mode | On every question it |
/// | --- | --- |
/// | `hang` | writes "still thinking" to standard error and never replies |
/// | `crash` | writes "out of cheese" to standard error and exits with 7 |
/// | `noise` | prints "INFO reasoning has begun" |
/// | `inconsistent` | calls the ABox inconsistent |
/// | `refuse` | replies with the error "not today" |
/// | `empty` | finds no rows and no inconsistency |
/// | `yes` | confirms every ASK, returns every tuple of the ABox's terms, and finds every clash |
/// | `say LINE` | prints that line |
/// | `record FILE JSON` | is `empty`, writes the request to FILE, and says that it supports JSON |
/// | `obey` | is `empty`, unless the request holds `<urn:fault:MODE>` |
/// | `parent FILE` | starts a `deaf` child and waits for it |
/// | `deaf` | does not even read the TBox |
///
/// Given a FILE as well, each process adds a line to it and locks FILE.lock while it lives.
pub fn faulty(arguments: &[&str]) -> String {
    let program = PROGRAM.to_str().unwrap().replace('\\', "/");
    let words = [program.as_str()]
        .into_iter()
        .chain(arguments.iter().copied());
    format!("cmd:{}", shell_words::join(words))
}

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut hasher = DefaultHasher::new();
    include_str!("faulty.rs").hash(&mut hasher);
    let name = format!(
        "faulty-{:x}{}",
        hasher.finish(),
        std::env::consts::EXE_SUFFIX
    );
    let folder = root.join("target");
    let program = folder.join(&name);
    if !program.is_file() {
        std::fs::create_dir_all(&folder).unwrap();
        let draft = tempfile::tempdir_in(&folder).unwrap();
        let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc
            .arg(root.join("tests/adapters/faulty.rs"))
            .arg("--edition=2024");
        assert!(
            rustc
                .arg("-o")
                .arg(draft.path().join(&name))
                .status()
                .unwrap()
                .success()
        );
        std::fs::rename(draft.path().join(&name), &program).unwrap();
    }
    program
});
