//! Why a reasoner gave no usable reply, as a clause.

use std::fmt;

use super::names::{Tell, Words};
use super::prose::Prose;
use crate::results::Failure;

impl Failure {
    pub(crate) fn prose(&self) -> Prose {
        match self {
            Self::Engine(error) => error.prose(),
            Self::NoFixpoint { passes } => {
                format!("the INSERT rules still added facts after {passes} passes").into()
            }
            Self::Cancelled => "cancelled".into(),
            Self::Earlier(text) => text.as_str().into(),
            Self::Misfit => "the reply does not fit the request".into(),
            Self::Unsound => "it calls consistent data inconsistent, so it is unsound".into(),
            Self::UnconfirmedInconsistency => {
                "it calls the data inconsistent, which Lacuna could not confirm".into()
            }
            Self::RejectsData => "it calls the data inconsistent".into(),
            Self::OutOfDepth => {
                "this model is out of its depth: it found neither a proof nor a counter-model"
                    .into()
            }
            Self::ClassifierOutOfDepth => {
                "the built-in classifier is out of its depth on this ontology, \
                 so it is not known what a reasoner that classifies first would return"
                    .into()
            }
            Self::Untranslated(why) => {
                format!("this model is out of its depth on an axiom: {why}").into()
            }
            Self::Unevaluated(cause) => {
                format!("Lacuna could not evaluate the query: {cause}").into()
            }
            Self::Incomparable => {
                "Lacuna does not know the right rows on this data well enough to compare".into()
            }
            Self::TooManyFacts => {
                "this model gave up: its rules derive too much from the data".into()
            }
        }
    }
}

impl Tell for Failure {
    fn tell(&self, _: &Words) -> Prose {
        self.prose()
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.prose().fmt(f)
    }
}
