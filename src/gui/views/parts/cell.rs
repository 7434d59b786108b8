//! One cell of a table of verdicts.

use egui::{Align, CursorIcon, Rect, Response, Role, Sense, Ui, WidgetInfo, vec2};

use super::verdict::verdict_ui;
use crate::gui::store::{Command, Subject, Totals};
use crate::gui::theme::{self, BODY, Palette, RADIUS, SMALL, symbol};
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{Row, faint, focus_ring};
use crate::report::view::Counts;
use crate::verdict::{Cell, Conditional, Verdict};
use crate::words::heading;

pub(in crate::gui::views) const HEIGHT: f32 = 42.0;
/// The usual width of a letter in small print.
pub(in crate::gui::views) const LETTER: f32 = 6.2;

/// Which part of each verdict the cells show.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::gui::views) enum Half {
    #[default]
    Answers,
    Both,
    Consistency,
}

/// Where one cell is, and what it is about.
pub(in crate::gui::views) struct Slot<'a> {
    pub rect: Rect,
    pub response: Response,
    pub subject: &'a Subject,
    pub reasoner: &'a str,
    pub half: Half,
}

pub(in crate::gui::views) type CellUi = fn(&mut Ui, &mut Cx<'_>, Slot<'_>);

pub(in crate::gui::views) fn slot_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    width: f32,
    (subject, reasoner, half): (&Subject, &str, Half),
    cell_ui: CellUi,
) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, HEIGHT), Sense::click());
    cell_ui(
        ui,
        cx,
        Slot {
            rect,
            response: response.clone(),
            subject,
            reasoner,
            half,
        },
    );
    focus_ring(ui, &response);
}

impl Slot<'_> {
    /// Gives the cell its accessible name, which `state` ends.
    pub fn name(&self, state: &str) {
        let title = match self.half {
            Half::Consistency => heading::INCONSISTENT_DATA,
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

/// The verdict on the ontology as it is.
pub(in crate::gui::views) fn cell_ui(ui: &mut Ui, cx: &mut Cx<'_>, slot: Slot<'_>) {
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
            heading::NOT_RUN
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
    let (detail, shown) = match (
        stale,
        half.conditional(cell).and_then(Conditional::in_brief),
    ) {
        (Some(_), _) => ("out of date".to_owned(), "out of date".to_owned()),
        (None, Some(brief)) => ("complete under conditions".to_owned(), brief.to_owned()),
        (None, None) => (counts.in_words(), fitting(counts, rect)),
    };
    if ui.is_rect_visible(rect) {
        paint_cell(
            ui,
            rect,
            verdict,
            &shown,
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
        let is_consistency = half == Half::Consistency || cell.answers() != Verdict::Incomplete;
        cx.go(match verdict {
            Verdict::Incomplete => Destination::Examples {
                subject: (!is_consistency).then_some(subject),
                reasoner: Some(reasoner),
                is_consistency,
            },
            _ => Destination::Verdict { subject, reasoner },
        });
    }
}

/// In as many words as the cell has room for.
pub(in crate::gui::views) fn fitting(counts: Counts, cell: Rect) -> String {
    let text = counts.in_words();
    if text.len() as f32 * LETTER > cell.width() - 8.0 {
        counts.in_brief()
    } else {
        text
    }
}

pub(in crate::gui::views) fn paint_cell(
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
        &format!("{} {}", symbol(verdict), verdict.title()),
        theme::bold(BODY - 1.0),
        colour,
    );
    row.styled(
        lower,
        Align::Min,
        detail,
        theme::regular(SMALL),
        row.palette.weak,
    );
}

impl Half {
    /// The verdict under conditions, if it is "complete". It is on the answers alone.
    pub fn conditional(self, cell: &Cell) -> Option<&Conditional> {
        cell.conditional()
            .filter(|it| self == Self::Answers && it.is_complete())
    }

    pub fn of(self, cell: &Cell, totals: Totals) -> (Verdict, Counts) {
        let Totals {
            answers,
            consistency,
            ..
        } = totals;
        match self {
            Self::Answers => (cell.answers(), answers),
            Self::Consistency => (cell.consistency(), consistency),
            Self::Both => (
                cell.verdict(),
                Counts {
                    tests: answers.tests + consistency.tests,
                    passed: answers.passed + consistency.passed,
                    missed: answers.missed + consistency.missed,
                    errors: answers.errors + consistency.errors,
                    not_run: answers.not_run + consistency.not_run,
                },
            ),
        }
    }
}
