//! Judges a query that is no union of conjunctive queries.
//!
//! A proof shows that each triple pattern is complete in its context (`query::outline` has the
//! argument). A counterexample puts a missed fact into data that matches the rest of the query.
//!
//! | File | Its job |
//! | --- | --- |
//! | `schema`, `survey` | The entailed hierarchy; what each pattern ranges over |
//! | `reference`, `observer` | The right rows on some data; how a reasoner's differ |
//! | `witness`, `hunt` | Data that reaches a pattern; counterexamples from it |
//! | `in_context`, `closure`, `verdict` | Proofs for single patterns, and the whole |
//! | `given`, `compare` | The user's own data; two reasoners |

mod closure;
mod compare;
mod given;
mod hunt;
mod in_context;
mod observer;
mod reference;
mod schema;
mod survey;
mod verdict;
mod witness;

pub(crate) use self::given::OnData;
pub(crate) use self::observer::Standing;
pub(crate) use self::reference::Facts;
pub(super) use self::survey::Survey;
pub(super) use self::verdict::{Grounds, judge, unguarded};
pub(super) use self::witness::own_tests;
