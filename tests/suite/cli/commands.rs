use serde_json::json;

use super::{Desk, STUDENTS, column};

const WHO: &str = "--query 'Q(?x) <- Student(?x)'";

#[test]
fn check_gives_the_json_of_the_interface() {
    let json = Desk::new().json(&format!(
        "check students.ofn {WHO} --reasoner rl --reasoner classify"
    ));
    assert_eq!(json["version"], 1);
    assert_eq!(column(&json["results"], "reasoner"), ["rl", "classify"]);
    assert_eq!(
        column(&json["results"], "answers"),
        ["incomplete", "complete"]
    );
    let rl = &json["results"][0];
    assert_eq!(
        [&rl["query"], &rl["verdict"], &rl["assumes"]],
        ["q1", "incomplete", "strongly-faithful"]
    );
    assert_eq!(
        [&rl["tests"], &rl["passed"], &rl["answer_tests"]["passed"]],
        [8, 6, 3]
    );
    assert!(rl["reason"].is_null());
    let found = &rl["counterexamples"][0];
    let subject = found["missing"][0][0].as_str().unwrap();
    let fact = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <http://example.org/students#MathsStudent> .\n";
    assert_eq!(found["abox"], format!("{subject} {fact}"));
    assert_eq!(found["kind"], "answer");
    assert!(found["sparql"].as_str().unwrap().starts_with("SELECT"));
}

#[test]
fn the_exit_code_is_the_worst_verdict() {
    let desk = Desk::new();
    let code = |flags: &str| desk.run(&format!("check students.ofn {WHO} {flags}")).code;
    assert_eq!(code("--reasoner classify"), 0);
    assert_eq!(code("--reasoner classify --reasoner rl"), 1);
    assert_eq!(code("--reasoner classify --max-tests 1"), 3);
}

#[test]
fn the_text_tells_the_verdict_its_terms_and_the_data() {
    let ran = Desk::new().run(&format!(
        "check students.ofn {WHO} -r rl -r classify --assume-consistent"
    ));
    for part in [
        "✗ incomplete 3/4",
        "✓ complete 4/4",
        "MathsStudent(a)",
        "takesCourse some MathsCourse",
        "assumes",
        "Scope",
    ] {
        assert!(ran.out.contains(part), "{part}: {}", ran.out);
    }
    assert!(!ran.out.contains('\u{1b}'));
    assert_eq!(ran.err, "");
}

#[test]
fn queries_are_named_after_their_file_or_their_place() {
    let desk = Desk::new();
    desk.write("a/who.rq", "Q(?x) <- Student(?x)");
    desk.write("b/who.rq", "Q(?x) <- Professor(?x)");
    let json = desk.json(&format!(
        "rewrite sample:students {WHO} -q a/who.rq -q b/who.rq -q maths-courses"
    ));
    assert_eq!(
        column(&json["queries"], "name"),
        ["q1", "who", "who-2", "maths-courses"]
    );
}

#[test]
fn a_rewriting_can_be_typed_back_in() {
    let desk = Desk::new();
    let json = desk.json(&format!("rewrite students.ofn {WHO}"));
    let query = &json["queries"][0];
    assert_eq!(
        [&query["kind"], &query["exact"], &query["program_rules"]],
        [&json!("ucq"), &json!(true), &json!([])]
    );
    let rules: Vec<&str> = query["query_rules"]
        .as_array()
        .unwrap()
        .iter()
        .map(|rule| rule.as_str().unwrap())
        .collect();
    assert_eq!(
        (rules.len(), query["bottom_rules"].as_array().unwrap().len()),
        (4, 4)
    );
    desk.write("unfolded.txt", rules.join("\n"));
    assert_eq!(
        desk.run("check students.ofn -q unfolded.txt -r rdf --assume-consistent")
            .code,
        0
    );
}

#[test]
fn with_no_query_every_class_gets_a_verdict() {
    let text = Desk::new().run("check students.ofn --reasoner rl").out;
    assert!(text.contains("the fact Student(a)"), "{text}");
    let json = Desk::new().json("check sample:students --ground --reasoner rdfs");
    assert_eq!(column(&json["results"], "query"), ["ground"]);
    let entities = json["results"][0]["entities"].as_array().unwrap();
    let verdict = |name: &str| {
        let term = format!("<http://example.org/students#{name}>");
        entities
            .iter()
            .find(|entity| entity["entity"] == term)
            .unwrap()["verdict"]
            .clone()
    };
    assert_eq!(
        ["MathsCourse", "Student"].map(verdict),
        ["complete", "incomplete"]
    );
}

#[test]
fn flags_override_the_project_and_paths_start_at_it() {
    let desk = Desk::new();
    desk.write("work/who.rq", "Q(?x) <- Student(?x)");
    desk.write(
        "work/p.ron",
        r#"(version: 1, ontologies: ["..\\students.ofn"], queries: [(name: "who", file: "who.rq")], reasoners: ["rl"],
            options: (assume_consistent: true, timeout: 5, limits: (max_search: 7)))"#,
    );
    assert_eq!(desk.run("check work/p.ron").code, 1);
    let json = desk.json(
        "check work/p.ron --data-vocabulary takesCourse,CalculusCourse --suite full --named-only --unique-names \
         --max-rules 50 --max-steps 6 --max-tests 70",
    );
    assert_eq!(column(&json["results"], "verdict"), ["complete"]);
    let expected = json!({
        "suite": "full", "assume_consistent": true, "named_only": true, "same_as": false, "unique_names": true,
        "data_vocabulary": ["takesCourse", "CalculusCourse"], "timeout": 5.0,
        "limits": {"max_rules": 50, "max_steps": 6, "max_tests": 70, "max_search": 7},
    });
    assert_eq!(json["options"], expected);
}

#[test]
fn a_missing_import_blocks_complete_until_it_is_mapped_or_excluded() {
    let desk = Desk::new();
    desk.write(
        "main.ofn",
        STUDENTS.replace("students>\n", "students>\nImport(<urn:x:more>)\n"),
    );
    desk.write(
        "lib/more.ofn",
        "Ontology(<urn:x:more> SubClassOf(<urn:x:Pupil> <http://example.org/students#Student>))",
    );
    let check = format!("check main.ofn {WHO} -r classify --assume-consistent");
    let missing = desk.run(&check);
    assert!(
        missing.code == 3 && missing.err.contains("urn:x:more"),
        "{missing:?}"
    );
    let mapped = desk.run(&format!("{check} --import urn:x:more=lib/more.ofn"));
    assert!(mapped.code == 0 && mapped.out.contains("5/5"), "{mapped:?}");
    let excluded = desk.run(&format!("{check} --exclude-import urn:x:more"));
    assert!(
        excluded.code == 0 && excluded.out.contains("urn:x:more"),
        "{excluded:?}"
    );
}

#[test]
fn a_suite_is_files_with_a_manifest_and_replaces_only_itself() {
    let desk = Desk::new();
    let manifest = desk.json(&format!("suite students.ofn {WHO} --out out"));
    assert_eq!(
        manifest,
        serde_json::from_str::<serde_json::Value>(&desk.read("out/manifest.json")).unwrap()
    );
    let tests = manifest["queries"][0]["tests"].as_array().unwrap();
    assert_eq!(tests.len(), 8);
    for test in tests {
        assert!(
            desk.read(&format!("out/{}", test["abox"].as_str().unwrap()))
                .contains("students#")
        );
        let sparql = test["sparql"]
            .as_str()
            .map(|file| desk.read(&format!("out/{file}")));
        assert_eq!(
            sparql.is_some_and(|text| text.starts_with("SELECT")),
            test["kind"] == "answer"
        );
    }
    assert_eq!(desk.json("inspect out/tbox.ttl")["axioms"], 4);

    desk.write("out/1-q1/notes.txt", "mine");
    assert_eq!(
        desk.run(&format!(
            "suite students.ofn {WHO} --out out --assume-consistent"
        ))
        .code,
        0
    );
    assert!(desk.path("out/1-q1/0004.ttl").exists() && !desk.path("out/1-q1/0005.ttl").exists());
    assert_eq!(desk.read("out/1-q1/notes.txt"), "mine");

    desk.write("site/manifest.json", "{}");
    desk.refuses(
        "suite students.ofn --out site",
        &["manifest.json", "another folder"],
    );
    assert_eq!(desk.read("site/manifest.json"), "{}");
}

#[test]
fn compare_orders_each_pair_and_shows_a_witness() {
    let desk = Desk::new();
    let line = format!("compare students.ofn {WHO} -r rl -r rdf -r exact");
    let pairs = &desk.json(&line)["comparisons"];
    assert_eq!(column(pairs, "left"), ["rl", "rl", "rdf"]);
    assert_eq!(column(pairs, "right"), ["rdf", "exact", "exact"]);
    assert_eq!(column(pairs, "relation"), ["greater", "less", "less"]);
    assert_eq!(pairs[1]["proved"], true);
    assert!(
        pairs[1]["left_misses"]["abox"]
            .as_str()
            .unwrap()
            .contains("MathsStudent")
    );
    let ran = desk.run(&line);
    assert!(
        ran.code == 0 && ran.out.contains("rl is less complete than exact"),
        "{ran:?}"
    );
}

#[test]
fn a_witness_without_a_query_says_what_was_asked() {
    let desk = Desk::new();
    let ran = desk.run(
        "compare students.ofn -r rl -r classify --assume-consistent --report r.html --report r.md",
    );
    for text in [ran.out, desk.read("r.html"), desk.read("r.md")] {
        assert!(
            text.contains("the fact ") && !text.contains("the answer yes"),
            "{text}"
        );
    }
}

#[test]
fn inspect_tells_the_profiles_and_writes_what_it_read() {
    let desk = Desk::new();
    let json = desk.json("inspect students.ofn");
    assert_eq!(column(&json["profiles"], "profile"), ["EL", "QL", "RL"]);
    assert_eq!(
        [0, 1, 2].map(|index| json["profiles"][index]["outside"].as_array().unwrap().len()),
        [0, 1, 1]
    );
    assert_eq!(
        [&json["not_horn"], &json["unread"], &json["untranslated"]],
        [&json!([]); 3]
    );
    assert!(
        desk.run("inspect students.ofn")
            .out
            .contains("MathsStudent SubClassOf takesCourse some MathsCourse")
    );
    desk.write(
        "copy.ofn",
        desk.run("inspect sample:clinic --format ofn").out,
    );
    assert_eq!(
        desk.json("inspect copy.ofn")["tbox"].as_object().unwrap(),
        desk.json("inspect sample:clinic")["tbox"]
            .as_object()
            .unwrap()
    );
}

#[test]
fn reasoners_lists_models_and_engines() {
    let json = Desk::new().json("reasoners");
    let entry = |name: &str| {
        json["reasoners"]
            .as_array()
            .unwrap()
            .iter()
            .find(|entry| entry["name"] == name)
            .unwrap()
    };
    assert_eq!(
        [&entry("rl")["kind"], &entry("reasonable")["kind"]],
        ["model", "engine"]
    );
    assert_eq!(entry("reasonable")["ready"], true);
    assert_eq!(
        entry("hermit")["ready"],
        entry("hermit")["missing"].is_null()
    );
}

#[test]
fn completions_know_the_flags() {
    assert!(
        Desk::new()
            .run("completions bash")
            .out
            .contains("--assume-consistent")
    );
}
