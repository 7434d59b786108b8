//! Choosing the reasoners to check, and getting the real ones ready.

mod engine_parts;
mod set_up;

use egui::{Align, Layout, Ui, vec2};

pub(super) use self::engine_parts::configuration_ui;
use self::engine_parts::{choose, trial_ui};
use self::set_up::Form;
use super::{Cx, View};
use crate::engine::CatalogueEntry;
use crate::gui::store::Trial;
use crate::gui::theme::{GAP, Palette, Tone};
use crate::gui::widgets::{
    card_ui, chip_ui, faint, indented_ui, note_ui, page_ui, sentence, strong, title_ui,
};
use crate::registry::{Name, RL_RDF, SetUp, Simulated};
use crate::report::visible;
use crate::results::{EngineError, InstallationError};

const NAME: f32 = 104.0;

#[derive(Default)]
pub(super) struct State {
    form: Option<Form>,
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        if cx.is_desktop && cx.engines.catalogue.is_none() && !cx.engines.is_listing() {
            cx.engines.refresh();
        }
        page_ui(ui, "reasoners", |ui| {
            title_ui(ui, "Reasoners", View::Reasoners.purpose(), |ui| {
                if ui.button("+ Your own store, program or engine…").clicked() {
                    self.form = Some(Form::default());
                }
            });
            let side = (ui.available_width() * 0.42).min(560.0);
            ui.horizontal_top(|ui| {
                ui.allocate_ui_with_layout(vec2(side, 0.0), Layout::top_down(Align::Min), |ui| {
                    card_ui(ui, |ui| chosen_ui(ui, cx));
                    card_ui(ui, |ui| simulated_ui(ui, cx));
                });
                ui.vertical(|ui| card_ui(ui, |ui| self.engines_ui(ui, cx)));
            });
        });
        if self.form.as_mut().is_some_and(|form| !form.ui(ui, cx)) {
            self.form = None;
        }
    }

    fn engines_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        ui.horizontal(|ui| {
            ui.label(strong("Real engines"));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if cx.engines.is_listing() {
                    ui.label(faint("Starting each one to see whether it is ready…"));
                } else if ui.link("Look again").clicked() {
                    cx.engines.refresh();
                }
            });
        });
        if let Err(error) = &cx.engines.settings {
            note_ui(ui, Tone::Error, error);
        }
        match cx.engines.catalogue.clone() {
            Some(Ok(entries)) => {
                for entry in &entries {
                    let is_set_up = |name: &str| cx.engines.set_up(name).is_some();
                    let is_its_variant = |it: &&CatalogueEntry| {
                        it.variant_of == Some(&entry.name) && !is_set_up(&it.name)
                    };
                    // Those stand under their engine, and the rules beside the model of them.
                    if is_set_up(&entry.name)
                        || (entry.variant_of.is_none() && entry.name != RL_RDF)
                    {
                        let variants = Vec::from_iter(entries.iter().filter(is_its_variant));
                        ui.push_id(&entry.name, |ui| self.engine_ui(ui, cx, entry, &variants));
                    }
                }
            }
            Some(Err(error)) => note_ui(ui, Tone::Error, &error),
            None => {}
        }
    }

    fn engine_ui(
        &mut self,
        ui: &mut Ui,
        cx: &mut Cx<'_>,
        entry: &CatalogueEntry,
        variants: &[&CatalogueEntry],
    ) {
        let (palette, name) = (Palette::of(ui), entry.name.as_str());
        ui.separator();
        ui.horizontal(|ui| {
            tick_ui(ui, cx, name);
            match (&entry.version, entry.is_ready()) {
                (None, true) => chip_ui(ui, palette.weak, "not contacted"),
                (_, true) => chip_ui(ui, palette.good, "✔ ready"),
                (_, false) => chip_ui(ui, palette.doubt, "not ready"),
            };
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let set_up = cx.engines.set_up(name).cloned();
                if (entry.installable || set_up.is_some())
                    && ui
                        .button("Set up…")
                        .accessible_name(format!("Set up {name}"))
                        .clicked()
                {
                    self.form = Some(Form::of(name, set_up));
                }
                if entry.is_ready() {
                    try_button_ui(ui, cx, name);
                } else if entry.installable
                    && !matches!(cx.engines.trials.get(name), Some(Trial::Running { .. }))
                {
                    let button = ui
                        .button("Install")
                        .accessible_name(format!("Install {name}"));
                    if button
                        .on_hover_text(
                            "Downloads it with pip or npm, into Lacuna's own data folder",
                        )
                        .clicked()
                    {
                        cx.engines.install(name);
                    }
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.add(
                        egui::Label::new(faint(entry.version.as_deref().unwrap_or_default()))
                            .truncate(),
                    );
                });
            });
        });
        ui.add_space(-GAP / 2.0);
        indented_ui(ui, 23, |ui| {
            ui.label(faint(&entry.description));
            if let Some(missing) = &entry.missing {
                // The step that it names is the button beside it.
                let is_plain = entry.installable
                    && matches!(
                        missing,
                        EngineError::Installation(InstallationError::NotInstalled { .. })
                    );
                let cause = visible(&missing.prose().in_window());
                let text = if is_plain {
                    "Install it, or set up a copy that you have.".to_owned()
                } else {
                    sentence(&cause)
                };
                ui.label(faint(text).color(palette.doubt))
                    .on_hover_text(cause);
            }
            trial_ui(ui, cx, name);
            if !variants.is_empty() {
                ui.horizontal_wrapped(|ui| {
                    for variant in variants {
                        checkbox_ui(ui, cx, &variant.name).on_hover_text(&variant.description);
                    }
                });
            }
        });
    }
}

fn tick_ui(ui: &mut Ui, cx: &mut Cx<'_>, name: &str) {
    ui.allocate_ui_with_layout(
        vec2(NAME, 20.0),
        Layout::left_to_right(Align::Center),
        |ui| {
            ui.set_min_width(NAME);
            checkbox_ui(ui, cx, name);
        },
    );
}

fn checkbox_ui(ui: &mut Ui, cx: &mut Cx<'_>, name: &str) -> egui::Response {
    let chosen = cx.document.reasoners();
    let mut is_chosen = chosen.iter().any(|other| other == name);
    let tick = ui
        .add_enabled(chosen != [name], egui::Checkbox::new(&mut is_chosen, name))
        .on_disabled_hover_text("A project needs one reasoner at least");
    if tick.changed() {
        choose(cx.document, name, is_chosen);
        ui.request_repaint();
    }
    tick
}

fn try_button_ui(ui: &mut Ui, cx: &mut Cx<'_>, name: &str) {
    if ui
        .button("Try")
        .accessible_name(format!("Try {name}"))
        .on_hover_text("Starts it and asks it one question")
        .clicked()
    {
        cx.engines.try_out(name);
    }
}

fn chosen_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.label(strong("In this project"));
    let names = cx.document.reasoners();
    for (index, name) in names.iter().enumerate() {
        let parsed = Name::parse(name);
        let row = |ui: &mut Ui| {
            let remove = ui
                .add_enabled(names.len() > 1, egui::Button::new("×"))
                .accessible_name(format!("Remove {name}"));
            if remove.on_hover_text("Remove").clicked() {
                choose(cx.document, name, false);
            }
            if ui
                .add_enabled(index > 0, egui::Button::new("↑"))
                .accessible_name(format!("Move {name} up"))
                .on_hover_text("Move up")
                .clicked()
            {
                cx.document.input.project.reasoners.clone_from(&names);
                cx.document.input.project.reasoners.swap(index - 1, index);
            }
            if !parsed.classifies && parsed.simulated() != Some(Simulated::Rdf) {
                let button = ui
                    .button("+ classify")
                    .accessible_name(format!("Add classify+{name}"));
                if button
                    .on_hover_text(
                        "Also check it after the class hierarchy has been worked out for it",
                    )
                    .clicked()
                {
                    let wrapped = parsed.classifying();
                    if cx.document.may_use(name) {
                        cx.document.trusted.insert(wrapped.clone());
                    }
                    choose(cx.document, &wrapped, true);
                }
            }
            if !cx.document.may_use(name) {
                chip_ui(ui, Palette::of(ui).doubt, "not trusted yet")
                    .on_hover_text("You will be asked before it is first used");
            } else if parsed.needs_trust() {
                try_button_ui(ui, cx, parsed.base);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(egui::Label::new(visible(name)).truncate())
            });
        };
        ui.horizontal(|ui| ui.with_layout(Layout::right_to_left(Align::Center), row));
        if parsed.needs_trust() {
            trial_ui(ui, cx, parsed.base);
        }
    }
}

fn simulated_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    ui.label(strong("Models"));
    ui.label(faint(
        "Built in and quick. Each behaves like a family of products, but is none of them.",
    ));
    ui.spacing_mut().item_spacing.y = 4.0;
    for simulated in Simulated::ALL {
        ui.horizontal(|ui| {
            tick_ui(ui, cx, simulated.name());
            ui.add(egui::Label::new(faint(simulated.description())).wrap());
        });
        if simulated == Simulated::Rl && cx.engines.set_up(RL_RDF).is_none() {
            let description = SetUp::bare(RL_RDF)
                .kind()
                .ok()
                .and_then(|it| it.description());
            ui.horizontal(|ui| {
                tick_ui(ui, cx, RL_RDF);
                ui.add(egui::Label::new(faint(description.unwrap_or_default())).wrap());
            });
        }
    }
}
