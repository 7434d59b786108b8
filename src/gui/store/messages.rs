//! What the window has to tell the user.

use crate::gui::theme::Tone;

/// More would push the work off the screen. The oldest goes first.
const MAX_BANNERS: usize = 3;

#[derive(Default)]
pub(in crate::gui) struct Messages {
    /// Each stays until it is dismissed, or the next piece of work begins.
    pub banners: Vec<(Tone, String)>,
    /// The last thing that happened, for the status bar.
    pub status: String,
}

impl Messages {
    pub fn fail(&mut self, text: String) {
        self.show(Tone::Error, text);
    }

    pub fn warn(&mut self, text: String) {
        self.show(Tone::Warning, text);
    }

    pub fn confirm(&mut self, text: String) {
        self.show(Tone::Success, text);
    }

    fn show(&mut self, tone: Tone, text: String) {
        self.banners
            .retain(|banner| banner.1 != text && banner.0 != Tone::Success);
        self.banners.push((tone, text));
        self.banners
            .drain(..self.banners.len().saturating_sub(MAX_BANNERS));
    }
}
