//! Which reasoner is enough, and the kinds of gap, each with the way to its example and its next step.

use std::sync::Arc;

use egui::{RichText, Ui};

use crate::explain::{Cause, KindOfGap, Need, NextStep, kinds_of_gap};
use crate::gui::store::{Derived, Subject, Traced, cause_key};
use crate::gui::theme::{self, BODY, GAP};
use crate::gui::views::parts::cell::Half;
use crate::gui::views::parts::shared::axioms_ui;
use crate::gui::views::{Cx, Destination, View};
use crate::gui::widgets::{card_ui, count, faint, strong, verdict_line_ui};
use crate::words::heading;

/// The rest are folded away.
const SHOWN: usize = 4;
const MAX_AXIOMS: usize = 30;

#[derive(Default)]
pub(super) struct State {
    need: Derived<(Vec<u64>, Vec<String>), Option<Need>>,
    gaps: Derived<u64, Vec<KindOfGap>>,
}

impl State {
    pub fn need_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let (fresh, reasoners) = (cx.document.fresh_results(), cx.document.reasoners());
        let checked = fresh.iter().filter(|it| it.0 != Subject::Ground).count();
        if checked != cx.document.project().queries.len() {
            return;
        }
        let key = (fresh.iter().map(|it| it.1.id).collect(), reasoners.clone());
        let need = self.need.get(cx.workers, key, || {
            move |_: &_| {
                Ok(Need::of(
                    &Vec::from_iter(fresh.iter().map(|it| &it.1.result)),
                    &reasoners,
                    None,
                ))
            }
        });
        if let Some(Some(need)) = need.and_then(Result::ok).as_deref() {
            let (verdict, text) = need.headline();
            verdict_line_ui(ui, verdict, RichText::new(text).font(theme::bold(BODY)));
        }
    }

    pub fn gaps_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, half: Half) {
        let traced = cx.document.traced.clone();
        let Some(traced) = traced.filter(|it| it.is_of(&cx.document.fresh_results())) else {
            return;
        };
        let (source, loaded) = (Arc::clone(&traced), Arc::clone(&cx.words.loaded));
        let gaps = self.gaps.get(cx.workers, traced.id, || {
            move |_: &_| {
                let results =
                    Vec::from_iter(source.sources.iter().map(|it| (it.0.title(), &it.1.result)));
                Ok(kinds_of_gap(&results, &source.causes, loaded.ontology()))
            }
        });
        let Some(Ok(gaps)) = gaps else { return };
        let reasoners = cx.document.reasoners();
        let is_shown = |it: &&KindOfGap| {
            (half == Half::Both || it.construct.next_step() != NextStep::Guard)
                && it.reasoners.iter().any(|it| reasoners.contains(it))
        };
        let gaps = Vec::from_iter(gaps.iter().filter(is_shown));
        if gaps.is_empty() {
            return;
        }
        card_ui(ui, |ui| {
            ui.label(strong(heading::GAPS));
            let (first, rest) = gaps.split_at(SHOWN.min(gaps.len()));
            first.iter().for_each(|it| gap_ui(ui, cx, &traced, it));
            if !rest.is_empty() {
                ui.collapsing(count(rest.len(), "more kind"), |ui| {
                    rest.iter().for_each(|it| gap_ui(ui, cx, &traced, it))
                });
            }
            if traced.causes.untraced > 0 {
                let untraced = count(traced.causes.untraced, "counterexample");
                ui.label(faint(format!(
                    "Not traced, and perhaps of other kinds: {untraced}."
                )));
            }
        });
    }
}

fn gap_ui(ui: &mut Ui, cx: &mut Cx<'_>, traced: &Traced, gap: &KindOfGap) {
    let example_of = |cause: &Cause| Destination::Cause {
        reasoner: cause.reasoner.clone(),
        key: cause_key(cause),
    };
    let (best, title) = (&traced.causes.causes[gap.causes[0]], gap.construct.title());
    ui.push_id(title, |ui| {
        ui.spacing_mut().item_spacing.y = GAP / 4.0;
        ui.horizontal_wrapped(|ui| {
            ui.label(strong(title));
            ui.label(gap.reasoners.join(", "));
            ui.label(faint(gap.reach()));
        });
        ui.label(cx.words.instance(best));
        let (id, next) = (ui.make_persistent_id("axioms"), gap.construct.next_step());
        let mut is_open = ui.data(|it| it.get_temp(id)).unwrap_or(false);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0 * GAP;
            if ui
                .link("See the example")
                .accessible_name(format!("See the example of: {title}"))
                .clicked()
            {
                cx.go(example_of(best));
            }
            if ui.link(next.in_window()).clicked() {
                cx.go(match next {
                    NextStep::Repair => Destination::Repair {
                        reasoner: best.reasoner.clone(),
                        is_ground: gap.queries.is_empty(),
                    },
                    NextStep::PromiseUniqueNames => Destination::View(View::Options),
                    NextStep::Guard => Destination::View(View::Guard),
                    NextStep::BugReport => example_of(best),
                });
            }
            let verb = if is_open {
                "Hide the axioms"
            } else {
                "Show the axioms"
            };
            is_open ^= !gap.axioms.is_empty() && ui.link(verb).clicked();
        });
        ui.data_mut(|it| it.insert_temp(id, is_open));
        if is_open {
            axioms_ui(
                ui,
                cx,
                &Vec::from_iter(gap.axioms.iter().copied().take(MAX_AXIOMS)),
                true,
            );
            let more = gap.axioms.len().saturating_sub(MAX_AXIOMS);
            if more > 0 {
                ui.label(faint(format!(
                    "And {}, which the report lists.",
                    count(more, "more axiom")
                )));
            }
        }
    });
}
