//! The menu bar and the keys that stand for its items.

use egui::{Align, Button, Key, KeyboardShortcut, Layout, MenuBar, Modifiers, ThemePreference, Ui};

use crate::gui::store::{Command, Export, Purpose, Store, Subject};
use crate::gui::views::{Destination, View, Views};
use crate::gui::widgets::{primary, strong};
use crate::owl::{NameStyle, Notation};
use crate::project::SAMPLES;
use crate::strings::file_name;

/// Something that is in a menu and may have keys.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    Open,
    Save,
    SaveAs,
    Report,
    Baseline,
    Reload,
    Close,
    Quit,
    Undo,
    Redo,
    NewQuery,
    ImportQueries,
    Run,
    RunGround,
    Cancel,
    Back,
    Labels,
    Help,
}

impl Item {
    /// Those with Shift come first, since the same keys without it would match too.
    pub const WITH_KEYS: [Self; 15] = [
        Self::SaveAs,
        Self::Redo,
        Self::RunGround,
        Self::Open,
        Self::Save,
        Self::Report,
        Self::Close,
        Self::Quit,
        Self::Undo,
        Self::NewQuery,
        Self::Run,
        Self::Cancel,
        Self::Back,
        Self::Labels,
        Self::Help,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Open => "Open…",
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::Report => "Export report…",
            Self::Baseline => "Compare with earlier results…",
            Self::Reload => "Reload the ontology",
            Self::Close => "Close project",
            Self::Quit => "Quit",
            Self::Undo => "Undo",
            Self::Redo => "Redo",
            Self::NewQuery => "New query",
            Self::ImportQueries => "Import queries…",
            Self::Run => "Run all",
            Self::RunGround => "Check every class and property",
            Self::Cancel => "Cancel the run",
            Self::Back => "Back",
            Self::Labels => "Switch labels and names",
            Self::Help => "Words and keys",
        }
    }

    pub fn keys(self) -> Option<KeyboardShortcut> {
        let (command, shift) = (Modifiers::COMMAND, Modifiers::COMMAND | Modifiers::SHIFT);
        let (modifiers, key) = match self {
            Self::Open => (command, Key::O),
            Self::Save => (command, Key::S),
            Self::SaveAs => (shift, Key::S),
            Self::Report => (command, Key::E),
            Self::Close => (command, Key::W),
            Self::Quit => (command, Key::Q),
            Self::Undo => (command, Key::Z),
            Self::Redo => (shift, Key::Z),
            Self::NewQuery => (command, Key::N),
            Self::Run => (command, Key::R),
            Self::RunGround => (shift, Key::R),
            Self::Cancel => (command, Key::Period),
            Self::Back => (Modifiers::ALT, Key::ArrowLeft),
            Self::Labels => (command, Key::L),
            Self::Help => (Modifiers::NONE, Key::F1),
            Self::Baseline | Self::Reload | Self::ImportQueries => return None,
        };
        Some(KeyboardShortcut::new(modifiers, key))
    }

    fn keys_text(self, ui: &Ui) -> String {
        self.keys()
            .map(|keys| ui.format_shortcut(&keys))
            .unwrap_or_default()
    }

    fn is_enabled(self, store: &Store, views: &Views) -> bool {
        match (self, &store.document) {
            (Self::Open | Self::Quit | Self::Help, _) => true,
            (Self::Cancel, document) => {
                store.is_busy() || document.as_ref().is_some_and(|it| it.tracing.is_some())
            }
            (_, None) => false,
            (Self::Undo, Some(document)) => document.history.previous().is_some(),
            (Self::Redo, Some(document)) => document.history.can_redo(),
            (Self::Run | Self::RunGround | Self::Report | Self::Reload, _) => !store.is_busy(),
            (Self::Back, _) => views.can_go_back(),
            _ => true,
        }
    }

    fn apply(self, store: &mut Store, views: &mut Views) {
        store.workers.wake();
        let command = match self {
            Self::Open => Command::Choose(Purpose::Open),
            Self::Save => Command::Save,
            Self::SaveAs => Command::Choose(Purpose::SaveAs(None)),
            Self::Report => Command::Choose(Purpose::Export(Export::ALL[0].clone())),
            Self::Baseline => {
                views.go(Destination::View(View::Overview));
                Command::Choose(Purpose::Baseline)
            }
            Self::Reload => Command::Reload,
            Self::Close => Command::Close,
            Self::Quit => Command::Quit,
            Self::Undo => Command::Undo,
            Self::Redo => Command::Redo,
            Self::ImportQueries => Command::Choose(Purpose::Queries),
            Self::Run => Command::CheckAll,
            Self::RunGround => Command::Check(vec![Subject::Ground]),
            Self::Cancel => Command::Cancel,
            Self::Help => Command::Help,
            Self::NewQuery => return views.go(Destination::NewQuery),
            Self::Back => return views.go_back(),
            Self::Labels => {
                if let Some(document) = &mut store.document {
                    document.style = if document.style == NameStyle::Names {
                        NameStyle::Labels
                    } else {
                        NameStyle::Names
                    };
                }
                return;
            }
        };
        store.commands.push(command);
    }
}

/// The first nine views have a digit each.
pub(super) fn view_keys(view: View) -> Option<KeyboardShortcut> {
    let digits = [
        Key::Num1,
        Key::Num2,
        Key::Num3,
        Key::Num4,
        Key::Num5,
        Key::Num6,
        Key::Num7,
        Key::Num8,
        Key::Num9,
    ];
    View::all()
        .zip(digits)
        .find(|pair| pair.0 == view)
        .map(|(_, key)| KeyboardShortcut::new(Modifiers::COMMAND, key))
}

pub(super) fn take_keys(ui: &Ui, store: &mut Store, views: &mut Views) {
    let is_pressed = |keys: Option<KeyboardShortcut>| {
        keys.is_some_and(|keys| ui.input_mut(|input| input.consume_shortcut(&keys)))
    };
    let is_typing = ui.text_edit_focused();
    for item in Item::WITH_KEYS {
        // In a text field these keys edit the text.
        let is_taken =
            is_typing && matches!(item, Item::Undo | Item::Redo | Item::Back | Item::Close);
        if !is_taken && is_pressed(item.keys()) && item.is_enabled(store, views) {
            item.apply(store, views);
        }
    }
    let all: Vec<View> = View::all().collect();
    let step = |key| is_pressed(Some(KeyboardShortcut::new(Modifiers::COMMAND, key)));
    let at = all
        .iter()
        .position(|&view| view == views.current)
        .unwrap_or(0);
    let wanted = all
        .iter()
        .copied()
        .find(|&view| is_pressed(view_keys(view)));
    let wanted = wanted.or(step(Key::PageDown).then(|| all[(at + 1) % all.len()]));
    if let Some(view) = wanted.or(step(Key::PageUp).then(|| all[(at + all.len() - 1) % all.len()]))
    {
        ui.memory_mut(|memory| memory.stop_text_input());
        views.go(Destination::View(view));
    }
}

pub(super) fn bar_ui(ui: &mut Ui, store: &mut Store, views: &mut Views) {
    ui.horizontal(|ui| {
        ui.set_min_height(26.0);
        ui.allocate_ui(egui::vec2(250.0, 26.0), |ui| {
            MenuBar::new().ui(ui, |ui| {
                ui.spacing_mut().button_padding.x = 8.0;
                ui.spacing_mut().item_spacing.x = 0.0;
                ui.menu_button("File", |ui| file_ui(ui, store, views));
                ui.menu_button("Edit", |ui| {
                    items_ui(ui, store, views, &[Item::Undo, Item::Redo]);
                    ui.separator();
                    items_ui(ui, store, views, &[Item::NewQuery, Item::ImportQueries]);
                });
                ui.menu_button("Check", |ui| {
                    items_ui(
                        ui,
                        store,
                        views,
                        &[Item::Run, Item::RunGround, Item::Cancel],
                    );
                    ui.separator();
                    items_ui(ui, store, views, &[Item::Baseline]);
                });
                ui.menu_button("View", |ui| view_ui(ui, store, views));
                ui.menu_button("Help", |ui| items_ui(ui, store, views, &[Item::Help]));
            });
        });
        let Some(document) = &store.document else {
            return;
        };
        let (title, is_dirty) = (document.input.title(), document.is_dirty());
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let (item, button) = if store.is_busy() {
                (Item::Cancel, Button::new("■ Cancel"))
            } else {
                (Item::Run, primary(ui, "▶ Run"))
            };
            let keys = item.keys_text(ui);
            let response = ui
                .add(button.min_size(egui::vec2(88.0, 26.0)))
                .on_hover_text(format!("{}  ({keys})", item.title()));
            if response.clicked() {
                item.apply(store, views);
            }
            ui.add_enabled_ui(!store.is_busy(), |ui| {
                ui.menu_button("Export", |ui| exports_ui(ui, store))
            });
            ui.centered_and_justified(|ui| {
                ui.add(
                    egui::Label::new(strong(format!(
                        "{title}{}",
                        if is_dirty { "  •" } else { "" }
                    )))
                    .truncate(),
                )
                .on_hover_text(if is_dirty {
                    "There are unsaved changes"
                } else {
                    "There are no unsaved changes"
                });
            });
        });
    });
}

fn items_ui(ui: &mut Ui, store: &mut Store, views: &mut Views, items: &[Item]) {
    ui.set_min_width(210.0);
    for &item in items {
        let keys = item.keys_text(ui);
        if ui
            .add_enabled(
                item.is_enabled(store, views),
                Button::new(item.title()).shortcut_text(keys),
            )
            .clicked()
        {
            item.apply(store, views);
            ui.close();
        }
    }
}

fn file_ui(ui: &mut Ui, store: &mut Store, views: &mut Views) {
    items_ui(ui, store, views, &[Item::Open]);
    ui.add_enabled_ui(!store.preferences.recent.is_empty(), |ui| {
        ui.menu_button("Open recent", |ui| {
            for path in &store.preferences.recent {
                if ui
                    .button(file_name(path))
                    .on_hover_text(path.display().to_string())
                    .clicked()
                {
                    store.commands.push(Command::Open(vec![path.clone()]));
                    ui.close();
                }
            }
        });
    });
    ui.menu_button("Open a sample", |ui| {
        for sample in &SAMPLES {
            if ui.button(sample.project().name).clicked() {
                store.commands.push(super::start::open_sample(sample));
                ui.close();
            }
        }
    });
    items_ui(ui, store, views, &[Item::Reload]);
    ui.separator();
    items_ui(ui, store, views, &[Item::Save, Item::SaveAs, Item::Report]);
    ui.add_enabled_ui(Item::Report.is_enabled(store, views), |ui| {
        ui.menu_button("Export as", |ui| exports_ui(ui, store))
    });
    ui.separator();
    items_ui(ui, store, views, &[Item::Close, Item::Quit]);
}

fn exports_ui(ui: &mut Ui, store: &mut Store) {
    for export in Export::ALL {
        if matches!(export, Export::Suite) {
            ui.separator();
        }
        if ui.button(format!("{}…", export.title())).clicked() {
            store
                .commands
                .push(Command::Choose(Purpose::Export(export)));
            ui.close();
        }
    }
}

fn view_ui(ui: &mut Ui, store: &mut Store, views: &mut Views) {
    items_ui(ui, store, views, &[Item::Back, Item::Labels]);
    ui.separator();
    ui.radio_value(
        &mut store.preferences.notation,
        Notation::Manchester,
        "Manchester syntax",
    );
    ui.radio_value(
        &mut store.preferences.notation,
        Notation::Dl,
        "Description logic",
    );
    ui.separator();
    let current = ui.options(|options| options.theme_preference);
    for (theme, title) in [
        (ThemePreference::System, "Theme of the system"),
        (ThemePreference::Light, "Light theme"),
        (ThemePreference::Dark, "Dark theme"),
    ] {
        if ui.radio(current == theme, title).clicked() {
            ui.set_theme(theme);
        }
    }
    ui.separator();
    egui::gui_zoom::zoom_menu_buttons(ui);
}
