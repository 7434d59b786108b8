//! OBO flat files.

use super::*;
use crate::owl::{Axiom, Extent};

const HEADER: &str = "format-version: 1.4\nontology: yard\nidspace: Y http://e/#\n";

fn obo(text: &str) -> Ontology {
    parse(format!("{HEADER}{text}")).unwrap()
}

#[test]
fn each_logical_tag_gives_its_axiom() {
    let term = [
        (
            "is_a: Y:B ! a comment {not=\"qualifiers\"}",
            "SubClassOf(:A :B)",
        ),
        ("is_a: Y:B {source=\"a, b ! c\"} ! b", "SubClassOf(:A :B)"),
        (
            "is_a: Y:B {gci_relation=\"Y:r\", gci_filler=\"Y:C\"}",
            "SubClassOf(ObjectIntersectionOf(:A ObjectSomeValuesFrom(:r :C)) :B)",
        ),
        (
            "equivalent_to: Y:B\ndisjoint_from: Y:C",
            "EquivalentClasses(:A :B) DisjointClasses(:A :C)",
        ),
        (
            "union_of: Y:B\nunion_of: Y:C",
            "EquivalentClasses(:A ObjectUnionOf(:B :C))",
        ),
        (
            "intersection_of: Y:B\nintersection_of: Y:r Y:C {cardinality=\"2\"}",
            "EquivalentClasses(:A ObjectIntersectionOf(:B ObjectExactCardinality(2 :r :C)))",
        ),
        (
            "relationship: Y:r Y:B",
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B))",
        ),
        (
            "relationship: Y:r Y:B {all_only=\"true\"}",
            "SubClassOf(:A ObjectAllValuesFrom(:r :B))",
        ),
        (
            "relationship: Y:r Y:B {cardinality=0}",
            "SubClassOf(:A ObjectAllValuesFrom(:r ObjectComplementOf(:B)))",
        ),
        (
            "relationship: Y:r Y:B {minCardinality=\"1\", maxCardinality=\"3\"}",
            "SubClassOf(:A ObjectIntersectionOf(ObjectMinCardinality(1 :r :B) ObjectMaxCardinality(3 :r :B)))",
        ),
        (
            "relationship: Y:r Y:B\n[Typedef]\nid: Y:r\nis_class_level: true",
            "SubClassOf(:A ObjectHasValue(:r :B))",
        ),
        (
            "relationship: near Y:B\n[Typedef]\nid: near\nxref: Y:r",
            "SubClassOf(:A ObjectSomeValuesFrom(:r :B))",
        ),
        (
            "relationship: Y:n Y:B\n[Typedef]\nid: Y:n\nis_metadata_tag: true\nis_a: Y:m",
            "SubAnnotationPropertyOf(:n :m)",
        ),
    ];
    let relation = [
        (
            "is_a: Y:s\ninverse_of: Y:t",
            "SubObjectPropertyOf(:r :s) InverseObjectProperties(:r :t)",
        ),
        (
            "domain: Y:A\nrange: Y:B",
            "ObjectPropertyDomain(:r :A) ObjectPropertyRange(:r :B)",
        ),
        (
            "holds_over_chain: Y:s Y:t\ntransitive_over: Y:u",
            "SubObjectPropertyOf(ObjectPropertyChain(:s :t) :r) SubObjectPropertyOf(ObjectPropertyChain(:r :u) :r)",
        ),
        (
            "is_transitive: true\nis_symmetric: false\nis_functional: true\nis_cyclic: true",
            "TransitiveObjectProperty(:r) FunctionalObjectProperty(:r)",
        ),
        (
            "equivalent_to: Y:s\ndisjoint_from: Y:t",
            "EquivalentObjectProperties(:r :s) DisjointObjectProperties(:r :t)",
        ),
    ];
    for (opening, cases) in [
        ("[Term]\nid: Y:A", &term[..]),
        ("[Typedef]\nid: Y:r", &relation),
    ] {
        for (clauses, axioms) in cases {
            assert_reads(&obo(&format!("{opening}\n{clauses}")), axioms);
        }
    }
    let embedded = r"owl-axioms: Prefix(:=<http://e/#>)\n\nOntology(\nSubClassOf(:A :B)\n)";
    assert_reads(&obo(embedded), "SubClassOf(:A :B)");
}

#[test]
fn ids_labels_instances_and_imports_are_read() {
    let ontology = obo(
        "import: other\n[Term]\nid: YARD:1\nname: tug\\, small\nrelationship: tows YARD:2\n\
         [Instance]\nid: Y:ada\ninstance_of: YARD:1\nrelationship: tows Y:bo",
    );
    let entity = |name: &str| &ontology.entities[&format!("http://purl.obolibrary.org/obo/{name}")];
    assert_eq!(entity("YARD_1").labels, ["tug, small"]);
    assert!(entity("yard#tows").is_object_property);
    assert_eq!(ontology.assertions.len(), 2);
    assert_eq!(
        ontology.missing_imports(),
        ["http://purl.obolibrary.org/obo/other.owl"]
    );
}

#[test]
fn no_line_is_dropped_in_silence() {
    for text in [
        "[Term]\nid: Y:A\nis-a: Y:B",
        "[Term]\nid: Y:A\nrelationshp: Y:r Y:B",
        "[Term]\nid: Y:A\nintersection_of: Y:B",
        "[Term]\nid: Y:A\ndomain: Y:B",
        "logical-definition-view-relation: Y:r",
    ] {
        assert_eq!(obo(text).unread[0].extent, Extent::Anything, "{text}");
    }
    assert_eq!(
        obo("[Typedef]\nid: Y:r\nunion_of: Y:s\nunion_of: Y:t")
            .unread
            .len(),
        2
    );
    assert!(
        obo("treat-xrefs-as-is_a: Z").notes[0]
            .text
            .to_string()
            .contains("treat-xrefs-as-is_a")
    );
    for (text, cause) in [
        (
            "[Term]\nname: a",
            "line 4: it is not valid OBO: this [Term] needs",
        ),
        (
            "[Term]\nid: Y:A\nis_a: Y:B Y:C",
            "line 6: it is not valid OBO: `is_a:` takes one id",
        ),
        (
            "[Term]\nid: Y:A\nrelationship: Y:r Y:B {cardinality=\"one\"}",
            "whole number",
        ),
        (
            "[Term]\nid: Y:A\nrelationship: Y:r Y:B {cardinality=",
            "two ids",
        ),
        ("[Trem]\nid: Y:A", "line 4"),
        (
            "owl-axioms: Ontology(SubClassOf(<a:A>))",
            "line 4: in its owl-axioms",
        ),
    ] {
        let message = parse(format!("{HEADER}{text}")).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

/// The "simple" release of an OBO ontology is the full one less its logical definitions.
#[test]
#[ignore = "needs ../shared/corpus"]
fn the_sequence_ontology_reads_as_its_owl_release_does() {
    let [flat, simple] = ["so.obo", "so-simple.owl"].map(|name| {
        let ontology = Ontology::load(&[project("../shared/corpus/field/so").join(name)]).unwrap();
        assert!(ontology.unread.is_empty());
        BTreeSet::from_iter(ontology.tbox.into_iter().map(|it| it.axiom))
    });
    assert_eq!(simple.difference(&flat).next(), None);
    let is_definition = |it: &&Axiom| matches!(it, Axiom::EquivalentClasses(_));
    let (definitions, others): (Vec<_>, Vec<_>) = flat.difference(&simple).partition(is_definition);
    assert!(!definitions.is_empty() && others.is_empty(), "{others:?}");
}
