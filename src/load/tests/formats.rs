//! Each syntax, as people save it.

use std::io::Write;

use oxrdfio::{JsonLdProfileSet, RdfFormat, RdfParser, RdfSerializer};

use super::*;
use crate::owl::{Format, write};

const SAMPLE: &str = r#"
    SubClassOf(:Café ObjectSomeValuesFrom(ObjectInverseOf(:p) :B)) DisjointClasses(:B :C :D)
    SubClassOf(:B DataMinCardinality(1 :d)) DataPropertyRange(:d DataOneOf("a<b" "")) TransitiveObjectProperty(:p)"#;

const SAMPLE_OWL_XML: &str = "<Prefix name='e' IRI='http://e/#'/>
    <SubClassOf><Class IRI='#Café'/><ObjectSomeValuesFrom>
      <ObjectInverseOf><ObjectProperty IRI='#p'/></ObjectInverseOf><Class abbreviatedIRI='e:B'/></ObjectSomeValuesFrom></SubClassOf>
    <AnnotationAssertion><AnnotationProperty abbreviatedIRI='rdfs:comment'/><AbbreviatedIRI>e:B</AbbreviatedIRI><Literal/></AnnotationAssertion>
    <DisjointClasses><Annotation><AnnotationProperty IRI='#n'/><IRI>#x</IRI></Annotation><Class IRI='#B'/><Class IRI='#C'/><Class IRI='#D'/></DisjointClasses>
    <SubClassOf><Class IRI='#B'/><DataMinCardinality cardinality='1'><DataProperty IRI='#d'/></DataMinCardinality></SubClassOf>
    <DataPropertyRange><DataProperty IRI='#d'/><DataOneOf><Literal/><Literal>a<![CDATA[<]]>b</Literal></DataOneOf></DataPropertyRange>
    <TransitiveObjectProperty><ObjectProperty IRI='#p'/></TransitiveObjectProperty>";

const SAMPLE_MANCHESTER: &str = r#"Prefix: : <http://e/#>
    Ontology: <http://e/>
    ObjectProperty: p Characteristics: Transitive
    DataProperty: d Range: {"a<b", ""}
    # General axioms
    Class: Café SubClassOf: inverse p some B
    Class: B SubClassOf: d min 1
    DisjointClasses: B, C, D"#;

fn samples() -> Vec<(Format, String)> {
    let sample = functional(SAMPLE);
    let axioms = || sample.tbox.iter().map(|sourced| &sourced.axiom);
    let mut json = RdfSerializer::from_format(RdfFormat::JsonLd {
        profile: JsonLdProfileSet::empty(),
    })
    .for_writer(Vec::new());
    for quad in RdfParser::from_format(RdfFormat::NTriples).for_slice(&write::ntriples(axioms())) {
        json.serialize_quad(&quad.unwrap()).unwrap();
    }
    vec![
        (Format::Functional, write::functional(axioms())),
        (Format::RdfXml, write::rdf_xml(axioms())),
        (Format::Turtle, write::turtle(axioms())),
        (Format::NTriples, write::ntriples(axioms())),
        (
            Format::JsonLd,
            String::from_utf8(json.finish().unwrap()).unwrap(),
        ),
        (Format::OwlXml, owl_xml(SAMPLE_OWL_XML)),
        (Format::Manchester, SAMPLE_MANCHESTER.into()),
    ]
}

#[test]
fn one_sample_reads_the_same_in_every_format_and_encoding() {
    for (format, text) in samples() {
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        gzip.write_all(text.as_bytes()).unwrap();
        let marked = format!("\u{feff}{text}");
        for bytes in [
            text.clone().into_bytes(),
            marked.clone().into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            gzip.finish().unwrap(),
        ] {
            let ontology = parse(bytes).unwrap_or_else(|error| panic!("{format}: {error}"));
            assert_eq!(ontology.files[0].format, format);
            assert_reads(&ontology, SAMPLE);
        }
    }
}

#[test]
fn no_cut_of_a_file_with_an_end_is_read() {
    for (format, text) in samples() {
        let has_end = !matches!(
            format,
            Format::Turtle | Format::NTriples | Format::Manchester
        );
        for length in (0..text.trim_end().len()).step_by(7) {
            let result = parse(&text.as_bytes()[..length]);
            assert!(!has_end || result.is_err(), "{format} cut at {length}");
            assert!(
                !result.is_err_and(|error| error.cause.contains("parser failed")),
                "{format} cut at {length}"
            );
        }
    }
}

#[test]
fn json_ld_with_a_context_reads_the_same_on_every_run() {
    let text = r#"{"@graph": [
        {"sub": [{"owl:onProperty": {"@id": "e:p"}, "owl:someValuesFrom": {"owl:unionOf": {"@list": [{"@id": "e:B"}, {"@id": "e:C"}]}}}, "e:D"], "@id": "e:A"}],
        "@context": {"e": "http://e/#", "owl": "http://www.w3.org/2002/07/owl#",
                     "sub": {"@id": "http://www.w3.org/2000/01/rdf-schema#subClassOf", "@type": "@id"}}}"#;
    let first = parse(text).unwrap();
    assert_reads(
        &first,
        "SubClassOf(:A ObjectSomeValuesFrom(:p ObjectUnionOf(:B :C))) SubClassOf(:A :D)",
    );
    for _ in 0..20 {
        assert_eq!(
            parse(text).unwrap().tbox_ntriples(&[]),
            first.tbox_ntriples(&[])
        );
    }
}

#[test]
fn rdf_xml_as_old_tools_wrote_it() {
    let doctype = "<!DOCTYPE rdf:RDF [ <!-- it's > --> <!ENTITY host 'http://e/'> <!ENTITY e \"&host;#\"> <!ENTITY unused SYSTEM 'x'> ]>";
    let body = "<owl:Class rdf:ID='1.0'><rdfs:subClassOf rdf:resource='&e;B'/><rdfs:comment><![CDATA[&unused;]]></rdfs:comment></owl:Class>
        <owl:Class rdf:ID='B'/><owl:Class rdf:ID='B'><rdfs:subClassOf rdf:resource='#C D'/></owl:Class>";
    let ontology = parse(rdf_xml(doctype, body)).unwrap();
    assert_reads(
        &ontology,
        "SubClassOf(<http://e/#1.0> :B) SubClassOf(:B <http://e/#C%20D>)",
    );
    assert_eq!(ontology.prefixes["owl"], "http://www.w3.org/2002/07/owl#");
}

#[test]
fn a_declared_legacy_encoding_is_used() {
    let text = rdf_xml(
        "",
        "<owl:Class rdf:ID='A'><rdfs:label>Кошка</rdfs:label></owl:Class>",
    )
    .replace("'1.0'", "'1.0' encoding='KOI8-R'");
    assert_eq!(
        parse(encoding_rs::KOI8_R.encode(&text).0).unwrap().entities["http://e/#A"].labels,
        ["Кошка"]
    );
}

#[test]
fn relative_iris_resolve_against_the_file() {
    for text in [
        "<#A> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <#B> .",
        "Ontology(SubClassOf(<#A> <#B>))",
        "Class: A SubClassOf: <#B>",
    ] {
        assert_reads(
            &parse(text).unwrap(),
            "SubClassOf(<file:///input#A> <file:///input#B>)",
        );
    }
}

#[test]
fn inverses_of_inverses_are_read_in_every_syntax() {
    let inverse =
        |name: &str| format!("<ObjectInverseOf><ObjectProperty IRI='#{name}'/></ObjectInverseOf>");
    let (p, q) = (inverse("p"), inverse("q"));
    let body = format!(
        "<InverseObjectProperties>{p}{q}</InverseObjectProperties><InverseObjectProperties><ObjectProperty IRI='#r'/>{q}</InverseObjectProperties>"
    );
    for ontology in [
        functional(
            "InverseObjectProperties(ObjectInverseOf(:p) ObjectInverseOf(:q)) InverseObjectProperties(:r ObjectInverseOf(:q))",
        ),
        parse(owl_xml(&body)).unwrap(),
    ] {
        assert_reads(
            &ontology,
            "InverseObjectProperties(:p :q) EquivalentObjectProperties(:q :r)",
        );
    }
}

fn manchester(frames: &str) -> Ontology {
    parse(format!("Prefix: : <http://e/#> Ontology: ObjectProperty: p DataProperty: d DataProperty: e Datatype: T Datatype: U\n{frames}")).unwrap()
}

#[test]
fn manchester_tells_data_from_objects_and_binds_restrictions_tightly() {
    for (class, expected) in [
        (
            "d some xsd:int and B",
            "ObjectIntersectionOf(DataSomeValuesFrom(:d xsd:int) :B)",
        ),
        (
            "d only {1} or p min 1 or B",
            "ObjectUnionOf(DataAllValuesFrom(:d DataOneOf(\"1\"^^xsd:integer)) ObjectMinCardinality(1 :p) :B)",
        ),
        (
            "B that inverse (p) max 1 and not d max 2",
            "ObjectIntersectionOf(:B ObjectMaxCardinality(1 ObjectInverseOf(:p)) ObjectComplementOf(DataMaxCardinality(2 :d)))",
        ),
        (
            "p some (d some (T or U))",
            "ObjectSomeValuesFrom(:p DataSomeValuesFrom(:d DataUnionOf(:T :U)))",
        ),
        (
            "p some Self and B",
            "ObjectIntersectionOf(ObjectHasSelf(:p) :B)",
        ),
        (
            "p some p only B and C",
            "ObjectIntersectionOf(ObjectSomeValuesFrom(:p ObjectAllValuesFrom(:p :B)) :C)",
        ),
        (
            "d some xsd:int[> 1] and B",
            "ObjectIntersectionOf(DataSomeValuesFrom(:d DatatypeRestriction(xsd:int xsd:minExclusive \"1\"^^xsd:integer)) :B)",
        ),
    ] {
        assert_reads(
            &manchester(&format!("Class: A SubClassOf: {class}")),
            &format!("SubClassOf(:A {expected})"),
        );
    }
    assert_reads(
        &manchester("Rule: d(?x, ?y), <http://www.w3.org/2003/11/swrlb#lessThan>(?y, 3) -> A(?x)"),
        "DLSafeRule(Body(DataPropertyAtom(:d Variable(:x) Variable(:y))
            BuiltInAtom(<http://www.w3.org/2003/11/swrlb#lessThan> Variable(:y) \"3\"^^xsd:integer)) Head(ClassAtom(:A Variable(:x))))",
    );
    assert_reads(
        &manchester("Class: A\n# General axioms\nSubClassOf(ObjectHasSelf(:p) :A)"),
        "SubClassOf(ObjectHasSelf(:p) :A)",
    );
    assert_eq!(manchester("Class: A SubClassOf: d value a").unread.len(), 1);
}

#[test]
fn query_files_are_decoded_like_ontologies() {
    let folder = folder(&[]);
    let path = folder.path().join("q.rq");
    let utf16: Vec<u8> = "\u{feff}Café(?x)\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [&b"Caf\xe9(?x)\r\n"[..], &utf16] {
        std::fs::write(&path, bytes).unwrap();
        assert_eq!(crate::load::read_text(&path).unwrap(), "Café(?x)\n");
    }
}

#[test]
fn a_long_functional_file_is_read_whole_and_keeps_its_line_numbers() {
    let axioms: String = (0..30_000)
        .map(|n| format!("SubClassOf(:C{n} :D)\n"))
        .collect();
    assert_eq!(functional(&axioms).tbox.len(), 30_000);
    let error = parse(format!(
        "Prefix(:=<http://e/#>) Ontology(\n{axioms}SubClassOf(:A))"
    ))
    .unwrap_err();
    assert_eq!(error.line, Some(30_002));
}

#[test]
fn lists_of_one_operand_are_read() {
    let ontology = functional(
        "SubClassOf(:A ObjectUnionOf(ObjectIntersectionOf(ObjectHasSelf(:p)))) EquivalentClasses(Annotation(:n :m) <#A>)",
    );
    assert_reads(&ontology, "SubClassOf(:A ObjectHasSelf(:p))");
    assert_eq!(ontology.tbox.len(), 1);
}
