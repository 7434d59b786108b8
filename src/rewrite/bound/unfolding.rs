//! The bound for one query, by unfolding it through the rules with every disjunct taken.
//!
//! N maps into the chase of those rules and the axioms of equality. So if the unfolding ends, each
//! answer in N is a match of one of its queries on the data itself. If the passed rules and goals give
//! the answer on each query's body, they do so on all data that matches it.
//!
//! Chains of equalities seldom let an unfolding end. So it is tried again with one class of *sides*:
//! each side of an equality is in it, and any of its members can get any fact of another.

use super::Task;
use super::steps::Disjuncts;
use crate::logic::{
    Atom, Budget, Chase, Effort, Entailment, Head, Pred, Rule, RuleIndex, Symbols, Term, Unnamed,
};
use crate::rewrite::Source;
use crate::rewrite::program::is_congruence;
use crate::rewrite::unfold::Unfolder;

const MAX_QUERIES: usize = 2_000;
/// One rules a proof out. The others are only leads for a search.
const MAX_UNCOVERED: usize = 100;
const STEPS_FOR_THE_UNFOLDING: u64 = 2_000_000;
const STEPS_FOR_A_QUERY: u64 = 20_000;

/// The queries on whose bodies the passed rules do not give the answer, the smallest first.
pub(super) struct Uncovered {
    pub queries: Vec<Rule>,
    /// The unfolding has ended.
    pub is_whole: bool,
}

/// Each disjunct as a rule. A variable that must be named may be anything.
fn strengthened<'a>(rule: &'a Rule, source: Source, task: &Task<'a>) -> Vec<Rule> {
    let widened = |atom: &Atom| match atom.pred {
        Pred::NAMED => Atom::unary(Pred::THING, atom.args[0]),
        _ => *atom,
    };
    let heads = task
        .disjuncts(rule, source)
        .map(|(_, it)| Head::Disjunction(vec![it.clone()]));
    let heads = heads.chain(rule.answer().map(|_| rule.head.clone()));
    let body: Vec<Atom> = rule.body.iter().map(widened).collect();
    heads
        .filter_map(|head| {
            Rule::simplified(
                body.clone(),
                &head,
                rule.origin.clone(),
                task.premises.symbols,
            )
        })
        .flat_map(|it| it.pieces(task.premises.symbols))
        .collect()
}

/// The rule with `side(x), side(y)` in place of each `x = y`.
fn with_sides(rule: &Rule, symbols: &Symbols) -> Vec<Rule> {
    let replaced = |atoms: &[Atom]| {
        let parts = |atom: &Atom| match atom.pred {
            Pred::SAME => atom.args.map(|it| Atom::unary(Pred::SPARE, it)),
            _ => [*atom; 2],
        };
        Vec::from_iter(atoms.iter().flat_map(parts))
    };
    let head = match &rule.head {
        Head::Disjunction(all) => Head::Disjunction(all.iter().map(|it| replaced(it)).collect()),
        answer => answer.clone(),
    };
    let rule = Rule::simplified(replaced(&rule.body), &head, rule.origin.clone(), symbols);
    rule.into_iter().flat_map(|it| it.pieces(symbols)).collect()
}

/// The rules that `disjuncts` leaves out must have repairs that no goal sees.
pub(super) fn uncovered(task: &Task<'_>, disjuncts: &Disjuncts) -> Uncovered {
    let (premises, symbols) = (task.premises, task.premises.symbols);
    let congruences = premises
        .rewriting
        .rules()
        .filter(|(it, _)| is_congruence(it));
    let is_avoided = |source: Source| {
        source
            .in_program()
            .is_some_and(|it| disjuncts.get(&it) == Some(&None))
    };
    let rules = task
        .rules()
        .filter(|(_, source)| !is_avoided(*source))
        .chain(congruences)
        .flat_map(|(rule, source)| strengthened(rule, source, task));
    let rules: Vec<Rule> = rules.collect();
    let exact = unfold(rules.clone(), task);
    // The sides say nothing of which names the data equates.
    if exact.is_whole || premises.scope.admits(Pred::SAME) || !rules.iter().any(Rule::equates) {
        return exact;
    }

    let coarse = unfold(
        rules
            .iter()
            .flat_map(|it| with_sides(it, symbols))
            .collect(),
        task,
    );
    if coarse.is_whole && coarse.queries.is_empty() {
        coarse
    } else {
        exact
    }
}

fn unfold(rules: Vec<Rule>, task: &Task<'_>) -> Uncovered {
    let (premises, symbols) = (task.premises, task.premises.symbols);
    let (goals, rules): (Vec<Rule>, _) = rules.into_iter().partition(|it| it.answer().is_some());
    let rules = RuleIndex::new(rules);
    // N maps into a model, so it matches no query that is inconsistent, nor any unfolding of one.
    let is_impossible = |query: &Rule| {
        !premises.cancel.is_cancelled()
            && matches!(
                premises
                    .classified
                    .prover
                    .clashes(&query.body, Effort::Quick),
                Entailment::Proved(_)
            )
    };
    let mut unfolder = Unfolder::new(&rules, symbols);
    unfolder.is_final = Some(&is_impossible);
    let mut budget = Budget::new(STEPS_FOR_THE_UNFOLDING, premises.cancel);
    let is_whole = unfolder.run(&goals, MAX_QUERIES, &mut budget).is_ok();

    let is_covered = |query: &Rule| {
        // The data names all its individuals. A value stays a variable, which passes only the query's tests.
        let name = |term: Term| match query.body.iter().any(|it| it.individuals().contains(&term)) {
            true if term.is_var() => symbols.test_individual(term.index()),
            _ => term,
        };
        let data: Vec<Atom> = query.body.iter().map(|it| it.map(name)).collect();
        let row: Vec<Term> = query.head.terms().map(name).collect();
        let mut chase = Chase::new(
            &task.program,
            symbols,
            Unnamed::Bounded(0),
            STEPS_FOR_A_QUERY,
        )
        .without_equality()
        .for_queries(&task.goals);
        chase.run(&data);
        !query.constants().any(|it| symbols.is_test_individual(it))
            && (task.goals.iter().any(|it| chase.gives(it, &row)) || is_impossible(query))
    };
    let mut queries = unfolder.into_queries();
    queries.sort_by_key(|it| it.body.len());
    let uncovered = queries
        .into_iter()
        .filter(|it| premises.scope.admits_body(it) && !is_covered(it));
    Uncovered {
        queries: uncovered.take(MAX_UNCOVERED).collect(),
        is_whole,
    }
}
