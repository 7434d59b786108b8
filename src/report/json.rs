//! The JSON output. Scripts depend on it: add fields, and rename or remove none.

use rayon::prelude::*;
use serde::Serialize;

use super::inquiries::{self, AuditJson, GuardJson, WhyJson};
use super::view::explained::{CauseView, DataView, ExplainedView, RepairView};
use super::view::{Counts, Setting};
use super::{Regression, Report};
use crate::results::{
    Assumption, Counterexample, CounterexampleKind, Proviso, Rewriting, RewritingKind, Row, Rule,
    Triple,
};
use crate::verdict::{
    Cell, Comparison, Conditional, EntityVerdict, Lossy, QueryComparison, QueryResult,
    ReasonerShares, Relation, Verdict,
};
use crate::words::Words;

pub(super) const VERSION: u64 = 1;

#[derive(Serialize)]
struct Document<T> {
    version: u64,
    #[serde(flatten)]
    body: T,
}

/// The fields of `body` after the format version.
pub(crate) fn document(body: impl Serialize) -> String {
    serde_json::to_string_pretty(&Document {
        version: VERSION,
        body,
    })
    .expect("a struct with string keys")
        + "\n"
}

#[derive(Serialize)]
struct Findings<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    results: Option<Vec<CellJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    comparisons: Option<Vec<PairJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    shares: Option<Vec<SharesJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    regressions: Option<&'a [Regression]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    untraced: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    causes: Option<Vec<CauseView>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repair: Option<RepairView>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<DataView>,
    #[serde(flatten)]
    why: Option<WhyJson>,
    #[serde(skip_serializing_if = "Option::is_none")]
    guard: Option<GuardJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    audit: Option<AuditJson<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    unread_queries: &'a [String],
    #[serde(flatten)]
    setting: Setting,
}

#[derive(Serialize)]
struct CellJson<'a> {
    query: &'a str,
    reasoner: &'a str,
    reasoner_version: Option<&'a str>,
    #[serde(flatten)]
    configuration: super::configuration::ConfigurationJson,
    verdict: Verdict,
    answers: Verdict,
    consistency: Verdict,
    assumes: Assumption,
    reason: Option<String>,
    conditional: Option<ConditionalJson<'a>>,
    tests: usize,
    passed: usize,
    answer_tests: Counts,
    consistency_tests: Counts,
    probes: usize,
    sparql: Option<&'a str>,
    rewriting: RewritingKind,
    exact: bool,
    scope: Vec<String>,
    notes: Vec<String>,
    counterexamples: Vec<CounterexampleJson<'a>>,
    lossy_patterns: &'a [Lossy],
    #[serde(skip_serializing_if = "Option::is_none")]
    entities: Option<Vec<EntityJson<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<DataJson>,
}

#[derive(Serialize)]
struct DataJson {
    certain: usize,
    returned: Option<usize>,
    missed: Option<usize>,
    extra: Option<usize>,
    exact: bool,
}

#[derive(Serialize)]
struct CounterexampleJson<'a> {
    kind: CounterexampleKind,
    abox: String,
    sparql: Option<&'a str>,
    missing: &'a [Row],
    extra: &'a [Row],
    lacks: String,
    returned: &'a [Row],
    axioms: Vec<String>,
    notes: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<usize>,
}

#[derive(Serialize)]
struct EntityJson<'a> {
    /// An N-Triples term.
    entity: String,
    kind: &'static str,
    verdict: Verdict,
    reason: Option<String>,
    counterexample: Option<usize>,
    conditional: Option<ConditionalJson<'a>>,
}

#[derive(Serialize)]
struct ConditionalJson<'a> {
    verdict: Verdict,
    conditions: &'a [Proviso],
    reason: Option<String>,
    counterexample: Option<usize>,
}

#[derive(Serialize)]
struct PairJson<'a> {
    query: &'a str,
    left: &'a str,
    right: &'a str,
    relation: Relation,
    proved: bool,
    reason: String,
    scope: Vec<String>,
    left_misses: Option<CounterexampleJson<'a>>,
    right_misses: Option<CounterexampleJson<'a>>,
}

#[derive(Serialize)]
struct SharesJson<'a> {
    query: &'a str,
    representative_aboxes: usize,
    #[serde(flatten)]
    shares: &'a ReasonerShares,
}

pub(super) fn report(report: &Report<'_>) -> String {
    let words = &Words::new(report.ontology, report.names);
    let has_comparisons = !report.comparisons.is_empty();
    let cells = report
        .results
        .iter()
        .enumerate()
        .flat_map(|(query, result)| {
            result
                .cells
                .iter()
                .map(move |each| cell(result, each, words).explained(query, report))
        });
    let ExplainedView {
        causes,
        untraced,
        data,
        repair,
        ..
    } = ExplainedView::new(report, words, true);
    let pairs = report
        .comparisons
        .iter()
        .flat_map(|query| query.pairs.iter().map(|each| pair(query, each, words)));
    let shares = report.comparisons.iter().flat_map(|query| {
        let representative_aboxes = query.representative_aboxes;
        query.shares.iter().map(move |shares| SharesJson {
            query: &query.name,
            representative_aboxes,
            shares,
        })
    });
    let explained = report.explained.as_ref();
    let why = explained.and_then(|it| Some(inquiries::why(it.why?, words, it.analysis)));
    let audit = explained.and_then(|it| it.audit);
    let guard = explained
        .and_then(|it| it.guard)
        .or(audit.map(|it| &it.guard));
    let has_others = has_comparisons || why.is_some() || guard.is_some();
    document(Findings {
        why,
        guard: guard.map(|it| inquiries::guard(it, words)),
        audit: audit.map(|it| inquiries::audit(it, words)),
        results: (!report.results.is_empty() || !has_others).then(|| cells.collect()),
        comparisons: has_comparisons.then(|| pairs.collect()),
        shares: has_comparisons.then(|| shares.collect()),
        regressions: report.regressions,
        untraced: causes.as_ref().map(|_| untraced),
        causes,
        repair,
        data,
        unread_queries: report.unread_queries,
        setting: Setting::new(report, words),
    })
}

fn cell<'a>(result: &'a QueryResult, cell: &'a Cell, words: &Words) -> CellJson<'a> {
    let [answer_tests, consistency_tests] = Counts::halves(result, cell);
    CellJson {
        query: &result.name,
        reasoner: &cell.reasoner,
        reasoner_version: cell.version.as_deref(),
        configuration: cell.configuration.as_slice().into(),
        verdict: cell.verdict(),
        answers: cell.answers(),
        consistency: cell.consistency(),
        assumes: cell.assumes,
        reason: words.any_text(&cell.reasons()),
        conditional: cell.conditional().map(|it| conditional(it, words)),
        tests: cell.outcomes.len(),
        passed: cell.passed(),
        answer_tests,
        consistency_tests,
        probes: cell.probes,
        sparql: result.sparql.as_deref(),
        rewriting: result.rewriting.kind,
        exact: result.rewriting.exact,
        scope: words.lines(&result.scope),
        notes: words.lines(&result.rewriting.notes),
        counterexamples: cell
            .counterexamples()
            .iter()
            .map(|found| counterexample(found, words))
            .collect(),
        lossy_patterns: &cell.lossy,
        entities: result
            .sparql
            .is_none()
            .then(|| cell.entities().iter().map(|it| entity(it, words)).collect()),
        data: None,
    }
}

impl CellJson<'_> {
    fn explained(mut self, query: usize, report: &Report<'_>) -> Self {
        let Some(explained) = report.explained else {
            return self;
        };
        let causes = explained
            .causes
            .iter()
            .flat_map(|all| all.causes.iter().enumerate());
        for (index, cause) in causes.filter(|(_, cause)| cause.reasoner == self.reasoner) {
            for (_, member) in cause.members.iter().filter(|(own, _)| *own == query) {
                if let Some(example) = self.counterexamples.get_mut(*member) {
                    example.cause = Some(index);
                }
            }
        }
        self.data = explained
            .on_data(self.query, self.reasoner)
            .map(|(query, cell)| DataJson {
                certain: query.certain,
                returned: cell.returned.clone().ok(),
                missed: cell.returned.is_ok().then(|| cell.missed_count()),
                extra: cell.returned.is_ok().then_some(cell.extra.len()),
                exact: query.lower_bound.is_none(),
            });
        self
    }
}

fn counterexample<'a>(found: &'a Counterexample, words: &Words) -> CounterexampleJson<'a> {
    CounterexampleJson {
        kind: found.kind,
        abox: Triple::ntriples(&found.abox),
        sparql: found.sparql.as_deref(),
        missing: &found.missing,
        extra: &found.extra,
        lacks: Triple::ntriples(&found.lacks),
        returned: &found.returned,
        axioms: found
            .axioms
            .iter()
            .map(|&axiom| words.axiom(axiom))
            .collect(),
        notes: words.lines(&found.notes),
        cause: None,
    }
}

fn conditional<'a>(given: &'a Conditional, words: &Words) -> ConditionalJson<'a> {
    ConditionalJson {
        verdict: given.finding.verdict(),
        conditions: &given.provisos,
        reason: words.any_text(given.finding.reasons()),
        counterexample: given.finding.counterexample(),
    }
}

fn entity<'a>(entity: &'a EntityVerdict, words: &Words) -> EntityJson<'a> {
    EntityJson {
        entity: format!("<{}>", entity.iri),
        kind: if entity.is_class { "class" } else { "property" },
        verdict: entity.verdict(),
        reason: words.any_text(entity.reasons()),
        counterexample: entity.counterexample(),
        conditional: entity.conditional().map(|it| conditional(it, words)),
    }
}

fn pair<'a>(query: &'a QueryComparison, pair: &'a Comparison, words: &Words) -> PairJson<'a> {
    PairJson {
        query: &query.name,
        left: &pair.left,
        right: &pair.right,
        relation: pair.relation(),
        proved: pair.proved(),
        reason: words.text(pair),
        scope: words.lines(&query.scope),
        left_misses: pair
            .left_misses
            .as_ref()
            .map(|found| counterexample(found, words)),
        right_misses: pair
            .right_misses
            .as_ref()
            .map(|found| counterexample(found, words)),
    }
}

#[derive(Serialize)]
struct RewritingJson<'a> {
    name: &'a str,
    kind: RewritingKind,
    exact: bool,
    notes: Vec<String>,
    query_rules: Vec<String>,
    program_rules: Vec<String>,
    bottom_rules: Vec<String>,
}

/// Rewritings, each after the name of its query.
pub(crate) fn rewritings(rewritings: &[(String, Rewriting)], words: &Words) -> String {
    #[derive(Serialize)]
    struct Body<'a> {
        queries: Vec<RewritingJson<'a>>,
    }
    let rules = |rules: &[Rule]| rules.par_iter().map(|rule| words.rule(rule)).collect();
    let queries = rewritings.iter().map(|(name, rewriting)| RewritingJson {
        name,
        kind: rewriting.kind,
        exact: rewriting.exact,
        notes: words.lines(&rewriting.notes),
        query_rules: rules(&rewriting.query_rules),
        program_rules: rules(&rewriting.program_rules),
        bottom_rules: rules(&rewriting.bottom_rules),
    });
    document(Body {
        queries: queries.collect(),
    })
}
