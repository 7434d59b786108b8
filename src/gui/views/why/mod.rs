//! Whether one fact or axiom follows, and why or why not.

use egui::{Id, Key, Ui};

use super::parts::blocks::blocks_ui;
use super::{Cx, View};
use crate::gui::store::{Command, Purpose};
use crate::gui::theme::{GAP, Tone};
use crate::gui::widgets::{card_ui, count, faint, field, note_ui, page_ui, primary, title_ui};

const NAME: &str = "The fact or axiom";

#[derive(Default)]
pub(super) struct State {
    text: String,
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        page_ui(ui, "why", |ui| {
            title_ui(ui, View::Why.title(), View::Why.purpose(), |ui| {
                if ui.button("Add data files…").clicked() {
                    cx.ask(Command::Choose(Purpose::Data));
                }
                ui.label(faint(count(cx.document.project().data.len(), "data file")));
            });
            ui.horizontal(|ui| {
                let width = (ui.available_width() - 110.0).min(720.0);
                let editor = field(
                    &mut self.text,
                    "Student(ann), or Graduate SubClassOf Student",
                )
                .id(Id::unique(NAME));
                let response = ui.add(editor.desired_width(width)).accessible_name(NAME);
                let is_entered = response.lost_focus() && ui.input(|it| it.key_pressed(Key::Enter));
                let can_ask = !self.text.trim().is_empty() && !cx.document.is_busy();
                if ui.add_enabled(can_ask, primary(ui, "Ask")).clicked() || (is_entered && can_ask)
                {
                    cx.ask(Command::Why(self.text.clone()));
                }
            });
            ui.label(faint("Facts are written as in a rule, with the names that your data has. An axiom is written as Protégé shows it."));
            let Some(answered) = cx.document.inquiries.answered.clone() else {
                return;
            };
            ui.add_space(GAP);
            if let Some(why) = cx.document.staleness_of_answer(&answered) {
                return note_ui(
                    ui,
                    Tone::Warning,
                    &format!("The last answer is out of date: {why}. Ask again."),
                );
            }
            let words = cx.words.clone();
            card_ui(ui, |ui| {
                blocks_ui(ui, cx, &words.why(&answered.why, &words.loaded.analysis))
            });
        });
    }
}
