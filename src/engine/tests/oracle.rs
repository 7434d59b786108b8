//! HermiT gives exactly the certain answers, or says that it cannot.

use super::*;

fn some(property: &str, filler: &str) -> String {
    format!("[ a owl:Restriction ; owl:onProperty {property} ; owl:someValuesFrom {filler} ]")
}

fn certain(tbox: &str, cases: &[(&str, &str, &[&str])]) -> Box<dyn Engine> {
    let engine = start("hermit", tbox, &installed());
    for (abox, query, expected) in cases {
        let reply = ask(&*engine, abox, query).map_err(|error| error.to_string());
        assert_eq!(reply, Ok(rows(expected)), "{abox} {query}");
    }
    engine
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn cases_are_split() {
    certain(
        ":A rdfs:subClassOf [ a owl:Class ; owl:unionOf (:B :C) ] .",
        &[
            (
                ":a a :A .",
                "SELECT ?x { { ?x a :B } UNION { ?x a :C } }",
                &[":a"],
            ),
            (":a a :A .", "SELECT ?x { ?x a :B }", &[]),
            (":a a :A .", "ASK { { ?x a :B } UNION { ?y a :C } }", &[""]),
            (
                ":a a :A . :b a :A .",
                "ASK { { :a a :B } UNION { :b a :C } }",
                &[],
            ),
            // Whichever m is, some B has an edge to some C.
            (
                ":a :p :b, :m . :b a :B ; :r :m . :m a :A ; :r :c . :c a :C .",
                "SELECT ?x { ?x :p ?y . ?y a :B . ?y :r ?z . ?z a :C }",
                &[":a"],
            ),
            (
                ":a a :A . :d a :D .",
                "ASK { { ?x a :B . ?y a :D } UNION { ?x a :C . :d a :D } }",
                &[""],
            ),
            (
                ":a a :A . :d a :E .",
                "ASK { { ?x a :B . ?y a :D } UNION { ?x a :C . :d a :E } }",
                &[],
            ),
        ],
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn unreturned_variables_match_unnamed_individuals() {
    let tbox = format!(
        ":A rdfs:subClassOf {} . :B rdfs:subClassOf {} . :r rdfs:subPropertyOf :s .",
        some(":r", ":B"),
        some(":age", "xsd:integer")
    );
    let engine = certain(
        &tbox,
        &[
            (
                ":a a :A .",
                "SELECT ?x { ?x :s ?y . ?y a :B . ?y :age _:v }",
                &[":a"],
            ),
            (":a a :A .", "SELECT ?x ?y { ?x :r ?y }", &[]),
            (
                ":a a :A . :b a :A .",
                "SELECT ?x ?z { ?x :r ?y . ?z :s ?y }",
                &[":a :a", ":b :b"],
            ),
            (
                ":a a :A . :b a :C .",
                "SELECT ?x { ?x a :C . ?y a :B }",
                &[":b"],
            ),
            (":b a :C .", "SELECT ?x { ?x a :C . ?y a :B }", &[]),
            (":a :r [] .", "SELECT ?x { ?x a owl:Thing }", &[":a"]),
            ("", "ASK { :new a owl:Thing }", &[""]),
            (
                ":a :age 7 .",
                "ASK { :a :age \"07\"^^<http://www.w3.org/2001/XMLSchema#int> }",
                &[""],
            ),
            // Cycles that the bounds settle.
            (
                ":a :p :b . :b :p :c . :c :p :a .",
                "ASK { ?x :p ?y . ?y :p ?z . ?z :p ?x }",
                &[""],
            ),
            (":a :p :b .", "ASK { ?x :p ?y . ?y :p ?z . ?z :p ?x }", &[]),
            (
                ":a :age 7 . :b :age 7 .",
                "ASK { :a :age ?v . :b :age ?v }",
                &[""],
            ),
        ],
    );
    // True, but only by a cycle through unnamed individuals.
    let error = ask(
        &*engine,
        ":a a :A .",
        "ASK { ?x :r ?y . ?x :s ?y . ?y :age ?v . ?y :age ?w . ?z :age ?v }",
    );
    assert!(error.unwrap_err().to_string().contains("cannot decide"));
    assert!(
        ask(&*engine, ":a :r 7 .", "")
            .unwrap_err()
            .to_string()
            .contains("both as an object and as a data")
    );
    assert!(ask(&*engine, "", "SELECT ?x { ?x a :A FILTER(true) }").is_err());
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn equality_and_nominals_count() {
    let engine = certain(
        ":f a owl:FunctionalProperty . :A owl:disjointWith :B .
         :C rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :f ; owl:hasValue :n ],
                            [ a owl:Restriction ; owl:onProperty :code ; owl:hasValue \"c\" ] .",
        &[
            (":a :f :b, :c .", "ASK { :b owl:sameAs :c }", &[""]),
            (":a :g :b, :c .", "ASK { :b owl:sameAs :c }", &[]),
            (
                ":a a :A . :b a :B .",
                "ASK { :a owl:differentFrom :b }",
                &[""],
            ),
            (
                ":a a :A . :b a :A .",
                "ASK { :a owl:differentFrom :b }",
                &[],
            ),
            (":a a :A .", "ASK { :a owl:differentFrom :a }", &[]),
            (
                ":a a :A ; owl:sameAs :b .",
                "SELECT ?x { ?x a :A }",
                &[":a", ":b"],
            ),
            (
                ":a a :C .",
                "SELECT ?y ?v { ?x :f ?y . ?x :code ?v }",
                &[":n \"c\""],
            ),
        ],
    );
    for abox in [
        ":a :f :b, :c . :b owl:differentFrom :c .",
        ":a owl:differentFrom :a .",
    ] {
        assert_eq!(
            ask(&*engine, abox, "ASK { ?x a :D }").unwrap(),
            Reply::Inconsistent
        );
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn no_axiom_is_lost_in_silence() {
    certain(
        ":p rdfs:domain :A ; rdfs:subPropertyOf :q . :d rdfs:range xsd:string . :e rdfs:subPropertyOf :d .
         :A rdfs:label \"a label\" . <urn:o> a owl:Ontology ; owl:imports <urn:never-fetched> .",
        &[
            (":a :p :b .", "ASK { :a a :A . :a :q :b }", &[""]),
            (":a :e \"x\" .", "SELECT ?v { :a :d ?v }", &["\"x\""]),
        ],
    );
    let broken = ntriples(":A rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :p ] .");
    let error = open("hermit", &broken, &installed(), &Cancel::default())
        .err()
        .unwrap();
    assert!(error.to_string().contains("cannot read"), "{error}");
}

/// Without existentials or disjunction, certain answers are matches in the closure.
#[test]
#[ignore = "needs .ci/install-engines"]
fn it_agrees_with_materialisation_on_random_questions() {
    let tbox = ":p a owl:TransitiveProperty . :q rdfs:subPropertyOf :p ; rdfs:domain :A . :A rdfs:subClassOf :B .";
    let (hermit, rules) = (
        start("hermit", tbox, &installed()),
        start("reasonable", tbox, &installed()),
    );
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 33) as usize % bound
    };
    let mut atoms = |terms: &[&str], most: usize| -> String {
        (0..=below(most))
            .map(|_| match (terms[below(terms.len())], below(6)) {
                (subject, 0) => format!("{subject} a :A . "),
                (subject, 1) => format!("{subject} a :B . "),
                (subject, n) => format!(
                    "{subject} {} {} . ",
                    [":p", ":q"][n % 2],
                    terms[below(terms.len())]
                ),
            })
            .collect()
    };
    let (mut answered, mut refused) = (0, 0);
    for round in 0..400 {
        let abox = atoms(&[":a", ":b", ":c", ":d"], 9);
        let [left, right] = [(); 2].map(|()| atoms(&["?x", "?y", "?z", "?w", ":a"], 4));
        let query = match round % 3 {
            0 => format!("ASK {{ {{ {left} }} UNION {{ {right} }} }}"),
            1 => format!("SELECT ?x {{ {{ ?x a :B . {left} }} UNION {{ ?y :p ?x . {right} }} }}"),
            _ => format!("SELECT ?y ?x {{ ?x :p ?y . {left} }}"),
        };
        match ask(&*hermit, &abox, &query) {
            Ok(reply) => {
                assert_eq!(
                    reply,
                    ask(&*rules, &abox, &query).unwrap(),
                    "{abox} {query}"
                );
                answered += usize::from(reply != rows(&[]));
            }
            Err(error) => {
                assert!(
                    error.to_string().contains("cannot decide"),
                    "{abox} {query}: {error}"
                );
                refused += 1;
            }
        }
    }
    assert!(
        answered > 100 && refused < 100,
        "{answered} answered, {refused} refused"
    );
}

#[test]
#[ignore = "needs .ci/install-engines and ../shared"]
fn it_reads_the_cases_and_the_corpus() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let corpus = [
        "lubm/univ-bench.owl",
        "galen/module.owl",
        "ontologies/pizza.owl",
        "ontologies/uobm.owl",
    ];
    let cases = std::fs::read_dir(root.join("tests/cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let cases = cases.filter(|file| file.extension().is_some_and(|extension| extension == "ofn"));
    for file in cases.chain(corpus.map(|file| root.join("../shared/corpus").join(file))) {
        let tbox = crate::owl::Ontology::load(&[&file])
            .unwrap()
            .tbox_ntriples(&[]);
        let reply = open("hermit", &tbox, &installed(), &Cancel::default())
            .and_then(|engine| ask(&*engine, ":a a :New .", "SELECT ?x { ?x a :New }"));
        assert_eq!(
            reply.map_err(|error| error.to_string()),
            Ok(rows(&[":a"])),
            "{}",
            file.display()
        );
    }
}
