//! A set of queries in which none subsumes another.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::summary::Summary;
use crate::logic::{Pred, Rule, Subsumption, subsumption};

type Signature = SmallVec<[Pred; 8]>;

/// Sorted. `owl:Thing` needs no partner in a subsumed query, so it is left out.
fn signature(query: &Rule) -> Signature {
    let mut preds = Signature::new();
    for pred in query.body_preds() {
        if pred != Pred::THING && preds.last() != Some(&pred) {
            preds.push(pred);
        }
    }
    preds
}

type Entry = (Summary, u32);

#[derive(Default)]
struct Node {
    /// The bits of the predicates that lead on from here, which spare most look-ups.
    onward: u64,
    queries: SmallVec<[Entry; 1]>,
}

/// A query subsumes another only if it has no further predicates. So subsumers are looked up in a
/// trie of signatures. The subsumed are at the same node, or among the queries with more
/// predicates that have one's rarest.
pub(super) struct Pool {
    queries: Vec<Rule>,
    is_alive: Vec<bool>,
    alive: usize,
    needs_subsets: Vec<bool>,
    /// The queries that came to need subsets after they were added. For the caller to empty.
    pub now_need_subsets: Vec<usize>,
    edges: FxHashMap<(u32, Pred), u32>,
    nodes: Vec<Node>,
    /// For each predicate, its queries by the length of their signature.
    with_pred: FxHashMap<Pred, Vec<Vec<Entry>>>,
    /// A query counts as subsumed only by one that needs no other axioms.
    compare_origins: bool,
    pub steps: u64,
}

impl Pool {
    pub fn new(compare_origins: bool) -> Self {
        Self {
            queries: Vec::new(),
            is_alive: Vec::new(),
            alive: 0,
            needs_subsets: Vec::new(),
            now_need_subsets: Vec::new(),
            edges: FxHashMap::default(),
            nodes: vec![Node::default()],
            with_pred: FxHashMap::default(),
            compare_origins,
            steps: 0,
        }
    }

    /// Also a query that has since been subsumed.
    pub fn get(&self, id: usize) -> &Rule {
        &self.queries[id]
    }

    pub fn is_alive(&self, id: usize) -> bool {
        self.is_alive[id]
    }

    /// Whether unfolding the query piece by piece could lose something. `p(x, y), p(y, x)` would never
    /// reach the body of `A(z) → p(z, z)`, as it subsumes the query halfway there, `A(z), p(z, z)`.
    ///
    /// Take a match of a query in the chase, and the last rule application that it uses. A step on a
    /// piece leaves fewer atoms matched to that application's facts, and going over to a subsumer
    /// that embeds adds none. So only a subsumer that folds, and whatever takes its place, must
    /// replace all those atoms in one step.
    pub fn needs_subsets(&self, id: usize) -> bool {
        self.needs_subsets[id]
    }

    pub fn len(&self) -> usize {
        self.alive
    }

    pub fn into_queries(self) -> Vec<Rule> {
        self.queries
            .into_iter()
            .zip(self.is_alive)
            .filter_map(|(query, is_alive)| is_alive.then_some(query))
            .collect()
    }

    fn covers(&self, general: &Rule, specific: &Rule, steps: &mut u64) -> Option<Subsumption> {
        *steps += 2;
        if self.compare_origins && !general.origin.is_within(&specific.origin) {
            return None;
        }
        subsumption(general, specific, steps)
    }

    fn subsumer(
        &self,
        node: u32,
        preds: &[Pred],
        query: (&Rule, Summary),
        steps: &mut u64,
    ) -> Option<(usize, Subsumption)> {
        let Node {
            onward,
            queries: here,
        } = &self.nodes[node as usize];
        *steps += 1 + preds.len() as u64 / 2 + here.len() as u64 / 8;
        for &(summary, id) in here {
            let id = id as usize;
            if summary.is_within(query.1)
                && self.is_alive[id]
                && let Some(how) = self.covers(&self.queries[id], query.0, steps)
            {
                return Some((id, how));
            }
        }
        let ways = preds.iter().enumerate();
        ways.filter(|(_, pred)| onward & pred.bit() != 0)
            .find_map(|(index, &pred)| {
                let &next = self.edges.get(&(node, pred))?;
                self.subsumer(next, &preds[index + 1..], query, steps)
            })
    }

    /// Adds the query unless it is subsumed, and retires those that it subsumes.
    pub fn insert(&mut self, query: Rule) -> Option<usize> {
        let (preds, summary) = (signature(&query), Summary::of(&query));
        let mut steps = self.steps;
        let subsumer = self.subsumer(0, &preds, (&query, summary), &mut steps);
        self.steps = steps;
        if let Some((id, how)) = subsumer {
            if how == Subsumption::Folds && !std::mem::replace(&mut self.needs_subsets[id], true) {
                self.now_need_subsets.push(id);
            }
            return None;
        }
        let node = preds.iter().fold(0, |node, &pred| {
            *self.edges.entry((node, pred)).or_insert_with(|| {
                self.nodes[node as usize].onward |= pred.bit();
                self.nodes.push(Node::default());
                self.nodes.len() as u32 - 1
            })
        }) as usize;
        let candidates = self.may_be_subsumed(node, &preds, summary);
        let needs_subsets = self.retire_subsumed(&query, candidates);
        let id = self.queries.len();
        for &pred in &preds {
            let by_length = self.with_pred.entry(pred).or_default();
            by_length.resize_with(by_length.len().max(preds.len()), Vec::new);
            by_length[preds.len() - 1].push((summary, id as u32));
        }
        self.nodes[node].queries.push((summary, id as u32));
        self.queries.push(query);
        self.is_alive.push(true);
        self.needs_subsets.push(needs_subsets);
        self.alive += 1;
        Some(id)
    }

    fn may_be_subsumed(&mut self, node: usize, preds: &[Pred], summary: Summary) -> Vec<usize> {
        let longer = |pred: &Pred| {
            let by_length = self.with_pred.get(pred);
            by_length
                .and_then(|lists| lists.get(preds.len()..))
                .unwrap_or_default()
        };
        let size = |lists: &&[Vec<Entry>]| lists.iter().map(Vec::len).sum::<usize>();
        let Some(rarest) = preds.iter().map(longer).min_by_key(size) else {
            return (0..self.queries.len()).collect();
        };
        self.steps += size(&rarest) as u64 / 32;
        let mut candidates = Vec::new();
        for list in rarest
            .iter()
            .map(Vec::as_slice)
            .chain([&self.nodes[node].queries[..]])
        {
            let within = list.iter().filter(|(other, _)| summary.is_within(*other));
            candidates.extend(within.map(|&(_, id)| id as usize));
        }
        candidates
    }

    /// Whether the query needs subsets, in their place.
    fn retire_subsumed(&mut self, query: &Rule, candidates: Vec<usize>) -> bool {
        let (mut needs_subsets, mut steps) = (false, self.steps);
        for id in candidates {
            if self.is_alive[id]
                && let Some(how) = self.covers(query, &self.queries[id], &mut steps)
            {
                needs_subsets |= how == Subsumption::Folds || self.needs_subsets[id];
                self.is_alive[id] = false;
                self.alive -= 1;
            }
        }
        self.steps = steps;
        needs_subsets
    }
}

/// The queries that no other subsumes.
pub(crate) fn minimal(queries: impl IntoIterator<Item = Rule>) -> Vec<Rule> {
    let mut pool = Pool::new(false);
    for query in queries {
        pool.insert(query);
    }
    pool.into_queries()
}
