//! From the rules that a reasoner failed to misses of the question itself.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::miss::{Attempt, Miss};
use super::search::{Found, Search};
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::check::serialise;
use crate::logic::Atom;
use crate::reasoner::Reasoner;
use crate::results::{Reason, RewritingKind, Sample, SearchOutcome};
use crate::rewrite::{Guide, Rewriting, Source};

pub(super) fn failed_rules(
    context: &Context<'_>,
    rewriting: &Rewriting,
    suspects: &[Source],
    search: SearchOutcome,
) -> Reason {
    let suspects: IndexSet<Source> = suspects.iter().copied().collect();
    let rules = suspects.into_iter().map(|source| rewriting.rule(source));
    let rules = Sample::of(rules.map(|rule| serialise::rule(rule, context.theory)));
    Reason::FailedRules { rules, search }
}

/// Data on which the question itself is missed, behind the rules that the reasoner failed.
pub(in crate::check) fn misses_behind_rules(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    attempts: &[Attempt],
) -> Vec<Miss> {
    let failed = plan
        .tests
        .iter()
        .zip(attempts)
        .filter(|((_, test), attempt)| {
            matches!(attempt, Attempt::Missed { .. }) && !plan.subject.question.is_refuted_by(test)
        });
    let suspects: Vec<Source> = failed.map(|((source, _), _)| *source).collect();
    if suspects.is_empty() && plan.coverage.tested_on_names_only().next().is_none() {
        return Vec::new();
    }
    search(
        context,
        plan,
        reasoner,
        &suspects,
        context.run.options.limits.max_search,
    )
    .misses
}

/// Sets up a search that is steered towards the suspects.
pub(super) fn searching<T>(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    suspects: &[Source],
    max_tries: usize,
    work: impl FnOnce(&Search<'_>) -> T,
) -> T {
    let (subject, program) = (&plan.subject, &plan.subject.rewriting.program);
    let in_program = suspects.iter().copied().filter_map(Source::in_program);
    work(&Search {
        context,
        reasoner,
        question: &subject.question,
        subject,
        maker: &subject.maker(context),
        program,
        guide: &Guide::new(program, in_program.collect(), &context.scope),
        max_tries,
        max_misses: 10,
        steps: (max_tries as u64).saturating_mul(20_000),
    })
}

pub(super) fn search(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    suspects: &[Source],
    max_tries: usize,
) -> Found {
    let rewriting = &plan.subject.rewriting;
    let untested: Vec<Source> = plan.coverage.tested_on_names_only().collect();
    let all = [suspects, &untested].concat();
    let suspects: FxHashSet<Source> = all.iter().copied().collect();
    let starts = rewriting
        .rules()
        .filter(|(rule, source)| source.in_program().is_none() || rule.is_constraint());
    let starts: Vec<_> = starts
        .map(|(rule, source)| (rule.clone(), suspects.contains(&source)))
        .collect();
    searching(context, plan, reasoner, &all, max_tries, |search| {
        let mut found = search.unfold(&starts);
        if rewriting.kind == RewritingKind::Rules {
            // What was not tested for unnamed individuals shows on data that demands one.
            let demands = |source| !untested.is_empty() && rewriting.rule(source).is_existential();
            let failed = plan
                .tests
                .iter()
                .filter(|(source, _)| suspects.contains(source) || demands(*source));
            let mut aboxes: Vec<&[Atom]> = failed.map(|(_, test)| &test.abox[..]).collect();
            aboxes.sort_by_key(|abox| abox.len());
            search.try_failed(&aboxes, &mut found);
        }
        found
    })
}
