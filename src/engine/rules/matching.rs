//! Joins: every way to extend a binding so that some patterns become facts.

use smallvec::SmallVec;

use super::clock::Clock;
use super::facts::Facts;
use super::program::{ANY, Constraint, Fact, Id, Pattern, Slot};
use crate::results::{EngineError, Refusal};

/// The values in the matches of one join. A cross product would otherwise fill the memory.
const MAX_VALUES: usize = 1 << 26;

pub(super) type Binding = SmallVec<[Id; 12]>;

pub(super) struct Join<'a> {
    pub facts: &'a Facts<'a>,
    pub constraints: &'a [Constraint],
    pub clock: &'a Clock,
}

impl Join<'_> {
    /// The binding under which the pattern is this fact, if the constraints allow one.
    pub fn unify(&self, pattern: &Pattern, fact: Fact, binding: &[Id]) -> Option<Binding> {
        let mut binding = Binding::from_slice(binding);
        for (slot, &id) in pattern.slots.iter().zip(&fact[1..]) {
            match *slot {
                Slot::Variable(variable) if binding[variable] == ANY => binding[variable] = id,
                slot if slot.value(&binding) == id => {}
                _ => return None,
            }
        }
        allows(self.constraints, &binding, self.facts).then_some(binding)
    }

    /// Appends each match to `found`. The pattern with the fewest candidates always goes next.
    pub fn extend(
        &self,
        patterns: &mut [&Pattern],
        binding: &[Id],
        found: &mut Vec<Binding>,
    ) -> Result<(), EngineError> {
        let mut best = None;
        for (position, pattern) in patterns.iter().enumerate() {
            let candidates = self.facts.candidates(pattern.under(binding));
            let count = candidates.len();
            if count == 0 {
                return Ok(());
            }
            if best.is_none_or(|(fewest, _, _)| count < fewest) {
                best = Some((count, position, candidates));
            }
        }
        let Some((_, position, candidates)) = best else {
            found.push(binding.into());
            return match found.len() * binding.len().max(12) > MAX_VALUES {
                true => Err(Refusal::TooManyFacts.into()),
                false => Ok(()),
            };
        };
        patterns.swap(0, position);
        let (pattern, rest) = patterns.split_at_mut(1);
        for fact in candidates.iter() {
            self.clock.tick()?;
            if let Some(binding) = self.unify(pattern[0], fact, binding) {
                self.extend(rest, &binding, found)?;
            }
        }
        Ok(())
    }
}

pub(super) fn allows(constraints: &[Constraint], binding: &[Id], facts: &Facts<'_>) -> bool {
    constraints.iter().all(|constraint| match *constraint {
        Constraint::Differ(left, right) => {
            let id = left.value(binding);
            id == ANY || id != right.value(binding)
        }
        Constraint::NotBlank(slot) => {
            let id = slot.value(binding);
            id == ANY || !facts.term(id).is_blank_node()
        }
    })
}
