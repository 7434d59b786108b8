//! Compares reasoners on a query with an algebra, by trying each on the others' counterexamples.
//!
//! No data stands for all such queries. So a relation is proved only where one side is complete.

use indexmap::IndexSet;

use super::given::OnData;
use super::observer::Standing;
use crate::check::analysis::Analysis;
use crate::check::context::Context;
use crate::check::error::CheckError;
use crate::check::own;
use crate::check::run::{Event, Run};
use crate::logic::Atom;
use crate::query::Query;
use crate::reasoner::{Reasoner, Reply};
use crate::results::{Counterexample, CounterexampleKind, Reason};
use crate::verdict::{
    Cell, Comparison, Conclusion, Joint, Method, QueryComparison, ReasonerShares, Share, Verdict,
};

/// Of each half, for each reasoner.
const MAX_TRIED: usize = 20;

impl OnData<'_> {
    fn data(&self, example: &Counterexample) -> Vec<Atom> {
        let symbols = self.survey.context.symbols;
        let given: Vec<Atom> = example
            .abox
            .iter()
            .filter_map(|it| own::atom(&it.to_rdf()?, symbols).ok())
            .collect();
        self.with_own_facts(&given).0
    }

    fn gets_right(&self, reasoner: &dyn Reasoner, example: &Counterexample) -> bool {
        let abox = self.data(example);
        match example.kind {
            CounterexampleKind::Inconsistency => {
                reasoner.ask(&abox, None, &[]) == Ok(Reply::Inconsistent)
            }
            CounterexampleKind::Answer => self
                .facts(&abox)
                .and_then(|it| self.observe(reasoner, &abox, &it).ok())
                .is_some_and(|it| it.standing == Standing::Agrees),
        }
    }

    /// Of the right rows, on the data of all the counterexamples.
    fn share(&self, reasoner: &dyn Reasoner, data: &IndexSet<Vec<Atom>>) -> Share {
        let mut share = Share::default();
        for (abox, facts) in data.iter().filter_map(|it| Some((it, self.facts(it)?))) {
            share.certain += self.expected(abox, &facts).map_or(0, |it| it.0.len());
            share.found += self
                .observe(reasoner, abox, &facts)
                .map_or(0, |it| it.expected.len() - it.missing.len());
        }
        share
    }
}

fn examples(cell: &Cell, kind: CounterexampleKind) -> impl Iterator<Item = &Counterexample> {
    cell.counterexamples()
        .iter()
        .filter(move |it| it.kind == kind)
        .take(MAX_TRIED)
}

impl Analysis {
    /// `None` for a union of conjunctive queries.
    pub(in crate::check) fn compare_by_examples(
        &self,
        query: &Query,
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Option<QueryComparison>, CheckError> {
        let Some(on_data) = self.on_data(query, run)? else {
            return Ok(None);
        };
        let progress = |event: Event<'_>| run.tell_progress(event);
        let result = self
            .check(
                std::slice::from_ref(query),
                reasoners,
                &Run {
                    on_event: &progress,
                    ..*run
                },
            )?
            .remove(0);
        let context = Context::new(self, run)?;
        let (candidates, cells) = (context.reasoners(reasoners)?, &result.cells);
        let kinds = [
            CounterexampleKind::Answer,
            CounterexampleKind::Inconsistency,
        ];
        let witness = |loser: usize, winner: usize| {
            let mut all = kinds.into_iter().flat_map(|it| examples(&cells[loser], it));
            all.find(|it| on_data.gets_right(candidates[winner].get(), it))
                .cloned()
        };
        let pair = |(left, right): (usize, usize)| {
            let (left_misses, right_misses) = (witness(left, right), witness(right, left));
            let sides = [
                (&cells[left], left_misses.is_some()),
                (&cells[right], right_misses.is_some()),
            ];
            let complete = || {
                sides
                    .iter()
                    .map(|it| it.0)
                    .filter(|it| it.verdict() == Verdict::Complete)
            };
            let is_settled = complete().count() + sides.iter().filter(|it| it.1).count() == 2
                && complete().count() > 0;
            let parts: Vec<Conclusion> = complete().flat_map(Cell::conclusions).cloned().collect();
            let conclusion = Conclusion::join(Joint {
                method: Method::OneIsComplete,
                parts: &parts,
                omissions: &[],
                objections: Vec::from_iter((!is_settled).then_some(Reason::NeitherIsComplete)),
                promises: &context.promises(false),
                probes: 0,
            });
            Comparison {
                left: reasoners[left].clone(),
                right: reasoners[right].clone(),
                conclusion,
                left_misses,
                right_misses,
            }
        };
        let data: IndexSet<Vec<Atom>> = cells
            .iter()
            .flat_map(|it| examples(it, kinds[0]))
            .map(|it| on_data.data(it))
            .collect();
        let shares = cells
            .iter()
            .zip(&candidates)
            .map(|(cell, candidate)| ReasonerShares {
                reasoner: cell.reasoner.clone(),
                version: cell.version.clone(),
                configuration: candidate.get().configuration(),
                suite: on_data.share(candidate.get(), &data),
                representative: Share::default(),
            });
        let pairs = (0..cells.len())
            .flat_map(|left| (left + 1..cells.len()).map(move |right| (left, right)));
        Ok(Some(QueryComparison {
            name: result.name.clone(),
            representative_aboxes: 0,
            representatives: None,
            scope: result.scope.clone(),
            shares: shares.collect(),
            pairs: pairs.map(pair).collect(),
        }))
    }
}
