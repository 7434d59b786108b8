//! What unread parts block, and what the RDF-based semantics makes of files that are not OWL 2 DL.

use std::cell::Cell as Counter;

use proptest::prelude::*;

use super::generate;
use super::random::{self, DISJUNCTION, EVERYTHING, HORN, count, for_all};
use super::*;
use crate::owl::vocab::{is_reserved, owl, rdf};
use Verdict::{Complete, Incomplete, Undecided};

fn document(text: &str) -> Bench {
    let ontology = load::load_bytes(Path::new("o.ttl"), text.as_bytes(), &LoadOptions::default());
    Bench::new(ontology.unwrap())
}

fn turtle(triples: &str) -> Bench {
    document(&format!(
        "@prefix : <{NS}> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
         @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
         @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
         @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
         :Oak a owl:Class; rdfs:subClassOf :Tree . :Tree a owl:Class .
         :Rock a owl:Class . :Flint a owl:Class . {triples}"
    ))
}

const TREES: &str = "Q(?x) <- Tree(?x)";
const ROCKS: &str = "Q(?x) <- Rock(?x)";

#[test]
fn an_unread_part_blocks_the_names_that_it_mentions() {
    for triples in [
        ":Flint owl:subClassOf :Rock .",
        ":Flint owl:kindOf :Rock .",
        ":Rock owl:equivalentClass rdfs:Class .",
        ":Rock owl:unoinOf (:Flint :Chalk) .",
        ":Flint rdfs:subClassOf [owl:onProperty :p; owl:allValueFrom :Rock] .",
        "[owl:onProperty :p; owl:someValuesFrom :Flint; owl:hasValue :a] rdfs:subClassOf :Rock .",
        ":p a owl:TransitivProperty; rdfs:domain :Rock .",
        ":T a rdfs:Datatype; rdfs:subClassOf xsd:int . :p a owl:DatatypeProperty; rdfs:range :T; rdfs:domain :Rock .",
    ] {
        let bench = turtle(triples);
        assert_eq!(bench.answers(TREES, "rl"), Complete, "{triples}");
        assert_eq!(bench.answers(ROCKS, "rl"), Undecided, "{triples}");
        assert_eq!(bench.answers("", "rl"), Undecided, "{triples}");
        assert_eq!(bench.cell(TREES, "rl").verdict(), Undecided, "{triples}");
    }
}

#[test]
fn a_part_that_may_equate_or_has_lost_a_name_blocks_everything() {
    for triples in [
        ":p a owl:FunctionalPropety .",
        ":p a owl:UniqueProperty .",
        ":p rdf:typ owl:FunctionalProperty .",
        ":a owl:sameIndividualAs :b .",
        ":Rock owl:sameas :Flint .",
        ":Rock owl:key (:p) .",
        ":Rock owl:oneof (:a :b) .",
        ":Rock rdfs:subClassOf [owl:onProperty :p; owl:maxCardinalty '2'] .",
        ":Rock rdfs:subClassOf [owl:onProperty :p; owl:minCardinality 1; owl:atMost '2'] .",
        ":Rock rdfs:subClassOf [owl:onProperty :p] .",
        ":Rock rdfs:subClassOf [owl:someValuesFrom :Flint] .",
        ":Rock rdfs:subClassOf [owl:someValuesFrom :Flint; rdfs:coment 'text'] .",
        ":Rock owl:someValuesFrom :Flint .",
        ":apart a owl:AllDisjointClasses .",
        ":Rock rdfs:subClassOf 'Tree' .",
        ":Rock owl:unionOf [rdf:first :Flint] .",
        ":Rock owl:subClassOf [owl:onProperty :p; owl:maxCardinality 2] .",
        ":p rdfs:subPropertyOf rdfs:subClassOf .",
        ":Rock rdfs:subClassOf owl:TransitiveProperty .",
        "<urn:o> a owl:Ontology; owl:import <urn:other> .",
    ] {
        assert_eq!(turtle(triples).answers(TREES, "rl"), Undecided, "{triples}");
    }
}

#[test]
fn an_unread_part_could_rule_out_a_case() {
    let bench = turtle(
        ":Thing rdfs:subClassOf [owl:unionOf (:Tree :Rock)] . :Rock owl:disjointWit :Flint .",
    );
    assert_eq!(bench.answers(TREES, "rl"), Undecided);
}

#[test]
fn the_reason_names_the_part_that_matters() {
    let bench = turtle(":Flint owl:subClassOf :Rock . :Elm owl:subClassOf :Tree .");
    let reason = bench
        .with(|options| options.assume_consistent = true)
        .reason(TREES, "rl");
    assert!(
        reason.contains("Elm") && !reason.contains("Flint"),
        "{reason}"
    );
}

#[test]
fn an_unknown_predicate_with_a_text_is_a_note() {
    let bench = turtle(
        ":Tree rdfs:altLabel 'arbre'@fr; rdfs:subClassOf [owl:onProperty :p; owl:allValuesFrom :Rock; rdf:comment 'roots'] .",
    );
    assert_eq!(bench.cell("", "rl").verdict(), Complete);
    let note = bench.analysis.ontology().notes[0].text.to_string();
    assert!(
        note.contains("altLabel") && note.contains("comment"),
        "{note}"
    );
}

#[test]
fn verdicts_follow_the_rdf_based_semantics() {
    let mixed = ":d a owl:DatatypeProperty; rdfs:subPropertyOf :o . :o a owl:ObjectProperty";
    for (triples, expected) in [
        // In the order rdf, rdfs, horst, rl, el.
        (
            ":id a owl:DatatypeProperty, owl:InverseFunctionalProperty .".into(),
            "iicci",
        ),
        (
            ":id a owl:DatatypeProperty, owl:ObjectProperty, owl:InverseFunctionalProperty ."
                .into(),
            "iicci",
        ),
        (":Tree owl:sameAs :Arbre .".into(), "iicci"),
        (":p rdfs:domain :Tree . :q owl:sameAs :p .".into(), "iicci"),
        (":kind rdfs:subPropertyOf rdf:type .".into(), "iccci"),
        (format!("{mixed}; rdfs:domain :Tree ."), "icccc"),
        (format!("{mixed}; rdfs:range :Tree, xsd:string ."), "icccc"),
        // A literal is a rock, and so its owner is a tree.
        (
            format!(
                "{mixed}; rdfs:range :Rock . [owl:onProperty :o; owl:someValuesFrom :Rock] rdfs:subClassOf :Tree ."
            ),
            "iiuuu",
        ),
        // An individual is a literal, or two are the same boolean.
        (format!("{mixed}, owl:FunctionalProperty ."), "iiuuu"),
        (format!("{mixed}; rdfs:range xsd:boolean ."), "iuuuu"),
    ] {
        let triples: String = triples;
        let result = turtle(&triples).check(TREES, &["rdf", "rdfs", "horst", "rl", "el"]);
        let letter = |cell: &Cell| match cell.answers() {
            Complete => 'c',
            Incomplete => 'i',
            Undecided => 'u',
        };
        let found: String = result.cells.iter().map(letter).collect();
        assert_eq!(found, expected, "{triples}");
    }
}

#[test]
fn a_subproperty_of_type_blocks_a_class_that_has_no_rule() {
    let bench = turtle(":kind rdfs:subPropertyOf rdf:type .");
    assert_eq!(bench.answers("SELECT * { ?x a :Moss }", "rdf"), Undecided);
}

/// One slip in one of the N-Triples lines that have a term of the language.
fn damaged(lines: &[&str], at: usize, slip: u8) -> String {
    let mut words: Vec<String> = lines[at].split(' ').map(String::from).collect();
    let is_typing = words[1].contains(rdf::TYPE) && is_reserved(&words[2][1..]);
    let term = &mut words[if is_typing && slip.is_multiple_of(2) {
        2
    } else {
        1
    }];
    match slip / 2 {
        0 => _ = term.remove(term.len() - 2),
        1 => *term = format!("<{}unheardOf>", owl::NS),
        2 => {
            *term = term.replace(
                term.split('#').next().unwrap(),
                "<http://www.w3.org/2001/XMLSchema",
            )
        }
        3 => words[2] = "\"text\"".into(),
        4 => words[2] = "_:lost".into(),
        _ => words.clear(),
    }
    let line = words.join(" ");
    [&lines[..at], &[&*line], &lines[at + 1..]]
        .concat()
        .join("\n")
}

#[test]
fn damage_never_makes_an_incomplete_class_complete() {
    let (unread, proved, at_stake) = (Counter::new(0), Counter::new(0), Counter::new(0));
    let tbox = prop_oneof![
        3 => generate::tbox(HORN, 4),
        1 => generate::tbox(DISJUNCTION, 4),
        2 => generate::tbox(EVERYTHING, 3),
    ];
    let slips = prop::collection::vec((any::<prop::sample::Index>(), 0..12u8), 6);
    for_all(60, (tbox, slips), |(tbox, slips)| {
        let verdicts = |bench: Bench| {
            let bench = bench.with(|options| {
                options.limits.max_steps = 1;
                options.limits.max_search = 20;
                options.assume_consistent = true;
            });
            let of = |class| {
                let result = bench.check(&format!("Q(?x) <- <{NS}C{class}>(?x)"), &["rdfs", "rl"]);
                [0, 1].map(|at| result.cells[at].answers())
            };
            (0..generate::CLASSES).flat_map(of).collect::<Vec<_>>()
        };
        let text = random::bench(&tbox).analysis.ontology().tbox_ntriples(&[]);
        let (lines, whole): (Vec<&str>, _) = (text.lines().collect(), verdicts(document(&text)));
        for (at, slip) in slips {
            let text = damaged(&lines, at.index(lines.len()), slip);
            let bench = document(&text);
            if bench.analysis.ontology().unread.is_empty() {
                continue;
            }
            count(&unread, true);
            for (before, after) in whole.iter().zip(verdicts(bench)) {
                count(&proved, after == Complete);
                count(&at_stake, *before == Incomplete && after == Undecided);
                prop_assert!(*before != Incomplete || after != Complete, "{text}");
            }
        }
        Ok(())
    });
    assert!(
        unread.get() > 100 && proved.get() > 100 && at_stake.get() > 20,
        "{unread:?} {proved:?} {at_stake:?}"
    );
}
