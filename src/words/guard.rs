//! Guards, and what an audit finds.

use indexmap::{IndexMap, IndexSet};

use super::advice::{Advice, OptionName};
use super::block::Block;
use super::heading;
use super::names::{Tell, Words, joined};
use super::outcome::{counted, number};
use super::prose::{Prose, prose};
use crate::results::{
    Alarm, Alert, Audit, Clause, EngineError, Guard, Head, Safety, Term, Unguarded,
};
use crate::verdict::Verdict;

/// Of each clause, and of clauses, before the rest are only counted.
const ROWS_NAMED: usize = 5;
const CLAUSES_NAMED: usize = 20;

impl Alarm {
    /// As the JSON output has it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::MissedFact => "missed-fact",
            Self::MissedAnswer(_) => "missed-answer",
            Self::Unsettled => "unsettled",
            Self::Contradiction => "contradiction",
            Self::EqualNames => "equal-names",
            Self::StatedEquality => "same-as",
            Self::OtherReasoning => "other-reasoning",
        }
    }
}

impl Guard {
    fn subject(&self) -> String {
        match &self.queries[..] {
            [] => "any query whose variables all stand for named individuals".to_owned(),
            [only] => only.clone(),
            all if all.len() > 4 => format!("the {} queries", all.len()),
            all => all.join(", "),
        }
    }

    /// What its silence means.
    pub fn promise(&self) -> String {
        match self.unguarded.is_empty() {
            true => format!("If it finds nothing in a store that reasons as {} does, that store misses no answer to {} on the data that it holds now.", self.reasoner, self.subject()),
            false => "It cannot cover everything, so it always has a row that says so. With no other row, nothing else is missing.".to_owned(),
        }
    }
}

impl Tell for Unguarded {
    fn tell(&self, words: &Words) -> Prose {
        match self {
            Self::Reason(reason) => reason.tell(words),
            Self::Schema(pattern) => format!(
                "The reasoner lacks matches of {} on the schema, whatever the data.",
                words.fact(pattern)
            )
            .into(),
            Self::LosesRows => {
                "The reasoner was not seen to return an answer for which it has every fact.".into()
            }
        }
    }
}

impl Words {
    /// What a row of it is.
    pub fn problem(&self, clause: &Clause) -> String {
        let (rule, head) = (&clause.rule, self.head(&clause.rule).replace(" | ", " or "));
        let body = Some(self.body(rule))
            .filter(|it| !it.is_empty())
            .unwrap_or("Whatever the data".to_owned());
        match &clause.alarm {
            Alarm::MissedFact | Alarm::OtherReasoning => format!("{body}, but not {head}"),
            Alarm::MissedAnswer(query) => {
                format!("{body}, but {query} lacks the answer that follows")
            }
            Alarm::Unsettled if rule.head == Head::Facts(Vec::new()) => {
                format!("{body}, of which the axiom says more than a store can hold")
            }
            Alarm::Unsettled => format!("{body}, with no {head} on record"),
            Alarm::Contradiction => format!("{body}, which contradicts the ontology"),
            Alarm::EqualNames | Alarm::StatedEquality => {
                format!("{body}, which makes two names equal")
            }
        }
    }

    /// The axioms behind it.
    pub fn cause(&self, clause: &Clause) -> String {
        match &clause.rule.axioms[..] {
            [] if clause.alarm == Alarm::Contradiction => "Nothing differs from itself".to_owned(),
            [] if clause.rule.body.is_empty() => "Something exists".to_owned(),
            [] if matches!(clause.alarm, Alarm::MissedAnswer(_)) => {
                "The query's own pattern".to_owned()
            }
            [] => "What holds under one name holds under an equal one".to_owned(),
            axioms => joined(axioms, "; ", |&it| self.axiom(it)),
        }
    }

    /// What no clause covers, each once with its queries.
    pub fn unguarded(&self, guard: &Guard) -> Vec<Prose> {
        let mut all = IndexMap::<Prose, Vec<&str>>::new();
        for (query, cause) in &guard.unguarded {
            all.entry(self.prose(cause)).or_default().push(query);
        }
        all.into_iter()
            .map(|(cause, queries)| {
                prose![
                    format!(
                        "No guard can be written for all of {}. ",
                        queries.join(", ")
                    ),
                    cause
                ]
            })
            .collect()
    }

    pub fn guard_scope(&self, guard: &Guard) -> Vec<Prose> {
        let mut lines: Vec<Prose> = vec![
            "The store holds the ontology with its assertions, infers nothing wrong, and runs the guard with the same inference and graphs as the queries.".into(),
            "The data is taken to be consistent. A contradiction is reported only where the store's facts show it.".into(),
        ];
        lines.extend(guard.assumes_unique_names.then(|| "No two names are equal, as you have promised. That is checked as far as the store's facts show it.".into()));
        if guard.clauses.iter().any(|it| it.alarm == Alarm::Unsettled) {
            lines.push("Some clauses look for what the ontology demands and the store has no record of. That is often harmless, but Lacuna could not show that it is.".into());
        }
        lines.extend(guard.scope.iter().map(|it| self.prose(it)));
        lines
    }

    fn add_scope(&self, blocks: &mut Vec<Block<'_>>, guard: &Guard) {
        blocks.push(Block::heading(heading::SCOPE));
        blocks.extend(self.guard_scope(guard).into_iter().map(Block::Bullet));
    }

    pub fn guard<'a>(&self, guard: &'a Guard) -> Vec<Block<'a>> {
        let verdict = if guard.unguarded.is_empty() {
            Verdict::Complete
        } else {
            Verdict::Undecided
        };
        let headline = format!(
            "A guard for {}, with {}",
            guard.reasoner,
            counted(guard.clauses.len(), "clause")
        );
        let mut blocks = vec![
            Block::Headline(verdict, headline),
            Block::text(guard.promise()),
        ];
        blocks.extend(self.unguarded(guard).into_iter().map(Block::Text));
        blocks.extend((!guard.clauses.is_empty()).then(|| Block::heading("It looks for")));
        blocks.extend(
            guard
                .clauses
                .iter()
                .take(CLAUSES_NAMED)
                .map(|it| Block::bullet(self.problem(it))),
        );
        let more = guard.clauses.len().saturating_sub(CLAUSES_NAMED);
        blocks.extend((more > 0).then(|| Block::text(format!("And {} more.", number(more)))));
        self.add_scope(&mut blocks, guard);
        blocks
    }

    pub fn audit_headline(&self, audit: &Audit) -> (Verdict, String) {
        let rows: usize = audit.findings.iter().map(Alert::count).sum();
        let is_all = audit.findings.iter().all(|it| it.total.is_some())
            && audit.unanswered.is_empty()
            && audit.unsent == 0;
        match audit.safety() {
            Safety::Safe => (
                Verdict::Complete,
                format!(
                    "Safe: on the data that it holds now, this store misses no answer to {}",
                    audit.guard.subject()
                ),
            ),
            Safety::Alarm => (
                Verdict::Incomplete,
                format!(
                    "Answers may be missing: the guard found {}{}",
                    if is_all { "" } else { "at least " },
                    counted(rows, "place")
                ),
            ),
            Safety::Unknown if is_all => (
                Verdict::Undecided,
                "Not known to be safe: the guard found nothing, but cannot cover everything"
                    .to_owned(),
            ),
            Safety::Unknown => (
                Verdict::Undecided,
                "Not known to be safe: the store did not answer the whole guard".to_owned(),
            ),
        }
    }

    fn alert(&self, alert: &Alert) -> Prose {
        let (clause, at_least) = (
            &alert.clause,
            if alert.total.is_some() {
                ""
            } else {
                "At least "
            },
        );
        let row = |row: &Vec<_>| {
            Vec::from_iter(
                clause
                    .variables
                    .iter()
                    .zip(row)
                    .map(|(name, value)| format!("{name} = {}", self.any_term(value))),
            )
            .join(", ")
        };
        let named = joined(&alert.rows[..alert.rows.len().min(ROWS_NAMED)], "; ", row);
        let more = if alert.count() > ROWS_NAMED {
            "; …"
        } else {
            ""
        };
        let rows = if named.is_empty() {
            String::new()
        } else {
            format!(": {named}{more}")
        };
        format!(
            "{at_least}{} × {}{rows}",
            number(alert.count()),
            self.problem(clause)
        )
        .into()
    }

    /// The ontology does not know a store's individuals, so their local names could stand for many.
    fn any_term(&self, term: &Term) -> String {
        match term.as_iri() {
            Some(iri) if !self.ontology().entities.contains_key(iri) => term.to_string(),
            _ => self.term(term),
        }
    }

    pub fn audit<'a>(&self, audit: &'a Audit) -> Vec<Block<'a>> {
        let (verdict, headline) = self.audit_headline(audit);
        let guard = &audit.guard;
        let mut blocks = vec![Block::Headline(verdict, headline)];
        blocks.push(Block::text(format!(
            "{} was read with the guard for {}, which has {}.",
            audit.store,
            guard.reasoner,
            counted(guard.clauses.len(), "clause")
        )));
        blocks.extend(audit.is_empty.then(|| Block::Marked(Verdict::Undecided, "But the store has no fact with these classes and properties. Check the URL, and which graphs a query sees.".to_owned())));
        let has = |alarm: Alarm| audit.findings.iter().any(|it| it.clause.alarm == alarm);
        if has(Alarm::OtherReasoning) {
            blocks.push(Block::text(format!(
                "The store does not reason as {} does: it lacks facts that this reasoner infers. Switch its inference on, or audit it with a reasoner that fits, such as rdf.",
                guard.reasoner
            )));
        }
        if has(Alarm::StatedEquality) {
            blocks.push(Block::Text(prose![
                "The guard is for data without owl:sameAs. To cover that, ",
                Advice::SwitchOn(OptionName::SameAs),
                "."
            ]));
        }
        blocks.extend(self.unguarded(guard).into_iter().map(Block::Text));
        let mut failures = IndexMap::<Prose, Vec<&Clause>>::new();
        for (clause, error) in &audit.unanswered {
            failures
                .entry(EngineError::prose(error).as_sentence())
                .or_default()
                .push(clause);
        }
        for (cause, clauses) in failures {
            let (count, first) = (counted(clauses.len(), "clause"), self.problem(clauses[0]));
            blocks.push(Block::Text(prose![
                format!("No whole reply to {count}, such as “{first}”. "),
                cause
            ]));
        }
        blocks.extend(
            (audit.unsent > 0)
                .then(|| Block::text(format!("Not sent: {}.", counted(audit.unsent, "clause")))),
        );
        let mut causes = IndexMap::<String, Vec<&Alert>>::new();
        audit
            .findings
            .iter()
            .for_each(|it| causes.entry(self.cause(&it.clause)).or_default().push(it));
        let more = causes.len().saturating_sub(CLAUSES_NAMED);
        for (cause, alerts) in causes.into_iter().take(CLAUSES_NAMED) {
            blocks.push(Block::heading(format!("Because of: {cause}")));
            blocks.extend(alerts.iter().map(|it| Block::Bullet(self.alert(it))));
            let queries: IndexSet<&str> = alerts
                .iter()
                .flat_map(|it| &it.clause.queries)
                .map(String::as_str)
                .collect();
            let is_named = !queries.is_empty() && !guard.queries.is_empty();
            blocks.extend(is_named.then(|| {
                Block::text(format!(
                    "It can matter to {}.",
                    Vec::from_iter(queries).join(", ")
                ))
            }));
        }
        blocks.extend((more > 0).then(|| {
            Block::text(format!(
                "And {}, which the JSON output has.",
                counted(more, "further cause")
            ))
        }));
        self.add_scope(&mut blocks, guard);
        blocks
    }
}
