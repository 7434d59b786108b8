//! Entailment and consistency, by a chase that is cut off (to prove) or folded (to refute).
//!
//! Both directions are sound whatever the rules are. Where neither succeeds, the answer is "unknown".

use super::chase::{Branches, Chase, Unnamed};
use super::program::Program;
use super::rule::{Origin, Rule};
use super::symbols::Symbols;
use super::term::{Atom, Pred, Row, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Entailment {
    /// It follows from these inclusions.
    Proved(Origin),
    /// There is a model without it.
    Refuted,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// For questions that are asked by the thousand, and where "unknown" does no harm.
    Quick,
    Thorough,
}

impl Effort {
    fn attempts(self) -> &'static [Unnamed] {
        use Unnamed::{Cut, Fold};
        match self {
            Self::Quick => &[Cut(0), Cut(1), Cut(2), Fold(0), Cut(4), Cut(8)],
            Self::Thorough => &[Cut(0), Cut(1), Cut(2), Fold(0), Cut(3), Fold(1), Cut(5), Fold(3), Cut(9), Cut(20)],
        }
    }

    fn steps(self) -> u64 {
        match self {
            Self::Quick => 30_000,
            Self::Thorough => 500_000,
        }
    }
}

pub(crate) struct Prover<'a> {
    program: Program,
    symbols: &'a Symbols,
}

impl<'a> Prover<'a> {
    pub fn new(rules: impl IntoIterator<Item = Rule>, symbols: &'a Symbols) -> Self {
        Self { program: rules.into_iter().collect(), symbols }
    }

    /// The rules with the predicate in their body, on a variable in its last place.
    pub fn rules_using(&self, pred: Pred) -> impl Iterator<Item = &Rule> {
        self.program.triggers(Atom::general(pred)).map(|(rule, _)| &self.program.rules()[rule as usize])
    }

    fn chase(&self, abox: &[Atom], queries: &[Rule], unnamed: Unnamed, effort: Effort) -> Chase<'_> {
        let mut chase = Chase::new(&self.program, self.symbols, unnamed, effort.steps()).for_queries(queries);
        chase.run(abox);
        chase
    }

    /// Whether the row is a certain answer. On inconsistent data every row is.
    pub fn entails(&self, abox: &[Atom], queries: &[Rule], row: &[Term], effort: Effort) -> Entailment {
        self.settle(abox, queries, row, effort).0
    }

    /// With the facts of the model, where there is one.
    fn settle(&self, abox: &[Atom], queries: &[Rule], row: &[Term], effort: Effort) -> (Entailment, Vec<Atom>) {
        // A deeper chase of the same sort would run out as well.
        let (mut can_cut, mut can_fold) = (true, true);
        for &unnamed in effort.attempts() {
            let is_cut = matches!(unnamed, Unnamed::Cut(_));
            let can_go_on = if is_cut { &mut can_cut } else { &mut can_fold };
            if !*can_go_on {
                continue;
            }
            let mut chase = self.chase(abox, queries, unnamed, effort);
            match chase.refute(queries, row) {
                Branches::Closed(_, origin) if is_cut => return (Entailment::Proved(origin), Vec::new()),
                Branches::Open if chase.is_finished() => return (Entailment::Refuted, chase.facts().collect()),
                Branches::GaveUp => *can_go_on = false,
                _ => {}
            }
        }
        (Entailment::Unknown, Vec::new())
    }

    /// `Refuted` means that the data is consistent.
    pub fn clashes(&self, abox: &[Atom], effort: Effort) -> Entailment {
        if self.program.has_constraint { self.entails(abox, &[], &[], effort) } else { Entailment::Refuted }
    }

    /// The facts of some model: whatever is entailed is among them.
    pub fn model(&self, abox: &[Atom], effort: Effort) -> Option<Vec<Atom>> {
        let (entailment, facts) = self.settle(abox, &[], &[], effort);
        (entailment == Entailment::Refuted).then_some(facts)
    }

    /// Entailed facts: the deepest chase that ends within the budget, with no case splits.
    pub fn consequences(&self, abox: &[Atom], queries: &[Rule], effort: Effort) -> Chase<'_> {
        let mut deepest = self.chase(abox, queries, Unnamed::Cut(0), effort);
        for &unnamed in effort.attempts().iter().filter(|unnamed| matches!(unnamed, Unnamed::Cut(1..))) {
            if deepest.is_finished() || deepest.has_clash() {
                break;
            }
            let deeper = self.chase(abox, queries, unnamed, effort);
            // Leave steps for the caller's queries.
            if deeper.steps() > effort.steps() / 2 {
                break;
            }
            deepest = deeper;
        }
        deepest
    }

    /// Certain answers, perhaps not all.
    pub fn some_answers(&self, abox: &[Atom], queries: &[Rule]) -> Vec<Row> {
        self.consequences(abox, queries, Effort::Quick).answers(queries)
    }
}
