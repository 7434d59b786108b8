//! `sparql:` against real servers.

use std::process::Command;

use super::adapters::servers::Server;
use super::adapters::virtuoso::Virtuoso;
use super::*;
use crate::results::{Configuration, Placement};

const GRAPHS: &str =
    "SPARQL SELECT DISTINCT ?g { GRAPH ?g { ?s ?p ?o } }; SELECT rs_name FROM sys_rdf_schema;";
const OF_B: &str = "SELECT ?x { ?x a :B }";

#[test]
#[ignore = "needs .ci/install-engines"]
fn virtuoso_reasons_and_is_left_as_it_was() {
    let virtuoso = Virtuoso::start();
    let (name, options) = (format!("sparql:{}", virtuoso.url), installed());
    let engine = conforms(&name, &options);
    assert!(engine.version().starts_with("Virtuoso/07"));
    assert!(virtuoso.sql(GRAPHS).contains("urn:lacuna:"));

    // Two TBoxes take turns, and a long one arrives whole.
    let chain: String = (0..1500)
        .map(|n| format!(":C{n} rdfs:subClassOf :B, [ owl:onProperty :p ] ."))
        .collect();
    let second = start(
        &format!("sparql:virtuoso+{}", virtuoso.url),
        &chain,
        &options,
    );
    for _ in 0..2 {
        assert_eq!(ask(&*second, ":a a :C1499 .", OF_B).unwrap(), rows(&[":a"]));
        assert_eq!(ask(&*engine, ":a a :C1499 .", OF_B).unwrap(), rows(&[]));
    }
    drop((engine, second));
    assert!(!virtuoso.sql(GRAPHS).contains("urn:lacuna:"));

    // A run that never cleans up, and learns from the next that the store is no longer its own.
    let crashed = start(
        &format!("{name}?run=1"),
        ":A rdfs:subClassOf :B .",
        &options,
    );
    let next = start(&name, "", &options);
    assert!(ask(&*crashed, ":a a :B .", OF_B).is_err());
    assert_eq!(ask(&*next, ":a a :A .", OF_B).unwrap(), rows(&[]));
    std::mem::forget(crashed);
    drop(next);
    assert!(!virtuoso.sql(GRAPHS).contains("urn:lacuna:"));

    virtuoso.sql("SPARQL INSERT INTO <urn:theirs> { <urn:z> a <http://example.org/B> };");
    assert!(refusal(&name, &options).contains("other data, in the graph <urn:theirs>"));
    let sharing = start(
        &name,
        "",
        &EngineOptions {
            allow_other_data: true,
            ..options
        },
    );
    assert_eq!(ask(&*sharing, ":a a :B .", OF_B).unwrap(), rows(&[":a"]));
    drop(sharing);
    let left = virtuoso.sql(GRAPHS);
    assert!(
        left.contains("urn:theirs") && !left.contains("urn:lacuna:"),
        "{left}"
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn virtuoso_takes_a_password_from_the_environment() {
    // The test runs itself again, since it cannot safely change its own environment.
    if let Ok(name) = std::env::var("LACUNA_TEST_STORE") {
        conforms(&name, &installed());
        return;
    }
    let virtuoso = Virtuoso::start();
    virtuoso
        .sql("DB.DBA.USER_CREATE('tester', 'right-secret'); GRANT SPARQL_UPDATE TO \"tester\";");
    for password in ["right-secret", "wrong-secret"] {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["virtuoso_takes_a_password", "--ignored"])
            .env("LACUNA_TEST_STORE", format!("sparql:{}-auth", virtuoso.url))
            .envs([
                ("LACUNA_SPARQL_USER", "tester"),
                ("LACUNA_SPARQL_PASSWORD", password),
            ])
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert_eq!(
            output.status.success(),
            password == "right-secret",
            "{said}"
        );
        assert!(
            !said.contains(password) && (output.status.success() || said.contains("401")),
            "{said}"
        );
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn virtuoso_follows_same_as_when_told_and_gives_numbers_back_whole() {
    let virtuoso = Virtuoso::start();
    for (preset, expected) in [("virtuoso", rows(&[])), ("virtuoso-same-as", rows(&[""]))] {
        let engine = start(
            &format!("sparql:{preset}+{}", virtuoso.url),
            "",
            &installed(),
        );
        let reply = ask(
            &*engine,
            ":a owl:sameAs :b . :a :p :c .",
            "ASK { :b :p :c }",
        );
        assert_eq!(reply.unwrap(), expected);
        let warns = engine.configuration().iter().any(Configuration::is_warning);
        assert_eq!(warns, preset == "virtuoso");
    }

    let engine = start(&format!("sparql:{}", virtuoso.url), "", &installed());
    let values = "SELECT DISTINCT ?v { ?x :p ?v }";
    for (number, datatype) in [
        ("1.2345678901234567E0", "double"),
        ("-9.87654321E-200", "double"),
        ("16777215", "float"),
        ("0.1234567890123456789", "decimal"),
    ] {
        let literal = format!("\"{number}\"^^<http://www.w3.org/2001/XMLSchema#{datatype}>");
        let reply = ask(&*engine, &format!(":a :p {literal} ."), values);
        assert_eq!(reply.unwrap(), rows(&[&literal]));
    }
    let alike = ask(&*engine, ":a :p 1.0000001E0 . :b :p 1.0000002E0 .", values);
    assert!(alike.unwrap_err().to_string().contains("rounds numbers"));
}

/// Names outside ASCII, and a TBox that is larger than servers let a form be.
fn takes_galen(name: &str) -> Box<dyn Engine> {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/corpus/galen/full.owl");
    let ontology = crate::owl::Ontology::load(&[file]).unwrap();
    let tbox = ontology.tbox_ntriples(&[]) + &ntriples(":Müşteri rdfs:subClassOf :顧客 .");
    assert!(tbox.len() > 2 << 20, "{}", tbox.len());
    let engine = open(name, &tbox, &installed(), &Cancel::default()).unwrap();
    let reply = ask(
        &*engine,
        ":Zoë a :Müşteri ; :adı \"Zoë 😀\" .",
        "SELECT ?x ?v { ?x a :Müşteri ; :adı ?v }",
    );
    assert_eq!(
        reply.unwrap(),
        Reply::Rows(vec![vec![sparql(":Zoë"), "\"Zoë 😀\"".into()]])
    );
    let restrictions = "SELECT (COUNT(DISTINCT ?r) AS ?n) { ?r owl:onProperty ?p }";
    let count = tbox.matches("#onProperty>").count();
    let count = oxrdf::Literal::from(i64::try_from(count).unwrap()).to_string();
    assert_eq!(ask(&*engine, "", restrictions).unwrap(), rows(&[&count]));
    engine
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn virtuoso_takes_galen() {
    let virtuoso = Virtuoso::start();
    let engine = takes_galen(&format!("sparql:{}", virtuoso.url));
    let reply = ask(&*engine, ":Zoë a :Müşteri .", "SELECT ?x { ?x a :顧客 }");
    assert_eq!(reply.unwrap(), rows(&[":Zoë"]));
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn oxigraph_takes_galen_and_is_seen_to_infer_nothing() {
    let server = Server::oxigraph(&installed().folders.data);
    let url = &server.url;
    let engine = takes_galen(&format!("sparql:{url}/query"));
    assert!(engine.version().starts_with("Oxigraph/"));
    assert_eq!(
        engine.configuration(),
        [
            Configuration::Store(Placement::OwnGraphs),
            Configuration::InfersNothing(true)
        ]
    );
    drop(engine);
    // It would refuse anything that the first run had left, but for Lacuna's own graphs.
    let name = format!("sparql:default-graph+{url}/query,update={url}/update");
    let engine = start(&name, ":A rdfs:subClassOf :B .", &installed());
    assert_eq!(ask(&*engine, ":a a :B .", OF_B).unwrap(), rows(&[":a"]));
    assert_eq!(
        ask(&*engine, "", "SELECT DISTINCT ?s { ?s ?p ?o }").unwrap(),
        rows(&[":A"])
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn jena_is_found_wherever_a_dataset_has_it_reason() {
    for (graph, placement) in [
        ("default", Placement::DefaultGraph),
        ("urn:lacuna:inference", Placement::InferenceGraph),
    ] {
        let server = Server::jena(&installed().folders.data, graph);
        let name = format!("sparql:{}/ds", server.url);
        assert_eq!(
            conforms(&name, &installed()).configuration(),
            [Configuration::Store(placement)]
        );
        let tbox = ":B owl:equivalentClass [ a owl:Restriction ; owl:onProperty :p ; owl:someValuesFrom :A ] .";
        let engine = start(&name, tbox, &installed());
        assert_eq!(
            ask(&*engine, ":a :p :b . :b a :A .", OF_B).unwrap(),
            rows(&[":a"])
        );
        assert_eq!(ask(&*engine, ":a :p :b .", OF_B).unwrap(), rows(&[]));
    }
}
