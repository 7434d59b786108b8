use super::*;
use crate::load::load_data;

#[test]
fn data_gives_its_plain_assertions_and_names_the_rest() {
    let rdf = format!(
        "{TURTLE_PREFIXES}<http://e/data> a owl:Ontology; owl:imports <http://e/absent>; :p :x .
         :a a :A, owl:NamedIndividual; :p _:x; :d 1; rdfs:label 'a'; :note 'n'; owl:sameAs :b; :p 'wrong'; :other :b .
         :A rdfs:subClassOf :B ."
    );
    let ofn = "Prefix(:=<http://e/#>) Ontology(ClassAssertion(:A :a) ObjectPropertyAssertion(ObjectInverseOf(:p) _:x :a)
        ClassAssertion(ObjectComplementOf(:A) :b))";
    let folder = folder(&[("a.ttl", &rdf), ("b.ofn", ofn)]);
    let ontology = functional(
        "ObjectPropertyDomain(:p :A) DataPropertyDomain(:d :A) Declaration(AnnotationProperty(:note))",
    );
    let data = load_data(
        &[folder.path().join("a.ttl"), folder.path().join("b.ofn")],
        &ontology,
    )
    .unwrap();
    let triples: Vec<String> = data
        .triples
        .iter()
        .map(|triple| triple.to_string().replace("http://e/#", ""))
        .collect();
    assert_eq!(
        triples,
        [
            "<a> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <A>",
            "<a> <p> _:d0n0",
            "<a> <d> \"1\"^^<http://www.w3.org/2001/XMLSchema#integer>",
            "<a> <http://www.w3.org/2000/01/rdf-schema#label> \"a\"",
            "<a> <note> \"n\"",
            "<a> <http://www.w3.org/2002/07/owl#sameAs> <b>",
            "<a> <other> <b>",
            "<a> <p> _:d1n0",
        ]
    );
    let expected = [
        &["a.ttl", "has axioms", "subClassOf", "as an ontology"][..],
        &["a.ttl", "wrong"],
        &["b.ofn", "ObjectComplementOf"],
        &["does not have: <http://e/#other>."],
    ];
    assert_eq!(data.warnings.len(), expected.len());
    for (warning, words) in data.warnings.iter().zip(expected) {
        let warning = warning.to_string();
        assert!(words.iter().all(|word| warning.contains(word)), "{warning}");
    }
}

#[test]
fn assertions_that_are_no_plain_facts_join_the_axioms() {
    let rdf = format!(
        "{TURTLE_PREFIXES}:a a :A, [owl:unionOf (:B [owl:onProperty :p; owl:hasValue :b])]; :parts (:b :c) .
         [a owl:NegativePropertyAssertion; owl:sourceIndividual :a; owl:assertionProperty :p; owl:targetIndividual :c] ."
    );
    let ofn = "Prefix(:=<http://e/#>) Ontology(NegativeObjectPropertyAssertion(:p :a :c) ClassAssertion(:A :a)
        ClassAssertion(ObjectUnionOf(:B ObjectHasValue(:p :b)) :a))";
    let folder = folder(&[
        ("a.ttl", &rdf),
        ("b.ofn", ofn),
        ("o.ofn", "Ontology(<urn:o>)"),
    ]);
    for (name, facts) in [("a.ttl", 6), ("b.ofn", 1)] {
        let options = LoadOptions {
            data: vec![folder.path().join(name)],
            ..LoadOptions::default()
        };
        let ontology = crate::load::load(&[folder.path().join("o.ofn")], &options).unwrap();
        assert_reads(
            &ontology,
            "NegativeObjectPropertyAssertion(:p :a :c) ClassAssertion(ObjectUnionOf(:B ObjectHasValue(:p :b)) :a)",
        );
        let data = load_data(&options.data, &ontology).unwrap();
        assert_eq!((data.triples.len(), data.is_partial), (facts, false));
    }
}

#[test]
fn all_different_gives_each_pair_and_annotations_are_kept() {
    let rdf = format!(
        "{TURTLE_PREFIXES}[a owl:AllDifferent; owl:distinctMembers (:a :b :c)] . :a rdfs:seeAlso :b ."
    );
    let ofn = "Prefix(:=<http://e/#>) Ontology(DifferentIndividuals(:a :b :c) AnnotationAssertion(rdfs:seeAlso :a :b))";
    let circular =
        format!("{TURTLE_PREFIXES}[owl:distinctMembers _:l] . _:l rdf:first :a; rdf:rest _:l .");
    let folder = folder(&[("a.ttl", &rdf), ("b.ofn", ofn), ("c.ttl", &circular)]);
    let read = |name| load_data(&[folder.path().join(name)], &functional("")).unwrap();
    for data in [read("a.ttl"), read("b.ofn")] {
        let differences = data
            .triples
            .iter()
            .filter(|triple| triple.predicate.as_str().ends_with("differentFrom"));
        assert_eq!(
            (differences.count(), data.triples.len(), data.is_partial),
            (3, 4, false)
        );
    }
    assert!(read("c.ttl").is_partial);
}

#[test]
fn the_axioms_of_the_ontology_s_own_file_leave_the_data_whole() {
    let text = format!("{TURTLE_PREFIXES}:A rdfs:subClassOf :B . :a a :A, [owl:complementOf :C] .");
    let folder = folder(&[
        ("own.ttl", &text),
        ("other.ttl", &format!("{text} :B rdfs:subClassOf :C .")),
    ]);
    let ontology = Ontology::load(&[folder.path().join("own.ttl")]).unwrap();
    let read = |name| load_data(&[folder.path().join(name)], &ontology).unwrap();
    assert!(!read("own.ttl").is_partial && read("other.ttl").is_partial);
    assert_eq!(read("own.ttl").triples.len(), 1);
}

#[test]
fn an_ill_typed_fact_in_the_ontology_makes_the_data_partial() {
    for ontology in [
        turtle(":p a owl:ObjectProperty . :a :p 'x' ."),
        functional("Declaration(ObjectProperty(:p)) AnnotationAssertion(:p :a \"x\")"),
    ] {
        assert_eq!(ontology.annotations.properties().count(), 0);
        assert!(load_data(&[], &ontology).unwrap().is_partial);
    }
}
