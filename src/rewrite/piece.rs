//! A backward step on one piece of a query: an atom, and those tied to it by an unnamed individual.
//!
//! ```text
//! Q <- P, R     B → ∃y H     Pσ ⊆ Hσ
//! ----------------------------------
//!            Qσ <- Bσ, Rσ
//! ```
//!
//! σ may unify a variable of y only with variables that occur in P and nowhere else. These are the
//! single-piece unifiers of König, Leclère, Mugnier and Thomazo, Semantic Web 6(5), 2015.
//!
//! A query has few pieces and many subsets of atoms, so this is the quick way to unfold. When it
//! is enough is up to [`super::pool::Pool::needs_subsets`].

use std::cell::LazyCell;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::seen::Unfolded;
use crate::logic::{Atom, Budget, Pred, Rule, RuleIndex, Stop, Term, Unifier};

/// A head atom, with enough about it to pass over most queries without reading its rule.
#[derive(Clone, Copy)]
struct HeadAtom {
    rule: usize,
    /// With nulls for existential variables.
    atom: Atom,
    /// The bits of the predicates in the same head.
    beside: u64,
}

/// Where a piece may begin: a rule's head atom, and the position of a query's atom.
#[derive(Clone, Copy)]
pub(super) struct Seed {
    pub rule: usize,
    head: Atom,
    at: usize,
}

/// The head atoms of rules with one disjunct, gathered for each predicate when it is first met.
#[derive(Default)]
pub(super) struct Heads(FxHashMap<Pred, Vec<HeadAtom>>);

fn head_of(rule: &Rule) -> impl Iterator<Item = Atom> + '_ {
    let atoms = rule.disjuncts().iter().flatten();
    atoms.map(|atom| atom.map(|term| rule.skolemised(term)))
}

impl Heads {
    fn with(&mut self, pred: Pred, rules: &RuleIndex) -> &[HeadAtom] {
        self.0.entry(pred).or_insert_with(|| {
            let of_rule = |&index: &usize| {
                let rule = &rules.rules()[index];
                let beside = rule.head_preds().fold(0, |bits, pred| bits | pred.bit());
                head_of(rule)
                    .filter(move |atom| atom.pred == pred)
                    .map(move |atom| HeadAtom {
                        rule: index,
                        atom,
                        beside,
                    })
            };
            rules.deriving(pred).iter().flat_map(of_rule).collect()
        })
    }

    /// In the order of the rules.
    pub fn seeds(
        &mut self,
        query: &Rule,
        rules: &RuleIndex,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Seed>, Stop> {
        let mut seeds = Vec::with_capacity(16);
        for (at, atom) in query.body.iter().enumerate() {
            if atom.pred.is_filter() {
                continue;
            }
            let heads = self.with(atom.pred, rules);
            budget.spend(heads.len() as u64 / 16)?;
            let needs = LazyCell::new(|| atom.args.map(|term| needed_to_be_unnamed(term, query)));
            let fits = |head: &&HeadAtom| {
                !head.atom.has_null()
                    || head.atom.args.iter().zip(*needs).all(|(term, needs)| {
                        !term.is_null() || needs.is_some_and(|bits| head.beside & bits == bits)
                    })
            };
            for head in heads.iter().filter(fits) {
                seeds.push(Seed {
                    rule: head.rule,
                    head: head.atom,
                    at,
                });
            }
        }
        seeds.sort_by_key(|seed| seed.rule);
        Ok(seeds)
    }
}

/// The bits of the predicates that a head must have for the term to match one of its nulls.
fn needed_to_be_unnamed(term: Term, query: &Rule) -> Option<u64> {
    let is_returned = query.answer().is_some_and(|row| row.contains(&term));
    let atoms = query.body.iter().filter(|atom| atom.mentions(term));
    (term.is_var() && !is_returned).then(|| atoms.fold(0, |bits, atom| bits | atom.pred.bit()))
}

/// A piece under way. The rule's variables come first in the unifier.
#[derive(Clone)]
struct Piece<'a> {
    rule: &'a Rule,
    query: &'a Rule,
    unifier: Unifier,
    /// Positions in the query's body. The first is the least.
    taken: SmallVec<[usize; 4]>,
}

impl Seed {
    /// Hands out the query with each piece that begins here replaced by the rule's body.
    pub fn unfold(
        self,
        rule: &Rule,
        query: &Rule,
        budget: &mut Budget<'_>,
        out: &mut Vec<Unfolded>,
    ) -> Result<(), Stop> {
        if let Some(unfolded) = self.substitute(rule, query) {
            out.push(unfolded);
            return budget.spend(3);
        }
        let mut piece = Piece {
            rule,
            query,
            unifier: Unifier::default(),
            taken: smallvec![self.at],
        };
        piece
            .unifier
            .add_variables(rule.universals() + query.variables());
        piece.close(self.at, self.head, budget, out)
    }

    /// The usual step, which needs no unifier: the head atom fits any terms, and leaves them as they are.
    fn substitute(self, rule: &Rule, query: &Rule) -> Option<Unfolded> {
        let ([first, second], to) = (self.head.args, query.body[self.at].args);
        if !first.is_var() || !second.is_var() || (first == second && to[0] != to[1]) {
            return None;
        }
        let place = |term: Term| match term {
            _ if term == first => to[0],
            _ if term == second => to[1],
            _ => term.shifted(query.variables()),
        };
        let mut body = SmallVec::from_slice(&query.body);
        body.remove(self.at);
        for atom in &rule.body {
            body.push(atom.map(place));
        }
        Some(Unfolded {
            answer: query.answer().map(|row| SmallVec::from_slice(row)),
            body,
        })
    }
}

impl Piece<'_> {
    fn value(&self, term: Term) -> Term {
        self.unifier.resolve(term.shifted(self.rule.universals()))
    }

    fn rest(&self) -> impl Iterator<Item = (usize, Atom)> + '_ {
        let atoms = self.query.body.iter().enumerate();
        atoms
            .filter(|(at, _)| !self.taken.contains(at))
            .map(|(at, atom)| (at, atom.map(|term| self.value(term))))
    }

    /// Matches one atom with the head, and then every other that this gives a null.
    fn close(
        &mut self,
        at: usize,
        head: Atom,
        budget: &mut Budget<'_>,
        out: &mut Vec<Unfolded>,
    ) -> Result<(), Stop> {
        budget.spend(3)?;
        let atom = self.query.body[at].map(|term| self.value(term));
        if !self.unifier.unify_atoms(atom, head) || self.leaks_a_null() {
            return Ok(());
        }
        let tied = self.rule.is_existential().then(|| self.rest());
        let Some((next, atom)) = tied.and_then(|mut rest| rest.find(|(_, atom)| atom.has_null()))
        else {
            out.push(self.replaced());
            return Ok(());
        };
        // Else the same piece is found from that atom. None begins at a filter, but those sort last.
        if next > self.taken[0] {
            self.taken.push(next);
            for head in head_of(self.rule).filter(|head| head.pred == atom.pred) {
                self.clone().close(next, head, budget, out)?;
            }
        }
        Ok(())
    }

    /// An unnamed individual is new: it is neither an answer nor in the rule's body.
    fn leaks_a_null(&self) -> bool {
        let universals = (0..self.rule.universals()).map(|n| self.unifier.resolve(Term::var(n)));
        let answer = self.query.head.terms().map(|term| self.value(term));
        self.rule.is_existential() && universals.chain(answer).any(Term::is_null)
    }

    fn replaced(&self) -> Unfolded {
        let mut body = SmallVec::new();
        self.rest().for_each(|(_, atom)| body.push(atom));
        for &atom in &self.rule.body {
            body.push(self.unifier.apply(atom));
        }
        Unfolded {
            answer: self
                .query
                .answer()
                .map(|row| row.iter().map(|&term| self.value(term)).collect()),
            body,
        }
    }
}
