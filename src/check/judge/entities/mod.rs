//! The verdict for each class and property, from the check of all ground queries.
//!
//! The cheapest ways come first, each for all that is still open: a proof, a failed test, a lead,
//! the extension of another's counterexample, an unfolding, and a rewriting of its own. A
//! counterexample is sought under the conditions first, since such a one settles both verdicts.

mod inquiry;
mod leads;
mod seeds;

use indexmap::IndexMap;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub(in crate::check) use self::inquiry::Whole;
use self::inquiry::{Inquiry, asked};
use self::leads::Leads;
use super::bound;
use super::judged::Judged;
use super::lift::missed_equalities;
use super::miss::Miss;
use crate::check::context::{Candidate, Context};

use crate::check::run::Event;
use crate::logic::{Kind, Pred};
use crate::results::{Proviso, Reason};
use crate::verdict::{Conclusion, Conditional, EntityVerdict, Finding};

/// How many rules in a row a counterexample is extended by.
const MAX_ROUNDS: usize = 6;
/// One missed equality leads to missed facts, and those to further equalities.
const MAX_ROUNDS_OF_EQUALITIES: usize = 3;

/// What is known of one verdict.
#[derive(Clone)]
enum State {
    /// The rules that the reasoner passed are not enough, for these reasons.
    Open(Vec<Reason>),
    Concluded(Conclusion),
    Refuted(Box<Miss>),
}

struct Row {
    iri: String,
    /// An annotation property has two.
    preds: Vec<Pred>,
    plain: State,
    /// Under the conditions, or the same where there are none.
    strict: State,
}

/// Picks one of a row's two.
type Verdict = fn(&mut Row) -> &mut State;

impl Row {
    fn plain(&mut self) -> &mut State {
        &mut self.plain
    }

    fn strict(&mut self) -> &mut State {
        &mut self.strict
    }
}

impl State {
    fn is_open(&self) -> bool {
        matches!(self, Self::Open(_))
    }

    fn is_proved(&self) -> bool {
        matches!(self, Self::Concluded(Conclusion::Proved(_)))
    }

    fn of(proof: Result<Conclusion, Vec<Reason>>) -> Self {
        proof.map_or_else(Self::Open, Self::Concluded)
    }

    fn settle(&mut self, own: Option<Result<Conclusion, Box<Miss>>>) {
        match own {
            Some(Ok(proved @ Conclusion::Proved(_))) => *self = Self::Concluded(proved),
            Some(Err(miss)) => *self = Self::Refuted(miss),
            Some(Ok(Conclusion::Open(_) | Conclusion::Earlier)) | None => {}
        }
    }
}

/// Tries one way on each row whose verdict is still open, and tells whether it settled any.
fn refute(rows: &mut [Row], verdict: Verdict, find: impl Fn(Pred) -> Option<Miss> + Sync) -> bool {
    let settled = rows.par_iter_mut().filter_map(|row| {
        let miss = verdict(row)
            .is_open()
            .then(|| row.preds.iter().find_map(|&it| find(it)))??;
        *verdict(row) = State::Refuted(miss.into());
        Some(())
    });
    settled.count() > 0
}

/// Counterexamples that it finds are added to `judged`, and count against the reasoner.
pub(in crate::check) fn table(
    context: &Context<'_>,
    whole: Whole<'_>,
    candidate: &Candidate<'_>,
    judged: &mut Judged,
) -> (Vec<EntityVerdict>, Option<Conditional>) {
    let mut groups = IndexMap::<(String, bool), Vec<Pred>>::new();
    for &pred in context.asked.iter() {
        groups
            .entry((context.symbols.iri(pred), pred.kind() == Kind::Class))
            .or_default()
            .push(pred);
    }
    let mut rows: Vec<Row> = groups
        .into_iter()
        .map(|((iri, _), preds)| {
            let plain = State::Concluded(whole.conclusion.clone());
            Row {
                iri,
                preds,
                strict: plain.clone(),
                plain,
            }
        })
        .collect();
    let conditional = context
        .conditional(&whole.plan.subject)
        .filter(|_| whole.conclusion.proof().is_none());
    let mut of_whole = None;
    if whole.conclusion.proof().is_none() && context.inconsistency().is_none() {
        context.stage(
            &format!("Judging each class and property on {}", candidate.name),
            Some(2 * rows.len()),
        );
        let bound = judged.bound(context, whole.plan);
        let plain = Inquiry::new(context, whole, candidate.get(), judged, bound);
        let strict_bound = conditional
            .as_ref()
            .map(|(it, _)| bound::bound(it, whole.plan, &judged.unapplied));
        let strict =
            conditional
                .as_ref()
                .zip(strict_bound.as_ref())
                .map(|((context, _), bound)| {
                    of_whole = judged.by_bound(
                        context,
                        whole.plan,
                        bound,
                        whole.places,
                        whole.outcomes,
                        None,
                    );
                    Inquiry::new(context, whole, candidate.get(), judged, bound)
                });
        let has_equality = conditional
            .as_ref()
            .is_some_and(|(_, it)| it.contains(&Proviso::UniqueNames));
        settle(
            context,
            whole,
            judged,
            &mut rows,
            (&plain, strict.as_ref()),
            has_equality,
        );
    }
    let provisos = conditional.map(|(_, provisos)| provisos);
    let entities = record(rows, provisos.as_deref(), judged);
    let conditional = provisos.map(|provisos| {
        let refuted = entities
            .iter()
            .filter_map(|it| it.conditional()?.finding.counterexample())
            .min();
        let open = || {
            let mut open = entities
                .iter()
                .filter_map(|it| it.conditional()?.finding.conclusion());
            open.find(|it| it.proof().is_none())
                .cloned()
                .unwrap_or(Conclusion::Open(vec![Reason::UnprovedEntity(None)]))
        };
        let finding = refuted.map_or_else(
            || Finding::Unrefuted(of_whole.unwrap_or_else(open)),
            Finding::Refuted,
        );
        Conditional { provisos, finding }
    });
    (entities, conditional)
}

fn settle<'a>(
    context: &Context<'_>,
    whole: Whole<'_>,
    judged: &Judged,
    rows: &mut [Row],
    (plain, conditional): (&Inquiry<'a>, Option<&Inquiry<'a>>),
    has_equality: bool,
) {
    rows.par_iter_mut().for_each(|row| {
        row.plain = State::of(plain.prove(&row.preds));
        row.strict = match conditional {
            Some(conditional) if !row.plain.is_proved() => State::of(conditional.prove(&row.preds)),
            _ => row.plain.clone(),
        };
        // A miss outweighs a proof, and the doubts about one.
        let seen = |inquiry: &Inquiry<'_>| {
            row.preds
                .iter()
                .find_map(|&it| inquiry.seen(it))
                .map(|it| Err(it.into()))
        };
        row.strict.settle(seen(conditional.unwrap_or(plain)));
        if has_equality && !matches!(row.strict, State::Refuted(_)) {
            row.plain.settle(seen(plain));
        }
        context.tell(Event::Advanced(1));
    });

    let strict = conditional.unwrap_or(plain);
    let open = rows.iter().filter(|row| row.strict.is_open());
    let leads = Leads::new(
        context,
        whole.plan,
        judged,
        &strict.corner.lower,
        &open.flat_map(|row| &row.preds).copied().collect(),
    );
    let mut used = FxHashSet::default();
    let mut step = |rows: &mut [Row], find: &(dyn Fn(Pred) -> Option<Miss> + Sync)| {
        refute(rows, Row::strict, find);
        extend(rows, Row::strict, strict, &mut used);
    };
    step(rows, &|pred| strict.follow(pred, &leads));
    step(rows, &|pred| strict.through_unnamed(pred, &leads));
    step(rows, &|pred| strict.corner(pred, &leads));
    let chosen = first_open(rows, Row::strict, strict.max_unfolded());
    step(rows, &|pred| {
        chosen.contains(&pred).then(|| strict.unfold(pred))?
    });
    if !has_equality {
        // Under a promise of unique names, or where the own assertions equate some.
        let equalities = missed_equalities(context, whole.plan, &judged.attempts);
        step(rows, &|pred| strict.lift(pred, &equalities));
    }
    judge_alone(rows, Row::strict, strict);
    for row in rows.iter_mut() {
        if conditional.is_none() || matches!(row.strict, State::Refuted(_)) {
            row.plain = row.strict.clone();
        }
    }
    if has_equality {
        refute_by_equality(context, whole, judged, rows, plain, &leads);
    }
    context.tell(Event::Advanced(rows.len()));
}

/// For the plain verdicts that the conditional ones have left open.
fn refute_by_equality(
    context: &Context<'_>,
    whole: Whole<'_>,
    judged: &Judged,
    rows: &mut [Row],
    plain: &Inquiry<'_>,
    leads: &Leads,
) {
    let mut used = FxHashSet::default();
    let mut step = |rows: &mut [Row], find: &(dyn Fn(Pred) -> Option<Miss> + Sync)| {
        refute(rows, Row::plain, find);
        extend(rows, Row::plain, plain, &mut used);
    };
    let equalities = missed_equalities(context, whole.plan, &judged.attempts);
    step(rows, &|pred| plain.lift(pred, &equalities));
    for _ in 0..MAX_ROUNDS_OF_EQUALITIES {
        let open = first_open(rows, Row::plain, usize::MAX).len();
        if open == 0 {
            return;
        }
        let missed = misses(rows, Row::plain);
        let equalities = plain.equalities(
            &missed.iter().map(|(pred, miss)| (*pred, miss)).collect(),
            leads,
        );
        step(rows, &|pred| plain.lift(pred, &equalities));
        if first_open(rows, Row::plain, usize::MAX).len() == open {
            break;
        }
    }
    step(rows, &|pred| plain.follow(pred, leads));
    let chosen = first_open(rows, Row::plain, plain.max_unfolded());
    step(rows, &|pred| {
        chosen
            .contains(&pred)
            .then(|| plain.corner(pred, leads).or_else(|| plain.unfold(pred)))?
    });
    judge_alone(rows, Row::plain, plain);
}

/// The predicates of the first so many rows that are open.
fn first_open(rows: &mut [Row], verdict: Verdict, count: usize) -> FxHashSet<Pred> {
    let open = rows
        .iter_mut()
        .filter_map(|row| verdict(row).is_open().then_some(&row.preds));
    open.take(count).flatten().copied().collect()
}

fn judge_alone(rows: &mut [Row], verdict: Verdict, inquiry: &Inquiry<'_>) {
    let chosen = first_open(rows, verdict, inquiry.max_on_their_own());
    rows.par_iter_mut().for_each(|row| {
        if let [pred] = row.preds[..]
            && chosen.contains(&pred)
        {
            verdict(row).settle(inquiry.on_its_own(pred));
        }
    });
}

/// Each with the predicate that it is about.
fn misses(rows: &mut [Row], verdict: Verdict) -> Vec<(Pred, Miss)> {
    let refuted = rows.iter_mut().filter_map(|row| match verdict(row) {
        State::Refuted(miss) => Some((asked(miss.test.query.as_ref())?, (**miss).clone())),
        _ => None,
    });
    refuted.collect()
}

/// `used` has the predicates whose misses were extended before.
fn extend(rows: &mut [Row], verdict: Verdict, inquiry: &Inquiry<'_>, used: &mut FxHashSet<Pred>) {
    for _ in 0..MAX_ROUNDS {
        let mut new = misses(rows, verdict);
        new.retain(|(pred, _)| used.insert(*pred));
        let missed: FxHashMap<Pred, &Miss> = new.iter().map(|(pred, miss)| (*pred, miss)).collect();
        if missed.is_empty() || !refute(rows, verdict, |pred| inquiry.extend(pred, &missed)) {
            return;
        }
    }
}

/// Moves the rows' counterexamples among the cell's, the smallest first.
fn record(rows: Vec<Row>, provisos: Option<&[Proviso]>, judged: &mut Judged) -> Vec<EntityVerdict> {
    let key = |miss: &Miss| {
        (
            miss.test.abox.clone(),
            miss.test.query.as_ref().map(|query| query.sparql.clone()),
        )
    };
    let own = rows
        .iter()
        .enumerate()
        .filter_map(|(at, row)| match &row.plain {
            State::Refuted(miss) => Some(((**miss).clone(), Some(at))),
            _ => None,
        });
    let mut all: Vec<(Miss, Option<usize>)> = own.collect();
    let taken: FxHashSet<_> = all.iter().map(|(miss, _)| key(miss)).collect();
    let others = std::mem::take(&mut judged.counterexamples).into_iter();
    all.extend(
        others
            .filter(|miss| !taken.contains(&key(miss)))
            .map(|miss| (miss, None)),
    );
    all.sort_by_key(|(miss, _)| miss.test.abox.len());
    let mut positions = vec![0; rows.len()];
    for (position, (miss, row)) in all.into_iter().enumerate() {
        if let Some(row) = row {
            positions[row] = position;
        }
        judged.counterexamples.push(miss);
    }
    let verdict = |(row, position): (Row, usize)| {
        let finding = |state: State| match state {
            State::Open(reasons) => Finding::Unrefuted(Conclusion::Open(reasons)),
            State::Concluded(conclusion) => Finding::Unrefuted(conclusion),
            State::Refuted(_) => Finding::Refuted(position),
        };
        EntityVerdict {
            is_class: row.preds[0].kind() == Kind::Class,
            iri: row.iri,
            conditional: provisos.map(|it| Conditional {
                provisos: it.to_vec(),
                finding: finding(row.strict),
            }),
            finding: finding(row.plain),
        }
    };
    rows.into_iter().zip(positions).map(verdict).collect()
}
