//! The ontology: what was read, from where, and what was not.

mod axioms;
mod classes;
mod entity;
mod hierarchy;
mod unsatisfiable;

use std::collections::BTreeMap;

use egui::{Align, Grid, Layout, Ui};

use self::axioms::Which;
pub(super) use self::unsatisfiable::unsatisfiable_ui;
use super::parts::shared::{MAX_LISTED, more_ui, ready_ui};
use super::{Cx, View};
use crate::gui::store::{Command, Derived, Purpose};
use crate::gui::theme::{self, GAP, Palette, SMALL, Tone};
use crate::gui::widgets::{
    List, PAGE, Row, badge_ui, banner_ui, bullet_ui, card_ui, chip_ui, count, empty_ui, faint,
    fixed_page_ui, number, page_ui, segments_ui, sentence, some_of, strong, title_ui,
};
use crate::owl::summary::Summary;
use crate::owl::{Kind, Notation, Resolution};
use crate::project::{Import, Origin};
use crate::report::visible;
use crate::results::AxiomIndex;
use crate::verdict::Verdict;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Tab {
    #[default]
    Classes,
    Properties,
    Axioms,
    Summary,
    Unread,
}

#[derive(Default)]
pub(super) struct State {
    pub tab: Tab,
    classes: classes::State,
    properties: classes::State,
    axioms: axioms::State,
    unread: Option<usize>,
    summary: Derived<u64, Summary>,
}

impl State {
    pub fn show_entity(&mut self, iri: String, is_class: bool) {
        let (tab, tree) = if is_class {
            (Tab::Classes, &mut self.classes)
        } else {
            (Tab::Properties, &mut self.properties)
        };
        tree.reveal(iri);
        self.tab = tab;
    }

    pub fn show_axiom(&mut self, index: AxiomIndex) {
        self.tab = Tab::Axioms;
        self.axioms.reveal(index);
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let unread = cx.words.loaded.ontology().unread.len();
        egui::Frame::new()
            .inner_margin(egui::Margin { bottom: 0, ..PAGE })
            .show(ui, |ui| {
                title_ui(ui, "Ontology", View::Ontology.purpose(), |ui| {
                    let unread = if unread == 0 {
                        "Not read".to_owned()
                    } else {
                        format!("⚠ Not read  {}", number(unread))
                    };
                    let tabs = [
                        (Tab::Classes, "Classes"),
                        (Tab::Properties, "Properties"),
                        (Tab::Axioms, "Axioms"),
                        (Tab::Summary, "Files and profiles"),
                        (Tab::Unread, &unread),
                    ];
                    segments_ui(ui, &mut self.tab, &tabs);
                });
            });
        ui.add_space(-f32::from(PAGE.top) - 6.0);
        match self.tab {
            Tab::Classes => fixed_page_ui(ui, |ui| self.classes.ui(ui, cx, true)),
            Tab::Properties => fixed_page_ui(ui, |ui| self.properties.ui(ui, cx, false)),
            Tab::Axioms => fixed_page_ui(ui, |ui| self.axioms.ui(ui, cx)),
            Tab::Summary => {
                ui.add_space(f32::from(PAGE.top) - GAP);
                page_ui(ui, "summary", |ui| self.summary_ui(ui, cx));
            }
            Tab::Unread => fixed_page_ui(ui, |ui| self.unread_ui(ui, cx)),
        }
    }

    fn summary_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let summary = self.summary.get(cx.workers, cx.words.loaded.id, || {
            let words = cx.words.clone();
            move |_: &_| {
                Ok(words
                    .loaded
                    .ontology()
                    .summary(words.names(), Notation::Manchester))
            }
        });
        let side = (ui.available_width() * 0.36).min(480.0);
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(
                egui::vec2(ui.available_width() - side - GAP, 0.0),
                Layout::top_down(Align::Min),
                |ui| {
                    card_ui(ui, |ui| imports_ui(ui, cx));
                    card_ui(ui, |ui| files_ui(ui, cx));
                    if let Some(Ok(summary)) = &summary {
                        notes_ui(ui, cx, summary);
                    }
                },
            );
            ui.vertical(|ui| {
                card_ui(ui, |ui| self.profiles_ui(ui, cx));
                if let Some(summary) = ready_ui(ui, summary, "Counting…") {
                    card_ui(ui, |ui| counts_ui(ui, &summary));
                }
            });
        });
    }

    fn profiles_ui(&mut self, ui: &mut Ui, cx: &Cx<'_>) {
        ui.label(strong(if cx.words.loaded.ontology().unread.is_empty() {
            "Profiles"
        } else {
            "Profiles, of what was read"
        }));
        let Some(traits) = ready_ui(ui, self.axioms.traits(cx), "Looking at each axiom…") else {
            return;
        };
        Grid::new("profiles").show(ui, |ui| {
            for (which, title, _, meaning) in Which::TRAITS {
                let outside = traits.outside(which).len();
                ui.label(title).on_hover_text(meaning);
                if outside == 0 {
                    badge_ui(ui, Verdict::Complete, "all axioms");
                } else if ui
                    .link(format!("all but {}", count(outside, "axiom")))
                    .clicked()
                {
                    self.tab = Tab::Axioms;
                    self.axioms.narrow(which);
                }
                ui.end_row();
            }
        });
    }

    fn unread_ui(&mut self, ui: &mut Ui, cx: &Cx<'_>) {
        let unread = &cx.words.loaded.ontology().unread;
        if unread.is_empty() {
            empty_ui(
                ui,
                "Everything was read",
                "No import is missing, and no triple that could carry meaning was left over.",
                None,
            );
            return;
        }
        banner_ui(
            ui,
            Tone::Warning,
            "These parts could carry meaning, so each one keeps a verdict from being “complete”.",
            |ui| {
                if cx.words.loaded.missing_imports() > 0
                    && ui.button("Supply or exclude imports").clicked()
                {
                    self.tab = Tab::Summary;
                }
            },
        );
        let list = List {
            row_height: 46.0,
            ..List::new("What was not read", unread.len(), self.unread)
        };
        let picked = list.ui(ui, |row| {
            let part = &unread[row.index];
            let (upper, lower) = Row::lines(row.between(10.0, 10.0));
            row.code(upper, &visible(&part.what));
            let why = format!("{}: {}", cx.words.file(part.file), part.why);
            row.styled(
                lower,
                Align::Min,
                &why,
                theme::regular(SMALL + 0.5),
                row.palette.weak,
            );
        });
        self.unread = picked.row.or(self.unread);
    }
}

fn files_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    let is_sample = matches!(cx.document.input.origin, Origin::Sample(_));
    ui.horizontal(|ui| {
        ui.label(strong("Files"));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let add = ui
                .add_enabled(!is_sample, egui::Button::new("Add a file…"))
                .on_disabled_hover_text("Save the sample first");
            if add
                .on_hover_text("Merges another ontology into this one")
                .clicked()
            {
                cx.ask(Command::Choose(Purpose::AddOntology));
            }
        });
    });
    let loaded = cx.words.loaded.clone();
    for (index, file) in loaded.ontology().files.iter().enumerate() {
        ui.separator();
        let own = &mut cx.document.input.project.ontologies;
        ui.horizontal(|ui| {
            ui.label(cx.words.file(index));
            ui.label(faint(file.format.to_string()));
            if own.len() > 1 && own.contains(&file.path) && ui.link("Remove").clicked() {
                own.retain(|path| *path != file.path);
            }
        });
        let place = if is_sample {
            "Built into Lacuna".to_owned()
        } else {
            file.path.display().to_string()
        };
        let lines: Vec<&str> = file
            .ontology_iri
            .as_deref()
            .into_iter()
            .chain([place.as_str()])
            .collect();
        ui.add_space(-GAP / 2.0);
        ui.label(faint(lines.join("\n")))
            .on_hover_text(format!("SHA-256 {}", file.sha256));
    }
}

fn imports_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (loaded, palette) = (cx.words.loaded.clone(), Palette::of(ui));
    ui.horizontal(|ui| {
        ui.label(strong("Imports"));
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let download = |ui: &mut Ui| {
                ui.button("Download the missing ones")
                    .on_hover_text("Fetches each from its IRI, into a cache")
            };
            if loaded.missing_imports() > 0 && download(ui).clicked() {
                cx.document.download = true;
                cx.ask(Command::Reload);
            }
        });
    });
    let imports: BTreeMap<_, _> = loaded
        .ontology()
        .imports
        .iter()
        .map(|it| ((it.resolution != Resolution::Missing, &it.iri), it))
        .collect();
    if imports.is_empty() {
        ui.weak("This ontology imports nothing.");
    }
    for import in imports.into_values() {
        let (colour, state) = match import.resolution {
            Resolution::Missing => (palette.bad, "✘ missing"),
            Resolution::Excluded => (palette.doubt, "excluded by you"),
            Resolution::Mapping => (palette.good, "✔ supplied by you"),
            Resolution::Catalog => (palette.good, "✔ from the catalog"),
            Resolution::Cache | Resolution::Download => (palette.good, "✔ downloaded"),
            Resolution::Builtin => (palette.good, "✔ built in"),
            Resolution::Loaded | Resolution::Beside | Resolution::Path => (palette.good, "✔ found"),
        };
        ui.separator();
        ui.label(visible(&import.iri));
        ui.horizontal_wrapped(|ui| {
            chip_ui(ui, colour, state);
            if let Some(target) = import.target {
                ui.label(faint(cx.words.file(target)));
            }
            let decided = &mut cx.document.input.project.imports;
            if decided.contains_key(&import.iri) {
                if ui.link("Take that back").clicked() {
                    decided.remove(&import.iri);
                }
            } else if import.resolution == Resolution::Missing {
                if ui.button("Choose its file…").clicked() {
                    cx.commands
                        .push(Command::Choose(Purpose::Import(import.iri.clone())));
                }
                if ui
                    .button("Exclude it")
                    .on_hover_text("Verdicts are then about the ontology without it, and say so")
                    .clicked()
                {
                    decided.insert(import.iri.clone(), Import::Excluded);
                }
            }
        });
        let unread = loaded
            .ontology()
            .unread
            .iter()
            .find(|unread| unread.what.contains(&import.iri));
        if let Some(unread) =
            unread.filter(|_| import.resolution == Resolution::Missing && cx.document.download)
        {
            ui.label(faint(sentence(&unread.why.to_string())));
        }
    }
}

fn notes_ui(ui: &mut Ui, cx: &Cx<'_>, summary: &Summary) {
    if summary.notes.is_empty() && summary.inferred.is_empty() {
        return;
    }
    card_ui(ui, |ui| {
        ui.label(strong("Choices made while reading"));
        for (kind, iris) in &summary.inferred {
            let names = some_of(iris.iter().map(|iri| cx.words.short(iri)), 8);
            bullet_ui(
                ui,
                format!("Not declared, and read as {kind} from its use: {names}."),
            );
        }
        for note in summary.notes.iter().take(MAX_LISTED) {
            bullet_ui(ui, sentence(&visible(&note.text)));
        }
        more_ui(ui, summary.notes.len());
    });
}

fn counts_ui(ui: &mut Ui, summary: &Summary) {
    let entities = Kind::ALL.into_iter().map(|kind| {
        (
            sentence(&kind.to_string()).replace('.', ""),
            summary.entities[&kind],
        )
    });
    let groups: [(&str, Vec<(String, usize)>); 3] = [
        ("Names", entities.filter(|entry| entry.1 > 0).collect()),
        ("Axioms", summary.tbox.clone().into_iter().collect()),
        (
            "Assertions, which are part of every data set",
            summary.assertions.clone().into_iter().collect(),
        ),
    ];
    ui.spacing_mut().item_spacing.y = 2.0;
    ui.spacing_mut().interact_size.y = 18.0;
    for (index, (title, rows)) in groups
        .into_iter()
        .filter(|group| !group.1.is_empty())
        .enumerate()
    {
        ui.add_space(if index == 0 { 0.0 } else { GAP });
        ui.label(strong(title));
        for (name, amount) in rows {
            egui::Sides::new().show(ui, |ui| ui.weak(name), |ui| ui.label(number(amount)));
        }
    }
}
