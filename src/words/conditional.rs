//! Verdicts that hold under conditions, and classes that can have no members.

use super::names::{Tell, Words};
use super::prose::{Prose, prose};
use crate::results::{Proviso, Unsatisfiable};
use crate::verdict::{Conditional, Verdict};

/// Follows a verdict in a table where it is "complete" under conditions. [`footnote`] explains it.
pub(crate) const MARK: &str = "*";

const MAX_AXIOMS: usize = 8;

/// Ends the sentence "… as long as".
pub(super) fn as_long_as(provisos: &[Proviso]) -> String {
    let clauses = [
        (Proviso::UniqueNames, "the data makes no two names equal"),
        (
            Proviso::WithoutUnread,
            "what Lacuna could not read or translate is left out",
        ),
    ];
    let clauses = clauses.into_iter().filter(|it| provisos.contains(&it.0));
    clauses.map(|it| it.1).collect::<Vec<_>>().join(", and ")
}

/// For a table with these verdicts. `None` if it has no [`MARK`].
pub(crate) fn footnote<'a>(given: impl IntoIterator<Item = &'a Conditional>) -> Option<String> {
    conditions(given).map(|it| format!("{MARK} Complete as long as {it}."))
}

/// Of those verdicts that are "complete", if any is.
pub(crate) fn conditions<'a>(given: impl IntoIterator<Item = &'a Conditional>) -> Option<String> {
    let marked = given.into_iter().filter(|it| it.is_complete());
    let provisos: Vec<Proviso> = marked.flat_map(|it| it.provisos.iter().copied()).collect();
    (!provisos.is_empty()).then(|| as_long_as(&provisos))
}

impl Conditional {
    /// For the small print of a cell, if it is "complete". [`Self::legend`] spells it out.
    pub(crate) fn in_brief(&self) -> Option<&'static str> {
        self.is_complete().then_some(match self.provisos[..] {
            [Proviso::UniqueNames] => "safe if names differ",
            [Proviso::WithoutUnread] => "safe on what is read",
            _ => "safe on 2 conditions",
        })
    }

    pub(crate) fn legend(&self) -> Option<String> {
        let (brief, conditions) = (self.in_brief()?, as_long_as(&self.provisos));
        Some(format!("“{brief}” means complete as long as {conditions}."))
    }

    /// What it adds to the plain verdict on the answers, if anything.
    pub(crate) fn beside(&self, plain: Verdict, words: &Words) -> Option<Prose> {
        let conditions = as_long_as(&self.provisos);
        Some(match (plain, self.finding.verdict()) {
            (Verdict::Incomplete, Verdict::Complete) if self.provisos == [Proviso::UniqueNames] => {
                "Incomplete only where the data makes two names equal; otherwise complete.".into()
            }
            (_, Verdict::Complete) => format!("Complete as long as {conditions}.").into(),
            (Verdict::Incomplete, Verdict::Incomplete) => {
                format!("Incomplete even if {conditions}.").into()
            }
            (_, Verdict::Incomplete) => format!("Incomplete if {conditions}.").into(),
            (Verdict::Incomplete, Verdict::Undecided) => prose![
                format!("Undecided if {conditions}. "),
                words.prose(self.finding.reasons())
            ],
            (_, Verdict::Undecided) => return None,
        })
    }
}

/// Of one name, or of a list of them.
pub(crate) fn no_members(names: &str) -> String {
    format!("{names} can have no members.")
}

impl Tell for Unsatisfiable {
    fn tell(&self, words: &Words) -> Prose {
        let name = words.short(&self.iri);
        if self.axioms.is_empty() {
            return no_members(&name).into();
        }
        let shown = self.axioms.iter().take(MAX_AXIOMS);
        prose![
            format!("{name} can have no members, because of: "),
            Prose::join(shown.map(|&it| words.quoted_axiom(it)), "; "),
            match self.axioms.len().saturating_sub(MAX_AXIOMS) {
                0 => ".".to_owned(),
                more => format!("; and {more} more."),
            },
        ]
    }
}
