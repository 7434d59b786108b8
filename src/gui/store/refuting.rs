//! Misses that were seen on My data or in the sandbox make verdicts "incomplete", whichever came first.

use std::sync::Arc;

use super::document::Document;
use super::findings::{Basis, Finding, Subject};
use super::insight::Counted;
use super::messages::Messages;
use super::misses::{SeenMiss, is_alike};
use super::work::discard;
use crate::engine::EngineOptions;
use crate::gui::widgets::some_of;
use crate::results::{CounterexampleKind, Outcome};
use crate::verdict::{Refutation, Trial, Verdict};

/// The status bar names so many verdicts, and counts the rest.
const MAX_NAMED: usize = 3;

/// Spares the copy of a large result where every verdict that the miss is about is "incomplete" already.
fn could_change(finding: &Finding, basis: &Basis, miss: &Refutation) -> bool {
    let Some((cell, _)) = finding.cell(&miss.reasoner) else {
        return false;
    };
    let is_open = match miss.example.kind {
        CounterexampleKind::Inconsistency => cell.consistency() != Verdict::Incomplete,
        CounterexampleKind::Answer => {
            cell.answers() != Verdict::Incomplete
                || cell
                    .conditional()
                    .is_some_and(|it| it.finding.verdict() != Verdict::Incomplete)
                || (miss.entity.is_some() && !cell.entities().is_empty())
        }
    };
    is_open
        && miss.bears_on(finding.result.sparql.as_deref())
        && is_alike(basis, &finding.basis, &miss.reasoner)
}

impl Counted {
    fn misses(&self) -> impl Iterator<Item = (&Basis, &Refutation)> {
        let basis = self.bases.first().map(|it| &it.1);
        self.check
            .refutations
            .iter()
            .filter_map(move |miss| Some((basis?, miss)))
    }

    /// Whether the reasoner replied to the question on which it had this miss.
    fn has_reply(&self, miss: &Refutation) -> bool {
        let Some(sparql) = &miss.example.sparql else {
            let mut found = self.check.contradictions.iter();
            return found.any(|it| it.0 == miss.reasoner && it.1.is_noticed().is_some());
        };
        let queries = self.bases.iter().zip(&self.check.queries);
        queries
            .filter(|((_, basis), _)| basis.sparql.as_ref() == Some(sparql))
            .flat_map(|(_, query)| &query.cells)
            .any(|cell| cell.reasoner == miss.reasoner && cell.returned.is_ok())
    }
}

impl Document {
    /// `reasoners` are those of the outcomes. One that now passes on the same data has been mended.
    pub fn note_trial(&mut self, basis: &Basis, reasoners: &[String], trial: &Trial) {
        for (reasoner, (outcome, _)) in reasoners.iter().zip(&trial.outcomes) {
            if *outcome == Outcome::Passed {
                self.misses.withdraw(basis, &trial.abox, reasoner);
            }
        }
        for refutation in &trial.refutations {
            let miss = SeenMiss {
                basis: basis.clone(),
                abox: trial.abox.clone(),
                refutation: refutation.clone(),
            };
            if self.misses.add(miss) {
                self.hold_results_against_misses();
            }
        }
    }

    pub fn changes_a_verdict(&self, basis: &Basis, miss: &Refutation) -> bool {
        let mut findings = self.findings.checks.values();
        findings.any(|it| could_change(it, basis, miss) && it.result.clone().refute(miss))
    }

    /// The misses of the count before still stand, unless this one has put the same question again.
    pub(super) fn replace_count(&mut self, new: Option<Counted>) {
        let old = std::mem::replace(&mut self.counted, new.map(Arc::new));
        if let Some(old) = &old {
            let again = self.counted.as_ref().filter(|it| it.stamps == old.stamps);
            for (basis, miss) in old.misses() {
                let is_asked_again = again.is_some_and(|it| {
                    it.has_reply(miss)
                        && it
                            .bases
                            .iter()
                            .any(|it| is_alike(&it.1, basis, &miss.reasoner))
                });
                if !is_asked_again && self.loaded.has_axioms_of(basis) {
                    self.misses.add(SeenMiss {
                        basis: Basis {
                            sparql: miss.example.sparql.clone(),
                            ..basis.clone()
                        },
                        abox: miss.example.abox.clone(),
                        refutation: miss.clone(),
                    });
                }
            }
        }
        discard(old);
        if self
            .counted
            .as_ref()
            .is_some_and(|it| it.misses().next().is_some())
        {
            self.hold_results_against_misses();
        }
    }

    /// A repair that is being tried was given only the misses that there were when it began.
    fn hold_results_against_misses(&mut self) {
        self.misses.is_due = true;
        self.end_tryout();
    }

    /// Every miss on My data or in the sandbox, with what it was seen on.
    pub(super) fn seen(&self) -> impl Iterator<Item = (&Basis, &Refutation)> {
        let others = self
            .misses
            .seen
            .iter()
            .map(|it| (&it.basis, &it.refutation));
        self.counted.iter().flat_map(|it| it.misses()).chain(others)
    }

    /// The finding with every miss that bears on it, if one changes a verdict.
    pub(super) fn refuted(&mut self, subject: &Subject, finding: &Finding) -> Option<Finding> {
        let (mut copy, mut changed) = (None, Vec::new());
        for (basis, miss) in self.seen() {
            if could_change(finding, basis, miss)
                && copy
                    .get_or_insert_with(|| finding.result.clone())
                    .refute(miss)
            {
                changed.push((subject.clone(), miss.reasoner.clone()));
            }
        }
        let is_changed = !changed.is_empty();
        self.misses.changed.extend(changed);
        let result = copy.filter(|_| is_changed)?;
        Some(Finding::new(finding.basis.clone(), result))
    }

    pub(super) fn poll_misses(&mut self, engines: &EngineOptions, messages: &mut Messages) {
        let mut is_changed = std::mem::take(&mut self.misses.is_unkept);
        if std::mem::take(&mut self.misses.is_due) {
            for (subject, finding) in self.findings.checks.clone() {
                if let Some(refuted) = self.refuted(&subject, &finding) {
                    self.findings.put(subject, refuted);
                    is_changed = true;
                }
            }
            is_changed |= self.refute_repairs();
        }
        self.renew_a_repair(engines);
        if !self.is_busy() && !self.misses.changed.is_empty() {
            let (changed, subjects) = (std::mem::take(&mut self.misses.changed), self.subjects());
            let names: Vec<String> = changed
                .iter()
                .filter(|(subject, _)| subjects.contains(subject))
                .map(|(subject, reasoner)| format!("{} on {reasoner}", subject.title()))
                .collect();
            if !names.is_empty() {
                let names = some_of(names.into_iter(), MAX_NAMED);
                messages.status =
                    format!("A miss on your data changed a verdict to incomplete: {names}.");
            }
            self.refute_repairs();
            self.trace(engines);
            is_changed = true;
        }
        if is_changed {
            self.keep_results(&engines.folders);
            self.workers.wake();
        }
    }
}
