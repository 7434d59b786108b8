//! The list of causes, its filters, and stepping from one counterexample to the next.

mod evidence;

use egui::{Align, Button, Layout, Ui};

use super::parts::causes::{Choice, Filter, Group, Listing};
use super::parts::shared::{ready_ui, subject_choices};
use super::{Cx, Destination, View};
use crate::gui::store::{Command, Derived, Subject, WordsKey};
use crate::gui::theme::{self, GAP, SMALL};
use crate::gui::widgets::{
    List, Row, choice_ui, count, empty_ui, faint, fixed_page_ui, number, search_ui, side_ui,
    title_ui,
};
use crate::results::CounterexampleKind;
use crate::words::heading;

/// The results and their causes by id, and the reasoners.
type ListingKey = (
    Vec<(Subject, u64)>,
    Option<u64>,
    Vec<String>,
    WordsKey,
    Filter,
);

#[derive(Default)]
pub(super) struct State {
    filter: Filter,
    selected: Option<Choice>,
    listing: Derived<ListingKey, Listing>,
    evidence: evidence::State,
}

impl Filter {
    /// For a layout that runs from right to left.
    fn ui(&mut self, ui: &mut Ui, cx: &Cx<'_>) {
        let width = ((ui.available_width() - 3.0 * GAP) / 4.0).min(170.0);
        let kinds = [
            (None, "All kinds"),
            (Some(CounterexampleKind::Answer), "Missed answers"),
            (
                Some(CounterexampleKind::Inconsistency),
                heading::INCONSISTENT_DATA,
            ),
        ];
        let each = cx
            .document
            .reasoners()
            .into_iter()
            .map(|name| (Some(name.clone()), name));
        let reasoners: Vec<_> = std::iter::once((None, "All reasoners".to_owned()))
            .chain(each)
            .collect();
        let each = subject_choices(cx)
            .into_iter()
            .map(|(subject, title)| (Some(subject), title));
        let subjects: Vec<_> = std::iter::once((None, "All queries".to_owned()))
            .chain(each)
            .collect();
        ui.allocate_ui_with_layout(
            egui::vec2(3.0 * width + 2.0 * GAP, 26.0),
            Layout::left_to_right(Align::Center),
            |ui| {
                choice_ui(ui, "Query", &mut self.subject, &subjects, width);
                choice_ui(ui, "Reasoner", &mut self.reasoner, &reasoners, width);
                choice_ui(
                    ui,
                    "Kind of counterexample",
                    &mut self.kind,
                    &kinds.map(|(kind, text)| (kind, text.to_owned())),
                    width,
                );
            },
        );
    }
}

impl State {
    pub fn narrow(
        &mut self,
        subject: Option<Subject>,
        reasoner: Option<String>,
        is_consistency: bool,
    ) {
        let kind = if is_consistency {
            CounterexampleKind::Inconsistency
        } else {
            CounterexampleKind::Answer
        };
        self.filter = Filter {
            search: String::new(),
            subject,
            reasoner,
            kind: Some(kind),
        };
        self.selected = None;
    }

    pub fn reveal(&mut self, subject: Subject, reasoner: String, index: usize) {
        self.filter = Filter {
            subject: Some(subject.clone()),
            reasoner: Some(reasoner.clone()),
            ..Filter::default()
        };
        self.selected = Some(Choice::Example(subject, reasoner, index));
    }

    pub fn show_cause(&mut self, reasoner: String, key: String) {
        self.filter = Filter {
            reasoner: Some(reasoner),
            ..Filter::default()
        };
        self.selected = Some(Choice::Cause(key));
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Counterexamples", "", |ui| self.filter.ui(ui, cx));
            let (results, reasoners) = (cx.document.results(), cx.document.reasoners());
            if results.is_empty() {
                if empty_ui(
                    ui,
                    "No result yet",
                    View::Examples.purpose(),
                    (!cx.document.is_busy()).then_some("Run the check"),
                ) {
                    cx.ask(Command::CheckAll);
                }
                return;
            }
            let traced = cx.document.traced.clone().filter(|it| {
                it.sources
                    .iter()
                    .all(|it| cx.document.has_axioms_of(&it.1.basis))
            });
            let ids = results.iter().map(|it| (it.0.clone(), it.1.id)).collect();
            let key = (
                ids,
                traced.as_ref().map(|it| it.id),
                reasoners.clone(),
                cx.words.key(),
                self.filter.clone(),
            );
            let listing = self.listing.latest(cx.workers, key, || {
                let (filter, words) = (self.filter.clone(), cx.words.clone());
                move |_: &_| {
                    Ok(Listing::new(
                        &results,
                        traced.as_deref(),
                        &reasoners,
                        &filter,
                        &words,
                    ))
                }
            });
            if let Some(listing) = ready_ui(ui, listing, "Sorting…") {
                self.listing_ui(ui, cx, &listing);
            }
        });
    }

    fn listing_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, listing: &Listing) {
        let before = self
            .selected
            .as_ref()
            .and_then(|choice| listing.find(choice))
            .unwrap_or((0, 0));
        let mut at = before;
        side_ui(ui, "causes", Align::Min, 0.29, |ui| {
            search_ui(
                ui,
                &mut self.filter.search,
                "Search causes and data",
                f32::INFINITY,
            );
            let list = List {
                row_height: 46.0,
                ..List::new("Causes", listing.groups.len(), Some(at.0))
            };
            let picked = list.with_header_ui(
                ui,
                |ui| summary_ui(ui, cx, listing),
                |row| group_row(row, &listing.groups[row.index]),
            );
            at = picked
                .row
                .map(|group| (group, 0))
                .or_else(|| listing.step(at, picked.sideways))
                .unwrap_or(at);
        });
        let Some(group) = listing.groups.get(at.0) else {
            return self.nothing_ui(ui, cx);
        };
        let example = &group.examples[at.1];
        let mut step = 0;
        self.evidence.ui(ui, cx, example, |ui| {
            for (direction, text, key) in [
                (1, "Next ›", "Right arrow"),
                (-1, "‹ Previous", "Left arrow"),
            ] {
                let button =
                    ui.add_enabled(listing.step(at, direction).is_some(), Button::new(text));
                if button.on_hover_text(key).clicked() {
                    step = direction;
                }
                if direction == 1 {
                    let [place, all] =
                        [listing.examples_before(at.0) + at.1 + 1, listing.examples()].map(number);
                    ui.label(faint(format!("{place} of {all}")));
                }
            }
        });
        at = listing.step(at, step).unwrap_or(at);
        if at != before {
            let example = &listing.groups[at.0].examples[at.1];
            self.selected = Some(Choice::Example(
                example.subject.clone(),
                example.cell().reasoner.clone(),
                example.index,
            ));
            ui.request_repaint();
        }
    }

    fn nothing_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        if self.filter != Filter::default() {
            if empty_ui(
                ui,
                "No counterexample to show",
                "None matches the search and the filters.",
                Some("Show all"),
            ) {
                self.filter = Filter::default();
            }
        } else if empty_ui(
            ui,
            "No counterexample",
            "No reasoner was seen to miss anything.",
            Some("See the verdicts"),
        ) {
            cx.go(Destination::View(View::Overview));
        }
    }
}

fn summary_ui(ui: &mut Ui, cx: &mut Cx<'_>, listing: &Listing) {
    egui::Frame::new()
        .inner_margin(egui::Margin::symmetric(10, 2))
        .show(ui, |ui| {
            ui.horizontal(|ui| {
                let examples = listing.examples();
                let causes = listing
                    .groups
                    .iter()
                    .filter(|group| group.key.is_some())
                    .count();
                let causes = if causes == 0 {
                    String::new()
                } else {
                    format!(", {}", count(causes, "cause"))
                };
                ui.label(faint(format!("{}{causes}", count(examples, "example"))));
                if cx.document.tracing.is_some() {
                    ui.label(faint("Tracing…"));
                } else if examples > 0
                    && cx.document.can_trace()
                    && ui.link("Group by cause").clicked()
                {
                    cx.ask(Command::Trace);
                }
            });
        });
}

fn group_row(row: &mut Row<'_>, group: &Group) {
    let (upper, lower) = Row::lines(row.between(10.0, 10.0));
    row.narrow_code(upper, &group.title);
    let (font, weak) = (theme::regular(SMALL), row.palette.weak);
    let used = row.styled(
        lower.with_max_x(lower.center().x),
        Align::Min,
        group.reasoner(),
        theme::bold(SMALL - 0.5),
        weak,
    );
    let amount = row.styled(
        lower,
        Align::Max,
        &number(group.examples.len()),
        font.clone(),
        weak,
    );
    row.styled(
        lower
            .with_min_x(lower.left() + used + GAP)
            .with_max_x(lower.right() - amount - GAP),
        Align::Min,
        group.what,
        font,
        weak,
    );
}
