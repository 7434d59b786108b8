//! Whether a fact or an axiom follows, why or why not, and which reasoners return it.

mod claims;
mod findings;
mod offers;
mod surprises;
mod world;

use indexmap::IndexSet;
use oxrdf::Literal;
use oxrdf::vocab::xsd;

use self::claims::Claim;
pub(crate) use self::findings::*;
use super::diagnosis::Diagnosis;
use super::findings::{Claim as Says, Explanation, Inference};
use super::problem::{Logic, Problem, has};
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Fault, Run, serialise};
use crate::load::Data;
use crate::logic::{
    Atom, Blanks, Effort, Entailment, Kind, Model, Module, Origin, Pred, Prover, Row, Term,
};
use crate::query::{Query, Resolver, Statement};
use crate::reasoner::{Reasoner, Reply};
use crate::registry::Registry;
use crate::results::{AxiomIndex, Failure, Omission, Sample, Untranslated};

/// Of an axiom with several parts.
const MAX_PROOFS: usize = 4;
/// Up to so many assertions, the prover takes its time.
const SMALL_DATA: usize = 3_000;

struct Inquiry<'a> {
    logic: &'a Logic<'a>,
    /// As a reasoner gets it.
    abox: Vec<Atom>,
    /// The same with a variable for each blank node, and the ontology's individuals.
    data: Vec<Atom>,
    blanks: Blanks,
    /// The rules that can matter to the claims or to consistency.
    module: Module,
    prover: Prover<'a>,
    effort: Effort,
}

/// Stands in where a proof is told without a reasoner.
struct Unasked;

impl Reasoner for Unasked {
    fn ask(&self, _: &[Atom], _: Option<&Query>, _: &[Row]) -> Result<Reply, Failure> {
        Err(Failure::Misfit)
    }
}

impl Analysis {
    /// `text` is facts in rule syntax, or one axiom in Manchester syntax.
    pub(crate) fn why(
        &self,
        text: &str,
        data: &Data,
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Why, CheckError> {
        Registry::new(&run.engines.folders).resolve_all(reasoners)?;
        let symbols = &self.theory().symbols;
        let terms = data.triples.iter().flat_map(|it| {
            [it.subject.as_ref().into(), it.object.as_ref()]
                .into_iter()
                .take(if it.predicate == oxrdf::vocab::rdf::TYPE {
                    1
                } else {
                    2
                })
        });
        let names = terms.filter_map(|it| {
            if let oxrdf::TermRef::NamedNode(name) = it {
                Some(name.as_str())
            } else {
                None
            }
        });
        let names = Vec::from_iter(IndexSet::<&str>::from_iter(names));
        let statement = Statement::parse(text, &Resolver(self.ontology()), &names, symbols)
            .map_err(Fault::Question)?;
        stage(run, "Seeing whether it follows", None);
        let extended;
        let (analysis, asked, claims) = match statement {
            Statement::Facts(query) => (
                self,
                Asked::Facts(serialise::triples(&query.rules[0].body, symbols)),
                Some(vec![claims::of_facts(&query, symbols)]),
            ),
            Statement::Axiom(axiom) => {
                let helpers = claims::helpers(self, &axiom);
                extended = (!helpers.is_empty()).then(|| self.with_axioms(&helpers));
                let analysis = extended.as_ref().unwrap_or(self);
                let claims = claims::of_axiom(analysis, &axiom);
                (analysis, Asked::Axiom(axiom), claims)
            }
        };
        let Some(claims) = claims else {
            return Ok(Why {
                asked,
                answer: Answer::Unknown,
                replies: Vec::new(),
            });
        };
        let logic = Logic::new(analysis, run);
        let (inquiry, is_partial) = Inquiry::new(&logic, data, &claims)?;
        let (mut answer, problems) = inquiry.answer(&claims, is_partial);
        let mut replies = Vec::new();
        for name in reasoners {
            not_cancelled(run)?;
            stage(run, &format!("Asking {name}"), None);
            replies.push(inquiry.reply(
                name,
                open(analysis, name, run)?.as_ref(),
                &claims,
                &problems,
            ));
        }
        let own = self.ontology().tbox.len();
        if let Answer::Follows { proofs, axioms, .. } = &mut answer {
            axioms.retain(|&it| it < own);
            proofs.iter_mut().for_each(|it| tidy(it, own));
        }
        replies
            .iter_mut()
            .flat_map(|it| &mut it.explanation)
            .for_each(|it| tidy(it, own));
        not_cancelled(run)?;
        Ok(Why {
            asked,
            answer,
            replies,
        })
    }
}

/// Leaves out the helper axioms, and a last step that only repeats the one before.
fn tidy(proof: &mut Explanation, own: usize) {
    proof.axioms.retain(|&it| it < own);
    for step in &mut proof.steps {
        if let Inference::Axioms(axioms) = &mut step.reason {
            axioms.retain(|&it| it < own);
            if axioms.is_empty() {
                step.reason = Inference::Exception;
            }
        }
    }
    let last = proof.steps.len() - 1;
    let is_idle = matches!(proof.steps[last].claim, Says::Answer(_))
        && proof.steps[last].reason == Inference::Query;
    if is_idle && last > 0 && proof.missed.as_ref().is_none_or(|it| it.step < last) {
        proof.steps.pop();
    }
}

impl<'a> Inquiry<'a> {
    /// Also tells whether a part of the data was left out.
    fn new(
        logic: &'a Logic<'a>,
        data: &Data,
        claims: &[Claim],
    ) -> Result<(Self, bool), CheckError> {
        let (theory, symbols) = (logic.theory, &logic.theory.symbols);
        let asked: Vec<Query> = claims.iter().filter_map(|it| it.query(symbols)).collect();
        let (abox, _, is_partial) = logic.analysis.assertions(data, (&asked, &[]), logic)?;
        let (blanks, mut data) = Blanks::of(&abox, symbols);
        let names = theory
            .unmentioned
            .iter()
            .copied()
            .chain(claims.iter().flat_map(Claim::focus));
        data.extend(names.map(|it| Atom::unary(Pred::THING, it)));
        let module = logic.model_module(asked.iter().flat_map(Query::preds));
        let inquiry = Self {
            prover: logic.model_prover(module.rules.iter().cloned()),
            effort: if data.len() <= SMALL_DATA {
                Effort::Thorough
            } else {
                Effort::Glance
            },
            logic,
            abox,
            data,
            blanks,
            module,
        };
        Ok((inquiry, is_partial))
    }

    fn with(&self, more: &[Atom]) -> Vec<Atom> {
        [&self.data[..], more].concat()
    }

    fn counter_model<T>(
        &self,
        prover: &Prover<'_>,
        claim: &Claim,
        read: impl FnMut(&Model<'_>) -> T,
    ) -> Result<T, Entailment> {
        let claim = claim.shifted(self.blanks.len());
        let (queries, row) = claim.goal();
        prover.model_without(
            &self.with(&claim.supposed),
            &queries,
            &row,
            self.effort,
            read,
        )
    }

    /// With a name for each supposed individual, and literals that the ontology allows. `None` if none were found.
    fn instance(&self, claim: &Claim) -> Option<Claim> {
        let symbols = &self.logic.theory.symbols;
        let is_individual = |term: Term| {
            claim
                .supposed
                .iter()
                .any(|it| it.individuals().contains(&term))
        };
        let named = claim.placed(|it| {
            if is_individual(it) {
                symbols.test_individual(it.index())
            } else {
                it
            }
        });
        if !named.supposed.iter().any(|it| it.args[1].is_var()) {
            return Some(named);
        }
        let samples = [
            ("text", xsd::STRING),
            ("1", xsd::INTEGER),
            ("1.5", xsd::DOUBLE),
            ("1.5", xsd::FLOAT),
            ("true", xsd::BOOLEAN),
            ("2020-01-01T00:00:00Z", xsd::DATE_TIME),
            ("2020-01-01", xsd::DATE),
            ("urn:x", xsd::ANY_URI),
        ];
        let samples = samples.into_iter().map(|(text, datatype)| {
            symbols.by_value(symbols.sample(&Literal::new_typed_literal(text, datatype)))
        });
        samples
            .map(|value| named.placed(|_| value))
            .find(|it| self.prover.clashes(&it.supposed, Effort::Quick) == Entailment::Refuted)
    }

    /// With the problem of each claim, if they all follow.
    fn answer(&'a self, claims: &[Claim], is_partial: bool) -> (Answer, Vec<Option<Problem>>) {
        let (mut origin, mut is_unknown) = (Origin::default(), false);
        for claim in claims {
            match self.counter_model(&self.prover, claim, |_| ()) {
                Err(Entailment::Proved(by)) => origin.add(&by),
                // A model in which a value is anything at all may be none for any literal.
                Ok(()) => match self.instance(claim) {
                    Some(instance) if self.is_refuted(claim, &instance) => {
                        return (
                            Answer::DoesNotFollow(self.refusal(&instance, is_partial).into()),
                            Vec::new(),
                        );
                    }
                    _ => is_unknown = true,
                },
                Err(_) => is_unknown = true,
            }
        }
        if is_unknown {
            return (Answer::Unknown, Vec::new());
        }
        let contradiction = Claim {
            supposed: Vec::new(),
            cases: Vec::new(),
            is_plain: true,
            membership: None,
        };
        let clash = self
            .prover
            .has_constraint()
            .then(|| self.problem(&contradiction))
            .flatten();
        let is_inconsistent = clash.is_some();
        let problems: Vec<Option<Problem>> = match clash {
            Some(clash) => vec![Some(clash)],
            None => claims
                .iter()
                .map(|it| self.problem(&self.instance(it)?))
                .collect(),
        };
        let told = |(problem, claim): (&Option<Problem>, &Claim)| {
            self.explanation(problem.as_ref()?, claim, &Unasked)
        };
        let proofs: Vec<Explanation> = problems
            .iter()
            .zip(claims)
            .take(MAX_PROOFS)
            .filter_map(told)
            .collect();
        let axioms: IndexSet<AxiomIndex> = match proofs.len() == problems.len() {
            true => proofs.iter().flat_map(|it| it.axioms.clone()).collect(),
            false => self.logic.theory.axioms(&origin).into_iter().collect(),
        };
        let answer = Answer::Follows {
            proofs,
            axioms: axioms.into_iter().collect(),
            is_inconsistent,
        };
        (
            answer,
            if is_inconsistent {
                Vec::new()
            } else {
                problems
            },
        )
    }

    /// The claim has a counter-model. Tells whether that shows that it does not follow.
    fn is_refuted(&self, claim: &Claim, instance: &Claim) -> bool {
        let has_values = claim
            .supposed
            .iter()
            .any(|it| it.pred.kind() == Kind::DataProperty && it.args[1].is_var());
        // Two names may have to differ without that being a fact of the model.
        let asks_difference = claim
            .cases
            .iter()
            .flatten()
            .any(|it| it.pred == Pred::DIFFERENT);
        !asks_difference
            && (!has_values || self.counter_model(&self.prover, instance, |_| ()).is_ok())
    }

    /// The claim, on the assertions that it follows from.
    fn problem(&self, instance: &Claim) -> Option<Problem> {
        let (theory, (queries, row)) = (self.logic.theory, instance.goal());
        let (used, origin) = self
            .prover
            .supported(&self.with(&instance.supposed), &queries, &row, self.effort)
            .ok()?;
        let used = used.into_iter().map(|it| self.blanks.restore(it));
        let mut abox: Vec<Atom> = used.collect();
        if abox.iter().any(|it| it.pred != Pred::THING) {
            let stated: Vec<Atom> = abox
                .iter()
                .copied()
                .filter(|it| it.pred != Pred::THING)
                .collect();
            abox.retain(|atom| {
                atom.pred != Pred::THING || !stated.iter().any(|it| it.mentions(atom.args[0]))
            });
        }
        Some(Problem::new(
            abox,
            instance.query(&theory.symbols),
            theory.axioms(&origin),
        ))
    }

    fn explanation(
        &self,
        problem: &Problem,
        claim: &Claim,
        reasoner: &dyn Reasoner,
    ) -> Option<Explanation> {
        let proof = self.logic.prove(problem)?;
        let mut explanation =
            Diagnosis::new(self.logic.theory, problem, &proof, reasoner).explanation();
        let supposed = self
            .instance(claim)
            .map(|it| it.supposed)
            .unwrap_or_default();
        for (step, line) in explanation.steps.iter_mut().zip(&proof.lines) {
            if step.reason == Inference::Asserted
                && line.atoms().iter().all(|it| supposed.contains(it))
            {
                step.reason = if claim.is_plain {
                    Inference::Premise
                } else {
                    Inference::Exception
                };
            }
        }
        Some(explanation)
    }

    /// It is asked on all the data, where it may have another way than the proof's.
    fn reply(
        &self,
        name: &str,
        reasoner: &dyn Reasoner,
        claims: &[Claim],
        problems: &[Option<Problem>],
    ) -> Returned {
        let mut reply = Returned {
            reasoner: name.to_owned(),
            returns: Some(Ok(true)),
            explanation: None,
        };
        for (at, claim) in claims.iter().enumerate() {
            let Some(instance) = self.instance(claim).filter(|it| it.is_plain) else {
                reply.returns = None;
                continue;
            };
            let query = instance.query(&self.logic.theory.symbols);
            let yes = Vec::from_iter(query.iter().map(|_| Row::new()));
            let given = reasoner.ask(
                &[&self.abox[..], &instance.supposed].concat(),
                query.as_ref(),
                &yes,
            );
            match given.and_then(|it| has(Ok(it), yes.first()).ok_or(Failure::RejectsData)) {
                Ok(true) => {}
                // Where a supposition cannot be, the axiom holds for want of a case.
                Err(Failure::RejectsData)
                    if !instance.supposed.is_empty()
                        && matches!(
                            self.prover.clashes(&instance.supposed, Effort::Quick),
                            Entailment::Proved(_)
                        ) => {}
                other => {
                    let problem = problems
                        .get(at)
                        .and_then(Option::as_ref)
                        .filter(|_| other.is_ok());
                    let explanation = problem.and_then(|it| self.explanation(it, claim, reasoner));
                    return Returned {
                        returns: Some(other),
                        explanation: explanation.filter(|it| it.missed.is_some()),
                        ..reply
                    };
                }
            }
        }
        reply
    }

    fn refusal(&'a self, instance: &Claim, is_data_partial: bool) -> Refusal {
        let (theory, module) = (self.logic.theory, &self.module);
        let unread = Sample::of(Vec::from_iter(theory.unread_for(module)).into_iter());
        // The model has a literal for each value that is left open.
        let untranslated = theory
            .untranslated_for(module)
            .filter(|it| !matches!(it.reason, Untranslated::OpenValue(_)));
        let untranslated = untranslated.map(|it| {
            (
                theory.inclusions[it.inclusion as usize].source,
                it.reason.clone(),
            )
        });
        let untranslated = Sample::of(Vec::from_iter(untranslated).into_iter());
        let omissions = [
            (unread.total > 0).then_some(Omission::UnreadParts(unread)),
            (untranslated.total > 0).then_some(Omission::Untranslated(untranslated)),
        ];
        let near = offers::Near::new(self, instance);
        let is_excluded = instance.supposed.is_empty()
            && !instance.cases.is_empty()
            && instance.cases.iter().all(|it| near.clashes_with(it));
        let mut refusal = Refusal {
            omissions: omissions.into_iter().flatten().collect(),
            world: world::around(self, instance),
            is_data_partial,
            is_excluded,
            ..Refusal::default()
        };
        surprises::add(&near, instance, &mut refusal);
        refusal
    }
}
