//! Rewritings of random TBoxes, against the plain chase and the plain rewriter.

use std::cell::Cell as Counter;
use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::generate::{self, Axiom, CONSTANT, Fact, Language, named};
use super::oracle::{self, Rows};
use super::plain_rewriter::{self, Cq, bindings};
use super::random::*;
use super::*;
use crate::check::context::Context;
use crate::check::plan::Question;
use crate::check::plan::Subject;
use crate::check::serialise;
use crate::results::{Head, Obstacle, RewritingKind, Shortfall, Term, Triple};

/// Whether the rewriting finds the data inconsistent, and its answers. `None` unless it is datalog.
fn evaluate(rewriting: &Rewriting, abox: &[Fact]) -> Option<(bool, Rows)> {
    let parse = |line: &str| {
        let term = |index| match line.split(' ').nth(index).unwrap() {
            "a" => Term::rdf_type(),
            text => text.parse().unwrap(),
        };
        Triple(term(0), term(1), term(2))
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
    let value = |term: &Term, bound: &BTreeMap<Term, Term>| bound.get(term).unwrap_or(term).clone();
    loop {
        let mut derived = facts.clone();
        for rule in &rewriting.program_rules {
            let Head::Facts(cases) = &rule.head else {
                unreachable!()
            };
            let is_bound = |term: &&Term| {
                !term.is_variable() || rule.body.iter().any(|t| t.0 == **term || t.2 == **term)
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
        bindings(&rule.body, &facts).into_iter().map(move |bound| {
            row.iter()
                .map(|term| value(term, &bound).to_string())
                .collect()
        })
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
                .any(|note| matches!(note.shortfall, Shortfall::Obstacle(Obstacle::Untestable(_))));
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
            .filter(|_| subject.rewriting.is_exact());
        goals
            .map(|goal| serialise::rule(goal, context.theory))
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
                        plain().rule(rule),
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
            let is_special = |triple: &Triple| {
                triple
                    .2
                    .as_iri()
                    .is_some_and(|iri| iri.ends_with("#Thing") || iri.contains("#helper"))
            };
            if tuned.kind != RewritingKind::Ucq
                || rules.iter().flat_map(|rule| &rule.body).any(is_special)
            {
                return Ok(());
            }
            let start =
                serialise::rule(&bench.queries(&sparql)[0].rules[0], bench.analysis.theory());
            if let Some(plain) = plain_rewriter::rewrite(Cq::of(&start), &rules) {
                let agree = plain_rewriter::agrees(&plain, &tuned.query_rules);
                prop_assert!(agree, "{}\n{sparql}\n{plain:?}", generate::tbox_text(&tbox));
                count(&compared, plain.len() > 1);
            }
            Ok(())
        },
    );
    assert!(compared.get() > 30, "{compared:?}");
}
