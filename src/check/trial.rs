//! Runs the reasoners on data that the user gives.

use std::sync::Arc;

use oxrdf::vocab::rdf;
use oxrdfio::{RdfFormat, RdfParser};

use super::analysis::Analysis;
use super::context::Context;
use super::error::{CheckError, Fault};
use super::judge::{Attempt, attempt};
use super::plan::Question;
use super::run::Run;
use super::serialise;
use crate::logic::{Atom, Effort, Entailment, Kind, Origin, Prover, Row, TEST_NAMESPACE};
use crate::query::{Query, Resolver};
use crate::results::{Failure, TestKind};
use crate::suite::Test;
use crate::verdict::Trial;

impl Analysis {
    /// An assertion as an atom. A blank node gets a name among the test individuals.
    pub(crate) fn atom(&self, triple: &oxrdf::Triple) -> Result<Atom, CheckError> {
        let symbols = &self.theory().symbols;
        let term = |term: oxrdf::TermRef<'_>| match term {
            oxrdf::TermRef::NamedNode(name) => symbols.individual(name.as_str()),
            oxrdf::TermRef::BlankNode(blank) => {
                symbols.individual(&format!("{TEST_NAMESPACE}blank/{}", blank.as_str()))
            }
            oxrdf::TermRef::Literal(literal) => symbols.literal_as_spelt(&literal.into_owned()),
        };
        let subject = term(triple.subject.as_ref().into());
        match &triple.object {
            oxrdf::Term::NamedNode(class) if triple.predicate == rdf::TYPE => Ok(Atom::unary(
                symbols.pred(Kind::Class, class.as_str()),
                subject,
            )),
            _ if triple.predicate == rdf::TYPE => Err(Fault::UnnamedClass(triple.clone()).into()),
            object => {
                let kind = if object.is_literal() {
                    Kind::DataProperty
                } else {
                    Kind::ObjectProperty
                };
                Ok(Atom::binary(
                    symbols.pred(kind, triple.predicate.as_str()),
                    subject,
                    term(object.as_ref()),
                ))
            }
        }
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
        let abox = self.abox(turtle)?;
        let rules = self
            .theory()
            .rules
            .iter()
            .cloned()
            .chain([crate::normalise::Theory::difference_constraint()]);
        let whole = crate::logic::RuleIndex::new(rules.collect());
        let clash = Prover::new(whole.consistency_module().rules, context.symbols)
            .clashes(&abox, Effort::Thorough);
        let is_consistent = match clash {
            Entailment::Proved(_) => Some(false),
            Entailment::Refuted if context.is_whole(context.consistency_module) => Some(true),
            _ => None,
        };
        let query = sparql
            .filter(|_| is_consistent != Some(false))
            .map(|sparql| self.test_query(sparql))
            .transpose()?;
        let query =
            query.and_then(|query| Question::of(&context, Some(&query)).query().map(Arc::clone));
        let expected = query.as_ref().map_or_else(Vec::new, |query| {
            Prover::new(whole.answer_module(query.preds()).rules, context.symbols)
                .answers(&abox, &query.rules)
        });
        let kind = if query.is_some() {
            TestKind::Answer
        } else {
            TestKind::Inconsistency
        };
        let test = Test {
            kind,
            abox,
            query,
            expected,
            origin: Origin::default(),
            is_in_scope: true,
            is_consistent: is_consistent == Some(true),
        };
        let expects_clash = is_consistent == Some(false);
        let outcomes = candidates.iter().map(|candidate| {
            let attempt = match attempt(&context, candidate.get(), &test) {
                Attempt::Missed { .. } if test.query.is_none() && !expects_clash => {
                    Attempt::Passed(Vec::new())
                }
                Attempt::Passed(_) if test.query.is_none() && !expects_clash => {
                    Attempt::Error(Failure::RejectsData)
                }
                other => other,
            };
            let returned: &[Row] = match &attempt {
                Attempt::Passed(returned) | Attempt::Missed { returned, .. } => returned,
                _ => &[],
            };
            (
                attempt.outcome(context.symbols),
                serialise::rows(returned, context.symbols),
            )
        });
        Ok(Trial {
            refutations: Vec::new(),
            outcomes: outcomes.collect(),
            abox: serialise::triples(&test.abox, context.symbols),
            is_consistent,
            expected: serialise::rows(&test.expected, context.symbols),
        })
    }
}
