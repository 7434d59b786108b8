//! The ontology's own individuals and assertions are in every data set.

use super::*;
use crate::results::{Caveat, CounterexampleKind, Reason, ScopeNote, Uncovered};
use Verdict::{Complete, Incomplete, Undecided};

fn restricted(axioms: &str, names: &[&str]) -> Bench {
    Bench::of(axioms).with(|options| options.data_vocabulary = Some(super::names(names)))
}

const FERRY: &str =
    "SubClassOf(ObjectSomeValuesFrom(:to :Island) :Ferry) Declaration(Class(:Port))";

#[test]
fn a_vocabulary_does_not_exclude_the_own_assertions() {
    let bench = restricted(&format!("{FERRY} ClassAssertion(:Island :skye)"), &["to"]);
    let result = bench.check("Q(?x) <- Ferry(?x)", &["rdfs", "rl"]);
    assert_eq!(
        data(&result.cells[0].counterexamples()[0]),
        "Island(skye) to(a, skye)"
    );
    assert_eq!(result.cells[1].answers(), Complete);

    let ground = bench.cell("", "rdfs");
    let ferry = ground
        .entities()
        .iter()
        .find(|it| it.iri.ends_with("Ferry"));
    assert_eq!(ferry.unwrap().verdict(), Incomplete);
}

#[test]
fn a_pattern_that_no_own_assertion_matches_cannot_occur() {
    let axioms =
        "SubClassOf(ObjectIntersectionOf(:A :B) :C) ClassAssertion(:A :a) Declaration(Class(:D))";
    let verdict = |more: &str| {
        restricted(&format!("{axioms} {more}"), &["D"]).answers("Q(?x) <- C(?x)", "rdfs")
    };
    assert_eq!(verdict("ClassAssertion(:B :b)"), Complete);
    assert_eq!(verdict("ClassAssertion(:B :a)"), Incomplete);
}

#[test]
fn an_own_equality_is_in_scope_also_under_unique_names() {
    for unique_names in [false, true] {
        for equates in [
            "SameIndividual(:a :b)",
            "FunctionalObjectProperty(:r) ObjectPropertyAssertion(:r :c :a) ObjectPropertyAssertion(:r :c :b)",
        ] {
            let bench = Bench::of(&format!("Declaration(Class(:A)) {equates}"))
                .with(|options| options.unique_names = unique_names);
            let verdicts = ["rdfs", "rl"].map(|it| bench.answers("Q(?x) <- A(?x)", it));
            assert_eq!(
                verdicts,
                [Incomplete, Complete],
                "{equates}, {unique_names}"
            );
        }
    }
}

#[test]
fn an_own_difference_can_be_contradicted() {
    let consistency = |more: &str| {
        let bench = Bench::of(&format!("FunctionalObjectProperty(:r) {more}"));
        ["rdfs", "rl"].map(|it| bench.cell("Q(?x, ?y) <- r(?x, ?y)", it).consistency())
    };
    assert_eq!(consistency(""), [Complete, Complete]);
    assert_eq!(
        consistency("DifferentIndividuals(:a :b :c)"),
        [Incomplete, Complete]
    );
}

#[test]
fn a_miss_that_the_own_assertions_mend_or_forbid_is_no_counterexample() {
    for (own, query) in [
        ("ClassAssertion(:B :b)", "Q() <- B(?x)"),
        ("ClassAssertion(:B :b)", "Q() <- B(b)"),
        (
            "ClassAssertion(:C :b) DisjointClasses(:B :C)",
            "Q() <- B(b)",
        ),
    ] {
        let cell = Bench::of(&format!("SubClassOf(:A :B) {own}")).cell(query, "rdf");
        assert_eq!(cell.answers(), Undecided, "{own}: {query}");
        assert!(cell.reasons().contains(&Reason::HiddenByOwnAssertions));
    }
}

#[test]
fn an_inconsistent_file_is_said_to_be_so_and_proves_nothing_of_answers() {
    let bench = Bench::of(
        "DisjointClasses(:A :B) ClassAssertion(:A :a) ClassAssertion(:B :a) ClassAssertion(:A :b)",
    );
    for query in ["Q(?x) <- A(?x)", ""] {
        let result = bench.check(query, &["rdfs", "rl"]);
        let found = result.inconsistency.as_ref().unwrap();
        assert_eq!(plain().each_fact(&found.assertions), ["A(a)", "B(a)"]);
        assert_eq!(
            (&found.axioms[..], &result.scope[0]),
            (&[0][..], &ScopeNote::Inconsistent)
        );
        let verdicts = result
            .cells
            .iter()
            .map(|cell| [cell.answers(), cell.consistency()]);
        assert_eq!(
            Vec::from_iter(verdicts),
            [[Undecided, Incomplete], [Undecided, Complete]]
        );
        assert!(
            result.cells[1]
                .entities()
                .iter()
                .all(|it| it.verdict() == Undecided)
        );
    }
}

#[test]
fn an_individual_that_is_only_declared_is_an_answer() {
    let bench = Bench::of("SubClassOf(owl:Thing :A) Declaration(NamedIndividual(:lone))");
    let trial = bench.try_data(
        Some(&bench.queries("Q(?x) <- A(?x)")[0].sparql),
        "",
        &["rdf", "exact"],
    );
    assert_eq!(plain().row(&trial.expected[0]), "lone");
    assert_eq!(
        Vec::from_iter(trial.refutations.iter().map(|it| &it.reasoner)),
        ["rdf"]
    );
    assert_eq!(bench.answers("Q(?x) <- A(?x)", "exact"), Complete);
}

/// `el` passes the test of the disjunction by way of the SWRL rule, which no unnamed spare obeys.
#[test]
fn a_rule_that_a_swrl_rule_may_stand_in_for_is_not_tested() {
    let axioms = "SubClassOf(:Order ObjectSomeValuesFrom(:has :Spare)) SubClassOf(:Spare ObjectUnionOf(:Bolt :Nut))
        SubClassOf(ObjectSomeValuesFrom(:has :Bolt) :Kit) SubClassOf(ObjectSomeValuesFrom(:has :Nut) :Kit)";
    let rule =
        "DLSafeRule(Body(ClassAtom(:Spare Variable(:x))) Head(ClassAtom(:Bolt Variable(:x))))";
    let idle =
        "DLSafeRule(Body(ClassAtom(:Other Variable(:x))) Head(ClassAtom(:Bolt Variable(:x))))";
    let cell = |more: &str| {
        Bench::of(&format!("{axioms} {more}"))
            .with(|it| it.suite = crate::options::SuiteChoice::Rules)
            .cell("Q(?x) <- Kit(?x)", "exact")
    };
    assert_eq!(cell(idle).answers(), Complete);
    assert!(matches!(
        cell(rule).reasons()[..],
        [Reason::Uncovered(Uncovered::NamesOnly(_))]
    ));
}

#[test]
fn no_limit_lets_a_key_hide_a_rule() {
    let bench = || Bench::file("tests/acceptance/verdicts/key-clash-hides-rule/o.ofn");
    for max_rules in [1, 3, 100] {
        for query in ["Q(?x) <- Hardware(?x)", ""] {
            let cell = bench()
                .with(|options| options.limits.max_rules = max_rules)
                .cell(query, "el");
            let mut hardware = cell
                .entities()
                .iter()
                .filter(|it| it.iri.ends_with("Hardware"));
            assert!(cell.answers() != Complete && hardware.all(|it| it.verdict() != Complete));
        }
    }
}

#[test]
fn a_miss_in_the_sandbox_refutes_only_the_verdicts_whose_scope_it_is_in() {
    let axioms = "SubClassOf(:A :B) SubClassOf(:C :B)";
    let bench = restricted(axioms, &["A", "B"]).with(|options| options.limits.max_tests = 0);
    let mut results =
        ["Q(?x) <- B(?x)", "Q(?x) <- C(?x)", ""].map(|it| bench.check(it, &["rdf", "rdfs"]));
    let sparql = results[0].sparql.clone();
    let seen = |turtle| {
        bench
            .try_data(sparql.as_deref(), turtle, &["rdf", "rdfs"])
            .refutations
    };
    assert_eq!(seen(":x a :C ."), []);

    let [refutation] = &seen(":x a :A . :y a :C .")[..] else {
        panic!("not one refutation")
    };
    assert_eq!(
        (data(&refutation.example), &refutation.example.notes[..]),
        ("A(x)".into(), &[Caveat::FromGivenData][..])
    );
    assert_eq!(
        results.each_mut().map(|it| it.refute(refutation)),
        [true, false, true]
    );
    for result in [&results[0], &results[2]] {
        assert_eq!(
            result.cells.iter().map(Cell::answers).collect::<Vec<_>>(),
            [Incomplete, Undecided]
        );
        assert!(
            result.cells[0].proof(CounterexampleKind::Answer).is_none()
                && result.cells[0].reasons().is_empty()
        );
    }
    let refuted = results[2].cells[0]
        .entities()
        .iter()
        .filter(|it| it.verdict() == Incomplete);
    assert_eq!(
        Vec::from_iter(refuted.map(|it| plain().short(&it.iri))),
        ["B"]
    );
}
