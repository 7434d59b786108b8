//! A miss on the user's data makes a verdict "incomplete", whichever was seen first.

use std::fs;
use std::path::Path;

use egui::Key;

use super::{DATA, STUDENTS, User, file};
use crate::gui::store::Subject;
use crate::results::CounterexampleKind;
use crate::verdict::{Refutation, Trial};

const CHANGED: &str = "A miss on your data changed a verdict to incomplete: q1 on rl";

/// With one test only, the check cannot see that `rl` misses graduates.
fn undecided(folder: &Path) -> User {
    file(folder, "u.ofn", STUDENTS);
    file(folder, "data.ttl", DATA);
    let text = r#"(version: 1, ontologies: ["u.ofn"], data: ["data.ttl"], reasoners: ["rl"],
        queries: [(name: "q1", text: "Q(?x) <- Student(?x)")], options: (limits: (max_tests: 1)))"#;
    let user = User::opening(folder, &file(folder, "u.ron", text));
    user.sees("q1 on rl: undecided");
    user
}

#[test]
fn a_miss_in_a_count_reaches_the_overview_the_causes_and_the_exports() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = undecided(folder.path());
    user.click("My data");
    user.click("Count the answers");
    user.sees(CHANGED);
    user.click("Overview");
    user.click("q1 on rl: incomplete");
    user.sees("rl misses the answer “kim” to q1");
    user.does_not_see("cause not traced");
    user.command(Key::E);
    user.choose(&folder.path().join("report.md"));
    let report = fs::read_to_string(folder.path().join("report.md")).unwrap();
    assert!(report.contains("| q1 | rl | **incomplete** |"));

    // Now the count is there before the check.
    let mut user = User::opening(folder.path(), &folder.path().join("u.ron"));
    user.command(Key::R);
    user.sees("q1 on rl: incomplete");
    user.sees(CHANGED);
}

#[test]
fn a_miss_in_the_sandbox_counts_under_the_same_options_only() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = undecided(folder.path());
    user.click("Sandbox");
    user.fill("Data in Turtle", "<urn:x:kim> a :Graduate .");
    user.command(Key::Enter);
    user.sees(CHANGED);
    user.click("Overview");
    user.command(Key::R);
    user.sees("q1 on rl: incomplete");

    user.click("Options");
    user.click("Every variable stands for a named individual");
    user.click("Overview");
    user.command(Key::R);
    user.sees("q1 on rl: undecided");
}

/// No built-in model breaks what a proof assumes, so this gives the reasoner a miss of `rdf`.
fn lend_a_miss(user: &mut User, query: &str, reasoner: &str) {
    let subject = Subject::Query(query.into());
    let finding = user.document().finding(&subject).unwrap();
    let example = finding.cell("rdf").unwrap().0.counterexamples()[0].clone();
    let trial = Trial {
        abox: example.abox.clone(),
        is_consistent: Some(true),
        expected: example.missing.clone(),
        outcomes: Vec::new(),
        refutations: vec![Refutation {
            reasoner: reasoner.into(),
            example,
            merges_names: false,
            is_ground: false,
            entity: None,
        }],
    };
    let document = user.harness.state_mut().store.document.as_mut().unwrap();
    document.note_trial(&finding.basis, &[], &trial);
    user.settle();
}

#[test]
fn a_miss_takes_away_a_proof_and_those_of_a_repair() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Student(?x)");
    user.write_query("Q(?x) <- Course(?x)");
    user.click("Repair");
    user.click("Find a repair");
    user.sees("Complete with or without the repair: q2.");

    lend_a_miss(&mut user, "q2", "rl");
    user.sees("q2, as it is: incomplete");
    user.sees("q2, with the axioms: undecided");
    let finding = user
        .document()
        .finding(&Subject::Query("q2".into()))
        .unwrap();
    let has_proof = |name| {
        finding
            .cell(name)
            .unwrap()
            .0
            .proof(CounterexampleKind::Answer)
            .is_some()
    };
    assert_eq!(["rdfs", "rl"].map(has_proof), [true, false]);
}

/// `reasonable` misses a `B`, which an axiom mends, and an `xsd:int`, which none does and no test tries.
const FLOORS: &str = r#"Prefix(:=<urn:x:>) Ontology(
    SubClassOf(DataHasValue(:d "5"^^xsd:integer) :A)
    SubClassOf(:B ObjectSomeValuesFrom(:r :C))
    SubClassOf(ObjectSomeValuesFrom(:r :C) :A)
    SubClassOf(DataHasValue(:d "5"^^xsd:integer) :E)
)"#;

const AS_INT: &str = r#"<urn:x:a> <urn:x:d> "5"^^<http://www.w3.org/2001/XMLSchema#int> ."#;

const TWO_BS: &str = "<urn:x:b> a <urn:x:B> . <urn:x:c> a <urn:x:B> .";

fn on_reasonable(folder: &Path, class: &str, data: &str) -> User {
    file(folder, "f.ofn", FLOORS);
    file(folder, "data.ttl", data);
    let text = format!(
        r#"(version: 1, ontologies: ["f.ofn"], data: ["data.ttl"], reasoners: ["reasonable"],
        queries: [(name: "q1", text: "Q(?x) <- {class}(?x)")], options: (assume_consistent: true))"#
    );
    let mut user = User::opening(folder, &file(folder, "f.ron", &text));
    user.command(Key::R);
    user
}

impl User {
    fn try_in_sandbox(&mut self, turtle: &str) {
        self.click("Sandbox");
        self.fill("Data in Turtle", turtle);
        self.command(Key::Enter);
    }

    fn count(&mut self) {
        self.click("My data");
        self.click("Count");
    }
}

#[test]
fn a_tried_repair_is_incomplete_beside_a_miss_that_it_leaves() {
    // The miss that is left is not in the largest group.
    for (data, verdict) in [
        (TWO_BS.to_owned(), "complete"),
        (format!("{TWO_BS} {AS_INT}"), "incomplete"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut user = on_reasonable(folder.path(), "A", &data);
        user.count();
        user.click("Repair");
        user.click("Find a repair");
        user.sees(&format!("q1, with the axioms: {verdict}"));
        user.click("Try the repair");
        user.sees(&format!("q1 on reasonable with the repair: {verdict}"));
    }
}

#[test]
fn a_miss_that_comes_after_a_repair_is_tried_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = on_reasonable(folder.path(), "A", TWO_BS);
    user.click("Repair");
    user.click("Find a repair");
    user.count();
    user.click("Repair");
    user.sees("q1, with the axioms: complete");
    user.click("Try the repair");
    user.click("Counterexamples");
    user.click("Overview");
    user.sees("q1 on reasonable with the repair: complete");

    user.try_in_sandbox(AS_INT);
    user.click("Overview");
    user.does_not_see("with the repair");
    user.click("Repair");
    user.sees("q1, with the axioms: incomplete");
    user.click("Try the repair");
    user.sees("q1 on reasonable with the repair: incomplete");
}

#[test]
fn a_miss_in_the_sandbox_outlasts_reopening_and_a_new_run() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = on_reasonable(folder.path(), "E", "");
    user.sees("q1 on reasonable: complete");
    user.try_in_sandbox(AS_INT);

    let mut user = User::opening(folder.path(), &folder.path().join("f.ron"));
    user.command(Key::R);
    user.sees("q1 on reasonable: incomplete");
}

#[test]
fn a_miss_outlasts_a_count_on_other_data() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = on_reasonable(folder.path(), "E", AS_INT);
    user.count();
    file(folder.path(), "data.ttl", "<urn:x:e> a <urn:x:E> .");
    user.click("Count again");
    user.sees("reasonable returns the one answer");
    user.click("Overview");
    user.command(Key::R);
    user.sees("q1 on reasonable: incomplete");
}

#[test]
fn passing_on_the_same_data_withdraws_a_miss() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Course(?x)");
    lend_a_miss(&mut user, "q1", "rl");
    user.command(Key::R);
    user.sees("q1 on rl: incomplete");

    user.try_in_sandbox("<urn:x:other> a :Seminar .");
    user.click("Overview");
    user.command(Key::R);
    user.click("q1 on rl: incomplete");
    user.click("Edit and rerun");
    user.click("Overview");
    user.command(Key::R);
    user.sees("q1 on rl: complete");
}

#[test]
fn a_miss_takes_away_a_verdict_under_conditions() {
    let folder = tempfile::tempdir().unwrap();
    let text =
        "Prefix(:=<urn:x:>) Ontology(SubClassOf(:Cat :Pet) FunctionalObjectProperty(:mother))";
    let mut user = User::opening(folder.path(), &file(folder.path(), "p.ofn", text));
    user.write_query("Q(?x) <- Pet(?x)");
    user.sees("q1 on rdfs: incomplete, complete under conditions");
    lend_a_miss(&mut user, "q1", "rdfs");
    user.sees("q1 on rdfs: incomplete");
    user.does_not_see("q1 on rdfs: incomplete, complete under conditions");
}
