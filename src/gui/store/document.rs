//! The open project, its ontology and its results.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::findings::{Basis, Finding, Findings, Subject};
use super::history::History;
use super::inquiries::Inquiries;
use super::insight::{Counted, RepairTarget, Repaired, Traced};
use super::job::{Job, Setting};
use super::kept::Kept;
use super::loaded::{Loaded, Sources};
use super::messages::Messages;
use super::misses::Misses;
use super::tryout::Tryout;
use super::versions::Versions;
use super::watch::Watch;
use super::work::{Attempt, Derived, Task, Workers, discard, message};
use crate::engine::EngineOptions;
use crate::folders::Folders;
use crate::owl::NameStyle;
use crate::project::{Input, NamedQuery, Origin, Project, QuerySource};
use crate::query::{Query, QueryError};
use crate::reasoner::WINDOW_DEFAULTS;
use crate::registry::Name;
use crate::report::Baseline;

pub(in crate::gui) struct Document {
    pub input: Input,
    pub loaded: Arc<Loaded>,
    pub findings: Findings,
    pub history: History,
    pub job: Option<Job>,
    /// Runs after a check, and keeps nothing else waiting.
    pub tracing: Option<Job>,
    pub traced: Option<Arc<Traced>>,
    pub repairs: BTreeMap<RepairTarget, Arc<Repaired>>,
    pub counted: Option<Arc<Counted>>,
    pub inquiries: Inquiries,
    /// The repair that the overview shows, in place of the verdicts on the ontology as it is.
    pub tryout: Option<Tryout>,
    pub versions: Versions,
    pub style: NameStyle,
    /// Whether the user has asked for missing imports to be fetched.
    pub download: bool,
    /// The programs and endpoints that the user has seen and agreed to.
    pub trusted: BTreeSet<String>,
    /// Why the ontology in memory is not the one that the project names.
    pub load_error: Option<String>,
    /// An earlier run to hold the results against, after its file's name.
    pub baseline: Option<(String, Arc<Baseline>)>,
    /// `None` for recovered work, which is on disk nowhere.
    saved: Option<Project>,
    sources: Sources,
    pub(super) reloading: Option<Task<Loaded>>,
    /// To be checked once the work in hand is done.
    pub(super) waiting: Vec<Subject>,
    pub(super) misses: Misses,
    watch: Watch,
    parsing: Derived<(u64, Vec<NamedQuery>), BTreeMap<String, Parsed>>,
    parsed: Arc<BTreeMap<String, Parsed>>,
    keeping: Option<Task<()>>,
    pub(super) workers: Workers,
}

/// What the thread that opens a file hands over.
pub(in crate::gui) struct Opened {
    input: Input,
    saved: Option<Project>,
    loaded: Loaded,
    kept: Kept,
}

pub(in crate::gui) struct Parsed {
    pub text: String,
    pub query: Result<Query, Unreadable>,
}

pub(in crate::gui) enum Unreadable {
    File(String),
    Syntax(QueryError),
}

impl Opened {
    pub fn read(
        input: Input,
        is_saved: bool,
        folders: &Folders,
        workers: &Workers,
    ) -> Attempt<Self> {
        let kept = Kept::read(&input, folders, workers).unwrap_or_default();
        Ok(Self {
            saved: is_saved.then(|| input.project.clone()),
            loaded: Loaded::read(&input, kept.download)?,
            kept,
            input,
        })
    }
}

impl Document {
    pub fn new(
        Opened {
            input,
            saved,
            loaded,
            kept,
        }: Opened,
        workers: &Workers,
    ) -> Self {
        Self {
            findings: kept.findings,
            history: History::new(&input.project),
            job: None,
            tracing: None,
            traced: kept.traced,
            repairs: kept.repairs,
            counted: kept.counted,
            inquiries: Inquiries::default(),
            tryout: None,
            versions: Versions::default(),
            style: loaded.ontology().natural_style(),
            download: kept.download,
            trusted: BTreeSet::new(),
            load_error: None,
            baseline: None,
            saved,
            sources: Sources::new(&input.project, kept.download),
            reloading: None,
            waiting: Vec::new(),
            misses: Misses {
                seen: kept.misses,
                ..Misses::default()
            },
            watch: Watch::new(workers, &loaded.stamps),
            parsing: Derived::default(),
            parsed: Arc::default(),
            keeping: None,
            workers: workers.clone(),
            loaded: Arc::new(loaded),
            input,
        }
    }

    pub fn project(&self) -> &Project {
        &self.input.project
    }

    pub fn is_dirty(&self) -> bool {
        self.saved.as_ref() != Some(self.project())
    }

    pub fn is_reloading(&self) -> bool {
        self.reloading.is_some()
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.is_reloading()
    }

    pub fn changed_file(&self) -> Option<&Path> {
        self.watch.changed()
    }

    pub fn reasoners(&self) -> Vec<String> {
        match &self.project().reasoners[..] {
            [] => WINDOW_DEFAULTS.map(String::from).into(),
            chosen => chosen.to_vec(),
        }
    }

    pub fn may_use(&self, reasoner: &str) -> bool {
        !Name::parse(reasoner).needs_trust() || self.trusted.contains(reasoner)
    }

    pub fn untrusted(&self) -> Vec<String> {
        self.reasoners()
            .into_iter()
            .filter(|name| !self.may_use(name))
            .collect()
    }

    /// The rows of the table: the queries, and the check without one where it is wanted.
    pub fn subjects(&self) -> Vec<Subject> {
        let queries = &self.project().queries;
        let has_ground = queries.is_empty()
            || self.findings.checks.contains_key(&Subject::Ground)
            || self.is_running(&Subject::Ground);
        let queries = queries
            .iter()
            .map(|query| Subject::Query(query.name.clone()));
        queries
            .chain(has_ground.then_some(Subject::Ground))
            .collect()
    }

    pub fn finding(&self, subject: &Subject) -> Option<Arc<Finding>> {
        self.findings.checks.get(subject).cloned()
    }

    pub fn results(&self) -> Vec<(Subject, Arc<Finding>)> {
        let with_finding = |subject| self.finding(&subject).map(|finding| (subject, finding));
        self.subjects()
            .into_iter()
            .filter_map(with_finding)
            .collect()
    }

    pub fn is_running(&self, subject: &Subject) -> bool {
        self.waiting.contains(subject)
            || self
                .job
                .as_ref()
                .is_some_and(|job| job.subjects.contains(subject))
    }

    pub fn parsed(&self, name: &str) -> Option<&Parsed> {
        self.parsed.get(name)
    }

    /// Whether a result's numbers of axioms are those of the ontology in memory.
    pub fn has_axioms_of(&self, basis: &Basis) -> bool {
        self.loaded.has_axioms_of(basis)
    }

    /// Why a result may no longer hold. Ends the sentence "Out of date: …".
    pub fn staleness(&self, subject: &Subject, basis: &Basis) -> Option<&'static str> {
        let is_same_query = match subject {
            Subject::Ground => true,
            Subject::Query(name) => self.parsed(name).is_none_or(|parsed| {
                parsed
                    .query
                    .as_ref()
                    .is_ok_and(|query| Some(&query.sparql) == basis.sparql.as_ref())
            }),
        };
        let is_in_use = |engine: &str| {
            let chosen = &self.project().reasoners;
            chosen.iter().any(|name| Name::parse(name).base == engine)
        };
        if self.changed_file().is_some() {
            Some("a file has changed on disk")
        } else if basis.other_lacuna.is_some() {
            Some("another version of Lacuna did the work")
        } else if !self.has_axioms_of(basis) || self.load_error.is_some() {
            Some("the ontology has changed")
        } else if basis.options != self.project().options {
            Some("the options have changed")
        } else if self.versions.changed(&basis.versions).any(is_in_use) {
            Some("an engine's version has changed")
        } else {
            (!is_same_query).then_some("a query has changed")
        }
    }

    /// Of something that was made for all the queries at once.
    pub fn staleness_of_all(&self, bases: &[(Subject, Basis)]) -> Option<&'static str> {
        let is_readable = |query: &&NamedQuery| {
            self.parsed(&query.name)
                .is_none_or(|parsed| parsed.query.is_ok())
        };
        let now = self
            .project()
            .queries
            .iter()
            .filter(is_readable)
            .map(|query| query.name.as_str());
        let then = bases.iter().map(|it| it.0.title());
        let is_ground = matches!(bases, [(Subject::Ground, _)]);
        let changed = bases
            .iter()
            .find_map(|(subject, basis)| self.staleness(subject, basis));
        changed.or((!is_ground && !now.eq(then)).then_some("the queries have changed"))
    }

    pub fn staleness_of_count(&self, counted: &Counted) -> Option<&'static str> {
        let is_same_data =
            counted.files == self.project().data && counted.watch.changed().is_none();
        (!is_same_data)
            .then_some("the data has changed")
            .or((counted.reasoners != self.reasoners()).then_some("the reasoners have changed"))
            .or(self.staleness_of_all(&counted.bases))
    }

    /// Holds no reasoner that the user has not agreed to.
    pub fn setting(&self, engines: &EngineOptions) -> Setting {
        Setting {
            loaded: Arc::clone(&self.loaded),
            options: self.project().options.clone(),
            engines: engines.clone(),
            reasoners: self
                .reasoners()
                .into_iter()
                .filter(|name| self.may_use(name))
                .collect(),
            versions: self.versions.of(&self.reasoners()),
            queries: self.project().queries.clone(),
        }
    }

    pub fn add_query(&mut self, name: &str, description: &str, source: QuerySource) -> Subject {
        let name = self.project().unused_query_name(name);
        self.input.project.queries.push(NamedQuery {
            name: name.clone(),
            description: description.to_owned(),
            source,
        });
        let subject = Subject::Query(name);
        self.findings.forget(&subject);
        subject
    }

    /// For a reasoner that has been set up anew.
    pub fn forget_reasoner(&mut self, name: &str) {
        let is_it = |reasoner: &String| Name::parse(reasoner).base == name;
        self.findings.forget_reasoner(name);
        if self
            .counted
            .as_ref()
            .is_some_and(|it| it.reasoners.iter().any(is_it))
        {
            self.replace_count(None);
        }
        self.inquiries = Inquiries::default();
        self.misses.forget_reasoner(name);
        self.repairs
            .retain(|target, _| !target.reasoners.iter().any(is_it));

        self.versions.look_again();
        self.end_tryout();
    }

    pub fn reload(&mut self) {
        self.sources = Sources::new(self.project(), self.download);
        let (input, download) = (self.input.clone(), self.download);
        self.reloading = Some(self.workers.spawn(move |_| Loaded::read(&input, download)));
    }

    pub fn save(&mut self, path: &Path, folders: &Folders) -> Attempt<()> {
        let was_sample = matches!(self.input.origin, Origin::Sample(_));
        self.input.save(path).map_err(message)?;
        self.saved = Some(self.project().clone());
        if was_sample {
            // Earlier states name an ontology that is on no disk.
            self.history = History::new(self.project());
        }
        self.keep_results(folders);
        Ok(())
    }

    pub(super) fn keep_results(&mut self, folders: &Folders) {
        let (input, folders, subjects) = (self.input.clone(), folders.clone(), self.subjects());
        let mut kept = Kept {
            findings: self.findings.clone(),
            repairs: self.repairs.clone(),
            counted: self.counted.clone(),
            traced: self.traced.clone(),
            misses: self.misses.seen.clone(),
            download: self.download,
        };
        kept.findings
            .checks
            .retain(|subject, _| subjects.contains(subject));
        // One after the other, so that an older copy never replaces a newer one.
        let earlier = self.keeping.take();
        self.keeping = Some(self.workers.spawn(move |_| {
            earlier.into_iter().for_each(Task::wait);
            kept.write(&input, &folders)
        }));
    }

    /// Takes in what the other threads have done since the last frame.
    pub fn poll(&mut self, engines: &EngineOptions, messages: &mut Messages) {
        if self.sources != Sources::new(self.project(), self.download) {
            self.reload();
        }
        match Task::finish(&mut self.reloading) {
            Some(Ok(loaded)) => {
                self.watch = Watch::new(&self.workers, &loaded.stamps);
                discard(Some(std::mem::replace(&mut self.loaded, Arc::new(loaded))));
                self.load_error = None;
            }
            Some(Err(error)) => {
                self.load_error = Some(error);
                self.waiting.clear();
            }
            None => {}
        }
        if let Some(Err(error)) = Task::finish(&mut self.keeping) {
            messages.warn(error);
        }
        self.parse_queries();
        self.versions.poll(self.reasoners(), engines, &self.workers);
        self.poll_jobs(engines, messages);
        self.poll_misses(engines, messages);
        self.end_stale_tryout();
    }

    fn parse_queries(&mut self) {
        let (loaded, queries) = (&self.loaded, &self.input.project.queries);
        let parsed = self
            .parsing
            .get(&self.workers, (loaded.id, queries.clone()), || {
                let (loaded, queries) = (Arc::clone(loaded), queries.clone());
                move |_: &_| {
                    Ok(queries
                        .iter()
                        .map(|query| (query.name.clone(), parse(query, &loaded)))
                        .collect())
                }
            });
        if let Some(Ok(parsed)) = parsed {
            self.parsed = parsed;
        }
    }
}

fn parse(query: &NamedQuery, loaded: &Loaded) -> Parsed {
    match query.read() {
        Ok(read) => Parsed {
            query: loaded
                .analysis
                .parse_query(&read.name, &read.text)
                .map_err(Unreadable::Syntax),
            text: read.text,
        },
        Err(error) => Parsed {
            text: String::new(),
            query: Err(Unreadable::File(error.to_string())),
        },
    }
}

impl std::fmt::Display for Unreadable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::File(error) => f.write_str(error),
            Self::Syntax(error) => write!(
                f,
                "Line {}, column {}: {}",
                error.line, error.column, error.message
            ),
        }
    }
}
