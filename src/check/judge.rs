//! One half of a verdict for one reasoner. This is the only place that says "complete" of a suite.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::context::{Candidate, Context};
use super::miss::{Attempt, Miss, attempt};
use super::plan::Plan;
use super::question::Question;
use super::search::{Found, Search};
use super::{probe, wording};
use crate::logic::{Atom, Term, canonical_order};
use crate::reasoner::{Nature, Reasoner};
use crate::results::{Assumption, Event, RewritingKind, Verdict};
use crate::rewrite::Guide;
use crate::suite::{Exhaustive, Source};

/// So many of the smallest failed tests become counterexamples. The rest stay listed as failed tests.
const MOST_COUNTEREXAMPLES: usize = 500;

/// How many unfoldings a real engine is given after it has passed a rule suite.
const UNFOLDINGS_AS_PROBES: usize = 25;

pub(super) struct Judged {
    pub verdict: Verdict,
    pub assumes: Assumption,
    /// One for each test of the plan.
    pub attempts: Vec<Attempt>,
    /// Smallest first.
    pub counterexamples: Vec<Miss>,
    /// Why it is undecided.
    pub reasons: Vec<String>,
    pub probes: usize,
    /// The rules that the reasoner was not seen to apply, in a test or in a probe.
    pub unproved: FxHashSet<Source>,
    /// Something that speaks against the assumption as a whole.
    pub distrust: Option<String>,
}

/// The verdict where no counterexample was found.
fn without_counterexample(
    exhaustive: Result<Exhaustive, Vec<String>>,
    attempts: &[Attempt],
    mut reasons: Vec<String>,
) -> (Verdict, Vec<String>) {
    match exhaustive {
        Ok(_) if reasons.is_empty() && attempts.iter().all(Attempt::is_pass) => {
            return (Verdict::Complete, reasons);
        }
        Ok(_) => {}
        Err(shortfalls) => reasons.extend(shortfalls),
    }
    (Verdict::Undecided, reasons)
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
    let exhaustive = plan.exhaustive(context);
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
        || (exhaustive.is_ok() && attempts.iter().all(Attempt::is_pass));
    let (mut probes, mut distrust) = (0, None);
    if could_prove && reasoner.nature() != Nature::Model {
        announce("Probing");
        let probed = probe::probe(context, plan, reasoner, &attempts);
        (probes, distrust) = (probed.count, probed.distrust);
        for (source, miss) in probed.misses {
            record(source, Some(miss));
        }
    }

    let mut reasons = wording::unfinished_tests(&attempts);
    // An empty suite is passed by anything, even by an engine that is not there.
    if attempts.is_empty() && !matches!(question, Question::Inconsistency) {
        distrust = distrust.or(reasoner.failure().map(wording::no_result));
    }
    if !suspects.is_empty() && !matches!(question, Question::Facts) {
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
        let searched = found.error.as_deref().map_or(Ok(found.tries), Err);
        reasons.push(wording::failed_rules(
            context,
            rewriting,
            &suspects,
            Some(searched),
        ));
        misses.extend(found.misses);
    } else if !suspects.is_empty() {
        reasons.push(wording::failed_rules(context, rewriting, &suspects, None));
    } else if could_prove
        && misses.is_empty()
        && reasoner.nature() != Nature::Model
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
        misses.extend(found.misses);
        distrust = distrust.or(found.error.map(|cause| wording::failed_probe(&cause)));
    }
    reasons.extend(distrust.clone());
    if context.is_cancelled() && reasons.is_empty() && !plan.tests.is_empty() {
        reasons.push(wording::CANCELLED.to_owned());
    }

    let counterexamples = refine(context, plan, reasoner, misses);
    let (verdict, reasons) = if counterexamples.is_empty() {
        without_counterexample(exhaustive, &attempts, reasons)
    } else {
        (Verdict::Incomplete, Vec::new())
    };
    Judged {
        verdict,
        assumes: plan.coverage.assumes,
        attempts,
        counterexamples,
        reasons,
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
    if suspects.is_empty() {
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
    let suspects: FxHashSet<Source> = suspects.iter().copied().collect();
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
        let failed = plan
            .tests
            .iter()
            .filter(|(source, _)| suspects.contains(source));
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
        .map(|miss| miss.refine(context, &plan.subject.prover, reasoner))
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
