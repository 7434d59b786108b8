//! `lacuna rewrite` and `lacuna suite`: what a check would test, without a reasoner.

use anyhow::Result;

use super::Exit;
use super::args::{OutputFormat, RewriteArgs, SuiteArgs};
use super::task::Task;
use super::terminal::{self, Span};
use crate::check::Run;
use crate::report::{SuiteWriter, json};
use crate::results::TestKind;
use crate::strings::count;

pub(super) fn run(args: &RewriteArgs) -> Result<Exit> {
    let task = Task::open(&args.question, None)?;
    let rewritings = task.run(|run| {
        let queries = task
            .each_query()
            .into_iter()
            .take_while(|_| !task.is_cancelled());
        queries
            .map(|(name, query)| Ok((name.to_owned(), task.analysis.rewrite(query, run)?)))
            .collect::<Result<Vec<_>>>()
    })?;
    if task.is_cancelled() {
        return Ok(Exit::Cancelled);
    }
    let words = task.words();
    if args.format == OutputFormat::Json {
        terminal::print(&json::rewritings(&rewritings, &words))?;
        return task.exit(Exit::Success);
    }
    let mut page = task.page();
    let mut last_bottom = None;
    for (name, rewriting) in &rewritings {
        page.gap();
        page.labelled(0, &Span::bold(format!("{name}  ")), &rewriting.summary());
        for note in &words.lines(&rewriting.notes) {
            page.bullet(2, note);
        }
        let is_repeat =
            last_bottom.replace(&rewriting.bottom_rules) == Some(&rewriting.bottom_rules);
        for (title, rules, is_repeat) in [
            ("Data that gives an answer", &rewriting.query_rules, false),
            (
                "Rules that derive further facts",
                &rewriting.program_rules,
                false,
            ),
            (
                "Data that is inconsistent",
                &rewriting.bottom_rules,
                is_repeat,
            ),
        ] {
            if rules.is_empty() {
                continue;
            }
            let repeat = if is_repeat { ", as above" } else { "" };
            page.line(2, &Span::dim(format!("{title} ({}{repeat})", rules.len())));
            for rule in rules.iter().filter(|_| !is_repeat) {
                page.line(4, &Span::plain(words.rule(rule)));
            }
        }
    }
    page.print()?;
    task.exit(Exit::Success)
}

pub(super) fn suite(args: &SuiteArgs) -> Result<Exit> {
    let task = Task::open(&args.question, None)?;
    let mut writer = SuiteWriter::new(&args.out, task.analysis.ontology())?;
    let written = task.run(|run| write_tests(&task, run, &mut writer));
    let manifest = writer.finish();
    written?;
    let manifest = manifest?;
    if task.is_cancelled() {
        terminal::note("The run was cancelled. The manifest says that the suite is unfinished.");
        return Ok(Exit::Cancelled);
    }
    if args.format == OutputFormat::Json {
        terminal::print(&json::document(&manifest))?;
        return task.exit(Exit::Success);
    }
    let mut page = task.page();
    page.gap();
    for query in &manifest.queries {
        let inconsistent = query
            .tests
            .iter()
            .filter(|test| test.kind == TestKind::Inconsistency)
            .count();
        let answers = count(query.tests.len() - inconsistent, "test");
        let reach = if query.exact {
            ""
        } else {
            " They may not cover every answer."
        };
        let text = format!("{answers} of the answers, {inconsistent} of consistency.{reach}");
        page.labelled(0, &Span::bold(format!("{}  ", query.name)), &text);
        for note in &query.notes {
            page.bullet(2, note);
        }
    }
    page.gap();
    page.paragraph(
        0,
        &format!(
            "Written to {}; manifest.json lists the expected answers.",
            args.out.display()
        ),
    );
    page.print()?;
    task.exit(Exit::Success)
}

fn write_tests(task: &Task, run: &Run<'_>, writer: &mut SuiteWriter) -> Result<()> {
    let words = task.words();
    for (name, query) in task.each_query() {
        let mut written = Ok(());
        let rewriting = task.analysis.suite(query, run, &mut |test| {
            if written.is_ok() {
                written = writer.add(name, test).inspect_err(|_| run.cancel.cancel());
            }
        });
        writer.end_query(
            name,
            rewriting.as_ref().ok().filter(|_| !task.is_cancelled()),
            &words,
        );
        written?;
        rewriting?;
        if task.is_cancelled() {
            break;
        }
    }
    Ok(())
}
