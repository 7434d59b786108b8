//! What surely holds of the members of each class and property, as far as constraints depend on it.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::prover::{Effort, Entailment, Prover};
use super::rule::{Origin, Rule};
use super::tableau::Model;
use super::term::{Atom, Kind, Pred};

#[derive(Default)]
struct Members {
    /// The inclusions by which there are none.
    emptiness: Option<Origin>,
    /// Neither that nor a member was found.
    is_unknown: bool,
    /// For each argument.
    classes: [Vec<Pred>; 2],
}

/// Each predicate is worked out when it is first asked about.
pub(crate) struct Taxonomy {
    members: FxHashMap<Pred, OnceLock<Members>>,
    disjoint: FxHashMap<Pred, Vec<Pred>>,
}

/// A taxonomy with the prover that fills it in.
#[derive(Clone, Copy)]
pub(crate) struct Classified<'a> {
    pub taxonomy: &'a Taxonomy,
    pub prover: &'a Prover<'a>,
}

impl Taxonomy {
    pub fn new(vocabulary: &[Pred], rules: &[Rule]) -> Self {
        let mut disjoint: FxHashMap<Pred, Vec<Pred>> = FxHashMap::default();
        let is_class = |it: Atom| matches!(it.pred.kind(), Kind::Class | Kind::FreshClass);
        for rule in rules.iter().filter(|it| it.is_constraint()) {
            if let [left, right] = rule.body[..]
                && left.args == right.args
                && left.args[0].is_var()
                && is_class(left)
                && is_class(right)
            {
                disjoint.entry(left.pred).or_default().push(right.pred);
                disjoint.entry(right.pred).or_default().push(left.pred);
            }
        }
        let members = vocabulary.iter().map(|&it| (it, OnceLock::new())).collect();
        Self { members, disjoint }
    }
}

impl<'a> Classified<'a> {
    fn members(self, pred: Pred) -> Option<&'a Members> {
        // A variable has no name, so no key or SWRL rule takes part: this is about any member.
        let member = Atom::general(pred);
        let read = |model: &Model<'_>| Members {
            emptiness: None,
            is_unknown: false,
            classes: member.args.map(|term| {
                let classes = model.classes_of(term).into_iter();
                classes
                    .filter_map(|(class, is_certain)| is_certain.then_some(class))
                    .collect()
            }),
        };
        let settle = || match self.prover.model(&[member], Effort::Quick, read) {
            Ok(members) => members,
            Err(Entailment::Proved(origin)) => Members {
                emptiness: Some(origin),
                ..Members::default()
            },
            Err(_) => Members {
                is_unknown: true,
                ..Members::default()
            },
        };
        let place = self.taxonomy.members.get(&pred)?;
        self.prover
            .has_constraint()
            .then(|| place.get_or_init(settle))
    }

    /// The inclusions by which it has no member. `None` also where that is not known.
    pub fn emptiness(self, pred: Pred) -> Option<&'a Origin> {
        self.members(pred)?.emptiness.as_ref()
    }

    /// False only where it is known that it can have a member.
    pub fn may_be_empty(self, pred: Pred) -> bool {
        self.members(pred)
            .is_some_and(|it| it.is_unknown || it.emptiness.is_some())
    }

    /// Some of the classes that this argument of it is in.
    pub fn classes(self, pred: Pred, position: usize) -> &'a [Pred] {
        self.members(pred).map_or(&[], |it| &it.classes[position])
    }

    /// The classes that a constraint keeps apart from one of these.
    pub fn excluded_by(self, classes: impl IntoIterator<Item = Pred>) -> FxHashSet<Pred> {
        let lists = classes
            .into_iter()
            .filter_map(|it| self.taxonomy.disjoint.get(&it));
        lists.flatten().copied().collect()
    }

    /// False only if this argument of the predicate is always in one of the `excluded` classes.
    pub fn avoids(self, pred: Pred, position: usize, excluded: &FxHashSet<Pred>) -> bool {
        excluded.is_empty()
            || !self
                .classes(pred, position)
                .iter()
                .any(|it| excluded.contains(it))
    }
}
