//! The text of `check`. The details come first, so that the verdicts stay on the screen.

use indexmap::{IndexMap, IndexSet};

use super::matrix::{row, write_matrix};
use super::terminal::{Page, Span};
use crate::report::view::{CellView, Counts, Example, Examples, QueryView, View};
use crate::strings::count;
use crate::verdict::Verdict;
use crate::words::{MARK, heading};

/// Classes and properties that are listed before the rest are only counted.
const ENTITIES: usize = 40;
const MAX_UNSATISFIABLE: usize = 10;
/// So many of those come with their steps, and the rest with their axioms.
const MAX_PROOFS: usize = 3;

pub(super) fn write(page: &mut Page, view: &View, causes: usize) {
    write_inconsistency(page, view);
    write_unsatisfiable(page, view);
    for query in view
        .queries
        .iter()
        .filter(|query| !query.examples.shown.is_empty())
    {
        page.gap();
        page.labelled(
            0,
            &Span::bold(format!("{}  ", query.name)),
            &query.description,
        );
        write_examples(page, &query.examples);
    }
    if !view.inconsistencies.shown.is_empty() {
        page.heading(heading::UNNOTICED);
        write_examples(page, &view.inconsistencies);
    }
    let mut examples = view
        .queries
        .iter()
        .map(|query| &query.examples)
        .chain([&view.inconsistencies]);
    if examples.any(|examples| examples.more > 0) {
        page.gap();
        page.line(0, &Span::dim("--examples N shows more counterexamples."));
    }
    for query in &view.queries {
        write_entities(page, view, query);
    }
    super::explained::write_causes(page, view, causes);
    write_need(page, view);
    write_verdicts(page, view);
    write_sentences(page, view, heading::LOSSY_PATTERNS, usize::MAX, |cell| {
        cell.lossy.clone()
    });
    write_sentences(page, view, heading::CONDITIONS, usize::MAX, |cell| {
        cell.conditional.clone()
    });
    write_sentences(page, view, Verdict::Undecided.title(), usize::MAX, |cell| {
        cell.reason.clone()
    });
    write_assumptions(page, view);
    write_scope(page, view);
    write_tally(page, view);
}

pub(super) fn write_inconsistency(page: &mut Page, view: &View) {
    if let Some(inconsistency) = &view.inconsistency {
        page.gap();
        page.labelled(0, &Span::marked(Verdict::Incomplete, ""), inconsistency);
    }
}

pub(super) fn write_need(page: &mut Page, view: &View) {
    if let Some(need) = &view.need {
        page.gap();
        page.labelled(0, &Span::marked(need.verdict, ""), &need.text);
    }
}

pub(super) fn write_tally(page: &mut Page, view: &View) {
    let tally = view.verdicts;
    let halves = if view.assume_consistent {
        ""
    } else {
        ", both halves together"
    };
    let mut line = Span::bold(format!("{}{halves}:", count(tally.total, "verdict")));
    for (verdict, number) in [
        (Verdict::Complete, tally.complete),
        (Verdict::Incomplete, tally.incomplete),
        (Verdict::Undecided, tally.undecided),
    ] {
        if number > 0 {
            line = line
                .then(&Span::plain("  "))
                .then(&Span::marked(verdict, format!("{number} {verdict}")));
        }
    }
    page.gap();
    page.line(0, &line);
}

fn write_unsatisfiable(page: &mut Page, view: &View) {
    if !view.unsatisfiable.is_empty() {
        page.heading(heading::UNSATISFIABLE);
    }
    for (index, empty) in view
        .unsatisfiable
        .iter()
        .take(MAX_UNSATISFIABLE)
        .enumerate()
    {
        if index < MAX_PROOFS && !empty.steps.is_empty() {
            page.bullet(2, &empty.headline);
            super::explained::write_steps(page, &empty.steps, None);
        } else {
            page.bullet(2, &empty.sentence);
        }
    }
    write_hidden(
        page,
        view.unsatisfiable.len().saturating_sub(MAX_UNSATISFIABLE),
    );
}

pub(super) fn write_hidden(page: &mut Page, hidden: usize) {
    if hidden > 0 {
        page.line(
            2,
            &Span::dim(format!("and {hidden} more (--report FILE lists them all)")),
        );
    }
}

fn write_examples(page: &mut Page, examples: &Examples) {
    for example in &examples.shown {
        page.line(
            2,
            &Span::marked(Verdict::Incomplete, example.missed_by.join(", ")),
        );
        write_example(page, example);
    }
    if examples.more > 0 {
        page.line(2, &Span::dim(format!("and {} more", examples.more)));
    }
}

pub(super) fn write_example(page: &mut Page, example: &Example) {
    let mut field =
        |label: &str, text: &str| page.labelled(4, &Span::dim(format!("{label:9}")), text);
    field(
        "data",
        &if example.facts.is_empty() {
            "(none)".to_owned()
        } else {
            example.facts.join(", ")
        },
    );
    if let Some(asked) = &example.asked {
        field("query", asked);
    }
    if example.has_missed {
        field(
            "missed",
            &format!("{} {}", example.missed_kind, example.missed.join(", ")),
        );
    }
    if let Some(wrong) = &example.wrong {
        field("wrong", wrong);
    }
    if !example.lacks.is_empty() {
        field("lacks", &example.lacks.join(", "));
    }
    for (index, axiom) in example.axioms.iter().enumerate() {
        let file = axiom
            .file
            .as_ref()
            .map(|file| format!("  ({file})"))
            .unwrap_or_default();
        field(
            if index == 0 { "because" } else { "" },
            &format!("{}{file}", axiom.text),
        );
    }
    for note in &example.notes {
        field("note", note);
    }
}

fn write_verdicts(page: &mut Page, view: &View) {
    let half = |verdict: Verdict, counts: Counts| {
        let passed = if counts.tests == 0 {
            String::new()
        } else {
            format!(" {}/{}", counts.passed, counts.tests)
        };
        Span::marked(verdict, verdict).then(&Span::dim(passed))
    };
    let mut rows = vec![vec![Span::dim(heading::EVERY_ANSWER)]];
    rows.extend(view.queries.iter().map(|query| {
        row(&query.name, query, &|cell| {
            half(cell.answers, cell.answer_tests)
        })
    }));
    if !view.assume_consistent {
        let consistency = |cell: &CellView| half(cell.consistency, cell.consistency_tests);
        let findings = |query: &QueryView| -> Vec<_> {
            query
                .cells
                .iter()
                .map(|cell| {
                    cell.as_ref()
                        .map(|cell| (cell.consistency, cell.consistency_tests))
                })
                .collect()
        };
        rows.push(vec![Span::dim(heading::EVERY_CONTRADICTION)]);
        match &view.queries[..] {
            [first, rest @ ..] if rest.iter().all(|query| findings(query) == findings(first)) => {
                let name = if view.is_always_consistent {
                    heading::NONE_CAN_OCCUR
                } else {
                    "any query"
                };
                rows.push(row(name, first, &consistency));
            }
            queries => rows.extend(
                queries
                    .iter()
                    .map(|query| row(&query.name, query, &consistency)),
            ),
        }
    }
    page.heading(heading::VERDICTS_WITH_TESTS);
    write_matrix(page, view, &rows);
}

fn write_entities(page: &mut Page, view: &View, query: &QueryView) {
    if query.entities.is_empty() {
        return;
    }
    let open = query.entities.iter().filter(|row| {
        row.cells
            .iter()
            .flatten()
            .any(|cell| cell.verdict != Verdict::Complete)
    });
    let hidden = open.clone().count().saturating_sub(ENTITIES);
    let mut rows: Vec<Vec<Span>> = Vec::new();
    for entity in open.take(ENTITIES) {
        let cells = entity.cells.iter().map(|cell| match cell {
            Some(cell) if cell.is_marked => {
                Span::marked(cell.verdict, format!("{}{MARK}", cell.verdict))
            }
            Some(cell) => Span::marked(cell.verdict, cell.verdict),
            None => Span::dim(heading::NOT_RUN),
        });
        rows.push(
            [Span::plain(format!("  {}", entity.name))]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    let totals = query.cells.iter().map(|cell| match cell {
        Some(cell) => Span::plain(format!(
            "{} of {}",
            cell.entities.complete, cell.entities.total
        )),
        None => Span::default(),
    });
    rows.push(
        [Span::bold("  complete for")]
            .into_iter()
            .chain(totals)
            .collect(),
    );
    if query.footnote.is_some() {
        let marked = query.cells.iter().map(|cell| {
            cell.as_ref().map_or_else(Span::default, |cell| {
                Span::plain(format!("{} more", cell.marked_entities))
            })
        });
        rows.push(
            [Span::bold(format!("  marked {MARK}"))]
                .into_iter()
                .chain(marked)
                .collect(),
        );
    }
    page.heading(heading::OPEN_ENTITIES);
    write_matrix(page, view, &rows);
    write_hidden(page, hidden);
    if let Some(footnote) = &query.footnote {
        page.paragraph(2, footnote);
    }
}

/// Sentences, each with the queries that it is about and their reasoners.
type Groups<'a> = IndexMap<String, IndexMap<&'a str, Vec<&'a str>>>;

fn group<'a>(view: &'a View, sentence: impl Fn(&CellView) -> Option<String>) -> Groups<'a> {
    let mut groups = Groups::new();
    for query in &view.queries {
        for cell in query.cells.iter().flatten() {
            if let Some(sentence) = sentence(cell) {
                groups
                    .entry(sentence)
                    .or_default()
                    .entry(&query.name)
                    .or_default()
                    .push(&cell.reasoner);
            }
        }
    }
    groups
}

/// The first `most` different ones.
pub(super) fn write_sentences(
    page: &mut Page,
    view: &View,
    heading: &str,
    most: usize,
    sentence: impl Fn(&CellView) -> Option<String>,
) {
    let groups = group(view, sentence);
    if !groups.is_empty() {
        page.heading(heading);
    }
    for (sentence, cells) in groups.iter().take(most) {
        let mut by_reasoners = IndexMap::<&[&str], Vec<&str>>::new();
        for (query, reasoners) in cells {
            by_reasoners.entry(reasoners).or_default().push(query);
        }
        let whom = by_reasoners.iter().map(|(reasoners, queries)| {
            format!("{} on {}", reasoners.join(", "), queries.join(", "))
        });
        page.line(
            2,
            &Span::marked(Verdict::Undecided, whom.collect::<Vec<_>>().join("; ")),
        );
        page.paragraph(4, sentence);
    }
    write_hidden(page, groups.len().saturating_sub(most));
}

pub(super) fn write_assumptions(page: &mut Page, view: &View) {
    let groups = group(view, |cell| {
        cell.is_assuming.then(|| format!("that {}", cell.assumes))
    });
    if !groups.is_empty() {
        page.heading(heading::ASSUMPTIONS);
    }
    for (assumption, cells) in &groups {
        let queries = cells.keys().copied().collect::<Vec<_>>().join(", ");
        let reasoners = cells.values().flatten().copied().collect::<IndexSet<_>>();
        let reasoners = reasoners.into_iter().collect::<Vec<_>>().join(", ");
        page.bullet(2, assumption);
        if groups.len() > 1 {
            page.labelled(4, &Span::dim("on "), &format!("{queries} ({reasoners})"));
        }
    }
}

pub(super) fn write_scope(page: &mut Page, view: &View) {
    let mut lines = IndexMap::<&str, Vec<&str>>::new();
    for query in &view.queries {
        for line in &query.scope {
            lines.entry(line).or_default().push(&query.name);
        }
    }
    let versions = view
        .reasoners
        .iter()
        .filter_map(|reasoner| Some((&reasoner.name, reasoner.version.as_ref()?)));
    let own = lines
        .iter()
        .map(|(line, queries)| format!("For {}: {line}", queries.join(", ")));
    let all = view
        .scope
        .iter()
        .cloned()
        .chain(own)
        .chain(versions.map(|(name, version)| format!("The engine behind {name}: {version}.")));
    for (index, line) in all.enumerate() {
        if index == 0 {
            page.heading(heading::SCOPE);
        }
        page.bullet(2, &line);
    }
}
