//! The fewest facts that would make a claim follow.

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::claims::Claim;
use super::{Inquiry, SMALL_DATA};
use crate::cancel::Cancel;
use crate::logic::{
    Atom, Budget, Effort, Entailment, Head, Kind, Origin, Pred, Row, Rule, RuleIndex, Term,
};
use crate::rewrite::Unfolder;

const MAX_OFFERS: usize = 3;
const MAX_PATTERNS: usize = 300;
const STEPS_FOR_THE_PATTERNS: u64 = 500_000;
const MAX_ATOMS: usize = 8;
/// Of the facts that match one atom.
const MAX_MATCHES: usize = 4;
const MAX_TRIED: usize = 12;

/// The data around a claim's individuals. What follows from it follows from all.
pub(super) struct Near<'a> {
    pub inquiry: &'a Inquiry<'a>,
    pub data: Vec<Atom>,
    /// The nearest first.
    pub individuals: IndexSet<Term>,
}

impl<'a> Near<'a> {
    pub fn new(inquiry: &'a Inquiry<'a>, instance: &Claim) -> Self {
        let supposed = instance.supposed.iter().filter(|_| instance.is_plain);
        let (mut individuals, mut data) = (
            instance.focus(),
            IndexSet::<Atom>::from_iter(supposed.copied()),
        );
        for _ in 0..3 {
            let reached = individuals.clone();
            let touching = inquiry
                .data
                .iter()
                .filter(|it| it.individuals().iter().any(|it| reached.contains(it)));
            let mut touching = Vec::from_iter(touching.filter(|it| !data.contains(*it)));
            touching.sort_by_key(|it| it.pred.is_binary());
            for atom in touching.into_iter().take(SMALL_DATA / 3) {
                individuals.extend(atom.individuals().iter().filter(|it| it.is_individual()));
                data.insert(*atom);
            }
        }
        data.extend(
            inquiry
                .data
                .iter()
                .filter(|_| inquiry.data.len() <= SMALL_DATA),
        );
        Self {
            inquiry,
            data: data.into_iter().collect(),
            individuals,
        }
    }

    /// A variable in them stands for anything.
    fn with(&self, facts: &[Atom]) -> Vec<Atom> {
        let apart = facts
            .iter()
            .map(|atom| atom.map(|it| it.shifted(self.inquiry.blanks.len())));
        self.data.iter().copied().chain(apart).collect()
    }

    pub fn clashes_with(&self, facts: &[Atom]) -> bool {
        matches!(
            self.inquiry
                .prover
                .clashes(&self.with(facts), Effort::Quick),
            Entailment::Proved(_)
        )
    }

    fn gives(&self, facts: &[Atom], queries: &[Rule]) -> bool {
        matches!(
            self.inquiry
                .prover
                .entails(&self.with(facts), queries, &[], Effort::Quick),
            Entailment::Proved(_)
        )
    }

    /// Each as the body of a rule. Those that build on what the data has come first, and rule the others out.
    pub fn offers(&self, instance: &Claim) -> Vec<Rule> {
        let (symbols, (goals, _)) = (&self.inquiry.logic.theory.symbols, instance.goal());
        let horn = self
            .inquiry
            .module
            .rules
            .iter()
            .filter(|it| it.disjuncts().len() == 1);
        let index = RuleIndex::new(horn.cloned().collect());
        let mut unfolder = Unfolder::new(&index, symbols);
        // Whatever it has found by then will do.
        _ = unfolder.run(
            &goals,
            MAX_PATTERNS,
            &mut Budget::new(STEPS_FOR_THE_PATTERNS, &Cancel::default()),
        );
        let chase = self
            .inquiry
            .prover
            .consequences(&self.data, &[], Effort::Quick);
        let known: Vec<Atom> = chase
            .facts()
            .filter(|it| it.args.iter().all(|it| it.is_constant()))
            .collect();
        let can_state = |it: &Rule| {
            it.body.len() <= MAX_ATOMS && it.body_preds().all(|it| it.kind() != Kind::FreshClass)
        };
        let patterns = unfolder.into_queries().into_iter().filter(can_state);
        let mut candidates = Vec::from_iter(patterns.filter_map(|pattern| {
            let body: Vec<Atom> = pattern
                .body
                .iter()
                .copied()
                .filter(|it| it.pred != Pred::NAMED && it.pred != Pred::THING)
                .collect();
            let missing = self.unmatched(&body, &known)?;
            Some((
                (
                    missing.len() == body.len(),
                    pattern.origin.iter().count(),
                    missing.len(),
                ),
                missing,
            ))
        }));
        candidates.sort_by_key(|it| it.0);
        let (mut offers, mut seen) = (Vec::<Rule>::new(), FxHashSet::default());
        let mut builds_on_data = false;
        for ((is_all_new, steps, _), missing) in candidates
            .into_iter()
            .filter(|it| seen.insert(it.1.clone()))
            .take(MAX_TRIED)
        {
            let is_idle = is_all_new && (builds_on_data || steps == 0);
            if offers.len() == MAX_OFFERS || is_idle || missing.is_empty() {
                continue;
            }
            let is_stronger = !is_all_new
                && !offers.is_empty()
                && offers
                    .iter()
                    .any(|it| it.body.iter().all(|it| missing.contains(it)));
            if !is_stronger && self.gives(&missing, &goals) && !self.clashes_with(&missing) {
                builds_on_data |= !is_all_new;
                offers.push(Rule::new(
                    missing,
                    &Head::Answer(Row::new()),
                    Origin::default(),
                ));
            }
        }
        offers
    }

    /// The fewest atoms that are left when the others are matched to known facts. `None` if a value fails its test.
    fn unmatched(&self, atoms: &[Atom], known: &[Atom]) -> Option<Vec<Atom>> {
        let symbols = &self.inquiry.logic.theory.symbols;
        let is_anchored =
            |it: &Atom| !it.pred.is_filter() && it.args.iter().any(|it| it.is_constant());
        let Some(at) = atoms.iter().position(is_anchored) else {
            let fails = atoms
                .iter()
                .any(|it| it.pred.is_filter() && symbols.holds(*it) == Some(false));
            return (!fails).then(|| {
                atoms
                    .iter()
                    .copied()
                    .filter(|it| !it.pred.is_filter() || symbols.holds(*it).is_none())
                    .collect()
            });
        };
        let (atom, rest) = (atoms[at], [&atoms[..at], &atoms[at + 1..]].concat());
        let fits = |fact: &&Atom| {
            fact.pred == atom.pred
                && atom
                    .args
                    .iter()
                    .zip(fact.args)
                    .all(|(&term, value)| term.is_var() || term == value)
        };
        let matched = known
            .iter()
            .filter(fits)
            .take(MAX_MATCHES)
            .filter_map(|fact| {
                let place = |term: Term| {
                    atom.args
                        .iter()
                        .position(|&it| it == term)
                        .map_or(term, |at| fact.args[at])
                };
                self.unmatched(&Vec::from_iter(rest.iter().map(|it| it.map(place))), known)
            });
        let left = self
            .unmatched(&rest, known)
            .map(|it| [&[atom], &it[..]].concat());
        matched.chain(left).min_by_key(Vec::len)
    }
}
