//! What the check with no query takes for granted of a reasoner, as tests for a real engine.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::miss::Attempt;
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::logic::{Budget, Pred, Rule, RuleIndex};
use crate::query::Query;
use crate::rewrite::chain;
use crate::suite::{Source, Test, TestMaker};

const MAX_CHAINS: usize = 100;
const STEPS_OF_A_CHAIN: u64 = 2_000;

/// A test that asks for the members of a class or property, on data that matches what `pattern` makes of that query.
fn asking_for(
    pred: Pred,
    maker: &TestMaker<'_>,
    pattern: impl FnOnce(&Rule) -> Option<Rule>,
) -> Option<Test> {
    let query = Arc::new(Query::members(pred, maker.symbols));
    let pattern = pattern(&query.rules[0])?;
    let maker = TestMaker {
        query: Some(query),
        ..*maker
    };
    maker.tests_of(&pattern).next()
}

/// No test of a rule asks for a fact that the data states.
pub(super) fn echoes(context: &Context<'_>, maker: &TestMaker<'_>) -> Vec<Test> {
    let stated = context
        .asked
        .iter()
        .filter(|&&pred| context.scope.admits(pred));
    stated
        .filter_map(|&pred| asking_for(pred, maker, |query| Some(query.clone())))
        .collect()
}

/// Nor does one need two steps. These use only rules that the reasoner passed.
pub(super) fn chains(context: &Context<'_>, plan: &Plan<'_>, attempts: &[Attempt]) -> Vec<Test> {
    let results = plan.tests.iter().zip(attempts);
    let failed: FxHashSet<Source> = results
        .filter(|(_, attempt)| !attempt.is_pass())
        .map(|((source, _), _)| *source)
        .collect();
    let rules = plan.subject.rewriting.program_rules().iter().enumerate();
    let passed = rules.filter(|(index, _)| !failed.contains(&Source::Program(*index)));
    let passed = RuleIndex::new(passed.map(|(_, rule)| rule.clone()).collect());
    let maker = plan.subject.maker(context);
    let test_of = |&pred: &Pred| {
        let mut budget = Budget::new(STEPS_OF_A_CHAIN, context.run.cancel);
        let mut test = asking_for(pred, &maker, |query| {
            chain(query, &passed, context.symbols, &mut budget)
        })?;
        // Further answers may need a rule that it failed.
        test.expected.truncate(1);
        test.is_consistent.then_some(test)
    };
    let tests: Vec<Test> = context.asked.iter().filter_map(test_of).collect();
    let stride = tests.len().div_ceil(MAX_CHAINS).max(1);
    tests.into_iter().step_by(stride).collect()
}
