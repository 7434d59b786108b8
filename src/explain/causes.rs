//! Groups counterexamples, across queries, by the step that the reasoner misses.

use std::cmp::Reverse;

use indexmap::{IndexMap, IndexSet};
use rayon::prelude::*;

use super::diagnosis::Diagnosis;
use super::findings::{Cause, Causes, StepKind};
use super::problem::{Logic, Problem};
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Event, Run};
use crate::reasoner::Reasoner;
use crate::registry::Name;
use crate::results::Counterexample;
use crate::verdict::QueryResult;

/// For each query. Tracing one takes several questions, each of up to a second.
const MAX_TRACED_FOR_AN_ENGINE: usize = 40;

/// A counterexample, and everywhere that it stands: one of consistency is in each query's cell.
type Failure<'a> = (&'a Counterexample, Vec<(usize, usize)>);

impl Analysis {
    /// `results` must come from this ontology, with the same options.
    pub(crate) fn causes(
        &self,
        results: &[QueryResult],
        run: &Run<'_>,
    ) -> Result<Causes, CheckError> {
        let logic = Logic::new(self, run);
        let cells = results.iter().flat_map(|result| &result.cells);
        let names: IndexSet<&str> = cells
            .filter(|cell| !cell.counterexamples().is_empty())
            .map(|cell| cell.reasoner.as_str())
            .collect();
        let mut all = Causes::default();
        for name in names {
            let mut failures = failures(results, name);
            all.untraced += failures.len();
            if !Name::parse(name).is_simulated() {
                failures.retain(|(_, places)| places[0].1 < MAX_TRACED_FOR_AN_ENGINE);
            }
            stage(
                run,
                &format!("Tracing what {name} misses"),
                Some(failures.len()),
            );
            let reasoner = open(self, name, run)?;
            for group in grouped(&logic, &failures, reasoner.as_ref(), run) {
                let example = group[0].0;
                let explanation = logic.explain(example, reasoner.as_ref());
                let Some(explanation) = explanation.ok().filter(|e| e.missed.is_some()) else {
                    continue;
                };
                let places = group.iter().flat_map(|(_, places)| places);
                let mut members: Vec<(usize, usize)> = places.copied().collect();
                members.sort_unstable();
                let queries = members.chunk_by(|a, b| a.0 == b.0);
                all.untraced -= group.len();
                all.causes.push(Cause {
                    reasoner: name.to_owned(),
                    queries: queries
                        .map(|same| results[same[0].0].name.clone())
                        .collect(),
                    count: group.len(),
                    members,
                    example: example.clone(),
                    explanation,
                });
            }
            not_cancelled(run)?;
        }
        all.causes
            .sort_by_key(|cause| Reverse((cause.count, cause.queries.len())));
        Ok(all)
    }
}

/// The smallest first.
fn failures<'a>(results: &'a [QueryResult], name: &str) -> Vec<Failure<'a>> {
    let mut failures = IndexMap::new();
    for (query, result) in results.iter().enumerate() {
        let cell = result.cells.iter().find(|cell| cell.reasoner == name);
        let examples = cell.into_iter().flat_map(|cell| cell.counterexamples());
        for (index, example) in examples.enumerate() {
            let key = (
                &example.abox,
                &example.sparql,
                &example.missing,
                &example.extra,
            );
            let (_, places) = failures.entry(key).or_insert((example, Vec::new()));
            places.push((query, index));
        }
    }
    let mut failures: Vec<Failure<'a>> = failures.into_values().collect();
    failures.sort_by_key(|(example, _)| (example.abox.len(), example.axioms.len()));
    failures
}

fn grouped<'f, 'a>(
    logic: &Logic<'_>,
    failures: &'f [Failure<'a>],
    reasoner: &dyn Reasoner,
    run: &Run<'_>,
) -> Vec<Vec<&'f Failure<'a>>> {
    let trace = |failure: &'f Failure<'a>| {
        not_cancelled(run).ok()?;
        (run.on_event)(Event::Advanced(1));
        let problem = Problem::read(logic.analysis, failure.0).ok()?;
        let proof = logic.prove(&problem)?;
        let missed = Diagnosis::new(logic.theory, &problem, &proof, reasoner).missed_step()?;
        Some(((missed.kind, missed.part), failure))
    };
    let mut groups: IndexMap<(StepKind, Option<usize>), Vec<_>> = IndexMap::new();
    for (step, failure) in failures.par_iter().filter_map(trace).collect::<Vec<_>>() {
        groups.entry(step).or_default().push(failure);
    }
    groups.into_values().collect()
}
