mod algebra;
mod axioms;
mod bounds;
mod built_ins;
mod cases;
mod corpus;
mod field;
mod generate;
mod guards;
mod hard_cases;
mod library;
mod oracle;
mod own;
mod paper;
mod patterns;
mod plain_rewriter;
mod plain_sparql;
mod proofs;
mod prover;
mod random;
mod random_algebra;
mod random_rewritings;
mod random_rules;
mod random_verdicts;
mod scope;
mod shallow;
mod unread;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Analysis, Run};
use crate::cancel::Cancel;
use crate::engine::{CachePolicy, EngineOptions};
use crate::load::{self, LoadOptions};
use crate::options::{Options, SuiteChoice};
use crate::owl::NameStyle;
use crate::query::Query;
use crate::results::{Counterexample, Rewriting, Rule, TestKind};
use crate::verdict::Trial;
use crate::verdict::{Cell, QueryComparison, QueryResult, Verdict};
use crate::words::{Tell, Words};

const NS: &str = "http://example.org/case#";

/// An ontology with the options to run it under.
struct Bench {
    analysis: Analysis,
    options: Options,
}

fn in_package(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn names(reasoners: &[&str]) -> Vec<String> {
    reasoners.iter().map(|name| name.to_string()).collect()
}

impl Bench {
    fn new(ontology: crate::owl::Ontology) -> Self {
        Self {
            analysis: Analysis::new(Arc::new(ontology)),
            options: Options::default(),
        }
    }

    fn file(path: &str) -> Self {
        Self::new(load::load(&[in_package(path)], &LoadOptions::default()).unwrap())
    }

    fn case(name: &str) -> Self {
        Self::file(&format!("tests/cases/{name}"))
    }

    /// Axioms in functional syntax.
    fn of(axioms: &str) -> Self {
        let text = format!(
            "Prefix(:=<{NS}>)\nPrefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)\nOntology(\n{axioms}\n)"
        );
        Self::new(
            load::load_bytes(
                Path::new("test.ofn"),
                text.as_bytes(),
                &LoadOptions::default(),
            )
            .unwrap(),
        )
    }

    fn with(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }

    fn suite(self, choice: SuiteChoice) -> Self {
        self.with(|options| options.suite = choice)
    }

    fn run<T>(&self, work: impl FnOnce(&Run<'_>) -> T) -> T {
        let engines = EngineOptions {
            cache: CachePolicy::Off,
            ..EngineOptions::default()
        };
        work(&Run {
            options: &self.options,
            engines: &engines,
            cancel: &Cancel::default(),
            on_event: &|_| {},
        })
    }

    /// The empty text stands for all ground queries.
    fn queries(&self, text: &str) -> Vec<Query> {
        (!text.is_empty())
            .then(|| self.analysis.parse_query("q", text).unwrap())
            .into_iter()
            .collect()
    }

    fn rewrite(&self, query: &str) -> Rewriting {
        self.run(|run| self.analysis.rewrite(self.queries(query).first(), run))
            .unwrap()
    }

    fn check(&self, query: &str, reasoners: &[&str]) -> QueryResult {
        self.run(|run| {
            self.analysis
                .check(&self.queries(query), &names(reasoners), run)
        })
        .unwrap()
        .remove(0)
    }

    fn cell(&self, query: &str, reasoner: &str) -> Cell {
        self.check(query, &[reasoner]).cells.remove(0)
    }

    fn text(&self, result: &(impl Tell + ?Sized)) -> String {
        Words::new(self.analysis.ontology(), NameStyle::Names).text(result)
    }

    fn reason(&self, query: &str, reasoner: &str) -> String {
        self.text(&self.cell(query, reasoner).reasons())
    }

    fn answers(&self, query: &str, reasoner: &str) -> Verdict {
        self.cell(query, reasoner).answers()
    }

    fn compare(&self, query: &str, reasoners: &[&str]) -> QueryComparison {
        self.run(|run| {
            self.analysis
                .compare(&self.queries(query), &names(reasoners), run)
        })
        .unwrap()
        .remove(0)
    }

    fn try_data(&self, sparql: Option<&str>, turtle: &str, reasoners: &[&str]) -> Trial {
        self.run(|run| {
            self.analysis
                .try_data(sparql, turtle, &names(reasoners), run)
        })
        .unwrap()
    }
}

/// Local names, whatever the ontology.
fn plain() -> Words {
    Words::new(&Arc::default(), NameStyle::Names)
}

fn texts(rules: &[Rule]) -> Vec<String> {
    let mut texts: Vec<String> = rules.iter().map(|rule| plain().rule(rule)).collect();
    texts.sort();
    texts
}

fn data(counterexample: &Counterexample) -> String {
    let mut facts: Vec<String> = counterexample
        .abox
        .iter()
        .map(|triple| plain().fact(triple))
        .collect();
    facts.sort();
    facts.join(" ")
}

/// How many of the tests that ask the query the first reasoner passed, and how many there are.
fn answer_tests(result: &QueryResult) -> (usize, usize) {
    let outcomes = result
        .tests
        .iter()
        .zip(&result.cells[0].outcomes)
        .filter(|(test, _)| test.kind == TestKind::Answer);
    let passes: Vec<bool> = outcomes
        .map(|(_, outcome)| *outcome == crate::results::Outcome::Passed)
        .collect();
    (
        passes.iter().filter(|&&passed| passed).count(),
        passes.len(),
    )
}
