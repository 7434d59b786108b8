//! Facts about nodes, indexed, each with why it holds. All can be cut back to an earlier mark.

use std::cell::Cell;
use std::collections::hash_map;

use rustc_hash::FxHashMap;

use crate::logic::term::{Kind, Pred, Term};

pub(super) type Node = u32;
pub(super) type FactId = u32;

pub(super) const NONE: u32 = u32::MAX;

/// The bits of a node's summary. Bit 0 is always set.
const BITS: u32 = 1024;

/// A class fact has its node twice.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Fact {
    pub pred: Pred,
    pub args: [Node; 2],
}

/// Some entries of an arena.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::logic) enum Source {
    /// Equality, `owl:Thing`, or the goal.
    Logic,
    Rule(u32),
    /// By its position among the facts of every question.
    Background(u32),
    /// By its position in the question's data.
    Data(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Why {
    pub source: Source,
    pub premises: Span,
    /// Of the choice that assumed this fact, else 0.
    pub level: u32,
    /// Whether a disjunct was assumed anywhere in its derivation.
    pub by_cases: bool,
    /// Whether anything was.
    pub is_assumed: bool,
}

impl Why {
    pub const fn given(source: Source) -> Self {
        Self {
            source,
            premises: Span { start: 0, end: 0 },
            level: 0,
            by_cases: false,
            is_assumed: false,
        }
    }
}

#[derive(Clone)]
pub(super) struct Entry {
    pub fact: Fact,
    pub why: Why,
    /// The next older fact on each list of [`Key`].
    older: [FactId; 3],
    /// The same on the list of each argument's node.
    older_of_node: [FactId; 2],
    has_set_bit: [bool; 2],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Key {
    Pred(Pred),
    Subject(Pred, Node),
    Object(Pred, Node),
}

impl Key {
    fn of(fact: Fact) -> impl Iterator<Item = Self> {
        let keys = [
            Self::Pred(fact.pred),
            Self::Subject(fact.pred, fact.args[0]),
            Self::Object(fact.pred, fact.args[1]),
        ];
        keys.into_iter()
            .take(if fact.pred.is_binary() { 3 } else { 1 })
    }

    fn slot(self) -> usize {
        match self {
            Self::Pred(_) => 0,
            Self::Subject(..) => 1,
            Self::Object(..) => 2,
        }
    }
}

#[derive(Clone)]
pub(super) struct NodeData {
    pub term: Option<Term>,
    pub is_value: bool,
    /// How many existential rules lie between it and the data.
    pub depth: u32,
    /// The node that it was merged into, and by which equality. Its facts then no longer count.
    pub merged: Option<(Node, FactId)>,
    /// A node with a name that it is, or that was merged into it.
    pub name: Option<Node>,
    /// The level of the latest choice that reused it on the understanding that it stays as it is.
    pub shared_at: u32,
    /// A hash of its classes.
    pub label: u64,
    /// Its newest class fact and its newest edge.
    newest: [FactId; 2],
    /// A bit for each class, and for each property in each direction.
    summary: [u64; BITS as usize / 64],
}

/// The bit that a fact with this predicate sets for the node at this position.
pub(super) fn bit(pred: Pred, position: usize) -> u16 {
    let hash = (pred.scrambled() >> 22) + position as u32 * 511;
    (1 + hash % (BITS - 1)) as u16
}

/// The class of the one node. It is how rules mention constants, so that merging needs no special care.
pub(super) fn nominal(node: Node) -> Pred {
    Pred::new(Kind::Named, 1 + node as usize)
}

fn label_of(pred: Pred) -> u64 {
    match pred.kind() {
        Kind::Class | Kind::FreshClass => {
            let hash = u64::from(pred.code() + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            (hash ^ (hash >> 29)).wrapping_mul(0xBF58_476D_1CE4_E5B9)
        }
        _ => 0,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub facts: FactId,
    pub nodes: Node,
    premises: u32,
}

#[derive(Clone, Default)]
pub(super) struct Graph {
    pub entries: Vec<Entry>,
    pub nodes: Vec<NodeData>,
    pub premises: Vec<FactId>,
    ids: FxHashMap<Fact, FactId>,
    lists: FxHashMap<Key, FactId>,
    terms: FxHashMap<Term, Node>,
    pub steps: Cell<u64>,
    /// Joins give up here, so the owner must look at `steps` before it trusts an absence.
    pub max_steps: u64,
    /// A filter could not be computed, or a value was left open. What is found is then no model.
    pub is_doubtful: Cell<bool>,
}

impl Graph {
    pub fn spend(&self, steps: u64) -> bool {
        self.steps.set(self.steps.get() + steps);
        !self.ran_out()
    }

    pub fn ran_out(&self) -> bool {
        self.steps.get() > self.max_steps
    }

    pub fn len(&self) -> FactId {
        self.entries.len() as FactId
    }

    pub fn fact(&self, id: FactId) -> Fact {
        self.entries[id as usize].fact
    }

    pub fn node(&self, node: Node) -> &NodeData {
        &self.nodes[node as usize]
    }

    pub fn id(&self, fact: Fact) -> Option<FactId> {
        self.may_have(fact.args[0], bit(fact.pred, 0))
            .then(|| self.ids.get(&fact).copied())?
    }

    pub fn node_of(&self, term: Term) -> Option<Node> {
        self.terms.get(&term).copied()
    }

    pub fn is_live(&self, node: Node) -> bool {
        self.node(node).merged.is_none()
    }

    pub fn counts(&self, fact: Fact) -> bool {
        self.is_live(fact.args[0]) && self.is_live(fact.args[1])
    }

    /// The node that stands for this one after all merges.
    pub fn find(&self, mut node: Node) -> Node {
        while let Some((next, _)) = self.node(node).merged {
            node = next;
        }
        node
    }

    pub fn may_have(&self, node: Node, bit: u16) -> bool {
        self.node(node).summary[usize::from(bit / 64)] >> (bit % 64) & 1 == 1
    }

    pub fn premises(&self, span: Span) -> &[FactId] {
        &self.premises[span.start as usize..span.end as usize]
    }

    pub fn why(&mut self, source: Source, premises: &[FactId]) -> Why {
        let start = self.premises.len() as u32;
        self.premises.extend_from_slice(premises);
        let mut why = Why::given(source);
        why.premises = Span {
            start,
            end: self.premises.len() as u32,
        };
        for &id in premises {
            let premise = &self.entries[id as usize].why;
            why.by_cases |= premise.by_cases;
            why.is_assumed |= premise.is_assumed;
        }
        why
    }

    pub fn add_node(&mut self, term: Option<Term>, is_value: bool, depth: u32) -> Node {
        let node = self.nodes.len() as Node;
        let mut summary = [0; BITS as usize / 64];
        summary[0] = 1;
        self.nodes.push(NodeData {
            term,
            is_value,
            depth,
            merged: None,
            name: None,
            shared_at: 0,
            label: 0,
            newest: [NONE; 2],
            summary,
        });
        self.terms.extend(term.map(|term| (term, node)));
        node
    }

    /// Gives its id if it is new.
    pub fn insert(&mut self, fact: Fact, why: Why) -> Option<FactId> {
        let id = self.len();
        match self.ids.entry(fact) {
            hash_map::Entry::Occupied(_) => return None,
            hash_map::Entry::Vacant(place) => place.insert(id),
        };
        // Storing a fact costs several times what looking one up does.
        self.spend(6);
        let mut entry = Entry {
            fact,
            why,
            older: [NONE; 3],
            older_of_node: [NONE; 2],
            has_set_bit: [false; 2],
        };
        for key in Key::of(fact) {
            entry.older[key.slot()] = self.lists.insert(key, id).unwrap_or(NONE);
        }
        let is_edge = fact.pred.is_binary();
        for position in 0..=usize::from(is_edge) {
            let (node, bit) = (fact.args[position], bit(fact.pred, position));
            entry.has_set_bit[position] = !self.may_have(node, bit);
            let data = &mut self.nodes[node as usize];
            data.summary[usize::from(bit / 64)] |= 1 << (bit % 64);
            data.label ^= label_of(fact.pred);
            if position == 0 || node != fact.args[0] {
                entry.older_of_node[position] =
                    std::mem::replace(&mut data.newest[usize::from(is_edge)], id);
            }
        }
        self.entries.push(entry);
        Some(id)
    }

    fn pop(&mut self) {
        let Some(entry) = self.entries.pop() else {
            return;
        };
        let fact = entry.fact;
        self.ids.remove(&fact);
        for key in Key::of(fact) {
            match entry.older[key.slot()] {
                NONE => self.lists.remove(&key),
                older => self.lists.insert(key, older),
            };
        }
        let is_edge = fact.pred.is_binary();
        for position in 0..=usize::from(is_edge) {
            let (node, bit) = (fact.args[position], bit(fact.pred, position));
            let data = &mut self.nodes[node as usize];
            if entry.has_set_bit[position] {
                data.summary[usize::from(bit / 64)] &= !(1 << (bit % 64));
            }
            data.label ^= label_of(fact.pred);
            if position == 0 || node != fact.args[0] {
                data.newest[usize::from(is_edge)] = entry.older_of_node[position];
            }
        }
    }

    /// The newest first, also those about merged nodes.
    pub fn list(&self, key: Key) -> impl Iterator<Item = FactId> + '_ {
        std::iter::successors(self.lists.get(&key).copied(), move |&id| {
            Some(self.entries[id as usize].older[key.slot()]).filter(|&it| it != NONE)
        })
    }

    fn of_node(&self, node: Node, is_edge: bool) -> impl Iterator<Item = FactId> + '_ {
        let newest = self.node(node).newest[usize::from(is_edge)];
        std::iter::successors((newest != NONE).then_some(newest), move |&id| {
            let entry = &self.entries[id as usize];
            Some(entry.older_of_node[usize::from(entry.fact.args[0] != node)])
                .filter(|&it| it != NONE)
        })
    }

    pub fn classes(&self, node: Node) -> impl Iterator<Item = FactId> + '_ {
        self.of_node(node, false)
    }

    /// In both directions.
    pub fn edges(&self, node: Node) -> impl Iterator<Item = FactId> + '_ {
        self.of_node(node, true)
    }

    pub fn mark(&self) -> Mark {
        Mark {
            facts: self.len(),
            nodes: self.nodes.len() as Node,
            premises: self.premises.len() as u32,
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        while self.len() > mark.facts {
            self.pop();
        }
        for node in self.nodes.drain(mark.nodes as usize..) {
            node.term.map(|term| self.terms.remove(&term));
        }
        self.premises.truncate(mark.premises as usize);
    }
}
