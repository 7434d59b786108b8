//! An individual as the subject of a data property in a SWRL rule, for which horned-owl has no place.
//!
//! ```text
//!     … d(a, v) …
//! --------------------   with x = a in the body
//!     … d(x, v) …
//! ```
//!
//! Each reader puts `x = a` beside the atom, and [`settle`] does the rest.

use std::fmt::Display;

use horned_owl::model::{ArcStr, Atom, Build, IArgument, Rule, Variable};
use horned_owl::visitor::mutable::{VisitMut, WalkMut};
use rustc_hash::FxHashMap;

const NAMESPACE: &str = "urn:lacuna:subject:";

/// The IRI of a variable that stands for an individual.
pub(super) fn variable(key: impl Display) -> String {
    format!("{NAMESPACE}{key}")
}

/// The variable and the individual, if the atom binds one of ours.
fn binding(atom: &Atom<ArcStr>) -> Option<(&str, &str)> {
    match atom {
        Atom::SameIndividualAtom(IArgument::Variable(x), IArgument::Individual(a)) => {
            x.starts_with(NAMESPACE).then_some((x, a))
        }
        _ => None,
    }
}

/// Moves the bindings to the body, and names each variable after its individual.
pub(super) fn settle(rule: &mut Rule<ArcStr>) {
    let bindings = rule.body.iter().chain(&rule.head).filter_map(binding);
    let names: FxHashMap<String, String> = bindings
        .map(|(x, individual)| (x.to_owned(), variable(individual)))
        .collect();
    if names.is_empty() {
        return;
    }
    rule.body
        .extend(rule.head.extract_if(.., |atom| binding(atom).is_some()));
    WalkMut::new(Rename(names)).rule(rule);
    rule.body.sort();
    rule.body.dedup();
}

struct Rename(FxHashMap<String, String>);

impl VisitMut<ArcStr> for Rename {
    fn visit_variable(&mut self, variable: &mut Variable<ArcStr>) {
        if let Some(name) = self.0.get(&*variable.0) {
            variable.0 = Build::new_arc().iri(name.as_str());
        }
    }
}
