//! What equalities between names that L lacks can add.
//!
//! Such an equality moves facts from one name to another. Each name that gains one is a side of such
//! an equality, or equal to a side in L. So L gives it the classes that are guaranteed of that side,
//! and M gives it all classes that the equality's body implies. A fact cannot be moved to it if its
//! predicate puts it in a class that is disjoint from those.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::excess::Classes;
use super::{Blocker, Premises};
use crate::logic::{Atom, Kind, Pred, Term};

/// One side of an equality.
pub(super) struct Side<'a> {
    pub guarantee: Classes,
    /// It is in none of these.
    pub excluded: &'a FxHashSet<Pred>,
    pub cause: Blocker,
}

/// For an argument of a predicate that can be moved: what L guarantees of the name that gains it.
pub(super) type Moved = FxHashMap<(Pred, usize), (Classes, Blocker)>;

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

/// Tells whether anything has changed.
pub(super) fn add(
    moved: &mut Moved,
    side: &Side<'_>,
    preds: &[Pred],
    premises: &Premises<'_>,
) -> bool {
    let mut has_changed = false;
    for &pred in preds {
        let positions = 0..=usize::from(pred.kind() == Kind::ObjectProperty);
        for position in positions.filter(|&at| premises.classified.avoids(pred, at, side.excluded))
        {
            let (known, _) = moved.entry((pred, position)).or_insert_with(|| {
                has_changed = true;
                (side.guarantee.clone(), side.cause)
            });
            if !known.is_subset(&side.guarantee) {
                (*known, has_changed) = (Rc::new(&**known & &*side.guarantee), true);
            }
        }
    }
    has_changed
}
