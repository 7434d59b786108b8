//! The examples of Cuenca Grau, Motik, Stoilos and Horrocks (JAIR 2012), by their numbers.

use super::*;
use crate::results::{Assumption, Outcome, RewritingKind};
use crate::verdict::Relation;

const QUERY_11: &str = "Q(?x) <- St(?x), takesCo(?x,?y), MathCo(?y)";

#[test]
fn example_3_26_has_three_query_rules_and_four_constraints() {
    let rewriting = Bench::case("students.ofn").rewrite(QUERY_11);
    assert_eq!(
        texts(&rewriting.query_rules),
        [
            "Q(?x) <- CalcCo(?y), takesCo(?x, ?y)",
            "Q(?x) <- MathCo(?y), takesCo(?x, ?y)",
            "Q(?x) <- MathSt(?x)"
        ]
    );
    insta::assert_snapshot!(texts(&rewriting.bottom_rules).join("\n"), @r"
    ⊥ <- CalcCo(?x), Prof(?y), takesCo(?y, ?x)
    ⊥ <- MathCo(?x), Prof(?y), takesCo(?y, ?x)
    ⊥ <- MathSt(?x), Prof(?x)
    ⊥ <- Prof(?x), St(?x)
    ");
}

#[test]
fn the_halves_of_a_verdict_are_told_apart() {
    let result =
        Bench::case("students.ofn").check("Q(?x) <- MathCo(?x)", &["rdfs", "rl", "classify"]);
    let halves: Vec<_> = result
        .cells
        .iter()
        .map(|cell| (cell.answers(), cell.consistency(), cell.verdict()))
        .collect();
    use Verdict::{Complete, Incomplete};
    assert_eq!(
        halves,
        [
            (Complete, Incomplete, Incomplete),
            (Complete, Incomplete, Incomplete),
            (Complete, Complete, Complete)
        ]
    );
    assert_eq!(
        data(&result.cells[1].counterexamples()[0]),
        "MathSt(a) Prof(a)"
    );
}

#[test]
fn example_3_29_needs_the_full_suite_for_distinct_variables() {
    assert_eq!(
        answer_tests(&Bench::case("students.ofn").check(QUERY_11, &["rl-distinct"])),
        (2, 3)
    );
    let full = Bench::case("students.ofn")
        .suite(SuiteChoice::Full)
        .check(QUERY_11, &["rl-distinct"]);
    assert_eq!(answer_tests(&full), (2, 5));
    assert_eq!(full.cells[0].assumes, Assumption::WeaklyFaithful);
}

#[test]
fn a_reasoner_that_is_not_strongly_faithful_is_caught_although_it_passes() {
    let result =
        Bench::of("SubObjectPropertyOf(:r :s)").check("Q(?x) <- s(?x,?y)", &["rl-distinct"]);
    assert_eq!(answer_tests(&result), (2, 2));
    assert_eq!(result.cells[0].verdict(), Verdict::Incomplete);
    assert!(data(&result.cells[0].counterexamples()[0]).ends_with("(a, a)"));
}

#[test]
fn example_3_40_ignores_the_irrelevant_rule_and_unfolds_the_failed_one() {
    let bench = Bench::of(
        "SubClassOf(ObjectSomeValuesFrom(:R :A) :A) SubClassOf(ObjectSomeValuesFrom(:R :C) :C) Declaration(Class(:B))",
    );
    let result = bench.check("Q(?x) <- A(?x), B(?x)", &["rdfs", "rl"]);
    assert_eq!(
        texts(&result.rewriting.program_rules),
        ["A(?x) <- A(?y), R(?x, ?y)"]
    );
    assert_eq!(result.tests[0].abox.len(), 2);
    assert_eq!(
        data(&result.cells[0].counterexamples()[0]),
        "A(b) B(a) R(a, b)"
    );
    assert_eq!(
        (result.cells[1].verdict(), result.cells[1].assumes),
        (Verdict::Complete, Assumption::FirstOrderReproducible)
    );
}

/// The example's second reasoner applies the rule only where `B` holds, which one unfolding does not show.
#[test]
fn example_3_40_unfolds_again_where_once_is_not_enough() {
    use crate::check::{context::Context, judge, plan};
    use crate::logic::{Atom, Chase, Head, Kind, Origin, Program, Row, Symbols, Term, Unnamed};
    use crate::reasoner::{Reasoner, Reply};

    struct Guarded<'a>(Program, &'a Symbols);
    impl Reasoner for Guarded<'_> {
        fn ask(
            &self,
            abox: &[Atom],
            query: Option<&Query>,
            _: &[Row],
        ) -> Result<Reply, crate::results::Failure> {
            let mut chase = Chase::new(&self.0, self.1, Unnamed::Bounded(0), u64::MAX);
            chase.run(abox);
            Ok(Reply::Rows(chase.answers(&query.unwrap().rules)))
        }
    }

    let bench = Bench::of("SubClassOf(ObjectSomeValuesFrom(:R :A) :A) Declaration(Class(:B))");
    let symbols = &bench.analysis.theory().symbols;
    let class = |name: &str, var| {
        Atom::unary(
            symbols.pred(Kind::Class, &format!("{NS}{name}")),
            Term::var(var),
        )
    };
    let body = vec![
        class("B", 0),
        Atom::general(symbols.pred(Kind::ObjectProperty, &format!("{NS}R"))),
        class("A", 1),
    ];
    let rule = crate::logic::Rule::new(body, &Head::fact(class("A", 0)), Origin::default());
    let reasoner = Guarded([rule].into_iter().collect(), symbols);
    let smallest = bench.run(|run| {
        let context = Context::new(&bench.analysis, run).unwrap();
        let plan = plan::Plan::new(
            &context,
            plan::Subject::answers(&context, bench.queries("Q(?x) <- A(?x), B(?x)").first()),
        );
        let attempts = plan
            .tests
            .iter()
            .map(|(_, test)| judge::attempt(&context, &reasoner, test))
            .collect();
        let judged = judge::judge_attempts(&context, &plan, &reasoner, attempts, 100, &|_| {});
        judged.counterexamples[0].counterexample(&context, None)
    });
    assert_eq!(data(&smallest), "A(b) B(a) R(a, c) R(c, b)");
}

#[test]
fn example_3_42_leaves_out_the_existential_axiom() {
    let result = Bench::case("mutual-recursion.ofn")
        .suite(SuiteChoice::Rules)
        .check("Q(?x) <- A(?x)", &["rl"]);
    let rewriting = &result.rewriting;
    assert_eq!(rewriting.kind, RewritingKind::Datalog);
    assert_eq!(texts(&rewriting.query_rules), ["Q(?x) <- A(?x)"]);
    assert_eq!(
        texts(&rewriting.program_rules),
        [
            "A(?x) <- C(?y), r(?x, ?y)",
            "B(?x) <- A(?y), r(?x, ?y)",
            "C(?x) <- B(?x)"
        ]
    );
    assert_eq!(texts(&rewriting.bottom_rules), ["⊥ <- A(?x), D(?x)"]);
    assert_eq!(result.cells[0].outcomes, vec![Outcome::Passed; 5]);
    assert_eq!(result.cells[0].verdict(), Verdict::Complete);
}

#[test]
fn theorem_3_46_judges_each_class_and_property() {
    let cell = Bench::case("students.ofn").cell("", "rl");
    let incomplete: Vec<_> = cell
        .entities()
        .iter()
        .filter(|entity| entity.verdict() != Verdict::Complete)
        .collect();
    assert_eq!(cell.entities().len(), 6);
    assert_eq!(
        incomplete
            .iter()
            .map(|entity| (plain().short(&entity.iri), entity.verdict()))
            .collect::<Vec<_>>(),
        [("St".to_owned(), Verdict::Incomplete)]
    );
    assert_eq!(
        data(&cell.counterexamples()[incomplete[0].counterexample().unwrap()]),
        "MathSt(a)"
    );
    assert_eq!(
        Bench::case("students.ofn").cell("", "classify").verdict(),
        Verdict::Complete
    );
}

#[test]
fn example_4_2_is_proved_with_the_exact_reasoner_on_top() {
    let comparison = Bench::case("students.ofn").compare(QUERY_11, &["rdf", "rdfs", "rl", "exact"]);
    assert_eq!(comparison.pairs.len(), 6);
    for pair in &comparison.pairs {
        assert_eq!(
            (pair.relation(), pair.proved()),
            (Relation::Less, true),
            "{pair:?}"
        );
        assert!(pair.left_misses.is_some() && pair.right_misses.is_none());
    }
}

#[test]
fn example_4_6_the_suite_cannot_tell_what_the_representative_set_can() {
    let comparison = Bench::case("students.ofn").compare(QUERY_11, &["rdf", "rdfs"]);
    let [rdf, rdfs] = [&comparison.shares[0], &comparison.shares[1]];
    assert_eq!(
        (rdf.suite.found, rdfs.suite.found, rdf.suite.certain),
        (0, 0, 3)
    );
    assert_eq!(
        (rdf.representative.found, rdfs.representative.found),
        (1, 2)
    );
    assert_eq!(
        data(comparison.pairs[0].left_misses.as_ref().unwrap()),
        "CalcCo(b) St(a) takesCo(a, b)"
    );
}

#[test]
fn classify_is_not_compact_on_query_11() {
    let comparison = Bench::case("students.ofn").compare(QUERY_11, &["rl", "classify"]);
    assert_eq!(
        (comparison.pairs[0].relation(), comparison.pairs[0].proved()),
        (Relation::Less, false)
    );
    assert!(
        plain()
            .text(&comparison.pairs[0])
            .contains("About classify. Its results fit no fixed part")
    );
}

#[test]
fn example_4_14_adds_the_rules_that_subsumption_removes() {
    let bench = Bench::case("students.ofn");
    assert_eq!(
        texts(&super::random_rewritings::subset_closed(&bench, QUERY_11)),
        [
            "Q(?x) <- CalcCo(?y), St(?x), takesCo(?x, ?y)",
            "Q(?x) <- CalcCo(?y), takesCo(?x, ?y)",
            "Q(?x) <- MathCo(?y), St(?x), takesCo(?x, ?y)",
            "Q(?x) <- MathCo(?y), takesCo(?x, ?y)",
            "Q(?x) <- MathSt(?x)",
            "Q(?x) <- MathSt(?x), St(?x)",
        ]
    );
}

#[test]
fn reasoners_with_different_fragments_are_incomparable() {
    let bench = Bench::of(
        "SubClassOf(:A ObjectSomeValuesFrom(:r owl:Thing)) ObjectPropertyDomain(:r :D) SubClassOf(ObjectIntersectionOf(:B :C) :D)",
    );
    let pair = bench
        .compare("Q(?x) <- D(?x)", &["ql", "rl"])
        .pairs
        .remove(0);
    assert_eq!(
        (pair.relation(), pair.proved()),
        (Relation::Incomparable, true)
    );
    assert_eq!(
        (
            data(&pair.left_misses.unwrap()),
            data(&pair.right_misses.unwrap())
        ),
        ("B(a) C(a)".into(), "A(a)".into())
    );
}

#[test]
fn a_comparison_on_a_recursive_query_is_not_proved() {
    let pair = Bench::case("reach.ofn")
        .compare("Q(?x) <- A(?x)", &["rdfs", "rl"])
        .pairs
        .remove(0);
    assert_eq!((pair.relation(), pair.proved()), (Relation::Less, false));
}
