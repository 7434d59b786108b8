//! What surrounds the views: menus, the side bar, the status bar, banners and dialogs.

mod dialog_parts;
mod dialogs;
mod help;
mod menus;
mod path;
mod start;
mod status;

use egui::{
    Align, Align2, CentralPanel, Frame, Margin, Panel, Role, ScrollArea, Sense, Ui, WidgetInfo,
    vec2,
};

use super::store::{Command, Document, Purpose, Store, Words};
use super::theme::{self, BODY, GAP, Palette, RADIUS, SMALL, TITLE, Tone};
use super::views::{Destination, View, Views};
use super::widgets::{PAGE, Row, banner_ui, focus_ring, note_ui, number, section_ui};
use crate::strings::file_name;

pub(super) fn window_ui(ui: &mut Ui, store: &mut Store, views: &mut Views) {
    let palette = Palette::of(ui);
    let bar = |x, y| {
        Frame::new()
            .fill(palette.panel)
            .inner_margin(Margin::symmetric(x, y))
    };
    if store.dialog.is_none() && ui.memory(|memory| memory.top_modal_layer().is_none()) {
        menus::take_keys(ui, store, views);
        take_drops(ui, store, views.current);
    }
    Panel::top("menus")
        .frame(bar(8, 6))
        .show(ui, |ui| menus::bar_ui(ui, store, views));
    Panel::bottom("status")
        .frame(bar(12, 4))
        .show(ui, |ui| status::bar_ui(ui, store));
    if let Some(document) = &store.document {
        Panel::left("views")
            .resizable(false)
            .exact_size(186.0)
            .frame(bar(8, 4))
            .show(ui, |ui| {
                ScrollArea::vertical().show(ui, |ui| side_bar_ui(ui, document, views));
            });
    }
    CentralPanel::default()
        .frame(Frame::new().fill(palette.page))
        .show(ui, |ui| {
            ui.scope(|ui| {
                if !views.current.is_set_up() {
                    inconsistency_ui(ui, store);
                }
                if store.document.is_some() && !store.orphans.is_empty() {
                    Frame::new()
                        .inner_margin(Margin {
                            top: 10,
                            bottom: 0,
                            ..PAGE
                        })
                        .show(ui, |ui| start::orphans_ui(ui, store));
                }
                banners_ui(ui, store, views.current);
            });
            if store.document.is_some() {
                views.ui(ui, store)
            } else {
                start::start_ui(ui, store)
            }
        });
    dialogs::dialog_ui(ui, store);
}

fn take_drops(ui: &Ui, store: &mut Store, view: View) {
    let wants_data = store.document.is_some() && matches!(view, View::Data | View::Why);
    let dropped: Vec<_> = ui.input(|input| {
        input
            .raw
            .dropped_files
            .iter()
            .map(|file| file.path().to_owned())
            .collect()
    });
    let is_query = |path: &std::path::PathBuf| path.is_dir() || crate::project::is_query_file(path);
    if !dropped.is_empty() {
        let is_import = store.document.is_some() && dropped.iter().all(is_query);
        let purpose = if is_import {
            Purpose::Queries
        } else if wants_data
            && !dropped
                .iter()
                .any(|path| path.extension() == Some("ron".as_ref()))
        {
            Purpose::Data
        } else {
            Purpose::Open
        };
        store.commands.push(Command::UsePaths(purpose, dropped));
    }
    if ui.input(|input| !input.raw.hovered_files.is_empty()) {
        let (palette, screen) = (Palette::of(ui), ui.content_rect());
        let painter = ui.layer_painter(egui::LayerId::new(
            egui::Order::Foreground,
            egui::Id::unique("drop"),
        ));
        painter.rect_filled(screen, 0, palette.page.gamma_multiply(0.88));
        painter.text(
            screen.center(),
            Align2::CENTER_CENTER,
            if wants_data {
                "Drop to add as data"
            } else {
                "Drop to open"
            },
            theme::bold(TITLE),
            palette.accent,
        );
    }
}

fn side_bar_ui(ui: &mut Ui, document: &Document, views: &mut Views) {
    ui.spacing_mut().item_spacing.y = 2.0;
    for (title, group) in View::GROUPS {
        ui.add_space(GAP);
        ui.horizontal(|ui| {
            ui.add_space(2.0);
            section_ui(ui, title);
        });
        for &view in group {
            let (rect, response) =
                ui.allocate_exact_size(vec2(ui.available_width(), 29.0), Sense::click());
            let (palette, is_open) = (Palette::of(ui), views.current == view);
            if is_open || response.hovered() {
                ui.painter().rect_filled(
                    rect,
                    RADIUS,
                    if is_open {
                        palette.selection()
                    } else {
                        palette.control
                    },
                );
            }
            let mut row = Row::new(ui, 0, rect);
            row.mark(
                row.column(rect.width() - 8.0, 20.0),
                view.icon(),
                if is_open {
                    palette.accent
                } else {
                    palette.weak
                },
                "",
            );
            row.styled(
                row.between(34.0, 0.0),
                Align::Min,
                view.title(),
                theme::regular(BODY),
                palette.text,
            );
            if let Some((text, is_warning)) = tally(document, view) {
                let colour = if is_warning {
                    palette.doubt
                } else {
                    palette.weak
                };
                row.styled(
                    row.between(0.0, 8.0),
                    Align::Max,
                    &text,
                    theme::regular(SMALL),
                    colour,
                );
            }
            response.widget_info(|| WidgetInfo::selected(Role::Tab, true, is_open, view.title()));
            focus_ring(ui, &response);
            let keys = menus::view_keys(view)
                .map(|keys| format!("  ({})", ui.format_shortcut(&keys)))
                .unwrap_or_default();
            if response
                .on_hover_text(format!("{}{keys}", view.purpose()))
                .clicked()
            {
                views.go(Destination::View(view));
            }
        }
    }
}

/// What stands beside a view's name, and whether it is a warning.
fn tally(document: &Document, view: View) -> Option<(String, bool)> {
    let queries = &document.project().queries;
    let is_unreadable = |name: &str| {
        document
            .parsed(name)
            .is_some_and(|parsed| parsed.query.is_err())
    };
    let amount = match view {
        View::Overview if document.tryout.is_some() => {
            return Some(("with repair".to_owned(), true));
        }
        View::Ontology if !document.loaded.ontology().unread.is_empty() => {
            return Some(("⚠".to_owned(), true));
        }
        View::Queries if queries.iter().any(|query| is_unreadable(&query.name)) => {
            return Some(("⚠".to_owned(), true));
        }
        View::Queries => queries.len(),
        View::Reasoners => document.reasoners().len(),
        _ => 0,
    };
    (amount > 0).then(|| (number(amount), false))
}

/// It cannot be dismissed: no result means anything until the ontology is mended.
fn inconsistency_ui(ui: &mut Ui, store: &Store) {
    let Some(document) = &store.document else {
        return;
    };
    let mut findings = document
        .findings
        .checks
        .values()
        .filter(|it| document.has_axioms_of(&it.basis));
    let Some(inconsistency) = findings.find_map(|it| it.result.inconsistency.as_ref()) else {
        return;
    };
    let words = Words::new(
        document.loaded.clone(),
        document.style,
        store.preferences.notation,
    );
    let text = crate::report::visible(&words.prose(inconsistency).in_window());
    let margin = Margin {
        top: 10,
        bottom: 0,
        ..PAGE
    };
    Frame::new()
        .inner_margin(margin)
        .show(ui, |ui| note_ui(ui, Tone::Error, &text));
}

fn banners_ui(ui: &mut Ui, store: &mut Store, view: View) {
    let mut is_first = true;
    let mut show = |ui: &mut Ui, tone: Tone, text: &str, button: &str| {
        let mut is_clicked = false;
        let top = if std::mem::take(&mut is_first) { 10 } else { 0 };
        Frame::new()
            .inner_margin(Margin {
                top,
                bottom: 0,
                ..PAGE
            })
            .show(ui, |ui| {
                banner_ui(ui, tone, text, |ui| {
                    is_clicked = ui.button(button).clicked()
                });
            });
        is_clicked
    };
    store
        .messages
        .banners
        .retain(|(tone, text)| !show(ui, *tone, &crate::report::visible(text), "Dismiss"));
    let Some(document) = store
        .document
        .as_ref()
        .filter(|document| !document.is_busy())
    else {
        return;
    };
    let stale = || {
        document
            .results()
            .iter()
            .find_map(|(subject, finding)| document.staleness(subject, &finding.basis))
    };
    if let Some(error) = &document.load_error {
        let text = format!(
            "{error}\nThe ontology is shown as it was before. Mend the file, or undo the change."
        );
        if show(ui, Tone::Error, &text, "Read again") {
            store.commands.push(Command::Reload);
        }
    } else if let Some(file) = document.changed_file() {
        let text = format!(
            "{} has changed on disk. What you see is out of date.",
            file_name(file)
        );
        if show(ui, Tone::Warning, &text, "Reload and run again") {
            store.commands.push(Command::CheckAll);
        }
    } else if let Some(why) = stale().filter(|_| !view.is_set_up())
        && show(
            ui,
            Tone::Warning,
            &format!("Some results are out of date: {why}."),
            "Run again",
        )
    {
        store.commands.push(Command::CheckAll);
    }
}
