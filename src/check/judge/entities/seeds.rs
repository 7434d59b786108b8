//! Data on which a fact is possible, from the rules that could conclude it.

use crate::check::context::Context;
use crate::check::judge::corner::{Seed, unused};
use crate::logic::{Atom, Head, Origin, Pred, Rule, Term};
use crate::suite::TestMaker;

/// For each disjunct of the rule that has the predicate: the body as data, and that disjunct as the answer.
pub(super) fn of_rule(
    context: &Context<'_>,
    maker: &TestMaker<'_>,
    rule: &Rule,
    pred: Pred,
) -> Vec<Seed> {
    let maker = TestMaker {
        query: None,
        ..*maker
    };
    let universals = Head::Answer((0..rule.universals()).map(Term::var).collect());
    let body = Rule::new(rule.body.clone(), &universals, Origin::default());
    let Some(test) = maker
        .tests_of(&body)
        .find(|it| it.is_in_scope && !it.expected.is_empty())
    else {
        return Vec::new();
    };
    let others = unused(context, &test.abox).take(rule.variables() - rule.universals());
    let terms: Vec<Term> = test.expected[0].iter().copied().chain(others).collect();
    let seed = |disjunct: &Vec<Atom>| {
        let is_value = |term: &Term| {
            rule.skolemised(*term).is_null()
                && !disjunct.iter().any(|it| it.individuals().contains(term))
        };
        let atoms = disjunct
            .iter()
            .filter(|it| !it.pred.is_filter() && !it.args.iter().any(is_value));
        let answer: Vec<Atom> = atoms.map(|it| it.with_terms(&terms)).collect();
        let row = answer
            .iter()
            .find(|it| it.pred == pred && !it.is_trivial())?
            .terms()
            .to_vec();
        let data = test.abox.clone();
        Some(Seed { data, answer, row })
    };
    rule.disjuncts().iter().filter_map(seed).take(2).collect()
}
