//! The order in which a set of atoms is matched, and the matching.

use super::graph::{Fact, FactId, Graph, Key, Node, bit};
use crate::logic::symbols::Symbols;
use crate::logic::term::{Atom, Kind, Pred};

/// A variable, by its position in a binding.
pub(super) type Slot = u16;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Pattern {
    pub pred: Pred,
    pub args: [Slot; 2],
}

impl Pattern {
    pub fn fact(self, binding: &[Node]) -> Fact {
        Fact {
            pred: self.pred,
            args: self.args.map(|slot| binding[usize::from(slot)]),
        }
    }

    /// Whether it is worked out from its arguments, which other atoms must bind.
    pub fn is_test(self) -> bool {
        self.pred == Pred::SAME || matches!(self.pred.kind(), Kind::Range | Kind::DistinctValues)
    }
}

/// Two variables that need not be matched to one node.
#[derive(Clone, Copy)]
pub(super) struct Apart {
    pub slots: [Slot; 2],
    /// The rule is the same with the two swapped, so one order is enough.
    pub is_ordered: bool,
}

#[derive(Clone, Copy)]
enum Step {
    Check(Pattern),
    Test(Pattern),
    Apart(Apart),
    /// From the argument at this position, or with `None` through all facts of the predicate.
    Follow(Pattern, Option<usize>),
    Fail,
}

pub(super) struct Plan(Vec<Step>);

impl Plan {
    pub fn new(mut open: Vec<Pattern>, mut bound: Vec<bool>, apart: &[Apart]) -> Self {
        let (mut steps, mut apart) = (Vec::new(), apart.to_vec());
        loop {
            let is_bound = |slots: [Slot; 2]| slots.map(|it| bound[usize::from(it)]);
            let ready = apart.extract_if(.., |it| is_bound(it.slots) == [true; 2]);
            steps.extend(ready.map(Step::Apart));
            // Few facts have a nominal, and all individuals are things.
            let cost = |pattern: &Pattern| match (is_bound(pattern.args), pattern.pred) {
                ([true, true], _) => usize::from(pattern.is_test()),
                _ if pattern.is_test() => 9,
                (_, Pred::NAMED | Pred::THING) => 8,
                (_, pred) if pred.kind() == Kind::Named => 2,
                ([true, _], _) => 3,
                ([_, true], _) => 4,
                (_, pred) => 6 + usize::from(pred.is_binary()),
            };
            let Some(next) = (0..open.len()).min_by_key(|&at| cost(&open[at])) else {
                return Self(steps);
            };
            let pattern = open.remove(next);
            let known = is_bound(pattern.args);
            steps.push(match (known, pattern.is_test()) {
                ([true, true], true) => Step::Test(pattern),
                ([true, true], false) => Step::Check(pattern),
                (_, true) => Step::Fail,
                _ => Step::Follow(pattern, known.iter().position(|&it| it)),
            });
            for slot in pattern.args {
                bound[usize::from(slot)] = true;
            }
        }
    }
}

/// One run of a plan.
pub(super) struct Join<'a> {
    pub graph: &'a Graph,
    pub symbols: &'a Symbols,
    /// Newer facts are passed over. They will have their own turn.
    pub newest: FactId,
    pub binding: &'a mut [Node],
    pub premises: &'a mut Vec<FactId>,
}

impl Join<'_> {
    /// Calls `found` on each match until it returns `true`. Tells whether it did.
    pub fn run(&mut self, plan: &Plan, found: &mut impl FnMut(&[Node], &[FactId]) -> bool) -> bool {
        self.steps(&plan.0, found)
    }

    fn with(
        &mut self,
        premise: Option<FactId>,
        rest: &[Step],
        found: &mut impl FnMut(&[Node], &[FactId]) -> bool,
    ) -> bool {
        let length = self.premises.len();
        self.premises.extend(premise);
        let is_done = self.steps(rest, found);
        self.premises.truncate(length);
        is_done
    }

    fn steps(
        &mut self,
        steps: &[Step],
        found: &mut impl FnMut(&[Node], &[FactId]) -> bool,
    ) -> bool {
        let Some((&step, rest)) = steps.split_first() else {
            return found(self.binding, self.premises);
        };
        let graph = self.graph;
        if !graph.spend(1) {
            return false;
        }
        match step {
            Step::Fail => false,
            Step::Apart(Apart { slots, is_ordered }) => {
                let [left, right] = slots.map(|it| self.binding[usize::from(it)]);
                (left < right || (left > right && !is_ordered)) && self.steps(rest, found)
            }
            Step::Check(pattern) => graph
                .id(pattern.fact(self.binding))
                .is_some_and(|id| id <= self.newest && self.with(Some(id), rest, found)),
            Step::Test(pattern) => {
                let fact = pattern.fact(self.binding);
                let [left, right] = fact.args;
                let swapped = Fact {
                    args: [right, left],
                    ..fact
                };
                let stored = graph.id(fact).or_else(|| graph.id(swapped));
                (stored.is_some() || compute(graph, self.symbols, fact))
                    && self.with(stored, rest, found)
            }
            Step::Follow(pattern, from) => {
                let node = from.map(|at| (at, self.binding[usize::from(pattern.args[at])]));
                let key = match node {
                    Some((at, node)) if !graph.may_have(node, bit(pattern.pred, at)) => {
                        return false;
                    }
                    Some((0, node)) => Key::Subject(pattern.pred, node),
                    Some((_, node)) => Key::Object(pattern.pred, node),
                    None => Key::Pred(pattern.pred),
                };
                let is_loop = pattern.args[0] == pattern.args[1];
                for id in graph.list(key) {
                    let fact = graph.fact(id);
                    if !graph.spend(1) {
                        return false;
                    }
                    if id > self.newest
                        || !graph.counts(fact)
                        || (is_loop && fact.args[0] != fact.args[1])
                    {
                        continue;
                    }
                    for (slot, node) in pattern.args.into_iter().zip(fact.args) {
                        self.binding[usize::from(slot)] = node;
                    }
                    if self.with(Some(id), rest, found) {
                        return true;
                    }
                }
                false
            }
        }
    }
}

/// A value with no name passes only the tests that are stored of it.
fn compute(graph: &Graph, symbols: &Symbols, test: Fact) -> bool {
    if test.pred == Pred::SAME {
        return test.args[0] == test.args[1];
    }
    let literal = |node| graph.node(node).term.filter(|it| it.is_literal());
    let [Some(left), Some(right)] = test.args.map(literal) else {
        return false;
    };
    graph.spend(4);
    let holds = symbols.holds(Atom::binary(test.pred, left, right));
    if holds.is_none() {
        graph.is_doubtful.set(true);
    }
    holds == Some(true)
}
