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

/// On one line, without the prefixes.
fn sent(text: &str) -> String {
    on_one_line(&parse(text).unwrap().algebra.unwrap().sent, str::to_owned)
}

#[test]
fn any_other_query_is_sent_as_written_less_what_is_set_aside() {
    for (text, expected) in [
        (
            "select ?x { ?x :age ?a filter(?a<3) } order by desc(?a) limit 1 offset 2",
            "select ?x { ?x :age ?a filter(?a<3) }",
        ),
        (
            "SELECT DISTINCT * FROM <http://g/> FROM NAMED :g { GRAPH ?g { ?z :takes+ ?a } }",
            "SELECT DISTINCT ?z ?a { { ?z :takes+ ?a } }",
        ),
        (
            "SELECT ?x { { SELECT ?x { ?x :age 'LIMIT 1' } ORDER BY (EXISTS { ?x a ?c }) } }",
            "SELECT ?x { { SELECT ?x { ?x :age 'LIMIT 1' } } }",
        ),
        (
            "SELECT ?x { ?x :age ?limit SERVICE SILENT ?s { ?x :p '}' } } ORDER BY ?x VALUES ?x { :logic }",
            "SELECT ?x { ?x :age ?limit FILTER(true) } VALUES ?x { :logic }",
        ),
        (
            "ASK { ?x :age 'a'@from . ?x :graph ?y MINUS { ?x :limit 1 } } # LIMIT",
            "ASK { ?x :age 'a'@from . ?x :graph ?y MINUS { ?x :limit 1 } }",
        ),
        (
            "CONSTRUCT { ?x a [ :age ?n ] } WHERE { ?x :takes ?y }",
            "SELECT DISTINCT ?x WHERE { ?x :takes ?y }",
        ),
        (
            "CONSTRUCT { :logic a :Student } { ?x :takes ?y }",
            "ASK { ?x :takes ?y }",
        ),
        (
            "CONSTRUCT WHERE { ?x :takes $y }",
            "SELECT DISTINCT ?x ?y WHERE { ?x :takes $y }",
        ),
        (
            "DESCRIBE :logic ?y { ?x :takes ?y }",
            "SELECT DISTINCT ?y { ?x :takes ?y }",
        ),
        (
            "DESCRIBE :logic { ?x :takes ?y }",
            "SELECT DISTINCT ?x ?y { ?x :takes ?y }",
        ),
        (
            "SELECT * { :logic a/rdfs:subClassOf* :Student }",
            "ASK { :logic a/rdfs:subClassOf* :Student }",
        ),
        ("SELECT ?y { ?x a :Student }", "SELECT ?y { ?x a :Student }"),
        ("ASK {}", "ASK {}"),
    ] {
        assert_eq!(sent(text), expected);
        let judged = parse(text).unwrap().sparql;
        assert_eq!(parse(&judged).unwrap().sparql, judged);
    }
}

#[test]
fn modifiers_and_graphs_leave_a_union_of_patterns_what_it_was() {
    let query =
        parse("SELECT ?x FROM :g { GRAPH ?g { ?x :takes ?y } } ORDER BY ?y LIMIT 10").unwrap();
    assert_eq!(
        query.sparql,
        parse("Q(?x) <- takes(?x, ?y)").unwrap().sparql
    );
    assert_eq!(query.set_aside, [SetAside::Graphs, SetAside::Modifiers]);
}

#[test]
fn each_pattern_knows_where_its_name_is() {
    for (text, expected) in [
        (
            "SELECT * { ?x a :Student ; :takes ?a , ?b OPTIONAL { ?b :takes ?c } ?c ?p ?d }",
            vec![
                (16, ":Student"),
                (27, ":takes"),
                (27, ":takes"),
                (56, ":takes"),
                (71, "?p"),
            ],
        ),
        (
            "Q(?x) <- 'teacher\\'s pet'(?x), takes (?x, ?y)",
            vec![(9, "'teacher\\'s pet'"), (31, "takes")],
        ),
    ] {
        let written = parse(text).unwrap().written;
        let found = written
            .iter()
            .map(|it| (it.span.start, &text[it.span.clone()]));
        assert_eq!(Vec::from_iter(found), expected);
    }
}

#[test]
fn an_update_is_refused_by_name() {
    for (text, name) in [
        ("INSERT DATA { :logic a :Course }", "INSERT"),
        ("PREFIX a: <urn:a:> delete where { ?s ?p ?o }", "DELETE"),
        ("SELECT * { ?s ?p ?o } ; DROP ALL", "DROP"),
        ("COPY DEFAULT TO :g", "COPY"),
    ] {
        assert!(
            parse(text)
                .unwrap_err()
                .message
                .starts_with(&format!("{name} makes this an update")),
            "{text}"
        );
    }
    assert!(
        parse("Copy(?x) <- Student(?x)").is_ok() && parse("ASK { ?delete :drop 'INSERT' }").is_ok()
    );
}

#[test]
fn a_query_past_the_limits_is_refused_and_one_at_them_is_read() {
    let nested = |open: &str, close: &str, depth: usize| {
        format!(
            "ASK {{ ?x :age ?a {}?a{} }}",
            open.repeat(depth),
            close.repeat(depth)
        )
    };
    for (text, limit) in [
        (
            nested("FILTER(", ")", 1)
                .replace("(?a)", &format!("{}?a{}", "(".repeat(13), ")".repeat(13))),
            "parentheses 12",
        ),
        (nested("{", "}", 40), "nested 32"),
        (
            format!("ASK {{ ?x :age ?a FILTER({}?a) }}", "?a + ".repeat(600)),
            "512 groups",
        ),
        (
            format!("ASK {{ {} FILTER(true) }}", "?x :age ?a . ".repeat(600)),
            "512 triple patterns",
        ),
        (format!("ASK {{}} #{}", " ".repeat(1 << 20)), "1 MiB"),
    ] {
        assert!(parse(&text).unwrap_err().message.contains(limit), "{limit}");
    }
    for text in [
        format!("ASK {{ ?x :age ?a FILTER({}?a) }}", "?a + ".repeat(500)),
        format!(
            "ASK {{ ?x :age ?a {} }}",
            "OPTIONAL { ?x :age ?b } ".repeat(500)
        ),
        format!(
            "ASK {{ VALUES (?x ?a) {{ {} }} }}",
            "(:logic -1) ".repeat(5000)
        ),
    ] {
        let algebra = parse(&text).unwrap().algebra.unwrap();
        assert!(
            algebra
                .evaluate(&Graph::from_iter([]), &Default::default())
                .is_ok()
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
            "SELECT ?x {\n ?x a :Student\n FILTER(?x = 'a) }",
            (3, 19),
            "quote is missing",
        ),
        (
            "Q(?x) <- owl:sameAs(?x, logic)",
            (1, 10),
            "Write the query in SPARQL",
        ),
        ("DESCRIBE :logic", (1, 1), "WHERE part"),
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
            .unwrap()
            .algebra
            .is_some()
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
