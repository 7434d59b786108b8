//! A rewriting, and the parts of it that a proof can rest on.

use rustc_hash::FxHashSet;

use crate::logic::{Origin, Pred, Rule, RuleIndex, Stop};
use crate::results::RewritingKind;

/// Where in a rewriting a rule is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Goal(usize),
    Program(usize),
}

impl Source {
    pub fn in_program(self) -> Option<usize> {
        match self {
            Self::Program(index) => Some(index),
            Self::Goal(_) => None,
        }
    }
}

/// Rules of a rewriting that leave out nothing of their module, by position. Only `rewrite`
/// can make this, and a suite can be exhaustive only with it.
#[derive(Clone, Debug)]
pub(crate) struct Exact {
    pub(super) goals: Vec<usize>,
    pub(super) program: Vec<usize>,
    pub(super) has_existentials: bool,
    pub(super) needs_no_clash: bool,
}

impl Exact {
    /// For predicates that are among those which hold of nothing in any model.
    pub fn of_unsatisfiable(preds: &[Pred], empty: &FxHashSet<Pred>) -> Option<Self> {
        preds.iter().all(|it| empty.contains(it)).then_some(Self {
            goals: Vec::new(),
            program: Vec::new(),
            has_existentials: false,
            needs_no_clash: true,
        })
    }

    pub fn goals(&self) -> &[usize] {
        &self.goals
    }

    /// Whether the rules also have to hold of unnamed individuals.
    pub fn has_existentials(&self) -> bool {
        self.has_existentials
    }

    /// Whether the rules give every answer with no disjunct ruled out, so that only consistent data matters.
    pub fn needs_no_clash(&self) -> bool {
        self.needs_no_clash
    }

    pub fn program(&self) -> &[usize] {
        &self.program
    }
}

/// Why a rewriting is not exact, or not of a simpler kind.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// With the rules that recurse, if that is why.
    NoUcq(Stop, Origin),
    Equality,
    NoDatalog(Stop),
    UnnamedDisjunction(Origin),
    /// No query can ask for what this rule concludes.
    Untestable(Origin),
}

pub(crate) struct Rewriting {
    pub kind: RewritingKind,
    /// Queries, or constraints where the target is inconsistency.
    pub goals: Vec<Rule>,
    /// What the goals are evaluated over. The first `tested` rules are the rewriting's; any others
    /// mention fresh classes and only serve the search for counterexamples.
    pub program: RuleIndex,
    pub tested: usize,
    pub(super) is_exact: bool,
    /// The goals and all of the program are a rewriting, whether or not each can be tested.
    pub(super) has_whole_program: bool,
    /// The rules that follow from the others, and are only there to make failures easier to find.
    pub(super) derived: FxHashSet<Source>,
    /// The others are the rules of the module, and nothing was concluded from what those lack.
    pub(super) keeps_module: bool,
    /// If the rewriting is not exact, the last one says why.
    pub obstacles: Vec<Obstacle>,
}

impl Rewriting {
    pub fn program_rules(&self) -> &[Rule] {
        &self.program.rules()[..self.tested]
    }

    pub fn has_whole_program(&self) -> bool {
        self.has_whole_program
    }

    pub fn keeps_module(&self) -> bool {
        self.keeps_module
    }

    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    pub fn exact(&self) -> Option<Exact> {
        self.is_exact
            .then(|| self.part(self.goals.len(), (0..self.tested).collect()))
    }

    /// Of a rewriting for all facts, the rules that feed these predicates. They are a rewriting for them if
    /// each can be tested and none has a disjunction, under which constraints would derive facts too.
    pub fn exact_for(&self, preds: &[Pred]) -> Option<Exact> {
        let (program, _) = self
            .program
            .feeding(preds.iter().copied().chain([Pred::SAME]));
        let is_plain =
            |&index: &usize| index < self.tested && !self.program.rules()[index].is_disjunctive();
        program.iter().all(is_plain).then(|| self.part(0, program))
    }

    pub fn rule(&self, source: Source) -> &Rule {
        match source {
            Source::Goal(index) => &self.goals[index],
            Source::Program(index) => &self.program.rules()[index],
        }
    }

    /// The goals, then the program.
    pub fn rules(&self) -> impl Iterator<Item = (&Rule, Source)> {
        let program = self.program.rules().iter().zip((0..).map(Source::Program));
        self.goals
            .iter()
            .zip((0..).map(Source::Goal))
            .chain(program)
    }

    /// Enough for a rewriting.
    pub fn given_rules(&self) -> impl Iterator<Item = (&Rule, Source)> {
        self.rules()
            .filter(|(_, source)| !self.derived.contains(source))
    }

    pub fn tested_rules(&self) -> impl Iterator<Item = (&Rule, Source)> {
        self.rules().take(self.goals.len() + self.tested)
    }

    /// With repeats.
    pub fn preds(&self) -> impl Iterator<Item = Pred> + '_ {
        let rules = self.goals.iter().chain(self.program.rules());
        rules.flat_map(|rule| rule.body_preds().chain(rule.head_preds()))
    }

    fn part(&self, goals: usize, program: Vec<usize>) -> Exact {
        let mut rules = program.iter().map(|&index| &self.program.rules()[index]);
        Exact {
            has_existentials: rules.any(Rule::is_existential),
            needs_no_clash: false,
            goals: (0..goals).collect(),
            program,
        }
    }

    /// For work that needs no rewriting. Nothing can be proved from it.
    pub fn unattempted() -> Self {
        Self::ucq(
            Vec::new(),
            Some(Obstacle::NoUcq(Stop::Rules(0), Origin::default())),
        )
    }

    /// Exact unless there is an obstacle.
    pub(super) fn ucq(goals: Vec<Rule>, obstacle: Option<Obstacle>) -> Self {
        Self {
            kind: RewritingKind::Ucq,
            goals,
            program: RuleIndex::default(),
            tested: 0,
            is_exact: obstacle.is_none(),
            has_whole_program: false,
            keeps_module: false,
            derived: FxHashSet::default(),
            obstacles: Vec::from_iter(obstacle),
        }
    }
}
