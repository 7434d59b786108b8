//! The jobs that ask why, write a guard and audit a store. Their results are not kept on disk.

use std::path::PathBuf;
use std::sync::Arc;

use super::document::Document;
use super::findings::{Basis, Subject};
use super::insight::Bases;
use super::job::{Done, News, Setting};
use super::watch::{Stamps, Watch};
use super::work::{Attempt, Workers, message};
use crate::cancel::Cancel;
use crate::check::{Event, LiveStore};
use crate::explain::why::Why;
use crate::load::{Data, load_data};
use crate::results::{Audit, Guard};

#[derive(Default)]
pub(in crate::gui) struct Inquiries {
    pub answered: Option<Arc<Answered>>,
    pub guarded: Option<Arc<Guarded>>,
}

pub(in crate::gui) struct Answered {
    pub why: Why,
    pub basis: Basis,
    files: Vec<PathBuf>,
    watch: Watch,
}

pub(in crate::gui) struct Guarded {
    pub guard: Guard,
    pub audit: Option<Audit>,
    pub bases: Bases,
}

impl Document {
    pub fn staleness_of_answer(&self, answered: &Answered) -> Option<&'static str> {
        let is_same_data =
            answered.files == self.project().data && answered.watch.changed().is_none();
        (!is_same_data)
            .then_some("the data has changed")
            .or(self.staleness(&Subject::Ground, &answered.basis))
    }

    pub fn staleness_of_guard(&self, guarded: &Guarded) -> Option<&'static str> {
        let has_new_queries =
            guarded.guard.queries.is_empty() && !self.project().queries.is_empty();
        self.staleness_of_all(&guarded.bases)
            .or(has_new_queries.then_some("the queries have changed"))
    }

    /// Those that still hold.
    pub(super) fn fresh_inquiries(&self) -> Inquiries {
        Inquiries {
            answered: self
                .inquiries
                .answered
                .clone()
                .filter(|it| self.staleness_of_answer(it).is_none()),
            guarded: self
                .inquiries
                .guarded
                .clone()
                .filter(|it| self.staleness_of_guard(it).is_none()),
        }
    }
}

impl Setting {
    pub(super) fn data(&self, files: &[PathBuf], news: &News) -> Attempt<Data> {
        news.tell(Event::Stage {
            what: "Reading the data",
            total: None,
        });
        load_data(files, self.loaded.ontology()).map_err(message)
    }

    pub fn why(
        &self,
        text: &str,
        files: Vec<PathBuf>,
        workers: &Workers,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let mut stamps = Stamps::default();
        stamps.add(&files);
        let data = self.data(&files, news)?;
        let why = self.reporting(cancel, news, |run| {
            self.loaded.analysis.why(text, &data, &self.reasoners, run)
        });
        Ok(Done::Answered(Box::new(Answered {
            why: why.map_err(|it| it.in_window())?,
            basis: self.basis(None),
            watch: Watch::new(workers, &stamps),
            files,
        })))
    }

    /// With a store, it is audited too.
    pub fn guard(
        &self,
        reasoner: &str,
        store: Option<&LiveStore>,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let ((queries, bases), analysis) = (self.readable(news)?, &self.loaded.analysis);
        let found = self.reporting(cancel, news, |run| match store {
            Some(store) => analysis
                .audit(&queries, reasoner, store, run)
                .map(|it| (it.guard.clone(), Some(it))),
            None => analysis.guard(&queries, reasoner, run).map(|it| (it, None)),
        });
        let (guard, audit) = found.map_err(|it| it.in_window())?;
        Ok(Done::Guarded(Box::new(Guarded {
            guard,
            audit,
            bases,
        })))
    }
}
