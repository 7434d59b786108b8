//! `why`, `guard`, `audit`, `generate` and `--missed-facts`.

use super::engines::engines_home;
use super::*;

const ST: &str = "students.ofn -q 'Q(?x) <- Student(?x)'";

#[test]
fn why_tells_the_same_in_the_terminal_and_in_each_report() {
    let desk = Desk::with_data(":ann a :MathsStudent . :bob :takesCourse :art .");
    for (fact, sentence) in [
        ("Student(ann)", "rl misses it at step"),
        ("Student(bob)", "A world in which it does not hold"),
    ] {
        let ran = desk.run(&format!(
            "why students.ofn --fact '{fact}' --data data.ttl -r rl --report r.html --report r.md"
        ));
        assert_eq!(ran.code, 0, "{ran:?}");
        for text in [ran.out, desk.read("r.html"), desk.read("r.md")] {
            assert!(text.contains(sentence), "{text}");
        }
    }
}

#[test]
fn a_question_that_cannot_be_read_has_its_place_and_cause() {
    let desk = Desk::with_data(":ann a :MathsStudent .");
    let why = |fact: &str| format!("why students.ofn --data data.ttl --fact '{fact}'");
    desk.refuses(&why("Studnet(ann)"), &["Studnet", "Student"]);
    desk.refuses(&why("Student(anne)"), &["anne", "ann"]);
    desk.refuses(
        &why("owl:topObjectProperty(ann, ann)"),
        &["topObjectProperty", "no fact"],
    );
    desk.refuses(&why("Student SubClassOf"), &["column 19"]);
    desk.refuses(
        &why(&format!("Student SubClassOf {}Course", "(".repeat(5000))),
        &["deep"],
    );
    desk.refuses(
        &format!("{} --report r.csv", why("Student(ann)")),
        &["r.csv", ".html"],
    );
}

#[test]
fn a_guard_is_for_one_reasoner_and_replaces_no_input() {
    let desk = Desk::with_data("");
    desk.write("q.rq", "SELECT ?x { ?x a :Student }");
    desk.refuses(
        &format!("guard {ST} -r rl -r rdfs --out g.rq"),
        &["one reasoner"],
    );
    desk.refuses(
        &format!("guard {ST} -r rl --out g.txt"),
        &["g.txt", ".rq", ".ttl"],
    );
    desk.refuses(
        "guard students.ofn -q q.rq -r rl --out q.rq",
        &["q.rq", "input"],
    );
    let output = desk.json(&format!("guard {ST} -r rl --assume-consistent --out g.rq"));
    assert!(
        column(&output["guard"]["clauses"], "kind").contains(&"missed-fact"),
        "{output}"
    );
    assert!(desk.read("g.rq").contains("FILTER NOT EXISTS"));
}

#[test]
fn an_audit_without_a_reply_is_undecided() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/sparql", listener.local_addr().unwrap());
    let ran = Desk::new().run(&format!("audit {ST} -r rl --store {url} --timeout 0.2"));
    assert!(
        ran.code == 3 && ran.out.contains("Not known to be safe"),
        "{ran:?}"
    );
}

#[test]
fn the_missed_facts_make_the_reasoner_return_everything() {
    let desk = Desk::with_data(":ann a :MathsStudent . :bob a :Student .");
    let missed = |more: &str| {
        desk.json(&format!("check {ST} -r rl --data data.ttl {more}"))["results"][0]["data"]["missed"].clone()
    };
    assert_eq!(missed("--missed-facts more.nt"), 1);
    assert_eq!(missed("--data more.nt"), 0);
    desk.refuses(
        &format!("check {ST} --data data.ttl --missed-facts data.ttl"),
        &["data.ttl", "input"],
    );
}

#[test]
fn generated_data_has_the_answers_that_its_manifest_counts() {
    let desk = Desk::new();
    let manifest = desk.json(&format!(
        "generate {ST} -r rl --size 300 --seed 7 --plant 4 --out d.nt"
    ));
    assert_eq!(desk.read("d.nt").lines().count(), 300);
    let (answers, gaps) = (
        &manifest["queries"][0],
        manifest["gaps"].as_array().unwrap(),
    );
    assert_eq!(
        answers["answers"],
        desk.read("d.q1.tsv").lines().count() - 1
    );
    let counted = &desk.json(&format!("check {ST} -r rl --data d.nt"))["results"][0]["data"];
    assert_eq!(
        [&counted["certain"], &counted["missed"]],
        [&answers["answers"], &(gaps.len() * 4).into()]
    );
}

#[test]
#[ignore = "needs .ci/install-engines"]
fn pyshacl_finds_the_gap_with_the_shapes() {
    let safe = ":ann a :MathsStudent, :Student .";
    for (facts, conforms) in [
        (safe.to_owned(), true),
        (format!("{safe} :bob a :MathsStudent ."), false),
    ] {
        let desk = Desk::with_data(&facts);
        assert_eq!(desk.run(&format!("guard {ST} -r rdf --out g.ttl")).code, 0);
        let mut pyshacl = Command::new("python3");
        pyshacl
            .args(["-m", "pyshacl", "-s", "g.ttl", "data.ttl"])
            .current_dir(desk.path(""));
        let output = pyshacl
            .env("PYTHONPATH", engines_home().join("data/engines/pyshacl"))
            .output()
            .unwrap();
        let said = String::from_utf8_lossy(&output.stdout);
        assert_eq!(
            (
                said.contains("Conforms: True"),
                said.contains("Focus Node: :bob")
            ),
            (conforms, !conforms),
            "{output:?}"
        );
    }
}
