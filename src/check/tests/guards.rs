//! Guards, as the SPARQL that users get, run on what each reasoner infers.

use std::cell::Cell as Counter;
use std::collections::BTreeSet;

use oxrdf::Dataset;
use oxrdfio::{RdfFormat, RdfParser};
use proptest::prelude::*;
use spareval::{QueryEvaluator, QueryResults};
use spargebra::SparqlParser;

use super::generate::{self, CLASSES, Language, ROLES, named};
use super::oracle::{self, Rows};
use super::random::*;
use super::random_verdicts::{ask, certain};
use super::*;
use crate::check::context::Context;
use crate::check::serialise;
use crate::owl::vocab::{owl, rdf};
use crate::reasoner::Reply;
use crate::report::GuardFormat;
use crate::results::{Alarm, Guard};

const STUDENTS: &str = "SubClassOf(:Graduate ObjectSomeValuesFrom(:takes :Course))
    SubClassOf(ObjectSomeValuesFrom(:takes :Course) :Student) SubClassOf(:Seminar :Course)";

impl Bench {
    fn guard(&self, query: &str, reasoner: &str) -> Guard {
        self.run(|run| self.analysis.guard(&self.queries(query), reasoner, run))
            .unwrap()
    }

    fn written(&self, guard: &Guard) -> String {
        let words = Words::new(self.analysis.ontology(), NameStyle::Names);
        GuardFormat::Sparql.write(guard, &words)
    }

    /// The ontology, the data and what the reasoner infers of these names. `None` if it finds a contradiction.
    fn store(
        &self,
        reasoner: &str,
        data: &str,
        classes: &[String],
        properties: &[String],
    ) -> Option<Dataset> {
        let (analysis, symbols) = (&self.analysis, &self.analysis.theory().symbols);
        let data = format!("@prefix : <{NS}> . {data}");
        let (abox, same_as) = (analysis.abox(&data).unwrap(), format!("<{}>", owl::SAME_AS));
        let classes = classes
            .iter()
            .map(|it| format!("?x <{}> {it} .", rdf::TYPE));
        let edges = properties
            .iter()
            .chain([&same_as])
            .map(|it| format!("?x {it} ?y ."));
        let mut text = analysis.ontology().tbox_ntriples(&[]) + &data;
        self.run(|run| {
            let context = Context::new(analysis, run).unwrap();
            let reasoners = names(&[reasoner]);
            let candidate = context.reasoners(&reasoners).unwrap().remove(0);
            for pattern in classes.chain(edges) {
                let returned = if pattern.contains("?y") {
                    "?x ?y"
                } else {
                    "?x"
                };
                let query = analysis
                    .test_query(&format!("SELECT {returned} {{ {pattern} }}"))
                    .unwrap();
                let Reply::Rows(rows) = candidate.get().ask(&abox, Some(&query), &[]).unwrap()
                else {
                    return None;
                };
                for row in rows.iter().map(|it| serialise::row(it, symbols)) {
                    let cells = ["?x", "?y"].into_iter().zip(&row);
                    text += &cells.fold(pattern.clone(), |text, (name, it)| {
                        text.replace(name, &it.to_string())
                    });
                    text += "\n";
                }
            }
            Some(())
        })?;
        let quads = RdfParser::from_format(RdfFormat::Turtle).for_slice(&text);
        Some(quads.map(Result::unwrap).collect())
    }

    /// The individuals and values in the rows of the guard, on data with the ontology's names.
    fn alarms(&self, query: &str, reasoner: &str, data: &str) -> BTreeSet<String> {
        let (theory, guard) = (
            self.analysis.theory(),
            self.written(&self.guard(query, reasoner)),
        );
        let [classes, properties] = [false, true].map(|is_binary| {
            let preds = theory
                .vocabulary
                .iter()
                .filter(|it| it.is_binary() == is_binary);
            Vec::from_iter(preds.map(|&it| format!("<{}>", theory.symbols.iri(it))))
        });
        let store = self.store(reasoner, data, &classes, &properties).unwrap();
        rows(&guard, &store).into_iter().flatten().collect()
    }
}

/// Without the two columns of text.
fn rows(guard: &str, store: &Dataset) -> Vec<Vec<String>> {
    let query = SparqlParser::new()
        .parse_query(guard)
        .unwrap_or_else(|error| panic!("{error}: {guard}"));
    let evaluator = QueryEvaluator::new();
    let QueryResults::Solutions(solutions) = evaluator.prepare(&query).execute(store).unwrap()
    else {
        panic!("a guard is a SELECT query");
    };
    let cells = |row: spareval::QuerySolution| {
        let cells = row
            .iter()
            .filter(|it| !["problem", "axiom"].contains(&it.0.as_str()));
        cells.map(|it| it.1.to_string().replace(NS, "")).collect()
    };
    solutions.map(Result::unwrap).map(cells).collect()
}

fn set(terms: &[&str]) -> BTreeSet<String> {
    terms.iter().map(ToString::to_string).collect()
}

fn silence_is_safe(language: Language, cases: u32, change: fn(&mut Options)) {
    let [silent, rightly, needlessly] = [(); 3].map(|()| Counter::new(0));
    let inputs = (
        generate::tbox(language, 6),
        generate::query(),
        prop::collection::vec(generate::abox(), 8),
    );
    let classes = Vec::from_iter((0..CLASSES).map(|it| named(&format!("C{it}"))));
    let properties = Vec::from_iter((0..ROLES).map(|it| named(&format!("r{it}"))));
    for_all(cases, inputs, |(tbox, query, aboxes)| {
        let (bench, sparql) = (bench(&tbox).with(change), query.sparql());
        let consistent = aboxes.iter().filter_map(|abox| {
            let models = oracle::chase(&tbox, abox, &[], DEPTH);
            let is_in_scope = models.is_surely_consistent()
                && !(bench.options.unique_names && models.merges_names());
            is_in_scope.then(|| (abox, certain(&models, &query, &tbox, abox)))
        });
        let consistent: Vec<(_, Rows)> = consistent.collect();
        for reasoner in ["rdf", "rdfs", "rl", "classify"] {
            let guard = bench.written(&bench.guard(&sparql, reasoner));
            for (abox, answers) in &consistent {
                let input = format!(
                    "{reasoner} on {}\n{}\n{sparql}\n{guard}",
                    turtle(abox),
                    generate::tbox_text(&tbox)
                );
                let store = bench.store(reasoner, &turtle(abox), &classes, &properties);
                prop_assert!(store.is_some(), "it finds a contradiction: {input}");
                let is_silent = rows(&guard, &store.unwrap()).is_empty();
                let has_all =
                    ask(&bench, &[reasoner], abox, Some(&sparql), answers)[0] == Some(true);
                prop_assert!(
                    has_all || !is_silent,
                    "silent, and an answer is missed: {input}"
                );
                count(&silent, is_silent);
                count(&rightly, !has_all);
                count(&needlessly, has_all && !is_silent);
            }
        }
        Ok(())
    });
    let [silent, rightly, needlessly] = [silent, rightly, needlessly].map(Counter::into_inner);
    println!("{language:?}: {silent} silent, {rightly} alarms with a miss, {needlessly} without");
    assert!(rightly > 0 && silent > needlessly);
}

#[test]
fn a_silent_guard_means_that_nothing_is_missed_on_horn_tboxes() {
    silence_is_safe(HORN, 60, |_| {});
}

#[test]
fn the_same_holds_with_disjunction() {
    silence_is_safe(DISJUNCTION, 40, |_| {});
}

#[test]
fn the_same_holds_with_everything() {
    silence_is_safe(EVERYTHING, 40, |_| {});
}

#[test]
fn the_same_holds_with_unique_names() {
    silence_is_safe(EVERYTHING, 30, |options| options.unique_names = true);
}

#[test]
fn a_row_names_the_one_individual_at_which_an_answer_is_lost() {
    let (bench, query) = (Bench::of(STUDENTS), "Q(?x) <- Student(?x)");
    let safe = ":ann a :Graduate ; :takes :logic . :logic a :Seminar .";
    assert_eq!(bench.alarms(query, "rl", safe), set(&[]));
    assert_eq!(
        bench.alarms(query, "rl", &format!("{safe} :bo a :Graduate .")),
        set(&["<bo>"])
    );
    assert_eq!(
        bench.alarms("", "rl", &format!("{safe} :bo a :Graduate .")),
        set(&["<bo>"])
    );
    assert_eq!(
        bench.alarms(query, "classify", ":bo a :Graduate ."),
        set(&[])
    );
    assert!(bench.alarms(query, "rdfs", safe).contains("<ann>"));
}

#[test]
fn a_query_with_a_filter_is_guarded_by_its_patterns() {
    let query = "SELECT ?x { ?x a :Graduate FILTER NOT EXISTS { ?x a :Student } }";
    let data = ":ann a :Graduate, :Student . :bo a :Graduate .";
    assert_eq!(
        Bench::of(STUDENTS).alarms(query, "rl", data),
        set(&["<bo>"])
    );
}

#[test]
fn a_value_raises_an_alarm_only_within_the_range() {
    let bench = Bench::of(
        "SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive \"18\"^^xsd:integer)) :Adult)",
    );
    let data = ":ann :age 17 . :bo :age 18 . :cy :age 40 ; a :Adult . :di :age \"old\" .";
    assert_eq!(
        bench.alarms("Q(?x) <- Adult(?x)", "rdfs", data),
        set(&["<bo>"])
    );
}

#[test]
fn a_broken_promise_of_unique_names_is_found() {
    let bench = Bench::of("FunctionalObjectProperty(:mother) Declaration(Class(:Nurse))")
        .with(|options| options.unique_names = true);
    let query = "Q(?x) <- Nurse(?x)";
    assert_eq!(
        bench.alarms(query, "rdfs", ":ann :mother :eve . :bo :mother :eva ."),
        set(&[])
    );
    assert_eq!(
        bench.alarms(query, "rdfs", ":ann :mother :eve, :eva ."),
        set(&["<ann>", "<eva>", "<eve>"])
    );
    assert!(
        bench
            .guard(query, "rdfs")
            .clauses
            .iter()
            .all(|it| it.alarm == Alarm::EqualNames)
    );
}

#[test]
fn a_guard_that_cannot_cover_an_axiom_says_so_and_is_never_silent() {
    let bench = Bench::of(
        "DLSafeRule(Body(DataPropertyAtom(:age Variable(:x) Variable(:v)) BuiltInAtom(<urn:own:isPrime> Variable(:v))) Head(ClassAtom(:Lucky Variable(:x))))",
    );
    let guard = bench.guard("Q(?x) <- Lucky(?x)", "rl");
    let text = bench.written(&guard);
    assert!(
        !guard.unguarded.is_empty() && text.contains("isPrime"),
        "{text}"
    );
    assert_eq!(rows(&text, &Dataset::new()).len(), 1);
}

#[test]
fn a_label_stays_text_in_the_guard() {
    let label = r#"AnnotationAssertion(rdfs:label :Graduate "a \" } \\u000A # ''' \"\"\" b")"#;
    let bench = Bench::of(&format!(
        "{STUDENTS} {}",
        label.replace("rdfs:label", "<http://www.w3.org/2000/01/rdf-schema#label>")
    ));
    let words = Words::new(bench.analysis.ontology(), NameStyle::Labels);
    let guard = bench.guard("Q(?x) <- Student(?x)", "rl");
    let query = GuardFormat::Sparql.write(&guard, &words);
    assert!(
        query.contains("u000A") && rows(&query, &Dataset::new()).is_empty(),
        "{query}"
    );
    let shapes = GuardFormat::Shacl.write(&guard, &words);
    for quad in RdfParser::from_format(RdfFormat::Turtle)
        .for_slice(&shapes)
        .map(Result::unwrap)
    {
        if let (true, oxrdf::Term::Literal(select)) =
            (quad.predicate.as_str().ends_with("#select"), &quad.object)
        {
            assert!(rows(select.value(), &Dataset::new()).is_empty());
        }
    }
}

#[test]
fn a_number_that_is_too_large_for_the_store_raises_an_alarm() {
    let bench = Bench::of("SubClassOf(DataSomeValuesFrom(:d xsd:integer) :C)");
    let data = ":a :d 9223372036854775808 . :b :d 1.5 .";
    assert_eq!(bench.alarms("Q(?x) <- C(?x)", "rdf", data), set(&["<a>"]));
}

#[test]
fn what_holds_of_everything_is_looked_for_at_every_name() {
    let bench = Bench::of("SubClassOf(owl:Thing :A)");
    let statement = format!(":b a <{}Statement> .", rdf::NS);
    assert_eq!(
        bench.alarms("Q(?x) <- A(?x)", "rdf", &statement),
        set(&["<b>"])
    );
    for query in ["ASK { :foo a :A }", "ASK { :foo a :A FILTER(true) }"] {
        let store = bench.store("rdf", ":a a :A .", &[], &[]).unwrap();
        assert!(
            !rows(&bench.written(&bench.guard(query, "rdf")), &store).is_empty(),
            "{query}"
        );
    }
}
