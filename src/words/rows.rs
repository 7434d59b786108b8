//! Wrong rows, and the triple patterns that lose answers.

use super::names::Words;
use crate::results::{Counterexample, Row};
use crate::verdict::{Cell, Lossy, Verdict};

/// Rows that are named before the rest are only counted.
const MAX_NAMED: usize = 8;

impl Counterexample {
    /// The facts of an ASK query that has no variables: they read better than the query.
    pub fn facts_asked(&self) -> Option<Vec<crate::results::Triple>> {
        let pattern = self
            .sparql
            .as_ref()?
            .trim()
            .strip_prefix("ASK WHERE {")?
            .strip_suffix('}')?;
        let fact = |quad: oxrdf::Quad| oxrdf::Triple::from(quad).into();
        let quads = oxrdfio::RdfParser::from_format(oxrdfio::RdfFormat::Turtle).for_slice(pattern);
        quads
            .map(|quad| quad.ok().map(fact))
            .collect::<Option<Vec<_>>>()
            .filter(|facts| !facts.is_empty())
    }

    /// Whether one wrong row stands in the place of the right one, as a count does.
    pub fn is_one_wrong_value(&self) -> bool {
        self.missing.len() == 1 && self.extra.len() == 1
    }
}

impl Words {
    pub fn some_rows(&self, rows: &[Row]) -> String {
        match rows.len().saturating_sub(MAX_NAMED) {
            0 => self.rows(rows),
            more => format!("{} and {more} more", self.rows(&rows[..MAX_NAMED])),
        }
    }

    /// What a reasoner returns wrongly, after its name. `None` if it only leaves rows out.
    pub fn wrong_rows(&self, missing: &[Row], extra: &[Row]) -> Option<String> {
        Some(match (missing, extra) {
            (_, []) => return None,
            (_, [row]) if row.is_empty() => "says yes, where the answer is no".to_owned(),
            ([right], [wrong]) => format!(
                "returns {}, where the answer is {}",
                self.row(wrong),
                self.row(right)
            ),
            (_, [row]) => format!("returns {}, which is no answer", self.row(row)),
            _ => format!("returns {}, which are no answers", self.some_rows(extra)),
        })
    }

    /// Which of the query's patterns are to blame. `None` where none is known.
    pub fn lossy(&self, cell: &Cell) -> Option<String> {
        let sentence = |verdict: Verdict, opening: &str| {
            let patterns = cell.lossy.iter().filter(|it| it.verdict == verdict);
            let patterns: Vec<String> = patterns.map(|it: &Lossy| self.fact(&it.pattern)).collect();
            (!patterns.is_empty()).then(|| format!("{opening} {}.", patterns.join(", ")))
        };
        let both = [
            sentence(Verdict::Incomplete, "Loses answers at"),
            sentence(Verdict::Undecided, "Not shown to be complete at"),
        ];
        both.into_iter()
            .flatten()
            .reduce(|first, second| format!("{first} {second}"))
    }
}
