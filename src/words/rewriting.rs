//! A rewriting as a whole.

use crate::results::{Rewriting, RewritingKind};
use crate::strings::count;

impl Rewriting {
    /// Its shape, and how far it reaches.
    pub fn summary(&self) -> String {
        let rules = count(self.query_rules.len() + self.program_rules.len(), "rule");
        let shape = match self.kind {
            RewritingKind::Ucq => format!(
                "a union of {}",
                count(self.query_rules.len(), "data pattern")
            ),
            RewritingKind::Datalog => format!("a datalog program of {rules}"),
            RewritingKind::Rules => format!("{rules}, beyond plain datalog"),
        };
        let reach = if self.exact {
            "It covers every answer."
        } else {
            "It may not cover every answer."
        };
        format!("The rewriting is {shape}. {reach}")
    }
}
