//! Waiting that ends at a deadline or on cancel.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::Failure;
use crate::cancel::Cancel;

/// How often a waiting thread looks at the cancel flag.
pub(super) const TICK: Duration = Duration::from_millis(25);

/// The next message, or `None` once the sender is gone.
pub(super) fn receive<T>(
    messages: &Receiver<T>,
    timeout: Duration,
    cancel: &Cancel,
) -> Result<Option<T>, Failure> {
    let start = Instant::now();
    while !cancel.is_cancelled() {
        let left = timeout.saturating_sub(start.elapsed());
        match messages.recv_timeout(left.min(TICK)) {
            Ok(message) => return Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => return Ok(None),
            Err(RecvTimeoutError::Timeout) if left.is_zero() => {
                let seconds = timeout.as_secs_f64();
                return Err(Failure::Broken(format!("timed out after {seconds} s")));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
    }
    Err(Failure::Cancelled)
}

/// Runs work that cannot be interrupted. If the wait ends first, the work runs out on its own.
pub(super) fn on_thread<T: Send + 'static>(
    timeout: Duration,
    cancel: &Cancel,
    work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
) -> Result<T, Failure> {
    let (sender, result) = mpsc::channel();
    thread::Builder::new()
        .spawn(move || drop(sender.send(work())))
        .map_err(|error| Failure::Broken(format!("cannot start a thread: {error}")))?;
    receive(&result, timeout, cancel)?.unwrap_or_else(|| Err(Failure::Broken("crashed".into())))
}
