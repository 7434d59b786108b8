//! One branch of the tableau: its facts, what waits for a choice, and the steps that need none.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::clauses::{Clause, Clauses};
pub(in crate::logic) use super::graph::Source;
use super::graph::{self, Fact, FactId, Graph, NONE, Node, Span, Why, nominal};
use super::plan::Join;
use crate::logic::symbols::Symbols;
use crate::logic::term::{Atom, Kind, Pred, Term};

/// The level of what was assumed before the question, which cannot be taken back in it.
pub(super) const FROZEN: u32 = 1;

pub(super) type Binding = SmallVec<[Node; 16]>;
pub(super) type Witnesses = SmallVec<[Node; 2]>;

/// A match of a rule that takes a choice.
#[derive(Clone, Copy)]
pub(super) struct Pending {
    pub clause: u32,
    binding: Span,
    pub why: Why,
}

/// In the order in which they are served.
#[derive(Clone, Copy)]
pub(super) enum Queue {
    /// Of the rules that took part in a conflict.
    Urgent,
    Disjunctions,
    Existentials,
    /// Those that the background leaves open.
    Background,
}

#[derive(Clone)]
enum Change {
    Merged { gone: Node, name: Option<Node> },
    Shared(Node, u32),
    Witness(u64),
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub graph: graph::Mark,
    processed: FactId,
    queues: [(usize, usize); 4],
    bindings: usize,
    changes: usize,
    name_merges: usize,
    is_doubtful: bool,
}

#[derive(Clone, Default)]
pub(in crate::logic) struct State {
    pub(super) graph: Graph,
    /// The facts before this one have been given to the rules.
    pub(super) processed: FactId,
    /// Each with how many of its entries have been served.
    queues: [(Vec<Pending>, usize); 4],
    bindings: Vec<Node>,
    changes: Vec<Change>,
    /// The tuples that were made for each key.
    witnesses: FxHashMap<u64, Vec<Witnesses>>,
    /// Two names that have become one, and the facts that say so.
    pub(super) name_merges: Vec<([Term; 2], [FactId; 2])>,
    /// The newest choice whose reused witness has since been merged.
    pub(super) spoilt: u32,
    /// Counts on, whatever is undone.
    pub(super) merges: u64,
    pub(super) clash: Option<Why>,
    /// Whether keys and SWRL rules apply to blank nodes.
    are_blanks_named: bool,
}

impl State {
    /// With the constants of the rules and these facts. Nothing is derived yet.
    pub fn new(
        clauses: &Clauses,
        background: &[Atom],
        are_blanks_named: bool,
        symbols: &Symbols,
    ) -> Self {
        let mut state = Self {
            are_blanks_named,
            ..Self::default()
        };
        state.graph.max_steps = u64::MAX;
        for &term in &clauses.constants {
            state.known_node(term, symbols);
        }
        for (index, &atom) in background.iter().enumerate() {
            state.assert(atom, Why::given(Source::Background(index as u32)), symbols);
        }
        for (index, clause) in clauses.all.iter().enumerate() {
            if clause.body.iter().all(|it| it.is_test()) {
                state.fire(clause, Source::Rule(index as u32), None, None, symbols);
            }
        }
        state
    }

    pub fn size(&self) -> usize {
        self.graph.entries.len()
    }

    pub fn merged_names(&self) -> Vec<[Term; 2]> {
        self.name_merges.iter().map(|(names, _)| *names).collect()
    }

    pub fn has_choices(&self) -> bool {
        self.queues.iter().any(|(all, done)| *done < all.len())
    }

    fn node(&mut self, term: Term, is_value: bool, symbols: &Symbols) -> Node {
        if let Some(node) = self.graph.node_of(term) {
            return node;
        }
        let node = self.graph.add_node(Some(term), is_value, 0);
        let mut give = |pred| {
            let args = [node; 2];
            self.graph
                .insert(Fact { pred, args }, Why::given(Source::Logic));
        };
        give(nominal(node));
        if term.is_individual() {
            let is_blank = symbols.is_blank(term);
            if !is_blank || self.are_blanks_named {
                give(Pred::NAMED);
            }
            self.graph.nodes[node as usize].name = (!is_blank).then_some(node);
        }
        node
    }

    /// For a constant of the rules or the goal, which exists whatever the data.
    pub(super) fn known_node(&mut self, term: Term, symbols: &Symbols) -> Node {
        let node = self.node(symbols.by_value(term), term.is_literal(), symbols);
        if !term.is_literal() {
            self.add(Pred::THING, [node; 2], Why::given(Source::Logic));
        }
        node
    }

    /// A literal counts by its value. A variable or a null is an individual or a value with no name.
    pub(super) fn assert(&mut self, atom: Atom, why: Why, symbols: &Symbols) {
        let atom = symbols.atom_by_value(atom);
        let is_value = |at: usize| match atom.pred.kind() {
            Kind::DataProperty => at == 1,
            kind => matches!(kind, Kind::Range | Kind::DistinctValues),
        };
        let args = [0, 1].map(|at| self.node(atom.args[at], is_value(at), symbols));
        self.add(atom.pred, args, why);
        for at in (0..2).filter(|&at| !is_value(at)) {
            self.add(Pred::THING, [args[at]; 2], why);
        }
    }

    /// No model is empty.
    pub(super) fn ensure_something(&mut self) {
        if self
            .graph
            .list(graph::Key::Pred(Pred::THING))
            .next()
            .is_none()
        {
            let node = self.graph.add_node(None, false, 0);
            self.add(Pred::THING, [node; 2], Why::given(Source::Logic));
        }
    }

    pub(super) fn add(&mut self, pred: Pred, mut args: [Node; 2], mut why: Why) {
        if !self.graph.counts(Fact { pred, args }) {
            let mut premises =
                SmallVec::<[FactId; 8]>::from_slice(self.graph.premises(why.premises));
            for node in &mut args {
                while let Some((next, equality)) = self.graph.node(*node).merged {
                    premises.push(equality);
                    *node = next;
                }
            }
            let moved = self.graph.why(why.source, &premises);
            why.premises = moved.premises;
            why.by_cases |= moved.by_cases;
            why.is_assumed |= moved.is_assumed;
        }
        if pred != Pred::SAME {
            self.graph.insert(Fact { pred, args }, why);
        } else if args[0] != args[1] {
            self.merge(args[0].min(args[1]), args[0].max(args[1]), why);
        }
    }

    /// ```text
    /// P(…b…)   a = b
    /// --------------
    ///     P(…a…)
    /// ```
    fn merge(&mut self, kept: Node, gone: Node, why: Why) {
        let (pred, args) = (Pred::SAME, [kept, gone]);
        let Some(equality) = self.graph.insert(Fact { pred, args }, why) else {
            return;
        };
        let graph = &mut self.graph;
        let about = graph.classes(gone).chain(graph.edges(gone));
        let mut moved: Vec<FactId> = about
            .filter(|&id| id != equality && graph.counts(graph.fact(id)))
            .collect();
        moved.sort_unstable();
        let names = args.map(|it| graph.node(it).name);
        self.spoilt = args.iter().fold(self.spoilt, |level, &it| {
            level.max(graph.node(it).shared_at)
        });
        self.merges += 1;
        self.changes.push(Change::Merged {
            gone,
            name: names[0],
        });
        graph.nodes[gone as usize].merged = Some((kept, equality));
        graph.nodes[kept as usize].name = names.into_iter().flatten().min();
        for id in moved {
            let Fact { pred, args } = graph.fact(id);
            let args = args.map(|it| if it == gone { kept } else { it });
            let why = graph.why(Source::Logic, &[id, equality]);
            graph.insert(Fact { pred, args }, why);
        }
        let naming = |name: Option<Node>| {
            let (pred, args) = (nominal(name?), [kept; 2]);
            Some((graph.node(name?).term?, graph.id(Fact { pred, args })?))
        };
        if let [Some(left), Some(right)] = names.map(naming) {
            self.name_merges
                .push(([left.0, right.0], [left.1, right.1]));
        }
    }

    /// Applies a rule wherever its body matches, with this atom of it on this fact if one is given.
    /// A match that takes a choice joins a queue: the given one, or else that for its kind.
    pub(super) fn fire(
        &mut self,
        clause: &Clause,
        source: Source,
        trigger: Option<(usize, FactId)>,
        queue: Option<Queue>,
        symbols: &Symbols,
    ) {
        let mut binding: Binding = smallvec![NONE; clause.width];
        let mut premises = Vec::new();
        if let Some((position, id)) = trigger {
            let (slots, nodes) = (clause.body[position].args, self.graph.fact(id).args);
            if slots[0] == slots[1] && nodes[0] != nodes[1] {
                return;
            }
            for (slot, node) in slots.into_iter().zip(nodes) {
                binding[usize::from(slot)] = node;
            }
        }
        for &(slot, node) in &clause.constants {
            binding[usize::from(slot)] = node;
        }
        // Each match is its binding, the number of its premises, and those.
        let mut found: SmallVec<[u32; 32]> = SmallVec::new();
        let graph = &self.graph;
        let mut join = Join {
            graph,
            symbols,
            newest: trigger.map_or(NONE, |it| it.1),
            binding: &mut binding,
            premises: &mut premises,
        };
        join.run(
            clause.plan(trigger.map(|it| it.0)),
            &mut |binding, premises| {
                let is_known = clause.is_datalog()
                    && (clause.head[0].atoms.iter()).all(|it| graph.id(it.fact(binding)).is_some());
                if !is_known {
                    found.extend_from_slice(binding);
                    found.push((premises.len() + usize::from(trigger.is_some())) as u32);
                    found.extend(trigger.map(|it| it.1));
                    found.extend_from_slice(premises);
                }
                graph.spend(2);
                clause.head.is_empty()
            },
        );
        let mut rest = &found[..];
        while !rest.is_empty() {
            let (binding, tail) = rest.split_at(clause.width);
            let (premises, tail) = tail[1..].split_at(tail[0] as usize);
            rest = tail;
            let why = self.graph.why(source, premises);
            match source {
                _ if clause.head.is_empty() => self.clash = self.clash.or(Some(why)),
                Source::Rule(index) if !clause.is_datalog() => {
                    let is_plain = clause.head.iter().all(|it| it.fresh.is_empty());
                    let queue = queue.unwrap_or(match is_plain {
                        true => Queue::Disjunctions,
                        false => Queue::Existentials,
                    });
                    self.enqueue(queue, index, binding, why);
                }
                _ => {
                    for atom in &clause.head[0].atoms {
                        self.add(atom.pred, atom.fact(binding).args, why);
                    }
                }
            }
        }
    }

    fn enqueue(&mut self, queue: Queue, clause: u32, binding: &[Node], why: Why) {
        let start = self.bindings.len() as u32;
        self.bindings.extend_from_slice(binding);
        self.graph.spend(2);
        let end = self.bindings.len() as u32;
        self.queues[queue as usize].0.push(Pending {
            clause,
            binding: Span { start, end },
            why,
        });
    }

    pub(super) fn next_pending(&mut self) -> Option<Pending> {
        let (all, done) = self
            .queues
            .iter_mut()
            .find(|(all, done)| *done < all.len())?;
        *done += 1;
        Some(all[*done - 1])
    }

    pub(super) fn binding(&self, pending: &Pending) -> Binding {
        Binding::from_slice(
            &self.bindings[pending.binding.start as usize..pending.binding.end as usize],
        )
    }

    pub(super) fn witnesses(&self, key: u64) -> &[Witnesses] {
        self.witnesses.get(&key).map_or(&[], Vec::as_slice)
    }

    pub(super) fn offer(&mut self, key: u64, witnesses: Witnesses) {
        self.witnesses.entry(key).or_default().push(witnesses);
        self.changes.push(Change::Witness(key));
    }

    pub(super) fn share(&mut self, node: Node, level: u32) {
        let old = std::mem::replace(&mut self.graph.nodes[node as usize].shared_at, level);
        self.changes.push(Change::Shared(node, old));
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            graph: self.graph.mark(),
            processed: self.processed,
            queues: std::array::from_fn(|at| (self.queues[at].0.len(), self.queues[at].1)),
            bindings: self.bindings.len(),
            changes: self.changes.len(),
            name_merges: self.name_merges.len(),
            is_doubtful: self.graph.is_doubtful.get(),
        }
    }

    pub(super) fn undo(&mut self, mark: &Mark) {
        let nodes = &mut self.graph.nodes;
        for change in self.changes.drain(mark.changes..).rev() {
            match change {
                Change::Merged { gone, name } => {
                    if let Some((kept, _)) = nodes[gone as usize].merged.take() {
                        nodes[kept as usize].name = name;
                    }
                }
                Change::Shared(node, level) => nodes[node as usize].shared_at = level,
                Change::Witness(key) => drop(self.witnesses.get_mut(&key).and_then(Vec::pop)),
            }
        }
        self.graph.undo(mark.graph);
        self.graph.is_doubtful.set(mark.is_doubtful);
        for ((all, done), (length, was_done)) in self.queues.iter_mut().zip(mark.queues) {
            all.truncate(length);
            *done = was_done;
        }
        self.bindings.truncate(mark.bindings);
        self.name_merges.truncate(mark.name_merges);
        (self.processed, self.spoilt, self.clash) = (mark.processed, 0, None);
    }

    /// Makes the choices since the mark final.
    pub(super) fn freeze(&mut self, mark: &Mark) {
        for entry in &mut self.graph.entries[mark.graph.facts as usize..] {
            entry.why.level = entry.why.level.min(FROZEN);
        }
        for change in self.changes.drain(mark.changes..) {
            if let Change::Shared(node, _) = change {
                self.graph.nodes[node as usize].shared_at = 0;
            }
        }
    }

    /// Lets the choices of a question come before those that wait now.
    pub(super) fn postpone(&mut self) {
        let mut waiting = Vec::new();
        for (all, done) in &mut self.queues {
            waiting.extend(all.drain(..).skip(std::mem::take(done)));
        }
        self.queues[Queue::Background as usize].0 = waiting;
    }
}
