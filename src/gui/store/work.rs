//! Work on other threads. The thread that draws only ever polls.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, channel};
use std::thread;
use std::time::Duration;

use crate::cancel::Cancel;

/// How long a frame waits for work that it has just started, so that quick work does not flicker.
const GRACE: Duration = Duration::from_millis(2);

/// What work gives: its value, or a message for the user.
pub(in crate::gui) type Attempt<T> = Result<T, String>;

/// Starts threads, and wakes the window when one has news.
#[derive(Clone)]
pub(in crate::gui) struct Workers {
    ctx: egui::Context,
    running: Arc<AtomicUsize>,
}

/// One piece of work. Dropping it cancels the work.
pub(in crate::gui) struct Task<T> {
    result: Receiver<Attempt<T>>,
    cancel: Cancel,
}

/// A value that follows from a key, and is worked out again whenever the key changes.
pub(in crate::gui) struct Derived<K, T: Send + Sync + 'static> {
    key: Option<K>,
    task: Option<Task<T>>,
    value: Option<Attempt<Arc<T>>>,
}

impl Workers {
    pub fn new(ctx: &egui::Context) -> Self {
        Self {
            ctx: ctx.clone(),
            running: Arc::default(),
        }
    }

    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Cancel) -> Attempt<T> + Send + 'static,
    ) -> Task<T> {
        let (sender, result) = channel();
        let cancel = Cancel::default();
        let (workers, flag, unstarted) = (self.clone(), cancel.clone(), sender.clone());
        self.running.fetch_add(1, Ordering::SeqCst);
        // As deep as the main thread's, on which the command line does the same work.
        let started = thread::Builder::new().stack_size(8 << 20).spawn(move || {
            let attempt = catch_unwind(AssertUnwindSafe(|| work(&flag))).unwrap_or_else(|panic| {
                let cause = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref().copied());
                Err(format!(
                    "Lacuna ran into a bug of its own: {}. Please report it.",
                    cause.unwrap_or("no details")
                ))
            });
            _ = sender.send(attempt);
            workers.wake();
            workers.running.fetch_sub(1, Ordering::SeqCst);
        });
        if let Err(error) = started {
            self.running.fetch_sub(1, Ordering::SeqCst);
            _ = unstarted.send(Err(format!("Cannot start a thread: {error}")));
        }
        Task { result, cancel }
    }

    pub fn wake(&self) {
        self.ctx.request_repaint();
    }

    pub fn is_idle(&self) -> bool {
        self.running.load(Ordering::SeqCst) == 0
    }
}

impl<T> Task<T> {
    /// The result, once.
    pub fn poll(&self) -> Option<Attempt<T>> {
        self.result.try_recv().ok()
    }

    /// Not for the thread that draws.
    pub fn wait(self) {
        _ = self.result.recv();
    }

    /// Empties the slot if its task has ended.
    pub fn finish(slot: &mut Option<Self>) -> Option<Attempt<T>> {
        let result = slot.as_ref()?.poll()?;
        *slot = None;
        Some(result)
    }

    pub fn cancel(&self) {
        self.cancel.cancel();
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl<K, T: Send + Sync + 'static> Default for Derived<K, T> {
    fn default() -> Self {
        Self {
            key: None,
            task: None,
            value: None,
        }
    }
}

impl<K: PartialEq, T: Send + Sync + 'static> Derived<K, T> {
    /// The value for this key, or `None` while it is being made. `prepare` runs only on a new key.
    pub fn get<W>(
        &mut self,
        workers: &Workers,
        key: K,
        prepare: impl FnOnce() -> W,
    ) -> Option<Attempt<Arc<T>>>
    where
        W: FnOnce(&Cancel) -> Attempt<T> + Send + 'static,
    {
        let mut patience = Duration::ZERO;
        if self.key.as_ref() != Some(&key) {
            self.key = Some(key);
            self.task = Some(workers.spawn(prepare()));
            patience = GRACE;
        }
        if let Some(task) = &self.task {
            let value = task.result.recv_timeout(patience).ok()?;
            self.task = None;
            discard(self.value.replace(value.map(Arc::new)));
        }
        self.value.clone()
    }

    /// Like [`Self::get`], but the value of an earlier key stands in until the new one is there.
    pub fn latest<W>(
        &mut self,
        workers: &Workers,
        key: K,
        prepare: impl FnOnce() -> W,
    ) -> Option<Attempt<Arc<T>>>
    where
        W: FnOnce(&Cancel) -> Attempt<T> + Send + 'static,
    {
        self.get(workers, key, prepare)
            .or_else(|| self.value.clone())
    }
}

/// Freeing a large result takes longer than a frame.
pub(in crate::gui) fn discard<T: Send + 'static>(value: Option<T>) {
    if value.is_some() {
        _ = thread::Builder::new().spawn(move || drop(value));
    }
}

/// A number that nothing else has, to tell large values apart without comparing them.
pub(in crate::gui) fn serial() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// For `map_err`.
pub(in crate::gui) fn message(error: impl ToString) -> String {
    error.to_string()
}
