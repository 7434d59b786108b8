//! The rules that N is made with, and those that L is.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{Blocker, Equality, Premises};
use crate::logic::{Atom, Effort, Entailment, Kind, Pred, Program, Rule, RuleIndex, Term};
use crate::rewrite::Source;
use crate::rewrite::program::is_congruence;

pub(super) struct Task<'a> {
    pub premises: &'a Premises<'a>,
    /// The rules that L is made with, and their positions in the rewriting.
    pub passed: RuleIndex,
    pub positions: Vec<usize>,
    pub program: Program,
    /// Those that were passed.
    pub goals: Vec<Rule>,
    pub asked_by_goals: FxHashSet<Pred>,
    /// Those of them that an individual with no name can help to answer.
    pub asked_of_unnamed: FxHashSet<Pred>,
    /// A goal has a name in its answer, or one variable twice. An equality can move that, and no fact.
    pub has_fixed_answer: bool,
    /// All that are mentioned or asked about.
    pub preds: FxHashSet<Pred>,
    /// Bodies that hold in no model, and with a position, disjuncts that hold in none beside their body.
    impossible: FxHashSet<(Source, Option<usize>)>,
}

fn impossible(premises: &Premises<'_>) -> FxHashSet<(Source, Option<usize>)> {
    let rules = Vec::from_iter(
        premises
            .rewriting
            .given_rules()
            .filter(|(it, _)| !is_congruence(it)),
    );
    let parts = |&(rule, source): &(&Rule, Source)| {
        let is_empty = |atoms: &[Atom]| atoms.iter().any(|it| premises.is_empty(it.pred));
        // The variables have no names, so this is about any match.
        let clashes = |atoms: &[Atom]| {
            let clash = premises.classified.prover.clashes(atoms, Effort::Quick);
            matches!(clash, Entailment::Proved(_))
        };
        let is_doubted = rule.body.len() > 1
            && !rule.is_constraint()
            && (rule.equates() || !premises.is_applied(source));
        let is_vacuous = !rule.is_constraint() && (premises.is_vacuous)(source);
        if is_vacuous || is_empty(&rule.body) || (is_doubted && clashes(&rule.body)) {
            return vec![(source, None)];
        }
        let disjuncts = rule.disjuncts().iter().enumerate().filter(|(_, disjunct)| {
            is_empty(disjunct)
                || (rule.is_disjunctive() && clashes(&[&rule.body[..], disjunct].concat()))
        });
        disjuncts.map(|(at, _)| (source, Some(at))).collect()
    };
    let live = rules.par_iter().filter(|_| !premises.cancel.is_cancelled());
    live.flat_map_iter(parts).collect()
}

impl<'a> Task<'a> {
    pub fn new(premises: &'a Premises<'a>) -> Self {
        let rewriting = premises.rewriting;
        let has_equality = premises.equality == Equality::Any || premises.scope.admits(Pred::SAME);
        let is_used = |rule: &Rule| has_equality || !(rule.equates() || is_congruence(rule));
        let applied = || {
            rewriting
                .rules()
                .filter(|(_, source)| premises.is_applied(*source))
        };
        let rules = applied().filter_map(|(rule, source)| {
            Some((source.in_program().filter(|_| is_used(rule))?, rule.clone()))
        });
        let (positions, rules): (Vec<usize>, Vec<Rule>) = rules.unzip();
        let goals = || {
            rewriting
                .given_rules()
                .map(|(it, _)| it)
                .filter(|it| it.answer().is_some())
        };
        let of_unnamed = |goal: &'a Rule| {
            let is_named = |term: &Term| {
                term.is_constant()
                    || goal.head.terms().any(|it| it == *term)
                    || goal.body.contains(&Atom::unary(Pred::NAMED, *term))
            };
            goal.body
                .iter()
                .filter(move |it| !it.args.iter().all(is_named))
                .map(|it| it.pred)
        };
        Self {
            premises,
            positions,
            program: rules.iter().cloned().collect(),
            passed: RuleIndex::new(rules),
            goals: applied()
                .filter(|(it, _)| it.answer().is_some())
                .map(|(it, _)| it.clone())
                .collect(),
            has_fixed_answer: goals().filter_map(Rule::answer).any(|row| {
                (0..row.len()).any(|at| row[at].is_individual() || row[..at].contains(&row[at]))
            }),
            asked_by_goals: goals().flat_map(Rule::body_preds).collect(),
            asked_of_unnamed: goals().flat_map(of_unnamed).collect(),
            preds: premises
                .asked
                .into_iter()
                .flatten()
                .copied()
                .chain(rewriting.preds())
                .collect(),
            impossible: impossible(premises),
        }
    }

    /// Those whose bodies can hold, less the axioms of equality.
    pub fn rules(&self) -> impl Iterator<Item = (&'a Rule, Source)> + '_ {
        let rules = self.premises.rewriting.given_rules();
        rules.filter(|(rule, source)| {
            !is_congruence(rule) && !self.impossible.contains(&(*source, None))
        })
    }

    /// Those that can hold, each with its position.
    pub fn disjuncts(
        &self,
        rule: &'a Rule,
        source: Source,
    ) -> impl Iterator<Item = (usize, &'a Vec<Atom>)> + '_ {
        let disjuncts = rule.disjuncts().iter().enumerate();
        disjuncts.filter(move |(at, _)| !self.impossible.contains(&(source, Some(*at))))
    }

    /// The axioms of equality that were not passed, each with its predicate unless it is a goal.
    pub fn unapplied_congruences(&self) -> impl Iterator<Item = (Option<Pred>, Blocker)> + '_ {
        let premises = self.premises;
        // No query can ask for a fresh class, and any fact of one is taken to be outside L.
        let is_returned = |pred: Pred| {
            pred.kind() != Kind::FreshClass && pred != Pred::DIFFERENT && !premises.is_empty(pred)
        };
        let rules = premises.rewriting.rules().filter(move |(rule, source)| {
            is_congruence(rule)
                && rule.head_preds().all(is_returned)
                && !premises.is_applied(*source)
        });
        rules.map(|(rule, source)| (rule.head_preds().next(), Blocker::Rule(source)))
    }
}
