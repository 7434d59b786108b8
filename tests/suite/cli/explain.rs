use serde_json::json;

use super::*;

const ST: &str = "students.ofn -q 'Q(?x) <- Student(?x)'";

fn with_data() -> Desk {
    Desk::with_data(":ann a :MathsStudent . :bob a :Student . [] a :Student .")
}

#[test]
fn check_says_why() {
    let desk = Desk::new();
    let out = desk
        .run(&format!("check {ST} -r rl --assume-consistent"))
        .out;
    assert!(
        out.contains("Why rl fails: 1 cause") && out.contains("<- the missed step"),
        "{out}"
    );
    let output = desk.json(&format!("check {ST} -r rl --assume-consistent"));
    assert_eq!(output["results"][0]["counterexamples"][0]["cause"], 0);
    let explanation = &output["causes"][0]["explanation"];
    assert_eq!(explanation["missed"]["kind"], "unnamed");
    assert_eq!(column(&explanation["axioms"], "file"), ["students.ofn"; 2]);
    assert!(
        desk.json(&format!("check {ST} -r rl --causes 0"))
            .get("causes")
            .is_none()
    );
}

#[test]
fn a_repair_in_each_format_makes_the_check_pass() {
    let desk = Desk::new();
    assert_eq!(desk.run(&format!("check {ST} -r rl")).code, 1);
    for name in ["fix.ofn", "fix.ttl", "fix.owl"] {
        let ran = desk.run(&format!("repair {ST} -r rl --out {name}"));
        assert!(
            ran.code == 0 && ran.out.contains("MathsStudent SubClassOf Student"),
            "{ran:?}"
        );
        assert_eq!(
            desk.run(&format!("check {name} {ST} -r rl")).code,
            0,
            "{name}"
        );
    }
    assert_eq!(desk.read("students.ofn"), STUDENTS);
}

#[test]
fn rules_and_rewritten_queries_are_written_beside_the_axioms() {
    let desk = Desk::new();
    let output = desk.json(&format!("repair {ST} -r rdfs --out fix.ttl"));
    let outcome = &output["repair"]["reasoners"][0]["queries"][0];
    assert_eq!(outcome["with_axioms"]["answers"], "incomplete");
    assert_eq!(outcome["with_rules"]["answers"], "complete");
    assert!(desk.read("fix.rdfs.ru").contains("INSERT {"));
    let again = desk.json("check students.ofn -q fix.q1.rq -r rdf");
    assert_eq!(again["results"][0]["answers"], "complete");
}

#[test]
fn no_input_is_replaced() {
    let desk = with_data();
    desk.refuses(
        &format!("repair {ST} --out students.ofn"),
        &["students.ofn", "input file"],
    );
    desk.refuses(&format!("repair {ST} --out fix.txt"), &["fix.txt", ".ofn"]);
    desk.refuses(&format!("repair {ST} --out none/fix.ofn"), &["folder"]);
    desk.refuses(&format!("check {ST} --bug-reports ."), &["not empty"]);
    desk.refuses(&format!("check {ST} --data none.ttl"), &["none.ttl"]);
}

#[test]
fn data_is_counted_and_does_not_change_the_exit_code() {
    let desk = with_data();
    let output = desk.json(&format!("check {ST} -r rl -r classify --data data.ttl"));
    let counts = |at: usize| {
        ["certain", "returned"].map(|field| output["results"][at]["data"][field].clone())
    };
    assert_eq!(
        [counts(0), counts(1)],
        [[json!(2), json!(1)], [json!(2), json!(2)]]
    );
    let ran = desk.run("check students.ofn -q 'Q(?x) <- MathsCourse(?x)' -r rdf --data data.ttl");
    assert!(
        ran.code == 1 && ran.out.contains("about this data only"),
        "{ran:?}"
    );
}

#[test]
fn every_report_has_causes_repairs_and_counts_with_labels_as_text() {
    let desk = with_data();
    desk.write(
        "students.ofn",
        STUDENTS.replace("maths student", "<script>|[a](b)"),
    );
    let reports = "--report r.html --report r.md --report r.csv";
    let ran = desk.run(&format!(
        "check {ST} --labels --repair --data data.ttl {reports}"
    ));
    assert_eq!(ran.code, 1, "{ran:?}");
    let (html, markdown) = (desk.read("r.html"), desk.read("r.md"));
    for heading in ["Causes", "Repair", "On your data"] {
        assert!(
            html.contains(&format!(">{heading}</h2>"))
                && markdown.contains(&format!("\n## {heading}\n"))
        );
    }
    assert!(html.contains("Every &#x27;&lt;script&gt;") && !html.contains("<script"));
    let prose = markdown.split("```").step_by(2).collect::<String>();
    assert!(prose.contains("the missed step") && !prose.contains("<script>|[a](b)"));
    assert!(
        desk.read("r.csv")
            .lines()
            .nth(3)
            .unwrap()
            .ends_with(r#",2,1,"","""#)
    );
}

#[test]
fn suggested_queries_can_be_checked() {
    let desk = Desk::new();
    let suggested = desk.json("suggest students.ofn --count 2");
    let checked = desk.json("check students.ofn --suggest 2 -r rl");
    assert_eq!(
        column(&suggested["queries"], "name"),
        ["Student", "takesCourse-MathsCourse"]
    );
    assert_eq!(
        column(&checked["results"], "query"),
        ["Student", "takesCourse-MathsCourse"]
    );
}

#[test]
fn a_bug_report_folder_fails_in_the_same_way() {
    let desk = Desk::new();
    desk.run(&format!(
        "check {ST} -r reasonable --assume-consistent --bug-reports bugs"
    ));
    let folder = "bugs/1-reasonable";
    let again = desk.json(&format!(
        "check {folder}/ontology.ttl -q {folder}/query.rq --data {folder}/data.ttl -r reasonable"
    ));
    assert_eq!(again["results"][0]["data"]["missed"], 1);
    assert!(
        desk.read(&format!("{folder}/README.txt"))
            .contains("the missed step")
    );
}

#[test]
fn what_can_have_no_members_comes_with_the_steps_to_a_contradiction() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        r#"Prefix(:=<urn:x:>) Ontology(
        SubClassOf(:Sorbet :IceCream)
        SubClassOf(:IceCream ObjectSomeValuesFrom(:topping :Fruit))
        ObjectPropertyDomain(:topping :Pizza)
        DisjointClasses(:IceCream :Pizza)
        DataPropertyRange(:scoops xsd:integer)
        DataPropertyDomain(:scoops :Sorbet)
        SubClassOf(:Dessert ObjectUnionOf(:Sorbet :IceCream))
        AnnotationAssertion(rdfs:label :IceCream "<b>ice|cream"))"#,
    );
    let out = desk
        .run("check o.ofn -r rl --labels --report r.html --report r.md")
        .out;
    let first = out.split("Sorbet can have no members").next().unwrap();
    for step in [
        "1. '<b>ice|cream'(?x), supposing that it has a member",
        "3. Pizza(?x), from 2 by topping Domain Pizza",
        "4. a contradiction, from 1, 3 by",
    ] {
        assert!(first.contains(step), "{step}: {out}");
    }
    assert!(out.contains("can have no members, because of"), "{out}");
    for name in ["r.html", "r.md"] {
        let page = desk.read(name);
        assert_eq!(
            page.matches("supposing that it has a member").count(),
            4,
            "{page}"
        );
        assert!(
            page.contains("scoops(?x, ?y)") && page.contains("in every case"),
            "{page}"
        );
        let prose = page.split("```").step_by(2).collect::<String>();
        assert!(!prose.contains("<b>ice|cream"), "{name}");
    }
}

#[test]
fn a_missed_value_is_shown_as_the_data_spells_it() {
    let desk = Desk::new();
    desk.write(
        "o.ofn",
        "Prefix(:=<urn:x:>) Ontology(SubDataPropertyOf(:floors :size))",
    );
    let value = r#""01"^^<http://www.w3.org/2001/XMLSchema#int>"#;
    desk.write("d.ttl", format!("<urn:x:mill> <urn:x:floors> {value} ."));
    // With one test only, the counterexample has to come from the data.
    let check = "check o.ofn -q 'Q(?v) <- size(?x, ?v)' -r rdf --max-tests 1 --data d.ttl";
    let found = &desk.json(check)["results"][0]["counterexamples"][0];
    assert_eq!(found["missing"], json!([[value]]));
    let out = desk.run(check).out;
    assert!(
        out.contains(r#"missed   the answer "01"^^xsd:int"#),
        "{out}"
    );
}

#[test]
fn a_long_result_is_summed_up_with_the_headline_of_the_reports() {
    let desk = Desk::new();
    let brief = desk
        .run("check sample:clinic --report r.html --report r.md")
        .out;
    let whole = desk.run("check sample:clinic --details").out;
    assert!(
        brief.lines().count() <= 70 && whole.lines().count() > 70,
        "{brief}"
    );
    assert!(
        brief.contains("--details")
            && brief.contains("Scope")
            && whole.contains("<- the missed step")
    );
    for text in [brief, desk.read("r.html"), desk.read("r.md")] {
        for part in [
            "classify is the weakest that returns every answer",
            "What goes wrong",
            "Individuals that the data does not name",
        ] {
            assert!(text.contains(part), "{part}: {text}");
        }
    }
}
