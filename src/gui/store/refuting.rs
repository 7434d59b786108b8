//! Misses that were seen on My data or in the sandbox make verdicts "incomplete", whichever came first.

use std::sync::Arc;

use super::document::Document;
use super::findings::{Basis, Finding, Subject};
use super::insight::Repaired;
use super::messages::Messages;
use super::misses::TrialMisses;
use crate::engine::EngineOptions;
use crate::explain::{Judgement, QueryRepair};
use crate::gui::widgets::some_of;
use crate::registry::Name;
use crate::results::{CounterexampleKind, Reason};
use crate::verdict::{Cell, Refutation, Trial, Verdict};

/// The status bar names so many verdicts, and counts the rest.
const MAX_NAMED: usize = 3;

/// Whether results on the two are about the same ontology, options and reasoner.
pub(super) fn is_alike(left: &Basis, right: &Basis, reasoner: &str) -> bool {
    let versions = [left, right].map(|it| it.versions.get(Name::parse(reasoner).base));
    (&left.ontology, &left.options) == (&right.ontology, &right.options)
        && [left, right].iter().all(|it| it.other_lacuna.is_none())
        && !matches!(versions, [Some(left), Some(right)] if left != right)
}

/// Spares the copy of a large result where the verdict is "incomplete" already.
fn could_change(cell: &Cell, miss: &Refutation) -> bool {
    let verdict = match miss.example.kind {
        CounterexampleKind::Answer => cell.answers(),
        CounterexampleKind::Inconsistency => cell.consistency(),
    };
    verdict != Verdict::Incomplete || (miss.entity.is_some() && !cell.entities().is_empty())
}

impl Document {
    /// It replaces an earlier trial of the same data and query, since a reasoner may have been mended.
    pub fn note_trial(&mut self, basis: &Basis, sparql: Option<&str>, trial: &Trial) {
        let basis = Basis {
            sparql: sparql.map(str::to_owned),
            ..basis.clone()
        };
        let trials = &mut self.misses.trials;
        trials.retain(|it| (&it.basis, &it.abox) != (&basis, &trial.abox));
        if !trial.refutations.is_empty() {
            trials.push(TrialMisses {
                basis,
                abox: trial.abox.clone(),
                refutations: trial.refutations.clone(),
            });
            self.misses.is_due = true;
        }
    }

    /// Every miss on My data or in the sandbox, with what it was seen on.
    pub(super) fn seen(&self) -> impl Iterator<Item = (&Basis, &Refutation)> {
        let counted = self
            .counted
            .iter()
            .filter_map(|it| Some((&it.bases.first()?.1, &it.check.refutations)));
        let trials = self
            .misses
            .trials
            .iter()
            .map(|it| (&it.basis, &it.refutations));
        counted
            .chain(trials)
            .flat_map(|(basis, misses)| misses.iter().map(move |miss| (basis, miss)))
    }

    /// The finding with every miss that bears on it, if one changes a verdict.
    pub(super) fn refuted(&mut self, subject: &Subject, finding: &Finding) -> Option<Finding> {
        let (mut copy, mut changed) = (None, Vec::new());
        for (basis, miss) in self.seen() {
            let cell = finding.cell(&miss.reasoner);
            if cell.is_some_and(|(cell, _)| could_change(cell, miss))
                && is_alike(basis, &finding.basis, &miss.reasoner)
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
        let mut is_changed = false;
        if std::mem::take(&mut self.misses.is_due) {
            for (subject, finding) in self.findings.checks.clone() {
                if let Some(refuted) = self.refuted(&subject, &finding) {
                    self.findings.put(subject, refuted);
                }
            }
            is_changed = self.refute_repairs();
        }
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

    /// A repair ran a check of its own, which knows nothing of those misses. Tells whether one changed.
    fn refute_repairs(&mut self) -> bool {
        let mut is_any = false;
        for repaired in self.repairs.values_mut() {
            let (mut repair, mut is_changed) = (repaired.repair.clone(), false);
            for own in &mut repair.reasoners {
                for (query, (subject, basis)) in own.queries.iter_mut().zip(&repaired.bases) {
                    let finding = self.findings.checks.get(subject).filter(|it| {
                        it.basis.sparql == basis.sparql && is_alike(&it.basis, basis, &own.reasoner)
                    });
                    if let Some((cell, _)) = finding.and_then(|it| it.cell(&own.reasoner)) {
                        is_changed |= follow(query, cell);
                    }
                }
            }
            if is_changed {
                is_any = true;
                *repaired = Arc::new(Repaired {
                    id: repaired.id,
                    target: repaired.target.clone(),
                    bases: repaired.bases.clone(),
                    repair,
                });
            }
        }
        is_any
    }
}

/// Takes over each half that the cell refutes. If that half was proved, the reasoner is not as
/// proofs assume, so it is not proved with the repair either.
fn follow(query: &mut QueryRepair, cell: &Cell) -> bool {
    type Half = fn(&mut Judgement) -> &mut Verdict;
    let halves: [(Half, Verdict); 2] = [
        (|it| &mut it.answers, cell.answers()),
        (|it| &mut it.consistency, cell.consistency()),
    ];
    let mut is_changed = false;
    for (half, _) in halves.into_iter().filter(|it| it.1 == Verdict::Incomplete) {
        let was = std::mem::replace(half(&mut query.before), Verdict::Incomplete);
        is_changed |= was != Verdict::Incomplete;
        query.before.verdict = cell.verdict();
        let rewritten = query.rewriting.as_mut().map(|it| &mut it.judgement);
        let after = [
            Some(&mut query.with_axioms),
            query.with_rules.as_mut(),
            rewritten,
        ];
        for judgement in after.into_iter().flatten() {
            if was == Verdict::Complete && *half(judgement) == Verdict::Complete {
                *half(judgement) = Verdict::Undecided;
                judgement.verdict = judgement.verdict.and(Verdict::Undecided);
                judgement.reasons.push(Reason::Refuted);
            }
        }
    }
    is_changed
}
