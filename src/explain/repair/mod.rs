//! Repairs: axioms where a reasoner can use them, else INSERT rules, else a rewritten query.
//!
//! Every verdict here is one that `check` gave with the repair in place.

mod axioms;
mod filtered;
mod inserts;
mod lemma;
mod means;
mod prune;
mod replay;
pub(super) mod restrictions;
mod rewritten;
mod search;
mod spell;
mod witness;

use std::path::Path;

use indexmap::IndexSet;

use self::axioms::Axioms;
use self::inserts::Inserts;
use self::means::Means;
use self::restrictions::GlobalRestrictions;
use self::rewritten::Rewritten;
use self::search::{Found, search};
use self::witness::has_misses;
use super::findings::{QueryRepair, ReasonerRepair, Repair, RepairNote, StepKind};
use super::problem::Logic;
use super::{not_cancelled, stage};
use crate::check::{Analysis, CheckError, Event, Fault, Run};
use crate::logic::Rule;
use crate::owl::{Axiom, write};
use crate::query::Query;
use crate::reasoner::{self, Reasoner};
use crate::registry::Registry;
use crate::verdict::{Cell, QueryResult, Refutation, Verdict};

/// So many of the counterexamples that are left are traced, to say why they are left.
const MAX_TRACED: usize = 10;

impl Analysis {
    /// One set of axioms for all the reasoners. With no queries, it is for all ground queries.
    pub(crate) fn repair(
        &self,
        queries: &[Query],
        reasoners: &[String],
        seen: &[Refutation],
        run: &Run<'_>,
    ) -> Result<Repair, CheckError> {
        let quiet = without_results(run);
        let mut before = self.check(
            queries,
            reasoners,
            &Run {
                on_event: &quiet,
                ..*run
            },
        )?;
        for result in &mut before {
            for miss in seen {
                result.refute(miss);
            }
        }
        self.repair_from(&before, queries, reasoners, seen, run)
    }

    /// `before` is what `check` gave for the same queries, reasoners and options, with the misses that were
    /// `seen` on the user's data.
    pub(crate) fn repair_from(
        &self,
        before: &[QueryResult],
        queries: &[Query],
        reasoners: &[String],
        seen: &[Refutation],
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
            specifications: Registry::new(&run.engines.folders).resolve_all(reasoners)?,
            seen,
            restrictions: GlobalRestrictions::of(self.ontology()),
            run,
        };
        let mut found = search(&means, before, seen, lemma::max_atoms(self.theory()), run)?;
        let (mut outcomes, sayable) = with_rules(&means, &found, before)?;
        // An axiom that helps only together with rules first comes up as a rule.
        let without = found.items.len();
        for axiom in sayable {
            if means.admits(found.items.iter(), &axiom) {
                found.items.push(axiom);
            }
        }
        if found.items.len() > without {
            found.results = replay::check(&means, &found.items, seen)?;
            (outcomes, _) = with_rules(&means, &found, before)?;
        }
        for (row, query) in queries.iter().enumerate() {
            let is_open = |outcome: &&mut ReasonerRepair| {
                outcome.queries[row].with_axioms.answers == Verdict::Incomplete
            };
            let open: Vec<&mut ReasonerRepair> = outcomes.iter_mut().filter(is_open).collect();
            if !open.is_empty() {
                not_cancelled(run)?;
                add_rewriting(&means, query, row, open)?;
            }
        }
        not_cancelled(run)?;
        Ok(Repair {
            axioms: found.items,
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
    found: &Found<Axiom>,
    before: &[QueryResult],
) -> Result<(Vec<ReasonerRepair>, IndexSet<Axiom>), CheckError> {
    let (axioms, after) = (&found.items, &found.results);
    let repaired = means.analysis.with_axioms(axioms);
    let (mut outcomes, mut sayable) = (Vec::new(), IndexSet::new());
    for (column, name) in means.reasoners.iter().enumerate() {
        not_cancelled(means.run)?;
        let query = |(before, after): (&QueryResult, &QueryResult)| QueryRepair {
            name: before.name.clone(),
            before: (&before.cells[column]).into(),
            with_axioms: (&after.cells[column]).into(),
            with_rules: None,
            rewriting: None,
            notes: limits(found, column, &before.cells[column], &after.cells[column]).collect(),
        };
        let mut outcome = ReasonerRepair {
            reasoner: name.clone(),
            rules: Vec::new(),
            queries: before.iter().zip(after).map(query).collect(),
        };
        let failing = after
            .iter()
            .filter(|result| has_misses(&result.cells[column]));
        let mut failing: Vec<QueryResult> = failing.cloned().collect();
        for result in &mut failing {
            result.cells = vec![result.cells.swap_remove(column)];
        }
        if !failing.is_empty() {
            let rules = add_rules(means, column, &repaired, &failing, &mut outcome)?;
            let best = rules
                .iter()
                .filter_map(|rule| means.forms(rule, &repaired).into_iter().next());
            let is_new = |form: &Axiom| !axioms.contains(form) && means.admits(axioms.iter(), form);
            let new: Vec<Axiom> = best.filter(is_new).collect();
            if !new.is_empty() {
                sayable.extend(means.usable(axioms, new, column)?);
            }
        }
        outcomes.push(outcome);
    }
    Ok((outcomes, sayable))
}

/// What the search has to say about one cell.
fn limits<'a, I>(
    found: &'a Found<I>,
    column: usize,
    before: &Cell,
    after: &Cell,
) -> impl Iterator<Item = RepairNote> + use<'a, I> {
    let obstacles = has_misses(after).then_some(&found.obstacles[column]);
    let unpruned = found.unpruned.clone().filter(|_| has_misses(before));
    obstacles.into_iter().flatten().cloned().chain(unpruned)
}

/// `failing` has the cells of this column only.
fn add_rules(
    by_axioms: &Axioms<'_>,
    column: usize,
    repaired: &Analysis,
    failing: &[QueryResult],
    outcome: &mut ReasonerRepair,
) -> Result<Vec<Rule>, CheckError> {
    let (name, queries, run) = (&outcome.reasoner, by_axioms.queries, by_axioms.run);
    stage(run, &format!("Looking for rules for {name}"), None);
    let reasoner = reasoner::open(&by_axioms.specifications[column], repaired.setup(run)?);
    let logic = Logic::new(repaired, run);
    let is_failing = |query: &&Query| failing.iter().any(|result| result.name == query.name);
    let means = Inserts {
        logic: &logic,
        queries: axioms::carried_over(queries.iter().filter(is_failing), repaired)?,
        name,
        reasoner: reasoner.as_ref(),
        run,
    };
    let found = search(
        &means,
        failing,
        by_axioms.seen,
        lemma::max_atoms(by_axioms.analysis.theory()),
        run,
    )?;
    let rules = &found.items;
    outcome.rules = rules.iter().map(|rule| means.present(rule)).collect();
    for (left, with_rules) in failing.iter().zip(&found.results) {
        for query in outcome
            .queries
            .iter_mut()
            .filter(|query| query.name == left.name)
        {
            query.with_rules = (!rules.is_empty()).then(|| (&with_rules.cells[0]).into());
            let mut notes = why_left(&logic, &left.cells[0], reasoner.as_ref(), run);
            notes.extend(query.notes.iter().cloned());
            notes.extend(limits(&found, 0, &left.cells[0], &with_rules.cells[0]));
            query.notes = notes.into_iter().collect();
        }
    }
    Ok(found.items)
}

fn why_left(
    logic: &Logic<'_>,
    cell: &Cell,
    reasoner: &dyn Reasoner,
    run: &Run<'_>,
) -> IndexSet<RepairNote> {
    let examples = cell.counterexamples();
    // Those of consistency come last.
    let sample = examples.iter().take(MAX_TRACED).chain(examples.last());
    let reasons = sample.filter_map(|example| {
        not_cancelled(run).ok()?;
        let missed = logic.explain(example, reasoner).ok()?.missed?;
        Some(match missed.kind {
            _ if missed.query_needs_unnamed => RepairNote::NeedsUnnamed,
            _ if example.sparql.is_none() => RepairNote::UnnoticedContradiction,
            StepKind::Matching => RepairNote::Matching,
            _ => RepairNote::NoUsableAxiom,
        })
    });
    reasons.collect()
}

fn add_rewriting(
    means: &Axioms<'_>,
    query: &Query,
    row: usize,
    outcomes: Vec<&mut ReasonerRepair>,
) -> Result<(), CheckError> {
    let (analysis, run) = (means.analysis, means.run);
    let rewritten = Rewritten::of(analysis, query, run)?;
    for outcome in outcomes {
        let repair = &mut outcome.queries[row];
        match &rewritten {
            Ok(rewritten) => {
                repair.rewriting =
                    Some(rewritten.judged(analysis, &outcome.reasoner, means.seen, run)?)
            }
            Err(why) => repair.notes.push(why.clone()),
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
