//! What one syntax allows, the others do too.

use super::*;
use crate::owl::Format;

const SUB: &str = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";

#[test]
fn the_graphs_of_a_data_set_are_read_as_one() {
    let [a, b, c] = ["A", "B", "C"].map(|name| format!("<http://e/#{name}>"));
    for (text, format) in [
        (
            format!("{{ {a} {SUB} {b} }} GRAPH <urn:g> {{ {b} {SUB} {c} }}"),
            Format::TriG,
        ),
        (
            format!("{TURTLE_PREFIXES}:g {{ :A {SUB} :B }} :B {SUB} :C ."),
            Format::TriG,
        ),
        (
            format!("{a} {SUB} {b} .\n{b} {SUB} {c} <urn:g> .\n{a} {SUB} {b} _:g ."),
            Format::NQuads,
        ),
    ] {
        let ontology = parse(text).unwrap();
        assert_reads(&ontology, "SubClassOf(:A :B) SubClassOf(:B :C)");
        assert_eq!(ontology.files[0].format, format);
    }
    let message = parse(format!("{a} {SUB} {b} <urn:g> .\n{a} {SUB} .\n")).unwrap_err();
    assert!(
        message
            .to_string()
            .contains("line 2: it is not valid N-Quads"),
        "{message}"
    );
}

#[test]
fn a_faulty_iri_is_mended_alike_in_every_syntax() {
    for (written, read) in [
        ("a b", "a%20b"),
        ("a#b", "a%23b"),
        ("5%", "5%25"),
        ("a[1]|^", "a%5B1%5D%7C%5E"),
        ("é{x}", "é%7Bx%7D"),
    ] {
        let (iri, top) = (format!("http://e/#{written}"), "http://e/#B");
        for text in [
            format!("<{iri}> {SUB} <{top}> ."),
            format!("<{iri}> {SUB} <{top}> <urn:g> ."),
            rdf_xml(
                "",
                &format!(
                    "<owl:Class rdf:about='{iri}'><rdfs:subClassOf rdf:resource='{top}'/></owl:Class>"
                ),
            ),
            format!(
                r#"{{"@id": "{iri}", "{}": {{"@id": "{top}"}}}}"#,
                SUB.trim_matches(['<', '>'])
            ),
            owl_xml(&format!(
                "<SubClassOf><Class IRI='{iri}'/><Class IRI='{top}'/></SubClassOf>"
            )),
            format!("Ontology(SubClassOf(<{iri}> <{top}>))"),
            format!("Class: <{iri}> SubClassOf: <{top}>"),
        ] {
            let ontology = parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
            assert_reads(&ontology, &format!("SubClassOf(<http://e/#{read}> :B)"));
            assert!(ontology.notes[0].text.to_string().contains(read), "{text}");
        }
    }
}

#[test]
fn the_blank_nodes_of_the_owl_api_are_read() {
    for (reference, node) in [
        ("rdf:nodeID='_:genid1'", "rdf:nodeID='_:genid1'"),
        ("rdf:resource='_:genid1'", "rdf:about='_:genid1'"),
        ("rdf:nodeID='genid1'", "rdf:about='_:genid1'"),
        (
            "rdf:nodeID='file:/o.owl#genid1'",
            "rdf:nodeID='file:/o.owl#genid1'",
        ),
        ("rdf:nodeID='12'", "rdf:nodeID='12'"),
    ] {
        let body = format!(
            "<owl:Class rdf:about='#A'><rdfs:subClassOf {reference}/></owl:Class>
             <owl:Class {node}><owl:complementOf rdf:resource='#B'/></owl:Class>"
        );
        assert_reads(
            &parse(rdf_xml("", &body)).unwrap(),
            "SubClassOf(:A ObjectComplementOf(:B))",
        );
    }
}

#[test]
fn a_rule_may_have_an_individual_as_the_subject_of_a_value() {
    let atom = |name: &str| {
        format!(
            "[a swrl:DatavaluedPropertyAtom; swrl:propertyPredicate :d; swrl:argument1 :{name}; swrl:argument2 :v]"
        )
    };
    let element = |name: &str| {
        format!(
            "<DataPropertyAtom><DataProperty IRI='#d'/><NamedIndividual IRI='#{name}'/><Variable IRI='#v'/></DataPropertyAtom>"
        )
    };
    let first = functional(
        "DLSafeRule(Body(DataPropertyAtom(:d :a Variable(:v))) Head(DataPropertyAtom(:d :b Variable(:v))))",
    );
    for other in [
        turtle(&format!(":v a swrl:Variable . [a swrl:Imp; swrl:body ({}); swrl:head ({})] .", atom("a"), atom("b"))),
        parse(owl_xml(&format!("<DLSafeRule><Body>{}</Body><Head>{}</Head></DLSafeRule>", element("a"), element("b")))).unwrap(),
        parse("Prefix: : <http://e/#> Ontology: DataProperty: d Rule: d(a, ?<http://e/#v>) -> d(b, ?<http://e/#v>)").unwrap(),
        parse(first.to_functional()).unwrap(),
        parse(first.tbox_ntriples(&[])).unwrap(),
    ] {
        assert_eq!(tbox(&other), tbox(&first));
    }
    let theory = crate::normalise::Theory::new(&first);
    let [a, b] = ["a", "b"].map(|name| theory.symbols.individual(&format!("http://e/#{name}")));
    let [rule] = &theory.rules[..] else { panic!() };
    assert!(theory.untranslated.is_empty() && rule.body.iter().any(|it| it.args[0] == a));
    assert_eq!(rule.disjuncts()[0][0].args[0], b);
}

#[test]
fn a_stray_quotation_mark_is_named() {
    for (triples, cause) in [
        (
            ":a :p :O'Neill .\n:b :p :c .",
            "line 2: it is not valid Turtle: a name has an apostrophe in it, at `:O'Neill .`",
        ),
        (
            ":a :p :O'Neill .\n:b :p :d'Arc .",
            "line 2: it is not valid Turtle: a name has an apostrophe",
        ),
        (
            ":a :p \"it's\" .\n:a :p \"open .\n:b :p :c .",
            "line 3: it is not valid Turtle: the quotation mark at `\"open .`",
        ),
        (":a :p \"it's\" .\n:a :p \"cut", "cut short"),
    ] {
        let message = parse(format!("{TURTLE_PREFIXES}{triples}"))
            .unwrap_err()
            .to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_facet_with_a_value_of_the_wrong_type_is_noted() {
    for (restriction, is_noted) in [
        ("xsd:float xsd:minInclusive \"0\"", true),
        ("xsd:float xsd:minInclusive \"0\"^^xsd:integer", true),
        ("xsd:int xsd:maxExclusive \"ten\"^^xsd:int", true),
        ("xsd:string xsd:maxLength \"5\"", true),
        ("xsd:float xsd:minInclusive \"0\"^^xsd:float", false),
        (
            "xsd:negativeInteger xsd:minInclusive \"-0.5\"^^xsd:decimal",
            false,
        ),
        (
            "xsd:dateTimeStamp xsd:minInclusive \"2020-01-01T00:00:00\"^^xsd:dateTime",
            false,
        ),
        (
            "xsd:string xsd:pattern \"a*\" xsd:length \"5\"^^xsd:int",
            false,
        ),
    ] {
        let ontology = functional(&format!(
            "DataPropertyRange(:d DatatypeRestriction({restriction}))"
        ));
        let is_about_facet = |it: &crate::owl::Note| it.text.to_string().contains("facet");
        assert_eq!(
            ontology.notes.iter().any(is_about_facet),
            is_noted,
            "{restriction}"
        );
    }
}
