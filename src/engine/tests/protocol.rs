//! The optional parts of the adapter protocol.

use serde_json::{Value, json};

use super::adapters::faulty;
use super::*;

/// What it supports, and the request that it gets for the query.
fn echoed(supports: &str, query: &str) -> (Supports, Value) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("request");
    let name = faulty(&["record", file.to_str().unwrap(), supports]);
    let engine = start(&name, "", &options_in(folder.path()));
    ask(&*engine, "", query).unwrap();
    let text = std::fs::read_to_string(file).unwrap();
    (engine.supports(), serde_json::from_str(&text).unwrap())
}

#[test]
fn patterns_go_only_to_an_adapter_that_asks_for_them() {
    let query = "SELECT DISTINCT ?y ?x { ?x :p ?y { ?x a :A } UNION { ?y :q \"v\"@en } }";
    let (supports, request) = echoed(r#"["patterns", "later"]"#, query);
    assert!(supports.patterns && !supports.sparql);
    let [p, q, a, class] = [":p", ":q", "rdf:type", ":A"].map(sparql);
    let branches = json!([
        [["?x", p, "?y"], ["?x", a, class]],
        [["?x", p, "?y"], ["?y", q, "\"v\"@en"]]
    ]);
    assert_eq!(
        request["patterns"],
        json!({"returned": ["?y", "?x"], "branches": branches})
    );
    let (_, request) = echoed(r#"["patterns"]"#, "ASK { :A a :A }");
    assert_eq!(
        request["patterns"],
        json!({"returned": [], "branches": [[[class, a, class]]]})
    );

    for other in ["[]", "null", r#""patterns""#, r#"{"sparql": true}"#] {
        let (supports, request) = echoed(other, query);
        assert_eq!(supports, Supports::default());
        assert_eq!(request.as_object().unwrap().len(), 3, "{request}");
    }
}

#[test]
fn a_query_that_is_no_union_of_patterns_comes_without_them() {
    let (supports, request) = echoed(
        r#"["sparql", "patterns"]"#,
        "SELECT ?x { ?x :p ?y FILTER(?y > 1) }",
    );
    assert!(supports.sparql && supports.patterns);
    assert!(request["sparql"].is_string() && request.get("patterns").is_none());
}
