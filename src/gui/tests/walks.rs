//! From opening a file to exporting what was found.

use std::fs;

use egui::Key;

use super::{DATA, STUDENTS, User, file};
use crate::gui::views::View;

#[test]
fn open_query_run_step_repair_export() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.sees("Any query on rl: incomplete");

    user.write_query("Q(?x) <- Student(?x)");
    user.click("Overview");
    user.sees("q1 on rdf: incomplete, 1 of 5 passed");
    user.sees("q1 on rl: incomplete, 4 of 5 passed");
    user.sees("q1 on classify: complete, 5 of 5 passed");

    user.click("q1 on rdfs");
    user.sees("rdfs misses the answer “a” to q1");
    user.sees("3 examples");
    let first = user.copied("Copy as Turtle");
    user.press(Key::ArrowRight);
    assert_ne!(user.copied("Copy as Turtle"), first);
    user.click("‹ Previous");
    assert_eq!(user.copied("Copy as Turtle"), first);

    user.click("Overview");
    user.click("q1 on rl");
    for text in [
        "Graduate(a)",
        "does not reason about individuals",
        "This is the step that is missed.",
        "✔ classify",
        "✘ rl",
    ] {
        user.sees(text);
    }
    user.click("Export for a bug report…");
    user.choose(&folder.path().join("bug"));
    assert!(fs::read_dir(folder.path().join("bug")).unwrap().count() >= 3);

    user.click("Find a repair");
    user.sees("Graduate SubClassOf Student");
    user.sees("q1, as it is: incomplete");
    user.sees("q1, with the axioms: complete");
    user.click("Save as a file…");
    let repair = folder.path().join("repair.ofn");
    user.choose(&repair);
    assert_eq!(crate::Ontology::load(&[repair]).unwrap().tbox.len(), 1);

    user.command(Key::E);
    user.choose(&folder.path().join("report.html"));
    user.sees("Wrote ");
    let report = fs::read_to_string(folder.path().join("report.html")).unwrap();
    for text in [
        "Graduate(a)",
        "does not reason about individuals",
        "Graduate SubClassOf Student",
    ] {
        assert!(report.contains(text), "{text}");
    }
    user.click("Export");
    user.click("Results as JSON…");
    user.choose(&folder.path().join("results.json"));
    let json: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.path().join("results.json")).unwrap()).unwrap();
    let rl = json["results"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["query"] == "q1" && it["reasoner"] == "rl")
        .unwrap();
    assert_eq!(
        (&rl["verdict"], &rl["passed"]),
        (&"incomplete".into(), &4.into())
    );
}

/// The harness refuses a missing glyph and a control without a name.
#[test]
fn every_view_of_every_sample_can_be_drawn_and_then_rests() {
    for (sample, cell) in [
        ("Students", "students on rl: incomplete"),
        ("Clinic", "diabetes-recall on rl: incomplete"),
        ("Factory", "on rdf: incomplete"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let mut user = User::new(folder.path());
        user.click(&format!("Open the sample {sample}"));
        user.sees(cell);
        user.click("DL");
        user.click("Labels");
        for view in View::all() {
            user.click(view.title());
            assert_eq!(user.harness.state().views.current, view);
            assert!(user.harness.run_ok().is_some(), "{view:?} keeps drawing");
        }
        user.click("Ontology");
        for tab in ["Properties", "Axioms", "Files and profiles", "Not read"] {
            user.click(tab);
        }
        user.sees("Everything was read");
        user.press(Key::F1);
        user.sees("Answers and consistency");
    }
}

#[test]
fn a_suggested_query_is_one_click_away() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Add the query");
    let name = user.document().project().queries[0].name.clone();
    user.sees(&format!("{name} on rdf: incomplete"));
}

#[test]
fn each_class_has_a_verdict_that_leads_to_its_counterexample() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Ontology");
    user.sees("Course rdf incomplete rdfs complete rl complete rl-rdf complete classify complete");
    user.click(
        "Student rdf incomplete rdfs incomplete rl incomplete rl-rdf complete classify complete",
    );
    user.click("Why rl misses it");
    user.sees("rl misses Student(a)");
}

#[test]
fn a_test_leads_to_its_rule_and_can_be_edited() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Student(?x)");
    user.click("Tests");
    user.click("Failures only");
    user.sees("4 of 5");
    user.fill("Search the tests", "seminar");
    user.sees("1 of 5");
    user.press(Key::Escape);
    user.press(Key::ArrowDown);
    user.click("Its rule");
    user.sees("Seminar SubClassOf Course");
    user.click("Test ");
    user.click("Edit and rerun");
    user.sees("rdfs returns nothing, and so misses a");
    user.fill("Data in Turtle", "<urn:x:kim> a :Undergraduate .");
    user.command(Key::Enter);
    user.sees("rdfs returns kim");
    user.fill("Data in Turtle", "<urn:x:kim> a");
    user.command(Key::Enter);
    user.sees("Line 1 of the data");
}

#[test]
fn an_edge_of_the_order_leads_to_its_witness() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Student(?x)");
    user.click("Compare");
    user.click("Compare the reasoners");
    user.does_not_see("Why rdf is less complete than rl");
    user.click("Why rl is less complete than rl-rdf");
    user.sees("On this data, rl-rdf returns “a” and rl does not.");
}

#[test]
fn answers_are_counted_on_the_users_data() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Student(?x)");
    user.click("My data");
    user.click("Add data files…");
    user.choose(&file(folder.path(), "data.ttl", DATA));
    user.click("Count the answers");
    user.sees("q1 3 1 ✘ 2 ✘ 2 ✘ 3 ✔");
    user.sees("rl misses 1 of the 3 answers to q1");
    user.sees("Graduate(kim)");
    user.click("Overview");
    user.sees("Tests against your data");
}

#[test]
fn a_missing_import_blocks_complete_until_it_is_excluded_or_supplied() {
    let (folder, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let text = "Prefix(:=<http://example.org/u#>) Ontology(<urn:x:main> Import(<urn:x:more>) SubClassOf(:A :B))";
    let mut user = User::opening(folder.path(), &file(folder.path(), "main.ofn", text));
    user.sees("Any query on rl: undecided");
    user.click("Supply or exclude");
    user.click("Exclude it");
    user.command(Key::R);
    user.click("Overview");
    user.sees("Any query on rl: complete");
    user.sees("urn:x:more");

    user.click("Ontology");
    user.click("Take that back");
    user.click("Choose its file…");
    user.choose(&file(elsewhere.path(), "more.ofn", STUDENTS));
    user.click("Overview");
    user.sees("Any query on rl: complete, out of date");
    user.click("Run again");
    user.sees("Any query on rl: incomplete");
}

#[test]
fn a_graph_that_had_to_be_shrunk_can_be_enlarged() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Sandbox");
    let link = |at: usize| format!("<urn:x:n{at}> :takes <urn:x:n{}> . ", at + 1);
    user.fill("Data in Turtle", &link(0));
    user.command(Key::Enter);
    user.does_not_see("Enlarge");
    user.fill("Data in Turtle", &(0..9).map(link).collect::<String>());
    user.command(Key::Enter);
    let graphs = |user: &User| user.texts().matches("The data as a graph").count();
    user.click("Enlarge");
    assert_eq!(graphs(&user), 2);
    user.press(Key::Escape);
    assert_eq!(graphs(&user), 1);
}

#[test]
fn an_ontology_that_contradicts_itself_says_so_first() {
    const OPENING: &str = "The ontology is inconsistent by itself";
    let folder = tempfile::tempdir().unwrap();
    let text = "Prefix(:=<urn:x:>) Ontology(DisjointClasses(:A :B) ClassAssertion(:A :kim) ClassAssertion(:B :kim))";
    let ontology = file(folder.path(), "u.ofn", text);
    let mut user = User::opening(folder.path(), &ontology);
    user.sees(OPENING);
    user.click("Tests");
    user.sees("“B(kim)”");
    for (name, next) in [
        ("report.html", "<nav>"),
        ("report.md", "Reasoner completeness"),
    ] {
        user.command(Key::E);
        user.choose(&folder.path().join(name));
        let report = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(
            report.split_once(next).unwrap().0.contains(OPENING),
            "{name}"
        );
    }

    fs::write(&ontology, text.replace("ClassAssertion(:B :kim)", "")).unwrap();
    user.wait_until(|user| user.texts().contains("has changed on disk"));
    user.click("Reload and run again");
    user.does_not_see(OPENING);
}
