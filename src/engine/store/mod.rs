//! A store behind the SPARQL 1.1 protocol. Lacuna writes only graphs named `urn:lacuna:…`,
//! and a default graph that holds no data.
//!
//! A materialising store reasons over all that it holds, so it serves one test at a time.

mod batches;
mod credentials;
mod default_graph;
mod endpoint;
mod graphs;
mod http;
mod probe;
mod reader;
mod results;
mod rounding;
mod session;

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::select::Select;
use super::{Backend, EngineOptions, Greeting, Reply, Request, wait};
use crate::cancel::Cancel;
use crate::registry::Address;
use crate::results::{Configuration, EngineError, StoreError, TimeLimit};
pub(super) use credentials::CREDENTIAL_VARIABLES;
pub(crate) use reader::StoreReader;
use session::Session;

/// How long dropping a store waits for its graphs to be removed. The next run removes any left.
const CLEAN_UP: Duration = Duration::from_secs(10);

/// One for each endpoint, shared by the engines of this process, which may hold different TBoxes.
#[derive(Default)]
struct Desk {
    busy: Mutex<bool>,
    freed: Condvar,
    /// The session whose TBox is in the store, or partly so.
    loaded: Mutex<Option<Arc<Session>>>,
}

static DESKS: Mutex<BTreeMap<String, Arc<Desk>>> = Mutex::new(BTreeMap::new());

/// The right to use the endpoint. It goes with the work, which may outlast whoever waits for it.
struct Turn(Arc<Desk>);

impl Turn {
    fn take(desk: &Arc<Desk>, give_up: impl Fn() -> bool) -> Option<Self> {
        let mut busy = desk.busy.lock().unwrap_or_else(PoisonError::into_inner);
        while *busy {
            if give_up() {
                return None;
            }
            (busy, _) = desk
                .freed
                .wait_timeout(busy, wait::TICK)
                .unwrap_or_else(PoisonError::into_inner);
        }
        *busy = true;
        Some(Self(Arc::clone(desk)))
    }

    fn holds(&self, session: &Arc<Session>) -> bool {
        let loaded = self.0.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        loaded
            .as_ref()
            .is_some_and(|loaded| Arc::ptr_eq(loaded, session))
    }

    fn record(&self, session: Option<Arc<Session>>) {
        *self.0.loaded.lock().unwrap_or_else(PoisonError::into_inner) = session;
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        *self.0.busy.lock().unwrap_or_else(PoisonError::into_inner) = false;
        self.0.freed.notify_one();
    }
}

pub(super) struct Store {
    session: Arc<Session>,
    desk: Arc<Desk>,
    start_timeout: Duration,
}

impl Store {
    pub fn new(address: Address, tbox: &str, options: &EngineOptions) -> Result<Self, EngineError> {
        let mut desks = DESKS.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(Self {
            desk: Arc::clone(desks.entry(address.url.clone()).or_default()),
            session: Arc::new(Session::new(address, tbox, options.allow_other_data)?),
            start_timeout: options.start_timeout,
        })
    }

    /// Waits for the endpoint, and sees to it that it holds this TBox and nothing else of ours.
    fn prepare(&self, cancel: &Cancel) -> Result<Turn, EngineError> {
        let turn =
            Turn::take(&self.desk, || cancel.is_cancelled()).ok_or(EngineError::Cancelled)?;
        if turn.holds(&self.session) && self.session.is_clean() {
            return Ok(turn);
        }
        let (session, timeout) = (Arc::clone(&self.session), self.start_timeout);
        wait::on_thread(TimeLimit::Start(timeout), cancel, move || {
            turn.record(Some(Arc::clone(&session)));
            match session.load(timeout) {
                Ok(()) => Ok(turn),
                Err(EngineError::Refused(cause)) => Err(StoreError::NotLoaded(cause).into()),
                Err(other) => Err(other),
            }
        })
    }
}

impl Backend for Store {
    fn start(&self, cancel: &Cancel) -> Result<Greeting, EngineError> {
        self.prepare(cancel)
            .map(|_| Greeting::with_sparql(self.session.version()))
    }

    fn configuration(&self) -> Vec<Configuration> {
        self.session.configuration()
    }

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError> {
        let query = request
            .sparql
            .map(|text| Select::parse(text).map(|query| (text.to_owned(), query.variables)));
        let query = query.transpose()?;
        let turn = self.prepare(cancel)?;
        let (session, abox, timeout) = (
            Arc::clone(&self.session),
            request.abox.to_owned(),
            request.timeout,
        );
        wait::on_thread(TimeLimit::Request(timeout), cancel, move || {
            let _turn = turn;
            let query = query
                .as_ref()
                .map(|(text, variables)| (text.as_str(), variables.as_slice()));
            session.ask(&abox, query, timeout)
        })
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.session.close();
        // A request that was given up on gets a moment to end, since it may still write.
        let start = Instant::now();
        let turn = Turn::take(&self.desk, || start.elapsed() > Duration::from_millis(500));
        if let Some(turn) = &turn {
            if !turn.holds(&self.session) {
                return;
            }
            turn.record(None);
        }
        let patience = if turn.is_some() {
            CLEAN_UP
        } else {
            Duration::from_millis(400)
        };
        self.session.unload(patience);
    }
}
