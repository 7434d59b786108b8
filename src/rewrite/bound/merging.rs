//! What equalities between names that L lacks can add.
//!
//! Such an equality moves facts from one name to another. Each name that gains one is a side of such
//! an equality, or equal to a side in L. So L gives it the classes that are guaranteed of that side,
//! and M gives it all classes that the equality's body implies. A fact cannot be moved to it if its
//! predicate puts it in a class that is disjoint from those.

use rustc_hash::{FxHashMap, FxHashSet};

use super::guarantee::{Preds, intersect};
use super::{Blocker, Premises, Task};
use crate::logic::{Atom, Kind, Pred, Term};

/// One side of an equality.
pub(super) struct Side<'a> {
    pub guarantee: Preds,
    /// It is in none of these.
    pub excluded: &'a FxHashSet<Pred>,
    pub cause: Blocker,
}

/// For an argument of a predicate that can be moved: what L guarantees of the name that gains it.
pub(super) type Moved = FxHashMap<(Pred, usize), (Preds, Blocker)>;

/// The classes that the sides of an equality with this body cannot be in.
pub(super) fn excluded(
    premises: &Premises<'_>,
    body: &[Atom],
    sides: [Term; 2],
) -> FxHashSet<Pred> {
    let places = body.iter().flat_map(|atom| {
        let positions = (0..atom.terms().len()).filter(move |&at| sides.contains(&atom.args[at]));
        positions.map(|at| (atom.pred, at))
    });
    let classes = places.flat_map(|(pred, at)| premises.classified.classes(pred, at));
    premises.classified.excluded_by(classes.copied())
}

/// For predicates that the reasoner does not carry from a name to an equal one.
pub(super) fn anywhere(preds: &[(Pred, Blocker)]) -> Moved {
    let places = preds
        .iter()
        .flat_map(|&(pred, cause)| positions(pred).map(move |at| ((pred, at), cause)));
    places
        .map(|(place, cause)| (place, (Preds::default(), cause)))
        .collect()
}

fn positions(pred: Pred) -> impl Iterator<Item = usize> {
    0..=usize::from(pred.kind() == Kind::ObjectProperty)
}

/// Tells whether anything has changed.
pub(super) fn add(moved: &mut Moved, side: &Side<'_>, task: &Task<'_>) -> bool {
    let (classified, mut has_changed) = (task.premises.classified, false);
    let is_movable = |it: &&Pred| !it.is_filter() && ![Pred::THING, Pred::SAME].contains(it);
    for &pred in task.preds.iter().filter(is_movable) {
        for position in positions(pred).filter(|&at| classified.avoids(pred, at, side.excluded)) {
            let (known, _) = moved.entry((pred, position)).or_insert_with(|| {
                has_changed = true;
                (side.guarantee.clone(), side.cause)
            });
            has_changed |= intersect(known, &side.guarantee);
        }
    }
    has_changed
}
