mod annotations;
mod corpus;
mod data;
mod formats;
mod imports;
mod mutation;
mod obo;
mod presentation;
mod refusals;
mod syntaxes;
mod triples;
mod writing;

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

const TURTLE_PREFIXES: &str = "@prefix : <http://e/#> . @prefix owl: <http://www.w3.org/2002/07/owl#> . \
    @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . \
    @prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .\n";

fn turtle(triples: &str) -> Ontology {
    parse(format!("{TURTLE_PREFIXES}{triples}")).unwrap()
}

fn rdf_xml(doctype: &str, body: &str) -> String {
    format!(
        "<?xml version='1.0'?>{doctype}\n<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xml:base='http://e/' \
         xmlns:rdfs='http://www.w3.org/2000/01/rdf-schema#' xmlns:owl='http://www.w3.org/2002/07/owl#'>\n{body}\n</rdf:RDF>"
    )
}

fn owl_xml(body: &str) -> String {
    format!(
        "<Ontology xmlns='http://www.w3.org/2002/07/owl#' xml:base='http://e/'>\n{body}\n</Ontology>"
    )
}

#[track_caller]
fn assert_reads(ontology: &Ontology, axioms: &str) {
    assert_eq!(tbox(ontology), tbox(&functional(axioms)));
    assert!(ontology.unread.is_empty(), "{:#?}", ontology.unread);
}

/// A folder of files, each given by its name and its text.
fn folder(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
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
