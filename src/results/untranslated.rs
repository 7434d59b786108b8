//! Why the rules of an axiom say less than the axiom does.

use serde::{Deserialize, Serialize};

/// Each `String` is an IRI.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Untranslated {
    UnknownKindOfAxiom,
    BuiltIn(String),
    LowerLimit {
        highest: u32,
    },
    UpperLimit {
        limit: u32,
        highest: u32,
    },
    TooManyListedValues,
    AnnotationInKey,
    UngivenValueVariable,
    UngivenValue,
    LiteralAsSubject,
    VariableOfTwoSorts(String),
    TopDataProperty,
    UnknownDatatype,
    SchemaProperty(String),
    AnonymousIndividual,
    /// An assertion that is not a plain fact is about an anonymous individual.
    AnonymousSubject,
    SeveralDefinitions(String),
    CyclicDefinition(String),
    PunnedProperty(String),
    /// This property is under `rdf:type`, and the question has a class that the ontology lacks.
    ForeignClass(String),
    /// The axiom demands a value of this property, and the outcome depends on which it is.
    OpenValue(String),
}
