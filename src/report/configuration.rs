//! How the engines were run, for reports and the terminal.

use indexmap::IndexMap;
use serde::Serialize;

use super::Report;
use crate::results::Configuration;
use crate::verdict::Cell;

/// Part of each result in the JSON output: add fields, rename none.
#[derive(Serialize)]
pub(super) struct ConfigurationJson {
    configuration: Vec<String>,
    warnings: Vec<String>,
}

impl From<&[Configuration]> for ConfigurationJson {
    fn from(all: &[Configuration]) -> Self {
        let sentences = |is_warning| {
            let own = all.iter().filter(|it| it.is_warning() == is_warning);
            own.map(ToString::to_string).collect()
        };
        Self {
            configuration: sentences(false),
            warnings: sentences(true),
        }
    }
}

/// For each engine, a line on how it was run, and one for each warning.
pub(super) fn lines(report: &Report<'_>) -> Vec<String> {
    let cells = report.results.iter().flat_map(|it| &it.cells);
    let shares = report.comparisons.iter().flat_map(|it| &it.shares);
    let engines: IndexMap<_, _> = cells
        .map(|it| (&it.reasoner, &it.configuration))
        .chain(shares.map(|it| (&it.reasoner, &it.configuration)))
        .filter(|(_, configuration)| !configuration.is_empty())
        .collect();
    let of_engine = |(name, all): (&String, &Vec<_>)| Configuration::lines(all, name);
    engines.into_iter().flat_map(of_engine).collect()
}

/// The scope of a verdict, and then how its engine was run.
pub(super) fn after(scope: &str, cell: &Cell) -> String {
    let lines = Configuration::lines(&cell.configuration, &cell.reasoner);
    [vec![scope.to_owned()], lines].concat().join(" ")
}
