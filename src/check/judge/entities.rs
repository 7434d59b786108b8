//! The verdict for each class and property, from the check of all ground queries.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::miss::{Attempt, Miss, attempt};
use super::search::Search;
use super::{Judged, judge_attempts, record_outcomes};
use crate::check::context::{Candidate, Context};
use crate::check::plan::{self, Plan, Question, Subject};
use crate::check::run::Event;
use crate::check::{record, serialise};
use crate::logic::{Effort, Kind, Pred, Row};
use crate::options::SuiteChoice;
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::results::{Outcome, Reason, RewritingKind};
use crate::rewrite::{Guide, Rewriter};
use crate::suite::{Exhaustive, Source, TestMaker};
use crate::verdict::{
    Argument, Conclusion, EntityFinding, EntityVerdict, Ledger, Method, Places, Requirement,
};

/// There may be thousands of entities, so each gets a small share of the budgets.
const SHARE_OF_SEARCH: usize = 50;
const FEWEST_TRIES: usize = 20;
const STEPS_OF_A_TRY: u64 = 7_500;
const REWRITING_STEPS: u64 = 300_000;
const MOST_LEADS: usize = 400;
const LARGEST_OWN_MODULE: usize = 400;

enum Finding {
    Refuted(Box<Miss>),
    Unrefuted(Conclusion),
}

/// The check of all ground queries, as it stands in the result.
#[derive(Clone, Copy)]
pub(in crate::check) struct Whole<'a> {
    pub plan: &'a Plan<'a>,
    pub places: &'a Places,
    pub outcomes: &'a [Outcome],
    pub conclusion: &'a Conclusion,
}

struct Table<'a> {
    context: &'a Context<'a>,
    plan: &'a Plan<'a>,
    whole: Whole<'a>,
    reasoner: &'a dyn Reasoner,
    judged: &'a Judged,
    guide: Guide,
    /// For each predicate.
    tries: usize,
    /// Whether what matters to equality, and so to every predicate, is too large for a rewriting of each.
    is_entangled: bool,
    /// For each predicate, the smallest failed test that asks for it alone.
    failed: FxHashMap<Pred, usize>,
    /// For each predicate, failed tests on whose data a fact with it may hold in every case.
    leads: FxHashMap<Pred, Vec<(usize, Row)>>,
}

/// Counterexamples that it finds are added to `judged`, and count against the reasoner.
pub(in crate::check) fn table(
    context: &Context<'_>,
    whole: Whole<'_>,
    candidate: &Candidate<'_>,
    judged: &mut Judged,
) -> Vec<EntityVerdict> {
    let vocabulary = &context.theory.vocabulary;
    context.stage(
        &format!("Judging each class and property on {}", candidate.name),
        Some(vocabulary.len()),
    );
    let table = Table::new(context, whole, candidate.get(), judged);
    let find = |&pred: &Pred| {
        context.tell(Event::Advanced(1));
        table.finding(pred)
    };
    let findings: Vec<Finding> = vocabulary.par_iter().map(find).collect();

    let mut all: Vec<(Miss, Option<usize>)> = Vec::new();
    let mut rows = Vec::new();
    for (&pred, finding) in vocabulary.iter().zip(findings) {
        let finding = match finding {
            Finding::Unrefuted(conclusion) => EntityFinding::Unrefuted(conclusion),
            Finding::Refuted(miss) => {
                all.push((*miss, Some(rows.len())));
                // Its place is known once all are sorted.
                EntityFinding::Refuted(0)
            }
        };
        rows.push(EntityVerdict {
            iri: context.symbols.iri(pred),
            is_class: pred.kind() == Kind::Class,
            finding,
        });
    }

    let key = |miss: &Miss| {
        (
            miss.test.abox.clone(),
            miss.test.query.as_ref().map(|query| query.sparql.clone()),
        )
    };
    let taken: rustc_hash::FxHashSet<_> = all.iter().map(|(miss, _)| key(miss)).collect();
    let own = std::mem::take(&mut judged.counterexamples).into_iter();
    all.extend(
        own.filter(|miss| !taken.contains(&key(miss)))
            .map(|miss| (miss, None)),
    );
    all.sort_by_key(|(miss, _)| miss.test.abox.len());
    for (position, (miss, row)) in all.into_iter().enumerate() {
        if let Some(row) = row {
            rows[row].finding = EntityFinding::Refuted(position);
        }
        judged.counterexamples.push(miss);
    }
    rows
}

fn leads(plan: &Plan<'_>, judged: &Judged) -> FxHashMap<Pred, Vec<(usize, Row)>> {
    let mut leads: FxHashMap<Pred, Vec<(usize, Row)>> = FxHashMap::default();
    let is_failed = |&index: &usize| {
        matches!(judged.attempts[index], Attempt::Missed { .. }) && plan.tests[index].1.is_in_scope
    };
    let mut failed: Vec<usize> = (0..plan.tests.len()).filter(is_failed).collect();
    failed.sort_by_key(|&index| plan.tests[index].1.abox.len());
    failed.truncate(if plan.subject.rewriting.kind == RewritingKind::Rules {
        MOST_LEADS
    } else {
        0
    });
    for index in failed {
        let abox = &plan.tests[index].1.abox;
        let branch = plan.subject.prover.one_branch(abox, &[], Effort::Quick);
        for fact in branch
            .facts()
            .filter(|fact| !fact.has_null() && !abox.contains(fact))
        {
            leads
                .entry(fact.pred)
                .or_default()
                .push((index, fact.terms().into()));
        }
    }
    leads
}

impl<'a> Table<'a> {
    fn new(
        context: &'a Context<'a>,
        whole: Whole<'a>,
        reasoner: &'a dyn Reasoner,
        judged: &'a Judged,
    ) -> Self {
        let plan = whole.plan;
        let mut failed: FxHashMap<Pred, usize> = FxHashMap::default();
        let mut suspects = rustc_hash::FxHashSet::default();
        for (index, ((source, test), attempt)) in
            plan.tests.iter().zip(&judged.attempts).enumerate()
        {
            let (Attempt::Missed { .. }, Source::Program(rule)) = (attempt, source) else {
                continue;
            };
            suspects.insert(*rule);
            let asked: Vec<Pred> = test.query.iter().flat_map(|query| query.preds()).collect();
            if let ([pred], true) = (asked.as_slice(), Question::Facts.is_refuted_by(test)) {
                let smallest = failed.entry(*pred).or_insert(index);
                if test.abox.len() < plan.tests[*smallest].1.abox.len() {
                    *smallest = index;
                }
            }
        }
        suspects.extend(
            plan.coverage
                .tested_on_names_only()
                .filter_map(|source| match source {
                    Source::Program(index) => Some(index),
                    Source::Goal(_) => None,
                }),
        );
        let guide = Guide::new(&plan.subject.rewriting.program, suspects, &context.scope);
        Self {
            context,
            plan,
            whole,
            reasoner,
            judged,
            guide,
            tries: FEWEST_TRIES.max(context.run.options.limits.max_search / SHARE_OF_SEARCH),
            is_entangled: context.rules.answer_module([]).rules.len() > LARGEST_OWN_MODULE,
            failed,
            leads: leads(plan, judged),
        }
    }

    fn finding(&self, pred: Pred) -> Finding {
        let (context, subject) = (self.context, &self.plan.subject);
        if context.inconsistency().is_some() {
            return Finding::Unrefuted(Conclusion::Open(vec![Reason::InconsistentOntology]));
        }
        if self.whole.conclusion.proof().is_some() {
            return Finding::Unrefuted(self.whole.conclusion.clone());
        }
        let direct = self
            .failed
            .get(&pred)
            .and_then(|&i| Miss::of(&self.plan.tests[i].1, &self.judged.attempts[i], Some(i)));
        if let Some(miss) = direct.and_then(|it| it.refine(context, subject, self.reasoner)) {
            return Finding::Refuted(Box::new(miss));
        }
        // A probe may have seen it fail to return what the data states.
        let asks_for_it = |miss: &&Miss| {
            miss.index.is_none()
                && miss
                    .test
                    .query
                    .as_ref()
                    .is_some_and(|query| query.preds().eq([pred]))
        };
        if let Some(miss) = self.judged.counterexamples.iter().find(asks_for_it) {
            return Finding::Refuted(Box::new(miss.clone()));
        }
        if context.is_cancelled() {
            return Finding::Unrefuted(Conclusion::Open(vec![Reason::Cancelled]));
        }
        let query = Arc::new(Query::members(pred, context.symbols));
        let question = Question::Answers(Arc::clone(&query));
        let program = &self.plan.subject.rewriting.program;
        let feeding = match self.plan.subject.rewriting.exact_for(pred) {
            Ok(exact) => match self.plan.coverage.exhaustive(&exact) {
                Some(suite) if !suite.rules().any(|it| self.judged.unproved.contains(&it)) => {
                    return Finding::Unrefuted(self.by_feeding_rules(&question, suite));
                }
                _ => exact.program().to_vec(),
            },
            Err(feeding) => feeding,
        };
        let has_cases = feeding
            .iter()
            .any(|&index| program.rules()[index].is_disjunctive());
        let unproved = feeding
            .iter()
            .copied()
            .find(|&index| !self.is_proved(index));

        let constraints = program
            .rules()
            .iter()
            .filter(|rule| has_cases && rule.is_constraint());
        let maker = TestMaker {
            query: Some(Arc::clone(&query)),
            ..self.plan.subject.maker(context)
        };
        let search = Search {
            context,
            reasoner: self.reasoner,
            question: &question,
            subject,
            maker: &maker,
            program,
            guide: &self.guide,
            most_tries: self.tries,
            most_misses: 1,
            steps: STEPS_OF_A_TRY.saturating_mul(self.tries as u64),
        };
        let starts = query
            .rules
            .iter()
            .chain(constraints)
            .map(|rule| (rule.clone(), false));
        let mut found = search.unfold(&starts.collect::<Vec<_>>());
        let mut leads =
            self.leads
                .get(&pred)
                .into_iter()
                .flatten()
                .take(if found.misses.is_empty() {
                    self.tries
                } else {
                    0
                });
        leads.any(|(index, row)| search.try_data(&self.plan.tests[*index].1.abox, row, &mut found));
        if let Some(miss) = found
            .misses
            .pop()
            .and_then(|it| it.refine(context, subject, self.reasoner))
        {
            return Finding::Refuted(Box::new(miss));
        }
        self.on_its_own(question).unwrap_or_else(|| {
            let blocker = unproved.or_else(|| {
                feeding
                    .into_iter()
                    .find(|&index| program.rules()[index].is_disjunctive())
            });
            let blocker =
                blocker.map(|index| serialise::rule(&program.rules()[index], context.theory));
            Finding::Unrefuted(Conclusion::Open(vec![Reason::UnprovedEntity(blocker)]))
        })
    }

    /// Whether the reasoner was seen to apply the rule, on tests that stand for all its uses.
    fn is_proved(&self, index: usize) -> bool {
        let source = Source::Program(index);
        self.plan.coverage.tests_of(source, true).is_some()
            && !self.judged.unproved.contains(&source)
    }

    /// The rules that feed a predicate are a rewriting for it, and the reasoner has passed them all.
    fn by_feeding_rules(&self, question: &Question, suite: Exhaustive) -> Conclusion {
        let context = self.context;
        // Its module is part of the whole's, and costly to cut out.
        let omissions = match self.plan.subject.omissions[..] {
            [] => Vec::new(),
            _ => plan::omissions(context, question, &question.module(context)),
        };
        Conclusion::draw(Argument {
            method: Method::FeedingRules,
            suites: Ok(vec![(suite, self.whole.places)]),
            own: None,
            omissions: &omissions,
            ledger: Ledger {
                outcomes: &[self.whole.outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.judged.distrust.iter().cloned().collect(),
            promises: &context.promises(false),
            probes: self.judged.probes,
        })
    }

    /// A rewriting for one predicate is often finer than the one for all: a UCQ, or at least datalog.
    fn on_its_own(&self, question: Question) -> Option<Finding> {
        let context = self.context;
        if self.is_entangled || question.module(context).rules.len() > LARGEST_OWN_MODULE {
            return None;
        }
        let rewriter = Rewriter {
            steps: REWRITING_STEPS,
            choice: SuiteChoice::Auto,
            most_rules: LARGEST_OWN_MODULE,
            ..context.rewriter()
        };
        let plan = Plan::new(
            context,
            Subject::new(context, question, |module, target| {
                rewriter.rewrite(context.rules, || module, target)
            }),
        );
        let attempts = plan
            .tests
            .iter()
            .map(|(_, test)| attempt(context, self.reasoner, test))
            .collect();
        let mut own = judge_attempts(context, &plan, self.reasoner, attempts, self.tries, &|_| {});
        if !own.counterexamples.is_empty() {
            let miss = own.counterexamples.swap_remove(0);
            return Some(Finding::Refuted(Box::new(Miss {
                index: None,
                ..miss
            })));
        }
        if let Some(distrust) = &self.judged.distrust {
            own.objections = vec![distrust.clone()];
        }
        let (suite, places) = record::suite(context, &[&plan]);
        let mut outcomes = Vec::new();
        record_outcomes(context, &own.attempts, &places[0], &mut outcomes);
        let conclusion = own.conclusion(context, &plan, &places[0], &outcomes, Some(suite));
        Some(Finding::Unrefuted(conclusion))
    }
}
