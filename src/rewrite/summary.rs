//! A few bits that rule out most subsumptions without a search.

use smallvec::SmallVec;

use crate::logic::{Pred, Rule, Term};

/// What a query has that every homomorphism keeps. So a query can subsume another only if its
/// bits are among the other's.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    preds: u64,
    /// A bit for each two places that hold one term. A place is an argument of a predicate, or of the answer.
    joins: u64,
}

impl Summary {
    pub fn of(query: &Rule) -> Self {
        let (mut preds, mut joins) = (0, 0);
        let mut places = SmallVec::<[(Term, u32); 24]>::new();
        let mut add = |term: Term, place: u32| {
            for &(other_term, other) in &places {
                // Equal places may fall together.
                let is_join = (other_term == term) & (other != place);
                let bit = place.wrapping_add(other).wrapping_mul(0x85EB_CA6B) >> 26;
                joins |= u64::from(is_join) << bit;
            }
            places.push((term, place));
        };
        for (position, &term) in (0..).zip(query.answer().into_iter().flatten()) {
            add(term, position);
        }
        // `owl:Thing` needs no partner in a subsumed query.
        for atom in query.body.iter().filter(|atom| atom.pred != Pred::THING) {
            preds |= atom.pred.bit();
            for (position, &term) in (1..).zip(atom.terms()) {
                add(term, atom.pred.scrambled().rotate_left(11 * position));
            }
        }
        Self { preds, joins }
    }

    pub fn is_within(self, other: Self) -> bool {
        (self.preds & !other.preds) | (self.joins & !other.joins) == 0
    }
}
