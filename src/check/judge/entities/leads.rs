//! Small data from which facts follow that the passed rules do not derive. It is worked out once,
//! forwards, for all classes and properties together.

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::check::context::Context;
use crate::check::judge::judged::Judged;
use crate::check::judge::miss::Attempt;
use crate::check::plan::Plan;
use crate::logic::{Atom, Chase, Effort, Kind, Pred, Program, Row, Unnamed};
use crate::rewrite::Source;
use crate::suite::Test;

const MAX_SEEDS: usize = 4_000;
const MAX_DISJUNCTIONS: usize = 400;
/// Of those that are sure, and as many of the others, for each predicate.
const MAX_LEADS: usize = 6;
const STEPS_OF_PASSED_RULES: u64 = 100_000;

#[derive(Default)]
pub(super) struct Leads {
    seeds: Vec<Vec<Atom>>,
    /// What surely follows from a seed, then what holds in one of its models.
    by_pred: FxHashMap<Pred, [Vec<(usize, Row)>; 2]>,
}

impl Leads {
    pub fn new(
        context: &Context<'_>,
        plan: &Plan<'_>,
        judged: &Judged,
        wanted: &FxHashSet<Pred>,
    ) -> Self {
        if wanted.is_empty() {
            return Self::default();
        }
        let rules = plan
            .subject
            .rewriting
            .program_rules()
            .iter()
            .zip((0..).map(Source::Program));
        let passed = rules.filter(|(rule, source)| {
            rule.disjuncts().len() == 1
                && !rule.is_existential()
                && !judged.unproved.contains(source)
        });
        let passed: Program = passed.map(|(rule, _)| rule.clone()).collect();
        let seeds = seeds(context, plan, judged);
        let beyond = |seed: &Vec<Atom>| -> [Vec<Atom>; 2] {
            if context.is_cancelled() {
                return Default::default();
            }
            let mut lower = Chase::new(
                &passed,
                context.symbols,
                Unnamed::Bounded(0),
                STEPS_OF_PASSED_RULES,
            );
            lower.run(seed);
            let is_lead = |fact: &Atom| {
                wanted.contains(&fact.pred) && !fact.has_null() && !lower.holds(*fact)
            };
            let prover = &plan.subject.prover;
            let sure = prover.consequences(seed, &[], Effort::Glance);
            if sure.has_clash() {
                return Default::default();
            }
            let branch = prover
                .has_disjunction()
                .then(|| prover.one_branch(seed, &[], Effort::Glance));
            let possible = branch
                .iter()
                .flat_map(Chase::facts)
                .filter(|fact| !sure.holds(*fact));
            [
                sure.facts().filter(is_lead).collect(),
                possible.filter(is_lead).collect(),
            ]
        };
        let mut by_pred: FxHashMap<Pred, [Vec<(usize, Row)>; 2]> = FxHashMap::default();
        let found: Vec<[Vec<Atom>; 2]> = seeds.par_iter().map(beyond).collect();
        for (seed, ranks) in found.into_iter().enumerate() {
            for (rank, fact) in ranks
                .iter()
                .enumerate()
                .flat_map(|(rank, facts)| facts.iter().map(move |it| (rank, it)))
            {
                let leads = &mut by_pred.entry(fact.pred).or_default()[rank];
                if leads.len() < MAX_LEADS && leads.last().is_none_or(|(last, _)| *last != seed) {
                    leads.push((seed, fact.terms().into()));
                }
            }
        }
        Self { seeds, by_pred }
    }

    pub fn of(&self, pred: Pred) -> impl Iterator<Item = (&[Atom], &Row)> {
        let leads = self.by_pred.get(&pred).into_iter().flatten().flatten();
        leads.map(|(seed, row)| (&self.seeds[*seed][..], row))
    }
}

/// Each single assertion, the data of each failed test, and data that leaves one disjunct of a
/// failed rule. The smallest first.
fn seeds(context: &Context<'_>, plan: &Plan<'_>, judged: &Judged) -> Vec<Vec<Atom>> {
    let [a, b] = [0, 1].map(|it| context.symbols.test_individual(it));
    let stated = context
        .theory
        .vocabulary
        .iter()
        .filter(|&&pred| context.scope.admits_any(pred));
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

    let disjoint = Disjointness::new(context);
    let is_disjunctive = |test: &&Test| test.query.as_ref().is_some_and(|it| it.rules.len() > 1);
    let disjunctive: Vec<&Test> = failed
        .into_iter()
        .filter(is_disjunctive)
        .take(MAX_DISJUNCTIONS)
        .collect();
    seeds.par_extend(
        disjunctive
            .into_par_iter()
            .flat_map_iter(|test| disjoint.leaving_one(context, test)),
    );
    seeds.sort_by_key(Vec::len);
    seeds
}

/// For each class, those that data may state and that a constraint keeps apart from it.
struct Disjointness(FxHashMap<Pred, Vec<Pred>>);

impl Disjointness {
    fn new(context: &Context<'_>) -> Self {
        let mut apart: FxHashMap<Pred, Vec<Pred>> = FxHashMap::default();
        for rule in context
            .consistency_module
            .rules
            .iter()
            .filter(|rule| rule.is_constraint())
        {
            if let [left, right] = rule.body[..]
                && left.args == right.args
                && [left, right].iter().all(|it| it.pred.kind() == Kind::Class)
            {
                for (one, other) in [(left.pred, right.pred), (right.pred, left.pred)] {
                    apart
                        .entry(one)
                        .or_default()
                        .extend(context.scope.admits_any(other).then_some(other));
                }
            }
        }
        Self(apart)
    }

    /// The assertions each of which contradicts the data.
    fn contradicting(&self, context: &Context<'_>, data: &[Atom]) -> IndexSet<Atom> {
        let chase = context.constraints.consequences(data, &[], Effort::Glance);
        let classes = chase
            .facts()
            .filter(|fact| !fact.has_null() && fact.args[0].is_individual());
        let others = classes.flat_map(|fact| {
            let apart = self.0.get(&fact.pred).into_iter().flatten();
            apart.map(move |&other| Atom::unary(other, fact.args[0]))
        });
        others.collect()
    }

    /// For each disjunct that the test asks for, its data with assertions that rule out all the others.
    fn leaving_one(&self, context: &Context<'_>, test: &Test) -> Vec<Vec<Atom>> {
        let disjuncts = test.query.iter().flat_map(|query| &query.rules);
        let disjuncts: Vec<&Vec<Atom>> = disjuncts.map(|it| &it.body).collect();
        let is_plain =
            |atom: &Atom| atom.pred != Pred::SAME && atom.args.iter().all(|it| it.is_constant());
        if !disjuncts.iter().copied().flatten().all(is_plain) {
            return Vec::new();
        }
        let against = |disjunct: &Vec<Atom>| {
            self.contradicting(context, &[&test.abox[..], disjunct].concat())
        };
        let against: Vec<IndexSet<Atom>> = disjuncts.iter().copied().map(against).collect();
        let leaving = |kept: usize| {
            let mut data = test.abox.clone();
            for others in against
                .iter()
                .enumerate()
                .filter(|(at, _)| *at != kept)
                .map(|(_, it)| it)
            {
                if !data.iter().any(|atom| others.contains(atom)) {
                    let spares = |atom: &&Atom| {
                        !against[kept].contains(*atom) && !disjuncts[kept].contains(atom)
                    };
                    data.push(*others.iter().find(spares)?);
                }
            }
            Some(data)
        };
        (0..disjuncts.len()).filter_map(leaving).collect()
    }
}
