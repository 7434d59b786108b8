//! The window's own words: labels where the user has chosen them, and options in place of flags.

use egui::Key;
use egui_kittest::kittest::NodeT;

use super::{User, file};

const PARTS: &str = r#"Prefix(:=<http://example.org/p#>)
    Prefix(rdfs:=<http://www.w3.org/2000/01/rdf-schema#>) Ontology(
    SubClassOf(ObjectSomeValuesFrom(:P_0001 :C_0001) :C_0001)
    AnnotationAssertion(rdfs:label :P_0001 "has part")
    AnnotationAssertion(rdfs:label :C_0001 "faulty")
)"#;

#[test]
fn a_reason_follows_the_labels_and_leads_to_its_option() {
    let folder = tempfile::tempdir().unwrap();
    file(folder.path(), "p.ofn", PARTS);
    let project = r#"(version: 1, ontologies: ["p.ofn"], reasoners: ["reasonable"])"#;
    let mut user = User::opening(folder.path(), &file(folder.path(), "p.ron", project));
    user.click("Options");
    user.click("One for each data pattern");
    user.write_query("Q(?x) <- C_0001(?x)");
    user.click("q1 on reasonable: undecided");
    user.sees("'has part' some faulty SubClassOf faulty");
    user.click("Names");
    user.sees("P_0001 some C_0001 SubClassOf C_0001");
    user.does_not_see("faulty");
    user.does_not_see("--suite");

    user.click("Options › Automatic choice of tests");
    assert!(
        user.control("Automatic choice of tests")
            .accesskit_node()
            .is_focused()
    );
    user.press(Key::Space);
    user.command(Key::R);
    user.click("Overview");
    user.sees("q1 on reasonable: complete");
}

#[test]
fn a_label_of_one_word_can_be_asked_for_as_it_is_shown() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "p.ofn", PARTS));
    user.click("Names");
    user.sees("Add the query C_0001");
    user.click("Labels");
    user.click("Add the query faulty");
    user.sees("faulty on rl: complete");
    user.click("Names");
    user.does_not_see("Add the query C_0001");
}
