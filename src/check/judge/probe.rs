//! Tries the theorems' assumptions on a real engine, with variations of tests that it passed.
//! A probe that passes is evidence, not proof.

use std::sync::Arc;

use horned_owl::model::{Component, Individual};
use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::ground_probes;
use super::miss::{Attempt, Miss, attempt};
use crate::check::context::Context;
use crate::check::plan::Plan;
use crate::check::plan::Question;
use crate::check::serialise;
use crate::logic::{
    Atom, Effort, Entailment, InclusionId, Kind, Origin, Pred, Row, Rule, TEST_NAMESPACE, Term,
};
use crate::query::Query;
use crate::reasoner::{Nature, Reasoner, Reply};
use crate::results::{Assumption, Caveat, Irregularity, Reason, TestKind};
use crate::suite::{Source, Test, TestMaker};

/// A suite gets this many probes, and one more for every other test, up to the most.
const FEWEST_PROBES: usize = 30;
const MAX_PROBES: usize = 200;

/// Probing stops after the first batch with a miss.
const BATCH: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Variation {
    /// Every individual gets one more edge on the property, to a new individual or from one.
    MoreEdges(Pred, bool),
    /// A second copy of the data beside the first.
    Doubled,
    Renamed,
    /// The individuals at these two positions become one.
    Merged(usize, usize),
    AllMerged,
    /// The assertion at this position is gone, and what rested on it must go too.
    Reduced(usize),
}

#[derive(Default)]
pub(super) struct Probed {
    pub count: usize,
    pub misses: Vec<(Source, Miss)>,
    pub distrust: Option<Reason>,
}

impl Probed {
    /// Runs tests that belong to no rule, so that a miss must be a counterexample by itself.
    fn ask(
        &mut self,
        context: &Context<'_>,
        reasoner: &dyn Reasoner,
        tests: &[Test],
        irregularity: Irregularity,
    ) {
        let attempts: Vec<Attempt> = tests
            .par_iter()
            .map(|test| attempt(context, reasoner, test))
            .collect();
        self.count += tests.len();
        for (test, attempt) in tests.iter().zip(&attempts) {
            let distrust = match attempt {
                Attempt::Passed(_) => continue,
                Attempt::Missed { .. } => Reason::Irregular(irregularity),
                Attempt::Error(cause) => Reason::NoResult(cause.clone()),
                Attempt::NotRun => Reason::Cancelled,
            };
            let miss = Miss::of(test, attempt, None).filter(|_| test.is_in_scope);
            self.misses.extend(miss.map(|miss| (Source::Goal(0), miss)));
            self.distrust.get_or_insert(distrust);
        }
    }
}

impl Variation {
    /// What a miss after this variation shows. With less data there is nothing to miss.
    fn irregularity(self) -> Option<Irregularity> {
        match self {
            Self::MoreEdges(..) | Self::Doubled => Some(Irregularity::NotMonotonic),
            Self::Renamed => Some(Irregularity::DependsOnNames),
            Self::Merged(..) | Self::AllMerged => Some(Irregularity::LosesMerged),
            Self::Reduced(_) => None,
        }
    }
}

fn made_up(context: &Context<'_>, test: &Test) -> Vec<Term> {
    let individuals = test
        .abox
        .iter()
        .flat_map(Atom::individuals)
        .copied()
        .filter(|&term| context.symbols.is_test_individual(term));
    individuals.collect::<IndexSet<_>>().into_iter().collect()
}

fn rules_of<'a>(context: &'a Context<'_>, inclusion: InclusionId) -> &'a [Rule] {
    &context.theory.rules[context.theory.inclusions[inclusion as usize].rules.clone()]
}

fn variations(context: &Context<'_>, test: &Test, may_merge: bool) -> Vec<Variation> {
    let proof = test
        .origin
        .iter()
        .flat_map(|inclusion| rules_of(context, inclusion));
    let preds = proof
        .flat_map(|rule| rule.head_preds().chain(rule.body_preds()))
        .chain(test.abox.iter().map(|atom| atom.pred));
    let is_edge = |pred: &Pred| {
        pred.kind() == Kind::ObjectProperty && ![Pred::SAME, Pred::DIFFERENT].contains(pred)
    };
    let edges = preds.filter(is_edge).collect::<IndexSet<_>>().into_iter();
    let mut all: Vec<Variation> = edges
        .flat_map(|pred| [true, false].map(|out| Variation::MoreEdges(pred, out)))
        .collect();
    let individuals = made_up(context, test).len();
    if may_merge {
        all.extend(
            (0..individuals)
                .flat_map(|right| (0..right).map(move |left| Variation::Merged(left, right))),
        );
        all.extend((individuals > 2).then_some(Variation::AllMerged));
    }
    all.extend([Variation::Renamed, Variation::Doubled]);
    all.extend(test.abox.len().checked_sub(1).map(Variation::Reduced));
    all
}

/// Most telling first: each variation once for each set of existential axioms, as engines fake those
/// with rules that look at what else is there; then once for each axiom; then the rest.
fn agenda(context: &Context<'_>, plan: &Plan<'_>, attempts: &[Attempt]) -> Vec<(usize, Variation)> {
    let may_merge = plan.coverage.assumes != Assumption::WeaklyFaithful;
    let mut passed: Vec<usize> = (0..plan.tests.len())
        .filter(|&index| attempts[index].is_pass())
        .collect();
    passed.sort_by_key(|&index| plan.tests[index].1.abox.len());
    let (mut seen_existentials, mut seen_axioms) = (FxHashSet::default(), FxHashSet::default());
    let mut ranked = Vec::new();
    for index in passed {
        let test = &plan.tests[index].1;
        let existentials: Vec<InclusionId> = test
            .origin
            .iter()
            .filter(|&id| rules_of(context, id).iter().any(Rule::is_existential))
            .collect();
        for variation in variations(context, test, may_merge) {
            let new_axioms = test
                .origin
                .iter()
                .filter(|&id| seen_axioms.insert((variation, id)))
                .count();
            let rank = match (
                seen_existentials.insert((variation, existentials.clone())),
                variation,
            ) {
                (true, Variation::MoreEdges(..)) => {
                    if existentials.is_empty() {
                        2
                    } else {
                        0
                    }
                }
                (true, _) => 1,
                (false, _) => {
                    if new_axioms > 0 {
                        3
                    } else {
                        4
                    }
                }
            };
            ranked.push((rank, index, variation));
        }
    }
    ranked.sort_by_key(|&(rank, ..)| rank);
    ranked
        .into_iter()
        .map(|(_, index, variation)| (index, variation))
        .collect()
}

/// `None` if the varied data is not of the kind that the test needs.
fn vary(
    context: &Context<'_>,
    maker: &TestMaker<'_>,
    test: &Test,
    variation: Variation,
) -> Option<Test> {
    let individuals = made_up(context, test);
    let position = |term: Term| individuals.iter().position(|&other| other == term);
    // These sort the other way round, and have a slash where the others have none.
    let other_name = |at: usize| {
        context
            .symbols
            .individual(&format!("{TEST_NAMESPACE}other/{}", 999_usize.abs_diff(at)))
    };
    let renamed = |term: Term| position(term).map_or(term, other_name);
    let place = |term: Term| match variation {
        Variation::Renamed => renamed(term),
        Variation::Merged(left, right) if term == individuals[right] => individuals[left],
        Variation::AllMerged if position(term).is_some() => individuals[0],
        _ => term,
    };
    let mut abox: IndexSet<Atom> = test.abox.iter().map(|atom| atom.map(place)).collect();
    match variation {
        Variation::MoreEdges(pred, outgoing) => {
            let mut unused = (0..)
                .map(|n| context.symbols.test_individual(n))
                .filter(|term| !individuals.contains(term));
            let edge = |old, new| {
                if outgoing {
                    Atom::binary(pred, old, new)
                } else {
                    Atom::binary(pred, new, old)
                }
            };
            abox.extend(
                individuals
                    .iter()
                    .zip(&mut unused)
                    .map(|(&old, new)| edge(old, new)),
            );
        }
        Variation::Doubled => abox.extend(test.abox.iter().map(|atom| atom.map(renamed))),
        Variation::Reduced(at) => drop(abox.shift_remove_index(at)),
        _ => {}
    }
    let abox: Vec<Atom> = abox.into_iter().collect();
    let mut varied = Test {
        abox,
        expected: test
            .expected
            .iter()
            .map(|row| row.iter().copied().map(place).collect())
            .collect(),
        ..test.clone()
    };
    if let (TestKind::Rule, Some(query)) = (test.kind, &test.query) {
        let moved = |rule: &Rule| {
            let body = rule.body.iter().map(|atom| atom.map(place)).collect();
            Rule::new(body, &rule.head, Origin::default())
        };
        let disjuncts: Vec<Rule> = query.rules.iter().map(moved).collect();
        if disjuncts
            .iter()
            .flat_map(|it| &it.body)
            .any(Atom::is_trivial)
        {
            return None;
        }
        varied.query = Some(Arc::new(Query::made(disjuncts, context.symbols)));
    }
    varied.is_in_scope = maker.is_in_scope(&varied.abox)
        && varied
            .expected
            .iter()
            .all(|row| maker.has_one_binding(&varied.abox, row));
    let is_reduced = matches!(variation, Variation::Reduced(_));
    if is_reduced {
        varied.expected.clear();
    }
    if is_reduced || test.kind != TestKind::Inconsistency {
        varied.is_consistent = maker.clashes(&varied.abox) == Entailment::Refuted;
    }
    let fits = varied.is_consistent || (!is_reduced && test.kind == TestKind::Inconsistency);
    (fits && (varied.is_in_scope || !test.is_in_scope)).then_some(varied)
}

/// What is wrong with a reply that misses nothing.
fn unsoundness(
    context: &Context<'_>,
    plan: &Plan<'_>,
    test: &Test,
    returned: &[Row],
) -> Option<Reason> {
    let unsound = |row: Option<&Row>| Reason::Unsound {
        abox: serialise::triples(&test.abox, context.symbols),
        row: row.map(|row| serialise::row(row, context.symbols)),
    };
    let Some(query) = &test.query else {
        return (test.is_consistent && context.is_whole(context.consistency_module))
            .then(|| unsound(None));
    };
    let is_wrong = |row: &&Row| {
        // An engine may count the ontology's own terms as individuals. That is another semantics, not an error.
        let is_about_data = row.iter().all(|&term| {
            test.abox
                .iter()
                .any(|&atom| context.symbols.atom_by_value(atom).mentions(term))
        });
        is_about_data
            && !test.expected.contains(row)
            && plan
                .subject
                .prover
                .entails(&test.abox, &query.rules, row, Effort::Quick)
                == Entailment::Refuted
    };
    let wrong = returned
        .iter()
        .filter(|_| plan.subject.omissions.is_empty())
        .find(is_wrong)?;
    // The module was cut to the question, and may not say all about the head of a rule.
    let module = context.rules.answer_module(query.preds());
    let whole = crate::logic::Prover::new(module.rules.iter().cloned(), context.symbols);
    let is_refuted = context.is_whole(&module)
        && whole.entails(&test.abox, &query.rules, wrong, Effort::Thorough) == Entailment::Refuted;
    is_refuted.then(|| unsound(Some(wrong)))
}

/// Tests say that names differ pair by pair, where the ontology may say it of a list.
fn ignores_all_different(context: &Context<'_>, plan: &Plan<'_>, reasoner: &dyn Reasoner) -> bool {
    let rewriting = &plan.subject.rewriting;
    let mut rules = rewriting.goals.iter().chain(rewriting.program.rules());
    if !rules.any(|rule| rule.is_constraint() && rule.body_preds().any(|it| it == Pred::DIFFERENT))
    {
        return false;
    }
    let pair = context
        .ontology
        .assertions
        .iter()
        .find_map(|it| match &it.axiom {
            Component::DifferentIndividuals(list) => match &list.0[..] {
                [Individual::Named(first), _, .., Individual::Named(last)] => {
                    Some([first, last].map(|name| context.symbols.individual(&name.0)))
                }
                _ => None,
            },
            _ => None,
        });
    pair.is_some_and(|[first, last]| {
        reasoner.ask(&[Atom::binary(Pred::SAME, first, last)], None, &[]) != Ok(Reply::Inconsistent)
    })
}

pub(super) fn probe(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    attempts: &[Attempt],
) -> Probed {
    let maker = plan.subject.maker(context);
    let mut probed = Probed::default();
    let is_named_only = context.run.options.named_only;
    let check = |test: &Test, returned: &[Row]| {
        (!is_named_only || test.query.is_none())
            .then(|| unsoundness(context, plan, test, returned))
            .flatten()
    };
    let passes = plan
        .tests
        .iter()
        .zip(attempts)
        .filter_map(|((_, test), attempt)| match attempt {
            Attempt::Passed(returned) => Some((test, returned)),
            _ => None,
        });
    probed.distrust = passes
        .into_iter()
        .find_map(|(test, returned)| check(test, returned));
    if ignores_all_different(context, plan, reasoner) {
        probed.distrust.get_or_insert(Reason::IgnoresAllDifferent);
    }
    if matches!(plan.subject.question, Question::Facts) {
        for (tests, irregularity) in [
            (
                ground_probes::echoes(context, &maker),
                Irregularity::MissesStatedFact,
            ),
            (
                ground_probes::chains(context, plan, attempts),
                Irregularity::MissesChain,
            ),
        ] {
            probed.ask(context, reasoner, &tests, irregularity);
        }
    }
    let varied = agenda(context, plan, attempts)
        .into_iter()
        .filter_map(|(index, variation)| {
            let (source, test) = &plan.tests[index];
            Some((*source, variation, vary(context, &maker, test, variation)?))
        });
    let varied: Vec<_> = varied
        .take(MAX_PROBES.min(FEWEST_PROBES + plan.tests.len() / 2))
        .collect();
    for batch in varied.chunks(BATCH) {
        let attempts: Vec<Attempt> = batch
            .par_iter()
            .map(|(_, _, test)| attempt(context, reasoner, test))
            .collect();
        probed.count += batch.len();
        for ((source, variation, test), attempt) in batch.iter().zip(attempts) {
            let distrust = match &attempt {
                Attempt::Passed(returned) => check(test, returned),
                Attempt::Missed { .. } => variation.irregularity().map(|irregularity| {
                    let miss = Miss::of(test, &attempt, None).map(|miss| Miss {
                        notes: vec![Caveat::Irregular(irregularity)],
                        ..miss
                    });
                    probed.misses.extend(miss.map(|miss| (*source, miss)));
                    Reason::Irregular(irregularity)
                }),
                Attempt::Error(cause) => Some(Reason::FailedProbe(cause.clone())),
                Attempt::NotRun => Some(Reason::Cancelled),
            };
            probed.distrust = probed.distrust.or(distrust);
        }
        if !probed.misses.is_empty() {
            break;
        }
    }
    let can_bind_two = plan
        .subject
        .question
        .query()
        .is_none_or(|query| query.rules.iter().any(|rule| rule.variables() > 1));
    let needs_merging = plan.coverage.assumes != Assumption::WeaklyFaithful
        && plan.tests.iter().any(|(_, test)| test.query.is_some());
    if reasoner.nature() == Nature::WeaklyFaithful && can_bind_two && needs_merging {
        probed.distrust.get_or_insert(Reason::NeedsFullSuite);
    }
    probed
}
