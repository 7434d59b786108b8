//! What the engine tests share. Ignored ones need `.ci/install-engines`.

#[path = "../../../tests/adapters/mod.rs"]
pub(crate) mod adapters;
mod audit;
mod oracle;
mod protocol;
mod real;
mod real_stores;
mod rl_rdf;
mod rules;
mod runner;
pub(crate) mod scripted;
mod settings;
mod store;

use std::path::{Path, PathBuf};
use std::time::Duration;

use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};

use super::{
    CachePolicy, Engine, EngineError, EngineOptions, Folders, Reply, Request, Supports, UNBOUND,
    wire,
};
use crate::cancel::Cancel;
use crate::registry::Registry;

const PREFIXES: [(&str, &str); 5] = [
    ("", "http://example.org/"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
];

/// Uses the engines that `.ci/install-engines` fetched, and no cache.
pub(crate) fn installed() -> EngineOptions {
    let fallback = || Path::new(env!("CARGO_MANIFEST_DIR")).join("target/lacuna-home");
    let home = std::env::var_os("LACUNA_HOME").map_or_else(fallback, PathBuf::from);
    EngineOptions {
        cache: CachePolicy::Off,
        ..options_in(&home)
    }
}

fn options_in(home: &Path) -> EngineOptions {
    EngineOptions {
        folders: Folders::under(home),
        ..EngineOptions::default()
    }
}

fn ntriples(turtle: &str) -> String {
    let mut header = String::new();
    for (name, iri) in PREFIXES {
        header += &format!("@prefix {name}: <{iri}> .\n");
    }
    let text = header + turtle;
    let quads = RdfParser::from_format(RdfFormat::Turtle).for_slice(&text);
    quads
        .map(|quad| format!("{} .\n", Triple::from(quad.unwrap())))
        .collect()
}

/// Spells out the prefixed names, which must stand between spaces.
fn sparql(text: &str) -> String {
    let expand = |word: &str| {
        let (prefix, local) = word.split_once(':')?;
        PREFIXES
            .iter()
            .find(|(name, _)| *name == prefix)
            .map(|(_, iri)| format!("<{iri}{local}>"))
    };
    text.split(' ')
        .map(|word| expand(word).unwrap_or(word.into()))
        .collect::<Vec<_>>()
        .join(" ")
}

/// Rows, each as terms between spaces.
fn rows(expected: &[&str]) -> Reply {
    let row = |row: &&str| sparql(row).split_whitespace().map(String::from).collect();
    wire::sorted_rows(expected.iter().map(row).collect())
}

pub(crate) fn open(
    name: &str,
    tbox: &str,
    options: &EngineOptions,
    cancel: &Cancel,
) -> Result<Box<dyn Engine>, EngineError> {
    super::open(
        &Registry::new(&options.folders).engine(name)?,
        tbox,
        options,
        cancel,
    )
}

fn start(name: &str, tbox: &str, options: &EngineOptions) -> Box<dyn Engine> {
    open(name, &ntriples(tbox), options, &Cancel::default())
        .unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn refusal(name: &str, options: &EngineOptions) -> String {
    open(name, "", options, &Cancel::default())
        .err()
        .expect("it should not open")
        .to_string()
}

/// An empty query asks for consistency.
fn ask(engine: &dyn Engine, abox: &str, query: &str) -> Result<Reply, EngineError> {
    let (abox, query) = (ntriples(abox), sparql(query));
    let sparql = Some(query.as_str()).filter(|query| !query.is_empty());
    engine.ask(
        Request {
            abox: &abox,
            sparql,
            timeout: Duration::from_secs(120),
        },
        &Cancel::default(),
    )
}

/// What every engine with class hierarchies must get right.
fn conforms(name: &str, options: &EngineOptions) -> Box<dyn Engine> {
    // ELK ignores the assertion of a value, and JFact's `getDataPropertyValues` finds none.
    let returns_values = !["elk", "jfact"].contains(&name);
    let tbox = ":Student a owl:Class ; rdfs:subClassOf :Person . :Person a owl:Class .
        :takes a owl:ObjectProperty . :name a owl:DatatypeProperty .
        :Student rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :takes ; owl:allValuesFrom owl:Thing ] .";
    let engine = start(name, tbox, options);
    let check = |abox: &str, query: &str, expected: Reply| {
        let reply = ask(&*engine, abox, query).map_err(|error| error.to_string());
        assert_eq!(reply, Ok(expected), "{name} on {abox} and {query}");
    };
    let people = "SELECT DISTINCT ?x WHERE { ?x a :Person . }";
    check(
        ":a a :Student . :é a :Person .",
        people,
        rows(&[":a", ":é"]),
    );
    check(":c a :Student .", people, rows(&[":c"]));
    check("", people, rows(&[]));
    check("", "", Reply::Consistent);
    check(":a a :Student ; :takes :b .", "", Reply::Consistent);
    check(
        ":a :takes :b .",
        "SELECT DISTINCT ?y ?x WHERE { ?x :takes ?y . }",
        rows(&[":b :a"]),
    );
    check(
        ":a :takes :b .",
        "SELECT DISTINCT ?x WHERE { ?x :takes _:y . }",
        rows(&[":a"]),
    );
    check(":a a :Student .", "ASK { :a a :Person . }", rows(&[""]));
    check(":a a :Person .", "ASK { :a a :Student . }", rows(&[]));
    check(
        ":a a :Student . :b :undeclared :c . :c a :Undeclared .",
        "SELECT DISTINCT ?x WHERE { { ?x a :Person . } UNION { ?x :undeclared ?y . ?y a :Undeclared . } }",
        rows(&[":a", ":b"]),
    );
    let names = "SELECT DISTINCT ?x ?v WHERE { ?x :name ?v . }";
    for literal in [
        r#""q\"\\u0041\n}é😀""#,
        r#""chat"@fr"#,
        r#""7"^^<http://www.w3.org/2001/XMLSchema#integer>"#,
    ] {
        check(
            &format!(":a :name {literal} ."),
            names,
            rows(&[&*format!(":a {literal}")][..usize::from(returns_values)]),
        );
    }
    check(
        r#":a :name "x" . :b :name "y" ."#,
        r#"SELECT DISTINCT ?x WHERE { ?x :name "x" . }"#,
        rows(if name == "elk" { &[] } else { &[":a"] }),
    );
    if engine.supports().sparql {
        check(
            ":a a :Student ; :takes :b . :c a :Student . :d a :Student .",
            "SELECT ?x ?y { ?x a :Person OPTIONAL { ?x :takes ?y } FILTER(?x != :d ) }",
            Reply::Rows(vec![
                vec![sparql(":a"), sparql(":b")],
                vec![sparql(":c"), UNBOUND.into()],
            ]),
        );
    }
    engine
}
