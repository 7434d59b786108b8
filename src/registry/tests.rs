use tempfile::TempDir;

use super::*;

fn set_up(name: &str, reasoner: &str) -> SetUp {
    SetUp {
        name: name.into(),
        ..SetUp::bare(reasoner)
    }
}

fn registry(home: &TempDir, reasoners: Vec<SetUp>) -> Registry {
    let folders = Folders::under(home.path());
    Settings { reasoners }.save(&folders).unwrap();
    Registry::new(&folders)
}

#[test]
fn a_set_up_under_another_name_keeps_its_engines_claims() {
    let home = TempDir::new().unwrap();
    let registry = registry(
        &home,
        vec![set_up("next", "hermit"), set_up("jena5", "cmd:x")],
    );
    let claims = |name| registry.resolve(name).unwrap().engine().unwrap().claims();
    assert_eq!(claims("next"), Some(Claims::Dl));
    assert_eq!(claims("classify+next"), Some(Claims::Dl));
    assert_eq!(claims("jena5"), None);
}

#[test]
fn a_store_is_shared_under_whatever_names() {
    let home = TempDir::new().unwrap();
    let registry = registry(
        &home,
        vec![set_up("staging", "sparql:fuseki+http://localhost/a/")],
    );
    let staging = registry.engine("staging").unwrap();
    let is_shared =
        |name| staging.is_shared_with(registry.resolve(name).unwrap().engine().unwrap());
    assert!(is_shared("classify+staging") && is_shared("sparql:http://localhost/a"));
    assert!(!is_shared("sparql:http://localhost/b") && !is_shared("hermit"));
}

#[test]
fn classify_is_short_for_classify_and_rl() {
    for text in ["classify", "classify+rl", "classify+classify"] {
        let name = Name::parse(text);
        assert_eq!(
            (name.simulated(), name.classifies),
            (Some(Simulated::Rl), true)
        );
    }
    assert!(!Name::parse("rl").classifies);
}

#[test]
fn bad_settings_are_not_saved() {
    let home = TempDir::new().unwrap();
    let folders = Folders::under(home.path());
    for name in Simulated::ALL.map(Simulated::name) {
        let reasoners = vec![set_up(name, "owlrl")];
        assert!(Settings { reasoners }.save(&folders).is_err(), "{name}");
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
fn programs_rule_files_and_endpoints_need_trust() {
    for name in [
        "cmd:x",
        "jena-rules:x.rules",
        "sparql:http://localhost/",
        "sparql:graphdb+http://localhost/a+b",
    ] {
        assert!(
            Name::parse(name).needs_trust() && EngineKind::parse(name).is_ok(),
            "{name}"
        );
    }
    assert!(!Name::parse("jena-micro").needs_trust() && !Name::parse("reasonable").needs_trust());
    for name in [
        "cmd:",
        "cmd:'x",
        "jena-rules:",
        "sparql:localhost",
        "sparql:file:///x",
        "sparql:odd+http://localhost/",
    ] {
        assert!(EngineKind::parse(name).is_err(), "{name}");
    }
    for name in [
        "sparql:http://me:secret@localhost/",
        "http://me:secret@localhost/",
    ] {
        assert!(
            !EngineKind::parse(name)
                .err()
                .unwrap()
                .to_string()
                .contains("secret")
        );
    }
}
