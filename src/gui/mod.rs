//! The window. It has no logic of its own.
//!
//! `store` holds all that is known and does the work, on other threads. `shell` draws the menus,
//! bars and dialogs, and `views` one page each, both from the store and out of `widgets`.

mod bench;
mod shell;
mod store;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use egui::{Ui, ViewportCommand};

use crate::folders::Folders;
pub use bench::HeadlessWindow;
use store::{Command, Preferences, Store};
use views::Views;

const ICON: &[u8] = include_bytes!("../../assets/icon.png");
/// How long cancelled work gets to stop its processes, and to remove its graphs from a store.
const LAST_WORK: Duration = Duration::from_secs(12);

struct Window {
    store: Store,
    views: Views,
    title: String,
}

/// Opens the window, on a file if one is given, and returns when it is closed.
pub(crate) fn run(file: Option<PathBuf>) -> Result<(), String> {
    let folders = Folders::default();
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("lacuna")
        .with_inner_size([1280.0, 720.0])
        .with_min_inner_size([900.0, 560.0])
        .with_icon(icon());
    let options = eframe::NativeOptions {
        viewport,
        persistence_path: Some(folders.settings.join("window.ron")),
        ..eframe::NativeOptions::default()
    };
    let mut workers = None;
    let create = |context: &eframe::CreationContext<'_>| {
        theme::install(&context.egui_ctx);
        let preferences = context
            .storage
            .and_then(|storage| eframe::get_value(storage, eframe::APP_KEY));
        let mut window = Window::new(
            &context.egui_ctx,
            folders,
            preferences.unwrap_or_default(),
            true,
        );
        window
            .store
            .commands
            .extend(file.map(|file| Command::Open(vec![file])));
        workers = Some(window.store.workers.clone());
        Ok(Box::new(window) as Box<dyn eframe::App>)
    };
    let result = eframe::run_native("Lacuna", options, Box::new(create));
    let closed = Instant::now();
    while workers.as_ref().is_some_and(|workers| !workers.is_idle()) && closed.elapsed() < LAST_WORK
    {
        std::thread::sleep(Duration::from_millis(20));
    }
    result.map_err(|error| error.to_string())
}

fn icon() -> egui::IconData {
    eframe::icon_data::from_png_bytes(ICON).expect("the built-in icon is a PNG")
}

impl Window {
    fn new(
        ctx: &egui::Context,
        folders: Folders,
        preferences: Preferences,
        is_desktop: bool,
    ) -> Self {
        Self {
            store: Store::new(ctx, folders, preferences, is_desktop),
            views: Views::new(0),
            title: String::new(),
        }
    }

    fn frame_ui(&mut self, ui: &mut Ui) {
        let Self { store, views, .. } = self;
        let is_back = ui.input(|input| input.events.contains(&egui::Event::WindowFocused(true)));
        if let Some(document) = store.document.as_mut().filter(|_| is_back) {
            document.versions.look_again_if_due();
        }
        store.poll();
        if views.generation != store.generation {
            *views = Views::new(store.generation);
            ui.data_mut(|data| data.remove_by_type::<egui::scroll_area::State>());
        }
        shell::window_ui(ui, store, views);
        let gesture = ui.ctx().dragged_id().or(ui
            .memory(|memory| memory.focused())
            .filter(|_| ui.text_edit_focused()));
        store.settle(gesture);
        self.tell_desktop(ui);
    }

    fn tell_desktop(&mut self, ctx: &egui::Context) {
        let title = self
            .store
            .document
            .as_ref()
            .map_or("Lacuna".to_owned(), |document| {
                format!(
                    "{}{} – Lacuna",
                    document.input.title(),
                    if document.is_dirty() { "*" } else { "" }
                )
            });
        if title != self.title {
            ctx.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.title = title;
        }
        if self.store.is_quitting {
            ctx.send_viewport_cmd(ViewportCommand::Close);
        }
    }
}

impl eframe::App for Window {
    /// Runs while the window is hidden too, when it can still be closed.
    fn logic(&mut self, ctx: &egui::Context, _: &mut eframe::Frame) {
        let is_dirty = self
            .store
            .document
            .as_ref()
            .is_some_and(|document| document.is_dirty());
        if is_dirty && ctx.input(|input| input.viewport().close_requested()) {
            ctx.send_viewport_cmd(ViewportCommand::CancelClose);
            ctx.send_viewport_cmd(ViewportCommand::Minimized(false));
            self.store.commands.push(Command::Quit);
        }
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame_ui(ui);
    }

    fn save(&mut self, storage: &mut dyn eframe::Storage) {
        eframe::set_value(storage, eframe::APP_KEY, &self.store.preferences);
    }
}
