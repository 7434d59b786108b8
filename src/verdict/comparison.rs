//! What a comparison found about each pair of reasoners.

use serde::{Deserialize, Serialize};

use super::Verdict;
use super::proof::{Conclusion, OwnSuite};
use crate::results::{Counterexample, ScopeNote};

/// Every pair of reasoners on one query.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct QueryComparison {
    pub name: String,
    pub representative_aboxes: usize,
    /// What the proofs of the pairs rest on, if there is any proof.
    pub representatives: Option<OwnSuite>,
    pub scope: Vec<ScopeNote>,
    pub shares: Vec<ReasonerShares>,
    pub pairs: Vec<Comparison>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Comparison {
    pub left: String,
    pub right: String,
    /// Whether the relation holds on all data, and not only on what was tried.
    pub conclusion: Conclusion,
    /// Something that the right one finds and the left one misses.
    pub left_misses: Option<Counterexample>,
    pub right_misses: Option<Counterexample>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Relation {
    Less,
    Equal,
    Greater,
    Incomparable,
}

/// Certain answers that a reasoner found, out of all that there were.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Share {
    pub found: usize,
    pub certain: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ReasonerShares {
    pub reasoner: String,
    /// As in [`super::Cell::version`].
    pub version: Option<String>,
    #[serde(default)]
    pub configuration: Vec<crate::results::Configuration>,
    pub suite: Share,
    pub representative: Share,
}

impl Comparison {
    pub fn relation(&self) -> Relation {
        match (&self.left_misses, &self.right_misses) {
            (None, None) => Relation::Equal,
            (Some(_), None) => Relation::Less,
            (None, Some(_)) => Relation::Greater,
            (Some(_), Some(_)) => Relation::Incomparable,
        }
    }

    pub fn proved(&self) -> bool {
        Verdict::of(&self.conclusion, false) == Verdict::Complete
    }
}
