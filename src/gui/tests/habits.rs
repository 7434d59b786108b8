//! Saving, undoing, cancelling, and what happens when things go wrong.

use std::fs;

use egui::{Key, Modifiers};

use super::{DATA, STUDENTS, User, file};
use crate::gui::store::Subject;
use crate::project::Project;
use crate::verdict::Verdict;

#[test]
fn a_reopened_project_shows_its_last_results_without_running() {
    let folder = tempfile::tempdir().unwrap();
    let (ontology, project) = (
        file(folder.path(), "u.ofn", STUDENTS),
        folder.path().join("u.ron"),
    );
    let mut user = User::opening(folder.path(), &ontology);
    user.write_query("Q(?x) <- Student(?x)");
    user.click("Overview");
    user.command(Key::W);
    user.sees("Save the changes to u.ofn?");
    user.click("Save");
    user.choose(&project);
    assert_eq!(Project::read(&project).unwrap().queries.len(), 1);
    user.sees(&format!("Open {}", project.display()));

    let user = User::opening(folder.path(), &project);
    user.sees("q1 on rl: incomplete, 4 of 5 passed");
    user.does_not_see("Checked in");

    fs::write(
        &ontology,
        STUDENTS.replace("SubClassOf(:Seminar :Course)", ""),
    )
    .unwrap();
    let user = User::opening(folder.path(), &project);
    user.sees("q1 on classify: complete, out of date");
    user.does_not_see("Safe for");
}

#[test]
fn a_change_on_disk_marks_results_and_offers_a_rerun() {
    let folder = tempfile::tempdir().unwrap();
    let ontology = file(folder.path(), "u.ofn", STUDENTS);
    let mut user = User::opening(folder.path(), &ontology);
    fs::write(
        &ontology,
        STUDENTS.replace(
            "SubClassOf(:Seminar :Course)",
            "SubClassOf(:Graduate :Student)",
        ),
    )
    .unwrap();
    user.wait_until(|user| user.texts().contains("u.ofn has changed on disk"));
    user.sees("Any query on rl: incomplete, out of date");
    user.command(Key::E);
    user.sees("no up-to-date results to export");
    user.click("Reload and run again");
    user.sees("Any query on rl: complete");
    user.does_not_see("out of date");
}

#[test]
fn an_edited_query_or_option_puts_its_verdict_out_of_date() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Course(?x)");
    user.fill("Text of the query", "Q(?x)   <- Course(?x)");
    user.sees("q1 on rl: complete, 2 of 2 passed");
    user.fill("Text of the query", "Q(?x) <- Student(?x)");
    user.sees("q1 on rl: complete, out of date");
    user.click("Options");
    user.click("It may hold owl:sameAs");
    user.click("Overview");
    user.sees("Any query on classify: complete, out of date");
}

#[test]
fn cancel_ends_a_run_and_proves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    // Six atoms that each unfold in twelve ways: millions of patterns, far past every limit.
    let axioms: String = (0..6)
        .flat_map(|atom| (0..11).map(move |sub| format!("SubClassOf(:C{atom}_{sub} :C{atom}) ")))
        .collect();
    let ontology = file(
        folder.path(),
        "wide.ofn",
        &format!("Prefix(:=<urn:x:>) Ontology({axioms})"),
    );
    let mut user = User::opening(folder.path(), &ontology);
    user.click("Options");
    user.click("One for each data pattern");
    user.command(Key::N);
    user.fill(
        "Text of the query",
        "Q(?x) <- C0(?x), C1(?x), C2(?x), C3(?x), C4(?x), C5(?x)",
    );
    user.harness
        .key_press_modifiers(Modifiers::COMMAND, Key::Enter);
    user.wait_until(|user| user.texts().contains("■ Cancel"));
    user.click("■ Cancel");
    user.sees("Cancelled.");
    let finding = user.document().finding(&Subject::Query("q1".into()));
    assert!(
        finding
            .iter()
            .flat_map(|it| &it.result.cells)
            .all(|cell| cell.answers() != Verdict::Complete)
    );
    user.write_query("Q(?x) <- C0(?x)");
    user.sees("q2 on rdfs: complete");
}

#[test]
fn a_bad_file_is_named_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let malformed = file(folder.path(), "bad.ttl", "@prefix : <urn:x:> .\n:a :b .");
    for (path, cause) in [
        (folder.path().join("absent.owl"), "absent.owl: "),
        (file(folder.path(), "none.owl", ""), "empty"),
        (malformed, "bad.ttl, line 2"),
        (
            file(folder.path(), "bad.ron", "(version: 1, ontologies: ["),
            "bad.ron, line 1",
        ),
    ] {
        let mut user = User::opening(folder.path(), &path);
        user.sees(cause);
        user.click("Open the sample Students");
        user.does_not_see(cause);
    }
}

#[test]
fn the_editor_completes_names_and_shows_errors_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.command(Key::N);
    user.fill("Text of the query", "Q(?x) <- Studnet(?x)");
    user.sees("Line 1, column 10");
    user.fill("Text of the query", "Q(?x) <- underg");
    user.press(Key::Enter);
    assert_eq!(
        user.control("Text of the query").value().unwrap(),
        "Q(?x) <- Undergraduate"
    );
    user.fill(
        "Text of the query",
        "PREFIX u: <http://example.org/u#> SELECT ?x { ?x a u:Semi",
    );
    user.press(Key::Tab);
    assert!(
        user.control("Text of the query")
            .value()
            .unwrap()
            .ends_with("?x a u:Seminar")
    );
}

#[test]
fn queries_are_imported_renamed_and_removed_with_undo() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    let names = |user: &User| {
        user.document()
            .project()
            .queries
            .iter()
            .map(|it| it.name.clone())
            .collect::<Vec<_>>()
    };
    user.write_query("Q(?x) <- Student(?x)");
    user.click("Import…");
    user.choose(&file(
        folder.path(),
        "courses.rq",
        "SELECT ?x { ?x a <http://example.org/u#Course> }",
    ));
    user.fill("Name of the query", "courses");
    user.sees("Each query needs a name of its own.");
    user.fill("Name of the query", "students");
    user.sees("students on rl: incomplete, 4 of 5 passed");
    user.press(Key::Escape);
    user.click("Remove");
    assert_eq!(names(&user), ["courses"]);
    user.click("Undo");
    assert_eq!(names(&user), ["students", "courses"]);
    user.command(Key::Z);
    assert_eq!(names(&user), ["q1", "courses"]);
}

#[test]
fn unsaved_work_is_recovered_after_a_crash_and_only_then() {
    let folder = tempfile::tempdir().unwrap();
    let mut crashing = User::new(folder.path());
    crashing.click("Open the sample Students");
    crashing.write_query("Q(?x) <- MathsCourse(?x), Student(?x)");
    User::new(folder.path()).does_not_see("Recover");
    let work = crashing.document().input.clone();
    drop(crashing);

    let mut user = User::new(folder.path());
    user.click("Recover");
    assert_eq!(user.document().input, work);
    user.command(Key::W);
    user.click("Don't save");
    drop(user);
    User::new(folder.path()).does_not_see("Recover");
}

#[test]
fn a_program_that_a_project_names_is_not_started_without_consent() {
    let folder = tempfile::tempdir().unwrap();
    file(folder.path(), "u.ofn", STUDENTS);
    let text = r#"(version: 1, ontologies: ["u.ofn"], reasoners: ["rl", "cmd:lacuna-has-no-such-adapter"])"#;
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ron", text));
    user.command(Key::R);
    user.sees("Starts this program");
    user.press(Key::Escape);
    assert!(user.document().findings.checks.is_empty());
    assert_eq!(
        user.document()
            .setting(&user.harness.state().store.engines.options)
            .reasoners,
        ["rl"]
    );
    user.command(Key::R);
    user.click("Trust and run");
    user.sees("Any query on cmd:lacuna-has-no-such-adapter: undecided");
    user.click("Ontology");
    user.sees("Graduate rl complete cmd:lacuna-has-no-such-adapter undecided");
    user.does_not_see("no-such-adapter complete");
}

#[test]
fn a_rule_file_is_set_up_and_its_verdict_says_how_it_was_run() {
    let folder = tempfile::tempdir().unwrap();
    let rules = file(folder.path(), "my.ru", "DELETE WHERE { ?s ?p ?o }");
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Reasoners");
    user.click("+ Your own store");
    user.click("Your rules");
    user.fill("Rule file", rules.to_str().unwrap());
    user.click("Try the connection");
    user.sees("my.ru, line 1");
    file(
        folder.path(),
        "my.ru",
        "INSERT { ?x a ?d } WHERE { ?x a ?c . ?c ?p ?d }",
    );
    user.click("Try the connection");
    user.sees("It works: my.ru");
    user.fill("Name", "mine");
    user.click("Use it");
    user.command(Key::R);
    user.click("Overview");
    user.sees("Any query on mine: incomplete");
    user.write_query("Q(?x) <- Course(?x)");
    user.command(Key::R);
    user.click("Overview");
    user.click("q1 on mine");
    user.sees("monotone by construction");
}

#[test]
fn a_reasoner_is_set_up_and_tried_without_editing_a_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Reasoners");
    user.click("+ Your own store");
    user.click("Program");
    user.fill("Command", "lacuna-has-no-such-adapter");
    user.click("Try the connection");
    user.does_not_see("It works");
    assert!(matches!(
        user.harness.state().store.engines.trials.values().next(),
        Some(crate::gui::store::Trial::Ended(Err(_)))
    ));
    user.fill("Name", "mine");
    user.click("Use it");
    assert_eq!(user.document().reasoners().last().unwrap(), "mine");
    let settings =
        crate::registry::Settings::load(&user.harness.state().store.engines.options.folders)
            .unwrap();
    assert_eq!(
        settings.reasoners[0].reasoner,
        "cmd:lacuna-has-no-such-adapter"
    );
}

#[test]
fn the_keyboard_alone_reaches_a_counterexample() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new(folder.path());
    for name in ["Open the sample Students", "students on rl"] {
        for _ in 0..60 {
            if !user.control(name).is_focused() {
                user.press(Key::Tab);
            }
        }
        user.press(Key::Enter);
    }
    user.sees("rl misses the answer “a” to students");
}

#[test]
fn a_dropped_file_is_opened_or_added_as_a_query_or_as_data() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::new(folder.path());
    user.drop_file(file(folder.path(), "u.ofn", STUDENTS));
    user.sees("Any query on rl: incomplete");
    let query = "SELECT ?x { ?x a <http://example.org/u#Student> }";
    user.drop_file(file(folder.path(), "students.rq", query));
    user.sees("students on rl: not run");
    user.click("My data");
    user.drop_file(file(folder.path(), "data.ttl", DATA));
    user.click("Count the answers");
    user.sees("rl misses 1 of the 3 answers to students");
}

#[test]
fn a_reopened_project_has_its_repair_and_its_counts() {
    let folder = tempfile::tempdir().unwrap();
    file(folder.path(), "u.ofn", STUDENTS);
    let data = file(folder.path(), "data.ttl", DATA);
    let text = r#"(version: 1, ontologies: ["u.ofn"], data: ["data.ttl"],
        queries: [(name: "q1", text: "Q(?x) <- Student(?x)")])"#;
    let project = file(folder.path(), "u.ron", text);
    let mut user = User::opening(folder.path(), &project);
    for control in ["Repair", "Find a repair", "My data", "Count the answers"] {
        user.click(control);
    }

    let mut user = User::opening(folder.path(), &project);
    user.click("My data");
    user.sees("rl misses 1 of the 3 answers to q1");
    user.does_not_see("out of date");
    user.click("Repair");
    user.sees("Graduate SubClassOf Student");
    user.click("Try the repair");
    user.sees("q1 on rl with the repair: complete, was incomplete");

    fs::write(data, format!("{DATA} :noor a :Graduate .")).unwrap();
    let mut user = User::opening(folder.path(), &project);
    user.click("My data");
    user.sees("These counts are out of date: the data has changed.");
}

#[test]
fn results_from_another_version_of_an_engine_are_out_of_date() {
    let folder = tempfile::tempdir().unwrap();
    file(folder.path(), "u.ofn", STUDENTS);
    let text = r#"(version: 1, ontologies: ["u.ofn"], reasoners: ["rl", "reasonable"])"#;
    let project = file(folder.path(), "u.ron", text);
    let mut user = User::opening(folder.path(), &project);
    user.click("Run the check");
    let finding = user.document().finding(&Subject::Ground).unwrap();
    let mut reopened = User::opening(folder.path(), &project);
    reopened.does_not_see("out of date");
    reopened.click("Counterexamples");
    reopened.sees("unnamed individuals");

    let cache = &user.harness.state().store.engines.options.folders.cache;
    let kept = fs::read_dir(cache.join("results")).unwrap().next();
    let kept = kept.unwrap().unwrap().path();
    let version = finding.result.cells[1].version.as_ref().unwrap();
    let older = fs::read_to_string(&kept)
        .unwrap()
        .replace(version, "reasonable 0.0.1");
    fs::write(kept, older).unwrap();

    let mut user = User::opening(folder.path(), &project);
    user.sees("an engine's version has changed");
    user.sees("Any query on reasonable: incomplete, out of date");
    user.click("Run again");
    user.does_not_see("out of date");
}

#[test]
fn earlier_results_show_what_has_got_worse() {
    let folder = tempfile::tempdir().unwrap();
    let repaired = STUDENTS.replace(
        "SubClassOf(:Seminar :Course)",
        "SubClassOf(:Graduate :Student)",
    );
    let mut user = User::opening(folder.path(), &file(folder.path(), "old.ofn", &repaired));
    let baseline = folder.path().join("old.json");
    user.click("Export");
    user.click("Results as JSON…");
    user.choose(&baseline);

    user.drop_file(file(folder.path(), "new.ofn", STUDENTS));
    user.click("Check");
    user.click("Compare with earlier results…");
    user.choose(&baseline);
    user.sees("Any query on rl: answers: incomplete, was complete");
    user.click("Stop comparing");
    user.does_not_see("Worse than");
}
