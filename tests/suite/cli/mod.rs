//! The real binary, run as a user runs it.

mod acceptance;
mod bad_input;
mod commands;
mod differential;
mod downloads;
mod engines;
mod explain;
mod faults;
mod formats;
mod hermit;
mod inquiries;
#[cfg(unix)]
mod process;
mod reports;
mod samples;
mod sparql;
mod stores;
mod why_against_hermit;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

const STUDENTS: &str = include_str!("../../../sample-projects/students/students.ofn");

/// A folder to work in, which holds `students.ofn` and all that Lacuna stores.
struct Desk(tempfile::TempDir);

#[derive(Debug)]
struct Ran {
    code: i32,
    out: String,
    err: String,
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("students.ofn", STUDENTS);
        desk
    }

    /// With these facts about the students' names in `data.ttl`.
    fn with_data(facts: &str) -> Self {
        let desk = Self::new();
        let namespace = STUDENTS
            .split_once("Prefix(:=")
            .unwrap()
            .1
            .split_once(')')
            .unwrap()
            .0;
        desk.write("data.ttl", format!("@prefix : {namespace} . {facts}"));
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is split as a shell would split it.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lacuna"));
        command
            .args(shell_words::split(line).unwrap())
            .current_dir(self.0.path())
            .env("LACUNA_HOME", self.path("home"));
        for name in [
            "DISPLAY",
            "WAYLAND_DISPLAY",
            "WAYLAND_SOCKET",
            "CLICOLOR_FORCE",
        ] {
            command.env_remove(name);
        }
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(!err.contains("panicked"), "{err}");
        Ran {
            code: output.status.code().unwrap(),
            out,
            err,
        }
    }

    fn json(&self, line: &str) -> Value {
        let ran = self.run(&format!("{line} --format json"));
        serde_json::from_str(&ran.out).unwrap_or_else(|error| panic!("{error}: {ran:?}"))
    }

    /// Expects exit code 2, no output, and a message that holds each of `parts`.
    #[track_caller]
    fn refuses(&self, line: &str, parts: &[&str]) {
        let ran = self.run(line);
        assert!(
            ran.code == 2 && ran.out.is_empty() && parts.iter().all(|part| ran.err.contains(part)),
            "{line}: {ran:?}"
        );
    }
}

/// One field of each object in a list.
fn column<'a>(list: &'a Value, field: &str) -> Vec<&'a str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|entry| entry[field].as_str().unwrap())
        .collect()
}
