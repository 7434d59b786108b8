//! `lacuna reasoners`.

use anyhow::Result;
use serde::Serialize;

use super::Exit;
use super::args::{OutputFormat, ReasonersArgs, ReasonersCommand};
use super::progress::{Progress, cancel_on_interrupt};
use super::terminal::{self, Page, Span};
use crate::check::Event;
use crate::engine::{self, CatalogueEntry};
use crate::folders::Folders;
use crate::registry::Simulated;
use crate::report::json;
use crate::verdict::Verdict;

#[derive(Serialize)]
struct Listing {
    reasoners: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    description: String,
    ready: bool,
    version: Option<String>,
    missing: Option<String>,
    installable: bool,
    variant_of: Option<&'static str>,
    /// `model` or `engine`.
    kind: &'static str,
}

impl From<Simulated> for Entry {
    fn from(simulated: Simulated) -> Self {
        Self {
            name: simulated.name().to_owned(),
            description: simulated.description().to_owned(),
            ready: true,
            version: None,
            missing: None,
            installable: false,
            variant_of: None,
            kind: "model",
        }
    }
}

impl From<CatalogueEntry> for Entry {
    fn from(entry: CatalogueEntry) -> Self {
        Self {
            ready: entry.is_ready(),
            name: entry.name,
            description: entry.description,
            version: entry.version,
            missing: entry.missing.map(|error| error.to_string()),
            installable: entry.installable,
            variant_of: entry.variant_of,
            kind: "engine",
        }
    }
}

const OTHERS: [(&str, &str); 6] = [
    (
        "classify+NAME",
        "Any reasoner above, after the class hierarchy has been computed for it",
    ),
    (
        "rules:FILE",
        "Your own rules, as SPARQL updates (.ru) or a GraphDB rule set (.pie)",
    ),
    ("jena-rules:FILE", "Jena with your own rules"),
    ("eye:FILE", "EYE with your own N3 rules"),
    (
        "sparql:URL",
        "Any store that speaks the SPARQL 1.1 protocol",
    ),
    ("cmd:COMMAND", "Your own adapter, speaking lines of JSON"),
];

pub(super) fn run(args: &ReasonersArgs) -> Result<Exit> {
    match &args.command {
        Some(ReasonersCommand::Install { name }) => install(name, args.format),
        None => list(args.format),
    }
}

fn list(format: OutputFormat) -> Result<Exit> {
    let progress = Progress::new("Starting each engine to see whether it is ready");
    let engines = engine::catalogue(&Folders::default());
    drop(progress);
    if format == OutputFormat::Json {
        let simulated = Simulated::ALL.into_iter().map(Entry::from);
        let reasoners = simulated
            .chain(engines.into_iter().map(Entry::from))
            .collect();
        terminal::print(&json::document(Listing { reasoners }))?;
        return Ok(Exit::Success);
    }
    let width = engines
        .iter()
        .map(|engine| engine.name.chars().count())
        .fold(15, usize::max)
        + 2;
    let name = |name: &str| format!("{name:width$}");
    let mut page = Page::new();
    page.heading("Models: built in, and not products");
    for simulated in Simulated::ALL {
        page.labelled(
            2,
            &Span::marked(Verdict::Complete, name(simulated.name())),
            simulated.description(),
        );
    }
    page.heading("Engines");
    for engine in &engines {
        let mark = if engine.is_ready() {
            Verdict::Complete
        } else {
            Verdict::Incomplete
        };
        page.labelled(
            2,
            &Span::marked(mark, name(&engine.name)),
            &engine.description,
        );
        let is_as_its_engine = |other: &CatalogueEntry| {
            Some(other.name.as_str()) == engine.variant_of
                && (&other.version, &other.missing) == (&engine.version, &engine.missing)
        };
        if engines.iter().any(is_as_its_engine) {
            continue;
        }
        if let Some(version) = &engine.version {
            page.labelled(width + 4, &Span::dim("ready: "), version);
        }
        if let Some(missing) = &engine.missing {
            page.labelled(width + 4, &Span::dim("not ready: "), &missing.to_string());
        }
    }
    page.heading("Others");
    for (form, description) in OTHERS {
        page.labelled(4, &Span::plain(name(form)), description);
    }
    page.print()?;
    Ok(Exit::Success)
}

fn install(name: &str, format: OutputFormat) -> Result<Exit> {
    let cancel = cancel_on_interrupt();
    let progress = Progress::new(&format!("Installing {name}"));
    let version = engine::install(
        &Folders::default(),
        name,
        &mut |line| progress.on_event(Event::Notice(line)),
        &cancel,
    );
    drop(progress);
    if cancel.is_cancelled() {
        return Ok(Exit::Cancelled);
    }
    let version = version?;
    terminal::print(&match format {
        OutputFormat::Text => format!("{name} is ready: {}\n", crate::report::visible(&version)),
        OutputFormat::Json => {
            json::document(serde_json::json!({ "name": name, "reasoner_version": version }))
        }
    })?;
    Ok(Exit::Success)
}
