//! A report as it is told: the pages and the terminal only lay this out.

mod argument;
mod comparison;
pub(crate) mod explained;
mod findings;
pub(crate) mod passage;
mod setting;
mod unsatisfiable;

use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

pub(crate) use super::examples::{Example, Examples};
pub(crate) use crate::verdict::Counts;
pub(crate) use comparison::ComparisonView;
pub(crate) use setting::Setting;

use self::argument::ArgumentView;
use super::Report;
use crate::registry::{Name, Simulated};
use crate::results::{CounterexampleKind, TestKind};
use crate::verdict::{Cell, Conditional, EntityVerdict, QueryResult, Verdict};
use crate::words::{Words, footnote, guarantee};

#[derive(Debug, Serialize)]
pub(crate) struct View {
    pub title: String,
    pub description: String,
    /// How the ontology contradicts itself, if it does. It comes before all else.
    pub inconsistency: Option<String>,
    /// Each class or property that can have no members, and why.
    pub unsatisfiable: Vec<unsatisfiable::UnsatisfiableView>,
    /// The weakest reasoner that is enough.
    pub need: Option<findings::NeedView>,
    /// The kinds of gap, those of the strongest reasoner first.
    pub gaps: Vec<findings::GapView>,
    pub assume_consistent: bool,
    /// No data in scope contradicts the ontology, so there is nothing to notice.
    pub is_always_consistent: bool,
    /// Of both halves together.
    pub verdicts: Tally,
    pub reasoners: Vec<ReasonerView>,
    pub queries: Vec<QueryView>,
    /// These do not depend on the query.
    pub inconsistencies: Examples,
    /// Why reasoners notice every contradiction.
    pub consistency_arguments: Vec<ArgumentView>,
    /// What holds of every verdict.
    pub scope: Vec<String>,
    pub comparisons: Vec<ComparisonView>,
    pub explained: explained::ExplainedView,
    pub passages: Vec<passage::Passage>,
    pub setting: Setting,
    /// The options in words, each with its value.
    pub options: Vec<(&'static str, String)>,
    /// Each with its file and the cause.
    pub unread_queries: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Tally {
    pub complete: usize,
    pub incomplete: usize,
    pub undecided: usize,
    pub total: usize,
}

#[derive(Debug, Serialize)]
pub(crate) struct ReasonerView {
    pub name: String,
    pub is_model: bool,
    pub version: Option<String>,
    /// The product and its version, or that it is a model.
    pub what: String,
    pub answers: Tally,
    /// The worst over the queries.
    pub consistency: Option<Verdict>,
}

#[derive(Debug, Serialize)]
pub(crate) struct QueryView {
    pub name: String,
    pub description: String,
    pub sparql: Option<String>,
    pub rewriting: String,
    pub notes: Vec<String>,
    /// Beyond [`View::scope`].
    pub scope: Vec<String>,
    /// One for each of [`View::reasoners`]; `None` where it was not run.
    pub cells: Vec<Option<CellView>>,
    /// Why reasoners return every answer.
    pub arguments: Vec<ArgumentView>,
    pub examples: Examples,
    /// The least complete first.
    pub entities: Vec<EntityRow>,
    /// What the marks among those mean.
    pub footnote: Option<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct CellView {
    pub reasoner: String,
    pub verdict: Verdict,
    pub answers: Verdict,
    pub consistency: Verdict,
    pub answer_tests: Counts,
    pub consistency_tests: Counts,

    /// Ends the sentence "This assumes that …".
    pub assumes: &'static str,
    /// Some "complete" of this cell rests on that.
    pub is_assuming: bool,
    pub on_answers: &'static str,
    /// `None` where no data can be inconsistent.
    pub on_consistency: Option<&'static str>,
    pub reason: Option<String>,
    /// What holds of the answers under conditions.
    pub conditional: Option<String>,
    /// Those conditions, if it is complete under them.
    pub footnote: Option<String>,
    /// Which triple patterns lose answers.
    pub lossy: Option<String>,
    pub entities: Tally,
    /// How many more are complete under conditions.
    pub marked_entities: usize,
}

#[derive(Debug, Serialize)]
pub(crate) struct EntityRow {
    pub iri: String,
    pub name: String,
    pub label: Option<String>,
    pub is_class: bool,
    /// One for each of [`View::reasoners`].
    pub cells: Vec<Option<EntityCell>>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct EntityCell {
    pub verdict: Verdict,
    /// The data on which it fails, or why it is undecided.
    pub detail: Option<String>,
    /// It is complete under conditions.
    pub is_marked: bool,
}

impl FromIterator<Verdict> for Tally {
    fn from_iter<I: IntoIterator<Item = Verdict>>(verdicts: I) -> Self {
        let mut tally = Self::default();
        for verdict in verdicts {
            tally.total += 1;
            *match verdict {
                Verdict::Complete => &mut tally.complete,
                Verdict::Incomplete => &mut tally.incomplete,
                Verdict::Undecided => &mut tally.undecided,
            } += 1;
        }
        tally
    }
}

impl View {
    /// Shows the `examples` smallest counterexamples of each reasoner for each query.
    pub fn new(report: &Report<'_>, examples: usize) -> Self {
        let words = Words::new(report.ontology, report.names);
        let project = &report.input.project;
        let cells = || report.results.iter().flat_map(|result| &result.cells);
        let compared = report
            .comparisons
            .iter()
            .flat_map(|query| &query.shares)
            .map(|share| &share.reasoner);
        let names: IndexSet<&String> = cells().map(|cell| &cell.reasoner).chain(compared).collect();
        let reasoner = |name: &&String| {
            let own = || cells().filter(|cell| cell.reasoner == **name);
            let shares = report
                .comparisons
                .iter()
                .flat_map(|query| &query.shares)
                .filter(|share| share.reasoner == **name);
            let version = own()
                .map(|cell| &cell.version)
                .chain(shares.map(|share| &share.version))
                .find_map(Clone::clone);
            ReasonerView {
                name: (*name).clone(),
                what: version
                    .clone()
                    .unwrap_or_else(|| describe_unversioned(name)),
                is_model: Name::parse(name).is_simulated(),
                version,
                answers: own().map(|cell| cell.answers()).collect(),
                consistency: own().map(|cell| cell.consistency()).reduce(Verdict::and),
            }
        };
        let mut scope = report
            .results
            .first()
            .map(|result| result.scope.clone())
            .unwrap_or_default();
        scope.retain(|line| {
            report
                .results
                .iter()
                .all(|result| result.scope.contains(line))
        });
        let asked = |name: &str| project.queries.iter().find(|query| query.name == name);
        let query = |result: &QueryResult| {
            let is_ground = result.sparql.is_none();
            let by_reasoner: Vec<Option<&Cell>> = names
                .iter()
                .map(|name| result.cells.iter().find(|cell| cell.reasoner == **name))
                .collect();
            QueryView {
                name: result.name.clone(),
                description: match asked(&result.name) {
                    _ if is_ground => GROUND.to_owned(),
                    query => query
                        .map(|query| query.description.clone())
                        .unwrap_or_default(),
                },
                sparql: result.sparql.clone(),
                rewriting: result.rewriting.summary(),
                notes: words.lines(&result.rewriting.notes),
                scope: result
                    .scope
                    .iter()
                    .filter(|line| !scope.contains(line))
                    .map(|line| words.text(line))
                    .collect(),
                cells: by_reasoner
                    .iter()
                    .map(|cell| cell.map(|cell| CellView::new(result, cell, &words)))
                    .collect(),
                arguments: argument::of_answers(result, &words),
                examples: Examples::pick(
                    &result.cells,
                    CounterexampleKind::Answer,
                    examples,
                    is_ground,
                    &words,
                ),
                entities: entity_rows(&by_reasoner, &words),
                footnote: footnote(
                    result
                        .cells
                        .iter()
                        .flat_map(Cell::entities)
                        .filter_map(EntityVerdict::conditional),
                ),
            }
        };
        let comparison = |query| ComparisonView::new(query, asked(&query.name), &words);
        Self {
            title: report.input.title(),
            description: project.description.clone(),
            inconsistency: report
                .results
                .iter()
                .find_map(|result| result.inconsistency.as_ref())
                .map(|it| words.text(it)),
            unsatisfiable: unsatisfiable::all(report, &words),
            need: findings::need(report),
            gaps: findings::gaps(report, &words),
            assume_consistent: project.options.assume_consistent,
            is_always_consistent: !project.options.assume_consistent
                && cells().next().is_some()
                && report.results.iter().all(|it| it.inconsistency.is_none())
                && cells().all(|cell| cell.consistency() == Verdict::Complete)
                && report
                    .results
                    .iter()
                    .flat_map(|result| &result.tests)
                    .all(|test| test.kind != TestKind::Inconsistency),
            verdicts: cells().map(|cell| cell.verdict()).collect(),
            reasoners: names.iter().map(reasoner).collect(),
            queries: report.results.iter().map(query).collect(),
            consistency_arguments: match project.options.assume_consistent {
                true => Vec::new(),
                false => argument::of_consistency(report.results, &words),
            },
            scope: [words.lines(&scope), super::configuration::lines(report)].concat(),
            inconsistencies: Examples::pick(
                cells(),
                CounterexampleKind::Inconsistency,
                examples,
                false,
                &words,
            ),
            comparisons: report.comparisons.iter().map(comparison).collect(),
            explained: explained::ExplainedView::new(report, &words, false),
            passages: passage::all(report, &words),
            setting: Setting::new(report, &words),
            unread_queries: report.unread_queries.to_vec(),
            options: setting::in_words(&project.options),
        }
    }
}

fn describe_unversioned(name: &str) -> String {
    match Simulated::named(name).map(Simulated::description) {
        Some(description) => format!("{description}. Built into Lacuna; not a product."),
        None if Name::parse(name).is_simulated() => {
            "A model. Built into Lacuna; not a product.".to_owned()
        }
        None => "An engine whose version was not recorded.".to_owned(),
    }
}

const GROUND: &str = "Every query whose variables all stand for named individuals.";

impl CellView {
    fn new(result: &QueryResult, cell: &Cell, words: &Words) -> Self {
        let [answer_tests, consistency_tests] = Counts::halves(result, cell);
        let entities: Tally = cell.entities().iter().map(|it| it.verdict()).collect();
        let marked_entities = cell
            .entities()
            .iter()
            .filter(|it| it.is_conditionally_complete())
            .count();
        let notices = cell.consistency() == Verdict::Complete;
        let can_clash = !notices || consistency_tests.tests > 0;
        Self {
            reasoner: cell.reasoner.clone(),
            verdict: cell.verdict(),
            answers: cell.answers(),
            consistency: cell.consistency(),
            answer_tests,
            consistency_tests,

            assumes: cell.assumes.in_words(),
            is_assuming: cell.answers() == Verdict::Complete
                || (notices && can_clash)
                || entities.complete + marked_entities > 0
                || cell.conditional().is_some_and(Conditional::is_complete),
            on_answers: guarantee(CounterexampleKind::Answer, cell.answers()),
            on_consistency: can_clash
                .then(|| guarantee(CounterexampleKind::Inconsistency, cell.consistency())),
            reason: words.any_text(&cell.reasons()),
            conditional: cell
                .conditional()
                .and_then(|it| it.beside(cell.answers(), words))
                .map(|it| it.to_string()),
            footnote: footnote(cell.conditional()),
            lossy: words.lossy(cell),
            entities,
            marked_entities,
        }
    }
}

fn entity_rows(cells: &[Option<&Cell>], words: &Words) -> Vec<EntityRow> {
    let mut rows = IndexMap::<(&str, bool), EntityRow>::new();
    for (column, cell) in cells
        .iter()
        .enumerate()
        .filter_map(|(column, cell)| Some((column, (*cell)?)))
    {
        for entity in cell.entities() {
            let row = rows
                .entry((&entity.iri, entity.is_class))
                .or_insert_with(|| EntityRow {
                    iri: entity.iri.clone(),
                    name: words.short(&entity.iri),
                    label: words.label(&entity.iri),
                    is_class: entity.is_class,
                    cells: vec![None; cells.len()],
                });
            let found = entity
                .counterexample()
                .and_then(|index| cell.counterexamples().get(index));
            let detail = found
                .map(|found| words.each_fact(&found.abox).join(", "))
                .or_else(|| words.any_text(entity.reasons()));
            row.cells[column] = Some(EntityCell {
                verdict: entity.verdict(),
                detail,
                is_marked: entity.is_conditionally_complete(),
            });
        }
    }
    let mut rows: Vec<EntityRow> = rows.into_values().collect();
    rows.sort_by_cached_key(|row| {
        let cells = || row.cells.iter().flatten();
        let complete = cells().filter(|it| it.verdict == Verdict::Complete).count();
        let marked = cells().filter(|it| it.is_marked).count();
        (complete + marked, complete, row.name.to_lowercase())
    });
    rows
}
