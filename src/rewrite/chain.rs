//! Data from which an answer follows only by one rule after another.

use super::step::Step;
use crate::logic::{Budget, Rule, RuleIndex, Stop, Symbols, subsumes};

/// The most rules in a row.
const LONGEST: usize = 4;

struct Walk<'a> {
    rules: &'a RuleIndex,
    symbols: &'a Symbols,
    /// The query, and what each step made of it.
    path: Vec<Rule>,
    longest: Vec<Rule>,
}

impl Walk<'_> {
    /// Unfolds an atom that `last` brought in.
    fn go_on(&mut self, last: &Rule, budget: &mut Budget<'_>) -> Result<(), Stop> {
        if self.path.len() > self.longest.len() {
            self.longest.clone_from(&self.path);
        }
        let (rules, query) = (self.rules, self.path[self.path.len() - 1].clone());
        let deriving = last.body_preds().flat_map(|pred| rules.deriving(pred));
        for rule in deriving.map(|&index| &rules.rules()[index]) {
            let mut steps = Vec::new();
            if self.longest.len() > LONGEST {
                break;
            } else if !rule.is_disjunctive() {
                Step::new(rule).cover(rule, 0, &query, budget, &mut steps)?;
            }
            let unfolded = steps.pop().map(|step| step.finish(rule));
            let unfolded =
                unfolded.and_then(|(query, origin)| query.simplified(origin, self.symbols));
            let is_longer = |new: &Rule| !self.path.iter().any(|old| subsumes(old, new, &mut 0));
            if let Some(unfolded) = unfolded.filter(is_longer) {
                self.path.push(unfolded);
                self.go_on(rule, budget)?;
                self.path.pop();
            }
        }
        Ok(())
    }
}

/// The query unfolded through two or more rules, each feeding the one before, and as many as the budget finds.
pub(crate) fn chain(
    query: &Rule,
    rules: &RuleIndex,
    symbols: &Symbols,
    budget: &mut Budget<'_>,
) -> Option<Rule> {
    let mut walk = Walk {
        rules,
        symbols,
        path: vec![query.clone()],
        longest: Vec::new(),
    };
    // Where the budget ends, the longest so far will do.
    let _ = walk.go_on(query, budget);
    walk.longest.into_iter().skip(2).last()
}
