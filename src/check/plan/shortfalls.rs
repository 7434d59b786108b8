//! What keeps a plan from proving anything, as results.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::question::Question;
use crate::check::context::Context;
use crate::check::serialise;
use crate::logic::{Module, Rule, Stop, Term};
use crate::normalise::UntranslatedAxiom;
use crate::options::SuiteChoice;
use crate::results::{Limit, Obstacle, Omission, Reason, Sample, Uncovered};
use crate::rewrite;
use crate::suite::{Coverage, UncoveredRule};

/// What could matter to the module and is not among its rules. With `allows_for_values`, that is
/// apart from the choice of a demanded value.
pub(in crate::check) fn omissions(
    context: &Context<'_>,
    question: &Question,
    module: &Module,
    allows_for_values: bool,
) -> Vec<Omission> {
    let (theory, symbols) = (context.theory, context.symbols);
    let mut omissions = Vec::new();
    // All ground queries include those about names that only an unread part has.
    let reaches = |pred| module.reach.contains(pred);
    let is_about_all = matches!(question, Question::Facts)
        && module.reach.len() > theory.vocabulary.len()
        && theory.vocabulary.iter().all(reaches);
    let unread: Vec<usize> = match is_about_all {
        true => (0..context.ontology.unread.len()).collect(),
        false => theory.unread_for(module).collect(),
    };
    if !unread.is_empty() {
        omissions.push(Omission::UnreadParts(Sample::of(unread.into_iter())));
    }
    let is_exact = |it: &UntranslatedAxiom| {
        question
            .query()
            .is_some_and(|query| it.is_exact_for(&query.rules))
    };
    let untranslated = theory.untranslated_for(module).filter(|it| !is_exact(it));
    let untranslated = untranslated.filter(|it| !(allows_for_values && it.only_leaves_a_choice()));
    let untranslated: IndexSet<_> = untranslated
        .map(|untranslated_axiom| {
            (
                theory.inclusions[untranslated_axiom.inclusion as usize].source,
                &untranslated_axiom.reason,
            )
        })
        .collect();
    if !untranslated.is_empty() {
        let untranslated = untranslated
            .into_iter()
            .map(|(axiom, why)| (axiom, why.clone()));
        omissions.push(Omission::Untranslated(Sample::of(untranslated)));
    }
    let asked = question.query().into_iter().flat_map(|query| &query.rules);
    let constants = module.rules.iter().chain(asked).flat_map(Rule::constants);
    let literals: IndexSet<Term> = constants.filter(|term| term.is_literal()).collect();
    let unread = literals.iter().filter(|&&term| symbols.is_unread(term));
    let mut pairs = unread.flat_map(|&left| literals.iter().map(move |&right| [left, right]));
    if let Some(pair) = pairs.find(|&[left, right]| symbols.may_coincide(left, right)) {
        let [left, right] = pair.map(|term| serialise::term(term, symbols));
        omissions.push(Omission::Incomparable(left, right));
    }
    omissions
}

fn limit(context: &Context<'_>, stop: Stop) -> Limit {
    let limits = &context.run.options.limits;
    match stop {
        Stop::Steps => Limit::MaxSteps(limits.max_steps),
        Stop::Rules(max) if max < limits.max_rules => Limit::Rules(max),
        Stop::Rules(max) => Limit::MaxRules(max),
        Stop::Growth => Limit::Growth,
        Stop::Cancelled => Limit::Cancelled,
    }
}

pub(in crate::check) fn obstacle(context: &Context<'_>, obstacle: &rewrite::Obstacle) -> Obstacle {
    let axioms = |origin| context.theory.axioms(origin);
    match obstacle {
        rewrite::Obstacle::NoUcq(Stop::Growth, origin) => Obstacle::Recursion(axioms(origin)),
        rewrite::Obstacle::NoUcq(stop, _) => Obstacle::NoUcq(limit(context, *stop)),
        rewrite::Obstacle::Equality => Obstacle::Equality,
        rewrite::Obstacle::NoDatalog(stop) => Obstacle::NoDatalog(limit(context, *stop)),
        rewrite::Obstacle::UnnamedDisjunction(origin) => {
            Obstacle::UnnamedDisjunction(axioms(origin))
        }
        rewrite::Obstacle::Untestable(origin) => Obstacle::Untestable(axioms(origin)),
    }
}

pub(super) fn inexact(context: &Context<'_>, cause: &rewrite::Obstacle) -> Reason {
    let lacks_ucq = matches!(
        cause,
        rewrite::Obstacle::NoUcq(..) | rewrite::Obstacle::Equality
    );
    Reason::Inexact {
        obstacle: obstacle(context, cause),
        needs_rule_suite: lacks_ucq && context.run.options.suite != SuiteChoice::Auto,
    }
}

/// The first of each kind.
pub(in crate::check) fn uncovered(context: &Context<'_>, coverage: &Coverage) -> Vec<Uncovered> {
    let mut kinds = FxHashSet::default();
    let uncovered_rules = coverage.uncovered_rules();
    let uncovered_rules = uncovered_rules
        .filter(|uncovered_rule| kinds.insert(std::mem::discriminant(*uncovered_rule)));
    let mut all: Vec<Uncovered> = uncovered_rules
        .map(|it| uncovered_rule(context, it))
        .collect();
    all.extend(
        (!coverage.is_finished()).then(|| match context.is_cancelled() {
            true => Uncovered::Cancelled,
            false => Uncovered::MaxTests(context.run.options.limits.max_tests),
        }),
    );
    all
}

fn uncovered_rule(context: &Context<'_>, uncovered_rule: &UncoveredRule) -> Uncovered {
    match uncovered_rule {
        UncoveredRule::NamesOnly(origin) | UncoveredRule::ClashOfNames(origin) => {
            Uncovered::NamesOnly(context.theory.axioms(origin))
        }
        UncoveredRule::Facet(origin) => Uncovered::Facet(context.theory.axioms(origin)),
        UncoveredRule::NoLiteral(origin) => Uncovered::NoLiteral(context.theory.axioms(origin)),
    }
}
