//! Anonymous individuals in assertions.
//!
//! Reasoners are given each under a made-up name. To the prover it is a variable, since it is no
//! answer, no key or SWRL rule applies to it, and it may equal a named individual.

use indexmap::IndexSet;

use super::symbols::{Symbols, TEST_NAMESPACE};
use super::term::{Atom, Term};

const PREFIX: &str = "blank/";

impl Symbols {
    pub fn blank(&self, label: &str) -> Term {
        self.individual(&format!("{TEST_NAMESPACE}{PREFIX}{label}"))
    }

    /// A made-up individual that is no blank node, and stands for this one alone.
    pub fn name_for(&self, blank: Term) -> Term {
        self.individual(&format!("{TEST_NAMESPACE}named/{}", blank.index()))
    }

    pub fn is_blank(&self, term: Term) -> bool {
        self.is_made_up_as(term, PREFIX)
    }
}

/// The blank node that each variable stands for.
pub(crate) struct Blanks(IndexSet<Term>);

impl Blanks {
    /// Also gives the assertions with the variables in them.
    pub fn of(abox: &[Atom], symbols: &Symbols) -> (Self, Vec<Atom>) {
        let mut blanks = IndexSet::new();
        let mut unname = |term: Term| match symbols.is_blank(term) {
            true => Term::var(blanks.insert_full(term).0),
            false => term,
        };
        let atoms = abox.iter().map(|atom| atom.map(&mut unname)).collect();
        (Self(blanks), atoms)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The assertion as it was given.
    pub fn restore(&self, fact: Atom) -> Atom {
        fact.map(|term| {
            if term.is_var() {
                self.0[term.index()]
            } else {
                term
            }
        })
    }
}
