//! A plain chase on class expressions, sharing no code with the product. It merges equal
//! individuals, branches on unions, and stops at a depth.

use std::collections::{BTreeMap, BTreeSet};

use super::generate::{Axiom, CONSTANT, Concept, Fact, Query, Role, named};

const MAX_NODES: usize = 40;
const MAX_BRANCHES: usize = 200;

pub type Rows = BTreeSet<Vec<String>>;

#[derive(Clone, Default)]
struct State {
    /// Several names may lead to one node.
    names: BTreeMap<String, usize>,
    depth: BTreeMap<usize, u8>,
    made: usize,
    labels: BTreeSet<(usize, Concept)>,
    edges: BTreeSet<(u8, usize, usize)>,
    different: BTreeSet<(usize, usize)>,
    /// Existentials that have been given successors, and unions that have been split.
    handled: BTreeSet<(usize, Concept)>,
    is_cut: bool,
}

/// The branches that have no clash. None at all means that the data is inconsistent.
pub struct Models(Vec<State>);

impl State {
    fn node(&mut self, depth: u8) -> usize {
        self.made += 1;
        self.depth.insert(self.made, depth);
        self.made
    }

    fn name(&mut self, name: &str) -> usize {
        if !self.names.contains_key(name) {
            let node = self.node(0);
            self.names.insert(name.to_owned(), node);
        }
        self.names[name]
    }

    fn successors(&self, Role(r, inverse): Role, x: usize) -> Vec<usize> {
        let ends = self
            .edges
            .iter()
            .filter(|edge| edge.0 == r)
            .map(|&(_, a, b)| if inverse { (b, a) } else { (a, b) });
        ends.filter(|&(from, _)| from == x)
            .map(|(_, to)| to)
            .collect()
    }

    fn link(&mut self, Role(r, inverse): Role, x: usize, y: usize) {
        self.edges
            .insert(if inverse { (r, y, x) } else { (r, x, y) });
    }

    fn holds(&self, concept: &Concept, x: usize) -> bool {
        match concept {
            Concept::Top => true,
            Concept::Constant => self.names.get(&named(CONSTANT)) == Some(&x),
            Concept::Loop(r) => self.successors(*r, x).contains(&x),
            Concept::And(a, b) => self.holds(a, x) && self.holds(b, x),
            Concept::Or(a, b) => self.holds(a, x) || self.holds(b, x),
            Concept::Some(r, c) => self.successors(*r, x).into_iter().any(|y| self.holds(c, y)),
            other => self.labels.contains(&(x, other.clone())),
        }
    }

    fn merge(&mut self, a: usize, b: usize) {
        let (kept, gone) = if self.depth[&a] <= self.depth[&b] {
            (a, b)
        } else {
            (b, a)
        };
        let to = |x: usize| if x == gone { kept } else { x };
        self.depth.remove(&gone);
        self.names.values_mut().for_each(|x| *x = to(*x));
        for set in [&mut self.labels, &mut self.handled] {
            *set = set.iter().map(|(x, c)| (to(*x), c.clone())).collect();
        }
        self.edges = self
            .edges
            .iter()
            .map(|&(r, x, y)| (r, to(x), to(y)))
            .collect();
        self.different = self
            .different
            .iter()
            .map(|&(x, y)| (to(x), to(y)))
            .collect();
    }

    /// One round of everything but existentials and unions. Tells whether anything changed.
    fn step(&mut self, tbox: &[Axiom]) -> bool {
        let before = (self.labels.len(), self.edges.len());
        for x in self.depth.keys().copied().collect::<Vec<_>>() {
            for axiom in tbox {
                match axiom {
                    Axiom::Sub(left, right) if self.holds(left, x) => {
                        self.labels.insert((x, right.clone()));
                    }
                    Axiom::Sub(..) => {}
                    Axiom::Key(c, r) => {
                        let named: BTreeSet<usize> = self.names.values().copied().collect();
                        let keys = |x: usize| {
                            let is_member =
                                named.contains(&x) && self.holds(&Concept::Class(*c), x);
                            let all = self.successors(*r, x).into_iter();
                            BTreeSet::from_iter(all.filter(|it| is_member && named.contains(it)))
                        };
                        if let Some(&y) = named
                            .iter()
                            .find(|&&y| y != x && !keys(y).is_disjoint(&keys(x)))
                        {
                            self.merge(x, y);
                            return true;
                        }
                    }
                    Axiom::Chain(links, r) => {
                        let step = |from: Vec<usize>, link: &Role| {
                            from.into_iter()
                                .flat_map(|y| self.successors(*link, y))
                                .collect()
                        };
                        for y in links.iter().fold(vec![x], step) {
                            self.edges.insert((*r, x, y));
                        }
                    }
                }
            }
        }
        for (x, concept) in self.labels.clone() {
            let constant = self.names[&named(CONSTANT)];
            let mut equal = None;
            match concept {
                Concept::And(a, b) => self.labels.extend([(x, *a), (x, *b)]),
                Concept::Only(r, c) => self
                    .labels
                    .extend(self.successors(r, x).into_iter().map(|y| (y, (*c).clone()))),
                Concept::Loop(r) => self.link(r, x, x),
                Concept::Some(r, c) if *c == Concept::Constant => self.link(r, x, constant),
                Concept::Constant => equal = Some((x, constant)),
                Concept::AtMostOne(r, c) => {
                    let counted = |y: &usize| c.is_none_or(|c| self.holds(&Concept::Class(c), *y));
                    let counted: Vec<usize> =
                        self.successors(r, x).into_iter().filter(counted).collect();
                    equal = counted.get(1).map(|&second| (counted[0], second));
                }
                _ => {}
            }
            if let Some((a, b)) = equal.filter(|(a, b)| a != b) {
                self.merge(a, b);
                return true;
            }
        }
        before != (self.labels.len(), self.edges.len())
    }

    fn merges_names(&self) -> bool {
        self.names.values().collect::<BTreeSet<_>>().len() < self.names.len()
    }

    fn clashes(&self) -> bool {
        self.different.iter().any(|(a, b)| a == b)
            || self.labels.iter().any(|(x, concept)| matches!(concept, Concept::Not(c) if self.holds(&Concept::Class(*c), *x)))
    }

    /// Gives successors to the shallowest existential that needs some. Tells whether there was one.
    fn grow(&mut self, deepest: u8) -> bool {
        let is_open = |label: &&(usize, Concept)| {
            matches!(label.1, Concept::Some(..) | Concept::AtLeastTwo(..))
                && !self.handled.contains(label)
                && (matches!(label.1, Concept::AtLeastTwo(..)) || !self.holds(&label.1, label.0))
        };
        let Some((x, concept)) = self
            .labels
            .iter()
            .filter(is_open)
            .min_by_key(|(x, _)| self.depth[x])
            .cloned()
        else {
            return false;
        };
        if self.depth[&x] >= deepest || self.made >= MAX_NODES {
            self.is_cut = true;
            return false;
        }
        let (role, filler, count) = match &concept {
            Concept::Some(r, c) => (*r, (**c).clone(), 1),
            Concept::AtLeastTwo(r, c) => (*r, Concept::Class(*c), 2),
            _ => unreachable!(),
        };
        let successors: Vec<usize> = (0..count).map(|_| self.node(self.depth[&x] + 1)).collect();
        for &y in &successors {
            self.link(role, x, y);
            self.labels.insert((y, filler.clone()));
        }
        self.different
            .extend(successors.get(1).map(|&second| (successors[0], second)));
        self.handled.insert((x, concept))
    }

    fn rows(&self, query: &Query, open: &[Fact], bound: &BTreeMap<String, usize>, out: &mut Rows) {
        let Some((fact, rest)) = open.split_first() else {
            let mut rows = vec![Vec::new()];
            for var in &query.returned {
                let names: Vec<&String> = self
                    .names
                    .iter()
                    .filter(|(_, node)| **node == bound[var])
                    .map(|(name, _)| name)
                    .collect();
                rows = rows
                    .iter()
                    .flat_map(|row| {
                        names
                            .iter()
                            .map(move |name| [row.clone(), vec![(*name).clone()]].concat())
                    })
                    .collect();
            }
            return out.extend(rows);
        };
        let tuples: Vec<Vec<usize>> = match fact {
            Fact::Class(c, _) => self
                .labels
                .iter()
                .filter(|label| label.1 == Concept::Class(*c))
                .map(|label| vec![label.0])
                .collect(),
            Fact::Edge(r, ..) => self
                .edges
                .iter()
                .filter(|edge| edge.0 == *r)
                .map(|edge| vec![edge.1, edge.2])
                .collect(),
        };
        for tuple in tuples {
            let mut bound = bound.clone();
            let fits = |(term, node): (&String, usize)| {
                self.names
                    .get(term)
                    .copied()
                    .unwrap_or_else(|| *bound.entry(term.clone()).or_insert(node))
                    == node
            };
            if fact.terms().into_iter().zip(tuple).all(fits) {
                self.rows(query, rest, &bound, out);
            }
        }
    }
}

/// `individuals` exist although no assertion may mention them.
pub fn chase(tbox: &[Axiom], abox: &[Fact], individuals: &[String], deepest: u8) -> Models {
    let mut start = State::default();
    for name in individuals.iter().chain([&named(CONSTANT)]) {
        start.name(name);
    }
    for fact in abox {
        let nodes: Vec<usize> = fact
            .terms()
            .into_iter()
            .map(|term| start.name(term))
            .collect();
        match fact {
            Fact::Class(c, _) => start.labels.insert((nodes[0], Concept::Class(*c))),
            Fact::Edge(r, ..) => start.edges.insert((*r, nodes[0], nodes[1])),
        };
    }
    let (mut open, mut done, mut branches) = (vec![start], Vec::new(), 0);
    while let Some(mut state) = open.pop() {
        while state.step(tbox) {}
        if state.clashes() {
            continue;
        }
        let is_open = |label: &&(usize, Concept)| {
            matches!(label.1, Concept::Or(..))
                && !state.handled.contains(label)
                && !state.holds(&label.1, label.0)
        };
        match state.labels.iter().find(is_open).cloned() {
            Some((x, Concept::Or(a, b))) if branches < MAX_BRANCHES => {
                branches += 1;
                state.handled.insert((x, Concept::Or(a.clone(), b.clone())));
                open.extend([a, b].map(|case| {
                    let mut branch = state.clone();
                    branch.labels.insert((x, *case));
                    branch
                }));
            }
            Some(_) => done.push(State {
                is_cut: true,
                ..state
            }),
            None if state.grow(deepest) => open.push(state),
            None => done.push(state),
        }
    }
    Models(done)
}

impl Models {
    pub fn is_inconsistent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_surely_consistent(&self) -> bool {
        self.0.iter().any(|state| !state.is_cut)
    }

    fn rows_of_each<'a>(states: impl Iterator<Item = &'a State>, query: &Query) -> Option<Rows> {
        let each = states.map(|state| {
            let mut rows = Rows::new();
            state.rows(query, &query.body, &BTreeMap::new(), &mut rows);
            rows
        });
        each.reduce(|a, b| &a & &b)
    }

    /// Each of these is a certain answer.
    pub fn certain(&self, query: &Query) -> Rows {
        Self::rows_of_each(self.0.iter(), query).unwrap_or_default()
    }

    /// Each certain answer is one of these. `None` if no branch is a whole model.
    pub fn possible(&self, query: &Query) -> Option<Rows> {
        Self::rows_of_each(self.0.iter().filter(|state| !state.is_cut), query)
    }

    /// The row with its names replaced by equal ones, in every way.
    pub fn equal_rows(&self, row: &[String]) -> Vec<Vec<String>> {
        row.iter().fold(vec![Vec::new()], |rows, name| {
            let is_equal = |other: &&String| {
                self.0
                    .iter()
                    .all(|state| state.names.get(*other) == state.names.get(name))
            };
            let equals: Vec<&String> = self.0[0].names.keys().filter(is_equal).collect();
            rows.iter()
                .flat_map(|row| {
                    equals
                        .iter()
                        .map(move |&other| [row.clone(), vec![other.clone()]].concat())
                })
                .collect()
        })
    }

    pub fn merges_names(&self) -> bool {
        self.0.iter().any(State::merges_names)
    }

    pub fn always_merges_names(&self) -> bool {
        self.0.iter().all(State::merges_names)
    }

    /// Whether there surely is a model in which all names differ.
    pub fn keeps_names_apart(&self) -> bool {
        self.0
            .iter()
            .any(|state| !state.is_cut && !state.merges_names())
    }
}
