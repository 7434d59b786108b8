//! RDF that is not tidy OWL 2 DL.

use super::*;
use crate::owl::Kind;

#[test]
fn undeclared_properties_take_their_kind_from_use() {
    for (triples, axioms) in [
        (":p rdfs:domain :A .", "ObjectPropertyDomain(:p :A)"),
        (
            ":p a owl:FunctionalProperty .",
            "FunctionalObjectProperty(:p)",
        ),
        (
            ":p a owl:FunctionalProperty . :a :p 1 .",
            "FunctionalDataProperty(:p)",
        ),
        (
            ":p rdfs:subPropertyOf :q . :q rdfs:range xsd:int .",
            "SubDataPropertyOf(:p :q) DataPropertyRange(:q xsd:int)",
        ),
        (
            ":p a owl:DatatypeProperty; rdfs:subPropertyOf :q . :q rdfs:subPropertyOf :r .",
            "SubDataPropertyOf(:p :q) SubDataPropertyOf(:q :r)",
        ),
        (
            ":p owl:equivalentProperty :q . :q a owl:DatatypeProperty .",
            "EquivalentDataProperties(:p :q)",
        ),
        (
            ":A rdfs:subClassOf [owl:onProperty :p; owl:hasValue 'x'] .",
            "SubClassOf(:A DataHasValue(:p \"x\"))",
        ),
        (
            ":A owl:hasKey (:p :q) . :q rdfs:range rdfs:Literal .",
            "HasKey(:A (:p) (:q)) DataPropertyRange(:q rdfs:Literal)",
        ),
        (
            ":p owl:propertyChainAxiom (:q [owl:inverseOf :r]) .",
            "SubObjectPropertyOf(ObjectPropertyChain(:q ObjectInverseOf(:r)) :p)",
        ),
        (
            ":p rdfs:range [a owl:DataRange; owl:oneOf (1)] .",
            "DataPropertyRange(:p DataOneOf(\"1\"^^xsd:integer))",
        ),
    ] {
        let ontology = turtle(triples);
        assert_reads(&ontology, axioms);
        assert!(
            ontology
                .inferred
                .iter()
                .any(|(iri, _)| iri == "http://e/#p" || iri == "http://e/#q"),
            "{triples}"
        );
    }
    assert_eq!(
        turtle(":p a rdf:Property . :a :p 'x' .").inferred,
        [("http://e/#p".to_owned(), Kind::DataProperty)]
    );
}

#[test]
fn an_annotation_property_in_a_logical_axiom_is_read_as_logical() {
    for (triples, axioms) in [
        (
            ":p a owl:TransitiveProperty; rdfs:domain :A .",
            "TransitiveObjectProperty(:p) ObjectPropertyDomain(:p :A)",
        ),
        (
            ":p rdfs:subPropertyOf :q . :q a owl:ObjectProperty .",
            "SubObjectPropertyOf(:p :q)",
        ),
        (
            ":p rdfs:subPropertyOf :q . :q rdfs:domain :A .",
            "SubObjectPropertyOf(:p :q) ObjectPropertyDomain(:q :A)",
        ),
    ] {
        let ontology = turtle(&format!(":p a owl:AnnotationProperty . {triples}"));
        assert_reads(&ontology, axioms);
        assert!(ontology.notes[0].text.to_string().contains("<http://e/#p>"));
    }
}

#[test]
fn annotations_of_every_shape_are_harmless() {
    let ontology = turtle(
        "<http://e/> a owl:Ontology, :Vocabulary; :creator [:name 'x'; :parts (1 2 [:a :b])]; owl:versionInfo '1' .
         :A a owl:Class, owl:DeprecatedClass; rdfs:subClassOf :B; rdfs:seeAlso [a rdf:Bag; rdf:_1 :x] .
         [a owl:Axiom; owl:annotatedSource :A; owl:annotatedProperty rdfs:subClassOf; owl:annotatedTarget :B; rdfs:comment 'c'] .
         [a owl:Restriction; owl:onProperty :p; owl:someValuesFrom :B] .
         :name rdfs:subPropertyOf rdfs:label . rdfs:label a owl:AnnotationProperty; rdfs:range rdfs:Literal .",
    );
    assert_reads(
        &ontology,
        "SubClassOf(:A :B) SubAnnotationPropertyOf(:name rdfs:label)",
    );
    assert!(ontology.assertions.is_empty());
}

#[test]
fn unusual_spellings_keep_their_meaning() {
    for (triples, axioms) in [
        (
            "[a owl:Axiom; owl:annotatedSource :A; owl:annotatedProperty rdfs:subClassOf; owl:annotatedTarget :B] .",
            "SubClassOf(:A :B)",
        ),
        (
            ":A a owl:Restriction; owl:onProperty :p; owl:allValuesFrom :B .",
            "EquivalentClasses(:A ObjectAllValuesFrom(:p :B))",
        ),
        (
            ":A owl:complementOf :B; owl:unionOf (:C) .",
            "EquivalentClasses(:A ObjectComplementOf(:B)) EquivalentClasses(:A :C)",
        ),
        (":A owl:unionOf () .", "EquivalentClasses(:A owl:Nothing)"),
        (
            "_:x owl:inverseOf :p, :q .",
            "EquivalentObjectProperties(:p :q)",
        ),
        (
            ":p owl:inverseOf [owl:inverseOf :q] .",
            "EquivalentObjectProperties(:p :q)",
        ),
        (
            "owl:Thing rdfs:subClassOf [owl:onProperty :p; owl:maxCardinality '1'] .",
            "SubClassOf(owl:Thing ObjectMaxCardinality(1 :p))",
        ),
        (
            "[owl:unionOf (:A :B)] rdfs:subClassOf :C .",
            "SubClassOf(ObjectUnionOf(:A :B) :C)",
        ),
        (
            ":A owl:unionOf _:l . :B owl:intersectionOf _:l . _:l rdf:first :C; rdf:rest (:D) .",
            "EquivalentClasses(:A ObjectUnionOf(:C :D)) EquivalentClasses(:B ObjectIntersectionOf(:C :D))",
        ),
        (
            ":T owl:onDatatype xsd:int; owl:withRestrictions ([xsd:minInclusive 1]) . :p rdfs:range :T .",
            "DatatypeDefinition(:T DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:integer)) DataPropertyRange(:p :T)",
        ),
        (
            ":p a owl:ObjectProperty, owl:DatatypeProperty; rdfs:domain :A .",
            "ObjectPropertyDomain(:p :A) DataPropertyDomain(:p :A)",
        ),
    ] {
        assert_reads(&turtle(triples), axioms);
    }
}

#[test]
fn what_stores_read_is_read() {
    for (triples, axioms) in [
        (
            ":p a owl:InverseFunctionalProperty; rdfs:range xsd:string .",
            "HasKey(owl:Thing () (:p)) DataPropertyRange(:p xsd:string)",
        ),
        (
            ":p a owl:ObjectProperty; rdfs:range xsd:string; rdfs:domain :A .",
            "DataPropertyRange(:p xsd:string) ObjectPropertyDomain(:p :A) DataPropertyDomain(:p :A)",
        ),
        (
            ":p a owl:ObjectProperty; rdfs:subPropertyOf :d . :d a owl:DatatypeProperty; rdfs:subPropertyOf :e .",
            "SubObjectPropertyOf(:p :d) SubObjectPropertyOf(:d :e) SubDataPropertyOf(:d :e)",
        ),
        (
            ":p a owl:ObjectProperty; owl:equivalentProperty :d . :d a owl:DatatypeProperty .",
            "EquivalentObjectProperties(:p :d) EquivalentDataProperties(:p :d)",
        ),
        (
            ":A a owl:Class; owl:sameAs :B . :C owl:sameAs :B .",
            "EquivalentClasses(:A :B) EquivalentClasses(:B :C)",
        ),
        (
            ":d a owl:DatatypeProperty; owl:sameAs :e .",
            "EquivalentDataProperties(:d :e)",
        ),
        (
            ":A a owl:Class, owl:NamedIndividual; owl:sameAs :b . :b a owl:NamedIndividual .",
            "",
        ),
        (
            ":n owl:sameAs rdfs:label .",
            "SubAnnotationPropertyOf(:n rdfs:label) SubAnnotationPropertyOf(rdfs:label :n)",
        ),
        (
            ":p rdfs:subPropertyOf rdf:type .",
            "SubAnnotationPropertyOf(:p rdf:type)",
        ),
    ] {
        assert_reads(&turtle(triples), axioms);
    }
}

#[test]
fn what_could_carry_meaning_is_unread_and_still_reaches_reasoners() {
    for (triples, why) in [
        (":A owl:subClassOf :B .", "spelling"),
        (":p a owl:TransitivProperty .", "spelling"),
        (
            ":A rdfs:subClassOf [a owl:Restriction; owl:onProperty :p] .",
            "not a whole",
        ),
        (":A rdfs:subClassOf [owl:someValuesFrom :B] .", "onProperty"),
        (
            ":A rdfs:subClassOf [owl:onProperty :p, :q; owl:someValuesFrom :B] .",
            "several values",
        ),
        (
            ":A rdfs:subClassOf [owl:onProperty :p; owl:minCardinality 1; owl:maxCardinality 2] .",
            "several expressions",
        ),
        (
            ":A rdfs:subClassOf [owl:onProperty :p; owl:minCardinality -1] .",
            "whole number",
        ),
        (
            ":A rdfs:subClassOf [owl:onProperty :p; owl:qualifiedCardinality 1] .",
            "onClass",
        ),
        (":A rdfs:subClassOf 'B' .", "literal"),
        (
            ":A rdfs:subClassOf _:x . _:x owl:complementOf _:x .",
            "contains itself",
        ),
        (
            ":A owl:unionOf _:l . _:l rdf:first :B; rdf:rest _:l .",
            "circle",
        ),
        (":A owl:unionOf :B .", "list"),
        (":A owl:onProperty :p .", "not whole"),
        (":p owl:propertyChainAxiom (:q []) .", "blank node"),
        (":p rdfs:subPropertyOf rdfs:subClassOf .", "language itself"),
        ("rdfs:Resource rdfs:subClassOf :A .", "language itself"),
        (":a a [owl:onProperty :p] .", "not a whole"),
        (
            "[owl:sourceIndividual :a; owl:assertionProperty :p] .",
            "targetIndividual",
        ),
        (
            ":p a owl:DatatypeProperty, owl:TransitiveProperty .",
            "data property",
        ),
        (":p owl:sameAs rdf:type .", "language itself"),
        (
            ":Kind rdfs:subClassOf owl:TransitiveProperty . :p a :Kind .",
            "language itself",
        ),
        ("[owl:members (:A :B)] .", "AllDisjointClasses"),
        (
            "[a owl:Axiom; owl:annotatedSource :A; owl:annotatedTarget :B] .",
            "not whole",
        ),
        (
            "[a swrl:Imp; swrl:body (); swrl:head ([swrl:argument1 :x])] .",
            "atom",
        ),
    ] {
        let ontology = turtle(triples);
        assert!(
            ontology
                .unread
                .iter()
                .any(|unread| unread.why.to_string().contains(why)),
            "{triples}: {:?}",
            ontology.unread
        );
        assert!(ontology.to_functional().starts_with("# Not read: "));
        assert!(
            !parse(ontology.tbox_ntriples(&[]))
                .unwrap()
                .unread
                .is_empty(),
            "{triples}"
        );
    }
}

#[test]
fn anonymous_individuals_of_two_files_stay_apart() {
    let rdf =
        format!("{TURTLE_PREFIXES}:A rdfs:subClassOf [owl:onProperty :p; owl:hasValue _:x] .");
    let ofn = "Prefix(:=<http://e/#>) Ontology(SubClassOf(:A ObjectHasValue(:p _:x)) SubClassOf(:A ObjectHasValue(:p _:x)))";
    let files = [
        ("a.ttl", &*rdf),
        ("b.ttl", &*rdf),
        ("c.ofn", ofn),
        ("d.ofn", ofn),
    ];
    let folder = folder(&files);
    let ontology = Ontology::load(&files.map(|(name, _)| folder.path().join(name))).unwrap();
    assert_eq!(ontology.tbox.len(), 4);
    assert_eq!(parse(ontology.tbox_ntriples(&[])).unwrap().tbox.len(), 4);
}

#[test]
fn reasoners_get_the_users_spelling_without_facts_or_imports() {
    let ontology = turtle(
        "<http://e/> a owl:Ontology; owl:imports <http://e/other> .
         :A owl:intersectionOf (:C :B); rdfs:label 'a' . :p rdfs:domain :A .
         :fact a :A, owl:NamedIndividual; :p :fact; owl:sameAs :fact2 .
         [a owl:AllDifferent; owl:distinctMembers (:fact :fact3)] .
         :fact owl:differentFrom 'fact' .",
    );
    let extra = functional("SubClassOf(:B ObjectSomeValuesFrom(:q :E))")
        .tbox
        .remove(0)
        .axiom;
    let text = ontology.tbox_ntriples(&[extra]);
    assert!(text.contains("<http://e/#A> <http://www.w3.org/2002/07/owl#intersectionOf> _:"));
    assert!(
        !["fact", "imports", "label", "equivalentClass"]
            .iter()
            .any(|word| text.contains(word)),
        "{text}"
    );
    let again = parse(text).unwrap();
    assert_reads(
        &again,
        "EquivalentClasses(:A ObjectIntersectionOf(:B :C)) ObjectPropertyDomain(:p :A) SubClassOf(:B ObjectSomeValuesFrom(:q :E))",
    );
    assert!(again.inferred.is_empty());
}
