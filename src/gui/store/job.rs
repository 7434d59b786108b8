//! The one long piece of work that the status bar shows, such as a check or an export.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::findings::{Basis, Compared, Finding, Subject};
use super::inquiries::{Answered, Guarded};
use super::insight::{Counted, Repaired, Traced};
use super::loaded::Loaded;
use super::pace::Pace;
use super::versions::{ByEngine, by_engine};
use super::work::{Attempt, Task, Workers, message};
use crate::cancel::Cancel;
use crate::check::{Event, Run};
use crate::engine::EngineOptions;
use crate::options::Options;
use crate::project::NamedQuery;
use crate::query::Query;
use crate::verdict::{QueryResult, Refutation};

/// An estimate made any sooner is noise.
const SETTLED: Duration = Duration::from_secs(2);

/// All that work on another thread needs, as it was when the work began.
#[derive(Clone)]
pub(in crate::gui) struct Setting {
    pub loaded: Arc<Loaded>,
    pub options: Options,
    pub engines: EngineOptions,
    pub reasoners: Vec<String>,
    pub versions: ByEngine,
    pub queries: Vec<NamedQuery>,
}

pub(in crate::gui) struct Job {
    pub title: &'static str,
    /// The rows of results that it will replace.
    pub subjects: Vec<Subject>,
    /// Its results are on the ontology with a repair.
    pub is_tryout: bool,
    pub task: Task<Done>,
    news: News,
}

pub(in crate::gui) enum Done {
    Checked,
    Tried,
    Compared(Subject, Box<Compared>),
    Traced(Traced),
    Repaired(Repaired),
    Counted(Counted),
    Answered(Box<Answered>),
    Guarded(Box<Guarded>),
    /// Says what was written.
    Wrote(String),
}

/// What the working thread has to tell.
#[derive(Clone)]
pub(in crate::gui) struct News {
    board: Arc<Mutex<Board>>,
    started: Instant,
    workers: Workers,
}

#[derive(Default)]
struct Board {
    stage: String,
    stage_started: Option<Instant>,
    done: usize,
    total: Option<usize>,
    notices: Vec<String>,
    findings: BTreeMap<Subject, Finding>,
    pace: Pace,
}

pub(in crate::gui) struct Progress {
    pub stage: String,
    /// Tests done and in all, in this stage.
    pub tests: Option<(usize, usize)>,
    pub fraction: Option<f32>,
    /// Of the whole job, once each reasoner has shown its pace.
    pub time_left: Option<Duration>,
    pub stage_time_left: Option<Duration>,
}

impl Setting {
    fn run<T>(
        &self,
        cancel: &Cancel,
        on_event: &(dyn Fn(Event<'_>) + Sync),
        work: impl FnOnce(&Run<'_>) -> T,
    ) -> T {
        work(&Run {
            options: &self.options,
            engines: &self.engines,
            cancel,
            on_event,
        })
    }

    pub fn reporting<T>(
        &self,
        cancel: &Cancel,
        news: &News,
        work: impl FnOnce(&Run<'_>) -> T,
    ) -> T {
        self.run(cancel, &|event| news.tell(event), work)
    }

    pub fn quietly<T>(&self, cancel: &Cancel, work: impl FnOnce(&Run<'_>) -> T) -> T {
        self.run(cancel, &|_| {}, work)
    }

    /// `None` for the check that needs no query.
    pub fn query(&self, subject: &Subject) -> Attempt<Option<Query>> {
        let Subject::Query(name) = subject else {
            return Ok(None);
        };
        let query = self
            .queries
            .iter()
            .find(|query| query.name == *name)
            .ok_or(format!("There is no query {name}"))?;
        let text = query.read().map_err(message)?;
        self.loaded
            .analysis
            .parse_query(name, &text.text)
            .map(Some)
            .map_err(|error| format!("{}, {error}", text.place))
    }

    pub fn basis(&self, query: Option<&Query>) -> Basis {
        Basis {
            ontology: self.loaded.fingerprint.clone(),
            options: self.options.clone(),
            sparql: query.map(|query| query.sparql.clone()),
            versions: self.versions.clone(),
            other_lacuna: None,
        }
    }

    /// Queries that cannot be read are left out and named.
    pub fn parse(&self, subjects: &[Subject], news: &News) -> Vec<Query> {
        let mut queries = Vec::new();
        for subject in subjects {
            match self.query(subject) {
                Ok(query) => queries.extend(query),
                Err(error) => news.tell(Event::Notice(&format!("Not run: {error}"))),
            }
        }
        queries
    }

    /// Each result is held against the `misses` before it is posted.
    pub fn check(
        &self,
        subjects: &[Subject],
        misses: &[Refutation],
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let queries = self.parse(subjects, news);
        let has_ground = subjects.contains(&Subject::Ground);
        let rows = queries.len() + usize::from(has_ground);
        news.board().pace = Pace::new(rows, self.reasoners.len());
        if !queries.is_empty() {
            self.check_together(&queries, misses, cancel, news)?;
        }
        if has_ground && !cancel.is_cancelled() {
            self.check_together(&[], misses, cancel, news)?;
        }
        Ok(Done::Checked)
    }

    fn check_together(
        &self,
        queries: &[Query],
        misses: &[Refutation],
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<()> {
        let post = |index: usize, mut result: QueryResult| {
            let query = queries.get(index);
            let subject = query.map_or(Subject::Ground, |query| Subject::Query(query.name.clone()));
            // A query that was never begun keeps its earlier result.
            if cancel.is_cancelled() && !news.board().pace.has_begun(&subject) {
                return;
            }
            let basis = Basis {
                versions: by_engine(result.cells.iter().map(|it| (&it.reasoner, &it.version))),
                ..self.basis(query)
            };
            for miss in misses {
                result.refute(miss);
            }
            news.post(subject, Finding::new(basis, result));
        };
        let on_event = |event: Event<'_>| match event {
            Event::Query(index, result) => post(index, result.clone()),
            other => news.tell(other),
        };
        let results = self.run(cancel, &on_event, |run| {
            self.loaded.analysis.check(queries, &self.reasoners, run)
        });
        for (index, result) in results
            .map_err(|error| error.in_window())?
            .into_iter()
            .enumerate()
        {
            post(index, result);
        }
        Ok(())
    }

    pub fn compare(&self, subject: Subject, cancel: &Cancel, news: &News) -> Attempt<Done> {
        let query = self.query(&subject)?;
        let compare = |run: &Run<'_>| {
            self.loaded
                .analysis
                .compare(query.as_slice(), &self.reasoners, run)
        };
        let comparison = self
            .reporting(cancel, news, compare)
            .map_err(message)?
            .pop();
        let comparison = comparison.ok_or("The comparison was cancelled.")?;
        let basis = Basis {
            versions: by_engine(
                comparison
                    .shares
                    .iter()
                    .map(|it| (&it.reasoner, &it.version)),
            ),
            ..self.basis(query.as_ref())
        };
        Ok(Done::Compared(
            subject,
            Box::new(Compared { basis, comparison }),
        ))
    }
}

impl News {
    fn board(&self) -> MutexGuard<'_, Board> {
        self.board.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn tell(&self, event: Event<'_>) {
        let mut board = self.board();
        match event {
            Event::Stage { what, total } => {
                what.clone_into(&mut board.stage);
                (board.done, board.total, board.stage_started) = (0, total, Some(Instant::now()));
            }
            Event::Advanced(tests) => board.done += tests,
            Event::Notice(text) => board.notices.push(text.to_owned()),
            Event::Query(..) => {}
        }
    }

    fn post(&self, subject: Subject, finding: Finding) {
        let mut board = self.board();
        let cells = finding.result.cells.len();
        board.pace.record(&subject, cells, self.started.elapsed());
        // An unfinished stage is one that other rows are still in.
        if board.total <= Some(board.done) {
            board.total = None;
        }
        let unseen = board.findings.insert(subject, finding);
        // Freed outside the lock, for which a frame may be waiting.
        drop(board);
        drop(unseen);
        self.workers.wake();
    }
}

impl Job {
    pub fn start(
        workers: &Workers,
        title: &'static str,
        work: impl FnOnce(&Cancel, &News) -> Attempt<Done> + Send + 'static,
    ) -> Self {
        let news = News {
            board: Arc::default(),
            started: Instant::now(),
            workers: workers.clone(),
        };
        let own = news.clone();
        Self {
            title,
            subjects: Vec::new(),
            is_tryout: false,
            task: workers.spawn(move |cancel| work(cancel, &own)),
            news,
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.news.started.elapsed()
    }

    pub fn take_findings(&self) -> BTreeMap<Subject, Finding> {
        std::mem::take(&mut self.news.board().findings)
    }

    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut self.news.board().notices)
    }

    pub fn progress(&self) -> Progress {
        let board = self.news.board();
        let tests = board
            .total
            .filter(|&total| total > 0)
            .map(|total| (board.done.min(total), total));
        let of_stage = tests.map(|(done, total)| done as f32 / total as f32);
        let left = |fraction: f32, spent: Duration| {
            (spent > SETTLED && fraction > 0.002)
                .then(|| spent.mul_f32((1.0 - fraction).max(0.0) / fraction))
        };
        let stage_left = of_stage
            .zip(board.stage_started)
            .and_then(|(part, since)| left(part, since.elapsed()));
        let now = self.elapsed();
        let time_left = board.pace.time_left(now);
        let time_left = time_left.filter(|left| now > SETTLED && Some(*left) >= stage_left);
        Progress {
            stage: board.stage.clone(),
            tests,
            fraction: board.pace.fraction(of_stage.unwrap_or(0.0)).or(of_stage),
            time_left,
            stage_time_left: stage_left,
        }
    }
}
