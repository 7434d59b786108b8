//! The ways to settle one class or property, on all data or under the conditions.

use std::cell::LazyCell;
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::leads::Leads;
use super::seeds;
use crate::check::context::Context;
use crate::check::judge::alone::judge_alone;
use crate::check::judge::bound;
use crate::check::judge::corner::{Corner, Seed};
use crate::check::judge::judged::Judged;
use crate::check::judge::lift::MissedEquality;
use crate::check::judge::miss::{Attempt, Miss};
use crate::check::judge::search::{Found, Search};
use crate::check::plan::{self, Plan, Question};
use crate::logic::{Atom, Head, Pred, Rule, Term, Unifier};
use crate::options::SuiteChoice;
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::results::{Omission, Outcome, Reason};
use crate::rewrite::{Exact, Guide, Rewriter, Source, UpperBound};
use crate::suite::TestMaker;
use crate::verdict::{Argument, Conclusion, Ledger, Method, Places, Requirement};

/// There may be thousands of entities, so each gets a small share of the budgets.
const SHARE_OF_SEARCH: usize = 50;
const MIN_TRIES: usize = 20;
const STEPS_OF_A_TRY: u64 = 7_500;
const REWRITING_STEPS: u64 = 300_000;
/// With disjunctions, each try searches for a model of all rules. With so many rules, `--max-search`
/// entities are unfolded, and a quarter of that with twice as many.
const MANY_RULES: usize = 1_000;
/// For each try of `--max-search`, so many rules are rewritten for single entities.
const RULES_FOR_A_TRY: usize = 2;
const MAX_FAILED_TESTS: usize = 5;
const MAX_EXTENSIONS: usize = 8;
const MAX_SEEDS: usize = 4;
/// Missed equalities are sought behind so many rules.
const MAX_EQUATING_RULES: usize = 60;

/// The check of all ground queries, as it stands in the result.
#[derive(Clone, Copy)]
pub(in crate::check) struct Whole<'a> {
    pub plan: &'a Plan<'a>,
    pub places: &'a Places,
    pub outcomes: &'a [Outcome],
    pub conclusion: &'a Conclusion,
}

pub(super) struct Inquiry<'a> {
    context: &'a Context<'a>,
    whole: Whole<'a>,
    reasoner: &'a dyn Reasoner,
    judged: &'a Judged,
    bound: &'a UpperBound,
    guide: Guide,
    pub corner: Corner<'a>,
    /// For each predicate.
    tries: usize,
    /// For each predicate, the failed tests that ask for it alone, the smallest first.
    failed: FxHashMap<Pred, Vec<usize>>,
}

/// The one predicate that a test asks about.
pub(super) fn asked(query: Option<&Arc<Query>>) -> Option<Pred> {
    let mut preds = query?.preds();
    preds.next().filter(|_| preds.next().is_none())
}

impl<'a> Inquiry<'a> {
    pub fn new(
        context: &'a Context<'a>,
        whole: Whole<'a>,
        reasoner: &'a dyn Reasoner,
        judged: &'a Judged,
        bound: &'a UpperBound,
    ) -> Self {
        let plan = whole.plan;
        let mut failed: FxHashMap<Pred, Vec<usize>> = FxHashMap::default();
        let mut suspects: Vec<Source> = plan.coverage.tested_on_names_only().collect();
        for (index, ((source, test), attempt)) in
            plan.tests.iter().zip(&judged.attempts).enumerate()
        {
            if matches!(attempt, Attempt::Missed { .. }) {
                suspects.push(*source);
                if let Some(pred) =
                    asked(test.query.as_ref()).filter(|_| Question::Facts.is_refuted_by(test))
                {
                    failed.entry(pred).or_default().push(index);
                }
            }
        }
        failed
            .values_mut()
            .for_each(|tests| tests.sort_by_key(|&it| plan.tests[it].1.abox.len()));
        let suspects = suspects.into_iter().filter_map(Source::in_program);
        Self {
            guide: Guide::new(
                &plan.subject.rewriting.program,
                suspects.collect(),
                &context.scope,
            ),
            corner: Corner::new(context, plan, &judged.unapplied),
            tries: MIN_TRIES.max(context.run.options.limits.max_search / SHARE_OF_SEARCH),
            context,
            whole,
            reasoner,
            judged,
            bound,
            failed,
        }
    }

    /// By the rules that feed the predicates if the reasoner has passed them all, else by the bound.
    /// The error says that the rules are not enough, so that a counterexample may be had.
    pub fn prove(&self, preds: &[Pred]) -> Result<Conclusion, Vec<Reason>> {
        let (context, plan) = (self.context, self.whole.plan);
        // Whatever was not read or translated can only take models away.
        let mut empty = context.empty_among(preds.iter().copied());
        empty.extend(context.scope.names_stay_apart().then_some(Pred::SAME));
        empty.extend(context.scope.nothing);
        let unsatisfiable = Exact::of_unsatisfiable(preds, &empty);
        if let Some(concluded) =
            unsatisfiable.and_then(|it| self.draw(Method::Unsatisfiable, &it, &[]))
        {
            return Ok(concluded);
        }
        let bounded = bound::exact_for(self.bound, preds);
        let is_passed = |exact: &Exact| {
            let mut rules = exact.program().iter();
            rules.all(|&it| !self.judged.unproved.contains(&Source::Program(it)))
        };
        let feeding = plan.subject.rewriting.exact_for(preds).filter(is_passed);
        // Its module is part of the whole's, and costly to cut out.
        let module = LazyCell::new(|| context.rules.answer_module(preds.iter().copied()));
        let draw = |method, exact: &Exact| {
            let allows_for_values =
                method == Method::UpperBound && plan.subject.rewriting.keeps_module();
            let omissions = match context.omissions(&plan.subject) {
                [] => Vec::new(),
                _ => plan::omissions(context, &Question::Facts, &module, allows_for_values),
            };
            self.draw(method, exact, &omissions)
        };
        let by_feeding = match feeding.and_then(|exact| draw(Method::FeedingRules, &exact)) {
            Some(proved @ Conclusion::Proved(_)) => return Ok(proved),
            other => other,
        };
        let by_bound = bounded
            .as_ref()
            .ok()
            .and_then(|exact| draw(Method::UpperBound, exact));
        by_bound.or(by_feeding).ok_or_else(|| {
            let blocker = bounded.as_ref().err();
            vec![Reason::UnprovedEntity(
                blocker.and_then(|&it| bound::blocking_rule(context, plan, it)),
            )]
        })
    }

    fn draw(&self, method: Method, exact: &Exact, omissions: &[Omission]) -> Option<Conclusion> {
        let suite = self.whole.plan.coverage.exhaustive(exact)?;
        Some(Conclusion::draw(Argument {
            method,
            suites: Ok(vec![(suite, self.whole.places)]),
            own: None,
            omissions,
            ledger: Ledger {
                outcomes: &[self.whole.outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.judged.doubts(self.context),
            promises: &self.context.promises(false),
            probes: self.judged.probes,
        }))
    }

    fn refine(&self, miss: Miss) -> Option<Miss> {
        miss.refine(self.context, &self.whole.plan.subject, self.reasoner)
    }

    /// A failed test or probe that asks for the predicate.
    pub fn seen(&self, pred: Pred) -> Option<Miss> {
        let plan = self.whole.plan;
        let tests = self
            .failed
            .get(&pred)
            .into_iter()
            .flatten()
            .take(MAX_FAILED_TESTS);
        let misses = tests
            .filter_map(|&it| Miss::of(&plan.tests[it].1, &self.judged.attempts[it], Some(it)));
        let is_in_scope = |miss: &Miss| self.context.admits(&plan.subject, &miss.test);
        misses
            .filter(is_in_scope)
            .find_map(|miss| self.refine(miss))
            .or_else(|| {
                let probed = self
                    .judged
                    .counterexamples
                    .iter()
                    .filter(|miss| miss.index.is_none());
                probed
                    .filter(|miss| asked(miss.test.query.as_ref()) == Some(pred))
                    .find(|it| is_in_scope(it))
                    .cloned()
            })
    }

    fn searching(&self, pred: Pred, work: impl FnOnce(&Search<'_>, &mut Found)) -> Option<Miss> {
        if self.context.is_cancelled() {
            return None;
        }
        let subject = &self.whole.plan.subject;
        let query = Arc::new(Query::members(pred, self.context.symbols));
        let search = Search {
            context: self.context,
            reasoner: self.reasoner,
            question: &Question::Answers(Arc::clone(&query)),
            subject,
            maker: &TestMaker {
                query: Some(query),
                ..subject.maker(self.context)
            },
            program: &subject.rewriting.program,
            guide: &self.guide,
            max_tries: self.tries,
            max_misses: 1,
            steps: STEPS_OF_A_TRY.saturating_mul(self.tries as u64),
        };
        let mut found = Found::default();
        work(&search, &mut found);
        self.refine(found.misses.pop()?)
    }

    pub fn follow(&self, pred: Pred, leads: &Leads) -> Option<Miss> {
        self.searching(pred, |search, found| {
            _ = leads
                .of(pred)
                .any(|(data, row)| search.try_data(data, row, found))
        })
    }

    /// The rules with the predicate in their head, the smallest first.
    fn deriving(&self, pred: Pred) -> Vec<&Rule> {
        let program = &self.whole.plan.subject.rewriting.program;
        let rules = program
            .deriving(pred)
            .iter()
            .map(|&it| &program.rules()[it]);
        let is_fit = |rule: &Rule| {
            self.context.scope.admits_body(rule) && !rule.body_preds().any(|it| it == Pred::SAME)
        };
        let mut rules: Vec<_> = rules.filter(|rule| is_fit(rule)).collect();
        rules.sort_by_key(|rule| {
            (
                rule.disjuncts().len(),
                rule.body.len() + rule.head_preds().count(),
            )
        });
        rules
    }

    /// A rule for the predicate, with an unnamed individual in its body.
    pub fn through_unnamed(&self, pred: Pred, leads: &Leads) -> Option<Miss> {
        let rules = self
            .deriving(pred)
            .into_iter()
            .filter(|it| !it.is_disjunctive() && !it.is_existential());
        let patterns = rules.flat_map(|rule| leads.with_unnamed(rule, pred));
        let patterns: Vec<Rule> = patterns.take(MAX_EXTENSIONS).collect();
        patterns.first()?;
        self.searching(pred, |search, found| {
            let mut tests = patterns
                .iter()
                .filter_map(|it| search.maker.tests_of(it).next());
            tests.any(|it| search.try_data(&it.abox, &it.expected[0], found));
        })
    }

    /// Makes a fact certain that a disjunctive or existential rule, or a lead, makes possible.
    pub fn corner(&self, pred: Pred, leads: &Leads) -> Option<Miss> {
        self.searching(pred, |search, found| {
            let rules = self
                .deriving(pred)
                .into_iter()
                .filter(|it| it.is_disjunctive() || it.is_existential());
            let rules = Vec::from_iter(rules);
            let seeds = |rule: &&Rule| seeds::of_rule(self.context, search.maker, rule, pred);
            let forced = rules
                .iter()
                .skip(MAX_SEEDS)
                .filter(|it| it.is_disjunctive() && self.corner.can_force(search.maker, it, pred));
            let of_leads = leads.of(pred).map(|(data, row)| Seed {
                data: data.to_vec(),
                answer: vec![Atom::binary(pred, row[0], row[row.len() - 1])],
                row: row.to_vec(),
            });
            let further = forced
                .flat_map(seeds)
                .take(MAX_SEEDS / 2)
                .chain(of_leads.take(MAX_SEEDS / 2));
            let mut seeds = rules.iter().flat_map(seeds).take(MAX_SEEDS).chain(further);
            seeds.any(|it| self.corner.search(search, &it, found));
        })
    }

    /// Equalities of two names that are missed behind a missed fact, an unnamed individual or a count.
    pub fn equalities(
        &self,
        missed: &FxHashMap<Pred, &Miss>,
        leads: &Leads,
    ) -> Vec<MissedEquality> {
        let behind = |&rule: &&Rule| {
            self.searching(Pred::SAME, |search, found| {
                if rule.is_disjunctive() {
                    let seeds = seeds::of_rule(self.context, search.maker, rule, Pred::SAME);
                    seeds.iter().any(|it| self.corner.search(search, it, found));
                    return;
                }
                let extended =
                    |atom: &Atom| self.extension(Pred::SAME, rule, *atom, missed.get(&atom.pred)?);
                if !rule
                    .body
                    .iter()
                    .filter_map(extended)
                    .any(|it| search.try_pattern(&it, found))
                {
                    let patterns = leads.with_unnamed(rule, Pred::SAME).into_iter();
                    let mut tests = patterns.filter_map(|it| search.maker.tests_of(&it).next());
                    tests.any(|it| search.try_data(&it.abox, &it.expected[0], found));
                }
            })
        };
        let mut rules = self.deriving(Pred::SAME);
        rules.truncate(MAX_EQUATING_RULES);
        let mut misses: Vec<Miss> = rules.par_iter().filter_map(behind).collect();
        misses.extend(misses.is_empty().then(|| self.unfold(Pred::SAME)).flatten());
        misses.iter().flat_map(MissedEquality::of_miss).collect()
    }

    /// How many entities [`Self::unfold`] may be called for.
    pub fn max_unfolded(&self) -> usize {
        let (subject, limits) = (&self.whole.plan.subject, &self.context.run.options.limits);
        match subject.prover.has_disjunction() {
            true => {
                limits.max_search.saturating_mul(MANY_RULES.pow(2))
                    / subject
                        .rewriting
                        .program
                        .rules()
                        .len()
                        .max(1)
                        .saturating_pow(2)
            }
            false => usize::MAX,
        }
    }

    pub fn unfold(&self, pred: Pred) -> Option<Miss> {
        self.searching(pred, |search, found| {
            let program = search.program;
            let is_disjunctive = |&index: &usize| program.rules()[index].is_disjunctive();
            let has_disjunction = program
                .feeding([pred, Pred::SAME])
                .0
                .iter()
                .any(is_disjunctive);
            let constraints = program
                .rules()
                .iter()
                .filter(|rule| has_disjunction && rule.is_constraint());
            let query = search.question.query().into_iter().flat_map(|it| &it.rules);
            *found = search.unfold(&Vec::from_iter(
                query.chain(constraints).map(|rule| (rule.clone(), false)),
            ));
        })
    }

    pub fn lift(&self, pred: Pred, equalities: &[MissedEquality]) -> Option<Miss> {
        self.searching(pred, |search, found| search.lift(equalities, found))
    }

    /// A fact that is missed is missed as a premise too.
    ///
    /// ```text
    /// A ⊨ Q(a), missed     Q(x), rest → P(…)
    /// --------------------------------------
    ///          A ∪ rest[x/a] ⊨ P(…)
    /// ```
    pub fn extend(&self, pred: Pred, missed: &FxHashMap<Pred, &Miss>) -> Option<Miss> {
        let program = &self.whole.plan.subject.rewriting.program;
        let rules = program
            .deriving(pred)
            .iter()
            .map(|&it| &program.rules()[it]);
        let rules = rules
            .filter(|rule| !rule.is_disjunctive() && !rule.body_preds().any(|it| it == Pred::SAME));
        let premises = rules.flat_map(|rule| rule.body.iter().map(move |atom| (rule, atom)));
        let patterns = premises
            .filter_map(|(rule, atom)| self.extension(pred, rule, *atom, missed.get(&atom.pred)?));
        let patterns = patterns.filter(|pattern| self.context.scope.admits_body(pattern));
        let mut patterns: Vec<Rule> = patterns.take(10 * MAX_EXTENSIONS).collect();
        patterns.sort_by_key(|pattern| pattern.body.len());
        patterns.first()?;
        self.searching(pred, |search, found| {
            patterns
                .iter()
                .take(MAX_EXTENSIONS)
                .any(|it| search.try_pattern(it, found));
        })
    }

    fn extension(&self, pred: Pred, rule: &Rule, premise: Atom, miss: &Miss) -> Option<Rule> {
        let symbols = self.context.symbols;
        let is_named = |atom: &&Atom| !atom.map(|term| rule.skolemised(term)).has_null();
        let conclusion = rule
            .disjuncts()
            .first()?
            .iter()
            .filter(is_named)
            .find(|atom| atom.pred == pred)?;
        let terms = miss.test.abox.iter().flat_map(|atom| atom.args);
        let made_up: IndexSet<Term> = terms.filter(|&it| symbols.is_test_individual(it)).collect();
        let open = |term: Term| {
            made_up
                .get_index_of(&term)
                .map_or(term, |at| Term::var(rule.variables() + at))
        };
        let fact = miss.test.fact()?;

        let mut unifier = Unifier::default();
        unifier.add_variables(rule.variables() + made_up.len());
        unifier.unify_atoms(premise, fact.map(open)).then_some(())?;
        let rest = rule.body.iter().copied().filter(|atom| *atom != premise);
        let body = rest.chain(miss.test.abox.iter().map(|atom| atom.map(open)));
        let head = Head::Answer(unifier.apply(*conclusion).terms().into());
        Rule::simplified(
            body.map(|it| unifier.apply(it)).collect(),
            &head,
            miss.test.origin.with(&rule.origin),
            symbols,
        )
    }

    /// How many entities [`Self::on_its_own`] may be called for. Each has the rules that equality needs.
    pub fn max_on_their_own(&self) -> usize {
        let shared = self.context.rules.answer_module([]).rules.len();
        let rules = self
            .context
            .run
            .options
            .limits
            .max_search
            .saturating_mul(RULES_FOR_A_TRY);
        rules / shared.max(MIN_TRIES)
    }

    /// A rewriting for one predicate is often finer than the one for all: a UCQ, or at least datalog.
    pub fn on_its_own(&self, pred: Pred) -> Option<Result<Conclusion, Box<Miss>>> {
        let context = self.context;
        let question = Question::Answers(Arc::new(Query::members(pred, context.symbols)));
        let max_rules = context.run.options.limits.max_search / RULES_FOR_A_TRY;
        if context.is_cancelled() || question.module(context).rules.len() > max_rules {
            return None;
        }
        let rewriter = Rewriter {
            steps: REWRITING_STEPS,
            choice: SuiteChoice::Auto,
            max_rules,
            ..context.rewriter()
        };
        let distrust = self.judged.distrust.as_ref();
        Some(judge_alone(
            context,
            question,
            &rewriter,
            self.reasoner,
            self.tries,
            distrust,
        ))
    }
}
