//! A repair ends, says which limit stopped it, and stays in OWL 2 DL.

use std::sync::atomic::{AtomicUsize, Ordering};

use horned_owl::model::{
    ArcStr, Component as C, ObjectPropertyExpression, SubObjectPropertyExpression as Sub,
};

use super::*;
use crate::explain::repair::restrictions::GlobalRestrictions;

const RECURSIVE: &str =
    "SubClassOf(ObjectSomeValuesFrom(:owns ObjectSomeValuesFrom(:reaches :Port)) :Trader)
    SubObjectPropertyOf(ObjectPropertyChain(:feeds :reaches) :reaches)";

fn notes(repair: &Repair) -> &[RepairNote] {
    &repair.reasoners[0].queries[0].notes
}

fn axioms(bench: &Bench) -> Vec<Axiom> {
    let tbox = bench.analysis.ontology().tbox.iter();
    tbox.map(|own| own.axiom.clone()).collect()
}

fn chain(links: &str, sup: &str) -> String {
    format!("SubObjectPropertyOf(ObjectPropertyChain({links}) {sup})")
}

#[test]
fn ever_longer_axioms_stop_at_a_limit_and_a_rule_closes_the_gap() {
    let mut bench = Bench::new(RECURSIVE);
    bench.options.limits.max_steps = 10;
    let repair = bench.repair(&["Q(?x) <- Trader(?x)"], &["horst"]);
    assert!(
        notes(&repair).contains(&RepairNote::MaxAtoms(8)),
        "{:?}",
        notes(&repair)
    );
    let with_rules = repair.reasoners[0].queries[0].with_rules.as_ref();
    assert_eq!(with_rules.unwrap().answers, Verdict::Complete);
}

#[test]
fn a_spent_budget_is_told() {
    let mut bench = Bench::file("tests/cases/students.ofn");
    let (queries, rl) = (bench.queries(&["Q(?x) <- St(?x)"]), owned(&["rl"]));
    let before = bench.check(&["Q(?x) <- St(?x)"], &["rl"]);
    bench.options.limits.max_steps = 0;
    let repair = bench
        .analysis
        .repair_from(&before, &queries, &rl, &[], &bench.run())
        .unwrap();
    assert!(repair.axioms.is_empty());
    assert!(notes(&repair).contains(&RepairNote::MaxSteps(0)));
}

#[test]
fn a_repair_that_is_cancelled_at_any_stage_gives_nothing() {
    for at in 0.. {
        let bench = Bench::file("tests/cases/students.ofn");
        let stages = AtomicUsize::new(0);
        let on_event = |event: Event<'_>| {
            if matches!(event, Event::Stage { .. }) && stages.fetch_add(1, Ordering::Relaxed) == at
            {
                bench.cancel.cancel();
            }
        };
        let run = Run {
            on_event: &on_event,
            ..bench.run()
        };
        let queries = bench.queries(&["Q(?x) <- St(?x)"]);
        let repair = bench
            .analysis
            .repair(&queries, &owned(&["rdfs"]), &[], &run);
        if !bench.cancel.is_cancelled() {
            return assert!(at > 3 && repair.is_ok());
        }
        assert_eq!(repair.err(), Some(Fault::Cancelled.into()), "stage {at}");
    }
}

#[test]
fn no_chain_is_put_on_a_property_that_must_be_simple() {
    let bench = Bench::new(
        "ReflexiveObjectProperty(:self) FunctionalObjectProperty(:self) IrreflexiveObjectProperty(:above)",
    );
    let repair = bench.repair(&["Q(?x,?y) <- above(?x,?y)"], &["rl"]);
    assert!(is_dl(&[axioms(&bench), repair.axioms.clone()].concat()));
    assert!(
        notes(&repair).contains(&RepairNote::OutsideDl),
        "{:?}",
        notes(&repair)
    );
}

#[test]
fn additions_are_judged_together() {
    let transitive = "TransitiveObjectProperty(:r)";
    let below = "SubObjectPropertyOf(:r ObjectInverseOf(:s))";
    let counted = "SubClassOf(:A ObjectSomeValuesFrom(:t ObjectMaxCardinality(1 :s)))";
    let asserted = "ClassAssertion(ObjectHasSelf(:r) :i)";
    let outside = "TransitiveObjectProperty(:t) FunctionalObjectProperty(:t)";
    for (own, earlier, new, is_admitted) in [
        (counted, "", transitive, true),
        (counted, "", below, true),
        (counted, below, transitive, false),
        (counted, transitive, below, false),
        (asserted, "", transitive, false),
        (transitive, "", "FunctionalObjectProperty(:r)", false),
        (outside, "", transitive, true),
        ("", "", &chain(":r :s", ":r"), true),
        ("", "", &chain(":r :s :r", ":r"), false),
        ("", "", &chain("ObjectInverseOf(:r) :s", ":r"), false),
        ("", &chain(":s :t", ":r"), &chain(":r :t", ":s"), false),
        (
            "InverseObjectProperties(:r :s)",
            "",
            &chain(":s :t", ":r"),
            false,
        ),
        (
            "",
            "",
            "DataPropertyDomain(<http://www.w3.org/2002/07/owl#topDataProperty> :A)",
            false,
        ),
    ] {
        let restrictions = GlobalRestrictions::of(Bench::new(own).analysis.ontology());
        let (before, added) = (axioms(&Bench::new(earlier)), axioms(&Bench::new(new)));
        assert_eq!(
            restrictions.admit(&before, &added[0]),
            is_admitted,
            "{own} | {earlier} | {new}"
        );
    }
}

/// The specification's conditions by brute force, for at most four properties and no counting.
fn is_dl(axioms: &[Axiom]) -> bool {
    use ObjectPropertyExpression::{InverseObjectProperty, ObjectProperty};
    let mut names = indexmap::IndexSet::new();
    let mut id = |role: &ObjectPropertyExpression<ArcStr>| {
        let (ObjectProperty(name) | InverseObjectProperty(name)) = role;
        names.insert_full(name.clone()).0
    };
    let (mut simple, mut composite, mut below, mut chains) = (vec![], vec![], vec![], vec![]);
    for axiom in axioms {
        match axiom {
            C::FunctionalObjectProperty(a) => simple.push(id(&a.0)),
            C::InverseFunctionalObjectProperty(a) => simple.push(id(&a.0)),
            C::IrreflexiveObjectProperty(a) => simple.push(id(&a.0)),
            C::TransitiveObjectProperty(a) => composite.push(id(&a.0)),
            C::SubObjectPropertyOf(a) => match &a.sub {
                Sub::ObjectPropertyExpression(sub) => below.push((id(sub), id(&a.sup))),
                Sub::ObjectPropertyChain(links) => {
                    composite.push(id(&a.sup));
                    let links: Vec<_> = links
                        .iter()
                        .map(|link| (id(link), *link == a.sup))
                        .collect();
                    chains.push((links, id(&a.sup)));
                }
            },
            _ => {}
        }
    }
    for _ in 0..4 {
        let above = below.iter().filter(|(sub, _)| composite.contains(sub));
        composite.extend(above.map(|&(_, sup)| sup).collect::<Vec<_>>());
    }
    let is_regular = |ranks: usize| {
        let rank = |property: usize| (ranks >> (2 * property)) & 3;
        let fits = |(links, sup): &(Vec<(usize, bool)>, usize)| {
            let smaller =
                |part: &[(usize, bool)]| part.iter().all(|link| rank(link.0) < rank(*sup));
            let last = links.len() - 1;
            (last == 1 && links[0].1 && links[1].1)
                || smaller(links)
                || (links[0].1 && smaller(&links[1..]))
                || (links[last].1 && smaller(&links[..last]))
        };
        below.iter().all(|&(sub, sup)| rank(sub) <= rank(sup)) && chains.iter().all(fits)
    };
    !simple.iter().any(|property| composite.contains(property)) && (0..256).any(is_regular)
}

fn random_roles(seed: u64) -> Bench {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut pick = |options: &[&'static str]| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        options[(state >> 33) as usize % options.len()]
    };
    let shapes = [
        "SubObjectPropertyOf(ObjectPropertyChain(@ @) @)",
        "SubObjectPropertyOf(@ @)",
        "TransitiveObjectProperty(@)",
        "IrreflexiveObjectProperty(@)",
        "FunctionalObjectProperty(@)",
        "ReflexiveObjectProperty(:s) FunctionalObjectProperty(:s)",
        "SubClassOf(ObjectSomeValuesFrom(@ %) %)",
        "SubClassOf(% ObjectSomeValuesFrom(@ %))",
    ];
    let mut text = "Declaration(Class(:A)) Declaration(ObjectProperty(:r))".to_owned();
    for _ in 0..3 {
        for c in pick(&shapes).chars() {
            match c {
                '%' => text += pick(&[":A", ":B"]),
                '@' => text += pick(&[":r", ":r", ":s", ":t", "ObjectInverseOf(:r)"]),
                _ => text.push(c),
            }
        }
    }
    let mut bench = Bench::new(&text);
    bench.options.limits.max_steps = 1;
    bench.options.limits.max_tests = 100;
    bench.options.limits.max_search = 20;
    bench
}

#[test]
fn on_random_tboxes_a_repair_ends_and_stays_in_dl() {
    let (mut repaired, mut held_back) = (0, 0);
    for seed in 0..40 {
        let bench = random_roles(seed);
        let own = axioms(&bench);
        let empty = GlobalRestrictions::of(&Ontology::default());
        let is_admitted = (0..own.len()).all(|at| empty.admit(&own[..at], &own[at]));
        assert_eq!(is_admitted, is_dl(&own), "seed {seed}");
        if !is_admitted {
            continue;
        }
        let repair = bench.repair(&["Q(?x,?y) <- r(?x,?y)", "Q(?x) <- A(?x)"], &["rl"]);
        let all = [own, repair.axioms.clone()].concat();
        assert!(is_dl(&all), "seed {seed}: {:?}", bench.texts(&all));
        repaired += usize::from(!repair.axioms.is_empty());
        held_back += usize::from(notes(&repair).contains(&RepairNote::OutsideDl));
    }
    assert!(repaired >= 3 && held_back >= 1, "{repaired}, {held_back}");
}
