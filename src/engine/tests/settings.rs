//! Names, set-ups and the catalogue.

use std::fs;

use tempfile::TempDir;

use super::adapters::faulty;
use super::*;
use crate::engine::kind::Kind;
use crate::engine::{SetUp, Settings, needs_trust};

fn set_up(name: &str, reasoner: &str) -> SetUp {
    SetUp {
        name: name.into(),
        reasoner: reasoner.into(),
        ..SetUp::default()
    }
}

#[test]
fn a_saved_set_up_opens_by_its_name() {
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    assert_eq!(
        Settings::load(&options.folders).unwrap(),
        Settings::default()
    );
    assert!(refusal("mine", &options).contains("there is no reasoner mine"));
    let jena = SetUp {
        classpath: vec!["nowhere".into()],
        runtime: Some("java".into()),
        ..set_up("jena-micro", "jena-micro")
    };
    let settings = Settings {
        reasoners: vec![set_up("mine", &faulty(&["empty"])), jena],
    };
    settings.save(&options.folders).unwrap();
    assert_eq!(Settings::load(&options.folders).unwrap(), settings);
    assert_eq!(start("mine", "", &options).version(), "Faulty 1");
    assert!(refusal("jena-micro", &options).ends_with("nowhere, which holds no jar"));
}

#[test]
fn bad_settings_are_not_saved() {
    let home = TempDir::new().unwrap();
    let folders = Folders::under(home.path());
    for (model, _) in crate::reasoner::MODELS {
        let reasoners = vec![set_up(model, "owlrl")];
        assert!(Settings { reasoners }.save(&folders).is_err(), "{model}");
    }
    for reasoners in [
        vec![set_up("hermit", "owlrl")],
        vec![set_up("a+b", "owlrl")],
        vec![set_up("a", "nothing")],
        vec![set_up("a", "sparql:http://me:secret@localhost/sparql")],
        vec![set_up("a", "owlrl"), set_up("a", "rdf4j")],
    ] {
        assert!(Settings { reasoners }.save(&folders).is_err());
    }
    assert!(!folders.settings_file().exists());
}

#[test]
fn a_damaged_or_newer_file_is_named() {
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    fs::create_dir_all(&options.folders.settings).unwrap();
    for (text, cause) in [
        (
            "(version: 1,\n reasoners: [(name: \"a\", reasonr: \"owlrl\")])",
            "2:",
        ),
        ("(version: 2, colour: Red)", "format version 2"),
    ] {
        fs::write(options.folders.settings_file(), text).unwrap();
        let error = refusal("rdf4j", &options);
        assert!(
            error.contains("reasoners.ron") && error.contains(cause),
            "{error}"
        );
    }
    assert!(
        start("reasonable", "", &options)
            .version()
            .starts_with("reasonable")
    );
}

#[test]
fn programs_rule_files_and_endpoints_need_trust() {
    for name in [
        "cmd:x",
        "jena-rules:x.rules",
        "sparql:http://localhost/",
        "sparql:graphdb+http://localhost/a+b",
    ] {
        assert!(needs_trust(name) && Kind::parse(name).is_ok(), "{name}");
    }
    assert!(!needs_trust("jena-micro") && !needs_trust("reasonable"));
    for name in [
        "cmd:",
        "cmd:'x",
        "jena-rules:",
        "sparql:localhost",
        "sparql:file:///x",
        "sparql:odd+http://localhost/",
    ] {
        assert!(Kind::parse(name).is_err(), "{name}");
    }
    for name in [
        "sparql:http://me:secret@localhost/",
        "http://me:secret@localhost/",
    ] {
        assert!(!Kind::parse(name).err().unwrap().contains("secret"));
    }
}

#[test]
fn the_version_of_reasonable_is_the_one_linked() {
    let version = crate::engine::linked::VERSION
        .strip_prefix("reasonable ")
        .unwrap();
    assert!(include_str!("../../../Cargo.toml").contains(&format!("reasonable = \"={version}\"")));
}
