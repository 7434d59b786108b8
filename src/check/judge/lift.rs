//! One missed equality is a counterexample for nearly every query.
//!
//! ```text
//! E ⊨ a = b₁ ∨ … ∨ a = bₙ     body(b₁) … body(bₙ)
//! -----------------------------------------------
//!                     Q(a)
//! ```
//!
//! It follows from the substitution of equals, in each disjunct. So does the same for one atom of a
//! query that joins on a, with the other atoms stated of a itself.

use std::sync::OnceLock;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::miss::{Attempt, Miss};
use super::search::{Found, Search};
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::logic::{Atom, Effort, Head, Model, Origin, Pred, Rule, Term, Unifier};
use crate::suite::Test;

const MAX_EQUALITIES: usize = 200;
/// Of those that the classes of their names do not rule out, so many are tried for one query.
const MAX_LIFTED: usize = 8;

/// Data on which one name equals one of some others, and the reasoner does not see it.
pub(super) struct MissedEquality {
    data: Vec<Atom>,
    name: Term,
    others: Vec<Term>,
    origin: Origin,
    /// The classes that the others cannot be in.
    excluded: OnceLock<FxHashSet<Pred>>,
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
                excluded: OnceLock::new(),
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

    /// From a missed answer to the query for all equal pairs.
    pub fn of_miss(miss: &Miss) -> impl Iterator<Item = Self> + '_ {
        let pairs = miss
            .test
            .expected
            .first()
            .into_iter()
            .flat_map(|it| [[it[0], it[1]], [it[1], it[0]]]);
        pairs.map(|[name, other]| Self {
            data: miss.test.abox.clone(),
            name,
            others: vec![other],
            origin: miss.test.origin.clone(),
            excluded: OnceLock::new(),
        })
    }

    /// Whether the others could have this term's place in the atoms, as far as their classes tell.
    fn fits(&self, atoms: &[Atom], term: Term, context: &Context<'_>) -> bool {
        let classified = context.classified();
        let excluded = self.excluded.get_or_init(|| {
            let read = |model: &Model<'_>| {
                let classes = self
                    .others
                    .iter()
                    .chain([&self.name])
                    .flat_map(|&it| model.classes_of(it));
                Vec::from_iter(
                    classes.filter_map(|(class, is_certain)| is_certain.then_some(class)),
                )
            };
            classified.excluded_by(
                context
                    .constraints
                    .model(&self.data, Effort::Quick, read)
                    .unwrap_or_default(),
            )
        });
        atoms.iter().all(|atom| {
            let mut positions = (0..atom.individuals().len()).filter(|&at| atom.args[at] == term);
            positions.all(|at| classified.avoids(atom.pred, at, excluded))
        })
    }

    /// The query with one argument of one atom given to each other name, and the rest to the name itself.
    fn split(
        &self,
        query: &Rule,
        (at, position): (usize, usize),
        context: &Context<'_>,
    ) -> Option<Rule> {
        let (atom, symbols) = (query.body[at], context.symbols);
        let moved = *atom.individuals().get(position)?;
        let uses = query
            .body
            .iter()
            .flat_map(Atom::individuals)
            .filter(|&&it| it == moved);
        (moved.is_constant() || uses.count() > 1).then_some(())?;
        let terms = self
            .data
            .iter()
            .flat_map(|atom| atom.args)
            .chain(self.others.iter().copied())
            .chain([self.name]);
        let made_up: IndexSet<Term> = terms.filter(|&it| symbols.is_test_individual(it)).collect();
        let open = |term: Term| {
            made_up
                .get_index_of(&term)
                .map_or(term, |at| Term::var(query.variables() + at))
        };
        let mut unifier = Unifier::default();
        unifier.add_variables(query.variables() + made_up.len());
        unifier.unify(moved, open(self.name)).then_some(())?;
        let copies = self.others.iter().map(|&other| {
            let mut copy = atom;
            copy.args[position] = open(other);
            if atom.pred.is_binary() {
                copy
            } else {
                Atom::unary(atom.pred, open(other))
            }
        });
        let rest = query.body.iter().copied().filter(|it| *it != atom);
        let body = rest
            .chain(copies)
            .chain(self.data.iter().map(|it| it.map(open)));
        let head = query.head.map(|it| unifier.resolve(it));
        Rule::simplified(
            body.map(|it| unifier.apply(it)).collect(),
            &head,
            self.origin.clone(),
            symbols,
        )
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
        self.fits(&query.body, moved, context).then_some(())?;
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
        excluded: OnceLock::new(),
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
        let context = self.context;
        let patterns = |equality: &MissedEquality| {
            let mut patterns = Vec::new();
            for query in queries.clone() {
                let positions = 0..query.answer().map_or(0, |row| row.len());
                patterns.extend(positions.filter_map(|it| equality.lift(query, it, context)));
                let places = (0..query.body.len()).flat_map(|at| [(at, 0), (at, 1)]);
                patterns.extend(places.filter_map(|it| equality.split(query, it, context)));
            }
            patterns
        };
        let lifted = equalities.iter().map(patterns).filter(|it| !it.is_empty());
        let mut lifted = lifted.take(MAX_LIFTED).flatten();
        lifted.any(|it| context.is_cancelled() || self.try_pattern(&it, found));
    }
}
