//! Proofs by the upper bound, conditional verdicts, and the counterexamples that go with them.

use std::cell::Cell as Counter;

use proptest::prelude::*;

use super::generate::Fact;
use super::random::*;
use super::random_verdicts::certain;
use super::*;
use crate::check::context::Context;
use crate::reasoner::Reply;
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

/// Tells how many attacks had answers to miss: on plain proofs, and on conditional ones.
fn attack_the_bound(cases: u32, tboxes: impl Strategy<Value = Vec<generate::Axiom>>) -> [usize; 2] {
    let attacks = [Counter::new(0), Counter::new(0)];
    let inputs = (
        tboxes,
        generate::query(),
        prop::collection::vec(generate::abox(), 40),
    );
    for_all(cases, inputs, |(tbox, query, aboxes)| {
        let bench = bench(&tbox).with(|options| options.assume_consistent = true);
        let mut claims = Vec::new();
        for (at, cell) in bench
            .check(&query.sparql(), &REASONERS)
            .cells
            .iter()
            .enumerate()
        {
            let claim = claim(cell.proof(CounterexampleKind::Answer), cell.conditional());
            claims.extend(claim.map(|it| (at, query.clone(), it)));
        }
        for (at, cell) in bench.check("", &REASONERS).cells.iter().enumerate() {
            for entity in cell.entities() {
                let claim = claim(entity.proof(), entity.conditional());
                claims.extend(claim.map(|it| (at, members(entity), it)));
            }
        }
        let (analysis, reasoners) = (&bench.analysis, names(&REASONERS));
        let asked: Vec<Query> = claims
            .iter()
            .map(|it| analysis.test_query(&it.1.sparql()).unwrap())
            .collect();
        let term = |text: &String| {
            analysis
                .theory()
                .symbols
                .individual(&text[1..text.len() - 1])
        };
        // Denser data reaches what takes several failed rules together.
        let dense = aboxes.chunks(2).map(<[_]>::concat);
        bench.run(|run| {
            let context = Context::new(analysis, run).unwrap();
            let candidates = context.reasoners(&reasoners).unwrap();
            for abox in aboxes
                .iter()
                .cloned()
                .chain(dense)
                .filter(|_| !claims.is_empty())
            {
                let (models, data) = (
                    oracle::chase(&tbox, &abox, &[], DEPTH - 1),
                    analysis.abox(&turtle(&abox)).unwrap(),
                );
                let is_in_scope = [models.is_surely_consistent(), models.keeps_names_apart()];
                for ((reasoner, query, is_conditional), asked) in claims.iter().zip(&asked) {
                    let rows = certain(&models, query, &tbox, &abox);
                    if !is_in_scope[usize::from(*is_conditional)] || rows.is_empty() {
                        continue;
                    }
                    let reply = candidates[*reasoner].get().ask(&data, Some(asked), &[]);
                    let has_all = |returned: &Vec<crate::logic::Row>| {
                        rows.iter()
                            .all(|row| returned.contains(&row.iter().map(term).collect()))
                    };
                    prop_assert!(
                        matches!(&reply, Ok(Reply::Rows(returned)) if has_all(returned)),
                        "{} (conditional: {}) on {}\n{}\n{}",
                        REASONERS[*reasoner],
                        is_conditional,
                        query.sparql(),
                        turtle(&abox),
                        generate::tbox_text(&tbox)
                    );
                    count(&attacks[usize::from(*is_conditional)], true);
                }
            }
            Ok(())
        })
    });
    attacks.map(Counter::into_inner)
}

#[test]
fn no_data_refutes_a_proof_by_the_bound_or_under_unique_names() {
    let attacks = attack_the_bound(60, generate::tbox(EVERYTHING, 7));
    assert!(attacks.iter().all(|&it| it > 300), "{attacks:?}");
}

#[test]
fn nor_on_definitions_partitions_counts_enumerations_and_keys() {
    let attacks = attack_the_bound(50, patterns::tbox());
    assert!(attacks.iter().all(|&it| it > 300), "{attacks:?}");
}

/// The plain verdict on a class with no query, and the conditional one if there is one.
fn entity(axioms: &str, name: &str) -> (Verdict, Option<Verdict>) {
    let cell = Bench::of(axioms).cell("", "rl");
    let entity = cell
        .entities()
        .iter()
        .find(|it| it.iri == format!("{NS}{name}"))
        .unwrap();
    (
        entity.verdict(),
        entity.conditional().map(|it| it.finding.verdict()),
    )
}

#[test]
fn a_partition_is_harmless_until_data_can_rule_out_all_parts_but_one() {
    let axioms = "DisjointUnion(:Science :Biology :Physics :Geology)";
    assert_eq!(entity(axioms, "Physics").0, Complete);
    let axioms = format!("{axioms} DisjointClasses(:Exact ObjectUnionOf(:Biology :Geology))");
    assert_eq!(entity(&axioms, "Physics").0, Incomplete);
}

#[test]
fn a_definition_with_only_is_harmless_until_something_else_restricts_the_property() {
    let axioms = "EquivalentClasses(:FishCourse ObjectIntersectionOf(:Course ObjectAllValuesFrom(:food :Fish)))
        EquivalentClasses(:MeatCourse ObjectIntersectionOf(:Course ObjectAllValuesFrom(:food :Meat)))
        EquivalentClasses(:NutCourse ObjectIntersectionOf(:Course ObjectAllValuesFrom(:food :Nut)))
        DisjointClasses(:Fish :Meat :Nut) SubClassOf(:Course ObjectMinCardinality(1 :food))";
    assert_eq!(entity(axioms, "FishCourse").0, Complete);
    let axioms = format!("{axioms} SubClassOf(:Snack ObjectMaxCardinality(1 :food))");
    assert_eq!(
        entity(&axioms, "FishCourse"),
        (Incomplete, Some(Incomplete))
    );
}

#[test]
fn a_definition_that_applies_to_everything_is_harmless_too() {
    let axioms =
        "SubClassOf(ObjectAllValuesFrom(:part :Sound) :Safe) IrreflexiveObjectProperty(:part)";
    assert_eq!(entity(axioms, "Safe").0, Complete);
}

#[test]
fn a_contradiction_that_is_missed_on_some_values_leaves_the_rule_applied_to_the_others() {
    let axioms =
        "DataPropertyDomain(:picked :Fruit) SubClassOf(:Fruit DataAllValuesFrom(:picked xsd:date))
        SubClassOf(DataSomeValuesFrom(:picked xsd:date) :Dated) DisjointUnion(:Plant :Tree :Herb)";
    assert_eq!(entity(axioms, "Fruit").0, Complete);
}

#[test]
fn a_missed_equality_moves_no_fact_to_a_name_that_cannot_have_it() {
    let axioms = "SubClassOf(:Flag ObjectOneOf(:red :blue)) SubClassOf(:Crate :Cargo) DisjointClasses(:Flag :Cargo)
        SubClassOf(:Banner :Cloth)";
    assert_eq!(entity(axioms, "Cargo").0, Complete);
    assert_eq!(entity(axioms, "Cloth"), (Incomplete, Some(Complete)));
}

#[test]
fn an_unnamed_individual_equates_no_two_names_unless_a_chain_gives_it_two_neighbours() {
    let axioms =
        "SubClassOf(:Firm ObjectSomeValuesFrom(ObjectInverseOf(:names) ObjectUnionOf(:Code :Word)))
        FunctionalObjectProperty(:names) SubClassOf(:Shop :Place)";
    assert_eq!(entity(axioms, "Place").0, Complete);
    let axioms =
        format!("{axioms} SubClassOf(ObjectUnionOf(:Code :Word) ObjectHasValue(:names :o))");
    assert_eq!(entity(&axioms, "Place"), (Incomplete, Some(Complete)));
}

#[test]
fn a_count_above_one_equates_names_where_data_can_tell_the_others_apart() {
    let axioms = "SubClassOf(:Duo ObjectMaxCardinality(2 :member)) FunctionalDataProperty(:number) SubClassOf(:Shop :Place)";
    assert_eq!(entity(axioms, "Place"), (Incomplete, Some(Complete)));
}

#[test]
fn a_missed_equality_counts_for_a_query_only_if_it_joins() {
    let bench =
        Bench::of("FunctionalObjectProperty(:r) Declaration(Class(:A)) Declaration(Class(:B))");
    assert_eq!(bench.answers("Q() <- A(?x), B(?y)", "rdfs"), Complete);
    assert_eq!(bench.answers("Q() <- A(?x), B(?x)", "rdfs"), Incomplete);
    // Both sides of the equality have a value already.
    let bench = Bench::of("HasKey(:A () (:d))");
    assert_eq!(bench.answers("Q(?x) <- d(?x, ?v)", "rdfs"), Complete);
    assert_eq!(bench.answers("Q(?x, ?v) <- d(?x, ?v)", "rdfs"), Incomplete);
}

#[test]
fn an_open_value_blocks_only_what_can_tell_values_apart() {
    let axioms = "SubClassOf(:A DataSomeValuesFrom(:d xsd:boolean)) SubClassOf(DataHasValue(:d \"true\"^^xsd:boolean) :B)
        SubClassOf(DataHasValue(:d \"false\"^^xsd:boolean) :B) DataPropertyDomain(:d :C) SubClassOf(:A :C)
        SubClassOf(:C ObjectSomeValuesFrom(:r ObjectUnionOf(:E :F))) SubClassOf(:E ObjectUnionOf(:G :H))";
    assert_eq!(entity(axioms, "C").0, Complete);
    assert_ne!(entity(axioms, "B").0, Complete);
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

#[test]
fn an_individual_of_the_ontology_stands_in_for_a_made_up_one_everywhere_or_nowhere() {
    let bench = Bench::of(
        "ReflexiveObjectProperty(:s) FunctionalObjectProperty(:s) SubClassOf(:B ObjectOneOf(:n))
        SubClassOf(:A ObjectHasValue(:s :m)) IrreflexiveObjectProperty(:r) Declaration(ObjectProperty(:t))",
    )
    .with(|options| {
        options.same_as = true;
        options.data_vocabulary = Some(names(&["r", "t"]));
    });
    let result = bench.check("Q(?x,?y) <- s(?z,?x), t(?y,?z)", &["el", "rl"]);
    let examples: Vec<&Counterexample> = result
        .cells
        .iter()
        .flat_map(Cell::counterexamples)
        .collect();
    assert!(!examples.is_empty());
    for example in examples
        .iter()
        .filter(|it| it.kind == CounterexampleKind::Answer)
    {
        let turtle = crate::results::Triple::ntriples(&example.abox);
        let seen = bench.try_data(result.sparql.as_deref(), &turtle, &["rl"]);
        let certain = seen.expected;
        assert!(
            example.missing.iter().all(|row| certain.contains(row)),
            "{turtle}"
        );
    }
}
