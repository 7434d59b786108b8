//! The charts of the overview.

use std::sync::Arc;

use egui::Ui;

use crate::explain::Cause;
use crate::gui::store::{Counted, Finding, Subject, Traced, cause_key};
use crate::gui::views::parts::causes::describe;
use crate::gui::views::parts::cell::Half;
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{
    Chart, ChartBar, card_ui, choice_ui, count, faint, number, ranking_ui, strong,
};

/// The chart of causes shows the largest so many.
const CAUSES: usize = 6;

#[derive(Default)]
pub(super) struct State {
    /// Whose causes, and whose answers on the data, are shown.
    causes_of: String,
    data_of: String,
}

impl State {
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        cx: &mut Cx<'_>,
        results: &[(Subject, Arc<Finding>)],
        half: Half,
    ) {
        if results.is_empty() {
            return;
        }
        card_ui(ui, |ui| shares_ui(ui, cx, results, half));
        if let Some(traced) = cx
            .document
            .traced
            .clone()
            .filter(|traced| traced.is_of(&cx.document.fresh_results()))
        {
            self.causes_ui(ui, cx, &traced, half);
        }
        if let Some(counted) = cx
            .document
            .counted
            .clone()
            .filter(|counted| cx.document.staleness_of_count(counted).is_none())
        {
            card_ui(ui, |ui| self.data_ui(ui, cx, &counted));
        }
    }

    fn causes_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, traced: &Traced, half: Half) {
        let all = || {
            traced
                .causes
                .causes
                .iter()
                .filter(|cause| half == Half::Both || cause.example.sparql.is_some())
        };
        let mut names = cx.document.reasoners();
        names.retain(|name| all().any(|cause| cause.reasoner == *name));
        if names.is_empty() {
            return;
        }
        card_ui(ui, |ui| {
            let name = "Failures by cause";
            heading_ui(ui, name, &mut self.causes_of, &names);
            let own: Vec<&Cause> = all()
                .filter(|cause| cause.reasoner == self.causes_of)
                .collect();
            let largest = if own.len() > CAUSES {
                format!("The {CAUSES} largest of {} causes. ", own.len())
            } else {
                String::new()
            };
            ui.label(faint(format!(
                "{largest}Each bar counts the counterexamples that come from one missed step."
            )));
            let bar = |cause: &&Cause| {
                let (title, what) = describe(cause, &cx.words);
                let tooltip = format!(
                    "{title}\n{}: {what}.\nClick to see them.",
                    count(cause.count, "counterexample")
                );
                (title, cause.count, tooltip)
            };
            if let Some(index) = ranking_ui(
                ui,
                name,
                &own.iter().take(CAUSES).map(bar).collect::<Vec<_>>(),
            ) {
                cx.go(Destination::Cause {
                    reasoner: self.causes_of.clone(),
                    key: cause_key(own[index]),
                });
            }
        });
    }

    fn data_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, counted: &Counted) {
        let name = "Tests against your data";
        heading_ui(ui, name, &mut self.data_of, &counted.reasoners);
        ui.label(faint(
            "The share of tests that it passes, beside the share of answers that it finds in your data.",
        ));
        let (queries, mut bars) = (&counted.check.queries, Vec::new());
        for (group, query) in queries.iter().enumerate() {
            let finding = cx.document.finding(&Subject::Query(query.name.clone()));
            let tests = finding
                .and_then(|finding| Some(finding.cell(&self.data_of)?.1.answers))
                .filter(|it| it.not_run == 0)
                .map(|it| (it.passed, it.tests));
            let cell = query
                .cells
                .iter()
                .find(|cell| cell.reasoner == self.data_of && cell.returned.is_ok());
            let answers = cell.map(|cell| {
                (
                    query.certain.saturating_sub(cell.missed_count()),
                    query.certain,
                )
            });
            for (series, (share, what)) in [(tests, "tests passed"), (answers, "answers found")]
                .into_iter()
                .enumerate()
            {
                let Some((part, whole)) = share.filter(|share| share.1 > 0) else {
                    continue;
                };
                let tooltip = format!(
                    "{}: {} of {} {what}",
                    query.name,
                    number(part),
                    number(whole)
                );
                bars.push(ChartBar {
                    group,
                    series,
                    value: 100.0 * part as f64 / whole as f64,
                    tooltip,
                });
            }
        }
        let groups = queries.iter().map(|query| query.name.clone()).collect();
        let chart = Chart {
            name,
            groups,
            series: vec!["Tests passed".into(), "Answers found in your data".into()],
            bars,
        };
        if let Some((group, series)) = chart.ui(ui) {
            let (query, reasoner) = (queries[group].name.clone(), self.data_of.clone());
            cx.go(if series == 0 {
                Destination::Failures {
                    subject: Subject::Query(query),
                    reasoner,
                }
            } else {
                Destination::Data { query, reasoner }
            });
        }
    }
}

/// The title of a chart that is about one reasoner. The last is chosen at first.
fn heading_ui(ui: &mut Ui, title: &str, chosen: &mut String, names: &[String]) {
    if !names.contains(chosen) {
        *chosen = names.last().cloned().unwrap_or_default();
    }
    ui.horizontal(|ui| {
        ui.label(strong(title));
        let choices: Vec<_> = names
            .iter()
            .map(|name| (name.clone(), name.clone()))
            .collect();
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            choice_ui(
                ui,
                &format!("Reasoner for “{title}”"),
                chosen,
                &choices,
                150.0,
            );
        });
    });
}

fn shares_ui(ui: &mut Ui, cx: &mut Cx<'_>, results: &[(Subject, Arc<Finding>)], half: Half) {
    let reasoners = cx.document.reasoners();
    let mut bars = Vec::new();
    for (group, (subject, finding)) in results.iter().enumerate() {
        for (series, reasoner) in reasoners.iter().enumerate() {
            let Some((_, counts)) = finding
                .cell(reasoner)
                .map(|(cell, totals)| half.of(cell, totals))
            else {
                continue;
            };
            // A cancelled run has no share to show, nor has a reasoner that never replied.
            if counts.tests > counts.errors && counts.not_run == 0 {
                let tooltip = format!(
                    "{} on {reasoner}: {}.\nClick to see the tests.",
                    subject.title(),
                    counts.in_words()
                );
                bars.push(ChartBar {
                    group,
                    series,
                    value: 100.0 * counts.passed as f64 / counts.tests as f64,
                    tooltip,
                });
            }
        }
    }
    let name = "Share of tests passed";
    ui.label(strong(name));
    ui.label(faint("A share of tests is not a share of real answers: one failed test can stand for most of your data, or for none of it."));
    let groups = results
        .iter()
        .map(|(subject, _)| subject.title().to_owned())
        .collect();
    let chart = Chart {
        name,
        groups,
        series: reasoners.clone(),
        bars,
    };
    if let Some((group, series)) = chart.ui(ui) {
        cx.go(Destination::Failures {
            subject: results[group].0.clone(),
            reasoner: reasoners[series].clone(),
        });
    }
}
