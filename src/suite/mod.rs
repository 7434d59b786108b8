//! A rewriting to tests (Definitions 3.25, 3.31 and 3.41).

mod clashes;
mod coverage;
mod literals;
mod mentions;
mod merges;
mod named_rules;
mod own;

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::clashes::Clashes;
pub(crate) use self::coverage::{Coverage, Exhaustive, UncoveredRule};
pub(crate) use self::literals::ValueUses;
use self::literals::{Assignment, MAX_VARIANTS};
pub(crate) use self::named_rules::NamedRules;
pub(crate) use self::own::{OwnFacts, Selection};
use crate::cancel::Cancel;
use crate::logic::{
    Atom, Effort, Entailment, Head, Kind, Origin, Pred, Prover, Row, Rule, Symbols, Term, Unifier,
    canonical_order,
};
use crate::query::Query;
use crate::results::{Assumption, RewritingKind, TestKind};
pub(crate) use crate::rewrite::Source;
use crate::rewrite::{Rewriting, Scope};

/// A full suite's size is added up over no more patterns.
const MAX_COUNTED: usize = 1_000_000;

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

impl Test {
    /// The first fact that it expects, if it asks for one fact or for the members of a class or property.
    pub fn fact(&self) -> Option<Atom> {
        let ([rule], row) = (&self.query.as_ref()?.rules[..], self.expected.first()?) else {
            return None;
        };
        let (&[asked], answer) = (&rule.body[..], rule.answer()?) else {
            return None;
        };
        let fact = asked.map(|term| {
            answer
                .iter()
                .position(|&it| it == term)
                .map_or(term, |at| row[at])
        });
        fact.args.iter().all(|it| it.is_constant()).then_some(fact)
    }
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

#[derive(Clone, Copy)]
struct Making {
    /// The rules apply to named individuals only, so that names which must be equal can be made one.
    may_merge: bool,
    /// Only the data can make an atom true.
    is_ucq: bool,
    on_clash: OnClash,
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
    pub own: &'a OwnFacts,
    /// The ontology's individuals that no rule and no assertion mentions.
    pub unmentioned: &'a [Term],
    pub named_rules: &'a NamedRules,
    /// Decides consistency.
    pub constraints: &'a Prover<'a>,
    pub clashes: &'a Clashes,
    /// Gives the answers to the query, and the equalities.
    pub answers: &'a Prover<'a>,
    pub query: Option<Arc<Query>>,
    pub cancel: &'a Cancel,
}

impl TestMaker<'_> {
    /// How many tests the full suite has before isomorphic copies are removed, or enough of them to warn about.
    pub fn full_size(&self, rewriting: &Rewriting) -> u128 {
        let patterns = rewriting.goals.iter().flat_map(|goal| self.patterns(goal));
        patterns
            .take(MAX_COUNTED)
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
        self.settle_small_bodies(rewriting.program_rules());
        let mut coverage = Coverage::new(assumes);
        // The answers that are already expected on each ABox, up to isomorphism.
        let mut seen: FxHashMap<Vec<Atom>, FxHashSet<Row>> = FxHashMap::default();
        // In a program that also applies to unnamed individuals, a body may merge those.
        let making = Making {
            may_merge: rewriting.kind != RewritingKind::Rules,
            is_ucq: rewriting.kind == RewritingKind::Ucq,
            on_clash,
        };
        let has_unnamed = rewriting.program.rules().iter().any(Rule::is_existential);
        let flow = rewriting.tested_rules().try_for_each(|(rule, source)| {
            let (mut uncovered_rules, mut uncovered_values, mut made) = (Vec::new(), Vec::new(), 0);
            let mut is_on_names_only = false;
            let flow = self.patterns(rule).try_for_each(|pattern| {
                let mut emit = |pattern: &Rule| {
                    if self.cancel.is_cancelled() {
                        return ControlFlow::Break(());
                    }
                    let is_merged = assumes == Assumption::WeaklyFaithful;
                    let isomorphic = is_merged.then(|| canonical(pattern));
                    let pattern = isomorphic.as_ref().unwrap_or(pattern);
                    let row = pattern.answer().cloned().unwrap_or_default();
                    if is_merged && !seen.entry(pattern.body.clone()).or_default().insert(row) {
                        return ControlFlow::Continue(());
                    }
                    if let (true, Some(query), Some(rows)) =
                        (is_merged, &self.query, seen.get_mut(&pattern.body))
                    {
                        rows.extend(self.answers.some_answers(&pattern.body, &query.rules));
                    }
                    if has_unnamed && !is_on_names_only && self.rests_on_names(rule, pattern) {
                        is_on_names_only = true;
                        uncovered_rules.push(UncoveredRule::NamesOnly(rule.origin.clone()));
                    }
                    let tests = self.with_own_facts(pattern, making, &mut uncovered_rules);
                    for test in &tests {
                        if test.kind == TestKind::Inconsistency && !rule.is_constraint() {
                            coverage.add_clashing(made);
                        }
                        made += 1;
                    }
                    tests.into_iter().try_for_each(|test| {
                        each(source, mentions::ask_for_names(test, rule, self.symbols))
                    })
                };
                match assumes {
                    Assumption::WeaklyFaithful => {
                        merges::for_each(&pattern, self.constants, self.symbols, &mut emit)
                    }
                    _ => self
                        .with_values_merged(pattern, &mut uncovered_values)
                        .iter()
                        .try_for_each(emit),
                }
            });
            uncovered_rules.append(&mut uncovered_values);
            // No consistent data matches a body that clashes whatever its values and names.
            if on_clash == OnClash::Skip
                && !rule.is_constraint()
                && !uncovered_rules.is_empty()
                && matches!(self.clashes(&rule.body), Entailment::Proved(_))
            {
                uncovered_rules.clear();
            }
            coverage.add(source, made, uncovered_rules);
            flow
        });
        coverage.finished(flow.is_continue())
    }

    /// The tests of one query or constraint, for a search that proves nothing by passing.
    pub fn tests_of(&self, rule: &Rule) -> impl Iterator<Item = Test> + use<'_> {
        let patterns = self
            .patterns(rule)
            .flat_map(|pattern| self.with_values_merged(pattern, &mut Vec::new()));
        let making = Making {
            may_merge: true,
            is_ucq: true,
            on_clash: OnClash::Skip,
        };
        patterns.flat_map(move |pattern| self.with_own_facts(&pattern, making, &mut Vec::new()))
    }

    fn patterns(&self, rule: &Rule) -> impl Iterator<Item = Rule> + use<'_> {
        let needs_name = self
            .query
            .iter()
            .flat_map(|query| query.preds())
            .any(|pred| pred == Pred::NAMED);
        let rules = rule.on_named(self.symbols).into_iter().map(move |rule| {
            // Something exists in every model, but a name only where the data or the ontology has one.
            if needs_name && rule.body.is_empty() && rule.answer().is_some_and(Row::is_empty) {
                Rule::new(
                    vec![Atom::general(Pred::THING)],
                    &rule.head,
                    rule.origin.clone(),
                )
            } else {
                rule
            }
        });
        rules.flat_map(|rule| mentions::spell_out_things(rule, self))
    }

    /// Whether a key or a SWRL rule could decide the tests of a rule that unnamed individuals need.
    fn rests_on_names(&self, rule: &Rule, pattern: &Rule) -> bool {
        if rule.answer().is_some()
            || self.named_rules.is_empty()
            || named_rules::is_about_names(rule)
        {
            return false;
        }
        let constants: Vec<Term> = self.constants.iter().copied().collect();
        literals::assignments(pattern, self, &mut Vec::new())
            .iter()
            .any(|values| {
                let (abox, _) = self.ground(pattern, values);
                self.named_rules.may_fire(&abox, &constants, self.symbols)
            })
    }

    /// Where only the ontology's own assertions can state an atom, tests that use those are the ones
    /// in scope. The general test stands for the matches that are not tried, and for derived facts.
    fn with_own_facts(
        &self,
        pattern: &Rule,
        making: Making,
        uncovered_rules: &mut Vec<UncoveredRule>,
    ) -> Vec<Test> {
        let is_confined = |atom: &Atom| !self.scope.admits_any(atom.pred);
        let confined: Vec<Atom> = pattern.body.iter().copied().filter(is_confined).collect();
        if confined.is_empty() || !confined.iter().all(|atom| self.scope.admits(atom.pred)) {
            return self.instances(pattern, making, uncovered_rules);
        }
        let own = self.own.instances(pattern, &confined, self.symbols);
        let general = (!making.is_ucq || !own.is_whole).then_some(pattern);
        let count = if making.is_ucq { usize::MAX } else { 1 };
        let patterns = own.items.iter().take(count).chain(general);
        patterns
            .flat_map(|it| self.instances(it, making, uncovered_rules))
            .collect()
    }

    /// Different literals are different values, so where values are counted, what a reasoner does
    /// with two says nothing about one.
    fn with_values_merged(
        &self,
        pattern: Rule,
        uncovered_rules: &mut Vec<UncoveredRule>,
    ) -> Vec<Rule> {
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
            if all.len() > MAX_VARIANTS {
                uncovered_rules.push(UncoveredRule::NoLiteral(rule.origin.clone()));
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
        self.clashes.of(abox, self.constraints)
    }

    /// Tests are made in order, on one core. Most of that time goes into this, which needs no order.
    fn settle_small_bodies(&self, rules: &[Rule]) {
        let is_plain = |atom: &Atom| {
            atom.pred != Pred::THING
                && matches!(atom.pred.kind(), Kind::Class | Kind::ObjectProperty)
        };
        let small = rules.iter().filter(|rule| {
            !rule.is_constraint() && Clashes::keeps(&rule.body) && rule.body.iter().all(is_plain)
        });
        let aboxes: FxHashSet<Vec<Atom>> = small
            .map(|rule| self.ground(rule, &Assignment::default()).0)
            .collect();
        aboxes
            .par_iter()
            .filter(|_| !self.cancel.is_cancelled())
            .for_each(|abox| _ = self.clashes(abox));
    }

    pub fn is_in_scope(&self, abox: &[Atom]) -> bool {
        let is_allowed = |&atom: &Atom| {
            self.scope.admits_any(atom.pred) || self.own.contains(atom, self.symbols)
        };
        abox.iter().all(is_allowed) && self.keeps_names_apart(abox) != Some(false)
    }

    /// Whether the data keeps a promise of unique names, also in each disjunct. `None` if that is not known.
    pub fn keeps_names_apart(&self, abox: &[Atom]) -> Option<bool> {
        self.keeps_names_apart_in(self.constraints, abox)
    }

    /// The same, in the models that this prover finds.
    pub fn keeps_names_apart_in(&self, prover: &Prover<'_>, abox: &[Atom]) -> Option<bool> {
        if !self.scope.unique_names {
            return Some(true);
        }
        let names = self.unmentioned.iter().chain(self.constants).copied();
        // A blank node of the data counts as a name.
        let named = |term: Term| match self.symbols.is_blank(term) && !self.own.mentions(term) {
            true => self.symbols.name_for(term),
            false => term,
        };
        let abox: Vec<Atom> = abox.iter().map(|it| it.map(named)).collect();
        let (abox, none) = (prover.with_stranger(&abox, names), FxHashSet::default());
        let equal = self
            .scope
            .own_equalities
            .as_ref()
            .map_or(&none, |it| &it.known);
        match prover.model_with_names_apart(&abox, equal, Effort::for_data(&abox), |_| ()) {
            Ok(()) => Some(true),
            Err(Entailment::Unknown) => None,
            Err(_) => Some(false),
        }
    }

    /// Where all variables must be named, SPARQL wants one binding that holds in every
    /// branch. The rewriting also counts answers with a different binding in each.
    pub fn has_one_binding(&self, abox: &[Atom], row: &Row) -> bool {
        let Some(query) = self.query.as_ref().filter(|query| {
            self.answers.has_disjunction() && query.preds().any(|pred| pred == Pred::NAMED)
        }) else {
            return true;
        };
        let certain = |rule| self.answers.answers(abox, &[rule]);
        query.answers_by_binding(certain).contains(row)
    }

    fn instances(
        &self,
        pattern: &Rule,
        making: Making,
        uncovered_rules: &mut Vec<UncoveredRule>,
    ) -> Vec<Test> {
        if self.scope.names_stay_apart() && making.may_merge {
            // Data in scope can match the body only with these terms the same.
            let forced = self.forced_equalities(&pattern.body);
            if !forced.is_empty() {
                let merged = self.merged(pattern, forced.iter().map(|atom| atom.args));
                return merged.map_or_else(Vec::new, |merged| {
                    self.instances(&merged, making, uncovered_rules)
                });
            }
        }
        let tests = literals::assignments(pattern, self, uncovered_rules)
            .into_iter()
            .map(|values| self.instance(pattern, &values, making));
        let tests: Vec<Test> = tests.collect();
        let is_in_doubt = |test: &Test| {
            let constants = Vec::from_iter(self.constants.iter().copied());
            test.kind == TestKind::Inconsistency
                && self
                    .named_rules
                    .may_fire(&test.abox, &constants, self.symbols)
        };
        if self.own.has_blanks
            && !self.named_rules.is_empty()
            && !pattern.is_constraint()
            && tests.iter().any(is_in_doubt)
        {
            uncovered_rules.push(UncoveredRule::ClashOfNames(pattern.origin.clone()));
        }
        let is_needed = |test: &Test| {
            test.kind != TestKind::Inconsistency
                || pattern.is_constraint()
                || making.on_clash == OnClash::Test
        };
        tests.into_iter().filter(is_needed).collect()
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
    fn ground(&self, pattern: &Rule, literals: &Assignment) -> (Vec<Atom>, Head) {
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
        (
            abox,
            pattern.head.map(|term| self.symbols.by_value(place(term))),
        )
    }

    fn instance(&self, pattern: &Rule, literals: &Assignment, making: Making) -> Test {
        let (abox, head) = self.ground(pattern, literals);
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
        match (clash, head, &self.query) {
            (Entailment::Proved(by), ..) => test.origin.add(&by),
            (_, Head::Disjunction(disjuncts), _) => {
                (test.kind, test.query) = (
                    TestKind::Rule,
                    Some(Arc::new(Query::ask(&disjuncts, self.symbols))),
                );
                test.expected.push(Row::new());
            }
            (_, Head::Answer(row), query) => {
                // On data that is out of scope, only the rule itself is at stake, unless the test stands for others.
                let others = query
                    .iter()
                    .filter(|_| test.is_in_scope || making.is_ucq)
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
