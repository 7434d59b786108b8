//! Lacuna's own file dialog, for desktops that have none.

use std::path::{MAIN_SEPARATOR, Path, PathBuf, is_separator};
use std::sync::Arc;

use egui::text::{CCursor, CCursorRange};
use egui::{Id, Key, TextEdit, Ui, vec2};

use super::dialog_parts::{buttons_ui, heading_ui};
use crate::gui::store::{Command, PathDialog, Purpose};
use crate::gui::theme::Palette;
use crate::gui::widgets::{List, faint, field, primary};

/// Names, each after whether it is a file, so that folders sort first.
type Entries = Arc<Vec<(bool, String)>>;

/// A path as people paste it: in quotes, or from `~`.
pub(super) fn typed(text: &str) -> PathBuf {
    let text = text.trim().trim_matches('"');
    match (text.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => text.into(),
    }
}

pub(super) fn dialog_ui(ui: &mut Ui, dialog: &mut PathDialog, commands: &mut Vec<Command>) {
    let (id, writes) = (Id::unique("path field"), dialog.purpose.suffix().is_some());
    heading_ui(ui, &dialog.purpose.title());
    if dialog.is_new && !ui.is_sizing_pass() {
        dialog.is_new = false;
        let mut state = TextEdit::load_state(ui, id).unwrap_or_default();
        state
            .cursor
            .set_char_range(Some(CCursorRange::one(CCursor::end_of_str(&dialog.text))));
        state.store(ui, id);
        ui.memory_mut(|memory| memory.request_focus(id));
        ui.data_mut(|data| data.remove::<(String, Entries)>(id));
    }
    let response = ui
        .add(
            field(&mut dialog.text, "")
                .id(id)
                .desired_width(f32::INFINITY),
        )
        .accessible_name("Path");
    let mut is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));

    let (folder, name) = dialog
        .text
        .split_at(dialog.text.rfind(is_separator).map_or(0, |at| at + 1));
    let (folder, name) = (folder.to_owned(), name.to_owned());
    let entries = entries(ui, id, &folder);
    let start = if writes || entries.iter().any(|entry| entry.1 == name) {
        String::new()
    } else {
        name.to_lowercase()
    };
    let is_shown = |entry: &&(bool, String)| {
        entry.1.to_lowercase().starts_with(&start)
            && (entry.1 == ".." || !entry.1.starts_with('.') || !start.is_empty())
    };
    let shown: Vec<_> = entries.iter().filter(is_shown).collect();
    let list = List::new(
        "Files",
        shown.len(),
        shown.iter().position(|entry| entry.1 == name),
    );
    let picked = ui.allocate_ui(vec2(ui.available_width(), 250.0), |ui| {
        list.ui(ui, |row| {
            let (is_file, name) = shown[row.index];
            let text = if *is_file {
                name.clone()
            } else {
                format!("{name}{MAIN_SEPARATOR}")
            };
            row.text(
                row.between(8.0, 8.0),
                &text,
                if *is_file {
                    row.palette.text
                } else {
                    row.palette.accent
                },
            );
        })
    });
    if let Some((is_file, chosen)) = picked.inner.click.map(|(index, _)| shown[index]) {
        let kept = if writes { name.as_str() } else { "" };
        is_entered = *is_file && *chosen == name && !writes;
        dialog.text = match chosen.as_str() {
            _ if *is_file => format!("{folder}{chosen}"),
            ".." => Path::new(&folder)
                .parent()
                .unwrap_or(Path::new(&folder))
                .join(kept)
                .display()
                .to_string(),
            _ => format!("{folder}{chosen}{MAIN_SEPARATOR}{kept}"),
        };
        dialog.is_new = true;
    }

    let path = typed(&dialog.text);
    let is_ready = if writes {
        !name.trim().is_empty() && (dialog.purpose.writes_folder() || !path.is_dir())
    } else {
        path.is_file()
    };
    let replaces = writes && path.is_file();
    if replaces {
        ui.label(
            faint("⚠ A file of this name exists, and would be replaced.")
                .color(Palette::of(ui).doubt),
        );
    } else {
        ui.label(faint(if writes || path.exists() {
            "Type a path, or click through the folders."
        } else {
            "No file has this name."
        }));
    }
    if is_entered && !is_ready {
        if path.is_dir() && !name.is_empty() {
            dialog.text.push(MAIN_SEPARATOR);
        }
        dialog.is_new = true;
    }
    let files: Vec<&String> = shown
        .iter()
        .filter(|entry| entry.0)
        .map(|entry| &entry.1)
        .collect();
    let takes_all = files.len() > 1
        && dialog.purpose.takes_several()
        && !matches!(dialog.purpose, Purpose::Open);
    buttons_ui(ui, |ui| {
        let verb = match (writes, replaces) {
            (false, _) => "Open",
            (true, false) => "Save",
            (true, true) => "Replace",
        };
        let button = ui.add_enabled(is_ready, primary(ui, verb));
        if is_entered && replaces {
            button.request_focus();
        } else if button.clicked() || (is_entered && is_ready) {
            commands.push(Command::UsePaths(dialog.purpose.clone(), vec![path]));
            ui.close();
        }
        if takes_all
            && ui
                .button(format!("Open all {} listed", files.len()))
                .clicked()
        {
            let paths = files
                .iter()
                .map(|name| typed(&format!("{folder}{name}")))
                .collect();
            commands.push(Command::UsePaths(dialog.purpose.clone(), paths));
            ui.close();
        }
    });
}

/// Read once for each folder that is shown.
fn entries(ui: &Ui, id: Id, folder: &str) -> Entries {
    if let Some((_, entries)) = ui
        .data(|data| data.get_temp::<(String, Entries)>(id))
        .filter(|known| known.0 == folder)
    {
        return entries;
    }
    let listing = std::fs::read_dir(if folder.is_empty() {
        ".".into()
    } else {
        typed(folder)
    })
    .into_iter()
    .flatten()
    .flatten();
    let mut entries: Vec<_> = listing
        .map(|entry| {
            (
                !entry.path().is_dir(),
                entry.file_name().to_string_lossy().into_owned(),
            )
        })
        .collect();
    entries.sort_by_cached_key(|(is_file, name)| (*is_file, name.to_lowercase()));
    entries.insert(0, (false, "..".to_owned()));
    let entries = Arc::new(entries);
    ui.data_mut(|data| data.insert_temp(id, (folder.to_owned(), Arc::clone(&entries))));
    entries
}
