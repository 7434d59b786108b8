//! What we write reads back as the same axioms.

use horned_owl::model::{
    Component, ComponentKind, EquivalentClasses, EquivalentDataProperties,
    EquivalentObjectProperties, Kinded, SameIndividual,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::owl::{Axiom, NameStyle, Names, Notation, is_all_different, write};

/// A grammar of functional syntax. A word in braces is a rule, and a rule's first choice ends it.
const GRAMMAR: [(&str, &[&str]); 13] = [
    (
        "class",
        &[
            ":A",
            ":B",
            ":Ü",
            "<http://x/1?a=b&c>",
            "owl:Thing",
            "owl:Nothing",
        ],
    ),
    ("p", &[":p", ":q", "<http://x/2>"]),
    (
        "role",
        &[
            "{p}",
            "{p}",
            "ObjectInverseOf({p})",
            "owl:topObjectProperty",
        ],
    ),
    ("d", &[":d", ":e", ":f"]),
    ("i", &[":a", ":b", ":c", ":A"]),
    ("n", &["0", "1", "7"]),
    (
        "literal",
        &[
            "\"\"",
            "\" \"",
            "\"é\\\"\\\\<&\n'\"",
            "\"x\"@en-gb",
            "\"01\"^^xsd:integer",
            "\"x\"^^:T",
        ],
    ),
    (
        "range",
        &[
            "xsd:int",
            "rdfs:Literal",
            ":T",
            "DataIntersectionOf({range} {range})",
            "DataUnionOf({range} {range})",
            "DataComplementOf({range})",
            "DataOneOf({literal} {literal})",
            "DatatypeRestriction(xsd:string xsd:minLength {literal} rdf:langRange {literal})",
        ],
    ),
    (
        "c",
        &[
            "{class}",
            "{class}",
            "{class}",
            "{class}",
            "ObjectIntersectionOf({c} {c})",
            "ObjectUnionOf({c} {c} {c})",
            "ObjectComplementOf({c})",
            "ObjectOneOf({i} {i})",
            "ObjectSomeValuesFrom({role} {c})",
            "ObjectAllValuesFrom({role} {c})",
            "ObjectHasValue({role} {i})",
            "ObjectHasSelf({role})",
            "ObjectMinCardinality({n} {role} {c})",
            "ObjectMaxCardinality({n} {role} {c})",
            "ObjectExactCardinality({n} {role} {c})",
            "DataSomeValuesFrom({d} {range})",
            "DataAllValuesFrom({d} {range})",
            "DataHasValue({d} {literal})",
            "DataMinCardinality({n} {d} {range})",
            "DataMaxCardinality({n} {d} {range})",
            "DataExactCardinality({n} {d} {range})",
        ],
    ),
    ("x", &["Variable(:x)", "Variable(:y)", "{i}"]),
    ("v", &["Variable(:v)", "{literal}"]),
    (
        "atom",
        &[
            "ClassAtom({c} {x})",
            "DataRangeAtom({range} {v})",
            "ObjectPropertyAtom({role} {x} {x})",
            "DataPropertyAtom({d} Variable(:x) {v})",
            "BuiltInAtom(<http://www.w3.org/2003/11/swrlb#add> {v} {v} {v})",
            "SameIndividualAtom({x} {x})",
            "DifferentIndividualsAtom({x} {x})",
        ],
    ),
    (
        "axiom",
        &[
            "SubClassOf({c} {c})",
            "EquivalentClasses({c} {c})",
            "EquivalentClasses({c} {c} {c})",
            "DisjointClasses({c} {c})",
            "DisjointClasses({c} {c} {c} {c})",
            "DisjointUnion(:A {c} {c} {c})",
            "SubObjectPropertyOf({role} {role})",
            "SubObjectPropertyOf(ObjectPropertyChain({role} {role} {role}) {role})",
            "EquivalentObjectProperties({role} {role} {role})",
            "DisjointObjectProperties({role} {role})",
            "DisjointObjectProperties({role} {role} {role})",
            "InverseObjectProperties({role} {role})",
            "ObjectPropertyDomain({role} {c})",
            "ObjectPropertyRange({role} {c})",
            "FunctionalObjectProperty({role})",
            "InverseFunctionalObjectProperty({role})",
            "ReflexiveObjectProperty({role})",
            "IrreflexiveObjectProperty({role})",
            "SymmetricObjectProperty({role})",
            "AsymmetricObjectProperty({role})",
            "TransitiveObjectProperty({role})",
            "SubDataPropertyOf({d} {d})",
            "EquivalentDataProperties({d} {d} {d})",
            "DisjointDataProperties({d} {d})",
            "DisjointDataProperties({d} {d} {d})",
            "DataPropertyDomain({d} {c})",
            "DataPropertyRange({d} {range})",
            "FunctionalDataProperty({d})",
            "DatatypeDefinition(:U {range})",
            "HasKey({c} ({role} {role}) ({d}))",
            "SameIndividual(:a :b :c)",
            "DifferentIndividuals({i} {i})",
            "DifferentIndividuals({i} {i} {i})",
            "ClassAssertion({c} {i})",
            "ObjectPropertyAssertion({p} {i} {i})",
            "NegativeObjectPropertyAssertion({role} {i} {i})",
            "DataPropertyAssertion({d} {i} {literal})",
            "NegativeDataPropertyAssertion({d} {i} {literal})",
            "DLSafeRule(Body({atom} {atom}) Head({atom}))",
        ],
    ),
];

fn expand(template: &str, choices: &mut impl Iterator<Item = usize>) -> String {
    let Some((before, rest)) = template.split_once('{') else {
        return template.into();
    };
    let (rule, after) = rest.split_once('}').unwrap();
    let (_, options) = GRAMMAR.iter().find(|(name, _)| *name == rule).unwrap();
    let chosen = expand(
        options[choices.next().unwrap_or(0) % options.len()],
        choices,
    );
    format!("{before}{chosen}{}", expand(after, choices))
}

fn axioms(ontology: &Ontology) -> Vec<Axiom> {
    ontology
        .tbox
        .iter()
        .chain(&ontology.assertions)
        .map(|sourced| sourced.axiom.clone())
        .collect()
}

/// RDF has equivalences of two operands only.
fn in_pairs(axioms: &[Axiom]) -> BTreeSet<Axiom> {
    fn pairs<T: Clone, A: Into<Axiom>>(operands: &[T], make: fn(Vec<T>) -> A) -> Vec<Axiom> {
        operands
            .windows(2)
            .map(|pair| make(pair.to_vec()).into())
            .collect()
    }
    let split = |axiom: &Axiom| match axiom {
        Component::EquivalentClasses(a) => pairs(&a.0, EquivalentClasses),
        Component::EquivalentObjectProperties(a) => pairs(&a.0, EquivalentObjectProperties),
        Component::EquivalentDataProperties(a) => pairs(&a.0, EquivalentDataProperties),
        Component::SameIndividual(a) => pairs(&a.0, SameIndividual),
        other => vec![other.clone()],
    };
    axioms.iter().flat_map(split).collect()
}

#[test]
fn written_axioms_read_back_the_same() {
    let kinds = std::cell::RefCell::new(BTreeSet::<ComponentKind>::new());
    let config = Config {
        cases: 300,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    };
    let choices = prop::collection::vec(prop::collection::vec(0..10_000usize, 1..30), 1..12);
    let outcome = TestRunner::new(config).run(&choices, |choices| {
        let text: String = choices
            .into_iter()
            .map(|choices| expand("{axiom}\n", &mut choices.into_iter()))
            .collect();
        let original = functional(&text);
        let written = axioms(&original);
        kinds.borrow_mut().extend(written.iter().map(Kinded::kind));
        for text in [write::functional(&written), original.to_functional()] {
            prop_assert_eq!(&axioms(&parse(text).unwrap()), &written);
        }
        for text in [
            write::turtle(&written),
            write::rdf_xml(&written),
            write::ntriples(&written),
        ] {
            let read = parse(&text).unwrap();
            prop_assert!(
                read.unread.is_empty() && read.inferred.is_empty(),
                "{:?} {:?}",
                read.unread,
                read.inferred
            );
            prop_assert_eq!(
                BTreeSet::from_iter(axioms(&read)),
                in_pairs(&written),
                "{}",
                text
            );
            if !read.tbox.is_empty() {
                for source in [&read, &original] {
                    let for_reasoner = parse(source.tbox_ntriples(&[])).unwrap();
                    prop_assert_eq!(tbox(&for_reasoner), tbox(&read));
                    prop_assert!(
                        for_reasoner
                            .assertions
                            .iter()
                            .all(|fact| is_all_different(&fact.axiom))
                    );
                }
            }
        }
        let names = Names::new(&original, NameStyle::Names);
        for (axiom, notation) in written
            .iter()
            .flat_map(|axiom| [(axiom, Notation::Manchester), (axiom, Notation::Dl)])
        {
            let line = names.axiom(axiom, notation);
            prop_assert!(
                !line.contains('\n') && !line.contains("http://e/"),
                "{}",
                line
            );
        }
        Ok(())
    });
    outcome.unwrap();
    const LOGICAL_KINDS: usize = 33;
    assert_eq!(kinds.into_inner().len(), LOGICAL_KINDS);
}
