//! The table of verdicts: a row for each query, a column for each reasoner.

use egui::{
    Align, CursorIcon, Rect, Response, Role, ScrollArea, Sense, Ui, UiBuilder, WidgetInfo, vec2,
};

use super::shared::{passes, verdict_ui};
use super::{Cx, Place, View};
use crate::gui::store::{Command, Finding, Parsed, Subject, Totals, Words};
use crate::gui::theme::{self, BODY, GAP, Palette, RADIUS, SMALL, symbol, verdict_word};
use crate::gui::widgets::{Row, faint, focus_ring};
use crate::reasoner::is_model;
use crate::report::view::Counts;
use crate::results::{Cell, Verdict};

pub(super) const HEIGHT: f32 = 42.0;
/// The narrowest column of text.
pub(super) const SIDE: f32 = 310.0;
const HEADER: f32 = 38.0;
/// The usual width of a letter in small print.
const LETTER: f32 = 6.2;
const SPACING: f32 = 4.0;
const NARROWEST: f32 = 120.0;
const GROUND: &str = "about named individuals";

/// Which part of each verdict the cells show.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Half {
    #[default]
    Answers,
    Both,
    Consistency,
}

struct Columns {
    first: f32,
    each: f32,
    reasoners: Vec<String>,
    cell_ui: CellUi,
}

/// The width of the table's card, if that leaves room for a column of text beside it.
pub(super) fn main_width(ui: &Ui, reasoners: usize) -> Option<f32> {
    let main = ui.available_width() - SIDE.max(ui.available_width() * 0.28) - GAP;
    (main >= 220.0 + reasoners as f32 * (NARROWEST + SPACING)).then_some(main)
}

/// Where one cell is, and what it is about.
pub(super) struct Slot<'a> {
    pub rect: Rect,
    pub response: Response,
    pub subject: &'a Subject,
    pub reasoner: &'a str,
    pub half: Half,
}

type CellUi = fn(&mut Ui, &mut Cx<'_>, Slot<'_>);

/// The verdicts on the ontology as it is.
pub(super) fn table_ui(ui: &mut Ui, cx: &mut Cx<'_>, subjects: &[Subject], half: Half) {
    grid_ui(ui, cx, subjects, half, cell_ui);
}

pub(super) fn grid_ui(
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
        first: (room - number * (each + SPACING) - 1.0).max(188.0),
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
        let has_tests = |finding: &Finding| {
            finding
                .result
                .cells
                .iter()
                .any(|cell| cell.consistency != Verdict::Complete)
                || !finding.result.rewriting.bottom_rules.is_empty()
        };
        // Consistency does not depend on the query, so the newest result speaks for all.
        let results = subjects
            .iter()
            .filter_map(|subject| Some((subject, cx.document.finding(subject)?)));
        let newest = results.max_by_key(|(_, finding)| (finding.result.cells.len(), finding.id));
        let newest = newest.filter(|(_, finding)| {
            half == Half::Answers && !finding.basis.options.assume_consistent && has_tests(finding)
        });
        if let Some((subject, _)) = newest {
            let (rect, _) =
                ui.allocate_exact_size(vec2(ui.min_rect().width(), 5.0), Sense::hover());
            ui.painter()
                .hline(rect.x_range(), rect.center().y, Palette::of(ui).hairline());
            ui.horizontal(|ui| {
                heading_ui(
                    ui,
                    columns.first,
                    "Inconsistent data",
                    "Does it notice a contradiction?",
                    false,
                    Sense::hover(),
                );
                columns.cells_ui(ui, cx, subject, Half::Consistency);
            });
        }
        pinned_header_ui(ui, cx, &columns);
    });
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
            let findings = cx.document.findings.checks.values();
            let versions =
                findings.filter_map(|it| Some((it.id, it.cell(reasoner)?.0.version.as_deref()?)));
            let kind = if is_model(reasoner) {
                "model"
            } else {
                "engine"
            };
            let what = versions.max().map_or(kind, |newest| newest.1).to_owned();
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
            let model = crate::reasoner::MODELS
                .iter()
                .find(|model| model.0 == reasoner);
            if response
                .on_hover_text(format!(
                    "{reasoner}: {}",
                    model.map_or(what.as_str(), |model| model.1)
                ))
                .clicked()
            {
                cx.go(Place::View(View::Reasoners));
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
            Place::Classes
        } else {
            Place::Query(subject.clone())
        });
    }
    columns.cells_ui(ui, cx, subject, half);
}

impl Columns {
    fn cells_ui(&self, ui: &mut Ui, cx: &mut Cx<'_>, subject: &Subject, half: Half) {
        for reasoner in &self.reasoners {
            let (rect, response) = ui.allocate_exact_size(vec2(self.each, HEIGHT), Sense::click());
            let slot = Slot {
                rect,
                response: response.clone(),
                subject,
                reasoner,
                half,
            };
            (self.cell_ui)(ui, cx, slot);
            focus_ring(ui, &response);
        }
    }
}

impl Slot<'_> {
    /// Gives the cell its accessible name, which `state` ends.
    pub fn name(&self, state: &str) {
        let title = match self.half {
            Half::Consistency => "Inconsistent data",
            _ => self.subject.title(),
        };
        let name = || format!("{title} on {}{state}", self.reasoner);
        self.response
            .widget_info(|| WidgetInfo::labeled(Role::Button, true, name()));
    }

    pub fn paint_empty(&self, ui: &Ui, state: &str) {
        let (palette, rect) = (Palette::of(ui), self.rect);
        ui.painter()
            .rect_stroke(rect, RADIUS, palette.hairline(), egui::StrokeKind::Inside);
        Row::new(ui, 0, rect).styled(
            rect.shrink(10.0),
            Align::Min,
            state,
            theme::regular(SMALL + 0.5),
            palette.weak,
        );
    }
}

/// What a query asks for, on one line. One that cannot be read is shown as it was typed.
pub(super) fn gist(Parsed { text, query }: &Parsed, words: &Words) -> String {
    match query {
        Ok(query) => words.pattern(&query.sparql),
        Err(_) => text.split_whitespace().collect::<Vec<_>>().join(" "),
    }
}

pub(super) fn heading_ui(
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

fn cell_ui(ui: &mut Ui, cx: &mut Cx<'_>, slot: Slot<'_>) {
    let Slot {
        rect,
        subject,
        reasoner,
        half,
        ..
    } = slot;
    let (palette, response) = (Palette::of(ui), slot.response.clone());
    let finding = cx.document.finding(subject);
    let Some((finding, (cell, totals))) = finding
        .as_ref()
        .and_then(|finding| Some((finding, finding.cell(reasoner)?)))
    else {
        let state = if cx.document.is_running(subject) {
            "waiting…"
        } else {
            "not run"
        };
        slot.paint_empty(ui, state);
        slot.name(&format!(": {state}"));
        if !cx.document.is_busy()
            && response
                .on_hover_text("Click to check this query")
                .clicked()
        {
            cx.ask(Command::Check(vec![subject.clone()]));
        }
        return;
    };
    let (verdict, counts) = half.of(cell, totals);
    let stale = cx.document.staleness(subject, &finding.basis);
    let detail = if stale.is_some() {
        "out of date".to_owned()
    } else {
        passes(counts)
    };
    if ui.is_rect_visible(rect) {
        paint_cell(
            ui,
            rect,
            verdict,
            &detail,
            stale.is_some(),
            response.hovered(),
        );
    }
    slot.name(&format!(": {verdict}, {detail}"));
    let response = response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_ui(|ui| {
            ui.set_width(400.0);
            if let Some(why) = stale {
                ui.colored_label(palette.doubt, format!("Out of date: {why}."));
            }
            verdict_ui(ui, cx, finding, cell, totals);
            ui.label(faint("Click for the evidence."));
        });
    if response.clicked() {
        let (subject, reasoner) = (subject.clone(), reasoner.to_owned());
        let is_consistency = half == Half::Consistency || cell.answers != Verdict::Incomplete;
        cx.go(match verdict {
            Verdict::Incomplete => Place::Examples {
                subject: (!is_consistency).then_some(subject),
                reasoner: Some(reasoner),
                is_consistency,
            },
            _ => Place::Verdict { subject, reasoner },
        });
    }
}

pub(super) fn paint_cell(
    ui: &Ui,
    rect: Rect,
    verdict: Verdict,
    detail: &str,
    is_stale: bool,
    is_hovered: bool,
) {
    let mut row = Row::new(ui, 0, rect);
    let colour = if is_stale {
        row.palette.weak
    } else {
        row.palette.verdict(verdict)
    };
    let fill = row.palette.tint(colour);
    ui.painter().rect_filled(
        rect,
        RADIUS,
        if is_hovered {
            fill.lerp_to_gamma(colour, 0.12)
        } else {
            fill
        },
    );
    let (upper, lower) = Row::lines(row.between(8.0, 0.0));
    let upper = if detail.is_empty() {
        upper.union(lower)
    } else {
        upper
    };
    row.styled(
        upper,
        Align::Min,
        &format!("{} {}", symbol(verdict), verdict_word(verdict)),
        theme::bold(BODY - 1.0),
        colour,
    );
    // Large counts fit only without their verb.
    let detail = if detail.len() as f32 * LETTER > lower.width() {
        detail.trim_end_matches(" passed")
    } else {
        detail
    };
    row.styled(
        lower,
        Align::Min,
        detail,
        theme::regular(SMALL),
        row.palette.weak,
    );
}

impl Half {
    pub fn of(self, cell: &Cell, totals: Totals) -> (Verdict, Counts) {
        let Totals {
            answers,
            consistency,
            ..
        } = totals;
        match self {
            Self::Answers => (cell.answers, answers),
            Self::Consistency => (cell.consistency, consistency),
            Self::Both => (
                cell.verdict,
                Counts {
                    tests: answers.tests + consistency.tests,
                    passed: answers.passed + consistency.passed,
                    not_run: answers.not_run + consistency.not_run,
                    ..answers
                },
            ),
        }
    }
}
