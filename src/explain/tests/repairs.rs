use horned_owl::model::{Build, ClassExpression as Ce, Component};

use super::*;
use crate::engine::{self, Reply, Request};
use crate::owl::write;

/// As a user would: saves the axioms, and loads them beside the ontology.
fn with(bench: &Bench, axioms: &[Axiom]) -> Bench {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["own.ofn", "repair.ttl"].map(|name| folder.path().join(name));
    std::fs::write(&paths[0], bench.analysis.ontology().to_functional()).unwrap();
    std::fs::write(&paths[1], write::turtle(axioms)).unwrap();
    Bench {
        options: bench.options.clone(),
        ..Bench::of(Ontology::load(&paths).unwrap())
    }
}

/// HermiT finds the ontology inconsistent with the axiom's negation.
pub(super) fn hermit_entails(bench: &Bench, axiom: &Axiom) -> bool {
    use horned_owl::model::SubObjectPropertyExpression::*;
    let build = Build::new_arc();
    let (thing, marker): (Ce<_>, Ce<_>) = (
        build.class(crate::owl::vocab::owl::THING).into(),
        build.class("urn:marker").into(),
    );
    let not = |class: &Ce<_>| Ce::ObjectComplementOf(Box::new(class.clone()));
    let some = |ope: &horned_owl::model::ObjectPropertyExpression<_>, class: Ce<_>| {
        Ce::ObjectSomeValuesFrom {
            ope: ope.clone(),
            bce: Box::new(class),
        }
    };
    let path = |links: &[_], sup| {
        let end = links
            .iter()
            .rev()
            .fold(marker.clone(), |rest, link| some(link, rest));
        vec![end, not(&some(sup, marker.clone()))]
    };
    let violation = match axiom {
        Component::SubClassOf(a) => vec![a.sub.clone(), not(&a.sup)],
        Component::DisjointClasses(a) => a.0.clone(),
        Component::ObjectPropertyDomain(a) => vec![some(&a.ope, thing), not(&a.ce)],
        Component::ObjectPropertyRange(a) => vec![some(&a.ope, not(&a.ce)), thing],
        Component::SubObjectPropertyOf(a) => match &a.sub {
            ObjectPropertyChain(links) => path(links, &a.sup),
            ObjectPropertyExpression(sub) => path(std::slice::from_ref(sub), &a.sup),
        },
        Component::FunctionalObjectProperty(a) => {
            vec![some(&a.0, marker.clone()), some(&a.0, not(&marker))]
        }
        other => panic!("no negation for {other:?}"),
    };
    let tbox = bench
        .analysis
        .ontology()
        .tbox_ntriples(&[horned_owl::model::SubClassOf {
            sub: build.class("urn:violation").into(),
            sup: Ce::ObjectIntersectionOf(violation),
        }
        .into()]);
    let hermit = engine::tests::open("hermit", &tbox, &bench.engines, &bench.cancel).unwrap();
    let request = Request {
        abox: "<urn:witness> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <urn:violation> .\n",
        sparql: None,
        timeout: std::time::Duration::from_secs(120),
    };
    hermit.ask(request, &bench.cancel).unwrap() == Reply::Inconsistent
}

#[test]
fn the_axioms_are_the_simplest_that_the_reasoner_reads() {
    for (file, query, reasoner, axiom) in [
        (
            "case-split",
            "Q(?x) <- Booking(?x)",
            "rl",
            "Trip SubClassOf Booking",
        ),
        (
            "functional-merge",
            "Q(?x) <- Vault(?x)",
            "rl",
            "Bank SubClassOf headOffice only Vault",
        ),
        ("students", "Q(?x) <- St(?x)", "rl", "MathSt SubClassOf St"),
        (
            "students",
            "Q(?x) <- St(?x)",
            "reasonable",
            "MathSt SubClassOf St",
        ),
    ] {
        let bench = Bench::file(&format!("tests/cases/{file}.ofn"));
        let repair = bench.repair(&[query], &[reasoner]);
        assert_eq!(bench.texts(&repair.axioms), [axiom]);
        let outcome = &repair.reasoners[0].queries[0];
        assert_eq!(outcome.before.verdict, Verdict::Incomplete);
        assert_ne!(outcome.with_axioms.verdict, Verdict::Incomplete, "{file}");
    }
}

#[test]
fn the_verdicts_hold_when_the_file_is_loaded_and_every_axiom_is_needed() {
    let mut completed = 0;
    for (bench, query) in cases().into_iter().chain((0..25).map(random)) {
        for reasoner in ["rdfs", "rl"] {
            let repair = bench.repair(&[&query], &[reasoner]);
            let outcome = &repair.reasoners[0].queries[0];
            let verdict = |axioms: &[Axiom]| {
                with(&bench, axioms).check(&[&query], &[reasoner])[0].cells[0].verdict()
            };
            if outcome.with_axioms.verdict != Verdict::Complete || repair.axioms.is_empty() {
                continue;
            }
            completed += 1;
            assert_eq!(
                verdict(&repair.axioms),
                Verdict::Complete,
                "{:?}",
                bench.texts(&repair.axioms)
            );
            for index in 0..repair.axioms.len() {
                let mut fewer = repair.axioms.clone();
                fewer.remove(index);
                assert_ne!(
                    verdict(&fewer),
                    Verdict::Complete,
                    "{:?}",
                    bench.texts(&repair.axioms)
                );
            }
        }
    }
    assert!(completed >= 5, "{completed}");
}

#[test]
#[ignore = "needs HermiT"]
fn hermit_confirms_that_every_repair_is_entailed() {
    let mut confirmed = 0;
    for (bench, query) in cases().into_iter().chain((0..25).map(random)) {
        for axiom in bench
            .repair(&[&query], &["rl", "rdfs"])
            .axioms
            .iter()
            .take(2)
        {
            assert!(hermit_entails(&bench, axiom), "{axiom:?}");
            confirmed += 1;
        }
    }
    assert!(confirmed >= 10, "{confirmed}");
    let converse = Bench::new("SubClassOf(:B :A)").analysis.ontology().tbox[0]
        .axiom
        .clone();
    assert!(!hermit_entails(&Bench::new("SubClassOf(:A :B)"), &converse));
}

#[test]
fn a_join_that_rdfs_cannot_say_becomes_a_rule() {
    let bench = Bench::file("tests/cases/transitive.ofn");
    let repair = bench.repair(&["Q(?x,?y) <- partOf(?x,?y)"], &["rdfs"]);
    let (reasoner, outcome) = (&repair.reasoners[0], &repair.reasoners[0].queries[0]);
    assert_eq!((repair.axioms.len(), reasoner.rules.len()), (0, 1));
    assert_eq!(outcome.with_axioms.answers, Verdict::Incomplete);
    assert_eq!(
        outcome.with_rules.as_ref().unwrap().answers,
        Verdict::Complete
    );
    assert_eq!(outcome.rewriting, None);
    assert!(outcome.notes.contains(&RepairNote::NoUcq));
    let update = spargebra::SparqlParser::new()
        .parse_update(&reasoner.update())
        .unwrap();
    assert_eq!(update.operations.len(), 1);
}

#[test]
fn what_owl_can_say_is_an_axiom_even_if_it_helps_only_together_with_a_rule() {
    let bench = Bench::new(
        "SubClassOf(:A ObjectIntersectionOf(:B :X)) SubClassOf(ObjectIntersectionOf(:B :C) :D)",
    );
    let repair = bench.repair(&["Q(?x) <- D(?x)"], &["rdfs"]);
    let reasoner = &repair.reasoners[0];
    assert_eq!(bench.texts(&repair.axioms), ["A SubClassOf B"]);
    assert_eq!(reasoner.rules.len(), 1);
    assert_eq!(
        reasoner.queries[0].with_rules.as_ref().unwrap().verdict,
        Verdict::Complete
    );
}

#[test]
fn a_query_that_needs_an_unnamed_individual_is_rewritten() {
    let mut bench = Bench::file("tests/cases/students.ofn");
    bench.options.assume_consistent = true;
    let repair = bench.repair(
        &["Q(?who) <- St(?who), takesCo(?who,?y), MathCo(?y)"],
        &["rdf", "reasonable"],
    );
    for outcome in repair.reasoners.iter().map(|reasoner| &reasoner.queries[0]) {
        assert_eq!(outcome.with_axioms.verdict, Verdict::Incomplete);
        assert!(outcome.notes.contains(&RepairNote::NeedsUnnamed));
        let rewriting = outcome.rewriting.as_ref().unwrap();
        assert_eq!(
            (rewriting.branches, rewriting.judgement.verdict),
            (3, Verdict::Complete)
        );
        assert!(rewriting.sparql.starts_with("SELECT DISTINCT ?who WHERE"));
    }
}

#[test]
fn a_rewriting_binds_a_constant_that_an_axiom_gives() {
    let bench = Bench::file("tests/cases/has-value.ofn");
    let repair = bench.repair(&["Q(?x,?y) <- measures(?x,?y)"], &["rdfs"]);
    let rewriting = repair.reasoners[0].queries[0].rewriting.as_ref().unwrap();
    assert!(
        rewriting.sparql.contains("> AS ?y)"),
        "{}",
        rewriting.sparql
    );
    spargebra::SparqlParser::new()
        .parse_query(&rewriting.sparql)
        .unwrap();
    assert_eq!(rewriting.judgement.answers, Verdict::Complete);
}

#[test]
fn a_range_is_repaired_by_a_filter_and_never_by_one_of_its_values() {
    let bench = Bench::file("tests/cases/facet.ofn");
    let repair = bench.repair(&["Q(?x) <- Adult(?x)"], &["rl"]);
    assert_eq!(bench.texts(&repair.axioms), [""; 0]);
    let (reasoner, outcome) = (&repair.reasoners[0], &repair.reasoners[0].queries[0]);
    assert_eq!(outcome.with_axioms.answers, Verdict::Incomplete);
    assert!(reasoner.update().contains("FILTER"));
    // Every value that was tried passes, and no finite set of them is a proof.
    assert_eq!(
        outcome.with_rules.as_ref().unwrap().answers,
        Verdict::Undecided
    );
}

#[test]
fn what_holds_of_named_individuals_only_is_a_rule_and_no_axiom() {
    let bench =
        Bench::new("DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ClassAtom(:B Variable(:x))))");
    let repair = bench.repair(&["Q(?x) <- B(?x)"], &["rdfs"]);
    assert_eq!(
        (repair.axioms.len(), repair.reasoners[0].rules.len()),
        (0, 1)
    );
}
