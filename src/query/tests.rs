use std::path::Path;

use super::*;
use crate::load::{LoadOptions, load_bytes};

const ONTOLOGY: &str = r#"Prefix(:=<http://e/#>) Prefix(o:=<http://other/>)
Prefix(rdfs:=<http://www.w3.org/2000/01/rdf-schema#>)
Ontology(
Declaration(Class(:Student)) Declaration(Class(:Military-Person)) Declaration(Class(:C_0001))
Declaration(Class(:Course)) Declaration(Class(o:Course)) Declaration(NamedIndividual(:logic))
Declaration(ObjectProperty(:takes)) Declaration(DataProperty(:age))
AnnotationAssertion(rdfs:label :C_0001 "teacher's pet")
AnnotationAssertion(rdfs:label :Student "a\\'b")
)"#;

fn parse(text: &str) -> Result<Query, QueryError> {
    let ontology = load_bytes(
        Path::new("t.ofn"),
        ONTOLOGY.as_bytes(),
        &LoadOptions::default(),
    )
    .unwrap();
    Query::parse("q", text, &Resolver(&ontology), &Symbols::default())
}

fn sparql(text: &str) -> String {
    parse(text)
        .unwrap()
        .sparql
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .replace("http://e/#", "")
}

#[test]
fn both_syntaxes_give_the_same_query() {
    let expected = "SELECT DISTINCT ?x WHERE { ?x a <Student> . ?x <takes> <logic> . }";
    assert_eq!(sparql("Q(?x) <- Student(?x), takes(?x, logic)"), expected);
    assert_eq!(
        sparql("# a comment\nq(?x) :- :Student(?x) , <http://e/#takes>(?x,:logic) ."),
        expected
    );
    assert_eq!(
        sparql("select * { ?x a :Student ; :takes :logic }"),
        expected
    );
}

#[test]
fn names_may_have_hyphens_and_labels_quotes() {
    assert_eq!(
        sparql(r"Q(?0) <- Military-Person(?0), 'teacher\'s pet'(?0)"),
        "SELECT DISTINCT ?0 WHERE { ?0 a <Military-Person> . ?0 a <C_0001> . }"
    );
    assert!(sparql(r"Q(?x) <- 'a\\\'b'(?x)").contains("<Student>"));
}

#[test]
fn several_rules_return_under_the_first_one_s_names() {
    assert_eq!(
        sparql("Q(?x) <- Student(?x)\nQ(?y) <- takes(?y, ?x)"),
        "SELECT DISTINCT ?x WHERE { { ?x a <Student> . } UNION { ?x <takes> ?x_ . } }"
    );
}

#[test]
fn unions_multiply_out_and_blank_nodes_stay_in_their_branch() {
    let query = parse("ASK { ?x :takes [] . { ?x a :Student } UNION { ?x :age 3 } }").unwrap();
    assert_eq!(query.rules.len(), 2);
    assert!(query.sparql.contains("_:b0") && query.sparql.contains("_:b1") && !query.is_ground());
}

#[test]
fn a_literal_stays_text_in_the_sparql() {
    let query = parse(r#"Q(?x) <- age(?x, "} \" . ?x ?p ?o")"#).unwrap();
    assert_eq!(parse(&query.sparql).unwrap().rules, query.rules);
    assert!(
        sparql("Q(?x) <- age(?x, -4.5)")
            .contains("\"-4.5\"^^<http://www.w3.org/2001/XMLSchema#decimal>")
    );
}

#[test]
fn other_sparql_is_refused_by_name() {
    for (text, name) in [
        (
            "SELECT ?x { ?x a :Student OPTIONAL { ?x :age ?a } }",
            "OPTIONAL",
        ),
        ("SELECT ?x { ?x :age ?a FILTER(?a < 3) }", "FILTER"),
        ("SELECT ?x { ?x a :Student MINUS { ?x :age ?a } }", "MINUS"),
        ("SELECT ?x { GRAPH ?g { ?x a :Student } }", "GRAPH"),
        (
            "SELECT ?x { SERVICE <http://e/> { ?x a :Student } }",
            "SERVICE",
        ),
        ("SELECT ?x { ?x a :Student VALUES ?x { :logic } }", "VALUES"),
        ("SELECT ?y { ?x a :Student BIND(?x AS ?y) }", "BIND"),
        ("SELECT (COUNT(?x) AS ?n) { ?x a :Student }", "COUNT"),
        ("SELECT ?x { ?x a :Student } GROUP BY ?x", "GROUP BY"),
        ("SELECT ?x { ?x a :Student } ORDER BY ?x", "ORDER BY"),
        ("SELECT ?x { ?x a :Student } LIMIT 1", "LIMIT"),
        ("SELECT ?x FROM <http://e/> { ?x a :Student }", "FROM"),
        ("SELECT ?x { { SELECT ?x { ?x a :Student } } }", "subquery"),
        ("SELECT ?x { ?x :takes+ ?y }", "property path"),
        ("SELECT ?x { ?x ?p ?y }", "in place of a property"),
        ("SELECT ?x { ?x a ?c }", "in place of a class"),
        ("SELECT ?x { ?x rdfs:subClassOf :Student }", "subClassOf"),
        ("SELECT ?x { ?x owl:sameAs :logic }", "sameAs"),
        ("CONSTRUCT { ?x a :Course } { ?x a :Student }", "CONSTRUCT"),
        ("DESCRIBE :logic", "DESCRIBE"),
        ("INSERT DATA { :logic a :Course }", "INSERT"),
    ] {
        let message = parse(text).unwrap_err().message;
        assert!(
            message.contains(name) && message.contains("not supported"),
            "{text}: {message}"
        );
    }
}

#[test]
fn an_error_has_its_place_and_cause() {
    for (text, place, cause) in [
        (" \n", (1, 1), "empty"),
        ("Q(?x) <-\n  Studnet(?x)", (2, 3), "Did you mean Student?"),
        ("Q(?x) <- Course(?x)", (1, 10), "ambiguous"),
        ("Q(?x) <- takes(?x)", (1, 10), "two arguments"),
        ("Q(?x) <- Student(?x", (1, 20), "the end of the query"),
        ("Q(?y) <- Student(?x)", (1, 10), "?y is returned"),
        (
            "Q(?x) <- age(?x,?v), Student(?v)",
            (1, 22),
            "both as an individual and as a literal",
        ),
        ("Q(?x) <- takes(?x, \"é\")", (1, 10), "object property"),
        (
            "SELECT ?x {\n ?x a ub:Student }",
            (2, 7),
            "\"ub:\" is not declared",
        ),
        ("SELECT ?x {\n ?x a :Student", (2, 15), "} is missing"),
        (
            "SELECT ?x {\n ?x a :Student\n FILTER(true) }",
            (3, 2),
            "FILTER",
        ),
    ] {
        let error = parse(text).unwrap_err();
        assert!(
            (error.line, error.column) == place && error.message.contains(cause),
            "{text}: {error}"
        );
    }
}

#[test]
fn a_name_that_the_ontology_lacks_is_a_warning_in_sparql() {
    assert!(
        parse("SELECT ?x { ?x a :Studnet }").unwrap().warnings[0]
            .to_string()
            .contains("Did you mean <http://e/#Student>?")
    );
}

#[test]
fn a_variable_of_unknown_sort_is_asked_for_as_both() {
    for (pattern, rules) in [
        ("?x rdfs:label ?l", 2),
        ("?x rdfs:label ?l . ?y rdfs:label ?l", 2),
        ("?x rdfs:label ?l ; :unknown []", 4),
        ("?x rdfs:label 'a'", 1),
        ("?x rdfs:seeAlso ?y . ?y a :Student", 1),
        ("?x rdfs:label ?l ; :age ?l", 1),
        ("?x rdfs:seeAlso ?y ; :takes ?y", 1),
    ] {
        let query = parse(&format!("SELECT ?x {{ {pattern} }}")).unwrap();
        assert_eq!(query.rules.len(), rules, "{pattern}");
        assert!(!query.sparql.contains("UNION"));
        assert_eq!(query.warnings.is_empty(), !pattern.contains("unknown"));
    }
    let many: String = (0..13).map(|n| format!("?x rdfs:label ?l{n} . ")).collect();
    assert!(
        parse(&format!("ASK {{ {many} }}"))
            .unwrap_err()
            .message
            .contains("ask for fewer")
    );
}

#[test]
fn no_prefix_of_a_query_panics() {
    for text in [
        r#"Q(?é) <- 'teacher\'s pet'(?é), age(?é, "ü"@de), takes(?é, <http://e/é>)"#,
        "PREFIX é: <http://e/#> SELECT ?é { ?é é:age 'ü' # ö\n FILTER(?é < 3) }",
    ] {
        let refused = text
            .char_indices()
            .filter(|(end, _)| parse(&text[..*end]).is_err())
            .count();
        assert!(refused > text.len() / 2);
    }
    assert!(
        parse(&format!("ASK {}", "{".repeat(100_000)))
            .unwrap_err()
            .message
            .contains("nested")
    );
}
