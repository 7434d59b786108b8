//! The assertions in the ontology's own files. They are part of every data set.

use std::collections::VecDeque;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::logic::{Atom, Pred, Rule, Symbols, Term, Unifier};

/// A test is given no more of them. A reasoner may be asked thousands of times.
const MAX_AROUND: usize = 1_000;
const MAX_MATCHES: usize = 8;
const MAX_MATCHING_STEPS: usize = 100_000;

#[derive(Default)]
pub(crate) struct OwnFacts {
    spelt: Vec<Atom>,
    /// The same, with each literal by its value.
    values: Vec<Atom>,
    all: FxHashSet<Atom>,
    by_pred: FxHashMap<Pred, Vec<usize>>,
    by_term: FxHashMap<Term, Vec<usize>>,
    annotating: FxHashSet<Pred>,
    /// Some were too many to list: the pairs of a very long `owl:AllDifferent`.
    pub is_partial: bool,
    /// Some are about an anonymous individual.
    pub has_blanks: bool,
}

/// Some things, and whether they are all that there are.
pub(crate) struct Selection<T> {
    pub items: Vec<T>,
    pub is_whole: bool,
}

impl OwnFacts {
    pub fn new(
        atoms: IndexSet<Atom, FxBuildHasher>,
        annotating: FxHashSet<Pred>,
        is_partial: bool,
        symbols: &Symbols,
    ) -> Self {
        let mut own = Self {
            spelt: atoms.into_iter().collect(),
            annotating,
            is_partial,
            ..Self::default()
        };
        for (index, atom) in own.spelt.iter().enumerate() {
            let atom = atom.map(|term| symbols.by_value(term));
            own.has_blanks |= atom.args.iter().any(|&it| symbols.is_blank(it));
            own.values.push(atom);
            own.all.insert(atom);
            own.by_pred.entry(atom.pred).or_default().push(index);
            for &term in atom.terms() {
                own.by_term.entry(term).or_default().push(index);
            }
        }
        own
    }

    /// As they are spelt.
    pub fn atoms(&self) -> &[Atom] {
        &self.spelt
    }

    pub fn preds(&self) -> impl Iterator<Item = Pred> + '_ {
        self.by_pred.keys().copied()
    }

    pub fn has_pred(&self, pred: Pred) -> bool {
        self.by_pred.contains_key(&pred)
    }

    pub fn contains(&self, atom: Atom, symbols: &Symbols) -> bool {
        self.all.contains(&atom.map(|term| symbols.by_value(term)))
    }

    pub fn is_annotation(&self, pred: Pred) -> bool {
        self.annotating.contains(&pred)
    }

    /// Whether facts with this predicate can matter to rules with those. Any fact makes its individuals
    /// known, but an annotation is mostly about a class or property.
    pub fn bears_on(&self, pred: Pred, reach: &FxHashSet<Pred>) -> bool {
        reach.contains(&pred) || (reach.contains(&Pred::THING) && !self.is_annotation(pred))
    }

    /// Those that rules with these predicates can make anything of, as they are spelt.
    pub fn bearing_on(&self, reach: &FxHashSet<Pred>) -> Vec<Atom> {
        let atoms = self.spelt.iter().copied();
        atoms.filter(|it| self.bears_on(it.pred, reach)).collect()
    }

    pub fn mentions(&self, term: Term) -> bool {
        self.by_term.contains_key(&term)
    }

    /// The relevant facts that are connected to the seeds, the nearest first, as they are spelt.
    /// With `or_any`, the other relevant ones follow.
    pub fn around(
        &self,
        seeds: impl IntoIterator<Item = Term>,
        or_any: bool,
        is_relevant: impl Fn(Pred) -> bool,
    ) -> Selection<Atom> {
        let mut open: VecDeque<Term> = seeds.into_iter().collect();
        let mut seen: FxHashSet<Term> = open.iter().copied().collect();
        let mut taken = IndexSet::<usize, FxBuildHasher>::default();
        let is_relevant = |index: &usize| is_relevant(self.values[*index].pred);
        let mut rest = (0..if or_any { self.values.len() } else { 0 }).filter(is_relevant);
        while taken.len() <= MAX_AROUND {
            let next: Vec<usize> = match open.pop_front() {
                Some(term) => {
                    let about = self.by_term.get(&term).into_iter().flatten().copied();
                    about.filter(is_relevant).take(MAX_AROUND + 1).collect()
                }
                None => match rest.next() {
                    Some(index) => vec![index],
                    None => break,
                },
            };
            for index in next.into_iter().filter(|&index| taken.insert(index)) {
                let individuals = self.values[index].individuals().iter().copied();
                open.extend(individuals.filter(|&term| seen.insert(term)));
            }
        }
        Selection {
            is_whole: taken.len() <= MAX_AROUND,
            items: taken
                .into_iter()
                .take(MAX_AROUND)
                .map(|it| self.spelt[it])
                .collect(),
        }
    }

    /// The rule with these atoms of its body matched to facts, in a few ways.
    pub(super) fn instances(
        &self,
        rule: &Rule,
        atoms: &[Atom],
        symbols: &Symbols,
    ) -> Selection<Rule> {
        let mut start = Unifier::default();
        start.add_variables(rule.variables());
        let mut open = vec![(start, atoms.to_vec())];
        let (mut items, mut steps) = (Vec::new(), 0);
        while let Some((unifier, mut rest)) = open.pop() {
            if items.len() == MAX_MATCHES || steps > MAX_MATCHING_STEPS {
                return Selection {
                    items,
                    is_whole: false,
                };
            }
            let candidates = |at: &usize| self.candidates(unifier.apply(rest[*at]));
            let Some(next) = (0..rest.len()).min_by_key(|at| candidates(at).len()) else {
                let body = rule.body.iter().map(|&atom| unifier.apply(atom)).collect();
                let head = rule.head.map(|term| unifier.resolve(term));
                items.extend(Rule::simplified(body, &head, rule.origin.clone(), symbols));
                continue;
            };
            let candidates = candidates(&next);
            let atom = rest.swap_remove(next);
            steps += candidates.len();
            for &index in candidates.iter().rev() {
                let mut unifier = unifier.clone();
                if unifier.unify_atoms(atom, self.values[index]) {
                    open.push((unifier, rest.clone()));
                }
            }
        }
        Selection {
            items,
            is_whole: !self.is_partial,
        }
    }

    fn candidates(&self, atom: Atom) -> &[usize] {
        let constants = atom.args.iter().filter(|term| term.is_constant());
        let lists = constants.map(|term| self.by_term.get(term));
        let lists = lists.chain([self.by_pred.get(&atom.pred)]);
        let lists = lists.map(|list| list.map_or(&[][..], Vec::as_slice));
        lists.min_by_key(|list| list.len()).unwrap_or_default()
    }
}
