//! The presentation layer: results become words here, for the terminal, the window and the reports.
//!
//! What needs the user's names implements [`Tell`], and gives [`Prose`]. What needs none may
//! implement `Display` instead.

mod advice;
mod argument;
mod block;
mod comparison;
mod conditional;
mod configuration;
mod data;
mod engine;
mod error;
mod explanation;
mod failure;
mod findings;
mod guard;
pub(crate) mod heading;
mod input;
mod names;
mod outcome;
mod prose;
mod reason;
mod repair;
mod rewriting;
mod rows;
mod rule_flaw;
mod scope;
mod specification;
mod untranslated;
mod verdict;
mod why;
mod written;

pub(crate) use self::advice::{Advice, OptionName};
pub(crate) use self::argument::{Goal, NO_PROOF_KEPT};
pub(crate) use self::block::Block;
pub(crate) use self::comparison::on_representatives;
pub(crate) use self::conditional::{MARK, conditions, footnote, no_members};
pub(crate) use self::data::{DATA_SCOPE, VOCABULARY_UNKNOWN};
pub(crate) use self::names::{Tell, Words};
pub(crate) use self::outcome::{counted, noticing, number};
pub(crate) use self::prose::{Piece, Prose};
pub(crate) use self::repair::RULES_TESTED;
pub(crate) use self::verdict::guarantee;
