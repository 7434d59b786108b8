//! What the list of reasoners and the form for a new one share.

use egui::Ui;

use crate::gui::views::Cx;

use crate::gui::store::{Document, Trial};
use crate::gui::theme::Palette;
use crate::gui::widgets::{faint, marked_ui, sentence};
use crate::report::visible;
use crate::results::Configuration;

/// Adds the reasoner to the project, or takes it out.
pub(super) fn choose(document: &mut Document, name: &str, is_chosen: bool) {
    let mut names = document.reasoners();
    names.retain(|other| other != name);
    names.extend(is_chosen.then(|| name.to_owned()));
    document.input.project.reasoners = names;
}

/// How an engine was run for a verdict, and what to beware of.
pub(in crate::gui::views) fn configuration_ui(ui: &mut Ui, configuration: &[Configuration]) {
    if let Some(how) = Configuration::paragraph(configuration) {
        ui.add(egui::Label::new(faint(visible(&how))).wrap());
    }
    for warning in configuration.iter().filter(|it| it.is_warning()) {
        marked_ui(ui, "⚠", Palette::of(ui).doubt, warning.to_string());
    }
}

/// How the last installation or connection went.
pub(super) fn trial_ui(ui: &mut Ui, cx: &Cx<'_>, name: &str) {
    let palette = Palette::of(ui);
    match cx.engines.trials.get(name) {
        Some(Trial::Running { task, doing, .. }) => {
            ui.horizontal(|ui| {
                if ui.link("Cancel").clicked() {
                    task.cancel();
                }
                ui.add(egui::Label::new(faint(doing)).truncate());
            });
        }
        Some(Trial::Ended(Ok(version))) => {
            _ = marked_ui(
                ui,
                "✔",
                palette.good,
                format!("It works: {}", visible(version)),
            )
        }
        Some(Trial::Ended(Err(error))) => {
            marked_ui(ui, "✘", palette.bad, sentence(&visible(error)));
        }
        None => {}
    }
}
