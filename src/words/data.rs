//! What there is to say about counts on the user's data.

use super::names::{Tell, Words};
use super::outcome::{counted, number};
use super::prose::{Prose, prose};
use crate::explain::{DataCell, DataCheck, DataNote, DataQuery, LowerBound, MissedAnswers};
use crate::strings::count;

/// Show it with the counts.
pub(crate) const DATA_SCOPE: &str = "These counts are about this data only. A reasoner that misses nothing here \
     can still miss answers on other data: only the verdict “complete” rules that out.";

/// Stands in a table where a reasoner gave no usable reply.
const NO_COUNT: &str = "no count";

/// Missed answers that are named before the rest are only counted.
const ROWS_NAMED: usize = 5;

impl DataCheck {
    pub fn size(&self) -> String {
        counted(self.assertions, "assertion")
    }
}

impl DataQuery {
    /// For a table.
    pub fn certain_in_brief(&self) -> String {
        let bound = match self.lower_bound {
            Some(_) if self.can_shrink => "≈ ",
            Some(_) => "≥ ",
            None => "",
        };
        format!("{bound}{}", number(self.certain))
    }

    /// Why the count is a lower bound, if it is one.
    pub fn doubt(&self, words: &Words) -> Option<Prose> {
        let why = words.prose(self.lower_bound.as_ref()?);
        Some(prose![
            format!(
                "{} may have {} answers: ",
                self.name,
                if self.can_shrink { "other" } else { "more" }
            ),
            why,
            "."
        ])
    }
}

impl DataCell {
    /// For a table.
    pub fn in_brief(&self) -> String {
        match (&self.returned, self.missed_count()) {
            (Err(_), _) => NO_COUNT.to_owned(),
            (Ok(returned), 0) if !self.extra.is_empty() => {
                format!("{} ({} wrong)", number(*returned), number(self.extra.len()))
            }
            (Ok(returned), missed) if !self.extra.is_empty() => format!(
                "{} ({} missed, {} wrong)",
                number(*returned),
                number(missed),
                number(self.extra.len())
            ),
            (Ok(returned), 0) => number(*returned),
            (Ok(returned), missed) => format!("{} ({} missed)", number(*returned), number(missed)),
        }
    }

    /// "rl misses 1 of the 3 answers to q1".
    pub fn headline(&self, query: &DataQuery) -> String {
        let noun = if query.lower_bound.is_some() {
            "known answer"
        } else {
            "answer"
        };
        let (reasoner, name, answers) = (&self.reasoner, &query.name, counted(query.certain, noun));
        match (&self.returned, self.missed_count(), query.certain) {
            (Err(_), ..) => format!("{reasoner} gave {NO_COUNT} for {name}"),
            (_, 0, _) if !self.extra.is_empty() => format!(
                "{reasoner} returns {} for {name}",
                counted(self.extra.len(), "wrong row")
            ),
            (_, missed, _) if !self.extra.is_empty() => format!(
                "{reasoner} returns {} for {name}, and misses {} of the {answers}",
                counted(self.extra.len(), "wrong row"),
                number(missed)
            ),
            (_, _, 0) => format!("Lacuna found no answer to {name} in this data"),
            (_, 0, 1) => format!("{reasoner} returns the one {noun} to {name}"),
            (_, _, 1) => format!("{reasoner} misses the one {noun} to {name}"),
            (_, 0, _) => format!("{reasoner} misses none of the {answers} to {name}"),
            (_, missed, _) => format!(
                "{reasoner} misses {} of the {answers} to {name}",
                number(missed)
            ),
        }
    }

    /// Why there is no count, or that it has rows which may be wrong.
    pub fn remark(&self, query: &DataQuery) -> Option<Prose> {
        let whose = format!("{} on {}: ", self.reasoner, query.name);
        match &self.returned {
            Err(cause) => Some(prose![whose, cause.prose().as_sentence()]),
            Ok(_) if self.unconfirmed > 0 => {
                let rows = counted(self.unconfirmed, "row");
                Some(format!("{whose}It also returns {rows} that Lacuna could not confirm.").into())
            }
            Ok(_) => None,
        }
    }
}

impl MissedAnswers {
    /// How many there are, and the first few.
    pub fn summary(&self, cell: &DataCell, words: &Words) -> String {
        let wrong = words
            .wrong_rows(&self.rows, &cell.extra)
            .map(|it| format!("It {it}"));
        if let Some(wrong) = wrong
            .as_ref()
            .filter(|_| self.rows.is_empty() || (self.rows.len(), cell.extra.len()) == (1, 1))
        {
            return wrong.clone();
        }
        let wrong = wrong.map(|it| format!(". {it}")).unwrap_or_default();
        let named = words.rows(self.rows.iter().take(ROWS_NAMED));
        let more = if self.rows.len() > ROWS_NAMED {
            ", …"
        } else {
            ""
        };
        format!("{}: {named}{more}{wrong}", count(self.rows.len(), "answer"))
    }
}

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
            Self::Unevaluated => {
                "the query has values or matches that Lacuna does not work out, or too many"
            }
            Self::PartialData => "parts of the data were left out",
            Self::ConsistencyUnknown => "the data could not be shown to be consistent",
        })
    }
}

pub(crate) const VOCABULARY_UNKNOWN: &str = "a part of the data could not be read, so its classes and properties are not known. Count the answers on it to see which part";
