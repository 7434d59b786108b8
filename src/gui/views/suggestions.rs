//! Queries that Lacuna proposes, for a user who has none.

use egui::{Align, CursorIcon, Role, Sense, Ui, WidgetInfo, vec2};

use super::Cx;
use super::shared::ready_ui;
use crate::explain::Suggestion;
use crate::gui::store::{Command, Derived, Words};
use crate::gui::theme::{self, RADIUS, SMALL};
use crate::gui::widgets::{Row, focus_ring};
use crate::owl::NameStyle;
use crate::project::QuerySource;

const ASKED_FOR: usize = 24;

#[derive(Default)]
pub(super) struct Suggestions(Derived<(u64, NameStyle), Vec<Suggestion>>);

impl Suggestions {
    /// A click adds the query and checks it.
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, most: usize) {
        let all = self
            .0
            .get(cx.workers, (cx.words.loaded.id, cx.words.style), || {
                let words = cx.words.clone();
                move |cancel: &_| {
                    Ok(restyled(
                        words.loaded.analysis.suggest_queries(ASKED_FOR, cancel),
                        &words,
                    ))
                }
            });
        let Some(all) = ready_ui(ui, all, "Looking for telling queries…") else {
            return;
        };
        let queries = &cx.document.project().queries;
        let is_new = |it: &&Suggestion| {
            !queries
                .iter()
                .any(|query| matches!(&query.source, QuerySource::Text(text) if *text == it.text))
        };
        let shown: Vec<&Suggestion> = all.iter().filter(is_new).take(most).collect();
        if shown.is_empty() {
            ui.weak("Lacuna has no further query to suggest.");
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for suggestion in shown {
                if suggestion_ui(ui, suggestion) {
                    let subject = cx.document.add_query(
                        &suggestion.name,
                        "",
                        QuerySource::Text(suggestion.text.clone()),
                    );
                    cx.subject.clone_from(&subject);
                    cx.ask(Command::Check(vec![subject]));
                }
            }
        });
    }
}

/// Suggestions come with names, and a user who reads labels wants those.
fn restyled(mut suggestions: Vec<Suggestion>, words: &Words) -> Vec<Suggestion> {
    let names = words.loaded.names(NameStyle::Names);
    let entities = words
        .loaded
        .ontology()
        .entities
        .keys()
        .filter(|_| words.style == NameStyle::Labels);
    let labels: rustc_hash::FxHashMap<String, String> = entities
        .map(|iri| (names.short(iri), words.short(iri)))
        .collect();
    let relabel = |text: &str, separators: &[char]| -> String {
        let pieces = text.split_inclusive(separators).map(|piece| {
            let word = piece.trim_end_matches(separators);
            format!(
                "{}{}",
                labels.get(word).map_or(word, String::as_str),
                &piece[word.len()..]
            )
        });
        pieces.collect()
    };
    for Suggestion { name, text, why } in &mut suggestions {
        *name = relabel(name, &['-']).replace('\'', "");
        *text = relabel(text, &[' ', '(']);
        *why = relabel(why, &[' ', ',', '.', ';', '(', ')', '“', '”']);
    }
    suggestions
}

fn suggestion_ui(ui: &mut Ui, suggestion: &Suggestion) -> bool {
    let text = &suggestion.text;
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 44.0), Sense::click());
    let mut row = Row::new(ui, 0, rect);
    if response.hovered() {
        ui.painter()
            .rect_filled(rect, RADIUS, row.palette.selection());
    }
    row.styled(
        row.between(8.0, 0.0),
        Align::Min,
        "+",
        theme::bold(16.0),
        row.palette.accent,
    );
    let (upper, lower) = Row::lines(row.between(30.0, 8.0));
    row.code(upper, text);
    row.styled(
        lower,
        Align::Min,
        &suggestion.why,
        theme::regular(SMALL),
        row.palette.weak,
    );
    response.widget_info(|| {
        WidgetInfo::labeled(
            Role::Button,
            true,
            format!("Add the query {}", suggestion.name),
        )
    });
    focus_ring(ui, &response);
    let tooltip = format!(
        "{text}\n{}\nClick to add this query and check it.",
        suggestion.why
    );
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text(tooltip)
        .clicked()
}
