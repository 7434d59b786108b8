//! What became of tests, and of data that the user gave.

use super::names::Words;
use super::prose::{Prose, prose};
use crate::results::{Outcome, Row};
use crate::verdict::{Counts, Trial};

/// `1,234`.
pub(crate) fn number(value: usize) -> String {
    indicatif::HumanCount(value as u64).to_string()
}

/// `1 answer`, `1,234 answers`.
pub(crate) fn counted(value: usize, noun: &str) -> String {
    crate::strings::count(value, noun).replacen(&value.to_string(), &number(value), 1)
}

/// What a reasoner makes of inconsistent data, after its name. `None` is no reply.
pub(crate) fn noticing(is_noticed: Option<bool>) -> &'static str {
    match is_noticed {
        Some(true) => "notices the contradiction",
        Some(false) => "does not notice the contradiction",
        None => "gave no reply",
    }
}

impl Counts {
    pub fn in_words(self) -> String {
        self.exception()
            .unwrap_or_else(|| format!("{} passed", self.in_brief()))
    }

    /// Large counts fit in a cell only without their verb.
    pub fn in_brief(self) -> String {
        self.exception()
            .unwrap_or_else(|| format!("{} of {}", number(self.passed), number(self.tests)))
    }

    fn exception(self) -> Option<String> {
        Some(match self.tests {
            0 => "no tests".to_owned(),
            tests if self.not_run == tests => "no test was run".to_owned(),
            tests if self.errors == tests => "no usable result".to_owned(),
            _ if self.not_run > 0 => format!("{} not run", number(self.not_run)),
            _ => return None,
        })
    }
}

impl Outcome {
    pub fn word(&self) -> &'static str {
        match self {
            Self::Passed => "passed",
            Self::Missed(_) | Self::Wrong { .. } => "failed",
            Self::Error(_) => "no usable result",
            Self::NotRun => "not run",
        }
    }
}

impl Words {
    /// What a reasoner did on a test, after its name.
    pub fn outcome(&self, outcome: &Outcome, is_inconsistent: bool) -> Prose {
        match outcome {
            Outcome::Passed if is_inconsistent => noticing(Some(true)).into(),
            Outcome::Missed(_) if is_inconsistent => noticing(Some(false)).into(),
            Outcome::Passed => "misses nothing".into(),
            Outcome::Missed(rows) if rows.iter().all(Vec::is_empty) => "does not find it".into(),
            Outcome::Missed(rows) => format!("misses “{}”", self.rows(rows)).into(),
            Outcome::Wrong { missing, extra } => {
                self.wrong_rows(missing, extra).unwrap_or_default().into()
            }
            Outcome::Error(cause) => prose!["gave no usable result: ", cause.prose()],
            Outcome::NotRun => "was not run".into(),
        }
    }

    /// What follows from the data of a trial. `sparql` is what was asked.
    pub fn expectation(&self, trial: &Trial, sparql: Option<&str>) -> String {
        match (trial.is_consistent, sparql) {
            (Some(false), _) => "The data is inconsistent.".to_owned(),
            (_, Some(sparql)) if is_ask(sparql) && trial.expected.is_empty() => {
                "Expected: no".to_owned()
            }
            (_, Some(_)) => format!("Expected: {}", self.rows(&trial.expected)),
            (Some(true), None) => "The data is consistent.".to_owned(),
            (None, None) => "Lacuna found no contradiction.".to_owned(),
        }
    }

    /// What a reasoner did in a trial, after its name.
    pub fn reply(
        &self,
        trial: &Trial,
        sparql: Option<&str>,
        (outcome, returned): &(Outcome, Vec<Row>),
    ) -> Prose {
        let is_inconsistent = trial.is_consistent == Some(false);
        match (outcome, sparql.filter(|_| !is_inconsistent).map(is_ask)) {
            (Outcome::Passed, Some(true)) if returned.is_empty() => "says no".into(),
            (Outcome::Passed, Some(true)) => "says yes".into(),
            (Outcome::Missed(_), Some(true)) => "says no, and so misses it".into(),
            (Outcome::Passed, Some(false)) => prose!["returns ", self.rows(returned)],
            (Outcome::Missed(missed), Some(false)) => prose![
                "returns ",
                self.rows(returned),
                ", and so misses ",
                self.rows(missed)
            ],
            (Outcome::Wrong { missing, extra }, _)
                if missing.len() > 1 || extra.len() != missing.len() && !missing.is_empty() =>
            {
                prose![
                    self.outcome(outcome, false),
                    ", and misses ",
                    self.some_rows(missing)
                ]
            }
            (Outcome::Passed, None) if !is_inconsistent => "finds no contradiction".into(),
            _ => self.outcome(outcome, true),
        }
    }
}

fn is_ask(sparql: &str) -> bool {
    crate::query::on_one_line(sparql, str::to_owned)
        .get(..3)
        .is_some_and(|it| it.eq_ignore_ascii_case("ASK"))
}
