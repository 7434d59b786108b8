//! Most general unifiers.

use smallvec::SmallVec;

use super::term::{Atom, Term};

/// A substitution, built up by unification. Nulls act as constants.
#[derive(Debug, Default)]
pub(crate) struct Unifier(SmallVec<[Term; 16]>);

/// A derived clone would copy term by term.
impl Clone for Unifier {
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Unifier {
    /// Adds unbound variables, and gives the number of the first.
    #[inline]
    pub fn add_variables(&mut self, count: usize) -> usize {
        let offset = self.0.len();
        self.0.extend((offset..offset + count).map(Term::var));
        offset
    }

    #[inline]
    pub fn resolve(&self, mut term: Term) -> Term {
        while term.is_var() && self.0[term.index()] != term {
            term = self.0[term.index()];
        }
        term
    }

    #[inline]
    pub fn apply(&self, atom: Atom) -> Atom {
        atom.map(|term| self.resolve(term))
    }

    #[inline]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.resolve(left), self.resolve(right));
        // Variables sort first, and a later one gives way to an earlier one.
        let (low, high) = (left.min(right), left.max(right));
        if high.is_var() {
            self.0[high.index()] = low;
        } else if low.is_var() {
            self.0[low.index()] = high;
        }
        low.is_var() || low == high
    }

    #[inline]
    pub fn unify_atoms(&mut self, left: Atom, right: Atom) -> bool {
        left.pred == right.pred
            && self.unify(left.args[0], right.args[0])
            && self.unify(left.args[1], right.args[1])
    }
}
