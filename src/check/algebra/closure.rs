//! A path with `+` or `*` does the work of a transitivity axiom.
//!
//! Let T′ be the module of a property without its transitivity rules, and F the properties that those
//! rules feed. Suppose that the module has no disjunction and no equality, that no unnamed individual
//! gets an edge in F, and that every other rule with F in its body says that one property is within
//! another or its inverse. Inclusions take chains of edges to chains, and transitivity joins two. So
//! each certain edge in F is a chain of edges that T′ gives, and it is enough to be complete for T′.

use rustc_hash::FxHashSet;

use crate::check::context::Context;
use crate::logic::{Atom, Kind, Pred, Rule, RuleIndex};

/// The one atom of its head, if that is an edge between two variables.
fn edge(rule: &Rule) -> Option<Atom> {
    let [disjunct] = rule.disjuncts() else {
        return None;
    };
    let &[head] = &disjunct[..] else { return None };
    let is_plain =
        head.pred.kind() == Kind::ObjectProperty && head.args.iter().all(|it| it.is_var());
    (is_plain && head.args[0] != head.args[1] && !rule.is_existential()).then_some(head)
}

fn is_transitivity(rule: &Rule) -> bool {
    let (Some(head), &[a, b]) = (edge(rule), &rule.body[..]) else {
        return false;
    };
    let is_chain = |first: Atom, second: Atom| {
        let middle = first.args[1];
        [first.args[0], second.args[1]] == head.args
            && middle == second.args[0]
            && middle.is_var()
            && !head.mentions(middle)
    };
    a.pred == head.pred && b.pred == head.pred && (is_chain(a, b) || is_chain(b, a))
}

fn is_inclusion(rule: &Rule) -> bool {
    matches!((edge(rule), &rule.body[..]), (Some(head), [body]) if head.args.iter().all(|&it| body.mentions(it)))
}

/// T′, if the conditions hold and it differs from the module.
pub(super) fn without_transitivity(context: &Context<'_>, pred: Pred) -> Option<RuleIndex> {
    let module = context.rules.answer_module([pred]);
    let (dropped, rest): (Vec<Rule>, Vec<Rule>) =
        module.rules.into_iter().partition(is_transitivity);
    let uses =
        |rule: &Rule, preds: &FxHashSet<Pred>| rule.body_preds().any(|it| preds.contains(&it));
    let feeding = |mut preds: FxHashSet<Pred>| {
        while let Some(next) = rest
            .iter()
            .filter(|it| uses(it, &preds))
            .flat_map(Rule::head_preds)
            .find(|it| !preds.contains(it))
        {
            preds.insert(next);
        }
        preds
    };
    let fed = feeding(dropped.iter().flat_map(Rule::head_preds).collect());
    let existential = rest.iter().filter(|it| it.is_existential());
    let of_unnamed = feeding(
        existential
            .flat_map(|it| it.head_preds().chain([Pred::THING]))
            .collect(),
    );
    let is_harmless = |rule: &Rule| {
        !rule.is_disjunctive() && !rule.equates() && (!uses(rule, &fed) || is_inclusion(rule))
    };
    let holds = fed.contains(&pred)
        && fed.is_disjoint(&of_unnamed)
        && !module.needs_constraints
        && !context.scope.admits(Pred::SAME)
        && rest.iter().all(is_harmless);
    holds.then(|| RuleIndex::new(rest))
}
