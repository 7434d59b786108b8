//! The library's public face. It is small because every later release must keep it.

use std::sync::Arc;

use crate::cancel::Cancel;
use crate::check::{Analysis, CheckError, Run};
use crate::engine::EngineOptions;
use crate::options::Options;
use crate::owl::{NameStyle, Ontology};
use crate::query::{Query, QueryError};
use crate::results::{Row, Term, Triple};
use crate::verdict::{Cell, Verdict};
use crate::words::Words;

/// What was found about one reasoner on one query.
#[derive(Clone, Debug)]
pub struct Finding {
    cell: Cell,
    reason: Option<String>,
    scope: Vec<String>,
    /// The missing and the wrong rows of each counterexample.
    rows: Vec<[Vec<Vec<String>>; 2]>,
}

/// Data on which the reasoner was run, and missed an answer or an inconsistency, or gave a wrong row.
#[derive(Clone, Copy, Debug)]
pub struct Counterexample<'a> {
    abox: &'a [Triple],
    rows: &'a [Vec<Vec<String>>; 2],
}

fn unattended<T>(options: &Options, work: impl FnOnce(&Run<'_>) -> T) -> T {
    work(&Run {
        options,
        engines: &EngineOptions::default(),
        cancel: &Cancel::default(),
        on_event: &|_| {},
    })
}

impl Analysis {
    /// Translates the ontology's axioms into rules, once for any number of queries.
    pub fn of(ontology: Ontology) -> Self {
        Self::new(Arc::new(ontology))
    }

    /// Reads SPARQL, or rule syntax such as `Q(?x) <- Student(?x)`.
    pub fn query(&self, text: &str) -> Result<Query, QueryError> {
        self.parse_query("the query", text)
    }

    /// Tests a reasoner, named as on the command line. A `cmd:` name runs that program, and a
    /// `sparql:` name writes to that store.
    ///
    /// # Errors
    /// If the reasoner or an option is unknown, or the query was read by another `Analysis`.
    /// A reasoner that fails to start or to reply is no error: its verdict is undecided.
    pub fn judge(
        &self,
        query: &Query,
        reasoner: &str,
        options: &Options,
    ) -> Result<Finding, CheckError> {
        self.ensure_own(query)?;
        let mut result = unattended(options, |run| {
            self.check(std::slice::from_ref(query), &[reasoner.to_owned()], run)
        })?
        .remove(0);
        let (cell, words) = (
            result.cells.remove(0),
            Words::new(self.ontology(), NameStyle::Names),
        );
        let text = |row: &Row| row.iter().map(Term::to_string).collect();
        let rows = cell
            .counterexamples()
            .iter()
            .map(|found| [&found.missing, &found.extra].map(|it| it.iter().map(text).collect()));
        Ok(Finding {
            reason: words.any_text(&cell.reasons()),
            scope: words.lines(&result.scope),
            rows: rows.collect(),
            cell,
        })
    }

    /// The size of the query's minimal UCQ rewriting, if it has one. For the benchmarks.
    #[doc(hidden)]
    pub fn ucq_size(&self, query: &Query) -> Result<Option<usize>, CheckError> {
        self.ensure_own(query)?;
        Ok(unattended(&Options::default(), |run| self.ucq(query, run))?.map(|it| it.len()))
    }
}

impl Finding {
    /// The verdict on the answers and on consistency together.
    pub fn verdict(&self) -> Verdict {
        self.cell.verdict()
    }

    /// Whether the reasoner returns every certain answer on consistent data.
    pub fn answers(&self) -> Verdict {
        self.cell.answers()
    }

    /// Whether the reasoner notices all inconsistent data.
    pub fn consistency(&self) -> Verdict {
        self.cell.consistency()
    }

    /// Why something is undecided, and what can be done about it.
    pub fn reason(&self) -> Option<&str> {
        self.reason.as_deref()
    }

    /// What a verdict of complete assumes of the reasoner, as the end of the sentence "This assumes that …".
    pub fn assumption(&self) -> &str {
        self.cell.assumes.in_words()
    }

    /// Which data the verdicts cover, in sentences.
    pub fn scope(&self) -> &[String] {
        &self.scope
    }

    /// Those of the answers first, the smallest first.
    pub fn counterexamples(&self) -> impl Iterator<Item = Counterexample<'_>> {
        let all = self.cell.counterexamples().iter().zip(&self.rows);
        all.map(|(found, rows)| Counterexample {
            abox: &found.abox,
            rows,
        })
    }
}

impl<'a> Counterexample<'a> {
    /// The assertions, as N-Triples.
    pub fn data(self) -> String {
        Triple::ntriples(self.abox)
    }

    /// The answers that were not returned, each term as in N-Triples, and `UNDEF` for an unbound variable.
    /// None at all if what was missed is that the data is inconsistent, or if there are only [wrong rows](Self::extra).
    pub fn missing(self) -> &'a [Vec<String>] {
        &self.rows[0]
    }

    /// The rows that were returned and are no answers. A missed fact gives those under a negation, OPTIONAL or an aggregate.
    pub fn extra(self) -> &'a [Vec<String>] {
        &self.rows[1]
    }
}
