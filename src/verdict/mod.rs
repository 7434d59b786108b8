//! Verdicts. None is stored: each is read off a proof or a counterexample, so the two cannot disagree.

mod cell;
mod comparison;
mod counts;
mod positions;
mod proof;
mod refutation;

use serde::{Deserialize, Serialize};

pub(crate) use self::cell::{
    Cell, Conditional, Entity, EntityVerdict, Evidence, Finding, Lossy, QueryResult,
};
pub(crate) use self::comparison::{Comparison, QueryComparison, ReasonerShares, Relation, Share};
pub(crate) use self::counts::Counts;
pub(crate) use self::proof::{
    Argument, Conclusion, Joint, Ledger, Method, OwnSuite, Places, Proof, Requirement,
};

pub(crate) use self::refutation::{Refutation, Trial};

/// What Lacuna can say about a reasoner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Proved for all data, under the assumptions that come with the verdict.
    Complete,
    /// The reasoner was seen to miss something on concrete data.
    Incomplete,
    /// Neither could be shown. A reason comes with the verdict.
    Undecided,
}

impl Verdict {
    /// The verdict on two things together.
    pub(crate) fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Incomplete, _) | (_, Self::Incomplete) => Self::Incomplete,
            (Self::Complete, Self::Complete) => Self::Complete,
            _ => Self::Undecided,
        }
    }

    /// A counterexample outweighs a proof, whose assumption it shows to be false.
    fn of(conclusion: &Conclusion, is_refuted: bool) -> Self {
        match conclusion {
            _ if is_refuted => Self::Incomplete,
            Conclusion::Proved(_) | Conclusion::Earlier => Self::Complete,
            Conclusion::Open(_) => Self::Undecided,
        }
    }
}
