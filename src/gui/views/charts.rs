//! The charts of the overview.

use std::sync::Arc;

use egui::Ui;

use super::shared::passes;
use super::table::Half;
use super::{Cx, Place};
use crate::gui::store::{Finding, Subject};
use crate::gui::widgets::{Chart, ChartBar, card_ui, faint, strong};

pub(super) fn charts_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    results: &[(Subject, Arc<Finding>)],
    half: Half,
) {
    if !results.is_empty() {
        card_ui(ui, |ui| shares_ui(ui, cx, results, half));
    }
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
            if counts.tests > 0 {
                let tooltip = format!(
                    "{} on {reasoner}: {}.\nClick to see the tests that failed.",
                    subject.title(),
                    passes(counts)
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
        is_percent: true,
    };
    if let Some((group, series)) = chart.ui(ui) {
        cx.go(Place::Failures {
            subject: results[group].0.clone(),
            reasoner: reasoners[series].clone(),
        });
    }
}
