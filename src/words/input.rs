//! What reading an ontology, a query or data found to remark on, as sentences.

use std::fmt;

use crate::results::{
    DataWarning, Excerpt, ImportObstacle, QueryWarning, Remark, TermKind, WhyUnread,
};

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.first.join(", "))?;
        match self.more {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// The article, with its space, and the noun.
fn noun(kind: TermKind) -> (&'static str, &'static str) {
    match kind {
        TermKind::Class => ("a ", "class"),
        TermKind::Datatype => ("a ", "datatype"),
        TermKind::Property => ("a ", "property"),
        TermKind::ObjectProperty => ("an ", "object property"),
        TermKind::DataProperty => ("a ", "data property"),
        TermKind::AnnotationProperty => ("an ", "annotation property"),
        TermKind::Individual => ("an ", "individual"),
        TermKind::BuiltIn => ("a ", "built-in"),
        TermKind::Variable => ("a ", "variable"),
        TermKind::Language => ("", "part of the language itself"),
    }
}

impl fmt::Display for TermKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (article, noun) = noun(*self);
        write!(f, "{article}{noun}")
    }
}

impl fmt::Display for WhyUnread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MissingImport {
                obstacles,
                downloads_allowed,
            } => {
                write!(f, "This import was not found. ")?;
                obstacles
                    .iter()
                    .try_for_each(|obstacle| write!(f, "{obstacle} "))?;
                let download = if *downloads_allowed {
                    ""
                } else {
                    " allow downloads,"
                };
                write!(
                    f,
                    "Put its file beside the ontology, map its IRI to a file,{download} or exclude it."
                )
            }
            Self::UsedAgainstDeclaration { iri } => {
                write!(f, "<{iri}> is not used as it is declared.")
            }
            Self::RedefinesLanguage { term } => write!(
                f,
                "It redefines {term}, which is part of the language itself. OWL 2 does not allow that."
            ),
            Self::UnknownProperty { iri } => write!(
                f,
                "<{iri}> is not a property of RDF, RDFS or OWL 2 that Lacuna knows. Check its spelling and its prefix."
            ),
            Self::UnknownClass { iri } => write!(
                f,
                "<{iri}> is not a class of RDF, RDFS or OWL 2 that Lacuna knows. Check its spelling and its prefix."
            ),
            Self::PartOfBrokenAxiom => write!(f, "The axiom that it belongs to is not whole."),
            Self::NoMembers => write!(f, "It lacks its owl:members."),
            Self::MembersOfUnknownKind => write!(
                f,
                "Its subject should be an owl:AllDisjointClasses, owl:AllDisjointProperties or owl:AllDifferent."
            ),
            Self::EmptyChain => write!(f, "The property chain is empty."),
            Self::SeveralValues { predicate } => write!(
                f,
                "One node has several values for <{predicate}>; it can have one."
            ),
            Self::MissingValue { predicate } => write!(f, "A node lacks its <{predicate}>."),
            Self::CircularList => write!(f, "A list runs in a circle."),
            Self::NotAList => write!(
                f,
                "A list is expected, written ( … ) in Turtle and with rdf:parseType=\"Collection\" in RDF/XML."
            ),
            Self::CircularExpression => write!(f, "An expression contains itself."),
            Self::BlankNode { expected } => write!(
                f,
                "A blank node stands where {expected} with an IRI is expected."
            ),
            Self::Literal { term, expected } => {
                write!(f, "The literal {term} stands where {expected} is expected.")
            }
            Self::WrongKind {
                iri,
                actual,
                expected,
            } => write!(
                f,
                "<{iri}> is {actual}, but stands where {expected} is expected. OWL 2 does not allow that."
            ),
            Self::NotALiteral { term } => write!(f, "{term} stands where a literal is expected."),
            Self::NotAnExpression => write!(
                f,
                "A blank node is not a whole class expression or data range."
            ),
            Self::SeveralExpressions => write!(
                f,
                "One blank node is several expressions at once. Give each a node of its own."
            ),
            Self::DataRangeForClass => write!(f, "A data range stands where a class is expected."),
            Self::ClassForDataRange => write!(
                f,
                "A class expression stands where a data range is expected."
            ),
            Self::TwoQualifiers => {
                write!(f, "A restriction has both owl:onClass and owl:onDataRange.")
            }
            Self::NoQualifier => write!(
                f,
                "A qualified cardinality lacks its owl:onClass or owl:onDataRange."
            ),
            Self::BadCardinality { term } => write!(
                f,
                "The cardinality {term} is not a whole number from 0 to {}.",
                u32::MAX
            ),
            Self::SelfNotTrue => write!(f, "owl:hasSelf can only be true."),
            Self::UnknownFacet { term } => write!(f, "{term} is not a facet of OWL 2."),
            Self::UnknownTag { tag } => write!(
                f,
                "`{tag}:` looks like a tag that gives an axiom, and Lacuna reads no such tag here. Check its spelling and its place."
            ),
            Self::DefinedRelation => write!(
                f,
                "OWL 2 has no intersection or union of properties, so only the subproperty was read."
            ),
            Self::UnknownAtom => write!(f, "An atom of the rule is of no kind that SWRL has."),
        }
    }
}

impl fmt::Display for ImportObstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DownloadFailed { error } => write!(f, "Downloading it failed: {error}."),
            Self::CatalogTargetMissing { path } => {
                write!(f, "The catalog maps it to {path}, which does not exist.")
            }
            Self::CatalogUnreadable { error } => {
                write!(f, "The catalog could not be read: {error}.")
            }
            Self::OtherOntologyIri { path } => write!(f, "{path} has another ontology IRI."),
            Self::FileUnreadable { error } => write!(f, "{error}."),
            Self::SeveralFiles { paths } => {
                write!(f, "Several files have its IRI: {}.", paths.join(", "))
            }
        }
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EscapedIri { iri } => write!(
                f,
                "An IRI has characters that IRIs cannot have, and was read as <{iri}>."
            ),
            Self::GuessedEncoding => write!(
                f,
                "It is not UTF-8 and names no other encoding, so it was read as Windows-1252."
            ),
            Self::IdleDomainsAndRanges(properties) => write!(
                f,
                "The domain or range of an annotation property gives no answers if it is a datatype or a class of the language itself, and was left out for {properties}."
            ),
            Self::IllTypedFacts(facts) => write!(
                f,
                "Facts whose value is of the wrong kind for their property were left out: {facts}."
            ),
            Self::UnknownAnnotations(properties) => write!(
                f,
                "Not in RDF, RDFS or OWL 2, and read as annotations since their values are literals: {properties}. Check the spelling and the prefix."
            ),
            Self::IllTypedFacets(facets) => write!(
                f,
                "A facet has a value of the wrong type, so it is not known which values it allows: {facets}. Give the value its datatype."
            ),
            Self::UnexpandedMacros(tags) => write!(
                f,
                "As in the OWL API, cross-references were not made into axioms, although the header has {tags}."
            ),
            Self::CompoundAssertions(count) => write!(
                f,
                "Negative assertions and members of class expressions are axioms, so those in this data were read with the ontology, and the verdicts cover them: {count}."
            ),
            Self::Punned { kinds, properties } => {
                let [first, second] = kinds.map(|kind| noun(kind).1);
                write!(
                    f,
                    "Read both as {first} and as {second}, which OWL 2 DL does not allow: {properties}."
                )
            }
        }
    }
}

impl fmt::Display for DataWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Remark { path, remark } => write!(f, "{path}: {remark}"),
            Self::LeftOut { path, parts } => write!(
                f,
                "{path}: left out, as they are not plain class or property assertions: {parts}."
            ),
            Self::Axioms { path, parts } => write!(
                f,
                "{path}: it has axioms, which a data file cannot add: {parts}. Give this file as an ontology too."
            ),
            Self::UnknownNames(names) => write!(
                f,
                "The data uses classes or properties that the ontology does not have: {names}."
            ),
            Self::IllTypedFactsInOntology(count) => write!(
                f,
                "Facts in the ontology's own files whose value is of the wrong kind for their property were left out: {count}."
            ),
        }
    }
}

impl fmt::Display for QueryWarning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (iri, kind, nearest) = match self {
            Self::UnknownName { iri, kind, nearest } => (iri, kind, nearest),
            Self::WrongKindOfValue(iri) => {
                return write!(
                    f,
                    "A pattern with <{iri}> has a literal where the ontology allows only an individual, or the reverse. Well-formed data does not match it."
                );
            }
            Self::NoSchemaMatch(iri) => {
                return write!(
                    f,
                    "A pattern with <{iri}> matches no axiom of this ontology, so the verdict says nothing about it. If your data has such triples, give that file as an ontology too."
                );
            }
        };
        let (_, noun) = noun(*kind);
        write!(
            f,
            "The ontology has no {noun} <{iri}>, so no axiom applies to it."
        )?;
        if nearest.is_empty() {
            return Ok(());
        }
        write!(f, " Did you mean <{}>?", nearest.join("> or <"))
    }
}
