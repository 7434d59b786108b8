//! `lacuna inspect`.

use std::collections::BTreeMap;
use std::sync::Arc;

use anyhow::Result;
use serde::Serialize;

use super::args::{InspectArgs, InspectFormat};
use super::terminal::{self, Page, Span};
use super::{Exit, task};
use crate::check::Analysis;
use crate::owl::summary::{ImportSummary, Summary};
use crate::owl::{Names, Notation, Resolution};
use crate::report::json;
use crate::strings::count;
use crate::verdict::Verdict;

/// Entries of a list that are shown without `--all`. What was not read is always listed whole.
const FIRST_FEW: usize = 5;

/// Serialised as it is into the JSON output: add fields, rename none.
#[derive(Serialize)]
struct Inspection {
    axioms: usize,
    #[serde(flatten)]
    summary: Summary,
    not_horn: Vec<String>,
    untranslated: Vec<Untranslated>,
}

#[derive(Serialize)]
struct Untranslated {
    file: String,
    axiom: String,
    why: String,
}

pub(super) fn run(args: &InspectArgs) -> Result<Exit> {
    let input = task::open_input(&args.input)?;
    let ontology = Arc::new(task::load(&input, &args.input)?);
    if args.format == InspectFormat::Ofn {
        task::warn_of_unread(&ontology);
        terminal::print(&ontology.to_functional())?;
        return Ok(Exit::Success);
    }
    let names = Names::new(&ontology, task::name_style(&args.input));
    let mut inspection = Inspection {
        axioms: ontology.tbox.len(),
        summary: ontology.summary(&names, Notation::Manchester),
        not_horn: Vec::new(),
        untranslated: Vec::new(),
    };
    let analysis = Analysis::new(Arc::clone(&ontology));
    for (index, sourced) in ontology.tbox.iter().enumerate() {
        let translation = analysis.translation(index);
        let axiom = || names.axiom(&sourced.axiom, Notation::Manchester);
        if !translation.is_horn {
            inspection.not_horn.push(axiom());
        }
        if let Some(why) = translation.untranslated {
            let file = ontology.files[sourced.file].path.display().to_string();
            inspection.untranslated.push(Untranslated {
                file,
                axiom: axiom(),
                why: why.to_string(),
            });
        }
    }
    if args.format == InspectFormat::Json {
        terminal::print(&json::document(inspection))?;
    } else {
        let most = if args.all { usize::MAX } else { FIRST_FEW };
        let mut page = Page::new();
        write_contents(&mut page, &inspection.summary);
        write_profiles(&mut page, &inspection, most);
        write_choices(&mut page, &inspection.summary, &names, most);
        write_untranslated(&mut page, &inspection);
        page.print()?;
    }
    Ok(Exit::Success)
}

fn write_contents(page: &mut Page, summary: &Summary) {
    page.heading("Files");
    let files = summary.files.iter().map(|file| {
        let iri = file.ontology_iri.as_deref().unwrap_or_default();
        vec![
            Span::plain(&file.path),
            Span::plain(file.format.to_string()),
            Span::dim(iri),
        ]
    });
    page.table(2, &files.collect::<Vec<_>>());
    if !summary.imports.is_empty() {
        page.heading("Imports");
        page.table(
            2,
            &summary.imports.iter().map(import_row).collect::<Vec<_>>(),
        );
    }
    let entities = summary
        .entities
        .iter()
        .map(|(kind, &number)| (kind.to_string(), number))
        .collect();
    write_counts(page, "Names", &entities);
    write_counts(page, "Axioms", &summary.tbox);
    if !summary.assertions.is_empty() {
        write_counts(
            page,
            "Assertions, which are part of every data set",
            &summary.assertions,
        );
    }
}

fn import_row(import: &ImportSummary) -> Vec<Span> {
    let (mark, how) = match import.resolution {
        Resolution::Loaded => (Verdict::Complete, "already read"),
        Resolution::Catalog => (Verdict::Complete, "through the catalog"),
        Resolution::Beside => (Verdict::Complete, "beside the ontology"),
        Resolution::Mapping => (Verdict::Complete, "as mapped"),
        Resolution::Path => (Verdict::Complete, "by its path"),
        Resolution::Builtin => (Verdict::Complete, "a built-in vocabulary"),
        Resolution::Cache => (Verdict::Complete, "downloaded earlier"),
        Resolution::Download => (Verdict::Complete, "downloaded"),
        Resolution::Excluded => (Verdict::Undecided, "excluded on purpose"),
        Resolution::Missing => (Verdict::Incomplete, "missing"),
    };
    vec![
        Span::marked(mark, &import.iri),
        Span::plain(how),
        Span::dim(import.file.as_deref().unwrap_or_default()),
    ]
}

fn write_counts(page: &mut Page, heading: &str, counts: &BTreeMap<String, usize>) {
    page.heading(&format!("{heading}: {}", counts.values().sum::<usize>()));
    let mut counts: Vec<_> = counts.iter().filter(|(_, number)| **number > 0).collect();
    counts.sort_by_key(|(_, number)| std::cmp::Reverse(**number));
    for (kind, number) in counts {
        page.line(0, &Span::plain(format!("{number:8}  {kind}")));
    }
}

fn write_profiles(page: &mut Page, inspection: &Inspection, most: usize) {
    let is_whole = inspection.summary.unread.is_empty();
    page.heading(if is_whole {
        "Profiles"
    } else {
        "Profiles, of what was read"
    });
    let profiles = inspection
        .summary
        .profiles
        .iter()
        .map(|each| (each.profile.to_string(), &each.outside));
    for (name, outside) in profiles.chain([("Horn".to_owned(), &inspection.not_horn)]) {
        if outside.is_empty() {
            page.line(2, &Span::marked(Verdict::Complete, name));
            continue;
        }
        let text = format!(": {} outside", count(outside.len(), "axiom"));
        page.line(
            2,
            &Span::marked(Verdict::Incomplete, name).then(&Span::plain(text)),
        );
        for axiom in outside.iter().take(most) {
            page.bullet(4, axiom);
        }
        write_rest(page, 6, outside.len(), most);
    }
}

fn write_rest(page: &mut Page, indent: usize, total: usize, most: usize) {
    if total > most {
        page.line(
            indent,
            &Span::dim(format!("and {} more (--all lists them)", total - most)),
        );
    }
}

fn write_choices(page: &mut Page, summary: &Summary, names: &Names, most: usize) {
    if !summary.inferred.is_empty() {
        page.heading("Not declared, so the kind was taken from use");
    }
    for (kind, iris) in &summary.inferred {
        let list: Vec<String> = iris.iter().take(most).map(|iri| names.short(iri)).collect();
        page.labelled(2, &Span::dim(format!("{kind}: ")), &list.join(", "));
        write_rest(page, 4, iris.len(), most);
    }
    if !summary.notes.is_empty() {
        page.heading("Notes");
    }
    for note in summary.notes.iter().take(most) {
        page.bullet(2, &format!("{}: {}", note.file, note.text));
    }
    write_rest(page, 4, summary.notes.len(), most);
}

fn write_untranslated(
    page: &mut Page,
    Inspection {
        summary,
        untranslated,
        ..
    }: &Inspection,
) {
    if !summary.unread.is_empty() {
        page.heading("Not read: each blocks \"complete\" where it can matter");
    }
    for unread in &summary.unread {
        page.bullet(2, &format!("{}: {}", unread.file, unread.what));
        page.paragraph(4, &unread.why);
    }
    if !untranslated.is_empty() {
        page.heading("Not translated in full: each blocks \"complete\" where it can matter");
    }
    for each in untranslated {
        page.bullet(2, &format!("{}: {}", each.file, each.axiom));
        page.paragraph(4, &each.why);
    }
    if summary.unread.is_empty() && untranslated.is_empty() {
        page.gap();
        page.line(
            0,
            &Span::marked(
                Verdict::Complete,
                "Every axiom in these files was read and translated.",
            ),
        );
    }
}
