//! `lacuna check`.

use anyhow::Result;

use super::args::{CheckArgs, OutputFormat};
use super::task::Task;
use super::terminal::{self, Page, Span};
use super::{Exit, verdicts};
use crate::report::view::View;
use crate::report::{Baseline, Format, Regression, Report};
use crate::results::Verdict;

pub(super) fn run(args: &CheckArgs) -> Result<Exit> {
    // Read first: the run may take long, and a report may replace this file.
    let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
    let task = Task::open(&args.question, Some(&args.reasoners))?;
    for path in &args.output.reports {
        task.report().destination(path)?;
    }
    let results = task.run(|run| {
        task.analysis
            .check(&task.queries, &task.input.project.reasoners, run)
    })?;
    let regressions = baseline
        .as_ref()
        .filter(|_| !task.is_cancelled())
        .map(|baseline| {
            let unchecked = baseline.unchecked(&results);
            if !unchecked.is_empty() {
                terminal::warn(&format!(
                    "in the baseline, but not in this run: {}",
                    unchecked.join(", ")
                ));
            }
            baseline.regressions(&results)
        });
    let report = Report {
        results: &results,
        regressions: regressions.as_deref(),
        ..task.report()
    };

    let printed = match args.output.format {
        OutputFormat::Json => terminal::print(&report.render(Format::Json)?),
        OutputFormat::Text => {
            let mut page = task.page();
            verdicts::write(&mut page, &View::new(&report, args.examples));
            if let Some(regressions) = &regressions {
                write_regressions(&mut page, regressions);
            }
            page.print()
        }
    };
    task.write_reports(&report, &args.output.reports)
        .and(printed)?;

    let verdicts: Vec<Verdict> = match &regressions {
        Some(regressions) => regressions
            .iter()
            .map(|regression| regression.verdict)
            .collect(),
        None => results
            .iter()
            .flat_map(|result| &result.cells)
            .map(|cell| cell.verdict)
            .collect(),
    };
    Ok(
        match verdicts.into_iter().fold(Verdict::Complete, Verdict::and) {
            _ if task.is_cancelled() => Exit::Cancelled,
            Verdict::Complete => Exit::Success,
            Verdict::Incomplete => Exit::Incomplete,
            Verdict::Undecided => Exit::Undecided,
        },
    )
}

fn write_regressions(page: &mut Page, regressions: &[Regression]) {
    page.heading(if regressions.is_empty() {
        "Nothing got worse since the baseline."
    } else {
        "Worse than the baseline"
    });
    for Regression {
        query,
        reasoner,
        verdict,
        change,
    } in regressions
    {
        page.labelled(
            2,
            &Span::marked(*verdict, format!("{query} on {reasoner}: ")),
            change,
        );
    }
}
