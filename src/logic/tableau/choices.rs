//! The ways to make the head of a rule true, in the order in which they are tried.

use smallvec::SmallVec;

use super::clauses::{Clause, Disjunct};
use super::graph::{NONE, Node, Why};
use super::plan::Join;
use super::state::{Binding, State, Witnesses};
use crate::logic::symbols::Symbols;
use crate::logic::term::{Atom, Kind, Pred, Term};

/// So many assignments of literals are tried where it matters which value a rule demands.
const MAX_ASSIGNMENTS: usize = 12;

#[derive(Clone)]
pub(super) enum Witness {
    /// New nodes with no names. That assumes nothing beyond the disjunct.
    Fresh,
    /// New individuals, and these literals in order.
    Literals(SmallVec<[Term; 2]>),
    /// A strict reuse is given up as soon as it changes the witnesses or merges anything.
    Reused { nodes: Witnesses, is_strict: bool },
}

#[derive(Clone)]
pub(super) struct Alternative {
    pub disjunct: usize,
    pub witness: Witness,
}

/// A rule with its body matched.
pub(super) struct Instance<'a> {
    pub clause: &'a Clause,
    pub binding: Binding,
    pub symbols: &'a Symbols,
}

impl Instance<'_> {
    /// A match with a merged node is replaced by one with the node that was kept.
    pub fn is_settled(&self, state: &State) -> bool {
        let graph = &state.graph;
        if !self.binding[..self.clause.bound]
            .iter()
            .all(|&it| graph.is_live(it))
        {
            return true;
        }
        let mut binding = self.binding.clone();
        for &(slot, node) in &self.clause.constants {
            binding[usize::from(slot)] = graph.find(node);
        }
        // A test that cannot be computed here only leaves the disjunct to be made true.
        let is_doubtful = graph.is_doubtful.get();
        let mut join = Join {
            graph,
            symbols: self.symbols,
            newest: NONE,
            binding: &mut binding,
            premises: &mut Vec::new(),
        };
        let mut head = self.clause.head.iter();
        let holds = head.any(|it| join.run(self.clause.plan_of(it), &mut |_, _| true));
        graph.is_doubtful.set(is_doubtful);
        holds
    }

    fn parents<'s>(&'s self, disjunct: &'s Disjunct) -> impl Iterator<Item = Node> + 's {
        let slots = disjunct
            .atoms
            .iter()
            .flat_map(|it| it.args)
            .map(usize::from);
        slots
            .filter(|&slot| slot < self.clause.bound)
            .map(|slot| self.binding[slot])
    }

    pub fn depth(&self, disjunct: &Disjunct, state: &State) -> u32 {
        let depths = self.parents(disjunct).map(|it| state.graph.node(it).depth);
        depths.max().unwrap_or(0) + 1
    }

    /// Witnesses of a parent with the same classes are the likeliest to fit as they are.
    fn keys(&self, disjunct: &Disjunct, state: &State) -> [u64; 2] {
        let label = self.parents(disjunct).next();
        let label = label.map_or(1, |it| state.graph.node(it).label | 1);
        [disjunct.shape ^ label, disjunct.shape]
    }

    pub fn reusable(&self, disjunct: &Disjunct, state: &State) -> Vec<Witnesses> {
        let mut candidates: Vec<Witnesses> = Vec::new();
        if disjunct.fresh.iter().all(|&(_, is_value)| is_value) {
            return candidates;
        }
        let [alike, any] = self.keys(disjunct, state).map(|key| state.witnesses(key));
        let fits = |nodes: &Witnesses| {
            let sorts = nodes.iter().map(|&it| state.graph.node(it).is_value);
            sorts.eq(disjunct.fresh.iter().map(|it| it.1))
        };
        let newest = any.iter().rev().take(2);
        for nodes in alike.last().into_iter().chain(any.first()).chain(newest) {
            if fits(nodes) && !candidates.contains(nodes) {
                candidates.push(nodes.clone());
            }
        }
        candidates
    }

    /// The parent's own values come first, as a count may leave room for no other.
    pub fn literals(&self, disjunct: &Disjunct, state: &State) -> Vec<SmallVec<[Term; 2]>> {
        let Some(samples) = self.open_values(disjunct) else {
            return Vec::new();
        };
        let graph = &state.graph;
        let edges = self
            .parents(disjunct)
            .take(1)
            .flat_map(|it| graph.edges(it));
        let is_wanted = |pred: Pred| disjunct.atoms.iter().any(|it| it.pred == pred);
        let mut own: Vec<_> = edges.take(1_000).map(|id| graph.fact(id)).collect();
        own.retain(|it| it.pred.kind() == Kind::DataProperty);
        own.sort_by_key(|it| !is_wanted(it.pred));
        let own = own.iter().filter_map(|it| graph.node(it.args[1]).term);
        let mut pool: Vec<Term> = Vec::new();
        for term in own.filter(|it| it.is_literal()) {
            pool.extend((pool.len() < 4 && !pool.contains(&term)).then_some(term));
        }
        pool.extend(samples);
        let assignment = |first: usize| {
            let mut chosen = SmallVec::<[Term; 2]>::new();
            for &(slot, _) in disjunct.fresh.iter().filter(|it| it.1) {
                let passes = |term: &&Term| {
                    let mut tests = disjunct.atoms.iter();
                    tests.all(|it| {
                        it.pred.kind() != Kind::Range
                            || it.args[0] != slot
                            || self.symbols.holds(Atom::unary(it.pred, **term)) == Some(true)
                    })
                };
                let differs = |term: &&Term| {
                    let distinct = |other| Atom::binary(Pred::DISTINCT_VALUES, **term, other);
                    chosen
                        .iter()
                        .all(|&it| self.symbols.holds(distinct(it)) == Some(true))
                };
                let order = pool[first..].iter().chain(&pool[..first]).filter(passes);
                let is_counted = disjunct
                    .atoms
                    .iter()
                    .any(|it| it.pred == Pred::DISTINCT_VALUES && it.args.contains(&slot));
                let next = *order.clone().find(|it| !is_counted || differs(it))?;
                chosen.push(next);
            }
            Some(chosen)
        };
        let mut all = Vec::new();
        for chosen in (0..pool.len()).filter_map(assignment) {
            if all.len() == MAX_ASSIGNMENTS {
                break;
            } else if !all.contains(&chosen) {
                all.push(chosen);
            }
        }
        graph.spend(10 * pool.len() as u64);
        all
    }

    fn open_values(&self, disjunct: &Disjunct) -> Option<&[Term]> {
        let has_value = disjunct.fresh.iter().any(|it| it.1);
        self.clause.values.as_deref().filter(|_| has_value)
    }

    pub fn apply(&self, alternative: &Alternative, why: Why, state: &mut State) {
        let disjunct = &self.clause.head[alternative.disjunct];
        let (depth, keys) = (self.depth(disjunct, state), self.keys(disjunct, state));
        let nodes = match &alternative.witness {
            Witness::Reused { nodes, is_strict } => {
                for &node in nodes.iter().filter(|_| *is_strict) {
                    state.share(node, why.level);
                }
                nodes.clone()
            }
            witness => {
                let mut literals = match witness {
                    Witness::Literals(literals) => literals.iter(),
                    _ => [].iter(),
                };
                if literals.len() == 0 && self.open_values(disjunct).is_some() {
                    state.graph.is_doubtful.set(true);
                }
                let mut make = |&(_, is_value): &(_, bool)| match is_value.then(|| literals.next())
                {
                    Some(Some(&literal)) => state.known_node(literal, self.symbols),
                    _ => state.graph.add_node(None, is_value, depth),
                };
                let nodes: Witnesses = disjunct.fresh.iter().map(&mut make).collect();
                for key in keys.into_iter().filter(|_| !nodes.is_empty()) {
                    state.offer(key, nodes.clone());
                }
                nodes
            }
        };
        let mut binding = self.binding.clone();
        for (&(slot, is_value), node) in disjunct.fresh.iter().zip(nodes) {
            binding[usize::from(slot)] = node;
            if !is_value {
                state.add(Pred::THING, [node; 2], why);
            }
        }
        for atom in &disjunct.atoms {
            state.add(atom.pred, atom.fact(&binding).args, why);
        }
    }
}
