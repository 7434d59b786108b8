//! Entailment and consistency, by a chase that is cut off (to prove) or folded (to refute).
//!
//! Both directions are sound whatever the rules are. Where neither succeeds, the answer is "unknown".

use rustc_hash::FxHashSet;

use super::chase::{Branches, Chase, Derivation, End, Unnamed};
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
    /// For large data, on which a deep chase could take minutes.
    Glance,
    /// Seeks no model.
    ProofOnly,
    /// For questions that are asked by the thousand, and where "unknown" does no harm.
    Quick,
    Thorough,
}

impl Effort {
    /// As much as the size of the data allows.
    pub fn for_data(abox: &[Atom]) -> Self {
        if abox.len() <= 50 {
            Self::Thorough
        } else {
            Self::Glance
        }
    }

    fn attempts(self) -> &'static [Unnamed] {
        use Unnamed::{Bounded, Finite};
        match self {
            Self::Glance => &[Bounded(0), Bounded(1), Finite(0), Bounded(3)],
            Self::ProofOnly => &[Bounded(1), Bounded(3)],
            Self::Quick => &[
                Bounded(0),
                Bounded(1),
                Bounded(2),
                Finite(0),
                Bounded(4),
                Bounded(8),
            ],
            Self::Thorough => &[
                Bounded(0),
                Bounded(1),
                Bounded(2),
                Finite(0),
                Bounded(3),
                Finite(1),
                Bounded(5),
                Finite(3),
                Bounded(9),
                Bounded(20),
            ],
        }
    }

    fn steps(self, abox: &[Atom]) -> u64 {
        let (at_least, for_each_fact) = match self {
            Self::Glance => (30_000, 300),
            Self::ProofOnly => (20_000, 300),
            Self::Quick => (30_000, 2_000),
            Self::Thorough => (500_000, 20_000),
        };
        at_least.max(for_each_fact * abox.len() as u64)
    }
}

pub(crate) struct Prover<'a> {
    program: Program,
    symbols: &'a Symbols,
}

impl<'a> Prover<'a> {
    pub fn new(rules: impl IntoIterator<Item = Rule>, symbols: &'a Symbols) -> Self {
        Self {
            program: rules.into_iter().collect(),
            symbols,
        }
    }

    pub fn has_disjunction(&self) -> bool {
        self.program.has_disjunction
    }

    fn chase(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        unnamed: Unnamed,
        effort: Effort,
    ) -> Chase<'_> {
        let mut chase = Chase::new(&self.program, self.symbols, unnamed, effort.steps(abox))
            .for_queries(queries);
        chase.run(abox);
        chase
    }

    /// Whether the row is a certain answer. On inconsistent data every row is.
    pub fn entails(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        row: &[Term],
        effort: Effort,
    ) -> Entailment {
        self.settle(abox, queries, row, effort).0
    }

    /// The proof of what [`Self::entails`] calls proved.
    pub fn derive(&self, abox: &[Atom], queries: &[Rule], row: &[Term]) -> Option<Derivation> {
        self.derive_with(abox, queries, row, Effort::Thorough)
    }

    fn derive_with(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        row: &[Term],
        effort: Effort,
    ) -> Option<Derivation> {
        let cuts = effort.attempts().iter();
        cuts.filter(|unnamed| matches!(unnamed, Unnamed::Bounded(_)))
            .find_map(|&cut| self.chase(abox, queries, cut, effort).derive(queries, row))
    }

    /// The assertions that a proof of the row, or with no queries of a clash, rests on.
    pub fn support(&self, abox: &[Atom], queries: &[Rule], row: &[Term]) -> Option<Vec<Atom>> {
        let mut open = vec![self.derive_with(abox, queries, row, Effort::for_data(abox))?];
        let mut used = FxHashSet::default();
        while let Some(derivation) = open.pop() {
            let given = derivation
                .facts
                .into_iter()
                .filter(|(_, it)| it.premises.is_empty() && it.origin.is_none());
            used.extend(given.map(|(fact, _)| fact));
            if let End::Disjunction(_, _, branches) = derivation.end {
                open.extend(branches);
            }
        }
        let is_used = |atom: &Atom| used.remove(&atom.map(|term| self.symbols.by_value(term)));
        Some(abox.iter().copied().filter(is_used).collect())
    }

    /// With the facts of the model, where there is one.
    fn settle(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        row: &[Term],
        effort: Effort,
    ) -> (Entailment, Vec<Atom>) {
        // A deeper chase of the same sort would run out as well.
        let (mut can_cut, mut can_fold) = (true, true);
        for &unnamed in effort.attempts() {
            let is_cut = matches!(unnamed, Unnamed::Bounded(_));
            let can_go_on = if is_cut { &mut can_cut } else { &mut can_fold };
            if !*can_go_on {
                continue;
            }
            let mut chase = self.chase(abox, queries, unnamed, effort);
            match chase.refute(queries, row) {
                Branches::Closed(_, origin) if is_cut => {
                    return (Entailment::Proved(origin), Vec::new());
                }
                Branches::Open if chase.is_finished() => {
                    return (Entailment::Refuted, chase.facts().collect());
                }
                Branches::GaveUp => *can_go_on = false,
                _ => {}
            }
        }
        (Entailment::Unknown, Vec::new())
    }

    /// The data, and that one of these individuals exists which neither it nor the rules mention. What
    /// holds of everything can make that one equal to another, and then does so to all such.
    pub fn with_stranger(&self, abox: &[Atom], mut names: impl Iterator<Item = Term>) -> Vec<Atom> {
        let is_stranger = |&name: &Term| {
            name.is_individual()
                && !self.program.individuals.contains(&name)
                && !abox.iter().any(|it| it.mentions(name))
        };
        let stranger = self
            .program
            .uses_thing
            .then(|| names.find(is_stranger))
            .flatten();
        let stranger = stranger.map(|it| Atom::unary(Pred::THING, it));
        abox.iter().copied().chain(stranger).collect()
    }

    /// `Refuted` means that the data is consistent.
    pub fn clashes(&self, abox: &[Atom], effort: Effort) -> Entailment {
        if self.program.has_constraint {
            self.entails(abox, &[], &[], effort)
        } else {
            Entailment::Refuted
        }
    }

    /// Whether the data clashes with no unnamed individual and no choice of disjuncts.
    pub fn clashes_at_once(&self, abox: &[Atom]) -> bool {
        self.chase(abox, &[], Unnamed::Bounded(0), Effort::Quick)
            .has_clash()
    }

    /// The facts of some model: whatever is entailed is among them.
    pub fn model(&self, abox: &[Atom], effort: Effort) -> Result<Vec<Atom>, Entailment> {
        match self.settle(abox, &[], &[], effort) {
            (Entailment::Refuted, facts) => Ok(facts),
            (clash_or_unknown, _) => Err(clash_or_unknown),
        }
    }

    /// Entailed facts: the deepest chase that ends within the budget, with no choice of disjuncts.
    pub fn consequences(&self, abox: &[Atom], queries: &[Rule], effort: Effort) -> Chase<'_> {
        let mut deepest = self.chase(abox, queries, Unnamed::Bounded(0), effort);
        for &unnamed in effort
            .attempts()
            .iter()
            .filter(|unnamed| matches!(unnamed, Unnamed::Bounded(1..)))
        {
            if deepest.is_finished() || deepest.has_clash() {
                break;
            }
            let deeper = self.chase(abox, queries, unnamed, effort);
            // Leave steps for the caller's queries.
            if deeper.steps() > effort.steps(abox) / 2 {
                break;
            }
            deepest = deeper;
        }
        deepest
    }

    /// The certain answers that can be proved, by cases too. The data must be consistent.
    pub fn answers(&self, abox: &[Atom], queries: &[Rule]) -> Vec<Row> {
        let chase = self.consequences(abox, queries, Effort::Thorough);
        let mut rows = chase.answers(queries);
        if chase.is_finished() && !self.has_disjunction() {
            return rows;
        }
        let is_proved = |row: &Row| {
            matches!(
                self.entails(abox, queries, row, Effort::Thorough),
                Entailment::Proved(_)
            )
        };
        let candidates = self
            .one_branch(abox, queries, Effort::Thorough)
            .answers(queries);
        let further: Vec<Row> = candidates
            .into_iter()
            .filter(|row| rows.binary_search(row).is_err() && is_proved(row))
            .collect();
        rows.extend(further);
        rows
    }

    /// One branch of the disjunctive chase, as far as the budget goes. What holds there may be entailed.
    pub fn one_branch(&self, abox: &[Atom], queries: &[Rule], effort: Effort) -> Chase<'_> {
        let mut branch = self.chase(abox, queries, Unnamed::Finite(1), effort);
        branch.refute(&[], &[]);
        branch.with_fresh_steps()
    }

    /// Certain answers that follow with little work and no choice of disjuncts.
    pub fn some_answers(&self, abox: &[Atom], queries: &[Rule]) -> Vec<Row> {
        self.consequences(abox, queries, Effort::Quick)
            .answers(queries)
    }
}
