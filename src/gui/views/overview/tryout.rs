//! The overview while a repair is tried. Each cell says what it was before.

use egui::{Align, CursorIcon, Key, Layout, Modifiers, Stroke, Ui, vec2};

use crate::gui::store::{Command, Document, Export, Purpose, Subject, Tryout};
use crate::gui::theme::{GAP, Palette, Tone};
use crate::gui::views::parts::cell::{Half, Slot, fitting, paint_cell};
use crate::gui::views::parts::shared::{MAX_LISTED, more_ui};
use crate::gui::views::parts::table::{grid_ui, legend_ui, main_width};
use crate::gui::views::parts::verdict::verdict_ui;
use crate::gui::views::{Cx, Destination, View};
use crate::gui::widgets::{
    banner_ui, bullet_ui, card_ui, code_block_ui, count, dashed_outline, faint, number, primary,
    some_of, strong, verdict_line_ui,
};
use crate::report::view::Counts;
use crate::verdict::{Conditional, Verdict};
use crate::words::conditions;

/// Stands above the page, so that it cannot be scrolled away.
pub(super) fn notice_ui(ui: &mut Ui, cx: &mut Cx<'_>, tryout: &Tryout) {
    let axioms = count(tryout.repaired.repair.axioms.len(), "axiom");
    let text = format!(
        "You are trying a repair. These verdicts hold only with {axioms} that your ontology does not have."
    );
    let mut is_done = !ui.ctx().any_popup_open()
        && ui.memory(|memory| memory.top_modal_layer().is_none())
        && ui.input_mut(|input| input.consume_key(Modifiers::NONE, Key::Escape));
    banner_ui(ui, Tone::Info, &text, |ui| {
        let back = ui.add(primary(ui, "Back to the real verdicts"));
        is_done |= back.on_hover_text("Escape").clicked();
    });
    if is_done {
        cx.document.end_tryout();
        ui.request_repaint();
    }
}

pub(super) fn tryout_ui(ui: &mut Ui, cx: &mut Cx<'_>, tryout: &Tryout, half: Half) {
    let (subjects, reasoners) = &tryout.table;
    let table_ui = |ui: &mut Ui, cx: &mut Cx<'_>| {
        card_ui(ui, |ui| {
            grid_ui(ui, cx, subjects, half, cell_ui);
            legend_ui(ui, cx, tryout.checks.values().map(|it| &**it), half);
        })
    };
    let side_ui = |ui: &mut Ui, cx: &mut Cx<'_>| {
        card_ui(ui, |ui| changes_ui(ui, cx.document, tryout, half));
        card_ui(ui, |ui| axioms_ui(ui, cx, tryout));
    };
    ui.spacing_mut().item_spacing.y = GAP;
    let Some(main) = main_width(ui, reasoners.len()) else {
        table_ui(ui, cx);
        return side_ui(ui, cx);
    };
    ui.horizontal_top(|ui| {
        ui.allocate_ui_with_layout(vec2(main, 0.0), Layout::top_down(Align::Min), |ui| {
            table_ui(ui, cx)
        });
        ui.vertical(|ui| side_ui(ui, cx));
    });
}

/// The verdict without the repair, if there is one that is up to date.
fn before(
    document: &Document,
    subject: &Subject,
    reasoner: &str,
    half: Half,
) -> Option<(Verdict, Counts)> {
    let finding = document.finding(subject)?;
    let (cell, totals) = finding.cell(reasoner)?;
    let is_fresh = document.staleness(subject, &finding.basis).is_none();
    is_fresh.then(|| half.of(cell, totals))
}

fn cell_ui(ui: &mut Ui, cx: &mut Cx<'_>, slot: Slot<'_>) {
    let tryout = cx.document.tryout.as_ref();
    let finding = tryout.and_then(|it| it.checks.get(slot.subject).cloned());
    let found = finding
        .as_ref()
        .and_then(|it| Some((it, it.cell(slot.reasoner)?)));
    let Some((finding, (cell, totals))) = found else {
        let state = if cx.document.is_trying() {
            "waiting…"
        } else {
            "not tried"
        };
        slot.paint_empty(ui, state);
        return slot.name(&format!(" with the repair: {state}"));
    };
    let (verdict, counts) = slot.half.of(cell, totals);
    let before = before(cx.document, slot.subject, slot.reasoner, slot.half);
    let brief = slot.half.conditional(cell).and_then(Conditional::in_brief);
    let change = || match before {
        None => fitting(counts, slot.rect),
        Some((then, _)) if then != verdict => format!("was {then}"),
        Some((_, then)) if verdict != Verdict::Complete && then.passed != counts.passed => {
            format!(
                "{} pass, was {}",
                number(counts.passed),
                number(then.passed)
            )
        }
        Some(_) => "as before".to_owned(),
    };
    let detail = brief.map_or_else(change, str::to_owned);
    let is_same = before.is_some_and(|(then, _)| then == verdict);
    let (palette, opacity) = (Palette::of(ui), ui.opacity());
    ui.multiply_opacity(if is_same { 0.7 } else { 1.0 });
    paint_cell(
        ui,
        slot.rect,
        verdict,
        &detail,
        false,
        slot.response.hovered(),
    );
    ui.set_opacity(opacity);
    if !is_same {
        dashed_outline(
            ui.painter(),
            slot.rect.shrink(1.0),
            Stroke::new(1.5, palette.accent),
        );
    }
    slot.name(&format!(" with the repair: {verdict}, {detail}"));
    let response = slot.response.on_hover_cursor(CursorIcon::PointingHand);
    let response = response.on_hover_ui(|ui| {
        ui.set_width(400.0);
        let then = before.map_or("not known".to_owned(), |(then, counts)| {
            format!("{then}, {}", counts.in_words())
        });
        ui.colored_label(
            palette.accent,
            format!("Without the repair: {then}. With it:"),
        );
        verdict_ui(ui, cx, finding, cell, totals);
        ui.label(faint("Click for the repair."));
    });
    if response.clicked() {
        cx.go(Destination::View(View::Repair));
    }
}

fn changes_ui(ui: &mut Ui, document: &Document, tryout: &Tryout, half: Half) {
    ui.label(strong("What the repair changes"));
    let (subjects, reasoners) = &tryout.table;
    let mut is_any = false;
    for reasoner in reasoners {
        let change = |subject: &Subject, half: Half| {
            let (cell, totals) = tryout.checks.get(subject)?.cell(reasoner)?;
            let (then, _) = before(document, subject, reasoner, half)?;
            Some(half.of(cell, totals).0).filter(|now| *now != then)
        };
        let noticing = subjects.iter().find_map(|it| change(it, Half::Consistency));
        for verdict in [Verdict::Complete, Verdict::Undecided, Verdict::Incomplete] {
            let changed = subjects
                .iter()
                .filter(|it| change(it, half) == Some(verdict));
            let mut names: Vec<String> = changed.map(|it| it.title().to_owned()).collect();
            if half == Half::Answers && noticing == Some(verdict) {
                names.push("inconsistent data".to_owned());
            }
            if !names.is_empty() {
                is_any = true;
                let names = some_of(names.into_iter(), 3);
                verdict_line_ui(
                    ui,
                    verdict,
                    format!("{reasoner} would be {verdict} for {names}."),
                );
            }
        }
        let gained = |subject: &Subject| {
            let now = half.conditional(tryout.checks.get(subject)?.cell(reasoner)?.0)?;
            let then = document.finding(subject)?;
            half.conditional(then.cell(reasoner)?.0)
                .is_none()
                .then(|| (subject.title().to_owned(), now))
        };
        let (names, gains): (Vec<_>, Vec<_>) = subjects.iter().filter_map(gained).unzip();
        if let Some(conditions) = conditions(gains) {
            is_any = true;
            let names = some_of(names.into_iter(), 3);
            bullet_ui(
                ui,
                format!("{reasoner} would be complete for {names} as long as {conditions}."),
            );
        }
    }
    if document.is_trying() {
        ui.label(faint("The tests are being run again…"));
    } else if !is_any {
        ui.label(faint("No verdict was seen to change."));
    }
}

fn axioms_ui(ui: &mut Ui, cx: &mut Cx<'_>, tryout: &Tryout) {
    let axioms = &tryout.repaired.repair.axioms;
    ui.label(strong("The repair"));
    ui.label(faint(
        "To have these verdicts, save it and load it into your store beside the ontology.",
    ));
    if ui.button("Save as a file…").clicked() {
        let export = Export::Repair(tryout.repaired.clone());
        cx.ask(Command::Choose(Purpose::Export(export)));
    }
    for axiom in axioms.iter().take(MAX_LISTED) {
        code_block_ui(ui, &cx.words.names().axiom(axiom, cx.words.notation));
    }
    more_ui(ui, axioms.len());
}
