//! Files that are refused, and what the user is told.

use std::io::Write;

use super::*;
use crate::load::limits::{MAX_BYTES, MAX_DEPTH, guarded};

#[track_caller]
fn assert_refused(text: impl AsRef<[u8]>, expected: &str) {
    let message = parse(text)
        .map(|ontology| tbox(&ontology))
        .unwrap_err()
        .to_string();
    assert!(
        message.starts_with("input") && message.contains(expected),
        "{message}"
    );
}

#[test]
fn what_is_no_ontology_is_refused_by_name() {
    for (text, expected) in [
        ("", "empty"),
        (" \n# nothing\n", "empty"),
        ("@prefix : <http://e/#> .", "empty"),
        (
            "<!DOCTYPE html>\n<html><body>404</body></html>",
            "HTML page",
        ),
        ("<html><head></head></html>", "HTML page"),
        ("404: Not Found", "starts with `404: Not Found`"),
        ("{\"message\": \"Not Found\"}", "no triples"),
        (
            "<?xml version='1.0'?><Error><Code>NoSuchKey</Code></Error>",
            "neither RDF/XML nor OWL/XML",
        ),
        (
            "version https://git-lfs.github.com/spec/v1\noid sha256:0",
            "git lfs pull",
        ),
        ("PK\x03\x04", "zip archive"),
        ("\x7fELF\x02\x01\x01\0\0\0", "not text"),
        (
            r#"{"@context": "context.jsonld", "@id": "http://e/"}"#,
            "never fetched",
        ),
    ] {
        assert_refused(text, expected);
    }
    assert_refused(b"\x1f\x8b\x08\0\0\0", "gzip");
    assert!(
        Ontology::load(&["no-such.owl"])
            .unwrap_err()
            .to_string()
            .starts_with("no-such.owl: there is no such file")
    );
    assert!(
        Ontology::load(&[project("tests")])
            .unwrap_err()
            .to_string()
            .contains("folder")
    );
}

#[test]
fn syntax_errors_give_the_line() {
    assert_refused(
        format!("{TURTLE_PREFIXES}\n:A rdfs:subClassOf x:B ."),
        "line 3: it is not valid Turtle: The prefix x:",
    );
    assert_refused(
        format!("{TURTLE_PREFIXES}\n:A rdfs:subClassOf"),
        "line 3: it is cut short",
    );
    assert_refused(
        "\n\nOntology(\nSubClassOf(<a:A>)\n)",
        "line 4: it is not valid functional syntax",
    );
    assert_refused(
        "Ontology(\nSubClassOf(<a:A> x:B)\n)",
        "line 2: it is not valid functional syntax: undefined prefix, at `x:B)`",
    );
    assert_refused(
        "Ontology:\nClass: A\n SubClassOf: B, ,",
        "line 3: it is not valid Manchester syntax",
    );
    assert_refused(
        "Class: A\n SubClassOf: B\u{a0}\u{1b}",
        "unexpected text, at `\\u{a0}\\u{1b}`",
    );
    assert_refused("Class: A or B\n HasKey: p", "line 2: `HasKey:`");
    assert_refused(
        rdf_xml("", "\n<owl:Class></owl:Klass>"),
        "line 4: it is not well-formed XML",
    );
    assert_refused(
        rdf_xml("<!DOCTYPE x [\n]>", "<owl:Class rdf:about='&e;A'/>\n\n"),
        "line 4: it is not valid RDF/XML",
    );
    assert_refused(
        owl_xml("\n<SubClassOf><Class IRI='#A'/></SubClassOf>"),
        "line 3: it is not valid OWL/XML: <SubClassOf> cannot have 1",
    );
    assert_refused(
        owl_xml("\n<SubKlassOf><Class IRI='#A'/><Class IRI='#A'/></SubKlassOf>"),
        "line 3: it is not valid OWL/XML",
    );
    assert_refused(
        owl_xml("<Declaration><Class abbreviatedIRI='x:A'/></Declaration>"),
        "line 2: it is not valid OWL/XML: the prefix `x:`",
    );
    assert_refused(
        owl_xml("<SubClassOf xmlns='urn:x'/>"),
        "not in OWL's namespace",
    );
    assert_refused("{\n\"@id\": \n,}", "line 3: it is not valid JSON-LD");
}

#[test]
fn entities_are_bounded_and_never_external() {
    let folder = folder(&[("label.txt", "text")]);
    let external = format!(
        "<!DOCTYPE x [<!ENTITY e SYSTEM '{}'>]>",
        folder.path().join("label.txt").display()
    );
    let body = "<owl:Class rdf:ID='A'><rdfs:label>&e;</rdfs:label></owl:Class>";
    assert_refused(rdf_xml(&external, body), "external entity");
    assert_refused(
        rdf_xml("<!DOCTYPE x [<!ENTITY e '&e;'>]>", body),
        "refers to itself",
    );
    let doubling: String = (0..40)
        .map(|n| format!("<!ENTITY e{n} '&e{0};&e{0};'>", n + 1))
        .collect();
    assert_refused(
        rdf_xml(
            &format!("<!DOCTYPE x [<!ENTITY e '&e0;'>{doubling}<!ENTITY e40 ''>]>"),
            body,
        ),
        "expand past the limit",
    );
}

fn nested(depth: usize) -> [String; 6] {
    let nest = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    let complement = "\"http://www.w3.org/2002/07/owl#complementOf\"";
    [
        format!(
            "Ontology(SubClassOf(<a:A> {}))",
            nest("ObjectComplementOf(", "<a:B>", ")")
        ),
        format!("Class: A SubClassOf: {}", nest("not (", "B", ")")),
        format!(
            "{TURTLE_PREFIXES}:A rdfs:subClassOf {} .",
            nest("[owl:complementOf ", ":B", "]")
        ),
        format!(
            "{{\"@id\": \"a:A\", {complement}: {}}}",
            nest(&format!("{{{complement}: "), "{\"@id\": \"a:B\"}", "}")
        ),
        owl_xml(&format!(
            "<SubClassOf><Class IRI='#A'/>{}</SubClassOf>",
            nest(
                "<ObjectComplementOf>",
                "<Class IRI='#B'/>",
                "</ObjectComplementOf>"
            )
        )),
        rdf_xml(
            "",
            &nest(
                "<owl:Class><owl:complementOf>",
                "<owl:Class/>",
                "</owl:complementOf></owl:Class>",
            ),
        )
        .replacen("<owl:Class>", "<owl:Class rdf:ID='A'>", 1)
        .replace("<owl:Class/>", "<owl:Class rdf:ID='B'/>"),
    ]
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    for text in nested(MAX_DEPTH - 4) {
        assert_eq!(parse(&text).unwrap().tbox.len(), 1, "{}", &text[..60]);
    }
    for text in nested(MAX_DEPTH + 1).into_iter().chain(nested(20_000)) {
        assert_refused(text, "levels deep");
    }
    assert_refused(
        format!("Class: A SubClassOf: {} B", "p some ".repeat(100_000)),
        "levels deep",
    );
}

#[test]
fn shared_blank_nodes_cannot_unfold_without_end() {
    let doubling: String = (0..60)
        .map(|n| format!("_:n{n} owl:unionOf (_:n{0} _:n{0}) .", n + 1))
        .collect();
    assert_refused(
        format!(
            "{TURTLE_PREFIXES}:A rdfs:subClassOf _:n0 . {doubling} _:n60 owl:complementOf :B ."
        ),
        "unfold",
    );
}

#[test]
fn size_is_bounded_on_disk_and_unpacked() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(MAX_BYTES as u64 + 1).unwrap();
    assert!(
        Ontology::load(&[file.path()])
            .unwrap_err()
            .to_string()
            .contains("its size is over the limit")
    );

    let mut megabyte = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    megabyte.write_all(&vec![b' '; 1 << 20]).unwrap();
    assert_refused(
        megabyte.finish().unwrap().repeat((MAX_BYTES >> 20) + 1),
        "decompressed size is over the limit",
    );
}

#[test]
fn a_parsers_panic_becomes_an_error() {
    let fault = guarded::<()>(|| panic!("index {} is out of range", 3)).unwrap_err();
    assert!(fault.cause.contains("index 3 is out of range"));
}
