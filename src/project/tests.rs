use std::fs;

use super::*;
use crate::options::{Limits, SuiteChoice};

const VERSION_1: &str = include_str!("../../tests/projects/version-1.ron");

fn refusal(text: &str) -> String {
    stored::parse(text, Path::new("p.ron"))
        .unwrap_err()
        .to_string()
}

fn query(name: &str, description: &str, source: QuerySource) -> NamedQuery {
    NamedQuery {
        name: name.into(),
        description: description.into(),
        source,
    }
}

#[test]
fn version_1_is_read_in_full() {
    let expected = Project {
        name: "Everything".into(),
        description: "Each field of version 1.".into(),
        ontologies: vec!["here/main.ttl".into(), "here/../common/units.owl".into()],
        imports: BTreeMap::from([
            (
                "http://example.org/upper".into(),
                Import::File("here/vendor/upper.owl".into()),
            ),
            ("http://example.org/licensed".into(), Import::Excluded),
        ]),
        queries: vec![
            query(
                "inline",
                "Who is there?",
                QuerySource::Text("Q(?x) <- Person(?x)".into()),
            ),
            query(
                "filed",
                "",
                QuerySource::File("here/queries/filed.rq".into()),
            ),
        ],
        reasoners: [
            "rl",
            "cmd:python3 adapter.py",
            "classify+sparql:http://127.0.0.1:8890/sparql",
        ]
        .map(String::from)
        .into(),
        data: vec!["here/data/january.nt".into()],
        options: Options {
            suite: SuiteChoice::Full,
            assume_consistent: true,
            named_only: true,
            same_as: true,
            unique_names: true,
            data_vocabulary: Some(vec!["Person".into(), "knows".into()]),
            timeout: 2.5,
            limits: Limits {
                max_rules: 11,
                max_steps: 12,
                max_tests: 13,
                max_search: 14,
            },
        },
    };
    assert_eq!(
        stored::parse(VERSION_1, Path::new("here/p.ron")).unwrap(),
        expected
    );
}

#[test]
fn programs_and_endpoints_need_trust() {
    let project = stored::parse(VERSION_1, Path::new("p.ron")).unwrap();
    assert_eq!(project.needs_trust(), project.reasoners[1..]);
}

#[test]
fn a_saved_project_reads_back_and_holds_no_absolute_path() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ron");
    let mut project = stored::parse(VERSION_1, &path).unwrap();
    let awkward = "SELECT ?x {\n ?x <p#> \"a\\\"#\"## , '患者' }\t";
    project.queries.push(query(
        "awk\"ward",
        "ends in \"",
        QuerySource::Text(awkward.into()),
    ));
    project.write(&path).unwrap();
    assert_eq!(Project::read(&path).unwrap(), project);
    assert!(
        !fs::read_to_string(&path)
            .unwrap()
            .contains(folder.path().to_str().unwrap())
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn saving_elsewhere_keeps_the_files_in_reach() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["onto", "projects"] {
        fs::create_dir(folder.path().join(name)).unwrap();
    }
    let mut input = Input::open(&[folder.path().join("onto/a.ttl")]).unwrap();
    let path = folder.path().join("projects/p.ron");
    input.save(&path).unwrap();
    assert!(
        fs::read_to_string(&path)
            .unwrap()
            .contains("\"../onto/a.ttl\"")
    );
    assert_eq!(input.origin, Origin::Project(path));
}

#[test]
fn a_project_that_could_not_be_opened_again_is_not_written() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ron");
    fs::write(&path, VERSION_1).unwrap();
    let mut project = Project::read(&path).unwrap();
    project.queries[1].name = "inline".into();
    assert!(
        project
            .write(&path)
            .unwrap_err()
            .to_string()
            .contains("two queries are named \"inline\"")
    );
    assert_eq!(fs::read_to_string(&path).unwrap(), VERSION_1);
}

#[test]
fn a_newer_version_is_refused_by_its_number() {
    let message = refusal("(future: [Thing(1)], version: 7)");
    assert!(
        message.starts_with("p.ron: this project has format version 7"),
        "{message}"
    );
}

#[test]
fn mistakes_have_a_place_and_a_cause() {
    for (text, start, cause) in [
        (" \n", "p.ron: ", "empty"),
        ("(version: 1, name: “a”)", "p.ron, line 1,", "curly quote"),
        (
            "(version: 1, name:\u{a0}\"a\")",
            "p.ron, line 1,",
            "no-break",
        ),
        (
            "(version: 1,\n ontologys: [])",
            "p.ron, line 2,",
            "ontologys",
        ),
        (
            "(version: 1,\n ontologies: [\"a\"],\n options: (suit: Full))",
            "p.ron, line 3,",
            "suit",
        ),
        (
            "(version: 1, ontologies: [\"C:\\data\"])",
            "p.ron, line 1,",
            "write / in place of",
        ),
        ("(ontologies: [\"a\"])", "p.ron, line 1,", "version"),
        ("(version: 1, ontologies: [])", "p.ron: ", "names no file"),
        (
            "(version: 1, ontologies: [\"a\"], queries: [(name: \"q\")])",
            "p.ron: ",
            "`text` or `file`",
        ),
        (
            "(version: 1, ontologies: [\"a\"], options: (timeout: -1))",
            "p.ron: ",
            "`timeout` is -1",
        ),
    ] {
        let message = refusal(text);
        assert!(
            message.starts_with(start) && message.contains(cause),
            "{text}: {message}"
        );
    }
}

#[test]
fn every_sample_loads_whole_and_can_be_saved() {
    for sample in &SAMPLES {
        let mut input = Input::open(&[format!("sample:{}", sample.name).into()]).unwrap();
        let built_in = input.load_ontology(false).unwrap();
        assert!(built_in.unread.is_empty(), "{:?}", built_in.unread);
        assert!(
            sample.name == "students" || (60..=150).contains(&built_in.tbox.len()),
            "{}",
            built_in.tbox.len()
        );

        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("mine.ron");
        input.save(&path).unwrap();
        let saved = Input::open(&[path]).unwrap();
        assert_eq!(saved, input);
        assert_eq!(
            saved.load_ontology(false).unwrap().tbox.len(),
            built_in.tbox.len()
        );
    }
}

#[test]
fn saving_a_sample_replaces_nobodys_ontology() {
    let folder = tempfile::tempdir().unwrap();
    let own = folder.path().join("clinic.ttl");
    fs::write(&own, "mine").unwrap();
    let mut input = Input::from_sample(Sample::named("clinic").unwrap());
    assert!(input.save(&folder.path().join("p.ron")).is_err());
    assert_eq!(fs::read_to_string(own).unwrap(), "mine");
}

#[test]
fn a_password_is_never_saved() {
    let mut project = stored::parse(VERSION_1, Path::new("p.ron")).unwrap();
    project.reasoners = vec!["sparql:http://dba:secret@127.0.0.1:8890/sparql".into()];
    let message = stored::print(&project, Path::new("p.ron"))
        .unwrap_err()
        .to_string();
    assert!(!message.contains("secret"), "{message}");
}
