//! Data of any size, made of copies of small blocks: one for each gap, and others on which nothing is missed.
//!
//! Copies share only the names and values that the ontology or a query has. So a few copies of each, one
//! more than any axiom counts to, show that the whole is consistent, and which answers each copy has.

mod blocks;
mod recipe;

use indexmap::{IndexMap, IndexSet};

use self::blocks::{Block, Workshop};
pub(crate) use self::recipe::{Gap, Order, Part, Recipe};
use super::problem::Logic;
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Event, Fault, Run};
use crate::options::Options;
use crate::query::Query;
use crate::results::{TestKind, Triple};

const MAX_GAPS: usize = 500;
const MAX_FILLERS: usize = 60;
/// Unless the user says how often, the gaps are this share of the data.
const SHARE_OF_GAPS: u64 = 100;

impl Analysis {
    pub(crate) fn recipe(
        &self,
        queries: &[Query],
        reasoners: &[String],
        order: Order,
        run: &Run<'_>,
    ) -> Result<Recipe, CheckError> {
        let options = Options {
            assume_consistent: true,
            ..run.options.clone()
        };
        let on_event = |event: Event<'_>| run.tell_progress(event);
        let run = &Run {
            options: &options,
            on_event: &on_event,
            ..*run
        };
        let results = self.check(queries, reasoners, run)?;
        let causes = self.causes(&results, run)?;
        stage(run, "Choosing the blocks of data", None);
        let logic = Logic::new(self, run);
        let workshop = Workshop::new(&logic, queries, run.cancel);

        let mut gaps = IndexMap::<Vec<Triple>, Block>::new();
        for cause in causes
            .causes
            .iter()
            .filter(|it| it.example.sparql.is_some())
        {
            let block = gaps
                .entry(cause.example.abox.clone())
                .or_insert(workshop.block(&cause.example.abox)?);
            let gap = block.gap.get_or_insert_with(|| Gap {
                example: cause.example.abox.clone(),
                axioms: cause.explanation.axioms.clone(),
                ..Gap::default()
            });
            gap.reasoners.insert(cause.reasoner.clone());
            gap.queries.extend(cause.queries.iter().cloned());
        }
        let opened = reasoners
            .iter()
            .map(|it| open(self, it, run))
            .collect::<Result<Vec<_>, _>>()?;
        gaps.values_mut()
            .for_each(|it| workshop.add_missed(it, &opened));
        let wanted = gaps.len();
        let tests = results
            .iter()
            .flat_map(|it| &it.tests)
            .filter(|it| it.kind != TestKind::Inconsistency && !it.abox.is_empty());
        let aboxes: IndexSet<&Vec<Triple>> = tests.map(|it| &it.abox).collect();
        let mut blocks: Vec<Block> = gaps.into_values().take(MAX_GAPS).collect();
        for abox in aboxes
            .iter()
            .step_by(aboxes.len().div_ceil(MAX_FILLERS).max(1))
        {
            blocks.extend(workshop.without_gap(workshop.block(abox)?, &opened));
        }
        stage(run, "Checking that the blocks fit together", None);
        let mut blocks = workshop.compatible(blocks);
        not_cancelled(run)?;

        let size_of_gaps: u64 = blocks
            .iter()
            .filter(|it| it.gap.is_some())
            .map(Block::size)
            .sum();
        let times = order
            .times
            .unwrap_or(order.size / SHARE_OF_GAPS / size_of_gaps.max(1))
            .max(1);
        // Each filler must come as often as it did when the answers were worked out.
        let mut room = order
            .size
            .saturating_sub(times.saturating_mul(size_of_gaps));
        blocks.retain(|it| {
            let needed = it.size() * workshop.copies as u64;
            let fits = it.gap.is_none() && (1..=room).contains(&needed);
            room -= if fits { needed } else { 0 };
            fits || it.gap.is_some()
        });
        if blocks.is_empty() {
            return Err(Fault::NothingToGenerate.into());
        }
        let planted = blocks.iter().filter(|it| it.gap.is_some()).count();
        stage(run, "Working out the answers", None);
        let mut recipe = workshop.recipe(blocks, times, order);
        recipe.unplanted = wanted - planted;
        not_cancelled(run)?;
        Ok(recipe)
    }
}
