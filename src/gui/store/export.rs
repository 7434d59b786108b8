//! Everything that the window writes, other than projects.

use std::path::Path;
use std::sync::Arc;

use super::Document;
use super::findings::{Findings, Subject};
use super::inquiries::Inquiries;
use super::insight::{Counted, Repaired, Traced};
use super::job::{Done, News, Setting};
use super::work::{Attempt, message};
use crate::atomic::write_atomically;
use crate::cancel::Cancel;
use crate::explain::generate::Order;
use crate::explain::{Causes, Repair};
use crate::owl::{NameStyle, Notation};
use crate::project::Input;
use crate::report::BugReport;
use crate::report::GuardFormat;
use crate::report::{Baseline, Explained, Format, Report, SuiteWriter, json};
use crate::results::{Counterexample, Guard};
use crate::verdict::{QueryComparison, QueryResult};
use crate::words::Words;

#[derive(Clone)]
pub(in crate::gui) enum Export {
    Report(Format),
    Suite,
    Rewritings,
    Ontology,
    Summary,
    /// With the reasoner that fails on it.
    BugReport(Arc<Counterexample>, String),
    Repair(Arc<Repaired>),
    /// With the end of the suggested name.
    Sparql(String, &'static str),
    Guard(Arc<Guard>, GuardFormat),
    MissedFacts,
    Generated(Order),
}

/// The document as it was when the export began.
pub(super) struct Snapshot {
    setting: Setting,
    input: Input,
    style: NameStyle,
    subjects: Vec<Subject>,
    /// Only those that are up to date: a report states one ontology and one set of options.
    fresh: Findings,

    reasoners: Vec<String>,
    baseline: Option<Arc<Baseline>>,
    traced: Option<Arc<Traced>>,
    repaired: Option<Arc<Repaired>>,
    counted: Option<Arc<Counted>>,
    inquiries: Inquiries,
}

impl Export {
    pub const ALL: [Self; 9] = [
        Self::Report(Format::Html),
        Self::Report(Format::Markdown),
        Self::Report(Format::Csv),
        Self::Report(Format::Json),
        Self::Report(Format::Junit),
        Self::Suite,
        Self::Rewritings,
        Self::Ontology,
        Self::Summary,
    ];

    pub fn title(&self) -> &'static str {
        match self {
            Self::Report(Format::Html) => "Report as HTML",
            Self::Report(Format::Markdown) => "Report as Markdown",
            Self::Report(Format::Csv) => "Verdicts as CSV",
            Self::Report(Format::Json) => "Results as JSON",
            Self::Report(Format::Junit) => "Results as JUnit XML",
            Self::Suite => "Tests as Turtle and SPARQL files",
            Self::Rewritings => "Rewritings as JSON",
            Self::Ontology => "Ontology as it was read",
            Self::Summary => "Ontology summary as JSON",
            Self::BugReport(..) => "A folder for a bug report",
            Self::Sparql(..) => "SPARQL",
            Self::Guard(..) => "The guard as .rq or .ttl",
            Self::MissedFacts => "The missed facts as N-Triples",
            Self::Generated(_) => "Generated data as N-Triples",
            Self::Repair(_) => "Repair as .ttl, .ofn or .owl",
        }
    }

    /// What follows the project's name in the suggested name. A folder's has no dot.
    pub fn suffix(&self) -> &'static str {
        match self {
            Self::Report(Format::Html) => "-report.html",
            Self::Report(Format::Markdown) => "-report.md",
            Self::Report(Format::Csv) => "-verdicts.csv",
            Self::Report(Format::Json) => "-results.json",
            Self::Report(Format::Junit) => "-junit.xml",
            Self::Suite => "-tests",
            Self::Rewritings => "-rewritings.json",
            Self::Ontology => "-as-read.ofn",
            Self::Summary => "-summary.json",
            Self::BugReport(..) => "-bug-report",
            Self::Sparql(_, suffix) => suffix,
            Self::Guard(_, GuardFormat::Sparql) => "-guard.rq",
            Self::Guard(_, GuardFormat::Shacl) => "-guard.ttl",
            Self::MissedFacts => "-missed.nt",
            Self::Generated(_) => "-generated.nt",
            Self::Repair(_) => "-repair.ttl",
        }
    }

    pub fn needs_results(&self) -> bool {
        matches!(self, Self::Report(_) | Self::Rewritings)
    }
}

impl Document {
    /// The results that still hold.
    pub fn fresh_findings(&self) -> Findings {
        let subjects = self.subjects();
        let holds = |subject: &Subject, basis| {
            subjects.contains(subject) && self.staleness(subject, basis).is_none()
        };
        let checks = self.fresh_results().into_iter().collect();
        let comparisons = self
            .findings
            .comparisons
            .iter()
            .filter(|(subject, it)| holds(subject, &it.basis))
            .map(|(subject, it)| (subject.clone(), Arc::clone(it)))
            .collect();
        Findings {
            checks,
            comparisons,
        }
    }
}

impl Snapshot {
    pub fn new(document: &Document, setting: Setting) -> Self {
        let repairs = document
            .repairs
            .values()
            .filter(|it| document.staleness_of_all(&it.bases).is_none());
        Self {
            traced: document
                .traced
                .clone()
                .filter(|it| it.is_of(&document.fresh_results())),
            repaired: repairs.max_by_key(|it| it.id).cloned(),
            counted: document
                .counted
                .clone()
                .filter(|it| document.staleness_of_count(it).is_none()),
            inquiries: document.fresh_inquiries(),
            setting,
            input: document.input.clone(),
            style: document.style,
            subjects: document.subjects(),
            fresh: document.fresh_findings(),
            reasoners: document.reasoners(),
            baseline: document
                .baseline
                .as_ref()
                .map(|(_, baseline)| Arc::clone(baseline)),
        }
    }

    pub fn write(
        &self,
        export: &Export,
        path: &Path,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<Done> {
        let (loaded, mut remark) = (&self.setting.loaded, String::new());
        match export {
            Export::Report(_) => self.report(path, cancel, news)?,
            Export::Suite => self.suite(path, cancel, news)?,
            Export::Rewritings => {
                let rewritings: Vec<_> = self
                    .results()
                    .into_iter()
                    .map(|it| (it.name, it.rewriting))
                    .collect();
                self.text(
                    path,
                    &json::rewritings(&rewritings, &Words::new(loaded.ontology(), self.style)),
                )?;
            }
            Export::BugReport(example, reasoner) => {
                let seen = self.setting.reporting(cancel, news, |run| {
                    loaded.analysis.reproduce(example, reasoner, run)
                });
                BugReport::new(&loaded.analysis, &seen.map_err(message)?)
                    .write(path)
                    .map_err(|cause| format!("{}: cannot write: {cause}", path.display()))?;
            }
            Export::Guard(guard, _) => {
                let format = GuardFormat::of(path).map_err(message)?;
                self.text(
                    path,
                    &format.write(guard, &Words::new(loaded.ontology(), self.style)),
                )?;
            }
            Export::MissedFacts => remark = self.missed_facts(path, cancel, news)?,
            Export::Generated(order) => remark = self.generated(*order, path, cancel, news)?,
            Export::Sparql(text, _) => self.text(path, text)?,
            Export::Repair(repaired) => {
                let serialise = Repair::writer(path).map_err(message)?;
                self.text(path, &serialise(&repaired.repair))?;
            }
            Export::Ontology => self.text(path, &loaded.ontology().to_functional())?,
            Export::Summary => {
                let summary = loaded
                    .ontology()
                    .summary(loaded.names(self.style), Notation::Manchester);
                self.text(path, &json::document(summary))?;
            }
        }
        let mut text = format!("Wrote {}.{remark}", path.display());
        let absent = self
            .subjects
            .iter()
            .filter(|subject| !self.fresh.checks.contains_key(subject));
        let absent: Vec<&str> = absent.map(Subject::title).collect();
        if export.needs_results() && !absent.is_empty() {
            text += &format!(
                " It leaves out what has no up-to-date verdict: {}.",
                absent.join(", ")
            );
        }
        if matches!(
            export,
            Export::Report(Format::Html | Format::Markdown | Format::Json)
        ) && self.traced.is_none()
        {
            text += " It has no causes, since they have not been traced.";
        }
        Ok(Done::Wrote(text))
    }

    /// With no findings yet.
    fn blank_report(&self) -> Report<'_> {
        Report {
            names: self.style,
            ..Report::new(&self.input, self.setting.loaded.ontology())
        }
    }

    /// It gives what there is to say of the file, as does the next.
    fn missed_facts(&self, path: &Path, cancel: &Cancel, news: &News) -> Attempt<String> {
        let (setting, report) = (&self.setting, self.blank_report());
        report.triples_destination(path).map_err(message)?;
        let data = setting.data(&self.input.project.data, news)?;
        let missed = setting.reporting(cancel, news, |run| {
            setting
                .loaded
                .analysis
                .missed_facts(&data, &setting.reasoners, run)
        });
        let missed = missed.map_err(|it| it.in_window())?;
        report
            .write_triples(&missed.triples, path)
            .map_err(message)?;
        Ok(format!(
            " {}",
            Words::new(report.ontology, self.style)
                .missed_facts(&missed)
                .in_window()
        ))
    }

    fn generated(
        &self,
        order: Order,
        path: &Path,
        cancel: &Cancel,
        news: &News,
    ) -> Attempt<String> {
        let (setting, report) = (&self.setting, self.blank_report());
        report.triples_destination(path).map_err(message)?;
        let (queries, _) = setting.readable(news)?;
        let recipe = setting.reporting(cancel, news, |run| {
            setting
                .loaded
                .analysis
                .recipe(&queries, &setting.reasoners, order, run)
        });
        let recipe = recipe.map_err(|it| it.in_window())?;
        report
            .write_generated(&recipe, path, cancel, &|event| news.tell(event))
            .map_err(message)?;
        Ok(format!(
            " {} The answers and a manifest are beside it.",
            Words::new(report.ontology, self.style)
                .recipe(&recipe)
                .join(" ")
        ))
    }

    fn results(&self) -> Vec<QueryResult> {
        let result = |subject: &Subject| {
            let mut result = self.fresh.checks.get(subject)?.result_of(subject);
            result
                .cells
                .retain(|cell| self.reasoners.contains(&cell.reasoner));

            Some(result)
        };
        self.subjects.iter().filter_map(result).collect()
    }

    /// Under the names that the queries have now, and without the reasoners that have gone.
    fn causes(&self) -> Option<Causes> {
        let Traced {
            sources, causes, ..
        } = self.traced.as_deref()?;
        let mut causes = causes.clone();
        causes
            .causes
            .retain(|cause| self.reasoners.contains(&cause.reasoner));
        let names: Vec<&Subject> = self
            .subjects
            .iter()
            .filter(|subject| self.fresh.checks.contains_key(subject))
            .collect();
        for cause in &mut causes.causes {
            let name = |same: &[(usize, usize)]| match names[same[0].0] {
                Subject::Query(name) => name.clone(),
                Subject::Ground => sources[same[0].0].1.result.name.clone(),
            };
            cause.queries = cause
                .members
                .chunk_by(|a, b| a.0 == b.0)
                .map(name)
                .collect();
        }
        Some(causes)
    }

    fn report(&self, path: &Path, cancel: &Cancel, news: &News) -> Attempt<()> {
        let (analysis, causes, mut results) =
            (&self.setting.loaded.analysis, self.causes(), self.results());
        // It takes as long as tracing, which the user may have cancelled for that reason.
        if causes.is_some() {
            self.setting
                .reporting(cancel, news, |run| analysis.justify(&mut results, run));
        }
        let unsatisfiable = self.setting.quietly(cancel, |run| {
            analysis.explain_first_unsatisfiable(&results, run)
        });
        if cancel.is_cancelled() {
            return Ok(());
        }
        let comparison = |subject: &Subject| {
            let comparison = self.fresh.comparisons.get(subject)?.comparison.clone();
            Some(match subject {
                Subject::Query(name) => QueryComparison {
                    name: name.clone(),
                    ..comparison
                },
                Subject::Ground => comparison,
            })
        };
        let comparisons: Vec<_> = self.subjects.iter().filter_map(comparison).collect();
        let regressions = self
            .baseline
            .as_ref()
            .map(|baseline| baseline.regressions(&results));
        let guarded = self.inquiries.guarded.as_deref();
        let report = Report {
            results: &results,
            comparisons: &comparisons,
            regressions: regressions.as_deref(),
            explained: Some(Explained {
                analysis,
                causes: causes.as_ref(),
                data: self.counted.as_ref().map(|it| &it.check),
                repair: self.repaired.as_ref().map(|it| &it.repair),
                unsatisfiable: &unsatisfiable,
                why: self.inquiries.answered.as_ref().map(|it| &it.why),
                guard: guarded.filter(|it| it.audit.is_none()).map(|it| &it.guard),
                audit: guarded.and_then(|it| it.audit.as_ref()),
            }),
            ..self.blank_report()
        };
        report.write(path).map_err(message)
    }

    fn suite(&self, folder: &Path, cancel: &Cancel, news: &News) -> Attempt<()> {
        let queries = self
            .subjects
            .iter()
            .map(|subject| self.setting.query(subject))
            .collect::<Attempt<Vec<_>>>()?;
        let analysis = &self.setting.loaded.analysis;
        let mut writer = SuiteWriter::new(folder, analysis.ontology()).map_err(message)?;
        let words = Words::new(analysis.ontology(), self.style);
        let written = self.setting.reporting(cancel, news, |run| {
            queries
                .iter()
                .take_while(|_| !cancel.is_cancelled())
                .try_for_each(|query| {
                    let name = query.as_ref().map_or("ground", |query| &query.name);
                    let mut added = Ok(());
                    let rewriting = analysis.suite(query.as_ref(), run, &mut |test| {
                        if added.is_ok() {
                            added = writer.add(name, test);
                        }
                    });
                    writer.end_query(
                        name,
                        rewriting
                            .as_ref()
                            .ok()
                            .filter(|_| added.is_ok() && !cancel.is_cancelled()),
                        &words,
                    );
                    added
                        .map_err(message)
                        .and(rewriting.map(drop).map_err(message))
                })
        });
        written.and(writer.finish().map(drop).map_err(message))
    }

    fn text(&self, path: &Path, text: &str) -> Attempt<()> {
        if self.input.would_lose(path, self.setting.loaded.ontology()) {
            return Err(format!(
                "{}: this is one of the project's own files. Choose another name.",
                path.display()
            ));
        }
        write_atomically(path, text.as_bytes())
            .map_err(|cause| format!("{}: cannot write: {cause}", path.display()))
    }
}
