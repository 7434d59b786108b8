//! A repair ran checks of its own, which know nothing of the misses that were seen after it.

use std::sync::Arc;

use super::document::Document;
use super::insight::Repaired;
use super::misses::is_alike;
use crate::engine::EngineOptions;
use crate::explain::{Judgement, QueryRepair, RepairNote};
use crate::results::{CounterexampleKind, Reason};
use crate::verdict::Verdict;

impl Document {
    /// Takes away each "complete" that a miss puts in doubt. Tells whether a repair changed.
    pub(super) fn refute_repairs(&mut self) -> bool {
        let changed: Vec<Repaired> = self
            .repairs
            .values()
            .filter_map(|it| self.doubted(it))
            .collect();
        let is_any = !changed.is_empty();
        for repaired in changed {
            let mut queries = repaired
                .repair
                .reasoners
                .iter()
                .flat_map(|own| &own.queries);
            if queries.any(|it| it.notes.contains(&RepairNote::UntriedMiss)) {
                self.misses.overtaken.insert(repaired.target.clone());
            }
            self.repairs
                .insert(repaired.target.clone(), Arc::new(repaired));
        }
        is_any
    }

    /// Only a new search tries the misses with the axioms, the rules and the longer queries.
    pub(super) fn renew_a_repair(&mut self, engines: &EngineOptions) {
        while !self.is_busy()
            && let Some(target) = self.misses.overtaken.pop_first()
        {
            let repaired = self.repairs.get(&target);
            if repaired.is_some_and(|it| self.staleness_of_all(&it.bases).is_none())
                && target.reasoners.iter().all(|name| self.may_use(name))
            {
                self.repair(target, engines);
            }
        }
    }

    /// `None` if it stays as it is.
    fn doubted(&self, repaired: &Repaired) -> Option<Repaired> {
        let untried: Vec<_> = self
            .seen()
            .filter(|(_, miss)| !repaired.tried.contains(miss))
            .collect();
        let mut repair = repaired.repair.clone();
        for own in &mut repair.reasoners {
            for (query, (subject, basis)) in own.queries.iter_mut().zip(&repaired.bases) {
                let is_about = |other| is_alike(other, basis, &own.reasoner);
                let finding = self.findings.checks.get(subject);
                let finding =
                    finding.filter(|it| it.basis.sparql == basis.sparql && is_about(&it.basis));
                if let Some((cell, _)) = finding.and_then(|it| it.cell(&own.reasoner)) {
                    if cell.answers() == Verdict::Incomplete {
                        refute(query, CounterexampleKind::Answer);
                    }
                    if cell.consistency() == Verdict::Incomplete && !basis.options.assume_consistent
                    {
                        refute(query, CounterexampleKind::Inconsistency);
                    }
                }
                for (seen_on, miss) in &untried {
                    if miss.reasoner == own.reasoner
                        && miss.bears_on(basis.sparql.as_deref())
                        && is_about(seen_on)
                    {
                        refute(query, miss.example.kind);
                        if unprove(query, miss.example.kind, None)
                            && !query.notes.contains(&RepairNote::UntriedMiss)
                        {
                            query.notes.push(RepairNote::UntriedMiss);
                        }
                    }
                }
            }
        }
        (repair != repaired.repair).then(|| Repaired {
            repair,
            ..repaired.clone()
        })
    }
}

fn half(judgement: &mut Judgement, kind: CounterexampleKind) -> &mut Verdict {
    match kind {
        CounterexampleKind::Answer => &mut judgement.answers,
        CounterexampleKind::Inconsistency => &mut judgement.consistency,
    }
}

/// If that half was proved, the reasoner is not as proofs assume, so it is not proved with the repair either.
fn refute(query: &mut QueryRepair, kind: CounterexampleKind) {
    query.before.verdict = Verdict::Incomplete;
    if std::mem::replace(half(&mut query.before, kind), Verdict::Incomplete) == Verdict::Complete {
        unprove(query, kind, Some(&Reason::Refuted));
    }
}

/// Makes that half "undecided" wherever it is "complete" with the repair. Tells whether it was anywhere.
fn unprove(query: &mut QueryRepair, kind: CounterexampleKind, reason: Option<&Reason>) -> bool {
    let rewritten = query.rewriting.as_mut().map(|it| &mut it.judgement);
    let after = [
        Some(&mut query.with_axioms),
        query.with_rules.as_mut(),
        rewritten,
    ];
    let mut is_any = false;
    for judgement in after.into_iter().flatten() {
        if *half(judgement, kind) == Verdict::Complete {
            *half(judgement, kind) = Verdict::Undecided;
            judgement.verdict = judgement.verdict.and(Verdict::Undecided);
            judgement.reasons.extend(reason.cloned());
            is_any = true;
        }
    }
    is_any
}
