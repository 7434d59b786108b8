//! Axioms on one line, for people.

use horned_owl::io::ofn::writer::AsFunctional;
use horned_owl::model::{
    ArcStr, Atom, ClassExpression as Ce, Component as C, DArgument, DataRange, FacetRestriction,
    IArgument, Individual, Literal, ObjectPropertyExpression as Ope, PropertyExpression,
    SubObjectPropertyExpression,
};
use serde::{Deserialize, Serialize};

use super::vocab::{owl, rdfs, xsd};
use super::{Axiom, Names, local_name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Notation {
    /// As Protégé shows axioms.
    #[default]
    Manchester,
    /// Description logic.
    Dl,
}

impl Names {
    pub(crate) fn axiom(&self, axiom: &Axiom, notation: Notation) -> String {
        Renderer {
            names: self,
            dl: notation == Notation::Dl,
        }
        .axiom(axiom)
    }
}

struct Renderer<'a> {
    names: &'a Names,
    dl: bool,
}

fn each<T>(items: &[T], render: impl Fn(&T) -> String) -> Vec<String> {
    items.iter().map(render).collect()
}

impl Renderer<'_> {
    fn pick(&self, manchester: &'static str, dl: &'static str) -> &'static str {
        if self.dl { dl } else { manchester }
    }

    fn name(&self, iri: &str) -> String {
        match iri {
            owl::THING if self.dl => "⊤".into(),
            owl::NOTHING if self.dl => "⊥".into(),
            _ => self.names.short(iri),
        }
    }

    fn axiom(&self, axiom: &Axiom) -> String {
        let classes = |items| each(items, |c| self.class(c));
        let roles = |items| each(items, |p| self.role(p));
        let individuals = |items| each(items, |i| self.individual(i));
        let sub_property = self.pick("SubPropertyOf", "⊑");
        match axiom {
            C::SubClassOf(a) => {
                format!(
                    "{} {} {}",
                    self.class(&a.sub),
                    self.pick("SubClassOf", "⊑"),
                    self.class(&a.sup)
                )
            }
            C::EquivalentClasses(a) => self.equivalent("EquivalentClasses", &classes(&a.0)),
            C::DisjointClasses(a) if self.dl && a.0.len() == 2 => {
                format!("{} ⊑ ⊥", each(&a.0, |c| self.operand(c)).join(" ⊓ "))
            }
            C::DisjointClasses(a) => self.disjoint("DisjointClasses", &classes(&a.0)),
            C::DisjointUnion(a) if self.dl => {
                format!(
                    "{} ≡ {}",
                    self.name(&a.0),
                    each(&a.1, |c| self.operand(c)).join(" ⊎ ")
                )
            }
            C::DisjointUnion(a) => format!(
                "{} DisjointUnionOf {}",
                self.name(&a.0),
                classes(&a.1).join(", ")
            ),
            C::SubObjectPropertyOf(a) => {
                let sub = match &a.sub {
                    SubObjectPropertyExpression::ObjectPropertyChain(chain) => {
                        roles(chain).join(self.pick(" o ", " ∘ "))
                    }
                    SubObjectPropertyExpression::ObjectPropertyExpression(role) => self.role(role),
                };
                format!("{sub} {sub_property} {}", self.role(&a.sup))
            }
            C::EquivalentObjectProperties(a) => {
                self.equivalent("EquivalentProperties", &roles(&a.0))
            }
            C::DisjointObjectProperties(a) => self.disjoint("DisjointProperties", &roles(&a.0)),
            C::InverseObjectProperties(a) if self.dl => {
                format!("{} ≡ {}⁻", self.name(&a.0), self.name(&a.1))
            }
            C::InverseObjectProperties(a) => {
                format!("{} InverseOf {}", self.name(&a.0), self.name(&a.1))
            }
            C::ObjectPropertyDomain(a) => self.domain(&self.role(&a.ope), &a.ce),
            C::ObjectPropertyRange(a) if self.dl => {
                format!("⊤ ⊑ ∀{}.{}", self.role(&a.ope), self.operand(&a.ce))
            }
            C::ObjectPropertyRange(a) => {
                format!("{} Range {}", self.role(&a.ope), self.class(&a.ce))
            }
            C::FunctionalObjectProperty(a) => self.characteristic("Functional", &self.role(&a.0)),
            C::InverseFunctionalObjectProperty(a) => {
                self.characteristic("InverseFunctional", &self.role(&a.0))
            }
            C::ReflexiveObjectProperty(a) => self.characteristic("Reflexive", &self.role(&a.0)),
            C::IrreflexiveObjectProperty(a) => self.characteristic("Irreflexive", &self.role(&a.0)),
            C::SymmetricObjectProperty(a) => self.characteristic("Symmetric", &self.role(&a.0)),
            C::AsymmetricObjectProperty(a) => self.characteristic("Asymmetric", &self.role(&a.0)),
            C::TransitiveObjectProperty(a) => self.characteristic("Transitive", &self.role(&a.0)),
            C::SubDataPropertyOf(a) => {
                format!("{} {sub_property} {}", self.name(&a.sub), self.name(&a.sup))
            }
            C::EquivalentDataProperties(a) => {
                self.equivalent("EquivalentProperties", &each(&a.0, |p| self.name(p)))
            }
            C::DisjointDataProperties(a) => {
                self.disjoint("DisjointProperties", &each(&a.0, |p| self.name(p)))
            }
            C::DataPropertyDomain(a) => self.domain(&self.name(&a.dp), &a.ce),
            C::DataPropertyRange(a) if self.dl => {
                format!("⊤ ⊑ ∀{}.{}", self.name(&a.dp), self.range_operand(&a.dr))
            }
            C::DataPropertyRange(a) => format!("{} Range {}", self.name(&a.dp), self.range(&a.dr)),
            C::FunctionalDataProperty(a) => self.characteristic("Functional", &self.name(&a.0)),
            C::SubAnnotationPropertyOf(a) => {
                format!("{} {sub_property} {}", self.name(&a.sub), self.name(&a.sup))
            }
            C::AnnotationPropertyDomain(a) => self.domain(&self.name(&a.ap), &a.iri.clone().into()),
            C::AnnotationPropertyRange(a) if self.dl => {
                format!("⊤ ⊑ ∀{}.{}", self.name(&a.ap), self.name(&a.iri))
            }
            C::AnnotationPropertyRange(a) => {
                format!("{} Range {}", self.name(&a.ap), self.name(&a.iri))
            }
            C::DatatypeDefinition(a) => {
                self.equivalent("", &[self.name(&a.kind), self.range(&a.range)])
            }
            C::HasKey(a) => {
                let keys = each(&a.vpe, |key| match key {
                    PropertyExpression::ObjectPropertyExpression(role) => self.role(role),
                    PropertyExpression::DataProperty(property) => self.name(property),
                    PropertyExpression::AnnotationProperty(property) => self.name(property),
                });
                format!("{} HasKey {}", self.operand(&a.ce), keys.join(", "))
            }
            C::SameIndividual(a) => individuals(&a.0).join(self.pick(" SameAs ", " = ")),
            C::DifferentIndividuals(a) if a.0.len() == 2 => {
                individuals(&a.0).join(self.pick(" DifferentFrom ", " ≠ "))
            }
            C::DifferentIndividuals(a) => {
                self.characteristic("DifferentIndividuals", &individuals(&a.0).join(", "))
            }
            C::ClassAssertion(a) if self.dl => {
                format!("{}({})", self.predicate(&a.ce), self.individual(&a.i))
            }
            C::ClassAssertion(a) => format!("{} Type {}", self.individual(&a.i), self.class(&a.ce)),
            C::ObjectPropertyAssertion(a) => {
                self.fact(&self.role(&a.ope), &a.from, &self.individual(&a.to))
            }
            C::DataPropertyAssertion(a) => {
                self.fact(&self.name(&a.dp), &a.from, &self.literal(&a.to))
            }
            C::NegativeObjectPropertyAssertion(a) => {
                self.not(&self.fact(&self.role(&a.ope), &a.from, &self.individual(&a.to)))
            }
            C::NegativeDataPropertyAssertion(a) => {
                self.not(&self.fact(&self.name(&a.dp), &a.from, &self.literal(&a.to)))
            }
            C::Rule(rule) => {
                let atoms =
                    |atoms| each(atoms, |atom| self.atom(atom)).join(self.pick(", ", " ∧ "));
                format!(
                    "{} {} {}",
                    atoms(&rule.body),
                    self.pick("->", "→"),
                    atoms(&rule.head)
                )
            }
            // Declarations and annotations have no logical notation.
            _ => axiom
                .as_functional()
                .to_string()
                .replace(char::is_control, " "),
        }
    }

    fn equivalent(&self, keyword: &str, operands: &[String]) -> String {
        if self.dl || operands.len() == 2 {
            operands.join(self.pick(" EquivalentTo ", " ≡ "))
        } else {
            format!("{keyword}: {}", operands.join(", "))
        }
    }

    fn disjoint(&self, keyword: &'static str, operands: &[String]) -> String {
        if !self.dl && operands.len() == 2 {
            operands.join(" DisjointWith ")
        } else {
            self.characteristic(self.pick(keyword, "Disjoint"), &operands.join(", "))
        }
    }

    fn characteristic(&self, keyword: &str, operand: &str) -> String {
        if self.dl {
            format!("{keyword}({operand})")
        } else {
            format!("{keyword}: {operand}")
        }
    }

    fn domain(&self, property: &str, class: &Ce<ArcStr>) -> String {
        let class = self.class(class);
        if self.dl {
            format!("∃{property}.⊤ ⊑ {class}")
        } else {
            format!("{property} Domain {class}")
        }
    }

    fn fact(&self, property: &str, from: &Individual<ArcStr>, to: &str) -> String {
        let from = self.individual(from);
        if self.dl {
            format!("{property}({from}, {to})")
        } else {
            format!("{from} {property} {to}")
        }
    }

    fn not(&self, operand: &str) -> String {
        format!("{}{operand}", self.pick("not ", "¬"))
    }

    fn role(&self, role: &Ope<ArcStr>) -> String {
        match role {
            Ope::ObjectProperty(property) => self.name(property),
            Ope::InverseObjectProperty(property) if self.dl => format!("{}⁻", self.name(property)),
            Ope::InverseObjectProperty(property) => format!("inverse {}", self.name(property)),
        }
    }

    fn individual(&self, individual: &Individual<ArcStr>) -> String {
        match individual {
            Individual::Named(named) => self.name(named),
            Individual::Anonymous(label) => format!("_:{}", label.trim_start_matches("_:")),
        }
    }

    fn class(&self, class: &Ce<ArcStr>) -> String {
        let object = |keyword, n, role, filler: &Ce<ArcStr>| {
            let is_top = matches!(filler, Ce::Class(class) if class.is_thing());
            self.restriction(keyword, n, &self.role(role), &self.operand(filler), is_top)
        };
        let data = |keyword, n, property: &str, filler: &DataRange<ArcStr>| {
            let is_top =
                matches!(filler, DataRange::Datatype(datatype) if &*datatype.0 == rdfs::LITERAL);
            self.restriction(
                keyword,
                n,
                &self.name(property),
                &self.range_operand(filler),
                is_top,
            )
        };
        let (some, only) = (self.pick("some", "∃"), self.pick("only", "∀"));
        let (min, max, exactly) = (
            self.pick("min", "≥"),
            self.pick("max", "≤"),
            self.pick("exactly", "="),
        );
        match class {
            Ce::Class(class) => self.name(class),
            Ce::ObjectIntersectionOf(items) => {
                each(items, |c| self.operand(c)).join(self.pick(" and ", " ⊓ "))
            }
            Ce::ObjectUnionOf(items) => {
                each(items, |c| self.operand(c)).join(self.pick(" or ", " ⊔ "))
            }
            Ce::ObjectComplementOf(inner) => self.not(&self.operand(inner)),
            Ce::ObjectOneOf(items) => {
                format!("{{{}}}", each(items, |i| self.individual(i)).join(", "))
            }
            Ce::ObjectSomeValuesFrom { ope, bce } => object(some, None, ope, bce),
            Ce::ObjectAllValuesFrom { ope, bce } => object(only, None, ope, bce),
            Ce::ObjectHasValue { ope, i } => self.has_value(&self.role(ope), &self.individual(i)),
            Ce::ObjectHasSelf(ope) if self.dl => format!("∃{}.Self", self.role(ope)),
            Ce::ObjectHasSelf(ope) => format!("{} Self", self.role(ope)),
            Ce::ObjectMinCardinality { n, ope, bce } => object(min, Some(*n), ope, bce),
            Ce::ObjectMaxCardinality { n, ope, bce } => object(max, Some(*n), ope, bce),
            Ce::ObjectExactCardinality { n, ope, bce } => object(exactly, Some(*n), ope, bce),
            Ce::DataSomeValuesFrom { dp, dr } => data(some, None, dp, dr),
            Ce::DataAllValuesFrom { dp, dr } => data(only, None, dp, dr),
            Ce::DataHasValue { dp, l } => self.has_value(&self.name(dp), &self.literal(l)),
            Ce::DataMinCardinality { n, dp, dr } => data(min, Some(*n), dp, dr),
            Ce::DataMaxCardinality { n, dp, dr } => data(max, Some(*n), dp, dr),
            Ce::DataExactCardinality { n, dp, dr } => data(exactly, Some(*n), dp, dr),
        }
    }

    fn restriction(
        &self,
        keyword: &str,
        n: Option<u32>,
        property: &str,
        filler: &str,
        is_top: bool,
    ) -> String {
        match (self.dl, n) {
            (true, None) => format!("{keyword}{property}.{filler}"),
            (true, Some(n)) => format!("{keyword}{n} {property}.{filler}"),
            (false, None) => format!("{property} {keyword} {filler}"),
            (false, Some(n)) if is_top => format!("{property} {keyword} {n}"),
            (false, Some(n)) => format!("{property} {keyword} {n} {filler}"),
        }
    }

    fn has_value(&self, property: &str, value: &str) -> String {
        if self.dl {
            format!("∃{property}.{{{value}}}")
        } else {
            format!("{property} value {value}")
        }
    }

    /// A class inside another, in brackets if it could be misread.
    fn operand(&self, class: &Ce<ArcStr>) -> String {
        let is_boolean = matches!(class, Ce::ObjectIntersectionOf(_) | Ce::ObjectUnionOf(_));
        if self.dl && !is_boolean {
            self.class(class)
        } else {
            self.predicate(class)
        }
    }

    fn predicate(&self, class: &Ce<ArcStr>) -> String {
        match class {
            Ce::Class(_) | Ce::ObjectOneOf(_) => self.class(class),
            _ => format!("({})", self.class(class)),
        }
    }

    fn range(&self, range: &DataRange<ArcStr>) -> String {
        match range {
            DataRange::Datatype(datatype) => self.name(datatype),
            DataRange::DataIntersectionOf(items) => {
                each(items, |r| self.range_operand(r)).join(self.pick(" and ", " ⊓ "))
            }
            DataRange::DataUnionOf(items) => {
                each(items, |r| self.range_operand(r)).join(self.pick(" or ", " ⊔ "))
            }
            DataRange::DataComplementOf(inner) => self.not(&self.range_operand(inner)),
            DataRange::DataOneOf(items) => {
                format!("{{{}}}", each(items, |l| self.literal(l)).join(", "))
            }
            DataRange::DatatypeRestriction(datatype, facets) => {
                format!(
                    "{}[{}]",
                    self.name(datatype),
                    each(facets, |f| self.facet(f)).join(", ")
                )
            }
        }
    }

    fn range_operand(&self, range: &DataRange<ArcStr>) -> String {
        match range {
            DataRange::DataIntersectionOf(_)
            | DataRange::DataUnionOf(_)
            | DataRange::DataComplementOf(_) => {
                format!("({})", self.range(range))
            }
            _ => self.range(range),
        }
    }

    fn facet(&self, facet: &FacetRestriction<ArcStr>) -> String {
        let name = match local_name(facet.f.as_ref()) {
            "minInclusive" => self.pick(">=", "≥"),
            "maxInclusive" => self.pick("<=", "≤"),
            "minExclusive" => ">",
            "maxExclusive" => "<",
            other => other,
        };
        format!("{name} {}", self.literal(&facet.l))
    }

    fn literal(&self, literal: &Literal<ArcStr>) -> String {
        let text = literal.literal();
        let quoted = oxrdf::LiteralRef::new_simple_literal(text);
        match literal {
            Literal::Simple { .. } => quoted.to_string(),
            Literal::Language { lang, .. } => format!("{quoted}@{lang}"),
            Literal::Datatype { datatype_iri, .. } => match datatype_iri.strip_prefix(xsd::NS) {
                Some("integer") if text.parse::<i128>().is_ok() => text.clone(),
                Some("boolean") if text == "true" || text == "false" => text.clone(),
                _ => format!("{quoted}^^{}", self.name(datatype_iri)),
            },
        }
    }

    fn atom(&self, atom: &Atom<ArcStr>) -> String {
        let object = |argument: &IArgument<ArcStr>| match argument {
            IArgument::Individual(individual) => self.individual(individual),
            IArgument::Variable(variable) => format!("?{}", local_name(variable)),
        };
        let value = |argument: &DArgument<ArcStr>| match argument {
            DArgument::Literal(literal) => self.literal(literal),
            DArgument::Variable(variable) => format!("?{}", local_name(variable)),
        };
        let (predicate, arguments) = match atom {
            Atom::ClassAtom { pred, arg } => (self.predicate(pred), vec![object(arg)]),
            Atom::DataRangeAtom { pred, arg } => (self.range_operand(pred), vec![value(arg)]),
            Atom::ObjectPropertyAtom { pred, args } => {
                (self.role(pred), vec![object(&args.0), object(&args.1)])
            }
            Atom::DataPropertyAtom { pred, args } => {
                (self.name(pred), vec![value(&args.0), value(&args.1)])
            }
            Atom::BuiltInAtom { pred, args } => (self.name(pred), each(args, value)),
            Atom::SameIndividualAtom(a, b) => ("SameAs".into(), vec![object(a), object(b)]),
            Atom::DifferentIndividualsAtom(a, b) => {
                ("DifferentFrom".into(), vec![object(a), object(b)])
            }
        };
        format!("{predicate}({})", arguments.join(", "))
    }
}
