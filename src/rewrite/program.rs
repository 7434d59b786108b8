//! Steps that make a program fit to be tested: small, explicit about equality, and free of fresh classes.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::unfold::Unfolder;
use crate::logic::{
    Atom, Budget, Head, Kind, Origin, Pred, Row, Rule, RuleIndex, Stop, Symbols, Term,
};

/// Unfolding what is not recursive is worth it up to this many rules.
const MAX_UNFOLDED: usize = 2_000;

fn is_fresh(pred: Pred) -> bool {
    pred.kind() == Kind::FreshClass
}

pub(super) fn mentions_fresh_class(rule: &Rule) -> bool {
    rule.body_preds().chain(rule.head_preds()).any(is_fresh)
}

/// Replaces fresh classes in bodies by what derives them. The rules have no existential variables.
/// Fails with the origin of a fresh class that is recursive, or derived only by cases.
pub(super) fn without_fresh_classes(
    rules: Vec<Rule>,
    has_equality: bool,
    symbols: &Symbols,
    budget: &mut Budget<'_>,
) -> Result<Vec<Rule>, Origin> {
    let (defining, others): (Vec<Rule>, Vec<Rule>) = rules
        .into_iter()
        .partition(|rule| rule.head_preds().any(is_fresh));
    // Unfolding matches names as written, and would lose what follows when two are equal.
    let names_one = |rule: &Rule| has_equality && rule.head.terms().any(Term::is_individual);
    if let Some(rule) = defining
        .iter()
        .find(|rule| rule.is_disjunctive() || names_one(rule))
    {
        return Err(rule.origin.clone());
    }
    let definitions = RuleIndex::new(defining);
    let mut result = Vec::new();
    for rule in others {
        if !mentions_fresh_class(&rule) {
            result.push(rule);
            continue;
        }
        let universals: Row = (0..rule.universals())
            .map(Term::var)
            .filter(|&v| rule.head.terms().any(|t| t == v))
            .collect();
        let as_query = Rule::new(
            rule.body.clone(),
            &Head::Answer(universals),
            rule.origin.clone(),
        );
        let mut unfolder = Unfolder::new(&definitions, symbols);
        unfolder
            .run(&[as_query], MAX_UNFOLDED, budget)
            .map_err(|_| rule.origin.clone())?;
        for query in unfolder
            .into_queries()
            .into_iter()
            .filter(|query| !mentions_fresh_class(query))
        {
            let row = query.answer().cloned().unwrap_or_default();
            let head = rule.head.map(|term| {
                if term.is_var() {
                    row[term.index()]
                } else {
                    term
                }
            });
            result.extend(Rule::simplified(
                query.body.clone(),
                &head,
                query.origin.clone(),
                symbols,
            ));
        }
    }
    Ok(result)
}

/// What it means for two names to be equal, for each of the predicates.
///
/// ```text
/// x = y → y = x          P(…x…), x = y → P(…y…)
/// ```
///
/// These are the paper's axioms of equality, in its section 2.1.
pub(super) fn congruence(preds: impl IntoIterator<Item = Pred>) -> Vec<Rule> {
    let [x, y, z] = [0, 1, 2].map(Term::var);
    let same = |left, right| Atom::binary(Pred::SAME, left, right);
    let rule = |body, head| Rule::new(body, &Head::fact(head), Origin::default());
    let mut rules = vec![
        rule(vec![same(x, y)], same(y, x)),
        rule(vec![same(x, y), same(y, z)], same(x, z)),
    ];
    for pred in preds.into_iter().collect::<IndexSet<_>>() {
        let atom = Atom::general(pred);
        for &from in atom
            .individuals()
            .iter()
            .filter(|_| ![Pred::SAME, Pred::THING].contains(&pred))
        {
            rules.push(rule(
                vec![atom, same(from, z)],
                atom.map(|term| if term == from { z } else { term }),
            ));
        }
    }
    rules
}

/// The goals that carry an answer to equal names, where the body cannot: at an individual of the
/// answer that is a constant, or a variable that comes twice.
///
/// ```text
///     Q(…t…) <- B
/// ---------------------
/// Q(…y…) <- B, t = y
/// ```
pub(super) fn answer_congruence(goal: &Rule) -> Vec<Rule> {
    let Some(answer) = goal.answer() else {
        return Vec::new();
    };
    let is_individual = |term: Term| {
        term.is_individual() || goal.body.iter().any(|it| it.individuals().contains(&term))
    };
    let mut variants = vec![(goal.body.clone(), answer.clone())];
    for (at, &term) in answer.iter().enumerate() {
        if is_individual(term) && (term.is_constant() || answer[..at].contains(&term)) {
            let other = Term::var(goal.variables() + at);
            for (mut body, mut row) in variants.clone() {
                body.push(Atom::binary(Pred::SAME, term, other));
                row[at] = other;
                variants.push((body, row));
            }
        }
    }
    let rule = |(body, row)| Rule::new(body, &Head::Answer(row), goal.origin.clone());
    variants.into_iter().skip(1).map(rule).collect()
}

/// Whether [`congruence`] or [`answer_congruence`] made it.
pub(super) fn is_congruence(rule: &Rule) -> bool {
    let Some(answer) = rule.answer() else {
        return rule.origin.iter().next().is_none()
            && rule.body_preds().any(|pred| pred == Pred::SAME);
    };
    let is_only_equated = |&term: &Term| {
        let mut atoms = rule.body.iter().filter(|it| it.mentions(term));
        term.is_var()
            && atoms.next().is_some_and(|it| it.pred == Pred::SAME)
            && atoms.next().is_none()
    };
    answer.iter().any(is_only_equated)
}

/// Unfolds the goals through all of a datalog program but its recursive predicates and what feeds
/// them. Gives the new goals and the rest of the program. A failed test of a goal is a
/// counterexample at once, while a needless rule may leave a complete reasoner undecided.
pub(super) fn unfold_what_ends(
    goals: &[Rule],
    program: &RuleIndex,
    has_equality: bool,
    symbols: &Symbols,
    budget: &mut Budget<'_>,
) -> Result<(Vec<Rule>, Vec<Rule>), Stop> {
    let mut frozen: Vec<Pred> = Vec::new();
    if has_equality {
        // Unfolding matches names as written, so it must not decide which of them are equal.
        let constrains = |atom: &Atom| {
            atom.args.iter().any(|t| t.is_individual())
                || (atom.pred.is_binary() && atom.args[0] == atom.args[1])
        };
        let heads = program
            .rules()
            .iter()
            .flat_map(|rule| rule.disjuncts().iter().flatten());
        frozen.extend(
            heads
                .filter(|atom| constrains(atom))
                .map(|atom| atom.pred)
                .chain([Pred::SAME]),
        );
    }
    loop {
        let (kept, _) = program.feeding(frozen.iter().copied());
        let is_kept: FxHashSet<usize> = kept.iter().copied().collect();
        let rest = program
            .rules()
            .iter()
            .enumerate()
            .filter(|(index, _)| !is_kept.contains(index));
        let rest = RuleIndex::new(rest.map(|(_, rule)| rule.clone()).collect());
        let mut unfolder = Unfolder::new(&rest, symbols);
        match unfolder.run(goals, goals.len() + MAX_UNFOLDED, budget) {
            Ok(()) => {
                return Ok((
                    unfolder.into_queries(),
                    kept.iter()
                        .map(|&index| program.rules()[index].clone())
                        .collect(),
                ));
            }
            Err(Stop::Growth) => frozen.extend(
                unfolder
                    .recursive_rules
                    .iter()
                    .flat_map(|&index| rest.rules()[index].head_preds()),
            ),
            Err(stop) => return Err(stop),
        }
    }
}
