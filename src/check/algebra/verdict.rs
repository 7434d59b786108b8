//! The verdict on a query from those on its patterns, on all data and under the conditions.

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::hunt::Hunt;
use super::in_context::Prover;
use super::observer::Observer;
use super::survey::{Below, Survey};
use super::witness::Lead;
use crate::check::context::Context;
use crate::check::judge::{Attempt, Judged};
use crate::check::plan::{Plan, Subject};
use crate::logic::{Kind, Pred};
use crate::query::{Given, Graph};
use crate::reasoner::Reasoner;
use crate::results::{Counterexample, Failure, Reason, SearchOutcome, Term, Triple, Unguarded};
use crate::verdict::{
    Conclusion, Conditional, EntityVerdict, Finding, Joint, Lossy, Method, Verdict,
};

/// The search gets this share of `--max-search`, since each try may ask the reasoner several times.
const SHARE_OF_SEARCH: usize = 5;
const MAX_LEADS_OF_A_PATTERN: usize = 12;
/// From then on, one for each pattern will do. Several show other causes, and tell reasoners apart.
const ENOUGH_EXAMPLES: usize = 4;
/// A variable as a class or property is judged in its context for so many names.
const MAX_NAMES_IN_CONTEXT: usize = 8;
/// An engine that evaluates the query itself is tried on so many derived facts.
const MAX_DERIVED_PROBES: usize = 12;

/// What the check of the query's classes and properties found.
pub(in crate::check) struct Grounds<'a> {
    pub plan: &'a Plan<'a>,
    pub judged: &'a Judged,
    pub entities: &'a [EntityVerdict],
}

pub(in crate::check) struct Judgement {
    pub conclusion: Conclusion,
    pub conditional: Option<Conditional>,
    /// The smallest first.
    pub counterexamples: Vec<Counterexample>,
    pub lossy: Vec<Lossy>,
    pub probes: usize,
}

/// What keeps one pattern from being complete.
#[derive(Default)]
struct Gap {
    preds: Vec<Pred>,
    /// Matches on the schema that the reasoner lacks.
    leads: Vec<Lead>,
    reasons: Vec<Reason>,
}

struct Hearing<'a> {
    context: &'a Context<'a>,
    survey: &'a Survey<'a>,
    grounds: &'a Grounds<'a>,
    findings: FxHashMap<(&'a str, bool), &'a Finding>,
    hunt: Hunt<'a>,
    parts: Vec<Conclusion>,
    lossy: FxHashSet<usize>,
}

pub(in crate::check) fn judge(
    survey: &Survey<'_>,
    grounds: &Grounds<'_>,
    reasoner: &dyn Reasoner,
) -> Judgement {
    let (context, subject) = (&survey.context, &grounds.plan.subject);
    let observer = Observer::new(survey, subject, reasoner);
    let hear = |context: &Context<'_>, is_brief: bool| {
        Hearing::new(context, &observer, grounds).conclude(is_brief)
    };
    let Some((strict, provisos)) = context.conditional(subject) else {
        return hear(context, false);
    };
    // A counterexample that meets the conditions settles both verdicts.
    let under_conditions = hear(&strict, false);
    if !under_conditions.counterexamples.is_empty() {
        let conditional = Some(Conditional {
            provisos,
            finding: Finding::Refuted(0),
        });
        return Judgement {
            conditional,
            ..under_conditions
        };
    }
    let plain = hear(context, true);
    let is_sure = |it: &Lossy| it.verdict == Verdict::Incomplete;
    let mut lossy: Vec<Lossy> = plain.lossy.into_iter().filter(is_sure).collect();
    lossy.extend(Vec::from_iter(
        under_conditions
            .lossy
            .into_iter()
            .filter(|it| lossy.iter().all(|other| other.pattern != it.pattern)),
    ));
    Judgement {
        conditional: Some(Conditional {
            provisos,
            finding: Finding::Unrefuted(under_conditions.conclusion),
        }),
        lossy,
        ..plain
    }
}

/// What keeps the query from being complete although the reasoner has every fact.
pub(in crate::check) fn unguarded(
    survey: &Survey<'_>,
    subject: &Subject<'_>,
    reasoner: &dyn Reasoner,
) -> Vec<Unguarded> {
    let observer = Observer::new(survey, subject, reasoner);
    let of_pattern = |pattern: usize| {
        let gap = observer.schema_gap(pattern);
        let lacking =
            (!gap.leads.is_empty()).then(|| Unguarded::Schema(survey.triple(pattern).clone()));
        gap.reasons
            .into_iter()
            .map(Unguarded::Reason)
            .chain(lacking)
    };
    (0..survey.demands.len()).flat_map(of_pattern).collect()
}

impl Observer<'_> {
    fn schema_gap(&self, pattern: usize) -> Gap {
        let (demand, mut gap) = (&self.survey.demands[pattern], Gap::default());
        gap.reasons
            .extend(demand.unjudged.clone().map(Reason::UnjudgedName));
        if demand.is_on_schema() {
            let is_unsure = demand.below.is_none() && !self.survey.schema.whole().is_sure;
            gap.reasons
                .extend(is_unsure.then_some(Reason::UnknownHierarchy));
            match self.schema_leads(pattern) {
                Ok(leads) => gap.leads = leads,
                Err(failure) => gap.reasons.push(Reason::NoResult(failure)),
            }
        }
        gap
    }

    fn schema_graph(&self) -> Result<(Graph, Vec<Triple>), Failure> {
        let lacking = self.lacking(self.survey.schema_triples())?;
        let absent: FxHashSet<&Triple> = lacking.iter().collect();
        let graph = self
            .survey
            .schema_triples()
            .filter(|it| !absent.contains(it))
            .filter_map(Triple::to_rdf)
            .collect();
        Ok((graph, lacking))
    }

    /// The classes that the reasoner has below the top.
    pub(super) fn below(&self, below: &Below) -> Result<IndexSet<Term>, Failure> {
        let (graph, lacking) = self.schema_graph()?;
        let classes: Vec<Term> = match below.link {
            Given::Closure(at) => {
                let closure = &self.survey.outline.parts.closures[at];
                let pairs = closure
                    .pairs(&graph, self.survey.context.run.cancel)
                    .map_err(|it| Failure::Unevaluated(it.0))?;
                pairs
                    .into_iter()
                    .map(|pair| pair[usize::from(closure.ends[0] == below.top)].clone())
                    .collect()
            }
            Given::Pattern(at) => self
                .survey
                .schema_matches(at)
                .into_iter()
                .filter(|it| !lacking.contains(it))
                .map(|it| it.0.clone())
                .collect(),
            Given::Among(..) => Vec::new(),
        };
        Ok(classes.into_iter().collect())
    }

    /// The matches of a pattern on the schema that the reasoner lacks.
    fn schema_leads(&self, pattern: usize) -> Result<Vec<Lead>, Failure> {
        let (survey, parts) = (self.survey, &self.survey.outline.parts);
        let lead = |terms: &[&Term], row: &[Term]| Lead {
            binding: terms
                .iter()
                .zip(row)
                .map(|(&term, value)| [term.clone(), value.clone()])
                .collect(),
            given: vec![pattern],
            ..Lead::stated(pattern)
        };
        if let Some(below) = survey.demands[pattern].below.map(|it| &survey.belows[it]) {
            // The members of the top are all the answers, so it need only have the top below itself.
            let is_given =
                matches!(below.link, Given::Closure(at) if parts.closures[at].may_be_empty);
            let itself = Triple(
                below.top.clone(),
                survey.triple(pattern).1.clone(),
                below.top.clone(),
            );
            let is_lacking = !is_given && !self.lacking([&itself])?.is_empty();
            return Ok(Vec::from_iter(
                is_lacking.then(|| Lead::stated(below.member)),
            ));
        }
        let outermost = survey.outline.places[pattern]
            .closures
            .first()
            .filter(|&&it| survey.is_on_schema(it));
        let Some(&at) = outermost else {
            let lacking = self.lacking(survey.schema_matches(pattern))?;
            return Ok(lacking
                .iter()
                .map(|it| {
                    lead(
                        &survey.triple(pattern).terms(),
                        &it.terms().map(Term::clone),
                    )
                })
                .collect());
        };
        let unevaluated = || Failure::Unevaluated("it has too many matches".to_owned());
        let (ends, rows) = survey
            .schema_table(&Given::Closure(at))
            .ok_or_else(unevaluated)?;
        let had = parts.closures[at]
            .pairs(&self.schema_graph()?.0, survey.context.run.cancel)
            .map_err(|it| Failure::Unevaluated(it.0))?;
        // With no step, it joins a name with itself in any store that has the name.
        let is_had = |row: &&Vec<Term>| {
            had.contains(&[row[0].clone(), row[1].clone()])
                || (parts.closures[at].may_be_empty && row[0] == row[1])
        };
        Ok(rows
            .iter()
            .filter(|it| !is_had(it))
            .map(|row| lead(&ends, row))
            .collect())
    }
}

impl<'a> Hearing<'a> {
    fn new(context: &'a Context<'a>, observer: &'a Observer<'a>, grounds: &'a Grounds<'a>) -> Self {
        let finding = |it: &'a EntityVerdict| {
            let conditional = it.conditional().filter(|_| context.is_conditional());
            (
                (it.iri.as_str(), it.is_class),
                conditional.map_or(&it.finding, |it| &it.finding),
            )
        };
        Self {
            context,
            survey: observer.survey,
            grounds,
            findings: grounds.entities.iter().map(finding).collect(),
            hunt: Hunt::new(
                context,
                observer,
                context
                    .run
                    .options
                    .limits
                    .max_search
                    .div_ceil(SHARE_OF_SEARCH),
            ),
            parts: Vec::new(),
            lossy: FxHashSet::default(),
        }
    }

    fn finding(&self, pred: Pred) -> Option<&'a Finding> {
        self.findings
            .get(&(&*self.context.symbols.iri(pred), pred.kind() == Kind::Class))
            .copied()
    }

    fn gap(&mut self, pattern: usize) -> Gap {
        let (survey, mut gap) = (self.survey, self.hunt.observer.schema_gap(pattern));
        for &pred in &survey.demands[pattern].preds {
            match self
                .finding(pred)
                .and_then(Finding::conclusion)
                .filter(|it| it.proof().is_some())
            {
                Some(proved) => self.parts.push(proved.clone()),
                None => gap.preds.push(pred),
            }
        }
        if !(gap.preds.is_empty() && gap.leads.is_empty()) && survey.is_idle(pattern) {
            return Gap {
                reasons: gap.reasons,
                ..Gap::default()
            };
        }
        gap
    }

    /// The counterexamples for its classes and properties, then the other tests of those that were failed.
    fn leads(&self, pattern: usize, gap: &Gap) -> Vec<Lead> {
        let (survey, Grounds { plan, judged, .. }) = (self.survey, self.grounds);
        let refuted = gap.preds.iter().filter_map(|&it| {
            judged
                .counterexamples
                .get(self.finding(it)?.counterexample()?)
        });
        let mut refuted: Vec<_> = refuted.collect();
        refuted.sort_by_key(|it| it.test.abox.len());
        let open: FxHashSet<Pred> = gap.preds.iter().copied().collect();
        let failed = plan
            .tests
            .iter()
            .zip(&judged.attempts)
            .filter(|(_, it)| matches!(it, Attempt::Missed { .. }));
        let failed = failed.filter_map(|((_, test), _)| {
            Some((test, test.fact().filter(|it| open.contains(&it.pred))?))
        });
        let failed = failed
            .filter(|(test, _)| self.context.admits(&plan.subject, test))
            .map(|(test, fact)| Lead::of_fact(survey, pattern, &test.abox, fact));
        let of_facts = refuted
            .into_iter()
            .filter_map(|it| Lead::of_miss(survey, pattern, it))
            .chain(failed);
        of_facts
            .take(MAX_LEADS_OF_A_PATTERN)
            .chain(gap.leads.iter().take(MAX_LEADS_OF_A_PATTERN).cloned())
            .collect()
    }

    fn follow(&mut self, lead: &Lead) -> bool {
        let is_found = self.hunt.follow(lead);
        self.lossy.extend(is_found.then_some(lead.pattern));
        is_found
    }

    /// Leaves in the gap what could not be proved.
    fn prove_in_context(&mut self, prover: &mut Prover<'_>, pattern: usize, gap: &mut Gap) {
        if gap.preds.len() > MAX_NAMES_IN_CONTEXT {
            return;
        }
        gap.preds.retain(|&pred| {
            let obligations = (pred != Pred::SAME && self.hunt.found.is_empty())
                .then(|| self.survey.obligations(self.hunt.observer, pattern, pred));
            for obligation in obligations.iter().flatten() {
                match prover.settle(pattern, obligation) {
                    Ok(proved) => {
                        self.parts.push(proved);
                        return false;
                    }
                    Err(Some(lead)) => {
                        self.hunt.allow(MAX_LEADS_OF_A_PATTERN / 2);
                        if self.follow(&lead) {
                            break;
                        }
                    }
                    Err(None) => {}
                }
            }
            true
        });
    }

    /// A proof takes for granted that the engine evaluates the query rightly on the facts that it has.
    fn probe(&mut self) {
        let (survey, Grounds { plan, judged, .. }) = (self.survey, self.grounds);
        let patterns = 0..survey.demands.len();
        let passed = plan
            .tests
            .iter()
            .zip(&judged.attempts)
            .filter(|(_, it)| it.is_pass());
        let mut seen = FxHashSet::default();
        let derived = passed.filter_map(|((_, test), _)| {
            let fact = test.fact().filter(|it| seen.insert(it.pred))?;
            let pattern = patterns
                .clone()
                .find(|&it| survey.demands[it].preds.contains(&fact.pred))?;
            Some(Lead::of_fact(survey, pattern, &test.abox, fact))
        });
        let leads: Vec<Lead> = patterns
            .clone()
            .map(Lead::stated)
            .chain(derived.take(MAX_DERIVED_PROBES))
            .collect();
        self.hunt.allow(leads.len());
        for lead in leads {
            if !self.hunt.found.is_empty() || self.hunt.objection.is_some() {
                return;
            }
            self.hunt.follow_at_most(&lead, 1);
        }
    }

    /// `is_brief` stops at the first counterexample.
    fn conclude(mut self, is_brief: bool) -> Judgement {
        let (context, survey, reasoner) = (self.context, self.survey, self.hunt.observer.reasoner);
        let mut objections = self.grounds.judged.doubts(context);
        objections.extend(reasoner.failure().cloned().map(Reason::NoResult));
        let is_void = context.inconsistency().is_some() || reasoner.failure().is_some();
        let mut gaps: Vec<Gap> = (0..survey.demands.len())
            .filter(|_| !is_void)
            .map(|it| self.gap(it))
            .collect();
        for (pattern, gap) in gaps.iter().enumerate() {
            if !is_brief || self.hunt.found.is_empty() {
                let mut is_found = false;
                for lead in self.leads(pattern, gap) {
                    is_found |= self.follow(&lead);
                    if is_found && (is_brief || self.hunt.found.len() >= ENOUGH_EXAMPLES) {
                        break;
                    }
                }
            }
        }
        let mut prover = Prover::new(context, self.hunt.observer, objections.first());
        // Where only what was not read stands in the way, no other query would fare better.
        let is_omission = |it: &Reason| matches!(it, Reason::Omission(_));
        let is_hopeless = gaps.iter().flat_map(|it| &it.preds).any(|&it| {
            self.finding(it)
                .is_some_and(|it| it.reasons().iter().any(is_omission))
        });
        for (pattern, gap) in gaps.iter_mut().enumerate().filter(|_| !is_hopeless) {
            self.prove_in_context(&mut prover, pattern, gap);
        }
        let is_open =
            |gap: &Gap| !(gap.preds.is_empty() && gap.leads.is_empty() && gap.reasons.is_empty());
        if self.hunt.found.is_empty()
            && !is_void
            && (reasoner.evaluates_sparql() || gaps.iter().any(is_open))
        {
            self.hunt.allow(1);
            self.hunt.try_data(Vec::new());
            self.probe();
        }
        let search = match self.hunt.outcome() {
            SearchOutcome::Exhausted(tries) if prover.is_spent() => SearchOutcome::Tried(tries),
            outcome => outcome,
        };
        let mut lossy = Vec::new();
        for (pattern, gap) in gaps.iter().enumerate() {
            let triple = survey.triple(pattern);
            let is_seen = self.lossy.contains(&pattern)
                || (self.lossy.is_empty()
                    && is_open(gap)
                    && self
                        .hunt
                        .found
                        .iter()
                        .flat_map(|it| &it.lacks)
                        .any(|it| triple.matches(it)));
            if is_seen || is_open(gap) {
                lossy.push(Lossy {
                    pattern: triple.clone(),
                    verdict: if is_seen {
                        Verdict::Incomplete
                    } else {
                        Verdict::Undecided
                    },
                });
            }
            let causes = gap
                .preds
                .iter()
                .filter_map(|&it| self.finding(it))
                .flat_map(Finding::reasons);
            let (blocking, others): (Vec<&Reason>, Vec<&Reason>) =
                causes.partition(|it| !matches!(it, Reason::UnprovedEntity(_)));
            objections.extend(gap.reasons.iter().chain(blocking.iter().copied()).cloned());
            if !gap.leads.is_empty() || (!gap.preds.is_empty() && blocking.is_empty()) {
                let rule = others.iter().find_map(|it| {
                    if let Reason::UnprovedEntity(rule) = it {
                        rule.clone()
                    } else {
                        None
                    }
                });
                objections.push(Reason::UnprovedPattern {
                    pattern: triple.clone().into(),
                    rule: rule.map(Box::new),
                    search: search.clone(),
                });
            }
        }
        objections.extend(self.hunt.objection.take());
        objections.extend(
            context
                .inconsistency()
                .map(|_| Reason::InconsistentOntology),
        );
        objections.extend(context.is_cancelled().then_some(Reason::Cancelled));
        let mut counterexamples = self.hunt.found;
        counterexamples.sort_by_key(|it| it.abox.len());
        let probes = self.hunt.passes * usize::from(reasoner.evaluates_sparql());
        let omissions = if context.is_without_unread() {
            Vec::new()
        } else {
            survey.omissions()
        };
        let conclusion = match counterexamples.is_empty() {
            true => Conclusion::join(Joint {
                method: Method::Patterns,
                parts: &self.parts,
                omissions: &omissions,
                objections,
                promises: &context.promises(false),
                probes: probes + self.grounds.judged.probes,
            }),
            false => Conclusion::Open(Vec::new()),
        };
        Judgement {
            conclusion,
            conditional: None,
            counterexamples,
            lossy,
            probes,
        }
    }
}
