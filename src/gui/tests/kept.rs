//! Results that another version of Lacuna kept.

use std::fs;
use std::path::{Path, PathBuf};

use egui::Key;

use super::{STUDENTS, User, file};
use crate::gui::store::Subject;
use crate::results::CounterexampleKind;

const OTHER_VERSION: &str = "out of date: another version of Lacuna did the work";

fn cache_file(folder: &Path) -> PathBuf {
    let mut files = fs::read_dir(folder.join("home/cache/results")).unwrap();
    files.next().unwrap().unwrap().path()
}

/// The window of version 0.1.0 wrote `results.json`. Only the project's folder was replaced in it.
fn project_of_0_1(folder: &Path) -> PathBuf {
    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/kept/0.1.0");
    for name in ["school.ron", "school.ofn", "data.ttl"] {
        fs::copy(fixture.join(name), folder.join(name)).unwrap();
    }
    let project = folder.join("school.ron");
    User::opening(folder, &project).command(Key::S);
    let path = serde_json::to_string(&folder.join("data.ttl")).unwrap();
    let old = fs::read_to_string(fixture.join("results.json")).unwrap();
    fs::write(
        cache_file(folder),
        old.replace("\"PROJECT/data.ttl\"", &path),
    )
    .unwrap();
    project
}

fn sees_all_of_0_1_out_of_date(user: &mut User) {
    user.sees(OTHER_VERSION);
    user.sees("students on rl: incomplete, out of date");
    user.sees("students on classify: complete, out of date");
    user.sees("Any query on cmd:no-such-adapter: undecided, out of date");
    user.sees("Equality is not covered");
    user.does_not_see("Safe for");

    let document = user.document();
    assert_eq!(
        (document.findings.checks.len(), document.repairs.len()),
        (4, 2)
    );
    assert!(!document.traced.as_ref().unwrap().causes.causes.is_empty());
    assert!(document.fresh_findings().comparisons.is_empty());
    let students = document
        .finding(&Subject::Query("students".into()))
        .unwrap();
    let (classify, _) = students.cell("classify").unwrap();
    assert_eq!(classify.proof(CounterexampleKind::Answer), None);

    user.click("students on rl");
    user.sees("rl misses the answer “a” to students");
    user.click("Tests");
    user.sees("Undergraduate(a) rl passed classify passed");
    user.sees("kept no proof");
    user.sees("The reasoner gave no usable result");
    user.click("Compare");
    user.sees("rl is less complete than classify proved");
    user.sees(&format!("This comparison is {OTHER_VERSION}"));
    user.click("Repair");
    user.sees(&format!("This repair is {OTHER_VERSION}"));
    user.sees("no axiom or rule can give it a name");
    user.click("My data");
    user.sees("students 2 1 ✘ 2 ✔");
    user.sees("These counts are out of date");
    user.click("Ontology");
    user.sees("Student rl incomplete classify complete");
    user.command(Key::E);
    user.sees("no up-to-date results to export");
}

#[test]
fn what_version_0_1_kept_opens_out_of_date_and_stays_so() {
    let folder = tempfile::tempdir().unwrap();
    let project = project_of_0_1(folder.path());
    let mut user = User::opening(folder.path(), &project);
    sees_all_of_0_1_out_of_date(&mut user);

    user.command(Key::S);
    let written = fs::read_to_string(cache_file(folder.path())).unwrap();
    assert!(written.starts_with(&format!(r#"{{"lacuna":"{}""#, env!("CARGO_PKG_VERSION"))));
    let mut user = User::opening(folder.path(), &project);
    sees_all_of_0_1_out_of_date(&mut user);

    user.click("Overview");
    user.click("Run again");
    user.click("Trust and run");
    user.sees("students on classify: complete, 4 of 4 passed");
    user.does_not_see("out of date");
    let report = folder.path().join("report.md");
    user.command(Key::E);
    user.choose(&report);
    let report = fs::read_to_string(report).unwrap();
    assert!(report.contains("## Verdicts"));
    for stale in ["## Comparison", "## Repair", "## On your data"] {
        assert!(!report.contains(stale), "{stale}");
    }
}

#[test]
fn results_of_another_version_with_the_same_types_are_out_of_date() {
    let folder = tempfile::tempdir().unwrap();
    file(folder.path(), "u.ofn", STUDENTS);
    let project = file(
        folder.path(),
        "u.ron",
        r#"(version: 1, ontologies: ["u.ofn"])"#,
    );
    User::opening(folder.path(), &project).does_not_see("out of date");
    let kept = cache_file(folder.path());
    let text = fs::read_to_string(&kept).unwrap();
    fs::write(kept, text.replacen(env!("CARGO_PKG_VERSION"), "0.1.9", 1)).unwrap();

    let user = User::opening(folder.path(), &project);
    user.sees(OTHER_VERSION);
    user.sees("Any query on classify: complete, out of date");
}

#[test]
fn results_that_were_kept_without_misses_still_open() {
    let folder = tempfile::tempdir().unwrap();
    file(folder.path(), "u.ofn", STUDENTS);
    let project = file(
        folder.path(),
        "u.ron",
        r#"(version: 1, ontologies: ["u.ofn"])"#,
    );
    let mut user = User::opening(folder.path(), &project);
    user.click("Repair");
    user.click("Find a repair");
    let kept = cache_file(folder.path());
    let mut text = fs::read_to_string(&kept).unwrap();
    for field in [r#","misses":[]"#, r#","tried":[]"#] {
        assert!(text.contains(field), "{field}");
        text = text.replace(field, "");
    }
    fs::write(kept, text).unwrap();
    assert_eq!(
        User::opening(folder.path(), &project)
            .document()
            .repairs
            .len(),
        1
    );
}
