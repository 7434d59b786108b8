//! Opening what the settings name.

use std::fs;

use tempfile::TempDir;

use super::adapters::faulty;
use super::*;
use crate::registry::{SetUp, Settings};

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
fn the_version_of_reasonable_is_the_one_linked() {
    let version = crate::engine::linked::VERSION
        .strip_prefix("reasonable ")
        .unwrap();
    assert!(include_str!("../../../Cargo.toml").contains(&format!("reasonable = \"={version}\"")));
}
