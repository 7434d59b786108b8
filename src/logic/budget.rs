//! Work is counted, not timed, so that results are the same on every machine.

use crate::cancel::Cancel;

/// Why work ended before it was done.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stop {
    Steps,
    Rules(usize),
    /// Ever larger patterns keep being derived.
    Growth,
    Cancelled,
}

pub(crate) struct Budget<'a> {
    left: u64,
    cancel: &'a Cancel,
}

impl<'a> Budget<'a> {
    pub fn new(steps: u64, cancel: &'a Cancel) -> Self {
        Self {
            left: steps,
            cancel,
        }
    }

    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.left = self.left.saturating_sub(steps);
        if self.cancel.is_cancelled() {
            Err(Stop::Cancelled)
        } else if self.left == 0 {
            Err(Stop::Steps)
        } else {
            Ok(())
        }
    }
}
