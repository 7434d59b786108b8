//! Annotation properties, and assertions that are not plain facts.

use super::*;
use crate::logic::{Kind, Pred, RuleIndex};
use crate::normalise::Theory;
use crate::owl::write;
use crate::results::{Remark, Untranslated};

const AXIOMS: &str = "SubAnnotationPropertyOf(:n rdfs:label) AnnotationPropertyDomain(:n :A) AnnotationPropertyRange(:n :B)";

fn annotations(ontology: &Ontology) -> Vec<String> {
    let own = &ontology.annotations;
    let triples = own
        .properties()
        .flat_map(|property| own.annotation_triples(property));
    let mut lines: Vec<String> = triples
        .map(|triple| triple.to_string().replace("http://e/#", ""))
        .collect();
    lines.sort();
    lines
}

/// The kinds of the heads of the rules.
fn heads(ontology: &Ontology) -> Vec<Kind> {
    let rules = Theory::new(ontology).rules;
    rules
        .iter()
        .flat_map(|rule| rule.head_preds())
        .map(Pred::kind)
        .collect()
}

#[test]
fn annotation_axioms_and_assertions_read_alike_in_every_syntax() {
    let property = "<AnnotationProperty IRI='#n'/>";
    for ontology in [
        functional(&format!("{AXIOMS} AnnotationAssertion(:n :a \"x\") AnnotationAssertion(:n :a :b)")),
        turtle(
            ":n a owl:AnnotationProperty; rdfs:subPropertyOf rdfs:label; rdfs:domain :A; rdfs:range :B . :a :n 'x', :b .
             <http://e/> a owl:Ontology; :n 'header' .
             [a owl:Axiom; owl:annotatedSource :a; owl:annotatedProperty :n; owl:annotatedTarget 'x'; :n 'on an axiom'] .",
        ),
        parse(
            "Prefix: : <http://e/#> Ontology: AnnotationProperty: n SubPropertyOf: rdfs:label Domain: A Range: B
             Individual: a Annotations: n \"x\", n b",
        )
        .unwrap(),
        parse(owl_xml(&format!(
            "<SubAnnotationPropertyOf>{property}<AnnotationProperty abbreviatedIRI='rdfs:label'/></SubAnnotationPropertyOf>
             <AnnotationPropertyDomain>{property}<IRI>#A</IRI></AnnotationPropertyDomain>
             <AnnotationPropertyRange>{property}<IRI>#B</IRI></AnnotationPropertyRange>
             <AnnotationAssertion>{property}<IRI>#a</IRI><Literal>x</Literal></AnnotationAssertion>
             <AnnotationAssertion>{property}<IRI>#a</IRI><IRI>#b</IRI></AnnotationAssertion>"
        )))
        .unwrap(),
    ] {
        assert_reads(&ontology, AXIOMS);
        assert_eq!(annotations(&ontology), ["<a> <n> \"x\"", "<a> <n> <b>"]);
        assert!(ontology.assertions.is_empty());
        let text = ontology.tbox_ntriples(&[]);
        assert!(text.contains("<http://e/#n> <http://www.w3.org/2000/01/rdf-schema#subPropertyOf>"));
        assert_reads(&parse(text).unwrap(), AXIOMS);
        assert_reads(&parse(ontology.to_functional()).unwrap(), AXIOMS);
        let theory = Theory::new(&ontology);
        assert_eq!((theory.rules.len(), theory.vocabulary.len(), theory.untranslated.len()), (5, 6, 0));
    }
}

#[test]
fn a_link_to_a_logical_property_is_for_that_sort_alone() {
    for (triples, kind) in [
        (
            ":p a owl:ObjectProperty; rdfs:subPropertyOf rdfs:seeAlso .",
            Kind::ObjectProperty,
        ),
        (
            ":p a owl:DatatypeProperty; rdfs:subPropertyOf rdf:value .",
            Kind::DataProperty,
        ),
        (
            ":p a rdf:Property; rdfs:subPropertyOf rdfs:label .",
            Kind::DataProperty,
        ),
        (
            ":p a owl:DatatypeProperty . rdfs:label rdfs:subPropertyOf :p .",
            Kind::DataProperty,
        ),
    ] {
        let ontology = turtle(triples);
        assert_eq!(heads(&ontology), [kind], "{triples}");
        assert!(
            ontology.notes.is_empty() && ontology.unread.is_empty(),
            "{triples}"
        );
        assert!(!ontology.tbox_ntriples(&[]).contains("AnnotationProperty"));
    }
}

#[test]
fn a_class_expression_can_be_the_domain_of_an_annotation_property() {
    let ontology =
        turtle(":n a owl:AnnotationProperty; rdfs:domain [owl:intersectionOf (:A :B)] .");
    let theory = Theory::new(&ontology);
    assert_eq!(
        (
            theory.rules.len(),
            theory.vocabulary.len(),
            theory.untranslated.len()
        ),
        (4, 4, 0)
    );
    assert!(!ontology.entities["http://e/#n"].is_logical_property());
}

#[test]
fn a_domain_or_range_that_gives_no_answers_is_noted_and_blocks_nothing() {
    for ontology in [
        turtle(
            ":n a owl:AnnotationProperty; rdfs:domain owl:Class; rdfs:range xsd:date, :T, [owl:oneOf (1)] . :T a rdfs:Datatype .",
        ),
        functional(
            "Declaration(Datatype(:T)) AnnotationPropertyRange(:n :T) AnnotationPropertyDomain(:n rdfs:Resource)",
        ),
    ] {
        assert_reads(&ontology, "");
        assert!(
            matches!(&ontology.notes[0].text, Remark::IdleDomainsAndRanges(of) if of.first == ["<http://e/#n>"])
        );
    }
}

#[test]
fn assertions_that_are_not_plain_facts_are_axioms() {
    let axioms = "ClassAssertion(ObjectComplementOf(:A) :a) ClassAssertion(owl:Nothing :b)
        NegativeObjectPropertyAssertion(:p :a :b) NegativeDataPropertyAssertion(:d :a \"x\")";
    let facts = "ClassAssertion(:A :c) DifferentIndividuals(:a :b) DifferentIndividuals(:a :b :c)";
    let original = functional(&format!("{axioms} {facts}"));
    let all = original.tbox.iter().chain(&original.assertions);
    let in_rdf = parse(write::turtle(all.map(|sourced| &sourced.axiom))).unwrap();
    for ontology in [original, in_rdf] {
        assert_eq!((ontology.tbox.len(), ontology.assertions.len()), (4, 3));
        let theory = Theory::new(&ontology);
        assert_eq!(
            theory
                .rules
                .iter()
                .filter(|rule| rule.is_constraint())
                .count(),
            4
        );
        let text = ontology.tbox_ntriples(&[]);
        assert!(text.contains("#AllDifferent") && text.contains("#NegativePropertyAssertion"));
        let for_engines = parse(text).unwrap();
        assert_reads(&for_engines, axioms);
        assert_eq!(for_engines.assertions.len(), 1);
    }
}

#[test]
fn an_axiom_about_an_anonymous_individual_blocks_only_what_it_could_derive() {
    let theory = Theory::new(&functional(
        "ClassAssertion(ObjectAllValuesFrom(:p :A) _:x) SubClassOf(:A :B) SubClassOf(:C :A)",
    ));
    assert_eq!(
        (theory.rules.len(), &theory.untranslated[0].reason),
        (2, &Untranslated::AnonymousSubject)
    );
    let index = RuleIndex::new(theory.rules.clone());
    let matters = |class: &str| {
        let class = theory
            .symbols
            .pred(Kind::Class, &format!("http://e/#{class}"));
        theory.untranslated[0].matters_to(&index.answer_module([class]))
    };
    assert!(matters("B") && !matters("C"));
    assert!(!theory.untranslated[0].matters_to(&index.consistency_module()));
}

#[test]
fn a_variable_is_not_the_individual_with_its_iri() {
    let ontology = functional(
        "DLSafeRule(Body(DataPropertyAtom(:d Variable(:a) Variable(:v))) Head(ObjectPropertyAtom(:p Variable(:a) :a)))",
    );
    let written = write::turtle(ontology.tbox.iter().map(|sourced| &sourced.axiom));
    for ontology in [
        parse(written).unwrap(),
        parse(ontology.tbox_ntriples(&[])).unwrap(),
        ontology,
    ] {
        let theory = Theory::new(&ontology);
        let [subject, object] = theory.rules[0].disjuncts()[0][0].args;
        assert!(subject.is_var() && object.is_individual() && !theory.rules[0].is_existential());
        assert_eq!(theory.rules[0].constants().count(), 1);
    }
}
