//! Verdicts, and what they assume.

use std::fmt;

use crate::results::{Assumption, CounterexampleKind};
use crate::strings::count;
use crate::verdict::Verdict;

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Complete => "complete",
            Self::Incomplete => "incomplete",
            Self::Undecided => "undecided",
        })
    }
}

impl Verdict {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Complete => "Complete",
            Self::Incomplete => "Incomplete",
            Self::Undecided => "Undecided",
        }
    }
}

/// What one half of a verdict says of the reasoner, as a sentence without its subject.
pub(crate) fn guarantee(half: CounterexampleKind, verdict: Verdict) -> &'static str {
    use CounterexampleKind::{Answer, Inconsistency};
    match (half, verdict) {
        (Answer, Verdict::Complete) => "Returns every answer on any consistent data.",
        (Answer, Verdict::Incomplete) => "Misses answers.",
        (Answer, Verdict::Undecided) => "May miss answers.",
        (Inconsistency, Verdict::Complete) => "Notices all inconsistent data.",
        (Inconsistency, Verdict::Incomplete) => "Overlooks some inconsistent data.",
        (Inconsistency, Verdict::Undecided) => "May overlook some inconsistent data.",
    }
}

impl Assumption {
    /// Ends the sentence "This assumes that …".
    pub fn in_words(self) -> &'static str {
        match self {
            Self::WeaklyFaithful => {
                "the reasoner loses no answer when facts are added or individuals are renamed"
            }
            Self::StronglyFaithful => {
                "the reasoner loses no answer when facts are added, or individuals are renamed or merged"
            }
            Self::FirstOrderReproducible => {
                "the reasoner applies each rule that it knows everywhere, as often as needed, and whatever the query"
            }
            Self::Compact => {
                "each reasoner is complete for some fixed part of the ontology, and ignores the rest"
            }
        }
    }

    /// To stand beside a verdict.
    pub fn sentence(self, probes: usize) -> String {
        format!(
            "“Complete” assumes that {}.{}",
            self.in_words(),
            probed(probes)
        )
    }
}

/// Nothing, or a space and a sentence.
pub(super) fn probed(probes: usize) -> String {
    match probes {
        0 => String::new(),
        _ => format!(
            " Lacuna probed that with {} of the tests, which is evidence and not proof.",
            count(probes, "variation")
        ),
    }
}
