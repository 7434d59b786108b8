//! Questions about the facts that a chase has derived.

use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use super::{Chase, Match};
use crate::logic::facts::{Binding, bind, ground};
use crate::logic::rule::Rule;
use crate::logic::term::{Atom, Pred, Row, Term};

impl Chase<'_> {
    /// Whether the atoms match with each pattern term on the left of a pair mapped to the right.
    pub fn matches(
        &self,
        atoms: &[Atom],
        variables: usize,
        fixed: impl IntoIterator<Item = (Term, Term)>,
    ) -> bool {
        self.find(atoms, variables, fixed).is_some()
    }

    /// Whether the query has the row for an answer.
    pub fn gives(&self, query: &Rule, row: &[Term]) -> bool {
        self.find_answer(query, row).is_some()
    }

    pub(super) fn find_answer(&self, query: &Rule, row: &[Term]) -> Option<Binding> {
        self.facts.step();
        self.find(
            &query.body,
            query.variables(),
            query.answer()?.iter().copied().zip(row.iter().copied()),
        )
    }

    fn find(
        &self,
        atoms: &[Atom],
        variables: usize,
        fixed: impl IntoIterator<Item = (Term, Term)>,
    ) -> Option<Binding> {
        let mut binding: Binding = smallvec![None; variables];
        for (pattern, value) in fixed {
            if !bind(
                Atom::unary(Pred::THING, pattern),
                Atom::unary(Pred::THING, self.facts.symbols.by_value(value)),
                &mut binding,
            ) {
                return None;
            }
        }
        let mut result = None;
        self.facts.join(
            &mut SmallVec::<[Atom; 8]>::from_slice(atoms),
            &mut binding,
            &mut |found| {
                result = Some(found.clone());
                true
            },
        );
        result
    }

    /// The answers, sorted, from those matches whose values for the variables pass `admit`.
    pub fn answers_where(
        &self,
        queries: &[Rule],
        admit: impl Fn(&[Option<Term>]) -> bool,
    ) -> Vec<Row> {
        let mut rows = FxHashSet::default();
        for query in queries {
            let Some(answer) = query.answer() else {
                continue;
            };
            self.facts.join(
                &mut query.body.clone(),
                &mut smallvec![None; query.variables()],
                &mut |binding| {
                    let value = |&term: &Term| {
                        if term.is_var() {
                            binding[term.index()]
                        } else {
                            Some(term)
                        }
                    };
                    let row: Option<Row> = answer
                        .iter()
                        .map(|term| value(term).filter(|v| !v.is_null()))
                        .collect();
                    let found = row
                        .filter(|_| admit(binding))
                        .is_some_and(|row| rows.insert(row));
                    found && answer.is_empty()
                },
            );
        }
        let mut rows: Vec<Row> = rows.into_iter().collect();
        rows.sort_unstable();
        rows
    }

    pub fn answers(&self, queries: &[Rule]) -> Vec<Row> {
        self.answers_where(queries, |_| true)
    }

    /// The heads, as ground atoms, of the disjunctive rules whose bodies match.
    pub fn open_disjunctions(&self) -> impl Iterator<Item = Vec<Vec<Atom>>> + '_ {
        self.disjunctions
            .matches
            .iter()
            .filter_map(|Match { rule, binding }| {
                let disjuncts = self.program.rules()[*rule as usize].disjuncts();
                disjuncts
                    .iter()
                    .map(|disjunct| disjunct.iter().map(|&atom| ground(atom, binding)).collect())
                    .collect()
            })
    }
}
