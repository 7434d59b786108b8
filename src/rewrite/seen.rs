//! Most queries are derived many times over. This notices a repeat before any work is spent on it.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::logic::{Atom, Head, Origin, Pred, Row, Rule, Symbols, Term};

/// A query as a backward step leaves it.
pub(super) struct Unfolded {
    /// `None` on a constraint.
    pub answer: Option<Row>,
    pub body: SmallVec<[Atom; 8]>,
}

impl Unfolded {
    pub fn simplified(self, origin: Origin, symbols: &Symbols) -> Option<Rule> {
        let head = self.answer.map_or(Head::BOTTOM, Head::Answer);
        Rule::simplified(self.body.to_vec(), &head, origin, symbols)
    }
}

/// Forgetting a query only costs time, so each hash stands for the first query that had it.
#[derive(Default)]
pub(super) struct Seen {
    places: FxHashMap<u64, Range<u32>>,
    /// The queries one after another, each with its variables numbered by first use.
    atoms: Vec<Atom>,
}

impl Seen {
    /// False only if an equivalent query came before.
    pub fn is_new(&mut self, query: &Unfolded) -> bool {
        let start = self.atoms.len();
        // No body has this atom, so the answer is told from the body, and an empty one from none.
        let mark = |term| Atom::unary(Pred::SAME, term);
        if let Some(row) = &query.answer {
            self.atoms.extend(row.iter().copied().map(mark));
            self.atoms.push(mark(Term::null(0)));
        }
        let body = self.atoms.len();
        self.atoms
            .extend(query.body.iter().filter(|atom| !atom.is_trivial()));
        self.atoms[body..].sort_unstable_by_key(|atom| atom.pred);
        number_variables(&mut self.atoms[start..]);

        let own = &self.atoms[start..];
        let range = u32::try_from(self.atoms.len()).map(|end| start as u32..end);
        let is_new = match (self.places.entry(FxBuildHasher.hash_one(own)), range) {
            (Entry::Vacant(place), Ok(range)) => {
                place.insert(range);
                return true;
            }
            (Entry::Vacant(_), Err(_)) => true,
            (Entry::Occupied(place), _) => {
                self.atoms[place.get().start as usize..place.get().end as usize] != *own
            }
        };
        self.atoms.truncate(start);
        is_new
    }
}

/// By first use. Variables beyond the table stay as they are, which keeps them apart.
fn number_variables(atoms: &mut [Atom]) {
    const UNMET: u8 = u8::MAX;
    let (mut numbers, mut next) = ([UNMET; 64], 0);
    for term in atoms.iter_mut().flat_map(|atom| &mut atom.args) {
        if term.is_var()
            && let Some(number) = numbers.get_mut(term.index())
        {
            if *number == UNMET {
                *number = next;
                next += 1;
            }
            *term = Term::var(usize::from(*number));
        }
    }
}
