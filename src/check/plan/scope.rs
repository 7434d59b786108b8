//! Which data the verdicts on a question cover.

use crate::check::context::Context;
use crate::check::own::Consistency;
use crate::logic::{Pred, Rule};
use crate::query::Query;
use crate::results::ScopeNote;

pub(in crate::check) fn scope(context: &Context<'_>, query: Option<&Query>) -> Vec<ScopeNote> {
    let (options, ontology) = (context.run.options, context.ontology);
    let warnings = query.into_iter().flat_map(|query| &query.warnings);
    let mut notes = Vec::from_iter(context.inconsistency().map(|_| ScopeNote::Inconsistent));
    notes.extend(warnings.cloned().map(ScopeNote::QueryWarning));
    notes.extend(query.is_none().then_some(ScopeNote::AllGroundQueries));
    notes.push(ScopeNote::WhatDataIs);
    notes.extend(options.data_vocabulary.clone().map(ScopeNote::Vocabulary));
    notes.push(match options.same_as {
        with_different_from if options.unique_names => ScopeNote::UniqueNames {
            with_different_from,
        },
        true => ScopeNote::EqualityInData,
        false
            if context.scope.admits(Pred::SAME)
                || context.theory.rules.iter().any(Rule::equates) =>
        {
            ScopeNote::EqualityByOntology
        }
        false => ScopeNote::NoEquality,
    });
    notes.extend(
        options
            .assume_consistent
            .then_some(ScopeNote::AssumedConsistent),
    );
    notes.extend(
        query
            .into_iter()
            .flat_map(|it| it.set_aside.clone())
            .map(ScopeNote::SetAside),
    );
    notes.extend(query.filter(|it| it.algebra.is_none()).and_then(
        |query| match options.named_only {
            true => Some(ScopeNote::NamedOnly),
            false => (!query.is_ground()).then_some(ScopeNote::UnnamedMatches),
        },
    ));
    let assertions = &ontology.assertions;
    notes.extend((!assertions.is_empty()).then_some(ScopeNote::OwnAssertions(assertions.len())));
    let equates = context.scope.own.contains(&Pred::SAME)
        || context
            .scope
            .own_equalities
            .as_ref()
            .is_some_and(|it| !it.known.is_empty());
    notes.extend(equates.then_some(ScopeNote::OwnEqualities));
    let is_in_doubt =
        !assertions.is_empty() && matches!(context.consistency(), Consistency::Unknown);
    notes.extend(is_in_doubt.then_some(ScopeNote::OwnConsistencyUnknown));
    let excluded = &ontology.excluded_imports;
    notes.extend((!excluded.is_empty()).then(|| ScopeNote::ExcludedImports(excluded.clone())));
    notes
}
