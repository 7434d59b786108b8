//! Why a rule file is refused.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum RuleFlaw {
    UnknownFormat,
    /// With the system's own message.
    Unreadable(String),
    NotUtf8,
    /// With the parser's own message.
    NotAnUpdate(String),
    /// With the keyword, as are the next four.
    NotAnInsert(String),
    NotMonotone(String),
    NotRepeatable(String),
    OtherGraph(String),
    Unsupported(String),
    TooManyBranches(usize),
    Expected {
        wanted: RuleToken,
        /// `None` at the end of the file.
        found: Option<String>,
    },
    Unclosed(RuleToken),
    UnknownPrefix(String),
    NoConclusion,
}

/// A part of a GraphDB rule set.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum RuleToken {
    Section,
    Braces,
    Prefix,
    Heading,
    Triple,
    Bar,
    Annotation,
    OnConclusion,
    Term,
    Constant,
    Operand,
    Iri,
    Literal,
    Comment,
    Symbol(String),
    End,
}

impl RuleFlaw {
    /// The words of SPARQL that it objects to.
    pub fn keyword(&self) -> Option<&str> {
        match self {
            Self::NotAnInsert(keyword)
            | Self::NotMonotone(keyword)
            | Self::NotRepeatable(keyword)
            | Self::OtherGraph(keyword)
            | Self::Unsupported(keyword) => Some(keyword),
            _ => None,
        }
    }
}
