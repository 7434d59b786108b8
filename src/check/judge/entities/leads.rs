//! Small data from which facts follow that the passed rules do not derive. It is worked out once,
//! forwards, for all classes and properties together.

use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::context::Context;
use crate::check::judge::judged::Judged;
use crate::check::judge::miss::Attempt;
use crate::check::plan::Plan;
use crate::logic::{
    Atom, Chase, Effort, Head, Kind, ModelFact, Pred, Program, Row, Rule, Term, Unnamed,
};
use crate::suite::Test;

const MAX_SEEDS: usize = 4_000;
/// Of those that are sure, and as many of the others, for each predicate.
const MAX_LEADS: usize = 6;
const STEPS_OF_PASSED_RULES: u64 = 100_000;

#[derive(Default)]
pub(super) struct Leads {
    seeds: Vec<Vec<Atom>>,
    /// What surely follows from a seed, then what holds in one of its models.
    by_pred: FxHashMap<Pred, [Vec<(usize, Row)>; 2]>,
    /// By the property that leads to them, and the position of their parent in it.
    successors: FxHashMap<(Pred, usize), Vec<Successor>>,
}

/// An unnamed individual beside each member of a class.
struct Successor {
    demanded_by: Pred,
    classes: Arc<FxHashSet<Pred>>,
}

/// Where the seed is one class assertion.
fn successors(seed: &[Atom], model: &[ModelFact]) -> Vec<((Pred, usize), Successor)> {
    let &[stated] = seed else { return Vec::new() };
    let mut classes: FxHashMap<Term, FxHashSet<Pred>> = FxHashMap::default();
    let facts = model
        .iter()
        .filter(|it| !it.by_cases && !stated.pred.is_binary())
        .map(|it| it.atom);
    for fact in facts.clone().filter(|it| !it.pred.is_binary()) {
        classes.entry(fact.args[0]).or_default().insert(fact.pred);
    }
    let classes: FxHashMap<_, _> = classes
        .into_iter()
        .map(|(term, all)| (term, Arc::new(all)))
        .collect();
    let successor = |edge: Atom| {
        let parent = edge.args.iter().position(|&it| it == stated.args[0])?;
        let other = Some(edge.args[1 - parent]).filter(|it| it.is_null())?;
        let (demanded_by, classes) = (
            stated.pred,
            classes.get(&other).cloned().unwrap_or_default(),
        );
        Some((
            (edge.pred, parent),
            Successor {
                demanded_by,
                classes,
            },
        ))
    };
    facts.filter_map(successor).collect()
}

impl Leads {
    pub fn new(
        context: &Context<'_>,
        plan: &Plan<'_>,
        judged: &Judged,
        passed: &Program,
        wanted: &FxHashSet<Pred>,
    ) -> Self {
        if wanted.is_empty() {
            return Self::default();
        }
        let seeds = seeds(context, plan, judged);
        let beyond = |seed: &Vec<Atom>| {
            let model = (!context.is_cancelled()).then(|| {
                plan.subject
                    .prover
                    .model(seed, Effort::Glance, |it| it.facts())
            });
            let model = model.and_then(Result::ok).unwrap_or_default();
            let mut lower = Chase::new(
                passed,
                context.symbols,
                Unnamed::Bounded(0),
                STEPS_OF_PASSED_RULES,
            );
            lower.run(seed);
            let is_lead =
                |fact: Atom| wanted.contains(&fact.pred) && !fact.has_null() && !lower.holds(fact);
            let leads = Vec::from_iter(model.iter().filter(|it| is_lead(it.atom)).copied());
            (leads, successors(seed, &model))
        };
        let mut leads = Self::default();
        let found: Vec<_> = seeds.par_iter().map(beyond).collect();
        for (seed, (facts, successors)) in found.into_iter().enumerate() {
            for fact in facts {
                let known = &mut leads.by_pred.entry(fact.atom.pred).or_default()
                    [usize::from(fact.by_cases)];
                if known.len() < MAX_LEADS && known.last().is_none_or(|(last, _)| *last != seed) {
                    known.push((seed, fact.atom.terms().into()));
                }
            }
            for (edge, successor) in successors {
                leads.successors.entry(edge).or_default().push(successor);
            }
        }
        Self { seeds, ..leads }
    }

    /// Patterns for the predicate that a datalog rule concludes: its body, with the atoms about one
    /// variable replaced by a class that demands such an individual.
    pub fn with_unnamed(&self, rule: &Rule, pred: Pred) -> Vec<Rule> {
        let Some(concluded) = rule.disjuncts().iter().flatten().find(|it| it.pred == pred) else {
            return Vec::new();
        };
        let is_inner = |it: &Term| !rule.head.terms().any(|term| term == *it);
        let mut bodies = Vec::new();
        for variable in (0..rule.universals()).map(Term::var).filter(is_inner) {
            let (about, rest): (Vec<Atom>, Vec<Atom>) =
                rule.body.iter().partition(|it| it.mentions(variable));
            let (edges, classes): (Vec<Atom>, Vec<Atom>) =
                about.iter().partition(|it| it.pred.is_binary());
            let [edge] = edges[..] else { continue };
            let parent = usize::from(edge.args[0] == variable);
            let fits =
                |it: &&Successor| classes.iter().all(|class| it.classes.contains(&class.pred));
            let demanding = self
                .successors
                .get(&(edge.pred, parent))
                .into_iter()
                .flatten()
                .filter(fits);
            let stated = demanding
                .take(MAX_LEADS)
                .map(|it| Atom::unary(it.demanded_by, edge.args[parent]));
            bodies.extend(stated.map(|it| [&rest[..], &[it]].concat()));
        }
        let head = Head::Answer(concluded.terms().into());
        bodies
            .into_iter()
            .map(|body| Rule::new(body, &head, rule.origin.clone()))
            .collect()
    }

    pub fn of(&self, pred: Pred) -> impl Iterator<Item = (&[Atom], &Row)> {
        let leads = self.by_pred.get(&pred).into_iter().flatten().flatten();
        leads.map(|(seed, row)| (&self.seeds[*seed][..], row))
    }
}

/// Each single assertion, and the data of each failed test. The smallest first.
fn seeds(context: &Context<'_>, plan: &Plan<'_>, judged: &Judged) -> Vec<Vec<Atom>> {
    let [a, b] = [0, 1].map(|it| context.symbols.test_individual(it));
    let stated = context
        .theory
        .vocabulary
        .iter()
        .filter(|&pred| context.scope.admits_any(*pred) && plan.subject.reach.contains(pred));
    let singles = stated.filter_map(|&pred| match pred.kind() {
        Kind::Class => Some(vec![Atom::unary(pred, a)]),
        Kind::ObjectProperty => Some(vec![Atom::binary(pred, a, b)]),
        _ => None,
    });
    let results = plan.tests.iter().zip(&judged.attempts);
    let failed = results.filter(|((_, test), attempt)| {
        test.is_in_scope && matches!(attempt, Attempt::Missed { .. })
    });
    let failed: Vec<&Test> = failed.map(|((_, test), _)| test).collect();
    let all: IndexSet<Vec<Atom>> = singles
        .chain(failed.iter().map(|test| test.abox.clone()))
        .collect();
    let stride = all.len().div_ceil(MAX_SEEDS).max(1);
    let mut seeds: Vec<Vec<Atom>> = all.into_iter().step_by(stride).collect();

    seeds.sort_by_key(Vec::len);
    seeds
}
