//! Adding a case means adding an ontology to `tests/cases`, and an entry to its `cases.json`.

use std::collections::BTreeMap;

use super::*;
use crate::results::RewritingKind;

#[derive(serde::Deserialize)]
pub(super) struct Case {
    pub ontology: String,
    about: String,
    pub query: String,
    answers: BTreeMap<String, Verdict>,
    ucq_size: Option<usize>,
}

pub(super) fn cases() -> Vec<Case> {
    serde_json::from_str(&std::fs::read_to_string(in_package("tests/cases/cases.json")).unwrap())
        .unwrap()
}

#[test]
fn every_case_has_its_verdicts_and_its_size() {
    let mut wrong = Vec::new();
    for case in cases() {
        let bench = Bench::case(&case.ontology);
        for (reasoner, verdict) in &case.answers {
            let cell = bench.cell(&case.query, reasoner);
            if cell.answers() != *verdict {
                wrong.push(format!(
                    "{}: {reasoner} is {} ({:?})",
                    case.about,
                    cell.answers(),
                    cell.reasons()
                ));
            }
        }
        let rewriting = bench.rewrite(&case.query);
        let size = (rewriting.kind == RewritingKind::Ucq && rewriting.exact)
            .then_some(rewriting.query_rules.len());
        if case.ucq_size.is_some() && size != case.ucq_size {
            wrong.push(format!("{}: {size:?} rules", case.about));
        }
    }
    assert_eq!(wrong, Vec::<String>::new());
}

#[test]
fn the_cases_have_the_smallest_counterexamples() {
    for (ontology, query, reasoner, expected) in [
        ("case-split.ofn", "Q(?x) <- Booking(?x)", "rl", "Trip(a)"),
        (
            "functional-merge.ofn",
            "Q(?x) <- Vault(?x)",
            "rl",
            "Bank(b) headOffice(b, a)",
        ),
        (
            "facet.ofn",
            "Q(?x) <- Adult(?x)",
            "rl",
            "Person(a) age(a, 18)",
        ),
        (
            "data-domain.ofn",
            "Q(?x) <- Staff(?x)",
            "rdf",
            "badgeNumber(a, 1)",
        ),
        (
            "chain-through-unnamed.ofn",
            "Q(?x) <- Inpatient(?x)",
            "rl",
            "Ward(b) in(a, b)",
        ),
    ] {
        assert_eq!(
            data(
                &Bench::case(ontology)
                    .cell(query, reasoner)
                    .counterexamples()[0]
            ),
            expected,
            "{ontology}"
        );
    }
}
