use super::in_package;
use crate::{Analysis, Ontology, Options, Verdict};

fn analysis(case: &str) -> Analysis {
    Analysis::of(Ontology::load(&[in_package(&format!("tests/cases/{case}"))]).unwrap())
}

#[test]
fn a_finding_has_both_halves_and_its_assumption() {
    let students = analysis("students.ofn");
    let finding = students
        .judge(
            &students.query("Q(?x) <- MathCo(?x)").unwrap(),
            "rdfs",
            &Options::default(),
        )
        .unwrap();
    assert_eq!(
        (finding.answers(), finding.consistency(), finding.reason()),
        (Verdict::Complete, Verdict::Incomplete, None)
    );
    assert!(finding.assumption().contains("merged") && !finding.scope().is_empty());
    assert!(
        finding
            .counterexamples()
            .all(|found| found.missing().is_empty() && found.data().contains("Prof"))
    );
}

#[test]
fn a_query_of_another_ontology_is_refused() {
    let query = analysis("students.ofn").query("Q(?x) <- St(?x)").unwrap();
    assert!(
        analysis("reach.ofn")
            .judge(&query, "rl", &Options::default())
            .unwrap_err()
            .to_string()
            .contains("another")
    );
}
