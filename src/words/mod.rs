//! The presentation layer: results become words here, for the terminal, the window and the reports.
//!
//! What needs the user's names implements [`Tell`], and gives [`Prose`]. What needs none may
//! implement `Display` instead.

mod advice;
mod comparison;
mod data;
mod engine;
mod error;
mod explanation;
mod failure;
mod input;
mod names;
mod proof;
mod prose;
mod reason;
mod repair;
mod scope;
mod specification;
mod untranslated;

pub(crate) use self::advice::{Advice, OptionName};
pub(crate) use self::data::DATA_SCOPE;
pub(crate) use self::names::{Tell, Words};
pub(crate) use self::prose::{Piece, Prose};
pub(crate) use self::repair::RULES_TESTED;
