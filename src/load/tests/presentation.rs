//! Names, notations, profiles and the summary, on ontologies that are easiest to write as text.

use super::*;
use crate::owl::profile::Profile;
use crate::owl::{Kind, NameStyle, Names, Notation};

#[test]
fn a_short_name_is_never_ambiguous() {
    let ontology = turtle(
        "@prefix x: <http://x/> .
         :A a owl:Class; rdfs:label 'Kater'@de, \"Tom's cat\"@en . x:A a owl:Class . <http://y/A> a owl:Class .
         :B a owl:Class; rdfs:label 'C' . :C a owl:Class; rdfs:label '猫'@ja .
         :D a owl:Class; rdfs:label 'twin' . :E a owl:Class; rdfs:label 'twin' . :some a owl:Class . <http://e/#a.b> a owl:Class .",
    );
    let (names, labels) = (
        Names::new(&ontology, NameStyle::Names),
        Names::new(&ontology, NameStyle::Labels),
    );
    for (iri, name, label) in [
        ("http://e/#A", ":A", "'Tom\\'s cat'"),
        ("http://x/A", "x:A", "x:A"),
        ("http://y/A", "<http://y/A>", "<http://y/A>"),
        ("http://e/#B", "B", "'C'"),
        ("http://e/#C", "C", "猫"),
        ("http://e/#D", "D", "D"),
        ("http://e/#some", ":some", ":some"),
        ("http://e/#a.b", "<http://e/#a.b>", "<http://e/#a.b>"),
        (
            "http://unknown/B",
            "<http://unknown/B>",
            "<http://unknown/B>",
        ),
        (
            "http://www.w3.org/2002/07/owl#Thing",
            "owl:Thing",
            "owl:Thing",
        ),
    ] {
        assert_eq!((&*names.short(iri), &*labels.short(iri)), (name, label));
    }
}

#[test]
fn axioms_are_shown_in_both_notations() {
    for (axiom, manchester, dl) in [
        (
            "SubClassOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:p) ObjectUnionOf(:B :C))) owl:Nothing)",
            "A and (inverse p some (B or C)) SubClassOf owl:Nothing",
            "A ⊓ ∃p⁻.(B ⊔ C) ⊑ ⊥",
        ),
        (
            "EquivalentClasses(:A ObjectMaxCardinality(1 :p))",
            "A EquivalentTo p max 1",
            "A ≡ ≤1 p.⊤",
        ),
        ("DisjointClasses(:A :B)", "A DisjointWith B", "A ⊓ B ⊑ ⊥"),
        (
            "DisjointClasses(:A :B :C)",
            "DisjointClasses: A, B, C",
            "Disjoint(A, B, C)",
        ),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:q :p) :p)",
            "q o p SubPropertyOf p",
            "q ∘ p ⊑ p",
        ),
        ("ObjectPropertyDomain(:p :A)", "p Domain A", "∃p.⊤ ⊑ A"),
        ("ObjectPropertyRange(:p :A)", "p Range A", "⊤ ⊑ ∀p.A"),
        (
            "TransitiveObjectProperty(:p)",
            "Transitive: p",
            "Transitive(p)",
        ),
        (
            "SubClassOf(:A DataHasValue(:d \"a\nb\"))",
            "A SubClassOf d value \"a\\nb\"",
            "A ⊑ ∃d.{\"a\\nb\"}",
        ),
        (
            "DataPropertyRange(:d DatatypeRestriction(xsd:int xsd:minInclusive \"1\"^^xsd:integer))",
            "d Range xsd:int[>= 1]",
            "⊤ ⊑ ∀d.xsd:int[≥ 1]",
        ),
        (
            "DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head(ObjectPropertyAtom(:p Variable(:x) :a)))",
            "A(?x) -> p(?x, a)",
            "A(?x) → p(?x, a)",
        ),
    ] {
        let ontology = functional(axiom);
        let show = |notation| {
            Names::new(&ontology, NameStyle::Names).axiom(&ontology.tbox[0].axiom, notation)
        };
        assert_eq!(
            (&*show(Notation::Manchester), &*show(Notation::Dl)),
            (manchester, dl)
        );
    }
}

#[test]
fn profiles_follow_their_grammars() {
    for (axiom, expected) in [
        ("SubClassOf(:A :B)", "EL QL RL"),
        ("SubClassOf(owl:Thing :B)", "EL QL"),
        ("SubClassOf(:A ObjectSomeValuesFrom(:p :B))", "EL QL"),
        (
            "SubClassOf(:A ObjectSomeValuesFrom(ObjectInverseOf(:p) :B))",
            "QL",
        ),
        ("SubClassOf(ObjectSomeValuesFrom(:p :B) :A)", "EL RL"),
        (
            "SubClassOf(ObjectSomeValuesFrom(:p owl:Thing) :A)",
            "EL QL RL",
        ),
        ("SubClassOf(ObjectUnionOf(:A :B) :C)", "RL"),
        ("SubClassOf(:C ObjectUnionOf(:A :B))", ""),
        ("SubClassOf(:A ObjectComplementOf(:B))", "QL RL"),
        ("SubClassOf(:A ObjectAllValuesFrom(:p :B))", "RL"),
        ("SubClassOf(:A ObjectMaxCardinality(1 :p))", "RL"),
        ("SubClassOf(:A ObjectMaxCardinality(2 :p))", ""),
        ("SubClassOf(:A ObjectOneOf(:a))", "EL"),
        ("SubClassOf(ObjectOneOf(:a :b) :A)", "RL"),
        ("SubClassOf(:A ObjectHasValue(:p _:x))", "RL"),
        ("SubClassOf(:A ObjectHasSelf(:p))", "EL"),
        (
            "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectHasValue(:p :a)))",
            "EL RL",
        ),
        (
            "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectSomeValuesFrom(:p :C)))",
            "EL",
        ),
        ("DisjointUnion(:A :B :C)", ""),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:p :q) :r)",
            "EL RL",
        ),
        (
            "SubObjectPropertyOf(ObjectPropertyChain(:p ObjectInverseOf(:q)) :r)",
            "RL",
        ),
        ("SubObjectPropertyOf(:p owl:topObjectProperty)", "EL QL"),
        ("InverseObjectProperties(:p :q)", "QL RL"),
        ("ReflexiveObjectProperty(:p)", "EL QL"),
        ("FunctionalObjectProperty(:p)", "RL"),
        ("FunctionalDataProperty(:d)", "EL RL"),
        ("DataPropertyRange(:d xsd:boolean)", "RL"),
        ("DataPropertyRange(:d owl:real)", "EL QL"),
        ("DataPropertyRange(:d xsd:date)", ""),
        ("DataPropertyRange(:d DataOneOf(\"a\"))", "EL"),
        (
            "SubClassOf(DataSomeValuesFrom(:d DatatypeRestriction(xsd:integer xsd:minInclusive \"1\"^^xsd:integer)) :A)",
            "",
        ),
        ("HasKey(:A (ObjectInverseOf(:p)) ())", "RL"),
        ("DLSafeRule(Body() Head(ClassAtom(:A :a)))", ""),
    ] {
        let ontology = functional(axiom);
        let inside = Profile::ALL
            .iter()
            .filter(|profile| profile.admits(&ontology.tbox[0].axiom));
        assert_eq!(
            inside
                .map(|profile| format!("{profile:?}").to_uppercase())
                .collect::<Vec<_>>()
                .join(" "),
            expected,
            "{axiom}"
        );
    }
}

#[test]
fn the_summary_counts_and_lists() {
    let ontology = turtle(
        "[] owl:imports <http://e/b> . :A a owl:Class; rdfs:subClassOf :B, owl:Thing . :p a owl:SymmetricProperty . :a a :A .",
    );
    let summary = ontology.summary(
        &Names::new(&ontology, NameStyle::Names),
        Notation::Manchester,
    );
    assert_eq!(summary.entities[&Kind::Class], 2);
    let json = serde_json::to_value(&summary).unwrap();
    assert_eq!(
        json["tbox"],
        serde_json::json!({"SubClassOf": 2, "SymmetricObjectProperty": 1})
    );
    assert_eq!(json["assertions"], serde_json::json!({"ClassAssertion": 1}));
    assert_eq!(
        json["inferred"],
        serde_json::json!({"class": ["http://e/#B"], "object-property": ["http://e/#p"]})
    );
    assert_eq!(json["imports"][0]["resolution"], "missing");
    assert_eq!(
        json["profiles"][0],
        serde_json::json!({"profile": "EL", "outside": ["Symmetric: p"]})
    );
}
