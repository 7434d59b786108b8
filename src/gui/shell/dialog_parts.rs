//! What all dialogs have.

use egui::{Align, Layout, RichText, Ui};

use crate::gui::theme::{self, BODY, GAP};

pub(super) fn heading_ui(ui: &mut Ui, title: &str) {
    ui.label(RichText::new(title).font(theme::bold(BODY + 2.0)));
    ui.add_space(GAP / 2.0);
}

/// In reverse order, before a Cancel button.
pub(super) fn buttons_ui(ui: &mut Ui, buttons: impl FnOnce(&mut Ui)) {
    ui.add_space(GAP);
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            buttons(ui);
            if ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
}
