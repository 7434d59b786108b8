//! Random ontologies over OWL 2 DL and SWRL, written straight as triples, with queries and data.

use fastrand::Rng;

const NS: &str = "urn:t:";
pub const CLASSES: [&str; 4] = [":A", ":B", ":C", ":D"];
/// The last one alone may be transitive or follow from a chain, so that the others are simple.
pub const LINKS: [&str; 3] = [":r", ":s", ":t"];
pub const ATTRIBUTES: [&str; 2] = [":d", ":e"];
const NOMINALS: [&str; 2] = [":n", ":m"];
const DATATYPES: [&str; 6] = [
    "rdfs:Literal",
    "xsd:integer",
    "xsd:decimal",
    "xsd:string",
    "xsd:boolean",
    "xsd:nonNegativeInteger",
];
/// The first two are one value.
const LITERALS: [(&str, &str); 7] = [
    ("1", "integer"),
    ("1.0", "decimal"),
    ("2", "integer"),
    ("-3", "integer"),
    ("0.5", "decimal"),
    ("true", "boolean"),
    ("word", "string"),
];

/// Three terms as in N-Triples or SPARQL.
pub type Fact = [String; 3];

pub fn term(name: &str) -> String {
    let namespace = |prefix| match prefix {
        "" => Some(NS),
        "rdf" => Some("http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
        "rdfs" => Some("http://www.w3.org/2000/01/rdf-schema#"),
        "owl" => Some("http://www.w3.org/2002/07/owl#"),
        "xsd" => Some("http://www.w3.org/2001/XMLSchema#"),
        "swrl" => Some("http://www.w3.org/2003/11/swrl#"),
        _ => None,
    };
    let expanded = name
        .split_once(':')
        .and_then(|(prefix, local)| Some(format!("<{}{local}>", namespace(prefix)?)));
    expanded.unwrap_or_else(|| name.to_owned())
}

pub fn fact(terms: [&str; 3]) -> Fact {
    terms.map(term)
}

pub fn ntriples(facts: &[Fact]) -> String {
    facts
        .iter()
        .map(|fact| format!("{} .\n", fact.join(" ")))
        .collect()
}

fn typed(text: impl std::fmt::Display, datatype: &str) -> String {
    format!("\"{text}\"^^{}", term(&format!("xsd:{datatype}")))
}

#[derive(Clone, Debug)]
pub struct Query {
    pub returned: Vec<String>,
    pub pattern: Vec<Fact>,
}

impl Query {
    pub fn members(name: &str) -> Self {
        let (returned, pattern) = match CLASSES.contains(&name) {
            true => (&["?x"][..], ["?x", "rdf:type", name]),
            false => (&["?x", "?y"][..], ["?x", name, "?y"]),
        };
        Self {
            returned: returned.iter().map(ToString::to_string).collect(),
            pattern: vec![fact(pattern)],
        }
    }

    pub fn sparql(&self) -> String {
        let pattern = ntriples(&self.pattern).replace('\n', " ");
        match self.returned.is_empty() {
            true => format!("ASK WHERE {{ {pattern}}}"),
            false => format!(
                "SELECT DISTINCT {} WHERE {{ {pattern}}}",
                self.returned.join(" ")
            ),
        }
    }

    /// The same pattern with its other variables returned as well, after these.
    pub fn returning_all(&self) -> Self {
        let mut all = self.clone();
        for variable in self
            .pattern
            .iter()
            .flatten()
            .filter(|it| it.starts_with('?'))
        {
            if !all.returned.contains(variable) {
                all.returned.push(variable.clone());
            }
        }
        all
    }
}

pub struct Generator {
    pub random: Rng,
    pub axioms: Vec<Fact>,
    blanks: usize,
    /// How often, of 100, an expression is about values or about individuals by name.
    values: u32,
    nominals: u32,
    /// How often one is beyond what is Horn.
    wildness: u32,
}

impl Generator {
    /// With its axioms.
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut rate = |rates: [u32; 4]| random.choice(rates).unwrap();
        let (values, nominals, wildness) = (
            rate([0, 0, 20, 50]),
            rate([0, 0, 10, 25]),
            rate([0, 0, 15, 40]),
        );
        let mut generator = Self {
            random,
            axioms: Vec::new(),
            blanks: 0,
            values,
            nominals,
            wildness,
        };
        for (names, kind) in [
            (&CLASSES[..], "owl:Class"),
            (&LINKS, "owl:ObjectProperty"),
            (&ATTRIBUTES, "owl:DatatypeProperty"),
        ] {
            names
                .iter()
                .for_each(|name| generator.state(name, "rdf:type", kind));
        }
        for _ in 0..generator.random.usize(2..7) {
            generator.axiom();
        }
        generator
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(0..100) < percent
    }

    fn one_of(&mut self, names: &[&str]) -> String {
        names[self.random.usize(..names.len())].to_owned()
    }

    fn state(&mut self, subject: &str, predicate: &str, object: &str) {
        self.axioms.push(fact([subject, predicate, object]));
    }

    fn node(&mut self, edges: &[(&str, &str)]) -> String {
        self.blanks += 1;
        let node = format!("_:b{}", self.blanks);
        edges
            .iter()
            .for_each(|(predicate, object)| self.state(&node, predicate, object));
        node
    }

    fn list(&mut self, items: &[String]) -> String {
        let link =
            |rest: String, item: &String| self.node(&[("rdf:first", item), ("rdf:rest", &rest)]);
        items.iter().rev().fold("rdf:nil".to_owned(), link)
    }

    fn literal(&mut self) -> String {
        let (text, datatype) = self.random.choice(LITERALS).unwrap();
        if datatype == "string" {
            format!("\"{text}\"")
        } else {
            typed(text, datatype)
        }
    }

    fn simple_link(&mut self) -> String {
        let name = self.one_of(&LINKS[..2]);
        if self.chance(20) {
            self.node(&[("owl:inverseOf", &name)])
        } else {
            name
        }
    }

    fn link(&mut self) -> String {
        if self.chance(20) {
            LINKS[2].to_owned()
        } else {
            self.simple_link()
        }
    }

    fn range(&mut self) -> String {
        let (operator, operand) = match self.random.u32(0..10) {
            0 => {
                let members = [self.literal(), self.literal()];
                ("owl:oneOf", self.list(&members))
            }
            1 => ("owl:datatypeComplementOf", self.one_of(&DATATYPES[1..])),
            2 => {
                let (facet, bound) = (
                    self.one_of(&["xsd:minInclusive", "xsd:maxExclusive"]),
                    typed(self.random.u32(0..3), "integer"),
                );
                let facets = [self.node(&[(&facet, &bound)])];
                let facets = self.list(&facets);
                return self.node(&[
                    ("rdf:type", "rdfs:Datatype"),
                    ("owl:onDatatype", "xsd:integer"),
                    ("owl:withRestrictions", &facets),
                ]);
            }
            _ => return self.one_of(&DATATYPES),
        };
        self.node(&[("rdf:type", "rdfs:Datatype"), (operator, &operand)])
    }

    fn restriction(&mut self, property: &str, edges: &[(&str, &str)]) -> String {
        self.node(
            &[
                &[
                    ("rdf:type", "owl:Restriction"),
                    ("owl:onProperty", property),
                ],
                edges,
            ]
            .concat(),
        )
    }

    fn class_of(&mut self, operator: &str, operands: &[String]) -> String {
        let operands = self.list(operands);
        self.node(&[("rdf:type", "owl:Class"), (operator, &operands)])
    }

    /// An expression for the left of an inclusion, or for the right.
    fn class(&mut self, is_left: bool, depth: u32) -> String {
        if depth == 0 || self.chance(40) {
            return if self.chance(5) {
                "owl:Thing".to_owned()
            } else {
                self.one_of(&CLASSES)
            };
        }
        let is_left = is_left != self.chance(self.wildness);
        let number = typed(self.random.u32(0..3), "nonNegativeInteger");
        if self.chance(self.values) {
            let (operator, operand) = match self.random.u32(0..if is_left { 2 } else { 4 }) {
                0 => ("owl:someValuesFrom", self.range()),
                1 => ("owl:hasValue", self.literal()),
                2 => ("owl:allValuesFrom", self.range()),
                _ => ("owl:maxCardinality", number),
            };
            let property = self.one_of(&ATTRIBUTES);
            return self.restriction(&property, &[(operator, &operand)]);
        }
        if self.chance(self.nominals) {
            let (name, link) = (self.one_of(&NOMINALS), self.link());
            return match self.random.u32(0..3) {
                0 if is_left => self.class_of("owl:oneOf", &NOMINALS.map(str::to_owned)),
                0 => self.class_of("owl:oneOf", &[name]),
                _ => self.restriction(&link, &[("owl:hasValue", &name)]),
            };
        }
        let kind = self.random.u32(0..if is_left { 6 } else { 10 });
        let inner = self.class(is_left || matches!(kind, 7 | 8), depth - 1);
        let (link, edges) = match kind {
            0 | 1 => {
                let mut other = self.one_of(&CLASSES);
                while other == inner {
                    other = self.one_of(&CLASSES);
                }
                let operator = if is_left && kind == 1 {
                    "owl:unionOf"
                } else {
                    "owl:intersectionOf"
                };
                return self.class_of(operator, &[inner, other]);
            }
            7 => return self.node(&[("rdf:type", "owl:Class"), ("owl:complementOf", &inner)]),
            2..=5 => (self.link(), vec![("owl:someValuesFrom", inner)]),
            6 => (self.link(), vec![("owl:allValuesFrom", inner)]),
            8 => (
                self.simple_link(),
                vec![
                    (
                        "owl:maxQualifiedCardinality",
                        typed(1, "nonNegativeInteger"),
                    ),
                    ("owl:onClass", inner),
                ],
            ),
            _ => (
                self.simple_link(),
                vec![
                    ("owl:minQualifiedCardinality", number),
                    ("owl:onClass", inner),
                ],
            ),
        };
        let edges: Vec<(&str, &str)> = edges
            .iter()
            .map(|(operator, operand)| (*operator, operand.as_str()))
            .collect();
        self.restriction(&link, &edges)
    }

    fn axiom(&mut self) {
        let (simple, attribute, class) = (
            self.one_of(&LINKS[..2]),
            self.one_of(&ATTRIBUTES),
            self.one_of(&CLASSES),
        );
        let (subject, predicate, object) = match self.random.u32(0..24) {
            _ if self.chance(self.values / 2) => match self.random.u32(0..5) {
                0 => (":d".to_owned(), "rdfs:subPropertyOf", ":e".to_owned()),
                1 => (attribute, "rdfs:domain", self.class(false, 1)),
                2 => (attribute, "rdfs:range", self.range()),
                3 => (attribute, "rdf:type", "owl:FunctionalProperty".to_owned()),
                _ => (class, "owl:hasKey", self.list(&[attribute])),
            },
            0 => (class, "owl:equivalentClass", self.class(true, 1)),
            1 => (class, "owl:disjointWith", self.class(true, 1)),
            2 => (self.link(), "rdfs:domain", self.class(false, 1)),
            3 => (self.link(), "rdfs:range", self.class(false, 1)),
            4 => (
                self.simple_link(),
                "rdfs:subPropertyOf",
                self.one_of(&LINKS),
            ),
            5 => {
                let kinds = [
                    "Functional",
                    "InverseFunctional",
                    "Symmetric",
                    "Asymmetric",
                    "Reflexive",
                    "Irreflexive",
                ];
                (
                    simple,
                    "rdf:type",
                    format!("owl:{}Property", self.one_of(&kinds)),
                )
            }
            6 => (
                ":t".to_owned(),
                "rdf:type",
                "owl:TransitiveProperty".to_owned(),
            ),
            7 => {
                let links = [self.simple_link(), self.link()];
                (":t".to_owned(), "owl:propertyChainAxiom", self.list(&links))
            }
            8 => (class, "owl:hasKey", self.list(&[simple])),
            9 => return self.swrl_rule(),
            10 if self.nominals > 0 => (self.one_of(&NOMINALS), "rdf:type", self.class(false, 2)),
            11 => {
                let on_self =
                    self.restriction(&simple, &[("owl:hasSelf", &typed(true, "boolean"))]);
                if self.chance(50) {
                    (class, "rdfs:subClassOf", on_self)
                } else {
                    (on_self, "rdfs:subClassOf", class)
                }
            }
            _ => (self.class(true, 2), "rdfs:subClassOf", self.class(false, 2)),
        };
        self.state(&subject, predicate, &object);
    }

    fn swrl_rule(&mut self) {
        let ([u, v], concludes_class) = ([":var1", ":var2"], self.chance(70));
        [u, v]
            .iter()
            .for_each(|variable| self.state(variable, "rdf:type", "swrl:Variable"));
        let mut atom = |is_class: bool, from, to| match is_class {
            true => {
                let class = self.one_of(&CLASSES);
                self.node(&[
                    ("rdf:type", "swrl:ClassAtom"),
                    ("swrl:classPredicate", &class),
                    ("swrl:argument1", from),
                ])
            }
            false => {
                let link = self.one_of(&LINKS[..2]);
                self.node(&[
                    ("rdf:type", "swrl:IndividualPropertyAtom"),
                    ("swrl:propertyPredicate", &link),
                    ("swrl:argument1", from),
                    ("swrl:argument2", to),
                ])
            }
        };
        let body = [atom(false, u, v), atom(true, v, v)];
        let head = [atom(concludes_class, u, u)];
        let (body, head) = (self.list(&body), self.list(&head));
        self.node(&[
            ("rdf:type", "swrl:Imp"),
            ("swrl:body", &body),
            ("swrl:head", &head),
        ]);
    }

    fn statement(&mut self, predicate: &str, names: &[&str], value: Option<&str>) -> Fact {
        let subject = self.one_of(names);
        if CLASSES.contains(&predicate) {
            return fact([&subject, "rdf:type", predicate]);
        }
        let object = match value {
            _ if !ATTRIBUTES.contains(&predicate) => self.one_of(names),
            Some(variable) if self.chance(70) => variable.to_owned(),
            _ => self.literal(),
        };
        fact([&subject, predicate, &object])
    }

    pub fn vocabulary(&self) -> Vec<&'static str> {
        let attributes = if self.values > 0 {
            &ATTRIBUTES[..]
        } else {
            &[]
        };
        [&CLASSES, &LINKS[..], attributes].concat()
    }

    /// `equalities` is how often, of 100, a fact says that two names are the same or different.
    pub fn facts(
        &mut self,
        vocabulary: &[&str],
        names: &[&str],
        max: usize,
        equalities: u32,
    ) -> Vec<Fact> {
        let mut facts = Vec::new();
        for _ in 0..self.random.usize(1..=max) {
            let predicate = match self.chance(equalities) {
                true => self.one_of(&["owl:sameAs", "owl:differentFrom"]),
                false => self.one_of(vocabulary),
            };
            let fact = self.statement(&predicate, names, None);
            if !predicate.starts_with("owl:") || fact[0] != fact[2] {
                facts.push(fact);
            }
        }
        facts
    }

    pub fn query(&mut self) -> Query {
        let (vocabulary, mut pattern) = (self.vocabulary(), Vec::new());
        for _ in 0..self.random.choice([1, 1, 2, 2, 3]).unwrap() {
            let predicate = self.one_of(&vocabulary);
            pattern.push(self.statement(&predicate, &["?x", "?x", "?y", "?z"], Some("?v")));
        }
        let mut query = Query {
            returned: Vec::new(),
            pattern,
        }
        .returning_all();
        query
            .returned
            .truncate(self.random.choice([0, 1, 1, 1, 2]).unwrap());
        query
    }
}
