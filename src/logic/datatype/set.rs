//! The values of a data range: its literals are read and its patterns compiled once.

use indexmap::IndexSet;
use oxrdf::Literal;
use rustc_hash::FxBuildHasher;

use super::facet::Constraint;
use super::map::Datatype;
use super::range::Range;
use super::value::Value;

pub(crate) struct ValueSet(Node);

enum Node {
    Leaf(Leaf),
    And(Vec<Node>),
    Or(Vec<Node>),
    Not(Box<Node>),
}

pub(super) enum Leaf {
    Datatype(Datatype),
    /// A datatype that is not known, by its IRI.
    Foreign(String),
    Facet(Constraint),
    OneOf(Members),
}

pub(super) struct Members {
    pub literals: Vec<Literal>,
    pub read: IndexSet<Value, FxBuildHasher>,
    pub opaque: Vec<Value>,
}

/// Three-valued "all".
fn all(mut items: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(true);
    let refuted = items.any(|item| {
        result = result.and(item);
        item == Some(false)
    });
    if refuted { Some(false) } else { result }
}

fn any(items: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    all(items.map(|item| item.map(|holds| !holds))).map(|none| !none)
}

impl Leaf {
    pub fn contains(&self, value: &Value) -> Option<bool> {
        match (self, value) {
            (Self::Datatype(datatype), _) => value.is_in(*datatype),
            (Self::Foreign(iri), Value::Foreign(literal)) => {
                (literal.datatype().as_str() == iri).then_some(true)
            }
            (Self::Foreign(_), _) => None,
            (Self::Facet(constraint), _) => constraint.admits(value),
            (Self::OneOf(members), _) if members.read.contains(value) => Some(true),
            (Self::OneOf(members), _) => {
                let read = members.read.iter().take_while(|_| value.is_opaque());
                any(read.chain(&members.opaque).map(|m| m.is_same(value)))
            }
        }
    }
}

impl Node {
    fn of(range: &Range) -> Self {
        match range {
            _ if range.is_everything() => Self::And(Vec::new()),
            Range::Datatype(iri) => Self::Leaf(
                Datatype::named(iri).map_or_else(|| Leaf::Foreign(iri.clone()), Leaf::Datatype),
            ),
            Range::Restricted(iri, facets) => {
                let mut parts = vec![Self::of(&Range::Datatype(iri.clone()))];
                let constraints = facets.iter().map(Constraint::of);
                parts.extend(constraints.map(Leaf::Facet).map(Self::Leaf));
                Self::And(parts)
            }
            Range::OneOf(members) => {
                let (opaque, read): (Vec<_>, _) =
                    members.iter().map(Value::of).partition(Value::is_opaque);
                let read = read.into_iter().collect();
                Self::Leaf(Leaf::OneOf(Members {
                    literals: members.clone(),
                    read,
                    opaque,
                }))
            }
            Range::And(parts) => Self::And(parts.iter().map(Self::of).collect()),
            Range::Or(parts) => Self::Or(parts.iter().map(Self::of).collect()),
            Range::Not(inner) => Self::Not(Box::new(Self::of(inner))),
        }
    }

    fn evaluate(&self, holds: &impl Fn(&Leaf) -> Option<bool>) -> Option<bool> {
        match self {
            Self::Leaf(leaf) => holds(leaf),
            Self::And(parts) => all(parts.iter().map(|part| part.evaluate(holds))),
            Self::Or(parts) => any(parts.iter().map(|part| part.evaluate(holds))),
            Self::Not(inner) => inner.evaluate(holds).map(|holds| !holds),
        }
    }

    fn leaves(&self) -> Vec<&Leaf> {
        match self {
            Self::Leaf(leaf) => vec![leaf],
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::leaves).collect(),
            Self::Not(inner) => inner.leaves(),
        }
    }
}

impl ValueSet {
    pub fn of(range: &Range) -> Self {
        Self(Node::of(range))
    }

    pub fn contains(&self, value: &Value) -> Option<bool> {
        self.evaluate(|leaf| leaf.contains(value))
    }

    /// Kleene's three-valued logic, from the truth of each leaf.
    pub(super) fn evaluate(&self, holds: impl Fn(&Leaf) -> Option<bool>) -> Option<bool> {
        self.0.evaluate(&holds)
    }

    pub(super) fn leaves(&self) -> Vec<&Leaf> {
        self.0.leaves()
    }
}
