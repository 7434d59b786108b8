//! Which rules of a rewriting the tests stand for.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::logic::Origin;
use crate::results::Assumption;
use crate::rewrite::{Exact, Source};

/// Why the tests of a rule do not stand for all data that matches it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum UncoveredRule {
    Facet(Origin),
    NoLiteral(Origin),
    /// They stand for named individuals only, since a key or a SWRL rule may decide them.
    NamesOnly(Origin),
    /// A key or a SWRL rule may be why their data clashes, and the ontology has anonymous individuals.
    ClashOfNames(Origin),
}

pub(crate) struct Coverage {
    pub assumes: Assumption,
    /// The positions of each rule's tests, and why they do not cover it.
    rules: IndexMap<Source, (Range<usize>, Vec<UncoveredRule>), FxBuildHasher>,
    tests: usize,
    /// The tests whose data is inconsistent, though their rule is no constraint.
    clashing: FxHashSet<usize>,
    is_finished: bool,
}

/// Tests that stand for all data, with the rules that they were made from. It takes an [`Exact`]
/// rewriting to make this, and it takes this to make a proof.
#[derive(Clone, Debug)]
pub(crate) struct Exhaustive {
    assumes: Assumption,
    rules: Vec<(Source, Range<usize>)>,
    /// Those of their tests that are not needed.
    skipped: FxHashSet<usize>,
}

impl Coverage {
    pub(super) fn new(assumes: Assumption) -> Self {
        Self {
            assumes,
            rules: IndexMap::default(),
            tests: 0,
            clashing: FxHashSet::default(),
            is_finished: false,
        }
    }

    /// The next so many tests are this rule's.
    pub(super) fn add(
        &mut self,
        source: Source,
        tests: usize,
        uncovered_rules: Vec<UncoveredRule>,
    ) {
        self.rules
            .insert(source, (self.tests..self.tests + tests, uncovered_rules));
        self.tests += tests;
    }

    /// The test at this position among those of the next rule.
    pub(super) fn add_clashing(&mut self, position: usize) {
        self.clashing.insert(self.tests + position);
    }

    /// Whether the test stands only for inconsistent data, on which its rule has nothing to derive.
    pub fn is_clashing(&self, test: usize) -> bool {
        self.clashing.contains(&test)
    }

    pub(super) fn finished(self, is_finished: bool) -> Self {
        Self {
            is_finished,
            ..self
        }
    }

    /// False if the caller stopped taking tests.
    pub fn is_finished(&self) -> bool {
        self.is_finished
    }

    pub fn uncovered_rules(&self) -> impl Iterator<Item = &UncoveredRule> {
        self.rules
            .values()
            .flat_map(|(_, uncovered_rules)| uncovered_rules)
    }

    /// The rules that were not tested for unnamed individuals.
    pub fn tested_on_names_only(&self) -> impl Iterator<Item = Source> + '_ {
        let rules = self.rules.iter();
        let open = rules.filter(|(_, (_, uncovered_rules))| {
            uncovered_rules
                .iter()
                .any(|it| matches!(it, UncoveredRule::NamesOnly(_)))
        });
        open.map(|(source, _)| *source)
    }

    /// The tests of a rule, if they stand for all its uses.
    pub fn tests_of(&self, source: Source, with_unnamed: bool) -> Option<Range<usize>> {
        let (tests, uncovered_rules) = self.rules.get(&source)?;
        let is_harmless = |uncovered_rule: &UncoveredRule| {
            !with_unnamed && matches!(uncovered_rule, UncoveredRule::NamesOnly(_))
        };
        (self.is_finished && uncovered_rules.iter().all(is_harmless)).then(|| tests.clone())
    }

    pub fn exhaustive(&self, exact: &Exact) -> Option<Exhaustive> {
        let goals = exact.goals().iter().copied().map(Source::Goal);
        let sources = goals.chain(exact.program().iter().copied().map(Source::Program));
        let rules =
            sources.map(|source| Some((source, self.tests_of(source, exact.has_existentials())?)));
        let rules: Vec<(Source, Range<usize>)> = rules.collect::<Option<_>>()?;
        let tests = rules
            .iter()
            .filter(|_| exact.needs_no_clash())
            .flat_map(|(_, tests)| tests.clone());
        Some(Exhaustive {
            assumes: self.assumes,
            skipped: tests.filter(|&it| self.is_clashing(it)).collect(),
            rules,
        })
    }
}

impl Exhaustive {
    pub fn assumes(&self) -> Assumption {
        self.assumes
    }

    pub fn rules(&self) -> impl Iterator<Item = Source> + '_ {
        self.rules.iter().map(|(source, _)| *source)
    }

    pub fn tests(&self) -> impl Iterator<Item = usize> + '_ {
        let tests = self.rules.iter().flat_map(|(_, tests)| tests.clone());
        tests.filter(|it| !self.skipped.contains(it))
    }
}
