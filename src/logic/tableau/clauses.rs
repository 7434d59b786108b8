//! Rules in the form that the tableau applies, indexed by the facts that can trigger them.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::OnceLock;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::graph::{Node, bit, nominal};
use super::plan::{Apart, Pattern, Plan, Slot};
use crate::logic::rule::Rule;
use crate::logic::term::{Atom, Kind, Pred, Term};

pub(super) struct Disjunct {
    pub atoms: Vec<Pattern>,
    /// Its existential variables, and whether each stands for a value.
    pub fresh: Vec<(Slot, bool)>,
    /// The same for disjuncts that ask the same of their witnesses.
    pub shape: u64,
    /// Those with the lowest say least about individuals that exist, and are tried first.
    pub rank: u8,
    plan: OnceLock<Plan>,
}

pub(super) struct Clause {
    pub body: Vec<Pattern>,
    pub head: Vec<Disjunct>,
    /// How many slots the body binds. Then come the head's constants and existential variables.
    pub bound: usize,
    pub width: usize,
    pub constants: Vec<(Slot, Node)>,
    /// For a goal, the slot of each term of its answer.
    pub answer: Vec<Slot>,
    /// Values to try for its existential variables, where it matters which they are.
    pub values: Option<Vec<Term>>,
    apart: OnceLock<Vec<Apart>>,
    /// One for each atom of the body as the trigger, and one for none.
    plans: Box<[OnceLock<Plan>]>,
}

#[derive(Clone, Copy)]
pub(super) struct Trigger {
    pub clause: u32,
    pub position: u16,
    /// For each argument of the fact, a bit that its node must have for the body to match.
    pub guards: [u16; 2],
}

#[derive(Default)]
pub(in crate::logic) struct Clauses {
    pub(super) all: Vec<Clause>,
    triggers: FxHashMap<Pred, Vec<Trigger>>,
    /// The node of each is its position.
    pub(super) constants: IndexSet<Term, FxBuildHasher>,
}

/// The terms of a body, those that it equates sharing a slot.
struct Slots(Vec<(Term, Slot)>, Slot);

impl Slots {
    fn find(&self, term: Term) -> Option<Slot> {
        self.0.iter().find(|it| it.0 == term).map(|it| it.1)
    }

    fn of(&mut self, term: Term) -> Slot {
        self.find(term).unwrap_or_else(|| {
            self.0.push((term, self.1));
            self.1 += 1;
            self.1 - 1
        })
    }

    fn equate(&mut self, [left, right]: [Term; 2]) {
        let (kept, gone) = (self.of(left), self.of(right));
        let (kept, gone) = (kept.min(gone), kept.max(gone));
        if kept != gone {
            self.1 -= 1;
            for (_, slot) in &mut self.0 {
                *slot = if *slot == gone {
                    kept
                } else {
                    *slot - Slot::from(*slot > gone)
                };
            }
        }
    }
}

impl Clause {
    fn new(rule: &Rule, node_of: &mut impl FnMut(Term) -> Node) -> Self {
        let mut slots = Slots(Vec::new(), 0);
        let (equalities, atoms): (Vec<&Atom>, _) =
            rule.body.iter().partition(|it| it.pred == Pred::SAME);
        equalities.iter().for_each(|it| slots.equate(it.args));
        let mut body: Vec<Pattern> = Vec::new();
        for atom in atoms {
            body.push(Pattern {
                pred: atom.pred,
                args: atom.args.map(|it| slots.of(it)),
            });
        }
        let answer = rule.answer().into_iter().flatten();
        let answer = answer.map(|&it| slots.of(it)).collect();
        let unary = |pred, slot| Pattern {
            pred,
            args: [slot; 2],
        };
        for &(term, slot) in slots.0.iter().filter(|(term, _)| term.is_constant()) {
            body.push(unary(nominal(node_of(term)), slot));
        }
        for slot in 0..slots.1 {
            if !body.iter().any(|it| it.args.contains(&slot)) {
                body.push(unary(Pred::THING, slot));
            }
        }
        let bound = slots.1;
        let head = rule.disjuncts().iter();
        let head = head
            .map(|it| Disjunct::new(it, &mut slots, bound))
            .collect();
        let constants = slots
            .0
            .iter()
            .filter(|it| it.1 >= bound && it.0.is_constant());
        Self {
            constants: constants.map(|it| (it.1, node_of(it.0))).collect(),
            plans: (0..=body.len()).map(|_| OnceLock::new()).collect(),
            bound: bound.into(),
            width: slots.1.into(),
            body,
            head,
            answer,
            values: None,
            apart: OnceLock::new(),
        }
    }

    /// Whether applying it takes no choice.
    pub fn is_datalog(&self) -> bool {
        matches!(&self.head[..], [only] if only.fresh.is_empty())
    }

    /// Counting to n has n! matches for each set of successors, and many more that repeat one.
    fn apart(&self) -> Vec<Apart> {
        let equated = self.head.iter().filter_map(|it| match it.atoms[..] {
            [only] if only.pred == Pred::SAME => Some(only),
            _ => None,
        });
        let distinct = self
            .body
            .iter()
            .filter(|it| it.pred == Pred::DISTINCT_VALUES);
        let pairs = equated.chain(distinct.copied()).map(|it| it.args);
        let sorted = |atoms: &[Pattern], [left, right]: [Slot; 2]| {
            let swap = |slot| match slot {
                _ if slot == left => right,
                _ if slot == right => left,
                _ => slot,
            };
            let mut atoms = atoms.to_vec();
            for atom in &mut atoms {
                atom.args = atom.args.map(swap);
                if atom.is_test() {
                    atom.args.sort_unstable();
                }
            }
            atoms.sort_unstable();
            atoms
        };
        let swapped = |pair| {
            let mut head: Vec<_> = self.head.iter().map(|it| sorted(&it.atoms, pair)).collect();
            head.sort_unstable();
            (sorted(&self.body, pair), head)
        };
        let plain = swapped([0, 0]);
        pairs
            .filter(|pair| pair.iter().all(|&it| usize::from(it) < self.bound))
            .map(|[left, right]| Apart {
                slots: [left.min(right), left.max(right)],
                is_ordered: self.answer.is_empty() && swapped([left, right]) == plain,
            })
            .collect()
    }

    /// For the body, once the atom at this position is matched.
    pub fn plan(&self, trigger: Option<usize>) -> &Plan {
        self.plans[trigger.unwrap_or(self.body.len())].get_or_init(|| {
            let (mut open, mut bound) = (self.body.clone(), vec![false; self.width]);
            for slot in trigger.into_iter().flat_map(|at| open.remove(at).args) {
                bound[usize::from(slot)] = true;
            }
            Plan::new(open, bound, self.apart.get_or_init(|| self.apart()))
        })
    }

    /// For whether the disjunct holds already.
    pub fn plan_of<'a>(&self, disjunct: &'a Disjunct) -> &'a Plan {
        disjunct.plan.get_or_init(|| {
            let mut bound = vec![true; self.width];
            for &(slot, _) in &disjunct.fresh {
                bound[usize::from(slot)] = false;
            }
            Plan::new(disjunct.atoms.clone(), bound, &[])
        })
    }

    fn guard(&self, position: usize, slot: Slot) -> u16 {
        let others = self.body.iter().enumerate().filter(|(at, other)| {
            *at != position && other.args.contains(&slot) && !other.is_test()
        });
        let trigger = self.body[position].pred;
        let commonness = |pred: Pred| match pred {
            Pred::THING | Pred::NAMED => 3,
            _ if pred == trigger => 2,
            _ => usize::from(pred.is_binary()),
        };
        others
            .min_by_key(|(_, other)| commonness(other.pred))
            .map_or(0, |(_, it)| bit(it.pred, usize::from(it.args[0] != slot)))
    }
}

impl Disjunct {
    fn new(atoms: &[Atom], slots: &mut Slots, bound: Slot) -> Self {
        let (mut patterns, mut fresh) = (Vec::new(), Vec::<(Slot, bool)>::new());
        let (mut shape, mut rank) = (FxBuildHasher.build_hasher(), 0);
        for atom in atoms {
            let args = atom.args.map(|it| slots.of(it));
            atom.pred.hash(&mut shape);
            for (term, slot) in atom.args.into_iter().zip(args) {
                if term.is_var() && slot >= bound && !fresh.iter().any(|it| it.0 == slot) {
                    let is_individual = atoms.iter().any(|it| it.individuals().contains(&term));
                    fresh.push((slot, !is_individual));
                }
                let position = fresh.iter().position(|it| it.0 == slot);
                (position, term.is_constant().then_some(term)).hash(&mut shape);
            }
            let is_about_old = !fresh.iter().any(|it| args.contains(&it.0));
            rank = rank.max(match atom.pred {
                Pred::SAME => 3,
                Pred::DIFFERENT => 1,
                pred if is_about_old && pred.kind() != Kind::FreshClass => 2,
                _ => 0,
            });
            patterns.push(Pattern {
                pred: atom.pred,
                args,
            });
        }
        Self {
            atoms: patterns,
            fresh,
            shape: shape.finish(),
            rank,
            plan: OnceLock::new(),
        }
    }
}

impl Clauses {
    /// Each has the position of its rule. `values` gives a rule's [`Clause::values`].
    pub fn new(rules: &[Rule], values: impl Fn(&Rule) -> Option<Vec<Term>>) -> Self {
        let (mut clauses, mut constants) = (Self::default(), IndexSet::default());
        for rule in rules {
            let clause = Clause::new(rule, &mut |term| constants.insert_full(term).0 as Node);
            clauses.push(Clause {
                values: rule.is_existential().then(|| values(rule)).flatten(),
                ..clause
            });
        }
        Self {
            constants,
            ..clauses
        }
    }

    /// Queries as constraints. With a row of nodes, each forbids only that answer.
    pub(super) fn goals(
        queries: &[Rule],
        row: Option<&[Node]>,
        mut node_of: impl FnMut(Term) -> Node,
    ) -> Self {
        let mut goals = Self::default();
        for query in queries.iter().filter(|it| it.answer().is_some()) {
            let mut goal = Clause::new(query, &mut node_of);
            for (&slot, &node) in goal.answer.iter().zip(row.unwrap_or_default()) {
                goal.body.push(Pattern {
                    pred: nominal(node),
                    args: [slot; 2],
                });
            }
            goal.plans = (0..=goal.body.len()).map(|_| OnceLock::new()).collect();
            goals.push(goal);
        }
        goals
    }

    fn push(&mut self, clause: Clause) {
        for (position, atom) in clause.body.iter().enumerate() {
            if !atom.is_test() {
                self.triggers.entry(atom.pred).or_default().push(Trigger {
                    clause: self.all.len() as u32,
                    position: position as u16,
                    guards: atom.args.map(|slot| clause.guard(position, slot)),
                });
            }
        }
        self.all.push(clause);
    }

    pub(super) fn triggers(&self, pred: Pred) -> &[Trigger] {
        self.triggers.get(&pred).map_or(&[], Vec::as_slice)
    }

    pub fn mentions(&self, term: Term) -> bool {
        self.constants.contains(&term)
    }
}
