//! `rl-rdf` against the standard, and against owlrl, which implements the same rules.

use std::collections::BTreeSet;

use super::*;

fn restriction(property: &str, rest: &str) -> String {
    format!("[ a owl:Restriction ; owl:onProperty {property} ; {rest} ]")
}

fn reply(name: &str, triples: &str, query: &str) -> Reply {
    ask(&*start(name, "", &installed()), triples, query).unwrap()
}

#[test]
fn the_schema_rules_reach_what_the_model_of_rl_does_not() {
    let [narrow, wide] = [":Lecture", ":Course"]
        .map(|it| restriction(":takes", &format!("owl:someValuesFrom {it}")));
    let tbox = format!(
        ":Graduate rdfs:subClassOf {narrow} . {wide} rdfs:subClassOf :Student . :Lecture rdfs:subClassOf :Course ."
    );
    let engine = start("rl-rdf", &tbox, &installed());
    assert_eq!(
        ask(&*engine, ":a a :Graduate .", "SELECT ?x { ?x a :Student }").unwrap(),
        rows(&[":a"])
    );
    assert_eq!(
        ask(&*engine, ":a a :Graduate .", "ASK { :a :takes ?y }").unwrap(),
        rows(&[])
    );
}

#[test]
fn literals_count_by_their_values() {
    let functional = ":p a owl:FunctionalProperty .";
    for (triples, is_consistent) in [
        (
            format!("{functional} :a :p 1, 1.0, \"01\"^^xsd:byte ."),
            true,
        ),
        (format!("{functional} :a :p 1, 2 ."), false),
        (format!("{functional} :a :p 1, 1E0 ."), false),
        (":p rdfs:range xsd:byte . :a :p 127.0 .".into(), true),
        (":p rdfs:range xsd:byte . :a :p 128 .".into(), false),
        (":p rdfs:range xsd:string . :a :p \"a\"@en .".into(), false),
        (
            ":p rdfs:range xsd:string . :a :p \"a\"^^:unknown .".into(),
            true,
        ),
    ] {
        assert_eq!(
            reply("rl-rdf", &triples, "") == Reply::Consistent,
            is_consistent,
            "{triples}"
        );
    }
    let [small, one] =
        ["owl:someValuesFrom xsd:byte", "owl:hasValue 1.0"].map(|it| restriction(":p", it));
    let triples = format!(
        "{small} rdfs:subClassOf :A . {one} rdfs:subClassOf :B . :a :p 1 . :b :p 2 . :c :p 300 ."
    );
    assert_eq!(
        reply("rl-rdf", &triples, "SELECT ?x { ?x a :A }"),
        rows(&[":a", ":b"])
    );
    assert_eq!(
        reply("rl-rdf", &triples, "SELECT ?x { ?x a :B }"),
        rows(&[":a"])
    );
}

/// Triples, a question, what the standard's rules give, and the cause in owlrl's `OWLRL.py` of its other reply.
fn faults_of_owlrl() -> [(String, &'static str, Reply, &'static str); 6] {
    let same = "ASK { :a owl:sameAs :b }";
    let one = restriction(":p", "owl:hasValue 1.0");
    [
        (
            ":A owl:hasKey (:p :q) . :a a :A ; :p :x ; :q :y . :b a :A ; :p :x .".into(),
            same,
            rows(&[]),
            "prp-key stops before the last property",
        ),
        (
            "[] a owl:AllDifferent ; owl:members (:a :b) . :a owl:sameAs :b .".into(),
            "",
            Reply::Inconsistent,
            "eq-diff2 stops before the last member",
        ),
        (
            "[] a owl:AllDisjointProperties ; owl:members (:p :q) . :a :p :b ; :q :b .".into(),
            "",
            Reply::Inconsistent,
            "prp-adp stops before the last member",
        ),
        (
            ":p a owl:FunctionalProperty . :a :p 1, 2 .".into(),
            "",
            Reply::Inconsistent,
            "it has no dt-diff",
        ),
        (
            format!("{one} rdfs:subClassOf :A . :a :p 1 ."),
            "ASK { :a a :A }",
            rows(&[""]),
            "it has no dt-eq",
        ),
        (
            ":p rdfs:range xsd:byte . :a :p 128 .".into(),
            "",
            Reply::Inconsistent,
            "its dt-not-type looks only at a literal's own datatype",
        ),
    ]
}

#[test]
fn it_follows_the_standard_where_owlrl_does_not() {
    for (triples, query, expected, _) in faults_of_owlrl() {
        assert_eq!(reply("rl-rdf", &triples, query), expected, "{triples}");
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn owlrl_has_those_faults() {
    let owlrl = start("owlrl", "", &installed());
    for (triples, query, expected, cause) in faults_of_owlrl() {
        assert_ne!(ask(&*owlrl, &triples, query).unwrap(), expected, "{cause}");
    }
}

struct Generator(fastrand::Rng);

impl Generator {
    fn name(&mut self, letter: char, count: u8) -> String {
        format!(":{letter}{}", self.0.u8(..count))
    }

    fn property(&mut self) -> String {
        match self.0.u8(..8) {
            0 => format!("[ owl:inverseOf {} ]", self.name('p', 3)),
            _ => self.name('p', 3),
        }
    }

    fn class(&mut self, depth: u8) -> String {
        if depth == 0 || self.0.u8(..3) == 0 {
            return if self.0.u8(..12) == 0 {
                "owl:Thing".into()
            } else {
                self.name('C', 4)
            };
        }
        let (property, [a, b]) = (self.property(), [0; 2].map(|_| self.class(depth - 1)));
        let (i, count) = (self.name('i', 4), self.0.u8(..4).min(1));
        let count = format!("\"{count}\"^^xsd:nonNegativeInteger");
        match self.0.u8(..12) {
            0 | 1 => format!(
                "[ a owl:Class ; owl:intersectionOf ({a} {b} {}) ]",
                self.class(0)
            ),
            2 => format!("[ a owl:Class ; owl:unionOf ({a} {b}) ]"),
            3 => format!("[ a owl:Class ; owl:complementOf {a} ]"),
            4 => format!("[ a owl:Class ; owl:oneOf ({i} {}) ]", self.name('i', 4)),
            5 | 6 => restriction(&property, &format!("owl:someValuesFrom {a}")),
            7 | 8 => restriction(&property, &format!("owl:allValuesFrom {a}")),
            9 => restriction(&property, &format!("owl:hasValue {i}")),
            10 => restriction(&property, &format!("owl:maxCardinality {count}")),
            _ => restriction(
                &property,
                &format!("owl:maxQualifiedCardinality {count} ; owl:onClass {a}"),
            ),
        }
    }

    /// Each list that owlrl reads short has a last member that adds nothing.
    fn axiom(&mut self) -> String {
        let ([c, d], [p, q, r]) = (
            [2, 1].map(|it| self.class(it)),
            [0; 3].map(|_| self.name('p', 3)),
        );
        let traits = [
            "Functional",
            "InverseFunctional",
            "Symmetric",
            "Asymmetric",
            "Transitive",
            "Irreflexive",
        ];
        match self.0.u8(..22) {
            0..=3 => format!("{c} rdfs:subClassOf {d} ."),
            4..=6 => format!("{d} rdfs:subClassOf {c} ."),
            7 | 8 => format!("{d} owl:equivalentClass {c} ."),
            9 => format!("{c} owl:disjointWith {d} ."),
            10 => format!("{p} rdfs:subPropertyOf {} .", self.property()),
            11 => format!(
                "{p} owl:{} {q} .",
                ["equivalentProperty", "inverseOf"][self.0.usize(..2)]
            ),
            12 => format!("{p} rdfs:domain {d} ."),
            13 => format!("{p} rdfs:range {d} ."),
            14 | 15 => format!("{p} a owl:{}Property .", traits[self.0.usize(..6)]),
            16 => format!(
                "{p} owl:propertyChainAxiom ({q} {} {}) .",
                self.property(),
                if self.0.bool() { &r } else { "" }
            ),
            17 => format!("{d} owl:hasKey ({p} {q} {q}) ."),
            18 => format!("[] a owl:AllDisjointClasses ; owl:members (:C0 :C1 {d}) ."),
            19 if self.0.bool() => format!("{p} owl:propertyDisjointWith {q} ."),
            19 => "[] a owl:AllDisjointProperties ; owl:members (:p0 :p1 :unused) .".into(),
            20 => format!(
                "[] a owl:AllDifferent ; owl:{} (:i0 :i1 :i2 :nobody) .",
                ["members", "distinctMembers"][self.0.usize(..2)]
            ),
            _ => format!(
                "[] owl:sourceIndividual :i0 ; owl:assertionProperty {p} ; owl:targetIndividual :i1 ."
            ),
        }
    }

    fn assertion(&mut self) -> String {
        let [a, b] = [0; 2].map(|_| self.name('i', 4));
        match self.0.u8(..24) {
            0 => format!("{a} owl:sameAs {b} ."),
            1 => format!("{a} owl:differentFrom {b} ."),
            2..=9 => format!("{a} a {} .", self.name('C', 4)),
            _ => format!("{a} {} {b} .", self.name('p', 3)),
        }
    }
}

/// `LACUNA_CASES` runs more.
#[test]
#[ignore = "needs .ci/install-engines"]
fn it_has_the_facts_of_owlrl_on_random_ontologies() {
    let cases = std::env::var("LACUNA_CASES").map_or(80, |it| it.parse().unwrap());
    let owlrl = start("owlrl", "", &installed());
    let query = "SELECT ?s ?p ?o { ?s ?p ?o FILTER(isIRI(?s) && isIRI(?o)) }";
    let facts = |reply| match reply {
        Ok(Reply::Rows(rows)) => {
            let is_about_ours = |row: &Vec<String>| row.iter().any(|it| it.contains("example.org"));
            Some(BTreeSet::from_iter(rows.into_iter().filter(is_about_ours)))
        }
        other => {
            assert_eq!(other, Ok(Reply::Inconsistent));
            None
        }
    };
    let (mut compared, mut inconsistent) = (0, 0);
    for seed in 0..cases {
        let mut generator = Generator(fastrand::Rng::with_seed(seed));
        let mut tbox = String::from_iter(
            (0..4).map(|n| format!(":C{n} a owl:Class . :p{n} a owl:ObjectProperty .\n")),
        );
        tbox.extend((0..6).map(|_| generator.axiom() + "\n"));
        let abox = String::from_iter((0..7).map(|_| generator.assertion()));
        let own = facts(ask(&*start("rl-rdf", &tbox, &installed()), &abox, query));
        match (own, facts(ask(&*owlrl, &format!("{tbox} {abox}"), query))) {
            (None, None) => inconsistent += 1,
            (Some(own), Some(other)) => {
                let (more, fewer) = (&own - &other, &other - &own);
                assert!(
                    own == other,
                    "seed {seed}: {tbox} {abox}\nmore: {more:?}\nfewer: {fewer:?}"
                );
                compared += own.len();
            }
            (own, _) => panic!(
                "seed {seed}: {tbox} {abox}\nconsistent here: {}",
                own.is_some()
            ),
        }
    }
    println!("{cases} ontologies: {inconsistent} inconsistent, and {compared} facts of the others");
    assert!(inconsistent > 0 && inconsistent < cases / 2);
}
