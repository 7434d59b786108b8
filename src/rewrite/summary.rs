//! A few bits that rule out most subsumptions without a search.

use smallvec::{SmallVec, smallvec};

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
        let answer = query.answer().map_or(&[][..], |row| row);
        let mut places = SmallVec::<[(Term, u32); 24]>::new();
        for (position, &term) in (0..).zip(answer) {
            places.push((term, position % u64::BITS));
        }
        let mut preds = 0;
        // `owl:Thing` needs no partner in a subsumed query.
        for atom in query.body.iter().filter(|atom| atom.pred != Pred::THING) {
            preds |= atom.pred.bit();
            let hash = atom.pred.scrambled();
            places.push((atom.args[0], hash >> 26));
            if atom.pred.is_binary() {
                places.push((atom.args[1], (hash >> 20) % u64::BITS));
            }
        }
        // For each variable, the bits of its places so far.
        let mut held: SmallVec<[u64; 16]> = smallvec![0; query.variables()];
        let mut joins = 0;
        for (at, &(term, place)) in places.iter().enumerate() {
            let others = if term.is_var() {
                let earlier = held[term.index()];
                held[term.index()] |= 1 << place;
                earlier
            } else {
                let earlier = places[..at].iter().filter(|(other, _)| *other == term);
                earlier.fold(0, |bits, (_, place)| bits | 1 << place)
            };
            // The bit for two places is their sum. Equal places may fall together, so they get none.
            joins |= (others & !(1 << place)).rotate_left(place);
        }
        Self { preds, joins }
    }

    pub fn is_within(self, other: Self) -> bool {
        (self.preds & !other.preds) | (self.joins & !other.joins) == 0
    }
}
