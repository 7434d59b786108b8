//! Proofs by the upper bound, conditional verdicts, and the counterexamples that go with them.

use std::cell::Cell as Counter;

use proptest::prelude::*;

use super::generate::Fact;
use super::random::*;
use super::random_verdicts::{ask, certain};
use super::*;
use crate::results::{CounterexampleKind, Proviso};
use crate::verdict::{Conditional, Method, Proof};
use Verdict::{Complete, Incomplete, Undecided};

const REASONERS: [&str; 3] = ["rdfs", "horst", "rl"];

fn members(entity: &crate::verdict::EntityVerdict) -> generate::Query {
    let [x, y] = ["?x", "?y"].map(str::to_owned);
    let number = plain().short(&entity.iri)[1..].parse().unwrap();
    let fact = if entity.is_class {
        Fact::Class(number, x)
    } else {
        Fact::Edge(number, x, y)
    };
    generate::Query {
        returned: fact.terms().into_iter().cloned().collect(),
        body: vec![fact],
    }
}

/// Whether names must stay apart, where there is a proof by the bound or a conditional one.
fn claim(proof: Option<&Proof>, conditional: Option<&Conditional>) -> Option<bool> {
    let conditional = conditional.and_then(|it| it.finding.proof());
    let plain = proof.filter(|it| it.method() == Method::UpperBound);
    plain.map(|_| false).or(conditional.map(|_| true))
}

#[test]
fn no_data_refutes_a_proof_by_the_bound_or_under_unique_names() {
    let attacks = [Counter::new(0), Counter::new(0)];
    let inputs = (
        generate::tbox(EVERYTHING, 7),
        generate::query(),
        prop::collection::vec(generate::abox(), 12),
    );
    for_all(120, inputs, |(tbox, query, aboxes)| {
        let bench = bench(&tbox).with(|options| options.assume_consistent = true);
        let mut claims = Vec::new();
        for cell in bench.check(&query.sparql(), &REASONERS).cells {
            let claim = claim(cell.proof(CounterexampleKind::Answer), cell.conditional());
            claims.extend(claim.map(|it| (cell.reasoner.clone(), query.clone(), it)));
        }
        for cell in bench.check("", &REASONERS).cells {
            for entity in cell.entities() {
                let claim = claim(entity.proof(), entity.conditional());
                claims.extend(claim.map(|it| (cell.reasoner.clone(), members(entity), it)));
            }
        }
        // Denser data reaches what takes several failed rules together.
        let dense = aboxes.chunks(2).map(<[_]>::concat);
        for abox in aboxes
            .iter()
            .cloned()
            .chain(dense)
            .filter(|_| !claims.is_empty())
        {
            let models = oracle::chase(&tbox, &abox, &[], DEPTH);
            for (reasoner, query, needs_unique_names) in
                claims.iter().filter(|_| models.is_surely_consistent())
            {
                if *needs_unique_names && models.merges_names() {
                    continue;
                }
                let rows = certain(&models, query, &tbox, &abox);
                let reply = ask(&bench, &[reasoner], &abox, Some(&query.sparql()), &rows);
                prop_assert_eq!(
                    reply[0],
                    Some(true),
                    "{} on {}\n{}\n{}",
                    reasoner,
                    query.sparql(),
                    turtle(&abox),
                    generate::tbox_text(&tbox)
                );
                count(&attacks[usize::from(*needs_unique_names)], !rows.is_empty());
            }
        }
        Ok(())
    });
    assert!(attacks.iter().all(|it| it.get() > 100), "{attacks:?}");
}

/// The plain verdict on a class, and the conditional one.
fn verdicts(axioms: &str, class: &str, reasoner: &str) -> (Verdict, Option<Verdict>) {
    let bench = Bench::of(axioms);
    let (asked, ground) = (
        bench.cell(&format!("Q(?x) <- {class}(?x)"), reasoner),
        bench.cell("", reasoner),
    );
    let entity = ground
        .entities()
        .iter()
        .find(|it| it.iri == format!("{NS}{class}"))
        .unwrap();
    let verdict = |it: &Conditional| it.finding.verdict();
    let found = (entity.verdict(), entity.conditional().map(verdict));
    assert_eq!(
        found,
        (asked.answers(), asked.conditional().map(verdict)),
        "{class}"
    );
    found
}

#[test]
fn an_unnamed_individual_that_becomes_a_named_one_is_allowed_for() {
    let axioms = "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectUnionOf(:B :C))) SubClassOf(:B :D) SubClassOf(:C :D)
        SubClassOf(:A ObjectSomeValuesFrom(:s ObjectUnionOf(:E :F))) SubClassOf(:E :G) SubClassOf(:F :G)
        FunctionalObjectProperty(:r)";
    assert_eq!(verdicts(axioms, "D", "rl"), (Incomplete, Some(Incomplete)));
    assert!(matches!(
        verdicts(axioms, "G", "rl"),
        (Complete, None) | (Undecided, Some(Complete))
    ));
}

#[test]
fn an_equality_by_cases_is_lifted_to_a_counterexample() {
    let axioms = "SubClassOf(:Flag ObjectOneOf(:red :blue :green)) SubClassOf(:Crate :Cargo)";
    assert_eq!(
        verdicts(axioms, "Cargo", "rl"),
        (Incomplete, Some(Complete))
    );
    assert_eq!(
        verdicts(axioms, "Cargo", "rdf"),
        (Incomplete, Some(Incomplete))
    );
}

#[test]
fn an_untranslated_axiom_blocks_only_what_it_could_derive() {
    let axioms = "SubClassOf(:A :B) SubClassOf(:Adult :Voter) DLSafeRule(
        Body(DataPropertyAtom(:age Variable(:x) Variable(:n))
             BuiltInAtom(<http://www.w3.org/2003/11/swrlb#isPrime> Variable(:n)))
        Head(ClassAtom(:Adult Variable(:x))))";
    assert_eq!(verdicts(axioms, "B", "rl"), (Complete, None));
    assert_eq!(verdicts(axioms, "Voter", "rl"), (Undecided, Some(Complete)));
    let cell = Bench::of(axioms).cell("Q(?x) <- Voter(?x)", "rl");
    assert_eq!(
        cell.conditional().unwrap().provisos,
        [Proviso::WithoutUnread]
    );
}

#[test]
fn a_class_that_only_a_key_empties_is_satisfiable() {
    let unsatisfiable = |axioms: &str| -> Vec<String> {
        let found = Bench::of(axioms).check("", &[]).unsatisfiable;
        found
            .iter()
            .map(|it| format!("{} {:?}", plain().short(&it.iri), it.axioms.len()))
            .collect()
    };
    assert_eq!(
        unsatisfiable(
            "SubClassOf(:A :B) DisjointClasses(:A :B) ObjectPropertyRange(:r :A) SubClassOf(:C :B)"
        ),
        ["A 2", "r 3"]
    );
    let key = "SubClassOf(:Spare ObjectHasValue(:slot :s)) SubClassOf(ObjectOneOf(:blank) ObjectHasValue(:slot :s))
        HasKey(owl:Thing (:slot) ()) DisjointClasses(:Spare ObjectOneOf(:blank))";
    assert_eq!(unsatisfiable(key), [""; 0]);
}

#[test]
fn a_miss_on_given_data_refutes_a_conditional_verdict_only_if_it_meets_the_conditions() {
    let bench = Bench::of("FunctionalObjectProperty(:r) SubClassOf(:A :B)");
    let mut result = bench.check("Q(?x) <- B(?x)", &["rdfs"]);
    let seen = bench.try_data(
        result.sparql.as_deref(),
        ":x :r :y , :z . :y a :B .",
        &["rdfs"],
    );
    let mut refutation = seen.refutations[0].clone();
    assert!(refutation.merges_names && !result.refute(&refutation));
    assert_eq!(
        result.cells[0].conditional().unwrap().finding.verdict(),
        Complete
    );
    refutation.merges_names = false;
    assert!(result.refute(&refutation));
    assert_eq!(
        result.cells[0].conditional().unwrap().finding.verdict(),
        Incomplete
    );
}
