//! Which data a verdict is about.

use super::advice::{Advice, OptionName};
use super::names::{Tell, Words};
use super::prose::{Prose, prose};
use crate::results::{Promise, QueryForm, ScopeNote, SetAside};
use crate::strings::count;

fn listed(names: &[String]) -> String {
    if names.is_empty() {
        "none".to_owned()
    } else {
        names.join(", ")
    }
}

impl Tell for ScopeNote {
    fn tell(&self, _: &Words) -> Prose {
        match self {
            Self::QueryWarning(warning) => warning.to_string().into(),
            Self::Earlier(text) => text.as_str().into(),
            Self::AllGroundQueries => "With no query, the verdicts cover every query over the ontology's own classes and properties whose variables all stand for named individuals or given values.".into(),
            Self::WhatDataIs => "Data means assertions of named classes (not owl:Nothing) and of properties, with well-formed literals. A value that the ontology or the query names is spelt as it is there, and one that occurs twice is spelt alike.".into(),
            Self::Vocabulary(names) => format!("The data uses only these classes and properties: {}.", listed(names)).into(),
            Self::UniqueNames { with_different_from: false } => "Different names mean different things: the data has no owl:sameAs or owl:differentFrom, and nothing in it makes two names equal. A blank node in it counts as a name.".into(),
            Self::UniqueNames { with_different_from: true } => "Different names mean different things: the data may have owl:differentFrom, but nothing in it makes two names equal. A blank node in it counts as a name.".into(),
            Self::EqualityInData => "Equality is covered: the data may have owl:sameAs and owl:differentFrom.".into(),
            Self::EqualityByOntology => "Equality is covered as far as the ontology makes names equal. The data itself has no owl:sameAs or owl:differentFrom.".into(),
            Self::NoEquality => "Equality is not covered: the ontology makes no names equal, and the data has no owl:sameAs or owl:differentFrom.".into(),
            Self::AssumedConsistent => "The data is taken to be consistent, so only the answers are judged.".into(),
            Self::NamedOnly => "Every variable stands for a named individual or a given value.".into(),
            Self::UnnamedMatches => "Variables that are not returned may stand for individuals that the data does not name.".into(),
            Self::SetAside(SetAside::Modifiers) => "ORDER BY, LIMIT and OFFSET are set aside: the verdict is on all rows, in any order.".into(),
            Self::SetAside(SetAside::Graphs) => "FROM and GRAPH are set aside: all graphs count as one, and a variable for a graph has no value.".into(),
            Self::SetAside(SetAside::Service) => "SERVICE is set aside with all that is inside it. It is never sent anywhere.".into(),
            Self::Algebra => "Each triple pattern matches the facts that follow about named individuals and given values, and the rest of the query is evaluated on those. Rows are compared as a set.".into(),
            Self::Form(QueryForm::Describe) => "DESCRIBE is judged by its WHERE part.".into(),
            Self::Form(_) => "The rows of CONSTRUCT are its triples. An engine is asked its WHERE part, and Lacuna fills in the template.".into(),
            Self::VariableNames => "A variable as a class or property ranges over those of the ontology, the query and the data, and rdf:type. It does not match owl:Thing or the schema, unless the query names them.".into(),
            Self::Schema => "A pattern on the schema matches the hierarchy that follows between names, in which each is below itself, and declarations as the ontology states them. The data adds no axioms.".into(),
            Self::SameAsOfTwo { is_in_data: true } => "owl:sameAs is judged between different names only.".into(),
            Self::SameAsOfTwo { is_in_data: false } => prose!["owl:sameAs is judged between different names only, on data that states none. If yours does, ", Advice::SwitchOn(OptionName::SameAs), "."],
            Self::OpenValues => "Values that the facts do not fix, such as those of SAMPLE, GROUP_CONCAT, RAND or an unknown function, are not compared.".into(),
            Self::EvaluatedOnTop(name) => format!("{name} answers only triple patterns. Lacuna evaluated the rest of the query on its facts, so the verdict says nothing of any SPARQL of its own.").into(),
            Self::OwnAssertions(number) => format!("The ontology's {} about individuals count as data, not as axioms.", count(*number, "assertion")).into(),
            Self::OwnEqualities => "The ontology's own files make names equal, and what follows from that is covered.".into(),
Self::OwnConsistencyUnknown => "Lacuna could not establish that those assertions are consistent with the axioms. If they are not, no data is.".into(),
Self::Inconsistent => "The ontology is inconsistent by itself, so no data is consistent with it.".into(),
            Self::ExcludedImports(imports) => format!("These imports were left out on purpose, and the verdicts do not cover them: {}.", imports.join(", ")).into(),
        }
    }
}

/// Ends the sentence "It holds as long as …".
impl Tell for Promise {
    fn tell(&self, _: &Words) -> Prose {
        match self {
            Self::NoSameAs => "the data has no owl:sameAs or owl:differentFrom".into(),
            Self::UniqueNames => "the data makes no two names equal".into(),
            Self::Vocabulary(names) if names.is_empty() => {
                "the data uses no class or property".into()
            }
            Self::Vocabulary(names) => format!("the data uses only {}", listed(names)).into(),
            Self::NamedOnly => "every variable stands for a named individual".into(),
            Self::WithoutUnread => {
                "what Lacuna could not read or translate is left out of the ontology".into()
            }
            Self::WithoutImports(imports) => {
                format!("these imports are left out: {}", listed(imports)).into()
            }
        }
    }
}
