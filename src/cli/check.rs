//! `lacuna check`.

use std::path::Path;

use anyhow::{Result, anyhow, bail};

use super::args::{CheckArgs, OutputFormat};
use super::task::Task;
use super::terminal::{self, Page, Span};
use super::{Exit, explained, summary, verdicts};
use crate::cancel::Cancel;
use crate::check::{CheckError, Run};
use crate::explain::{Causes, DataCheck, Explanation, Repair};
use crate::load::Data;
use crate::owl::NameStyle;
use crate::project::{NamedQuery, QuerySource};
use crate::registry::Name;
use crate::report::view::View;
use crate::report::{Baseline, BugReport, Explained, Format, Regression, Report};
use crate::verdict::{QueryResult, Verdict};
use crate::words::{Tell, VOCABULARY_UNKNOWN, Words, heading};

pub(super) fn run(args: &CheckArgs) -> Result<Exit> {
    let (examples, each_cause) = (args.examples.unwrap_or(1), args.causes.unwrap_or(1));
    // Read first: the run may take long, and a report may replace this file.
    let baseline = args.baseline.as_deref().map(Baseline::read).transpose()?;
    if let Some(folder) = &args.bug_reports {
        if each_cause == 0 {
            bail!("--bug-reports writes one folder for each cause, so it needs --causes 1 or more");
        } else if folder.exists()
            && folder
                .read_dir()
                .map_or(true, |mut entries| entries.next().is_some())
        {
            bail!(
                "{}: it is not empty, or not a folder. Bug reports replace nothing",
                folder.display()
            );
        }
    }
    let mut task = Task::with_data(&args.question, Some(&args.reasoners), &args.data)?;
    if let Some(count) = args.suggest {
        take_suggested(&mut task, count.get())?;
    }
    let has_files = !task.input.project.data.is_empty();
    if let Some(path) = &args.missed_facts {
        task.report().triples_destination(path)?;
        if !has_files && task.analysis.ontology().assertions.is_empty() {
            bail!("--missed-facts needs data: give --data FILE, or a project that has some");
        }
    }
    let data = (has_files || task.has_own_data() || args.missed_facts.is_some())
        .then(|| task.data())
        .transpose()?;
    if args.vocabulary_from_data {
        let Some(data) = data.as_ref().filter(|_| has_files) else {
            bail!("--vocabulary-from-data needs data: give --data FILE, or a project that has some")
        };
        if !data.restrict(&mut task.input.project.options) {
            bail!(VOCABULARY_UNKNOWN);
        }
    }
    for path in &args.output.reports {
        task.report().destination(path)?;
    }
    let mut results = task.run(|run| {
        task.analysis
            .check(&task.queries, &task.input.project.reasoners, run)
    })?;
    let mut further = Further::default();
    // After Ctrl-C, the verdicts and whatever else was finished are still shown.
    let found = task.run(|run| further.find(&task, args, data.as_ref(), &mut results, run));
    if !task.is_cancelled() {
        found?;
    }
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
        explained: Some(Explained {
            causes: further.causes.as_ref(),
            data: further.data.as_ref(),
            repair: further.repair.as_ref(),
            unsatisfiable: &further.unsatisfiable,
            ..Explained::new(&task.analysis)
        }),
        ..task.report()
    };

    let printed = match args.output.format {
        OutputFormat::Json => terminal::print(&report.render(Format::Json)?),
        OutputFormat::Text => {
            let mut page = task.page();
            let view = View::new(&report, examples);
            verdicts::write(&mut page, &view, each_cause);
            let wants_details = args.details || args.examples.is_some() || args.causes.is_some();
            if !wants_details && page.lines() > summary::MAX_LINES {
                page = task.page();
                summary::write(&mut page, &view);
            }
            if let Some(repair) = &view.explained.repair {
                explained::write_repair(&mut page, repair);
            }
            if let Some(data) = &view.explained.data {
                explained::write_data(&mut page, &view, data, examples);
            }
            if let Some(regressions) = &regressions {
                write_regressions(&mut page, regressions);
            }
            page.print()
        }
    };
    task.write_reports(&report, &args.output.reports)
        .and(printed)?;
    if let (Some(path), Some(data)) = (&args.missed_facts, &data) {
        write_missed_facts(&task, data, path)?;
    }
    if let (Some(folder), Some(causes)) = (&args.bug_reports, &further.causes) {
        write_bug_reports(&task, causes, each_cause, folder)?;
    }

    let verdicts: Vec<Verdict> = match &regressions {
        Some(regressions) => regressions
            .iter()
            .map(|regression| regression.verdict)
            .collect(),
        None => results
            .iter()
            .flat_map(|result| &result.cells)
            .map(|cell| cell.verdict())
            .collect(),
    };
    task.exit(
        match verdicts.into_iter().fold(Verdict::Complete, Verdict::and) {
            _ if task.is_cancelled() => Exit::Cancelled,
            Verdict::Complete => Exit::Success,
            Verdict::Incomplete => Exit::Incomplete,
            Verdict::Undecided => Exit::Undecided,
        },
    )
}

#[derive(Default)]
struct Further {
    causes: Option<Causes>,
    repair: Option<Repair>,
    data: Option<DataCheck>,
    unsatisfiable: Vec<(String, Explanation)>,
}

impl Further {
    fn find(
        &mut self,
        task: &Task,
        args: &CheckArgs,
        data: Option<&Data>,
        results: &mut [QueryResult],
        run: &Run<'_>,
    ) -> Result<(), CheckError> {
        let (analysis, queries, reasoners) =
            (&task.analysis, &task.queries, &task.input.project.reasoners);
        // First, since a miss on the data is a counterexample like any other.
        if let Some(data) = data {
            let counted = analysis.check_data(data, queries, reasoners, run)?;
            for result in &mut *results {
                for seen in &counted.refutations {
                    result.refute(seen);
                }
            }
            self.data = Some(counted);
        }
        if args.output.format == OutputFormat::Text || !args.output.reports.is_empty() {
            self.unsatisfiable = analysis.explain_first_unsatisfiable(results, run);
        }
        if args.causes != Some(0) {
            analysis.justify(results, run);
            self.causes = Some(analysis.causes(results, run)?);
        }
        if args.repair {
            let seen = self.data.as_ref().map_or(&[][..], |it| &it.refutations);
            self.repair = Some(analysis.repair_from(results, queries, reasoners, seen, run)?);
        }
        Ok(())
    }
}

fn take_suggested(task: &mut Task, count: usize) -> Result<()> {
    // Never labels: a baseline knows these queries by their names.
    let words = Words::new(task.analysis.ontology(), NameStyle::Names);
    let suggestions = task
        .analysis
        .suggest_queries(count, words.names(), &Cancel::default());
    if suggestions.is_empty() {
        bail!("there is no query to suggest: no axiom concludes a class or a property");
    }
    let named = suggestions.into_iter().map(|one| NamedQuery {
        name: one.name,
        description: one.why.tell(&words).to_string(),
        source: QuerySource::Text(one.text),
    });
    task.input.project.queries = named.collect();
    task.queries = task.input.parse_queries(&task.analysis)?;
    Ok(())
}

fn write_missed_facts(task: &Task, data: &Data, path: &Path) -> Result<()> {
    let missed = task.run(|run| {
        task.analysis
            .missed_facts(data, &task.input.project.reasoners, run)
    });
    if !task.is_cancelled() {
        let missed = missed?;
        task.report().write_triples(&missed.triples, path)?;
        terminal::note(&format!(
            "Wrote {}. {}",
            path.display(),
            task.words().missed_facts(&missed)
        ));
    }
    Ok(())
}

/// For the `each` largest causes of every reasoner.
fn write_bug_reports(task: &Task, causes: &Causes, each: usize, folder: &Path) -> Result<()> {
    let of_each = task.input.project.reasoners.iter().flat_map(|name| {
        causes
            .causes
            .iter()
            .filter(move |cause| cause.reasoner == *name)
            .take(each)
    });
    for (index, cause) in of_each.enumerate() {
        let kind = Name::parse(&cause.reasoner).without_target();
        let name = kind.replace(|c: char| !c.is_alphanumeric() && !"-+".contains(c), "_");
        let path = folder.join(format!("{}-{name}", index + 1));
        match task.run(|run| {
            task.analysis
                .reproduce(&cause.example, &cause.reasoner, run)
        }) {
            _ if task.is_cancelled() => break,
            Ok(seen) => {
                BugReport::new(&task.analysis, &seen)
                    .write(&path)
                    .map_err(|cause| anyhow!("{}: cannot write: {cause}", path.display()))?;
                terminal::note(&format!("Wrote {}", path.display()));
            }
            Err(cause) => terminal::warn(&format!("{} was not written: {cause}", path.display())),
        }
    }
    Ok(())
}

fn write_regressions(page: &mut Page, regressions: &[Regression]) {
    page.heading(if regressions.is_empty() {
        heading::NOT_WORSE
    } else {
        heading::WORSE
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
