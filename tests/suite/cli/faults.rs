//! A reasoner that misbehaves gets no verdict but "undecided", and the user reads why.

use serde_json::Value;

use super::Desk;
use crate::adapters::faulty;

const QUERIES: [&str; 3] = [
    "--query 'Q(?x) <- Student(?x)'",
    "--query 'Q(?x, ?y) <- takesCourse(?x, ?y), MathsCourse(?y)'",
    "--ground",
];

fn is_undecided(mode: &str, flags: &str, causes: &[&str]) {
    gets_no_verdict(&faulty(&[mode]), flags, causes);
}

fn gets_no_verdict(reasoner: &str, flags: &str, causes: &[&str]) {
    let reasoner = shell_words::quote(reasoner);
    let ran = Desk::new().run(&format!(
        "check students.ofn {flags} --reasoner {reasoner} --format json"
    ));
    assert_eq!(ran.code, 3, "{ran:?}");
    let result = &serde_json::from_str::<Value>(&ran.out).unwrap()["results"][0];
    for half in ["verdict", "answers", "consistency"] {
        assert_eq!(result[half], "undecided", "{half} with {flags}: {result}");
    }
    for entity in result["entities"].as_array().into_iter().flatten() {
        assert_eq!(entity["verdict"], "undecided", "{entity}");
    }
    let reason = result["reason"].as_str().unwrap();
    assert!(
        causes.iter().all(|cause| reason.contains(cause)),
        "{flags}: {reason}"
    );
}

#[test]
fn one_that_cannot_be_started() {
    for query in QUERIES {
        gets_no_verdict("cmd:./no-such-program", query, &["cannot run"]);
    }
}

#[test]
fn one_that_hangs() {
    let flags = format!("{} --timeout 1", QUERIES[0]);
    is_undecided("hang", &flags, &["timed out after 1 s", "still thinking"]);
}

#[test]
fn one_that_crashes() {
    for query in QUERIES {
        is_undecided("crash", query, &["out of cheese"]);
    }
}

#[test]
fn one_that_prints_noise() {
    for query in QUERIES {
        is_undecided("noise", query, &["INFO reasoning has begun"]);
    }
}

#[test]
fn one_that_calls_everything_inconsistent() {
    for query in QUERIES {
        is_undecided("inconsistent", query, &["unsound", "inconsistent"]);
    }
}

#[test]
fn one_that_says_yes_to_everything() {
    for query in QUERIES {
        is_undecided("yes", query, &["unsound", "does not follow"]);
    }
}

#[test]
fn one_that_returns_nothing_is_complete_for_no_class() {
    let reasoner = shell_words::quote(&faulty(&["empty"])).into_owned();
    let json = Desk::new().json(&format!("check students.ofn --reasoner {reasoner}"));
    let verdicts = super::column(&json["results"][0]["entities"], "verdict");
    assert!(
        verdicts.len() == 6 && !verdicts.contains(&"complete"),
        "{verdicts:?}"
    );
}

#[test]
fn tracing_causes_starts_no_further_process() {
    let desk = Desk::new();
    let reasoner = shell_words::quote(&faulty(&["empty", "starts"])).into_owned();
    let json = desk.json(&format!("check sample:students --reasoner {reasoner}"));
    assert!(json["causes"][0].is_object(), "{json}");
    let cores = std::thread::available_parallelism().unwrap().get();
    assert!((1..=cores).contains(&desk.read("starts").lines().count()));
}

#[test]
fn one_that_is_absent_passes_no_empty_suite() {
    let flags = format!(
        "{} --data-vocabulary Professor --assume-consistent",
        QUERIES[0]
    );
    let verdict = |reasoner: &str| {
        let json = Desk::new().json(&format!("check students.ofn {flags} --reasoner {reasoner}"));
        assert_eq!(json["results"][0]["tests"], 0);
        json["results"][0]["verdict"].clone()
    };
    assert_eq!(verdict("rdf"), "complete");
    assert_eq!(verdict("cmd:./no-such-program"), "undecided");
}
