//! Why something is complete: the steps of a proof, and the rules and tests that it rests on.

use egui::{Button, Ui};

use super::reason::marked_reason_ui;
use super::shared::MAX_LISTED;
use crate::gui::store::Subject;
use crate::gui::theme::Palette;
use crate::gui::views::{Cx, Destination};
use crate::gui::widgets::{code_ui, faint, number};
use crate::results::{Rewriting, Test};
use crate::verdict::{OwnSuite, Proof, QueryResult};
use crate::words::{Goal, NO_PROOF_KEPT};

/// What the positions in a proof refer to.
#[derive(Clone, Copy)]
pub(in crate::gui::views) struct Suite<'a> {
    rewriting: &'a Rewriting,
    tests: &'a [Test],
    /// Under which the Rewriting and Tests views have them, if they do.
    subject: Option<&'a Subject>,
}

impl<'a> Suite<'a> {
    pub fn of(subject: &'a Subject, result: &'a QueryResult) -> Self {
        Self {
            rewriting: &result.rewriting,
            tests: &result.tests,
            subject: Some(subject),
        }
    }

    pub fn own(own: &'a OwnSuite) -> Self {
        Self {
            rewriting: &own.rewriting,
            tests: &own.tests,
            subject: None,
        }
    }
}

/// `proof` is `None` for a "complete" that an earlier version left.
pub(in crate::gui::views) fn argument_ui(
    ui: &mut Ui,
    cx: &mut Cx<'_>,
    proof: Option<&Proof>,
    goal: Goal,
    suite: Option<Suite<'_>>,
) {
    let Some(proof) = proof else {
        ui.weak(NO_PROOF_KEPT);
        return;
    };
    let (words, colour) = (cx.words.clone(), Palette::of(ui).weak);
    for (index, step) in words.argument(proof, goal).iter().enumerate() {
        let mark = (index + 1).to_string();
        marked_reason_ui(ui, cx, (&mark, colour), step, egui::RichText::new);
    }
    let Some(suite) = proof.own().map(Suite::own).or(suite) else {
        return;
    };
    let mut line_ui = |ui: &mut Ui, name: String, text: String, destination| {
        ui.horizontal_wrapped(|ui| {
            if let Some(subject) = suite.subject
                && ui.link(name).clicked()
            {
                cx.subject.clone_from(subject);
                cx.go(destination);
            }
            code_ui(ui, &text);
        });
    };
    let (title, total) = (proof.rules_in_words(), proof.rule_count());
    pages_ui(ui, &title, total, proof.rules(), |ui, (part, at)| {
        if let Some(rule) = suite.rewriting.rules(part).get(at) {
            let name = format!("Rule {}", number(at + 1));
            line_ui(ui, name, words.rule(rule), Destination::Rule(part, at));
        }
    });
    let (title, total) = (proof.tests_in_words(), proof.test_count());
    pages_ui(ui, &title, total, proof.tests(), |ui, at| {
        if let Some(test) = suite.tests.get(at) {
            let name = format!("Test {}", number(at + 1));
            line_ui(ui, name, words.test(test), Destination::Test(at));
        }
    });
}

/// A list that is folded away at first, and shows a page at a time.
fn pages_ui<T>(
    ui: &mut Ui,
    title: &str,
    total: usize,
    items: impl Iterator<Item = T>,
    mut item_ui: impl FnMut(&mut Ui, T),
) {
    if total == 0 {
        return;
    }
    ui.collapsing(format!("See {title}"), |ui| {
        ui.spacing_mut().interact_size.y = 16.0;
        let (id, last) = (ui.make_persistent_id("page"), (total - 1) / MAX_LISTED);
        let mut page = ui.data(|data| data.get_temp(id)).unwrap_or(0).min(last);
        if last > 0 {
            ui.horizontal(|ui| {
                let mut step =
                    |is_enabled, text| ui.add_enabled(is_enabled, Button::new(text)).clicked();
                let (back, on) = (step(page > 0, "‹ Previous"), step(page < last, "Next ›"));
                page = page + usize::from(on) - usize::from(back);
                ui.label(faint(format!(
                    "Page {} of {}",
                    number(page + 1),
                    number(last + 1)
                )));
            });
            ui.data_mut(|data| data.insert_temp(id, page));
        }
        for item in items.skip(page * MAX_LISTED).take(MAX_LISTED) {
            item_ui(ui, item);
        }
    });
}
