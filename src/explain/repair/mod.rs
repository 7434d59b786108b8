//! Repairs: axioms where a reasoner can use them, else INSERT rules, else a rewritten query.
//!
//! Every verdict here is one that `check` gave with the repair in place.

mod axioms;
mod inserts;
mod lemma;
mod rewritten;
mod search;
mod spell;

use std::path::Path;

use indexmap::IndexSet;

use self::axioms::Axioms;
use self::inserts::Inserts;
use self::rewritten::Rewritten;
use self::search::Means;
use super::findings::{QueryRepair, ReasonerRepair, Repair, RepairNote, StepKind};
use super::problem::Logic;
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Event, Fault, Run};
use crate::logic::Rule;
use crate::owl::{Axiom, write};
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::verdict::{Cell, QueryResult, Verdict};

/// So many of the counterexamples that are left are traced, to say why they are left.
const MOST_TRACED: usize = 10;

impl Analysis {
    /// One set of axioms for all the reasoners. With no queries, it is for all ground queries.
    pub(crate) fn repair(
        &self,
        queries: &[Query],
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Repair, CheckError> {
        let quiet = without_results(run);
        let before = self.check(
            queries,
            reasoners,
            &Run {
                on_event: &quiet,
                ..*run
            },
        )?;
        self.repair_from(&before, queries, reasoners, run)
    }

    /// `before` is what `check` gave for the same queries, reasoners and options.
    pub(crate) fn repair_from(
        &self,
        before: &[QueryResult],
        queries: &[Query],
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Repair, CheckError> {
        let progress_only = without_results(run);
        let run = &Run {
            on_event: &progress_only,
            ..*run
        };
        let means = Axioms {
            analysis: self,
            queries,
            reasoners,
            run,
        };
        let (mut axioms, after) = search::search(&means, before, run)?;
        let (mut outcomes, sayable) = with_rules(&means, &axioms, before, &after)?;
        // An axiom that helps only together with rules first comes up as a rule.
        if !sayable.is_empty() {
            axioms.extend(sayable);
            (outcomes, _) = with_rules(&means, &axioms, before, &means.check(&axioms)?)?;
        }
        for (row, query) in queries.iter().enumerate() {
            let is_open = |outcome: &&mut ReasonerRepair| {
                outcome.queries[row].with_axioms.answers == Verdict::Incomplete
            };
            let open: Vec<&mut ReasonerRepair> = outcomes.iter_mut().filter(is_open).collect();
            if !open.is_empty() {
                add_rewriting(self, query, row, open, run)?;
            }
        }
        not_cancelled(run)?;
        Ok(Repair {
            axioms,
            reasoners: outcomes,
        })
    }
}

/// The results of trial runs are not the user's.
fn without_results<'a>(run: &Run<'a>) -> impl Fn(Event<'_>) + Sync + use<'a> {
    let on_event = run.on_event;
    move |event| {
        if !matches!(event, Event::Query(..)) {
            on_event(event);
        }
    }
}

/// Also gives those of the rules that their reasoner could use as axioms.
fn with_rules(
    means: &Axioms<'_>,
    axioms: &[Axiom],
    before: &[QueryResult],
    after: &[QueryResult],
) -> Result<(Vec<ReasonerRepair>, IndexSet<Axiom>), CheckError> {
    let repaired = means.analysis.with_axioms(axioms);
    let (mut outcomes, mut sayable) = (Vec::new(), IndexSet::new());
    for (column, name) in means.reasoners.iter().enumerate() {
        let query = |(before, after): (&QueryResult, &QueryResult)| QueryRepair {
            name: before.name.clone(),
            before: (&before.cells[column]).into(),
            with_axioms: (&after.cells[column]).into(),
            with_rules: None,
            rewriting: None,
            notes: Vec::new(),
        };
        let mut outcome = ReasonerRepair {
            reasoner: name.clone(),
            rules: Vec::new(),
            queries: before.iter().zip(after).map(query).collect(),
        };
        let failing = after
            .iter()
            .filter(|result| search::has_misses(&result.cells[column]));
        let mut failing: Vec<QueryResult> = failing.cloned().collect();
        for result in &mut failing {
            result.cells = vec![result.cells.swap_remove(column)];
        }
        if !failing.is_empty() {
            let rules = add_rules(&repaired, means.queries, &failing, &mut outcome, means.run)?;
            let best = rules
                .iter()
                .filter_map(|rule| means.forms(rule, &repaired).into_iter().next());
            let new: Vec<Axiom> = best.filter(|form| !axioms.contains(form)).collect();
            if !new.is_empty() {
                sayable.extend(means.usable(axioms, new, column)?);
            }
        }
        outcomes.push(outcome);
    }
    Ok((outcomes, sayable))
}

/// `failing` has this reasoner's cells only.
fn add_rules(
    repaired: &Analysis,
    queries: &[Query],
    failing: &[QueryResult],
    outcome: &mut ReasonerRepair,
    run: &Run<'_>,
) -> Result<Vec<Rule>, CheckError> {
    let name = &outcome.reasoner;
    stage(run, &format!("Looking for rules for {name}"), None);
    let reasoner = open(repaired, name, run)?;
    let logic = Logic::new(repaired, run);
    let is_failing = |query: &&Query| failing.iter().any(|result| result.name == query.name);
    let means = Inserts {
        logic: &logic,
        queries: axioms::carried_over(queries.iter().filter(is_failing), repaired)?,
        name,
        reasoner: reasoner.as_ref(),
        run,
    };
    let (rules, with_rules) = search::search(&means, failing, run)?;
    outcome.rules = rules.iter().map(|rule| means.present(rule)).collect();
    for (left, with_rules) in failing.iter().zip(&with_rules) {
        for query in outcome
            .queries
            .iter_mut()
            .filter(|query| query.name == left.name)
        {
            query.with_rules = (!rules.is_empty()).then(|| (&with_rules.cells[0]).into());
            query.notes = why_left(&logic, &left.cells[0], reasoner.as_ref());
        }
    }
    Ok(rules)
}

fn why_left(logic: &Logic<'_>, cell: &Cell, reasoner: &dyn Reasoner) -> Vec<RepairNote> {
    let examples = cell.counterexamples();
    // Those of consistency come last.
    let sample = examples.iter().take(MOST_TRACED).chain(examples.last());
    let reasons = sample.filter_map(|example| {
        let missed = logic
            .explain(example, &cell.reasoner, reasoner)
            .ok()?
            .missed?;
        Some(match missed.kind {
            _ if missed.query_needs_unnamed => RepairNote::NeedsUnnamed,
            _ if example.sparql.is_none() => RepairNote::UnnoticedContradiction,
            StepKind::Matching => RepairNote::Matching,
            _ => RepairNote::NoUsableAxiom,
        })
    });
    reasons.collect::<IndexSet<_>>().into_iter().collect()
}

fn add_rewriting(
    analysis: &Analysis,
    query: &Query,
    row: usize,
    outcomes: Vec<&mut ReasonerRepair>,
    run: &Run<'_>,
) -> Result<(), CheckError> {
    let rewritten = Rewritten::of(analysis, query, run)?;
    for outcome in outcomes {
        let repair = &mut outcome.queries[row];
        match &rewritten {
            Ok(rewritten) => {
                repair.rewriting = Some(rewritten.judged(analysis, &outcome.reasoner, run)?)
            }
            Err(why) => repair.notes.push(*why),
        }
    }
    Ok(())
}

impl Repair {
    /// What writes the axioms in the format that the file's name asks for.
    pub fn writer(path: &Path) -> Result<fn(&Self) -> String, CheckError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("ofn") => Ok(|repair| write::functional(&repair.axioms)),
            Some("ttl") => Ok(|repair| write::turtle(&repair.axioms)),
            Some("owl" | "rdf") => Ok(|repair| write::rdf_xml(&repair.axioms)),
            _ => Err(Fault::RepairFormat(path.to_owned()).into()),
        }
    }
}
