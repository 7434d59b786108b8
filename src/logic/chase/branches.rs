//! Going back to an earlier state of a chase.

use super::Chase;
use crate::logic::term::Atom;

pub(super) struct Mark {
    facts: usize,
    existentials: (usize, usize),
    disjunctions: (usize, usize),
    is_truncated: bool,
}

impl Chase<'_> {
    /// Adds data to a chase that has run, unless that leads to something unwanted. Tells whether it did.
    pub fn run_unless(&mut self, data: &[Atom], is_unwanted: impl Fn(&Self) -> bool) -> bool {
        let mark = self.mark();
        self.run(data);
        let is_kept = !self.ran_out() && !is_unwanted(self);
        if !is_kept {
            self.undo(&mark);
        }
        is_kept
    }

    pub(super) fn mark(&self) -> Mark {
        Mark {
            facts: self.facts.len(),
            existentials: (self.existentials.matches.len(), self.existentials.done),
            disjunctions: (self.disjunctions.matches.len(), self.disjunctions.done),
            is_truncated: self.is_truncated,
        }
    }

    pub(super) fn undo(&mut self, mark: &Mark) {
        while self.facts.len() > mark.facts {
            let Some(atom) = self.facts.pop() else { break };
            if let Some(mentions) = &mut self.mentions {
                for term in atom.terms() {
                    mentions.get_mut(term).and_then(Vec::pop);
                }
            }
        }
        self.why.truncate(mark.facts);
        self.processed = mark.facts;
        for (agenda, (length, done)) in [
            (&mut self.existentials, mark.existentials),
            (&mut self.disjunctions, mark.disjunctions),
        ] {
            agenda.matches.truncate(length);
            agenda.done = done;
        }
        self.is_truncated = mark.is_truncated;
        self.clash = None;
    }
}
