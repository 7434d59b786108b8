//! What was seen of a reasoner, and the conclusion that can be drawn from it.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::bound;
use super::miss::{Attempt, Miss};
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::results::{Outcome, Reason};
use crate::rewrite::UpperBound;
use crate::suite::Source;
use crate::verdict::{Argument, Conclusion, Ledger, Method, OwnSuite, Places, Requirement};

/// All that was seen of one reasoner on one plan.
pub(in crate::check) struct Judged {
    /// One for each test of the plan.
    pub attempts: Vec<Attempt>,
    /// Smallest first.
    pub counterexamples: Vec<Miss>,
    /// What stands in the way of a proof, whatever the suite.
    pub(super) objections: Vec<Reason>,
    pub probes: usize,
    /// The rules that the reasoner was not seen to apply, in a test or in a probe.
    pub(super) unproved: FxHashSet<Source>,
    /// Those of them where that was not only on data which is inconsistent anyway.
    pub(super) unapplied: FxHashSet<Source>,
    /// Something that speaks against the assumption as a whole.
    pub(super) distrust: Option<Reason>,
    /// Only where it may take the place of a whole suite. The probes were then run.
    pub(super) bound: Option<OnceLock<UpperBound>>,
}

impl Judged {
    /// `own` holds the plan's rules and tests where the result does not.
    pub fn conclusion(
        &self,
        context: &Context<'_>,
        plan: &Plan<'_>,
        places: &Places,
        outcomes: &[Outcome],
        own: Option<OwnSuite>,
    ) -> Conclusion {
        if !self.counterexamples.is_empty() {
            return Conclusion::Open(Vec::new());
        }
        let by_suite = Conclusion::draw(Argument {
            method: plan.method(),
            suites: plan.exhaustive(context).map(|suite| vec![(suite, places)]),
            own: own.clone(),
            omissions: context.omissions(&plan.subject),
            ledger: Ledger {
                outcomes: &[outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.objections.clone(),
            promises: &context.promises(plan.subject.question.query().is_some()),
            probes: self.probes,
        });
        if by_suite.proof().is_some() || self.bound.is_none() {
            return by_suite;
        }
        self.by_bound(
            context,
            plan,
            self.bound(context, plan),
            places,
            outcomes,
            own,
        )
        .unwrap_or(by_suite)
    }

    /// What speaks against any proof, whichever tests it rests on.
    pub fn doubts(&self, context: &Context<'_>) -> Vec<Reason> {
        let cancelled = context.is_cancelled().then_some(Reason::Cancelled);
        self.distrust.iter().cloned().chain(cancelled).collect()
    }

    pub(super) fn bound(&self, context: &Context<'_>, plan: &Plan<'_>) -> &UpperBound {
        let place = self.bound.as_ref().expect("the reasoner was probed for it");
        place.get_or_init(|| bound::bound(context, plan, &self.unapplied))
    }

    /// `None` unless the bound proves all that the plan is about.
    pub(super) fn by_bound(
        &self,
        context: &Context<'_>,
        plan: &Plan<'_>,
        bound: &UpperBound,
        places: &Places,
        outcomes: &[Outcome],
        own: Option<OwnSuite>,
    ) -> Option<Conclusion> {
        let suite = plan
            .coverage
            .exhaustive(&bound::exact(context, plan, bound).ok()?)?;
        let conclusion = Conclusion::draw(Argument {
            method: Method::UpperBound,
            suites: Ok(vec![(suite, places)]),
            own,
            omissions: context.omissions_of_bound(&plan.subject),
            ledger: Ledger {
                outcomes: &[outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.doubts(context),
            promises: &context.promises(plan.subject.question.query().is_some()),
            probes: self.probes,
        });
        conclusion.proof().is_some().then_some(conclusion)
    }
}

/// An engine that is asked the same twice may reply differently. The worse reply is the one to keep.
pub(in crate::check) fn record_outcomes(
    context: &Context<'_>,
    attempts: &[Attempt],
    places: &Places,
    outcomes: &mut Vec<Outcome>,
) {
    for (attempt, &place) in attempts.iter().zip(&places.tests) {
        match outcomes.get_mut(place) {
            None => outcomes.push(attempt.outcome(context.symbols)),
            Some(first) if !attempt.is_pass() => *first = attempt.outcome(context.symbols),
            Some(_) => {}
        }
    }
}

/// The tests that ended in neither a pass nor a miss.
pub(in crate::check) fn unfinished(attempts: &[Attempt]) -> Vec<Reason> {
    let mut errors = attempts.iter().filter_map(|attempt| match attempt {
        Attempt::Error(failure) => Some(failure),
        _ => None,
    });
    let failed = errors.next().map(|first| match 1 + errors.count() {
        failed if failed == attempts.len() => Reason::NoResult(first.clone()),
        failed => Reason::SomeWithoutResult {
            failed,
            tests: attempts.len(),
            first: first.clone(),
        },
    });
    let is_cancelled = attempts.iter().any(|it| matches!(it, Attempt::NotRun));
    failed
        .into_iter()
        .chain(is_cancelled.then_some(Reason::Cancelled))
        .collect()
}
