//! Literals for a rule's value variables.
//!
//! A test must not pass, or clash, because of what its literal happens to be. The TBox can tell
//! values apart only by its ranges, its own literals, and by counting. So a variable gets one literal
//! for each least set of those that a value can satisfy, and values that are counted together are
//! also tested as one.

use indexmap::IndexSet;
use oxrdf::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Hole, TestMaker};
use crate::logic::{Atom, Kind, Pred, Range, Rule, Term};

/// How many rounds of candidates are tried for literals that nothing else uses.
const ROUNDS: usize = 12;

/// The most tests of one rule that differ only in their literals.
pub(super) const MOST_VARIANTS: usize = 128;

/// What a TBox does with the values of each data property.
#[derive(Default)]
pub(crate) struct ValueUses {
    copied_to: FxHashMap<Pred, IndexSet<Pred>>,
    tested: FxHashMap<Pred, IndexSet<Pred>>,
    counted: FxHashSet<Pred>,
    given: IndexSet<(Pred, Term)>,
}

fn values(atoms: &[Atom]) -> impl Iterator<Item = (Pred, Term)> + '_ {
    let data = atoms
        .iter()
        .filter(|atom| atom.pred.kind() == Kind::DataProperty);
    data.map(|atom| (atom.pred, atom.args[1]))
}

fn filters_on(rule: &Rule, kind: Kind, value: Term) -> impl Iterator<Item = Pred> + '_ {
    let on_value = rule
        .body
        .iter()
        .filter(move |atom| atom.pred.kind() == kind && atom.mentions(value));
    on_value.map(|atom| atom.pred)
}

impl ValueUses {
    pub fn new(rules: &[Rule]) -> Self {
        let mut uses = Self::default();
        for rule in rules {
            let derived = || rule.cases().iter().flat_map(|case| values(case));
            uses.given
                .extend(derived().filter(|(_, value)| value.is_literal()));
            for (pred, value) in values(&rule.body) {
                let copies = derived()
                    .filter(|&(_, other)| other == value)
                    .map(|(to, _)| to);
                uses.copied_to.entry(pred).or_default().extend(copies);
                uses.tested
                    .entry(pred)
                    .or_default()
                    .extend(filters_on(rule, Kind::Range, value));
                uses.counted
                    .extend(filters_on(rule, Kind::DistinctValues, value).map(|_| pred));
            }
        }
        uses
    }

    fn reached(&self, starts: impl IntoIterator<Item = Pred>) -> IndexSet<Pred> {
        let mut reached: IndexSet<Pred> = starts.into_iter().collect();
        let mut next = 0;
        while let Some(pred) = reached.get_index(next) {
            next += 1;
            reached.extend(self.copied_to.get(pred).into_iter().flatten());
        }
        reached
    }

    /// A variable of the rule and another value, wherever some axiom counts both.
    pub(super) fn counted_together(&self, rule: &Rule) -> IndexSet<[Term; 2]> {
        let mut pairs = IndexSet::new();
        for (pred, value) in values(&rule.body).filter(|(_, value)| value.is_var()) {
            let mut counted = self.reached([pred]);
            counted.retain(|pred| self.counted.contains(pred));
            let others = values(&rule.body)
                .chain(self.given.iter().copied())
                .filter(|&(_, other)| other > value && !counted.is_empty());
            pairs.extend(
                others
                    .filter(|&(other, _)| !self.reached([other]).is_disjoint(&counted))
                    .map(|(_, other)| [value, other]),
            );
        }
        pairs
    }
}

/// Literals that the TBox cannot tell apart.
struct Sort {
    /// The ranges that they are in, by position.
    ranges: Vec<usize>,
    /// The TBox or the query names the one member.
    is_named: bool,
    members: Vec<Literal>,
}

impl Sort {
    /// Whether every axiom that applies to these values applies to the other's as well.
    fn is_below(&self, other: &Self) -> bool {
        !self.is_named && self.ranges.iter().all(|range| other.ranges.contains(range))
    }
}

struct Variable {
    term: Term,
    /// What the rule asks of it.
    tested: Range,
    sorts: Vec<Sort>,
    /// Whether the sorts are known to stand for all values.
    is_covered: bool,
}

impl Variable {
    fn new(term: Term, rule: &Rule, maker: &TestMaker<'_>) -> Self {
        let (symbols, uses) = (maker.symbols, maker.values);
        let tested = Range::intersection(
            filters_on(rule, Kind::Range, term).map(|pred| symbols.range(pred)),
        );
        let properties = uses.reached(
            values(&rule.body)
                .filter(|&(_, value)| value == term)
                .map(|(pred, _)| pred),
        );
        let others: IndexSet<Pred> = properties
            .iter()
            .filter_map(|pred| uses.tested.get(pred))
            .flatten()
            .copied()
            .collect();
        let others: Vec<Range> = others.into_iter().map(|pred| symbols.range(pred)).collect();
        let all = Range::Or([std::slice::from_ref(&tested), &others].concat());
        let mut candidates: Vec<_> = (0..ROUNDS)
            .flat_map(|round| all.candidates(round))
            .collect();
        // Data reads best with one datatype throughout.
        let mut datatypes = IndexSet::new();
        candidates
            .sort_by_cached_key(|literal| datatypes.insert_full(literal.datatype().into_owned()).0);
        let mut sorts: Vec<Sort> = Vec::new();
        for literal in candidates
            .into_iter()
            .filter(|literal| tested.contains(literal) == Some(true))
        {
            let ranges: Vec<usize> = (0..others.len())
                .filter(|&index| others[index].contains(&literal) != Some(false))
                .collect();
            let named = |literal: &Literal| {
                symbols
                    .find(&literal.clone().into())
                    .filter(|term| maker.constants.contains(term))
            };
            let name = named(&literal);
            let is_like = |sort: &&mut Sort| {
                sort.is_named == name.is_some()
                    && sort.ranges == ranges
                    && (!sort.is_named || named(&sort.members[0]) == name)
            };
            match sorts.iter_mut().find(is_like) {
                Some(sort) => sort.members.push(literal),
                None => sorts.push(Sort {
                    ranges,
                    is_named: name.is_some(),
                    members: vec![literal],
                }),
            }
        }
        let is_least = |index: usize| {
            !sorts
                .iter()
                .enumerate()
                .any(|(other, sort)| other != index && sort.is_below(&sorts[index]))
        };
        let least: Vec<bool> = (0..sorts.len()).map(is_least).collect();
        let sorts: Vec<Sort> = sorts
            .into_iter()
            .zip(least)
            .filter_map(|(sort, is_least)| is_least.then_some(sort))
            .collect();
        let is_generic = |sort: &Sort| {
            !sort.is_named
                && sort
                    .ranges
                    .iter()
                    .all(|&range| tested.is_surely_within(&others[range]))
        };
        let is_covered =
            sorts.iter().any(is_generic) || (!sorts.is_empty() && all.is_told_by_candidates());
        Self {
            term,
            tested,
            sorts,
            is_covered,
        }
    }
}

pub(super) type Assignment = FxHashMap<Term, Term>;

/// One assignment for each test. A rule with no value variables has one, empty.
pub(super) fn assignments(
    rule: &Rule,
    maker: &TestMaker<'_>,
    holes: &mut Vec<Hole>,
) -> Vec<Assignment> {
    let terms: IndexSet<Term> = values(&rule.body)
        .map(|(_, value)| value)
        .filter(|term| term.is_var())
        .collect();
    let variables: Vec<Variable> = terms
        .into_iter()
        .map(|term| Variable::new(term, rule, maker))
        .collect();
    if variables
        .iter()
        .any(|variable| variable.tested.is_surely_empty())
    {
        return Vec::new();
    }
    let mut is_covered = variables.iter().all(|variable| variable.is_covered);
    let mut all = vec![Assignment::default()];
    for variable in &variables {
        let mut longer = Vec::new();
        for (assignment, sort) in all
            .iter()
            .flat_map(|assignment| variable.sorts.iter().map(move |sort| (assignment, sort)))
        {
            let members = || {
                sort.members
                    .iter()
                    .map(|literal| maker.symbols.sample(literal))
            };
            let unused = members().find(|member| !assignment.values().any(|used| used == member));
            is_covered &= unused.is_some() || sort.is_named;
            let mut assignment = assignment.clone();
            assignment.extend(
                unused
                    .or_else(|| members().next())
                    .map(|member| (variable.term, member)),
            );
            longer.push(assignment);
        }
        is_covered &= longer.len() <= MOST_VARIANTS;
        longer.truncate(MOST_VARIANTS);
        all = longer;
    }
    // A reasoner may know a range for one datatype and not for another.
    for variable in variables
        .iter()
        .filter(|variable| !variable.tested.is_everything())
    {
        let Some(first) = all.first().cloned() else {
            break;
        };
        for literal in variable
            .tested
            .candidates(0)
            .iter()
            .filter(|literal| variable.tested.contains(literal) == Some(true))
        {
            let mut other = first.clone();
            other.insert(variable.term, maker.symbols.sample(literal));
            if !all.contains(&other) {
                all.push(other);
            }
        }
    }
    all.retain(|assignment| {
        let place = |term: Term| assignment.get(&term).copied().unwrap_or(term);
        rule.body
            .iter()
            .filter(|atom| atom.pred.is_filter())
            .all(|atom| {
                let holds = maker.symbols.holds(atom.map(place));
                is_covered &= holds.is_some();
                holds == Some(true)
            })
    });
    if variables.iter().any(|variable| !variable.tested.is_plain()) {
        holes.push(Hole::Facet(rule.origin.clone()));
    } else if !is_covered || all.is_empty() {
        holes.push(Hole::NoLiteral(rule.origin.clone()));
    }
    all
}
