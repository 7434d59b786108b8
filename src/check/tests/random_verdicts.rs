//! Verdicts on random TBoxes, against the plain chase.

use std::cell::Cell as Counter;

use proptest::prelude::*;

use super::generate::{self, Axiom, CONSTANT, Fact, Language, named};
use super::oracle::{self, Models, Rows};
use super::random::*;
use super::*;
use crate::check::context::Context;
use crate::results::{CounterexampleKind, Outcome, Triple};

const REASONERS: [&str; 5] = ["rdf", "rdfs", "rl", "classify", "el"];

/// The chase always has the constant. The product may not, if nothing mentions it.
pub(super) fn certain(
    models: &Models,
    query: &generate::Query,
    tbox: &[Axiom],
    abox: &[Fact],
) -> Rows {
    let is_mentioned = format!("{}{}", turtle(abox), query.sparql()).contains(&named(CONSTANT));
    let mut rows = models.certain(query);
    if !is_mentioned && !generate::tbox_text(tbox).contains(":o)") {
        rows.retain(|row| !row.contains(&named(CONSTANT)));
    }
    rows
}

/// Assertions that the chase cannot take, such as membership of `owl:Thing`, only name individuals.
fn facts_of(triples: &[Triple]) -> (Vec<Fact>, Vec<String>) {
    let number = |term: &crate::results::Term, letter: &str| {
        term.as_iri()?
            .strip_prefix(&format!("{NS}{letter}"))?
            .parse()
            .ok()
    };
    let fact = |triple @ Triple(s, p, o): &Triple| match triple.is_class_assertion() {
        true => number(o, "C").map(|c| Fact::Class(c, s.to_string())),
        false => number(p, "r").map(|r| Fact::Edge(r, s.to_string(), o.to_string())),
    };
    let individuals = triples.iter().flat_map(|t| {
        [
            Some(&t.0),
            (!t.is_class_assertion() && t.2.as_iri().is_some()).then_some(&t.2),
        ]
    });
    (
        triples.iter().filter_map(fact).collect(),
        individuals.flatten().map(ToString::to_string).collect(),
    )
}

fn verdicts_are_right(language: Language, cases: u32, change: fn(&mut Options)) {
    let (confirmed, proofs) = (Counter::new(0), Counter::new(0));
    let inputs = (
        generate::tbox(language, 6),
        generate::query(),
        prop::collection::vec(generate::abox(), 10),
    );
    for_all(cases, inputs, |(tbox, query, aboxes)| {
        let (bench, sparql) = (bench(&tbox).with(change), query.sparql());
        let result = bench.check(&sparql, &REASONERS);
        let input = format!("\n{}\n{sparql}", generate::tbox_text(&tbox));
        for cell in &result.cells {
            for found in cell.counterexamples().iter().take(3) {
                let (abox, individuals) = facts_of(&found.abox);
                let models = oracle::chase(&tbox, &abox, &individuals, DEPTH);
                let input = format!("{} on {} {input}", cell.reasoner, data(found));
                let trial = bench.try_data(
                    found.sparql.as_deref(),
                    &Triple::ntriples(&found.abox),
                    &[&cell.reasoner],
                );
                if found.kind == CounterexampleKind::Inconsistency {
                    prop_assert!(
                        !models.is_surely_consistent(),
                        "the data is consistent: {input}"
                    );
                    prop_assert!(
                        trial.outcomes[0].0 != Outcome::Passed || trial.is_consistent.is_none(),
                        "it notices: {input}"
                    );
                    continue;
                }
                let missing: Rows = found
                    .missing
                    .iter()
                    .map(|row| row.iter().map(ToString::to_string).collect())
                    .collect();
                prop_assert!(
                    !models.is_inconsistent() || !found.notes.is_empty(),
                    "the data is inconsistent: {input}"
                );
                prop_assert!(
                    models
                        .possible(&query)
                        .is_none_or(|possible| missing.is_subset(&possible)),
                    "no certain answer: {input}"
                );
                prop_assert!(
                    !trial.outcomes[0]
                        .1
                        .iter()
                        .any(|row| found.missing.contains(row)),
                    "it is returned: {input}"
                );
                count(&confirmed, missing.is_subset(&models.certain(&query)));
            }
        }
        for abox in &aboxes {
            let models = oracle::chase(&tbox, abox, &[], DEPTH);
            let is_inconsistent = models.is_inconsistent();
            if bench.options.unique_names
                && (is_inconsistent || !models.is_surely_consistent() || models.merges_names())
            {
                continue;
            }
            let half = |cell: &Cell| {
                if is_inconsistent {
                    cell.consistency()
                } else {
                    cell.answers()
                }
            };
            let proved: Vec<&str> = result
                .cells
                .iter()
                .filter(|cell| half(cell) == Verdict::Complete)
                .map(|cell| cell.reasoner.as_str())
                .collect();
            for (reasoner, reply) in proved.iter().zip(ask(
                &bench,
                &proved,
                abox,
                (!is_inconsistent).then_some(&sparql),
                &certain(&models, &query, &tbox, abox),
            )) {
                prop_assert!(
                    reply != Some(false) || !(is_inconsistent || models.is_surely_consistent()),
                    "a false proof for {reasoner} on {} {input}",
                    turtle(abox)
                );
                count(&proofs, reply == Some(true));
            }
        }
        Ok(())
    });
    assert!(
        confirmed.get() > cases as usize / 2 && proofs.get() > cases as usize,
        "{confirmed:?} counterexamples, {proofs:?} uses of proofs"
    );
}

/// Whether each reasoner returns the rows, or with no query sees the clash. `None` where it cannot say.
pub(super) fn ask(
    bench: &Bench,
    reasoners: &[&str],
    abox: &[Fact],
    sparql: Option<&String>,
    rows: &Rows,
) -> Vec<Option<bool>> {
    use crate::reasoner::Reply;
    let (analysis, reasoners) = (&bench.analysis, names(reasoners));
    let abox = analysis.abox(&turtle(abox)).unwrap();
    let query = sparql.map(|sparql| analysis.test_query(sparql).unwrap());
    let term = |text: &String| {
        analysis
            .theory()
            .symbols
            .individual(&text[1..text.len() - 1])
    };
    let wanted: Vec<crate::logic::Row> = rows
        .iter()
        .map(|row| row.iter().map(term).collect())
        .collect();
    bench.run(|run| {
        let context = Context::new(analysis, run).unwrap();
        let candidates = context.reasoners(&reasoners).unwrap();
        let judge = |reply| match reply {
            Reply::Inconsistent => true,
            Reply::Consistent => false,
            Reply::Rows(returned) => wanted.iter().all(|row| returned.contains(row)),
        };
        candidates
            .iter()
            .map(|candidate| {
                candidate
                    .get()
                    .ask(&abox, query.as_ref(), &wanted)
                    .ok()
                    .map(judge)
            })
            .collect()
    })
}

#[test]
fn horn_counterexamples_are_real_and_no_data_refutes_a_proof() {
    verdicts_are_right(HORN, 100, |_| {});
}

#[test]
fn the_same_holds_with_equality() {
    verdicts_are_right(EQUALITY, 50, |_| {});
}

#[test]
fn the_same_holds_with_unique_names() {
    verdicts_are_right(EQUALITY, 50, |options| options.unique_names = true);
}

#[test]
fn the_same_holds_with_disjunction() {
    verdicts_are_right(DISJUNCTION, 50, |_| {});
}

#[test]
fn the_same_holds_of_the_rule_suite_with_everything() {
    verdicts_are_right(EVERYTHING, 40, |options| options.suite = SuiteChoice::Rules);
}

#[test]
fn no_data_refutes_the_verdict_on_a_class_or_property() {
    let proofs = Counter::new(0);
    for_all(
        40,
        (
            generate::tbox(EVERYTHING, 5),
            prop::collection::vec(generate::abox(), 6),
        ),
        |(tbox, aboxes)| {
            let bench = bench(&tbox).with(|options| options.assume_consistent = true);
            let cell = bench.cell("", "rl");
            for abox in &aboxes {
                let models = oracle::chase(&tbox, abox, &[], DEPTH);
                for entity in cell.entities().iter().filter(|entity| {
                    entity.verdict() == Verdict::Complete && models.is_surely_consistent()
                }) {
                    let (x, y, number) = (
                        "?x".to_owned(),
                        "?y".to_owned(),
                        plain().short(&entity.iri)[1..].parse().unwrap(),
                    );
                    let fact = if entity.is_class {
                        Fact::Class(number, x)
                    } else {
                        Fact::Edge(number, x, y)
                    };
                    let query = generate::Query {
                        returned: fact.terms().into_iter().cloned().collect(),
                        body: vec![fact],
                    };
                    let reply = ask(
                        &bench,
                        &["rl"],
                        abox,
                        Some(&query.sparql()),
                        &certain(&models, &query, &tbox, abox),
                    );
                    prop_assert_eq!(
                        reply[0],
                        Some(true),
                        "{} on {}\n{}",
                        entity.iri,
                        turtle(abox),
                        generate::tbox_text(&tbox)
                    );
                    count(&proofs, true);
                }
            }
            Ok(())
        },
    );
    assert!(proofs.get() > 200);
}

#[test]
fn rl_is_undecided_on_at_most_two_in_a_hundred_horn_tboxes() {
    for language in [HORN, EQUALITY] {
        let (all, undecided, on_answers) = (Counter::new(0), Counter::new(0), Counter::new(0));
        for_all(
            200,
            (generate::tbox(language, 8), generate::query()),
            |(tbox, query)| {
                let cell = bench(&tbox).cell(&query.sparql(), "rl");
                if cell.answers() == Verdict::Undecided || cell.verdict() == Verdict::Undecided {
                    println!(
                        "{}\n{}\n{:?}\n",
                        generate::tbox_text(&tbox)
                            .lines()
                            .skip(6)
                            .collect::<Vec<_>>()
                            .join("\n"),
                        query.sparql(),
                        cell.reasons()
                    );
                }
                count(&all, true);
                count(&undecided, cell.verdict() == Verdict::Undecided);
                count(&on_answers, cell.answers() == Verdict::Undecided);
                Ok(())
            },
        );
        println!(
            "{language:?}: of {}, {} undecided, {} on the answers",
            all.get(),
            undecided.get(),
            on_answers.get()
        );
        assert!(undecided.get() * 50 <= all.get());
    }
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let clinic = || Bench::file("sample-projects/clinic/clinic.ttl");
        pool.install(|| {
            ["", "Q(?x) <- DiabeticPatient(?x)"]
                .map(|query| clinic().check(query, &["rdfs", "classify"]))
        })
    };
    assert!(on(1) == on(5));
}

/// So many patterns of one size are unfolded in batches.
#[test]
fn a_large_ucq_is_minimal_and_the_same_on_any_number_of_threads() {
    let below = |class: &str| -> String {
        (1..50)
            .map(|n| format!("SubClassOf(:{class}{n} :{class}) "))
            .collect()
    };
    let tbox = format!(
        "{}{}SubClassOf(:A1 :A2) SubClassOf(:A1 :B)",
        below("A"),
        below("B")
    );
    let on = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| Bench::of(&tbox).rewrite("Q(?x) <- A(?x), B(?x)"))
    };
    let rewriting = on(1);
    // A1 is enough by itself; each of the other 49 needs one of the 50 classes of B.
    assert_eq!(rewriting.query_rules.len(), 1 + 49 * 50);
    assert!(rewriting == on(3));
}
