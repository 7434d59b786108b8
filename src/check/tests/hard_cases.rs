//! Small ontologies on which a plausible short cut gives a wrong verdict.

use super::*;
use Verdict::{Complete, Incomplete, Undecided};

const HAS_VALUE: &str = "DataPropertyAtom(:p Variable(:x) Variable(:v))";

#[test]
fn a_literal_does_not_pass_a_test_by_an_axiom_about_its_datatype() {
    let bench = Bench::of(
        "SubClassOf(DataMinCardinality(1 :p) :A) SubClassOf(DataSomeValuesFrom(:p xsd:string) :A)",
    );
    assert_eq!(
        data(&bench.cell("Q(?x) <- A(?x)", "rl").counterexamples()[0]),
        "p(a, 1)"
    );
    assert_eq!(bench.answers("", "rl"), Incomplete);
}

#[test]
fn a_literal_does_not_pass_a_test_by_breaking_a_range() {
    let bench = Bench::of(
        "SubClassOf(ObjectIntersectionOf(:A DataMinCardinality(1 :p)) owl:Nothing) DataPropertyRange(:p xsd:integer)
         SubClassOf(:B DataAllValuesFrom(:p xsd:string))",
    );
    assert_eq!(
        data(&bench.cell("Q(?x) <- A(?x)", "rl").counterexamples()[0]),
        "A(a) p(a, 1)"
    );
}

#[test]
fn two_literals_do_not_pass_a_test_by_being_different() {
    let bench = Bench::of(
        "SubClassOf(ObjectIntersectionOf(DataMinCardinality(1 :p) DataMinCardinality(1 :q)) owl:Nothing)
         SubDataPropertyOf(:p :s) SubDataPropertyOf(:q :s) FunctionalDataProperty(:s)",
    );
    assert_eq!(
        data(&bench.cell("Q(?x) <- p(?x,?v)", "rl").counterexamples()[0]),
        "p(a, \"text1\") q(a, \"text1\")"
    );
}

#[test]
fn a_declared_range_blocks_no_proof_about_answers() {
    for range in [
        "xsd:boolean",
        "xsd:token",
        "xsd:date",
        "DataOneOf(\"a\" \"b\")",
        "DatatypeRestriction(xsd:decimal xsd:minExclusive \"0.5\"^^xsd:decimal)",
    ] {
        let bench = Bench::of(&format!(
            "DataPropertyDomain(:p :A) DataPropertyRange(:p {range})"
        ));
        assert_eq!(
            [
                bench.answers("Q(?x) <- A(?x)", "rdf"),
                bench.answers("Q(?x) <- A(?x)", "rdfs")
            ],
            [Incomplete, Complete],
            "{range}"
        );
    }
}

#[test]
fn nothing_is_different_from_itself() {
    let swrl = format!(
        "DLSafeRule(Body({HAS_VALUE} DataPropertyAtom(:p Variable(:y) Variable(:w))
         BuiltInAtom(<http://www.w3.org/2003/11/swrlb#notEqual> Variable(:v) Variable(:w))) Head(DifferentIndividualsAtom(Variable(:x) Variable(:y))))"
    );
    assert_eq!(
        Bench::of(&swrl)
            .cell("Q(?x) <- p(?x,?v)", "rl")
            .consistency(),
        Undecided
    );
    let counting = "SubClassOf(:A ObjectUnionOf(ObjectMinCardinality(2 :r ObjectOneOf(:m)) ObjectSomeValuesFrom(:s :B)))";
    assert_eq!(
        Bench::of(counting).answers("Q(?x) <- s(?x,?y)", "rl"),
        Incomplete
    );
}

#[test]
fn a_range_is_tested_in_each_datatype_that_can_spell_a_value_in_it() {
    let bench = Bench::of(
        "SubClassOf(DataSomeValuesFrom(:p xsd:integer) :A) SubClassOf(DataMinCardinality(1 :q) :B)",
    );
    let failed = |query| {
        let cell = bench.cell(query, "rdf");
        let facts = cell
            .counterexamples()
            .iter()
            .flat_map(|example| &example.abox);
        facts.map(|fact| fact.2.to_string()).collect::<Vec<_>>()
    };
    let literals = failed("Q(?x) <- A(?x)").concat();
    for datatype in ["integer", "decimal", "rational", "byte", "negativeInteger"] {
        assert!(literals.contains(&format!("#{datatype}>")), "{literals}");
    }
    assert_eq!(failed("Q(?x) <- B(?x)"), ["\"text1\""]);
    assert_eq!(bench.answers("Q(?x,?v) <- A(?x), p(?x,?v)", "rl"), Complete);
}

#[test]
fn an_ill_formed_literal_is_not_tested_and_blocks_a_proof() {
    let bench = Bench::of("SubClassOf(DataHasValue(:p \"300\"^^xsd:byte) :A)");
    for reasoner in ["rdf", "rl"] {
        assert_eq!(bench.answers("Q(?x) <- A(?x)", reasoner), Undecided);
    }
}

#[test]
fn two_spellings_that_cannot_be_compared_block_a_proof() {
    for (given, asked) in [
        (
            "\"<a/>\"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>",
            "\"<a></a>\"^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#XMLLiteral>",
        ),
        ("\"1.0\"^^xsd:integer", "\"1\"^^xsd:integer"),
        ("\"one\"^^:numeral", "\"1\"^^xsd:integer"),
    ] {
        let bench = Bench::of(&format!(
            "SubClassOf(:A DataHasValue(:p {given})) SubClassOf(DataHasValue(:p {asked}) :B)"
        ));
        assert!(bench.reason("Q(?x) <- B(?x)", "rl").contains("same value"));
    }
}

#[test]
fn a_fresh_class_on_a_name_is_not_lost_to_equality() {
    let bench = Bench::of(
        "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(ObjectOneOf(:m) ObjectComplementOf(ObjectOneOf(:n)))))",
    );
    assert_ne!(
        bench
            .with(|o| o.same_as = true)
            .cell("Q(?x) <- A(?x)", "rl")
            .consistency(),
        Complete
    );
}

#[test]
fn an_unnamed_value_that_moves_to_another_individual_is_untranslated() {
    let bench = Bench::of(&format!(
        "FunctionalDataProperty(:p) SubClassOf(:A DataMinCardinality(1 :p))
         DLSafeRule(Body({HAS_VALUE} ObjectPropertyAtom(:r Variable(:x) Variable(:y))) Head(DataPropertyAtom(:p Variable(:y) Variable(:v))))"
    ));
    assert_eq!(bench.answers("Q(?x,?v) <- p(?x,?v)", "exact"), Undecided);
}

#[test]
fn a_foreign_name_in_the_data_vocabulary_makes_things() {
    let bench =
        Bench::of("SubClassOf(:A :B)").with(|o| o.data_vocabulary = Some(names(&["<http://f/X>"])));
    assert_eq!(bench.answers("Q(?x) <- owl:Thing(?x)", "rdfs"), Incomplete);
}

#[test]
fn rdfs_does_not_know_the_universal_property() {
    assert_eq!(
        Bench::of("SubObjectPropertyOf(owl:topObjectProperty :s)")
            .answers("Q(?x,?y) <- s(?x,?y)", "rdfs"),
        Incomplete
    );
}

#[test]
fn data_that_merges_names_by_cases_is_no_counterexample_under_unique_names() {
    let bench = Bench::of("SubClassOf(:A ObjectOneOf(:m :n)) SubClassOf(ObjectOneOf(:m :n) :B)")
        .with(|o| o.unique_names = true);
    assert_ne!(bench.answers("Q(?x) <- B(?x)", "rl"), Incomplete);
}

#[test]
fn an_answer_with_no_one_binding_is_no_counterexample_for_named_variables() {
    let bench = Bench::of(
        "SubClassOf(:A ObjectUnionOf(:B :C)) SubClassOf(:B ObjectHasValue(:r :m)) SubClassOf(:C ObjectHasValue(:r :n))",
    );
    assert_eq!(bench.answers("Q(?x) <- r(?x,?y)", "rl"), Incomplete);
    assert_eq!(
        bench
            .with(|o| o.named_only = true)
            .answers("Q(?x) <- r(?x,?y)", "rl"),
        Undecided
    );
}

#[test]
fn a_made_up_individual_does_not_print_like_the_ontology_s() {
    assert_eq!(
        data(
            &Bench::of("SubClassOf(:A ObjectHasValue(:r :a))")
                .cell("Q(?x) <- r(?x, a)", "rdf")
                .counterexamples()[0]
        ),
        "A(b)"
    );
}

#[test]
fn suites_and_numbers_that_multiply_stay_within_the_limits() {
    let classes: String = (0..300)
        .map(|n| format!("Declaration(Class(:C{n})) "))
        .collect();
    let things = Bench::of(&classes)
        .with(|o| o.limits.max_tests = 10)
        .check("Q(?x,?y,?z) <- Thing(?x), Thing(?y), Thing(?z)", &["rl"]);
    assert_eq!(
        (things.tests.len(), things.cells[0].verdict()),
        (10, Undecided)
    );
    let nested = Bench::of(
        "SubClassOf(:A ObjectMinCardinality(10 :r ObjectMinCardinality(10 :s ObjectMinCardinality(10 :t :B))))",
    );
    assert_eq!(nested.analysis.translation(0).rules.len(), 3);
    let eight = Bench::of(
        "SubClassOf(:A ObjectMinCardinality(8 :r)) SubClassOf(ObjectMinCardinality(8 :r) :C)",
    );
    assert_ne!(
        eight
            .with(|o| o.limits.max_steps = 5)
            .answers("Q(?x) <- C(?x)", "rl"),
        Complete
    );
}
