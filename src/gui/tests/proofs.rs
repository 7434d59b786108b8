//! Every "complete" and "proved" says why.

use std::fs;

use egui::Key;

use super::{STUDENTS, User, file};

#[test]
fn a_complete_cell_leads_to_its_proof_and_on_to_its_tests() {
    let folder = tempfile::tempdir().unwrap();
    let text = STUDENTS.replace(
        "SubClassOf(:Seminar :Course)",
        "SubClassOf(:Seminar :Course) DisjointClasses(:Seminar :Lab)",
    );
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", &text));
    user.write_query("Q(?x) <- Course(?x)");
    user.click("Overview");
    user.click("q1 on rl");
    assert_eq!(user.texts().matches("WHY THIS IS COMPLETE").count(), 2);
    user.sees("the 2 patterns of facts from which every answer comes");
    user.sees("the one pattern of facts from which every contradiction comes");
    user.sees("passed all 2 tests");
    user.does_not_see("<- Seminar(");
    user.click("See the 2 patterns");
    user.sees("<- Seminar(");
    user.click("See the 2 tests");
    user.click("Test 2");
    user.sees("Expected: a");

    user.click("Overview");
    user.click("q1 on rdf:");
    user.does_not_see("WHY THIS IS COMPLETE");

    user.command(Key::E);
    user.choose(&folder.path().join("report.md"));
    let report = fs::read_to_string(folder.path().join("report.md")).unwrap();
    assert!(report.contains("### Why this is complete\n\n**rdfs, rl, classify**\n\n1. From the ontology, Lacuna worked out the 2 patterns"), "{report}");
}

#[test]
fn a_class_and_a_pair_have_their_proofs() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Ontology");
    user.click("Course rdf incomplete");
    user.sees("WHY THIS IS COMPLETE");
    user.sees("the one rule by which it can get a member");

    user.write_query("Q(?x) <- Student(?x)");
    user.click("Compare");
    user.click("Compare the reasoners");
    user.sees("WHY THIS IS PROVED");
    user.sees("Both reasoners were run on all");
}

#[test]
fn a_long_proof_is_listed_a_page_at_a_time_and_briefly_in_a_report() {
    let folder = tempfile::tempdir().unwrap();
    let axioms: String = (1..50)
        .map(|sub| format!("SubClassOf(:C{sub} :C) "))
        .collect();
    let text = format!(
        "Prefix(:=<urn:x:>) Ontology({axioms} SubClassOf(:D ObjectSomeValuesFrom(:r :E)) ObjectPropertyDomain(:r :F))"
    );
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", &text));
    user.write_query("Q(?x) <- C(?x)");
    user.click("Overview");
    user.click("q1 on rl");
    user.click("See the 50 patterns");
    user.sees("Rule 40");
    user.does_not_see("Rule 41");
    user.click("Next ›");
    user.sees("Rule 50");
    user.does_not_see("Rule 40");

    user.command(Key::E);
    user.choose(&folder.path().join("report.html"));
    let report = fs::read_to_string(folder.path().join("report.html")).unwrap();
    assert!(report.contains("And 40 more"));
    assert!(report.contains("for 53 of the 54 classes and properties"));
    assert!(report.matches(r#"class="argument""#).count() < 10);
}
