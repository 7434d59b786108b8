//! Any SPARQL query, through each command.

use serde_json::json;

use super::{Desk, column};

const YARD: &str = include_str!("../../acceptance/sparql/count/o.ttl");
const NO_LINER: &str = "SELECT ?x { ?x a :Boat FILTER NOT EXISTS { ?x a :Liner } } LIMIT 10";
const NAMES: &str = "SELECT ?x ?n { ?x a :Liner OPTIONAL { ?x :name ?n } }";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("o.ttl", YARD);
    desk.write("queries/no-liner.rq", NO_LINER);
    desk.write("queries/more/names.sparql", NAMES);
    desk.write("queries/notes.txt", "not a query");
    desk.write(
        "d.ttl",
        "@prefix : <http://example.org/yard#> . :ada a :Ferry . :bo a :Tug . [] a :Tug .",
    );
    desk
}

#[test]
fn a_folder_gives_every_query_and_a_bad_one_stops_no_other() {
    let desk = desk();
    assert_eq!(
        column(
            &desk.json("check o.ttl -q queries -r rl")["results"],
            "query"
        ),
        ["names", "no-liner"]
    );
    desk.write("queries/broken.rq", "SELECT ?x {\n ?x a }");
    desk.write("queries/update.rq", "DELETE WHERE { ?s ?p ?o }");
    let ran = desk.run("check o.ttl -q queries -r classify --report r.md");
    assert!(ran.code == 2 && ran.out.contains("2 complete"), "{ran:?}");
    assert!(
        ran.err.contains("broken.rq, line 2") && ran.err.contains("DELETE makes this an update"),
        "{ran:?}"
    );
    assert!(desk.read("r.md").contains("could not be read"));
    assert_eq!(
        desk.json("check o.ttl -q queries -r rl")["unread_queries"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    desk.write("none/notes.txt", "");
    desk.refuses("check o.ttl -q none", &["none", "no query file"]);
}

#[test]
fn wrong_rows_and_their_pattern_are_in_the_text_and_every_report() {
    let desk = desk();
    let ran = desk.run("check o.ttl -q queries -r rl --report r.md --report r.html --report r.xml --bug-reports bugs");
    for text in [
        &ran.out,
        &desk.read("r.md"),
        &desk.read("r.html"),
        &desk.read("r.xml"),
    ] {
        assert!(
            text.contains("returns a, which is no answer") && text.contains("Liner(a)"),
            "{text}"
        );
    }
    assert!(
        ran.out.contains("Loses answers at Liner(?x).")
            && ran.out.contains("LIMIT and OFFSET are set aside"),
        "{ran:?}"
    );
    assert!(
        desk.read("bugs/1-rl/query.rq").starts_with("ASK")
            && desk.read("bugs/1-rl/whole-query.rq").contains("SELECT")
    );
    let found = desk.json("check o.ttl -q queries -r rl");
    assert_eq!(
        found["results"][0]["counterexamples"][0]["missing"],
        json!([["<http://lacuna.example/test#a>", null]])
    );
}

#[test]
fn rows_are_counted_on_data() {
    let counts = desk()
        .json("check o.ttl -q queries/no-liner.rq -r rl -r classify -r reasonable --data d.ttl");
    let data = |at: usize| counts["results"][at]["data"].clone();
    assert_eq!(
        data(0),
        json!({"certain": 2, "returned": 3, "missed": 0, "extra": 1, "exact": true})
    );
    assert_eq!(
        data(1),
        json!({"certain": 2, "returned": 2, "missed": 0, "extra": 0, "exact": true})
    );
    assert_eq!(data(2), data(0));
}

#[test]
fn so_they_are_on_large_data() {
    let desk = desk();
    let boats: String = (0..3000)
        .map(|it| {
            format!(
                ":b{it} a :{} ; :tonnes {it} .\n",
                ["Tug", "Ferry", "Quay"][it % 3]
            )
        })
        .collect();
    desk.write(
        "d.ttl",
        format!("@prefix : <http://example.org/yard#> .\n{boats}"),
    );
    let found = desk.json("check o.ttl -q 'SELECT ?x { ?x a :Liner ; :tonnes ?t FILTER(?t < 300) }' -r rl -r classify --data d.ttl");
    assert_eq!(
        [0, 1].map(|at| found["results"][at]["data"]["missed"].clone()),
        [100, 0]
    );
    assert_eq!(found["results"][1]["data"]["certain"], 100);
}

#[test]
fn a_repair_mends_them() {
    let desk = desk();
    let ran = desk.run("repair o.ttl -q queries -r rl --out fix.ofn");
    assert!(
        ran.code == 0 && desk.read("fix.ofn").contains("Liner"),
        "{ran:?}"
    );
    assert_eq!(desk.run("check o.ttl fix.ofn -q queries -r rl").code, 0);
}

#[test]
fn the_suite_has_the_query_itself_and_compare_has_witnesses() {
    let desk = desk();
    let manifest = desk.json("suite o.ttl -q queries/more/names.sparql --out tests");
    let own = manifest["queries"][0]["tests"]
        .as_array()
        .unwrap()
        .iter()
        .find(|it| it["kind"] == "answer")
        .unwrap();
    assert!(
        desk.read(&format!("tests/{}", own["sparql"].as_str().unwrap()))
            .contains(NAMES)
    );
    assert!(own["expected"][0][1].is_null());
    let pair =
        &desk.json("compare o.ttl -q queries/no-liner.rq -r rl -r classify")["comparisons"][0];
    assert_eq!(
        (&pair["relation"], &pair["proved"]),
        (&json!("less"), &json!(true))
    );
    assert_eq!(desk.run("rewrite o.ttl -q queries").code, 0);
}
