//! Which of the failed rules to guard. Each one can raise a false alarm, so the fewer the better.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use crate::check::context::Context;
use crate::check::judge::enough_rules;
use crate::check::plan::Plan;
use crate::results::Omission;
use crate::rewrite::{Blocker, Exact, Source};

/// Rules are added one at a time, each at the cost of a bound, until so many were bounded in all.
const MAX_BOUNDED_RULES: usize = 12_000;
const MAX_ROUNDS: usize = 40;

pub(super) struct Choice<'a> {
    pub rules: Vec<Source>,
    /// The store's facts have to be a model of the whole module.
    pub is_model: bool,
    pub omissions: &'a [Omission],
}

pub(super) fn choose<'a>(
    context: &Context<'_>,
    plan: &'a Plan<'_>,
    failed: &FxHashSet<Source>,
) -> Choice<'a> {
    let rewriting = &plan.subject.rewriting;
    let is_datalog = |source: &Source| {
        let rule = rewriting.rule(*source);
        source.in_program().is_none_or(|it| {
            it < rewriting.tested && rule.disjuncts().len() == 1 && !rule.is_existential()
        })
    };
    let sources = rewriting.rules().map(|it| it.1);
    let datalog: IndexSet<Source> = sources
        .filter(|it| failed.contains(it) && is_datalog(it))
        .collect();
    let bound = |guarded: &IndexSet<Source>| {
        enough_rules(context, plan, &|it| {
            !failed.contains(&it) || guarded.contains(&it)
        })
    };
    let by_bound = |exact: Exact, guarded: &IndexSet<Source>| {
        let goals = exact.goals().iter().copied().map(Source::Goal);
        let needed = goals.chain(exact.program().iter().copied().map(Source::Program));
        Choice {
            rules: needed.filter(|it| guarded.contains(it)).collect(),
            is_model: false,
            omissions: context.omissions_of_bound(&plan.subject),
        }
    };

    let rounds = MAX_ROUNDS.min(MAX_BOUNDED_RULES / rewriting.program.rules().len().max(1));
    let mut guarded = IndexSet::new();
    for _ in 0..rounds {
        match bound(&guarded) {
            Ok(exact) => return by_bound(exact, &guarded),
            Err(Blocker::Rule(source)) if datalog.contains(&source) && guarded.insert(source) => {}
            Err(_) => break,
        }
    }
    if let Ok(exact) = bound(&datalog) {
        return by_bound(exact, &datalog);
    }
    // A reasoner that passes a rule with ∃ or ∨ may still have no facts to show for it.
    let given = rewriting
        .given_rules()
        .filter(|(rule, _)| !rule.is_constraint())
        .map(|it| it.1);
    let rules: Vec<Source> = given
        .filter(|it| failed.contains(it) || !is_datalog(it))
        .collect();
    Choice {
        is_model: rewriting.keeps_module(),
        rules,
        omissions: context.omissions(&plan.subject),
    }
}
