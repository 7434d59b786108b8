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
            "<a> <other> <b>",
            "<a> <p> _:d1n0",
        ]
    );
    assert!(
        ["a.ttl", "sameAs", "wrong", "subClassOf"]
            .iter()
            .all(|word| data.warnings[0].contains(word))
    );
    assert!(data.warnings[1].contains("ObjectComplementOf"));
    assert!(data.warnings[2].ends_with("does not have: <http://e/#other>."));
}
