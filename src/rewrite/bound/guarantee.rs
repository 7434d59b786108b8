//! What L surely has about two names, and how the passed rules add to that.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::logic::{Atom, Chase, Kind, Pred, Program, Rule, Symbols, Term, Unnamed};

/// Running out of either only loses guarantees.
const STEPS_FOR_A_CHASE: u64 = 20_000;
const STEPS_FOR_ALL_BODIES: u64 = 15_000_000;

pub(super) type Preds = Rc<FxHashSet<Pred>>;

#[derive(Clone, Default)]
pub(super) struct Guarantee {
    /// Of each argument.
    pub classes: [Preds; 2],
    /// The properties from the argument at this position to the other.
    pub edges: [Preds; 2],
}

/// Tells whether `old` has lost anything.
pub(super) fn intersect(old: &mut Preds, new: &Preds) -> bool {
    let loses = !Rc::ptr_eq(old, new) && !old.is_subset(new);
    if loses {
        *old = Rc::new(&**old & &**new);
    }
    loses
}

pub(super) fn unite(all: &mut Preds, more: &Preds) {
    if all.is_subset(more) {
        *all = Rc::clone(more);
    } else if !more.is_subset(all) {
        *all = Rc::new(&**all | &**more);
    }
}

impl Guarantee {
    /// Keeps what the other has too. Tells whether that is less.
    pub fn meet(&mut self, other: &Self) -> bool {
        let own = self.classes.iter_mut().chain(&mut self.edges);
        let pairs = own.zip(other.classes.iter().chain(&other.edges));
        pairs
            .filter_map(|(old, new)| intersect(old, new).then_some(()))
            .count()
            > 0
    }

    pub fn has(&self, pred: Pred) -> bool {
        match pred {
            Pred::SAME => self.edges.iter().any(|it| it.contains(&pred)),
            _ if pred.is_binary() => self.edges[0].contains(&pred),
            _ => self.classes[0].contains(&pred),
        }
    }

    /// As facts about these terms. An absent one has none.
    pub fn facts(&self, terms: [Option<Term>; 2]) -> impl Iterator<Item = Atom> + '_ {
        (0..2).flat_map(move |at| {
            let classes = self.classes[at]
                .iter()
                .filter_map(move |&it| Some(Atom::unary(it, terms[at]?)));
            let edges = self.edges[at].iter();
            classes.chain(
                edges.filter_map(move |&it| Some(Atom::binary(it, terms[at]?, terms[1 - at]?))),
            )
        })
    }
}

/// The passed rules.
pub(super) struct Lower<'a> {
    program: &'a Program,
    symbols: &'a Symbols,
    /// An equal name need not get these, so they are never guaranteed.
    unmoved: FxHashSet<Pred>,
    closures: FxHashMap<Pred, Guarantee>,
    steps: u64,
}

impl<'a> Lower<'a> {
    pub fn new(program: &'a Program, symbols: &'a Symbols, unmoved: FxHashSet<Pred>) -> Self {
        Self {
            program,
            symbols,
            unmoved,
            closures: FxHashMap::default(),
            steps: 0,
        }
    }

    fn chase(&self, data: &[Atom], goals: &[Rule]) -> Chase<'a> {
        let chase = Chase::new(
            self.program,
            self.symbols,
            Unnamed::Bounded(0),
            STEPS_FOR_A_CHASE,
        );
        let mut chase = chase.without_equality().for_queries(goals);
        chase.run(data);
        chase
    }

    /// `None` once the steps have run out.
    pub fn of_body(&mut self, mut data: Vec<Atom>, goals: &[Rule]) -> Option<Chase<'a>> {
        (self.steps < STEPS_FOR_ALL_BODIES).then(|| {
            data.sort_unstable();
            let chase = self.chase(&data, goals);
            self.steps += 50 + chase.steps();
            chase
        })
    }

    pub fn read(&self, chase: &Chase<'_>, terms: [Term; 2]) -> Guarantee {
        let preds = |is_binary: bool, args: [Term; 2]| {
            let facts = chase
                .facts()
                .filter(|it| it.pred.is_binary() == is_binary && it.args == args);
            Rc::new(
                facts
                    .map(|it| it.pred)
                    .filter(|it| !self.unmoved.contains(it))
                    .collect(),
            )
        };
        Guarantee {
            classes: terms.map(|it| preds(false, [it; 2])),
            edges: [terms, [terms[1], terms[0]]].map(|it| preds(true, it)),
        }
    }

    /// What follows in L from any one fact with this predicate.
    pub fn closure(&mut self, pred: Pred) -> Guarantee {
        if !self.closures.contains_key(&pred) {
            let [subject, other] = [0, 1].map(|it| self.symbols.test_individual(it));
            let object = match pred.kind() {
                Kind::ObjectProperty => other,
                // A variable passes no test of a value.
                Kind::DataProperty => Term::var(0),
                _ => subject,
            };
            let chase = self.chase(&[Atom::binary(pred, subject, object)], &[]);
            self.closures
                .insert(pred, self.read(&chase, [subject, object]));
        }
        self.closures[&pred].clone()
    }
}
