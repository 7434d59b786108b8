//! Ends the work on a rule set when nobody waits for it any more.

use std::cell::Cell;
use std::time::Instant;

use crate::cancel::Cancel;
use crate::results::{EngineError, TimeLimit};

/// Reading the time costs more than a step does.
const STEPS_BETWEEN_LOOKS: u32 = 1 << 12;

pub(super) struct Clock {
    start: Instant,
    limit: TimeLimit,
    cancel: Cancel,
    steps: Cell<u32>,
}

impl Clock {
    pub fn start(limit: TimeLimit, cancel: &Cancel) -> Self {
        Self {
            start: Instant::now(),
            limit,
            cancel: cancel.clone(),
            steps: Cell::new(0),
        }
    }

    pub fn tick(&self) -> Result<(), EngineError> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() >= STEPS_BETWEEN_LOOKS {
            self.look()?;
            self.steps.set(0);
        }
        Ok(())
    }

    pub fn look(&self) -> Result<(), EngineError> {
        if self.cancel.is_cancelled() {
            Err(EngineError::Cancelled)
        } else if self.start.elapsed() > self.limit.duration() {
            Err(EngineError::TimedOut(self.limit))
        } else {
            Ok(())
        }
    }
}
