//! Queries that Lacuna proposes, for a user who has none.

use egui::{Align, CursorIcon, Role, Sense, Ui, WidgetInfo, vec2};

use super::shared::ready_ui;
use crate::explain::Suggestion;
use crate::gui::store::{Command, Derived};
use crate::gui::theme::{self, RADIUS, SMALL};
use crate::gui::views::Cx;
use crate::gui::widgets::{Row, focus_ring};
use crate::owl::NameStyle;
use crate::project::QuerySource;
use crate::words::Words;

const ASKED_FOR: usize = 24;

/// Each after its SPARQL, which is the same with names and with labels.
#[derive(Default)]
pub(in crate::gui::views) struct Suggestions(Derived<(u64, NameStyle), Vec<(String, Suggestion)>>);

impl Suggestions {
    /// A click adds the query and checks it.
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, max: usize) {
        let all = self
            .0
            .get(cx.workers, (cx.words.loaded.id, cx.words.style), || {
                let words = cx.words.clone();
                move |cancel: &_| {
                    let analysis = &words.loaded.analysis;
                    let with_sparql = |it: Suggestion| {
                        Some((analysis.parse_query(&it.name, &it.text).ok()?.sparql, it))
                    };
                    let all = analysis.suggest_queries(ASKED_FOR, words.names(), cancel);
                    Ok(all.into_iter().filter_map(with_sparql).collect())
                }
            });
        let Some(all) = ready_ui(ui, all, "Looking for telling queries…") else {
            return;
        };
        let is_new = |(sparql, _): &&(String, Suggestion)| {
            let queries = cx.document.project().queries.iter();
            !queries
                .filter_map(|query| cx.document.parsed(&query.name)?.query.as_ref().ok())
                .any(|query| query.sparql == *sparql)
        };
        let shown: Vec<_> = all.iter().filter(is_new).take(max).collect();
        if shown.is_empty() {
            ui.weak("Lacuna has no further query to suggest.");
        }
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            for (_, suggestion) in shown {
                if suggestion_ui(ui, &cx.words, suggestion) {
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

fn suggestion_ui(ui: &mut Ui, words: &Words, suggestion: &Suggestion) -> bool {
    let (text, why) = (&suggestion.text, words.text(&suggestion.why));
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
        &why,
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
    let tooltip = format!("{text}\n{why}\nClick to add this query and check it.");
    response
        .on_hover_cursor(CursorIcon::PointingHand)
        .on_hover_text(tooltip)
        .clicked()
}
