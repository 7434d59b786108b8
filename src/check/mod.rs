//! Runs suites on reasoners, and says what the results prove.

mod adapted;
mod compactness;
mod compare;
mod context;
mod entities;
mod ground_probes;
mod judge;
mod lanes;
mod miss;
mod plan;
mod present;
mod probe;
mod question;
mod representatives;
mod search;
mod spell;
#[cfg(test)]
mod tests;
mod trial;
mod wording;

use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub(crate) use self::adapted::Workaround;
use self::context::{Context, Indexed};
use self::judge::Judged;
use self::lanes::OnEvent;
use self::plan::{Plan, Subject};
use self::present::Layout;
pub(crate) use self::spell::{row_text, triple};
use crate::cancel::Cancel;
use crate::engine::EngineOptions;
use crate::normalise::Theory;
use crate::options::Options;
use crate::owl::Ontology;
use crate::query::{Query, QueryError, Resolver};
use crate::reasoner::{Setup, base_name, is_model};
use crate::results::{self, AxiomIndex, Event, QueryResult, Translation};
use crate::rewrite::Target;

/// An ontology as rules, ready for queries.
pub struct Analysis {
    ontology: Arc<Ontology>,
    theory: Theory,
    indexed: Indexed,
    /// For data with `owl:sameAs` and `owl:differentFrom`.
    indexed_with_equality: OnceLock<Indexed>,
}

/// What one run is given besides its queries and reasoners.
#[derive(Clone, Copy)]
pub(crate) struct Run<'a> {
    pub options: &'a Options,
    pub engines: &'a EngineOptions,
    /// A cancelled run still returns, with what it had not finished as undecided.
    pub cancel: &'a Cancel,
    pub on_event: OnEvent<'a>,
}

/// A reasoner, an option or data that makes no sense.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CheckError(pub(crate) String);

/// No queries stand for all ground queries at once.
fn or_ground(queries: &[Query]) -> Vec<Option<&Query>> {
    if queries.is_empty() {
        vec![None]
    } else {
        queries.iter().map(Some).collect()
    }
}

impl Analysis {
    pub(crate) fn new(ontology: Arc<Ontology>) -> Self {
        let theory = Theory::new(&ontology);
        Self {
            indexed: Indexed::new(&theory, false),
            indexed_with_equality: OnceLock::new(),
            theory,
            ontology,
        }
    }

    fn indexed(&self, data_has_equality: bool) -> &Indexed {
        if data_has_equality {
            self.indexed_with_equality
                .get_or_init(|| Indexed::new(&self.theory, true))
        } else {
            &self.indexed
        }
    }

    pub(crate) fn ontology(&self) -> &Arc<Ontology> {
        &self.ontology
    }

    pub(crate) fn theory(&self) -> &Theory {
        &self.theory
    }

    /// What a reasoner is opened with.
    pub(crate) fn setup<'a>(&'a self, run: &Run<'a>) -> Result<Setup<'a>, CheckError> {
        let seconds = run.options.timeout;
        let timeout = Duration::try_from_secs_f64(seconds.clamp(0.0, 1e8)).ok();
        let timeout = timeout
            .filter(|timeout| !timeout.is_zero())
            .ok_or_else(|| {
                CheckError(format!(
                    "the time-out must be a positive number of seconds, not {seconds}"
                ))
            })?;
        Ok(Setup {
            ontology: &self.ontology,
            theory: &self.theory,
            engines: run.engines,
            timeout,
            cancel: run.cancel,
        })
    }

    pub(crate) fn translation(&self, axiom: AxiomIndex) -> Translation {
        let theory = &self.theory;
        let first = theory
            .inclusions
            .partition_point(|inclusion| inclusion.source < axiom);
        let own = theory.inclusions[first..]
            .iter()
            .take_while(|inclusion| inclusion.source == axiom);
        let rules: Vec<_> = own
            .flat_map(|inclusion| &theory.rules[inclusion.rules.clone()])
            .collect();
        let gap = theory
            .gaps
            .iter()
            .find(|gap| theory.inclusions[gap.inclusion as usize].source == axiom);
        Translation {
            is_horn: !rules.iter().any(|rule| rule.is_disjunctive()),
            rules: rules
                .into_iter()
                .map(|rule| spell::rule(rule, theory))
                .collect(),
            gap: gap.map(|gap| gap.reason.to_string()),
        }
    }

    /// SPARQL or rule syntax.
    pub(crate) fn parse_query(&self, name: &str, text: &str) -> Result<Query, QueryError> {
        Query::parse(name, text, &Resolver(&self.ontology), &self.theory.symbols)
    }

    pub(crate) fn rewrite(
        &self,
        query: Option<&Query>,
        run: &Run<'_>,
    ) -> Result<results::Rewriting, CheckError> {
        let context = Context::new(self, run)?;
        let (answers, bottom) = (
            Subject::answers(&context, query),
            Subject::inconsistency(&context),
        );
        Ok(Layout::new(&context, &answers, bottom.as_ref()).rewriting)
    }

    /// A query's ids mean nothing, or something else, in another analysis.
    pub(crate) fn ensure_own(&self, query: &Query) -> Result<(), CheckError> {
        if query.symbols_id == self.theory.symbols.id() {
            return Ok(());
        }
        Err(CheckError(
            "the query was read by another Analysis; read its text again with this one".to_owned(),
        ))
    }

    pub(crate) fn count_ucq(
        &self,
        query: &Query,
        run: &Run<'_>,
    ) -> Result<Option<usize>, CheckError> {
        let context = Context::new(self, run)?;
        let module = OnceLock::new();
        let rewriting = context.rewriter().rewrite(
            context.rules,
            || module.get_or_init(|| context.rules.answer_module(query.preds())),
            Target::Answers(&query.rules),
        );
        Ok(
            (rewriting.kind == results::RewritingKind::Ucq && rewriting.exact.is_some())
                .then_some(rewriting.goals.len()),
        )
    }

    /// Hands out the tests one by one. The rewriting's notes say if they are not exhaustive.
    pub(crate) fn suite(
        &self,
        query: Option<&Query>,
        run: &Run<'_>,
        each: &mut dyn FnMut(results::Test),
    ) -> Result<results::Rewriting, CheckError> {
        let context = Context::new(self, run)?;
        let (answers, bottom) = (
            Subject::answers(&context, query),
            Subject::inconsistency(&context),
        );
        let mut layout = Layout::new(&context, &answers, bottom.as_ref());
        for subject in std::iter::once(&answers).chain(&bottom) {
            let coverage = subject.make_tests(&context, &mut |source, test| {
                layout
                    .test(&context, subject, source, &test)
                    .map(&mut *each);
                ControlFlow::Continue(())
            });
            layout
                .rewriting
                .notes
                .extend(wording::holes(&context, &coverage));
        }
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
        let mut opened = context.reasoners(reasoners)?;
        for candidate in &mut opened {
            candidate.workaround = workaround;
        }
        let bottom = Subject::inconsistency(&context).map(|subject| Plan::new(&context, subject));
        // Consistency does not depend on the query.
        let consistency: Vec<OnceLock<Judged>> = opened.iter().map(|_| OnceLock::new()).collect();
        let queries = or_ground(queries);
        let check_one = |index: usize, on_event: OnEvent<'_>| {
            let run = Run { on_event, ..*run };
            let (context, query) = (context.for_run(&run), queries[index]);
            let plan = Plan::new(&context, Subject::answers(&context, query));
            let (mut result, shown) = present::query_result(&context, &plan, bottom.as_ref());
            context.tell(Event::Query(index, &result));
            for (reasoner, consistency) in opened.iter().zip(&consistency) {
                let mut answers = judge::judge(&context, &plan, reasoner);
                let entities = if query.is_none() {
                    entities::table(&context, &plan, reasoner, &mut answers)
                } else {
                    Vec::new()
                };
                let consistency = bottom
                    .as_ref()
                    .map(|plan| consistency.get_or_init(|| judge::judge(&context, plan, reasoner)));
                result.cells.push(present::cell(
                    &context,
                    reasoner,
                    &shown,
                    &answers,
                    consistency,
                    entities,
                ));
                context.tell(Event::Query(index, &result));
            }
            result
        };
        // The models never wait. A store under two names would load their TBoxes in turn for each test.
        let engines: Vec<&str> = reasoners
            .iter()
            .filter(|name| !is_model(name))
            .map(|name| base_name(name).0)
            .collect();
        let is_shared = (1..engines.len()).any(|at| engines[..at].contains(&engines[at]));
        Ok(if engines.is_empty() || is_shared {
            (0..queries.len())
                .map(|index| check_one(index, run.on_event))
                .collect()
        } else {
            lanes::map(queries.len(), run.on_event, check_one)
        })
    }
}
