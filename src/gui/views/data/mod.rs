//! How many answers each reasoner returns on the user's own data, and which it misses.

use egui::{Align, Button, Ui};

use super::parts::proof::{diagnosis_ui, picture, proof_ui};
use super::parts::reason::reason_ui;
use super::parts::shared::{MAX_LISTED, asserted, facts_ui, more_ui, pending_ui};
use super::{Cx, Destination, View};
use crate::explain::{DataCell, DataNote, DataQuery, Explanation, MissedAnswers};
use crate::gui::store::{Command, Counted, Export, Purpose};
use crate::gui::theme::{self, GAP, Palette, SMALL, Tone};
use crate::gui::widgets::{
    List, Row, bullet_ui, choice_ui, code_ui, count, empty_ui, faint, fixed_page_ui, note_ui,
    number, pane_ui, section_ui, side_ui, some_of, strong, title_ui,
};
use crate::results::Term;
use crate::strings::file_name;
use crate::words::{DATA_SCOPE, heading, noticing};

#[derive(Default)]
pub(super) struct State {
    /// A query and a reasoner, by their names. `None` is the first cell with a miss.
    pub selected: Option<(String, String)>,
    group: usize,
}

impl State {
    pub fn ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        fixed_page_ui(ui, |ui| {
            let has_own = !cx.words.loaded.ontology().assertions.is_empty();
            let has_files = has_own || !cx.document.project().data.is_empty();
            let has_queries = !cx.document.project().queries.is_empty();
            title_ui(ui, "My data", View::Data.purpose(), |ui| {
                let again = Button::new("Count again");
                if has_files
                    && cx.document.counted.is_some()
                    && ui
                        .add_enabled(has_queries && !cx.document.is_busy(), again)
                        .clicked()
                {
                    cx.ask(Command::Count);
                }
                if has_files {
                    let save = ui.add_enabled(
                        !cx.document.is_busy(),
                        Button::new("Save the missed facts…"),
                    );
                    if save.on_hover_text("The triples that follow from the data and that any of the reasoners lacks, ready to load").clicked() {
                        cx.ask(Command::Choose(Purpose::Export(Export::MissedFacts)));
                    }
                    files_ui(ui, cx);
                }
            });
            if !has_queries {
                if empty_ui(
                    ui,
                    "A query comes first",
                    "Lacuna counts the answers to your queries.",
                    Some("Write a query"),
                ) {
                    cx.go(Destination::NewQuery);
                }
            } else if !has_files {
                let text = "A reasoner that can miss answers may miss none of yours, or most of them. Lacuna counts the \
                            answers that follow from your data, and those that each reasoner returns.";
                if empty_ui(
                    ui,
                    "Does it matter on your data?",
                    text,
                    Some("Add data files…"),
                ) {
                    cx.ask(Command::Choose(Purpose::Data));
                }
            } else if let Some(counted) = cx.document.counted.clone() {
                self.counted_ui(ui, cx, &counted);
            } else {
                let files = cx
                    .document
                    .project()
                    .data
                    .iter()
                    .map(|file| file_name(file));
                let files: Vec<String> = has_own
                    .then(|| "the ontology's own assertions".to_owned())
                    .into_iter()
                    .chain(files)
                    .collect();
                let files = some_of(files.into_iter(), 3);
                let text = format!("The data is in {files}.");
                if pending_ui(ui, cx, "Not counted yet", &text, "Count the answers") {
                    cx.ask(Command::Count);
                }
            }
        });
    }

    fn counted_ui(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, counted: &Counted) {
        let check = &counted.check;
        match cx.document.staleness_of_count(counted) {
            Some(why) => note_ui(
                ui,
                Tone::Warning,
                &format!("These counts are out of date: {why}."),
            ),
            None => note_ui(ui, Tone::Info, &format!("{}. {DATA_SCOPE}", check.size())),
        }
        let has_axioms = counted
            .bases
            .iter()
            .all(|it| cx.document.has_axioms_of(&it.1));
        if check.is_consistent == Some(false) {
            return pane_ui(ui, "contradiction", |ui| {
                ui.label(strong(cx.words.prose(&DataNote::Inconsistent).in_window()));
                for (reasoner, explanation) in &check.contradictions {
                    ui.label(format!(
                        "{reasoner} {}.",
                        noticing(explanation.is_noticed())
                    ));
                }
                if let Some((_, explanation)) = check.contradictions.first().filter(|_| has_axioms)
                {
                    explanation_ui(ui, cx, explanation);
                }
            });
        }
        let cells = || {
            check.queries.iter().enumerate().flat_map(|(row, query)| {
                query
                    .cells
                    .iter()
                    .enumerate()
                    .map(move |(column, cell)| (row, column, query, cell))
            })
        };
        let chosen = cells().find(|it| {
            self.selected
                .as_ref()
                .is_some_and(|names| names.0 == it.2.name && names.1 == it.3.reasoner)
        });
        let smallest_miss = || {
            cells()
                .filter(|it| !it.3.missed.is_empty())
                .max_by_key(|it| (it.1, std::cmp::Reverse(it.0)))
        };
        let Some((row, column, query, cell)) = chosen.or_else(smallest_miss).or(cells().next())
        else {
            return;
        };
        side_ui(ui, "missed", Align::Max, 0.42, |ui| {
            pane_ui(ui, "missed", |ui| {
                self.cell_ui(ui, cx, query, cell, has_axioms);
                for note in &check.notes {
                    bullet_ui(ui, faint(cx.words.prose(note).in_window()));
                }
            });
        });
        self.table_ui(ui, counted, row, column);
    }

    fn table_ui(&mut self, ui: &mut Ui, counted: &Counted, at: usize, chosen: usize) {
        let (queries, columns) = (&counted.check.queries, counted.reasoners.len());
        let width = (ui.available_width() * 0.76 / (columns + 1) as f32).min(130.0);
        let all = width * (columns + 1) as f32 + GAP;
        let place = |row: &Row<'_>, column: usize| {
            row.column(all - width * column as f32, width)
                .shrink2(egui::vec2(6.0, 0.0))
        };
        let header = |ui: &mut Ui| {
            let (rect, _) = ui.allocate_exact_size(
                egui::vec2(ui.available_width(), theme::ROW + 2.0),
                egui::Sense::hover(),
            );
            let mut row = Row::new(ui, 0, rect);
            for (column, title) in std::iter::once(heading::ANSWERS)
                .chain(counted.reasoners.iter().map(String::as_str))
                .enumerate()
            {
                row.styled(
                    place(&row, column),
                    Align::Max,
                    title,
                    theme::bold(SMALL - 0.5),
                    row.palette.weak,
                );
            }
            ui.painter().hline(
                rect.x_range(),
                rect.bottom() - 1.0,
                Palette::of(ui).hairline(),
            );
        };
        let mut left = 0.0;
        let picked = List::new("Answers on your data", queries.len(), Some(at)).with_header_ui(
            ui,
            header,
            |row| {
                let (query, font) = (&queries[row.index], theme::regular(theme::BODY - 1.0));
                left = row.rect.width() - all;
                row.text(row.between(8.0, all), &query.name, row.palette.text);
                row.styled(
                    place(row, 0),
                    Align::Max,
                    &query.certain_in_brief(),
                    font.clone(),
                    row.palette.text,
                );
                for (column, cell) in query.cells.iter().enumerate() {
                    let (text, colour) = match &cell.returned {
                        // It may yet miss an answer that Lacuna missed too.
                        Ok(returned) if cell.missed.is_empty() && query.lower_bound.is_some() => {
                            (format!("{} ?", number(*returned)), row.palette.doubt)
                        }
                        Ok(returned) if cell.missed.is_empty() => {
                            (format!("{} ✔", number(*returned)), row.palette.good)
                        }
                        Ok(returned) => (format!("{} ✘", number(*returned)), row.palette.bad),
                        Err(_) => ("⚠".to_owned(), row.palette.doubt),
                    };
                    let rect = place(row, column + 1);
                    if (row.index, column) == (at, chosen) {
                        row.painter.rect_stroke(
                            rect.expand2(egui::vec2(5.0, -1.0)),
                            4,
                            (1.0, row.palette.accent),
                            egui::StrokeKind::Inside,
                        );
                    }
                    row.styled(rect, Align::Max, &text, font.clone(), colour);
                }
            },
        );
        if picked.row.is_some() || picked.sideways != 0 {
            let clicked = picked
                .click
                .filter(|it| it.1 > left + width)
                .map(|(_, x)| ((x - left) / width) as usize - 1);
            let query = &queries[picked.row.unwrap_or(at)];
            let column = clicked
                .unwrap_or(chosen)
                .saturating_add_signed(picked.sideways.into());
            self.selected = query
                .cells
                .get(column)
                .or(query.cells.last())
                .map(|cell| (query.name.clone(), cell.reasoner.clone()));
            self.group = 0;
        }
    }

    fn cell_ui(
        &mut self,
        ui: &mut Ui,
        cx: &mut Cx<'_>,
        query: &DataQuery,
        cell: &DataCell,
        has_axioms: bool,
    ) {
        ui.label(strong(cell.headline(query)));
        for remark in [cell.remark(query), query.doubt(&cx.words)]
            .iter()
            .flatten()
        {
            reason_ui(ui, cx, remark);
        }
        if cell.missed.len() > 1 {
            let title = |(index, group): (usize, &MissedAnswers)| {
                (
                    index,
                    format!(
                        "Reason {} of {}: {}",
                        index + 1,
                        cell.missed.len(),
                        count(group.rows.len(), "answer")
                    ),
                )
            };
            let choices: Vec<_> = cell
                .missed
                .iter()
                .enumerate()
                .take(500)
                .map(title)
                .collect();
            choice_ui(
                ui,
                "Group of missed answers",
                &mut self.group,
                &choices,
                ui.available_width(),
            );
        }
        let Some(group) = cell.missed.get(self.group).or(cell.missed.first()) else {
            return;
        };
        let words = cx.words.clone();
        match group.explanation.as_ref().filter(|_| has_axioms) {
            Some(explanation) => explanation_ui(ui, cx, explanation),
            None => {
                let answer = group.example.missing.first().map_or(&[][..], Vec::as_slice);
                facts_ui(ui, &words, &asserted(&group.example.abox), answer);
                super::parts::shared::axioms_ui(ui, cx, &group.example.axioms, has_axioms);
            }
        }
        if !cell.extra.is_empty() {
            section_ui(ui, heading::WRONG);
            let rows = cell.extra.iter().take(MAX_LISTED).map(|row| words.row(row));
            code_ui(ui, &Vec::from_iter(rows).join("\n"));
            more_ui(ui, cell.extra.len());
        }
        if group.rows.is_empty() {
            return;
        }
        section_ui(ui, "Missed for this reason");
        let rows: Vec<String> = group
            .rows
            .iter()
            .take(MAX_LISTED)
            .map(|row| words.row(row))
            .collect();
        code_ui(ui, &rows.join("\n"));
        more_ui(ui, group.rows.len());
        if ui.button("Copy them all").clicked() {
            let line =
                |row: &Vec<Term>| Vec::from_iter(row.iter().map(Term::to_string)).join("\t") + "\n";
            let text = group.rows.iter().map(line).collect();
            super::parts::shared::copy(ui, cx, "the missed answers", text);
        }
    }
}

fn explanation_ui(ui: &mut Ui, cx: &mut Cx<'_>, explanation: &Explanation) {
    let words = cx.words.clone();
    diagnosis_ui(ui, &words, explanation);
    facts_ui(
        ui,
        &words,
        &picture(explanation),
        explanation.answer.as_deref().unwrap_or_default(),
    );
    proof_ui(ui, cx, explanation);
}

fn files_ui(ui: &mut Ui, cx: &mut Cx<'_>) {
    if cx.document.project().data.is_empty() {
        if ui.button("Add data files…").clicked() {
            cx.ask(Command::Choose(Purpose::Data));
        }
        return;
    }
    ui.menu_button(
        format!("{} ▾", count(cx.document.project().data.len(), "data file")),
        |ui| {
            if ui.button("Add data files…").clicked() {
                cx.ask(Command::Choose(Purpose::Data));
            }
            ui.separator();
            egui::ScrollArea::vertical()
                .max_height(400.0)
                .show(ui, |ui| {
                    cx.document.input.project.data.retain(|file| {
                        !ui.add(Button::new(format!("Remove {}", file_name(file))))
                            .on_hover_text(file.display().to_string())
                            .clicked()
                    });
                });
        },
    );
}
