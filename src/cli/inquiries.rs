//! `lacuna why`, `guard`, `audit` and `generate`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, anyhow, bail};

use super::args::{
    AuditArgs, GenerateArgs, GuardArgs, OutputFormat, QuestionArgs, ReportArgs, WhyArgs,
};
use super::task::Task;
use super::terminal::{self, Page, Span};
use super::{Exit, explained};
use crate::atomic::write_atomically;
use crate::check::LiveStore;
use crate::explain::generate::Order;
use crate::report::view::passage::{self, BlockView};
use crate::report::{Explained, Format, GuardFormat, Report};
use crate::results::Safety;

pub(super) fn why(args: &WhyArgs) -> Result<Exit> {
    let task = Task::with_data(
        &QuestionArgs::none(&args.input, args.timeout),
        Some(&args.reasoners),
        &args.data,
    )?;
    check_reports(&task, &args.output)?;
    let data = task.data()?;
    let why = task.run(|run| {
        task.analysis
            .why(&args.fact, &data, &task.input.project.reasoners, run)
    });
    if task.is_cancelled() {
        return Ok(cancelled());
    }
    let why = why?;
    tell(
        &task,
        Explained {
            why: Some(&why),
            ..Explained::new(&task.analysis)
        },
        &args.output,
        |_| {},
    )?;
    Ok(Exit::Success)
}

pub(super) fn guard(args: &GuardArgs) -> Result<Exit> {
    let format = GuardFormat::of(&args.out)?;
    let task = Task::open(&args.question, Some(&args.reasoners))?;
    task.report().may_write(&args.out)?;
    check_reports(&task, &args.output)?;
    let reasoner = only_reasoner(&task)?;
    let guard = task.run(|run| task.analysis.guard(&task.queries, reasoner, run));
    if task.is_cancelled() {
        return Ok(cancelled());
    }
    let guard = guard?;
    write_atomically(&args.out, format.write(&guard, &task.words()).as_bytes())
        .map_err(|cause| anyhow!("{}: cannot write: {cause}", args.out.display()))?;
    tell(
        &task,
        Explained {
            guard: Some(&guard),
            ..Explained::new(&task.analysis)
        },
        &args.output,
        |page| {
            page.heading("Written");
            page.line(2, &Span::plain(args.out.display().to_string()));
        },
    )?;
    task.exit(if guard.unguarded.is_empty() {
        Exit::Success
    } else {
        Exit::Undecided
    })
}

pub(super) fn audit(args: &AuditArgs) -> Result<Exit> {
    let task = Task::open(&args.question, Some(&args.reasoners))?;
    check_reports(&task, &args.output)?;
    let reasoner = only_reasoner(&task)?;
    let defaults = LiveStore::at(&args.store);
    let store = LiveStore {
        rule_set: args.rule_set.clone(),
        max_rows: args.max_rows.map_or(defaults.max_rows, NonZeroUsize::get),
        timeout: args
            .question
            .timeout
            .map_or(defaults.timeout, Duration::from_secs_f64),
        ..defaults
    };
    let audit = match task.run(|run| task.analysis.audit(&task.queries, reasoner, &store, run)) {
        Err(_) if task.is_cancelled() => return Ok(cancelled()),
        other => other?,
    };
    tell(
        &task,
        Explained {
            audit: Some(&audit),
            ..Explained::new(&task.analysis)
        },
        &args.output,
        |_| {},
    )?;
    task.exit(match audit.safety() {
        _ if task.is_cancelled() => Exit::Cancelled,
        Safety::Safe => Exit::Success,
        Safety::Alarm => Exit::Incomplete,
        Safety::Unknown => Exit::Undecided,
    })
}

pub(super) fn generate(args: &GenerateArgs) -> Result<Exit> {
    let task = Task::open(&args.question, Some(&args.reasoners))?;
    task.report().triples_destination(&args.out)?;
    let order = Order {
        size: args.size,
        seed: args.seed,
        times: args.plant,
    };
    let written = task.run(|run| {
        let recipe =
            task.analysis
                .recipe(&task.queries, &task.input.project.reasoners, order, run)?;
        let generated =
            task.report()
                .write_generated(&recipe, &args.out, run.cancel, run.on_event)?;
        Ok::<_, anyhow::Error>((recipe, generated))
    });
    if task.is_cancelled() {
        terminal::note("The run was cancelled. Each file is whole, or as it was before.");
        return Ok(Exit::Cancelled);
    }
    let (recipe, generated) = written?;
    if args.format == OutputFormat::Json {
        terminal::print(&generated.manifest)?;
        return task.exit(Exit::Success);
    }
    let mut page = task.page();
    page.gap();
    task.words()
        .recipe(&recipe)
        .iter()
        .for_each(|it| page.paragraph(0, it));
    page.heading("Written");
    let answers = recipe
        .expected
        .iter()
        .map(|it| format!("the answers to {}: {}", it.query, recipe.answers(it)));
    let contents = [
        "the data",
        "the facts that follow at the gaps, and that a reasoner lacks",
        "each gap, and how often it is planted",
    ]
    .map(str::to_owned);
    let row = |(path, what): (&PathBuf, String)| {
        vec![Span::plain(path.display().to_string()), Span::plain(what)]
    };
    page.table(
        2,
        &Vec::from_iter(
            generated
                .files
                .iter()
                .zip(contents.into_iter().chain(answers))
                .map(row),
        ),
    );
    page.print()?;
    task.exit(Exit::Success)
}

fn cancelled() -> Exit {
    terminal::note("The run was cancelled. Nothing was written.");
    Exit::Cancelled
}

fn only_reasoner(task: &Task) -> Result<&str> {
    match &task.input.project.reasoners[..] {
        [only] => Ok(only),
        _ => bail!(
            "a guard is for one reasoner: name the one that your store has, with --reasoner. For a store without inference, that is rdf"
        ),
    }
}

fn check_reports(task: &Task, output: &ReportArgs) -> Result<()> {
    for path in &output.reports {
        if matches!(
            task.report().destination(path)?,
            Format::Csv | Format::Junit
        ) {
            bail!(
                "{}: this command has no verdicts for a table. Use .html, .md or .json",
                path.display()
            );
        }
    }
    Ok(())
}

fn tell(
    task: &Task,
    explained: Explained<'_>,
    output: &ReportArgs,
    finish: impl FnOnce(&mut Page),
) -> Result<()> {
    let report = Report {
        explained: Some(explained),
        ..task.report()
    };
    let printed = match output.format {
        OutputFormat::Json => terminal::print(&report.render(Format::Json)?),
        OutputFormat::Text => {
            let mut page = task.page();
            passage::all(&report, &task.words())
                .iter()
                .flat_map(|it| &it.blocks)
                .for_each(|it| write_block(&mut page, it));
            finish(&mut page);
            page.print()
        }
    };
    task.write_reports(&report, &output.reports).and(printed)
}

fn write_block(page: &mut Page, block: &BlockView) {
    match block {
        BlockView::Headline { verdict, text } => {
            page.gap();
            page.labelled(0, &Span::marked(*verdict, ""), text);
        }
        BlockView::Heading { text } => page.heading(text),
        BlockView::Text { text } => page.paragraph(2, text),
        BlockView::Marked { verdict, text } => page.labelled(2, &Span::marked(*verdict, ""), text),
        BlockView::Bullet { text } => page.bullet(2, text),
        BlockView::Code { lines } | BlockView::World { lines, .. } => {
            lines.iter().for_each(|it| page.paragraph(4, it))
        }
        BlockView::Proof { steps } => {
            page.gap();
            explained::write_steps(page, steps, None);
        }
    }
}
