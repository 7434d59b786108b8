//! The status bar: what is being done, how long it will take, and how things are named.

use std::time::Duration;

use egui::{Align, Label, Layout, ProgressBar, Ui};

use crate::gui::store::Store;
use crate::gui::theme::{self, Palette, SMALL};
use crate::gui::widgets::{count, faint, number, segments_ui};
use crate::owl::{NameStyle, Notation};

/// Progress is read at this pace, however fast it is made.
const PACE: Duration = Duration::from_millis(200);

pub(super) fn bar_ui(ui: &mut Ui, store: &mut Store) {
    let (text, fraction) = describe(store);
    if store.is_busy() || fraction.is_some() {
        ui.request_repaint_after(PACE);
    }
    ui.spacing_mut().interact_size.y = 21.0;
    ui.spacing_mut().button_padding.y = 2.0;
    ui.style_mut().override_font_id = Some(theme::regular(SMALL + 0.5));
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if let Some(document) = &mut store.document {
                segments_ui(
                    ui,
                    &mut store.preferences.notation,
                    &[(Notation::Manchester, "Manchester"), (Notation::Dl, "DL")],
                );
                segments_ui(
                    ui,
                    &mut document.style,
                    &[(NameStyle::Names, "Names"), (NameStyle::Labels, "Labels")],
                );
                ui.label(faint(count(document.loaded.ontology().tbox.len(), "axiom")));
            } else if store.is_busy() && ui.button("Cancel").clicked() {
                store.commands.push(crate::gui::store::Command::Cancel);
            }
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if let Some(fraction) = fraction {
                    let bar = ProgressBar::new(fraction)
                        .desired_width(150.0)
                        .desired_height(6.0);
                    ui.add(bar.fill(Palette::of(ui).accent))
                        .accessible_name("Progress");
                }
                ui.add(Label::new(faint(text)).truncate());
            });
        });
    });
}

fn describe(store: &Store) -> (String, Option<f32>) {
    let document = store.document.as_ref();
    if let Some((name, _)) = &store.opening {
        return (format!("Reading {name}…"), None);
    }
    if document.is_some_and(|document| document.is_reloading()) {
        return ("Reading the ontology…".to_owned(), None);
    }
    let Some(job) =
        document.and_then(|document| document.job.as_ref().or(document.tracing.as_ref()))
    else {
        return (store.messages.status.clone(), None);
    };
    if job.task.is_cancelled() {
        return ("Stopping…".to_owned(), None);
    }
    let progress = job.progress();
    let mut parts = vec![if progress.stage.is_empty() {
        format!("{}…", job.title)
    } else {
        progress.stage
    }];
    parts.extend(
        progress
            .tests
            .map(|(done, total)| format!("{} of {}", number(done), number(total))),
    );
    parts.push(match (progress.time_left, progress.stage_time_left) {
        (Some(left), _) => format!("about {} left", roughly(left)),
        (None, Some(left)) => format!("about {} left in this step", roughly(left)),
        (None, None) => format!("{} so far", roughly(job.elapsed())),
    });
    (parts.join("  ·  "), Some(progress.fraction.unwrap_or(0.0)))
}

fn roughly(time: Duration) -> String {
    match time.as_secs().max(1) {
        seconds @ ..90 => format!("{seconds} s"),
        seconds @ ..5400 => format!("{} min", seconds.div_ceil(60)),
        seconds => format!("{} h", seconds.div_ceil(3600)),
    }
}
