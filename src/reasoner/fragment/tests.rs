//! What the simulated reasoners claim to cover, against the definitions that they stand for.

use std::collections::BTreeSet;
use std::path::Path;

use oxrdf::Literal;

use super::Fragment;
use super::rule_tables::{Triple, closure};
use crate::load::{LoadOptions, load_bytes};
use crate::logic::{Atom, Kind, Pred};
use crate::normalise::Theory;
use crate::owl::Ontology;
use crate::owl::vocab::STANDARD_PREFIXES;
use crate::query::Query;
use crate::reasoner::datalog::DatalogReasoner;
use crate::reasoner::links::Links;
use crate::reasoner::{Reasoner, Reply};

const NS: &str = "http://e/#";

fn load(text: &str) -> Ontology {
    let ontology =
        load_bytes(Path::new("input"), text.as_bytes(), &LoadOptions::default()).unwrap();
    assert!(ontology.unread.is_empty(), "{text}");
    ontology
}

fn functional(axioms: &str) -> Ontology {
    load(&format!("Prefix(:=<{NS}>) Ontology({axioms})"))
}

fn turtle(triples: &str) -> Ontology {
    let prefixes = STANDARD_PREFIXES.map(|(name, ns)| format!("@prefix {name}: <{ns}> . "));
    load(&format!(
        "@prefix : <{NS}> . {}{triples}",
        prefixes.concat()
    ))
}

fn admits_all(fragment: Fragment, theory: &Theory) -> bool {
    (0..theory.inclusions.len()).all(|id| fragment.admits(theory, id as u32))
}

/// A word in braces is a rule, whose choices are separated by `|`. The first choice ends it.
const GRAMMAR: [(&str, &str); 10] = [
    ("A", ":A|:B|:C"),
    ("i", ":a|:b|:c"),
    ("l", "\"1\"^^xsd:integer|\"2\"^^xsd:integer|\"x\""),
    (
        "r",
        ":p|:q|:p|:q|:p|:q|ObjectInverseOf(:p)|ObjectInverseOf(:q)|owl:bottomObjectProperty|owl:topObjectProperty",
    ),
    ("d", ":d|:e"),
    ("n", "0|1|1"),
    (
        "R",
        "xsd:integer|xsd:string|rdfs:Literal|:T|DataIntersectionOf(xsd:integer rdfs:Literal)",
    ),
    (
        "sub",
        "{A}|{A}|{A}|{A}|{A}|owl:Thing|ObjectIntersectionOf({sub} {sub})|ObjectUnionOf({sub} {sub})|ObjectOneOf({i} {i})\
         |ObjectSomeValuesFrom({r} {sub})|ObjectHasValue({r} {i})|DataSomeValuesFrom({d} {R})|DataHasValue({d} {l})|ObjectHasSelf({r})",
    ),
    (
        "super",
        "{A}|{A}|{A}|owl:Nothing|ObjectIntersectionOf({super} {super})|ObjectComplementOf({sub})|ObjectAllValuesFrom({r} {super})\
         |ObjectHasValue({r} {i})|ObjectMaxCardinality({n} {r} {sub})|ObjectMaxCardinality({n} {r})|DataAllValuesFrom({d} {R})\
         |DataHasValue({d} {l})|DataMaxCardinality({n} {d} {R})|DataMaxCardinality({n} {d} {R})|ObjectSomeValuesFrom({r} {A})",
    ),
    (
        "axiom",
        "SubClassOf({sub} {super})|SubClassOf({sub} {super})|SubClassOf({sub} {A})|SubClassOf({A} {super})|SubClassOf({A} {super})\
         |EquivalentClasses({A} {sub})|DisjointClasses({sub} {sub})|DisjointClasses(:A :B {sub})\
         |SubObjectPropertyOf({r} {r})|SubObjectPropertyOf(ObjectPropertyChain({r} {r}) {r})|EquivalentObjectProperties({r} {r})\
         |InverseObjectProperties(:p :q)|DisjointObjectProperties({r} {r})|ObjectPropertyDomain({r} {super})\
         |ObjectPropertyRange({r} {super})|FunctionalObjectProperty({r})|InverseFunctionalObjectProperty({r})\
         |SymmetricObjectProperty({r})|AsymmetricObjectProperty({r})|TransitiveObjectProperty({r})|IrreflexiveObjectProperty({r})\
         |ReflexiveObjectProperty({r})|SubDataPropertyOf({d} {d})|DisjointDataProperties(:d :e)|DataPropertyDomain({d} {super})\
         |DataPropertyRange({d} {R})|FunctionalDataProperty({d})|HasKey({sub} ({r}) ())|HasKey({sub} () ({d}))\
         |DatatypeDefinition(:T DataOneOf({l}))|DatatypeDefinition(:T xsd:integer)|ClassAssertion(ObjectAllValuesFrom({r} {super}) {i})\
         |NegativeObjectPropertyAssertion({r} {i} {i})|NegativeDataPropertyAssertion({d} {i} {l})\
         |SubAnnotationPropertyOf(:n :m)|SubAnnotationPropertyOf(:p :n)|AnnotationPropertyDomain(:m {A})|AnnotationPropertyRange(:n {A})",
    ),
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn expand(&mut self, template: &str, depth: usize) -> String {
        let Some((before, rest)) = template.split_once('{') else {
            return template.to_owned();
        };
        let (rule, after) = rest.split_once('}').unwrap();
        let (_, choices) = GRAMMAR.iter().find(|(name, _)| *name == rule).unwrap();
        let choices: Vec<&str> = choices.split('|').collect();
        let is_nested = depth > 2 && matches!(rule, "sub" | "super");
        let choice = choices[if is_nested {
            0
        } else {
            self.below(choices.len())
        }];
        format!(
            "{before}{}{}",
            self.expand(choice, depth + 1),
            self.expand(after, depth)
        )
    }
}

const PREDICATES: [(Kind, &str); 11] = [
    (Kind::Class, "A"),
    (Kind::Class, "B"),
    (Kind::Class, "C"),
    (Kind::ObjectProperty, "p"),
    (Kind::ObjectProperty, "q"),
    (Kind::DataProperty, "d"),
    (Kind::DataProperty, "e"),
    (Kind::ObjectProperty, "n"),
    (Kind::DataProperty, "n"),
    (Kind::ObjectProperty, "m"),
    (Kind::DataProperty, "m"),
];

/// From N-Triples to the words of the rule tables.
fn short(term: &str) -> String {
    match term.split('"').collect::<Vec<_>>()[..] {
        ["", number, datatype] if datatype.contains("nonNegativeInteger") => {
            return number.to_owned();
        }
        ["", "x", ""] => return "text".to_owned(),
        ["", number, _] => return format!("int{number}"),
        _ => {}
    }
    let iri = term.trim_matches(['<', '>']);
    let mut prefixes = STANDARD_PREFIXES.into_iter().chain([("", NS)]);
    let prefixed =
        prefixes.find_map(|(name, ns)| Some(format!("{name}:{}", iri.strip_prefix(ns)?)));
    prefixed.unwrap_or_else(|| iri.to_owned())
}

/// The facts about the predicates that the model derives. `None` if it finds a contradiction.
fn materialise(
    ontology: &Ontology,
    theory: &Theory,
    abox: &[Atom],
    predicates: &[Pred],
) -> Option<BTreeSet<Triple>> {
    let model = DatalogReasoner::new(
        theory,
        Links::new(ontology, Fragment::Rl),
        Fragment::Rl,
        None,
        false,
    );
    let mut facts = BTreeSet::new();
    for &pred in predicates {
        let query = Query::members(pred, &theory.symbols);
        let Reply::Rows(rows) = model.ask(abox, Some(&query), &[]).unwrap() else {
            return None;
        };
        facts.extend(rows.iter().map(|row| {
            let fact = Atom::binary(pred, row[0], row[row.len() - 1]);
            theory.symbols.triple_text(fact).map(|term| short(&term))
        }));
    }
    Some(facts)
}

#[test]
fn rl_derives_no_more_than_the_rule_tables_and_as_much_where_it_admits_every_axiom() {
    let cases = std::env::var("LACUNA_CASES").map_or(400, |cases| cases.parse().unwrap());
    let mut random = Random(std::env::var("LACUNA_SEED").map_or(1, |seed| seed.parse().unwrap()));
    let (mut clashes, mut exact) = (0, 0);
    for _ in 0..cases {
        let count = 1 + random.below(3);
        let axioms = random.expand(&"{axiom} ".repeat(count), 0);
        let ontology = functional(&format!(
            "Declaration(Class(:A)) Declaration(Class(:B)) Declaration(Class(:C)) Declaration(ObjectProperty(:p)) {axioms}"
        ));
        let theory = Theory::new(&ontology);
        let symbols = &theory.symbols;
        let mut predicates = PREDICATES
            .map(|(kind, name)| symbols.pred(kind, &format!("{NS}{name}")))
            .to_vec();
        let names = ["a", "b", "c"].map(|name| symbols.individual(&format!("{NS}{name}")));
        let values = [Literal::from(1), Literal::from(2), Literal::from("x")]
            .map(|value| symbols.literal(&value));
        let fact = |_| {
            let (pred, subject) = (
                predicates[random.below(predicates.len())],
                names[random.below(3)],
            );
            match pred.kind() {
                Kind::Class => Atom::unary(pred, subject),
                Kind::DataProperty => Atom::binary(pred, subject, values[random.below(3)]),
                _ => Atom::binary(pred, subject, names[random.below(3)]),
            }
        };
        let abox: Vec<Atom> = (0..10).map(fact).collect();
        let data: BTreeSet<Triple> = abox
            .iter()
            .map(|&atom| symbols.triple_text(atom).map(|term| short(&term)))
            .collect();
        let tbox = ontology.tbox_ntriples(&[]);
        let schema = tbox.lines().map(|line| {
            let terms: Vec<&str> = line.split(' ').collect();
            [0, 1, 2].map(|at| short(terms[at]))
        });
        let case = format!("{axioms} on {data:?}");
        predicates.push(Pred::THING);
        let model = materialise(&ontology, &theory, &abox, &predicates);
        let is_exact = admits_all(Fragment::Rl, &theory) && theory.untranslated.is_empty();
        let Some(tables) = closure(schema.chain(data).collect()) else {
            assert!(
                model.is_none() || !is_exact,
                "the model misses a clash: {case}"
            );
            clashes += usize::from(model.is_none());
            continue;
        };
        let model = model.unwrap_or_else(|| panic!("only the model clashes: {case}"));
        assert_eq!(&model - &tables, BTreeSet::new(), "promised: {case}");
        if is_exact {
            let is_own = |[subject, predicate, object]: &&Triple| {
                let name = if predicate == "rdf:type" {
                    object
                } else {
                    predicate
                };
                subject.starts_with(':') && name.starts_with(':')
            };
            let missed: Vec<_> = tables.difference(&model).filter(is_own).collect();
            assert!(missed.is_empty(), "missed {missed:?}: {case}");
            exact += 1;
        }
    }
    assert!(
        clashes > cases / 20 && exact > cases / 4,
        "{clashes} {exact}"
    );
}

#[test]
fn a_model_admits_an_axiom_only_as_far_as_its_definition_goes() {
    use Fragment::{El, Horst, Ql, Rdfs, Rl};
    let facet = "DatatypeDefinition(:T DatatypeRestriction(xsd:integer xsd:minInclusive \"1\"^^xsd:integer))";
    let limit = |rest| {
        turtle(&format!(
            ":d a owl:DatatypeProperty . :A rdfs:subClassOf [owl:onProperty :d; {rest}] ."
        ))
    };
    let all = [Rdfs, Horst, Rl, Ql, El];
    let cases: [(Ontology, &[Fragment]); 16] = [
        (functional("SubAnnotationPropertyOf(:n rdfs:label)"), &all),
        (functional("AnnotationPropertyDomain(:n :A)"), &all),
        (
            functional("ClassAssertion(ObjectAllValuesFrom(:p :A) :a)"),
            &[Horst, Rl],
        ),
        (
            functional("ClassAssertion(ObjectSomeValuesFrom(:p :A) :a)"),
            &[El],
        ),
        (
            functional("NegativeObjectPropertyAssertion(:p :a :b)"),
            &[Rl, El],
        ),
        (
            functional("SubObjectPropertyOf(:p owl:bottomObjectProperty)"),
            &[Ql, El],
        ),
        (functional("DisjointClasses(:A :B)"), &[Horst, Rl, Ql, El]),
        (functional("DisjointClasses(:A :B :C)"), &[Rl, Ql, El]),
        (
            turtle("[a owl:AllDisjointClasses; owl:members (:A :B)] ."),
            &[Rl, Ql, El],
        ),
        (
            turtle(":A rdfs:subClassOf [owl:intersectionOf (:B)] ."),
            &[Rl, Ql, El],
        ),
        (
            functional("DataPropertyRange(:d :T) DatatypeDefinition(:T xsd:integer)"),
            &[Rl, Ql, El],
        ),
        (
            functional(&format!("DataPropertyRange(:d :T) {facet}")),
            &[],
        ),
        (
            functional("DataPropertyRange(:d rdf:langString)"),
            &[Ql, El],
        ),
        (
            functional("SubClassOf(:A DataMaxCardinality(0 :d xsd:integer))"),
            &[],
        ),
        (limit("owl:maxCardinality 1"), &[Rl]),
        (
            limit("owl:maxQualifiedCardinality 1; owl:onDataRange rdfs:Literal"),
            &[],
        ),
    ];
    for (ontology, expected) in cases {
        let theory = Theory::new(&ontology);
        let with_rules = theory
            .inclusions
            .iter()
            .position(|inclusion| !inclusion.rules.is_empty());
        let id = with_rules.unwrap() as u32;
        let admitting: Vec<Fragment> = all
            .into_iter()
            .filter(|fragment| fragment.admits(&theory, id))
            .collect();
        assert_eq!(admitting, expected, "{}", ontology.to_functional());
    }
}
