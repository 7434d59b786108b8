//! Assertions that would rule out a counter-model.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::context::Context;
use crate::logic::{Atom, Kind, ModelFact, Pred, Rule, Term, ground};

const MAX_STEPS: u32 = 60_000;

/// The rules that a class assertion can set off, by each predicate of their bodies.
pub(super) struct Abducer<'a> {
    context: &'a Context<'a>,
    by_body: FxHashMap<Pred, Vec<(&'a Rule, usize)>>,
}

struct Work<'a> {
    context: &'a Context<'a>,
    facts: FxHashSet<Atom>,
    edges: FxHashMap<Pred, Vec<Atom>>,
    classes: FxHashMap<Term, Vec<Pred>>,
    wanted: &'a FxHashSet<Pred>,
    steps: u32,
    /// Each with its rank.
    found: FxHashMap<Atom, (usize, usize)>,
}

fn can_state(context: &Context<'_>, pred: Pred) -> bool {
    pred.kind() == Kind::Class && pred != Pred::THING && context.scope.admits_any(pred)
}

impl<'a> Abducer<'a> {
    pub fn new(context: &'a Context<'a>) -> Self {
        let mut by_body: FxHashMap<Pred, Vec<(&Rule, usize)>> = FxHashMap::default();
        let is_useful = |rule: &&Rule| {
            rule.body.len() > 1
                && !rule.is_existential()
                && rule.body_preds().any(|it| can_state(context, it))
        };
        for rule in context.rules.rules().iter().filter(is_useful) {
            for (position, pred) in rule.body_preds().enumerate() {
                by_body.entry(pred).or_default().push((rule, position));
            }
        }
        Self { context, by_body }
    }

    /// Each class assertion with which a rule would fail in the model, on a fact that was chosen or is
    /// about an unnamed individual. The likeliest to lead to the `wanted` predicates come first.
    pub fn assertions(&self, model: &[ModelFact], wanted: &FxHashSet<Pred>) -> Vec<Atom> {
        let mut work = Work {
            context: self.context,
            facts: model.iter().map(|it| it.atom).collect(),
            edges: FxHashMap::default(),
            classes: FxHashMap::default(),
            wanted,
            steps: 0,
            found: FxHashMap::default(),
        };
        for ModelFact { atom, .. } in model {
            match atom.pred.is_binary() {
                true => work.edges.entry(atom.pred).or_default().push(*atom),
                false => work
                    .classes
                    .entry(atom.args[0])
                    .or_default()
                    .push(atom.pred),
            }
        }
        let is_near = |it: &&ModelFact| it.atom.args.iter().any(|it| it.is_individual());
        let chosen = model.iter().filter(|it| it.by_cases).filter(is_near);
        let unnamed = model
            .iter()
            .filter(|it| !it.by_cases && it.atom.has_null())
            .filter(is_near);
        for fact in chosen.chain(unnamed) {
            for &(rule, position) in self.by_body.get(&fact.atom.pred).into_iter().flatten() {
                let (mut open, mut binding) = (rule.body.clone(), vec![None; rule.variables()]);
                if work.steps < MAX_STEPS
                    && bind(open.swap_remove(position), fact.atom, &mut binding)
                {
                    work.join(rule, &mut open, &binding, None);
                }
            }
        }
        let mut found: Vec<_> = work.found.into_iter().collect();
        found.sort_unstable_by_key(|(_, rank)| *rank);
        found.into_iter().map(|(atom, _)| atom).collect()
    }
}

fn bind(pattern: Atom, fact: Atom, binding: &mut [Option<Term>]) -> bool {
    pattern
        .args
        .iter()
        .zip(fact.args)
        .all(|(&term, value)| match term.is_var() {
            true => *binding[term.index()].get_or_insert(value) == value,
            false => term == value,
        })
}

impl Work<'_> {
    fn holds(&self, fact: Atom) -> bool {
        self.facts.contains(&fact)
            || fact.is_trivial()
            || fact.pred == Pred::THING
            || (fact.pred.is_filter() && self.context.symbols.holds(fact) == Some(true))
    }

    /// All atoms must hold but for one assertion.
    fn join(
        &mut self,
        rule: &Rule,
        open: &mut [Atom],
        binding: &[Option<Term>],
        assumed: Option<Atom>,
    ) {
        self.steps += 1;
        let is_bound = |term: &Term| !term.is_var() || binding[term.index()].is_some();
        let is_edge =
            |it: &Atom| it.pred.is_binary() && !it.pred.is_filter() && it.args.iter().any(is_bound);
        let next = open.iter().position(|it| it.args.iter().all(is_bound));
        let Some(next) = next.or_else(|| open.iter().position(is_edge)) else {
            let rank = assumed
                .filter(|_| open.is_empty())
                .zip(self.rank(rule, binding));
            if let Some((assumed, rank)) = rank {
                let order = (rank, self.steps as usize);
                let known = self.found.entry(assumed).or_insert(order);
                *known = order.min(*known);
            }
            return;
        };
        open.swap(0, next);
        let (atom, rest) = (open[0], &mut open[1..]);
        match ground(atom, binding) {
            Some(fact) if self.holds(fact) || assumed == Some(fact) => {
                self.join(rule, rest, binding, assumed)
            }
            Some(fact) => {
                if assumed.is_none()
                    && fact.args[0].is_individual()
                    && can_state(self.context, fact.pred)
                {
                    self.join(rule, rest, binding, Some(fact));
                }
            }
            None => {
                for at in 0..self.edges.get(&atom.pred).map_or(0, Vec::len) {
                    let (fact, mut longer) = (self.edges[&atom.pred][at], binding.to_vec());
                    if self.steps < MAX_STEPS && bind(atom, fact, &mut longer) {
                        self.join(rule, rest, &longer, assumed);
                    }
                }
            }
        }
    }

    /// `None` if the head holds, or is unlikely to change anything that matters.
    fn rank(&self, rule: &Rule, binding: &[Option<Term>]) -> Option<usize> {
        let mut rank = 0;
        for disjunct in rule.disjuncts() {
            let facts = disjunct.iter().map(|&it| ground(it, binding));
            let mut facts: Vec<Atom> = facts.collect::<Option<_>>()?;
            facts.retain(|&it| !self.holds(it));
            let fact = *facts.first()?;
            let clashes = || {
                let classified = self.context.classified();
                let own = classified.classes(fact.pred, 0).iter().copied();
                let excluded = classified.excluded_by(own.chain([fact.pred]));
                let mut classes = self.classes.get(&fact.args[0]).into_iter().flatten();
                classes.any(|it| excluded.contains(it))
            };
            rank = rank.max(match fact.pred {
                Pred::SAME if !fact.has_null() => return None,
                Pred::SAME if fact.args.iter().all(|it| it.is_null()) => 4,
                Pred::SAME => 1,
                pred if !pred.is_binary() && clashes() => 2,
                pred if self.wanted.contains(&pred) => 3,
                _ => return None,
            });
        }
        Some(rank + 5 * usize::from(rule.is_disjunctive()))
    }
}
