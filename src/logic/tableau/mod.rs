//! Searches for a finite model of rules and data, or for a proof that there is no model at all.
//!
//! ```text
//! B → H₁ ∨ … ∨ Hₙ     Bσ holds     no Hᵢσ holds
//! ---------------------------------------------
//!              H₁σ  |  …  |  Hₙσ
//! ```
//!
//! This is a hypertableau (Motik, Shearer and Horrocks, JAIR 36, 2009), with equality by merging and
//! with backjumping. In place of blocking it has individual reuse (Motik and Horrocks, IJCAR 2008):
//! an existential variable is first given a witness that exists already, and a new one only if that
//! fails. So a branch that ends is a model in which every rule has been checked, whatever the shape
//! of the rules. A proof keeps only the branches with new witnesses, which assume nothing.
//!
//! [`graph`] holds the facts, [`clauses`] and [`plan`] prepare the rules, [`state`] applies them,
//! [`choices`] lists the alternatives and [`search`] tries them.

mod choices;
mod clauses;
mod graph;
mod model;
mod plan;
mod search;
mod state;

pub(super) use self::clauses::Clauses;
pub(crate) use self::model::{Model, ModelFact};
pub(super) use self::search::{End, Heuristics, Search};
pub(super) use self::state::{Source, State};
