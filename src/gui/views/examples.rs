//! The list of counterexamples, by cause.

use std::sync::Arc;

use egui::{Align, Button, Ui};

use super::evidence::{self, Example};
use super::shared::{ready_ui, subject_choices};
use super::{Cx, Place, View};
use crate::gui::store::{Command, Derived, Finding, Subject, Words};
use crate::gui::theme::{self, GAP, SMALL};
use crate::gui::widgets::{
    List, Row, choice_ui, empty_ui, faint, fixed_page_ui, matches, number, search_ui, side_ui,
    title_ui,
};
use crate::owl::{NameStyle, Notation};
use crate::results::CounterexampleKind;

#[derive(Default)]
pub(super) struct State {
    filter: Filter,
    selected: Option<Key>,
    listing: Derived<
        (
            Vec<(Subject, u64)>,
            Vec<String>,
            (u64, NameStyle, Notation),
            Filter,
        ),
        Listing,
    >,
    evidence: evidence::State,
}

/// A query, a reasoner, and an index into their cell's counterexamples.
type Key = (Subject, String, usize);

#[derive(Clone, Default, PartialEq)]
struct Filter {
    search: String,
    subject: Option<Subject>,
    reasoner: Option<String>,
    kind: Option<CounterexampleKind>,
}

struct Listing {
    examples: Vec<Example>,
}

impl Listing {
    fn new(
        results: &[(Subject, Arc<Finding>)],
        reasoners: &[String],
        filter: &Filter,
        words: &Words,
    ) -> Self {
        let search = filter.search.to_lowercase();
        let mut examples = Vec::new();
        for (subject, finding) in results
            .iter()
            .filter(|it| filter.subject.as_ref().is_none_or(|chosen| *chosen == it.0))
        {
            for (cell, own) in finding
                .result
                .cells
                .iter()
                .enumerate()
                .rev()
                .filter(|it| reasoners.contains(&it.1.reasoner))
            {
                for (index, found) in own.counterexamples.iter().enumerate() {
                    if filter
                        .reasoner
                        .as_ref()
                        .is_none_or(|name| *name == own.reasoner)
                        && filter.kind.is_none_or(|kind| kind == found.kind)
                        && matches(&search, || words.facts(&found.abox))
                    {
                        examples.push(Example {
                            subject: subject.clone(),
                            finding: Arc::clone(finding),
                            cell,
                            index,
                        });
                    }
                }
            }
        }
        Self { examples }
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
        self.selected = Some((subject, reasoner, index));
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Counterexamples", View::Examples.purpose(), |_| {});
            let (results, reasoners) = (cx.document.results(), cx.document.reasoners());
            if results.is_empty() {
                if empty_ui(
                    ui,
                    "No result yet",
                    "Nothing has been checked.",
                    Some("Run the check"),
                ) {
                    cx.ask(Command::CheckAll);
                }
                return;
            }
            let key = (
                results.iter().map(|it| (it.0.clone(), it.1.id)).collect(),
                reasoners.clone(),
                cx.words.key(),
                self.filter.clone(),
            );
            let listing = self.listing.latest(cx.workers, key, || {
                let (filter, words, reasoners) =
                    (self.filter.clone(), cx.words.clone(), reasoners.clone());
                move |_: &_| Ok(Listing::new(&results, &reasoners, &filter, &words))
            });
            let Some(listing) = ready_ui(ui, listing, "Sorting…") else {
                return;
            };
            let examples = &listing.examples;
            let is_chosen = |it: &Example| {
                self.selected.as_ref().is_some_and(|key| {
                    key.2 == it.index && key.0 == it.subject && key.1 == it.cell().reasoner
                })
            };
            let mut at = examples.iter().position(is_chosen).unwrap_or(0);
            ui.horizontal_wrapped(|ui| {
                search_ui(
                    ui,
                    &mut self.filter.search,
                    "Search the counterexamples",
                    200.0,
                );
                let each = subject_choices(cx)
                    .into_iter()
                    .map(|(subject, title)| (Some(subject), title));
                let subjects: Vec<_> = std::iter::once((None, "All queries".to_owned()))
                    .chain(each)
                    .collect();
                choice_ui(ui, "Query", &mut self.filter.subject, &subjects, 150.0);
                let each = reasoners
                    .iter()
                    .map(|name| (Some(name.clone()), name.clone()));
                let names: Vec<_> = std::iter::once((None, "All reasoners".to_owned()))
                    .chain(each)
                    .collect();
                choice_ui(ui, "Reasoner", &mut self.filter.reasoner, &names, 150.0);
                if ui.add_enabled(at > 0, Button::new("Previous")).clicked() {
                    at -= 1;
                }
                if ui
                    .add_enabled(at + 1 < examples.len(), Button::new("Next"))
                    .clicked()
                {
                    at += 1;
                }
                ui.label(faint(format!(
                    "{} of {}",
                    number((at + 1).min(examples.len())),
                    number(examples.len())
                )));
            });
            ui.add_space(GAP / 2.0);
            if examples.is_empty() {
                if empty_ui(
                    ui,
                    "No counterexample to show",
                    "None was found that matches the filters.",
                    Some("See the verdicts"),
                ) {
                    cx.go(Place::View(View::Overview));
                }
                return;
            }
            side_ui(ui, "examples", Align::Min, 0.28, |ui| {
                let list = List {
                    row_height: 44.0,
                    ..List::new("Counterexamples", examples.len(), Some(at))
                };
                let picked = list.ui(ui, |row| {
                    let example = &examples[row.index];
                    let (upper, lower) = Row::lines(row.between(10.0, 8.0));
                    row.code(upper, &cx.words.facts(&example.found().abox));
                    let place =
                        format!("{} on {}", example.subject.title(), example.cell().reasoner);
                    row.styled(
                        lower,
                        Align::Min,
                        &place,
                        theme::regular(SMALL),
                        row.palette.weak,
                    );
                });
                at = picked.row.unwrap_or(at);
            });
            let example = &examples[at];
            self.selected = Some((
                example.subject.clone(),
                example.cell().reasoner.clone(),
                example.index,
            ));
            self.evidence.ui(ui, cx, example);
        });
    }
}
