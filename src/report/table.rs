//! CSV: one table, of verdicts if there are any and else of comparisons.

use serde::Serialize;

use super::view::Counts;
use super::{Report, escape};
use crate::results::Counterexample;
use crate::verdict::Conditional;
use crate::words::Words;

const VERDICT_COLUMNS: [&str; 16] = [
    "query",
    "entity",
    "label",
    "reasoner",
    "reasoner_version",
    "verdict",
    "answers",
    "consistency",
    "assumes",
    "answer_tests",
    "answer_tests_passed",
    "consistency_tests",
    "consistency_tests_passed",
    "counterexample",
    "reason",
    "scope",
];
const DATA_COLUMNS: [&str; 3] = ["data_exact", "data_certain", "data_returned"];
/// They come last, so that the others keep their places.
const CONDITIONAL_COLUMNS: [&str; 2] = ["conditional_answers", "conditions"];
const COMPARISON_COLUMNS: [&str; 9] = [
    "query",
    "left",
    "right",
    "relation",
    "proved",
    "left_misses",
    "right_misses",
    "reason",
    "scope",
];

pub(super) fn csv(report: &Report<'_>) -> Result<String, csv::Error> {
    let words = Words::new(report.ontology, report.names);
    let mut bytes = Vec::new();
    // All text is quoted, so that a spreadsheet which splits at `;` cannot start a formula inside one.
    let mut writer = csv::WriterBuilder::new()
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(&mut bytes);
    let mut row = |cells: &[&str]| writer.write_record(cells.iter().map(|cell| escape::cell(cell)));
    if report.results.is_empty() && !report.comparisons.is_empty() {
        comparisons(report, &words, &mut row)?;
    } else {
        verdicts(report, &words, &mut row)?;
    }
    drop(writer);
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

type WriteRow<'a> = &'a mut dyn FnMut(&[&str]) -> csv::Result<()>;

fn verdicts(report: &Report<'_>, words: &Words, row: WriteRow<'_>) -> csv::Result<()> {
    let explained = report
        .explained
        .filter(|explained| explained.data.is_some());
    let width = if explained.is_some() {
        DATA_COLUMNS.len()
    } else {
        0
    };
    let mut row = |cells: &[&str], on_data: [&str; 3], [verdict, conditions]: [String; 2]| {
        row(&[cells, &on_data[..width], &[&verdict, &conditions]].concat())
    };
    row(
        &VERDICT_COLUMNS,
        DATA_COLUMNS,
        CONDITIONAL_COLUMNS.map(str::to_owned),
    )?;
    for result in report.results {
        let scope = words.text(&result.scope);
        for cell in &result.cells {
            let [answers, consistency] = Counts::halves(result, cell);
            let version = cell.version.as_deref().unwrap_or_default();
            let assumes = word(cell.assumes);
            let on_data =
                explained.and_then(|explained| explained.on_data(&result.name, &cell.reasoner));
            let on_data = on_data.map_or_else(Default::default, |(query, cell)| {
                let returned = cell.returned.as_ref().map(usize::to_string);
                [
                    query.lower_bound.is_none().to_string(),
                    query.certain.to_string(),
                    returned.unwrap_or_default(),
                ]
            });
            row(
                &[
                    &result.name,
                    "",
                    "",
                    &cell.reasoner,
                    version,
                    &word(cell.verdict()),
                    &word(cell.answers()),
                    &word(cell.consistency()),
                    &assumes,
                    &answers.tests.to_string(),
                    &answers.passed.to_string(),
                    &consistency.tests.to_string(),
                    &consistency.passed.to_string(),
                    &facts(cell.counterexamples().first(), words),
                    &words.text(&cell.reasons()),
                    &super::configuration::after(&scope, cell),
                ],
                on_data.each_ref().map(String::as_str),
                conditional(cell.conditional()),
            )?;
            for entity in cell.entities() {
                let found = facts(
                    entity
                        .counterexample()
                        .and_then(|index| cell.counterexamples().get(index)),
                    words,
                );
                let label = words.label(&entity.iri).unwrap_or_default();
                let reason = &words.text(entity.reasons());
                let (name, verdict) = (&result.name, word(entity.verdict()));
                let who = [name, &entity.iri, &label, &cell.reasoner, version];
                let what = [
                    "", &verdict, "", &assumes, "", "", "", "", &found, reason, "",
                ];
                row(
                    &[&who[..], &what[..]].concat(),
                    [""; 3],
                    conditional(entity.conditional()),
                )?;
            }
        }
    }
    Ok(())
}

fn conditional(given: Option<&Conditional>) -> [String; 2] {
    given.map_or_else(Default::default, |it| {
        let conditions: Vec<String> = it.provisos.iter().map(word).collect();
        [word(it.finding.verdict()), conditions.join(" ")]
    })
}

fn comparisons(report: &Report<'_>, words: &Words, row: WriteRow<'_>) -> csv::Result<()> {
    row(&COMPARISON_COLUMNS)?;
    for query in report.comparisons {
        for pair in &query.pairs {
            row(&[
                &query.name,
                &pair.left,
                &pair.right,
                &word(pair.relation()),
                &pair.proved().to_string(),
                &facts(pair.left_misses.as_ref(), words),
                &facts(pair.right_misses.as_ref(), words),
                &words.text(pair),
                &words.text(&query.scope),
            ])?;
        }
    }
    Ok(())
}

/// The spelling that a value has in JSON.
fn word(value: impl Serialize) -> String {
    serde_json::to_value(value)
        .ok()
        .and_then(|value| value.as_str().map(str::to_owned))
        .unwrap_or_default()
}

fn facts(found: Option<&Counterexample>, words: &Words) -> String {
    found
        .map(|found| words.each_fact(&found.abox).join(", "))
        .unwrap_or_default()
}
