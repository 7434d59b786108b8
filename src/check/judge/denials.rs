//! Data has no negation. But the rest of a constraint's body denies one part of it.

use rustc_hash::FxHashMap;

use crate::check::context::Context;
use crate::logic::{Atom, Kind, Pred, Rule, Term};
use crate::suite::TestMaker;

pub(super) const MAX_DISTINGUISHERS: usize = 24;
/// For each class.
const MAX_EXCLUDERS: usize = 3;

/// Those that data can match.
fn small_constraints<'a>(context: &'a Context<'_>) -> impl Iterator<Item = &'a Rule> {
    context.consistency_module.rules.iter().filter(|rule| {
        rule.is_constraint()
            && rule.universals() <= 3
            && rule.body_preds().all(|it| context.scope.admits_any(it))
    })
}

/// The data of its first test, with a variable for each made-up individual.
fn data_of(context: &Context<'_>, maker: &TestMaker<'_>, constraint: &Rule) -> Option<Vec<Atom>> {
    let maker = TestMaker {
        query: None,
        ..*maker
    };
    let open = |term: Term| match context.symbols.is_test_individual(term) {
        true => (0..8)
            .position(|it| context.symbols.test_individual(it) == term)
            .map_or(term, Term::var),
        false => term,
    };
    let test = maker.tests_of(constraint).next()?;
    Some(test.abox.iter().map(|it| it.map(open)).collect())
}

/// Makes the term variable 0, and frees variable 1.
fn centred(data: &mut [Atom], centre: Term) {
    for atom in data {
        *atom = atom.map(|term| {
            if term == centre {
                Term::var(0)
            } else {
                term.shifted(2)
            }
        });
    }
}

/// Data that is inconsistent if its variables 0 and 1 are equal: a constraint's, with one use of an
/// individual given to another.
pub(super) fn distinguishers(context: &Context<'_>, maker: &TestMaker<'_>) -> Vec<Vec<Atom>> {
    let mut constraints: Vec<&Rule> = small_constraints(context).collect();
    // Counted values and edges tell any number of names apart, and two classes only two.
    constraints.sort_by_key(|rule| (!rule.body_preds().any(Pred::is_binary), rule.body.len()));
    let split = |rule: &Rule| {
        let mut body = data_of(context, maker, rule)?;
        let individuals = || body.iter().flat_map(Atom::individuals);
        let shared = *individuals()
            .find(|&it| it.is_var() && individuals().filter(|&other| other == it).count() > 1)?;
        centred(&mut body, shared);
        let first = body.iter_mut().find(|it| it.mentions(Term::var(0)))?;
        match first.pred.is_binary() {
            true => first.args[usize::from(first.args[0] != Term::var(0))] = Term::var(1),
            false => first.args = [Term::var(1); 2],
        }
        Some(body)
    };
    constraints
        .into_iter()
        .filter_map(split)
        .take(MAX_DISTINGUISHERS)
        .collect()
}

/// For each class, edges and values with which variable 0 cannot be in it, such as one value too many.
pub(super) fn excluders(
    context: &Context<'_>,
    maker: &TestMaker<'_>,
) -> FxHashMap<Pred, Vec<Vec<Atom>>> {
    let mut all = FxHashMap::<Pred, Vec<Vec<Atom>>>::default();
    for rule in small_constraints(context).filter(|it| it.body_preds().any(Pred::is_binary)) {
        for class in rule
            .body_preds()
            .filter(|&it| it.kind() == Kind::Class && it != Pred::THING)
        {
            let known = all.entry(class).or_default();
            let excluder = || {
                let mut data = data_of(context, maker, rule)?;
                let member = data.remove(
                    data.iter()
                        .position(|it| it.pred == class && it.args[0].is_var())?,
                );
                centred(&mut data, member.args[0]);
                Some(data)
            };
            known.extend((known.len() < MAX_EXCLUDERS).then(excluder).flatten());
        }
    }
    all
}
