//! RDF terms and triples. They print, and are stored, as in N-Triples.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use oxrdf::vocab::rdf;
use oxrdf::{Literal, TermParseError};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Iri(String),
    Literal(Literal),
    /// An individual or value with no name, by its label.
    Blank(String),
    /// In a rule, by its name without the `?`.
    Variable(String),
    /// In a row, for a variable that has no value.
    Unbound,
}

/// Cheap to copy, since a large suite names the same few terms over and over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term(Arc<Node>);

/// One answer. A Boolean query's "yes" is the empty row.
pub(crate) type Row = Vec<Term>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Triple(pub Term, pub Term, pub Term);

impl Term {
    pub fn iri(iri: impl Into<String>) -> Self {
        Node::Iri(iri.into()).into()
    }

    pub fn variable(name: impl Into<String>) -> Self {
        Node::Variable(name.into()).into()
    }

    pub fn rdf_type() -> Self {
        static TYPE: LazyLock<Term> = LazyLock::new(|| Term::iri(rdf::TYPE.as_str()));
        TYPE.clone()
    }

    pub fn node(&self) -> &Node {
        &self.0
    }

    pub fn as_iri(&self) -> Option<&str> {
        match self.node() {
            Node::Iri(iri) => Some(iri),
            _ => None,
        }
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.node(), Node::Literal(_))
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.node(), Node::Blank(_))
    }

    pub fn is_variable(&self) -> bool {
        matches!(self.node(), Node::Variable(_))
    }

    /// `None` for a variable.
    pub fn to_rdf(&self) -> Option<oxrdf::Term> {
        Some(match self.node() {
            Node::Iri(iri) => oxrdf::NamedNode::new_unchecked(iri).into(),
            Node::Literal(literal) => literal.clone().into(),
            Node::Blank(label) => oxrdf::BlankNode::new_unchecked(label).into(),
            Node::Variable(_) | Node::Unbound => return None,
        })
    }
}

impl Triple {
    pub fn terms(&self) -> [&Term; 3] {
        [&self.0, &self.1, &self.2]
    }

    /// Whether the other has this pattern's constants.
    pub fn matches(&self, other: &Self) -> bool {
        self.terms()
            .into_iter()
            .zip(other.terms())
            .all(|(own, other)| own.is_variable() || own == other)
    }

    /// Whether this says that the subject is a member of the class in the third place.
    pub fn is_class_assertion(&self) -> bool {
        self.1.as_iri() == Some(rdf::TYPE.as_str())
    }

    /// `None` if it has a variable, or a term in a place where RDF allows none of its kind.
    pub fn to_rdf(&self) -> Option<oxrdf::Triple> {
        oxrdf::Triple::from_terms(self.0.to_rdf()?, self.1.to_rdf()?, self.2.to_rdf()?).ok()
    }

    pub fn ntriples(triples: &[Self]) -> String {
        let line = |Self(s, p, o): &Self| format!("{s} {p} {o} .\n");
        triples.iter().map(line).collect()
    }
}

impl From<Node> for Term {
    fn from(node: Node) -> Self {
        Self(node.into())
    }
}

impl From<oxrdf::Term> for Term {
    fn from(term: oxrdf::Term) -> Self {
        match term {
            oxrdf::Term::NamedNode(name) => Self::iri(name.into_string()),
            oxrdf::Term::BlankNode(blank) => Node::Blank(blank.into_string()).into(),
            oxrdf::Term::Literal(literal) => Node::Literal(literal).into(),
        }
    }
}

impl From<oxrdf::Triple> for Triple {
    fn from(triple: oxrdf::Triple) -> Self {
        let [subject, predicate]: [oxrdf::Term; 2] =
            [triple.subject.into(), triple.predicate.into()];
        Self(subject.into(), predicate.into(), triple.object.into())
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.node() {
            Node::Iri(iri) => write!(f, "<{iri}>"),
            Node::Literal(literal) => literal.fmt(f),
            Node::Blank(label) => write!(f, "_:{label}"),
            Node::Variable(name) => write!(f, "?{name}"),
            Node::Unbound => f.write_str("UNDEF"),
        }
    }
}

impl FromStr for Term {
    type Err = TermParseError;

    fn from_str(text: &str) -> Result<Self, TermParseError> {
        // An IRI is taken as it was written: some ontology syntaxes allow more than N-Triples does.
        let iri = text.strip_prefix('<').and_then(|it| it.strip_suffix('>'));
        match (iri, text.strip_prefix('?')) {
            (Some(iri), _) => Ok(Self::iri(iri)),
            (_, Some(name)) => Ok(Self::variable(name)),
            _ => text.parse::<oxrdf::Term>().map(Self::from),
        }
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Self) -> Ordering {
        self.to_string().cmp(&other.to_string())
    }
}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.node() {
            Node::Unbound => serializer.serialize_none(),
            _ => serializer.collect_str(self),
        }
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Option::<String>::deserialize(deserializer)?;
        text.map_or(Ok(Node::Unbound.into()), |it| {
            it.parse().map_err(serde::de::Error::custom)
        })
    }
}
