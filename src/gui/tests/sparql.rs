//! Queries with an algebra, from a dropped folder.

use egui::Key;

use super::{DATA, STUDENTS, User, file};

#[test]
fn a_dropped_folder_gives_its_queries_and_a_wrong_row_is_told_as_one() {
    let folder = tempfile::tempdir().unwrap();
    let queries = folder.path().join("queries");
    std::fs::create_dir(&queries).unwrap();
    file(
        &queries,
        "count.rq",
        "SELECT (COUNT(?x) AS ?n) { ?x a :Student } LIMIT 5",
    );
    file(&queries, "broken.rq", "SELECT ?x { ?x a ");
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.drop_file(queries);
    assert_eq!(user.document().project().queries.len(), 2);
    user.command(Key::R);
    user.click("Queries");
    user.sees("a closing } is missing");
    user.click("count");
    user.sees("Red marks a pattern at which some reasoner loses answers.");
    user.click("count on rl: incomplete");
    user.sees("On count, rl returns 0, where the answer is 1");
    user.sees("It lacks");
    user.click("Edit and rerun");
    user.sees("returns 0, where the answer is 1");
    user.click("My data");
    user.drop_file(file(folder.path(), "d.ttl", DATA));
    user.click("Count the answers");
    user.sees("returns 1 wrong row for count");
}
