//! Literals for a rule's value variables.
//!
//! A test must not pass, or clash, because of what its literal happens to be. The TBox can tell
//! values apart only by its ranges, its own literals, and by counting. So a variable gets one literal
//! for each least set of those that a value can satisfy, and values that are counted together are
//! also tested as one. Where the rule asks for a range, the variable is also spelt in each datatype
//! that has a value there.

use indexmap::{IndexMap, IndexSet};
use oxrdf::Literal;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{TestMaker, UncoveredRule};
use crate::logic::{Atom, Datatype, Kind, Pred, Range, Rule, Symbols, Term, Value, ValueSet};

/// How many rounds of candidates are tried for literals that nothing else uses.
const ROUNDS: usize = 12;

/// The most tests of one rule that differ only in their literals.
pub(super) const MAX_VARIANTS: usize = 128;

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
            let derived = || {
                rule.disjuncts()
                    .iter()
                    .flat_map(|disjunct| values(disjunct))
            };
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
    /// The ranges that they may be in, by position.
    ranges: Vec<usize>,
    /// The TBox or the query names the one value.
    name: Option<Term>,
    members: Vec<(Literal, Value)>,
}

impl Sort {
    /// Whether every axiom that applies to these values applies to the other's as well.
    fn is_below(&self, other: &Self) -> bool {
        self.name.is_none() && self.ranges.iter().all(|range| other.ranges.contains(range))
    }

    /// A named value is spelt as where it is named.
    fn terms<'a>(&'a self, symbols: &'a Symbols) -> impl Iterator<Item = Term> + 'a {
        let members = self.members.iter();
        members.map(|(literal, _)| self.name.unwrap_or_else(|| symbols.sample(literal)))
    }

    fn spelt_as(&self, datatype: Datatype) -> impl Iterator<Item = Literal> + '_ {
        let members = self.members.iter();
        members.filter_map(move |(_, value)| value.spelt_as(datatype))
    }
}

/// Those that have no other below them.
fn least<'a>(sorts: impl IntoIterator<Item = &'a Sort>) -> Vec<&'a Sort> {
    let sorts: Vec<&Sort> = sorts.into_iter().collect();
    let is_least = |sort: &&Sort| {
        let is_below = |other: &&Sort| !std::ptr::eq(*other, *sort) && other.is_below(sort);
        !sorts.iter().any(is_below)
    };
    sorts.iter().copied().filter(is_least).collect()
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
        let all = ValueSet::of(&Range::Or(
            [std::slice::from_ref(&tested), &others].concat(),
        ));
        let inside = ValueSet::of(&tested);
        let sets: Vec<ValueSet> = others.iter().map(ValueSet::of).collect();
        let name = |value: &Value| {
            let term = symbols.find_value(value);
            term.filter(|term| maker.constants.contains(term))
        };
        let sorts = sorts(&all, &inside, &sets, name);
        let least = least(&sorts);
        let has_unnamed_within = |holds: &dyn Fn(usize) -> bool| {
            let mut unnamed = least.iter().filter(|sort| sort.name.is_none());
            unnamed.any(|sort| sort.ranges.iter().all(|&range| holds(range)))
        };
        let covers_each_region = || {
            all.regions(0).iter().all(|region| {
                let name = region.only_value().and_then(name);
                !region.can_be_in_data()
                    || region.is_within(&inside) == Some(false)
                    || (name.is_some() && sorts.iter().any(|sort| sort.name == name))
                    || has_unnamed_within(&|range| region.is_within(&sets[range]) == Some(true))
            })
        };
        let is_covered = has_unnamed_within(&|range| tested.is_surely_within(&others[range]))
            || covers_each_region();
        Self {
            term,
            tested,
            sorts,
            is_covered,
        }
    }

    /// A reasoner may know a range at one border and not at another, or in one datatype only.
    /// The variable's other literals, of which none has a value that is `taken`.
    fn variants(&self, taken: &[Term], symbols: &Symbols) -> Vec<Term> {
        let inside = ValueSet::of(&self.tested);
        let is_free = |literal: &Literal| {
            let term = symbols.find_value(&Value::of(literal));
            term.is_none_or(|term| !taken.contains(&term))
        };
        let mut literals = inside.candidates(0);
        literals.retain(|l| inside.contains(&Value::of(l)) == Some(true) && is_free(l));
        for datatype in Datatype::all() {
            let can_spell = |sort: &&Sort| sort.spelt_as(datatype).next().is_some();
            for sort in least(self.sorts.iter().filter(can_spell)) {
                let is_tried = sort.spelt_as(datatype).any(|l| literals.contains(&l));
                literals.extend(sort.spelt_as(datatype).find(|l| !is_tried && is_free(l)));
            }
        }
        literals.iter().map(|l| symbols.sample(l)).collect()
    }
}

/// Sorts the candidates that are `inside` by the `ranges` that they may be in.
fn sorts(
    all: &ValueSet,
    inside: &ValueSet,
    ranges: &[ValueSet],
    name: impl Fn(&Value) -> Option<Term>,
) -> Vec<Sort> {
    let mut candidates: IndexSet<Literal> = (0..ROUNDS).flat_map(|n| all.candidates(n)).collect();
    // Data reads best with one datatype throughout.
    let mut datatypes = IndexSet::new();
    candidates
        .sort_by_cached_key(|literal| datatypes.insert_full(literal.datatype().into_owned()).0);
    let mut sorts: IndexMap<_, Vec<_>> = IndexMap::new();
    for literal in candidates {
        let value = Value::of(&literal);
        if inside.contains(&value) == Some(true) {
            let may_be_in = |&index: &usize| ranges[index].contains(&value) != Some(false);
            let key: (Vec<usize>, _) =
                ((0..ranges.len()).filter(may_be_in).collect(), name(&value));
            sorts.entry(key).or_default().push((literal, value));
        }
    }
    let sort = |((ranges, name), members)| Sort {
        ranges,
        name,
        members,
    };
    sorts.into_iter().map(sort).collect()
}

/// The values that the assignment gives to the other variables.
fn taken(assignment: &Assignment, variable: Term, symbols: &Symbols) -> Vec<Term> {
    let others = assignment.iter().filter(|(other, _)| **other != variable);
    others.map(|(_, &term)| symbols.by_value(term)).collect()
}

pub(super) type Assignment = FxHashMap<Term, Term>;

/// One assignment for each test. A rule with no value variables has one, empty.
pub(super) fn assignments(
    rule: &Rule,
    maker: &TestMaker<'_>,
    uncovered_rules: &mut Vec<UncoveredRule>,
) -> Vec<Assignment> {
    let symbols = maker.symbols;
    if rule.constants().any(|term| symbols.is_ill_formed(term)) {
        uncovered_rules.push(UncoveredRule::NoLiteral(rule.origin.clone()));
        return Vec::new();
    }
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
        let (mut longer, sorts) = (Vec::new(), least(&variable.sorts));
        for (assignment, sort) in all
            .iter()
            .flat_map(|assignment| sorts.iter().map(move |sort| (assignment, sort)))
        {
            let taken = taken(assignment, variable.term, symbols);
            let is_unused = |&term: &Term| !taken.contains(&symbols.by_value(term));
            let unused = sort.terms(symbols).find(is_unused);
            is_covered &= unused.is_some() || sort.name.is_some();
            let mut assignment = assignment.clone();
            assignment.extend(
                unused
                    .or_else(|| sort.terms(symbols).next())
                    .map(|member| (variable.term, member)),
            );
            longer.push(assignment);
        }
        is_covered &= longer.len() <= MAX_VARIANTS;
        longer.truncate(MAX_VARIANTS);
        all = longer;
    }
    for variable in variables
        .iter()
        .filter(|variable| !variable.tested.is_everything())
    {
        let Some(first) = all.first().cloned() else {
            break;
        };
        for term in variable.variants(&taken(&first, variable.term, symbols), symbols) {
            let mut other = first.clone();
            other.insert(variable.term, term);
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
                let holds = symbols.holds(atom.map(place));
                is_covered &= holds.is_some();
                holds == Some(true)
            })
    });
    if variables.iter().any(|variable| !variable.tested.is_plain()) {
        uncovered_rules.push(UncoveredRule::Facet(rule.origin.clone()));
    } else if !is_covered || all.is_empty() {
        uncovered_rules.push(UncoveredRule::NoLiteral(rule.origin.clone()));
    }
    all
}
