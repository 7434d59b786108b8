//! Trying a repair, which must never pass for a verdict on the ontology as it is.

use std::fs;
use std::path::Path;

use egui::Key;

use super::{STUDENTS, User, file};

fn trying_a_repair(folder: &Path) -> User {
    let mut user = User::opening(folder, &file(folder, "u.ofn", STUDENTS));
    user.write_query("Q(?x) <- Student(?x)");
    user.click("q1 on rl");
    user.click("Find a repair");
    user.click("Try the repair");
    user
}

#[test]
fn a_tried_repair_changes_the_cells_until_it_is_left() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = trying_a_repair(folder.path());
    user.sees("q1 on rl with the repair: complete, was incomplete");
    user.sees("q1 on rdfs with the repair: incomplete, 3 pass, was 2");
    user.sees("q1 on classify with the repair: complete, as before");
    user.sees("rl would be complete for q1");
    user.does_not_see("Safe for");

    user.press(Key::Escape);
    user.sees("q1 on rl: incomplete, 4 of 5 passed");
    user.does_not_see("with the repair");
}

#[test]
fn a_tried_repair_reaches_no_other_view_no_export_and_no_saved_result() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = trying_a_repair(folder.path());
    user.click("Queries");
    user.sees("q1 on rl: incomplete");

    let (table, project) = (folder.path().join("v.csv"), folder.path().join("u.ron"));
    user.click("Export");
    user.click("Verdicts as CSV…");
    user.choose(&table);
    let table = fs::read_to_string(table).unwrap();
    assert!(
        table.contains(r#""q1","","","rl","","incomplete""#),
        "{table}"
    );

    user.command(Key::S);
    user.choose(&project);
    assert!(user.document().tryout.is_some());
    User::opening(folder.path(), &project).sees("q1 on rl: incomplete, 4 of 5 passed");
}

#[test]
fn a_run_or_a_change_ends_the_trying_of_a_repair() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = trying_a_repair(folder.path());
    user.command(Key::R);
    user.sees("q1 on rl: incomplete, 4 of 5 passed");

    user.click("Repair");
    user.click("Try the repair");
    user.sees("q1 on rl with the repair: complete");
    user.click("Options");
    user.click("It may hold owl:sameAs");
    user.click("Overview");
    user.sees("q1 on rl: incomplete, out of date");
    user.does_not_see("with the repair");
}
