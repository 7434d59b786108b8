//! Each kind of axiom either takes part in a verdict or blocks it.

use super::*;
use Verdict::{Complete, Incomplete, Undecided};

#[track_caller]
fn assert_answers(axioms: &str, query: &str, expected: &[(&str, Verdict)]) {
    let bench = Bench::of(axioms);
    for &(reasoner, verdict) in expected {
        let cell = bench.cell(query, reasoner);
        assert_eq!(
            cell.answers(),
            verdict,
            "{reasoner}: {:?} {:?}",
            cell.reasons(),
            cell.counterexamples().first().map(data)
        );
    }
}

#[test]
fn keys_equate_named_individuals() {
    let axioms = "Declaration(Class(:Vip)) Declaration(DataProperty(:id)) HasKey(:Person () (:id))";
    assert_answers(
        axioms,
        "Q(?x) <- Vip(?x)",
        &[("horst", Incomplete), ("rl", Complete)],
    );
    assert_eq!(
        Bench::of(axioms)
            .cell("Q(?x) <- Vip(?x)", "rdfs")
            .counterexamples()[0]
            .abox
            .len(),
        5
    );
}

#[test]
fn a_swrl_rule_applies_to_named_individuals_only() {
    let rule = "DLSafeRule(Body(ObjectPropertyAtom(:r Variable(:x) Variable(:y)) ClassAtom(:B Variable(:y))) Head(ClassAtom(:C Variable(:x))))";
    let axioms = format!("{rule} SubClassOf(:A ObjectSomeValuesFrom(:r :B))");
    assert_eq!(
        Bench::of(&axioms)
            .rewrite("Q(?x) <- C(?x)")
            .query_rules
            .len(),
        2
    );
    assert_answers(
        &axioms,
        "Q(?x) <- C(?x)",
        &[("rl", Incomplete), ("exact", Complete)],
    );
}

#[test]
fn a_swrl_built_in_blocks_only_what_it_could_derive() {
    let axioms = "SubClassOf(:A :B) DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:n)) \
        BuiltInAtom(<http://www.w3.org/2003/11/swrlb#abs> Variable(:n) \"17\"^^xsd:integer)) Head(ClassAtom(:Adult Variable(:x))))";
    assert_answers(axioms, "Q(?x) <- B(?x)", &[("rdfs", Complete)]);
    let bench = Bench::of(axioms);
    assert!(bench.reason("Q(?x) <- Adult(?x)", "exact").contains("abs"));
    assert!(!bench.rewrite("Q(?x) <- Adult(?x)").exact);
}

#[test]
fn a_constraint_gives_answers_under_a_union() {
    let bench = Bench::of("SubClassOf(:A ObjectUnionOf(:B :C)) DisjointClasses(:B :D)");
    assert_eq!(
        texts(&bench.rewrite("Q(?x) <- C(?x)").query_rules),
        ["Q(?x) <- A(?x), D(?x)", "Q(?x) <- C(?x)"]
    );
    assert_eq!(
        bench
            .with(|o| o.assume_consistent = true)
            .cell("Q(?x) <- C(?x)", "rl")
            .verdict(),
        Incomplete
    );
}

#[test]
fn a_union_whose_other_case_is_never_ruled_out_blocks_nothing() {
    assert_answers(
        "SubClassOf(:A ObjectUnionOf(:B :C)) DisjointClasses(:E :D)",
        "Q(?x) <- C(?x)",
        &[("rdf", Complete)],
    );
}

#[test]
fn a_complement_on_the_left_is_a_case_split() {
    let axioms = "SubClassOf(ObjectComplementOf(:A) :B) DisjointClasses(:A :C)";
    assert_eq!(
        data(
            &Bench::of(axioms)
                .cell("Q(?x) <- B(?x)", "rl")
                .counterexamples()[0]
        ),
        "C(a)"
    );
}

#[test]
fn a_universal_inside_an_existential_reaches_back() {
    let axioms =
        "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectAllValuesFrom(ObjectInverseOf(:r) :B)))";
    assert_eq!(
        texts(&Bench::of(axioms).rewrite("Q(?x) <- B(?x)").query_rules),
        ["Q(?x) <- A(?x)", "Q(?x) <- B(?x)"]
    );
}

#[test]
fn counting_contradicts_itself() {
    let bench = Bench::of(
        "SubClassOf(:A ObjectMinCardinality(3 :r)) SubClassOf(:B ObjectMaxCardinality(2 :r))",
    );
    let cell = bench.cell("Q(?x) <- A(?x)", "rl");
    assert_eq!(cell.consistency(), Incomplete);
    assert!(
        cell.counterexamples()
            .iter()
            .any(|found| data(found) == "A(a) B(a)"),
        "{:?}",
        cell.counterexamples().iter().map(data).collect::<Vec<_>>()
    );
}

#[test]
fn a_nominal_carries_facts_to_its_individual() {
    let axioms =
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyRange(:r ObjectOneOf(:o))";
    let cell = Bench::of(axioms).cell("Q(?x) <- B(?x)", "rl");
    assert_eq!(
        (
            data(&cell.counterexamples()[0]),
            &cell.counterexamples()[0].missing
        ),
        (
            "A(a)".into(),
            &vec![vec![crate::results::Term::iri(format!("{NS}o"))]]
        )
    );
}

#[test]
fn reflexivity_and_the_universal_property_reach_everything() {
    assert_answers(
        "ReflexiveObjectProperty(:r)",
        "Q(?x) <- r(?x,?x)",
        &[("rl", Incomplete), ("el", Complete)],
    );
    let axioms = "SubClassOf(ObjectSomeValuesFrom(owl:topObjectProperty :Alarm) :Warned)";
    assert_answers(
        axioms,
        "Q(?x) <- Warned(?x)",
        &[("rl", Incomplete), ("exact", Complete)],
    );
}

#[test]
fn property_constraints_are_tested() {
    for axiom in [
        "DisjointObjectProperties(:r :s)",
        "IrreflexiveObjectProperty(:r)",
        "AsymmetricObjectProperty(:r)",
        "FunctionalDataProperty(:d)",
        "DataPropertyRange(:d xsd:integer)",
    ] {
        let result = Bench::of(&format!("{axiom} Declaration(Class(:A))"))
            .check("Q(?x) <- A(?x)", &["rdfs", "rl"]);
        assert_eq!(
            [result.cells[0].consistency(), result.cells[1].consistency()],
            [Incomplete, Complete],
            "{axiom}"
        );
    }
}

#[test]
fn a_facet_proves_nothing_but_blocks_only_what_depends_on_it() {
    let bench = Bench::case("facet.ofn");
    assert_eq!(bench.answers("Q(?x) <- Adult(?x)", "exact"), Undecided);
    assert_eq!(bench.answers("Q(?x) <- Person(?x)", "rdf"), Complete);
}

#[test]
fn a_demanded_value_passes_the_tests_that_all_its_values_pass() {
    let demand = "SubClassOf(:A DataSomeValuesFrom(:d xsd:int))";
    let wider = format!("{demand} SubClassOf(DataSomeValuesFrom(:d xsd:decimal) :B)");
    assert_eq!(
        data(
            &Bench::of(&wider)
                .cell("Q(?x) <- B(?x)", "rl")
                .counterexamples()[0]
        ),
        "A(a)"
    );
    assert_answers(
        &format!("{demand} SubClassOf(DataSomeValuesFrom(:d xsd:string) :B)"),
        "Q(?x) <- B(?x)",
        &[("rl", Complete)],
    );
    // Either way the answer follows, by cases on the value, which is beyond the rules.
    let split = format!(
        "{demand} SubClassOf(DataSomeValuesFrom(:d xsd:negativeInteger) :B) SubClassOf(DataSomeValuesFrom(:d xsd:nonNegativeInteger) :B)"
    );
    assert_answers(&split, "Q(?x) <- B(?x)", &[("rl", Undecided)]);
}

#[test]
fn two_values_of_a_functional_property_are_tested_as_one() {
    let result = Bench::of("FunctionalDataProperty(:d) SubDataPropertyOf(:e :d)")
        .check("Q(?v,?w) <- d(?x,?v), d(?x,?w)", &["rdf"]);
    assert_eq!(result.cells[0].answers(), Incomplete);
    assert_eq!(
        data(&result.cells[0].counterexamples()[0]),
        "e(a, \"text1\")"
    );
}

#[test]
fn one_value_in_two_spellings_is_one_value() {
    let bench = Bench::of("SubClassOf(:A DataHasValue(:d \"1\"^^xsd:int))");
    assert_eq!(bench.answers("Q(?x) <- d(?x, 1)", "rdfs"), Incomplete);
}

#[test]
fn a_missing_import_blocks_a_proof_but_not_a_counterexample() {
    let bench = Bench::of("Import(<http://example.org/absent>) SubClassOf(:A :B)");
    let result = bench.check("Q(?x) <- B(?x)", &["rdf", "rdfs"]);
    assert_eq!(
        [
            result.cells[0].answers(),
            result.cells[1].answers(),
            result.cells[1].consistency()
        ],
        [Incomplete, Undecided, Undecided]
    );
    assert!(
        bench
            .text(&result.cells[1].reasons())
            .contains("example.org/absent")
    );
    assert!(
        result.cells[0].counterexamples()[0]
            .notes
            .contains(&crate::results::Caveat::ConsistentWithWhatWasRead)
    );
    assert!(
        bench
            .cell("", "rdfs")
            .entities()
            .iter()
            .all(|entity| entity.verdict() == Undecided)
    );
}

#[test]
fn a_wide_union_of_unions_is_translated_with_fresh_classes() {
    let unions: Vec<String> = (0..12)
        .map(|i| format!("ObjectUnionOf(:A{i} :B{i})"))
        .collect();
    let bench = Bench::of(&format!(
        "SubClassOf(ObjectIntersectionOf({}) :C)",
        unions.join(" ")
    ));
    let translation = bench.analysis.translation(0);
    assert!(
        translation.is_horn && translation.untranslated.is_none() && translation.rules.len() < 1000
    );
    assert_eq!(
        answer_tests(&bench.check("Q(?x) <- C(?x)", &["rl"])),
        (4097, 4097)
    );
}

#[test]
fn the_models_differ_where_their_fragments_do() {
    let order = ["rdfs", "horst", "rl", "ql", "el", "classify+rdfs"];
    for (axioms, complete) in [
        ("EquivalentClasses(:A :Q)", "horst rl ql el classify+rdfs"),
        (
            "SubClassOf(:A ObjectIntersectionOf(:B :Q))",
            "rl ql el classify+rdfs",
        ),
        ("SubClassOf(ObjectIntersectionOf(:A :B) :Q)", "rl el"),
        ("SubClassOf(:A ObjectAllValuesFrom(:r :Q))", "horst rl"),
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyDomain(:r :Q)",
            "ql el classify+rdfs",
        ),
        (
            "InverseObjectProperties(:r :s) ObjectPropertyDomain(:r :Q)",
            "horst rl ql",
        ),
    ] {
        let cells = Bench::of(axioms).check("Q(?x) <- Q(?x)", &order).cells;
        assert!(cells.iter().all(|cell| cell.verdict() != Undecided));
        let found: Vec<&str> = cells
            .iter()
            .filter(|cell| cell.verdict() == Complete)
            .map(|cell| cell.reasoner.as_str())
            .collect();
        assert_eq!(found.join(" "), complete, "{axioms}");
    }
}
