//! Data ranges, as an ontology states them.

use oxrdf::Literal;
use oxrdf::vocab::rdfs;

use super::facet::Facet;
use super::map::XSD;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Range {
    Datatype(String),
    /// A datatype with facets.
    Restricted(String, Vec<Facet>),
    OneOf(Vec<Literal>),
    And(Vec<Range>),
    Or(Vec<Range>),
    Not(Box<Range>),
}

impl Range {
    pub fn everything() -> Self {
        Self::Datatype(rdfs::LITERAL.as_str().to_owned())
    }

    pub fn is_everything(&self) -> bool {
        *self == Self::everything()
    }

    pub fn complement(self) -> Self {
        match self {
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn intersection(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            for conjunct in part.conjuncts() {
                if !conjunct.is_everything() && !flat.contains(conjunct) {
                    flat.push(conjunct.clone());
                }
            }
        }
        match flat.len() {
            0 => Self::everything(),
            1 => flat.remove(0),
            _ => Self::And(flat),
        }
    }

    pub(super) fn conjuncts(&self) -> &[Self] {
        match self {
            Self::And(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Not(inner) => inner.leaves(),
            leaf => vec![leaf],
        }
    }

    /// Whether it is made of whole datatypes only. One literal then stands for all of its datatype;
    /// no finite set of literals stands for a facet.
    pub fn is_plain(&self) -> bool {
        self.leaves()
            .iter()
            .all(|leaf| matches!(leaf, Self::Datatype(_)))
    }

    /// Manchester syntax.
    pub fn text(&self) -> String {
        let name = |iri: &str| {
            iri.strip_prefix(XSD)
                .map_or_else(|| format!("<{iri}>"), |name| format!("xsd:{name}"))
        };
        let joined = |parts: &[Self], by| {
            format!(
                "({})",
                parts.iter().map(Self::text).collect::<Vec<_>>().join(by)
            )
        };
        match self {
            Self::Datatype(datatype) => name(datatype),
            Self::Restricted(datatype, facets) => {
                let facets: Vec<_> = facets
                    .iter()
                    .map(|f| format!("{} {}", f.name, f.bound.value()))
                    .collect();
                format!("{}[{}]", name(datatype), facets.join(", "))
            }
            Self::OneOf(members) => {
                format!(
                    "{{{}}}",
                    members
                        .iter()
                        .map(|m| format!("{:?}", m.value()))
                        .collect::<Vec<_>>()
                        .join(", ")
                )
            }
            Self::And(parts) => joined(parts, " and "),
            Self::Or(parts) => joined(parts, " or "),
            Self::Not(inner) => format!("not {}", inner.text()),
        }
    }
}
