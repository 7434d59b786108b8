//! The JSON of `why`, `guard` and `audit`. Scripts depend on it: add fields, and rename or remove none.

use serde::Serialize;

use super::view::explained::StepView;
use crate::check::Analysis;
use crate::explain::why::{Answer, Returned, Why};
use crate::results::{Alert, Audit, Clause, Guard, Row, Safety, Triple};
use crate::words::{Prose, Words};

#[derive(Serialize)]
pub(super) struct WhyJson {
    fact: String,
    follows: Option<bool>,
    inconsistent: bool,
    summary: String,
    axioms: Vec<String>,
    proofs: Vec<Vec<StepView>>,
    reasoners: Vec<ReturnedJson>,
    /// N-Triples.
    world: Option<String>,
    surprises: Vec<SurpriseJson>,
    offers: Vec<String>,
}

#[derive(Serialize)]
struct ReturnedJson {
    reasoner: String,
    returns: Option<bool>,
    error: Option<String>,
    missed: Option<String>,
}

#[derive(Serialize)]
struct SurpriseJson {
    kind: &'static str,
    text: String,
}

#[derive(Serialize)]
pub(super) struct GuardJson<'a> {
    reasoner: &'a str,
    queries: &'a [String],
    clauses: Vec<ClauseJson<'a>>,
    unguarded: Vec<String>,
    scope: Vec<String>,
}

#[derive(Serialize)]
struct ClauseJson<'a> {
    kind: &'static str,
    problem: String,
    axioms: Vec<String>,
    queries: &'a [String],
    variables: Vec<String>,
    pattern: String,
}

#[derive(Serialize)]
pub(super) struct AuditJson<'a> {
    store: &'a str,
    status: Safety,
    summary: String,
    empty: bool,
    findings: Vec<AlertJson<'a>>,
    unanswered: Vec<UnansweredJson<'a>>,
    unsent: usize,
}

#[derive(Serialize)]
struct AlertJson<'a> {
    #[serde(flatten)]
    clause: ClauseJson<'a>,
    count: Option<usize>,
    rows: &'a [Row],
}

#[derive(Serialize)]
struct UnansweredJson<'a> {
    #[serde(flatten)]
    clause: ClauseJson<'a>,
    error: String,
}

pub(super) fn why(why: &Why, words: &Words, analysis: &Analysis) -> WhyJson {
    let (proofs, axioms, refusal) = match &why.answer {
        Answer::Follows { proofs, axioms, .. } => (&proofs[..], &axioms[..], None),
        Answer::DoesNotFollow(refusal) => (&[][..], &[][..], Some(refusal)),
        Answer::Unknown => (&[][..], &[][..], None),
    };
    let returned = |it: &Returned| ReturnedJson {
        reasoner: it.reasoner.clone(),
        returns: it.returns.clone().and_then(Result::ok),
        error: it
            .returns
            .clone()
            .and_then(Result::err)
            .map(|it| it.to_string()),
        missed: it
            .explanation
            .as_ref()
            .and_then(|it| it.missed.as_ref())
            .map(|it| words.missed(it, analysis)),
    };
    let world = refusal.and_then(|it| it.world.as_ref());
    WhyJson {
        fact: words.asked(&why.asked),
        follows: why.follows(),
        inconsistent: matches!(
            why.answer,
            Answer::Follows {
                is_inconsistent: true,
                ..
            }
        ),
        summary: words.why_headline(why).1,
        axioms: axioms.iter().map(|&it| words.axiom(it)).collect(),
        proofs: proofs.iter().map(|it| StepView::all(it, words)).collect(),
        reasoners: why.replies.iter().map(returned).collect(),
        world: world.map(|it| {
            Triple::ntriples(&Vec::from_iter(it.facts.iter().map(|it| it.triple.clone())))
        }),
        surprises: refusal
            .iter()
            .flat_map(|it| &it.surprises)
            .map(|it| SurpriseJson {
                kind: it.kind(),
                text: words.text(it),
            })
            .collect(),
        offers: refusal
            .iter()
            .flat_map(|it| &it.offers)
            .map(|it| words.offer(it))
            .collect(),
    }
}

fn clause<'a>(clause: &'a Clause, words: &Words) -> ClauseJson<'a> {
    ClauseJson {
        kind: clause.alarm.kind(),
        problem: words.problem(clause),
        axioms: clause
            .rule
            .axioms
            .iter()
            .map(|&it| words.axiom(it))
            .collect(),
        queries: &clause.queries,
        variables: clause.variables.iter().map(ToString::to_string).collect(),
        pattern: clause.lines.concat().join("\n"),
    }
}

pub(super) fn guard<'a>(guard: &'a Guard, words: &Words) -> GuardJson<'a> {
    GuardJson {
        reasoner: &guard.reasoner,
        queries: &guard.queries,
        clauses: guard.clauses.iter().map(|it| clause(it, words)).collect(),
        unguarded: words
            .unguarded(guard)
            .iter()
            .map(Prose::to_string)
            .collect(),
        scope: words
            .guard_scope(guard)
            .iter()
            .map(Prose::to_string)
            .collect(),
    }
}

pub(super) fn audit<'a>(audit: &'a Audit, words: &Words) -> AuditJson<'a> {
    let alert = |it: &'a Alert| AlertJson {
        clause: clause(&it.clause, words),
        count: it.total,
        rows: &it.rows,
    };
    AuditJson {
        store: &audit.store,
        status: audit.safety(),
        summary: words.audit_headline(audit).1,
        empty: audit.is_empty,
        findings: audit.findings.iter().map(alert).collect(),
        unanswered: audit
            .unanswered
            .iter()
            .map(|(own, error)| UnansweredJson {
                clause: clause(own, words),
                error: error.prose().to_string(),
            })
            .collect(),
        unsent: audit.unsent,
    }
}
