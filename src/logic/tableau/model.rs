//! Reads a model that was found.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clauses::Clauses;
use super::graph::{Fact, FactId, Graph, Mark, NONE, Node};
use super::plan::Join;
use super::state::State;
use crate::logic::rule::{Head, Rule};
use crate::logic::symbols::Symbols;
use crate::logic::term::{Atom, Kind, Pred, Row, Term};

/// What holds in one model. Whatever is entailed is among it.
pub(crate) struct Model<'a> {
    state: &'a State,
    /// What was there before the question.
    start: Mark,
    symbols: &'a Symbols,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ModelFact {
    /// A null stands for each element with no name. Of names that are equal, one stands for all.
    pub atom: Atom,
    /// It was derived with no assumption, so it is entailed.
    pub is_certain: bool,
    /// It was derived from a disjunct that was chosen.
    pub by_cases: bool,
}

impl<'a> Model<'a> {
    pub(super) fn new(state: &'a State, start: Mark, symbols: &'a Symbols) -> Self {
        Self {
            state,
            start,
            symbols,
        }
    }

    fn graph(&self) -> &'a Graph {
        &self.state.graph
    }

    fn term(&self, node: Node) -> Term {
        let data = self.graph().node(node);
        let named = data.name.and_then(|it| self.graph().node(it).term);
        let given = data.term.filter(|it| !it.is_null());
        named.or(given).unwrap_or(Term::null(node as usize))
    }

    fn read(&self, id: FactId) -> Option<ModelFact> {
        let entry = &self.graph().entries[id as usize];
        let is_shown = entry.fact.pred.kind() != Kind::Named && self.graph().counts(entry.fact);
        is_shown.then(|| ModelFact {
            atom: Atom {
                pred: entry.fact.pred,
                args: entry.fact.args.map(|it| self.term(it)),
            },
            is_certain: !entry.why.is_assumed,
            by_cases: entry.why.by_cases,
        })
    }

    /// The facts that the question added, then the classes of the older elements that those mention.
    pub fn facts(&self) -> Vec<ModelFact> {
        let graph = self.graph();
        let new = self.start.facts..graph.len();
        let mut seen = FxHashSet::default();
        let mentioned = new.clone().flat_map(|id| graph.fact(id).args);
        let older = mentioned.filter(|&it| it < self.start.nodes && seen.insert(it));
        let classes = older.flat_map(|it| graph.classes(it).filter(|&id| id < self.start.facts));
        new.chain(classes).filter_map(|id| self.read(id)).collect()
    }

    /// Each with whether it is certain.
    pub fn classes_of(&self, term: Term) -> Vec<(Pred, bool)> {
        let graph = self.graph();
        let Some(node) = graph.node_of(term) else {
            return Vec::new();
        };
        // What it had before a merge does not rest on that.
        let is_certain = |pred| {
            let own = graph.id(Fact {
                pred,
                args: [node; 2],
            });
            own.is_some_and(|id| !graph.entries[id as usize].why.is_assumed)
        };
        let facts = graph
            .classes(graph.find(node))
            .filter_map(|id| self.read(id));
        let mut classes: Vec<_> = facts
            .map(|it| (it.atom.pred, is_certain(it.atom.pred)))
            .collect();
        classes.reverse();
        classes
    }

    /// The facts about given terms, under each of their names, and the equalities of two. Each comes
    /// with whether it is known to be certain.
    pub fn named_facts(&self, is_wanted: impl Fn(Atom) -> bool) -> Vec<(Atom, bool)> {
        let (graph, terms) = (self.graph(), self.terms());
        let mut facts: FxHashMap<Atom, bool> = FxHashMap::default();
        let mut add = |pred: Pred, args: [Node; 2], is_certain: bool| {
            for &(left, is_kept) in terms.get(&args[0]).into_iter().flatten() {
                for &(right, is_also_kept) in terms.get(&args[1]).into_iter().flatten() {
                    let atom = Atom::binary(pred, left, right);
                    if (pred.is_binary() || left == right) && !atom.is_trivial() && is_wanted(atom)
                    {
                        *facts.entry(atom).or_default() |= is_certain && is_kept && is_also_kept;
                    }
                }
            }
        };
        for &node in terms.keys() {
            add(Pred::SAME, [node; 2], false);
            for id in graph.classes(node).chain(graph.edges(node)) {
                let entry = &graph.entries[id as usize];
                if entry.fact.args[0] == node
                    && !entry.fact.pred.is_filter()
                    && graph.counts(entry.fact)
                {
                    add(entry.fact.pred, entry.fact.args, !entry.why.is_assumed);
                }
            }
        }
        let mut facts: Vec<(Atom, bool)> = facts.into_iter().collect();
        facts.sort_unstable();
        facts
    }

    /// The given terms of each element, each with whether the element is its own and not one that it was merged into.
    fn terms(&self) -> FxHashMap<Node, Vec<(Term, bool)>> {
        let graph = self.graph();
        let mut terms: FxHashMap<Node, Vec<(Term, bool)>> = FxHashMap::default();
        for (data, node) in graph.nodes.iter().zip(0..) {
            if let Some(term) = data.term.filter(|it| !it.is_null()) {
                let entry = terms.entry(graph.find(node)).or_default();
                entry.push((term, data.merged.is_none()));
            }
        }
        terms
    }

    /// Pairs of names that are one element here. All such pairs follow from these.
    pub fn equalities(&self) -> impl Iterator<Item = [Term; 2]> + '_ {
        self.state.name_merges.iter().map(|(names, _)| *names)
    }

    /// Sorted, each with whether it is known to be certain. A constant that the model lacks matches nothing.
    pub fn answers(&self, queries: &[Rule]) -> Vec<(Row, bool)> {
        let graph = self.graph();
        let absent = graph.nodes.len() as Node;
        let node_of = |term| graph.node_of(self.symbols.by_value(term)).unwrap_or(absent);
        let terms = self.terms();
        let mut rows: FxHashMap<Row, bool> = FxHashMap::default();
        // A literal that is only returned need not be in the model.
        let without_literals = |query: &&Rule| {
            let terms = query.head.terms().filter(|it| !it.is_literal());
            Rule::new(
                query.body.clone(),
                &Head::Answer(terms.collect()),
                query.origin.clone(),
            )
        };
        let queries = Vec::from_iter(queries.iter().filter(|it| it.answer().is_some()));
        let goals = Clauses::goals(
            &Vec::from_iter(queries.iter().map(without_literals)),
            None,
            node_of,
        );
        for (goal, query) in goals.all.iter().zip(queries) {
            let mut join = Join {
                graph,
                symbols: self.symbols,
                newest: NONE,
                binding: &mut vec![NONE; goal.width],
                premises: &mut Vec::new(),
            };
            join.run(goal.plan(None), &mut |binding, premises| {
                let is_assumed = |&id: &FactId| graph.entries[id as usize].why.is_assumed;
                let mut found = vec![(Row::new(), !premises.iter().any(is_assumed))];
                for &slot in &goal.answer {
                    let options = terms.get(&binding[usize::from(slot)]).into_iter().flatten();
                    let longer = |&(term, is_kept): &(Term, bool)| {
                        found.iter().map(move |(row, is_certain)| {
                            let row = row.iter().copied().chain([term]).collect();
                            (row, *is_certain && is_kept)
                        })
                    };
                    found = options.flat_map(longer).collect();
                }
                for (mut row, is_certain) in found {
                    for (at, literal) in query
                        .head
                        .terms()
                        .enumerate()
                        .filter(|it| it.1.is_literal())
                    {
                        row.insert(at, self.symbols.by_value(literal));
                    }
                    *rows.entry(row).or_default() |= is_certain;
                }
                goal.answer.is_empty()
            });
        }
        let mut rows: Vec<(Row, bool)> = rows.into_iter().collect();
        rows.sort_unstable();
        rows
    }
}
