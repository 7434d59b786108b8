//! `rules:FILE`, in both formats.

use std::fs;

use oxrdf::{Dataset, GraphName};
use tempfile::TempDir;

use super::scripted::apply;
use super::*;
use crate::results::Configuration;

const PREFICES: &str = "Prefices { e : http://example.org/
    rdf: http://www.w3.org/1999/02/22-rdf-syntax-ns#
    xsd:http://www.w3.org/2001/XMLSchema# }";

const PAIRS: &str = "SELECT ?x ?y { ?x :q ?y }";

fn try_rules(file: &str, text: impl AsRef<[u8]>, tbox: &str) -> Result<Box<dyn Engine>, String> {
    let home = TempDir::new().unwrap();
    let file = home.path().join(file);
    fs::write(&file, text).unwrap();
    let name = format!("rules:{}", file.display());
    open(
        &name,
        &ntriples(tbox),
        &options_in(home.path()),
        &Cancel::default(),
    )
    .map_err(|it| it.to_string())
}

fn updates(text: &str, tbox: &str) -> Box<dyn Engine> {
    try_rules("my.ru", sparql(text), tbox).unwrap()
}

fn pie(rules: &str) -> Box<dyn Engine> {
    try_rules("my.pie", format!("{PREFICES}\nRules {{\n{rules}\n}}"), "").unwrap()
}

#[test]
fn updates_make_a_reasoner() {
    let home = TempDir::new().unwrap();
    let file = home.path().join("my own.RU");
    let rule = "\u{feff}PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>\r
        INSERT { ?x a ?d } WHERE { ?x a/rdfs:subClassOf+ ?d } ;\r\n";
    fs::write(&file, rule).unwrap();
    let engine = conforms(
        &format!("rules:{}", file.display()),
        &options_in(home.path()),
    );
    assert_eq!(
        engine.configuration(),
        [Configuration::OwnRules(1), Configuration::Monotone]
    );
    assert_ne!(engine.version(), updates("", "").version());
}

/// Against spareval, which runs the same updates over and over until nothing changes.
#[test]
fn random_updates_give_what_a_store_would() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |choices: &[&'static str]| *random.choice(choices).unwrap();
        let (properties, nodes) = ([":p", ":q", ":r"], [":a", ":b", ":c"]);
        let mut rules = Vec::new();
        for _ in 0..3 {
            let mut body = String::from(pick(&[
                "?x :p ?y .",
                "?x ?v ?y .",
                "?y :q ?x .",
                "?x :r [] .",
            ]));
            for _ in 0..2 {
                body += " ";
                body += pick(&[
                    "",
                    "?y :p ?z .",
                    "?z ?v ?x .",
                    "?x :r ?x .",
                    "?y :q :a .",
                    "?x :p + ?z .",
                    "?y ( :p | ^ :q ) * ?z .",
                    "?x ( :p / :r ) ? ?z .",
                    "?z ! :p ?y .",
                    "{ ?y :p ?z } UNION { ?x :r ?w }",
                    "FILTER(?x != ?y)",
                    "FILTER(!BOUND(?z) || isIRI(?z))",
                    "VALUES ?z { :a 1 }",
                    "VALUES (?x ?w) { ( :a :b ) (UNDEF :c ) }",
                    "{ ?z :r ?n BIND(IF(?n < 2, ?n + 1, ?none) AS ?w) }",
                    "{ ?w :q ?z FILTER(!BOUND(?x)) }",
                    "{ SELECT DISTINCT ?z { ?z :p ?y } }",
                ]);
            }
            let head = [0; 2].map(|_| {
                let terms = ["?x", "?y", "?z", "?w", ":a"];
                format!(
                    "{} {} {} .",
                    pick(&terms),
                    pick(&[":p", ":q", ":r", "?v", "?y"]),
                    pick(&terms)
                )
            });
            rules.push(format!(
                "INSERT {{ {} }} WHERE {{ {body} }}",
                head.join(" ")
            ));
        }
        let mut triples = |count| {
            let triple = |_| {
                format!(
                    "{} {} {} .",
                    pick(&nodes),
                    pick(&properties),
                    pick(&[":a", ":b", ":c", "1"])
                )
            };
            Vec::from_iter((0..count).map(triple)).join(" ")
        };
        let (rules, tbox, abox) = (rules.join(" ;\n"), triples(2), triples(3));

        let mut expected = Dataset::new();
        assert!(apply(
            &sparql(&format!("INSERT DATA {{ {tbox} {abox} }}")),
            &mut expected
        ));
        let mut size = 0;
        while size < expected.len() {
            size = expected.len();
            assert!(apply(&sparql(&rules), &mut expected), "{rules}");
        }
        let row = |it: oxrdf::TripleRef<'_>| {
            vec![
                it.subject.to_string(),
                it.predicate.to_string(),
                it.object.to_string(),
            ]
        };
        let expected = wire::sorted_rows(
            expected
                .graph(&GraphName::DefaultGraph)
                .iter()
                .map(row)
                .collect(),
        );
        let reply = ask(
            &*updates(&rules, &tbox),
            &abox,
            "SELECT ?s ?p ?o { ?s ?p ?o }",
        );
        assert_eq!(
            reply.unwrap(),
            expected,
            "seed {seed}: {rules}\n{tbox} {abox}"
        );
    }
}

#[test]
fn a_guard_on_what_is_inserted_changes_nothing() {
    let rule =
        "INSERT { ?y :q ?x } WHERE { ?x :p ?y FILTER NOT EXISTS { ?y :q ?x } FILTER(?x != ?y) }";
    let reply = ask(&*updates(rule, ""), ":a :p :b, :a .", PAIRS);
    assert_eq!(reply.unwrap(), rows(&[":b :a"]));
}

#[test]
fn blank_nodes_in_a_conclusion_are_new_for_each_individual() {
    let shared = "SELECT ?x ?y { ?x :p ?v . ?y :p ?v . ?v a :B }";
    for engine in [
        updates("INSERT { ?x :p [ a :B ] } WHERE { ?x a :A }", ""),
        pie("Id: some\n x <rdf:type> <e:A>\n ---\n x <e:p> y\n y <rdf:type> <e:B>"),
    ] {
        assert_eq!(
            ask(&*engine, ":a a :A . :b a :A .", shared).unwrap(),
            rows(&[":a :a", ":b :b"])
        );
    }
}

#[test]
fn rules_without_end_cost_one_test() {
    let engine = updates("INSERT { ?y :p [] } WHERE { ?x :p ?y }", "");
    let request = Request {
        abox: &ntriples(":a :p :b ."),
        sparql: None,
        timeout: Duration::from_millis(50),
    };
    let error = engine.ask(request, &Cancel::default()).unwrap_err();
    assert!(matches!(error, EngineError::TimedOut(_)), "{error}");
    assert_eq!(
        ask(&*engine, ":a :q :b .", PAIRS).unwrap(),
        rows(&[":a :b"])
    );
}

#[test]
fn an_update_that_is_not_understood_is_refused_by_its_line() {
    let first = "PREFIX : <urn:a;b#> # OPTIONAL ; }\nINSERT DATA { :a :p \"\"\";\n}MINUS\"\"\" ; :optional 'x' } ;\n";
    let rule = |body: &str| format!("INSERT {{ ?x :q ?y }}\nWHERE {{ ?x :p ?y\n{body} }}");
    for (text, line, cause) in [
        (
            rule("OPTIONAL { ?y :p ?z }"),
            6,
            "with OPTIONAL, more data could undo",
        ),
        (rule("minus { ?y :p ?z }"), 6, "with MINUS"),
        (rule("FILTER NOT EXISTS { ?y :q ?x }"), 6, "with NOT EXISTS"),
        (
            rule("FILTER(IF(EXISTS { ?y :q ?x }, false, true))"),
            6,
            "evaluate EXISTS",
        ),
        (rule("{ SELECT ?y { ?y :p ?z } LIMIT 1 }"), 6, "LIMIT"),
        (
            rule("{ SELECT ?y { ?y :p ?z } GROUP BY ?y }"),
            6,
            "GROUP BY",
        ),
        (rule("FILTER(RAND() < 1)"), 6, "RAND gives another value"),
        (rule("FILTER(:own(?x))"), 4, "evaluate <urn:a;b#own>"),
        (rule("GRAPH ?g { ?y :p ?z }"), 6, "no GRAPH"),
        (rule("?y ?z"), 6, "not a SPARQL update"),
        ("DELETE WHERE { ?x :p ?y }".into(), 4, "no DELETE"),
        ("\nADD :g TO :g".into(), 5, "no ADD"),
        (
            "INSERT { ?x :q ?z } WHERE { ?x :p ?y\nFILTER NOT EXISTS { ?x :q ?z } }".into(),
            5,
            "NOT EXISTS",
        ),
    ] {
        let error = try_rules("my.ru", format!("{first}{text}"), "")
            .err()
            .unwrap();
        assert!(
            error.contains(&format!("my.ru, line {line}: ")) && error.contains(cause),
            "{text}: {error}"
        );
    }
    assert!(
        try_rules("my.ru", b"\n\n# \xe9", "")
            .err()
            .unwrap()
            .ends_with("line 3: this is not UTF-8")
    );
    assert!(
        try_rules("my.rules", "", "")
            .err()
            .unwrap()
            .contains("jena-rules:")
    );
}

#[test]
fn constraints_hold_of_a_rule_or_of_one_conclusion() {
    let engine = pie("/* both\n ways */ Id: turn // a comment
        x <e:p> y [Constraint x != z, y != <e:c>, x!=blank_node, x != u]
        z <e:r> \"1\"^^xsd:integer
        ----------
        x <e:q> y
        y <e:q> x [Constraint y != z]");
    let data = ":z :r 1 ; :p :a . :a :p :b, :c, :z . [] :p :d .";
    assert_eq!(
        ask(&*engine, data, PAIRS).unwrap(),
        rows(&[":a :b", ":b :a", ":a :z"])
    );
}

#[test]
fn a_context_is_seen_only_by_a_premise_that_names_it() {
    let engine = pie("Id: hide
        x <e:p> y
        ---
        x <e:q> y [Context <e:hidden>]
        Id : show
        x <e:q> y [Context <http://example.org/hidden>] [Constraint x != y]
        ---
        y <e:q> x
        Id: never
        x <e:q> y [Context <e:other>]
        ---
        x <e:q> x");
    assert_eq!(
        ask(&*engine, ":a :p :b . :c :q :d .", PAIRS).unwrap(),
        rows(&[":b :a", ":c :d"])
    );
}

#[test]
fn axioms_join_the_data_and_checks_reject_it() {
    let text = format!(
        "{PREFICES} Axioms {{ <e:p> <e:label> \"a // \\\"b\"@en\n _:n <e:q> <e:p> }} Rules {{
        Consistency: loop
            x p x
            p <e:label> \"a // \\\"b\"@en
            ---
        Consistency: needs a value
            x <rdf:type> <e:A>
            ---
            x <e:p> y
        }}"
    );
    let engine = try_rules("my.pie", text, "").unwrap();
    assert_eq!(
        ask(&*engine, "", "SELECT ?y { [] :q ?y }").unwrap(),
        rows(&[":p"])
    );
    assert_eq!(
        ask(&*engine, ":a :p :a .", "").unwrap(),
        Reply::Inconsistent
    );
    assert_eq!(
        ask(&*engine, ":a a :A ; :p :b .", "").unwrap(),
        Reply::Consistent
    );
    let error = ask(&*engine, ":a a :A .", "").unwrap_err().to_string();
    assert!(error.contains("needs a value on line 9"), "{error}");
}

#[test]
fn a_cut_is_warned_of_unless_its_rule_is_symmetric() {
    let engine = pie("Id: symmetric
        x <e:p> y [Constraint y != z]
        x <e:p> z [Cut]
        ---
        y <e:q> z
        Id: chain
        x <e:r> y
        y <e:r> z [Cut]
        ---
        x <e:q> z");
    assert_eq!(
        engine.configuration().last(),
        Some(&Configuration::CutsIgnored(vec![12]))
    );
    let reply = ask(&*engine, ":a :p :b, :c ; :r :d . :d :r :e .", PAIRS);
    assert_eq!(reply.unwrap(), rows(&[":b :c", ":c :b", ":a :e"]));
}

#[test]
fn a_rule_set_that_is_not_understood_is_refused_by_its_line() {
    for (rules, line, cause) in [
        ("x p y\n---\ny p x", 5, "expected Id: or Consistency:"),
        ("Id: a x <e:p> y\n---\ny p x", 5, "on a line of its own"),
        (
            "Id: a\nx p\ny p z\n---\ny p x",
            6,
            "an object, and found `x p`",
        ),
        ("Id: a\nx p y .\n---\ny p x", 6, "found `x p y .`"),
        ("Id: a\nx p y\ny p x", 8, "a line of dashes"),
        ("Id: a\nx p y\n---", 5, "concludes nothing"),
        ("Id: a\nx <owl:sameAs> y\n---\ny p x", 6, "the prefix owl"),
        ("Id: a\n?x p y\n---\ny p x", 6, "found `?x`"),
        ("Id: a\nx p y [Filter x]\n---\ny p x", 6, "found `Filter`"),
        (
            "Id: a\nx p y [Constraint x = y]\n---\ny p x",
            6,
            "expected `!=`",
        ),
        (
            "Id: a\nx p y [Constraint x != literal]\n---\ny p x",
            6,
            "found `literal`",
        ),
        (
            "Id: a\nx p y [Context c]\n---\ny p x",
            6,
            "expected an <IRI>",
        ),
        ("Id: a\nx p y\n---\ny p x [Cut]", 8, "after a conclusion"),
        ("Id: a\nx p \"y\n---\ny p x", 6, "a literal starts here"),
        ("/* Id: a", 5, "a comment starts here"),
        ("}\nAxioms {", 6, "nothing after the rules"),
    ] {
        let text = format!("{PREFICES}\nRules {{\n{rules}\n}}");
        let error = try_rules("my.pie", text, "").err().unwrap();
        assert!(
            error.contains(&format!("my.pie, line {line}: ")) && error.contains(cause),
            "{rules}: {error}"
        );
    }
}

#[test]
fn a_damaged_rule_file_is_read_or_refused_and_never_a_panic() {
    let pie = format!(
        "{PREFICES} Axioms {{ <e:é> <e:p> \"é\"^^<xsd:string> }} Rules {{ /* é */
        Id: a\n x <e:p> \"1\"@en [Constraint x != <e:b>] [Cut]\n --\n x <e:q> y [Context <e:c>]\n }}"
    );
    let update =
        "PREFIX : <urn:é> INSERT { ?x :q 'é\\'' } WHERE { ?x :p* ?y FILTER(?y < 1) } ; # é";
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for (file, text) in [("my.pie", pie.as_str()), ("my.ru", update)].repeat(300) {
        let mut characters = Vec::from_iter(text.chars());
        let (from, to) = (
            random.usize(..characters.len()),
            random.usize(..characters.len()),
        );
        match random.u8(..3) {
            0 => characters.truncate(to),
            1 => drop(characters.remove(to)),
            _ => characters[to] = characters[from],
        }
        if let Err(error) = try_rules(file, String::from_iter(characters), "") {
            assert!(error.contains(", line "), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 300, "{refused}");
}
