use std::process::Command;

use super::{Desk, STUDENTS, column};

#[test]
fn the_extension_chooses_the_format() {
    let desk = Desk::new();
    let ran = desk.run("check sample:clinic --format json --report r.html --report r.md --report r.csv --report r.JSON --report r.xml");
    assert_eq!(ran.code, 1);
    assert_eq!(desk.read("r.JSON"), ran.out);
    for (file, start) in [
        ("r.html", "<!DOCTYPE html>"),
        ("r.md", "# Clinic"),
        ("r.csv", "\"query\","),
        ("r.xml", "<?xml"),
    ] {
        let text = desk.read(file);
        assert!(
            text.starts_with(start) && text.contains("InsulinPumpUser(a)"),
            "{file}"
        );
    }
    let json: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let page = desk.read("r.html");
    assert!(page.contains(json["ontology"]["files"][0]["sha256"].as_str().unwrap()));
    assert!(
        !page.contains("src=") && !page.contains("href=\"http"),
        "the page must stand alone"
    );
}

#[test]
fn a_baseline_fails_only_on_what_got_worse() {
    let desk = Desk::new();
    let check = "check students.ofn -q 'Q(?x) <- MathsCourse(?x)' -r rdfs -r classify";
    assert_eq!(desk.run(&format!("{check} --report old.json")).code, 1);
    let same = desk.run(&format!("{check} --baseline old.json"));
    assert!(
        same.code == 0 && same.out.contains("Nothing got worse"),
        "{same:?}"
    );

    let axiom =
        "SubClassOf(ObjectSomeValuesFrom(:extends :CalculusCourse) :MathsCourse)\nDisjointClasses";
    desk.write("students.ofn", STUDENTS.replace("DisjointClasses", axiom));
    let worse = desk.run(&format!("{check} --baseline old.json --report new.html"));
    assert!(
        worse.code == 1
            && worse
                .out
                .contains("q1 on rdfs: answers: incomplete, was complete"),
        "{worse:?}"
    );
    assert!(
        desk.read("new.html")
            .contains("answers: incomplete, was complete")
    );
    assert_eq!(
        column(
            &desk.json(&format!("{check} --baseline old.json"))["regressions"],
            "reasoner"
        ),
        ["rdfs", "rdfs"]
    );
}

#[test]
#[ignore = "needs Chromium"]
fn a_browser_shows_markup_in_labels_as_text() {
    let desk = Desk::new();
    let markup = "</text></svg><img src=x onerror=alert(1)><script>document.write(2)</script>";
    desk.write(
        "students.ofn",
        STUDENTS.replace("\"maths student\"", &format!("\"{markup}\"")),
    );
    assert_eq!(
        desk.run("check students.ofn --labels --report r.html").code,
        1
    );
    let output = Command::new("chromium")
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--dump-dom",
        ])
        .arg(format!(
            "--user-data-dir={}",
            desk.path("browser").display()
        ))
        .arg(desk.path("r.html"))
        .output()
        .expect("chromium is on the PATH");
    let dom = String::from_utf8(output.stdout).unwrap();
    assert!(
        dom.contains(&markup.replace('<', "&lt;").replace('>', "&gt;")),
        "{dom}"
    );
    assert!(
        dom.contains("<svg class=\"graph\"") && !dom.contains("<img") && !dom.contains("<script")
    );
}

#[test]
fn an_ontology_that_contradicts_itself_is_told_right_after_its_name() {
    let desk = Desk::new();
    desk.write(
        "clash.ofn",
        "Prefix(:=<urn:x:>) Ontology(DisjointClasses(:A :B) ClassAssertion(:A :kim) ClassAssertion(:B :kim))",
    );
    let out = desk.run("check clash.ofn").out;
    let first = out.lines().nth(2).unwrap();
    assert!(
        first.contains("inconsistent by itself") && first.contains("B(kim)"),
        "{out}"
    );
}
