//! `lacuna repair` and `lacuna suggest`.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use serde::Serialize;

use super::args::{OutputFormat, RepairArgs, SuggestArgs};
use super::task::{self, Task};
use super::terminal::{self, Page, Span};
use super::{Exit, explained};
use crate::atomic::{beside, write_atomically};
use crate::cancel::Cancel;
use crate::check::Analysis;
use crate::explain::{Repair, Suggestion};
use crate::words::{Tell, Words};

use crate::report::view::View;
use crate::report::{Explained, Format, Report, json};

pub(super) fn run(args: &RepairArgs) -> Result<Exit> {
    let out = &args.out;
    let spell = Repair::writer(out)?;
    let task = Task::open(&args.question, Some(&args.reasoners))?;
    task.report().may_write(out)?;
    for path in &args.output.reports {
        task.report().destination(path)?;
    }
    let (analysis, reasoners) = (&task.analysis, &task.input.project.reasoners);
    let found = task.run(|run| {
        let mut results = analysis.check(&task.queries, reasoners, run)?;
        analysis.justify(&mut results, run);
        let repair = analysis.repair_from(&results, &task.queries, reasoners, &[], run)?;
        let causes = (!args.output.reports.is_empty()).then(|| analysis.causes(&results, run));
        let unsatisfiable = analysis.explain_first_unsatisfiable(&results, run);
        Ok::<_, anyhow::Error>((causes.transpose()?, unsatisfiable, results, repair))
    });
    if task.is_cancelled() {
        terminal::note("The run was cancelled. Nothing was written.");
        return Ok(Exit::Cancelled);
    }
    let (causes, unsatisfiable, results, repair) = found?;

    let mut files = vec![(
        out.clone(),
        spell(&repair),
        match repair.axioms.is_empty() {
            true => "empty, since no axiom helps or none is needed; there is nothing in it to load"
                .to_owned(),
            false => "the axioms; load it beside the ontology".to_owned(),
        },
    )];
    add_sparql_files(&mut files, &repair, out);
    files
        .iter()
        .try_for_each(|(path, ..)| task.report().may_write(path))?;
    for (path, text, _) in &files {
        write_atomically(path, text.as_bytes())
            .map_err(|cause| anyhow!("{}: cannot write: {cause}", path.display()))?;
    }
    let report = Report {
        results: &results,
        explained: Some(Explained {
            causes: causes.as_ref(),
            repair: Some(&repair),
            unsatisfiable: &unsatisfiable,
            ..Explained::new(analysis)
        }),
        ..task.report()
    };
    let printed = match args.output.format {
        OutputFormat::Json => terminal::print(&report.render(Format::Json)?),
        OutputFormat::Text => {
            let (mut page, view) = (task.page(), View::new(&report, 0));
            view.explained
                .repair
                .iter()
                .for_each(|repair| explained::write_repair(&mut page, repair));
            super::verdicts::write_scope(&mut page, &view);
            page.heading("Written");
            for (path, _, what) in &files {
                page.labelled(2, &Span::plain(format!("{}  ", path.display())), what);
            }
            page.print()
        }
    };
    task.write_reports(&report, &args.output.reports)
        .and(printed)?;
    task.exit(Exit::Success)
}

/// Beside `out`: `fix.rdfs.ru` for a reasoner's rules, and `fix.q1.rq` for a rewritten query.
fn add_sparql_files(files: &mut Vec<(PathBuf, String, String)>, repair: &Repair, out: &Path) {
    let mut add = |name: &str, extension: &str, text: String, what: String| {
        let taken = Vec::from_iter(files.iter().map(|it| it.0.clone()));
        files.push((beside(out, name, extension, &taken), text, what));
    };
    for own in repair.reasoners.iter().filter(|own| !own.rules.is_empty()) {
        add(
            &own.reasoner,
            "ru",
            own.update(),
            format!("the rules for {}", own.reasoner),
        );
    }
    let queries = repair.reasoners.iter().flat_map(|own| &own.queries);
    let rewritten: indexmap::IndexMap<&str, &str> = queries
        .filter_map(|query| Some((&*query.name, &*query.rewriting.as_ref()?.sparql)))
        .collect();
    for (name, sparql) in rewritten {
        add(
            name,
            "rq",
            format!("{sparql}\n"),
            format!("the query to run instead of {name}"),
        );
    }
}

pub(super) fn suggest(args: &SuggestArgs) -> Result<Exit> {
    #[derive(Serialize)]
    struct Suggested {
        name: String,
        text: String,
        why: String,
    }
    #[derive(Serialize)]
    struct Body<'a> {
        queries: &'a [Suggested],
    }
    let ontology = task::load(&task::open_input(&args.input)?, &args.input)?;
    task::warn_of_unread(&ontology);
    let analysis = Analysis::new(ontology.into());
    let words = Words::new(analysis.ontology(), task::name_style(&args.input));
    let found = analysis.suggest_queries(args.count.get(), words.names(), &Cancel::default());
    let told = |it: Suggestion| Suggested {
        why: it.why.tell(&words).to_string(),
        name: it.name,
        text: it.text,
    };
    let queries: Vec<Suggested> = found.into_iter().map(told).collect();
    if args.format == OutputFormat::Json {
        terminal::print(&json::document(Body { queries: &queries }))?;
        return Ok(Exit::Success);
    }
    let mut page = Page::new();
    for query in &queries {
        page.line(0, &Span::bold(&query.text));
        page.paragraph(2, &query.why);
    }
    page.gap();
    page.line(
        0,
        &Span::dim(if queries.is_empty() {
            "There is nothing to suggest: no axiom concludes a class or a property.".to_owned()
        } else {
            format!(
                "`lacuna check` runs them all with --suggest {}.",
                args.count
            )
        }),
    );
    page.print()?;
    Ok(Exit::Success)
}
