//! Verdicts under conditions, unsatisfiable classes, and the vocabulary of the data.

use std::fs;

use egui::Key;

use super::{User, file};

const FAMILY: &str = "Prefix(:=<urn:x:>) Ontology(SubClassOf(:Cat :Pet) ObjectPropertyRange(:owner :Person) \
    SubClassOf(:Odd :Cat) SubClassOf(:Odd :Dog) DisjointClasses(:Cat :Dog) FunctionalObjectProperty(:mother))";

#[test]
fn a_class_that_only_equal_names_make_incomplete_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opening(folder.path(), &file(folder.path(), "f.ofn", FAMILY));
    user.sees("As long as the data makes no two names equal, it is safe for");
    user.sees(
        "“safe if names differ” means complete as long as the data makes no two names equal.",
    );
    user.click("Ontology");
    user.sees("* Complete as long as the data makes no two names equal.");
    user.sees("Odd can have no members.");
    user.click("Odd rdf complete");
    user.sees("It can have no members on consistent data");
    user.click("Pet rdf incomplete");
    user.sees("Incomplete only where the data makes two names equal; otherwise complete.");
    user.sees(", under conditions");

    for (name, marked) in [
        ("r.md", "incomplete\\*"),
        ("r.html", "</span>*"),
        ("r.csv", "\"complete\",\"unique-names\""),
    ] {
        user.command(Key::E);
        user.choose(&folder.path().join(name));
        let report = fs::read_to_string(folder.path().join(name)).unwrap();
        assert!(report.contains(marked), "{report}");
        assert_eq!(
            report.contains("Odd can have no members.")
                && report.contains("by Cat DisjointWith Dog"),
            name != "r.csv"
        );
    }
}

#[test]
fn one_click_takes_the_vocabulary_from_the_data() {
    let folder = tempfile::tempdir().unwrap();
    let data = file(
        folder.path(),
        "d.ttl",
        "<urn:x:tom> a <urn:x:Cat>; <urn:x:owner> <urn:x:ann> .",
    );
    let mut user = User::opening(folder.path(), &file(folder.path(), "f.ofn", FAMILY));
    user.write_query("Q(?x) <- Pet(?x)");
    user.click("Options");
    user.click("Add data files…");
    user.choose(&data);
    user.click("Take the vocabulary from my data");
    user.sees("Took 2 names from your data.");
    let names = &user.document().project().options.data_vocabulary;
    assert_eq!(names.as_ref().unwrap(), &["<urn:x:Cat>", "<urn:x:owner>"]);
}

#[test]
fn the_overview_leads_to_the_proof_of_each_class_and_property_with_no_members() {
    let folder = tempfile::tempdir().unwrap();
    let text = FAMILY.replace(
        "FunctionalObjectProperty(:mother)",
        "ObjectPropertyDomain(:purrsAt :Odd)",
    );
    let mut user = User::opening(folder.path(), &file(folder.path(), "f.ofn", &text));
    user.sees("Odd and purrsAt can have no members.");
    user.click("See why");
    user.sees("1. Odd(?x)");
    user.sees("4. a contradiction");
    user.sees("from 2, 3 by Cat DisjointWith Dog");
    user.click("See the next");
    user.sees("1. purrsAt(?x, ?y)");
    user.sees("5. a contradiction");
}
