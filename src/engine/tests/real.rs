//! The bundled engines, really run.

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::engine::catalogue::catalogue;
use crate::engine::install::install;
use crate::registry::{SetUp, Settings};

/// Conformance, and then what tells RDFS from OWL: inverses and clashes.
fn behaves(name: &str, knows_owl: bool) {
    conforms(name, &installed());
    let tbox = ":A a owl:Class ; owl:disjointWith :B . :B a owl:Class .
        :p a owl:ObjectProperty ; owl:inverseOf :q ; rdfs:range :A . :q a owl:ObjectProperty .";
    let engine = start(name, tbox, &installed());
    let reply = |abox, query| ask(&*engine, abox, query).unwrap();
    assert_eq!(
        reply(":a :p :b .", "SELECT ?x { ?x a :A }"),
        rows(&[":b"]),
        "{name}"
    );
    assert_eq!(
        reply(":a :p :b .", "ASK { :b :q :a }") == rows(&[""]),
        knows_owl,
        "{name}"
    );
    assert_eq!(
        reply(":a a :A, :B .", "") == Reply::Inconsistent,
        knows_owl,
        "{name}"
    );
    assert_eq!(reply(":a a :A .", ""), Reply::Consistent, "{name}");
}

#[test]
fn reasonable() {
    behaves("reasonable", true);
    let engine = start("reasonable", ":age rdfs:range xsd:integer .", &installed());
    assert_eq!(
        ask(&*engine, ":a :age \"old\" .", "").unwrap(),
        Reply::Inconsistent
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn jena() {
    behaves("jena-rdfs", false);
    for name in ["jena-micro", "jena-mini", "jena-full"] {
        behaves(name, true);
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn rdf4j() {
    behaves("rdf4j", false);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn owlrl() {
    behaves("owlrl", true);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn hermit() {
    behaves("hermit", true);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn pellet() {
    behaves("pellet", true);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn two_releases_of_jena_stand_side_by_side() {
    // With nothing in the data folder, Debian's is found.
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    let jars = installed()
        .folders
        .data
        .join("engines/jena/twa/resources/JpsBaseLib");
    let newer = SetUp {
        name: "newer".into(),
        reasoner: "jena-micro".into(),
        classpath: vec![jars],
        ..SetUp::default()
    };
    Settings {
        reasoners: vec![newer],
    }
    .save(&options.folders)
    .unwrap();
    assert_eq!(
        conforms("jena-micro", &options).version(),
        "Apache Jena 4.5.0"
    );
    assert_eq!(conforms("newer", &options).version(), "Apache Jena 4.10.0");
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn a_rule_file_is_read_again_when_it_changes() {
    let home = TempDir::new().unwrap();
    let mut options = EngineOptions {
        cache: CachePolicy::Auto,
        ..installed()
    };
    options.folders.cache = home.path().into();
    let file = home.path().join("my own.rules");
    let name = format!("jena-rules:{}", file.display());
    for (head, expected) in [("B", rows(&[":a"])), ("C", rows(&[])), ("B", rows(&[":a"]))] {
        let rule = format!(
            "[(?x rdf:type <http://example.org/A>) -> (?x rdf:type <http://example.org/{head}>)]"
        );
        fs::write(&file, rule).unwrap();
        assert_eq!(
            ask(
                &*start(&name, "", &options),
                ":a a :A .",
                "SELECT ?x { ?x a :B }"
            )
            .unwrap(),
            expected
        );
    }
    fs::write(&file, "[(?x").unwrap();
    assert!(refusal(&name, &options).starts_with("did not start"));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn the_catalogue_tells_every_version() {
    let entries = catalogue(&installed().folders);
    assert!(entries.len() >= 9);
    for entry in entries {
        assert!(entry.is_ready(), "{entry:?}");
        assert!(entry.version.as_ref().unwrap().contains('.'), "{entry:?}");
    }
}

#[test]
#[ignore = "needs Java, pip and PyPI"]
fn what_is_missing_can_be_installed() {
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    let entries = catalogue(&options.folders);
    let rdf4j = entries.iter().find(|entry| entry.name == "rdf4j").unwrap();
    assert!(!rdf4j.is_ready() && rdf4j.installable);
    assert!(
        rdf4j
            .missing
            .as_ref()
            .unwrap()
            .to_string()
            .contains("`lacuna reasoners install rdf4j`")
    );
    for (name, version) in [("owlrl", "owlrl "), ("hermit", "HermiT 1.3.8")] {
        let mut lines = 0;
        let told = install(
            &options.folders,
            name,
            &mut |_| lines += 1,
            &Cancel::default(),
        )
        .unwrap();
        assert!(told.starts_with(version) && lines > 1, "{told}");
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn the_documented_example_is_an_adapter() {
    let example = include_str!("../../../assets/adapters/example.py");
    assert!(include_str!("../../../docs/adapters.md").contains(example));
    let packages = installed().folders.data.join("engines/owlrl");
    let script = format!("import sys; sys.path.insert(0, {packages:?})\n{example}");
    let engine = start(
        &format!("cmd:python3 -c {}", shell_words::quote(&script)),
        "",
        &installed(),
    );
    assert_eq!(
        ask(&*engine, ":a :p :b .", "SELECT ?y ?x { ?x :p ?y }").unwrap(),
        rows(&[":b :a"])
    );
    assert_eq!(ask(&*engine, "", "ASK { ?x :p ?y }").unwrap(), rows(&[]));
}
