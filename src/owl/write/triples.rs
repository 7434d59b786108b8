//! Axioms to triples: Table 1 of the OWL 2 mapping to RDF graphs, and SWRL's RDF syntax.
//!
//! horned-owl's own writer drops pairs from a disjointness of more than two operands.

use horned_owl::model::{
    AnnotationAssertion, AnnotationSubject, AnnotationValue, ArcStr, Atom, ClassExpression as Ce,
    Component as C, DArgument, DataRange, IArgument, Individual, Literal,
    ObjectPropertyExpression as Ope, PropertyExpression, SubObjectPropertyExpression as Sub,
};
use indexmap::IndexMap;
use oxrdf::{BlankNode, NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxHashSet;

use crate::owl::vocab::{owl, rdf, rdfs, swrl, xsd};
use crate::owl::{Axiom, Kind};

#[derive(Default)]
pub(crate) struct Triples {
    by_subject: IndexMap<NamedOrBlankNode, Vec<(NamedNode, Term)>>,
    blank_count: usize,
    /// The IRIs of the entities, which no SWRL variable may have.
    entities: FxHashSet<String>,
}

fn iri(iri: &str) -> Term {
    NamedNode::new_unchecked(iri).into()
}

fn typed(text: &str, datatype: &str) -> Term {
    oxrdf::Literal::new_typed_literal(text, NamedNode::new_unchecked(datatype)).into()
}

fn literal(value: &Literal<ArcStr>) -> Term {
    match value {
        Literal::Simple { literal } => oxrdf::Literal::new_simple_literal(literal).into(),
        Literal::Language { literal, lang } => {
            oxrdf::Literal::new_language_tagged_literal_unchecked(literal, lang).into()
        }
        Literal::Datatype {
            literal,
            datatype_iri,
        } => typed(literal, datatype_iri),
    }
}

fn individual(individual: &Individual<ArcStr>) -> Term {
    match individual {
        Individual::Named(named) => iri(named),
        Individual::Anonymous(label) => {
            BlankNode::new_unchecked(label.trim_start_matches("_:")).into()
        }
    }
}

pub(crate) fn annotation_triple(assertion: &AnnotationAssertion<ArcStr>) -> Triple {
    let blank = |label: &str| BlankNode::new_unchecked(label.trim_start_matches("_:"));
    let subject: NamedOrBlankNode = match &assertion.subject {
        AnnotationSubject::IRI(name) => NamedNode::new_unchecked(&**name).into(),
        AnnotationSubject::AnonymousIndividual(label) => blank(label).into(),
    };
    let value = match &assertion.ann.av {
        AnnotationValue::Literal(value) => literal(value),
        AnnotationValue::IRI(name) => iri(name),
        AnnotationValue::AnonymousIndividual(label) => blank(label).into(),
    };
    Triple::new(
        subject,
        NamedNode::new_unchecked(&*assertion.ann.ap.0),
        value,
    )
}

impl Triples {
    /// Grouped by subject.
    pub(crate) fn finish(self) -> Vec<Triple> {
        let triples = |(subject, pairs): (NamedOrBlankNode, Vec<(NamedNode, Term)>)| {
            pairs
                .into_iter()
                .map(move |(predicate, object)| Triple::new(subject.clone(), predicate, object))
        };
        self.by_subject.into_iter().flat_map(triples).collect()
    }

    pub(super) fn header(&mut self) {
        self.node(owl::ONTOLOGY, []);
    }

    /// Keeps variables from being written with the entity's IRI.
    pub(super) fn reserve(&mut self, entity: &str) {
        self.entities.insert(entity.to_owned());
    }

    pub(super) fn declare(&mut self, entity: &str, kind: Kind) {
        self.reserve(entity);
        let class = match kind {
            Kind::Class => owl::CLASS,
            Kind::Datatype => rdfs::DATATYPE,
            Kind::ObjectProperty => owl::OBJECT_PROPERTY,
            Kind::DataProperty => owl::DATATYPE_PROPERTY,
            Kind::AnnotationProperty => owl::ANNOTATION_PROPERTY,
            Kind::Individual => owl::NAMED_INDIVIDUAL,
        };
        self.add(iri(entity), rdf::TYPE, iri(class));
    }

    fn add(&mut self, subject: Term, predicate: &str, object: Term) {
        let subject =
            NamedOrBlankNode::try_from(subject).expect("no axiom has a literal as its subject");
        self.by_subject
            .entry(subject)
            .or_default()
            .push((NamedNode::new_unchecked(predicate), object));
    }

    fn blank<'a>(&mut self, pairs: impl IntoIterator<Item = (&'a str, Term)>) -> Term {
        self.blank_count += 1;
        let node = Term::from(BlankNode::new_unchecked(format!("w{}", self.blank_count)));
        pairs
            .into_iter()
            .for_each(|(predicate, object)| self.add(node.clone(), predicate, object));
        node
    }

    fn node<'a>(&mut self, class: &str, pairs: impl IntoIterator<Item = (&'a str, Term)>) -> Term {
        self.blank([(rdf::TYPE, iri(class))].into_iter().chain(pairs))
    }

    fn each<T>(&mut self, items: &[T], term: impl Fn(&mut Self, &T) -> Term) -> Vec<Term> {
        items.iter().map(|item| term(self, item)).collect()
    }

    fn list<T>(&mut self, items: &[T], term: impl Fn(&mut Self, &T) -> Term) -> Term {
        let members = self.each(items, term);
        members.into_iter().rfold(iri(rdf::NIL), |rest, first| {
            self.blank([(rdf::FIRST, first), (rdf::REST, rest)])
        })
    }

    fn chain<T>(&mut self, items: &[T], predicate: &str, term: impl Fn(&mut Self, &T) -> Term) {
        for pair in items.windows(2) {
            let (left, right) = (term(self, &pair[0]), term(self, &pair[1]));
            self.add(left, predicate, right);
        }
    }

    fn pairwise<T>(
        &mut self,
        items: &[T],
        predicate: &str,
        class: &str,
        term: impl Fn(&mut Self, &T) -> Term,
    ) {
        if items.len() <= 2 {
            return self.chain(items, predicate, term);
        }
        let members = self.list(items, term);
        self.node(class, [(owl::MEMBERS, members)]);
    }

    /// Declarations and annotation assertions give no triples.
    pub(crate) fn axiom(&mut self, axiom: &Axiom) {
        let (subject, predicate, object) = match axiom {
            C::SubClassOf(a) => (self.class(&a.sub), rdfs::SUB_CLASS_OF, self.class(&a.sup)),
            C::EquivalentClasses(a) => return self.chain(&a.0, owl::EQUIVALENT_CLASS, Self::class),
            C::DisjointClasses(a) => {
                return self.pairwise(
                    &a.0,
                    owl::DISJOINT_WITH,
                    owl::ALL_DISJOINT_CLASSES,
                    Self::class,
                );
            }
            C::DisjointUnion(a) => (
                iri(&a.0),
                owl::DISJOINT_UNION_OF,
                self.list(&a.1, Self::class),
            ),
            C::SubObjectPropertyOf(a) => match &a.sub {
                Sub::ObjectPropertyExpression(sub) => {
                    (self.role(sub), rdfs::SUB_PROPERTY_OF, self.role(&a.sup))
                }
                Sub::ObjectPropertyChain(chain) => (
                    self.role(&a.sup),
                    owl::PROPERTY_CHAIN_AXIOM,
                    self.list(chain, Self::role),
                ),
            },
            C::EquivalentObjectProperties(a) => {
                return self.chain(&a.0, owl::EQUIVALENT_PROPERTY, Self::role);
            }
            C::DisjointObjectProperties(a) => {
                return self.pairwise(
                    &a.0,
                    owl::PROPERTY_DISJOINT_WITH,
                    owl::ALL_DISJOINT_PROPERTIES,
                    Self::role,
                );
            }
            C::InverseObjectProperties(a) => (iri(&a.0), owl::INVERSE_OF, iri(&a.1)),
            C::ObjectPropertyDomain(a) => (self.role(&a.ope), rdfs::DOMAIN, self.class(&a.ce)),
            C::ObjectPropertyRange(a) => (self.role(&a.ope), rdfs::RANGE, self.class(&a.ce)),
            C::FunctionalObjectProperty(a) => {
                (self.role(&a.0), rdf::TYPE, iri(owl::FUNCTIONAL_PROPERTY))
            }
            C::InverseFunctionalObjectProperty(a) => (
                self.role(&a.0),
                rdf::TYPE,
                iri(owl::INVERSE_FUNCTIONAL_PROPERTY),
            ),
            C::ReflexiveObjectProperty(a) => {
                (self.role(&a.0), rdf::TYPE, iri(owl::REFLEXIVE_PROPERTY))
            }
            C::IrreflexiveObjectProperty(a) => {
                (self.role(&a.0), rdf::TYPE, iri(owl::IRREFLEXIVE_PROPERTY))
            }
            C::SymmetricObjectProperty(a) => {
                (self.role(&a.0), rdf::TYPE, iri(owl::SYMMETRIC_PROPERTY))
            }
            C::AsymmetricObjectProperty(a) => {
                (self.role(&a.0), rdf::TYPE, iri(owl::ASYMMETRIC_PROPERTY))
            }
            C::TransitiveObjectProperty(a) => {
                (self.role(&a.0), rdf::TYPE, iri(owl::TRANSITIVE_PROPERTY))
            }
            C::SubDataPropertyOf(a) => (iri(&a.sub), rdfs::SUB_PROPERTY_OF, iri(&a.sup)),
            C::EquivalentDataProperties(a) => {
                return self.chain(&a.0, owl::EQUIVALENT_PROPERTY, |_, p| iri(p));
            }
            C::DisjointDataProperties(a) => {
                return self.pairwise(
                    &a.0,
                    owl::PROPERTY_DISJOINT_WITH,
                    owl::ALL_DISJOINT_PROPERTIES,
                    |_, p| iri(p),
                );
            }
            C::DataPropertyDomain(a) => (iri(&a.dp), rdfs::DOMAIN, self.class(&a.ce)),
            C::DataPropertyRange(a) => (iri(&a.dp), rdfs::RANGE, self.range(&a.dr)),
            C::FunctionalDataProperty(a) => (iri(&a.0), rdf::TYPE, iri(owl::FUNCTIONAL_PROPERTY)),
            C::SubAnnotationPropertyOf(a) => (iri(&a.sub), rdfs::SUB_PROPERTY_OF, iri(&a.sup)),
            C::AnnotationPropertyDomain(a) => (iri(&a.ap), rdfs::DOMAIN, iri(&a.iri)),
            C::AnnotationPropertyRange(a) => (iri(&a.ap), rdfs::RANGE, iri(&a.iri)),
            C::DatatypeDefinition(a) => (iri(&a.kind), owl::EQUIVALENT_CLASS, self.range(&a.range)),
            C::HasKey(a) => (
                self.class(&a.ce),
                owl::HAS_KEY,
                self.list(&a.vpe, Self::key),
            ),
            C::SameIndividual(a) => return self.chain(&a.0, owl::SAME_AS, |_, i| individual(i)),
            C::DifferentIndividuals(a) => {
                return self.pairwise(&a.0, owl::DIFFERENT_FROM, owl::ALL_DIFFERENT, |_, i| {
                    individual(i)
                });
            }
            C::ClassAssertion(a) => (individual(&a.i), rdf::TYPE, self.class(&a.ce)),
            C::ObjectPropertyAssertion(a) => match &a.ope {
                Ope::ObjectProperty(property) => {
                    (individual(&a.from), &*property.0, individual(&a.to))
                }
                Ope::InverseObjectProperty(property) => {
                    (individual(&a.to), &*property.0, individual(&a.from))
                }
            },
            C::DataPropertyAssertion(a) => (individual(&a.from), &*a.dp.0, literal(&a.to)),
            C::NegativeObjectPropertyAssertion(a) => {
                let property = self.role(&a.ope);
                (
                    self.negation(&a.from, property),
                    owl::TARGET_INDIVIDUAL,
                    individual(&a.to),
                )
            }
            C::NegativeDataPropertyAssertion(a) => (
                self.negation(&a.from, iri(&a.dp)),
                owl::TARGET_VALUE,
                literal(&a.to),
            ),
            C::Rule(rule) => {
                let body = self.list(&rule.body, Self::atom);
                (
                    self.node(swrl::IMP, [(swrl::BODY, body)]),
                    swrl::HEAD,
                    self.list(&rule.head, Self::atom),
                )
            }
            _ => return,
        };
        self.add(subject, predicate, object);
    }

    fn negation(&mut self, from: &Individual<ArcStr>, property: Term) -> Term {
        self.node(
            owl::NEGATIVE_PROPERTY_ASSERTION,
            [
                (owl::SOURCE_INDIVIDUAL, individual(from)),
                (owl::ASSERTION_PROPERTY, property),
            ],
        )
    }

    fn key(&mut self, key: &PropertyExpression<ArcStr>) -> Term {
        match key {
            PropertyExpression::ObjectPropertyExpression(role) => self.role(role),
            PropertyExpression::DataProperty(property) => iri(property),
            PropertyExpression::AnnotationProperty(property) => iri(property),
        }
    }

    fn role(&mut self, role: &Ope<ArcStr>) -> Term {
        match role {
            Ope::ObjectProperty(property) => iri(property),
            Ope::InverseObjectProperty(property) => self.blank([(owl::INVERSE_OF, iri(property))]),
        }
    }

    fn class(&mut self, class: &Ce<ArcStr>) -> Term {
        const MIN: [&str; 2] = [owl::MIN_CARDINALITY, owl::MIN_QUALIFIED_CARDINALITY];
        const MAX: [&str; 2] = [owl::MAX_CARDINALITY, owl::MAX_QUALIFIED_CARDINALITY];
        const EXACT: [&str; 2] = [owl::CARDINALITY, owl::QUALIFIED_CARDINALITY];
        let (property, predicate, object) = match class {
            Ce::Class(class) => return iri(class),
            Ce::ObjectIntersectionOf(items) => {
                (None, owl::INTERSECTION_OF, self.list(items, Self::class))
            }
            Ce::ObjectUnionOf(items) => (None, owl::UNION_OF, self.list(items, Self::class)),
            Ce::ObjectComplementOf(inner) => (None, owl::COMPLEMENT_OF, self.class(inner)),
            Ce::ObjectOneOf(items) => (None, owl::ONE_OF, self.list(items, |_, i| individual(i))),
            Ce::ObjectSomeValuesFrom { ope, bce } => {
                (Some(self.role(ope)), owl::SOME_VALUES_FROM, self.class(bce))
            }
            Ce::ObjectAllValuesFrom { ope, bce } => {
                (Some(self.role(ope)), owl::ALL_VALUES_FROM, self.class(bce))
            }
            Ce::ObjectHasValue { ope, i } => (Some(self.role(ope)), owl::HAS_VALUE, individual(i)),
            Ce::ObjectHasSelf(ope) => (
                Some(self.role(ope)),
                owl::HAS_SELF,
                typed("true", xsd::BOOLEAN),
            ),
            Ce::ObjectMinCardinality { n, ope, bce } => {
                return self.object_cardinality(MIN, *n, ope, bce);
            }
            Ce::ObjectMaxCardinality { n, ope, bce } => {
                return self.object_cardinality(MAX, *n, ope, bce);
            }
            Ce::ObjectExactCardinality { n, ope, bce } => {
                return self.object_cardinality(EXACT, *n, ope, bce);
            }
            Ce::DataSomeValuesFrom { dp, dr } => {
                (Some(iri(dp)), owl::SOME_VALUES_FROM, self.range(dr))
            }
            Ce::DataAllValuesFrom { dp, dr } => {
                (Some(iri(dp)), owl::ALL_VALUES_FROM, self.range(dr))
            }
            Ce::DataHasValue { dp, l } => (Some(iri(dp)), owl::HAS_VALUE, literal(l)),
            Ce::DataMinCardinality { n, dp, dr } => return self.data_cardinality(MIN, *n, dp, dr),
            Ce::DataMaxCardinality { n, dp, dr } => return self.data_cardinality(MAX, *n, dp, dr),
            Ce::DataExactCardinality { n, dp, dr } => {
                return self.data_cardinality(EXACT, *n, dp, dr);
            }
        };
        match property {
            Some(property) => self.node(
                owl::RESTRICTION,
                [(owl::ON_PROPERTY, property), (predicate, object)],
            ),
            None => self.node(owl::CLASS, [(predicate, object)]),
        }
    }

    fn object_cardinality(
        &mut self,
        predicates: [&str; 2],
        n: u32,
        role: &Ope<ArcStr>,
        filler: &Ce<ArcStr>,
    ) -> Term {
        let (property, filler) = (self.role(role), self.class(filler));
        let qualifier = (filler != iri(owl::THING)).then_some((owl::ON_CLASS, filler));
        self.cardinality(predicates, n, property, qualifier)
    }

    fn data_cardinality(
        &mut self,
        predicates: [&str; 2],
        n: u32,
        property: &str,
        filler: &DataRange<ArcStr>,
    ) -> Term {
        let filler = self.range(filler);
        let qualifier = (filler != iri(rdfs::LITERAL)).then_some((owl::ON_DATA_RANGE, filler));
        self.cardinality(predicates, n, iri(property), qualifier)
    }

    fn cardinality(
        &mut self,
        [plain, qualified]: [&str; 2],
        n: u32,
        property: Term,
        qualifier: Option<(&str, Term)>,
    ) -> Term {
        let predicate = if qualifier.is_some() {
            qualified
        } else {
            plain
        };
        let pairs = [
            (owl::ON_PROPERTY, property),
            (predicate, typed(&n.to_string(), xsd::NON_NEGATIVE_INTEGER)),
        ];
        self.node(owl::RESTRICTION, pairs.into_iter().chain(qualifier))
    }

    fn range(&mut self, range: &DataRange<ArcStr>) -> Term {
        let pairs = match range {
            DataRange::Datatype(datatype) => return iri(datatype),
            DataRange::DataIntersectionOf(items) => {
                vec![(owl::INTERSECTION_OF, self.list(items, Self::range))]
            }
            DataRange::DataUnionOf(items) => vec![(owl::UNION_OF, self.list(items, Self::range))],
            DataRange::DataComplementOf(inner) => {
                vec![(owl::DATATYPE_COMPLEMENT_OF, self.range(inner))]
            }
            DataRange::DataOneOf(items) => {
                vec![(owl::ONE_OF, self.list(items, |_, value| literal(value)))]
            }
            DataRange::DatatypeRestriction(datatype, facets) => {
                let facets = self.list(facets, |this, facet| {
                    this.blank([(facet.f.as_ref(), literal(&facet.l))])
                });
                vec![
                    (owl::ON_DATATYPE, iri(datatype)),
                    (owl::WITH_RESTRICTIONS, facets),
                ]
            }
        };
        self.node(rdfs::DATATYPE, pairs)
    }

    fn atom(&mut self, atom: &Atom<ArcStr>) -> Term {
        let (class, predicate, arguments) = match atom {
            Atom::ClassAtom { pred, arg } => (
                swrl::CLASS_ATOM,
                Some((swrl::CLASS_PREDICATE, self.class(pred))),
                vec![self.object(arg)],
            ),
            Atom::DataRangeAtom { pred, arg } => (
                swrl::DATA_RANGE_ATOM,
                Some((swrl::DATA_RANGE, self.range(pred))),
                vec![self.value(arg)],
            ),
            Atom::ObjectPropertyAtom { pred, args } => (
                swrl::INDIVIDUAL_PROPERTY_ATOM,
                Some((swrl::PROPERTY_PREDICATE, self.role(pred))),
                vec![self.object(&args.0), self.object(&args.1)],
            ),
            Atom::DataPropertyAtom { pred, args } => (
                swrl::DATAVALUED_PROPERTY_ATOM,
                Some((swrl::PROPERTY_PREDICATE, iri(pred))),
                vec![self.value(&args.0), self.value(&args.1)],
            ),
            Atom::SameIndividualAtom(a, b) => (
                swrl::SAME_INDIVIDUAL_ATOM,
                None,
                vec![self.object(a), self.object(b)],
            ),
            Atom::DifferentIndividualsAtom(a, b) => (
                swrl::DIFFERENT_INDIVIDUALS_ATOM,
                None,
                vec![self.object(a), self.object(b)],
            ),
            Atom::BuiltInAtom { pred, args } => {
                let arguments = self.list(args, Self::value);
                return self.node(
                    swrl::BUILTIN_ATOM,
                    [(swrl::BUILTIN, iri(pred)), (swrl::ARGUMENTS, arguments)],
                );
            }
        };
        self.node(
            class,
            predicate.into_iter().chain(
                [swrl::ARGUMENT1, swrl::ARGUMENT2]
                    .into_iter()
                    .zip(arguments),
            ),
        )
    }

    /// In RDF an IRI that is typed as a variable is one in every rule, so it cannot be an entity too.
    fn variable(&mut self, variable: &str) -> Term {
        let variable = &if self.entities.contains(variable) {
            format!("urn:lacuna:variable:{variable}")
        } else {
            variable.to_owned()
        };
        let pairs = self
            .by_subject
            .entry(NamedNode::new_unchecked(variable).into())
            .or_default();
        let declaration = (NamedNode::new_unchecked(rdf::TYPE), iri(swrl::VARIABLE));
        if !pairs.contains(&declaration) {
            pairs.push(declaration);
        }
        iri(variable)
    }

    fn object(&mut self, argument: &IArgument<ArcStr>) -> Term {
        match argument {
            IArgument::Individual(named) => individual(named),
            IArgument::Variable(variable) => self.variable(variable),
        }
    }

    fn value(&mut self, argument: &DArgument<ArcStr>) -> Term {
        match argument {
            DArgument::Literal(value) => literal(value),
            DArgument::Variable(variable) => self.variable(variable),
        }
    }
}
