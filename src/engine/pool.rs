//! Long-lived adapter processes: one for each thread that asks, up to the number of cores.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZero;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use super::process::{Launch, Process};
use super::select::Select;
use super::{Backend, Greeting, Reply, Request, wait, wire};
use crate::cancel::Cancel;
use crate::results::{EngineError, TimeLimit};

pub(super) struct Pool {
    launch: Launch,
    load_line: String,
    start_timeout: Duration,
    starts_two: bool,
    /// A stack of free places. Those with a running process are on top.
    free: Mutex<Vec<Option<Process>>>,
    freed: Condvar,
}

/// Keeps each engine's last pool running, for the next step of a command that has several.
#[derive(Clone, Default)]
pub(crate) struct KeptPools(Arc<Mutex<BTreeMap<String, Arc<Pool>>>>);

impl KeptPools {
    /// The pool that is kept for the adapter if it holds the same TBox, else the new one in its place.
    pub(super) fn reuse(&self, identity: &str, new: Pool) -> Arc<Pool> {
        let mut pools = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        match pools.get(identity) {
            Some(kept) if kept.load_line == new.load_line => Arc::clone(kept),
            _ => {
                let new = Arc::new(new);
                pools.insert(identity.to_owned(), Arc::clone(&new));
                new
            }
        }
    }
}

impl fmt::Debug for KeptPools {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeptPools").finish_non_exhaustive()
    }
}

/// A place in the pool, given back on drop.
struct Permit<'a> {
    pool: &'a Pool,
    process: Option<Process>,
}

impl Pool {
    /// With `starts_two`, a second process starts beside the first, so that a run does not wait twice.
    pub fn new(launch: Launch, tbox: &str, start_timeout: Duration, starts_two: bool) -> Self {
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        Self {
            launch,
            load_line: wire::load_line(tbox),
            start_timeout,
            starts_two: starts_two && cores > 1,
            free: Mutex::new((0..cores).map(|_| None).collect()),
            freed: Condvar::new(),
        }
    }

    fn free(&self) -> MutexGuard<'_, Vec<Option<Process>>> {
        self.free.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_place(&self, cancel: &Cancel) -> Result<Permit<'_>, EngineError> {
        let mut free = self.free();
        while !cancel.is_cancelled() {
            if let Some(process) = free.pop() {
                return Ok(Permit {
                    pool: self,
                    process,
                });
            }
            (free, _) = self
                .freed
                .wait_timeout(free, wait::TICK)
                .unwrap_or_else(PoisonError::into_inner);
        }
        Err(EngineError::Cancelled)
    }

    fn with_process<T>(
        &self,
        cancel: &Cancel,
        work: impl FnOnce(&mut Process) -> Result<T, EngineError>,
    ) -> Result<T, EngineError> {
        let mut place = self.take_place(cancel)?;
        let mut process = match place.process.take() {
            Some(process) => process,
            None => Process::start(&self.launch, &self.load_line, self.start_timeout, cancel)?,
        };
        let outcome = work(&mut process);
        if let Ok(_) | Err(EngineError::Refused(_)) = outcome {
            place.process = Some(process);
        }
        outcome
    }
}

/// A large process takes a while to end, so they all do at once.
impl Drop for Pool {
    fn drop(&mut self) {
        let processes = std::mem::take(&mut *self.free());
        thread::scope(|scope| {
            for process in processes.into_iter().flatten() {
                scope.spawn(move || drop(process));
            }
        });
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        let mut free = self.pool.free();
        let position = if self.process.is_some() {
            free.len()
        } else {
            0
        };
        free.insert(position, self.process.take());
        self.pool.freed.notify_one();
    }
}

impl Backend for Pool {
    fn start(&self, cancel: &Cancel) -> Result<Greeting, EngineError> {
        let start = || self.with_process(cancel, |process| Ok(process.greeting.clone()));
        thread::scope(|scope| {
            if self.starts_two {
                // If it fails, its place stays free, and whoever takes that starts another.
                scope.spawn(start);
            }
            start()
        })
    }

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError> {
        let query = request.sparql.map(Select::parse).transpose()?;
        let width = query.as_ref().map(|query| query.variables.len());
        self.with_process(cancel, |process| {
            let patterns = query.filter(|_| process.greeting.supports.patterns);
            process.exchange(
                wire::request_line(request, patterns.and_then(|it| it.patterns())),
                TimeLimit::Request(request.timeout),
                cancel,
                |line| wire::read_reply(line, width),
            )
        })
    }
}
