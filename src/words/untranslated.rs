//! Why an axiom is not fully translated, as a clause whose "it" is the axiom.

use std::fmt;

use crate::results::Untranslated;

impl fmt::Display for Untranslated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownKindOfAxiom => write!(f, "Lacuna has no rules for this kind of axiom"),
            Self::BuiltIn(iri) => write!(f, "it uses the SWRL built-in <{iri}>"),
            Self::LowerLimit { highest } => write!(
                f,
                "it sets a lower limit above {highest}, which is as far as Lacuna counts"
            ),
            Self::UpperLimit { limit, highest } => write!(
                f,
                "it sets an upper limit of {limit}, and Lacuna counts to {highest}"
            ),
            Self::TooManyListedValues => write!(f, "it counts among too many listed values"),
            Self::AnnotationInKey => write!(f, "its key is an annotation property"),
            Self::UngivenValueVariable => write!(
                f,
                "it has a value variable that no property in its body gives"
            ),
            Self::UngivenValue => write!(f, "it tests a value that no property gives"),
            Self::LiteralAsSubject => {
                write!(f, "it has a literal as the subject of a data property")
            }
            Self::VariableOfTwoSorts(iri) => {
                write!(f, "its variable <{iri}> is both an individual and a value")
            }
            Self::TopDataProperty => write!(
                f,
                "it asks for values of owl:topDataProperty, which OWL 2 DL forbids"
            ),
            Self::UnknownDatatype => write!(
                f,
                "it compares literals of a datatype that Lacuna does not know"
            ),
            Self::SchemaProperty(iri) => write!(
                f,
                "it speaks about <{iri}>, which is part of the ontology language itself"
            ),
            Self::AnonymousIndividual => write!(
                f,
                "it names an anonymous individual, which OWL 2 DL forbids here"
            ),
            Self::AnonymousSubject => write!(
                f,
                "it is about an anonymous individual, which no test can name"
            ),
            Self::SeveralDefinitions(iri) => {
                write!(f, "the datatype <{iri}> has several definitions")
            }
            Self::CyclicDefinition(iri) => write!(f, "the datatype <{iri}> is defined by itself"),
            Self::PunnedProperty(iri) => write!(
                f,
                "<{iri}> takes both individuals and literals, which OWL 2 DL forbids, and here the two could meet"
            ),
            Self::ForeignClass(iri) => write!(
                f,
                "<{iri}> can put things in any class, and the query has one that the ontology does not declare"
            ),
            Self::OpenValue(iri) => write!(
                f,
                "it demands some value of <{iri}>, and what follows depends on which value that is"
            ),
        }
    }
}
