mod checker;
mod claims;
mod corpus;
mod data;
mod gaps;
mod generated;
mod proofs;
mod repair_limits;
mod repairs;
mod why;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::*;
use crate::cancel::Cancel;
use crate::engine::EngineOptions;
use crate::load::{Data, LoadOptions, load_bytes, load_data};
use crate::options::Options;
use crate::owl::{Axiom, NameStyle, Names, Notation, Ontology};
use crate::query::Query;
use crate::verdict::Verdict;
use crate::words::Words;

/// An ontology, and everything that a run on it needs.
struct Bench {
    analysis: Analysis,
    names: Names,
    options: Options,
    engines: EngineOptions,
    cancel: Cancel,
}

fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

impl Bench {
    fn of(ontology: Ontology) -> Self {
        Self {
            names: Names::new(&ontology, NameStyle::Names),
            analysis: Analysis::new(Arc::new(ontology)),
            options: Options::default(),
            engines: crate::engine::tests::installed(),
            cancel: Cancel::default(),
        }
    }

    fn file(path: &str) -> Self {
        Self::of(Ontology::load(&[project(path)]).unwrap())
    }

    fn new(axioms: &str) -> Self {
        let text = format!("Prefix(:=<urn:x:>) Ontology(<urn:x> {axioms})");
        Self::of(
            load_bytes(
                Path::new("test.ofn"),
                text.as_bytes(),
                &LoadOptions::default(),
            )
            .unwrap(),
        )
    }

    fn run(&self) -> Run<'_> {
        Run {
            options: &self.options,
            engines: &self.engines,
            cancel: &self.cancel,
            on_event: &|_| {},
        }
    }

    fn words(&self) -> Words {
        Words::new(self.analysis.ontology(), NameStyle::Names)
    }

    fn queries(&self, texts: &[&str]) -> Vec<Query> {
        let parse = |(at, text): (usize, &&str)| {
            self.analysis
                .parse_query(&format!("q{:02}", at + 1), text)
                .unwrap()
        };
        texts.iter().enumerate().map(parse).collect()
    }

    fn check(&self, queries: &[&str], reasoners: &[&str]) -> Vec<QueryResult> {
        self.analysis
            .check(&self.queries(queries), &owned(reasoners), &self.run())
            .unwrap()
    }

    fn repair(&self, queries: &[&str], reasoners: &[&str]) -> Repair {
        self.analysis
            .repair(&self.queries(queries), &owned(reasoners), &[], &self.run())
            .unwrap()
    }

    fn texts(&self, axioms: &[Axiom]) -> Vec<String> {
        axioms
            .iter()
            .map(|axiom| self.names.axiom(axiom, Notation::Manchester))
            .collect()
    }

    fn data(&self, turtle: &str) -> Data {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("data.ttl");
        std::fs::write(&path, format!("@prefix : <urn:x:> . {turtle}")).unwrap();
        load_data(&[path], self.analysis.ontology()).unwrap()
    }

    #[track_caller]
    fn assert_replays(&self, example: &Counterexample, explanation: &Explanation) {
        let flaw = checker::first_flaw(&self.analysis, example, explanation);
        assert_eq!(flaw, None, "{:#?}", self.words().proof(explanation));
    }

    /// No test gets an explanation that has not been replayed.
    #[track_caller]
    fn explain(&self, example: &Counterexample, reasoner: &str) -> Explanation {
        let explanation = self
            .analysis
            .explain(example, reasoner, &self.run())
            .unwrap();
        self.assert_replays(example, &explanation);
        explanation
    }

    fn causes(&self, results: &[QueryResult]) -> Causes {
        let causes = self.analysis.causes(results, &self.run()).unwrap();
        for cause in &causes.causes {
            self.assert_replays(&cause.example, &cause.explanation);
        }
        causes
    }

    fn check_data(&self, data: &Data, queries: &[&str], reasoners: &[&str]) -> DataCheck {
        let check = self
            .analysis
            .check_data(data, &self.queries(queries), &owned(reasoners), &self.run())
            .unwrap();
        for group in check
            .queries
            .iter()
            .flat_map(|query| &query.cells)
            .flat_map(|cell| &cell.missed)
        {
            group
                .explanation
                .iter()
                .for_each(|explanation| self.assert_replays(&group.example, explanation));
        }
        check
    }
}

/// Each ontology of `tests/cases` with a query on it.
fn cases() -> Vec<(Bench, String)> {
    let text = std::fs::read_to_string(project("tests/cases/cases.json")).unwrap();
    let cases: Vec<serde_json::Value> = serde_json::from_str(&text).unwrap();
    let case = |case: &serde_json::Value| {
        let path = format!("tests/cases/{}", case["ontology"].as_str().unwrap());
        (
            Bench::file(&path),
            case["query"].as_str().unwrap().to_owned(),
        )
    };
    cases.iter().map(case).collect()
}

/// A small ontology with a query, the same for the same seed.
fn random(seed: u64) -> (Bench, String) {
    let mut state = seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) | 1;
    let mut pick = |options: &[&'static str]| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        options[(state >> 33) as usize % options.len()]
    };
    let shapes = [
        "SubClassOf(% %)",
        "SubClassOf(% ObjectSomeValuesFrom(@ %))",
        "SubClassOf(% ObjectSomeValuesFrom(@ %))",
        "SubClassOf(ObjectSomeValuesFrom(@ %) %)",
        "SubClassOf(ObjectIntersectionOf(% %) %)",
        "SubClassOf(% ObjectUnionOf(% %))",
        "SubClassOf(% ObjectAllValuesFrom(@ %))",
        "SubClassOf(% ObjectSomeValuesFrom(@ ObjectAllValuesFrom(@ %)))",
        "SubClassOf(% ObjectHasValue(@ :i))",
        "DisjointClasses(% ObjectSomeValuesFrom(@ %))",
        "ObjectPropertyDomain(@ %)",
        "SubObjectPropertyOf(@ @)",
        "FunctionalObjectProperty(@)",
    ];
    let mut text =
        "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(ObjectProperty(:r))".to_owned();
    for _ in 0..5 {
        for c in pick(&shapes).chars() {
            match c {
                '%' => text += pick(&[":A", ":B", ":C", ":D"]),
                '@' => text += pick(&[":r", ":r", ":s", "ObjectInverseOf(:r)"]),
                _ => text.push(c),
            }
        }
    }
    let query = pick(&[
        "Q(?x) <- A(?x)",
        "Q(?x) <- A(?x)",
        "Q(?x) <- r(?x,?y), B(?y)",
        "Q(?x,?y) <- r(?x,?y)",
    ]);
    let mut bench = Bench::new(&text);
    bench.options.limits.max_steps = 1;
    bench.options.limits.max_tests = 100;
    bench.options.limits.max_search = 20;
    (bench, query.to_owned())
}

#[test]
fn suggestions_start_with_what_rl_misses_and_each_one_tells_reasoners_apart() {
    let bench = Bench::file("tests/cases/students.ofn");
    let names = crate::owl::Names::new(bench.analysis.ontology(), crate::owl::NameStyle::Names);
    let suggestions = bench.analysis.suggest_queries(8, &names, &bench.cancel);
    let texts: Vec<&str> = suggestions.iter().map(|one| one.text.as_str()).collect();
    assert_eq!(
        texts,
        [
            "Q(?x) <- St(?x)",
            "Q(?x) <- takesCo(?x, ?y), MathCo(?y)",
            "Q(?x) <- MathCo(?x)"
        ]
    );
    for result in bench.check(&texts, &["rdf", "exact"]) {
        let answers: Vec<Verdict> = result.cells.iter().map(|cell| cell.answers()).collect();
        assert_eq!(answers, [Verdict::Incomplete, Verdict::Complete]);
    }
    assert_eq!(
        bench.analysis.suggest_queries(1, &names, &bench.cancel),
        suggestions[..1]
    );
}

#[test]
fn a_bug_report_reproduces_the_failure_from_its_files_alone() {
    let bench = Bench::file("tests/cases/students.ofn");
    let results = bench.check(&["Q(?x) <- St(?x)"], &["reasonable"]);
    let example = &results[0].cells[0].counterexamples()[0];
    let seen = bench
        .analysis
        .reproduce(example, "reasonable", &bench.run())
        .unwrap();
    let report = crate::report::BugReport::new(&bench.analysis, &seen);
    let folder = tempfile::tempdir().unwrap();
    report.write(folder.path()).unwrap();
    assert!(
        report.write(folder.path()).is_err(),
        "nothing is overwritten"
    );

    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let expected: serde_json::Value = serde_json::from_str(&read("expected.srj")).unwrap();
    let answer = format!(
        "<{}>",
        expected["results"]["bindings"][0]["x"]["value"]
            .as_str()
            .unwrap()
    );
    for name in ["ontology.ttl", "ontology.ofn"] {
        let again = Bench::of(Ontology::load(&[folder.path().join(name)]).unwrap());
        assert_eq!(again.analysis.ontology().tbox.len(), 2);
        let (query, reasoners) = (read("query.rq"), owned(&["reasonable"]));
        let trial = again
            .analysis
            .try_data(Some(&query), &read("data.ttl"), &reasoners, &again.run())
            .unwrap();
        assert_eq!(
            trial.outcomes[0].0,
            crate::results::Outcome::Missed(vec![vec![answer.parse().unwrap()]])
        );
    }
}

#[test]
fn a_cancelled_call_gives_nothing() {
    let bench = Bench::file("tests/cases/students.ofn");
    let (queries, rl) = (bench.queries(&["Q(?x) <- St(?x)"]), owned(&["rl"]));
    let results = bench.check(&["Q(?x) <- St(?x)"], &["rl"]);
    bench.cancel.cancel();
    assert!(bench.analysis.causes(&results, &bench.run()).is_err());
    assert!(
        bench
            .analysis
            .repair(&queries, &rl, &[], &bench.run())
            .is_err()
    );
    assert!(
        bench
            .analysis
            .check_data(&Data::default(), &queries, &rl, &bench.run())
            .is_err()
    );
}
