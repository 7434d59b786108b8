//! Tries the alternatives, and jumps back to the newest choice that a clash depends on.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::choices::{Alternative, Instance, Witness};
use super::clauses::Clauses;
use super::graph::{FactId, Node, Source, Why};
use super::model::Model;
use super::state::{FROZEN, Mark, Pending, Queue, State};
use crate::logic::rule::Rule;
use crate::logic::symbols::Symbols;
use crate::logic::term::{Atom, Term};

/// A strict reuse that derives more is given up. So no witness becomes a hub that every chain runs through.
const MAX_FACTS_OF_A_REUSE: FactId = 300;
/// After so many clashes, a rule near the data is given new witnesses at once.
const MAX_FAILED_REUSES: u32 = 2;

/// What a closed branch rests on.
#[derive(Default)]
pub(in crate::logic) struct Conflict {
    /// Sorted.
    levels: Vec<u32>,
    pub sources: IndexSet<Source, FxBuildHasher>,
}

pub(in crate::logic) enum End<T> {
    /// With what the caller read from it.
    Model(T),
    Closed(Conflict),
    /// The steps ran out, or the outcome rests on something that was assumed or is in doubt.
    Open,
}

/// What one search passes on to the next for the same question. It only changes the order of work.
#[derive(Default)]
pub(in crate::logic) struct Heuristics {
    failures: FxHashMap<(u32, usize), u32>,
    failed_reuses: FxHashMap<u32, u32>,
    urgent: FxHashSet<u32>,
}

/// A strict reuse that has just been made, and how things stood before it.
struct Trial<'a> {
    level: u32,
    nodes: &'a [Node],
    labels: u64,
    merges: u64,
    facts: FactId,
}

fn labels(nodes: &[Node], state: &State) -> u64 {
    let labels = nodes.iter().map(|&it| state.graph.node(it).label);
    labels.fold(0, u64::wrapping_add)
}

impl Trial<'_> {
    fn has_failed(&self, state: &State) -> bool {
        labels(self.nodes, state) != self.labels
            || state.merges != self.merges
            || state.graph.len() > self.facts + MAX_FACTS_OF_A_REUSE
    }
}

struct Frame {
    pending: Pending,
    mark: Mark,
    /// The current one last.
    alternatives: Vec<Alternative>,
    /// Of the disjuncts that are closed.
    conflict: Conflict,
}

pub(in crate::logic) struct Search<'a> {
    clauses: &'a Clauses,
    symbols: &'a Symbols,
    state: &'a mut State,
    heuristics: &'a mut Heuristics,
    start: Mark,
    goals: Clauses,
    frames: Vec<Frame>,
    /// With this, two names may be merged only if it lets them.
    may_merge: Option<&'a dyn Fn([Term; 2]) -> bool>,
    checked_name_merges: usize,
    /// Below this depth a witness is reused whatever that changes, which closes cycles.
    strict_depth: u32,
}

impl Drop for Search<'_> {
    fn drop(&mut self) {
        self.state.undo(&self.start);
    }
}

impl<'a> Search<'a> {
    /// The state is put back as it was when the search is dropped.
    pub fn new(
        clauses: &'a Clauses,
        symbols: &'a Symbols,
        state: &'a mut State,
        heuristics: &'a mut Heuristics,
        steps: u64,
    ) -> Self {
        state.graph.steps.set(0);
        state.graph.max_steps = steps;
        Self {
            clauses,
            symbols,
            start: state.mark(),
            state,
            heuristics,
            goals: Clauses::default(),
            frames: Vec::new(),
            may_merge: None,
            checked_name_merges: 0,
            strict_depth: 0,
        }
    }

    pub fn steps(&self) -> u64 {
        self.state.graph.steps.get()
    }

    pub fn assert(&mut self, data: &[Atom]) {
        for (index, &atom) in data.iter().enumerate() {
            let why = Why::given(Source::Data(index as u32));
            self.state.assert(atom, why, self.symbols);
        }
    }

    /// Adds a fact that no later proof may rest on.
    pub fn assume(&mut self, atom: Atom) {
        let why = Why {
            level: FROZEN,
            is_assumed: true,
            ..Why::given(Source::Logic)
        };
        self.state.assert(atom, why, self.symbols);
    }

    /// Seeks a model in which none of the queries gives the row. Call it after [`Self::assert`]: a
    /// name that nothing else mentions is no answer.
    pub fn forbid(&mut self, queries: &[Rule], row: &[Term]) {
        let (state, symbols) = (&mut *self.state, self.symbols);
        for term in queries.iter().flat_map(Rule::constants) {
            state.known_node(term, symbols);
        }
        let node = |&term: &Term| state.graph.node_of(symbols.by_value(term));
        if let Some(row) = row.iter().map(node).collect::<Option<Vec<_>>>() {
            self.goals = Clauses::goals(queries, Some(&row), |it| state.known_node(it, symbols));
        }
        for goal in &self.goals.all {
            state.fire(goal, Source::Logic, None, None, symbols);
        }
    }

    pub fn keep_names_apart(&mut self, may_merge: &'a dyn Fn([Term; 2]) -> bool) {
        self.may_merge = Some(may_merge);
    }

    /// Derives what needs no choice, and keeps it. Any question then begins with the clash, if there is one.
    pub fn keep_consequences(mut self) -> Option<Conflict> {
        self.propagate(None);
        let conflict = self.state.clash.map(|why| self.analyse(why));
        // A join that was cut short would never be taken up again.
        if !self.state.graph.ran_out() {
            self.state.postpone();
            self.start = self.state.mark();
        }
        conflict
    }

    /// Makes the model that was found the start of later searches.
    pub fn keep_model(mut self) {
        self.state.freeze(&self.start);
        self.start = self.state.mark();
    }

    pub fn run<T>(&mut self, strict_depth: u32, read: impl FnOnce(&Model<'_>) -> T) -> End<T> {
        self.strict_depth = strict_depth;
        self.state.ensure_something();
        let mut obstacle = self.propagate(None);
        loop {
            obstacle = match (self.state.clash, obstacle) {
                (Some(why), _) => match self.backjump(self.analyse(why), true) {
                    Ok(obstacle) => obstacle,
                    Err(conflict) if conflict.levels.is_empty() => return End::Closed(conflict),
                    Err(_) => return End::Open,
                },
                _ if self.state.graph.ran_out() => return End::Open,
                (None, Some(level)) => {
                    let conflict = Conflict {
                        levels: vec![level],
                        ..Conflict::default()
                    };
                    match self.backjump(conflict, false) {
                        Ok(obstacle) => obstacle,
                        Err(_) => return End::Open,
                    }
                }
                (None, None) => match self.state.next_pending() {
                    Some(pending) => self.choose(pending),
                    None if self.state.graph.is_doubtful.get() => return End::Open,
                    None => {
                        self.state.graph.max_steps = u64::MAX;
                        let model = Model::new(self.state, self.start.graph, self.symbols);
                        return End::Model(read(&model));
                    }
                },
            };
        }
    }

    /// Applies the rules that need no choice. Gives the level of a reuse that should be taken back.
    fn propagate(&mut self, trial: Option<&Trial<'_>>) -> Option<u32> {
        loop {
            self.check_names();
            let state = &mut *self.state;
            if let Some(trial) = trial.filter(|it| it.has_failed(state)) {
                state.clash = None;
                return Some(trial.level);
            } else if state.clash.is_some() || state.graph.ran_out() {
                return None;
            } else if state.spoilt > FROZEN {
                return Some(state.spoilt);
            } else if state.processed == state.graph.len() {
                return None;
            }
            let (id, fact) = (state.processed, state.graph.fact(state.processed));
            state.processed += 1;
            for (clauses, is_goal) in [(&self.goals, true), (self.clauses, false)] {
                let triggers = clauses.triggers(fact.pred);
                state.graph.spend(1 + triggers.len() as u64 / 8);
                for trigger in triggers {
                    let graph = &state.graph;
                    if !(0..2).all(|at| graph.may_have(fact.args[at], trigger.guards[at])) {
                        continue;
                    } else if state.clash.is_some() || !graph.counts(fact) {
                        break;
                    }
                    let source = match is_goal {
                        true => Source::Logic,
                        false => Source::Rule(trigger.clause),
                    };
                    let urgent = &self.heuristics.urgent;
                    state.fire(
                        &clauses.all[trigger.clause as usize],
                        source,
                        Some((trigger.position.into(), id)),
                        urgent.contains(&trigger.clause).then_some(Queue::Urgent),
                        self.symbols,
                    );
                }
            }
        }
    }

    fn check_names(&mut self) {
        let (Some(may_merge), state) = (self.may_merge, &mut *self.state) else {
            return;
        };
        while state.clash.is_none()
            && let Some(&(names, premises)) = state.name_merges.get(self.checked_name_merges)
        {
            if !may_merge(names) {
                state.clash = Some(state.graph.why(Source::Logic, &premises));
                return;
            }
            self.checked_name_merges += 1;
        }
    }

    fn instance(&self, pending: &Pending) -> Instance<'a> {
        Instance {
            clause: &self.clauses.all[pending.clause as usize],
            binding: self.state.binding(pending),
            symbols: self.symbols,
        }
    }

    fn choose(&mut self, pending: Pending) -> Option<u32> {
        let instance = self.instance(&pending);
        // The check is no proof of an absence once the steps have run out.
        if instance.is_settled(self.state) || self.state.graph.ran_out() {
            return None;
        }
        let (head, heuristics) = (&instance.clause.head, &*self.heuristics);
        let mut order: Vec<usize> = (0..head.len()).collect();
        order.sort_by_key(|&at| {
            (
                heuristics.failures.get(&(pending.clause, at)),
                head[at].rank,
            )
        });
        let has_failed = heuristics.failed_reuses.get(&pending.clause) >= Some(&MAX_FAILED_REUSES);
        let mut alternatives = Vec::new();
        for disjunct in order {
            let is_strict = instance.depth(&head[disjunct], self.state) <= self.strict_depth;
            let reused = match has_failed && is_strict {
                true => Vec::new(),
                false => instance.reusable(&head[disjunct], self.state),
            };
            let reused = reused
                .into_iter()
                .map(|nodes| Witness::Reused { nodes, is_strict });
            let literals = instance.literals(&head[disjunct], self.state);
            let witnesses = reused.chain(literals.into_iter().map(Witness::Literals));
            let witnesses = witnesses.chain([Witness::Fresh]);
            alternatives.extend(witnesses.map(|witness| Alternative { disjunct, witness }));
        }
        // Near the data, a model says as little about it as it can. Further out, it ends as soon as it can.
        alternatives.sort_by_key(|it| {
            let (disjunct, is_reused) = (
                &head[it.disjunct],
                matches!(it.witness, Witness::Reused { .. }),
            );
            !is_reused
                && !disjunct.fresh.is_empty()
                && instance.depth(disjunct, self.state) > self.strict_depth.min(1)
        });
        alternatives.reverse();
        self.state.graph.spend(10 + alternatives.len() as u64);
        self.frames.push(Frame {
            pending,
            mark: self.state.mark(),
            alternatives,
            conflict: Conflict::default(),
        });
        self.try_current()
    }

    /// Applies the current alternative of the newest frame.
    fn try_current(&mut self) -> Option<u32> {
        let (level, frame) = (FROZEN + self.frames.len() as u32, self.frames.last()?);
        let (instance, mut why) = (self.instance(&frame.pending), frame.pending.why);
        let alternative = frame.alternatives.last()?.clone();
        let is_disjunctive = instance.clause.head.len() > 1;
        if is_disjunctive || frame.alternatives.len() > 1 {
            (why.level, why.is_assumed) = (level, true);
            why.by_cases |= is_disjunctive;
        } else {
            // A new witness for a plain existential rule is no choice.
            self.frames.pop();
        }
        let Witness::Reused {
            nodes,
            is_strict: true,
        } = &alternative.witness
        else {
            instance.apply(&alternative, why, self.state);
            return self.propagate(None);
        };
        let trial = Trial {
            level,
            nodes,
            labels: labels(nodes, self.state),
            merges: self.state.merges,
            facts: self.state.graph.len(),
        };
        instance.apply(&alternative, why, self.state);
        self.propagate(Some(&trial))
    }

    /// Goes on with the next alternative that could avoid the conflict. The error is a conflict that
    /// no choice of this search can avoid.
    fn backjump(
        &mut self,
        mut conflict: Conflict,
        is_clash: bool,
    ) -> Result<Option<u32>, Conflict> {
        while let Some(level) = conflict.levels.pop_if(|level| *level > FROZEN) {
            self.frames.truncate((level - FROZEN) as usize);
            let Some(frame) = self.frames.last_mut() else {
                unreachable!("a level is that of a frame");
            };
            self.state.undo(&frame.mark);
            self.checked_name_merges = self.checked_name_merges.min(self.state.name_merges.len());
            let (clause, heuristics) = (frame.pending.clause, &mut *self.heuristics);
            match frame.alternatives.pop() {
                // Only this alternative stands for all models in which the disjunct holds.
                Some(Alternative {
                    disjunct,
                    witness: Witness::Fresh,
                }) => {
                    *heuristics.failures.entry((clause, disjunct)).or_default() += 1;
                    heuristics.urgent.insert(clause);
                    self.state.graph.spend(conflict.sources.len() as u64);
                    frame.conflict.sources.extend(conflict.sources);
                    frame.conflict.levels.extend(conflict.levels);
                }
                _ => *heuristics.failed_reuses.entry(clause).or_default() += u32::from(is_clash),
            }
            if !frame.alternatives.is_empty() {
                return Ok(self.try_current());
            }
            conflict = std::mem::take(&mut frame.conflict);
            conflict.levels.sort_unstable();
            conflict.levels.dedup();
            self.frames.pop();
        }
        Err(conflict)
    }

    fn analyse(&self, clash: Why) -> Conflict {
        let (graph, mut conflict) = (&self.state.graph, Conflict::default());
        let (mut open, mut seen) = (vec![clash], FxHashSet::default());
        while let Some(why) = open.pop() {
            graph.spend(2);
            conflict.levels.extend((why.level > 0).then_some(why.level));
            conflict.sources.insert(why.source);
            let premises = graph.premises(why.premises).iter();
            let premises = premises.filter(|&&id| seen.insert(id));
            open.extend(premises.map(|&id| graph.entries[id as usize].why));
        }
        conflict.levels.sort_unstable();
        conflict.levels.dedup();
        conflict
    }
}
