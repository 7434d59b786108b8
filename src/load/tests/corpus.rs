//! Public ontologies, against OWLAPI's reading of them.

use super::*;
use crate::load::load_data;
use crate::owl::profile::Profile;
use crate::owl::{is_all_different, write};

const SOURCES: [&str; 15] = [
    "galen/full.owl",
    "galen/module.owl",
    "lubm/univ-bench.owl",
    "ontologies/brick.ttl",
    "ontologies/foaf.rdf",
    "ontologies/lubm-owl1.owl",
    "ontologies/org.ttl",
    "ontologies/owl2bench-DL.owl",
    "ontologies/pizza.owl",
    "ontologies/prov-o.ttl",
    "ontologies/ro.owl",
    "ontologies/sosa.ttl",
    "ontologies/ssn.ttl",
    "ontologies/uobm.owl",
    "ontologies/wine.owl",
];

/// Inverse functional, with literal values.
const FOAF_KEYS: [&str; 6] = [
    "mbox_sha1sum",
    "aimChatID",
    "icqChatID",
    "msnChatID",
    "yahooChatID",
    "jabberID",
];

fn corpus(path: &str) -> PathBuf {
    project("../shared/corpus").join(path)
}

/// Axioms that the file states and OWLAPI does not read.
fn lost_by_owlapi(source: &str) -> String {
    let foaf = |axioms: &str| {
        axioms
            .replace('[', "<http://xmlns.com/foaf/0.1/")
            .replace(']', ">")
    };
    match source {
        "ontologies/foaf.rdf" => {
            // OWLAPI takes an `rdf:Property` for an annotation property wherever it has not yet seen
            // it in another role, and so loses its domain, range and superproperty.
            let mut axioms = "DataPropertyDomain([name] rdfs:Resource) DataPropertyRange([name] rdfs:Literal)
                ObjectPropertyDomain([sha1] [Document])"
                .to_owned();
            // OWLAPI reads the other axioms of these as about object properties, and drops the superproperty.
            for name in FOAF_KEYS {
                axioms += &format!("DataPropertyDomain([{name}] [Agent]) HasKey(owl:Thing () ([{name}]))");
            }
            for name in &FOAF_KEYS[1..] {
                axioms += &format!("SubDataPropertyOf([{name}] [nick])");
            }
            foaf(&axioms)
        }
        // `org:purpose` is an `rdf:Property`, as above, and `foaf:member` is not declared.
        "ontologies/org.ttl" => foaf(
            "ObjectPropertyDomain(<http://www.w3.org/ns/org#purpose> <http://www.w3.org/ns/org#Organization>)
             EquivalentObjectProperties(<http://www.w3.org/ns/org#hasMember> [member])",
        ),
        // Declared as both object and annotation properties. OWLAPI reads the domain as the
        // former's and the range as the latter's.
        "ontologies/prov-o.ttl" => ["specializationOf", "wasRevisionOf"]
            .map(|name| format!("ObjectPropertyRange(<http://www.w3.org/ns/prov#{name}> <http://www.w3.org/ns/prov#Entity>)"))
            .concat(),
        _ => String::new(),
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn no_axiom_of_owlapis_reading_is_missing_and_none_is_invented() {
    for source in SOURCES {
        let ontology = Ontology::load(&[corpus(source)]).unwrap();
        let mut ours = tbox(&parse(ontology.to_functional()).unwrap());
        let mut theirs =
            tbox(&Ontology::load(&[corpus(source).with_extension("owlapi.ofn")]).unwrap());
        let is_about_key = |axiom: &str| {
            FOAF_KEYS
                .iter()
                .any(|name| axiom.contains(&format!("foaf/0.1/{name}>")))
        };
        theirs.retain(|axiom| !(axiom.contains("ObjectProperty") && is_about_key(axiom)));
        // OWLAPI's reading was saved with its logical axioms only.
        ours.retain(|axiom| {
            !axiom
                .trim_start_matches("Sub")
                .starts_with("AnnotationProperty")
        });
        // The wine ontology says that Wine is equivalent to itself, which OWLAPI has no way to write.
        ours.retain(|axiom| {
            !(axiom.starts_with("EquivalentClasses(<")
                && axiom.matches("#Wine>").count() == 2
                && axiom.matches('<').count() == 2)
        });
        assert_eq!(
            theirs.difference(&ours).collect::<Vec<_>>(),
            Vec::<&String>::new(),
            "missing from {source}"
        );
        assert_eq!(
            &ours - &theirs,
            tbox(&functional(&lost_by_owlapi(source))),
            "invented in {source}"
        );
        assert!(
            ontology.unread.is_empty(),
            "{source}: {:?}",
            ontology.unread
        );
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn what_reasoners_and_users_are_given_reads_back_the_same() {
    for source in SOURCES {
        let ontology = Ontology::load(&[corpus(source)]).unwrap();
        let text = ontology.tbox_ntriples(&[]);
        assert!(
            text == Ontology::load(&[corpus(source)])
                .unwrap()
                .tbox_ntriples(&[]),
            "{source}"
        );
        let axioms = || ontology.tbox.iter().map(|sourced| &sourced.axiom);
        for text in [text, write::turtle(axioms()), write::rdf_xml(axioms())] {
            let again = parse(text).unwrap();
            assert_eq!(
                &tbox(&again) ^ &tbox(&ontology),
                BTreeSet::new(),
                "{source}"
            );
            assert!(
                again
                    .assertions
                    .iter()
                    .all(|fact| is_all_different(&fact.axiom))
                    && again.imports.is_empty(),
                "{source}"
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn the_rewriting_benchmark_is_in_ql() {
    for name in ["A", "AX", "G", "P1", "P5", "P5X", "S", "U", "UX", "V"] {
        let ontology = Ontology::load(&[corpus(&format!("rewriting/{name}.owl"))]).unwrap();
        assert!(
            !ontology.tbox.is_empty() && ontology.unread.is_empty(),
            "{name}"
        );
        assert_eq!(
            Profile::Ql
                .outside(&ontology)
                .next()
                .map(|sourced| &sourced.axiom),
            None,
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/corpus"]
fn lubm_has_all_its_assertions() {
    let ontology = Ontology::load(&[corpus("lubm/univ-bench.owl")]).unwrap();
    let paths: Vec<PathBuf> = (0..15)
        .map(|n| corpus(&format!("lubm/data/University0_{n}.owl")))
        .collect();
    let data = load_data(&paths, &ontology).unwrap();
    assert_eq!(data.warnings, []);
    assert_eq!(data.triples.len(), 100_543);
}
