//! What the names of RDF, RDFS and OWL mean in a triple pattern.

use crate::owl::vocab::{owl, rdf, rdfs};
use crate::results::Triple;

/// A relation between names that is worked out from the axioms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Link {
    SubClassOf,
    EquivalentClass,
    SubPropertyOf,
    EquivalentProperty,
    InverseOf,
    Domain,
    Range,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A class or property of data.
    Plain,
    SameAs,
    Link(Link),
    /// A kind of entity. It is matched as the ontology states it.
    Declaration,
    /// More may follow than is stated, and Lacuna does not work out what.
    Unjudged,
}

impl Link {
    const ALL: [Self; 7] = [
        Self::SubClassOf,
        Self::EquivalentClass,
        Self::SubPropertyOf,
        Self::EquivalentProperty,
        Self::InverseOf,
        Self::Domain,
        Self::Range,
    ];

    pub fn iri(self) -> &'static str {
        match self {
            Self::SubClassOf => rdfs::SUB_CLASS_OF,
            Self::EquivalentClass => owl::EQUIVALENT_CLASS,
            Self::SubPropertyOf => rdfs::SUB_PROPERTY_OF,
            Self::EquivalentProperty => owl::EQUIVALENT_PROPERTY,
            Self::InverseOf => owl::INVERSE_OF,
            Self::Domain => rdfs::DOMAIN,
            Self::Range => rdfs::RANGE,
        }
    }

    pub fn named(iri: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|it| it.iri() == iri)
    }

    /// Whether its subject, and whether its object, is a class and not a property.
    pub fn has_classes(self) -> [bool; 2] {
        match self {
            Self::SubClassOf | Self::EquivalentClass => [true, true],
            Self::Domain | Self::Range => [false, true],
            Self::SubPropertyOf | Self::EquivalentProperty | Self::InverseOf => [false, false],
        }
    }
}

impl Meaning {
    pub fn is_on_schema(triple: &Triple) -> bool {
        let meaning = match triple.is_class_assertion() {
            true => triple.2.as_iri().map(Self::of_class),
            false => triple.1.as_iri().map(Self::of_property),
        };
        matches!(meaning, Some(Self::Link(_) | Self::Declaration))
    }

    pub fn of_property(iri: &str) -> Self {
        match (Link::named(iri), iri.strip_prefix(owl::NS)) {
            (Some(link), _) => Self::Link(link),
            (_, Some("sameAs")) => Self::SameAs,
            (
                _,
                None
                | Some(
                    "versionInfo"
                    | "deprecated"
                    | "priorVersion"
                    | "backwardCompatibleWith"
                    | "incompatibleWith",
                ),
            ) => Self::Plain,
            (_, Some(_)) => Self::Unjudged,
        }
    }

    pub fn of_class(iri: &str) -> Self {
        let namespaces = [owl::NS, rdfs::NS, rdf::NS];
        match namespaces.iter().find_map(|it| iri.strip_prefix(it)) {
            None | Some("Thing" | "Nothing" | "Statement" | "List" | "Seq" | "Bag" | "Alt") => {
                Self::Plain
            }
            Some(
                "Class" | "Property" | "ObjectProperty" | "DatatypeProperty" | "AnnotationProperty"
                | "Datatype",
            ) => Self::Declaration,
            Some(_) => Self::Unjudged,
        }
    }
}
