//! What the user knows of the data narrows the suite, and limits end in a reason.

use super::*;
use crate::results::{Outcome, RewritingKind};
use Verdict::{Complete, Incomplete, Undecided};

fn vocabulary(list: &[&str]) -> impl FnOnce(&mut Options) {
    let list = names(list);
    move |options| options.data_vocabulary = Some(list)
}

#[test]
fn a_class_that_the_data_lacks_needs_no_test() {
    let result = Bench::case("students.ofn")
        .with(vocabulary(&["takesCo", "CalcCo", "Prof"]))
        .check("Q(?x) <- St(?x)", &["rl"]);
    assert_eq!(
        (result.cells[0].verdict(), answer_tests(&result)),
        (Complete, (1, 1))
    );
    assert!(
        result
            .scope
            .iter()
            .any(|sentence| plain().text(sentence).contains("takesCo, CalcCo, Prof"))
    );
}

#[test]
fn a_counterexample_stays_within_the_data_vocabulary() {
    let bench = Bench::of("SubClassOf(ObjectSomeValuesFrom(:r :A) :A) SubClassOf(:B :A)")
        .with(vocabulary(&["r", "B"]));
    assert_eq!(
        data(&bench.cell("Q(?x) <- A(?x)", "rdfs").counterexamples()[0]),
        "B(b) r(a, b)"
    );
    assert_eq!(
        data(&bench.cell("", "rdfs").counterexamples()[0]),
        "B(b) r(a, b)"
    );
}

#[test]
fn same_as_in_the_data_brings_equality_into_scope() {
    let bench = Bench::of("SubClassOf(:A :B)");
    assert_eq!(bench.cell("Q(?x) <- B(?x)", "rdfs").verdict(), Complete);
    let result = bench
        .with(|o| o.same_as = true)
        .check("Q(?x) <- B(?x)", &["rdfs", "rl"]);
    assert_eq!(
        [
            result.cells[0].answers(),
            result.cells[0].consistency(),
            result.cells[1].verdict()
        ],
        [Incomplete, Incomplete, Complete]
    );
    assert!(data(&result.cells[0].counterexamples()[0]).contains("sameAs"));
}

#[test]
fn unique_names_rule_out_merges_of_names_but_not_of_unnamed_individuals() {
    let unique = |name| Bench::case(name).with(|o| o.unique_names = true);
    let result = unique("functional-named.ofn").check("Q(?x) <- Vault(?x)", &["rdf"]);
    assert_eq!(
        (result.rewriting.kind, result.cells[0].verdict()),
        (RewritingKind::Ucq, Complete)
    );
    assert_eq!(
        unique("functional-merge.ofn").answers("Q(?x) <- Vault(?x)", "rl"),
        Incomplete
    );
}

#[test]
fn a_pattern_that_merges_names_is_tested_merged() {
    let bench = Bench::of(
        "FunctionalObjectProperty(:r) SubClassOf(ObjectIntersectionOf(ObjectSomeValuesFrom(:r :A) ObjectSomeValuesFrom(:r :B)) :C)",
    );
    let cell = bench
        .with(|o| o.unique_names = true)
        .cell("Q(?x) <- C(?x)", "rdfs");
    assert_eq!(data(&cell.counterexamples()[0]), "A(b) B(b) r(a, b)");
}

#[test]
fn a_miss_says_when_it_needs_an_unnamed_individual() {
    let query = "Q(?x) <- takesCo(?x,?y)";
    let bench = Bench::case("students.ofn");
    assert!(
        bench
            .text(&bench.cell(query, "rl").counterexamples()[0].notes)
            .contains("--named-only")
    );
    assert!(
        bench.cell("Q(?x) <- St(?x)", "rl").counterexamples()[0]
            .notes
            .is_empty()
    );
    assert_eq!(
        bench.with(|o| o.named_only = true).answers(query, "rdf"),
        Complete
    );
}

#[test]
fn assuming_consistency_runs_no_inconsistency_test_and_claims_nothing_about_it() {
    let result = Bench::case("students.ofn")
        .with(|o| o.assume_consistent = true)
        .check("Q(?x) <- MathCo(?x)", &["rdfs"]);
    assert_eq!(
        (
            result.cells[0].verdict(),
            result.cells[0].consistency(),
            result.tests.len()
        ),
        (Complete, Undecided, 2)
    );
}

#[test]
fn a_cut_off_rewriting_refutes_but_never_proves() {
    for choice in [SuiteChoice::Injective, SuiteChoice::Full] {
        let result = Bench::case("reach.ofn")
            .suite(choice)
            .check("Q(?x) <- A(?x)", &["rdfs", "reasonable", "rl"]);
        assert!(!result.rewriting.exact);
        // A model is known to meet the rule suite's assumption, and the proof says that it needs it.
        let model = &result.cells[2];
        assert_eq!(
            (model.answers(), model.assumes),
            (Complete, crate::results::Assumption::FirstOrderReproducible)
        );
        assert_eq!(
            [result.cells[0].verdict(), result.cells[1].verdict()],
            [Incomplete, Undecided]
        );
        assert!(
            result.cells[1]
                .outcomes
                .iter()
                .all(|outcome| *outcome == Outcome::Passed)
        );
        assert!(
            plain()
                .text(&result.cells[1].reasons())
                .contains("again and again")
        );
    }
}

#[test]
fn each_limit_is_named_when_it_is_hit() {
    let reason = |change: fn(&mut Options)| {
        let cell = Bench::case("fan.ofn")
            .suite(SuiteChoice::Injective)
            .with(change)
            .cell("Q(?x) <- C(?x)", "rl");
        assert_eq!(cell.verdict(), Undecided);
        plain().text(&cell.reasons())
    };
    assert!(reason(|o| o.limits.max_tests = 2).contains("--max-tests"));
    assert!(reason(|o| o.limits.max_steps = 0).contains("--max-steps"));
}

#[test]
fn too_large_a_ucq_moves_to_the_rule_suite() {
    let axioms: String = (0..9)
        .flat_map(|i| (0..9).map(move |j| format!("SubClassOf(:B{i}_{j} :A{i}) ")))
        .collect();
    let query = format!(
        "Q(?x) <- {}",
        (0..9)
            .map(|i| format!("A{i}(?x)"))
            .collect::<Vec<_>>()
            .join(", ")
    );
    let result = Bench::of(&axioms)
        .with(|o| o.limits.max_rules = 3000)
        .check(&query, &["rdfs"]);
    assert_eq!(
        (
            result.rewriting.kind,
            result.tests.len(),
            result.cells[0].verdict()
        ),
        (RewritingKind::Datalog, 82, Complete)
    );
}

#[test]
fn a_cancelled_run_proves_nothing() {
    let bench = Bench::case("students.ofn");
    for query in ["Q(?x) <- MathCo(?x)", ""] {
        let results = bench.run(|run| {
            run.cancel.cancel();
            bench
                .analysis
                .check(&bench.queries(query), &names(&["exact"]), run)
                .unwrap()
        });
        let cell = &results[0].cells[0];
        assert_eq!((cell.answers(), cell.consistency()), (Undecided, Undecided));
        assert!(plain().text(&cell.reasons()).contains("cancelled"));
        assert!(
            cell.entities()
                .iter()
                .all(|entity| entity.verdict() == Undecided)
        );
    }
}

#[test]
fn nonsense_in_the_options_is_an_error() {
    let error = |bench: Bench, reasoner| {
        bench
            .run(|run| bench.analysis.check(&[], &names(&[reasoner]), run))
            .unwrap_err()
            .to_string()
    };
    let students = || Bench::case("students.ofn");
    assert!(error(students(), "rdfz").contains("Did you mean rdf"));
    assert!(
        error(students().with(vocabulary(&["MathCourse"])), "rl").contains("Did you mean MathCo")
    );
    assert!(error(students().with(|o| o.timeout = f64::NAN), "rl").contains("time-out"));
}

#[test]
fn edited_data_is_run_on_every_reasoner() {
    let bench = Bench::case("case-split.ofn");
    let sparql = bench.queries("Q(?x) <- Booking(?x)").remove(0).sparql;
    let trial = bench.try_data(
        Some(&sparql),
        ":t a :Trip . :f a :Flight .",
        &["rl", "exact"],
    );
    assert_eq!((trial.expected.len(), trial.is_consistent), (2, Some(true)));
    assert_eq!(
        trial.outcomes[0].0,
        Outcome::Missed(vec![vec![crate::results::Term::iri(format!("{NS}t"))]])
    );
    assert_eq!(trial.outcomes[1].0, Outcome::Passed);
}

#[test]
fn a_value_from_a_finite_range_blocks_no_query_that_cannot_tell_which_it_is() {
    let several = "SubClassOf(:A ObjectMinCardinality(2 :s DataSomeValuesFrom(:d xsd:boolean)))";
    assert_eq!(
        Bench::of(several).answers("Q(?x) <- d(?x, 1)", "rl"),
        Verdict::Complete
    );
    let named = Bench::of("SubClassOf(:B DataSomeValuesFrom(:d xsd:boolean))")
        .with(|options| options.named_only = true);
    assert_eq!(named.answers("Q(?x) <- d(?x, ?v)", "rl"), Verdict::Complete);
    // Both values are needed here, so each is an answer.
    let both = Bench::of("SubClassOf(:B DataMinCardinality(2 :d xsd:boolean))");
    assert_ne!(
        both.answers("Q(?x) <- d(?x, true)", "rl"),
        Verdict::Complete
    );
}

#[test]
fn a_name_that_only_an_equality_mentions_is_an_individual() {
    let bench = Bench::of(
        "ReflexiveObjectProperty(:r) HasKey(:B (:r) ()) SubClassOf(:A ObjectAllValuesFrom(:r :B))",
    )
    .with(|options| options.same_as = true);
    let sparql = &bench.queries("Q(?x) <- r(?y, ?x)")[0].sparql;
    let trial = bench.try_data(
        Some(sparql),
        "<urn:g> <http://www.w3.org/2002/07/owl#sameAs> <urn:a> .",
        &["ql"],
    );
    assert_eq!(trial.outcomes[0].1.len(), 2);
    // An engine that confirms it by name may still not know of it, so it must return the name.
    let tests = bench
        .suite(SuiteChoice::Rules)
        .check("Q(?x) <- r(?y, ?x)", &[])
        .tests;
    let is_mention = |test: &&crate::results::Test| {
        matches!(&test.abox[..], [only] if only.1.to_string().contains("#sameAs"))
            && test.sparql.as_ref().is_some_and(|it| it.contains("#r>"))
    };
    let expected = Vec::from_iter(
        tests
            .iter()
            .filter(is_mention)
            .map(|it| it.expected[0].len()),
    );
    assert_eq!(expected, [1, 1]);
}
