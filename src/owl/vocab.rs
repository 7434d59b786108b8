//! The IRIs that RDF, RDFS, OWL and SWRL reserve.

pub(crate) mod rdf {
    pub(crate) const NS: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
    pub(crate) const TYPE: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
    pub(crate) const FIRST: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#first";
    pub(crate) const REST: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#rest";
    pub(crate) const SUBJECT: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#subject";
    pub(crate) const NIL: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#nil";
    pub(crate) const LANG_STRING: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString";
    pub(crate) const PROPERTY: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#Property";
    pub(crate) const PLAIN_LITERAL: &str =
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#PlainLiteral";
}

pub(crate) mod rdfs {
    pub(crate) const NS: &str = "http://www.w3.org/2000/01/rdf-schema#";
    pub(crate) const SUB_CLASS_OF: &str = "http://www.w3.org/2000/01/rdf-schema#subClassOf";
    pub(crate) const SUB_PROPERTY_OF: &str = "http://www.w3.org/2000/01/rdf-schema#subPropertyOf";
    pub(crate) const DOMAIN: &str = "http://www.w3.org/2000/01/rdf-schema#domain";
    pub(crate) const RANGE: &str = "http://www.w3.org/2000/01/rdf-schema#range";
    pub(crate) const LABEL: &str = "http://www.w3.org/2000/01/rdf-schema#label";
    pub(crate) const COMMENT: &str = "http://www.w3.org/2000/01/rdf-schema#comment";
    pub(crate) const CLASS: &str = "http://www.w3.org/2000/01/rdf-schema#Class";
    pub(crate) const DATATYPE: &str = "http://www.w3.org/2000/01/rdf-schema#Datatype";
    pub(crate) const LITERAL: &str = "http://www.w3.org/2000/01/rdf-schema#Literal";
    pub(crate) const RESOURCE: &str = "http://www.w3.org/2000/01/rdf-schema#Resource";
}

pub(crate) mod xsd {
    pub(crate) const NS: &str = "http://www.w3.org/2001/XMLSchema#";
    pub(crate) const STRING: &str = "http://www.w3.org/2001/XMLSchema#string";
    pub(crate) const BOOLEAN: &str = "http://www.w3.org/2001/XMLSchema#boolean";
    pub(crate) const NON_NEGATIVE_INTEGER: &str =
        "http://www.w3.org/2001/XMLSchema#nonNegativeInteger";
}

pub(crate) mod owl {
    pub(crate) const NS: &str = "http://www.w3.org/2002/07/owl#";
    pub(crate) const IMPORTS: &str = "http://www.w3.org/2002/07/owl#imports";
    pub(crate) const VERSION_IRI: &str = "http://www.w3.org/2002/07/owl#versionIRI";
    pub(crate) const EQUIVALENT_CLASS: &str = "http://www.w3.org/2002/07/owl#equivalentClass";
    pub(crate) const DISJOINT_WITH: &str = "http://www.w3.org/2002/07/owl#disjointWith";
    pub(crate) const DISJOINT_UNION_OF: &str = "http://www.w3.org/2002/07/owl#disjointUnionOf";
    pub(crate) const INTERSECTION_OF: &str = "http://www.w3.org/2002/07/owl#intersectionOf";
    pub(crate) const UNION_OF: &str = "http://www.w3.org/2002/07/owl#unionOf";
    pub(crate) const COMPLEMENT_OF: &str = "http://www.w3.org/2002/07/owl#complementOf";
    pub(crate) const ONE_OF: &str = "http://www.w3.org/2002/07/owl#oneOf";
    pub(crate) const ON_PROPERTY: &str = "http://www.w3.org/2002/07/owl#onProperty";
    pub(crate) const ON_CLASS: &str = "http://www.w3.org/2002/07/owl#onClass";
    pub(crate) const ON_DATA_RANGE: &str = "http://www.w3.org/2002/07/owl#onDataRange";
    pub(crate) const SOME_VALUES_FROM: &str = "http://www.w3.org/2002/07/owl#someValuesFrom";
    pub(crate) const ALL_VALUES_FROM: &str = "http://www.w3.org/2002/07/owl#allValuesFrom";
    pub(crate) const HAS_VALUE: &str = "http://www.w3.org/2002/07/owl#hasValue";
    pub(crate) const HAS_SELF: &str = "http://www.w3.org/2002/07/owl#hasSelf";
    pub(crate) const MIN_CARDINALITY: &str = "http://www.w3.org/2002/07/owl#minCardinality";
    pub(crate) const MAX_CARDINALITY: &str = "http://www.w3.org/2002/07/owl#maxCardinality";
    pub(crate) const CARDINALITY: &str = "http://www.w3.org/2002/07/owl#cardinality";
    pub(crate) const MIN_QUALIFIED_CARDINALITY: &str =
        "http://www.w3.org/2002/07/owl#minQualifiedCardinality";
    pub(crate) const MAX_QUALIFIED_CARDINALITY: &str =
        "http://www.w3.org/2002/07/owl#maxQualifiedCardinality";
    pub(crate) const QUALIFIED_CARDINALITY: &str =
        "http://www.w3.org/2002/07/owl#qualifiedCardinality";
    pub(crate) const ON_DATATYPE: &str = "http://www.w3.org/2002/07/owl#onDatatype";
    pub(crate) const WITH_RESTRICTIONS: &str = "http://www.w3.org/2002/07/owl#withRestrictions";
    pub(crate) const DATATYPE_COMPLEMENT_OF: &str =
        "http://www.w3.org/2002/07/owl#datatypeComplementOf";
    pub(crate) const EQUIVALENT_PROPERTY: &str = "http://www.w3.org/2002/07/owl#equivalentProperty";
    pub(crate) const PROPERTY_DISJOINT_WITH: &str =
        "http://www.w3.org/2002/07/owl#propertyDisjointWith";
    pub(crate) const INVERSE_OF: &str = "http://www.w3.org/2002/07/owl#inverseOf";
    pub(crate) const PROPERTY_CHAIN_AXIOM: &str =
        "http://www.w3.org/2002/07/owl#propertyChainAxiom";
    pub(crate) const HAS_KEY: &str = "http://www.w3.org/2002/07/owl#hasKey";
    pub(crate) const MEMBERS: &str = "http://www.w3.org/2002/07/owl#members";
    pub(crate) const DISTINCT_MEMBERS: &str = "http://www.w3.org/2002/07/owl#distinctMembers";
    pub(crate) const SAME_AS: &str = "http://www.w3.org/2002/07/owl#sameAs";
    pub(crate) const DIFFERENT_FROM: &str = "http://www.w3.org/2002/07/owl#differentFrom";
    pub(crate) const SOURCE_INDIVIDUAL: &str = "http://www.w3.org/2002/07/owl#sourceIndividual";
    pub(crate) const ASSERTION_PROPERTY: &str = "http://www.w3.org/2002/07/owl#assertionProperty";
    pub(crate) const TARGET_INDIVIDUAL: &str = "http://www.w3.org/2002/07/owl#targetIndividual";
    pub(crate) const TARGET_VALUE: &str = "http://www.w3.org/2002/07/owl#targetValue";
    pub(crate) const ANNOTATED_SOURCE: &str = "http://www.w3.org/2002/07/owl#annotatedSource";
    pub(crate) const ANNOTATED_PROPERTY: &str = "http://www.w3.org/2002/07/owl#annotatedProperty";
    pub(crate) const ANNOTATED_TARGET: &str = "http://www.w3.org/2002/07/owl#annotatedTarget";
    pub(crate) const TOP_OBJECT_PROPERTY: &str = "http://www.w3.org/2002/07/owl#topObjectProperty";
    pub(crate) const BOTTOM_OBJECT_PROPERTY: &str =
        "http://www.w3.org/2002/07/owl#bottomObjectProperty";
    pub(crate) const TOP_DATA_PROPERTY: &str = "http://www.w3.org/2002/07/owl#topDataProperty";
    pub(crate) const BOTTOM_DATA_PROPERTY: &str =
        "http://www.w3.org/2002/07/owl#bottomDataProperty";
    pub(crate) const ONTOLOGY: &str = "http://www.w3.org/2002/07/owl#Ontology";
    pub(crate) const CLASS: &str = "http://www.w3.org/2002/07/owl#Class";
    pub(crate) const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
    pub(crate) const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";
    pub(crate) const RESTRICTION: &str = "http://www.w3.org/2002/07/owl#Restriction";
    pub(crate) const DATA_RANGE: &str = "http://www.w3.org/2002/07/owl#DataRange";
    pub(crate) const OBJECT_PROPERTY: &str = "http://www.w3.org/2002/07/owl#ObjectProperty";
    pub(crate) const DATATYPE_PROPERTY: &str = "http://www.w3.org/2002/07/owl#DatatypeProperty";
    pub(crate) const ANNOTATION_PROPERTY: &str = "http://www.w3.org/2002/07/owl#AnnotationProperty";
    pub(crate) const ONTOLOGY_PROPERTY: &str = "http://www.w3.org/2002/07/owl#OntologyProperty";
    pub(crate) const NAMED_INDIVIDUAL: &str = "http://www.w3.org/2002/07/owl#NamedIndividual";
    pub(crate) const FUNCTIONAL_PROPERTY: &str = "http://www.w3.org/2002/07/owl#FunctionalProperty";
    pub(crate) const INVERSE_FUNCTIONAL_PROPERTY: &str =
        "http://www.w3.org/2002/07/owl#InverseFunctionalProperty";
    pub(crate) const TRANSITIVE_PROPERTY: &str = "http://www.w3.org/2002/07/owl#TransitiveProperty";
    pub(crate) const SYMMETRIC_PROPERTY: &str = "http://www.w3.org/2002/07/owl#SymmetricProperty";
    pub(crate) const ASYMMETRIC_PROPERTY: &str = "http://www.w3.org/2002/07/owl#AsymmetricProperty";
    pub(crate) const REFLEXIVE_PROPERTY: &str = "http://www.w3.org/2002/07/owl#ReflexiveProperty";
    pub(crate) const IRREFLEXIVE_PROPERTY: &str =
        "http://www.w3.org/2002/07/owl#IrreflexiveProperty";
    pub(crate) const ALL_DISJOINT_CLASSES: &str =
        "http://www.w3.org/2002/07/owl#AllDisjointClasses";
    pub(crate) const ALL_DISJOINT_PROPERTIES: &str =
        "http://www.w3.org/2002/07/owl#AllDisjointProperties";
    pub(crate) const ALL_DIFFERENT: &str = "http://www.w3.org/2002/07/owl#AllDifferent";
    pub(crate) const NEGATIVE_PROPERTY_ASSERTION: &str =
        "http://www.w3.org/2002/07/owl#NegativePropertyAssertion";
    pub(crate) const AXIOM: &str = "http://www.w3.org/2002/07/owl#Axiom";
}

pub(crate) mod swrl {
    pub(crate) const NS: &str = "http://www.w3.org/2003/11/swrl#";
    pub(crate) const BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";
    pub(crate) const BODY: &str = "http://www.w3.org/2003/11/swrl#body";
    pub(crate) const HEAD: &str = "http://www.w3.org/2003/11/swrl#head";
    pub(crate) const CLASS_PREDICATE: &str = "http://www.w3.org/2003/11/swrl#classPredicate";
    pub(crate) const PROPERTY_PREDICATE: &str = "http://www.w3.org/2003/11/swrl#propertyPredicate";
    pub(crate) const DATA_RANGE: &str = "http://www.w3.org/2003/11/swrl#dataRange";
    pub(crate) const BUILTIN: &str = "http://www.w3.org/2003/11/swrl#builtin";
    pub(crate) const ARGUMENTS: &str = "http://www.w3.org/2003/11/swrl#arguments";
    pub(crate) const ARGUMENT1: &str = "http://www.w3.org/2003/11/swrl#argument1";
    pub(crate) const ARGUMENT2: &str = "http://www.w3.org/2003/11/swrl#argument2";
    pub(crate) const IMP: &str = "http://www.w3.org/2003/11/swrl#Imp";
    pub(crate) const VARIABLE: &str = "http://www.w3.org/2003/11/swrl#Variable";
    pub(crate) const CLASS_ATOM: &str = "http://www.w3.org/2003/11/swrl#ClassAtom";
    pub(crate) const DATA_RANGE_ATOM: &str = "http://www.w3.org/2003/11/swrl#DataRangeAtom";
    pub(crate) const INDIVIDUAL_PROPERTY_ATOM: &str =
        "http://www.w3.org/2003/11/swrl#IndividualPropertyAtom";
    pub(crate) const DATAVALUED_PROPERTY_ATOM: &str =
        "http://www.w3.org/2003/11/swrl#DatavaluedPropertyAtom";
    pub(crate) const SAME_INDIVIDUAL_ATOM: &str =
        "http://www.w3.org/2003/11/swrl#SameIndividualAtom";
    pub(crate) const DIFFERENT_INDIVIDUALS_ATOM: &str =
        "http://www.w3.org/2003/11/swrl#DifferentIndividualsAtom";
    pub(crate) const BUILTIN_ATOM: &str = "http://www.w3.org/2003/11/swrl#BuiltinAtom";
}

/// The prefixes that every syntax knows without a declaration.
pub(crate) const STANDARD_PREFIXES: [(&str, &str); 4] = [
    ("owl", owl::NS),
    ("rdf", rdf::NS),
    ("rdfs", rdfs::NS),
    ("xsd", xsd::NS),
];

/// Whether the IRI belongs to one of the languages, and so is not the user's to define.
pub(crate) fn is_reserved(iri: &str) -> bool {
    [owl::NS, rdf::NS, rdfs::NS, xsd::NS, swrl::NS]
        .iter()
        .any(|ns| iri.starts_with(ns))
}

pub(crate) fn is_builtin_datatype(iri: &str) -> bool {
    iri.starts_with(xsd::NS)
        || iri == rdfs::LITERAL
        || matches!(iri.strip_prefix(owl::NS), Some("real" | "rational"))
        || matches!(
            iri.strip_prefix(rdf::NS),
            Some("PlainLiteral" | "XMLLiteral" | "langString" | "HTML" | "JSON")
        )
}

/// Reserved properties that say nothing about classes, properties or individuals.
pub(crate) fn is_builtin_annotation(iri: &str) -> bool {
    if let Some(name) = iri.strip_prefix(rdfs::NS) {
        return matches!(name, "label" | "comment" | "seeAlso" | "isDefinedBy");
    }
    matches!(
        iri.strip_prefix(owl::NS),
        Some(
            "versionInfo"
                | "deprecated"
                | "priorVersion"
                | "backwardCompatibleWith"
                | "incompatibleWith"
        )
    )
}

/// RDF's own properties for containers, statements and values, from which nothing follows.
pub(crate) fn is_descriptive(iri: &str) -> bool {
    let is_plain = |name: &str| {
        matches!(name, "value" | "subject" | "predicate" | "object") || name.starts_with('_')
    };
    iri.strip_prefix(rdf::NS).is_some_and(is_plain) || iri.strip_prefix(rdfs::NS) == Some("member")
}

/// Reserved properties that data uses like any other, with names or literals for values.
pub(crate) fn is_plain_property(iri: &str) -> bool {
    is_builtin_annotation(iri) || is_descriptive(iri)
}

/// Reserved classes and datatypes whose members no query can ask for.
pub(crate) fn is_language_class(iri: &str) -> bool {
    is_reserved(iri) && !matches!(iri, owl::THING | owl::NOTHING)
}
