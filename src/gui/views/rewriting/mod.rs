//! The rules of one query's rewriting, each with its derivation and its tests.

use std::sync::Arc;

use egui::{Align, Ui};

use super::parts::reason::reason_bullet_ui;
use super::parts::shared::{
    MAX_LISTED, axiom_ui, axioms_ui, copy, finding_ui, more_ui, outcome_look, ready_ui, subject_ui,
};
use super::{Cx, Destination, View};
use crate::gui::store::{Derived, Finding, Subject, WordsKey};
use crate::gui::theme::{self, GAP, Palette, SMALL};
use crate::gui::widgets::{
    List, code_block_ui, code_ui, empty_ui, faint, fixed_page_ui, matches, number, pane_ui,
    search_ui, section_ui, segments_ui, side_ui, strong, title_ui,
};
use crate::results::{Outcome, Part};

const PARTS: [(Part, &str, &str); 3] = [
    (
        Part::Query,
        "Answers",
        "Data that matches one of these rules gives an answer.",
    ),
    (
        Part::Program,
        "Further facts",
        "These rules derive facts from facts. They are needed for recursion, or where there is no query.",
    ),
    (
        Part::Bottom,
        "Contradictions",
        "Data that matches one of these rules is inconsistent (⊥).",
    ),
];

#[derive(Default)]
pub(super) struct State {
    search: String,
    /// `None` is the first part that has rules.
    part: Option<Part>,
    selected: Option<(Subject, Part, usize)>,
    listing: Derived<(u64, WordsKey, Part, String), Listing>,
}

struct Listing {
    finding: Arc<Finding>,
    part: Part,
    rules: Vec<usize>,
    /// Pairs of a rule of this part and a test that was made from it, in order.
    tests: Vec<(usize, usize)>,
}

impl State {
    pub fn reveal(&mut self, subject: &Subject, part: Part, index: usize) {
        self.search.clear();
        self.part = Some(part);
        self.selected = Some((subject.clone(), part, index));
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Rewriting", View::Rewriting.purpose(), |ui| {
                subject_ui(ui, cx)
            });
            let Some(finding) = finding_ui(ui, cx) else {
                return;
            };
            let rewriting = &finding.result.rewriting;
            let first = PARTS
                .iter()
                .map(|part| part.0)
                .find(|&part| !rewriting.rules(part).is_empty());
            let mut part = self.part.or(first).unwrap_or(Part::Query);
            ui.horizontal_wrapped(|ui| {
                search_ui(ui, &mut self.search, "Search the rules", 220.0);
                let choices = PARTS.map(|(part, title, _)| {
                    (
                        part,
                        format!("{title}  {}", number(rewriting.rules(part).len())),
                    )
                });
                if segments_ui(ui, &mut part, &choices) {
                    self.part = Some(part);
                }
            });
            ui.add_space(GAP / 2.0);
            let listing = self.listing.latest(
                cx.workers,
                (finding.id, cx.words.key(), part, self.search.clone()),
                || {
                    let (finding, search, words) = (
                        Arc::clone(&finding),
                        self.search.to_lowercase(),
                        cx.words.clone(),
                    );
                    move |_: &_| {
                        let all = finding.result.rewriting.rules(part);
                        let rules = (0..all.len())
                            .filter(|&index| matches(&search, || words.rule(&all[index])))
                            .collect();
                        let tests = finding.result.tests.iter().zip(0..);
                        let mut tests: Vec<_> = tests
                            .filter(|(test, _)| test.rule.0 == part)
                            .map(|(test, index)| (test.rule.1, index))
                            .collect();
                        tests.sort_unstable();
                        Ok(Listing {
                            finding,
                            part,
                            rules,
                            tests,
                        })
                    }
                },
            );
            if let Some(listing) = ready_ui(ui, listing, "Searching…") {
                self.listing_ui(ui, cx, &listing);
            }
        });
    }

    fn listing_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, listing: &Listing) {
        let (finding, part, shown) = (&listing.finding, &listing.part, &listing.rules);
        let all = finding.result.rewriting.rules(*part);
        let chosen = self
            .selected
            .as_ref()
            .filter(|it| it.0 == *cx.subject && it.1 == *part);
        let at = chosen
            .and_then(|it| shown.binary_search(&it.2).ok())
            .or((!shown.is_empty()).then_some(0));
        side_ui(ui, "rule", Align::Max, 0.38, |ui| {
            pane_ui(ui, "rule", |ui| {
                if let Some(at) = at {
                    rule_ui(ui, cx, listing, shown[at]);
                    ui.separator();
                }
                ui.label(faint(finding.result.rewriting.summary()));
                for note in &finding.result.rewriting.notes {
                    let note = cx.words.about(&finding.basis).prose(note);
                    reason_bullet_ui(ui, cx, &note);
                }
            });
        });
        let header = |ui: &mut Ui| {
            egui::Frame::new().inner_margin(8).show(ui, |ui| {
                ui.label(faint(
                    PARTS.iter().find(|it| it.0 == *part).map_or("", |it| it.2),
                ))
            });
            if shown.is_empty() {
                empty_ui(
                    ui,
                    "No rule to show",
                    if all.is_empty() {
                        "This rewriting needs none of this kind."
                    } else {
                        "None matches the search."
                    },
                    None,
                );
            }
        };
        let picked = List::new("Rules", shown.len(), at).with_header_ui(ui, header, |row| {
            let index = shown[row.index];
            row.styled(
                row.between(8.0, 0.0),
                Align::Min,
                &number(index + 1),
                theme::regular(SMALL),
                row.palette.weak,
            );
            row.code(row.between(58.0, 8.0), &cx.words.rule(&all[index]));
        });
        if let Some(row) = picked.row {
            self.selected = Some((cx.subject.clone(), *part, shown[row]));
        }
    }
}

fn rule_ui(ui: &mut Ui, cx: &mut Cx<'_>, listing: &Listing, index: usize) {
    let (finding, part) = (&listing.finding, listing.part);
    let (result, words) = (&finding.result, cx.words.clone());
    let rule = &result.rewriting.rules(part)[index];
    ui.horizontal(|ui| {
        ui.label(strong(format!("Rule {}", number(index + 1))));
        if ui
            .with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                ui.link("Copy")
            })
            .inner
            .clicked()
        {
            copy(ui, cx, "the rule", words.rule(rule));
        }
    });
    let mut body = words.each_fact(&rule.body);
    body.extend(rule.conditions.iter().map(|it| words.condition(it)));
    let lines = format!("{} <-\n  {}", words.head(rule), body.join(",\n  "));
    code_block_ui(ui, lines.trim_end());
    section_ui(ui, "Derived with these axioms");
    let are_known = cx.document.has_axioms_of(&finding.basis);
    if are_known && rule.axioms.len() > 1 {
        for (step, &axiom) in rule.axioms.iter().enumerate().take(MAX_LISTED) {
            axiom_ui(ui, cx, axiom, &(step + 1).to_string());
        }
        more_ui(ui, rule.axioms.len());
    } else {
        axioms_ui(ui, cx, &rule.axioms, are_known);
    }
    section_ui(ui, "Tested by");
    let [start, end] =
        [index, index + 1].map(|rule| listing.tests.partition_point(|it| it.0 < rule));
    let tests = &listing.tests[start..end];
    if tests.is_empty() {
        ui.weak("No test of its own was made from this rule.");
    }
    for &(_, test) in tests.iter().take(MAX_LISTED) {
        ui.horizontal_wrapped(|ui| {
            if ui.link(format!("Test {}", number(test + 1))).clicked() {
                cx.go(Destination::Test(test));
            }
            for cell in &result.cells {
                let (mark, colour, _) = outcome_look(
                    Palette::of(ui),
                    cell.outcomes.get(test).unwrap_or(&Outcome::NotRun),
                );
                ui.label(faint(format!("{mark}\u{a0}{}", cell.reasoner)).color(colour));
            }
        });
        code_ui(ui, &words.facts(&result.tests[test].abox));
    }
    more_ui(ui, tests.len());
}
