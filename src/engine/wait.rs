//! Waiting that ends at a deadline or on cancel.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::cancel::Cancel;
use crate::results::{EngineError, ProcessError, TimeLimit};

/// How often a waiting thread looks at the cancel flag.
pub(super) const TICK: Duration = Duration::from_millis(25);

/// SPARQL is parsed and evaluated by recursion, and a rewritten query has thousands of branches.
pub(super) const STACK_BYTES: usize = 256 << 20;

/// The next message, or `None` once the sender is gone.
pub(super) fn receive<T>(
    messages: &Receiver<T>,
    limit: TimeLimit,
    cancel: &Cancel,
) -> Result<Option<T>, EngineError> {
    let start = Instant::now();
    while !cancel.is_cancelled() {
        let left = limit.duration().saturating_sub(start.elapsed());
        match messages.recv_timeout(left.min(TICK)) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) if left.is_zero() => {
                return Err(EngineError::TimedOut(limit));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
    Err(EngineError::Cancelled)
}

/// Runs work that cannot be interrupted. If the wait ends first, the work runs out on its own.
pub(super) fn on_thread<T: Send + 'static>(
    limit: TimeLimit,
    cancel: &Cancel,
    work: impl FnOnce() -> Result<T, EngineError> + Send + 'static,
) -> Result<T, EngineError> {
    let (sender, result) = mpsc::channel();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(work())))
        .map_err(|error| ProcessError::NoThread {
            cause: error.to_string(),
        })?;
    receive(&result, limit, cancel)?.unwrap_or(Err(ProcessError::Crashed(None).into()))
}
