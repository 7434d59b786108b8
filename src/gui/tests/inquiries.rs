//! Why? and My store.

use egui::Key;

use super::{DATA, STUDENTS, User, file};
use crate::engine::tests::scripted::{Habits, ScriptedStore};

#[test]
fn a_fact_is_asked_about_on_dropped_data() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("Why?");
    user.drop_file(file(folder.path(), "d.ttl", DATA));
    user.fill("The fact or axiom", "Student(kim)");
    user.press(Key::Enter);
    user.sees("Student(kim) follows");
    user.sees("rl misses it at step");
    user.fill("The fact or axiom", "Graduate(lee)");
    user.click("Ask");
    user.sees("Graduate(lee) does not follow");
    user.sees("A world in which it does not hold");
    user.drop_file(file(folder.path(), "e.ttl", "<urn:a> a <urn:B> ."));
    user.sees("The last answer is out of date");
}

#[test]
fn a_store_is_audited_and_its_guard_and_test_data_are_saved() {
    let (folder, store) = (
        tempfile::tempdir().unwrap(),
        ScriptedStore::start(Habits::default()),
    );
    store.run("INSERT DATA { <urn:kim> a <http://example.org/u#Graduate> }");
    let mut user = User::opening(folder.path(), &file(folder.path(), "u.ofn", STUDENTS));
    user.click("My store");
    user.fill("URL of the store", &store.url);
    user.click("Audit");
    user.sees("Answers may be missing: the guard found 1 place");
    user.sees("<urn:kim>");
    for (button, name, text) in [
        ("Save the guard as a query…", "g.rq", "SELECT DISTINCT"),
        ("Save it as SHACL shapes…", "g.ttl", "sh:NodeShape"),
        ("Generate…", "d.nt", "/gap1-"),
    ] {
        user.click(button);
        user.choose(&folder.path().join(name));
        assert!(
            std::fs::read_to_string(folder.path().join(name))
                .unwrap()
                .contains(text),
            "{name}"
        );
    }
}
