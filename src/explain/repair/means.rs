//! What the search needs of a kind of addition.

use crate::check::{Analysis, CheckError};
use crate::logic::Rule;
use crate::reasoner::Reasoner;
use crate::verdict::QueryResult;

pub(super) trait Means: Sync {
    type Item: Clone + PartialEq + Send + Sync;

    fn check(&self, items: &[Self::Item]) -> Result<Vec<QueryResult>, CheckError>;

    /// Calls `work` with the reasoner of this column, which has the items.
    fn with<T>(
        &self,
        items: &[Self::Item],
        column: usize,
        work: impl FnOnce(&Analysis, &dyn Reasoner) -> T,
    ) -> Result<T, CheckError>;

    /// Ways to say the rule, the best first.
    fn forms(&self, lemma: &Rule, analysis: &Analysis) -> Vec<Self::Item>;

    /// Whether the item, on top of the earlier ones, keeps the ontology in OWL 2 DL.
    fn admits<'a>(&self, earlier: impl Iterator<Item = &'a Self::Item>, item: &Self::Item) -> bool
    where
        Self::Item: 'a;

    /// Those of `new` that are fit to add to `items`.
    fn usable(
        &self,
        items: &[Self::Item],
        new: Vec<Self::Item>,
        column: usize,
    ) -> Result<Vec<Self::Item>, CheckError>;
}
