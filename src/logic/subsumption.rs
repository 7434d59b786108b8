//! Whether one query gives every answer of another.

use smallvec::{SmallVec, smallvec};

use super::homomorphism::{Binding, bind, extend};
use super::rule::Rule;
use super::term::Atom;

/// How a query maps into one that it subsumes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subsumption {
    /// No two of its atoms fall together.
    Embeds,
    Folds,
}

/// Whether the query `general` gives every answer that `specific` gives. Both may be constraints.
pub(crate) fn subsumes(general: &Rule, specific: &Rule, steps: &mut u64) -> bool {
    subsumption(general, specific, steps).is_some()
}

/// [`Subsumption::Folds`] does not rule out another mapping that embeds.
pub(crate) fn subsumption(general: &Rule, specific: &Rule, steps: &mut u64) -> Option<Subsumption> {
    let mut binding: Binding = smallvec![None; general.variables()];
    let heads_agree = match (general.answer(), specific.answer()) {
        (Some(from), Some(to)) => from
            .iter()
            .zip(to)
            .all(|(&from, &to)| bind(&mut binding, from, to)),
        _ => general.is_constraint() && specific.is_constraint(),
    };
    let mut taken = 0;
    let found = heads_agree
        && extend(
            &mut SmallVec::<[Atom; 12]>::from_slice(&general.body),
            &specific.body,
            &mut binding,
            &mut taken,
        );
    *steps += u64::from(taken);
    let image = |atom: &Atom| {
        atom.map(|term| {
            if term.is_var() {
                binding[term.index()].unwrap_or(term)
            } else {
                term
            }
        })
    };
    let has_isomorphic_copy = |(at, atom): (usize, &Atom)| {
        let later = general.body[at + 1..].iter();
        later
            .take_while(|other| other.pred == atom.pred)
            .any(|other| image(other) == image(atom))
    };
    found.then(|| {
        if general.body.iter().enumerate().any(has_isomorphic_copy) {
            Subsumption::Folds
        } else {
            Subsumption::Embeds
        }
    })
}
