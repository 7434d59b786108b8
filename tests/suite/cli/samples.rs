//! The samples are there to show reasoners that differ.

use super::{Desk, column};

/// For each query, the first of rdf, rdfs, rl and classify that returns every answer.
fn weakest_complete(sample: &str) -> Vec<String> {
    let json = Desk::new().json(&format!("check sample:{sample}"));
    let results = &json["results"];
    assert!(!column(results, "verdict").contains(&"undecided"));
    let [queries, reasoners, answers] =
        ["query", "reasoner", "answers"].map(|field| column(results, field));
    let row = |start: usize| {
        let first = (start..start + 4).find(|&index| answers[index] == "complete");
        assert!((first.unwrap_or(start + 4)..start + 4).all(|index| answers[index] == "complete"));
        format!(
            "{} {}",
            queries[start],
            first.map_or("none", |index| reasoners[index])
        )
    };
    (0..queries.len()).step_by(4).map(row).collect()
}

#[test]
fn students() {
    assert_eq!(
        weakest_complete("students"),
        [
            "maths-courses rdfs",
            "students classify",
            "students-taking-maths none"
        ]
    );
}

#[test]
fn clinic() {
    let expected = [
        "prescriptions rdf",
        "chronic-conditions rdfs",
        "physicians rdfs",
        "care-team rl",
        "diabetes-recall classify",
        "bleeding-risk rl",
        "in-intensive-care rl",
    ];
    assert_eq!(weakest_complete("clinic"), expected);
}

#[test]
fn factory() {
    let expected = [
        "wear-parts rdfs",
        "technicians rdfs",
        "suppliers rl",
        "pressure-inspection classify",
        "recall-impact rl",
        "stopped-downstream rl",
        "lubrication-round none",
    ];
    assert_eq!(weakest_complete("factory"), expected);
}
