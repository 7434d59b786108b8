//! What `why` is asked: facts in rule syntax, or one axiom in Manchester syntax.

use horned_owl::model::{
    self as m, ArcStr, Build, ClassExpression as Ce, DataRange, ObjectPropertyExpression as Ope,
};
use horned_owl::vocab::Facet;

use super::names::Wanted;
use super::pattern::{Node, Pattern, Union};
use super::rules::{Parsed, Parser};
use super::{Query, QueryError, Resolver};
use crate::logic::{Kind, Symbols};
use crate::owl::Axiom;
use crate::owl::vocab::{owl, rdfs};

const MAX_DEPTH: usize = 32;

const FACETS: [(&str, Facet); 9] = [
    (">=", Facet::MinInclusive),
    ("<=", Facet::MaxInclusive),
    (">", Facet::MinExclusive),
    ("<", Facet::MaxExclusive),
    ("minLength", Facet::MinLength),
    ("maxLength", Facet::MaxLength),
    ("length", Facet::Length),
    ("pattern", Facet::Pattern),
    ("langRange", Facet::LangRange),
];

pub(crate) enum Statement {
    /// It returns nothing.
    Facts(Query),
    Axiom(Axiom),
}

enum Property {
    Object(Ope<ArcStr>),
    Data(m::DataProperty<ArcStr>),
}

enum Read {
    Facts(Vec<Pattern>),
    Axiom(Axiom),
}

struct Reader<'a> {
    parser: Parser<'a>,
    build: Build<ArcStr>,
    depth: usize,
}

impl Statement {
    /// `individuals` are the IRIs that the data has.
    pub fn parse(
        text: &str,
        resolver: &Resolver<'_>,
        individuals: &[&str],
        symbols: &Symbols,
    ) -> Parsed<Self> {
        let mut reader = Reader {
            parser: Parser::new(text, resolver, individuals),
            build: Build::new_arc(),
            depth: 0,
        };
        let read = reader.statement()?;
        reader.parser.eat(&["."]);
        if !reader.parser.rest().is_empty() {
            return reader.parser.expected("the end");
        }
        match read {
            Read::Axiom(axiom) => Ok(Self::Axiom(axiom)),
            Read::Facts(facts) => {
                let union = Union {
                    returned: Vec::new(),
                    branches: vec![facts],
                };
                union.check_facts(text)?;
                union
                    .into_query("", text, resolver, symbols)
                    .map(Self::Facts)
            }
        }
    }
}

impl Reader<'_> {
    /// With or without a colon after it.
    fn keyword(&mut self, word: &str) -> bool {
        let rest = self.parser.rest();
        let after = rest
            .get(..word.len())
            .filter(|it| it.eq_ignore_ascii_case(word))
            .map(|_| &rest[word.len()..]);
        let after = after.map(|it| it.strip_prefix(':').unwrap_or(it));
        let after =
            after.filter(|it| !it.starts_with(|c: char| c.is_alphanumeric() || "_-".contains(c)));
        self.parser.offset += after.map_or(0, |it| rest.len() - it.len());
        after.is_some()
    }

    /// Leaves the place as it was if that fails.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.parser.offset;
        read(self).inspect_err(|_| self.parser.offset = start).ok()
    }

    fn name(&mut self, wanted: Wanted) -> Parsed<String> {
        self.parser.rest();
        let start = self.parser.offset;
        let name = self.parser.name("a name")?;
        self.parser.resolved(name, start, wanted)
    }

    fn statement(&mut self) -> Parsed<Read> {
        let start = self.parser.offset;
        let name = self
            .parser
            .name("a fact such as Student(ann), or an axiom such as Student SubClassOf Person");
        let is_atom = name.is_ok_and(|it| !["not", "inverse"].contains(&it) && !it.ends_with(':'))
            && self.parser.rest().starts_with('(');
        self.parser.offset = start;
        if is_atom {
            return self.facts();
        } else if let Some(axiom) = self.characteristic()? {
            return Ok(Read::Axiom(axiom));
        }
        if let Some(subject) = self.attempt(|it| it.name(Wanted::Individual)) {
            match self.assertion(subject)? {
                Some(read) => return Ok(read),
                None => self.parser.offset = start,
            }
        }
        if let Some(property) = self.attempt(Self::property) {
            match self.property_axiom(property)? {
                Some(axiom) => return Ok(Read::Axiom(axiom)),
                None => self.parser.offset = start,
            }
        }
        let sub = self.class()?;
        Ok(Read::Axiom(if self.keyword("SubClassOf") {
            m::SubClassOf {
                sub,
                sup: self.class()?,
            }
            .into()
        } else if self.keyword("EquivalentTo") {
            m::EquivalentClasses(vec![sub, self.class()?]).into()
        } else if self.keyword("DisjointWith") {
            m::DisjointClasses(vec![sub, self.class()?]).into()
        } else {
            return self
                .parser
                .expected("SubClassOf, EquivalentTo or DisjointWith");
        }))
    }

    fn facts(&mut self) -> Parsed<Read> {
        let facts = self.parser.patterns()?;
        Ok(match &facts[..] {
            [
                Pattern {
                    iri,
                    subject: Node::Iri(left),
                    object: Some(Node::Iri(right)),
                    ..
                },
            ] if iri == owl::DIFFERENT_FROM => self.different(left, right),
            _ => Read::Facts(facts),
        })
    }

    fn different(&self, left: &str, right: &str) -> Read {
        let ce = Ce::ObjectComplementOf(
            Ce::ObjectOneOf(vec![self.build.named_individual(right).into()]).into(),
        );
        Read::Axiom(
            m::ClassAssertion {
                ce,
                i: self.build.named_individual(left).into(),
            }
            .into(),
        )
    }

    fn assertion(&mut self, subject: String) -> Parsed<Option<Read>> {
        let offset = self.parser.offset;
        let fact = |iri: &str, object| {
            Read::Facts(vec![Pattern {
                iri: iri.to_owned(),
                subject: Node::Iri(subject.clone()),
                object,
                offset,
            }])
        };
        Ok(Some(if self.keyword("Type") || self.keyword("Types") {
            match self.class()? {
                Ce::Class(class) if !class.is_nothing() => fact(&class.0, None),
                ce => Read::Axiom(
                    m::ClassAssertion {
                        ce,
                        i: self.build.named_individual(&*subject).into(),
                    }
                    .into(),
                ),
            }
        } else if self.keyword("SameAs") {
            fact(
                owl::SAME_AS,
                Some(Node::Iri(self.name(Wanted::Individual)?)),
            )
        } else if self.keyword("DifferentFrom") {
            let other = self.name(Wanted::Individual)?;
            self.different(&subject, &other)
        } else if let Some(property) = self.attempt(|it| it.name(Wanted::Property)) {
            self.parser.rest();
            fact(&property, Some(self.parser.node()?))
        } else {
            return Ok(None);
        }))
    }

    fn characteristic(&mut self) -> Parsed<Option<Axiom>> {
        type Make = fn(Ope<ArcStr>) -> Axiom;
        let kinds: [(&str, Make); 7] = [
            ("Functional:", |it| m::FunctionalObjectProperty(it).into()),
            ("InverseFunctional:", |it| {
                m::InverseFunctionalObjectProperty(it).into()
            }),
            ("Transitive:", |it| m::TransitiveObjectProperty(it).into()),
            ("Symmetric:", |it| m::SymmetricObjectProperty(it).into()),
            ("Asymmetric:", |it| m::AsymmetricObjectProperty(it).into()),
            ("Reflexive:", |it| m::ReflexiveObjectProperty(it).into()),
            ("Irreflexive:", |it| m::IrreflexiveObjectProperty(it).into()),
        ];
        let Some((word, make)) = kinds.into_iter().find(|it| self.parser.eat(&[it.0])) else {
            return Ok(None);
        };
        Ok(Some(match word == "Functional:" {
            true => match self.property()? {
                Property::Data(property) => m::FunctionalDataProperty(property).into(),
                Property::Object(role) => make(role),
            },
            false => make(self.role()?),
        }))
    }

    fn property_axiom(&mut self, property: Property) -> Parsed<Option<Axiom>> {
        let words = [
            "SubPropertyOf",
            "EquivalentTo",
            "DisjointWith",
            "InverseOf",
            "Domain",
            "Range",
            "o",
        ];
        let Some(word) = words.into_iter().find(|it| self.keyword(it)) else {
            return Ok(None);
        };
        Ok(Some(match (property, word) {
            (Property::Object(ope), "Domain") => m::ObjectPropertyDomain {
                ope,
                ce: self.class()?,
            }
            .into(),
            (Property::Object(ope), "Range") => m::ObjectPropertyRange {
                ope,
                ce: self.class()?,
            }
            .into(),
            (Property::Object(ope), "SubPropertyOf") => m::SubObjectPropertyOf {
                sub: ope.into(),
                sup: self.role()?,
            }
            .into(),
            (Property::Object(ope), "EquivalentTo") => {
                m::EquivalentObjectProperties(vec![ope, self.role()?]).into()
            }
            (Property::Object(ope), "DisjointWith") => {
                m::DisjointObjectProperties(vec![ope, self.role()?]).into()
            }
            (Property::Object(ope), "InverseOf") => {
                m::EquivalentObjectProperties(vec![ope, inverse(self.role()?)]).into()
            }
            (Property::Object(first), _) => {
                let mut chain = vec![first, self.role()?];
                while self.keyword("o") {
                    chain.push(self.role()?);
                }
                if !self.keyword("SubPropertyOf") {
                    return self.parser.expected("SubPropertyOf");
                }
                m::SubObjectPropertyOf {
                    sub: m::SubObjectPropertyExpression::ObjectPropertyChain(chain),
                    sup: self.role()?,
                }
                .into()
            }
            (Property::Data(dp), "Domain") => m::DataPropertyDomain {
                dp,
                ce: self.class()?,
            }
            .into(),
            (Property::Data(dp), "Range") => m::DataPropertyRange {
                dp,
                dr: self.range()?,
            }
            .into(),
            (Property::Data(sub), "SubPropertyOf") => m::SubDataPropertyOf {
                sub,
                sup: self.data_property()?,
            }
            .into(),
            (Property::Data(dp), "EquivalentTo") => {
                m::EquivalentDataProperties(vec![dp, self.data_property()?]).into()
            }
            (Property::Data(dp), "DisjointWith") => {
                m::DisjointDataProperties(vec![dp, self.data_property()?]).into()
            }
            (Property::Data(_), _) => return Ok(None),
        }))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_DEPTH {
            return Err(QueryError::at(
                self.parser.text,
                self.parser.offset,
                format!("an axiom may be nested {MAX_DEPTH} deep"),
            ));
        }
        self.depth += 1;
        let read = read(self);
        self.depth -= 1;
        read
    }

    fn closed<T>(&mut self, inner: T, bracket: &str) -> Parsed<T> {
        match self.parser.eat(&[bracket]) {
            true => Ok(inner),
            false => self.parser.expected(&format!("\"{bracket}\"")),
        }
    }

    fn property(&mut self) -> Parsed<Property> {
        if self.keyword("inverse") {
            let is_open = self.parser.eat(&["("]);
            let role = Property::Object(inverse(self.nested(Self::role)?));
            return if is_open {
                self.closed(role, ")")
            } else {
                Ok(role)
            };
        }
        let start = self.parser.offset;
        let iri = self.name(Wanted::Property)?;
        match [Kind::ObjectProperty, Kind::DataProperty]
            .map(|it| self.parser.resolver.has(&iri, it))
        {
            [true, _] => Ok(Property::Object(self.build.object_property(iri).into())),
            [_, true] => Ok(Property::Data(self.build.data_property(iri))),
            _ => Err(QueryError::at(
                self.parser.text,
                start,
                format!("the ontology has no property <{iri}>"),
            )),
        }
    }

    fn role(&mut self) -> Parsed<Ope<ArcStr>> {
        let start = self.parser.offset;
        match self.property()? {
            Property::Object(role) => Ok(role),
            Property::Data(_) => Err(QueryError::at(
                self.parser.text,
                start,
                "this is a data property, where an object property must be",
            )),
        }
    }

    fn data_property(&mut self) -> Parsed<m::DataProperty<ArcStr>> {
        let iri = self.name(Wanted::Property)?;
        Ok(self.build.data_property(iri))
    }

    /// One or more, with the word between them.
    fn several<T>(
        &mut self,
        words: &[&str],
        read: fn(&mut Self) -> Parsed<T>,
        join: fn(Vec<T>) -> T,
    ) -> Parsed<T> {
        let mut all = vec![read(self)?];
        while words.iter().any(|it| self.keyword(it)) {
            all.push(read(self)?);
        }
        Ok(if all.len() == 1 {
            all.remove(0)
        } else {
            join(all)
        })
    }

    fn listed<T>(
        &mut self,
        read: impl Fn(&mut Self) -> Parsed<T>,
        bracket: &str,
    ) -> Parsed<Vec<T>> {
        let mut all = vec![read(self)?];
        while self.parser.eat(&[","]) {
            all.push(read(self)?);
        }
        self.closed(all, bracket)
    }

    fn class(&mut self) -> Parsed<Ce<ArcStr>> {
        self.several(
            &["or"],
            |it| {
                it.several(
                    &["and", "that"],
                    |it| it.nested(Self::primary),
                    Ce::ObjectIntersectionOf,
                )
            },
            Ce::ObjectUnionOf,
        )
    }

    fn individual(&mut self) -> Parsed<m::Individual<ArcStr>> {
        let iri = self.name(Wanted::Individual)?;
        Ok(self.build.named_individual(iri).into())
    }

    fn primary(&mut self) -> Parsed<Ce<ArcStr>> {
        if self.keyword("not") {
            return Ok(Ce::ObjectComplementOf(self.nested(Self::primary)?.into()));
        } else if self.parser.eat(&["("]) {
            let inner = self.class()?;
            return self.closed(inner, ")");
        } else if self.parser.eat(&["{"]) {
            return self.listed(Self::individual, "}").map(Ce::ObjectOneOf);
        }
        let (start, words) = (
            self.parser.offset,
            ["some", "only", "value", "Self", "min", "max", "exactly"],
        );
        // Which it is shows only after the name, and a misspelt property should be called one.
        let is_restriction = self.keyword("inverse")
            || (self.parser.name("a class").is_ok() && words.iter().any(|it| self.keyword(it)));
        self.parser.offset = start;
        if !is_restriction {
            let iri = self.name(Wanted::Class)?;
            return Ok(self.build.class(iri).into());
        }
        let property = self.property()?;
        let Some(word) = words.into_iter().find(|it| self.keyword(it)) else {
            return self
                .parser
                .expected("some, only, value, min, max, exactly or Self");
        };
        self.restriction(property, word)
    }

    fn restriction(&mut self, property: Property, word: &str) -> Parsed<Ce<ArcStr>> {
        let counts = ["min", "max", "exactly"].contains(&word);
        self.parser.rest();
        let Ok(n) = (if counts {
            self.parser.take_while(|c| c.is_ascii_digit()).parse()
        } else {
            Ok(0)
        }) else {
            return self.parser.expected("a number");
        };
        let start = self.parser.offset;
        let ends = [
            "and",
            "or",
            "that",
            "SubClassOf",
            "EquivalentTo",
            "DisjointWith",
        ];
        let is_bare = counts
            && (self.parser.rest().is_empty()
                || self.parser.eat(&[")", "."])
                || ends.iter().any(|it| self.keyword(it)));
        self.parser.offset = start;
        Ok(match (property, word) {
            (Property::Object(ope), "Self") => Ce::ObjectHasSelf(ope),
            (Property::Object(ope), "value") => Ce::ObjectHasValue {
                ope,
                i: self.individual()?,
            },
            (Property::Object(ope), _) => {
                let bce = Box::new(if is_bare {
                    self.build.class(owl::THING).into()
                } else {
                    self.nested(Self::primary)?
                });
                match word {
                    "some" => Ce::ObjectSomeValuesFrom { ope, bce },
                    "only" => Ce::ObjectAllValuesFrom { ope, bce },
                    "min" => Ce::ObjectMinCardinality { n, ope, bce },
                    "max" => Ce::ObjectMaxCardinality { n, ope, bce },
                    _ => Ce::ObjectExactCardinality { n, ope, bce },
                }
            }
            (Property::Data(_), "Self") => {
                return self
                    .parser
                    .expected("a restriction that a data property can have");
            }
            (Property::Data(dp), "value") => Ce::DataHasValue {
                dp,
                l: self.literal()?,
            },
            (Property::Data(dp), _) => {
                let dr = if is_bare {
                    self.build.datatype(rdfs::LITERAL).into()
                } else {
                    self.nested(Self::primary_range)?
                };
                match word {
                    "some" => Ce::DataSomeValuesFrom { dp, dr },
                    "only" => Ce::DataAllValuesFrom { dp, dr },
                    "min" => Ce::DataMinCardinality { n, dp, dr },
                    "max" => Ce::DataMaxCardinality { n, dp, dr },
                    _ => Ce::DataExactCardinality { n, dp, dr },
                }
            }
        })
    }

    fn range(&mut self) -> Parsed<DataRange<ArcStr>> {
        self.several(
            &["or"],
            |it| {
                it.several(
                    &["and"],
                    |it| it.nested(Self::primary_range),
                    DataRange::DataIntersectionOf,
                )
            },
            DataRange::DataUnionOf,
        )
    }

    fn primary_range(&mut self) -> Parsed<DataRange<ArcStr>> {
        if self.keyword("not") {
            return Ok(DataRange::DataComplementOf(
                self.nested(Self::primary_range)?.into(),
            ));
        } else if self.parser.eat(&["("]) {
            let inner = self.range()?;
            return self.closed(inner, ")");
        } else if self.parser.eat(&["{"]) {
            return self.listed(Self::literal, "}").map(DataRange::DataOneOf);
        }
        let iri = self.name(Wanted::Datatype)?;
        let datatype = self.build.datatype(iri);
        let facet =
            |reader: &mut Self| match FACETS.into_iter().find(|it| reader.parser.eat(&[it.0])) {
                Some((_, f)) => Ok(m::FacetRestriction {
                    f,
                    l: reader.literal()?,
                }),
                None => reader.parser.expected("a facet, such as >= 5"),
            };
        Ok(match self.parser.eat(&["["]) {
            true => DataRange::DatatypeRestriction(datatype, self.listed(facet, "]")?),
            false => datatype.into(),
        })
    }

    fn literal(&mut self) -> Parsed<m::Literal<ArcStr>> {
        self.parser.rest();
        let start = self.parser.offset;
        let Some(Node::Literal(value)) = self.attempt(|it| it.parser.node()) else {
            self.parser.offset = start;
            return self.parser.expected("a literal");
        };
        Ok(crate::owl::literal(&value, &self.build))
    }
}

fn inverse(role: Ope<ArcStr>) -> Ope<ArcStr> {
    match role {
        Ope::ObjectProperty(name) => Ope::InverseObjectProperty(name),
        Ope::InverseObjectProperty(name) => Ope::ObjectProperty(name),
    }
}
