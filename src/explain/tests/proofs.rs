use super::*;
use crate::results::Triple;

fn first(bench: &Bench, query: &str, reasoner: &str) -> (Counterexample, Explanation) {
    let example = bench.check(&[query], &[reasoner])[0].cells[0].counterexamples()[0].clone();
    let explanation = bench.explain(&example, reasoner);
    (example, explanation)
}

/// Loads the axioms afresh, and asks for the certain answers by another route than explanations take.
fn follows_from(bench: &Bench, axioms: &[usize], example: &Counterexample) -> bool {
    let mut ontology = (**bench.analysis.ontology()).clone();
    ontology.tbox = axioms
        .iter()
        .map(|&index| ontology.tbox[index].clone())
        .collect();
    let part = Analysis::new(Arc::new(ontology));
    let data = Triple::ntriples(&example.abox);
    let trial = part
        .try_data(example.sparql.as_deref(), &data, &[], &bench.run())
        .unwrap();
    trial.is_consistent == Some(false)
        || example
            .missing
            .first()
            .is_some_and(|row| trial.expected.contains(row))
}

#[test]
fn every_proof_replays_from_a_minimal_set_of_axioms() {
    let mut reasons = std::collections::BTreeSet::new();
    for (bench, query) in cases().into_iter().chain((0..60).map(random)) {
        for cell in &bench.check(&[&query], &["rdfs", "rl"])[0].cells {
            for example in cell.counterexamples().iter().take(6) {
                let explanation = bench.explain(example, &cell.reasoner);
                let proof = bench.words().proof(&explanation);
                let missed = explanation
                    .missed
                    .as_ref()
                    .unwrap_or_else(|| panic!("{proof:#?}"));
                assert_eq!(explanation.steps[missed.step].status, Status::Missed);
                assert!(
                    follows_from(&bench, &explanation.axioms, example),
                    "{proof:#?}"
                );
                for index in 0..explanation.axioms.len() {
                    let mut fewer = explanation.axioms.clone();
                    fewer.remove(index);
                    assert!(!follows_from(&bench, &fewer, example), "{proof:#?}");
                }
                reasons.extend(
                    explanation
                        .steps
                        .iter()
                        .map(|step| format!("{:.5}", format!("{:?}", step.reason))),
                );
            }
        }
    }
    assert_eq!(reasons.len(), 7, "every kind of step was met: {reasons:?}");
}

#[test]
fn the_checker_refuses_a_proof_that_lacks_a_premise_an_axiom_or_a_fact() {
    for (file, query) in [
        ("case-split", "Q(?x) <- Booking(?x)"),
        ("functional-merge", "Q(?x) <- Vault(?x)"),
    ] {
        let bench = Bench::file(&format!("tests/cases/{file}.ofn"));
        let (example, sound) = first(&bench, query, "rl");
        let flaw =
            |example, proof: &Explanation| checker::first_flaw(&bench.analysis, example, proof);
        for (at, step) in sound
            .steps
            .iter()
            .enumerate()
            .filter(|(_, step)| step.reason != Inference::Case)
        {
            let mut broken = sound.clone();
            broken.steps[at].premises.pop();
            assert_eq!(
                flaw(&example, &broken),
                (!step.premises.is_empty()).then_some(at)
            );
        }
        let mut broken = sound.clone();
        broken.axioms.pop();
        assert!(flaw(&example, &broken).is_some());
        let no_data = Counterexample {
            abox: Vec::new(),
            ..example.clone()
        };
        assert_eq!(flaw(&no_data, &sound), Some(0));
    }
}

#[test]
fn the_checker_keeps_cases_apart() {
    let bench = Bench::file("tests/cases/case-split.ofn");
    let (example, mut proof) = first(&bench, "Q(?x) <- Booking(?x)", "rl");
    let ends: Vec<usize> = (0..proof.steps.len())
        .filter(|&at| proof.steps[at].reason == Inference::Query)
        .collect();
    proof.steps[ends[1]].premises = proof.steps[ends[0]].premises.clone();
    assert_eq!(
        checker::first_flaw(&bench.analysis, &example, &proof),
        Some(ends[1])
    );
}

#[test]
fn an_unnamed_individual_is_said_plainly() {
    let bench = Bench::file("tests/cases/students.ofn");
    let (example, explanation) = first(&bench, "Q(?x) <- St(?x)", "rl");
    let missed = explanation.missed.as_ref().unwrap();
    assert_eq!(
        bench.words().missed(missed, &bench.analysis),
        "Every MathSt is linked by takesCo to some MathCo; \
         this reasoner does not reason about individuals that the data does not name."
    );
    assert_eq!(
        (missed.level, missed.blame, missed.query_needs_unnamed),
        (Level::Dl, Blame::Limit, false)
    );
    assert!(explanation.is_minimal);
    assert_eq!(bench.explain(&example, "classify").missed, None);
}

#[test]
fn a_step_that_the_reasoner_gets_round_is_not_blamed() {
    let bench = Bench::new(
        "SubClassOf(:A ObjectSomeValuesFrom(:r :B)) ObjectPropertyDomain(:r :C) \
         SubClassOf(:C ObjectSomeValuesFrom(:s :D))",
    );
    let results = bench.check(&["Q(?x) <- s(?x,?y)"], &["classify"]);
    let mut examples = results[0].cells[0].counterexamples().iter();
    let example = examples
        .find(|example| example.abox[0].2.as_iri() == Some("urn:x:A"))
        .unwrap();
    let explanation = bench.explain(example, "classify");
    let missed = explanation.missed.unwrap();
    assert_eq!(
        bench.words().axiom(missed.axiom.unwrap()),
        "C SubClassOf s some D"
    );
    assert!(missed.query_needs_unnamed);
    let statuses: Vec<Status> = explanation.facts.iter().map(|fact| fact.status).collect();
    assert_eq!(
        statuses,
        [
            Status::Asserted,
            Status::Missed,
            Status::Inferred,
            Status::Missed
        ]
    );
}

#[test]
fn a_step_within_an_engines_profile_is_probably_its_bug() {
    // OWL 2 RL has a rule for keys, and this engine does not.
    let bench = Bench::new("HasKey(:A (:r) ()) Declaration(Class(:B))");
    let results = bench.check(&["Q(?x) <- B(?x)"], &["reasonable"]);
    let missed = bench
        .causes(&results)
        .causes
        .remove(0)
        .explanation
        .missed
        .unwrap();
    assert_eq!(
        (missed.level, missed.blame),
        (Level::Rl, Blame::ProbableBug)
    );
}

#[test]
fn causes_span_queries_and_the_largest_comes_first() {
    let bench = Bench::new(
        "SubClassOf(:A ObjectSomeValuesFrom(:r :X)) SubClassOf(:A1 :A) SubClassOf(:A2 :A) \
         SubClassOf(:B ObjectSomeValuesFrom(:r :Y)) ObjectPropertyDomain(:r :C) SubClassOf(:C :D)",
    );
    let causes =
        bench.causes(&bench.check(&["Q(?x) <- C(?x)", "Q(?x) <- D(?x)"], &["rl", "classify"]));
    let summary = |cause: &Cause| {
        (
            cause.count,
            cause.queries.len(),
            cause.example.abox[0].2.clone(),
        )
    };
    let summaries: Vec<_> = causes.causes.iter().map(summary).collect();
    assert_eq!(
        summaries,
        [
            (6, 2, crate::results::Term::iri("urn:x:A")),
            (2, 2, crate::results::Term::iri("urn:x:B"))
        ]
    );
    assert_eq!(causes.untraced, 0);
}
