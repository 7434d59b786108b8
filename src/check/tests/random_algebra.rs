//! Verdicts on random SPARQL queries, against the plain chase and the plain evaluator.

use std::cell::Cell as Counter;

use proptest::prelude::*;

use super::generate::{self, Axiom, CLASSES, CONSTANT, Fact, Language, ROLES, named};
use super::oracle::{self, Models};
use super::plain_sparql::{self as plain, Graph, Rows, SAME, SUBCLASS, TYPE};
use super::random::*;
use super::*;
use crate::check::context::Context;
use crate::logic::{Atom, Row};
use crate::reasoner::{Reasoner, Reply};
use crate::results::{Node, Triple};

const REASONERS: [&str; 4] = ["rdf", "rdfs", "rl", "classify"];

fn text(graph: &Graph) -> String {
    graph.iter().map(|it| it.join(" ") + " .\n").collect()
}

fn triple(fact: &Fact) -> [String; 3] {
    match fact.clone() {
        Fact::Class(class, member) => [member, TYPE.into(), named(&format!("C{class}"))],
        Fact::Edge(role, from, to) => [from, named(&format!("r{role}")), to],
    }
}

/// Each class and property, on these two terms.
fn facts_about(a: &str, b: &str) -> impl Iterator<Item = Fact> {
    let classes = (0..CLASSES).map(|it| Fact::Class(it, a.into()));
    classes.chain((0..ROLES).map(|it| Fact::Edge(it, a.into(), b.into())))
}

fn chase(tbox: &[Axiom], data: &Graph) -> Models {
    let known = |it: &[String; 3]| facts_about(&it[0], &it[2]).find(|fact| triple(fact) == *it);
    let individuals = data
        .iter()
        .flat_map(|[s, p, o]| [Some(s), (p != TYPE && o.starts_with('<')).then_some(o)]);
    oracle::chase(
        tbox,
        &Vec::from_iter(data.iter().filter_map(known)),
        &Vec::from_iter(individuals.flatten().cloned()),
        DEPTH,
    )
}

/// The certain facts and the hierarchy. `None` where the chase cannot tell.
fn certain(tbox: &[Axiom], data: &Graph, models: &Models, query: &str) -> Option<Graph> {
    let exact = |models: &Models, fact: &Fact| {
        let asked = generate::Query {
            returned: fact.terms().into_iter().cloned().collect(),
            body: vec![fact.clone()],
        };
        Some(models.certain(&asked))
            .filter(|it| models.is_inconsistent() || Some(it) == models.possible(&asked).as_ref())
    };
    let mut graph = Graph::new();
    for fact in facts_about("?x", "?y") {
        let [_, predicate, class] = triple(&fact);
        graph.extend(exact(models, &fact)?.into_iter().map(|row| {
            [
                row[0].clone(),
                predicate.clone(),
                row.get(1).unwrap_or(&class).clone(),
            ]
        }));
    }
    for [s, p, o] in data.iter().filter(|it| !it[2].ends_with("owl#Thing>")) {
        let objects = if p == TYPE || !o.starts_with('<') {
            vec![vec![o.clone()]]
        } else {
            models.equal_rows(std::slice::from_ref(o))
        };
        for subject in models.equal_rows(std::slice::from_ref(s)) {
            graph.extend(
                objects
                    .iter()
                    .map(|it| [subject[0].clone(), p.clone(), it[0].clone()]),
            );
        }
    }
    let is_known = |name: &String| {
        *name != named(CONSTANT)
            || text(data).contains(name)
            || generate::tbox_text(tbox).contains(":o)")
    };
    for name in data
        .iter()
        .flat_map(|[s, p, o]| [Some(s), (p != TYPE && o.starts_with('<')).then_some(o)])
        .flatten()
        .chain([&named(CONSTANT)])
    {
        let others = models
            .equal_rows(std::slice::from_ref(name))
            .into_iter()
            .flatten();
        graph.extend(
            others
                .filter(|it| it != name && query.contains(SAME))
                .map(|it| [name.clone(), SAME.into(), it]),
        );
    }
    graph.retain(|it| is_known(&it[0]) && is_known(&it[2]));
    for class in (0..CLASSES).filter(|_| query.contains(SUBCLASS)) {
        let member = Fact::Class(class, named("member"));
        let models = oracle::chase(tbox, std::slice::from_ref(&member), &[], DEPTH);
        for above in (0..CLASSES).map(|it| Fact::Class(it, "?x".into())) {
            if models.is_inconsistent() || exact(&models, &above)?.contains(&vec![named("member")])
            {
                graph.insert([
                    triple(&member)[2].clone(),
                    SUBCLASS.into(),
                    triple(&above)[2].clone(),
                ]);
            }
        }
    }
    Some(graph)
}

/// The part of the certain graph that the reasoner has.
fn had(
    analysis: &Analysis,
    reasoner: &dyn Reasoner,
    data: &Graph,
    certain: &Graph,
) -> Option<Graph> {
    let (abox, symbols) = (
        analysis.abox(&text(data)).unwrap(),
        &analysis.theory().symbols,
    );
    let mut graph = Graph::new();
    for triple in certain {
        let has = if triple[1] == SUBCLASS {
            let [s, p, o] = triple.each_ref().map(|it| it.parse().unwrap());
            reasoner.has_links(&[Triple(s, p, o)]).ok()?[0]
        } else {
            let fact: Atom =
                symbols.atom_by_value(analysis.abox(&(triple.join(" ") + " .")).unwrap()[0]);
            let row = Row::from(fact.terms());
            let reply = reasoner
                .ask(
                    &abox,
                    Some(&Query::members(fact.pred, symbols)),
                    std::slice::from_ref(&row),
                )
                .ok()?;
            matches!(reply, Reply::Rows(rows) if rows.contains(&row))
        };
        graph.extend(has.then(|| triple.clone()));
    }
    Some(graph)
}

fn rows(rows: &[crate::results::Row]) -> Rows {
    let cell = |it: &crate::results::Term| (*it.node() != Node::Unbound).then(|| it.to_string());
    rows.iter()
        .map(|row| row.iter().map(cell).collect())
        .collect()
}

/// Tells how many attacks had rows to get wrong, how many counterexamples were confirmed, how many
/// of those had wrong rows, and how many of the verdicts were undecided.
fn verdicts_are_right(language: Language, cases: u32) -> [usize; 4] {
    let [attacks, confirmed, wrong, undecided] = [0; 4].map(Counter::new);
    let valued = prop::collection::vec((prop::sample::select(vec!["a", "b"]), 0..9_usize), 0..3);
    let data = (generate::abox(), generate::abox(), valued).prop_map(|(some, more, valued)| {
        let values = valued
            .into_iter()
            .map(|(name, it)| [named(name), named("v"), plain::integer(it)]);
        Graph::from_iter(some.iter().chain(&more).map(triple).chain(values))
    });
    for_all(
        cases,
        (
            generate::tbox(language, 5),
            plain::query(),
            prop::collection::vec(data, 12),
        ),
        |(tbox, query, data_sets)| {
            let (sparql, axioms) = (
                query.text(),
                generate::tbox_text(&tbox) + " Declaration(DataProperty(:v))",
            );
            let bench = Bench {
                options: bench(&[]).options,
                ..Bench::of(&axioms)
            }
            .with(|it| it.assume_consistent = true);
            let (result, analysis, reasoners) = (
                bench.check(&sparql, &REASONERS),
                &bench.analysis,
                names(&REASONERS),
            );
            bench.run(|run| {
                let context = Context::new(analysis, run).unwrap();
                for (cell, candidate) in result
                    .cells
                    .iter()
                    .zip(context.reasoners(&reasoners).unwrap())
                {
                    let both = |data: &Graph, models: &Models| {
                        let certain = certain(&tbox, data, models, &sparql)?;
                        Some([
                            query.rows(&certain),
                            query.rows(&had(analysis, candidate.get(), data, &certain)?),
                        ])
                    };
                    let case = |data: &Graph| {
                        format!("{} on {sparql}\n{}\n{axioms}", cell.reasoner, text(data))
                    };
                    count(
                        &undecided,
                        cell.answers() == Verdict::Undecided && cell.conditional().is_none(),
                    );
                    for example in cell.counterexamples() {
                        let data: Graph = example
                            .abox
                            .iter()
                            .map(|it| it.terms().map(|it| it.to_string()))
                            .collect();
                        let models = chase(&tbox, &data);
                        prop_assert!(!models.is_inconsistent(), "inconsistent: {}", case(&data));
                        let Some([right, given]) = both(&data, &models) else {
                            continue;
                        };
                        let differences = [&right - &given, &given - &right];
                        prop_assert!(
                            right != given
                                && differences == [rows(&example.missing), rows(&example.extra)],
                            "{:?}, not {:?}: {}",
                            differences,
                            example,
                            case(&data)
                        );
                        count(&confirmed, true);
                        count(&wrong, !example.extra.is_empty());
                    }
                    let is_plain = cell.answers() == Verdict::Complete;
                    for data in data_sets.iter().filter(|_| {
                        is_plain || cell.conditional().is_some_and(|it| it.is_complete())
                    }) {
                        let models = chase(&tbox, data);
                        let is_in_scope = if is_plain {
                            models.is_surely_consistent()
                        } else {
                            models.keeps_names_apart()
                        };
                        if let Some([right, given]) =
                            is_in_scope.then(|| both(data, &models)).flatten()
                        {
                            prop_assert!(
                                right == given,
                                "{:?}, not {:?} (plain: {}): {}",
                                right,
                                given,
                                is_plain,
                                case(data)
                            );
                            count(&attacks, right != query.rows(data));
                        }
                    }
                }
                Ok(())
            })
        },
    );
    let counts = [attacks, confirmed, wrong, undecided].map(Counter::into_inner);
    println!(
        "attacks with inferred rows, counterexamples, those with wrong rows, undecided: {counts:?}"
    );
    counts
}

#[test]
fn no_data_refutes_a_complete_and_each_counterexample_is_real() {
    let [attacks, confirmed, wrong, _] = verdicts_are_right(HORN, 150);
    assert!(attacks > 50 && confirmed > 100 && wrong > 20);
}

#[test]
fn so_too_with_unions_and_equality() {
    let [attacks, confirmed, wrong, _] = verdicts_are_right(EVERYTHING, 100);
    assert!(attacks > 20 && confirmed > 60 && wrong > 10);
}
