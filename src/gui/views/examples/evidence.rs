//! One counterexample: its data as a graph, what was missed, and why.

use std::sync::Arc;

use egui::{Align, Layout, RichText, Ui};

use crate::explain::{Explanation, Inference};
use crate::gui::store::{
    Attempt, Command, Derived, Export, Purpose, RepairTarget, Subject, Words, message,
};
use crate::gui::theme::{self, BODY, GAP, Palette};
use crate::gui::views::parts::causes::Example;
use crate::gui::views::parts::proof::{diagnosis_ui, picture, proof_ui};
use crate::gui::views::parts::reason::marked_reason_ui;
use crate::gui::views::parts::shared::{
    asserted, axioms_ui, copy, outcome_look, outcome_ui, ready_ui, turtle,
};
use crate::gui::views::sandbox::{Question, Source, Trials};
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{
    card, chip_ui, code_block_ui, code_ui, faint, graph_ui, pane_ui, primary, section_ui, sentence,
    side_ui,
};
use crate::results::{Counterexample, Outcome, Triple};
use crate::words::heading;

#[derive(Default)]
pub(super) struct State {
    trial: Trials,
    explanation: Derived<(u64, u64, usize, usize), Explanation>,
}

impl Example {
    fn headline(&self, words: &Words, explanation: Option<&Explanation>) -> String {
        let (reasoner, found) = (&self.cell().reasoner, self.found());
        if let (Subject::Query(name), Some(wrong)) = (
            &self.subject,
            words.wrong_rows(&found.missing, &found.extra),
        ) {
            return format!("On {name}, {reasoner} {wrong}");
        }
        let what = match &self.subject {
            _ if found.sparql.is_none() => "that this data is inconsistent".to_owned(),
            Subject::Query(name) if found.missing.iter().all(Vec::is_empty) => {
                format!("that {name} holds")
            }
            Subject::Query(name) => {
                format!("the answer “{}” to {name}", words.rows(&found.missing))
            }
            Subject::Ground => {
                let last = explanation.and_then(|it| Some((it, it.steps.last()?)));
                match last.filter(|(_, step)| step.reason == Inference::Query) {
                    Some((it, step)) => {
                        let claim = |&step: &usize| words.claim(&it.steps[step]);
                        step.premises
                            .iter()
                            .map(claim)
                            .collect::<Vec<_>>()
                            .join(", ")
                    }
                    None => words.pattern(found.sparql.as_deref().unwrap_or_default()),
                }
            }
        };
        format!("{reasoner} misses {what}")
    }
}

impl State {
    fn explanation(&mut self, cx: &Cx<'_>, example: &Example) -> Option<Attempt<Arc<Explanation>>> {
        let reasoner = example.cell().reasoner.clone();
        if !cx.document.has_axioms_of(&example.finding.basis) {
            return Some(Err(
                "this result is out of date. Run again to see why".to_owned()
            ));
        }
        if !cx.document.may_use(&reasoner) {
            return Some(Err("an explanation asks the reasoner, and you have not trusted it yet. Run again to do so".to_owned()));
        }
        self.explanation.get(
            cx.workers,
            (
                cx.words.loaded.id,
                example.finding.id,
                example.cell,
                example.index,
            ),
            || {
                let (mut setting, found) = (
                    cx.document.setting(&cx.engines.options),
                    example.found().clone(),
                );
                setting.options.clone_from(&example.finding.basis.options);
                move |cancel: &_| {
                    setting
                        .quietly(cancel, |run| {
                            setting.loaded.analysis.explain(&found, &reasoner, run)
                        })
                        .map_err(message)
                }
            },
        )
    }

    /// `stepper` draws from right to left.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        cx: &mut Cx<'_>,
        example: &Example,
        stepper: impl FnOnce(&mut Ui),
    ) {
        let (found, words) = (example.found(), cx.words.clone());
        let attempt = self.explanation(cx, example);
        let explanation = attempt.as_ref().and_then(|attempt| attempt.as_deref().ok());
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                stepper(ui);
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let headline = RichText::new(example.headline(&words, explanation))
                        .font(theme::bold(BODY + 1.0));
                    ui.add(egui::Label::new(headline).truncate());
                });
            });
        });
        let bar = egui::Panel::bottom("evidence actions")
            .resizable(false)
            .show_separator_line(false);
        bar.frame(egui::Frame::new().inner_margin(egui::Margin {
            top: 8,
            ..egui::Margin::ZERO
        }))
        .show(ui, |ui| {
            ui.horizontal_wrapped(|ui| actions_ui(ui, cx, example));
        });
        side_ui(ui, "evidence", Align::Max, 0.5, |ui| {
            pane_ui(ui, "why", |ui| {
                if let Some(explanation) = explanation {
                    diagnosis_ui(ui, &words, explanation);
                }
                question_ui(ui, cx, found);
                match &attempt {
                    Some(Ok(explanation)) => return proof_ui(ui, cx, explanation),
                    Some(Err(error)) => {
                        _ = ui.weak(format!("No proof is shown. {}", sentence(error)))
                    }
                    None => _ = ui.label(faint("Asking the reasoner about each step…")),
                }
                section_ui(ui, "Follows from these axioms");
                axioms_ui(
                    ui,
                    cx,
                    &found.axioms,
                    cx.document.has_axioms_of(&example.finding.basis),
                );
            });
        });
        let others = egui::Panel::bottom("evidence others")
            .resizable(false)
            .show_separator_line(false);
        others
            .frame(card(ui).inner_margin(10).outer_margin(egui::Margin {
                top: 8,
                ..egui::Margin::ZERO
            }))
            .show(ui, |ui| {
                self.others_ui(ui, cx, found);
            });
        let facts = explanation.map_or_else(|| asserted(&found.abox), picture);
        let answer = explanation
            .and_then(|it| it.answer.as_ref().filter(|_| found.lacks.is_empty()))
            .or(found.missing.first())
            .or(found.extra.first());
        let height = ui.available_height();
        graph_ui(
            ui,
            height..=height,
            &facts,
            answer.map_or(&[], Vec::as_slice),
            &|term| words.term(term),
        );
    }

    fn others_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, found: &Counterexample) {
        ui.label(faint("Every reasoner on this data"));
        let question = Question {
            turtle: Triple::ntriples(&found.abox),
            sparql: found.sparql.clone(),
        };
        let (reasoners, palette) = (cx.document.reasoners(), Palette::of(ui));
        let trial = self.trial.get(cx, (&question, Source::Check), reasoners);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = egui::vec2(GAP / 2.0, 0.0);
            if trial.is_none() {
                for reasoner in cx.document.reasoners() {
                    chip_ui(ui, palette.weak, &format!("… {reasoner}"));
                }
            }
            let Some(trial) = ready_ui(ui, trial, "") else {
                return;
            };
            for (reasoner, (outcome, _)) in trial.reasoners.iter().zip(&trial.trial.outcomes) {
                // Where Lacuna cannot show the contradiction again, a pass would say nothing.
                let is_void = found.sparql.is_none() && trial.trial.is_consistent != Some(false);
                let outcome = if is_void { &Outcome::NotRun } else { outcome };
                let (mark, colour, _) = outcome_look(palette, outcome);
                chip_ui(ui, colour, &format!("{mark} {reasoner}")).on_hover_ui(|ui| {
                    ui.set_width(300.0);
                    outcome_ui(ui, &cx.words, reasoner, outcome, found.sparql.is_none());
                });
            }
        });
    }
}

fn question_ui(ui: &mut Ui, cx: &mut Cx<'_>, found: &Counterexample) {
    let (palette, words) = (Palette::of(ui), &cx.words);
    let (expected, returned) = match &found.sparql {
        Some(sparql) => {
            code_block_ui(ui, &words.sparql(sparql));
            let is_boolean = found.missing.iter().chain(&found.extra).all(Vec::is_empty);
            let told = |rows: &[_]| {
                if is_boolean && rows.is_empty() {
                    "no".to_owned()
                } else {
                    words.some_rows(rows)
                }
            };
            (
                told(&found.missing),
                told(if found.extra.is_empty() {
                    &found.returned
                } else {
                    &found.extra
                }),
            )
        }
        None => ("inconsistent".to_owned(), "consistent".to_owned()),
    };
    ui.horizontal_wrapped(|ui| {
        ui.weak(if found.returned.len() == found.extra.len() {
            "Expected"
        } else {
            "Expected too"
        });
        code_ui(ui, &expected);
        ui.add_space(GAP);
        ui.weak(if found.extra.is_empty() {
            heading::RETURNED
        } else {
            heading::WRONG
        });
        ui.label(
            RichText::new(returned)
                .font(theme::mono())
                .color(palette.bad),
        );
    });
    if !found.lacks.is_empty() {
        ui.horizontal_wrapped(|ui| {
            ui.weak(heading::LACKS);
            code_ui(ui, &words.facts(&found.lacks));
        });
    }
    for note in &found.notes {
        let note = cx.words.prose(note);
        marked_reason_ui(ui, cx, ("⚠", palette.doubt), &note, faint);
    }
}

fn actions_ui(ui: &mut Ui, cx: &mut Cx<'_>, example: &Example) {
    let (found, reasoner) = (example.found(), example.cell().reasoner.clone());
    if ui.add(primary(ui, "Find a repair")).clicked() {
        let is_ground = example.subject == Subject::Ground;
        cx.ask(Command::Repair(RepairTarget {
            reasoners: vec![reasoner.clone()],
            is_ground,
        }));
        cx.go(Destination::Repair {
            reasoner: reasoner.clone(),
            is_ground,
        });
    }
    if ui.button("Edit and rerun").clicked() {
        cx.go(Destination::Sandbox {
            abox: found.abox.clone(),
            sparql: found.sparql.clone(),
        });
    }
    if ui.button("Copy as Turtle").clicked() {
        let text = turtle(&found.abox, &cx.words);
        copy(ui, cx, "the data as Turtle", text);
    }
    if let Some(sparql) = &found.sparql
        && ui.button("Copy the SPARQL").clicked()
    {
        copy(ui, cx, "the query", sparql.clone());
    }
    let can_export =
        cx.document.has_axioms_of(&example.finding.basis) && cx.document.may_use(&reasoner);
    let export = ui.add_enabled(can_export, egui::Button::new("Export for a bug report…"));
    if export
        .on_hover_text("A folder that reproduces this without Lacuna")
        .clicked()
    {
        cx.ask(Command::Choose(Purpose::Export(Export::BugReport(
            Arc::new(found.clone()),
            reasoner,
        ))));
    }
}
