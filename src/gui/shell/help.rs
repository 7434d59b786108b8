//! What the window's words mean, with the terms of the theory, and its keys.

use egui::{Align, Grid, Layout, ScrollArea, Ui};

use super::dialog_parts::heading_ui;
use super::menus::Item;
use crate::gui::theme::GAP;
use crate::gui::widgets::{faint, section_ui, strong};

const WORDS: [(&str, &str); 8] = [
    (
        "Complete",
        "On any data, the reasoner returns every answer that follows from the ontology. This is proved, under an \
         assumption about the reasoner that comes with the verdict.",
    ),
    (
        "Incomplete",
        "The reasoner was run on concrete data, a counterexample, and missed something.",
    ),
    (
        "Undecided",
        "Neither could be shown. The verdict says why, and what you can do.",
    ),
    (
        "Answers and consistency",
        "The two halves of a verdict: the reasoner returns every answer on consistent data, and it notices when data \
         contradicts the ontology.",
    ),
    (
        "Any query",
        "The check that needs no query. It covers every query whose variables all stand for named individuals \
         (ground queries), and gives a verdict for each class and property.",
    ),
    (
        "Rewriting",
        "Every pattern of data that gives the query an answer (a UCQ). Where there is no end to them, rules that \
         derive further facts (datalog).",
    ),
    (
        "Test",
        "A few facts (an ABox) made from one rule of the rewriting, and the answers that must come back.",
    ),
    (
        "Model",
        "A reasoner built into Lacuna that behaves like a family of products. A verdict on it is none on a product.",
    ),
];

pub(super) fn help_ui(ui: &mut Ui) {
    heading_ui(ui, &format!("Lacuna {}", env!("CARGO_PKG_VERSION")));
    let height = (ui.content_rect().height() - 190.0).min(620.0);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.vertical(|ui| {
                ui.set_width(ui.available_width() - 340.0);
                section_ui(ui, "Words");
                for (word, meaning) in WORDS {
                    ui.label(strong(word));
                    ui.add_space(-GAP / 2.0);
                    ui.weak(meaning);
                }
                ui.label(faint(
                    "The theory is that of Cuenca Grau, Motik, Stoilos and Horrocks, “Completeness Guarantees for \
                     Incomplete Ontology Reasoners: Theory and Practice”, JAIR 2012.",
                ));
            });
            ui.add_space(2.0 * GAP);
            ui.vertical(keys_ui);
        });
    });
    ui.horizontal(|ui| {
        if ui
            .with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.button("Close")
            })
            .inner
            .clicked()
        {
            ui.close();
        }
    });
}

fn keys_ui(ui: &mut Ui) {
    section_ui(ui, "Keys");
    let command = ui.format_modifiers(egui::Modifiers::COMMAND);
    let mut rows = vec![
        ("Go to a view", format!("{command}+1 to 9")),
        ("Previous, next view", format!("{command}+PageUp, Down")),
        ("Previous, next in a list", "↑  ↓".to_owned()),
        ("Move between controls", "Tab".to_owned()),
        ("Search", format!("{command}+F")),
        ("Run what is being edited", format!("{command}+Enter")),
        ("Zoom", format!("{command}+Plus, Minus, 0")),
    ];
    let of_item = |item: &Item| {
        Some((
            item.title().trim_end_matches('…'),
            ui.format_shortcut(&item.keys()?),
        ))
    };
    let mut items: Vec<_> = Item::WITH_KEYS.iter().filter_map(of_item).collect();
    items.sort();
    rows.extend(items);
    Grid::new("keys").min_row_height(16.0).show(ui, |ui| {
        for (what, keys) in rows {
            ui.label(egui::RichText::new(what).size(13.0));
            ui.label(faint(keys));
            ui.end_row();
        }
    });
}
