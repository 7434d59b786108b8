//! Cases as files. Each folder of `tests/acceptance` has inputs, and a `case.json` whose runs happen in order.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;
use serde::Deserialize;
use serde_json::Value;

use super::Desk;
use super::engines::engines_home;

/// A case that names one of these is among the ignored tests.
const INSTALLED_ENGINES: [&str; 7] = [
    "elk",
    "hermit",
    "pellet",
    "owlrl",
    "jena-rdfs",
    "jena-micro",
    "rdf4j",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    about: String,
    runs: Vec<Run>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Run {
    args: Vec<String>,
    /// Dotted paths into the output, each with a value, `{"not": value}` or `{"matches": pattern}`.
    #[serde(default)]
    json: BTreeMap<String, Value>,
    exit: Option<Vec<i32>>,
    says: Option<String>,
    never_says: Option<String>,
    /// The case is that the run ends. How soon is for the benchmarks.
    #[serde(rename = "seconds")]
    _seconds: Option<u64>,
}

fn matches(pattern: &str, text: &str) -> bool {
    Regex::new(pattern).unwrap().is_match(text)
}

fn holds(got: &Value, wanted: &Value) -> bool {
    match (
        wanted.get("not"),
        wanted.get("matches").and_then(Value::as_str),
        got,
    ) {
        (Some(other), ..) => got != other,
        (_, Some(pattern), Value::String(text)) => matches(pattern, text),
        (_, Some(pattern), _) => matches(pattern, &format!("{got:#}")),
        _ => got == wanted,
    }
}

impl Run {
    fn fault(&self, desk: &Desk) -> Option<String> {
        let format = if self.json.is_empty() {
            ""
        } else {
            "--format json"
        };
        let mut command = desk.command(&format!("{} {format}", shell_words::join(&self.args)));
        if self.needs_engines() {
            command.arg("--no-cache").env("LACUNA_HOME", engines_home());
        }
        let output = command.output().unwrap();
        let printed =
            String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned();
        let allowed = self.exit.as_deref().unwrap_or(&[0, 1, 3]);
        if !output
            .status
            .code()
            .is_some_and(|code| allowed.contains(&code))
            || self.says.as_ref().is_some_and(|it| !matches(it, &printed))
            || self
                .never_says
                .as_ref()
                .is_some_and(|it| matches(it, &printed))
        {
            return Some(format!("{}: {printed}", output.status));
        }
        self.json.iter().find_map(|(path, wanted)| {
            let json: Value = serde_json::from_slice(&output.stdout).unwrap();
            let got = json.pointer(&format!("/{}", path.replace('.', "/")));
            (!got.is_some_and(|got| holds(got, wanted)))
                .then(|| format!("{path} is {got:?}, not {wanted}"))
        })
    }

    fn needs_engines(&self) -> bool {
        self.args
            .iter()
            .any(|arg| INSTALLED_ENGINES.contains(&arg.as_str()))
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder)
        .unwrap()
        .map(|it| it.unwrap().path())
        .collect();
    paths.sort();
    paths
}

fn all_are_right(with_engines: bool) {
    let groups = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/acceptance"));
    let (mut ran, mut faults) = (0, Vec::new());
    for folder in groups.iter().flat_map(|group| entries(group)) {
        let case: Case =
            serde_json::from_slice(&fs::read(folder.join("case.json")).unwrap()).unwrap();
        if case.runs.iter().any(Run::needs_engines) != with_engines {
            continue;
        }
        let desk = Desk::new();
        for file in entries(&folder) {
            desk.write(
                file.file_name().unwrap().to_str().unwrap(),
                fs::read(&file).unwrap(),
            );
        }
        let fault = case.runs.iter().find_map(|run| run.fault(&desk));
        faults.extend(fault.map(|fault| format!("{}: {}\n{fault}", folder.display(), case.about)));
        ran += 1;
    }
    assert!(ran > 0 && faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn every_case_is_right() {
    all_are_right(false);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn every_case_on_real_engines_is_right() {
    all_are_right(true);
}
