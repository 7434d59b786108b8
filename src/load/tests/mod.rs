mod corpus;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use horned_owl::io::ofn::writer::AsFunctional;

use super::{LoadError, LoadOptions, load_bytes};
use crate::owl::Ontology;

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn parse(text: impl AsRef<[u8]>) -> Result<Ontology, LoadError> {
    load_bytes(Path::new("input"), text.as_ref(), &LoadOptions::default())
}

fn functional(axioms: &str) -> Ontology {
    parse(format!("Prefix(:=<http://e/#>) Ontology(\n{axioms}\n)")).unwrap()
}

fn tbox(ontology: &Ontology) -> BTreeSet<String> {
    ontology
        .tbox
        .iter()
        .map(|sourced| sourced.axiom.as_functional().to_string())
        .collect()
}

#[test]
fn every_input_reads_as_expected_on_every_run() {
    let expected = std::fs::read(project("tests/inputs/expected.json")).unwrap();
    let expected: BTreeMap<String, serde_json::Value> = serde_json::from_slice(&expected).unwrap();
    assert_eq!(
        expected.len() + 1,
        std::fs::read_dir(project("tests/inputs")).unwrap().count()
    );
    for (name, axioms) in expected {
        let load = || Ontology::load(&[project("tests/inputs").join(&name)]);
        let Some(axioms) = axioms.as_array() else {
            assert!(load().unwrap_err().to_string().contains(&name));
            continue;
        };
        let axioms: Vec<&str> = axioms.iter().map(|axiom| axiom.as_str().unwrap()).collect();
        let first = load().unwrap();
        assert_eq!(
            tbox(&first),
            tbox(&functional(&axioms.join("\n"))),
            "{name}"
        );
        assert!(first.unread.is_empty(), "{name}: {:?}", first.unread);
        for _ in 0..10 {
            assert_eq!(
                format!("{:?}", load().unwrap()),
                format!("{first:?}"),
                "{name}"
            );
        }
    }
}

#[test]
fn every_case_is_read_whole() {
    for entry in std::fs::read_dir(project("tests/cases")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "ofn") {
            let ontology = Ontology::load(&[&path]).unwrap();
            assert!(
                !ontology.tbox.is_empty()
                    && !ontology.entities.is_empty()
                    && ontology.unread.is_empty(),
                "{path:?}"
            );
        }
    }
}
