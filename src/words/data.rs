//! What there is to say about counts on the user's data.

use super::names::{Tell, Words};
use super::prose::Prose;
use crate::explain::{DataNote, LowerBound};

/// Show it with the counts.
pub(crate) const DATA_SCOPE: &str = "These counts are about this data only. A reasoner that misses nothing here \
     can still miss answers on other data: only the verdict “complete” rules that out.";

impl Tell for DataNote {
    fn tell(&self, _: &Words) -> Prose {
        match self {
            Self::Reading(warning) => warning.to_string().into(),
            Self::OwnAssertions(number) => {
                format!("Assertions in the ontology's own files count as data: {number}.").into()
            }
            Self::LeftOut => "An owl:AllDifferent in the ontology is too long to list all its pairs, so most were left out.".into(),
            Self::IllFormed(literal) => format!("The literal {literal} is ill-formed and has no value, so what follows from it was left out.").into(),
            Self::NoQuery => "With no query there are no answers to count, so only the data's consistency was checked.".into(),
            Self::Earlier(text) => text.as_str().into(),
            Self::Inconsistent => "The data contradicts the ontology, so every row follows from it and no answers were counted.".into(),
        }
    }
}

/// A clause.
impl Tell for LowerBound {
    fn tell(&self, _: &Words) -> Prose {
        Prose::from(match self {
            Self::Disjunction => "the query depends on axioms that leave a choice of cases",
            Self::Omission => {
                "parts of the ontology that could matter were not read or not translated"
            }
            Self::TooDeep => {
                "the ontology implies more unnamed individuals than Lacuna could follow, or has a range that it cannot evaluate"
            }
            Self::UnknownValue => {
                "Lacuna cannot tell whether a literal in the data has a value that the ontology or the query names or allows"
            }
            Self::QueryName => {
                "a name that only the query has would be an answer too, and is not counted"
            }
            Self::Earlier(text) => text,
            Self::PartialData => "parts of the data were left out",
            Self::ConsistencyUnknown => "the data could not be shown to be consistent",
        })
    }
}

pub(crate) const VOCABULARY_UNKNOWN: &str = "a part of the data could not be read, so its classes and properties are not known. Count the answers on it to see which part";
