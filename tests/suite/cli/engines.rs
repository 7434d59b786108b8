//! Verdicts on real engines, against the reference results for LUBM.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Desk, column};
use crate::adapters::virtuoso::Virtuoso;

const ALL: &[u8] = &[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// Where `.ci/install-engines` put the engines.
pub(super) fn engines_home() -> PathBuf {
    let fallback = || Path::new(env!("CARGO_MANIFEST_DIR")).join("target/lacuna-home");
    std::env::var_os("LACUNA_HOME").map_or_else(fallback, PathBuf::from)
}

pub(super) fn corpus(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../shared/corpus")
        .join(file)
}

pub(super) fn quoted(path: &Path) -> String {
    shell_words::quote(path.to_str().unwrap()).into_owned()
}

pub(super) fn lubm(queries: &[u8]) -> String {
    let query = |number: &u8| quoted(&corpus(&format!("lubm/queries/q{number:02}.rq")));
    let words = [quoted(&corpus("lubm/univ-bench.owl"))].into_iter();
    let words: Vec<String> = words.chain(queries.iter().map(query)).collect();
    words.join(" --query ")
}

/// The results of a check that really asks the installed engines.
pub(super) fn check(arguments: &str) -> Value {
    let output = Desk::new()
        .command(&format!(
            "check {arguments} --no-cache --causes 0 --timeout 120 --format json"
        ))
        .env("LACUNA_HOME", engines_home())
        .output()
        .unwrap();
    let mut json: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)));
    json["results"].take()
}

/// The reasoner gets the verdicts that `expected.tsv` has under `heading`.
fn agrees(reasoner: &str, heading: &str, queries: &[u8]) -> Value {
    let table = fs::read_to_string(corpus("lubm/expected.tsv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split('\t').collect()).collect();
    let place = rows[0].iter().position(|name| *name == heading).unwrap();
    let results = check(&format!("{} --reasoner {reasoner}", lubm(queries)));
    assert_eq!(results.as_array().unwrap().len(), queries.len());
    for (&number, result) in queries.iter().zip(results.as_array().unwrap()) {
        let row = &rows[usize::from(number)];
        assert_eq!(result["query"], row[0]);
        assert_eq!(
            result["verdict"], row[place],
            "{reasoner} on {}: {}",
            row[0], result["reason"]
        );
        if row[place] == "complete" {
            assert!(result["probes"].as_u64().unwrap() > 0, "{result}");
        } else {
            assert!(result["counterexamples"][0].is_object(), "{result}");
        }
    }
    results
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn rdf4j() {
    agrees("rdf4j", "rdf4j", ALL);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn jena_rdfs() {
    agrees("jena-rdfs", "jena-rdfs", ALL);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn jena_micro() {
    agrees("jena-micro", "jena-micro", ALL);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn jena_micro_loses_answers_with_bind_schema() {
    let results = check(&format!(
        "{} -r jena-micro-bind-schema -r jena-micro-ont-model",
        lubm(&[4, 9, 12])
    ));
    assert_eq!(
        column(&results, "verdict"),
        ["incomplete", "complete"].repeat(3)
    );
    assert!(
        results[0]["configuration"]
            .to_string()
            .contains("bindSchema")
    );
    assert!(
        results[1]["warnings"]
            .to_string()
            .contains("jena-micro-bind-schema")
    );
}

#[test]
#[ignore = "needs ../shared"]
fn rl_rdf_has_the_verdicts_of_owlrl() {
    agrees("rl-rdf", "owlrl", ALL);
}

#[test]
fn a_rule_file_is_judged_with_its_configuration_or_refused_by_line() {
    let desk = Desk::new();
    let rules = "Rules {\nId: sub\nx p c\nc <http://www.w3.org/2000/01/rdf-schema#subClassOf> d [Cut]\n---\nx p d\n}";
    desk.write("my.pie", rules);
    let line = "check students.ofn -q 'Q(?x) <- Student(?x)' -r rules:my.pie";
    let ran = desk.run(&format!(
        "{line} --report r.html --report r.md --report r.csv --report r.json"
    ));
    let reports = ["r.html", "r.md", "r.csv", "r.json"].map(|file| desk.read(file));
    for text in reports.iter().chain([&ran.out]) {
        let text = Vec::from_iter(text.split_whitespace()).join(" ");
        assert!(
            text.contains("monotone by construction") && text.contains("was ignored on line 4"),
            "{text}"
        );
    }
    desk.write("my.pie", rules.replace("[Cut]", "[Cat]"));
    desk.refuses(line, &["my.pie, line 4", "Cat"]);
    desk.refuses("check students.ofn -r rules:absent.ru", &["absent.ru"]);
}

#[test]
#[ignore = "needs ../shared"]
fn reasonable() {
    agrees("reasonable", "reasonable", ALL);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn hermit() {
    agrees("hermit", "hermit", ALL);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn pellet_is_as_complete_as_hermit() {
    agrees("pellet", "hermit", ALL);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn virtuoso() {
    let server = Virtuoso::start();
    agrees(&format!("sparql:{}", server.url), "virtuoso", ALL);
}

/// It is slow. On q08 it beats the other OWL 2 RL engines, and q13 needs an inverse.
#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn owlrl() {
    agrees("owlrl", "owlrl", &[8, 13]);
}

/// It is slow. q08 needs an existential, q11 transitivity and q13 an inverse.
#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn jena_mini_is_as_complete_as_micro() {
    agrees("jena-mini", "jena-micro", &[8, 11, 13]);
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn classifying_first_closes_the_gaps_of_jena_micro() {
    agrees("classify+jena-micro", "classify", ALL);
}

/// It takes seconds for each test, so the data is kept to three names. `benches/evaluation.py` runs all of q06.
#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn jena_full_passes_the_suite_and_fails_a_probe() {
    let results = check(&format!(
        "{} --reasoner jena-full --data-vocabulary Student,GraduateStudent,takesCourse",
        lubm(&[6, 10])
    ));
    assert_eq!(column(&results, "verdict"), ["incomplete"; 2]);
    let students = &results[0];
    assert_eq!([&students["tests"], &students["passed"]], [2, 2]);
    let example = &students["counterexamples"][0];
    let abox = example["abox"].as_str().unwrap();
    assert!(
        abox.contains("#GraduateStudent>") && abox.contains("#takesCourse>"),
        "{example}"
    );
    assert!(example["notes"].to_string().contains("not monotonic"));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn a_rerun_starts_no_engine() {
    let desk = Desk::new();
    let jars = engines_home().join("data/engines/jena/twa/resources/JpsBaseLib/lib");
    desk.write(
        "home/settings/reasoners.ron",
        format!(r#"(version: 1, reasoners: [(name: "mine", reasoner: "jena-micro", classpath: [{jars:?}])])"#),
    );
    let line = "check sample:students --reasoner mine --format json";
    let first = desk.run(line);
    assert_eq!(first.code, 1, "{first:?}");
    let without_java = |line: &str| {
        let mut command = desk.command(line);
        let output = command.env("JAVA_TOOL_OPTIONS", "-Xmx1k").output();
        output.unwrap()
    };
    assert_eq!(without_java(line).stdout, first.out.as_bytes());
    let uncached = without_java(&format!("{line} --no-cache"));
    let said = [uncached.stdout, uncached.stderr].concat();
    assert!(String::from_utf8_lossy(&said).contains("did not start"));
}
