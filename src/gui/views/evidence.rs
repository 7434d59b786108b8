//! One counterexample: its data as a graph, what was missed, and why.

use std::sync::Arc;

use egui::Ui;

use super::sandbox::{Question, Trials};
use super::shared::{asserted, axioms_ui, copy, outcome_ui, ready_ui, turtle};
use super::{Cx, Place};
use crate::gui::store::{Finding, Subject};
use crate::gui::widgets::{bullet_ui, code_block_ui, graph_ui, pane_ui, section_ui};
use crate::results::{Cell, Counterexample, Triple};

pub(super) struct Example {
    pub subject: Subject,
    pub finding: Arc<Finding>,
    pub cell: usize,
    pub index: usize,
}

#[derive(Default)]
pub(super) struct State {
    trial: Trials,
}

impl Example {
    pub fn cell(&self) -> &Cell {
        &self.finding.result.cells[self.cell]
    }

    pub fn found(&self) -> &Counterexample {
        &self.cell().counterexamples[self.index]
    }
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, example: &Example) {
        let (found, words) = (example.found(), cx.words.clone());
        pane_ui(ui, "evidence", |ui| {
            graph_ui(
                ui,
                240.0,
                &asserted(&found.abox),
                found.missing.first().map_or(&[], Vec::as_slice),
                &|term| words.term(term),
            );
            if let Some(sparql) = &found.sparql {
                code_block_ui(ui, &words.sparql(sparql));
                ui.label(format!(
                    "Missed: {}. Returned: {}.",
                    words.rows(&found.missing),
                    words.rows(&found.returned)
                ));
            }
            found.notes.iter().for_each(|note| bullet_ui(ui, note));
            section_ui(ui, "Axioms");
            axioms_ui(
                ui,
                cx,
                &found.axioms,
                cx.document.has_axioms_of(&example.finding.basis),
            );
            section_ui(ui, "Every reasoner on this data");
            let question = Question {
                turtle: Triple::ntriples(&found.abox),
                sparql: found.sparql.clone(),
            };
            if let Some(trial) = ready_ui(
                ui,
                self.trial.get(cx, &question, cx.document.reasoners()),
                "Asking…",
            ) {
                for (reasoner, (outcome, _)) in trial.1.iter().zip(&trial.0.outcomes) {
                    outcome_ui(ui, &words, reasoner, outcome, found.sparql.is_none());
                }
            }
            ui.horizontal(|ui| {
                if ui.button("Edit and rerun").clicked() {
                    cx.go(Place::Sandbox {
                        abox: found.abox.clone(),
                        sparql: found.sparql.clone(),
                    });
                }
                if ui.button("Copy as Turtle").clicked() {
                    copy(ui, cx, "the data as Turtle", turtle(&found.abox, &words));
                }
            });
        });
    }
}
