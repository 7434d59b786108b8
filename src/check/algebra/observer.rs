//! Runs a query on a reasoner, and tells how its rows differ from the right ones, and why.

use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::reference::{Facts, Reference};
use super::survey::Survey;
use crate::check::plan::Subject;
use crate::logic::Atom;
use crate::query::{Rows, Solution, Solutions};
use crate::reasoner::{Reasoner, lacking};
use crate::results::{Failure, Row, Term, Triple};

/// Up to so many missed facts are cut down to those that matter.
const MAX_SIFTED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    Agrees,
    /// Its rows are wrong in a way that the facts which it lacks account for.
    LacksFacts,
    /// It has the facts, and still leaves out a row that any evaluation must give.
    LosesRows,
    /// Its rows differ for no reason that Lacuna can show to be a fault.
    Deviates,
    /// The right rows are not known well enough.
    Incomparable,
}

#[derive(Clone, Debug)]
pub(crate) struct Observation {
    pub standing: Standing,
    pub expected: Vec<Row>,
    pub returned: Vec<Row>,
    pub missing: Vec<Row>,
    /// Rows that are wrong, and not merely about terms that the verdict does not cover.
    pub extra: Vec<Row>,
    /// Facts, then triples about the schema.
    pub lacks: Vec<Triple>,
}

pub(super) struct Observer<'a> {
    pub survey: &'a Survey<'a>,
    pub subject: &'a Subject<'a>,
    pub reasoner: &'a dyn Reasoner,
    links: Mutex<FxHashMap<Triple, bool>>,
}

/// What a reasoner does not have of a reference.
#[derive(Clone, Default)]
struct Lacks {
    facts: Vec<Atom>,
    schema: Vec<Triple>,
}

impl Standing {
    pub fn is_fault(self) -> bool {
        matches!(self, Self::LacksFacts | Self::LosesRows)
    }
}

fn without<'r>(rows: &'r Rows, others: &'r Rows) -> impl Iterator<Item = &'r Row> {
    rows.iter()
        .filter(|(key, _)| !others.contains_key(*key))
        .map(|(_, row)| row)
}

impl<'a> Observer<'a> {
    pub fn new(
        survey: &'a Survey<'a>,
        subject: &'a Subject<'a>,
        reasoner: &'a dyn Reasoner,
    ) -> Self {
        Self {
            survey,
            subject,
            reasoner,
            links: Mutex::default(),
        }
    }

    /// Those of the triples about the schema that the reasoner does not have.
    pub fn lacking<'t>(
        &self,
        triples: impl IntoIterator<Item = &'t Triple>,
    ) -> Result<Vec<Triple>, Failure> {
        let known = || self.links.lock().unwrap_or_else(PoisonError::into_inner);
        let triples: Vec<&Triple> = triples.into_iter().collect();
        let new: Vec<Triple> = triples
            .iter()
            .filter(|&&it| !known().contains_key(it))
            .map(|&it| it.clone())
            .collect();
        if !new.is_empty() {
            let has = self.reasoner.has_links(&new)?;
            known().extend(new.into_iter().zip(has));
        }
        let known = known();
        Ok(triples
            .into_iter()
            .filter(|&it| known.get(it) != Some(&true))
            .cloned()
            .collect())
    }

    fn predicted(&self, reference: &Reference, lacks: &Lacks) -> Result<Solutions, Failure> {
        let (facts, schema): (FxHashSet<&Atom>, FxHashSet<&Triple>) =
            (lacks.facts.iter().collect(), lacks.schema.iter().collect());
        let had: Vec<Atom> = reference
            .facts
            .atoms
            .iter()
            .filter(|it| !facts.contains(it))
            .copied()
            .collect();
        let triples = self.survey.schema.stated.iter().chain(&reference.entailed);
        self.survey
            .solutions(reference, &had, triples.filter(|it| !schema.contains(it)))
    }

    /// With `sifts`, it lists only so many of the missed facts as would set the rows right.
    pub fn observe(
        &self,
        abox: &[Atom],
        facts: Facts,
        sifts: bool,
    ) -> Result<Observation, Failure> {
        let (survey, algebra) = (self.survey, self.survey.algebra);
        let reference = survey.reference(abox, facts)?;
        let actual = self
            .reasoner
            .evaluates_sparql()
            .then(|| self.reasoner.solutions(abox, &algebra.sent))
            .transpose()?;
        if actual
            .iter()
            .flatten()
            .any(|row| row.len() != algebra.width())
        {
            return Err(Failure::Misfit);
        }
        let mut lacks = Lacks::default();
        let mut observation = actual
            .as_deref()
            .map(|actual| self.compare(&reference, &reference.solutions, actual));
        let is_settled = |it: &Option<Observation>, round| {
            it.as_ref().is_some_and(|it| {
                it.standing == Standing::Agrees
                    || (round > 0 && it.standing == Standing::LacksFacts)
            })
        };
        // An engine nearly always has what the ontology states, so that is asked last.
        for round in 0..1 + usize::from(actual.is_some() && !survey.schema.stated.is_empty()) {
            if is_settled(&observation, round) {
                break;
            } else if round == 0 {
                lacks = Lacks {
                    facts: lacking(
                        self.reasoner,
                        abox,
                        &reference.facts.atoms,
                        survey.context.symbols,
                    )?,
                    schema: self.lacking(&reference.entailed)?,
                };
            } else {
                lacks.schema.extend(self.lacking(&survey.schema.stated)?);
            }
            let predicted = self.predicted(&reference, &lacks)?;
            observation = Some(self.compare(
                &reference,
                &predicted,
                actual.as_deref().unwrap_or(&predicted.rows),
            ));
        }
        let mut observation = observation.ok_or(Failure::Misfit)?;
        if observation.standing == Standing::LacksFacts {
            let lacks = if sifts {
                self.sifted(&reference, lacks)?
            } else {
                lacks
            };
            let facts = lacks
                .facts
                .into_iter()
                .filter_map(|it| survey.spelt_fact(&reference, it))
                .map(Triple::from);
            observation.lacks = facts.chain(lacks.schema).collect();
        }
        Ok(observation)
    }

    /// Goes on lacking whatever it can without a change to the right rows. The rest is what matters.
    fn sifted(&self, reference: &Reference, lacks: Lacks) -> Result<Lacks, Failure> {
        let is_right = |lacks: &Lacks| {
            let predicted = self.predicted(reference, lacks)?;
            Ok::<_, Failure>(
                self.compare(reference, &predicted, &predicted.rows)
                    .standing
                    == Standing::Agrees,
            )
        };
        let (mut harmless, mut needed) = (
            Lacks {
                facts: Vec::new(),
                schema: lacks.schema.clone(),
            },
            Lacks::default(),
        );
        if !is_right(&harmless)? {
            harmless.schema.clear();
            for (at, triple) in lacks.schema.into_iter().enumerate() {
                harmless.schema.push(triple);
                if at >= 10 * MAX_SIFTED || !is_right(&harmless)? {
                    needed.schema.extend(harmless.schema.pop());
                }
            }
        }
        // Those that the query names are tried last, so that they are the ones to stay.
        let mut facts = lacks.facts;
        facts.sort_by_key(|it| self.survey.preds.contains(&it.pred));
        for (at, fact) in facts.into_iter().enumerate() {
            harmless.facts.push(fact);
            if at >= MAX_SIFTED || !is_right(&harmless)? {
                needed.facts.extend(harmless.facts.pop());
            }
        }
        Ok(needed)
    }

    /// `predicted` is what the reasoner's facts give, and `actual` what it returned.
    fn compare(
        &self,
        reference: &Reference,
        predicted: &Solutions,
        actual: &[Solution],
    ) -> Observation {
        let (algebra, outline) = (self.survey.algebra, self.survey.outline);
        let hides_open = reference.solutions.met_open || predicted.met_open;
        let [right, explained, given] = [&reference.solutions.rows[..], &predicted.rows, actual]
            .map(|it| algebra.rows(it, hides_open));
        let is_monotone = outline.is_monotone();
        let missing: Vec<Row> = without(&right, &given).cloned().collect();
        // A store also has triples that no verdict is about, such as that everything is an rdfs:Resource.
        let names = std::cell::LazyCell::new(|| {
            let facts = reference
                .facts
                .atoms
                .iter()
                .filter_map(|&it| self.survey.spelt_fact(reference, it))
                .map(Triple::from);
            let triples = facts.chain(
                self.survey
                    .schema
                    .stated
                    .iter()
                    .chain(&reference.entailed)
                    .cloned(),
            );
            FxHashSet::<Term>::from_iter(triples.flat_map(|it| [it.0, it.1, it.2]))
        });
        let is_covered = |row: &Row| {
            row.iter()
                .all(|it| !it.is_blank() && (it.as_iri().is_none() || names.contains(it)))
        };
        let surplus = || {
            given
                .iter()
                .filter(|(key, _)| !is_monotone && !right.contains_key(*key))
        };
        let extra: Vec<Row> = surplus()
            .filter(|(key, row)| explained.contains_key(*key) || is_covered(row))
            .map(|(_, row)| row.clone())
            .collect();
        let is_explained = right
            .keys()
            .any(|it| !given.contains_key(it) && !explained.contains_key(it))
            || surplus().any(|(key, _)| explained.contains_key(key));
        let standing = if (hides_open && !algebra.confines_open_values())
            || !(reference.facts.is_sure || is_monotone)
        {
            Standing::Incomparable
        } else if is_explained {
            Standing::LacksFacts
        } else if missing.is_empty() && extra.is_empty() {
            Standing::Agrees
        } else if is_monotone && !outline.computes() {
            Standing::LosesRows
        } else {
            Standing::Deviates
        };
        Observation {
            standing,
            expected: right.into_values().collect(),
            returned: given.into_values().collect(),
            missing,
            extra,
            lacks: Vec::new(),
        }
    }
}
