//! A table with a column for each reasoner.

use super::terminal::{Page, Span};
use crate::report::view::{CellView, QueryView, View};
use crate::words::heading;

/// A longer reasoner name is numbered in the table and spelt out below it.
const MAX_HEADER: usize = 24;

/// With what `show` makes of each reasoner's cell.
pub(super) fn row(name: &str, query: &QueryView, show: &dyn Fn(&CellView) -> Span) -> Vec<Span> {
    let cells = query.cells.iter().map(|cell| {
        cell.as_ref()
            .map_or_else(|| Span::dim(heading::NOT_RUN), show)
    });
    [Span::plain(format!("  {name}"))]
        .into_iter()
        .chain(cells)
        .collect()
}

/// Rows under the reasoners' names, in as many blocks as the terminal's width asks for.
pub(super) fn write_matrix(page: &mut Page, view: &View, rows: &[Vec<Span>]) {
    let mut header = vec![Span::default()];
    let mut legend = Vec::new();
    for reasoner in &view.reasoners {
        if Span::plain(&reasoner.name).width() > MAX_HEADER {
            legend.push(&reasoner.name);
            header.push(Span::bold(format!("[{}]", legend.len())));
        } else {
            header.push(Span::bold(&reasoner.name));
        }
    }
    let rows: Vec<&Vec<Span>> = [&header].into_iter().chain(rows).collect();
    let width = |column: usize| {
        rows.iter()
            .filter_map(|row| row.get(column))
            .map(Span::width)
            .max()
            .unwrap_or(0)
            + 3
    };
    let room = page.width().map_or(usize::MAX, |room| room + 3);
    let mut start = 1;
    while start < header.len() {
        let fits = |end: &usize| width(0) + (start..*end).map(width).sum::<usize>() <= room;
        let end = (start + 2..=header.len())
            .take_while(fits)
            .last()
            .unwrap_or(start + 1);
        let block = |row: &&Vec<Span>| {
            row[..1]
                .iter()
                .chain(row.get(start..end).unwrap_or_default())
                .cloned()
                .collect()
        };
        page.table(0, &rows.iter().map(block).collect::<Vec<_>>());
        page.gap();
        start = end;
    }
    for (index, name) in legend.into_iter().enumerate() {
        page.labelled(2, &Span::plain(format!("[{}] ", index + 1)), name);
    }
}
