//! One missed equality is a counterexample for nearly every query.
//!
//! ```text
//! E ⊨ a = b₁ ∨ … ∨ a = bₙ     body(b₁) … body(bₙ)
//! -----------------------------------------------
//!                     Q(a)
//! ```
//!
//! It follows from the substitution of equals, in each disjunct.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::miss::Attempt;
use super::search::{Found, Search};
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::logic::{Atom, Head, Origin, Pred, Rule, Term};
use crate::suite::Test;

/// Each is tried for every class and property that is left.
const MAX_EQUALITIES: usize = 8;

/// Data on which one name equals one of some others, and the reasoner does not see it.
pub(super) struct MissedEquality {
    data: Vec<Atom>,
    name: Term,
    others: Vec<Term>,
    origin: Origin,
}

impl MissedEquality {
    /// One for each name that all the test's disjuncts equate with something.
    fn of(test: &Test) -> Vec<Self> {
        let disjuncts = test.query.iter().flat_map(|query| &query.rules);
        let pair = |disjunct: &Rule| match disjunct.body[..] {
            [only] if only.pred == Pred::SAME && only.args.iter().all(|it| it.is_individual()) => {
                Some(only.args)
            }
            _ => None,
        };
        let pairs: Vec<[Term; 2]> = disjuncts
            .map(pair)
            .collect::<Option<_>>()
            .unwrap_or_default();
        let around = |name: Term| {
            let other = |&[left, right]: &[Term; 2]| {
                (left == name)
                    .then_some(right)
                    .or((right == name).then_some(left))
            };
            Some(Self {
                data: test.abox.clone(),
                name,
                others: pairs.iter().map(other).collect::<Option<_>>()?,
                origin: test.origin.clone(),
            })
        };
        pairs
            .first()
            .into_iter()
            .flatten()
            .copied()
            .filter_map(around)
            .collect()
    }

    /// The query's body of each other name, in place of its answer variable at this position.
    fn lift(&self, query: &Rule, position: usize, context: &Context<'_>) -> Option<Rule> {
        let answer = query.answer()?;
        let moved = *answer.get(position).filter(|it| it.is_var())?;
        query
            .body
            .iter()
            .any(|atom| atom.individuals().contains(&moved))
            .then_some(())?;
        // The made-up individuals become variables too, so that the test names them all afresh.
        let terms = self.data.iter().flat_map(|atom| atom.args);
        let made_up: IndexSet<Term> = terms
            .filter(|&it| context.symbols.is_test_individual(it))
            .collect();
        let first = query.variables() * self.others.len();
        let open = |term: Term| {
            made_up
                .get_index_of(&term)
                .map_or(term, |at| Term::var(first + at))
        };
        let mut body: Vec<Atom> = self.data.iter().map(|atom| atom.map(open)).collect();
        for (copy, &other) in self.others.iter().enumerate() {
            body.extend(query.body.iter().map(|atom| {
                atom.map(|term| match term {
                    _ if term == moved => open(other),
                    _ if answer.contains(&term) => term,
                    _ => term.shifted(copy * query.variables()),
                })
            }));
        }
        let row = answer
            .iter()
            .map(|&term| if term == moved { open(self.name) } else { term });
        Some(Rule::new(
            body,
            &Head::Answer(row.collect()),
            self.origin.clone(),
        ))
    }
}

/// The smallest, each from other axioms. Those on data that is known to be consistent come first.
pub(super) fn missed_equalities(
    context: &Context<'_>,
    plan: &Plan<'_>,
    attempts: &[Attempt],
) -> Vec<MissedEquality> {
    let results = plan.tests.iter().zip(attempts);
    let failed = results.filter(|((_, test), attempt)| {
        test.is_in_scope && matches!(attempt, Attempt::Missed { .. })
    });
    let mut tests: Vec<&Test> = failed.map(|((_, test), _)| test).collect();
    tests.sort_by_key(|test| {
        (
            !test.is_consistent,
            test.abox.len() + test.query.as_ref().map_or(0, |it| it.rules.len()),
        )
    });
    let mut seen = FxHashSet::default();
    let all = tests.into_iter().flat_map(MissedEquality::of);
    let all = all.filter(|it| seen.insert(Vec::from_iter(it.data.iter().map(|atom| atom.pred))));
    // Under a promise of unique names, only the ontology's own assertions can make two equal.
    let own = context
        .scope
        .own_equalities
        .iter()
        .filter_map(|it| it.derived.clone());
    let own = own.map(|(data, [name, other])| MissedEquality {
        data,
        name,
        others: vec![other],
        origin: Origin::default(),
    });
    own.chain(all).take(MAX_EQUALITIES).collect()
}

impl Search<'_> {
    pub(super) fn lift(&self, equalities: &[MissedEquality], found: &mut Found) {
        let queries = self
            .question
            .query()
            .into_iter()
            .flat_map(|query| &query.rules);
        for (equality, query) in equalities
            .iter()
            .flat_map(|it| queries.clone().map(move |query| (it, query)))
        {
            let positions = 0..query.answer().map_or(0, |row| row.len());
            let mut lifted =
                positions.filter_map(|position| equality.lift(query, position, self.context));
            if self.context.is_cancelled()
                || lifted.any(|pattern| self.try_pattern(&pattern, found))
            {
                return;
            }
        }
    }
}
