//! From a lead to a counterexample: the user's own query, on the least data on which its rows are wrong.

use rustc_hash::FxHashSet;

use super::observer::{Observation, Observer, Standing};
use super::witness::{Lead, Witnesses};
use crate::check::context::Context;
use crate::check::judge::Miss;
use crate::check::{own, serialise};
use crate::logic::{Atom, Effort, Entailment};
use crate::query::Query;
use crate::results::{Caveat, Counterexample, CounterexampleKind, Failure, Reason, SearchOutcome};

const MAX_TRIES_OF_A_LEAD: usize = 6;

pub(super) struct Hunt<'a> {
    /// With the conditions that the data must meet.
    pub context: &'a Context<'a>,
    pub observer: &'a Observer<'a>,
    witnesses: Witnesses<'a>,
    tried: FxHashSet<Vec<Atom>>,
    max_tries: usize,
    /// Data sets on which the reasoner was run.
    pub tries: usize,
    /// How many of those gave the right rows.
    pub passes: usize,
    pub found: Vec<Counterexample>,
    /// What was seen that is no counterexample, and still speaks against a proof.
    pub objection: Option<Reason>,
}

impl<'a> Hunt<'a> {
    pub fn new(context: &'a Context<'a>, observer: &'a Observer<'a>, max_tries: usize) -> Self {
        Self {
            context,
            observer,
            witnesses: Witnesses::new(observer.survey, observer.subject),
            tried: FxHashSet::default(),
            max_tries,
            tries: 0,
            passes: 0,
            found: Vec::new(),
            objection: None,
        }
    }

    pub fn is_spent(&self) -> bool {
        self.tries >= self.max_tries || self.context.is_cancelled()
    }

    /// Lets it try so many more, whatever it has used.
    pub fn allow(&mut self, tries: usize) {
        self.max_tries = self.max_tries.max(self.tries + tries);
    }

    pub fn outcome(&self) -> SearchOutcome {
        match &self.objection {
            Some(Reason::NoResult(failure)) => SearchOutcome::Failed(failure.clone()),
            _ if self.is_spent() => SearchOutcome::Tried(self.tries),
            _ => SearchOutcome::Exhausted(self.tries),
        }
    }

    /// Tells whether it found a counterexample.
    pub fn follow(&mut self, lead: &Lead) -> bool {
        self.follow_at_most(lead, MAX_TRIES_OF_A_LEAD)
    }

    pub fn follow_at_most(&mut self, lead: &Lead, tries: usize) -> bool {
        let data: Vec<Vec<Atom>> = self
            .witnesses
            .of(lead)
            .take(if self.is_spent() { 0 } else { tries })
            .collect();
        data.into_iter().any(|abox| self.try_data(abox))
    }

    fn observe(&self, abox: &[Atom], sifts: bool) -> Option<Result<Observation, Failure>> {
        let facts = self.observer.survey.facts(self.observer.subject, abox)?;
        Some(self.observer.observe(abox, facts, sifts))
    }

    /// Takes note of whatever is no fault. Tells whether it was one.
    fn note(&mut self, abox: &[Atom], seen: &Result<Observation, Failure>) -> bool {
        let objection = match seen {
            Ok(seen) if seen.standing == Standing::Deviates => Reason::OtherRows {
                abox: serialise::triples(abox, self.context.symbols),
                missing: seen.missing.first().cloned(),
                extra: seen.extra.first().cloned(),
            },
            Ok(seen) => {
                self.passes += usize::from(seen.standing == Standing::Agrees);
                return seen.standing.is_fault();
            }
            Err(failure) => Reason::NoResult(failure.clone()),
        };
        self.objection.get_or_insert(objection);
        false
    }

    pub fn try_data(&mut self, mut abox: Vec<Atom>) -> bool {
        abox.sort_unstable();
        if self.is_spent()
            || !self.tried.insert(abox.clone())
            || Miss::vetted(self.context, self.observer.subject, &abox).is_none()
        {
            return false;
        }
        self.tries += 1;
        // With no data, the ontology's own assertions are all there is to try.
        if !abox.is_empty()
            && !self
                .observe(&abox, false)
                .is_some_and(|seen| self.note(&abox, &seen))
        {
            return false;
        }
        let small = self.shrunk(abox.clone());
        let is_shrunk = small.len() < abox.len();
        let found = self
            .confirmed(&small)
            .or_else(|| is_shrunk.then(|| self.confirmed(&abox))?);
        let is_found = found.is_some();
        self.found
            .extend(found.filter(|it| !self.found.contains(it)));
        is_found
    }

    /// Removes assertions until none can go, in large pieces first.
    pub fn shrunk(&self, mut abox: Vec<Atom>) -> Vec<Atom> {
        let is_fault = |abox: &[Atom]| matches!(self.observe(abox, false), Some(Ok(seen)) if seen.standing.is_fault());
        let mut size = abox.len().div_ceil(4).max(1);
        loop {
            let (before, mut end) = (abox.len(), abox.len());
            while end > 0 && !self.context.is_cancelled() {
                let start = end.saturating_sub(size);
                let rest = [&abox[..start], &abox[end..]].concat();
                if is_fault(&rest) {
                    abox = rest;
                }
                end = start;
            }
            if size == 1 && abox.len() == before {
                return abox;
            }
            size = size.div_ceil(2);
        }
    }

    /// `None` unless the rows are also wrong with the ontology's own assertions added.
    pub fn confirmed(&mut self, abox: &[Atom]) -> Option<Counterexample> {
        let (survey, subject) = (self.observer.survey, self.observer.subject);
        let own = survey.own_facts(subject, abox);
        let whole = [abox, &own.items].concat();
        let seen = self.observe(&whole, true)?;
        if !self.note(abox, &seen) {
            return None;
        }
        let mut notes = Miss::vetted(self.context, subject, abox)?;
        notes.extend((!own.is_whole).then_some(Caveat::OwnAssertionsInPart));
        Some(self.counterexample(abox, &whole, seen.ok()?, notes))
    }

    /// `whole` is what the reasoner was run on.
    pub fn counterexample(
        &self,
        abox: &[Atom],
        whole: &[Atom],
        seen: Observation,
        mut notes: Vec<Caveat>,
    ) -> Counterexample {
        let (survey, subject, symbols) = (
            self.observer.survey,
            self.observer.subject,
            self.context.symbols,
        );
        notes.extend((seen.standing == Standing::LosesRows).then_some(Caveat::HasEveryFact));
        notes.extend(
            (!subject.omissions.is_empty() && !survey.outline.is_monotone())
                .then_some(Caveat::RowsByWhatWasRead),
        );
        let fact = seen
            .lacks
            .first()
            .and_then(|it| own::atom(&it.to_rdf()?, symbols).ok());
        let origin = fact.map(|it| symbols.atom_by_value(it)).and_then(|fact| {
            match subject.prover.entails(
                whole,
                &Query::members(fact.pred, symbols).rules,
                fact.terms(),
                Effort::Quick,
            ) {
                Entailment::Proved(origin) => Some(origin),
                _ => None,
            }
        });
        // Where it rests on the ontology's own assertions, those are shown as its data.
        let support = fact
            .filter(|_| whole.len() > abox.len())
            .map(|it| symbols.atom_by_value(it))
            .and_then(|fact| {
                let rules = Query::members(fact.pred, symbols).rules;
                let is_own = !matches!(
                    subject
                        .prover
                        .entails(abox, &rules, fact.terms(), Effort::Quick),
                    Entailment::Proved(_)
                );
                is_own.then(|| subject.prover.support(whole, &rules, fact.terms()))?
            });
        let shown: Vec<Atom> = abox
            .iter()
            .copied()
            .chain(
                support
                    .into_iter()
                    .flatten()
                    .filter(|it| !abox.contains(it)),
            )
            .collect();
        Counterexample {
            kind: CounterexampleKind::Answer,
            abox: serialise::triples(&shown, symbols),
            sparql: Some(survey.query.sparql.clone()),
            missing: seen.missing,
            extra: seen.extra,
            returned: seen.returned,
            lacks: seen.lacks,
            axioms: origin.map_or_else(Vec::new, |it| self.context.theory.axioms(&it)),
            test: None,
            notes,
        }
    }
}
