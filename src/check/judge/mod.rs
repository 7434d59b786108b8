//! Runs one half of a verdict on one reasoner: its tests, its probes, and the search for a counterexample.

mod bound;
mod conditional;
pub(super) mod entities;
mod ground_probes;
mod lift;
mod miss;
pub(super) mod own;
mod probe;
mod search;

use std::sync::OnceLock;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::bound::Bound;
pub(super) use self::conditional::conditional;
pub(super) use self::miss::{Attempt, Miss, attempt};
use self::search::{Found, Search};
use super::context::{Candidate, Context};
use super::plan::{Plan, Question};
use super::run::Event;
use super::serialise;
use crate::logic::{Atom, Term, canonical_order};
use crate::reasoner::{Nature, Reasoner};
use crate::results::{Outcome, Reason, RewritingKind, Sample, SearchOutcome};
use crate::rewrite::{Guide, Rewriting};
use crate::suite::Source;
use crate::verdict::{Argument, Conclusion, Ledger, Method, OwnSuite, Places, Requirement};

/// So many of the smallest failed tests become counterexamples. The rest stay listed as failed tests.
const MOST_COUNTEREXAMPLES: usize = 500;

/// How many unfoldings a real engine is given after it has passed a rule suite.
const UNFOLDINGS_AS_PROBES: usize = 25;

/// All that was seen of one reasoner on one plan.
pub(super) struct Judged {
    /// One for each test of the plan.
    pub attempts: Vec<Attempt>,
    /// Smallest first.
    pub counterexamples: Vec<Miss>,
    /// What stands in the way of a proof, whatever the suite.
    objections: Vec<Reason>,
    pub probes: usize,
    /// The rules that the reasoner was not seen to apply, in a test or in a probe.
    unproved: FxHashSet<Source>,
    /// Something that speaks against the assumption as a whole.
    distrust: Option<Reason>,
    /// Only where it may take the place of a whole suite. The probes were then run.
    bound: Option<OnceLock<Bound>>,
}

impl Judged {
    /// `own` holds the plan's rules and tests where the result does not.
    pub fn conclusion(
        &self,
        context: &Context<'_>,
        plan: &Plan<'_>,
        places: &Places,
        outcomes: &[Outcome],
        own: Option<OwnSuite>,
    ) -> Conclusion {
        if !self.counterexamples.is_empty() {
            return Conclusion::Open(Vec::new());
        }
        let by_suite = Conclusion::draw(Argument {
            method: plan.method(),
            suites: plan.exhaustive(context).map(|suite| vec![(suite, places)]),
            own: own.clone(),
            omissions: context.omissions(&plan.subject),
            ledger: Ledger {
                outcomes: &[outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.objections.clone(),
            promises: &context.promises(plan.subject.question.query().is_some()),
            probes: self.probes,
        });
        if by_suite.proof().is_some() || self.bound.is_none() {
            return by_suite;
        }
        self.by_bound(
            context,
            plan,
            self.bound(context, plan),
            places,
            outcomes,
            own,
        )
        .unwrap_or(by_suite)
    }

    fn bound(&self, context: &Context<'_>, plan: &Plan<'_>) -> &Bound {
        let bound = self.bound.as_ref().expect("the reasoner was probed for it");
        bound.get_or_init(|| Bound::new(context, plan, &self.unproved))
    }

    /// `None` unless the bound proves all that the plan is about.
    fn by_bound(
        &self,
        context: &Context<'_>,
        plan: &Plan<'_>,
        bound: &Bound,
        places: &Places,
        outcomes: &[Outcome],
        own: Option<OwnSuite>,
    ) -> Option<Conclusion> {
        let suite = plan
            .coverage
            .exhaustive(&bound.exact(context, plan).ok()?)?;
        let conclusion = Conclusion::draw(Argument {
            method: Method::UpperBound,
            suites: Ok(vec![(suite, places)]),
            own,
            omissions: &bound.omissions,
            ledger: Ledger {
                outcomes: &[outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.distrust.iter().cloned().collect(),
            promises: &context.promises(plan.subject.question.query().is_some()),
            probes: self.probes,
        });
        conclusion.proof().is_some().then_some(conclusion)
    }
}

/// An engine that is asked the same twice may reply differently. The worse reply is the one to keep.
pub(super) fn record_outcomes(
    context: &Context<'_>,
    attempts: &[Attempt],
    places: &Places,
    outcomes: &mut Vec<Outcome>,
) {
    for (attempt, &place) in attempts.iter().zip(&places.tests) {
        match outcomes.get_mut(place) {
            None => outcomes.push(attempt.outcome(context.symbols)),
            Some(first) if !attempt.is_pass() => *first = attempt.outcome(context.symbols),
            Some(_) => {}
        }
    }
}

/// The tests that ended in neither a pass nor a miss.
pub(super) fn unfinished(attempts: &[Attempt]) -> Vec<Reason> {
    let mut errors = attempts.iter().filter_map(|attempt| match attempt {
        Attempt::Error(failure) => Some(failure),
        _ => None,
    });
    let failed = errors.next().map(|first| match 1 + errors.count() {
        failed if failed == attempts.len() => Reason::NoResult(first.clone()),
        failed => Reason::SomeWithoutResult {
            failed,
            tests: attempts.len(),
            first: first.clone(),
        },
    });
    let is_cancelled = attempts.iter().any(|it| matches!(it, Attempt::NotRun));
    failed
        .into_iter()
        .chain(is_cancelled.then_some(Reason::Cancelled))
        .collect()
}

fn failed_rules(
    context: &Context<'_>,
    rewriting: &Rewriting,
    suspects: &[Source],
    search: SearchOutcome,
) -> Reason {
    let suspects: IndexSet<Source> = suspects.iter().copied().collect();
    let rules = suspects.into_iter().map(|source| rewriting.rule(source));
    let rules = Sample::of(rules.map(|rule| serialise::rule(rule, context.theory)));
    Reason::FailedRules { rules, search }
}

pub(super) fn run_tests(
    context: &Context<'_>,
    plan: &Plan<'_>,
    candidate: &Candidate<'_>,
) -> Vec<Attempt> {
    context.stage(
        &format!(
            "Testing {} on {}",
            candidate.name,
            plan.subject.question.name()
        ),
        Some(plan.tests.len()),
    );
    let reasoner = candidate.get();
    let run = |(_, test): &(Source, _)| {
        let attempt = attempt(context, reasoner, test);
        context.tell(Event::Advanced(1));
        attempt
    };
    plan.tests.par_iter().map(run).collect()
}

pub(super) fn judge(context: &Context<'_>, plan: &Plan<'_>, candidate: &Candidate<'_>) -> Judged {
    let attempts = run_tests(context, plan, candidate);
    let name = plan.subject.question.name();
    let announce =
        |what: &str| context.stage(&format!("{what} {} on {name}", candidate.name), None);
    judge_attempts(
        context,
        plan,
        candidate.get(),
        attempts,
        context.run.options.limits.max_search,
        &announce,
    )
}

pub(super) fn judge_attempts(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    attempts: Vec<Attempt>,
    most_tries: usize,
    announce: &dyn Fn(&str),
) -> Judged {
    let judged = Judged {
        objections: unfinished(&attempts),
        attempts,
        counterexamples: Vec::new(),
        probes: 0,
        unproved: FxHashSet::default(),
        distrust: None,
        bound: None,
    };
    let question = &plan.subject.question;
    if context.inconsistency().is_some() && !matches!(question, Question::Inconsistency) {
        return Judged {
            objections: vec![Reason::InconsistentOntology],
            distrust: Some(Reason::InconsistentOntology),
            ..judged
        };
    }
    let mut hearing = Hearing {
        context,
        plan,
        reasoner,
        judged,
        misses: Vec::new(),
        suspects: Vec::new(),
    };
    for (index, (source, test)) in plan.tests.iter().enumerate() {
        let attempt = &hearing.judged.attempts[index];
        if !attempt.is_pass() {
            hearing.record(*source, Miss::of(test, attempt, Some(index)));
        }
    }
    let provable = hearing.provable();
    if let Some(rules) = provable
        .as_ref()
        .filter(|_| reasoner.nature() != Nature::Simulated)
    {
        announce("Probing");
        hearing.probe(rules);
    }
    if provable.is_none() || !hearing.misses.is_empty() || hearing.judged.distrust.is_some() {
        hearing.search(most_tries, announce);
    } else {
        hearing.name_failed_rules(SearchOutcome::NotSearched);
    }
    // A simulated reasoner that passes an exhaustive suite needs no further test.
    let is_certain = reasoner.nature() == Nature::Simulated
        && provable.is_some()
        && context.inconsistency().is_none();
    hearing.close(is_certain)
}

/// One half of a verdict, while it is being judged.
struct Hearing<'a> {
    context: &'a Context<'a>,
    plan: &'a Plan<'a>,
    reasoner: &'a dyn Reasoner,
    judged: Judged,
    /// Of the question itself.
    misses: Vec<Miss>,
    /// The rules that were failed on other tests.
    suspects: Vec<Source>,
}

impl Hearing<'_> {
    fn record(&mut self, source: Source, miss: Option<Miss>) {
        self.judged.unproved.insert(source);
        let subject = &self.plan.subject;
        match miss {
            Some(miss)
                if subject.question.is_refuted_by(&miss.test)
                    && self.context.admits(subject, &miss.test) =>
            {
                self.misses.push(miss)
            }
            Some(_) => self.suspects.push(source),
            None => {}
        }
    }

    /// The program rules that a proof would rest on, if there could be one.
    fn provable(&mut self) -> Option<Vec<Source>> {
        let (context, plan, judged) = (self.context, self.plan, &mut self.judged);
        let all = || {
            (0..plan.subject.rewriting.tested)
                .map(Source::Program)
                .collect()
        };
        // An empty suite is passed by anything, even by an engine that is not there.
        if !matches!(plan.subject.question, Question::Inconsistency) && judged.attempts.is_empty() {
            judged.distrust = self.reasoner.failure().cloned().map(Reason::NoResult);
        }
        let is_passed = judged.unproved.is_empty() && context.omissions(&plan.subject).is_empty();
        match plan.subject.question {
            // Single classes can be complete although the whole is not.
            Question::Facts => {
                judged.bound = Some(OnceLock::new());
                Some(Vec::new())
            }
            _ if is_passed && plan.exhaustive(context).is_ok() => Some(all()),
            Question::Answers(_)
                if self.misses.is_empty() && plan.subject.rewriting.has_whole_program() =>
            {
                let bound = Bound::new(context, plan, &judged.unproved);
                let exact = bound
                    .exact(context, plan)
                    .ok()
                    .filter(|_| bound.omissions.is_empty())?;
                judged.bound = Some(bound.into());
                Some(
                    exact
                        .program()
                        .iter()
                        .copied()
                        .map(Source::Program)
                        .collect(),
                )
            }
            _ => None,
        }
    }

    fn distrust(&mut self, reason: Option<Reason>) {
        self.judged.distrust = self.judged.distrust.take().or(reason);
    }

    fn probe(&mut self, rules: &[Source]) {
        let probed = probe::probe(
            self.context,
            self.plan,
            self.reasoner,
            &self.judged.attempts,
        );
        self.judged.probes += probed.count;
        self.distrust(probed.distrust);
        for (source, miss) in probed.misses {
            self.record(source, Some(miss));
        }
        // An engine may apply a rule once and not again, as one with a limit on depth does.
        if self.misses.is_empty()
            && !rules.is_empty()
            && !self.plan.subject.rewriting.goals.is_empty()
        {
            let found = search(
                self.context,
                self.plan,
                self.reasoner,
                rules,
                UNFOLDINGS_AS_PROBES,
            );
            self.judged.probes += found.tries;
            self.distrust(found.error.map(Reason::FailedProbe));
            self.distrust(found.is_hidden.then_some(Reason::HiddenByOwnAssertions));
            self.misses.extend(found.misses);
        }
    }

    fn name_failed_rules(&mut self, search: SearchOutcome) {
        if !self.suspects.is_empty() {
            let rewriting = &self.plan.subject.rewriting;
            self.judged.objections.push(failed_rules(
                self.context,
                rewriting,
                &self.suspects,
                search,
            ));
        }
    }

    fn search(&mut self, max_tries: usize, announce: &dyn Fn(&str)) {
        let (context, plan) = (self.context, self.plan);
        let is_untested = plan.coverage.tested_on_names_only().next().is_some();
        if matches!(plan.subject.question, Question::Facts)
            || (self.suspects.is_empty() && !is_untested)
        {
            return self.name_failed_rules(SearchOutcome::NotSearched);
        }
        announce("Looking for a counterexample for");
        let tries = if self.misses.is_empty() {
            max_tries
        } else {
            max_tries.min(30)
        };
        let mut found = search(context, plan, self.reasoner, &self.suspects, tries);
        if self.misses.is_empty() && found.misses.is_empty() {
            let equalities = lift::missed_equalities(plan, &self.judged.attempts);
            searching(
                context,
                plan,
                self.reasoner,
                &self.suspects,
                tries,
                |search| search.lift(&equalities, &mut found),
            );
        }
        self.name_failed_rules(
            found
                .error
                .map_or(SearchOutcome::Tried(found.tries), SearchOutcome::Failed),
        );
        self.misses.extend(found.misses);
    }

    fn close(mut self, is_certain: bool) -> Judged {
        let (context, subject, reasoner) = (self.context, &self.plan.subject, self.reasoner);
        let mut is_hidden = !self.misses.is_empty();
        let mut counterexamples = refine(
            context,
            self.plan,
            reasoner,
            std::mem::take(&mut self.misses),
        );
        if counterexamples.is_empty()
            && !is_certain
            && let Some(test) = own::test(context, subject)
        {
            self.judged.probes += 1;
            let attempt = attempt(context, reasoner, &test);
            if let Attempt::Error(failure) = &attempt {
                self.distrust(Some(Reason::NoResult(failure.clone())));
            }
            if let Some(seen) = Miss::of(&test, &attempt, None) {
                counterexamples.extend(Miss::on_data(context, subject, reasoner, &seen.test, None));
                is_hidden = true;
            }
        }
        let hidden =
            (is_hidden && counterexamples.is_empty()).then(|| match context.inconsistency() {
                Some(_) => Reason::InconsistentOntology,
                None => Reason::HiddenByOwnAssertions,
            });
        // With no query, a hidden miss concerns its own rule only.
        match subject.question {
            Question::Facts => self.judged.objections.extend(hidden),
            _ => self.distrust(hidden),
        }
        let is_cut_short = context.is_cancelled() && !self.plan.tests.is_empty();
        self.distrust(is_cut_short.then_some(Reason::Cancelled));
        let mut judged = Judged {
            counterexamples,
            ..self.judged
        };
        let distrust = judged
            .distrust
            .clone()
            .filter(|it| !judged.objections.contains(it));
        judged.objections.extend(distrust);
        judged
    }
}

/// Data on which the question itself is missed, behind the rules that the reasoner failed.
pub(super) fn misses_behind_rules(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    attempts: &[Attempt],
) -> Vec<Miss> {
    let failed = plan
        .tests
        .iter()
        .zip(attempts)
        .filter(|((_, test), attempt)| {
            matches!(attempt, Attempt::Missed { .. }) && !plan.subject.question.is_refuted_by(test)
        });
    let suspects: Vec<Source> = failed.map(|((source, _), _)| *source).collect();
    if suspects.is_empty() && plan.coverage.tested_on_names_only().next().is_none() {
        return Vec::new();
    }
    search(
        context,
        plan,
        reasoner,
        &suspects,
        context.run.options.limits.max_search,
    )
    .misses
}

/// Sets up a search that is steered towards the suspects.
fn searching<T>(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    suspects: &[Source],
    most_tries: usize,
    work: impl FnOnce(&Search<'_>) -> T,
) -> T {
    let (subject, program) = (&plan.subject, &plan.subject.rewriting.program);
    let in_program = suspects.iter().copied().filter_map(Source::in_program);
    work(&Search {
        context,
        reasoner,
        question: &subject.question,
        subject,
        maker: &subject.maker(context),
        program,
        guide: &Guide::new(program, in_program.collect(), &context.scope),
        most_tries,
        most_misses: 10,
        steps: (most_tries as u64).saturating_mul(20_000),
    })
}

fn search(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    suspects: &[Source],
    most_tries: usize,
) -> Found {
    let rewriting = &plan.subject.rewriting;
    let untested: Vec<Source> = plan.coverage.tested_on_names_only().collect();
    let all = [suspects, &untested].concat();
    let suspects: FxHashSet<Source> = all.iter().copied().collect();
    let goals = rewriting.goals.iter().zip((0..).map(Source::Goal));
    let program = rewriting
        .program
        .rules()
        .iter()
        .zip((0..).map(Source::Program));
    let starts = goals.chain(program.filter(|(rule, _)| rule.is_constraint()));
    let starts: Vec<_> = starts
        .map(|(rule, source)| (rule.clone(), suspects.contains(&source)))
        .collect();
    searching(context, plan, reasoner, &all, most_tries, |search| {
        let mut found = search.unfold(&starts);
        if rewriting.kind == RewritingKind::Rules {
            // What was not tested for unnamed individuals shows on data that demands one.
            let demands = |source| !untested.is_empty() && rewriting.rule(source).is_existential();
            let failed = plan
                .tests
                .iter()
                .filter(|(source, _)| suspects.contains(source) || demands(*source));
            let mut aboxes: Vec<&[Atom]> = failed.map(|(_, test)| &test.abox[..]).collect();
            aboxes.sort_by_key(|abox| abox.len());
            search.try_failed(&aboxes, &mut found);
        }
        found
    })
}

/// The smallest misses, shrunk, each once.
fn refine(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    mut misses: Vec<Miss>,
) -> Vec<Miss> {
    misses.sort_by_key(|miss| miss.test.abox.len());
    misses.truncate(MOST_COUNTEREXAMPLES);
    let mut misses: Vec<Miss> = misses
        .into_par_iter()
        .filter_map(|miss| miss.refine(context, &plan.subject, reasoner))
        .collect();
    // A value of the wrong datatype is the least telling way to be inconsistent.
    let is_about_values = |miss: &Miss| {
        miss.test.query.is_none() && miss.test.abox.iter().any(|atom| atom.args[1].is_literal())
    };
    misses.sort_by_key(|miss| (is_about_values(miss), miss.test.abox.len()));
    let mut seen = FxHashSet::default();
    misses.retain(|miss| seen.insert(fingerprint(context, miss)));
    misses
}

/// Equal for two misses that differ only in the names of their made-up individuals.
fn fingerprint(context: &Context<'_>, miss: &Miss) -> (Vec<Atom>, Vec<Term>, Vec<Atom>) {
    let test = &miss.test;
    let free = |term: Term| {
        if context.symbols.is_test_individual(term) {
            Term::var(term.index())
        } else {
            term
        }
    };
    let order = canonical_order(
        &test
            .abox
            .iter()
            .map(|atom| atom.map(free))
            .collect::<Vec<_>>(),
    );
    let place = |term: Term| {
        order
            .iter()
            .position(|&other| other == free(term))
            .map_or(term, Term::var)
    };
    let mut abox: Vec<Atom> = test.abox.iter().map(|atom| atom.map(place)).collect();
    abox.sort_unstable();
    let asked = test
        .query
        .iter()
        .flat_map(|query| &query.rules)
        .flat_map(|rule| &rule.body)
        .map(|atom| atom.map(place));
    (
        abox,
        test.expected.iter().flatten().copied().map(place).collect(),
        asked.collect(),
    )
}
