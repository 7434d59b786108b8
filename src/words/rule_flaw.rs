//! Why a rule file is refused, as a clause.

use std::fmt;

use crate::results::{RuleFlaw, RuleToken};

impl fmt::Display for RuleFlaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownFormat => f.write_str(
                "a rule file ends in .ru for SPARQL updates, or in .pie for a GraphDB rule set; \
                 Jena's rules go after jena-rules: and N3 after eye:",
            ),
            Self::Unreadable(cause) => f.write_str(cause),
            Self::NotUtf8 => f.write_str("this is not UTF-8"),
            Self::NotAnUpdate(cause) => write!(f, "this is not a SPARQL update: {cause}"),
            Self::NotAnInsert(keyword) => {
                write!(
                    f,
                    "a rule is INSERT … WHERE or INSERT DATA, and has no {keyword}"
                )
            }
            Self::NotMonotone(keyword) => write!(
                f,
                "with {keyword}, more data could undo a conclusion, so tests would prove nothing"
            ),
            Self::NotRepeatable(function) => {
                write!(
                    f,
                    "{function} gives another value each time that the rule is applied"
                )
            }
            Self::OtherGraph(keyword) => {
                write!(
                    f,
                    "the rules run on one graph, so there can be no {keyword}"
                )
            }
            Self::Unsupported(what) => write!(f, "Lacuna does not evaluate {what} in a rule"),
            Self::TooManyBranches(max) => {
                write!(
                    f,
                    "the rule has over {max} combinations of UNION and VALUES"
                )
            }
            Self::Expected { wanted, found } => match found {
                Some(found) => write!(f, "expected {wanted}, and found `{found}`"),
                None => write!(f, "expected {wanted}, and the file ends"),
            },
            Self::Unclosed(what) => write!(f, "{what} starts here and is not closed"),
            Self::UnknownPrefix(prefix) => write!(f, "the prefix {prefix} is not under Prefices"),
            Self::NoConclusion => {
                f.write_str("this rule concludes nothing; a check starts with Consistency:")
            }
        }
    }
}

impl fmt::Display for RuleToken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Section => "the sections Prefices, Axioms and Rules, in that order",
            Self::Braces => "a section",
            Self::Prefix => "a prefix, a colon and a namespace",
            Self::Heading => "Id: or Consistency: with a name, on a line of its own",
            Self::Triple => "a subject, a predicate and an object",
            Self::Bar => "a line of dashes after the premises",
            Self::Annotation => "Constraint, Cut or one Context",
            Self::OnConclusion => "Constraint or Context after a conclusion",
            Self::Term => "a variable, an <IRI> or a literal",
            Self::Constant => "an <IRI>, a literal or a blank node",
            Self::Operand => "a variable of this rule, an <IRI>, a literal or blank_node",
            Self::Iri => "an <IRI>",
            Self::Literal => "a literal",
            Self::Comment => "a comment",
            Self::Symbol(symbol) => return write!(f, "`{symbol}`"),
            Self::End => "nothing after the rules",
        })
    }
}
