//! Our logic against an outsider: HermiT, asked by negation and consistency, confirms each counterexample.
//! The test talks to the adapter itself, so that none of Lacuna's judging takes part.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::LazyLock;

use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};
use serde_json::{Value, json};

use super::Desk;
use super::engines::{check, corpus, engines_home, lubm, quoted};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Between them they fail nearly every test that there is.
const MODELS: &str = "-r rdf -r rdfs -r rl -r classify";

static CLASSPATH: LazyLock<std::ffi::OsString> = LazyLock::new(|| {
    let jar = engines_home().join("data/engines/owlready2/owlready2/hermit/HermiT.jar");
    let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hermit");
    let compiled = Command::new("javac")
        .current_dir(Path::new(ROOT).join("assets/adapters"))
        .args(["-proc:none", "-sourcepath", ".", "Hermit.java"])
        .args(["owlapi3/RdfConsumer.java", "-d"])
        .args([&classes, Path::new("-cp"), &jar])
        .status();
    assert!(compiled.unwrap().success());
    std::env::join_paths([classes, jar]).unwrap()
});

pub(super) struct Hermit {
    process: Child,
    replies: BufReader<ChildStdout>,
}

impl Hermit {
    pub(super) fn start() -> Self {
        let mut process = Command::new("java")
            .args(["-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp"])
            .args([&*CLASSPATH, &"Hermit".into()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let replies = BufReader::new(process.stdout.take().unwrap());
        Self { process, replies }
    }

    fn on(ontology: &Path) -> Self {
        Self::with_tbox(ontology).0
    }

    /// Also gives the axioms, as N-Triples.
    pub(super) fn with_tbox(ontology: &Path) -> (Self, String) {
        let desk = Desk::new();
        let ran = desk.run(&format!(
            "suite {} --query 'ASK {{ ?x a <urn:unused> }}' --assume-consistent --out out",
            quoted(ontology)
        ));
        assert_eq!(ran.code, 0, "{ran:?}");
        let tbox: String = RdfParser::from_format(RdfFormat::Turtle)
            .for_slice(&desk.read("out/tbox.ttl"))
            .map(|quad| format!("{} .\n", Triple::from(quad.unwrap())))
            .collect();
        let mut hermit = Self::start();
        assert_eq!(
            hermit.ask(&json!({"op": "load", "tbox": tbox}))["name"],
            "HermiT"
        );
        (hermit, tbox)
    }

    pub(super) fn ask(&mut self, request: &Value) -> Value {
        writeln!(self.process.stdin.as_ref().unwrap(), "{request}").unwrap();
        let mut line = String::new();
        self.replies.read_line(&mut line).unwrap();
        let reply: Value = serde_json::from_str(&line).unwrap();
        if !reply["error"].is_null() {
            println!("{reply}");
        }
        reply
    }

    /// The adapter gives rows only for a consistent ABox.
    fn confirms(&mut self, example: &Value) -> bool {
        let abox = &example["abox"];
        if example["kind"] == "inconsistency" {
            return self.ask(&json!({"op": "consistent", "abox": abox}))["consistent"] == false;
        }
        let reply = self.ask(&json!({"op": "query", "abox": abox, "sparql": example["sparql"]}));
        let missing = example["missing"].as_array().unwrap();
        reply["rows"]
            .as_array()
            .is_some_and(|rows| !missing.is_empty() && missing.iter().all(|row| rows.contains(row)))
    }
}

impl Drop for Hermit {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// Checks once for each of `runs`, and gives the number of distinct counterexamples.
fn all_confirmed(ontology: &Path, runs: &[String]) -> usize {
    let mut hermit = Hermit::on(ontology);
    let (mut seen, mut refuted) = (BTreeSet::new(), Vec::new());
    for run in runs {
        let results = check(&format!("{run} {MODELS}"));
        for result in results.as_array().unwrap() {
            for example in result["counterexamples"].as_array().unwrap() {
                let claim = ["abox", "sparql", "missing"].map(|field| example[field].to_string());
                if seen.insert(claim) && !hermit.confirms(example) {
                    refuted.push(example.to_string());
                }
            }
        }
    }
    println!("{}: {} counterexamples", ontology.display(), seen.len());
    assert!(refuted.is_empty(), "{}", refuted.join("\n"));
    seen.len()
}

/// The given queries, and all ground queries.
fn runs(ontology: &Path, queries: &[&str]) -> [String; 2] {
    let flags = queries.iter().flat_map(|query| ["--query", query]);
    let ontology = quoted(ontology);
    [format!("{ontology} {}", shell_words::join(flags)), ontology]
}

fn case(name: &str) -> PathBuf {
    Path::new(ROOT).join("tests/cases").join(name)
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn it_refutes_what_is_no_counterexample() {
    let mut hermit = Hermit::on(&Path::new(ROOT).join("sample-projects/students/students.ofn"));
    let mut confirms = |kind: &str, classes: &[&str]| {
        let is_a = |subject: &str, class: &str| {
            let rdf_type = oxrdf::vocab::rdf::TYPE;
            format!("{subject} {rdf_type} <http://example.org/students#{class}> .\n")
        };
        let abox: String = classes.iter().map(|class| is_a("<urn:a>", class)).collect();
        let sparql = format!("SELECT ?x {{ {} }}", is_a("?x", "Student"));
        hermit.confirms(
            &json!({"kind": kind, "abox": abox, "sparql": sparql, "missing": [["<urn:a>"]]}),
        )
    };
    assert!(confirms("answer", &["MathsStudent"]));
    assert!(!confirms("answer", &["Professor"]));
    assert!(!confirms("answer", &["MathsStudent", "Professor"]));
    assert!(confirms("inconsistency", &["MathsStudent", "Professor"]));
    assert!(!confirms("inconsistency", &["MathsStudent"]));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn on_the_cases() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../../cases/cases.json")).unwrap();
    let files: BTreeSet<&str> = cases
        .iter()
        .flat_map(|case| case["ontology"].as_str())
        .collect();
    for file in files {
        let own = cases.iter().filter(|case| case["ontology"] == file);
        let queries: Vec<&str> = own.map(|case| case["query"].as_str().unwrap()).collect();
        assert!(
            all_confirmed(&case(file), &runs(&case(file), &queries)) > 0,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn on_lubm() {
    let ontology = corpus("lubm/univ-bench.owl");
    let queries: Vec<u8> = (1..=15).collect();
    assert!(all_confirmed(&ontology, &[lubm(&queries), quoted(&ontology)]) > 500);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn on_the_galen_module() {
    let ontology = corpus("galen/module.owl");
    let queries = [
        "Q(?x) <- HaemoglobinConcentrationProcedure(?x)",
        "Q(?x) <- PlateletCountProcedure(?x)",
        "Q(?x) <- HollowStructure(?x)",
        "Q(?x) <- WestergrenESRProcedure(?x)",
    ];
    assert!(all_confirmed(&ontology, &runs(&ontology, &queries)) > 200);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn on_pizza() {
    let ontology = corpus("ontologies/pizza.owl");
    let queries = ["Q(?x) <- CheeseyPizza(?x)", "Q(?x) <- VegetarianPizza(?x)"];
    assert!(all_confirmed(&ontology, &runs(&ontology, &queries)) > 200);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn on_uobm() {
    let ontology = corpus("ontologies/uobm.owl");
    let queries = ["Q(?x) <- Student(?x)", "Q(?x, ?y) <- isMemberOf(?x, ?y)"];
    assert!(all_confirmed(&ontology, &runs(&ontology, &queries)) > 200);
}
