//! The table of verdicts: a row for each query, a column for each reasoner.

use std::collections::BTreeSet;

use egui::{
    Align, CursorIcon, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::cell::{CellUi, HEIGHT, Half, LETTER, cell_ui, slot_ui};
use crate::gui::store::{Finding, Parsed, Subject, Words};
use crate::gui::theme::{self, BODY, GAP, Palette, SMALL};
use crate::gui::views::{Cx, Destination, View};
use crate::gui::widgets::{Row, faint, focus_ring};
use crate::registry::{Name, Simulated};
use crate::verdict::Verdict;
use crate::words::heading;

/// The narrowest column of text.
pub(in crate::gui::views) const SIDE: f32 = 310.0;
const HEADER: f32 = 38.0;
const SPACING: f32 = 4.0;
const NARROWEST: f32 = 120.0;
const GROUND: &str = "about named individuals";

struct Columns {
    first: f32,
    each: f32,
    reasoners: Vec<String>,
    cell_ui: CellUi,
}

/// The width of the table's card, if that leaves room for a column of text beside it.
pub(in crate::gui::views) fn main_width(ui: &Ui, reasoners: usize) -> Option<f32> {
    let main = ui.available_width() - SIDE.max(ui.available_width() * 0.28) - GAP;
    (main >= 220.0 + reasoners as f32 * (NARROWEST + SPACING)).then_some(main)
}

/// The verdicts on the ontology as it is.
pub(in crate::gui::views) fn table_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    subjects: &[Subject],
    half: Half,
) {
    grid_ui(ui, cx, subjects, half, cell_ui);
    let fresh = cx.document.fresh_results();
    let shown = fresh.iter().filter(|it| subjects.contains(&it.0));
    legend_ui(ui, cx, shown.map(|it| &*it.1), half);
}

pub(in crate::gui::views) fn grid_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    subjects: &[Subject],
    half: Half,
    cell_ui: CellUi,
) {
    let reasoners = cx.document.reasoners();
    let (room, number) = (ui.available_width(), reasoners.len() as f32);
    let each = ((room * 0.66) / number - SPACING)
        .clamp(NARROWEST, 210.0)
        .floor();
    let columns = Columns {
        first: (room - number * (each + SPACING) - 1.0).max(145.0),
        each,
        reasoners,
        cell_ui,
    };
    ScrollArea::horizontal().id_salt("table").show(ui, |ui| {
        ui.spacing_mut().item_spacing = vec2(SPACING, SPACING);
        header_ui(ui, cx, &columns);
        for subject in subjects {
            ui.horizontal(|ui| row_ui(ui, cx, &columns, subject, half));
        }
        if let Some(subject) = consistency_source(cx, subjects).filter(|_| half == Half::Answers) {
            let (rect, _) =
                ui.allocate_exact_size(vec2(ui.min_rect().width(), 5.0), Sense::hover());
            ui.painter()
                .hline(rect.x_range(), rect.center().y, Palette::of(ui).hairline());
            ui.horizontal(|ui| {
                heading_ui(
                    ui,
                    columns.first,
                    heading::INCONSISTENT_DATA,
                    "Does it notice a contradiction?",
                    false,
                    Sense::hover(),
                );
                columns.cells_ui(ui, cx, subject, Half::Consistency);
            });
        }
        pinned_header_ui(ui, cx, &columns);
        if ui.min_rect().width() > room {
            // For the scroll bar.
            ui.add_space(GAP);
        }
    });
}

/// Spells out the conditions that the cells of these results name in brief.
pub(in crate::gui::views) fn legend_ui<'a>(
    ui: &mut Ui,
    cx: &Cx<'_>,
    findings: impl Iterator<Item = &'a Finding>,
    half: Half,
) {
    let reasoners = cx.document.reasoners();
    let cells = findings
        .flat_map(|it| &it.result.cells)
        .filter(|cell| reasoners.contains(&cell.reasoner));
    let lines: BTreeSet<String> = cells
        .filter_map(|cell| half.conditional(cell)?.legend())
        .collect();
    for line in lines {
        ui.label(faint(line));
    }
}

/// Consistency does not depend on the query, so the best result speaks for all. `None` if there is nothing to tell.
fn consistency_source<'a>(cx: &Cx<'_>, subjects: &'a [Subject]) -> Option<&'a Subject> {
    let results = subjects
        .iter()
        .filter_map(|subject| Some((subject, cx.document.finding(subject)?)));
    let (subject, finding) = results.max_by_key(|(subject, finding)| {
        let cells = &finding.result.cells;
        let decided = cells
            .iter()
            .filter(|cell| cell.consistency() != Verdict::Undecided);
        let is_fresh = cx.document.staleness(subject, &finding.basis).is_none();
        (is_fresh, cells.len(), decided.count(), finding.id)
    })?;
    let result = &finding.result;
    let has_tests = !result.rewriting.bottom_rules.is_empty()
        || result
            .cells
            .iter()
            .any(|cell| cell.consistency() != Verdict::Complete);
    (has_tests && !finding.basis.options.assume_consistent).then_some(subject)
}

/// One query's verdicts, with a row for each reasoner, since there may be many and little width.
pub(in crate::gui::views) fn by_reasoner_ui(ui: &mut Ui, cx: &mut Cx<'_>, subject: &Subject) {
    let halves = [
        (Half::Answers, heading::ANSWERS),
        (Half::Consistency, heading::NOTICING),
    ];
    let has_both = consistency_source(cx, std::slice::from_ref(subject)).is_some();
    let halves = &halves[..1 + usize::from(has_both)];
    let width = ((ui.available_width() - 2.0 * SPACING) / 3.0)
        .min(210.0)
        .floor();
    ui.spacing_mut().item_spacing = vec2(SPACING, SPACING);
    ui.horizontal(|ui| {
        for title in std::iter::once("").chain(halves.iter().map(|half| half.1)) {
            let (rect, _) = ui.allocate_exact_size(vec2(width, 20.0), Sense::hover());
            let mut row = Row::new(ui, 0, rect);
            row.styled(
                row.between(8.0, 0.0),
                Align::Min,
                title,
                theme::bold(SMALL),
                row.palette.weak,
            );
        }
    });
    for reasoner in &cx.document.reasoners() {
        ui.horizontal(|ui| {
            heading_ui(
                ui,
                width,
                reasoner,
                &product(cx, reasoner),
                false,
                Sense::hover(),
            );
            for &(half, _) in halves {
                slot_ui(ui, cx, width, (subject, reasoner, half), cell_ui);
            }
        });
    }
}

/// The product and version that were tested last, or else the kind of reasoner.
fn product(cx: &Cx<'_>, reasoner: &str) -> String {
    let findings = cx.document.findings.checks.values();
    let versions =
        findings.filter_map(|it| Some((it.id, it.cell(reasoner)?.0.version.as_deref()?)));
    let kind = if Name::parse(reasoner).is_simulated() {
        "model"
    } else {
        "engine"
    };
    versions.max().map_or(kind, |newest| newest.1).to_owned()
}

/// Keeps the names of the reasoners in sight while the rows scroll past.
fn pinned_header_ui(ui: &mut Ui, cx: &mut Cx<'_>, columns: &Columns) {
    let (table, top) = (ui.min_rect(), ui.clip_rect().top());
    if table.top() < top && top + HEADER + HEIGHT < table.bottom() {
        let rect = Rect::from_x_y_ranges(table.x_range(), top..=top + HEADER);
        let palette = Palette::of(ui);
        ui.painter().rect_filled(rect, 0, palette.card);
        ui.painter()
            .hline(rect.x_range(), rect.bottom(), palette.hairline());
        header_ui(
            &mut ui.new_child(UiBuilder::new().max_rect(rect)),
            cx,
            columns,
        );
    }
}

/// Without the first words of the product's name, where those would push its number out of sight.
fn fitted(version: &str, width: f32) -> &str {
    let mut rest = version;
    while let Some((word, tail)) = rest.split_once(' ')
        && !word.contains(|c: char| c.is_ascii_digit())
        && rest.len() as f32 * LETTER > width
        && tail.contains(' ')
    {
        rest = tail;
    }
    rest
}

fn header_ui(ui: &mut Ui, cx: &mut Cx<'_>, columns: &Columns) {
    ui.horizontal(|ui| {
        ui.allocate_exact_size(vec2(columns.first, HEADER), Sense::hover());
        for reasoner in &columns.reasoners {
            let (rect, response) = ui.allocate_exact_size(vec2(columns.each, HEADER), Sense::CLICK);
            let what = product(cx, reasoner);
            let mut row = Row::new(ui, 0, rect);
            let (upper, lower) = Row::lines(row.between(8.0, 0.0));
            row.styled(
                upper,
                Align::Min,
                reasoner,
                theme::bold(BODY - 0.5),
                row.palette.text,
            );
            row.styled(
                lower,
                Align::Min,
                fitted(&what, lower.width()),
                theme::regular(SMALL),
                row.palette.weak,
            );
            response.widget_info(|| WidgetInfo::labeled(Role::ColumnHeader, true, reasoner));
            let simulated = Simulated::named(reasoner);
            if response
                .on_hover_text(format!(
                    "{reasoner}: {}",
                    simulated.map_or(what.as_str(), |it| it.description())
                ))
                .clicked()
            {
                cx.go(Destination::View(View::Reasoners));
            }
        }
    });
}

fn row_ui(ui: &mut Ui, cx: &mut Cx<'_>, columns: &Columns, subject: &Subject, half: Half) {
    let (description, error) = match subject {
        Subject::Ground => (GROUND.to_owned(), None),
        Subject::Query(name) => {
            let query = cx
                .document
                .project()
                .queries
                .iter()
                .find(|query| query.name == *name);
            let parsed = cx.document.parsed(name);
            let description = query
                .map(|query| query.description.clone())
                .filter(|text| !text.is_empty());
            let text = || {
                parsed
                    .map(|parsed| gist(parsed, &cx.words))
                    .unwrap_or_default()
            };
            (
                description.unwrap_or_else(text),
                parsed
                    .and_then(|parsed| parsed.query.as_ref().err())
                    .map(ToString::to_string),
            )
        }
    };
    let response = heading_ui(
        ui,
        columns.first,
        subject.title(),
        error.as_ref().unwrap_or(&description),
        error.is_some(),
        Sense::click(),
    );
    if response.on_hover_cursor(CursorIcon::PointingHand).clicked() {
        cx.go(if *subject == Subject::Ground {
            Destination::Classes
        } else {
            Destination::Query(subject.clone())
        });
    }
    columns.cells_ui(ui, cx, subject, half);
}

impl Columns {
    fn cells_ui(&self, ui: &mut Ui, cx: &mut Cx<'_>, subject: &Subject, half: Half) {
        for reasoner in &self.reasoners {
            slot_ui(ui, cx, self.each, (subject, reasoner, half), self.cell_ui);
        }
    }
}

/// What a query asks for, on one line. One that cannot be read is shown as it was typed.
pub(in crate::gui::views) fn gist(Parsed { text, query }: &Parsed, words: &Words) -> String {
    match query {
        Ok(query) => words.pattern(&query.sparql),
        Err(_) => text.split_whitespace().collect::<Vec<_>>().join(" "),
    }
}

pub(in crate::gui::views) fn heading_ui(
    ui: &mut Ui,
    width: f32,
    title: &str,
    detail: &str,
    is_error: bool,
    sense: Sense,
) -> Response {
    let (rect, response) = ui.allocate_exact_size(
        vec2(
            width,
            if detail.is_empty() && !sense.senses_click() {
                HEIGHT - 12.0
            } else {
                HEIGHT
            },
        ),
        sense,
    );
    let mut row = Row::new(ui, 0, rect);
    let (upper, lower) = Row::lines(row.between(2.0, 8.0));
    let upper = if detail.is_empty() {
        upper.union(lower)
    } else {
        upper
    };
    let colour = if response.hovered() && sense.senses_click() {
        row.palette.accent
    } else {
        row.palette.text
    };
    row.styled(upper, Align::Min, title, theme::bold(BODY - 0.5), colour);
    row.styled(
        lower,
        Align::Min,
        detail,
        theme::regular(SMALL),
        if is_error {
            row.palette.bad
        } else {
            row.palette.weak
        },
    );
    let (_, is_cut) = row.finish();
    response.widget_info(|| WidgetInfo::labeled(Role::RowHeader, true, title));
    focus_ring(ui, &response);
    if is_cut {
        response.on_hover_text(format!("{title}\n{detail}"))
    } else {
        response
    }
}
