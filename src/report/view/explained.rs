//! Causes, repairs and counts on data as they are told. The JSON output has these as they are:
//! add fields, rename none.

use horned_owl::io::ofn::writer::AsFunctional;
use indexmap::{IndexMap, IndexSet};
use serde::Serialize;

use super::Example;
use crate::check::Analysis;
use crate::explain::{
    Blame, Cause, DataCell, DataCheck, DataQuery, Explanation, Judgement, Level, QueryRepair,
    ReasonerRepair, Repair, RewrittenQuery, Status, Step, StepKind,
};
use crate::owl::Notation;
use crate::report::examples::AxiomLine;
use crate::report::{Explained, Report};
use crate::results::{Assumption, Counterexample, Failure, Row, Triple};

use crate::verdict::Verdict;
use crate::words::{DATA_SCOPE, Prose, RULES_TESTED, Words, heading};

/// Words that the terminal and the pages need, and the JSON output does not have.
#[derive(Debug, Default, Serialize)]
pub(crate) struct Caption {
    pub headline: String,
    /// For a table.
    pub brief: String,
    pub remark: Option<&'static str>,
}

impl Caption {
    fn is_empty(&self) -> bool {
        self.headline.is_empty() && self.brief.is_empty()
    }
}

#[derive(Debug, Default, Serialize)]
pub(crate) struct ExplainedView {
    /// The largest first. `None` if they were not looked for.
    pub causes: Option<Vec<CauseView>>,
    pub untraced: usize,
    pub data: Option<DataView>,
    /// To go below the counts on the data.
    pub data_remarks: Vec<String>,
    pub repair: Option<RepairView>,
}

#[derive(Debug, Serialize)]
pub(crate) struct CauseView {
    pub reasoner: String,
    /// Among this reasoner's causes, from 1.
    pub rank: usize,
    pub queries: Vec<String>,
    pub counterexamples: usize,
    pub explanation: ProofView,
}

#[derive(Debug, Serialize)]
pub(crate) struct ProofView {
    pub abox: String,
    pub sparql: Option<String>,
    pub answer: Option<Row>,
    pub axioms: Vec<AxiomLine>,
    pub minimal: bool,
    pub steps: Vec<StepView>,
    pub missed: Option<MissedView>,
    /// For the pages. It is not in the JSON output.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
}

#[derive(Debug, Serialize)]
pub(crate) struct StepView {
    pub depth: usize,
    pub claim: String,
    pub reason: String,
    pub status: Status,
}

#[derive(Debug, Serialize)]
pub(crate) struct MissedView {
    /// Counted from 1, as the reasons do.
    pub step: usize,
    pub kind: StepKind,
    pub level: Level,
    pub blame: Blame,
    pub sentence: String,
    pub standing: String,
}

#[derive(Debug, Serialize)]
pub(crate) struct DataView {
    pub files: Vec<String>,
    pub assertions: usize,
    pub consistent: Option<bool>,
    pub scope: &'static str,
    pub notes: Vec<String>,
    pub contradictions: Vec<Contradiction>,
    pub queries: Vec<DataQueryView>,
    #[serde(skip_serializing_if = "Caption::is_empty")]
    pub caption: Caption,
}

#[derive(Debug, Serialize)]
pub(crate) struct Contradiction {
    pub reasoner: String,
    /// `None` if it gave no reply.
    pub noticed: Option<bool>,
    pub explanation: ProofView,
}

#[derive(Debug, Serialize)]
pub(crate) struct DataQueryView {
    pub query: String,
    pub certain: usize,
    pub lower_bound: Option<String>,
    pub reasoners: Vec<DataCellView>,
    #[serde(skip_serializing_if = "Caption::is_empty")]
    pub caption: Caption,
}

#[derive(Debug, Serialize)]
pub(crate) struct DataCellView {
    pub reasoner: String,
    pub returned: Option<usize>,
    pub error: Option<String>,
    pub missed: usize,
    /// Rows that are wrong.
    pub extra: Vec<Row>,
    pub unconfirmed: usize,
    pub groups: Vec<MissedGroup>,
    #[serde(skip_serializing_if = "Caption::is_empty")]
    pub caption: Caption,
}

#[derive(Debug, Serialize)]
pub(crate) struct MissedGroup {
    /// The first few by their short names.
    pub summary: String,
    /// All of them, in the JSON output only.
    pub rows: Vec<Row>,
    pub explanation: Option<ProofView>,
}

#[derive(Debug, Serialize)]
pub(crate) struct RepairView {
    /// In Manchester syntax.
    pub axioms: Vec<String>,
    pub functional: Vec<String>,
    pub reasoners: Vec<ReasonerRepairView>,
    #[serde(skip_serializing_if = "Caption::is_empty")]
    pub caption: Caption,
}

#[derive(Debug, Serialize)]
pub(crate) struct ReasonerRepairView {
    pub reasoner: String,
    pub rules: Vec<String>,
    /// The rules as a SPARQL update.
    pub update: Option<String>,
    pub rules_tested: Option<&'static str>,
    pub queries: Vec<QueryRepairView>,
    /// Why a gap is left or a verdict is undecided, and what each "complete" assumes.
    pub notes: Vec<Note>,
    /// Of the rules: above them, and above the verdicts with them.
    #[serde(skip_serializing_if = "Caption::is_empty")]
    pub caption: Caption,
}

#[derive(Debug, Serialize)]
pub(crate) struct QueryRepairView {
    pub query: String,
    pub before: JudgementView,
    pub with_axioms: JudgementView,
    pub with_rules: Option<JudgementView>,
    pub rewriting: Option<RewrittenView>,
}

#[derive(Debug, Serialize)]
pub(crate) struct JudgementView {
    pub verdict: Verdict,
    pub answers: Verdict,
    pub consistency: Verdict,
    pub assumes: Assumption,
    pub reason: Option<String>,
}

#[derive(Debug, Serialize)]
pub(crate) struct RewrittenView {
    pub sparql: String,
    pub branches: usize,
    pub judgement: JudgementView,
}

#[derive(Debug, Serialize)]
pub(crate) struct Note {
    pub text: String,
    pub queries: Vec<String>,
}

struct Teller<'a> {
    words: &'a Words,
    analysis: &'a Analysis,
    is_for_json: bool,
}

impl ExplainedView {
    pub fn new(report: &Report<'_>, words: &Words, is_for_json: bool) -> Self {
        let Some(Explained {
            analysis,
            causes,
            data,
            repair,
            ..
        }) = report.explained
        else {
            return Self::default();
        };
        let teller = Teller {
            words,
            analysis,
            is_for_json,
        };
        Self {
            causes: causes.map(|all| teller.causes(&all.causes, report)),
            untraced: causes.map_or(0, |all| all.untraced),
            data: data.map(|check| teller.data(check, report)),
            data_remarks: data.map_or_else(Vec::new, |check| remarks(check, words)),
            repair: repair.map(|repair| teller.repair(repair)),
        }
    }
}

impl StepView {
    pub(in crate::report) fn all(explanation: &Explanation, words: &Words) -> Vec<Self> {
        let view = |step: &Step| Self {
            depth: step.depth,
            claim: words.claim(step),
            reason: words.inference(step),
            status: step.status,
        };
        explanation.steps.iter().map(view).collect()
    }
}

impl Teller<'_> {
    fn caption(&self, headline: String, brief: String, remark: Option<&'static str>) -> Caption {
        if self.is_for_json {
            return Caption::default();
        }
        Caption {
            headline,
            brief,
            remark,
        }
    }

    fn proof(
        &self,
        example: Option<(&Counterexample, bool)>,
        explanation: &Explanation,
        reasoner: &str,
    ) -> ProofView {
        let words = self.words;
        let asserted = explanation
            .facts
            .iter()
            .filter(|fact| fact.status == Status::Asserted);
        let abox: Vec<Triple> = asserted.map(|fact| fact.triple.clone()).collect();
        let drawn = |(example, has_own_query): (&Counterexample, bool)| {
            let explained = Counterexample {
                missing: if example.lacks.is_empty() {
                    explanation.answer.iter().cloned().collect()
                } else {
                    example.missing.clone()
                },
                axioms: explanation.axioms.clone(),
                ..example.clone()
            };
            Example::new(
                &explained,
                vec![reasoner.to_owned()],
                has_own_query,
                self.words,
            )
        };
        ProofView {
            abox: Triple::ntriples(&abox),
            sparql: example.and_then(|(example, _)| example.explained_query()),
            answer: explanation.answer.clone(),
            axioms: (explanation.axioms.iter())
                .map(|&axiom| AxiomLine {
                    text: words.axiom(axiom),
                    file: Some(words.file_of(axiom)),
                })
                .collect(),
            minimal: explanation.is_minimal,
            steps: StepView::all(explanation, words),
            missed: explanation.missed.as_ref().map(|missed| MissedView {
                step: missed.step + 1,
                kind: missed.kind,
                level: missed.level,
                blame: missed.blame,
                sentence: words.missed(missed, self.analysis),
                standing: missed.standing(),
            }),
            example: example.filter(|_| !self.is_for_json).map(drawn),
        }
    }

    fn causes(&self, causes: &[Cause], report: &Report<'_>) -> Vec<CauseView> {
        let is_ground = report.results.iter().any(|result| result.sparql.is_none());
        let view = |(index, cause): (usize, &Cause)| CauseView {
            reasoner: cause.reasoner.clone(),
            rank: causes[..=index]
                .iter()
                .filter(|other| other.reasoner == cause.reasoner)
                .count(),
            queries: cause.queries.clone(),
            counterexamples: cause.count,
            explanation: self.proof(
                Some((&cause.example, is_ground)),
                &cause.explanation,
                &cause.reasoner,
            ),
        };
        causes.iter().enumerate().map(view).collect()
    }

    fn data(&self, check: &DataCheck, report: &Report<'_>) -> DataView {
        let contradiction = |(reasoner, explanation): &(String, Explanation)| Contradiction {
            reasoner: reasoner.clone(),
            noticed: explanation.is_noticed(),
            explanation: self.proof(None, explanation, reasoner),
        };
        let query = |query: &DataQuery| DataQueryView {
            query: query.name.clone(),
            certain: query.certain,
            lower_bound: query.lower_bound.as_ref().map(|why| self.words.text(why)),
            reasoners: query
                .cells
                .iter()
                .map(|cell| self.data_cell(query, cell))
                .collect(),
            caption: self.caption(String::new(), query.certain_in_brief(), None),
        };
        let files = report.input.project.data.iter();
        DataView {
            files: files.map(|path| path.display().to_string()).collect(),
            assertions: check.assertions,
            consistent: check.is_consistent,
            scope: DATA_SCOPE,
            notes: self.words.lines(&check.notes),
            contradictions: check.contradictions.iter().map(contradiction).collect(),
            queries: check.queries.iter().map(query).collect(),
            caption: self.caption(heading::ON_DATA.to_owned(), check.size(), None),
        }
    }

    fn data_cell(&self, query: &DataQuery, cell: &DataCell) -> DataCellView {
        let groups = cell.missed.iter().map(|group| {
            let proof = |explanation| {
                self.proof(Some((&group.example, false)), explanation, &cell.reasoner)
            };
            MissedGroup {
                summary: group.summary(cell, self.words),
                rows: if self.is_for_json {
                    group.rows.clone()
                } else {
                    Vec::new()
                },
                explanation: group.explanation.as_ref().map(proof),
            }
        });
        DataCellView {
            reasoner: cell.reasoner.clone(),
            returned: cell.returned.clone().ok(),
            error: cell.returned.as_ref().err().map(Failure::to_string),
            missed: cell.missed_count(),
            extra: cell.extra.clone(),
            unconfirmed: cell.unconfirmed,
            groups: groups.collect(),
            caption: self.caption(cell.headline(query), cell.in_brief(), None),
        }
    }

    fn repair(&self, repair: &Repair) -> RepairView {
        let reasoner = |own: &ReasonerRepair| {
            let has_rules = !own.rules.is_empty();
            ReasonerRepairView {
                reasoner: own.reasoner.clone(),
                rules: own
                    .rules
                    .iter()
                    .map(|rule| self.words.rule(&rule.rule))
                    .collect(),
                update: has_rules.then(|| own.update()),
                rules_tested: has_rules.then_some(RULES_TESTED),
                queries: own
                    .queries
                    .iter()
                    .map(|it| query_repair(it, self.words))
                    .collect(),
                notes: notes(&own.queries, self.words),
                caption: self.caption(
                    own.rules_headline(),
                    repair.with_rules_heading().to_owned(),
                    None,
                ),
            }
        };
        let axioms = || repair.axioms.iter();
        let (headline, remark) = repair.headline();
        RepairView {
            axioms: axioms()
                .map(|axiom| self.words.names().axiom(axiom, Notation::Manchester))
                .collect(),
            functional: axioms()
                .map(|axiom| axiom.as_functional().to_string())
                .collect(),
            reasoners: repair.reasoners.iter().map(reasoner).collect(),
            caption: self.caption(headline, String::new(), Some(remark)),
        }
    }
}

fn remarks(check: &DataCheck, words: &Words) -> Vec<String> {
    let mut all = Vec::new();
    for query in &check.queries {
        all.extend(query.doubt(words));
        all.extend(query.cells.iter().filter_map(|cell| cell.remark(query)));
    }
    all.iter().map(Prose::to_string).collect()
}

fn query_repair(repair: &QueryRepair, words: &Words) -> QueryRepairView {
    let judgement = |it: &Judgement| JudgementView {
        verdict: it.verdict,
        answers: it.answers,
        consistency: it.consistency,
        assumes: it.assumes,
        reason: words.any_text(&it.reasons),
    };
    let rewritten = |it: &RewrittenQuery| RewrittenView {
        sparql: it.sparql.clone(),
        branches: it.branches,
        judgement: judgement(&it.judgement),
    };
    QueryRepairView {
        query: repair.name.clone(),
        before: judgement(&repair.before),
        with_axioms: judgement(&repair.with_axioms),
        with_rules: repair.with_rules.as_ref().map(judgement),
        rewriting: repair.rewriting.as_ref().map(rewritten),
    }
}

/// Each once, with the queries that it is about.
fn notes(repairs: &[QueryRepair], words: &Words) -> Vec<Note> {
    let mut notes = IndexMap::<String, IndexSet<String>>::new();
    for repair in repairs {
        let mut own = words.lines(&repair.notes);
        let rewritten = repair.rewriting.iter().map(|query| &query.judgement);
        for after in [&repair.with_axioms]
            .into_iter()
            .chain(&repair.with_rules)
            .chain(rewritten)
        {
            own.extend(words.any_text(&after.reasons));
            if after.answers == Verdict::Complete {
                own.push(after.assumes.sentence(0));
            }
        }
        for text in own {
            notes.entry(text).or_default().insert(repair.name.clone());
        }
    }
    let note = |(text, queries)| Note {
        text,
        queries: Vec::from_iter(queries),
    };
    notes.into_iter().map(note).collect()
}
