//! Whether a store is safe on the data that it holds now: its guard, an audit, and data to try it with.

use egui::{Button, DragValue, Id, Ui};

use super::parts::blocks::blocks_ui;
use super::{Cx, View};
use crate::check::LiveStore;
use crate::explain::generate::Order;
use crate::gui::store::{Command, Export, Guarded, Purpose};
use crate::gui::theme::{GAP, Tone};
use crate::gui::widgets::{
    card_ui, choice_ui, faint, field, note_ui, page_ui, primary, section_ui, title_ui,
};
use crate::report::GuardFormat;

pub(super) struct State {
    reasoner: String,
    url: String,
    rule_set: String,
    order: Order,
}

impl Default for State {
    fn default() -> Self {
        Self {
            reasoner: String::new(),
            url: String::new(),
            rule_set: String::new(),
            order: Order {
                size: 100_000,
                seed: 1,
                times: None,
            },
        }
    }
}

fn field_ui(ui: &mut Ui, text: &mut String, name: &str, hint: &str, width: f32) {
    ui.add(field(text, hint).id(Id::unique(name)).desired_width(width))
        .accessible_name(name);
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        page_ui(ui, "guard", |ui| {
            let names = cx.document.reasoners();
            if !names.contains(&self.reasoner) {
                // The weakest guess is the safest.
                self.reasoner.clone_from(&names[0]);
            }
            title_ui(ui, View::Guard.title(), View::Guard.purpose(), |ui| {
                let choices = Vec::from_iter(names.iter().map(|it| (it.clone(), it.clone())));
                choice_ui(ui, "Reasoner", &mut self.reasoner, &choices, 190.0);
                ui.weak("It reasons as");
            });
            card_ui(ui, |ui| self.form_ui(ui, cx));
            let guarded = cx.document.inquiries.guarded.clone();
            if let Some(guarded) = guarded.filter(|it| it.guard.reasoner == self.reasoner) {
                ui.add_space(GAP);
                match cx.document.staleness_of_guard(&guarded) {
                    Some(why) => note_ui(
                        ui,
                        Tone::Warning,
                        &format!("The last guard is out of date: {why}."),
                    ),
                    None => card_ui(ui, |ui| guarded_ui(ui, cx, &guarded)),
                }
            }
            section_ui(ui, "Data to try a store with");
            card_ui(ui, |ui| self.generate_ui(ui, cx));
        });
    }

    fn form_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let is_free = !cx.document.is_busy();
        ui.label("A guard is a SPARQL query that finds each place where this reasoner may miss an answer. An audit runs it on your store, and only reads.");
        ui.horizontal_wrapped(|ui| {
            field_ui(
                ui,
                &mut self.url,
                "URL of the store",
                "https://example.org/sparql",
                330.0,
            );
            field_ui(
                ui,
                &mut self.rule_set,
                "Virtuoso's rule set",
                "Rule set, on Virtuoso",
                170.0,
            );
            if ui
                .add_enabled(is_free && !self.url.trim().is_empty(), primary(ui, "Audit"))
                .clicked()
            {
                let rule_set = Some(self.rule_set.trim().to_owned()).filter(|it| !it.is_empty());
                cx.ask(Command::Guard(
                    self.reasoner.clone(),
                    Some(LiveStore {
                        rule_set,
                        ..LiveStore::at(self.url.trim())
                    }),
                ));
            }
            if ui
                .add_enabled(is_free, Button::new("Only write the guard"))
                .clicked()
            {
                cx.ask(Command::Guard(self.reasoner.clone(), None));
            }
        });
    }

    fn generate_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        ui.label(faint("Consistent data in which each gap of your reasoners is planted a known number of times, with the expected answers beside it."));
        ui.horizontal(|ui| {
            ui.weak("Triples");
            ui.add(
                DragValue::new(&mut self.order.size)
                    .range(1..=u64::from(u32::MAX))
                    .speed(1_000),
            )
            .accessible_name("Triples");
            ui.weak("Seed");
            ui.add(DragValue::new(&mut self.order.seed).range(0..=u64::from(u32::MAX)))
                .accessible_name("Seed");
            if ui
                .add_enabled(!cx.document.is_busy(), Button::new("Generate…"))
                .clicked()
            {
                cx.ask(Command::Choose(Purpose::Export(Export::Generated(
                    self.order,
                ))));
            }
        });
    }
}

fn guarded_ui(ui: &mut Ui, cx: &mut Cx<'_>, guarded: &Guarded) {
    let words = cx.words.clone();
    let blocks = guarded
        .audit
        .as_ref()
        .map_or_else(|| words.guard(&guarded.guard), |it| words.audit(it));
    blocks_ui(ui, cx, &blocks[..2]);
    ui.horizontal(|ui| {
        for (title, format) in [
            ("Save the guard as a query…", GuardFormat::Sparql),
            ("Save it as SHACL shapes…", GuardFormat::Shacl),
        ] {
            if ui.button(title).clicked() {
                cx.ask(Command::Choose(Purpose::Export(Export::Guard(
                    guarded.guard.clone().into(),
                    format,
                ))));
            }
        }
    });
    ui.push_id("rest", |ui| blocks_ui(ui, cx, &blocks[2..]));
}
