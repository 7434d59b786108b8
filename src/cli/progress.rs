//! The progress bar on standard error, and Ctrl-C.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::{Exit, terminal};
use crate::cancel::Cancel;
use crate::check::Event;
use crate::report::visible;

/// Draws only on a terminal, and clears itself when dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    pub fn new(what: &str) -> Self {
        let progress =
            Self(ProgressBar::new_spinner().with_finish(indicatif::ProgressFinish::AndClear));
        progress.on_event(Event::Stage { what, total: None });
        if !progress.0.is_hidden() {
            progress.0.enable_steady_tick(Duration::from_millis(120));
        }
        progress
    }

    pub fn on_event(&self, event: Event<'_>) {
        match event {
            Event::Stage { what, total } => {
                let template = match total {
                    Some(_) => "{spinner} {bar:24} {pos}/{len} {wide_msg}",
                    None => "{spinner} {wide_msg}",
                };
                self.0
                    .set_style(ProgressStyle::with_template(template).expect("a valid template"));
                self.0.set_position(0);
                self.0.set_length(total.unwrap_or(0) as u64);
                self.0.set_message(visible(what));
            }
            Event::Advanced(tests) => self.0.inc(tests as u64),
            Event::Notice(text) => self.0.suspend(|| terminal::note(text)),
            Event::Query(..) => {}
        }
    }
}

/// From now on, Ctrl-C lets the run stop its reasoners and clean up. A second one ends it at once.
pub(super) fn cancel_on_interrupt() -> Cancel {
    let cancel = Cancel::default();
    let flag = cancel.clone();
    let installed = ctrlc::set_handler(move || {
        if flag.is_cancelled() {
            std::process::exit(Exit::Cancelled as i32);
        }
        flag.cancel();
        terminal::note("\nStopping. Press Ctrl-C again to quit without cleaning up.");
    });
    if let Err(error) = installed {
        terminal::warn(&format!(
            "Ctrl-C will end the run without cleaning up: {error}"
        ));
    }
    cancel
}
