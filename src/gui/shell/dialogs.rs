//! Questions that must be answered before anything else.

use egui::{Id, Modal, Ui};

use super::dialog_parts::{buttons_ui, heading_ui};
use super::{help, path};
use crate::gui::store::{Command, Dialog, Store};
use crate::gui::theme::GAP;
use crate::gui::widgets::{card, code_block_ui, faint, primary};
use crate::registry::{Name, Scheme};
use crate::report::visible;

pub(super) fn dialog_ui(ui: &mut Ui, store: &mut Store) {
    let Some(mut dialog) = store.dialog.take() else {
        return;
    };
    let (name, width) = match dialog {
        Dialog::Path(_) => ("path", 640.0),
        Dialog::Unsaved(_) => ("unsaved", 440.0),
        Dialog::Trust(_) => ("trust", 580.0),
        Dialog::Help => ("help", 820.0),
    };
    let shown = Modal::new(Id::unique(name))
        .frame(card(ui).inner_margin(20))
        .show(ui, |ui| {
            ui.set_width(f32::min(width, ui.content_rect().width() - 80.0));
            match &mut dialog {
                Dialog::Path(dialog) => path::dialog_ui(ui, dialog, &mut store.commands),
                Dialog::Unsaved(then) => unsaved_ui(ui, store, then),
                Dialog::Trust(then) => trust_ui(ui, store, then),
                Dialog::Help => help::help_ui(ui),
            }
        });
    if shown.should_close() {
        ui.request_repaint();
    } else {
        store.dialog = Some(dialog);
    }
}

fn unsaved_ui(ui: &mut Ui, store: &mut Store, then: &Command) {
    let title = store
        .document
        .as_ref()
        .map(|document| document.input.title())
        .unwrap_or_default();
    heading_ui(ui, &format!("Save the changes to {title}?"));
    ui.label("A project keeps your queries, reasoners and options. The ontology's own files are never changed.");
    buttons_ui(ui, |ui| {
        if ui.add(primary(ui, "Save")).clicked() {
            store.save(Some(then.clone()));
            ui.close();
        }
        if ui.button("Don't save").clicked() {
            store.execute(then.clone());
            ui.close();
        }
    });
}

fn trust_ui(ui: &mut Ui, store: &mut Store, then: &Command) {
    let Some(document) = &mut store.document else {
        return ui.close();
    };
    let names = document.untrusted();
    heading_ui(ui, "Do you trust this project?");
    ui.label("It names reasoners that act outside Lacuna. None of them has been used yet.");
    egui::ScrollArea::vertical()
        .max_height(300.0)
        .show(ui, |ui| {
            for name in &names {
                ui.add_space(GAP / 2.0);
                ui.label(faint(match Name::parse(name).target() {
                    Some((Scheme::Command, _)) => "Starts this program, with your rights:",
                    Some((Scheme::Store, _)) => {
                        "Sends the ontology to this endpoint, and writes to it:"
                    }
                    _ => "Runs these rules in Jena:",
                }));
                code_block_ui(ui, &visible(name).replace('\n', "\\n"));
            }
        });
    buttons_ui(ui, |ui| {
        if ui.button("Trust and run").clicked() {
            document.trusted.extend(names);
            store.commands.push(then.clone());
            ui.close();
        }
    });
}
