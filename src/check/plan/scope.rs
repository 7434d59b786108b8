//! Which data the verdicts on a question cover.

use horned_owl::model::{ClassExpression, Component};

use super::question::Question;
use crate::check::context::Context;
use crate::logic::{Pred, Rule};
use crate::owl::Axiom;
use crate::results::ScopeNote;

/// Whether an assertion is of the kind that the verdicts mean by data.
fn is_covered(assertion: &Axiom, context: &Context<'_>) -> bool {
    match assertion {
        Component::ClassAssertion(a) => {
            matches!(&a.ce, ClassExpression::Class(name) if !name.is_nothing())
        }
        Component::SameIndividual(_) => context.scope.admits(Pred::SAME),
        Component::DifferentIndividuals(_) => context.scope.admits(Pred::DIFFERENT),
        other => matches!(
            other,
            Component::ObjectPropertyAssertion(_) | Component::DataPropertyAssertion(_)
        ),
    }
}

pub(in crate::check) fn scope(context: &Context<'_>, question: &Question) -> Vec<ScopeNote> {
    let (options, ontology, query) = (context.run.options, context.ontology, question.query());
    let warnings = query.into_iter().flat_map(|query| &query.warnings);
    let mut notes: Vec<_> = warnings.cloned().map(ScopeNote::QueryWarning).collect();
    notes.extend(matches!(question, Question::Facts).then_some(ScopeNote::AllGroundQueries));
    notes.push(ScopeNote::WhatDataIs);
    notes.extend(options.data_vocabulary.clone().map(ScopeNote::Vocabulary));
    notes.push(match options.same_as {
        with_different_from if options.unique_names => ScopeNote::UniqueNames {
            with_different_from,
        },
        true => ScopeNote::EqualityInData,
        false if context.theory.rules.iter().any(Rule::equates) => ScopeNote::EqualityByOntology,
        false => ScopeNote::NoEquality,
    });
    notes.extend(
        options
            .assume_consistent
            .then_some(ScopeNote::AssumedConsistent),
    );
    notes.extend(query.and_then(|query| match options.named_only {
        true => Some(ScopeNote::NamedOnly),
        false => (!query.is_ground()).then_some(ScopeNote::UnnamedMatches),
    }));
    let assertions = &ontology.assertions;
    notes.extend((!assertions.is_empty()).then_some(ScopeNote::OwnAssertions(assertions.len())));
    let beyond = assertions
        .iter()
        .filter(|it| !is_covered(&it.axiom, context))
        .count();
    notes.extend((beyond > 0).then_some(ScopeNote::UncoveredAssertions(beyond)));
    let excluded = &ontology.excluded_imports;
    notes.extend((!excluded.is_empty()).then(|| ScopeNote::ExcludedImports(excluded.clone())));
    notes
}
