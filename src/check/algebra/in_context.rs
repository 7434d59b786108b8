//! For a pattern whose class or property is not complete: conjunctive queries whose completeness is enough.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::closure::without_transitivity;
use super::observer::Observer;
use super::survey::Survey;
use super::witness::Lead;
use crate::check::context::Context;
use crate::check::judge::{Miss, judge_alone};
use crate::check::plan::Question;
use crate::logic::Pred;
use crate::options::SuiteChoice;
use crate::query::{Given, Meaning, Query, Resolver, Shape};
use crate::results::{Reason, Term, Triple};
use crate::rewrite::Rewriter;
use crate::verdict::Conclusion;

/// One query may need many of these, so each gets a share of the limits.
const SHARE: usize = 10;
/// Each that fails costs about as much as the module has rules. For each try of `--max-search`, so many may be spent.
const RULES_FOR_A_TRY: usize = 3;
/// A union over the classes below a top.
const MAX_BRANCHES: usize = 2_000;

/// A union of basic patterns that stands for some of the query's patterns.
pub(super) struct Obligation {
    branches: Vec<Vec<Triple>>,
    returned: Vec<Term>,
    /// The query's patterns that it is made of.
    given: Vec<usize>,
    /// Variables that it has replaced with a class or property.
    binding: Vec<[Term; 2]>,
    /// Its property is under a path that repeats it.
    is_chained: Option<Pred>,
}

pub(super) struct Prover<'a> {
    context: &'a Context<'a>,
    observer: &'a Observer<'a>,
    distrust: Option<&'a Reason>,
    known: FxHashMap<(String, bool), Result<Conclusion, Box<Miss>>>,
    /// How many more may end without a proof.
    failures_left: usize,
}

fn variables<'t>(triples: impl IntoIterator<Item = &'t Triple>) -> IndexSet<Term> {
    triples
        .into_iter()
        .flat_map(Triple::terms)
        .filter(|it| it.is_variable())
        .cloned()
        .collect()
}

impl Survey<'_> {
    fn is_plain(&self, pattern: usize) -> bool {
        let triple = self.triple(pattern);
        match triple.is_class_assertion() {
            true => triple
                .2
                .as_iri()
                .is_some_and(|it| Meaning::of_class(it) == Meaning::Plain),
            false => triple
                .1
                .as_iri()
                .is_some_and(|it| Meaning::of_property(it) == Meaning::Plain),
        }
    }

    /// Growing parts of a context: none of it, the patterns that share a variable, and all that are connected.
    fn neighbours(&self, context: &[Given], mut reached: IndexSet<Term>) -> IndexSet<Vec<usize>> {
        let patterns = context.iter().filter_map(|it| {
            if let Given::Pattern(at) = it {
                Some(*at)
            } else {
                None
            }
        });
        let patterns: Vec<usize> = patterns.filter(|&it| self.is_plain(it)).collect();
        let mut rings = vec![Vec::new()];
        loop {
            let touches = |&&at: &&usize| {
                self.triple(at)
                    .terms()
                    .into_iter()
                    .any(|it| reached.contains(it))
            };
            let ring: Vec<usize> = patterns.iter().filter(touches).copied().collect();
            if rings.last() == Some(&ring) {
                return rings.iter().take(2).chain(rings.last()).cloned().collect();
            }
            reached.extend(variables(ring.iter().map(|&it| self.triple(it))));
            rings.push(ring);
        }
    }

    fn in_context(
        &self,
        branches: &[Vec<Triple>],
        shared: &IndexSet<Term>,
        own: &[usize],
        context: &[Given],
        binding: &[[Term; 2]],
    ) -> Vec<Obligation> {
        let put = |term: &Term| {
            binding
                .iter()
                .find(|it| it[0] == *term)
                .map_or(term, |it| &it[1])
                .clone()
        };
        let instance = |triple: &Triple| Triple(put(&triple.0), put(&triple.1), put(&triple.2));
        let obligation = |ring: Vec<usize>| {
            let around: Vec<Triple> = ring.iter().map(|&it| instance(self.triple(it))).collect();
            let mut returned: Vec<Term> = variables(&around)
                .union(shared)
                .filter(|it| put(it) == **it)
                .cloned()
                .collect();
            returned.sort();
            let branch = |own: &Vec<Triple>| {
                let mut all: Vec<Triple> = own
                    .iter()
                    .map(instance)
                    .chain(around.iter().cloned())
                    .collect();
                all.sort();
                all
            };
            Obligation {
                branches: branches.iter().map(branch).collect(),
                returned,
                given: [own, &ring].concat(),
                binding: binding.to_vec(),
                is_chained: None,
            }
        };
        self.neighbours(context, shared.clone())
            .into_iter()
            .map(obligation)
            .collect()
    }

    /// Each is enough for the pattern's matches with this predicate. The cheapest first.
    pub(super) fn obligations(
        &self,
        observer: &Observer<'_>,
        pattern: usize,
        pred: Pred,
    ) -> Vec<Obligation> {
        let (triple, place, parts) = (
            self.triple(pattern),
            &self.outline.places[pattern],
            &self.outline.parts,
        );
        let name = Term::iri(self.context.symbols.iri(pred));
        let names = if pred.is_binary() {
            vec![[&triple.1, &name]]
        } else {
            vec![[&triple.2, &name]]
        };
        let mut binding: Vec<[Term; 2]> = names.into_iter().map(|it| it.map(Term::clone)).collect();
        binding.extend((!pred.is_binary()).then(|| [triple.1.clone(), Term::rdf_type()]));
        binding.retain(|it| it[0].is_variable());
        let shared = variables([triple]);
        let mut all = self.in_context(
            &[vec![triple.clone()]],
            &shared,
            &[pattern],
            &place.context,
            &binding,
        );
        // On its own and with no constant, it is the predicate, which was judged before.
        let is_general = pred != Pred::THING
            && shared.len() - binding.len() == 1 + usize::from(pred.is_binary());
        let is_step = |shape: &Shape| matches!(shape, Shape::Pattern(at) if *at == pattern);
        let is_repeated = place
            .closures
            .last()
            .map(|&it| &parts.closures[it])
            .is_some_and(|closure| {
                closure.repeats
                    && (is_step(&closure.step)
                        || matches!(&closure.step, Shape::Any(steps) if steps.iter().any(is_step)))
            });
        match is_repeated {
            true => all[0].is_chained = Some(pred),
            false => drop(all.drain(..usize::from(is_general))),
        }
        for union in self
            .outline
            .unions
            .iter()
            .rev()
            .filter(|it| it.branches.concat().contains(&pattern))
        {
            let own = union.branches.concat();
            let branches: Vec<Vec<Triple>> = union
                .branches
                .iter()
                .map(|it| it.iter().map(|&at| self.triple(at).clone()).collect())
                .collect();
            if own.iter().all(|&it| self.is_plain(it)) {
                all.splice(
                    0..0,
                    self.in_context(
                        &branches,
                        &union.shared.iter().cloned().collect(),
                        &own,
                        &union.context,
                        &[],
                    ),
                );
            }
        }
        // The reasoner's own hierarchy makes it a union, whose certain answers are the members of the top.
        let below = self.demands[pattern].below.map(|it| &self.belows[it]);
        let classes = below
            .and_then(|it| observer.below(it).ok())
            .filter(|it| it.len() > 1 && it.len() <= MAX_BRANCHES && it.contains(&name));
        if let Some(classes) = classes {
            let branches: Vec<Vec<Triple>> = classes
                .into_iter()
                .map(|it| vec![Triple(triple.0.clone(), Term::rdf_type(), it)])
                .collect();
            all.splice(
                0..0,
                self.in_context(
                    &branches,
                    &variables([triple])
                        .into_iter()
                        .filter(|it| *it != triple.2)
                        .collect(),
                    &[pattern],
                    &place.context,
                    &binding,
                ),
            );
        }
        all
    }
}

impl<'a> Prover<'a> {
    pub fn new(
        context: &'a Context<'a>,
        observer: &'a Observer<'a>,
        distrust: Option<&'a Reason>,
    ) -> Self {
        let allowance = context
            .run
            .options
            .limits
            .max_search
            .saturating_mul(RULES_FOR_A_TRY);
        Self {
            failures_left: allowance
                .div_ceil(observer.subject.rewriting.program.rules().len().max(1)),
            known: FxHashMap::default(),
            context,
            observer,
            distrust,
        }
    }

    pub fn is_spent(&self) -> bool {
        self.failures_left == 0
    }

    /// A proof, or else any lead to a counterexample.
    pub fn settle(
        &mut self,
        pattern: usize,
        obligation: &Obligation,
    ) -> Result<Conclusion, Option<Lead>> {
        let (context, survey) = (self.context, self.observer.survey);
        let branches: Vec<Vec<&Triple>> = obligation
            .branches
            .iter()
            .map(|it| it.iter().collect())
            .collect();
        let query = Query::of_patterns(
            &obligation.returned,
            &branches,
            &Resolver(context.ontology),
            context.symbols,
        )
        .ok_or(None)?;
        let query = if query.is_ground() {
            query
        } else {
            query.named_only()
        };
        let key = (query.sparql.clone(), obligation.is_chained.is_some());
        let judge = || {
            let rules = obligation
                .is_chained
                .map(|it| without_transitivity(context, it));
            let context = match &rules {
                Some(Some(rules)) => context.with_rules(rules),
                Some(None) => return Ok(Conclusion::Open(Vec::new())),
                None => context.clone(),
            };
            let (whole, limits) = (context.rewriter(), &context.run.options.limits);
            let rewriter = Rewriter {
                steps: whole.steps / SHARE as u64,
                max_rules: whole.max_rules.div_ceil(SHARE),
                choice: SuiteChoice::Auto,
                ..whole
            };
            let question = Question::Answers(Arc::new(query));
            judge_alone(
                &context,
                question,
                &rewriter,
                self.observer.reasoner,
                limits.max_search.div_ceil(SHARE),
                self.distrust,
            )
        };
        let is_new = !self.known.contains_key(&key);
        if is_new && self.is_spent() {
            return Err(None);
        }
        let found = self.known.entry(key).or_insert_with(judge);
        self.failures_left -= usize::from(is_new && !matches!(found, Ok(Conclusion::Proved(_))));
        match found {
            Ok(proved @ Conclusion::Proved(_)) => Ok(proved.clone()),
            Ok(_) => Err(None),
            Err(miss) => {
                let (terms, row) = (
                    Vec::from_iter(&obligation.returned),
                    miss.test.expected.first().ok_or(None)?,
                );
                let mut lead = Lead::of(survey, pattern, &miss.test.abox, &terms, row);
                lead.binding.extend(obligation.binding.iter().cloned());
                Err(Some(Lead {
                    given: obligation.given.clone(),
                    ..lead
                }))
            }
        }
    }
}
