//! From the outcomes of a plan's tests to all that can be seen of a reasoner on it.

use std::sync::OnceLock;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::corner::{Corner, Seed};
use super::judged::{Judged, unfinished};
use super::miss::{Attempt, Miss, attempt};
use super::suspects::{failed_rules, search, searching};
use super::{bound, lift, own, probe};
use crate::check::context::Context;
use crate::check::plan::{Plan, Question};
use crate::logic::{Atom, Rule, Term, canonical_order};
use crate::reasoner::{Nature, Reasoner};
use crate::results::{Reason, SearchOutcome};
use crate::suite::Source;

/// So many of the smallest failed tests become counterexamples. The rest stay listed as failed tests.
const MAX_COUNTEREXAMPLES: usize = 500;
/// How many unfoldings a real engine is given after it has passed a rule suite.
const UNFOLDINGS_AS_PROBES: usize = 25;

const MAX_LEADS: usize = 30;

pub(in crate::check) fn judge_attempts(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    attempts: Vec<Attempt>,
    max_tries: usize,
    announce: &dyn Fn(&str),
) -> Judged {
    let judged = Judged {
        objections: unfinished(&attempts),
        attempts,
        counterexamples: Vec::new(),
        probes: 0,
        unproved: FxHashSet::default(),
        unapplied: FxHashSet::default(),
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
        leads: Vec::new(),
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
        hearing.search(max_tries, announce);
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
    /// Patterns of data on which it may miss an answer.
    leads: Vec<Rule>,
}

impl Hearing<'_> {
    fn record(&mut self, source: Source, miss: Option<Miss>) {
        self.judged.unproved.insert(source);
        if !miss
            .as_ref()
            .and_then(|it| it.index)
            .is_some_and(|it| self.plan.coverage.is_clashing(it))
        {
            self.judged.unapplied.insert(source);
        }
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
                let bound = bound::bound(context, plan, &judged.unapplied);
                self.leads = bound.leads().iter().take(MAX_LEADS).cloned().collect();
                let exact = bound::exact(context, plan, &bound)
                    .ok()
                    .filter(|_| context.omissions_of_bound(&plan.subject).is_empty())?;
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
        let is_inexact =
            !plan.subject.rewriting.is_exact() && plan.subject.question.query().is_some();
        if matches!(plan.subject.question, Question::Facts)
            || (self.suspects.is_empty() && self.leads.is_empty() && !is_untested && !is_inexact)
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
            let equalities = lift::missed_equalities(context, plan, &self.judged.attempts);
            searching(
                context,
                plan,
                self.reasoner,
                &self.suspects,
                tries,
                |search| {
                    search.lift(&equalities, &mut found);
                    let corner = Corner::new(context, plan, &self.judged.unapplied);
                    let tests = self
                        .leads
                        .iter()
                        .filter_map(|it| search.maker.tests_of(it).next());
                    for test in tests.filter(|it| it.is_in_scope).take(tries) {
                        if !found.misses.is_empty() {
                            break;
                        }
                        let (data, answer, row) =
                            (test.abox, Vec::new(), test.expected[0].to_vec());
                        corner.search(search, &Seed { data, answer, row }, &mut found);
                    }
                    search.glue(plan, &corner.lower, &mut found);
                },
            );
        }
        self.name_failed_rules(match found.error {
            Some(failure) => SearchOutcome::Failed(failure),
            None if found.is_cut_short => SearchOutcome::Tried(found.tries),
            None => SearchOutcome::Exhausted(found.tries),
        });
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

/// The smallest misses, shrunk, each once.
fn refine(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    mut misses: Vec<Miss>,
) -> Vec<Miss> {
    misses.sort_by_key(|miss| miss.test.abox.len());
    // For a query with an algebra these are only leads, and each class and property gets its own.
    let is_for_algebra = context.asked[..] != context.theory.vocabulary[..];
    misses.truncate(if is_for_algebra {
        MAX_LEADS
    } else {
        MAX_COUNTEREXAMPLES
    });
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
