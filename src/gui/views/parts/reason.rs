//! Sentences with their axioms set as code, and a link to each thing that they advise.

use egui::{Color32, Label, Order, RichText, Ui};
use indexmap::IndexMap;

use crate::gui::theme::Palette;
use crate::gui::views::{Cx, Destination, View};
use crate::gui::widgets::{beside_mark_ui, code_block_ui, code_job, faint};
use crate::words::{Advice, Piece, Prose};

fn link(advice: &Advice) -> (String, Destination) {
    match *advice {
        Advice::Option(option) | Advice::SwitchOn(option) | Advice::SeeOption(option) => (
            format!("Options › {}", option.title()),
            Destination::Option(option),
        ),
        Advice::ListUnread | Advice::SeeUnread => {
            ("Ontology › Not read".to_owned(), Destination::Unread)
        }
        Advice::SettleImports(_) => ("Supply or exclude imports".to_owned(), Destination::Unread),
        Advice::ListReasoners | Advice::Install(_) => (
            "Reasoners › Real engines".to_owned(),
            Destination::View(View::Reasoners),
        ),
    }
}

fn prose_ui(ui: &mut Ui, cx: &mut Cx<'_>, prose: &Prose, style: fn(String) -> RichText) {
    // A tooltip has to fit on the screen, and a link would keep it open.
    let is_brief = ui.layer_id().order == Order::Tooltip;
    let is_code = |piece: &Piece| matches!(piece, Piece::Code(_));
    let mut links = IndexMap::new();
    for run in prose
        .pieces()
        .chunk_by(|left, right| !is_code(left) && !is_code(right))
    {
        let mut text = String::new();
        for piece in run {
            match piece {
                Piece::Code(code) if is_brief => {
                    ui.add(Label::new(code_job(Palette::of(ui), code)).truncate());
                }
                Piece::Code(code) => code_block_ui(ui, code),
                Piece::Text(more) => text.push_str(more),
                Piece::Advice(advice) => {
                    text.push_str(&advice.in_window());
                    links.extend([link(advice)]);
                }
            }
        }
        // A block of code needs no punctuation after it.
        match text.trim_start_matches(['.', ';', ' ']) {
            "" => {}
            text => _ = ui.label(style(text.to_owned())),
        }
    }
    for (title, destination) in links.into_iter().filter(|_| !is_brief) {
        if ui.link(title).clicked() {
            cx.go(destination);
        }
    }
}

pub(in crate::gui::views) fn reason_ui(ui: &mut Ui, cx: &mut Cx<'_>, prose: &Prose) {
    prose_ui(ui, cx, prose, RichText::new);
}

/// Beside a symbol, in the look that `style` gives.
pub(in crate::gui::views) fn marked_reason_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    (mark, colour): (&str, Color32),
    prose: &Prose,
    style: fn(String) -> RichText,
) {
    beside_mark_ui(ui, mark, colour, |ui| {
        ui.vertical(|ui| prose_ui(ui, cx, prose, style))
    });
}

pub(in crate::gui::views) fn reason_bullet_ui(ui: &mut Ui, cx: &mut Cx<'_>, prose: &Prose) {
    marked_reason_ui(ui, cx, ("•", Palette::of(ui).weak), prose, faint);
}
