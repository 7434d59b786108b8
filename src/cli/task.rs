//! From the flags that the commands share to something that can run.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, anyhow, bail};

use super::Exit;
use super::args::{InputArgs, QuestionArgs, ReasonerArgs};
use super::progress::{Progress, cancel_on_interrupt};
use super::terminal::{self, Page, Span};
use crate::cancel::Cancel;
use crate::check::{Analysis, Run};
use crate::engine::EngineOptions;
use crate::load::{Data, load_data};
use crate::owl::{NameStyle, Note, Ontology};
use crate::project::{Import, Input, NamedQuery, Origin, Project, QuerySource, query_files};
use crate::query::Query;
use crate::registry::Registry;
use crate::report::Report;
use crate::results::Remark;
use crate::strings::count;
use crate::words::Words;

/// Warnings of one kind that are spelt out before the rest are only counted.
const WARNINGS: usize = 3;

/// A loaded ontology and its queries, with the flags applied to the project.
pub(super) struct Task {
    pub input: Input,
    /// The process ends with the task, and need not free a large ontology piece by piece first.
    pub analysis: ManuallyDrop<Analysis>,
    /// None at all stands for every ground query.
    pub queries: Vec<Query>,
    /// The errors of those files of a folder that could not be read.
    unread_queries: Vec<String>,
    pub names: NameStyle,
    engines: EngineOptions,
    cancel: Cancel,
}

impl Task {
    /// `reasoners` is `None` for a command that runs none.
    pub fn open(question: &QuestionArgs, reasoners: Option<&ReasonerArgs>) -> Result<Self> {
        Self::with_data(question, reasoners, &[])
    }

    /// Any `data` takes the place of the project's.
    pub fn with_data(
        question: &QuestionArgs,
        reasoners: Option<&ReasonerArgs>,
        data: &[PathBuf],
    ) -> Result<Self> {
        let mut input = open_input(&question.input)?;
        if !data.is_empty() {
            input.project.data = data.to_vec();
        }
        question.apply(&mut input.project.options);
        let of_folders = match question.ground || !question.queries.is_empty() {
            true => choose_queries(&mut input.project, &question.queries)?,
            false => Vec::new(),
        };
        if let Some(args) = reasoners {
            choose_reasoners(&mut input, args)?;
        }
        let ontology = load(&input, &question.input)?;
        warn_of_unread(&ontology);
        let analysis = Analysis::new(Arc::new(ontology));
        let (mut queries, mut unread_queries) = (Vec::new(), Vec::new());
        for query in std::mem::take(&mut input.project.queries) {
            match input.parse_query(&query, &analysis) {
                Ok(parsed) => {
                    queries.push(parsed);
                    input.project.queries.push(query);
                }
                Err(error) if of_folders.contains(&query.name) => {
                    terminal::warn(&format!("{error}. The other queries go on"));
                    unread_queries.push(error.to_string());
                }
                Err(error) => return Err(error.into()),
            }
        }
        if queries.is_empty() && !unread_queries.is_empty() {
            bail!("none of the queries could be read");
        }
        for query in &queries {
            for warning in &query.warnings {
                terminal::warn(&format!("query {}: {warning}", query.name));
            }
        }
        Ok(Self {
            input,
            analysis: ManuallyDrop::new(analysis),
            queries,
            unread_queries,
            names: name_style(&question.input),
            engines: reasoners
                .map(ReasonerArgs::engine_options)
                .unwrap_or_default(),
            cancel: cancel_on_interrupt(),
        })
    }

    /// Does `work` under a progress bar.
    pub fn run<T>(&self, work: impl FnOnce(&Run<'_>) -> T) -> T {
        let progress = Progress::new("Starting");
        work(&Run {
            options: &self.input.project.options,
            engines: &self.engines,
            cancel: &self.cancel,
            on_event: &|event| progress.on_event(event),
        })
    }

    /// A query that was not read is bad input, whatever came of the others.
    pub fn exit(&self, exit: Exit) -> Result<Exit> {
        if self.unread_queries.is_empty() || exit == Exit::Cancelled {
            return Ok(exit);
        }
        let files = count(self.unread_queries.len(), "query file");
        bail!(
            "{files} could not be read, and got no result:\n{}",
            self.unread_queries.join("\n")
        )
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancel.is_cancelled()
    }

    /// Each query after its name, or else the one that stands for all ground queries.
    pub fn each_query(&self) -> Vec<(&str, Option<&Query>)> {
        if self.queries.is_empty() {
            return vec![("ground", None)];
        }
        self.queries
            .iter()
            .map(|query| (query.name.as_str(), Some(query)))
            .collect()
    }

    /// Whether the ontology's own files have facts on which to count the queries' answers.
    pub fn has_own_data(&self) -> bool {
        let ontology = self.analysis.ontology();
        let patterns = self.queries.iter().flat_map(|it| it.written.iter());
        let mut properties = patterns.filter_map(|it| it.triple.1.as_iri());
        let is_stated = |iri: &str| ontology.annotations.properties().any(|it| it == iri);
        !self.queries.is_empty() && (!ontology.assertions.is_empty() || properties.any(is_stated))
    }

    /// Of the project's data files.
    pub fn data(&self) -> Result<Data> {
        let _progress = Progress::new("Reading the data");
        Ok(load_data(
            &self.input.project.data,
            self.analysis.ontology(),
        )?)
    }

    pub fn words(&self) -> Words {
        Words::new(self.analysis.ontology(), self.names)
    }

    /// A report with no findings yet.
    pub fn report(&self) -> Report<'_> {
        Report {
            names: self.names,
            unread_queries: &self.unread_queries,
            ..Report::new(&self.input, self.analysis.ontology())
        }
    }

    /// A page that starts with what was read.
    pub fn page(&self) -> Page {
        let ontology = self.analysis.ontology();
        let read = format!(
            ": {} from {}",
            count(ontology.tbox.len(), "axiom"),
            count(ontology.files.len(), "file")
        );
        let mut page = Page::new();
        page.line(0, &Span::bold(self.input.title()).then(&Span::plain(read)));
        page
    }

    /// Writes as many as can be written. After Ctrl-C, earlier reports are left as they were.
    pub fn write_reports(&self, report: &Report<'_>, paths: &[PathBuf]) -> Result<()> {
        if self.is_cancelled() {
            let unwritten = if paths.is_empty() {
                ""
            } else {
                " No report was written."
            };
            terminal::note(&format!("The run was cancelled.{unwritten}"));
            return Ok(());
        }
        let failures: Vec<String> = paths
            .iter()
            .filter_map(|path| Some(report.write(path).err()?.to_string()))
            .collect();
        if !failures.is_empty() {
            bail!(failures.join("\n"));
        }
        Ok(())
    }
}

pub(super) fn open_input(args: &InputArgs) -> Result<Input> {
    let mut input = Input::open(&args.paths)?;
    let mapped = args
        .imports
        .iter()
        .map(|(iri, file)| (iri.clone(), Import::File(file.clone())));
    input.project.imports.extend(
        mapped.chain(
            args.excluded_imports
                .iter()
                .map(|iri| (iri.clone(), Import::Excluded)),
        ),
    );
    Ok(input)
}

pub(super) fn load(input: &Input, args: &InputArgs) -> Result<Ontology> {
    let progress = Progress::new("Reading the ontology");
    let ontology = input.load_ontology(args.download_imports)?;
    drop(progress);
    for iri in input
        .project
        .imports
        .keys()
        .filter(|iri| ontology.imports.iter().all(|import| import.iri != **iri))
    {
        terminal::warn(&format!(
            "no file imports {iri}, so mapping or excluding it has no effect"
        ));
    }
    Ok(ontology)
}

pub(super) fn name_style(args: &InputArgs) -> NameStyle {
    if args.labels {
        NameStyle::Labels
    } else {
        NameStyle::Names
    }
}

pub(super) fn warn_of_unread(ontology: &Ontology) {
    let is_slip = |it: &&Note| {
        matches!(
            it.text,
            Remark::UnknownAnnotations(_) | Remark::IllTypedFacets(_)
        )
    };
    for note in ontology.notes.iter().filter(is_slip).take(WARNINGS) {
        let file = ontology.files[note.file].path.display();
        terminal::warn(&format!("{file}: {}", note.text));
    }
    for unread in ontology.unread.iter().take(WARNINGS) {
        let file = ontology.files[unread.file].path.display();
        terminal::warn(&format!(
            "{file}: not read: {}: {}",
            unread.what, unread.why
        ));
    }
    if ontology.unread.len() > WARNINGS {
        let more = count(ontology.unread.len() - WARNINGS, "more part");
        terminal::warn(&format!("{more} not read; `lacuna inspect` lists them all"));
    }
}

/// Gives the names of those that come from a folder.
fn choose_queries(project: &mut Project, arguments: &[String]) -> Result<Vec<String>> {
    let (own, mut of_folders) = (std::mem::take(&mut project.queries), Vec::new());
    for (index, argument) in arguments.iter().enumerate() {
        let path = Path::new(argument);
        let unnamed = |name, source| NamedQuery {
            name,
            description: String::new(),
            source,
        };
        let of_file = |path: &Path| {
            let stem = path.file_stem().unwrap_or(path.as_os_str());
            unnamed(
                stem.to_string_lossy().into_owned(),
                QuerySource::File(path.to_owned()),
            )
        };
        let mut query = if let Some(query) = own.iter().find(|query| query.name == *argument) {
            query.clone()
        } else if path.is_dir() {
            for file in query_files(path).map_err(|cause| anyhow!("{argument}: {cause}"))? {
                let mut query = of_file(&file);
                query.name = project.unused_query_name(&query.name);
                of_folders.push(query.name.clone());
                project.queries.push(query);
            }
            continue;
        } else if path.exists() {
            of_file(path)
        } else if !looks_like_a_name(argument) {
            unnamed(
                format!("q{}", index + 1),
                QuerySource::Text(argument.clone()),
            )
        } else if own.is_empty() {
            bail!(
                "{argument}: there is no such query file. A query itself looks like 'Q(?x) <- Student(?x)'"
            );
        } else {
            let names = own
                .iter()
                .map(|query| query.name.as_str())
                .collect::<Vec<_>>()
                .join(", ");
            bail!("{argument}: there is no such query file, and the project's queries are {names}");
        };
        query.name = project.unused_query_name(&query.name);
        project.queries.push(query);
    }
    Ok(of_folders)
}

fn looks_like_a_name(argument: &str) -> bool {
    let extension = Path::new(argument)
        .extension()
        .and_then(|extension| extension.to_str());
    let has_extension =
        extension.is_some_and(|text| !text.is_empty() && text.chars().all(char::is_alphanumeric));
    let is_one_word = !argument.is_empty() && !argument.contains([' ', '(']);
    !argument.contains(['{', '?', '<', '\n']) && (has_extension || is_one_word)
}

fn choose_reasoners(input: &mut Input, args: &ReasonerArgs) -> Result<()> {
    let project = &mut input.project;
    if !args.names.is_empty() {
        project.reasoners.clone_from(&args.names);
    } else if let (Origin::Project(path), names @ [_, ..], false) =
        (&input.origin, &project.needs_trust()[..], args.trust)
    {
        // This refuses a password in a name before the list could print it.
        let registry = Registry::default();
        for name in names {
            registry
                .resolve(name)
                .map_err(|cause| anyhow!("{}: {cause}", path.display()))?;
        }
        let list: String = names
            .iter()
            .map(|name| format!("\n    {}", name.replace('\n', "\\n")))
            .collect();
        bail!(
            "{}: this project would start a program, load rules or write to an endpoint:{list}\n\
             Add --trust to allow that, or choose others with --reasoner.",
            path.display()
        );
    } else if project.reasoners.is_empty() {
        project.reasoners = crate::reasoner::DEFAULTS
            .iter()
            .map(|&name| name.to_owned())
            .collect();
    }
    let mut seen = rustc_hash::FxHashSet::default();
    project.reasoners.retain(|name| seen.insert(name.clone()));
    Ok(())
}
