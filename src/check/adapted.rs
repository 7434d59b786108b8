//! A reasoner with a workaround in front of it, so that the pair can be judged like any reasoner.

use crate::logic::{Atom, Row};
use crate::query::Query;
use crate::reasoner::{Nature, Reasoner, Reply};
use crate::registry::Claims;
use crate::results::{Configuration, Failure, Triple};

pub(crate) trait Workaround: Sync {
    /// Answers as [`Reasoner::ask`] does, by asking `reasoner`.
    fn ask(
        &self,
        reasoner: &dyn Reasoner,
        abox: &[Atom],
        query: Option<&Query>,
        wanted: &[Row],
    ) -> Result<Reply, Failure>;
}

pub(super) struct Adapted<'a>(pub Box<dyn Reasoner + 'a>, pub &'a dyn Workaround);

impl Reasoner for Adapted<'_> {
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure> {
        self.1.ask(self.0.as_ref(), abox, query, wanted)
    }

    fn has_links(&self, wanted: &[Triple]) -> Result<Vec<bool>, Failure> {
        self.0.has_links(wanted)
    }

    fn nature(&self) -> Nature {
        self.0.nature()
    }

    fn claims(&self) -> Option<Claims> {
        self.0.claims()
    }

    fn version(&self) -> Option<String> {
        self.0.version()
    }

    fn configuration(&self) -> Vec<Configuration> {
        self.0.configuration()
    }

    fn failure(&self) -> Option<&Failure> {
        self.0.failure()
    }
}
