//! `lacuna compare`.

use anyhow::{Result, bail};

use super::args::{CompareArgs, OutputFormat};
use super::task::Task;
use super::terminal::{self, Page, Span};
use super::{Exit, verdicts};
use crate::report::view::{ComparisonView, View};
use crate::report::{Format, Report, ReportError};
use crate::verdict::{Share, Verdict};
use crate::words::heading;

pub(super) fn run(args: &CompareArgs) -> Result<Exit> {
    let task = Task::open(&args.question, Some(&args.reasoners))?;
    let reasoners = &task.input.project.reasoners;
    if reasoners.len() < 2 {
        bail!("a comparison needs two different reasoners; add another --reasoner");
    }
    for path in &args.output.reports {
        if task.report().destination(path)? == Format::Junit {
            bail!("{}: {}", path.display(), ReportError::NoVerdicts);
        }
    }
    let comparisons = task.run(|run| task.analysis.compare(&task.queries, reasoners, run))?;
    let report = Report {
        comparisons: &comparisons,
        ..task.report()
    };
    let printed = match args.output.format {
        OutputFormat::Json => terminal::print(&report.render(Format::Json)?),
        OutputFormat::Text => {
            let mut page = task.page();
            for query in &View::new(&report, 0).comparisons {
                write(&mut page, query);
            }
            page.print()
        }
    };
    task.write_reports(&report, &args.output.reports)
        .and(printed)?;
    task.exit(if task.is_cancelled() {
        Exit::Cancelled
    } else {
        Exit::Success
    })
}

fn write(page: &mut Page, query: &ComparisonView) {
    page.gap();
    page.labelled(
        0,
        &Span::bold(format!("{}  ", query.name)),
        &query.description,
    );
    page.gap();
    let mut rows = vec![vec![
        Span::dim(heading::FOUND),
        Span::dim(heading::ON_TESTS),
        Span::dim(&query.on_representatives),
    ]];
    rows.extend(query.shares.iter().map(|each| {
        vec![
            Span::plain(&each.reasoner),
            share(each.suite),
            share(each.representative),
        ]
    }));
    if query.representative_aboxes == 0 {
        rows.iter_mut().for_each(|row| row.truncate(2));
    }
    page.table(2, &rows);

    for (index, reason) in query.reasons.iter().enumerate() {
        page.gap();
        let pairs = query
            .pairs
            .iter()
            .filter(|pair| pair.reason == index + 1)
            .map(|pair| {
                let witnesses = pair
                    .witnesses
                    .iter()
                    .map(|number| format!("witness {number}"))
                    .collect::<Vec<_>>();
                let status = match pair.proved {
                    true => Span::marked(Verdict::Complete, pair.standing),
                    false => Span::marked(Verdict::Undecided, pair.standing),
                };
                vec![
                    status,
                    Span::plain(&pair.sentence),
                    Span::dim(witnesses.join(", ")),
                ]
            });
        page.table(2, &pairs.collect::<Vec<_>>());
        page.paragraph(4, reason);
    }
    for (index, witness) in query.witnesses.iter().enumerate() {
        page.gap();
        let who = format!(
            "missed by {}; found by {}",
            witness.example.missed_by.join(", "),
            witness.found_by.join(", ")
        );
        page.labelled(
            2,
            &Span::bold(format!("{} {}: ", heading::WITNESS, index + 1)),
            &who,
        );
        verdicts::write_example(page, &witness.example);
    }
    page.gap();
    for line in &query.scope {
        page.bullet(2, line);
    }
}

fn share(Share { found, certain }: Share) -> Span {
    // Rounded down, so that 100% means all.
    let percent = (found * 100)
        .checked_div(certain)
        .map(|percent| format!(" ({percent}%)"))
        .unwrap_or_default();
    Span::plain(format!("{found}/{certain}{percent}"))
}
