//! The plain data that results are made of. It holds no sentences: `words` makes those.

mod configuration;
mod engine_error;
mod failure;
mod guard;
mod input;
mod reason;
mod rewriting;
mod rule;
mod rule_flaw;
mod scope;
mod shared_text;
mod specification_error;
mod term;
mod test;
mod untranslated;

use serde::{Deserialize, Serialize};

pub(crate) use self::configuration::{Configuration, Placement, Usage};
pub(crate) use self::engine_error::{
    EngineError, HttpReply, InstallationError, ProcessError, Refusal, ReplyFlaw, StoreError,
    TimeLimit,
};
pub(crate) use self::failure::Failure;
pub(crate) use self::guard::{
    Alarm, Alert, Audit, Clause, Guard, Safety, Shape, Target, Unguarded,
};
pub(crate) use self::input::{
    DataWarning, Excerpt, ImportObstacle, QueryWarning, Remark, TermKind, WhyUnread,
};
pub(crate) use self::reason::{
    Irregularity, Limit, Obstacle, Omission, Reason, Sample, SearchOutcome, Uncovered,
};
pub(crate) use self::rewriting::{Part, Rewriting, RewritingKind, RewritingNote, Shortfall};
pub(crate) use self::rule::{Condition, Head, Rule, Translation};
pub(crate) use self::rule_flaw::{RuleFlaw, RuleToken};
pub(crate) use self::scope::{Promise, Proviso, QueryForm, ScopeNote, SetAside};
pub(crate) use self::shared_text::Text;
pub(crate) use self::specification_error::{SettingsError, SpecificationError};
pub(crate) use self::term::{Node, Row, Term, Triple};
pub(crate) use self::test::{
    Caveat, Counterexample, CounterexampleKind, Inconsistency, Outcome, Test, TestKind,
    Unsatisfiable,
};
pub(crate) use self::untranslated::Untranslated;

/// An index into the ontology's TBox axioms.
pub(crate) type AxiomIndex = usize;

/// What a reasoner must be like for tests to prove anything about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Assumption {
    WeaklyFaithful,
    StronglyFaithful,
    FirstOrderReproducible,
    /// Of comparisons only.
    Compact,
}
