//! What an engine's back end needs to know of a SELECT or ASK query.

use oxrdf::Variable;
use serde_json::{Value, json};
use spareval::QueryEvaluator;
use spargebra::algebra::GraphPattern;
use spargebra::{Query, SparqlParser};

use super::UNBOUND;
use crate::cancel::Cancel;
use crate::query::{Graph, branches};
use crate::results::{EngineError, Refusal};

pub(super) struct Select {
    /// In the order of the SELECT clause. Empty for ASK.
    pub variables: Vec<Variable>,
    pub query: Query,
}

impl Select {
    pub fn parse(sparql: &str) -> Result<Self, EngineError> {
        let query =
            SparqlParser::new()
                .parse_query(sparql)
                .map_err(|error| Refusal::NotSparql {
                    cause: error.to_string(),
                })?;
        let mut variables = Vec::new();
        match &query {
            Query::Select { pattern, .. } => {
                pattern.on_in_scope_variable(|it| variables.push(it.clone()))
            }
            Query::Ask { .. } => {}
            _ => return Err(Refusal::NotSelectOrAsk.into()),
        }
        Ok(Self { variables, query })
    }

    /// For an engine that has no SPARQL of its own.
    pub fn evaluate(
        &self,
        graph: &Graph,
        cancel: &Cancel,
    ) -> Result<Vec<Vec<String>>, EngineError> {
        let solutions = graph
            .solutions(&QueryEvaluator::new(), &self.query, &self.variables, cancel)
            .map_err(|cause| Refusal::Unevaluated { cause: cause.0 })?;
        let text = |term: Option<oxrdf::Term>| term.map_or(UNBOUND.to_owned(), |it| it.to_string());
        Ok(solutions
            .into_iter()
            .map(|row| row.into_iter().map(text).collect())
            .collect())
    }

    /// The `patterns` field of a request. `None` unless it is a union of basic graph patterns.
    pub fn patterns(&self) -> Option<Value> {
        let (Query::Select { pattern, .. } | Query::Ask { pattern, .. }) = &self.query else {
            return None;
        };
        let mut pattern = pattern;
        if let GraphPattern::Distinct { inner } = pattern {
            pattern = inner;
        }
        if let GraphPattern::Project { inner, .. } = pattern {
            pattern = inner;
        }
        let branch = |triples: Vec<&spargebra::term::TriplePattern>| {
            let triples = triples.into_iter();
            Vec::from_iter(triples.map(|it| {
                [
                    it.subject.to_string(),
                    it.predicate.to_string(),
                    it.object.to_string(),
                ]
            }))
        };
        Some(json!({
            "returned": Vec::from_iter(self.variables.iter().map(Variable::to_string)),
            "branches": Vec::from_iter(branches(pattern, usize::MAX)?.into_iter().map(branch)),
        }))
    }
}
