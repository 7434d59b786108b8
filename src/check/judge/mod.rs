//! Runs one half of a verdict on one reasoner: its tests, its probes, and the search for a counterexample.

pub(super) mod entities;
mod ground_probes;
mod miss;
pub(super) mod own;
mod probe;
mod search;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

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
use crate::verdict::{Argument, Conclusion, Ledger, OwnSuite, Places, Requirement};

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
        Conclusion::draw(Argument {
            method: plan.method(),
            suites: plan.exhaustive(context).map(|suite| vec![(suite, places)]),
            own,
            omissions: &plan.subject.omissions,
            ledger: Ledger {
                outcomes: &[outcomes],
                requirement: Requirement::Passed,
            },
            objections: self.objections.clone(),
            promises: &context.promises(plan.subject.question.query().is_some()),
            probes: self.probes,
        })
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
    let rules = suspects.into_iter().map(|source| match source {
        Source::Goal(index) => &rewriting.goals[index],
        Source::Program(index) => &rewriting.program.rules()[index],
    });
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
    let (question, rewriting) = (&plan.subject.question, &plan.subject.rewriting);
    if context.inconsistency().is_some() && !matches!(question, Question::Inconsistency) {
        return Judged {
            attempts,
            counterexamples: Vec::new(),
            objections: vec![Reason::InconsistentOntology],
            probes: 0,
            unproved: FxHashSet::default(),
            distrust: Some(Reason::InconsistentOntology),
        };
    }
    let is_exhaustive = plan.subject.omissions.is_empty() && plan.exhaustive(context).is_ok();
    let mut unproved = FxHashSet::default();
    let (mut misses, mut suspects) = (Vec::new(), Vec::new());
    let mut record = |source: Source, miss: Option<Miss>| {
        unproved.insert(source);
        match miss {
            Some(miss) if question.is_refuted_by(&miss.test) => misses.push(miss),
            Some(_) => suspects.push(source),
            None => {}
        }
    };
    for (index, ((source, test), attempt)) in plan
        .tests
        .iter()
        .zip(&attempts)
        .enumerate()
        .filter(|(_, (_, a))| !a.is_pass())
    {
        record(*source, Miss::of(test, attempt, Some(index)));
    }

    // Without a query, single classes can be complete although the whole is not.
    let could_prove = matches!(question, Question::Facts)
        || (is_exhaustive && attempts.iter().all(Attempt::is_pass));
    let (mut probes, mut distrust) = (0, None);
    if could_prove && reasoner.nature() != Nature::Simulated {
        announce("Probing");
        let probed = probe::probe(context, plan, reasoner, &attempts);
        (probes, distrust) = (probed.count, probed.distrust);
        for (source, miss) in probed.misses {
            record(source, Some(miss));
        }
    }

    let mut reasons = unfinished(&attempts);
    // An empty suite is passed by anything, even by an engine that is not there.
    if attempts.is_empty() && !matches!(question, Question::Inconsistency) {
        distrust = distrust.or(reasoner.failure().cloned().map(Reason::NoResult));
    }
    let mut is_hidden = false;
    let is_untested = plan.coverage.tested_on_names_only().next().is_some();
    if (!suspects.is_empty() || is_untested) && !matches!(question, Question::Facts) {
        announce("Looking for a counterexample for");
        let found = search(
            context,
            plan,
            reasoner,
            &suspects,
            if misses.is_empty() {
                most_tries
            } else {
                most_tries.min(30)
            },
        );
        let searched = found
            .error
            .map_or(SearchOutcome::Tried(found.tries), SearchOutcome::Failed);
        reasons.extend(
            (!suspects.is_empty()).then(|| failed_rules(context, rewriting, &suspects, searched)),
        );
        misses.extend(found.misses);
    } else if !suspects.is_empty() {
        reasons.push(failed_rules(
            context,
            rewriting,
            &suspects,
            SearchOutcome::NotSearched,
        ));
    } else if could_prove
        && misses.is_empty()
        && reasoner.nature() != Nature::Simulated
        && !rewriting.goals.is_empty()
    {
        // An engine may apply a rule once and not again, as one with a limit on depth does.
        let all: Vec<Source> = (0..rewriting.tested).map(Source::Program).collect();
        let found = if all.is_empty() {
            Found::default()
        } else {
            search(context, plan, reasoner, &all, UNFOLDINGS_AS_PROBES)
        };
        probes += found.tries;
        is_hidden = found.is_hidden;
        misses.extend(found.misses);
        distrust = distrust.or(found.error.map(Reason::FailedProbe));
    }
    is_hidden |= !misses.is_empty();
    let mut counterexamples = refine(context, plan, reasoner, misses);
    // A simulated reasoner that passes an exhaustive suite needs no further test.
    let is_certain =
        reasoner.nature() == Nature::Simulated && could_prove && context.inconsistency().is_none();
    if counterexamples.is_empty()
        && !is_certain
        && let Some(test) = own::test(context, &plan.subject)
    {
        probes += 1;
        let attempt = attempt(context, reasoner, &test);
        if let Attempt::Error(failure) = &attempt {
            distrust.get_or_insert(Reason::NoResult(failure.clone()));
        }
        if let Some(seen) = Miss::of(&test, &attempt, None) {
            counterexamples.extend(Miss::on_data(
                context,
                &plan.subject,
                reasoner,
                &seen.test,
                None,
            ));
            is_hidden = true;
        }
    }
    reasons.extend(
        distrust
            .iter()
            .filter(|it| !reasons.contains(it))
            .cloned()
            .collect::<Vec<_>>(),
    );
    reasons.extend(is_hidden.then(|| match context.inconsistency() {
        Some(_) => Reason::InconsistentOntology,
        None => Reason::HiddenByOwnAssertions,
    }));
    if context.is_cancelled() && reasons.is_empty() && !plan.tests.is_empty() {
        reasons.push(Reason::Cancelled);
    }

    Judged {
        counterexamples,
        attempts,
        objections: reasons,
        probes,
        unproved,
        distrust,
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

fn search(
    context: &Context<'_>,
    plan: &Plan<'_>,
    reasoner: &dyn Reasoner,
    suspects: &[Source],
    most_tries: usize,
) -> Found {
    let rewriting = &plan.subject.rewriting;
    let untested: Vec<Source> = plan.coverage.tested_on_names_only().collect();
    let suspects: FxHashSet<Source> = suspects.iter().chain(&untested).copied().collect();
    let in_program = suspects.iter().filter_map(|source| {
        if let Source::Program(index) = source {
            Some(*index)
        } else {
            None
        }
    });
    let guide = Guide::new(&rewriting.program, in_program.collect(), &context.scope);
    let goals = rewriting
        .goals
        .iter()
        .enumerate()
        .map(|(index, goal)| (goal, Source::Goal(index)));
    let program = rewriting
        .program
        .rules()
        .iter()
        .enumerate()
        .map(|(index, rule)| (rule, Source::Program(index)));
    let starts = goals.chain(program.filter(|(rule, _)| rule.is_constraint()));
    let search = Search {
        context,
        reasoner,
        question: &plan.subject.question,
        subject: &plan.subject,
        maker: &plan.subject.maker(context),
        program: &rewriting.program,
        guide: &guide,
        most_tries,
        most_misses: 10,
        steps: (most_tries as u64).saturating_mul(20_000),
    };
    let starts: Vec<_> = starts
        .map(|(rule, source)| (rule.clone(), suspects.contains(&source)))
        .collect();
    let mut found = search.unfold(&starts);
    if rewriting.kind == RewritingKind::Rules {
        // What was not tested for unnamed individuals shows on data that demands one.
        let demands = |source: &Source| {
            !untested.is_empty()
                && matches!(*source, Source::Program(index) if rewriting.program.rules()[index].is_existential())
        };
        let failed = plan
            .tests
            .iter()
            .filter(|(source, _)| suspects.contains(source) || demands(source));
        let mut aboxes: Vec<&[Atom]> = failed.map(|(_, test)| &test.abox[..]).collect();
        aboxes.sort_by_key(|abox| abox.len());
        search.try_failed(&aboxes, &mut found);
    }
    found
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
