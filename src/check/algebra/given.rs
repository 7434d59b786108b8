//! A query with an algebra on data that the user gives.

use super::hunt::Hunt;
use super::observer::{Observation, Observer, Standing};
use super::reference::Facts;
use super::survey::Survey;
use super::witness::Lead;
use crate::check::analysis::Analysis;
use crate::check::context::{Candidate, Context};
use crate::check::error::CheckError;
use crate::check::judge::Miss;
use crate::check::plan::{Question, Subject};
use crate::check::run::Run;
use crate::check::serialise;
use crate::logic::{Atom, Pred};
use crate::query::Query;
use crate::reasoner::Reasoner;
use crate::results::{Caveat, Failure, Outcome, Proviso, Row};
use crate::verdict::{Refutation, Trial};

/// So many of the missed facts are tried for a small counterexample.
const MAX_LEADS: usize = 5;
const MAX_TRIES: usize = 30;
/// Larger data is a counterexample as it is.
const MAX_SHRUNK: usize = 200;

pub(crate) struct OnData<'a> {
    pub(super) survey: Survey<'a>,
    pub(super) subject: Subject<'a>,
}

impl Analysis {
    /// `None` for a union of conjunctive queries.
    pub(crate) fn on_data<'a>(
        &'a self,
        query: &'a Query,
        run: &'a Run<'a>,
    ) -> Result<Option<OnData<'a>>, CheckError> {
        let survey = Survey::of(&Context::new(self, run)?, Some(query));
        Ok(survey.map(|survey| OnData {
            subject: Subject::unrewritten(&survey.context, Question::Facts),
            survey,
        }))
    }
}

impl OnData<'_> {
    /// Whether the query is evaluated on the facts with this predicate.
    pub fn reads(&self, pred: Pred) -> bool {
        self.survey.reads(&self.subject, pred)
    }

    /// Whether such facts can change its rows.
    pub fn depends_on(&self, pred: Pred) -> bool {
        self.reads(pred) || self.subject.reach.contains(&pred)
    }

    pub fn is_monotone(&self) -> bool {
        self.survey.outline.is_monotone()
    }

    /// Whether something that was not read or translated could add a fact.
    pub fn has_omissions(&self) -> bool {
        !self.subject.omissions.is_empty() || !self.survey.omissions().is_empty()
    }

    /// The data with the ontology's own assertions, and whether those are all that could matter.
    pub fn with_own_facts(&self, abox: &[Atom]) -> (Vec<Atom>, bool) {
        let own = self.survey.own_facts(&self.subject, abox);
        ([abox, &own.items].concat(), own.is_whole)
    }

    /// By the prover, so for small data.
    pub fn facts(&self, abox: &[Atom]) -> Option<Facts> {
        self.survey.facts(&self.subject, abox)
    }

    /// From facts that were derived in another way.
    pub fn facts_from(
        &self,
        abox: &[Atom],
        derived: impl Iterator<Item = Atom>,
        is_sure: bool,
    ) -> Facts {
        self.survey
            .with_stated(&self.subject, abox, derived, is_sure)
    }

    /// The right rows, and whether they are known to be.
    pub fn expected(&self, abox: &[Atom], facts: &Facts) -> Result<(Vec<Row>, bool), Failure> {
        let (reference, algebra) = (
            self.survey.reference(abox, facts.clone())?,
            self.survey.algebra,
        );
        let is_open = reference.solutions.met_open;
        let rows = algebra
            .rows(&reference.solutions.rows, is_open)
            .into_values()
            .collect();
        Ok((
            rows,
            reference.facts.is_sure && (!is_open || algebra.confines_open_values()),
        ))
    }

    pub fn observe(
        &self,
        reasoner: &dyn Reasoner,
        abox: &[Atom],
        facts: &Facts,
    ) -> Result<Observation, Failure> {
        Observer::new(&self.survey, &self.subject, reasoner).observe(
            abox,
            facts.clone(),
            abox.len() <= MAX_SHRUNK,
        )
    }

    pub(in crate::check) fn trial(
        &self,
        given: &[Atom],
        is_consistent: Option<bool>,
        candidates: &[Candidate<'_>],
    ) -> Trial {
        let (abox, _) = self.with_own_facts(given);
        let facts = self
            .facts(&abox)
            .unwrap_or_else(|| self.facts_from(&abox, std::iter::empty(), false));
        let mut trial = Trial {
            abox: serialise::triples(given, self.survey.context.symbols),
            is_consistent,
            expected: self
                .expected(&abox, &facts)
                .map_or_else(|_| Vec::new(), |it| it.0),
            outcomes: Vec::new(),
            refutations: Vec::new(),
        };
        for candidate in candidates {
            let seen = match self.observe(candidate.get(), &abox, &facts) {
                Ok(seen) => seen,
                Err(failure) => {
                    trial.outcomes.push((Outcome::Error(failure), Vec::new()));
                    continue;
                }
            };
            let support = |fact: Atom| {
                let asked = Query::members(fact.pred, self.survey.context.symbols);
                self.subject
                    .prover
                    .support(&abox, &asked.rules, fact.terms())
            };
            trial.refutations.extend(self.refutation(
                (candidate.name, candidate.get()),
                &abox,
                &seen,
                support,
            ));
            let outcome = match seen.standing {
                Standing::Agrees => Outcome::Passed,
                Standing::Incomparable => Outcome::Error(Failure::Incomparable),
                _ if seen.extra.is_empty() => Outcome::Missed(seen.missing),
                _ => Outcome::Wrong {
                    missing: seen.missing,
                    extra: seen.extra,
                },
            };
            trial.outcomes.push((outcome, seen.returned));
        }
        trial
    }

    /// `None` unless what was seen is a counterexample within the scope. `support` gives the
    /// assertions that a fact follows from.
    pub fn refutation(
        &self,
        (name, reasoner): (&str, &dyn Reasoner),
        abox: &[Atom],
        seen: &Observation,
        mut support: impl FnMut(Atom) -> Option<Vec<Atom>>,
    ) -> Option<Refutation> {
        // A row may also be lost because the data spells a value in another way than the query.
        (seen.standing == Standing::LacksFacts).then_some(())?;
        let (survey, context, subject) = (&self.survey, &self.survey.context, &self.subject);
        let observer = Observer::new(survey, subject, reasoner);
        let mut hunt = Hunt::new(context, &observer, MAX_TRIES);
        let is_in_scope = |abox: &[Atom]| Miss::vetted(context, subject, abox);
        let small = (abox.len() <= MAX_SHRUNK).then(|| hunt.shrunk(abox.to_vec()));
        let mut example = small.and_then(|it| hunt.confirmed(&it));
        let facts = seen
            .lacks
            .iter()
            .filter_map(|it| crate::check::own::atom(&it.to_rdf()?, context.symbols).ok());
        let mut preds = rustc_hash::FxHashSet::default();
        let facts = facts.filter(|it| survey.preds.contains(&it.pred) && preds.insert(it.pred));
        for fact in facts
            .take(if example.is_none() { MAX_LEADS } else { 0 })
            .map(|it| context.symbols.atom_by_value(it))
        {
            let data = support(fact).unwrap_or_default();
            let mut patterns = (0..survey.demands.len())
                .filter(|&it| survey.demands[it].preds.contains(&fact.pred));
            if patterns.any(|it| hunt.follow(&Lead::of_fact(survey, it, &data, fact))) {
                example = hunt.found.pop();
                break;
            }
        }
        let mut example = example
            .or_else(|| Some(hunt.counterexample(abox, abox, seen.clone(), is_in_scope(abox)?)))?;
        example.notes.push(Caveat::FromGivenData);
        let atoms = example
            .abox
            .iter()
            .filter_map(|it| crate::check::own::atom(&it.to_rdf()?, context.symbols).ok());
        let merges_names = !subject
            .maker(&context.given(&[Proviso::UniqueNames]))
            .is_in_scope(&Vec::from_iter(atoms));
        Some(Refutation {
            reasoner: name.to_owned(),
            example,
            merges_names,
            is_ground: false,
            entity: None,
        })
    }
}
