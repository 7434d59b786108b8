//! The prover against the oracle, with and without a library and a background.

use std::cell::Cell as Counter;
use std::sync::Arc;

use proptest::prelude::*;
use rustc_hash::FxHashSet;

use super::random::*;
use super::*;
use crate::logic::{Effort, Entailment, KnowledgeBase, Prover};
use crate::normalise::Theory;

/// Enough for a library. No data has these classes, so they change nothing that follows.
fn padding() -> String {
    let axiom = |n: usize| {
        format!(
            "SubClassOf(:K{n} ObjectSomeValuesFrom(:r{} :C{}))\n",
            n % 2,
            n / 2 % 4
        )
    };
    (0..130).map(axiom).collect()
}

#[test]
fn the_prover_and_the_oracle_agree() {
    let [proved, refuted, unknown] = [0; 3].map(Counter::new);
    let tboxes = prop_oneof![
        generate::tbox(EVERYTHING, 7).boxed(),
        patterns::tbox().boxed()
    ];
    let aboxes = prop::collection::vec(generate::abox(), 6);
    for_all(
        150,
        (tboxes, generate::query(), aboxes, 0..3),
        |(tbox, query, aboxes, mode)| {
            let padding = if mode == 1 { padding() } else { String::new() };
            let text = format!(
                "{}\n{padding}ClassAssertion(owl:Thing :o)",
                generate::tbox_text(&tbox)
            );
            let analysis = Bench::of(&text).analysis;
            let (theory, asked) = (
                analysis.theory(),
                analysis.test_query(&query.sparql()).unwrap(),
            );
            let own = if mode == 2 { &aboxes[0][..] } else { &[] };
            let rules = theory
                .rules
                .iter()
                .cloned()
                .chain([Theory::difference_constraint()]);
            let background = format!(
                "{} :o a <http://www.w3.org/2002/07/owl#Thing> .",
                turtle(own)
            );
            let knowledge =
                KnowledgeBase::new(rules).with_background(analysis.abox(&background).unwrap());
            let prover = Prover::of(&Arc::new(knowledge.with_library()), &theory.symbols);
            for facts in &aboxes {
                let models = oracle::chase(&tbox, &[own, facts].concat(), &[], DEPTH);
                let abox = analysis.abox(&turtle(facts)).unwrap();
                let case = format!(
                    "{}\n{}{}{}",
                    generate::tbox_text(&tbox),
                    turtle(own),
                    turtle(facts),
                    query.sparql()
                );
                match prover.entails(&abox, &[], &[], Effort::Quick) {
                    Entailment::Proved(_) => {
                        prop_assert!(!models.is_surely_consistent(), "{}", case)
                    }
                    Entailment::Refuted => prop_assert!(!models.is_inconsistent(), "{}", case),
                    Entailment::Unknown => count(&unknown, true),
                }
                match prover.model_with_names_apart(
                    &abox,
                    &FxHashSet::default(),
                    Effort::Quick,
                    |_| (),
                ) {
                    Ok(()) => prop_assert!(!models.always_merges_names(), "{}", case),
                    Err(Entailment::Proved(_)) => {
                        prop_assert!(!models.keeps_names_apart(), "{}", case)
                    }
                    Err(_) => count(&unknown, true),
                }
                let (certain, possible) = (models.certain(&query), models.possible(&query));
                let term = |text: &String| theory.symbols.individual(&text[1..text.len() - 1]);
                let rows =
                    ["a", "b", "o"].map(|it| vec![generate::named(it); query.returned.len()]);
                for row in certain.iter().chain(&rows) {
                    match prover.entails(
                        &abox,
                        &asked.rules,
                        &Vec::from_iter(row.iter().map(term)),
                        Effort::Quick,
                    ) {
                        Entailment::Proved(_) => {
                            prop_assert!(
                                possible.as_ref().is_none_or(|it| it.contains(row)),
                                "{:?} {}",
                                row,
                                case
                            );
                            count(&proved, possible.is_some());
                        }
                        Entailment::Refuted => {
                            prop_assert!(!certain.contains(row), "{:?} {}", row, case);
                            count(&refuted, true);
                        }
                        Entailment::Unknown => count(&unknown, true),
                    }
                }
            }
            Ok(())
        },
    );
    let seen = [proved.get(), refuted.get(), unknown.get()];
    assert!(
        seen[0] > 100 && seen[1] > 100 && 50 * seen[2] < seen[1],
        "{seen:?}"
    );
}

#[test]
fn no_counterexample_equates_two_members_of_a_long_list_of_different_individuals() {
    let members: String = (1000..1302).map(|n| format!(":i{n} ")).collect();
    let bench = Bench::of(&format!(
        "DifferentIndividuals({members}) FunctionalObjectProperty(:f) SubClassOf(:A :C)
        SubClassOf(:A ObjectHasValue(:f :i1001)) SubClassOf(:A ObjectHasValue(:f :i1100))"
    ));
    let cell = bench
        .with(|it| it.assume_consistent = true)
        .cell("Q(?x) <- C(?x)", "rdf");
    assert!(
        cell.counterexamples()
            .iter()
            .all(|it| !data(it).contains("A("))
    );
    assert_eq!(cell.answers(), Verdict::Incomplete);
}

#[test]
fn a_value_from_a_finite_range_is_exact_while_one_is_to_spare() {
    let answers = |axioms: &str, query: &str| {
        Bench::of(&format!(
            "SubClassOf(:A DataSomeValuesFrom(:d xsd:boolean)) Declaration(Class(:B)) {axioms}"
        ))
        .answers(query, "rl")
    };
    let rule = |value: &str| format!("SubClassOf(DataHasValue(:d \"{value}\"^^xsd:boolean) :B) ");
    assert_eq!(answers(&rule("true"), "Q(?x) <- B(?x)"), Verdict::Complete);
    assert_ne!(
        answers(&(rule("true") + &rule("false")), "Q(?x) <- B(?x)"),
        Verdict::Complete
    );
    assert_eq!(answers("", "Q(?x, ?v) <- d(?x, ?v)"), Verdict::Complete);
    let only_true = "SubClassOf(DataHasValue(:d \"false\"^^xsd:boolean) owl:Nothing)";
    assert_ne!(
        answers(only_true, "Q(?x, ?v) <- d(?x, ?v)"),
        Verdict::Complete
    );
}

#[test]
fn a_count_on_a_demanded_value_matters_to_answers_only_beside_another_demand() {
    let axioms =
        "SubClassOf(:A DataSomeValuesFrom(:d xsd:nonNegativeInteger)) FunctionalDataProperty(:d)
        SubClassOf(DataHasValue(:d \"0\"^^xsd:integer) :B)";
    let cell = Bench::of(axioms).cell("Q(?x) <- B(?x)", "rl");
    assert_eq!(cell.answers(), Verdict::Complete);
    assert_ne!(cell.consistency(), Verdict::Complete);
    let both = Bench::of(&format!(
        "{axioms} SubClassOf(:C DataSomeValuesFrom(:d xsd:nonPositiveInteger))"
    ));
    assert_ne!(both.answers("Q(?x) <- B(?x)", "rl"), Verdict::Complete);
}

#[test]
fn a_model_has_a_literal_for_each_value_that_is_left_open() {
    let has_caveat = |axioms: &str| {
        let cell = Bench::of(&format!("{axioms} SubClassOf(:A :B)")).cell("Q(?x) <- B(?x)", "rdf");
        let notes = &cell.counterexamples()[0].notes;
        notes.contains(&crate::results::Caveat::ConsistencyUnknown)
    };
    assert!(!has_caveat(
        "SubClassOf(:A DataExactCardinality(2 :d xsd:boolean))"
    ));
    assert!(has_caveat(
        "SubClassOf(:A DataMinCardinality(3 :d xsd:boolean))"
    ));
}
