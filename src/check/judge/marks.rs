//! Which triple patterns of a union of conjunctive queries its counterexamples lose their answers at.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::miss::Miss;
use crate::check::context::Context;
use crate::check::plan::Subject;
use crate::logic::{Atom, Effort, Pred, Row};
use crate::query::Query;
use crate::reasoner::{Reasoner, Reply};
use crate::results::Triple;
use crate::verdict::{Lossy, Verdict};

const MAX_LOOKED_AT: usize = 60;
const MAX_QUESTIONS: usize = 20;

pub(in crate::check) fn lossy(
    context: &Context<'_>,
    subject: &Subject<'_>,
    reasoner: &dyn Reasoner,
    misses: &[Miss],
) -> Vec<Lossy> {
    let Some(query) = subject.question.query() else {
        return Vec::new();
    };
    let preds: IndexSet<Pred> = query.preds().filter(|it| !it.is_filter()).collect();
    let (mut marked, mut questions) = (FxHashSet::default(), 0);
    for miss in misses
        .iter()
        .step_by(misses.len().div_ceil(MAX_LOOKED_AT).max(1))
    {
        if marked.len() == preds.len() || context.is_cancelled() {
            break;
        }
        let abox = &miss.test.abox;
        let stated: Vec<Atom> = abox
            .iter()
            .map(|&it| context.symbols.atom_by_value(it))
            .collect();
        let chase = subject
            .prover
            .consequences(abox, &query.rules, Effort::Glance);
        let derived = |pred: Pred| {
            Vec::from_iter(
                chase
                    .facts()
                    .filter(|it| it.pred == pred && !stated.contains(it)),
            )
        };
        let mut suspects: Vec<Pred> = preds
            .iter()
            .copied()
            .filter(|&it| !derived(it).is_empty())
            .collect();
        // What holds only by cases is in no chase.
        if chase
            .answers(&query.rules)
            .iter()
            .all(|it| !miss.test.expected.contains(it))
        {
            suspects = preds
                .iter()
                .copied()
                .filter(|&it| stated.iter().all(|fact| fact.pred != it) || suspects.contains(&it))
                .collect();
        }
        let is_alone = suspects.len() == 1;
        for pred in suspects
            .into_iter()
            .filter(|it| !marked.contains(it))
            .collect::<Vec<_>>()
        {
            let named: Vec<Row> = derived(pred)
                .iter()
                .filter(|it| !it.has_null())
                .map(|it| it.terms().into())
                .collect();
            let is_lost = match is_alone || named.is_empty() {
                true if is_alone
                    || miss.notes.contains(&crate::results::Caveat::NeedsUnnamed)
                    || derived(pred).is_empty() =>
                {
                    true
                }
                true => false,
                false if questions == MAX_QUESTIONS => false,
                false => {
                    questions += 1;
                    let reply =
                        reasoner.ask(abox, Some(&Query::members(pred, context.symbols)), &named);
                    matches!(reply, Ok(Reply::Rows(rows)) if named.iter().any(|it| !rows.contains(it)))
                }
            };
            marked.extend(is_lost.then_some(pred));
        }
    }
    let names: FxHashSet<String> = marked
        .into_iter()
        .map(|it| context.symbols.iri(it))
        .collect();
    let is_marked = |it: &&Triple| {
        (if it.is_class_assertion() {
            &it.2
        } else {
            &it.1
        })
        .as_iri()
        .is_some_and(|iri| names.contains(iri))
    };
    let patterns: IndexSet<&Triple> = query
        .written
        .iter()
        .map(|it| &it.triple)
        .filter(is_marked)
        .collect();
    patterns
        .into_iter()
        .map(|it| Lossy {
            pattern: it.clone(),
            verdict: Verdict::Incomplete,
        })
        .collect()
}
