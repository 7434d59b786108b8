//! What one half of a verdict is about.

use std::sync::Arc;

use crate::check::context::Context;
use crate::logic::Module;
use crate::query::Query;
use crate::results::TestKind;
use crate::suite::Test;

/// The name of the result where there is no query.
const GROUND: &str = "ground";

#[derive(Clone)]
pub(in crate::check) enum Question {
    Answers(Arc<Query>),
    /// All ground queries over the classes and properties that the context asks about.
    Facts,
    Inconsistency,
}

impl Question {
    pub fn name(&self) -> &str {
        match self {
            Self::Answers(query) => &query.name,
            Self::Facts => GROUND,
            Self::Inconsistency => "consistency",
        }
    }

    pub fn query(&self) -> Option<&Arc<Query>> {
        match self {
            Self::Answers(query) => Some(query),
            _ => None,
        }
    }

    /// Whether a miss on this test is a miss on the question itself.
    pub fn is_refuted_by(&self, test: &Test) -> bool {
        test.is_in_scope
            && match self {
                Self::Answers(_) => test.kind == TestKind::Answer,
                Self::Facts => test.query.as_ref().is_some_and(|query| query.is_ground()),
                Self::Inconsistency => test.kind == TestKind::Inconsistency,
            }
    }

    pub fn module(&self, context: &Context<'_>) -> Module {
        match self {
            Self::Answers(query) => context.rules.answer_module(query.preds()),
            Self::Facts => context.rules.answer_module(context.asked.iter().copied()),
            Self::Inconsistency => context.consistency_module.clone(),
        }
    }

    pub fn of(context: &Context<'_>, query: Option<&Query>) -> Self {
        let as_asked = |query: &Query| {
            if context.run.options.named_only {
                query.named_only()
            } else {
                query.clone()
            }
        };
        // A query with an algebra is judged by the facts that it matches.
        query
            .filter(|it| it.algebra.is_none())
            .map_or(Self::Facts, |query| {
                Self::Answers(Arc::new(as_asked(query)))
            })
    }
}

/// No queries stand for all ground queries at once.
pub(in crate::check) fn or_ground(queries: &[Query]) -> Vec<Option<&Query>> {
    if queries.is_empty() {
        vec![None]
    } else {
        queries.iter().map(Some).collect()
    }
}
