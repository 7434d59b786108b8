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

/// No built-in model breaks what a proof assumes, so this borrows a miss from a weaker one.
#[test]
fn a_miss_takes_away_a_proof_and_those_of_a_repair() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Student(?x)");
    user.write_query("Q(?x) <- Course(?x)");
    user.click("Repair");
    user.click("Find a repair");
    user.sees("Complete with or without the repair: q2.");

    let subject = Subject::Query("q2".into());
    let finding = user.document().finding(&subject).unwrap();
    let example = finding.cell("rdf").unwrap().0.counterexamples()[0].clone();
    let trial = Trial {
        abox: example.abox.clone(),
        is_consistent: Some(true),
        expected: example.missing.clone(),
        outcomes: Vec::new(),
        refutations: vec![Refutation {
            reasoner: "rl".into(),
            example,
            merges_names: false,
            is_ground: false,
            entity: None,
        }],
    };
    let document = user.harness.state_mut().store.document.as_mut().unwrap();
    document.note_trial(&finding.basis, finding.basis.sparql.as_deref(), &trial);
    user.settle();
    user.sees("q2, as it is: incomplete");
    user.sees("q2, with the axioms: undecided");
    let finding = user.document().finding(&subject).unwrap();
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
