//! How two reasoners compare.

use super::argument::ONE_IS_COMPLETE;
use super::names::{Tell, Words};
use super::outcome::counted;
use super::prose::{Prose, prose};
use crate::results::Reason;
use crate::verdict::{Comparison, Conclusion, Method, Relation};

impl Comparison {
    pub fn standing(&self) -> &'static str {
        if self.proved() {
            "proved"
        } else {
            "not proved"
        }
    }

    /// "rdf is less complete than rdfs".
    pub fn sentence(&self) -> String {
        let Self { left, right, .. } = self;
        match self.relation() {
            Relation::Less => format!("{left} is less complete than {right}"),
            Relation::Equal => format!("{left} is as complete as {right}"),
            Relation::Greater => format!("{left} is more complete than {right}"),
            Relation::Incomparable => format!("{left} and {right} each miss what the other finds"),
        }
    }
}

/// What the proof assumes, or why there is none.
impl Tell for Comparison {
    fn tell(&self, words: &Words) -> Prose {
        match &self.conclusion {
            Conclusion::Proved(proof) if proof.method() == Method::OneIsComplete => format!("{ONE_IS_COMPLETE} This assumes that {}.", proof.assumes().in_words()).into(),
            Conclusion::Proved(_) | Conclusion::Earlier => "Holds on all data if both reasoners are compact: each is complete for some fixed part of the ontology, and ignores the rest.".into(),
            Conclusion::Open(reasons) => match &reasons[..] {
                [whole @ Reason::Earlier(_)] => whole.tell(words),
                _ => prose!["Holds on the data that was tried. ", reasons.tell(words)],
            },
        }
    }
}

/// Heads the shares of answers found there.
pub(crate) fn on_representatives(data_sets: usize) -> String {
    format!("on {}", counted(data_sets, "representative data set"))
}
