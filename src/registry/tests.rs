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
        "rules:x.pie",
        "eye:x.n3",
        "sparql:http://localhost/a,update=http://localhost/b",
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
        "rules:",
        "sparql:http://localhost/a,update=b",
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

#[test]
fn a_set_up_keeps_a_name_that_a_later_engine_has() {
    let home = TempDir::new().unwrap();
    let registry = registry(
        &home,
        vec![set_up("elk", "cmd:x"), set_up("rl-rdf", "rules:my.pie")],
    );
    assert!(matches!(
        registry.engine("elk").unwrap().kind,
        EngineKind::Command(_)
    ));
    let file = Folders::under(home.path()).settings.join("my.pie");
    assert!(matches!(registry.engine("rl-rdf").unwrap().kind, EngineKind::Rules(it) if it == file));
    assert_eq!(
        registry
            .set_ups()
            .iter()
            .filter(|it| it.name == "elk")
            .count(),
        1
    );
}

#[test]
fn a_variant_has_its_engines_set_up_and_says_how_it_differs() {
    let home = TempDir::new().unwrap();
    let jena = SetUp {
        classpath: vec!["mine".into()],
        java_options: vec!["-Xmx8g".into(), "-Dkey=secret".into()],
        ..SetUp::bare("jena-micro")
    };
    let variant = registry(&home, vec![jena.clone()])
        .engine("jena-micro-bind-schema")
        .unwrap();
    assert_eq!(variant.set_up.classpath, jena.classpath);
    let said = Vec::from_iter(variant.configuration().iter().map(ToString::to_string));
    assert!(said[0].contains("bindSchema") && said[1].ends_with("test jena-micro."));
    assert_eq!(said[2], "Java was given -Xmx8g -Dkey=….");
}
