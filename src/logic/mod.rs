//! Terms, rules and their evaluation. Knows no OWL axioms and no I/O.

mod blanks;
mod budget;
mod canonical;
mod chase;
mod datatype;
mod facts;
mod homomorphism;
mod knowledge;
mod module;
mod program;
mod prover;
mod rule;
mod subsumption;
mod symbols;
mod tableau;
mod taxonomy;
mod term;
mod unifier;

pub(crate) use blanks::Blanks;
pub(crate) use budget::{Budget, Stop};
pub(crate) use canonical::canonical_order;
pub(crate) use chase::{Chase, Derivation, End, Grounds, Unnamed};
pub(crate) use datatype::{Certainty, Datatype, Facet, Range, Value, ValueSet, text_matching};
pub(crate) use facts::ground;
pub(crate) use homomorphism::core;
pub(crate) use knowledge::{KnowledgeBase, OpenValues};
pub(crate) use module::{Module, RuleIndex};
pub(crate) use program::Program;
pub(crate) use prover::{Effort, Entailment, Prover};
pub(crate) use rule::{Head, InclusionId, Origin, Rule};
pub(crate) use subsumption::{Subsumption, subsumes, subsumption};
pub(crate) use symbols::{Symbols, TEST_NAMESPACE};
pub(crate) use tableau::{Model, ModelFact};
pub(crate) use taxonomy::{Classified, Taxonomy};
pub(crate) use term::{Atom, Kind, Pred, Row, Term};
pub(crate) use unifier::Unifier;
