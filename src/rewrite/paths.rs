//! The shortest ways from a query down to each suspect rule.
//!
//! The fair unfolding goes by size, and in a large TBox never gets to a rule that lies several
//! definitions deep. This visits each predicate only a few times, so it reaches every rule soon.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::FxHashMap;

use super::guide::Guide;
use super::step::Step;
use crate::logic::{Budget, Pred, Rule, RuleIndex, Stop, Symbols, Term, subsumes};

const VISITS: u8 = 2;

/// A predicate, its object if that is a constant, and whether a suspect rule was used on the way.
type Vertex = (Pred, Option<Term>, bool);

pub(crate) struct Paths<'a> {
    rules: &'a RuleIndex,
    symbols: &'a Symbols,
    guide: &'a Guide,
    starts: Vec<Rule>,
    /// Queries to unfold at one place, the smallest first.
    open: BTreeMap<(usize, usize), (Rule, Vertex)>,
    opened: usize,
    visits: FxHashMap<Vertex, u8>,
    ready: VecDeque<Rule>,
}

impl<'a> Paths<'a> {
    pub fn new(
        rules: &'a RuleIndex,
        symbols: &'a Symbols,
        guide: &'a Guide,
        starts: &[(Rule, bool)],
    ) -> Self {
        let mut paths = Self {
            rules,
            symbols,
            guide,
            starts: starts
                .iter()
                .map(|(start, _)| start.clone())
                .take(8)
                .collect(),
            open: BTreeMap::new(),
            opened: 0,
            visits: FxHashMap::default(),
            ready: VecDeque::new(),
        };
        for (start, is_suspect) in starts {
            paths.reach(start, start, *is_suspect);
        }
        paths
    }

    /// `query` has just been given the body of `by`.
    fn reach(&mut self, query: &Rule, by: &Rule, is_suspect: bool) {
        if is_suspect && self.guide.scope.admits_body(query) {
            return self.ready.push_back(query.clone());
        }
        for atom in query.body.iter().filter(|atom| !atom.pred.is_filter()) {
            let is_new = by.body_preds().any(|pred| pred == atom.pred);
            let is_wanted = if is_suspect {
                !self.guide.scope.admits(atom.pred)
            } else {
                is_new && self.guide.leads_to_suspect(atom.pred)
            };
            let place = (
                atom.pred,
                Some(atom.args[1]).filter(|term| term.is_constant()),
                is_suspect,
            );
            if is_wanted
                && self
                    .visits
                    .get(&place)
                    .is_none_or(|&visits| visits < VISITS)
            {
                self.opened += 1;
                self.open
                    .insert((query.body.len(), self.opened), (query.clone(), place));
            }
        }
    }

    /// The next query that used a suspect rule, and that data can state.
    pub fn next_suspect(&mut self, budget: &mut Budget<'_>) -> Result<Option<Rule>, Stop> {
        let mut steps = Vec::new();
        while self.ready.is_empty() {
            let Some((_, (query, place))) = self.open.pop_first() else {
                break;
            };
            let visits = self.visits.entry(place).or_default();
            if *visits >= VISITS {
                continue;
            }
            *visits += 1;
            for &index in self.rules.deriving(place.0) {
                let rule = &self.rules.rules()[index];
                if !rule.is_disjunctive() {
                    Step::new(rule).cover(rule, 0, &query, budget, &mut steps)?;
                }
                for unfolded in steps
                    .drain(..)
                    .map(|step| step.finish(rule))
                    .filter_map(|(unfolded, origin)| unfolded.simplified(origin, self.symbols))
                {
                    budget.spend(30)?;
                    if !self
                        .starts
                        .iter()
                        .chain([&query])
                        .any(|earlier| subsumes(earlier, &unfolded, &mut 0))
                    {
                        self.reach(&unfolded, rule, place.2 || self.guide.is_suspect(index));
                    }
                }
            }
        }
        Ok(self.ready.pop_front())
    }
}
