//! The jobs that trace causes, find repairs and count on data.

use std::path::PathBuf;
use std::sync::Arc;

use super::findings::Basis;
use super::findings::{Finding, Subject};
use super::insight::{Bases, Counted, RepairTarget, Repaired, Traced};
use super::job::{Done, News, Setting};
use super::misses::is_alike;
use super::watch::{Stamps, Watch};
use super::work::{Attempt, Workers, message, serial};
use crate::cancel::Cancel;
use crate::check::Run;
use crate::query::Query;
use crate::registry::Name;
use crate::verdict::Refutation;

impl Setting {
    /// The project's queries that can be read, or the check without one if it has none.
    pub(super) fn readable(&self, news: &News) -> Attempt<(Vec<Query>, Bases)> {
        let subjects: Vec<Subject> = self
            .queries
            .iter()
            .map(|query| Subject::Query(query.name.clone()))
            .collect();
        let queries = self.parse(&subjects, news);
        match (&subjects[..], &queries[..]) {
            ([], _) => Ok((queries, vec![(Subject::Ground, self.basis(None))])),
            (_, []) => Err("None of the queries can be read.".to_owned()),
            _ => {
                let bases = queries
                    .iter()
                    .map(|query| (Subject::Query(query.name.clone()), self.basis(Some(query))))
                    .collect();
                Ok((queries, bases))
            }
        }
    }

    /// Those that were seen on this ontology, with these options and versions.
    pub(super) fn current(&self, seen: Vec<(Basis, Refutation)>) -> Vec<Refutation> {
        let now = self.basis(None);
        seen.into_iter()
            .filter(|(basis, miss)| is_alike(basis, &now, &miss.reasoner))
            .map(|it| it.1)
            .collect()
    }

    pub fn trace(
        &self,
        sources: Vec<(Subject, Arc<Finding>)>,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let mut results: Vec<_> = sources.iter().map(|it| it.1.result.clone()).collect();
        for result in &mut results {
            result
                .cells
                .retain(|cell| self.reasoners.contains(&cell.reasoner));
        }
        let causes = self
            .reporting(cancel, news, |run| {
                self.loaded.analysis.causes(&results, run)
            })
            .map_err(message)?;
        Ok(Done::Traced(Traced {
            id: serial(),
            sources,
            causes,
        }))
    }

    pub fn repair(
        mut self,
        target: RepairTarget,
        seen: Vec<(Basis, Refutation)>,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        if target.is_ground {
            self.queries.clear();
        }
        let names = || target.reasoners.iter().map(|name| Name::parse(name).base);
        self.versions
            .retain(|engine, _| names().any(|name| name == engine));
        let (queries, bases) = self.readable(news)?;
        let seen = self.current(seen);
        let repair = |run: &Run<'_>| {
            self.loaded
                .analysis
                .repair(&queries, &target.reasoners, &seen, run)
        };
        let repair = self
            .reporting(cancel, news, repair)
            .map_err(|error| error.in_window())?;
        Ok(Done::Repaired(Repaired {
            id: serial(),
            target,
            bases,
            repair,
            tried: seen,
        }))
    }

    pub fn count(
        &self,
        files: Vec<PathBuf>,
        workers: &Workers,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let (queries, bases) = self.readable(news)?;
        let mut stamps = Stamps::default();
        stamps.add(&files);
        let data = self.data(&files, news)?;
        let count = |run: &Run<'_>| {
            self.loaded
                .analysis
                .check_data(&data, &queries, &self.reasoners, run)
        };
        let check = self
            .reporting(cancel, news, count)
            .map_err(|error| error.in_window())?;
        Ok(Done::Counted(Counted {
            bases,
            files,
            reasoners: self.reasoners.clone(),
            watch: Watch::new(workers, &stamps),
            stamps,
            check,
        }))
    }
}
