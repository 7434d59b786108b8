//! Models that materialise: they apply their rules to the data, then match the query on the result.

use rustc_hash::FxHashSet;

use super::classifier::Classifier;
use super::fragment::Fragment;
use super::links::Links;
use super::{Nature, Reasoner, Reply};
use crate::logic::{Atom, Chase, Kind, Pred, Program, Row, Symbols, Term, Unnamed};
use crate::normalise::Theory;
use crate::owl::vocab::is_reserved;
use crate::query::Query;
use crate::results::{Failure, Triple};

/// Datalog always ends. This only keeps a pathological TBox from taking hours.
const STEPS_FOR_ANY_DATA: u64 = 20_000_000;
const STEPS_FOR_EACH_FACT: u64 = 20_000;

pub(super) struct DatalogReasoner<'a> {
    symbols: &'a Symbols,
    fragment: Fragment,
    program: Program,
    links: Links<'a>,
    /// OWL 2 RL finds an `owl:Thing` only through a declared class (scm-cls, cax-sco).
    below_thing: FxHashSet<Pred>,
    classifier: Option<Classifier<'a>>,
    distinct_variables: bool,
}

impl<'a> DatalogReasoner<'a> {
    pub fn new(
        theory: &'a Theory,
        links: Links<'a>,
        fragment: Fragment,
        classifier: Option<Classifier<'a>>,
        distinct_variables: bool,
    ) -> Self {
        let program = fragment
            .rules(theory)
            .into_iter()
            .filter(|rule| !rule.is_existential() && !rule.is_disjunctive())
            .collect();
        let is_declared =
            |&class: &Pred| fragment == Fragment::Rl && !is_reserved(&theory.symbols.iri(class));
        Self {
            below_thing: theory.classes().filter(is_declared).collect(),
            symbols: &theory.symbols,
            fragment,
            program,
            links,
            classifier,
            distinct_variables,
        }
    }

    /// Also tells whether a class was met whose superclasses are not all known. With `generous`,
    /// those that cannot be ruled out are taken to hold.
    fn evaluate(
        &self,
        abox: &[Atom],
        query: Option<&Query>,
        generous: bool,
    ) -> Result<(Reply, bool), Failure> {
        let steps = STEPS_FOR_ANY_DATA + STEPS_FOR_EACH_FACT * abox.len() as u64;
        let mut chase = Chase::new(&self.program, self.symbols, Unnamed::Bounded(0), steps);
        if !self.fragment.has_equality() {
            chase = chase.without_equality();
        }
        chase.run(abox);
        let mut is_unsure = false;
        let mut classified: FxHashSet<Atom> = FxHashSet::default();
        while let Some(classifier) = self.classifier.as_ref().filter(|_| !chase.has_clash()) {
            let mut implied = Vec::new();
            for fact in chase
                .facts()
                .filter(|fact| fact.pred.kind() == Kind::Class && fact.pred != Pred::THING)
            {
                if !classified.insert(fact) {
                    continue;
                }
                let place = classifier.place(fact.pred);
                if place.is_empty && self.fragment.notices_inconsistency() {
                    return Ok((Reply::Inconsistent, false));
                }
                is_unsure |= !place.is_known();
                let doubtful = if generous {
                    place
                        .doubtful
                        .as_deref()
                        .ok_or(Failure::ClassifierOutOfDepth)?
                } else {
                    &[]
                };
                let above = place
                    .superclasses
                    .iter()
                    .chain(doubtful)
                    .map(|&class| Atom::unary(class, fact.args[0]));
                // What is above a superclass is above this class too, so they need no turn of their own.
                implied.extend(above.filter(|&atom| classified.insert(atom)));
            }
            if implied.is_empty() {
                break;
            }
            chase.run(&implied);
        }
        if query.is_some_and(|query| query.preds().any(|pred| pred == Pred::THING)) {
            let members = chase
                .facts()
                .filter(|fact| self.below_thing.contains(&fact.pred));
            let things: Vec<Atom> = members
                .map(|fact| Atom::unary(Pred::THING, fact.args[0]))
                .collect();
            chase.run(&things);
        }
        let are_distinct = |values: &[Option<Term>]| {
            values
                .iter()
                .enumerate()
                .all(|(i, value)| !values[..i].contains(value))
        };
        let reply = match query {
            _ if chase.has_clash() => Reply::Inconsistent,
            None => Reply::Consistent,
            Some(query) => Reply::Rows(chase.answers_where(&query.rules, |values| {
                !self.distinct_variables || are_distinct(values)
            })),
        };
        if chase.ran_out() {
            return Err(Failure::TooManyFacts);
        }
        Ok((reply, is_unsure))
    }
}

impl Reasoner for DatalogReasoner<'_> {
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure> {
        let misses = |reply: &Reply| match reply {
            Reply::Inconsistent => 0,
            Reply::Consistent => 1,
            Reply::Rows(rows) => wanted
                .iter()
                .filter(|row| rows.binary_search(row).is_err())
                .count(),
        };
        let (reply, is_unsure) = self.evaluate(abox, query, false)?;
        if is_unsure
            && misses(&reply) > 0
            && misses(&self.evaluate(abox, query, true)?.0) < misses(&reply)
        {
            return Err(Failure::ClassifierOutOfDepth);
        }
        Ok(reply)
    }

    fn has_links(&self, wanted: &[Triple]) -> Result<Vec<bool>, Failure> {
        match self.classifier {
            Some(_) => self.links.with_members(self, wanted, self.symbols),
            None => Ok(wanted.iter().map(|it| self.links.has(it)).collect()),
        }
    }

    fn nature(&self) -> Nature {
        if self.distinct_variables {
            Nature::WeaklyFaithful
        } else {
            Nature::Simulated
        }
    }
}
