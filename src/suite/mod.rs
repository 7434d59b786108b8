//! A rewriting to tests (Definitions 3.25, 3.31 and 3.41).

mod coverage;
mod literals;
mod mentions;
mod merges;

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::coverage::{Coverage, Exhaustive, Hole, Source};
pub(crate) use self::literals::ValueUses;
use self::literals::{Assignment, MOST_VARIANTS};
use crate::cancel::Cancel;
use crate::logic::{
    Atom, Effort, Entailment, Head, Origin, Pred, Prover, Row, Rule, Symbols, Term, Unifier,
    canonical_order,
};
use crate::query::Query;
use crate::results::{Assumption, RewritingKind, TestKind};
use crate::rewrite::{Rewriting, Scope};

/// A full suite's size is added up over no more patterns.
const MOST_COUNTED: usize = 1_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Test {
    pub kind: TestKind,
    pub abox: Vec<Atom>,
    /// `None` on an inconsistency test.
    pub query: Option<Arc<Query>>,
    /// The rule's own answer comes first.
    pub expected: Vec<Row>,
    pub origin: Origin,
    /// Whether the user's data could be like this. Only then can it be a counterexample.
    pub is_in_scope: bool,
    /// Whether a model of the ABox was found.
    pub is_consistent: bool,
}

/// What to do with a rule whose body contradicts the TBox.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OnClash {
    /// It never applies to consistent data.
    Skip,
    /// The reasoner must see the contradiction. Leaving the test out, as Definition 3.41 does, would
    /// pass a reasoner that knows `B → ⊥` and not `A → B`.
    Test,
}

pub(crate) struct TestMaker<'a> {
    pub symbols: &'a Symbols,
    pub scope: &'a Scope,
    pub vocabulary: &'a [Pred],
    /// The constants of the TBox and the query.
    pub constants: &'a IndexSet<Term>,
    /// Made-up individuals that would print like one of those.
    pub namesakes: &'a [Term],
    pub values: &'a ValueUses,
    /// Decides consistency.
    pub constraints: &'a Prover<'a>,
    /// Gives the answers to the query, and the equalities.
    pub answers: &'a Prover<'a>,
    pub query: Option<Arc<Query>>,
    pub cancel: &'a Cancel,
}

impl TestMaker<'_> {
    /// How many tests the full suite has before twins are removed, or enough of them to warn about.
    pub fn full_size(&self, rewriting: &Rewriting) -> u128 {
        let patterns = rewriting.goals.iter().flat_map(|goal| self.patterns(goal));
        patterns
            .take(MOST_COUNTED)
            .map(|pattern| merges::count(&pattern, self.constants))
            .fold(0, u128::saturating_add)
    }

    /// Hands out the tests one by one. `is_full` adds every way to merge terms, where the rewriting is a UCQ.
    pub fn suite(
        &self,
        rewriting: &Rewriting,
        is_full: bool,
        on_clash: OnClash,
        each: &mut dyn FnMut(Source, Test) -> ControlFlow<()>,
    ) -> Coverage {
        let assumes = match rewriting.kind {
            RewritingKind::Ucq if is_full => Assumption::WeaklyFaithful,
            RewritingKind::Ucq => Assumption::StronglyFaithful,
            _ => Assumption::FirstOrderReproducible,
        };
        let goals = rewriting
            .goals
            .iter()
            .enumerate()
            .map(|(index, rule)| (Source::Goal(index), rule));
        let program = rewriting
            .program_rules()
            .iter()
            .enumerate()
            .map(|(index, rule)| (Source::Program(index), rule));
        let mut coverage = Coverage::new(assumes);
        // The answers that are already expected on each ABox, up to isomorphism.
        let mut seen: FxHashMap<Vec<Atom>, FxHashSet<Row>> = FxHashMap::default();
        // In a program that also applies to unnamed individuals, a body may merge those.
        let may_merge = rewriting.kind != RewritingKind::Rules;
        let flow = goals.chain(program).try_for_each(|(source, rule)| {
            let (mut holes, mut value_holes, mut made) = (Vec::new(), Vec::new(), 0);
            let flow = self.patterns(rule).try_for_each(|pattern| {
                let mut emit = |pattern: &Rule| {
                    if self.cancel.is_cancelled() {
                        return ControlFlow::Break(());
                    }
                    let is_merged = assumes == Assumption::WeaklyFaithful;
                    let twin = is_merged.then(|| canonical(pattern));
                    let pattern = twin.as_ref().unwrap_or(pattern);
                    let row = pattern.answer().cloned().unwrap_or_default();
                    if is_merged && !seen.entry(pattern.body.clone()).or_default().insert(row) {
                        return ControlFlow::Continue(());
                    }
                    if let (true, Some(query), Some(rows)) =
                        (is_merged, &self.query, seen.get_mut(&pattern.body))
                    {
                        rows.extend(self.answers.some_answers(&pattern.body, &query.rules));
                    }
                    let tests = self.instances(pattern, may_merge, on_clash, &mut holes);
                    made += tests.len();
                    tests.into_iter().try_for_each(|test| each(source, test))
                };
                match assumes {
                    Assumption::WeaklyFaithful => {
                        merges::for_each(&pattern, self.constants, self.symbols, &mut emit)
                    }
                    _ => self
                        .with_values_merged(pattern, &mut value_holes)
                        .iter()
                        .try_for_each(emit),
                }
            });
            holes.append(&mut value_holes);
            coverage.add(source, made, holes);
            flow
        });
        coverage.finished(flow.is_continue())
    }

    /// The tests of one query or constraint, for a search that proves nothing by passing.
    pub fn tests_of(&self, rule: &Rule) -> impl Iterator<Item = Test> + use<'_> {
        let patterns = self
            .patterns(rule)
            .flat_map(|pattern| self.with_values_merged(pattern, &mut Vec::new()));
        patterns.flat_map(|pattern| self.instances(&pattern, true, OnClash::Skip, &mut Vec::new()))
    }

    fn patterns(&self, rule: &Rule) -> impl Iterator<Item = Rule> + use<'_> {
        rule.on_named(self.symbols)
            .into_iter()
            .flat_map(|rule| mentions::spell_out_things(rule, self))
    }

    /// Different literals are different values, so where values are counted, what a reasoner does
    /// with two says nothing about one.
    fn with_values_merged(&self, pattern: Rule, holes: &mut Vec<Hole>) -> Vec<Rule> {
        let mut all = vec![pattern];
        let mut next = 0;
        while let Some(rule) = all.get(next).cloned() {
            next += 1;
            for merged in self
                .values
                .counted_together(&rule)
                .into_iter()
                .filter_map(|pair| self.merged(&rule, [pair]))
            {
                if !all.contains(&merged) {
                    all.push(merged);
                }
            }
            if all.len() > MOST_VARIANTS {
                holes.push(Hole::NoLiteral(rule.origin));
                break;
            }
        }
        all
    }

    /// The equalities between the terms of an ABox or a body that the TBox forces.
    fn forced_equalities(&self, atoms: &[Atom]) -> Vec<Atom> {
        let chase = self.answers.consequences(atoms, &[], Effort::Quick);
        chase
            .facts()
            .filter(|fact| fact.pred == Pred::SAME && !fact.has_null())
            .collect()
    }

    pub fn clashes(&self, abox: &[Atom]) -> Entailment {
        match self.constraints.clashes(abox, Effort::Quick) {
            Entailment::Unknown => self.constraints.clashes(abox, Effort::Thorough),
            settled => settled,
        }
    }

    pub fn is_in_scope(&self, abox: &[Atom]) -> bool {
        abox.iter().all(|atom| self.scope.admits(atom.pred))
            && !(self.scope.unique_names && self.makes_names_equal(abox))
    }

    /// Also where it is a different pair of names in each case of a split.
    fn makes_names_equal(&self, abox: &[Atom]) -> bool {
        let [x, y] = [0, 1].map(Term::var);
        let body = vec![
            Atom::binary(Pred::SAME, x, y),
            Atom::unary(Pred::NAMED, x),
            Atom::unary(Pred::NAMED, y),
        ];
        let some_pair = Rule::new(body, &Head::Answer(Row::new()), Origin::default());
        matches!(
            self.answers.entails(abox, &[some_pair], &[], Effort::Quick),
            Entailment::Proved(_)
        )
    }

    /// Where all variables must be named, SPARQL wants one binding that holds in every case of a
    /// split. The rewriting also counts answers with a different binding in each.
    pub fn has_one_binding(&self, abox: &[Atom], row: &Row) -> bool {
        let Some(query) = self.query.as_ref().filter(|query| {
            self.answers.has_cases() && query.preds().any(|pred| pred == Pred::NAMED)
        }) else {
            return true;
        };
        query.rules.iter().any(|rule| {
            let everything = Head::Answer((0..rule.variables()).map(Term::var).collect());
            let bindings = self.answers.answers(
                abox,
                &[Rule::new(rule.body.clone(), &everything, Origin::default())],
            );
            bindings.iter().any(|binding| binding.starts_with(row))
        })
    }

    fn instances(
        &self,
        pattern: &Rule,
        may_merge: bool,
        on_clash: OnClash,
        holes: &mut Vec<Hole>,
    ) -> Vec<Test> {
        if self.scope.unique_names && may_merge {
            // Data in scope can match the body only with these terms the same.
            let forced = self.forced_equalities(&pattern.body);
            if !forced.is_empty() {
                let merged = self.merged(pattern, forced.iter().map(|atom| atom.args));
                return merged.map_or_else(Vec::new, |merged| {
                    self.instances(&merged, may_merge, on_clash, holes)
                });
            }
        }
        let tests = literals::assignments(pattern, self, holes)
            .into_iter()
            .map(|values| self.instance(pattern, &values));
        let is_needed = |test: &Test| {
            test.kind != TestKind::Inconsistency
                || pattern.is_constraint()
                || on_clash == OnClash::Test
        };
        tests.filter(is_needed).collect()
    }

    fn merged(&self, rule: &Rule, pairs: impl IntoIterator<Item = [Term; 2]>) -> Option<Rule> {
        let mut unifier = Unifier::default();
        unifier.add_variables(rule.variables());
        pairs
            .into_iter()
            .all(|[left, right]| unifier.unify(left, right))
            .then_some(())?;
        let body = rule.body.iter().map(|&atom| unifier.apply(atom)).collect();
        Rule::simplified(
            body,
            &rule.head.map(|term| unifier.resolve(term)),
            rule.origin.clone(),
            self.symbols,
        )
    }

    /// Each variable of the body becomes a fresh individual, or the given literal.
    fn instance(&self, pattern: &Rule, literals: &Assignment) -> Test {
        let mut fresh = (0..)
            .map(|n| self.symbols.test_individual(n))
            .filter(|term| !self.constants.contains(term) && !self.namesakes.contains(term));
        let variables = (0..pattern.universals()).map(Term::var);
        let values: Row = variables
            .filter_map(|var| literals.get(&var).copied().or_else(|| fresh.next()))
            .collect();
        let place = |term: Term| {
            if term.is_var() {
                values.get(term.index()).copied().unwrap_or(term)
            } else {
                term
            }
        };
        let abox: Vec<Atom> = pattern
            .body
            .iter()
            .filter(|atom| !atom.pred.is_filter())
            .map(|atom| atom.map(place))
            .collect();
        let clash = if pattern.is_constraint() {
            Entailment::Proved(Origin::default())
        } else {
            self.clashes(&abox)
        };
        let mut test = Test {
            kind: TestKind::Inconsistency,
            is_in_scope: self.is_in_scope(&abox),
            is_consistent: clash == Entailment::Refuted,
            abox,
            query: None,
            expected: Vec::new(),
            origin: pattern.origin.clone(),
        };
        match (clash, pattern.head.map(place), &self.query) {
            (Entailment::Proved(by), ..) => test.origin.add(&by),
            (_, Head::Cases(cases), _) => {
                (test.kind, test.query) = (
                    TestKind::Rule,
                    Some(Arc::new(Query::ask(&cases, self.symbols))),
                );
                test.expected.push(Row::new());
            }
            (_, Head::Answer(row), query) => {
                let others = query
                    .iter()
                    .flat_map(|query| self.answers.some_answers(&test.abox, &query.rules));
                test.expected = std::iter::once(row.clone())
                    .chain(others.filter(|other| *other != row))
                    .collect();
                test.is_in_scope &= self.has_one_binding(&test.abox, &row);
                (test.kind, test.query) = (TestKind::Answer, query.clone());
            }
        }
        test
    }
}

/// The rule with its variables numbered by its body alone, so that isomorphic bodies are equal.
fn canonical(rule: &Rule) -> Rule {
    rule.renumbered(&canonical_order(&rule.body))
}
