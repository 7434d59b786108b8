//! What one run is given, and what it tells while it works.

use crate::cancel::Cancel;
use crate::engine::EngineOptions;
use crate::options::Options;
use crate::verdict::QueryResult;

/// What one run is given besides its queries and reasoners.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub options: &'a Options,
    pub engines: &'a EngineOptions,
    /// A cancelled run still returns, with what it had not finished as undecided.
    pub cancel: &'a Cancel,
    pub on_event: OnEvent<'a>,
}

pub(super) type OnEvent<'a> = &'a (dyn Fn(Event<'_>) + Sync);

/// News from a run, sent from the thread that works.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Event<'a> {
    /// A step has begun, in words. `total` counts its tests, where it has any.
    Stage { what: &'a str, total: Option<usize> },
    /// So many more of the stage's tests are done.
    Advanced(usize),
    /// Something that the user should read now, such as the size of a large suite.
    Notice(&'a str),
    /// The query at this index has its tests, or one more cell.
    Query(usize, &'a QueryResult),
}

impl Run<'_> {
    /// Passes on all but a query's result, for a check that is only a step of other work.
    pub(crate) fn tell_progress(&self, event: Event<'_>) {
        if !matches!(event, Event::Query(..)) {
            (self.on_event)(event);
        }
    }
}
