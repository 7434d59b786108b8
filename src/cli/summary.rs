//! The text of `check` where its details would not fit on a screen or two.

use super::matrix::{row, write_matrix};
use super::terminal::{Page, Span};
use super::verdicts;
use crate::report::view::{CellView, QueryView, View};
use crate::strings::count;
use crate::verdict::Verdict;
use crate::words::{MARK, heading};

/// Details of more lines are summed up.
pub(super) const MAX_LINES: usize = 70;

/// Of each of these, the rest are only counted or named.
const MAX_UNSATISFIABLE: usize = 4;
const MAX_QUERIES: usize = 20;
const MAX_GAPS: usize = 6;
const MAX_REASONS: usize = 3;

type Counter = fn(&CellView) -> usize;

pub(super) fn write(page: &mut Page, view: &View) {
    verdicts::write_inconsistency(page, view);
    if !view.unsatisfiable.is_empty() {
        page.heading(heading::UNSATISFIABLE);
    }
    for empty in view.unsatisfiable.iter().take(MAX_UNSATISFIABLE) {
        page.bullet(2, &empty.sentence);
    }
    verdicts::write_hidden(
        page,
        view.unsatisfiable.len().saturating_sub(MAX_UNSATISFIABLE),
    );
    verdicts::write_need(page, view);
    write_verdicts(page, view);
    write_gaps(page, view);
    verdicts::write_sentences(page, view, heading::LOSSY_PATTERNS, MAX_REASONS, |cell| {
        cell.lossy.clone()
    });
    verdicts::write_sentences(
        page,
        view,
        Verdict::Undecided.title(),
        MAX_REASONS,
        |cell| cell.reason.clone(),
    );
    verdicts::write_assumptions(page, view);
    verdicts::write_scope(page, view);
    verdicts::write_tally(page, view);
    page.line(0, &Span::dim("--details prints the counterexamples and their proofs. --report FILE.html has everything."));
}

fn write_verdicts(page: &mut Page, view: &View) {
    let answers = |cell: &CellView| {
        let mark = if cell.footnote.is_some() { MARK } else { "" };
        Span::marked(cell.answers, format!("{}{mark}", cell.answers))
    };
    let is_settled = |query: &&QueryView| {
        query
            .cells
            .iter()
            .flatten()
            .all(|it| it.answers == Verdict::Complete)
    };
    let mut queries = Vec::from_iter(&view.queries);
    if queries.len() > MAX_QUERIES {
        queries.sort_by_key(is_settled);
    }
    let hidden = queries.split_off(MAX_QUERIES.min(queries.len()));
    let mut rows = vec![vec![Span::dim(heading::EVERY_ANSWER)]];
    rows.extend(queries.iter().map(|it| {
        row(
            if it.sparql.is_some() {
                &it.name
            } else {
                "any query"
            },
            it,
            &answers,
        )
    }));
    if !hidden.is_empty() {
        let complete = |at: usize| {
            let cells = hidden.iter().filter_map(|it| it.cells[at].as_ref());
            Span::plain(format!(
                "{} complete",
                cells.filter(|it| it.answers == Verdict::Complete).count()
            ))
        };
        let name = Span::plain(format!("  of {} more", hidden.len()));
        rows.push(
            [name]
                .into_iter()
                .chain((0..view.reasoners.len()).map(complete))
                .collect(),
        );
    }
    for query in view.queries.iter().filter(|it| !it.entities.is_empty()) {
        rows.push(vec![Span::dim(heading::ENTITIES_BY_VERDICT)]);
        let counts: [(String, Counter); 4] = [
            (Verdict::Complete.to_string(), |it| it.entities.complete),
            (Verdict::Incomplete.to_string(), |it| it.entities.incomplete),
            (Verdict::Undecided.to_string(), |it| it.entities.undecided),
            (format!("of those, complete{MARK}"), |it| it.marked_entities),
        ];
        let occurring = counts
            .iter()
            .enumerate()
            .filter(|(at, it)| *at == 0 || query.cells.iter().flatten().any(|cell| it.1(cell) > 0));
        rows.extend(occurring.map(|(_, (name, number))| {
            row(name, query, &|it| Span::plain(number(it).to_string()))
        }));
    }
    if !view.assume_consistent {
        let name = if view.is_always_consistent {
            heading::NONE_CAN_OCCUR
        } else {
            "any data"
        };
        let cells = view.reasoners.iter().map(|it| {
            it.consistency
                .map_or_else(Span::default, |it| Span::marked(it, it))
        });
        rows.push(vec![Span::dim(heading::EVERY_CONTRADICTION)]);
        rows.push(
            [Span::plain(format!("  {name}"))]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    page.heading(heading::VERDICTS);
    write_matrix(page, view, &rows);
    let of_cells = queries
        .iter()
        .flat_map(|it| it.cells.iter().flatten())
        .filter_map(|it| it.footnote.as_ref());
    let footnotes = view
        .queries
        .iter()
        .filter_map(|it| it.footnote.as_ref())
        .chain(of_cells);
    for footnote in indexmap::IndexSet::<&String>::from_iter(footnotes) {
        page.paragraph(2, footnote);
    }
}

fn write_gaps(page: &mut Page, view: &View) {
    if view.gaps.is_empty() {
        return;
    }
    page.heading(heading::GAPS);
    let mut told = Vec::new();
    for (at, gap) in view.gaps.iter().take(MAX_GAPS).enumerate() {
        let title = Span::bold(format!("{}. {} ", at + 1, gap.title));
        let reach = if gap.reach.is_empty() {
            String::new()
        } else {
            format!(": {}", gap.reach)
        };
        page.labelled(2, &title, &format!("({}){reach}", gap.reasoners.join(", ")));
        page.paragraph(5, &gap.example);
        if !told.contains(&gap.next_step) {
            told.push(gap.next_step);
            page.labelled(5, &Span::dim("Next: "), gap.next_step);
        }
    }
    let rest = view
        .gaps
        .iter()
        .skip(MAX_GAPS)
        .map(|it| format!("{} ({})", it.title, it.reasoners.join(", ")));
    if view.gaps.len() > MAX_GAPS {
        page.labelled(2, &Span::dim("Also: "), &Vec::from_iter(rest).join("; "));
    }
    if view.explained.untraced > 0 {
        let untraced = count(view.explained.untraced, "counterexample");
        page.line(
            2,
            &Span::dim(format!(
                "Not traced, and perhaps of other kinds: {untraced}."
            )),
        );
    }
}
