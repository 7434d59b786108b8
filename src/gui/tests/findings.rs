//! The overview's findings.

use super::{STUDENTS, User, file};

#[test]
fn the_main_gap_leads_to_its_example_and_to_its_repair() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.sees("is the weakest that returns every answer about named individuals.");
    user.sees("What goes wrong");
    user.sees("misses Student(a). The missed step is by “Graduate SubClassOf takes some Course”.");
    user.click("Show the axioms");
    user.sees("Hide the axioms");
    user.click("See the example of: Individuals that the data does not name");
    user.sees("This is the step that is missed.");
    user.click("Overview");
    user.click("Find a repair");
    user.does_not_see("What goes wrong");
}
