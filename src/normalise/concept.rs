//! Class expressions in negation normal form, over interned names.

use horned_owl::model::{
    self as owl, ArcStr, ClassExpression as Ce, DataRange, Individual, ObjectPropertyExpression,
};
use oxrdf::{Literal, NamedNode};
use rustc_hash::FxHashMap;

use crate::logic::{Atom, Facet, InclusionId, Kind, Origin, Pred, Range, Symbols, Term};
use crate::owl::vocab::{self, rdf, rdfs};
use crate::results::Untranslated;

/// Properties that RDF-based engines act on. An axiom about one changes the language itself.
const SCHEMA_PROPERTIES: [&str; 9] = [
    rdf::TYPE,
    rdfs::SUB_CLASS_OF,
    rdfs::SUB_PROPERTY_OF,
    rdfs::DOMAIN,
    rdfs::RANGE,
    vocab::owl::EQUIVALENT_CLASS,
    vocab::owl::EQUIVALENT_PROPERTY,
    vocab::owl::INVERSE_OF,
    vocab::owl::DISJOINT_WITH,
];

pub(super) fn is_built_in(iri: &str) -> bool {
    iri.starts_with(vocab::owl::NS) || SCHEMA_PROPERTIES.contains(&iri)
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Role {
    pub pred: Pred,
    is_inverse: bool,
}

impl Role {
    pub fn inverse(self) -> Self {
        Self {
            is_inverse: !self.is_inverse,
            ..self
        }
    }

    pub fn atom(self, from: Term, to: Term) -> Atom {
        if self.is_inverse {
            Atom::binary(self.pred, to, from)
        } else {
            Atom::binary(self.pred, from, to)
        }
    }
}

/// Each `bool` is the sign: `false` negates.
#[derive(Clone, Debug)]
pub(super) enum Concept {
    Class(Pred, bool),
    Nominal(Term, bool),
    Loop(Role, bool),
    /// Of a value, not an individual.
    Within(Range),
    /// Empty, it is ⊤.
    And(Vec<Concept>),
    /// Empty, it is ⊥.
    Or(Vec<Concept>),
    AtLeast(u32, Role, Box<Concept>),
    /// All successors but at most so many are in the concept. With 0 it is ∀.
    AllBut(u32, Role, Box<Concept>),
}

impl Concept {
    pub const TOP: Self = Self::And(Vec::new());
    pub const BOTTOM: Self = Self::Or(Vec::new());

    /// Negation normal form, by the duals of the connectives and quantifiers in Table 2 of the paper.
    ///
    /// ```text
    /// ¬(C ⊓ D)     ¬(C ⊔ D)        ¬(≥n r.C)          ¬AllBut(n, r, C)
    /// --------     --------     ------------------     ----------------
    /// ¬C ⊔ ¬D      ¬C ⊓ ¬D      AllBut(n-1, r, ¬C)       ≥(n+1) r.¬C
    /// ```
    pub fn negated(self) -> Self {
        let all = |parts: Vec<Self>| parts.into_iter().map(Self::negated).collect();
        match self {
            Self::Class(pred, sign) => Self::Class(pred, !sign),
            Self::Nominal(term, sign) => Self::Nominal(term, !sign),
            Self::Loop(role, sign) => Self::Loop(role, !sign),
            Self::Within(range) => Self::Within(range.complement()),
            Self::And(parts) => Self::Or(all(parts)),
            Self::Or(parts) => Self::And(all(parts)),
            Self::AtLeast(0, ..) => Self::BOTTOM,
            Self::AtLeast(n, role, filler) => Self::AllBut(n - 1, role, Box::new(filler.negated())),
            Self::AllBut(n, role, filler) => {
                Self::AtLeast(n.saturating_add(1), role, Box::new(filler.negated()))
            }
        }
    }

    pub fn at_least(n: u32, role: Role, filler: Self) -> Self {
        if n == 0 {
            Self::TOP
        } else {
            Self::AtLeast(n, role, Box::new(filler))
        }
    }

    pub fn at_most(n: u32, role: Role, filler: Self) -> Self {
        Self::AllBut(n, role, Box::new(filler.negated()))
    }

    pub fn only(role: Role, filler: Self) -> Self {
        Self::AllBut(0, role, Box::new(filler))
    }

    fn exactly(n: u32, role: Role, filler: Self) -> Self {
        Self::And(vec![
            Self::at_least(n, role, filler.clone()),
            Self::at_most(n, role, filler),
        ])
    }

    /// Whether it demands several successors somewhere.
    pub fn counts(&self) -> bool {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().any(Self::counts),
            Self::AtLeast(n, _, filler) => *n > 1 || filler.counts(),
            _ => false,
        }
    }

    /// Table 2 of the paper, on `C ⊑ D`.
    ///
    /// ```text
    ///   C ⊑ D
    /// ----------
    /// ⊤ ⊑ ¬C ⊔ D
    /// ```
    pub fn implies(self, other: Self) -> Self {
        Self::Or(vec![self.negated(), other])
    }
}

pub(super) type Definitions<'a> = FxHashMap<&'a str, Vec<(InclusionId, &'a DataRange<ArcStr>)>>;

/// Reads the expressions of one inclusion.
pub(super) struct Reader<'a> {
    pub symbols: &'a Symbols,
    definitions: &'a Definitions<'a>,
    /// The inclusion, and the datatype definitions that it used.
    pub origin: Origin,
    expanding: Vec<String>,
}

pub(super) fn literal(literal: &owl::Literal<ArcStr>) -> Literal {
    match literal {
        owl::Literal::Simple { literal } => Literal::new_simple_literal(literal),
        owl::Literal::Language { literal, lang } => {
            Literal::new_language_tagged_literal_unchecked(literal, lang.to_ascii_lowercase())
        }
        owl::Literal::Datatype {
            literal,
            datatype_iri,
        } => {
            Literal::new_typed_literal(literal, NamedNode::new_unchecked(datatype_iri.to_string()))
        }
    }
}

impl<'a> Reader<'a> {
    pub fn new(
        symbols: &'a Symbols,
        definitions: &'a Definitions<'a>,
        inclusion: InclusionId,
    ) -> Self {
        Self {
            symbols,
            definitions,
            origin: Origin::of(inclusion),
            expanding: Vec::new(),
        }
    }

    pub fn property(&self, kind: Kind, iri: &str) -> Result<Role, Untranslated> {
        if SCHEMA_PROPERTIES.contains(&iri) {
            return Err(Untranslated::SchemaProperty(iri.to_owned()));
        }
        Ok(Role {
            pred: self.symbols.pred(kind, iri),
            is_inverse: false,
        })
    }

    pub fn role(
        &self,
        expression: &ObjectPropertyExpression<ArcStr>,
    ) -> Result<Role, Untranslated> {
        match expression {
            ObjectPropertyExpression::ObjectProperty(name) => {
                self.property(Kind::ObjectProperty, &name.0)
            }
            ObjectPropertyExpression::InverseObjectProperty(name) => self
                .property(Kind::ObjectProperty, &name.0)
                .map(Role::inverse),
        }
    }

    pub fn data_role(&self, name: &owl::DataProperty<ArcStr>) -> Result<Role, Untranslated> {
        self.property(Kind::DataProperty, &name.0)
    }

    pub fn individual(&self, individual: &Individual<ArcStr>) -> Result<Term, Untranslated> {
        match individual {
            Individual::Named(name) => Ok(self.symbols.individual(&name.0)),
            Individual::Anonymous(_) => Err(Untranslated::AnonymousIndividual),
        }
    }

    pub fn concepts(&mut self, classes: &[Ce<ArcStr>]) -> Result<Vec<Concept>, Untranslated> {
        classes.iter().map(|class| self.concept(class)).collect()
    }

    pub fn concept(&mut self, class: &Ce<ArcStr>) -> Result<Concept, Untranslated> {
        Ok(match class {
            Ce::Class(name) => match &*name.0 {
                vocab::owl::THING => Concept::TOP,
                vocab::owl::NOTHING => Concept::BOTTOM,
                _ => Concept::Class(self.symbols.pred(Kind::Class, &name.0), true),
            },
            Ce::ObjectIntersectionOf(parts) => Concept::And(self.concepts(parts)?),
            Ce::ObjectUnionOf(parts) => Concept::Or(self.concepts(parts)?),
            Ce::ObjectComplementOf(inner) => self.concept(inner)?.negated(),
            Ce::ObjectOneOf(members) => {
                let nominal = |member| Ok(Concept::Nominal(self.individual(member)?, true));
                Concept::Or(
                    members
                        .iter()
                        .map(nominal)
                        .collect::<Result<_, Untranslated>>()?,
                )
            }
            Ce::ObjectSomeValuesFrom { ope, bce } => {
                Concept::at_least(1, self.role(ope)?, self.concept(bce)?)
            }
            Ce::ObjectAllValuesFrom { ope, bce } => {
                Concept::only(self.role(ope)?, self.concept(bce)?)
            }
            Ce::ObjectHasValue { ope, i } => Concept::at_least(
                1,
                self.role(ope)?,
                Concept::Nominal(self.individual(i)?, true),
            ),
            Ce::ObjectHasSelf(ope) => Concept::Loop(self.role(ope)?, true),
            Ce::ObjectMinCardinality { n, ope, bce } => {
                Concept::at_least(*n, self.role(ope)?, self.concept(bce)?)
            }
            Ce::ObjectMaxCardinality { n, ope, bce } => {
                Concept::at_most(*n, self.role(ope)?, self.concept(bce)?)
            }
            Ce::ObjectExactCardinality { n, ope, bce } => {
                Concept::exactly(*n, self.role(ope)?, self.concept(bce)?)
            }
            Ce::DataSomeValuesFrom { dp, dr } => {
                Concept::at_least(1, self.data_role(dp)?, self.within(dr)?)
            }
            Ce::DataAllValuesFrom { dp, dr } => {
                Concept::only(self.data_role(dp)?, self.within(dr)?)
            }
            Ce::DataHasValue { dp, l } => Concept::at_least(
                1,
                self.data_role(dp)?,
                Concept::Within(Range::OneOf(vec![literal(l)])),
            ),
            Ce::DataMinCardinality { n, dp, dr } => {
                Concept::at_least(*n, self.data_role(dp)?, self.within(dr)?)
            }
            Ce::DataMaxCardinality { n, dp, dr } => {
                Concept::at_most(*n, self.data_role(dp)?, self.within(dr)?)
            }
            Ce::DataExactCardinality { n, dp, dr } => {
                Concept::exactly(*n, self.data_role(dp)?, self.within(dr)?)
            }
        })
    }

    pub fn within(&mut self, range: &DataRange<ArcStr>) -> Result<Concept, Untranslated> {
        self.range(range).map(Concept::Within)
    }

    fn range(&mut self, range: &DataRange<ArcStr>) -> Result<Range, Untranslated> {
        let mut all = |parts: &[DataRange<ArcStr>]| {
            parts
                .iter()
                .map(|part| self.range(part))
                .collect::<Result<Vec<_>, _>>()
        };
        Ok(match range {
            DataRange::DataIntersectionOf(parts) => Range::intersection(all(parts)?),
            DataRange::DataUnionOf(parts) => Range::Or(all(parts)?),
            DataRange::DataComplementOf(inner) => self.range(inner)?.complement(),
            DataRange::DataOneOf(members) => Range::OneOf(members.iter().map(literal).collect()),
            DataRange::Datatype(name) => self.datatype(&name.0)?,
            DataRange::DatatypeRestriction(name, facets) => {
                let facet = |restriction: &owl::FacetRestriction<ArcStr>| {
                    let iri: &str = restriction.f.as_ref();
                    Facet {
                        name: iri.rsplit('#').next().unwrap_or(iri).to_owned(),
                        bound: literal(&restriction.l),
                    }
                };
                Range::Restricted(name.0.to_string(), facets.iter().map(facet).collect())
            }
        })
    }

    /// A defined datatype is unfolded, as fresh predicates are in section 2.4 of the paper.
    ///
    /// ```text
    /// … T …    T ≡ R
    /// --------------
    ///     … R …
    /// ```
    fn datatype(&mut self, iri: &str) -> Result<Range, Untranslated> {
        let Some(definitions) = self.definitions.get(iri) else {
            return Ok(Range::Datatype(iri.to_owned()));
        };
        let &[(inclusion, range)] = definitions.as_slice() else {
            return Err(Untranslated::SeveralDefinitions(iri.to_owned()));
        };
        if self.expanding.iter().any(|open| open == iri) {
            return Err(Untranslated::CyclicDefinition(iri.to_owned()));
        }
        self.origin.add(&Origin::of(inclusion));
        self.expanding.push(iri.to_owned());
        let expanded = self.range(range);
        self.expanding.pop();
        expanded
    }
}
