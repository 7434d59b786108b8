//! Runs the reasoners on data that the user gives.

use std::sync::Arc;

use oxrdfio::{RdfFormat, RdfParser};

use super::analysis::Analysis;
use super::context::Context;
use super::error::{CheckError, Fault};
use super::judge::{self, Attempt, attempt};
use super::own;
use super::plan::{Question, Subject};
use super::refute::{Sighting, refutation};
use super::run::Run;
use super::serialise;
use crate::logic::{Atom, Effort, Entailment, Head, Kind, Origin, Prover, Row, Rule};
use crate::normalise::Theory;
use crate::owl::vocab::owl;
use crate::query::{Query, Resolver};
use crate::results::{Failure, TestKind};
use crate::suite::Test;
use crate::verdict::Trial;

impl Analysis {
    /// A blank node gets a name among the test individuals.
    pub(crate) fn atom(&self, triple: &oxrdf::Triple) -> Result<Atom, CheckError> {
        own::atom(triple, &self.theory().symbols)
    }

    /// Assertions in Turtle, which may use the ontology's prefixes.
    pub(crate) fn abox(&self, turtle: &str) -> Result<Vec<Atom>, CheckError> {
        // On the first line, so that the places in error messages stay right from the second on.
        let prefixes = self
            .ontology()
            .prefixes
            .iter()
            .map(|(name, iri)| format!("@prefix {name}: <{iri}> . "));
        let is_valid = |line: &String| {
            RdfParser::from_format(RdfFormat::Turtle)
                .for_slice(line.as_bytes())
                .all(|quad| quad.is_ok())
        };
        let text = format!("{}{turtle}", prefixes.filter(is_valid).collect::<String>());
        let mut atoms = indexmap::IndexSet::new();
        for quad in RdfParser::from_format(RdfFormat::Turtle).for_slice(text.as_bytes()) {
            let quad = quad.map_err(|error| {
                let line = error.location().map_or(1, |place| place.start.line + 1);
                let message = error.to_string();
                let cause = message
                    .split_once(": ")
                    .map_or(&*message, |(_, cause)| cause)
                    .to_owned();
                Fault::DataSyntax { line, cause }
            })?;
            atoms.insert(self.atom(&quad.into())?);
        }
        Ok(atoms.into_iter().collect())
    }

    /// The query of a test or a counterexample.
    pub(crate) fn test_query(&self, sparql: &str) -> Result<Query, CheckError> {
        Query::of_test(sparql, &Resolver(self.ontology()), &self.theory().symbols)
            .map_err(|error| Fault::Query { name: None, error }.into())
    }

    /// On inconsistent data, or with no query, the reasoners are asked whether it is consistent.
    pub(crate) fn try_data(
        &self,
        sparql: Option<&str>,
        turtle: &str,
        reasoners: &[String],
        run: &Run<'_>,
    ) -> Result<Trial, CheckError> {
        let context = Context::new(self, run)?;
        let candidates = context.reasoners(reasoners)?;
        let given = self.abox(turtle)?;
        let query = sparql.map(|sparql| self.test_query(sparql)).transpose()?;
        let on_data = query
            .as_ref()
            .map(|it| self.on_data(it, run))
            .transpose()?
            .flatten();
        let question = match &query {
            Some(query) => Question::of(&context, Some(query)),
            None => Question::Inconsistency,
        };
        let mut test = Test {
            kind: TestKind::Answer,
            abox: given.clone(),
            query: question.query().map(Arc::clone),
            expected: Vec::new(),
            origin: Origin::default(),
            is_in_scope: true,
            is_consistent: false,
        };
        let own = judge::own::around(
            &context,
            &Subject::unrewritten(&context, question),
            &test,
            true,
        );
        test.abox
            .extend(own.items.iter().filter(|atom| !given.contains(atom)));

        // The data may say anything of equality, whatever the options promise.
        let whole = self.indexed(true);
        let nothing = Atom::general(context.symbols.pred(Kind::Class, owl::NOTHING));
        let constraints = whole
            .consistency_module
            .rules
            .iter()
            .cloned()
            .chain([Rule::new(vec![nothing], &Head::BOTTOM, Origin::default())]);
        let is_consistent = match Prover::new(constraints, context.symbols)
            .clashes(&test.abox, Effort::for_data(&test.abox))
        {
            Entailment::Proved(_) => Some(false),
            _ if context.inconsistency().is_some() => Some(false),
            Entailment::Refuted if own.is_whole && context.is_whole(&whole.consistency_module) => {
                Some(true)
            }
            _ => None,
        };
        test.is_consistent = is_consistent == Some(true);
        if let Some(on_data) = on_data.filter(|_| is_consistent != Some(false)) {
            return Ok(on_data.trial(&given, is_consistent, &candidates));
        }
        test.query.take_if(|_| is_consistent == Some(false));
        match &test.query {
            None => test.kind = TestKind::Inconsistency,
            Some(query) => {
                let names = context
                    .constants
                    .iter()
                    .chain(&context.theory.unmentioned)
                    .copied()
                    .filter(|it| it.is_individual());
                let rules = whole
                    .rules
                    .answer_module(query.preds())
                    .rules
                    .into_iter()
                    .chain(Theory::existence_rules(names));
                test.expected =
                    Prover::new(rules, context.symbols).answers(&test.abox, &query.rules);
            }
        }

        let mut trial = Trial {
            abox: serialise::triples(&given, context.symbols),
            is_consistent,
            expected: serialise::rows(&test.expected, context.symbols),
            outcomes: Vec::new(),
            refutations: Vec::new(),
        };
        let has_nothing_to_find = test.query.is_none() && is_consistent != Some(false);
        for candidate in &candidates {
            let attempt = match attempt(&context, candidate.get(), &test) {
                Attempt::Missed { .. } if has_nothing_to_find => Attempt::Passed(Vec::new()),
                Attempt::Passed(_) if has_nothing_to_find => Attempt::Error(Failure::RejectsData),
                other => other,
            };
            let returned: &[Row] = match &attempt {
                Attempt::Passed(returned) | Attempt::Missed { returned, .. } => returned,
                _ => &[],
            };
            trial.outcomes.push((
                attempt.outcome(context.symbols),
                serialise::rows(returned, context.symbols),
            ));
            if let Attempt::Missed { missing, .. } = &attempt {
                let refute = |answer| {
                    refutation(
                        &context,
                        candidate.name,
                        candidate.get(),
                        Sighting {
                            data: &test.abox,
                            answer,
                            support: None,
                        },
                    )
                };
                trial.refutations.extend(match test.query.as_deref() {
                    Some(query) => missing.iter().find_map(|row| refute(Some((query, row)))),
                    None => refute(None),
                });
            }
        }
        Ok(trial)
    }
}
