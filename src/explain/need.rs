//! The weakest of the tested reasoners that is enough.

use super::findings::Repair;
use crate::results::Proviso;
use crate::verdict::{Cell, QueryResult, Verdict};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Need {
    /// How many of the user's queries it is about. With none, it is about all ground queries.
    pub queries: usize,
    /// It is complete for them all.
    pub enough: Option<String>,
    /// Each of these two is weaker than that.
    pub under_conditions: Option<(String, Vec<Proviso>)>,
    pub with_repair: Option<String>,
    /// Every reasoner has a counterexample.
    pub are_all_refuted: bool,
}

impl Need {
    /// A reasoner is weaker if it passes fewer tests. `None` unless several were run on every query.
    pub fn of(
        results: &[&QueryResult],
        reasoners: &[String],
        repair: Option<&Repair>,
    ) -> Option<Self> {
        let queries = results.iter().filter(|it| it.sparql.is_some()).count();
        let asked = Vec::from_iter(
            results
                .iter()
                .filter(|it| it.sparql.is_some() || queries == 0),
        );
        let cells = |name: &String| -> Option<Vec<&Cell>> {
            asked
                .iter()
                .map(|it| it.cells.iter().find(|it| it.reasoner == *name))
                .collect()
        };
        let mut all: Vec<(&String, Vec<&Cell>)> = reasoners
            .iter()
            .map(|it| Some((it, cells(it)?)))
            .collect::<Option<_>>()?;
        if all.len() < 2 || asked.is_empty() {
            return None;
        }
        let passed = |name: &String| -> usize {
            let cells = results.iter().flat_map(|it| &it.cells);
            cells
                .filter(|it| it.reasoner == *name)
                .map(Cell::passed)
                .sum()
        };
        all.sort_by_cached_key(|it| passed(it.0));
        let is_complete = |cell: &&Cell| cell.answers() == Verdict::Complete;
        let enough = all.iter().position(|it| it.1.iter().all(is_complete));
        let weaker = &all[..enough.unwrap_or(all.len())];
        let provisos = |cells: &[&Cell]| {
            let open = cells.iter().filter(|it| !is_complete(it));
            let each = open.map(|it| {
                Some(
                    it.conditional()
                        .filter(|it| it.is_complete())?
                        .provisos
                        .clone(),
                )
            });
            each.collect::<Option<Vec<_>>>().map(|it| it.concat())
        };
        let is_repaired = |name: &&String| {
            let own = repair
                .iter()
                .flat_map(|it| &it.reasoners)
                .find(|it| it.reasoner == **name);
            own.is_some_and(|it| {
                it.queries.len() == asked.len()
                    && it
                        .queries
                        .iter()
                        .all(|it| it.with_axioms.answers == Verdict::Complete)
            })
        };
        Some(Self {
            queries,
            enough: enough.map(|it| all[it].0.clone()),
            under_conditions: weaker
                .iter()
                .find_map(|(name, cells)| Some(((*name).clone(), provisos(cells)?))),
            with_repair: weaker.iter().map(|it| it.0).find(is_repaired).cloned(),
            are_all_refuted: all
                .iter()
                .all(|it| it.1.iter().any(|it| it.answers() == Verdict::Incomplete)),
        })
    }
}
