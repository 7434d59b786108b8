//! The bundled engines, really run.

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::engine::catalogue::catalogue;
use crate::engine::install::install;
use crate::registry::{SetUp, Settings};

/// Conformance, and then what tells RDFS from OWL: inverses and clashes.
fn behaves(name: &str, knows_owl: bool) {
    conforms(name, &installed());
    let tbox = ":A a owl:Class ; owl:disjointWith :B . :B a owl:Class .
        :p a owl:ObjectProperty ; owl:inverseOf :q ; rdfs:range :A . :q a owl:ObjectProperty .";
    let engine = start(name, tbox, &installed());
    let reply = |abox, query| ask(&*engine, abox, query).unwrap();
    assert_eq!(
        reply(":a :p :b .", "SELECT ?x { ?x a :A }"),
        rows(&[":b"]),
        "{name}"
    );
    assert_eq!(
        reply(":a :p :b .", "ASK { :b :q :a }") == rows(&[""]),
        knows_owl,
        "{name}"
    );
    assert_eq!(
        reply(":a a :A, :B .", "") == Reply::Inconsistent,
        knows_owl,
        "{name}"
    );
    assert_eq!(reply(":a a :A .", ""), Reply::Consistent, "{name}");
}

#[test]
fn reasonable() {
    behaves("reasonable", true);
    let engine = start("reasonable", ":age rdfs:range xsd:integer .", &installed());
    assert_eq!(
        ask(&*engine, ":a :age \"old\" .", "").unwrap(),
        Reply::Inconsistent
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn jena() {
    behaves("jena-rdfs", false);
    for name in ["jena-micro", "jena-mini", "jena-full"] {
        behaves(name, true);
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn the_variants_of_jena() {
    behaves("jena-rdfs-bind-schema", false);
    behaves("jena-rdfs-ont-model", false);
    behaves("jena-micro-bind-schema", true);
    behaves("jena-micro-ont-model", true);
    // An import that a model tried to read would not be there.
    let tbox =
        ":o a owl:Ontology ; owl:imports <file:///no/such/file.owl> . :A rdfs:subClassOf :B .";
    for name in ["jena-mini-ont-model", "jena-full-ont-model"] {
        let reply = ask(
            &*start(name, tbox, &installed()),
            ":a a :A .",
            "ASK { :a a :B }",
        );
        assert_eq!(reply.unwrap(), rows(&[""]));
    }
}

#[test]
#[ignore = "needs .ci/install-engines, and a JDK 21 or later in LACUNA_NEW_JDK"]
fn the_newest_jena_that_runs_is_installed_and_used() {
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    let jdk = PathBuf::from(std::env::var_os("LACUNA_NEW_JDK").expect("LACUNA_NEW_JDK is set"));
    let jena = SetUp {
        runtime: Some(jdk.join("bin/java")),
        ..SetUp::bare("jena-micro")
    };
    Settings {
        reasoners: vec![jena],
    }
    .save(&options.folders)
    .unwrap();
    let told = install(
        &options.folders,
        "jena-micro",
        &mut |_| {},
        &Cancel::default(),
    );
    assert_eq!(told.unwrap(), "Apache Jena 6.0.0");
    for name in [
        "jena-micro",
        "jena-micro-bind-schema",
        "jena-micro-ont-model",
    ] {
        assert_eq!(conforms(name, &options).version(), "Apache Jena 6.0.0");
    }
    // Debian 12's own JDK is too old for it.
    assert_eq!(
        start("jena-rdfs", "", &options).version(),
        "Apache Jena 4.5.0"
    );
}

#[test]
fn rl_rdf() {
    behaves("rl-rdf", true);
}

const TAKES_SOME: &str = ":takes a owl:ObjectProperty . :Course a owl:Class . :A a owl:Class ;
    rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :takes ; owl:someValuesFrom :Course ] .";

fn finds_unnamed(name: &str) -> bool {
    let engine = start(name, TAKES_SOME, &installed());
    let query = "SELECT ?x { ?x :takes _:y . _:y a :Course }";
    ask(&*engine, ":a a :A . :b :takes :c .", query).unwrap() == rows(&[":a"])
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn the_reasoners_of_the_owl_api() {
    for name in ["hermit-owlapi", "openllet", "jfact"] {
        behaves(name, true);
        assert!(finds_unnamed(name), "{name}");
    }
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn elk() {
    assert!(
        conforms("elk", &installed())
            .version()
            .starts_with("ELK 0.6.0")
    );
    assert!(finds_unnamed("elk"));
    let tbox = ":A owl:disjointWith :B . :p a owl:TransitiveProperty ; owl:inverseOf :q .";
    let engine = start("elk", tbox, &installed());
    let reply = |abox, query| ask(&*engine, abox, query).unwrap();
    let chain = ":a :p :b . :b :p :c .";
    assert_eq!(reply(chain, "SELECT ?y { :a :p ?y }"), rows(&[":b", ":c"]));
    assert_eq!(reply(chain, "SELECT ?y { ?x :p ?y }"), rows(&[":b", ":c"]));
    assert_eq!(reply(chain, "SELECT ?x ?y { ?x :q ?y }"), rows(&[]));
    assert_eq!(
        reply(":a a :A ; owl:sameAs :b . :b a :B .", ""),
        Reply::Inconsistent
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn eye_runs_the_rules_that_it_is_given() {
    let rules = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/rl-part.n3");
    behaves(&format!("eye:{}", rules.display()), true);

    let folder = TempDir::new().unwrap();
    let name = format!("eye:{}", folder.path().display());
    let write = |file, text| fs::write(folder.path().join(file), sparql(text)).unwrap();
    write("forward.n3", "{ ?x a :A } => { ?x a :B } .");
    write("backward.n3", "{ ?x a :C } <= { ?x a :B } .");
    let engine = start(&name, "", &installed());
    let data = ":a a :A ; :says \"one\u{2028}line\" .";
    assert_eq!(
        ask(&*engine, data, "SELECT ?x { ?x a :C }").unwrap(),
        rows(&[":a"])
    );
    write("broken.n3", "{ ?x a :C } => {");
    assert!(refusal(&name, &installed()).contains("broken.n3"));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn rdf4j() {
    behaves("rdf4j", false);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn owlrl() {
    behaves("owlrl", true);
    behaves("owlrl-rdfs", false);
    let both = start("owlrl-combined", ":p owl:inverseOf :q .", &installed());
    let reply = ask(
        &*both,
        ":a :p :b .",
        "ASK { :b :q :a . :b a rdfs:Resource }",
    );
    assert_eq!(reply.unwrap(), rows(&[""]));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn hermit() {
    behaves("hermit", true);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn pellet() {
    behaves("pellet", true);
    assert!(!finds_unnamed("pellet") && finds_unnamed("pellet-existential"));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn two_releases_of_jena_stand_side_by_side() {
    // With nothing in the data folder, Debian's is found.
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    let jars = installed()
        .folders
        .data
        .join("engines/jena/twa/resources/JpsBaseLib");
    let newer = SetUp {
        name: "newer".into(),
        reasoner: "jena-micro".into(),
        classpath: vec![jars],
        ..SetUp::default()
    };
    Settings {
        reasoners: vec![newer],
    }
    .save(&options.folders)
    .unwrap();
    assert_eq!(
        conforms("jena-micro", &options).version(),
        "Apache Jena 4.5.0"
    );
    assert_eq!(conforms("newer", &options).version(), "Apache Jena 4.10.0");
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn a_rule_file_is_read_again_when_it_changes() {
    let home = TempDir::new().unwrap();
    let mut options = EngineOptions {
        cache: CachePolicy::Auto,
        ..installed()
    };
    options.folders.cache = home.path().into();
    let file = home.path().join("my own.rules");
    let name = format!("jena-rules:{}", file.display());
    for (head, expected) in [("B", rows(&[":a"])), ("C", rows(&[])), ("B", rows(&[":a"]))] {
        let rule = format!(
            "[(?x rdf:type <http://example.org/A>) -> (?x rdf:type <http://example.org/{head}>)]"
        );
        fs::write(&file, rule).unwrap();
        assert_eq!(
            ask(
                &*start(&name, "", &options),
                ":a a :A .",
                "SELECT ?x { ?x a :B }"
            )
            .unwrap(),
            expected
        );
    }
    fs::write(&file, "[(?x").unwrap();
    assert!(refusal(&name, &options).starts_with("did not start"));
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn the_catalogue_tells_every_version() {
    let entries = catalogue(&installed().folders);
    assert!(entries.len() >= 9);
    for entry in entries {
        assert!(entry.is_ready(), "{entry:?}");
        assert!(entry.version.as_ref().unwrap().contains('.'), "{entry:?}");
    }
}

#[test]
#[ignore = "needs Java, pip, npm and their registries"]
fn what_is_missing_can_be_installed() {
    let home = TempDir::new().unwrap();
    let options = options_in(home.path());
    let entries = catalogue(&options.folders);
    let rdf4j = entries.iter().find(|entry| entry.name == "rdf4j").unwrap();
    assert!(!rdf4j.is_ready() && rdf4j.installable);
    assert!(
        rdf4j
            .missing
            .as_ref()
            .unwrap()
            .to_string()
            .contains("`lacuna reasoners install rdf4j`")
    );
    for (name, version) in [
        ("owlrl", "owlrl "),
        ("hermit", "HermiT 1.4"),
        ("eye", "EYE 11."),
    ] {
        let mut lines = 0;
        let told = install(
            &options.folders,
            name,
            &mut |_| lines += 1,
            &Cancel::default(),
        )
        .unwrap();
        assert!(told.starts_with(version) && lines > 1, "{told}");
    }
    conforms("hermit", &options);
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn the_documented_example_is_an_adapter() {
    let example = include_str!("../../../assets/adapters/example.py");
    assert!(include_str!("../../../docs/adapters.md").contains(example));
    let packages = installed().folders.data.join("engines/owlrl");
    let script = format!("import sys; sys.path.insert(0, {packages:?})\n{example}");
    let engine = start(
        &format!("cmd:python3 -c {}", shell_words::quote(&script)),
        "",
        &installed(),
    );
    assert_eq!(
        ask(&*engine, ":a :p :b .", "SELECT ?y ?x { ?x :p ?y }").unwrap(),
        rows(&[":b :a"])
    );
    assert_eq!(ask(&*engine, "", "ASK { ?x :p ?y }").unwrap(), rows(&[]));
}
