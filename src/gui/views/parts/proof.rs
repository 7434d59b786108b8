//! An explanation: the missed step in plain words, the proof, and the axioms that it needs.

use egui::text::{LayoutJob, TextWrapping};
use egui::{Frame, Label, Margin, RichText, Ui};

use super::shared::axioms_ui;
use crate::explain::{Explanation, Inference, Status};
use crate::gui::store::Words;
use crate::gui::theme::{GAP, Palette, RADIUS};
use crate::gui::views::Cx;
use crate::gui::widgets::{Standing, code_job, faint, marked_ui, number, section_ui};
use crate::results::Triple;

/// A longer proof shows the steps around the missed one, and says so.
const MAX_STEPS: usize = 60;

pub(in crate::gui::views) fn picture(explanation: &Explanation) -> Vec<(Triple, Standing)> {
    let standing = |status| match status {
        Status::Asserted => Standing::Asserted,
        Status::Inferred => Standing::Inferred,
        Status::Missed => Standing::Missed,
        Status::InCase | Status::Unknown => Standing::Implied,
    };
    // What holds in one case only would be drawn as if it held.
    let facts = explanation
        .facts
        .iter()
        .filter(|fact| fact.status != Status::InCase);
    facts
        .map(|fact| (fact.triple.clone(), standing(fact.status)))
        .collect()
}

pub(in crate::gui::views) fn diagnosis_ui(ui: &mut Ui, words: &Words, explanation: &Explanation) {
    let Some(missed) = &explanation.missed else {
        return;
    };
    ui.label(words.missed(missed, &words.loaded.analysis));
    ui.label(faint(missed.standing()));
}

pub(in crate::gui::views) fn proof_ui(ui: &mut Ui, cx: &mut Cx<'_>, explanation: &Explanation) {
    let (words, palette) = (cx.words.clone(), Palette::of(ui));
    let missed = explanation.missed.as_ref().map(|missed| missed.step);
    section_ui(ui, "Why it follows");
    let steps = &explanation.steps;
    let first = missed
        .unwrap_or(0)
        .saturating_sub(MAX_STEPS / 2)
        .min(steps.len().saturating_sub(MAX_STEPS));
    if steps.len() > MAX_STEPS {
        ui.label(faint(format!(
            "Steps {} to {} of {}",
            first + 1,
            first + MAX_STEPS,
            number(steps.len())
        )));
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let shown = || steps.iter().enumerate().skip(first).take(MAX_STEPS);
        let given = shown()
            .take_while(|(_, step)| step.reason == Inference::Asserted)
            .count();
        // Several to a line, so that the missed step is in sight.
        let margin = Margin {
            left: 24,
            ..Margin::same(4)
        };
        if given > 0 {
            Frame::new().inner_margin(margin).show(ui, |ui| {
                ui.spacing_mut().interact_size.y = 16.0;
                ui.spacing_mut().item_spacing = egui::vec2(1.5 * GAP, 2.0);
                ui.horizontal_wrapped(|ui| {
                    for (index, step) in shown().take(given) {
                        let claim = format!("{}. {}", index + 1, words.claim(step));
                        let (job, width) = (code_job(palette, &claim), ui.max_rect().width());
                        ui.label(ui.painter().layout_job(LayoutJob {
                            wrap: TextWrapping::wrap_at_width(width),
                            ..job
                        }));
                    }
                    if let Some((_, step)) = shown().take(given).next() {
                        ui.add(Label::new(faint(words.inference(step))).extend());
                    }
                });
            });
        }
        for (index, step) in shown().skip(given) {
            let (mark, colour) = match step.status {
                Status::Asserted => ("", palette.weak),
                Status::Inferred => ("✔", palette.accent),
                Status::Missed => ("✘", palette.bad),
                Status::InCase | Status::Unknown => ("∴", palette.unnamed),
            };
            let is_missed = missed == Some(index);
            let margin = Margin {
                left: 4 + 12 * step.depth.min(6) as i8,
                ..Margin::same(4)
            };
            let frame = Frame::new().corner_radius(RADIUS).inner_margin(margin);
            frame
                .fill(if is_missed {
                    palette.tint(palette.bad)
                } else {
                    palette.card
                })
                .show(ui, |ui| {
                    ui.take_available_width();
                    let claim = format!("{}. {}", index + 1, words.claim(step));
                    marked_ui(ui, mark, colour, code_job(palette, &claim));
                    marked_ui(ui, "", colour, faint(words.inference(step)));
                    if is_missed {
                        marked_ui(
                            ui,
                            "",
                            colour,
                            RichText::new("This is the step that is missed.")
                                .size(12.5)
                                .color(palette.bad),
                        );
                    }
                });
        }
    });
    section_ui(
        ui,
        if explanation.is_minimal {
            "The axioms that it needs"
        } else {
            "Follows from these axioms"
        },
    );
    axioms_ui(ui, cx, &explanation.axioms, true);
}
