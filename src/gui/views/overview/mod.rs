//! The first page: the verdicts, what each reasoner is safe for, and the charts.

mod charts;
mod findings;
mod tryout;

use std::sync::Arc;

use egui::{Align, Layout, Ui};

use self::tryout::{notice_ui, tryout_ui};
use super::ontology::unsatisfiable_ui;
use super::parts::cell::Half;
use super::parts::suggestions::Suggestions;
use super::parts::table::{SIDE, main_width, table_ui};
use super::{Cx, Destination};
use crate::gui::store::{Command, Derived, Finding, Subject};
use crate::gui::theme::{GAP, Tone};
use crate::gui::widgets::{
    PAGE, banner_ui, bullet_ui, card_ui, count, faint, number, page_ui, segments_ui, some_of,
    strong, title_ui, verdict_line_ui,
};
use crate::report::Regression;
use crate::results::ScopeNote;
use crate::verdict::{Cell, EntityVerdict, Verdict};
use crate::words::conditions;
use crate::words::{Words, heading};

/// A sentence names so many things, and counts the rest.
const NAMED: usize = 3;
/// Names of so few letters in all are listed in full.
const SHORT: usize = 45;

#[derive(Default)]
pub(super) struct State {
    half: Half,
    charts: charts::State,
    findings: findings::State,
    suggestions: Suggestions,
    changes: Derived<(Vec<u64>, usize), Changes>,
}

/// What got worse, and what the baseline has that was not checked.
type Changes = (Vec<Regression>, Vec<String>);

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        if let Some(tryout) = cx.document.tryout.clone() {
            let margin = egui::Margin {
                top: 10,
                bottom: 0,
                ..PAGE
            };
            egui::Frame::new()
                .inner_margin(margin)
                .show(ui, |ui| notice_ui(ui, cx, &tryout));
            return page_ui(ui, "tryout", |ui| {
                title_ui(ui, "Overview, with a repair", "", |ui| self.half_ui(ui));
                tryout_ui(ui, cx, &tryout, self.half);
            });
        }
        page_ui(ui, "overview", |ui| {
            let description = cx.document.project().description.clone();
            let explanation = if description.is_empty() {
                "Will each reasoner return every answer, whatever the data?"
            } else {
                &description
            };
            title_ui(ui, "Overview", explanation, |ui| self.half_ui(ui));
            unchecked_ui(ui, cx);
            unread_ui(ui, cx);
            let ground = cx.document.finding(&Subject::Ground);
            if let Some(finding) = ground.filter(|it| cx.document.has_axioms_of(&it.basis)) {
                unsatisfiable_ui(ui, cx, &finding, None);
            }
            self.baseline_ui(ui, cx);
            self.findings.need_ui(ui, cx);
            let (subjects, results) = (cx.document.subjects(), cx.document.results());
            let wants_queries = cx.document.project().queries.is_empty()
                || cx.document.input.origin == crate::project::Origin::Ontologies;
            let half = self.half;
            let verdicts_ui =
                |ui: &mut Ui, cx: &mut Cx<'_>| card_ui(ui, |ui| table_ui(ui, cx, &subjects, half));
            let mut more_ui = |ui: &mut Ui, cx: &mut Cx<'_>| {
                if wants_queries {
                    card_ui(ui, |ui| first_query_ui(ui, cx, &mut self.suggestions));
                }
                self.charts.ui(ui, cx, &cx.document.fresh_results(), half);
            };
            ui.spacing_mut().item_spacing.y = GAP;
            if let Some(main) = main_width(ui, cx.document.reasoners().len()) {
                ui.horizontal_top(|ui| {
                    ui.allocate_ui_with_layout(
                        egui::vec2(main, 0.0),
                        Layout::top_down(Align::Min),
                        |ui| {
                            verdicts_ui(ui, cx);
                            self.findings.gaps_ui(ui, cx, half);
                            more_ui(ui, cx);
                        },
                    );
                    ui.vertical(|ui| {
                        summaries_ui(ui, cx, 1);
                        scope_ui(ui, &cx.words, &results);
                    });
                });
            } else {
                verdicts_ui(ui, cx);
                self.findings.gaps_ui(ui, cx, half);
                summaries_ui(ui, cx, (ui.available_width() / SIDE).max(1.0) as usize);
                more_ui(ui, cx);
                scope_ui(ui, &cx.words, &results);
            }
        });
    }

    fn half_ui(&mut self, ui: &mut Ui) {
        let choices = [
            (Half::Answers, heading::ANSWERS),
            (Half::Both, "Answers and consistency"),
        ];
        segments_ui(ui, &mut self.half, &choices);
        ui.weak("Verdicts on");
    }

    fn baseline_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let Some((name, baseline)) = cx.document.baseline.clone() else {
            return;
        };
        let findings = cx.document.fresh_results();
        let key = (
            findings.iter().map(|(_, finding)| finding.id).collect(),
            Arc::as_ptr(&baseline).addr(),
        );
        let changes = self.changes.latest(cx.workers, key, || {
            move |_: &_| {
                let results: Vec<_> = findings
                    .iter()
                    .map(|(subject, finding)| finding.result_of(subject))
                    .collect();
                Ok((baseline.regressions(&results), baseline.unchecked(&results)))
            }
        });
        let Some((worse, unchecked)) = changes.as_ref().and_then(|changes| changes.as_deref().ok())
        else {
            return;
        };
        let ground = cx.document.finding(&Subject::Ground);
        let title = |name: &String| match &ground {
            Some(ground) if ground.result.name == *name => Subject::Ground.title().to_owned(),
            _ => name.clone(),
        };
        let mut lines = vec![match worse.len() {
            0 => format!("Nothing that was checked is worse than in {name}."),
            _ => format!("Worse than in {name}:"),
        }];
        lines.extend(
            worse
                .iter()
                .map(|it| format!("{} on {}: {}", title(&it.query), it.reasoner, it.change)),
        );
        if !unchecked.is_empty() {
            lines.push(format!(
                "Checked then, but not now: {}.",
                some_of(unchecked.iter().cloned(), NAMED)
            ));
        }
        banner_ui(
            ui,
            if worse.is_empty() {
                Tone::Info
            } else {
                Tone::Error
            },
            &lines.join("\n"),
            |ui| {
                if ui.button("Stop comparing").clicked() {
                    cx.document.baseline = None;
                }
            },
        );
    }
}

fn unchecked_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    if cx.document.findings.checks.is_empty() && !cx.document.is_busy() {
        let text =
            "Nothing has been checked yet. Lacuna runs no tests on a real engine until you ask.";
        banner_ui(ui, Tone::Info, text, |ui| {
            if ui.button("Run the check").clicked() {
                cx.ask(Command::CheckAll);
            }
        });
    }
}

fn unread_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (unread, missing) = (
        cx.words.loaded.ontology().unread.len(),
        cx.words.loaded.missing_imports(),
    );
    let (text, button, destination) = match (unread, missing) {
        (0, _) => return,
        (_, 0) => (
            format!(
                "{} of the ontology could not be read",
                count(unread, "part")
            ),
            "See which",
            Destination::Unread,
        ),
        _ => (
            format!("{} could not be found", count(missing, "import")),
            "Supply or exclude",
            Destination::Files,
        ),
    };
    banner_ui(
        ui,
        Tone::Warning,
        &format!("{text}. Whatever that could matter to is complete only on conditions."),
        |ui| {
            if ui.button(button).clicked() {
                cx.go(destination);
            }
        },
    );
}

fn first_query_ui(ui: &mut Ui, cx: &mut Cx<'_>, suggestions: &mut Suggestions) {
    ui.label(strong("Now ask what your application asks"));
    ui.label(faint("A reasoner that is incomplete in general can still be complete for your queries. A click on a suggestion checks it."));
    suggestions.ui(ui, cx, 4);
    ui.horizontal(|ui| {
        if ui.button("Write a query").clicked() {
            cx.go(Destination::NewQuery);
        }
        if ui.button("See each class and property").clicked() {
            cx.go(Destination::Classes);
        }
    });
}

fn summaries_ui(ui: &mut Ui, cx: &Cx<'_>, columns: usize) {
    let fresh = cx.document.fresh_results();
    card_ui(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 3.0;
        for (index, row) in cx.document.reasoners().chunks(columns).enumerate() {
            ui.add_space(if index == 0 { 0.0 } else { GAP });
            ui.columns(columns, |uis| {
                for (ui, reasoner) in uis.iter_mut().zip(row) {
                    ui.vertical(|ui| summary_ui(ui, cx, &fresh, reasoner));
                }
            });
        }
    });
}

/// What one reasoner is safe for, and what not.
fn summary_ui(ui: &mut Ui, cx: &Cx<'_>, results: &[(Subject, Arc<Finding>)], reasoner: &str) {
    ui.add(egui::Label::new(strong(reasoner)).truncate());
    let cells = || {
        results
            .iter()
            .filter_map(|(subject, finding)| Some((subject, finding, finding.cell(reasoner)?)))
    };
    let queries: Vec<(&Subject, &Cell)> = cells()
        .filter(|it| *it.0 != Subject::Ground)
        .map(|it| (it.0, it.2.0))
        .collect();
    let verdicts = [
        (Verdict::Complete, "Safe for"),
        (Verdict::Incomplete, "Can miss answers to"),
        (Verdict::Undecided, "Not known for"),
    ];
    for (verdict, start) in verdicts {
        let names: Vec<String> = queries
            .iter()
            .filter(|it| it.1.answers() == verdict)
            .map(|it| it.0.title().to_owned())
            .collect();
        let which = match names.len() {
            0 => continue,
            all if all == cx.document.project().queries.len() && all > 2 => {
                format!("all {all} queries")
            }
            all if names.iter().map(String::len).sum::<usize>() <= SHORT => {
                some_of(names.into_iter(), all)
            }
            _ => some_of(names.into_iter(), NAMED),
        };
        verdict_line_ui(ui, verdict, format!("{start} {which}."));
    }
    if let Some((_, _, (cell, totals))) = cells().find(|it| *it.0 == Subject::Ground) {
        let tally = totals.entities;
        let named = |verdict: Verdict| {
            let entities = cell
                .entities()
                .iter()
                .filter(move |it| it.verdict() == verdict);
            entities.map(|entity| cx.words.short(&entity.iri))
        };
        let which = |verdict: Verdict, total: usize| match total {
            ..=2 => named(verdict).take(total).collect::<Vec<_>>().join(" and "),
            all if all == tally.total => format!("all {} classes and properties", number(all)),
            _ => format!(
                "{} of {} classes and properties",
                number(total),
                number(tally.total)
            ),
        };
        if cell.answers() == Verdict::Complete {
            verdict_line_ui(
                ui,
                Verdict::Complete,
                "Safe for any query about named individuals.",
            );
        } else if tally.complete > 0 {
            let text = format!(
                "Safe for {} of {} classes and properties.",
                number(tally.complete),
                number(tally.total)
            );
            verdict_line_ui(ui, Verdict::Complete, text);
        }
        if tally.incomplete > 0 {
            let which = which(Verdict::Incomplete, tally.incomplete);
            verdict_line_ui(
                ui,
                Verdict::Incomplete,
                format!("Can miss members of {which}."),
            );
        } else if cell.answers() == Verdict::Incomplete {
            let text = "Can miss answers to some queries that combine classes and properties.";
            verdict_line_ui(ui, Verdict::Incomplete, text);
        }
        if tally.undecided > 0 {
            let which = match tally.undecided {
                others @ 3.. if tally.incomplete > 0 => format!("{} others", number(others)),
                total => which(Verdict::Undecided, total),
            };
            verdict_line_ui(ui, Verdict::Undecided, format!("Not known for {which}."));
        }
    }
    conditional_ui(
        ui,
        &queries,
        cells().find(|it| *it.0 == Subject::Ground).map(|it| it.2.0),
    );
    let judged = cells().filter(|it| !it.1.basis.options.assume_consistent);
    match judged.map(|it| it.2.0.consistency()).reduce(Verdict::and) {
        Some(verdict @ Verdict::Incomplete) => {
            _ = verdict_line_ui(ui, verdict, "Can overlook inconsistent data.")
        }
        Some(verdict @ Verdict::Undecided) => {
            _ = verdict_line_ui(ui, verdict, "Not known to notice inconsistent data.")
        }
        _ if cells().next().is_none() => _ = ui.label(faint("No up-to-date result yet.")),
        _ => {}
    }
}

/// What a reasoner is safe for under conditions only. `ground` is its cell of the check with no query.
fn conditional_ui(ui: &mut Ui, queries: &[(&Subject, &Cell)], ground: Option<&Cell>) {
    let (mut names, mut given): (Vec<String>, Vec<_>) = queries
        .iter()
        .filter_map(|(subject, cell)| {
            Some((subject.title().to_owned(), Half::Answers.conditional(cell)?))
        })
        .unzip();
    if !names.is_empty() {
        names = vec![some_of(names.into_iter(), NAMED)];
    }
    let entities = ground.map_or(&[][..], Cell::entities);
    let marked: Vec<_> = entities
        .iter()
        .filter_map(EntityVerdict::conditional)
        .filter(|it| it.is_complete())
        .collect();
    let more = if entities.iter().any(|it| it.verdict() == Verdict::Complete) {
        "more "
    } else {
        ""
    };
    match marked.len() {
        0 => {}
        1 => names.push(format!("1 {more}class or property")),
        all => names.push(format!("{} {more}classes and properties", number(all))),
    }
    given.extend(marked);
    if let Some(conditions) = conditions(given) {
        let names = names.join(", and for ");
        bullet_ui(
            ui,
            format!("As long as {conditions}, it is safe for {names}."),
        );
    }
}

/// What holds of every verdict, then what holds of some.
fn scope_ui(ui: &mut Ui, words: &Words, results: &[(Subject, Arc<Finding>)]) {
    let mut lines = indexmap::IndexMap::<&ScopeNote, Vec<String>>::new();
    for (subject, finding) in results {
        for line in &finding.result.scope {
            lines
                .entry(line)
                .or_default()
                .push(subject.title().to_owned());
        }
    }
    if lines.is_empty() {
        return;
    }
    lines.sort_by_key(|_, subjects| subjects.len() < results.len());
    card_ui(ui, |ui| {
        ui.label(strong(heading::SCOPE));
        for (line, subjects) in lines {
            let which = if subjects.len() < results.len() && *line != ScopeNote::AllGroundQueries {
                format!("{}: ", some_of(subjects.into_iter(), NAMED))
            } else {
                String::new()
            };
            bullet_ui(ui, faint(which + &words.prose(line).in_window()));
        }
    });
}
