//! The project's queries, and their editor.

use std::ops::Range;

use egui::{Align, Button, Color32, Id, Key, Layout, Modifiers, Ui};

use super::parts::table::{by_reasoner_ui, gist};
use super::sandbox::Vocabularies;
use super::{Cx, Destination, View};
use crate::gui::store::{Command, Document, Purpose, Subject, Unreadable};
use crate::gui::theme::{self, BODY, GAP, Palette, SMALL, Tone};
use crate::gui::widgets::{
    Editor, List, Row, banner_ui, empty_ui, faint, field, fixed_page_ui, marked_ui, pane_ui,
    primary, section_ui, sentence, side_ui, title_ui,
};
use crate::project::QuerySource;
use crate::verdict::Verdict;

const MARKS: &str = "Red marks a pattern at which some reasoner loses answers. Amber marks one that was not shown to be safe.";
const HINT: &str = "Q(?x) <- Student(?x), takesCourse(?x, ?y)\n\nor SPARQL:\nSELECT ?x WHERE { ?x a :Student ; :takesCourse ?y }";

#[derive(Default)]
pub(super) struct State {
    /// The name as it is being typed, after the name that the query still has.
    renaming: Option<(String, String)>,
    wants_focus: bool,
    removed: Option<String>,
    vocabulary: Vocabularies,
    suggestions: super::parts::suggestions::Suggestions,
}

impl State {
    pub fn add(&mut self, document: &mut Document) -> Subject {
        self.wants_focus = true;
        let name = format!("q{}", document.project().queries.len() + 1);
        document.add_query(&name, "", QuerySource::Text(String::new()))
    }

    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            title_ui(ui, "Queries", View::Queries.purpose(), |ui| {
                if ui
                    .button("Import…")
                    .on_hover_text(
                        "Add queries from files, one each. A folder can be dropped on the window",
                    )
                    .clicked()
                {
                    cx.ask(Command::Choose(Purpose::Queries));
                }
                ui.menu_button("Suggested ▾", |ui| {
                    ui.set_width(560.0);
                    self.suggestions.ui(ui, cx, 10);
                });
                if ui.button("+ New query").clicked() {
                    cx.go(Destination::NewQuery);
                }
            });
            self.removed_ui(ui, cx);
            let queries = &cx.document.project().queries;
            if queries.is_empty() {
                let text = "Without one, Lacuna checks every class and property. With one, it can prove a reasoner \
                            complete for that query even if it is not in general.";
                if empty_ui(ui, "No queries yet", text, Some("Write a query")) {
                    cx.go(Destination::NewQuery);
                }
                return;
            }
            let mut index = queries
                .iter()
                .position(|query| Subject::Query(query.name.clone()) == *cx.subject)
                .unwrap_or(0);
            side_ui(ui, "queries", Align::Min, 0.26, |ui| {
                index = list_ui(ui, cx, index).unwrap_or(index)
            });
            *cx.subject = Subject::Query(cx.document.project().queries[index].name.clone());
            pane_ui(ui, "query", |ui| self.query_ui(ui, cx, index));
        });
    }

    /// Offers to undo a removal for as long as that is what an undo would do.
    fn removed_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let Some(name) = &self.removed else { return };
        let has = |project: &crate::project::Project| {
            project.queries.iter().any(|query| query.name == *name)
        };
        if has(cx.document.project()) || !cx.document.history.previous().is_some_and(has) {
            self.removed = None;
            return;
        }
        banner_ui(ui, Tone::Info, &format!("Removed {name}."), |ui| {
            if ui.button("Undo").clicked() {
                cx.commands.push(Command::Undo);
            }
        });
    }

    fn query_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, index: usize) {
        let is_wanted = ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::Enter));
        self.names_ui(ui, cx, index);
        let name = cx.document.project().queries[index].name.clone();
        let is_readable = self.text_ui(ui, cx, index, &name);
        let mut is_removed = false;
        ui.add_space(GAP / 2.0);
        ui.horizontal(|ui| {
            let can_run = is_readable && !cx.document.is_busy();
            if ui
                .add_enabled(can_run, primary(ui, "Check this query"))
                .on_hover_text("Ctrl+Enter")
                .clicked()
                || is_wanted
            {
                cx.ask(Command::Check(vec![cx.subject.clone()]));
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                is_removed = ui.add(Button::new("Remove")).clicked();
                if ui.button("Duplicate").clicked() {
                    let query = cx.document.project().queries[index].clone();
                    *cx.subject =
                        cx.document
                            .add_query(&query.name, &query.description, query.source);
                }
            });
        });
        section_ui(ui, "Verdicts");
        by_reasoner_ui(ui, cx, &Subject::Query(name.clone()));
        if is_removed {
            let queries = &mut cx.document.input.project.queries;
            queries.remove(index);
            *cx.subject = queries
                .get(index)
                .or(queries.last())
                .map(|query| Subject::Query(query.name.clone()))
                .unwrap_or_default();
            self.removed = Some(name);
            ui.request_repaint();
        }
    }

    fn names_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, index: usize) {
        let queries = &mut cx.document.input.project.queries;
        let old = queries[index].name.clone();
        let mut draft = self
            .renaming
            .take()
            .filter(|it| it.0 == old)
            .map_or(old.clone(), |it| it.1);
        let row = |ui: &mut Ui| {
            let name = ui
                .add(field(&mut draft, "Name").desired_width(190.0))
                .accessible_name("Name of the query");
            let description = field(
                &mut queries[index].description,
                "The question in words, if you like",
            );
            ui.add(description.desired_width(f32::INFINITY))
                .accessible_name("Description of the query");
            name.has_focus()
        };
        let has_focus = ui.horizontal(row).inner;
        let new = draft.trim().to_owned();
        if new.is_empty() || (new != old && queries.iter().any(|query| query.name == new)) {
            ui.colored_label(Palette::of(ui).bad, "Each query needs a name of its own.");
        } else if new != old {
            queries[index].name.clone_from(&new);
            let renamed = Subject::Query(new);
            cx.document.findings.rename(&Subject::Query(old), &renamed);
            *cx.subject = renamed;
        }
        self.renaming =
            has_focus.then(|| (cx.document.project().queries[index].name.clone(), draft));
    }

    /// Returns whether the query can be read.
    fn text_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, index: usize, name: &str) -> bool {
        let vocabulary = self.vocabulary.get(cx);
        let parsed = cx.document.parsed(name);
        let file_text = parsed.map(|parsed| parsed.text.clone()).unwrap_or_default();
        let error = match parsed.map(|parsed| &parsed.query) {
            Some(Err(Unreadable::Syntax(error))) => Some((error.line, error.column)),
            _ => None,
        };
        let marks = marks(cx, name, Palette::of(ui));
        let id = Id::unique(("query text", index));
        let editor = Editor {
            name: "Text of the query",
            id,
            hint: HINT,
            rows: 4,
            vocabulary: vocabulary.as_deref(),
            is_rdf: false,
            error,
            marks: &marks,
        };
        let source = &mut cx.document.input.project.queries[index].source;
        match source {
            QuerySource::Text(text) => {
                let response = editor.ui(ui, text);
                if std::mem::take(&mut self.wants_focus) {
                    response.request_focus();
                }
            }
            QuerySource::File(file) => {
                let note = format!("This query is read from {}.", file.display());
                banner_ui(ui, Tone::Info, &note, |ui| {
                    if ui
                        .button("Edit a copy")
                        .on_hover_text("Keeps the text in the project, and leaves the file alone")
                        .clicked()
                    {
                        *source = QuerySource::Text(file_text.clone());
                    }
                });
                Editor {
                    vocabulary: None,
                    ..editor
                }
                .ui(ui, &mut file_text.as_str());
            }
        }
        let palette = Palette::of(ui);
        let Some(parsed) = cx.document.parsed(name) else {
            return false;
        };
        match &parsed.query {
            Err(Unreadable::Syntax(_)) if parsed.text.trim().is_empty() => {
                ui.label(faint("Write SPARQL, or a rule. Type the start of a class or property to complete it."));
            }
            Err(error) => {
                _ = marked_ui(
                    ui,
                    "✘",
                    palette.bad,
                    egui::RichText::new(error.to_string()).color(palette.bad),
                )
            }
            Ok(query) if query.warnings.is_empty() => {
                _ = marked_ui(ui, "✔", palette.good, faint("The query can be read."))
            }
            Ok(query) => query.warnings.iter().for_each(|warning| {
                _ = marked_ui(ui, "⚠", palette.doubt, sentence(&warning.to_string()))
            }),
        }
        if !marks.is_empty() {
            ui.label(faint(MARKS));
        }
        parsed.query.is_ok()
    }
}

/// Where the patterns are that lose answers on some reasoner, and then those that may.
fn marks(cx: &Cx<'_>, name: &str, palette: &Palette) -> Vec<(Range<usize>, Color32)> {
    let subject = Subject::Query(name.to_owned());
    let finding = cx
        .document
        .finding(&subject)
        .filter(|it| cx.document.staleness(&subject, &it.basis).is_none());
    let query = cx
        .document
        .parsed(name)
        .and_then(|it| it.query.as_ref().ok());
    let (Some(finding), Some(query)) = (finding, query) else {
        return Vec::new();
    };
    let mut marks = Vec::new();
    for (verdict, colour) in [
        (Verdict::Incomplete, palette.bad),
        (Verdict::Undecided, palette.doubt),
    ] {
        let lossy = || {
            finding
                .result
                .cells
                .iter()
                .flat_map(|it| &it.lossy)
                .filter(|it| it.verdict == verdict)
        };
        let written = query
            .written
            .iter()
            .filter(|own| lossy().any(|it| it.pattern == own.triple));
        marks.extend(written.map(|it| (it.span.clone(), colour)));
    }
    marks
}

fn list_ui(ui: &mut Ui, cx: &Cx<'_>, selected: usize) -> Option<usize> {
    let queries = &cx.document.project().queries;
    let list = List {
        row_height: 44.0,
        ..List::new("Queries", queries.len(), Some(selected))
    };
    let picked = list.ui(ui, |row| {
        let query = &queries[row.index];
        let parsed = cx.document.parsed(&query.name);
        let (upper, lower) = Row::lines(row.between(10.0, 8.0));
        row.styled(
            upper,
            Align::Min,
            &query.name,
            theme::bold(BODY - 0.5),
            row.palette.text,
        );
        let (detail, colour) = match parsed {
            Some(parsed) if parsed.text.trim().is_empty() => ("Empty".to_owned(), row.palette.weak),
            Some(parsed) if parsed.query.is_err() => {
                ("✘ Cannot be read".to_owned(), row.palette.bad)
            }
            Some(parsed) if query.description.is_empty() => {
                (gist(parsed, &cx.words), row.palette.weak)
            }
            _ => (query.description.clone(), row.palette.weak),
        };
        row.styled(lower, Align::Min, &detail, theme::regular(SMALL), colour);
    });
    picked.row
}
