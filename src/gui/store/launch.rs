//! Starting, stopping and collecting the document's long work.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::document::Document;
use super::findings::{Basis, Finding, Subject};
use super::insight::{RepairTarget, Repaired};
use super::job::{Done, Job, News, Setting};
use super::messages::Messages;
use super::tryout::Tryout;
use super::work::{Attempt, discard};
use crate::cancel::Cancel;
use crate::check::LiveStore;
use crate::engine::EngineOptions;
use crate::verdict::Refutation;

impl Document {
    fn launch(
        &self,
        title: &'static str,
        engines: &EngineOptions,
        work: impl FnOnce(Setting, &Cancel, &News) -> Attempt<Done> + Send + 'static,
    ) -> Job {
        let setting = self.setting(engines);
        Job::start(&self.workers, title, move |cancel, news| {
            work(setting, cancel, news)
        })
    }

    /// Reads the files again first, if they have changed.
    pub fn check(&mut self, mut subjects: Vec<Subject>, engines: &EngineOptions) {
        self.end_tryout();
        if !self.is_reloading() && (self.changed_file().is_some() || self.load_error.is_some()) {
            self.reload();
        }
        if self.is_busy() {
            subjects.retain(|subject| !self.waiting.contains(subject));
            return self.waiting.extend(subjects);
        }
        self.tracing = None;
        let own = subjects.clone();
        let job = self.launch("Checking", engines, move |setting, cancel, news| {
            setting.check(&own, &[], cancel, news)
        });
        self.job.insert(job).subjects = subjects;
    }

    pub fn compare(&mut self, subject: Subject, engines: &EngineOptions) {
        self.job = Some(self.launch("Comparing", engines, |setting, cancel, news| {
            setting.compare(subject, cancel, news)
        }));
    }

    fn copy_of_seen(&self) -> Vec<(Basis, Refutation)> {
        self.seen()
            .map(|(basis, miss)| (basis.clone(), miss.clone()))
            .collect()
    }

    pub fn repair(&mut self, target: RepairTarget, engines: &EngineOptions) {
        let seen = self.copy_of_seen();
        self.job = Some(self.launch(
            "Looking for a repair",
            engines,
            move |setting, cancel, news| setting.repair(target, seen, cancel, news),
        ));
    }

    pub fn try_repair(&mut self, repaired: Arc<Repaired>, engines: &EngineOptions) {
        let (subjects, seen) = (self.subjects(), self.copy_of_seen());
        self.tryout = Some(Tryout {
            repaired: Arc::clone(&repaired),
            table: (subjects.clone(), self.reasoners()),
            checks: BTreeMap::new(),
        });
        let job = self.launch(
            "Trying the repair",
            engines,
            move |setting, cancel, news| {
                setting.try_repair(&repaired, &subjects, seen, cancel, news)
            },
        );
        self.job.insert(job).is_tryout = true;
    }

    pub fn is_trying(&self) -> bool {
        self.job.as_ref().is_some_and(|job| job.is_tryout)
    }

    pub fn end_tryout(&mut self) {
        discard(self.tryout.take());
        if let Some(job) = self.job.as_ref().filter(|job| job.is_tryout) {
            job.task.cancel();
        }
    }

    /// Before and after can be compared only while nothing else differs.
    pub(super) fn end_stale_tryout(&mut self) {
        let is_stale = |tryout: &Tryout| {
            let is_changed = |(subject, finding): (&Subject, &Arc<Finding>)| {
                let unrepaired = Basis {
                    ontology: self.loaded.fingerprint.clone(),
                    ..finding.basis.clone()
                };
                self.staleness(subject, &unrepaired).is_some()
            };
            tryout.table != (self.subjects(), self.reasoners())
                || self.staleness_of_all(&tryout.repaired.bases).is_some()
                || tryout.checks.iter().any(is_changed)
        };
        if self.tryout.as_ref().is_some_and(is_stale) {
            self.end_tryout();
        }
    }

    pub fn count(&mut self, engines: &EngineOptions) {
        let (files, workers) = (self.project().data.clone(), self.workers.clone());
        self.job = Some(
            self.launch("Counting", engines, move |setting, cancel, news| {
                setting.count(files, &workers, cancel, news)
            }),
        );
    }

    pub fn why(&mut self, text: String, engines: &EngineOptions) {
        let (files, workers) = (self.project().data.clone(), self.workers.clone());
        self.inquiries.answered = None;
        self.job = Some(
            self.launch("Asking why", engines, move |setting, cancel, news| {
                setting.why(&text, files, &workers, cancel, news)
            }),
        );
    }

    pub fn guard(&mut self, reasoner: String, store: Option<LiveStore>, engines: &EngineOptions) {
        let title = if store.is_some() {
            "Auditing"
        } else {
            "Writing the guard"
        };
        // An earlier "safe" must not stand for an audit that fails or is cancelled.
        self.inquiries.guarded = None;
        self.job = Some(self.launch(title, engines, move |setting, cancel, news| {
            setting.guard(&reasoner, store.as_ref(), cancel, news)
        }));
    }

    pub fn fresh_results(&self) -> Vec<(Subject, Arc<Finding>)> {
        let mut results = self.results();
        results.retain(|(subject, finding)| self.staleness(subject, &finding.basis).is_none());
        results
    }

    /// Whether there are results whose causes have not been looked for.
    pub fn can_trace(&self) -> bool {
        let results = self.fresh_results();
        !self.is_busy()
            && !results.is_empty()
            && !self
                .traced
                .as_ref()
                .is_some_and(|traced| traced.is_of(&results))
    }

    pub fn trace(&mut self, engines: &EngineOptions) {
        if self.can_trace() {
            let results = self.fresh_results();
            self.tracing = Some(
                self.launch("Tracing causes", engines, |setting, cancel, news| {
                    setting.trace(results, cancel, news)
                }),
            );
        }
    }

    pub fn cancel(&mut self) {
        self.waiting.clear();
        self.misses.overtaken.clear();
        self.tracing = None;
        if self.reloading.take().is_some() {
            self.load_error = Some("Reading the ontology was cancelled.".to_owned());
        }
        if let Some(job) = &self.job {
            job.task.cancel();
        }
    }

    pub(super) fn poll_jobs(&mut self, engines: &EngineOptions, messages: &mut Messages) {
        if let Some(end) = self.tracing.as_ref().and_then(|job| job.task.poll()) {
            self.tracing = None;
            self.finish(end, 0.0, engines, messages);
        }
        if let Some(job) = &self.job {
            // In this order, so that nothing posted before the end is lost.
            let end = job.task.poll();
            let (findings, notices) = (job.take_findings(), job.take_notices());
            let (is_tryout, is_cancelled) = (job.is_tryout, job.task.is_cancelled());
            let seconds = job.elapsed().as_secs_f32().max(0.1);
            for (subject, finding) in findings {
                self.versions.learn(finding.basis.versions.clone());
                if !is_tryout {
                    let finding = self.refuted(&subject, &finding).unwrap_or(finding);
                    self.findings.put(subject, finding);
                } else if let Some(tryout) = &mut self.tryout {
                    discard(tryout.checks.insert(subject, Arc::new(finding)));
                }
            }
            for notice in notices {
                messages.warn(notice);
            }
            let Some(end) = end else { return };
            self.job = None;
            if is_cancelled {
                messages.status = "Cancelled.".to_owned();
            } else {
                self.finish(end, seconds, engines, messages);
            }
        }
        if !self.is_busy() && !self.waiting.is_empty() {
            let waiting = std::mem::take(&mut self.waiting);
            self.check(waiting, engines);
        }
    }

    fn finish(
        &mut self,
        end: Attempt<Done>,
        seconds: f32,
        engines: &EngineOptions,
        messages: &mut Messages,
    ) {
        let verb = match end {
            Err(error) => return messages.fail(error),
            Ok(Done::Wrote(what)) => return messages.confirm(what),
            Ok(Done::Traced(traced)) => {
                discard(self.traced.replace(Arc::new(traced)));
                return self.keep_results(&engines.folders);
            }
            Ok(Done::Tried) => {
                return messages.status = format!("Tried the repair in {seconds:.1} s.");
            }
            Ok(Done::Answered(answered)) => {
                self.inquiries.answered = Some(answered.into());
                return messages.status = format!("Answered in {seconds:.1} s.");
            }
            Ok(Done::Guarded(guarded)) => {
                let verb = if guarded.audit.is_some() {
                    "Audited"
                } else {
                    "Wrote the guard"
                };
                self.inquiries.guarded = Some(guarded.into());
                return messages.status = format!("{verb} in {seconds:.1} s.");
            }
            Ok(Done::Checked) => {
                self.trace(engines);
                "Checked"
            }
            Ok(Done::Compared(subject, compared)) => {
                self.versions.learn(compared.basis.versions.clone());
                self.findings
                    .comparisons
                    .insert(subject, Arc::new(*compared));
                "Compared"
            }
            Ok(Done::Repaired(repaired)) => {
                self.repairs
                    .insert(repaired.target.clone(), Arc::new(repaired));
                self.misses.is_due = true;
                "Looked for a repair"
            }
            Ok(Done::Counted(counted)) => {
                self.replace_count(Some(counted));
                "Counted"
            }
        };
        self.keep_results(&engines.folders);
        messages.status = format!("{verb} in {seconds:.1} s.");
    }
}
