//! Queries that are no unions of conjunctive queries, kind by kind.

use super::*;
use crate::results::{Caveat, CounterexampleKind, Outcome, Reason, ScopeNote};
use Verdict::{Complete, Incomplete, Undecided};

/// OWL 2 RL misses that a ferry is a liner. RDFS misses the inverse too.
const YARD: &str = "SubClassOf(:Tug :Boat) SubClassOf(:Ferry :Boat)
    SubClassOf(:Ferry ObjectSomeValuesFrom(:serves :Route))
    SubClassOf(ObjectIntersectionOf(:Boat ObjectSomeValuesFrom(:serves :Route)) :Liner)
    ObjectPropertyDomain(:tows :Tug) InverseObjectProperties(:tows :follows) TransitiveObjectProperty(:within)
    SubClassOf(:Quay :Berth) SubClassOf(:Berth :Place) SubDataPropertyOf(:gross :tonnes)
    DataPropertyRange(:tonnes xsd:double) DataPropertyRange(:built xsd:date) Declaration(DataProperty(:name))";

fn yard() -> Bench {
    Bench::of(YARD).with(|options| options.assume_consistent = true)
}

fn verdicts(query: &str) -> [Verdict; 4] {
    let result = yard().check(query, &["rdf", "rdfs", "rl", "classify"]);
    [0, 1, 2, 3].map(|at| result.cells[at].answers())
}

fn example(query: &str, reasoner: &str) -> Counterexample {
    let cell = yard().cell(query, reasoner);
    cell.counterexamples()
        .first()
        .unwrap_or_else(|| panic!("{query}: {:?}", cell.reasons()))
        .clone()
}

#[test]
fn values_pass_the_filters_and_fit_the_ranges() {
    for (filter, value) in [
        ("?x :tonnes ?t FILTER(?t * 0.3 > 300)", "^^xsd:double"),
        (
            "?x :built ?d FILTER(?d > '2020-03-01'^^xsd:date && ?d < '2020-04-01'^^xsd:date)",
            "2020-03-15",
        ),
        ("?x :built ?d FILTER(YEAR(?d) = 1987)", "1987"),
        ("?x :name ?n FILTER REGEX(?n, '^MS [A-Z]+[0-9]$')", "\"MS "),
        (
            "?x :name ?n FILTER(LANG(?n) = 'nb' && CONTAINS(?n, 'fjord'))",
            "\"fjord\"@nb",
        ),
        ("?x :name ?n FILTER(xsd:int(?n) > 2012)", "2013"),
        (
            "?x :name ?n BIND(STRLEN(?n) AS ?l) FILTER(?l > 7)",
            "aaaaaaaa",
        ),
        (
            "?x :name ?n . ?y :name ?m FILTER(?n != ?m && ?x != ?y)",
            "name(b",
        ),
        (
            "FILTER(STRSTARTS(STR(?x), 'http://ships.example/'))",
            "ships",
        ),
        (
            "VALUES (?x ?n) { (:ada 'Ada') } ?x :name ?n",
            "name(ada, \"Ada\")",
        ),
    ] {
        let found = example(&format!("SELECT ?x {{ ?x a :Liner . {filter} }}"), "rl");
        let shown = data(&found) + &crate::results::Triple::ntriples(&found.abox);
        assert!(
            shown.contains(value) && shown.contains("Ferry("),
            "{filter}: {shown}"
        );
    }
}

#[test]
fn a_missed_value_is_chosen_to_pass_too() {
    let found = example("SELECT ?x { ?x :tonnes ?t FILTER(?t > 500) }", "rdf");
    assert_eq!(data(&found), "gross(a, \"501\"^^xsd:double)");
}

#[test]
fn a_missed_fact_gives_wrong_rows_under_negation_optional_and_counts() {
    for (query, told) in [
        (
            "SELECT ?x { ?x a :Boat MINUS { ?x a :Liner } }",
            "returns a, which is no answer",
        ),
        (
            "SELECT (COUNT(?x) AS ?n) { ?x a :Liner }",
            "returns 0, where the answer is 1",
        ),
        (
            "ASK { FILTER NOT EXISTS { ?x a :Liner } }",
            "says yes, where the answer is no",
        ),
        (
            "SELECT ?x ?is { ?x a :Boat OPTIONAL { ?x a :Liner BIND(1 AS ?is) } }",
            "returns (a, no value), where the answer is (a, 1)",
        ),
    ] {
        let found = example(query, "rl");
        assert_eq!(
            plain().wrong_rows(&found.missing, &found.extra).as_deref(),
            Some(told)
        );
        assert_eq!(
            (data(&found), plain().facts(&found.lacks)),
            ("Ferry(a)".into(), "Liner(a)".into())
        );
    }
}

#[test]
fn having_gets_as_many_as_it_asks_for() {
    let found = example(
        "SELECT ?q { ?x a :Liner ; :within ?q } GROUP BY ?q HAVING(COUNT(DISTINCT ?x) > 3)",
        "rl",
    );
    assert_eq!(
        data(&found).matches("Ferry(").count(),
        4,
        "{}",
        data(&found)
    );
}

#[test]
fn a_pattern_need_only_be_complete_in_its_context() {
    // With a route that has a name, RL sees the liner.
    let query = "SELECT * { ?x :serves ?r . ?r a :Route OPTIONAL { ?x a :Liner ; :name ?n } }";
    assert_eq!(
        verdicts(query),
        [Incomplete, Incomplete, Complete, Complete]
    );
    // An outer pattern is no context for a variable that the left side of OPTIONAL lacks.
    let query = "SELECT * { ?x :serves [ a :Route ] { ?y a :Quay OPTIONAL { ?y :within ?x . ?x a :Liner } } }";
    let data = format!(
        "@prefix : <{NS}> . :a :serves :r . :r a :Route . :q a :Quay ; :within :b . :b a :Ferry ."
    );
    let trial = yard().try_data(Some(query), &data, &["rl"]);
    assert_ne!(trial.outcomes[0].0, Outcome::Passed);
    assert_ne!(verdicts(query)[2], Complete);
}

#[test]
fn a_union_or_a_path_can_do_the_reasoning() {
    assert_eq!(
        verdicts("SELECT * { ?x :tows|^:follows ?y }"),
        [Complete; 4]
    );
    assert_eq!(verdicts("SELECT * { ?x :within+ ?y }"), [Complete; 4]);
    assert_eq!(
        verdicts("SELECT * { ?x :within? ?y }"),
        [Incomplete, Incomplete, Complete, Complete]
    );
    // But not where solutions are counted.
    assert_eq!(
        verdicts("SELECT (COUNT(*) AS ?n) { ?x :tows|^:follows ?y }"),
        [Incomplete, Incomplete, Complete, Complete]
    );
    assert_eq!(
        verdicts("SELECT (COUNT(?x) AS ?n) { ?x a/rdfs:subClassOf* :Place }")[0],
        Incomplete
    );
    assert_eq!(
        verdicts("SELECT (COUNT(DISTINCT ?x) AS ?n) { ?x a/rdfs:subClassOf* :Place }")[0],
        Complete
    );
}

#[test]
fn a_path_does_not_stand_in_for_transitivity_through_what_has_no_name() {
    let axioms = "TransitiveObjectProperty(:within) SubClassOf(:Berth ObjectSomeValuesFrom(:within ObjectHasValue(:within :port)))";
    assert_eq!(
        Bench::of(axioms).answers("SELECT * { ?x :within+ ?y }", "rl"),
        Incomplete
    );
}

#[test]
fn the_schema_is_judged_against_what_follows() {
    for (pattern, expected) in [
        (
            ":Ferry rdfs:subClassOf :Liner",
            [Incomplete, Incomplete, Incomplete, Complete],
        ),
        (
            ":Quay rdfs:subClassOf :Place",
            [Incomplete, Complete, Complete, Complete],
        ),
        (":Quay rdfs:subClassOf+ :Place", [Complete; 4]),
        (
            ":tows rdfs:domain :Boat",
            [Incomplete, Incomplete, Complete, Complete],
        ),
        (
            ":follows rdfs:range :Tug",
            [Incomplete, Incomplete, Incomplete, Complete],
        ),
        (":gross rdfs:subPropertyOf :tonnes", [Complete; 4]),
        (":Quay a owl:Class", [Complete; 4]),
        (":Quay owl:disjointWith :Boat", [Undecided; 4]),
    ] {
        assert_eq!(
            verdicts(&format!("ASK {{ {pattern} }}")),
            expected,
            "{pattern}"
        );
    }
    let result = yard().check(
        "SELECT * { ?x :within ?t . ?t rdfs:subClassOf :elsewhere }",
        &["rdf"],
    );
    assert_eq!(result.cells[0].answers(), Complete);
    assert!(
        yard()
            .text(&result.scope)
            .contains("matches no axiom of this ontology")
    );
}

#[test]
fn a_variable_as_a_property_matches_classes_too() {
    assert_eq!(
        verdicts("SELECT * { :ada ?p ?o }"),
        [Incomplete, Incomplete, Incomplete, Complete]
    );
    assert_eq!(
        verdicts("SELECT * { :ada !a ?o }"),
        [Incomplete, Incomplete, Complete, Complete]
    );
    assert_eq!(
        verdicts("SELECT * { ?x ?p ?y FILTER(?p IN (:name, :serves)) }"),
        [Complete; 4]
    );
}

#[test]
fn what_the_facts_do_not_fix_blocks_no_proof_and_makes_no_counterexample() {
    assert_eq!(
        verdicts("SELECT ?x { ?x a :Liner FILTER(RAND() > 0.5) }"),
        [Undecided, Undecided, Undecided, Complete]
    );
    assert_eq!(
        verdicts("SELECT ?x { ?x a :Liner FILTER(<urn:x:f>(?x)) }")[2..],
        [Undecided, Complete]
    );
    // In a column of its own, it is just not compared.
    assert_eq!(
        verdicts("SELECT ?x (UUID() AS ?id) { ?x a :Liner }")[2..],
        [Incomplete, Complete]
    );
    assert_eq!(
        verdicts("SELECT (GROUP_CONCAT(STR(?x)) AS ?all) { ?x a :Liner }")[2..],
        [Incomplete, Complete]
    );
}

#[test]
fn construct_and_describe_are_judged() {
    let found = example("CONSTRUCT { ?x a :Scheduled } WHERE { ?x a :Liner }", "rl");
    assert_eq!(plain().rows(&found.missing), "(a, rdf:type, Scheduled)");
    assert_eq!(verdicts("CONSTRUCT WHERE { ?x :serves ?r }"), [Complete; 4]);
    assert_eq!(
        verdicts("DESCRIBE ?x WHERE { ?x a :Boat }"),
        [Incomplete, Incomplete, Complete, Complete]
    );
}

#[test]
fn a_service_is_never_sent_and_its_variables_need_names() {
    let result = yard().check(
        "SELECT ?x { ?x :serves ?r SERVICE <http://example.invalid/> { ?r :name ?n } }",
        &["rdf", "reasonable"],
    );
    assert!(result.cells.iter().all(|it| it.answers() == Complete));
    assert!(!result.sparql.unwrap().contains("invalid"));
    assert!(
        result
            .scope
            .contains(&ScopeNote::SetAside(crate::results::SetAside::Service))
    );
}

#[test]
fn the_patterns_that_lose_answers_are_marked() {
    let marked = |query: &str, reasoner| plain().lossy(&yard().cell(query, reasoner));
    let query = "SELECT * { ?x a :Liner ; :name ?n OPTIONAL { ?x :follows ?y } }";
    assert_eq!(marked(query, "rl").unwrap(), "Loses answers at Liner(?x).");
    assert_eq!(
        marked(query, "rdfs").unwrap(),
        "Loses answers at Liner(?x), follows(?x, ?y)."
    );
    assert_eq!(marked(query, "classify"), None);
    assert_eq!(
        marked("Q(?x) <- Liner(?x), Boat(?x), name(?x, ?n)", "rl").unwrap(),
        "Loses answers at Liner(?x)."
    );
    assert_eq!(
        marked("Q(?x) <- Boat(?x), serves(?x, ?r)", "rl").unwrap(),
        "Loses answers at serves(?x, ?r)."
    );
}

#[test]
fn the_verdict_is_given_under_conditions_too() {
    let bench = Bench::of("FunctionalObjectProperty(:r) SubClassOf(:A :B)");
    let cell = bench.cell("SELECT (COUNT(?x) AS ?n) { ?x a :B }", "rdfs");
    assert_eq!(
        (
            cell.answers(),
            cell.conditional().unwrap().finding.verdict()
        ),
        (Incomplete, Complete)
    );
    assert_eq!(
        bench.answers("SELECT * { ?a owl:sameAs ?b }", "rl"),
        Complete
    );
    assert_eq!(
        bench.answers("SELECT * { ?a owl:sameAs ?b }", "rdfs"),
        Incomplete
    );
}

#[test]
fn own_assertions_can_hide_a_miss_and_are_counted() {
    let bench = Bench::of(&format!("{YARD} ClassAssertion(:Liner :ada)"));
    let hidden = bench.cell("ASK { ?x a :Liner FILTER(true) }", "rl");
    assert!(
        hidden.answers() == Undecided
            && matches!(hidden.reasons()[0], Reason::UnprovedPattern { .. })
    );
    let cell = bench.cell("SELECT (COUNT(?x) AS ?n) { ?x a :Liner }", "rl");
    let found = &cell.counterexamples()[0];
    assert_eq!(
        [&found.missing, &found.extra].map(|it| plain().rows(it)),
        ["2", "1"]
    );
    assert!(!found.notes.contains(&Caveat::OwnAssertionsInPart));
}

#[test]
fn wrong_rows_on_given_data_refute_the_verdict() {
    let (bench, query) = (
        yard(),
        "SELECT ?x { ?x a :Boat FILTER NOT EXISTS { ?x a :Liner } }",
    );
    let sparql = bench.check(query, &[]).sparql;
    let trial = bench.try_data(
        sparql.as_deref(),
        ":ada a :Ferry . :bo a :Tug .",
        &["rl", "classify", "reasonable"],
    );
    assert_eq!(plain().rows(&trial.expected), "bo");
    assert!(
        matches!(&trial.outcomes[0].0, Outcome::Wrong { missing, extra } if missing.is_empty() && plain().rows(extra) == "ada")
    );
    assert_eq!(trial.outcomes[1].0, Outcome::Passed);
    let seen = &trial.refutations[0];
    assert!(seen.bears_on(sparql.as_deref()) && seen.example.kind == CounterexampleKind::Answer);
    assert_eq!(data(&seen.example), "Ferry(ada)");
}

#[test]
fn reasoners_are_compared_by_their_counterexamples() {
    let compared = yard().compare(
        "SELECT (COUNT(*) AS ?n) { ?x a :Liner }",
        &["rdfs", "rl", "classify"],
    );
    let told: Vec<_> = compared
        .pairs
        .iter()
        .map(|it| (it.sentence(), it.proved()))
        .collect();
    assert_eq!(
        told,
        [
            ("rdfs is less complete than rl".into(), false),
            ("rdfs is less complete than classify".into(), true),
            ("rl is less complete than classify".into(), true),
        ]
    );
}

#[test]
fn a_path_does_not_get_past_an_unnamed_individual() {
    let query = "SELECT ?y { ?x :p+ ?y } GROUP BY ?y HAVING(COUNT(?x) > 100)";
    for way in [
        "SubObjectPropertyOf(:s :p) SubClassOf(:B ObjectHasValue(:p :b))",
        "SubObjectPropertyOf(:s :p) SubClassOf(owl:Thing ObjectHasValue(:p :b))",
    ] {
        let bench = Bench::of(&format!(
            "TransitiveObjectProperty(:p) SubClassOf(:A ObjectSomeValuesFrom(:s :B)) {way}"
        ));
        assert_ne!(bench.answers(query, "rdfs"), Complete, "{way}");
    }
    let bench = Bench::of(
        "TransitiveObjectProperty(:p) SubClassOf(:A ObjectSomeValuesFrom(:s :B))
        SubObjectPropertyOf(:s :p) SubClassOf(:B ObjectHasValue(:p :b))",
    );
    assert_ne!(bench.answers(query, "rl"), Complete);
}

#[test]
fn a_declared_individual_is_no_part_of_the_schema() {
    let bench = Bench::of(
        "SubClassOf(:Student :Person) Declaration(NamedIndividual(:ann)) ClassAssertion(:Student :ann)",
    );
    assert_ne!(
        bench.answers("SELECT ?x { ?x a owl:NamedIndividual, :Person }", "rdf"),
        Complete
    );
}

#[test]
fn a_class_that_may_have_no_members_may_be_below_any() {
    // Seven pigeons and six holes, which a quick search does not settle.
    let sit = |pigeon: usize, hole: usize| format!(":P{pigeon}_{hole} ");
    let pigeons = (0..7).map(|it| {
        format!(
            "SubClassOf(:U ObjectUnionOf({}))",
            String::from_iter((0..6).map(|hole| sit(it, hole)))
        )
    });
    let holes = (0..6).map(|it| {
        format!(
            "DisjointClasses({})",
            String::from_iter((0..7).map(|pigeon| sit(pigeon, it)))
        )
    });
    let bench = Bench::of(&format!(
        "Declaration(Class(:Top)) {}",
        String::from_iter(pigeons.chain(holes))
    ));
    let bench = bench.with(|options| options.assume_consistent = true);
    for query in [
        "SELECT ?c { ?c rdfs:subClassOf :Top }",
        "ASK { :U rdfs:subClassOf :Top }",
    ] {
        assert_ne!(bench.answers(query, "rl"), Complete, "{query}");
    }
}

#[test]
fn the_datatypes_that_hold_a_range_are_not_taken_to_be_the_stated_ones() {
    for query in [
        "SELECT ?p { ?p rdfs:range xsd:double }",
        "SELECT * { :gross rdfs:range ?r }",
    ] {
        assert_ne!(verdicts(query)[0], Complete, "{query}");
    }
}

#[test]
fn a_case_is_ruled_out_by_values() {
    let bench = Bench::of(
        "ObjectPropertyDomain(:r ObjectUnionOf(:A :B)) SubClassOf(:B DataMaxCardinality(1 :d))",
    );
    assert_eq!(
        bench.answers("SELECT (COUNT(?x) AS ?n) { ?x a :A }", "rl"),
        Incomplete
    );
}
