//! Seeded property tests against the plain chase. `LACUNA_CASES` and `LACUNA_SEED` run more, or others.

use std::cell::Cell as Counter;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use super::generate::{self, Axiom, CONSTANT, Fact, Language, named};
use super::oracle::{self, Models, Rows};
use super::plain_rewriter::{self, Cq};
use super::*;
use crate::check::context::Context;
use crate::check::plan::{Question, Subject};
use crate::check::present;
use crate::results::{CounterexampleKind, Head, Outcome, RewritingKind, Triple};

const HORN: Language = Language {
    equality: false,
    disjunction: false,
};
const EQUALITY: Language = Language {
    equality: true,
    disjunction: false,
};
const DISJUNCTION: Language = Language {
    equality: false,
    disjunction: true,
};
const EVERYTHING: Language = Language {
    equality: true,
    disjunction: true,
};

const REASONERS: [&str; 5] = ["rdf", "rdfs", "rl", "classify", "el"];
const DEPTH: u8 = 4;

fn for_all<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value) -> TestCaseResult) {
    let number = |name: &str| {
        std::env::var(name)
            .ok()
            .map(|text| text.parse::<u32>().unwrap())
    };
    let config = Config {
        cases: number("LACUNA_CASES").unwrap_or(cases),
        rng_seed: RngSeed::Fixed(number("LACUNA_SEED").unwrap_or(1).into()),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    if let Err(failure) = TestRunner::new(config).run(&strategy, test) {
        panic!(
            "{}",
            failure
                .to_string()
                .split("; minimal failing input")
                .next()
                .unwrap()
        );
    }
}

/// Budgets are cut so that the rare TBox with no end to its rewriting does not slow the tests.
fn bench(tbox: &[Axiom]) -> Bench {
    Bench::of(&generate::tbox_text(tbox)).with(|options| {
        options.limits.max_steps = 2;
        options.limits.max_search = 100;
    })
}

fn count(counter: &Counter<usize>, happened: bool) {
    counter.set(counter.get() + usize::from(happened));
}

fn turtle(abox: &[Fact]) -> String {
    abox.iter().map(Fact::turtle).collect()
}

/// The chase always has the constant. The product may not, if nothing mentions it.
fn certain(models: &Models, query: &generate::Query, tbox: &[Axiom], abox: &[Fact]) -> Rows {
    let is_mentioned = format!("{}{}", turtle(abox), query.sparql()).contains(&named(CONSTANT));
    let mut rows = models.certain(query);
    if !is_mentioned && !generate::tbox_text(tbox).contains(":o)") {
        rows.retain(|row| !row.contains(&named(CONSTANT)));
    }
    rows
}

/// A rule, evaluated as text with no index and no cleverness.
pub(super) fn bindings(body: &[Triple], facts: &BTreeSet<Triple>) -> Vec<BTreeMap<String, String>> {
    body.iter()
        .fold(vec![BTreeMap::new()], |partial, Triple(s, p, o)| {
            let extend = |bound: &BTreeMap<String, String>, fact: &Triple| {
                let mut bound = bound.clone();
                let mut fits = |term: &String, value: &String| match term.starts_with('?') {
                    true => bound.entry(term.clone()).or_insert_with(|| value.clone()) == value,
                    false => term == value,
                };
                (fits(s, &fact.0) && fits(o, &fact.2)).then_some(bound)
            };
            partial
                .iter()
                .flat_map(|bound| {
                    facts
                        .iter()
                        .filter(|fact| fact.1 == *p)
                        .filter_map(|fact| extend(bound, fact))
                        .collect::<Vec<_>>()
                })
                .collect()
        })
}

/// Whether the rewriting finds the data inconsistent, and its answers. `None` unless it is datalog.
fn evaluate(rewriting: &Rewriting, abox: &[Fact]) -> Option<(bool, Rows)> {
    let parse = |line: &str| {
        let [s, p, o] = [0, 1, 2].map(|index| line.split(' ').nth(index).unwrap().to_owned());
        Triple(
            s,
            if p == "a" {
                oxrdf::vocab::rdf::TYPE.to_string()
            } else {
                p
            },
            o,
        )
    };
    let individuals = abox
        .iter()
        .flat_map(Fact::terms)
        .cloned()
        .chain([named(CONSTANT)]);
    let things = individuals.map(|name| format!("{name} a <http://www.w3.org/2002/07/owl#Thing>"));
    let mut facts: BTreeSet<Triple> = abox
        .iter()
        .map(Fact::turtle)
        .chain(things)
        .map(|line| parse(&line))
        .collect();
    let value =
        |term: &String, bound: &BTreeMap<String, String>| bound.get(term).unwrap_or(term).clone();
    loop {
        let mut derived = facts.clone();
        for rule in &rewriting.program_rules {
            let Head::Facts(cases) = &rule.head else {
                unreachable!()
            };
            let is_bound = |term: &&String| {
                !term.starts_with('?') || rule.body.iter().any(|t| t.0 == **term || t.2 == **term)
            };
            if cases.len() != 1 || !cases[0].iter().all(|t| [&t.0, &t.2].iter().all(is_bound)) {
                return None;
            }
            for bound in bindings(&rule.body, &facts) {
                derived.extend(
                    cases[0]
                        .iter()
                        .map(|t| Triple(value(&t.0, &bound), t.1.clone(), value(&t.2, &bound))),
                );
            }
        }
        if std::mem::replace(&mut facts, derived).len() == facts.len() {
            break;
        }
    }
    let answers = rewriting.query_rules.iter().flat_map(|rule| {
        let Head::Answer(row) = &rule.head else {
            unreachable!()
        };
        bindings(&rule.body, &facts)
            .into_iter()
            .map(move |bound| row.iter().map(|term| value(term, &bound)).collect())
    });
    Some((
        rewriting
            .bottom_rules
            .iter()
            .any(|rule| !bindings(&rule.body, &facts).is_empty()),
        answers.collect(),
    ))
}

fn rewritings_agree_with_the_chase(language: Language, choice: SuiteChoice, cases: u32) {
    let (compared, with_answers) = (Counter::new(0), Counter::new(0));
    let inputs = (
        generate::tbox(language, 6),
        generate::query(),
        prop::collection::vec(generate::abox(), 8),
    );
    for_all(cases, inputs, |(tbox, query, aboxes)| {
        let rewriting = bench(&tbox).suite(choice).rewrite(&query.sparql());
        let is_whole = rewriting.exact
            && !rewriting
                .notes
                .iter()
                .any(|note| note.contains("No test can ask"));
        for abox in &aboxes {
            let Some((clashes, mut rows)) = evaluate(&rewriting, abox) else {
                break;
            };
            let models = oracle::chase(&tbox, abox, &[], DEPTH);
            let input = format!(
                "\n{}\n{}\n{}{:#?}",
                generate::tbox_text(&tbox),
                query.sparql(),
                turtle(abox),
                [
                    &rewriting.query_rules,
                    &rewriting.program_rules,
                    &rewriting.bottom_rules
                ]
                .map(|rules| texts(rules))
            );
            prop_assert!(
                !(clashes && models.is_surely_consistent()),
                "a clash was invented: {input}"
            );
            prop_assert!(
                clashes || !is_whole || !models.is_inconsistent(),
                "a clash was lost: {input}"
            );
            if clashes || models.is_inconsistent() {
                continue;
            }
            if let Some(possible) = models.possible(&query) {
                prop_assert!(rows.is_subset(&possible), "an answer was invented: {input}");
            }
            // A rule may return the constant, and leave its equals to the rules for equality that are tested with it.
            let sames: Vec<Vec<String>> = rows.iter().cloned().collect();
            rows.extend(sames.iter().flat_map(|row| models.equal_rows(row)));
            let certain = models.certain(&query);
            prop_assert!(
                !is_whole || certain.is_subset(&rows),
                "an answer was lost: {:?} {input}",
                &certain - &rows
            );
            count(&compared, is_whole);
            count(&with_answers, is_whole && !certain.is_empty());
        }
        Ok(())
    });
    assert!(
        with_answers.get() > cases as usize / 2,
        "only {} of {} comparisons had answers",
        with_answers.get(),
        compared.get()
    );
}

#[test]
fn horn_rewritings_give_the_answers_of_the_chase() {
    rewritings_agree_with_the_chase(HORN, SuiteChoice::Auto, 150);
}

#[test]
fn datalog_rewritings_give_the_answers_of_the_chase() {
    rewritings_agree_with_the_chase(HORN, SuiteChoice::Rules, 100);
}

#[test]
fn rewritings_with_equality_give_the_answers_of_the_chase() {
    rewritings_agree_with_the_chase(EQUALITY, SuiteChoice::Auto, 100);
}

#[test]
fn rewritings_with_disjunction_give_the_answers_of_the_chase() {
    rewritings_agree_with_the_chase(DISJUNCTION, SuiteChoice::Auto, 100);
}

/// Assertions that the chase cannot take, such as membership of `owl:Thing`, only name individuals.
fn facts_of(triples: &[Triple]) -> (Vec<Fact>, Vec<String>) {
    let number = |iri: &str, letter: &str| {
        iri.strip_prefix(&format!("<{NS}{letter}"))?
            .strip_suffix('>')?
            .parse()
            .ok()
    };
    let fact = |triple @ Triple(s, p, o): &Triple| match triple.is_class_assertion() {
        true => number(o, "C").map(|c| Fact::Class(c, s.clone())),
        false => number(p, "r").map(|r| Fact::Edge(r, s.clone(), o.clone())),
    };
    let individuals = triples.iter().flat_map(|t| {
        [
            Some(&t.0),
            (!t.is_class_assertion() && t.2.starts_with('<')).then_some(&t.2),
        ]
    });
    (
        triples.iter().filter_map(fact).collect(),
        individuals.flatten().cloned().collect(),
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
            for found in cell.counterexamples.iter().take(3) {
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
                let missing: Rows = found.missing.iter().cloned().collect();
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
                    !trial.outcomes[0].1.iter().any(|row| missing.contains(row)),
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
                    cell.consistency
                } else {
                    cell.answers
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
fn ask(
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
    let term = |text: &String| analysis.theory.symbols.individual(&text[1..text.len() - 1]);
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
                for entity in cell.entities.iter().filter(|entity| {
                    entity.verdict == Verdict::Complete && models.is_surely_consistent()
                }) {
                    let (x, y, number) = (
                        "?x".to_owned(),
                        "?y".to_owned(),
                        short(&entity.iri)[1..].parse().unwrap(),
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
                if cell.answers == Verdict::Undecided || cell.verdict == Verdict::Undecided {
                    println!(
                        "{}\n{}\n{:?}\n",
                        generate::tbox_text(&tbox)
                            .lines()
                            .skip(6)
                            .collect::<Vec<_>>()
                            .join("\n"),
                        query.sparql(),
                        cell.reason
                    );
                }
                count(&all, true);
                count(&undecided, cell.verdict == Verdict::Undecided);
                count(&on_answers, cell.answers == Verdict::Undecided);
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

pub(super) fn subset_closed(bench: &Bench, query: &str) -> Vec<Rule> {
    bench.run(|run| {
        let context = Context::new(&bench.analysis, run).unwrap();
        let question = Question::of(&context, bench.queries(query).first());
        let subject = Subject::new(&context, question, |module, target| {
            context.rewriter().subset_closed(module, target)
        });
        let goals = subject
            .rewriting
            .goals
            .iter()
            .filter(|_| subject.rewriting.exact.is_some());
        goals
            .map(|goal| present::rule(goal, context.theory))
            .collect()
    })
}

#[test]
fn a_subset_closed_rewriting_contains_the_rewriting_of_every_subset() {
    let subsumes = |general: &Rule, specific: &Rule| Cq::of(general).subsumes(&Cq::of(specific));
    let beyond_the_minimal = Counter::new(0);
    for_all(
        60,
        (generate::tbox(HORN, 4), generate::query()),
        |(tbox, query)| {
            let sparql = query.sparql();
            let closed = subset_closed(&bench(&tbox), &sparql);
            let whole = bench(&tbox).rewrite(&sparql).query_rules;
            for mask in (0..1 << tbox.len()).filter(|_| !closed.is_empty()) {
                let subset: Vec<Axiom> = tbox
                    .iter()
                    .enumerate()
                    .filter(|(i, _)| mask >> i & 1 == 1)
                    .map(|(_, a)| a.clone())
                    .collect();
                let rewriting = bench(&subset).rewrite(&sparql);
                prop_assert_eq!(rewriting.kind, RewritingKind::Ucq);
                for rule in &rewriting.query_rules {
                    let is_there = closed
                        .iter()
                        .any(|other| subsumes(other, rule) && subsumes(rule, other));
                    prop_assert!(
                        is_there,
                        "{} is absent: {}\n{sparql}",
                        rule.text(&short),
                        generate::tbox_text(&tbox)
                    );
                    count(
                        &beyond_the_minimal,
                        !whole
                            .iter()
                            .any(|other| subsumes(rule, other) && subsumes(other, rule)),
                    );
                }
            }
            Ok(())
        },
    );
    assert!(beyond_the_minimal.get() > 10);
}

#[test]
fn the_tuned_rewriter_gives_the_ucq_of_the_plain_one() {
    let compared = Counter::new(0);
    for_all(
        150,
        (generate::tbox(HORN, 6), generate::query()),
        |(tbox, query)| {
            let (bench, sparql) = (bench(&tbox), query.sparql());
            let axioms = 0..bench.analysis.ontology().tbox.len();
            let rules: Vec<Rule> = axioms
                .flat_map(|axiom| bench.analysis.translation(axiom).rules)
                .collect();
            let tuned = bench.rewrite(&sparql);
            // The plain one takes owl:Thing and helper classes for ordinary ones.
            let is_special =
                |triple: &Triple| triple.2.ends_with("#Thing>") || triple.2.contains("#helper");
            if tuned.kind != RewritingKind::Ucq
                || rules.iter().flat_map(|rule| &rule.body).any(is_special)
            {
                return Ok(());
            }
            let start = present::rule(&bench.queries(&sparql)[0].rules[0], &bench.analysis.theory);
            if let Some(plain) = plain_rewriter::rewrite(Cq::of(&start), &rules) {
                let has_twin = |rule: &Rule| {
                    plain
                        .iter()
                        .any(|other| other.subsumes(&Cq::of(rule)) && Cq::of(rule).subsumes(other))
                };
                let agree = plain.len() == tuned.query_rules.len()
                    && tuned.query_rules.iter().all(has_twin);
                prop_assert!(agree, "{}\n{sparql}\n{plain:?}", generate::tbox_text(&tbox));
                count(&compared, plain.len() > 1);
            }
            Ok(())
        },
    );
    assert!(compared.get() > 30, "{compared:?}");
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
