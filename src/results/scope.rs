//! Which data a verdict is about.

use serde::{Deserialize, Serialize};

use super::QueryWarning;

/// What a verdict does and does not cover. Show these with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum ScopeNote {
    Inconsistent,
    QueryWarning(QueryWarning),
    AllGroundQueries,
    WhatDataIs,
    /// The classes and properties, as the user named them.
    Vocabulary(Vec<String>),
    UniqueNames {
        with_different_from: bool,
    },
    EqualityInData,
    EqualityByOntology,
    NoEquality,
    AssumedConsistent,
    NamedOnly,
    UnnamedMatches,
    SetAside(SetAside),
    /// The query is no union of conjunctive queries. The next five are about such a one.
    Algebra,
    Form(QueryForm),
    VariableNames,
    Schema,
    SameAsOfTwo {
        is_in_data: bool,
    },
    OpenValues,
    /// This engine answers only patterns, and Lacuna evaluated the rest of the query on its facts.
    EvaluatedOnTop(String),
    OwnAssertions(usize),

    OwnEqualities,
    OwnConsistencyUnknown,
    ExcludedImports(Vec<String>),
    /// As version 0.1.0 worded it, in results that the window kept.
    Earlier(String),
}

/// A part of a query that no verdict is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum SetAside {
    /// ORDER BY, LIMIT and OFFSET.
    Modifiers,
    /// FROM and GRAPH.
    Graphs,
    Service,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum QueryForm {
    /// SELECT and ASK.
    Rows,
    Construct,
    Describe,
}

/// Something that the user has said of the data, or left out. A proof holds only while it is true.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Promise {
    NoSameAs,
    UniqueNames,
    Vocabulary(Vec<String>),
    NamedOnly,
    WithoutImports(Vec<String>),
    WithoutUnread,
}

/// A condition under which a verdict is given as well, where it is not "complete" without.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Proviso {
    /// The data and the ontology have a model in which different names mean different things.
    UniqueNames,
    /// Missing imports and unread or untranslated parts are left out.
    WithoutUnread,
}
