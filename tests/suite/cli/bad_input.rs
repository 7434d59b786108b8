use super::{Desk, STUDENTS};

#[test]
fn every_command_names_a_missing_empty_or_malformed_ontology() {
    let desk = Desk::new();
    desk.write("empty.owl", "");
    desk.write(
        "broken.ttl",
        "@prefix : <urn:x:> .\n:a :b :c .\n:a :b ;; oops\n",
    );
    desk.write("short.ofn", &STUDENTS[..STUDENTS.len() - 20]);
    for command in [
        "check",
        "rewrite",
        "suite --out tests",
        "compare",
        "inspect",
    ] {
        desk.refuses(&format!("{command} absent.owl"), &["absent.owl"]);
        desk.refuses(&format!("{command} empty.owl"), &["empty.owl", "is empty"]);
        desk.refuses(&format!("{command} broken.ttl"), &["broken.ttl, line 3"]);
        desk.refuses(&format!("{command} students.ofn short.ofn"), &["short.ofn"]);
    }
    assert!(!desk.path("tests").exists());
}

#[test]
fn a_bad_query_has_a_place_and_a_cause() {
    let desk = Desk::new();
    desk.write("empty.rq", "");
    desk.write("typo.txt", "# who?\nQ(?x) <- Studnet(?x)");
    desk.write("filter.rq", "SELECT ?x {\n  ?x a <urn:x:A> FILTER(?x > 1 }");
    for (query, parts) in [
        ("absent.rq", &["absent.rq", "no such query file"][..]),
        (
            "'my queries (old)/q 1.rq'",
            &["q 1.rq", "no such query file"],
        ),
        ("empty.rq", &["empty.rq", "is empty"]),
        ("''", &["query q1", "is empty"]),
        (
            "typo.txt",
            &["typo.txt, line 2, column 10", "Studnet", "Student"],
        ),
        (
            "filter.rq",
            &["filter.rq, line 2", "a closing ) is missing"],
        ),
        ("'Q(?x) <- Student(?x'", &["query q1, line 1"]),
    ] {
        desk.refuses(&format!("check students.ofn --query {query}"), parts);
    }
    desk.refuses(
        "check sample:students --query student",
        &["queries are maths-courses, students"],
    );
}

#[test]
fn a_bad_project_has_a_place_and_a_cause() {
    let desk = Desk::new();
    desk.refuses("check absent.ron", &["absent.ron"]);
    for (text, parts) in [
        ("", &["p.ron", "empty"][..]),
        (
            "(version: 1,\n ontologies: [\"students.ofn\"]\n queries: [])",
            &["p.ron, line", "comma"],
        ),
        (
            "(version: 2, sources: [])",
            &["p.ron", "format version 2", "Update Lacuna"],
        ),
        ("(version: 1, ontologies: [\"moved.owl\"])", &["moved.owl"]),
        (
            r#"(version: 1, ontologies: ["students.ofn"], queries: [(name: "who", text: "Q(?x) <- Pupil(?x)")])"#,
            &["p.ron", "query who, line 1", "Pupil"],
        ),
    ] {
        desk.write("p.ron", text);
        desk.refuses("check p.ron", parts);
    }
    desk.refuses("check p.ron students.ofn", &["p.ron", "opened alone"]);
    desk.refuses("check sample:hospital", &["hospital", "clinic"]);
}

#[test]
fn bad_flags_are_refused() {
    let desk = Desk::new();
    desk.write("old.json", "{\"version\": 1}");
    for (flags, parts) in [
        ("--reasoner rdfz", &["rdfz"][..]),
        ("--timeout 0", &["--timeout", "above 0"]),
        ("--timeout inf", &["--timeout"]),
        ("--data-vocabulary Pupil", &["Pupil"]),
        ("--import urn:x", &["--import", "="]),
        ("--report out.pdf", &["out.pdf", ".html"]),
        (
            "--report absent/out.html",
            &["out.html", "folder does not exist"],
        ),
        ("--baseline old.json", &["old.json", "results"]),
        ("--baseline absent.json", &["absent.json"]),
    ] {
        desk.refuses(&format!("check students.ofn {flags}"), parts);
    }
    desk.refuses(
        "compare students.ofn -r rl -r rl",
        &["two different reasoners"],
    );
    desk.refuses(
        "compare students.ofn --report out.xml",
        &["out.xml", "JUnit"],
    );
    desk.refuses("reasoners install nothing", &["nothing"]);
    desk.refuses("chek", &["chek", "no such command"]);
}

#[test]
fn a_report_never_replaces_the_ontology() {
    let desk = Desk::new();
    desk.write("onto.xml", STUDENTS);
    desk.refuses(
        "check onto.xml --report ./onto.xml",
        &["onto.xml", "replace"],
    );
    assert_eq!(desk.read("onto.xml"), STUDENTS);
    desk.write("query.md", "Q(?x) <- Student(?x)");
    desk.refuses(
        "check onto.xml --query query.md --report query.md",
        &["query.md", "replace"],
    );
}

#[test]
#[cfg(target_os = "linux")]
fn without_a_display_the_window_points_to_check() {
    Desk::new().refuses("students.ofn", &["lacuna check students.ofn"]);
}
