//! How an ontology was saved changes no verdict, and a file past a limit gets none.

use std::io::Write;

use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSerializer};

use super::Desk;

const TURTLE: &str = "@prefix : <http://example.org/students#> .
    @prefix owl: <http://www.w3.org/2002/07/owl#> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :takesCourse a owl:ObjectProperty .
    :MathsCourse a owl:Class .
    :Professor a owl:Class .
    :Student a owl:Class ; owl:disjointWith :Professor .
    :CalculusCourse a owl:Class ; rdfs:subClassOf :MathsCourse .
    :MathsStudent a owl:Class ; rdfs:subClassOf
        [ a owl:Restriction ; owl:onProperty :takesCourse ; owl:someValuesFrom :MathsCourse ] .
    [ a owl:Restriction ; owl:onProperty :takesCourse ; owl:someValuesFrom :MathsCourse ]
        rdfs:subClassOf :Student .";

const OWL_XML: &str = "<Ontology xmlns='http://www.w3.org/2002/07/owl#'
      xml:base='http://example.org/students' ontologyIRI='http://example.org/students'>
    <SubClassOf><Class IRI='#CalculusCourse'/><Class IRI='#MathsCourse'/></SubClassOf>
    <SubClassOf>
      <Class IRI='#MathsStudent'/>
      <ObjectSomeValuesFrom><ObjectProperty IRI='#takesCourse'/><Class IRI='#MathsCourse'/></ObjectSomeValuesFrom>
    </SubClassOf>
    <SubClassOf>
      <ObjectSomeValuesFrom><ObjectProperty IRI='#takesCourse'/><Class IRI='#MathsCourse'/></ObjectSomeValuesFrom>
      <Class IRI='#Student'/>
    </SubClassOf>
    <DisjointClasses><Class IRI='#Student'/><Class IRI='#Professor'/></DisjointClasses>
    </Ontology>";

/// This syntax has no expression on the left, so the inclusion is turned round.
const MANCHESTER: &str = "Prefix: : <http://example.org/students#>
    Ontology: <http://example.org/students>
    ObjectProperty: takesCourse
    Class: Professor
    Class: Student DisjointWith: Professor
    Class: CalculusCourse SubClassOf: MathsCourse
    Class: MathsStudent SubClassOf: takesCourse some MathsCourse
    Class: MathsCourse SubClassOf: inverse takesCourse only Student";

fn as_rdf(format: RdfFormat) -> Vec<u8> {
    let mut writer = RdfSerializer::from_format(format).for_writer(Vec::new());
    for quad in RdfParser::from_format(RdfFormat::Turtle).for_slice(TURTLE) {
        writer.serialize_quad(&quad.unwrap()).unwrap();
    }
    writer.finish().unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn every_format_gives_the_same_verdicts() {
    let desk = Desk::new();
    let verdicts = |file: &str| -> Vec<String> {
        let json = desk.json(&format!(
            "check {file} -q 'Q(?x) <- MathsCourse(?x)' -q 'Q(?x) <- Student(?x)' \
             -r rdf -r rdfs -r rl -r classify -r reasonable"
        ));
        let fields = [
            "query",
            "reasoner",
            "answers",
            "consistency",
            "tests",
            "passed",
        ];
        let row =
            |result: &serde_json::Value| fields.map(|field| result[field].to_string()).join(" ");
        json["results"]
            .as_array()
            .unwrap()
            .iter()
            .map(row)
            .collect()
    };
    let expected = verdicts("students.ofn");
    for verdict in ["\"complete\"", "\"incomplete\""] {
        assert!(expected.iter().any(|row| row.contains(verdict)));
    }
    let profile = JsonLdProfileSet::empty();
    for (file, content) in [
        ("students.ttl", TURTLE.into()),
        ("students.ttl.gz", gzip(TURTLE.as_bytes())),
        ("students.nt", as_rdf(RdfFormat::NTriples)),
        ("students.owl", as_rdf(RdfFormat::RdfXml)),
        ("students.jsonld", as_rdf(RdfFormat::JsonLd { profile })),
        ("students.owx", OWL_XML.into()),
        ("students.omn", MANCHESTER.into()),
    ] {
        desk.write(file, content);
        assert_eq!(verdicts(file), expected, "{file}");
    }
}

#[test]
fn past_a_limit_the_exit_code_is_2() {
    let desk = Desk::new();
    let [open, close] = ["ObjectComplementOf(", ")"].map(|text| text.repeat(10_000));
    desk.write(
        "deep.ofn",
        format!("Ontology(SubClassOf(<urn:A> {open}<urn:B>{close}))"),
    );
    let entities: String = (1..10)
        .map(|level| {
            format!(
                "<!ENTITY e{level} \"{}\">",
                format!("&e{};", level - 1).repeat(10)
            )
        })
        .collect();
    desk.write(
        "entities.owx",
        format!(
            "<!DOCTYPE Ontology [<!ENTITY e0 \"text\">{entities}]>{}",
            OWL_XML.replace("#Student", "&e9;")
        ),
    );
    let large = std::fs::File::create(desk.path("large.ttl")).unwrap();
    large.set_len(513 << 20).unwrap();
    desk.write("packed.ttl.gz", gzip(&[b' '; 1 << 20]).repeat(513));

    for (file, cause) in [
        ("deep.ofn", "256 levels"),
        ("entities.owx", "entities"),
        ("large.ttl", "512 MB"),
        ("packed.ttl.gz", "512 MB"),
    ] {
        desk.refuses(&format!("check {file}"), &[file, cause]);
    }
}
