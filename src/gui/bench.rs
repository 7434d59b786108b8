//! The window without a display, for `benches/frame.rs`, which can reach only the public API.

use std::path::Path;

use egui::{Context, Event, Pos2, RawInput, Rect, Vec2};

use super::store::{Command, Preferences};
use super::{Window, theme};
use crate::folders::Folders;

/// No part of the API: it may change in any release.
pub struct HeadlessWindow {
    ctx: Context,
    window: Window,
}

impl HeadlessWindow {
    /// Begins to open `file`, and keeps its settings under `home`.
    pub fn open(file: &Path, home: &Path) -> Self {
        let ctx = Context::default();
        theme::install(&ctx);
        let mut window = Window::new(&ctx, Folders::under(home), Preferences::default(), false);
        window.store.execute(Command::Open(vec![file.to_owned()]));
        Self { ctx, window }
    }

    /// Lays out and tessellates one frame, and returns the texts that it shows.
    pub fn frame(&mut self, size: Vec2, events: Vec<Event>) -> Vec<String> {
        let input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, size)),
            events,
            ..RawInput::default()
        };
        let mut output = self.ctx.run_ui(input, |ui| self.window.frame_ui(ui));
        output.textures_delta.clear();
        let texts = output
            .shapes
            .iter()
            .filter_map(|clipped| match &clipped.shape {
                egui::Shape::Text(text) => Some(text.galley.text().to_owned()),
                _ => None,
            });
        let texts = texts.collect();
        std::hint::black_box(self.ctx.tessellate(output.shapes, output.pixels_per_point));
        texts
    }

    /// Whether any other thread is at work.
    pub fn is_working(&self) -> bool {
        self.window.store.is_busy() || !self.window.store.workers.is_idle()
    }
}
