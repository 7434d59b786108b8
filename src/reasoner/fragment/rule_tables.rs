//! The OWL 2 RL/RDF rules ("OWL 2 Profiles", section 4.3), run naively on generalised triples of text.
//!
//! Of the schema rules only scm-cls is here: the others add no facts about individuals.

use std::collections::{BTreeMap, BTreeSet};

pub(super) type Triple = [String; 3];

/// Patterns are separated by commas. A head with none is `false`.
const RULES: [&str; 38] = [
    "?s ?p ?o => ?s owl:sameAs ?s, ?o owl:sameAs ?o",
    "?x owl:sameAs ?y => ?y owl:sameAs ?x",
    "?s owl:sameAs ?t, ?s ?p ?o => ?t ?p ?o",
    "?s ?p ?o, ?o owl:sameAs ?t => ?s ?p ?t",
    "?x owl:differentFrom ?y, ?x owl:sameAs ?y =>",
    "?p rdfs:domain ?c, ?x ?p ?y => ?x rdf:type ?c",
    "?p rdfs:range ?c, ?x ?p ?y => ?y rdf:type ?c",
    "?p rdf:type owl:FunctionalProperty, ?x ?p ?y, ?x ?p ?z => ?y owl:sameAs ?z",
    "?p rdf:type owl:InverseFunctionalProperty, ?x ?p ?z, ?y ?p ?z => ?x owl:sameAs ?y",
    "?p rdf:type owl:IrreflexiveProperty, ?x ?p ?x =>",
    "?p rdf:type owl:SymmetricProperty, ?x ?p ?y => ?y ?p ?x",
    "?p rdf:type owl:AsymmetricProperty, ?x ?p ?y, ?y ?p ?x =>",
    "?p rdf:type owl:TransitiveProperty, ?x ?p ?y, ?y ?p ?z => ?x ?p ?z",
    "?p rdfs:subPropertyOf ?q, ?x ?p ?y => ?x ?q ?y",
    "?p owl:equivalentProperty ?q, ?x ?p ?y => ?x ?q ?y",
    "?p owl:equivalentProperty ?q, ?x ?q ?y => ?x ?p ?y",
    "?p owl:propertyDisjointWith ?q, ?x ?p ?y, ?x ?q ?y =>",
    "?p owl:inverseOf ?q, ?x ?p ?y => ?y ?q ?x",
    "?p owl:inverseOf ?q, ?x ?q ?y => ?y ?p ?x",
    "?n owl:sourceIndividual ?x, ?n owl:assertionProperty ?p, ?n owl:targetIndividual ?y, ?x ?p ?y =>",
    "?n owl:sourceIndividual ?x, ?n owl:assertionProperty ?p, ?n owl:targetValue ?y, ?x ?p ?y =>",
    "?x rdf:type owl:Nothing =>",
    "?c owl:complementOf ?d, ?x rdf:type ?c, ?x rdf:type ?d =>",
    "?r owl:someValuesFrom ?c, ?r owl:onProperty ?p, ?x ?p ?y, ?y rdf:type ?c => ?x rdf:type ?r",
    "?r owl:someValuesFrom owl:Thing, ?r owl:onProperty ?p, ?x ?p ?y => ?x rdf:type ?r",
    "?r owl:allValuesFrom ?c, ?r owl:onProperty ?p, ?x rdf:type ?r, ?x ?p ?y => ?y rdf:type ?c",
    "?r owl:hasValue ?y, ?r owl:onProperty ?p, ?x rdf:type ?r => ?x ?p ?y",
    "?r owl:hasValue ?y, ?r owl:onProperty ?p, ?x ?p ?y => ?x rdf:type ?r",
    "?r owl:maxCardinality 0, ?r owl:onProperty ?p, ?x rdf:type ?r, ?x ?p ?y =>",
    "?r owl:maxCardinality 1, ?r owl:onProperty ?p, ?x rdf:type ?r, ?x ?p ?y, ?x ?p ?z => ?y owl:sameAs ?z",
    "?r owl:maxQualifiedCardinality 0, ?r owl:onProperty ?p, ?r owl:onClass ?c, ?x rdf:type ?r, ?x ?p ?y, ?y rdf:type ?c =>",
    "?r owl:maxQualifiedCardinality 1, ?r owl:onProperty ?p, ?r owl:onClass ?c, ?x rdf:type ?r, \
     ?x ?p ?y, ?y rdf:type ?c, ?x ?p ?z, ?z rdf:type ?c => ?y owl:sameAs ?z",
    "?c rdfs:subClassOf ?d, ?x rdf:type ?c => ?x rdf:type ?d",
    "?c owl:equivalentClass ?d, ?x rdf:type ?c => ?x rdf:type ?d",
    "?c owl:equivalentClass ?d, ?x rdf:type ?d => ?x rdf:type ?c",
    "?c owl:disjointWith ?d, ?x rdf:type ?c, ?x rdf:type ?d =>",
    "?c rdf:type owl:Class => ?c rdfs:subClassOf owl:Thing",
    "?x owl:sameAs ?y, ?y owl:sameAs ?z => ?x owl:sameAs ?z",
];

/// The literals and datatypes of the tests: `int1` and `int2` are integers, and `text` is a string.
const DATATYPE_RULES: [&str; 5] = [
    "=> int1 rdf:type xsd:integer, int2 rdf:type xsd:integer, text rdf:type xsd:string",
    "=> int1 rdf:type rdfs:Literal, int2 rdf:type rdfs:Literal, text rdf:type rdfs:Literal",
    "=> int1 owl:differentFrom int2, int1 owl:differentFrom text, int2 owl:differentFrom text",
    "text rdf:type xsd:integer =>",
    "?x rdf:type xsd:integer, ?x rdf:type xsd:string =>",
];

/// The rules that have a list in them, for each list that the graph has.
fn list_rules(graph: &BTreeSet<Triple>) -> Vec<String> {
    let value = |subject: &str, predicate: &str| {
        let triple = graph
            .iter()
            .find(|[s, p, _]| s == subject && p == predicate);
        triple.map(|[_, _, object]| object.as_str())
    };
    let mut rules = Vec::new();
    for [s, predicate, list] in graph {
        let cells = std::iter::successors(Some(list.as_str()), |cell| value(cell, "rdf:rest"));
        let members: Vec<&str> = cells.filter_map(|cell| value(cell, "rdf:first")).collect();
        if members.is_empty() {
            continue;
        }
        let each = |text: &dyn Fn(usize, &str) -> String| -> Vec<String> {
            members
                .iter()
                .enumerate()
                .map(|(i, member)| text(i, member))
                .collect()
        };
        match predicate.as_str() {
            "owl:intersectionOf" => {
                let all = each(&|_, class| format!("?x rdf:type {class}")).join(", ");
                rules.push(format!("{all} => ?x rdf:type {s}"));
                rules.push(format!("?x rdf:type {s} => {all}"));
            }
            "owl:unionOf" => rules.extend(each(&|_, class| {
                format!("?x rdf:type {class} => ?x rdf:type {s}")
            })),
            "owl:oneOf" => rules.extend(each(&|_, name| format!("=> {name} rdf:type {s}"))),
            "owl:propertyChainAxiom" => {
                let links = each(&|i, link| format!("?{i} {link} ?{}", i + 1)).join(", ");
                rules.push(format!("{links} => ?0 {s} ?{}", members.len()));
            }
            "owl:hasKey" => {
                let shared = each(&|i, key| format!("?x {key} ?{i}, ?y {key} ?{i}")).join(", ");
                rules.push(format!(
                    "?x rdf:type {s}, ?y rdf:type {s}, {shared} => ?x owl:sameAs ?y"
                ));
            }
            "owl:members" => {
                for (i, a) in members.iter().enumerate() {
                    rules.extend(members[i + 1..].iter().map(|b| match value(s, "rdf:type") {
                        Some("owl:AllDisjointClasses") => {
                            format!("?x rdf:type {a}, ?x rdf:type {b} =>")
                        }
                        Some("owl:AllDisjointProperties") => format!("?x {a} ?y, ?x {b} ?y =>"),
                        _ => format!("{a} owl:sameAs {b} =>"),
                    }));
                }
            }
            _ => {}
        }
    }
    rules
}

type Binding<'a> = BTreeMap<&'a str, &'a str>;

fn patterns(text: &str) -> Vec<Vec<&str>> {
    let words = text
        .split(',')
        .map(|pattern| pattern.split_whitespace().collect::<Vec<_>>());
    words.filter(|words| !words.is_empty()).collect()
}

fn extended<'a>(
    binding: &Binding<'a>,
    pattern: &[&'a str],
    triple: &'a Triple,
) -> Option<Binding<'a>> {
    let fits = |(word, term): (&&str, &String)| match binding.get(word) {
        Some(value) => value == term,
        None => word.starts_with('?') || word == term,
    };
    let mut binding = pattern
        .iter()
        .zip(triple)
        .all(fits)
        .then(|| binding.clone())?;
    let is_consistent = pattern
        .iter()
        .zip(triple)
        .all(|(word, term)| binding.entry(word).or_insert(term) == term);
    is_consistent.then_some(binding)
}

/// `None` if the rules derive `false`.
pub(super) fn closure(mut graph: BTreeSet<Triple>) -> Option<BTreeSet<Triple>> {
    let lists = list_rules(&graph);
    let rules = RULES
        .into_iter()
        .chain(DATATYPE_RULES)
        .chain(lists.iter().map(String::as_str));
    loop {
        let mut derived = BTreeSet::new();
        for rule in rules.clone() {
            let (body, head) = rule.split_once("=>").unwrap();
            let mut bindings = vec![Binding::new()];
            for pattern in patterns(body) {
                let matches = |binding| {
                    graph
                        .iter()
                        .filter_map(|triple| extended(binding, &pattern, triple))
                        .collect::<Vec<_>>()
                };
                bindings = bindings.iter().flat_map(matches).collect();
            }
            if head.is_empty() && !bindings.is_empty() {
                return None;
            }
            for pattern in patterns(head) {
                derived.extend(bindings.iter().map(|binding| {
                    [0, 1, 2].map(|at| binding.get(pattern[at]).unwrap_or(&pattern[at]).to_string())
                }));
            }
        }
        if derived.is_subset(&graph) {
            return Some(graph);
        }
        graph.extend(derived);
    }
}
