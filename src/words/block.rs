//! A passage that every front lays out in its own way.

use super::prose::Prose;
use crate::explain::Explanation;
use crate::explain::why::World;
use crate::results::AxiomIndex;
use crate::verdict::Verdict;

pub(crate) enum Block<'a> {
    /// The outcome, in the colour of a verdict.
    Headline(Verdict, String),
    Heading(String),
    Text(Prose),
    Marked(Verdict, String),
    Bullet(Prose),
    Code(Vec<String>),
    Axioms(&'a [AxiomIndex]),
    Proof(&'a Explanation),
    World(&'a World),
}

impl Block<'_> {
    pub(super) fn text(text: impl Into<Prose>) -> Self {
        Self::Text(text.into())
    }

    pub(super) fn bullet(text: impl Into<Prose>) -> Self {
        Self::Bullet(text.into())
    }

    pub(super) fn heading(text: impl Into<String>) -> Self {
        Self::Heading(text.into())
    }
}
