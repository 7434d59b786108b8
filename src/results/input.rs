//! What reading an ontology, a query or data found to remark on.

use serde::{Deserialize, Serialize};

/// The first few of a list, and how many more there are.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Excerpt {
    pub first: Vec<String>,
    pub more: usize,
}

impl Excerpt {
    pub fn of(items: impl ExactSizeIterator<Item = String>) -> Self {
        const MAX_SHOWN: usize = 5;
        Self {
            more: items.len().saturating_sub(MAX_SHOWN),
            first: items.take(MAX_SHOWN).collect(),
        }
    }
}

/// What a term is, or what its place in an axiom calls for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum TermKind {
    Class,
    Datatype,
    Property,
    ObjectProperty,
    DataProperty,
    AnnotationProperty,
    Individual,
    BuiltIn,
    Variable,
    /// Reserved by RDF, RDFS or OWL.
    Language,
}

/// Why a part of an ontology was not read. A `term` is as in N-Triples.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum WhyUnread {
    MissingImport {
        obstacles: Vec<ImportObstacle>,
        downloads_allowed: bool,
    },
    UsedAgainstDeclaration {
        iri: String,
    },
    RedefinesLanguage {
        term: String,
    },
    UnknownProperty {
        iri: String,
    },
    UnknownClass {
        iri: String,
    },
    PartOfBrokenAxiom,
    NoMembers,
    MembersOfUnknownKind,
    EmptyChain,
    SeveralValues {
        predicate: String,
    },
    MissingValue {
        predicate: String,
    },
    CircularList,
    NotAList,
    CircularExpression,
    BlankNode {
        expected: TermKind,
    },
    Literal {
        term: String,
        expected: TermKind,
    },
    WrongKind {
        iri: String,
        actual: TermKind,
        expected: TermKind,
    },
    NotALiteral {
        term: String,
    },
    NotAnExpression,
    SeveralExpressions,
    DataRangeForClass,
    ClassForDataRange,
    TwoQualifiers,
    NoQualifier,
    BadCardinality {
        term: String,
    },
    SelfNotTrue,
    UnknownFacet {
        term: String,
    },
    UnknownAtom,
    /// It resembles a tag of OBO that gives an axiom.
    UnknownTag {
        tag: String,
    },
    /// In OBO, as an intersection or a union of others.
    DefinedRelation,
}

/// What stood in the way of finding an import. An `error` is the message of one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum ImportObstacle {
    DownloadFailed { error: String },
    CatalogTargetMissing { path: String },
    CatalogUnreadable { error: String },
    OtherOntologyIri { path: String },
    FileUnreadable { error: String },
    SeveralFiles { paths: Vec<String> },
}

/// A choice made while reading a file, which the user may want to check.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Remark {
    EscapedIri {
        iri: String,
    },
    GuessedEncoding,
    /// These annotation properties have a domain or range that no query can ask for.
    IdleDomainsAndRanges(Excerpt),
    IllTypedFacts(Excerpt),
    Punned {
        kinds: [TermKind; 2],
        properties: Excerpt,
    },
    /// The namespaces of the language have no such properties. Their values are literals.
    UnknownAnnotations(Excerpt),
    /// Facets with a value that their datatype cannot be compared with.
    IllTypedFacets(Excerpt),
    /// Tags of an OBO header.
    UnexpandedMacros(Excerpt),
    /// So many assertions of a data file were read with the ontology.
    CompoundAssertions(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum DataWarning {
    Remark {
        path: String,
        remark: Remark,
    },
    LeftOut {
        path: String,
        parts: Excerpt,
    },
    Axioms {
        path: String,
        parts: Excerpt,
    },
    UnknownNames(Excerpt),
    /// So many facts in the ontology's files have a value of the wrong kind for their property.
    IllTypedFactsInOntology(usize),
}

/// Something in a query that is allowed but may be a slip. `nearest` are IRIs that the ontology has.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum QueryWarning {
    UnknownName {
        iri: String,
        kind: TermKind,
        nearest: Vec<String>,
    },
    /// A pattern with this class or property has a literal for an individual, or the reverse.
    WrongKindOfValue(String),
    /// A pattern on the schema with this name matches nothing in the ontology.
    NoSchemaMatch(String),
}
