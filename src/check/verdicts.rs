//! The calls behind `check`, `rewrite` and `suite`.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::adapted::Workaround;
use super::algebra::{self, Grounds, Survey};
use super::analysis::Analysis;
use super::context::{Candidate, Context};
use super::error::CheckError;
use super::judge::{self, Judged, entities};
use super::plan::{Plan, Question, Subject, or_ground};
use super::record::Layout;
use super::run::{Event, OnEvent, Run};
use super::workers;
use crate::logic::Rule;
use crate::query::Query;
use crate::results::{self, Outcome, RewritingNote, ScopeNote, Shortfall};
use crate::rewrite::Target;
use crate::verdict::{Cell, Conclusion, Evidence, Places, QueryResult};

impl Analysis {
    pub(crate) fn rewrite(
        &self,
        query: Option<&Query>,
        run: &Run<'_>,
    ) -> Result<results::Rewriting, CheckError> {
        let context = Context::new(self, run)?;
        let survey = Survey::of(&context, query);
        let answers = subject(&context, survey.as_ref(), query);
        let bottom = Subject::inconsistency(&context);
        let halves: Vec<&Subject<'_>> = std::iter::once(&answers).chain(&bottom).collect();
        let mut rewriting = Layout::new(&context, &halves).rewriting;
        // A variable that may be an individual or a literal gives two rules, which read alike.
        if query.is_some_and(|it| it.rules.len() > 1) {
            let mut seen = rustc_hash::FxHashSet::default();
            rewriting.query_rules.retain(|rule| {
                let mut body = rule.body.clone();
                body.sort_unstable();
                match &rule.head {
                    results::Head::Answer(row) if rule.conditions.is_empty() => {
                        seen.insert((row.clone(), body))
                    }
                    _ => true,
                }
            });
        }
        Ok(rewriting)
    }

    /// The query's minimal UCQ, if it has one.
    pub(crate) fn ucq(
        &self,
        query: &Query,
        run: &Run<'_>,
    ) -> Result<Option<Vec<Rule>>, CheckError> {
        let context = Context::new(self, run)?;
        let (question, module) = (Question::of(&context, Some(query)), OnceLock::new());
        let Some(query) = question.query() else {
            return Ok(None);
        };
        let rewriting = context.rewriter().rewrite(
            context.rules,
            || module.get_or_init(|| question.module(&context)),
            Target::Answers(&query.rules),
        );
        let is_ucq = rewriting.kind == results::RewritingKind::Ucq && rewriting.is_exact();
        Ok(is_ucq.then_some(rewriting.goals))
    }

    /// Hands out the tests one by one. The rewriting's notes say if they are not exhaustive.
    pub(crate) fn suite(
        &self,
        query: Option<&Query>,
        run: &Run<'_>,
        each: &mut dyn FnMut(results::Test),
    ) -> Result<results::Rewriting, CheckError> {
        let context = Context::new(self, run)?;
        let survey = Survey::of(&context, query);
        let answers = subject(&context, survey.as_ref(), query);
        let bottom = Subject::inconsistency(&context);
        let halves: Vec<&Subject<'_>> = std::iter::once(&answers).chain(&bottom).collect();
        let mut layout = Layout::new(&context, &halves);
        for (half, subject) in halves.iter().enumerate() {
            let coverage = subject.make_tests(&context, &mut |source, test| {
                layout.test(half, source, &test).map(&mut *each);
                ControlFlow::Continue(())
            });
            let notes = super::plan::uncovered(&context, &coverage);
            let notes = notes.into_iter().map(|uncovered| RewritingNote {
                for_consistency: false,
                shortfall: Shortfall::Uncovered(uncovered),
            });
            layout.rewriting.notes.extend(notes);
        }
        let own = survey
            .iter()
            .flat_map(|it| algebra::own_tests(it, &answers));
        own.for_each(each);
        Ok(layout.rewriting)
    }

    /// With no queries, checks all ground queries at once.
    pub(crate) fn check(
        &self,
        queries: &[Query],
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Vec<QueryResult>, CheckError> {
        self.check_with(queries, reasoners, None, run)
    }

    /// Every question to a reasoner goes through the workaround.
    pub(crate) fn check_with(
        &self,
        queries: &[Query],
        reasoners: &[String],
        workaround: Option<&dyn Workaround>,
        run: &Run<'_>,
    ) -> Result<Vec<QueryResult>, CheckError> {
        let context = Context::new(self, run)?;
        let mut candidates = context.reasoners(reasoners)?;
        for candidate in &mut candidates {
            candidate.workaround = workaround;
        }
        // Where nothing can be contradicted there are no tests, so that is proved even unasked.
        let bottom = (!run.options.assume_consistent || context.cannot_clash()).then(|| {
            Plan::new(
                &context,
                Subject::rewritten(&context, Question::Inconsistency),
            )
        });
        // Consistency does not depend on the query.
        let consistency: Vec<OnceLock<Judged>> =
            reasoners.iter().map(|_| OnceLock::new()).collect();

        let queries = or_ground(queries);
        let check_one = |index: usize, on_event: OnEvent<'_>| {
            let run = Run { on_event, ..*run };
            let (context, query) = (context.for_run(&run), queries[index]);
            let survey = Survey::of(&context, query);
            let context = survey.as_ref().map_or(&context, |it| &it.context);
            let plan = Plan::new(context, subject(context, survey.as_ref(), query));
            let plans: Vec<&Plan<'_>> = std::iter::once(&plan).chain(&bottom).collect();
            let (suite, places) = super::record::suite(context, &plans);
            let mut scope = super::plan::scope(context, query);
            scope.extend(survey.iter().flat_map(Survey::notes));
            let mut result = QueryResult {
                name: query
                    .map_or(Question::Facts.name(), |it| &it.name)
                    .to_owned(),
                sparql: query.map(|query| query.sparql.clone()),
                rewriting: suite.rewriting,
                scope,
                inconsistency: context.inconsistency().cloned(),
                unsatisfiable: query.map_or_else(|| context.unsatisfiable(), |_| Vec::new()),
                tests: suite.tests,
                cells: Vec::new(),
            };
            context.tell(Event::Query(index, &result));
            for (candidate, consistency) in candidates.iter().zip(&consistency) {
                let cell = cell(
                    context,
                    candidate,
                    survey.as_ref(),
                    &plans,
                    &places,
                    consistency,
                );
                let reasoner = candidate.get();
                if survey.is_some() && reasoner.version().is_some() && !reasoner.evaluates_sparql()
                {
                    result
                        .scope
                        .push(ScopeNote::EvaluatedOnTop(cell.reasoner.clone()));
                }
                result.cells.push(cell);
                context.tell(Event::Query(index, &result));
            }
            result
        };
        // Simulated reasoners never wait. A store under two names would load their TBoxes in turn for each test.
        let engines: Vec<_> = candidates
            .iter()
            .filter_map(|candidate| candidate.specification.engine())
            .collect();
        let is_shared = (1..engines.len()).any(|at| {
            engines[..at]
                .iter()
                .any(|other| other.is_shared_with(engines[at]))
        });
        Ok(if engines.is_empty() || is_shared {
            (0..queries.len())
                .map(|index| check_one(index, run.on_event))
                .collect()
        } else {
            workers::map(queries.len(), run.on_event, check_one)
        })
    }
}

fn subject<'a>(
    context: &Context<'a>,
    survey: Option<&Survey<'a>>,
    query: Option<&Query>,
) -> Subject<'a> {
    survey.map_or_else(|| Subject::answers(context, query), Survey::subject)
}

/// `plans` is that of the answers, and that of consistency where it is judged.
fn cell(
    context: &Context<'_>,
    candidate: &Candidate<'_>,
    survey: Option<&Survey<'_>>,
    plans: &[&Plan<'_>],
    places: &[Places],
    consistency: &OnceLock<Judged>,
) -> Cell {
    let mut answers = judge::judge(context, plans[0], candidate);
    let judge_consistency =
        |plan| consistency.get_or_init(|| judge::judge(context, plan, candidate));
    let consistency = plans.get(1).map(|plan| judge_consistency(plan));

    let mut outcomes = Vec::new();
    for (half, places) in std::iter::once(&answers).chain(consistency).zip(places) {
        judge::record_outcomes(context, &half.attempts, places, &mut outcomes);
    }
    let conclude = |half: usize, judged: &Judged, outcomes: &[Outcome]| {
        judged.conclusion(context, plans[half], &places[half], outcomes, None)
    };
    let mut on_answers = conclude(0, &answers, &outcomes);
    match judge::by_rule_suite(context, plans[0], candidate.get(), &on_answers) {
        Some(Ok(proved)) => on_answers = proved,
        Some(Err(miss)) => {
            answers.counterexamples.push(*miss);
            on_answers = Conclusion::Open(Vec::new());
        }
        None => {}
    }
    let assumes = on_answers
        .proof()
        .map_or(plans[0].coverage.assumes, |it| it.assumes());
    let (mut entities, mut conditional) = match plans[0].subject.question {
        Question::Facts => {
            let whole = entities::Whole {
                plan: plans[0],
                places: &places[0],
                outcomes: &outcomes,
                conclusion: &on_answers,
            };
            entities::table(context, whole, candidate, &mut answers)
        }
        _ if on_answers.proof().is_some() => (Vec::new(), None),
        _ => (
            Vec::new(),
            judge::conditional(
                context,
                plans[0],
                candidate,
                &mut answers,
                &places[0],
                &outcomes,
            ),
        ),
    };
    let on_consistency = consistency.map_or(Conclusion::Open(Vec::new()), |judged| {
        conclude(1, judged, &outcomes)
    });

    let examples =
        |half: usize, judged: &Judged| {
            let misses = judged.counterexamples.iter();
            Vec::from_iter(misses.map(|miss| {
                miss.counterexample(context, miss.index.map(|it| places[half].tests[it]))
            }))
        };
    let mut probes = answers.probes + consistency.map_or(0, |it| it.probes);
    let (mut counterexamples, lossy) = match survey {
        None => (
            examples(0, &answers),
            judge::lossy(
                context,
                &plans[0].subject,
                candidate.get(),
                &answers.counterexamples,
            ),
        ),
        Some(survey) => {
            context.stage(
                &format!("Judging {} on {}", candidate.name, survey.query.name),
                None,
            );
            let grounds = Grounds {
                plan: plans[0],
                judged: &answers,
                entities: &std::mem::take(&mut entities),
            };
            let found = algebra::judge(survey, &grounds, candidate.get());
            (on_answers, conditional, probes) =
                (found.conclusion, found.conditional, probes + found.probes);
            (found.counterexamples, found.lossy)
        }
    };
    counterexamples.extend(consistency.into_iter().flat_map(|it| examples(1, it)));
    let tested = plans.iter().skip(1).filter(|plan| !plan.tests.is_empty());
    Cell {
        reasoner: candidate.name.to_owned(),
        version: candidate.get().version(),
        configuration: candidate.get().configuration(),
        assumes: tested.fold(assumes.max(plans[0].coverage.assumes), |strongest, plan| {
            strongest.max(plan.coverage.assumes)
        }),
        probes,
        lossy,
        evidence: Evidence::new(
            [on_answers, on_consistency],
            context.run.options.assume_consistent,
            counterexamples,
            entities,
        )
        .with_conditional(conditional),
        outcomes,
    }
}
