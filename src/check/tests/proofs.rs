//! Replays what a proof records, from the result alone, and attacks proved comparisons.

use std::cell::Cell as Counter;
use std::collections::BTreeSet;

use proptest::prelude::*;

use super::plain_rewriter::bindings;
use super::random::*;
use super::*;
use crate::results::{CounterexampleKind, Head, Outcome, Part, Term, Test, Triple};
use crate::verdict::{Method, Proof, Relation};

fn predicate(triple: &Triple) -> &Term {
    if triple.is_class_assertion() {
        &triple.2
    } else {
        &triple.1
    }
}

fn is_thing(triple: &Triple) -> bool {
    predicate(triple).as_iri() == Some(crate::owl::vocab::owl::THING)
}

/// Each test instantiates a rule of the proof and was passed, and no rule that it needs is left out.
fn replay(
    proof: &Proof,
    result: &QueryResult,
    cell: &Cell,
    entity: Option<&str>,
) -> Result<(), TestCaseError> {
    let (rewriting, tests): (&Rewriting, &[Test]) = match proof.own() {
        Some(own) => (&own.rewriting, &own.tests),
        None => (&result.rewriting, &result.tests),
    };
    let rules: Vec<&Rule> = proof
        .rules()
        .map(|(part, at)| &rewriting.rules(part)[at])
        .collect();
    for at in proof.tests() {
        prop_assert!(proof.own().is_some() || cell.outcomes[at] == Outcome::Passed);
        let facts: BTreeSet<Triple> = tests[at].abox.iter().cloned().collect();
        let matches = |rule: &&Rule| {
            let body: Vec<Triple> = rule
                .body
                .iter()
                .filter(|it| !is_thing(it))
                .cloned()
                .collect();
            !bindings(&body, &facts).is_empty()
        };
        prop_assert!(
            rules.iter().any(matches),
            "test {at} is of no rule of the proof"
        );
    }
    let cited: BTreeSet<usize> = proof.tests().collect();
    for (at, test) in tests
        .iter()
        .enumerate()
        .filter(|(_, test)| test.kind != TestKind::Inconsistency)
    {
        prop_assert!(
            cited.contains(&at) || test.for_consistency || !proof.rules().any(|it| it == test.rule),
            "test {at} is left out"
        );
    }
    if let (Method::FeedingRules, Some(entity)) = (proof.method(), entity) {
        let mut needed: BTreeSet<Term> = rules
            .iter()
            .flat_map(|rule| &rule.body)
            .map(|it| predicate(it).clone())
            .collect();
        needed.insert(Term::iri(entity));
        for rule in rewriting.rules(Part::Program) {
            let Head::Facts(disjuncts) = &rule.head else {
                continue;
            };
            let feeds = disjuncts
                .iter()
                .flatten()
                .any(|it| needed.contains(predicate(it)));
            prop_assert!(
                !feeds || rules.contains(&rule),
                "{} is left out",
                plain().rule(rule)
            );
        }
    }
    Ok(())
}

#[test]
fn every_complete_verdict_has_a_proof_that_can_be_replayed() {
    let replayed = Counter::new(0);
    for_all(
        40,
        (generate::tbox(EVERYTHING, 5), generate::query()),
        |(tbox, query)| {
            let bench = bench(&tbox).with(|options| options.assume_consistent = true);
            for query in [query.sparql(), String::new()] {
                let result = bench.check(&query, &["rdfs", "rl"]);
                for cell in &result.cells {
                    let whole = cell.proof(CounterexampleKind::Answer);
                    prop_assert_eq!(whole.is_some(), cell.answers() == Verdict::Complete);
                    let entities = cell
                        .entities()
                        .iter()
                        .filter_map(|it| Some((it.proof()?, Some(it.iri.as_str()))));
                    for (proof, entity) in whole.map(|it| (it, None)).into_iter().chain(entities) {
                        replay(proof, &result, cell, entity)?;
                        count(&replayed, proof.test_count() > 0);
                    }
                }
            }
            Ok(())
        },
    );
    assert!(replayed.get() > 30, "{replayed:?}");
}

/// The simulated reasoners are taken to be compact. This checks what follows from that.
#[test]
fn no_data_refutes_a_proved_comparison() {
    const REASONERS: [&str; 7] = [
        "rdf",
        "rdfs",
        "classify+rdfs",
        "horst",
        "rl",
        "classify",
        "el",
    ];
    let attacked = Counter::new(0);
    let inputs = (
        generate::tbox(HORN, 4),
        generate::query(),
        prop::collection::vec(generate::abox(), 5),
    );
    for_all(60, inputs, |(tbox, query, aboxes)| {
        let bench = bench(&tbox).with(|options| options.assume_consistent = true);
        let (sparql, pairs) = (
            bench.queries(&query.sparql())[0].sparql.clone(),
            bench.compare(&query.sparql(), &REASONERS).pairs,
        );
        for abox in &aboxes {
            let trial = bench.try_data(Some(&sparql), &turtle(abox), &REASONERS);
            let missed = |name: &str| match &trial.outcomes
                [REASONERS.iter().position(|it| *it == name)?]
            .0
            {
                Outcome::Passed => Some(BTreeSet::new()),
                Outcome::Missed(rows) => Some(BTreeSet::from_iter(rows)),
                _ => None,
            };
            for pair in pairs
                .iter()
                .filter(|pair| pair.proved() && trial.is_consistent == Some(true))
            {
                let Some((left, right)) = missed(&pair.left).zip(missed(&pair.right)) else {
                    continue;
                };
                let holds = match pair.relation() {
                    Relation::Equal => left == right,
                    Relation::Less => right.is_subset(&left),
                    Relation::Greater => left.is_subset(&right),
                    Relation::Incomparable => true,
                };
                prop_assert!(
                    holds,
                    "{}\n{}\n{sparql}\n{}",
                    pair.sentence(),
                    generate::tbox_text(&tbox),
                    turtle(abox)
                );
                count(&attacked, !trial.expected.is_empty());
            }
        }
        Ok(())
    });
    assert!(attacked.get() > 200, "{attacked:?}");
}
