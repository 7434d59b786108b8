//! Every test of one query against every reasoner.

use std::cmp::Reverse;
use std::sync::Arc;

use egui::{Align, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::parts::shared::{
    asserted, copy, facts_ui, finding_ui, outcome_look, outcome_ui, ready_ui, subject_ui, turtle,
};
use super::parts::verdict::evidence_ui;
use super::{Cx, Destination, View};
use crate::gui::store::{Derived, Finding, Subject, Words, WordsKey};
use crate::gui::theme::{self, GAP, SMALL};
use crate::gui::widgets::{
    List, Row, bullet_ui, choice_ui, code_block_ui, faint, fixed_page_ui, focus_ring, matches,
    number, pane_ui, search_ui, section_ui, side_ui, strong, title_ui,
};
use crate::results::{Outcome, TestKind};
use crate::words::heading;

const NUMBER: f32 = 58.0;

#[derive(Default)]
pub(super) struct State {
    filter: Filter,
    selected: Option<(Subject, usize)>,
    listing: Derived<(u64, WordsKey, Filter), Listing>,
}

#[derive(Clone, Default, PartialEq)]
struct Filter {
    search: String,
    kind: Option<TestKind>,
    /// Whose verdict is shown, and whose failures count. `None` is all.
    reasoner: Option<String>,
    failures_only: bool,
    order: Column,
    is_reversed: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Column {
    #[default]
    Number,
    Data,
    Reasoner(usize),
}

struct Listing {
    finding: Arc<Finding>,
    tests: Vec<usize>,
}

fn is_failure(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Missed(_) | Outcome::Error(_))
}

impl Listing {
    fn new(finding: Arc<Finding>, filter: &Filter, words: &Words) -> Self {
        let (result, search) = (&finding.result, filter.search.to_lowercase());
        let cells = || {
            result.cells.iter().filter(|cell| {
                filter
                    .reasoner
                    .as_ref()
                    .is_none_or(|name| *name == cell.reasoner)
            })
        };
        let is_shown = |&index: &usize| {
            let test = &result.tests[index];
            filter.kind.is_none_or(|kind| kind == test.kind)
                && (!filter.failures_only
                    || cells().any(|cell| cell.outcomes.get(index).is_some_and(is_failure)))
                && matches(&search, || words.test(test))
        };
        let mut tests: Vec<usize> = (0..result.tests.len()).filter(is_shown).collect();
        match filter.order {
            Column::Number => {}
            Column::Data => tests.sort_by_cached_key(|&index| {
                (
                    result.tests[index].abox.len(),
                    words.facts(&result.tests[index].abox),
                )
            }),
            Column::Reasoner(cell) => {
                tests.sort_by_key(|&index| {
                    Reverse(
                        result
                            .cells
                            .get(cell)
                            .and_then(|cell| cell.outcomes.get(index))
                            .is_some_and(is_failure),
                    )
                });
            }
        }
        if filter.is_reversed {
            tests.reverse();
        }
        Self { finding, tests }
    }
}

impl State {
    pub fn show_verdict(&mut self, reasoner: String, failures_only: bool) {
        self.filter = Filter {
            reasoner: Some(reasoner),
            failures_only,
            ..Filter::default()
        };
        self.selected = None;
    }

    pub fn reveal(&mut self, subject: &Subject, test: usize) {
        self.filter = Filter::default();
        self.selected = Some((subject.clone(), test));
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Tests", View::Tests.purpose(), |ui| subject_ui(ui, cx));
            let Some(finding) = finding_ui(ui, cx) else {
                return;
            };
            let listing = self.listing.latest(
                cx.workers,
                (finding.id, cx.words.key(), self.filter.clone()),
                || {
                    let (filter, words) = (self.filter.clone(), cx.words.clone());
                    move |_: &_| Ok(Listing::new(finding, &filter, &words))
                },
            );
            let Some(listing) = ready_ui(ui, listing, "Sorting…") else {
                return;
            };
            self.filter_ui(ui, &listing);
            let finding = &listing.finding;
            let selected = self
                .selected
                .as_ref()
                .filter(|it| it.0 == *cx.subject && it.1 < finding.result.tests.len())
                .map(|it| it.1);
            side_ui(ui, "test", Align::Max, 0.38, |ui| match selected {
                Some(index) => pane_ui(ui, "test", |ui| self.test_ui(ui, cx, finding, index)),
                None => pane_ui(ui, "verdicts", |ui| self.verdicts_ui(ui, cx, finding)),
            });
            self.list_ui(ui, cx, &listing, selected);
        });
    }

    fn filter_ui(&mut self, ui: &mut Ui, listing: &Listing) {
        let result = &listing.finding.result;
        ui.horizontal_wrapped(|ui| {
            search_ui(ui, &mut self.filter.search, "Search the tests", 220.0);
            let kinds = [
                (None, "All kinds"),
                (Some(TestKind::Answer), "Asking the query"),
                (Some(TestKind::Rule), "Of one rule"),
                (Some(TestKind::Inconsistency), heading::INCONSISTENT_DATA),
            ];
            choice_ui(
                ui,
                "Kind of test",
                &mut self.filter.kind,
                &kinds.map(|(kind, text)| (kind, text.to_owned())),
                150.0,
            );
            let each = result
                .cells
                .iter()
                .map(|cell| (Some(cell.reasoner.clone()), cell.reasoner.clone()));
            let reasoners: Vec<_> = std::iter::once((None, "All reasoners".to_owned()))
                .chain(each)
                .collect();
            choice_ui(ui, "Reasoner", &mut self.filter.reasoner, &reasoners, 150.0);
            ui.checkbox(&mut self.filter.failures_only, "Failures only");
            let [shown, all] = [listing.tests.len(), result.tests.len()].map(number);
            ui.add(egui::Label::new(faint(format!("{shown} of {all}"))).extend());
        });
        ui.add_space(GAP / 2.0);
    }

    fn list_ui(&mut self, ui: &mut Ui, cx: &Cx<'_>, listing: &Listing, selected: Option<usize>) {
        let result = &listing.finding.result;
        let width =
            (ui.available_width() * 0.4 / result.cells.len().max(1) as f32).clamp(26.0, 76.0);
        let all = width * result.cells.len() as f32 + GAP;
        let place = |row: &Row<'_>, column: Column| match column {
            Column::Number => row.between(8.0, row.rect.width() - NUMBER),
            Column::Data => row.between(NUMBER, all),
            Column::Reasoner(cell) => row.column(all - width * cell as f32, width),
        };
        let header = |ui: &mut Ui| {
            let (rect, _) = ui
                .allocate_exact_size(vec2(ui.available_width(), theme::ROW + 2.0), Sense::hover());
            let reasoners = result
                .cells
                .iter()
                .enumerate()
                .map(|(index, cell)| (Column::Reasoner(index), cell.reasoner.as_str()));
            for (column, title) in [(Column::Number, "No."), (Column::Data, heading::DATA)]
                .into_iter()
                .chain(reasoners)
            {
                self.filter
                    .heading_ui(ui, place(&Row::new(ui, 0, rect), column), column, title);
            }
            ui.painter().hline(
                rect.x_range(),
                rect.bottom() - 1.0,
                theme::Palette::of(ui).hairline(),
            );
            if listing.tests.is_empty() {
                crate::gui::widgets::empty_ui(
                    ui,
                    "No test to show",
                    if result.tests.is_empty() {
                        "No data can give this query an answer."
                    } else {
                        "None matches the filters."
                    },
                    None,
                );
            }
        };
        let at = selected.and_then(|test| listing.tests.iter().position(|&other| other == test));
        let picked =
            List::new("Tests", listing.tests.len(), at).with_header_ui(ui, header, |row| {
                let index = listing.tests[row.index];
                let test = &result.tests[index];
                row.styled(
                    place(row, Column::Number),
                    Align::Min,
                    &number(index + 1),
                    theme::regular(SMALL),
                    row.palette.weak,
                );
                row.narrow_code(place(row, Column::Data), &cx.words.test(test));
                for (column, cell) in result.cells.iter().enumerate() {
                    let (mark, colour, word) = outcome_look(
                        row.palette,
                        cell.outcomes.get(index).unwrap_or(&Outcome::NotRun),
                    );
                    row.mark(
                        place(row, Column::Reasoner(column)),
                        mark,
                        colour,
                        &format!("{} {word}", cell.reasoner),
                    );
                }
            });
        if let Some(row) = picked.row {
            self.selected = Some((cx.subject.clone(), listing.tests[row]));
        }
    }

    fn verdicts_ui(&self, ui: &mut Ui, cx: &mut Cx<'_>, finding: &Finding) {
        let names = finding.result.cells.iter().map(|cell| &cell.reasoner);
        for name in names.filter(|name| {
            self.filter
                .reasoner
                .as_ref()
                .is_none_or(|chosen| chosen == *name)
        }) {
            if let Some((cell, totals)) = finding.cell(name) {
                evidence_ui(ui, cx, finding, cell, totals);
                ui.separator();
            }
        }
        section_ui(ui, heading::SCOPE);
        for line in &finding.result.scope {
            bullet_ui(ui, faint(cx.words.prose(line).in_window()));
        }
    }

    fn test_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, finding: &Finding, index: usize) {
        let (test, words) = (&finding.result.tests[index], cx.words.clone());
        ui.horizontal(|ui| {
            ui.label(strong(format!("Test {}", number(index + 1))));
            if ui
                .with_layout(egui::Layout::right_to_left(Align::Center), |ui| {
                    ui.link("Back to the verdicts")
                })
                .inner
                .clicked()
            {
                self.selected = None;
            }
        });
        facts_ui(
            ui,
            &words,
            &asserted(&test.abox),
            test.expected.first().map_or(&[], Vec::as_slice),
        );
        match &test.sparql {
            Some(sparql) => {
                code_block_ui(ui, &words.sparql(sparql));
                ui.label(format!("Expected: {}", words.rows(&test.expected)));
            }
            None => _ = ui.label("This data contradicts the ontology. The reasoner must say so."),
        }
        ui.add_space(GAP / 2.0);
        ui.horizontal_wrapped(|ui| {
            let cells = finding.result.cells.iter().rev();
            let mut examples = cells.filter_map(|cell| {
                Some((
                    cell,
                    cell.counterexamples()
                        .iter()
                        .position(|it| it.test == Some(index))?,
                ))
            });
            if let Some((cell, index)) = examples.next()
                && ui.button("Why it fails").clicked()
            {
                cx.go(Destination::Example {
                    subject: cx.subject.clone(),
                    reasoner: cell.reasoner.clone(),
                    index,
                });
            }
            if ui.button("Its rule").clicked() {
                cx.go(Destination::Rule(test.rule.0, test.rule.1));
            }
            if ui.button("Edit and rerun").clicked() {
                cx.go(Destination::Sandbox {
                    abox: test.abox.clone(),
                    sparql: test.sparql.as_deref().cloned(),
                });
            }
            if ui.button("Copy as Turtle").clicked() {
                copy(ui, cx, "the data as Turtle", turtle(&test.abox, &words));
            }
        });
        section_ui(ui, "Results");
        for cell in &finding.result.cells {
            outcome_ui(
                ui,
                &words,
                &cell.reasoner,
                cell.outcomes.get(index).unwrap_or(&Outcome::NotRun),
                test.sparql.is_none(),
            );
        }
    }
}

impl Filter {
    fn heading_ui(&mut self, ui: &Ui, rect: Rect, column: Column, title: &str) {
        let response = ui.interact(rect, ui.make_persistent_id(("sort", title)), Sense::click());
        let arrow = match (self.order == column, self.is_reversed) {
            (false, _) => "",
            (true, false) => " ▴",
            (true, true) => " ▾",
        };
        let mut row = Row::new(ui, 0, rect);
        let align = if matches!(column, Column::Reasoner(_)) {
            Align::Center
        } else {
            Align::Min
        };
        let colour = if response.hovered() {
            row.palette.accent
        } else {
            row.palette.weak
        };
        row.styled(
            rect,
            align,
            &format!("{title}{arrow}"),
            theme::bold(SMALL - 0.5),
            colour,
        );
        response
            .widget_info(|| WidgetInfo::labeled(Role::Button, true, format!("Sort by {title}")));
        focus_ring(ui, &response);
        if response.on_hover_text(format!("Sort by {title}")).clicked() {
            self.is_reversed = self.order == column && !self.is_reversed;
            self.order = column;
            ui.request_repaint();
        }
    }
}
