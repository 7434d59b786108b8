//! Values that an axiom demands and the data does not give, as in `Person ⊑ ∃age.xsd:integer`.
//!
//! The rules treat such a value as a fresh one that passes a test of its range only when all its
//! possible values do. That is exact if the range has ever more values that pass no other test, and no
//! count makes the value one of the data's. Otherwise the axiom is untranslated.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::UntranslatedAxiom;
use crate::logic::{
    Atom, Head, InclusionId, Kind, OpenValues, Origin, Pred, Range, Rule, Symbols, Term, Value,
    ValueSet,
};
use crate::results::Untranslated;

const SPARE_SAMPLES: usize = 3;

/// What the rules do with the values of data properties.
#[derive(Default)]
struct Uses {
    /// Where a value is copied to, and whether that happens always.
    flows: FxHashMap<Pred, Vec<(Pred, bool, Origin)>>,
    ranges: FxHashMap<Pred, Vec<(Range, Origin)>>,
    tests: FxHashMap<Pred, Vec<Pred>>,
    /// Properties whose values are copied to another individual.
    moved: FxHashSet<Pred>,
    /// Properties whose values a rule compares with other values.
    joined: FxHashSet<Pred>,
    /// The ranges within which values are counted.
    counts: FxHashMap<Pred, Vec<Range>>,
}

fn data_atoms(atoms: &[Atom]) -> impl Iterator<Item = Atom> + '_ {
    atoms
        .iter()
        .copied()
        .filter(|atom| atom.pred.kind() == Kind::DataProperty && atom.args[1].is_var())
}

fn range_preds(atoms: &[Atom], value: Term) -> impl Iterator<Item = Pred> + '_ {
    atoms
        .iter()
        .filter(move |atom| atom.pred.kind() == Kind::Range && atom.mentions(value))
        .map(|atom| atom.pred)
}

impl Uses {
    fn note(&mut self, rule: &Rule, symbols: &Symbols) {
        for atom in data_atoms(&rule.body) {
            let value = atom.args[1];
            let range = || {
                Range::intersection(range_preds(&rule.body, value).map(|pred| symbols.range(pred)))
            };
            self.tests
                .entry(atom.pred)
                .or_default()
                .extend(range_preds(&rule.body, value));
            if rule
                .body
                .iter()
                .any(|other| other.pred == Pred::DISTINCT_VALUES && other.mentions(value))
            {
                self.counts.entry(atom.pred).or_default().push(range());
            }
            let mut others = rule
                .body
                .iter()
                .filter(|it| **it != atom && it.pred.kind() != Kind::Range);
            self.joined
                .extend(others.any(|it| it.mentions(value)).then_some(atom.pred));
            let is_general = atom.args[0].is_var()
                && rule
                    .body
                    .iter()
                    .all(|a| *a == atom || a.pred.kind() == Kind::Range);
            if is_general && rule.is_constraint() {
                self.ranges
                    .entry(atom.pred)
                    .or_default()
                    .push((range().complement(), rule.origin.clone()));
            }
            for copy in rule
                .disjuncts()
                .iter()
                .flat_map(|disjunct| data_atoms(disjunct))
                .filter(|copy| copy.args[1] == value)
            {
                let always = is_general && rule.body.len() == 1 && !rule.is_disjunctive();
                self.moved
                    .extend((copy.args[0] != atom.args[0]).then_some(atom.pred));
                self.flows.entry(atom.pred).or_default().push((
                    copy.pred,
                    always,
                    rule.origin.clone(),
                ));
            }
        }
    }

    /// The properties that a value of `start` reaches, surely or possibly, and by which inclusions.
    fn reached(&self, start: Pred, surely: bool) -> Vec<(Pred, Origin)> {
        let mut reached = vec![(start, Origin::default())];
        let mut next = 0;
        while let Some((pred, origin)) = reached.get(next).cloned() {
            next += 1;
            for (to, always, step) in self.flows.get(&pred).into_iter().flatten() {
                if (*always || !surely) && !reached.iter().any(|(seen, _)| seen == to) {
                    reached.push((*to, origin.with(step)));
                }
            }
        }
        reached
    }
}

/// The values that axioms demand.
#[derive(Default)]
pub(super) struct Demanded {
    pub untranslated: Vec<UntranslatedAxiom>,
    pub open_values: OpenValues,
    /// For each property that one is demanded of, those that it may reach.
    reached: FxHashMap<Pred, Vec<Pred>>,
}

impl Demanded {
    /// What is left out about one property can leave a demanded value no choice, on all that have it.
    pub fn fixed_through(&self, mentioned: &[Pred]) -> Vec<Pred> {
        let groups = self
            .reached
            .values()
            .filter(|group| group.iter().any(|it| mentioned.contains(it)));
        let mut preds: Vec<Pred> = groups.flatten().copied().collect();
        preds.sort_unstable();
        preds.dedup();
        preds
    }
}

/// A value that is open only because its range is finite.
pub(super) struct Spare {
    /// Literals in the range that pass no test but those that all do, and that no rule compares.
    values: Vec<Term>,
}

impl Spare {
    /// Any one of the values can be taken for all that are demanded, unless a query names or compares
    /// it. That model has only the answers that the rules give, and some with the value itself. Those
    /// are not in the model with another value.
    pub fn is_enough_for(&self, reached: &[Pred], queries: &[Rule]) -> bool {
        let is_unnamed = |value: &&Term| {
            !queries
                .iter()
                .flat_map(Rule::constants)
                .any(|it| it == **value)
        };
        let mut needed = 1;
        for query in queries {
            for atom in data_atoms(&query.body).filter(|it| reached.contains(&it.pred)) {
                let others = || {
                    query
                        .body
                        .iter()
                        .filter(|it| **it != atom && it.mentions(atom.args[1]))
                };
                if others().any(|it| it.pred != Pred::NAMED) {
                    return false;
                }
                // A variable that must bind to a given value counts as returned.
                let is_returned =
                    others().next().is_some() || query.head.terms().any(|it| it == atom.args[1]);
                needed = needed.max(1 + usize::from(is_returned));
            }
        }
        self.values.iter().filter(is_unnamed).count() >= needed
    }
}

pub(super) fn settle_unnamed_values(
    per_inclusion: &mut [Vec<Rule>],
    symbols: &Symbols,
) -> Demanded {
    let mut uses = Uses::default();
    for rule in per_inclusion.iter().flatten() {
        uses.note(rule, symbols);
    }
    let (mut all, mut demands) = (Demanded::default(), FxHashSet::default());
    let constants: FxHashSet<Term> = per_inclusion
        .iter()
        .flatten()
        .flat_map(Rule::constants)
        .collect();
    for (id, rules) in per_inclusion.iter_mut().enumerate() {
        for rule in rules.iter_mut().filter(|rule| rule.is_existential()) {
            let mut settler = Settler {
                uses: &uses,
                symbols,
                rule,
                origin: rule.origin.clone(),
                open: IndexMap::new(),
                ranges: Vec::new(),
            };
            let disjuncts = rule
                .disjuncts()
                .iter()
                .filter_map(|disjunct| settler.disjunct(disjunct))
                .collect();
            let samples = (!settler.open.is_empty()).then(|| settler.samples());
            for &(property, ..) in &settler.ranges {
                let reached = || {
                    uses.reached(property, false)
                        .into_iter()
                        .map(|it| it.0)
                        .collect()
                };
                all.reached.entry(property).or_insert_with(reached);
            }
            demands.extend(
                settler
                    .ranges
                    .iter()
                    .map(|(property, range, _)| (*property, range.clone())),
            );
            for (
                &pred,
                &Open {
                    may_clash,
                    is_only_counted,
                },
            ) in &settler.open
            {
                let spare = samples
                    .as_ref()
                    .and_then(|it| settler.spare(pred, it, &constants));
                all.untranslated.push(UntranslatedAxiom {
                    inclusion: id as InclusionId,
                    reason: Untranslated::OpenValue(symbols.iri(pred)),
                    heads: all.reached[&pred].clone(),
                    may_clash,
                    spare: spare.filter(|_| !may_clash),
                    only_constrains: is_only_counted && !may_clash,
                });
            }
            if let Some(samples) = samples {
                all.open_values
                    .entry(id as InclusionId)
                    .or_default()
                    .extend(samples);
            }
            let origin = settler.origin;
            *rule = Rule::new(rule.body.clone(), &Head::Disjunction(disjuncts), origin);
        }
    }
    // Two demanded values that a count makes one are in both ranges, which could say more than either.
    for open in all.untranslated.iter_mut().filter(|it| it.only_constrains) {
        let meets = |(other, _): &&(Pred, Range)| {
            all.reached[other].iter().any(|it| open.heads.contains(it))
        };
        open.only_constrains = demands.iter().filter(meets).count() == 1;
    }
    all
}

#[derive(Clone, Copy)]
struct Open {
    /// There may be no such value at all.
    may_clash: bool,
    /// All that is open is that a count may make it one of the data's, which must then be in its range.
    is_only_counted: bool,
}

struct Settler<'a> {
    uses: &'a Uses,
    symbols: &'a Symbols,
    rule: &'a Rule,
    origin: Origin,
    /// The properties whose value matters.
    open: IndexMap<Pred, Open>,
    /// Each demanded value's property and range, and how many are demanded with it.
    ranges: Vec<(Pred, Range, usize)>,
}

impl Settler<'_> {
    /// Literals for a model. For each way to tell values apart, there are enough for a count and a key.
    fn samples(&self) -> IndexSet<Term> {
        let mut samples = IndexSet::new();
        for (property, range, count) in self.ranges.iter().collect::<IndexSet<_>>() {
            let reached = self.uses.reached(*property, false);
            let tests = reached
                .iter()
                .filter_map(|(pred, _)| self.uses.tests.get(pred));
            let tests: IndexSet<Pred> = tests.flatten().copied().collect();
            let all = tests.into_iter().map(|it| self.symbols.range(it));
            let all = ValueSet::of(&Range::Or([range.clone()].into_iter().chain(all).collect()));
            let inside = ValueSet::of(range);
            let candidates = (0..count + SPARE_SAMPLES).flat_map(|n| all.candidates(n));
            let candidates = candidates.filter(|it| inside.contains(&Value::of(it)) == Some(true));
            samples.extend(candidates.map(|it| self.symbols.by_value(self.symbols.sample(&it))));
        }
        samples
    }

    /// `None` unless the rule demands all values of the property in one range, and no rule compares them.
    fn spare(
        &self,
        property: Pred,
        samples: &IndexSet<Term>,
        constants: &FxHashSet<Term>,
    ) -> Option<Spare> {
        let mut demanded = self.ranges.iter().filter(|it| it.0 == property);
        let (_, range, _) = demanded.next()?;
        if demanded.any(|it| it.1 != *range)
            || self.rule.head_preds().any(|it| it == Pred::DISTINCT_VALUES)
        {
            return None;
        }
        let (reached, symbols) = (self.uses.reached(property, false), self.symbols);
        reached
            .iter()
            .all(|(it, _)| !self.uses.joined.contains(it))
            .then_some(())?;
        let tests = reached
            .iter()
            .filter_map(|(it, _)| self.uses.tests.get(it))
            .flatten();
        let needless: Vec<Pred> = tests
            .copied()
            .filter(|&it| !range.is_surely_within(&symbols.range(it)))
            .collect();
        let inside = symbols.range_pred(range.clone());
        let is_plain = |&value: &Term| {
            let holds = |test| symbols.holds(Atom::unary(test, value));
            holds(inside) == Some(true)
                && needless.iter().all(|&it| holds(it) == Some(false))
                && !constants
                    .iter()
                    .any(|&it| it == value || symbols.may_coincide(it, value))
        };
        let values = samples.iter().copied().filter(is_plain).collect();
        Some(Spare { values })
    }

    /// The disjunct with the tests that its values surely pass. `None` if no value can satisfy it.
    fn disjunct(&mut self, disjunct: &[Atom]) -> Option<Vec<Atom>> {
        let unnamed: Vec<Atom> = data_atoms(disjunct)
            .filter(|atom| self.rule.skolemised(atom.args[1]).is_null())
            .collect();
        let (mut settled, mut ranges) = (disjunct.to_vec(), Vec::new());
        for atom in &unnamed {
            let (property, value) = (atom.pred, atom.args[1]);
            let (mut declared, mut by) = (Vec::new(), Origin::default());
            for (pred, path) in self.uses.reached(property, true) {
                for (range, origin) in self.uses.ranges.get(&pred).into_iter().flatten() {
                    declared.push(range.clone());
                    by = by.with(&path).with(origin);
                }
            }
            let declared = Range::intersection(declared);
            let own = range_preds(disjunct, value).map(|pred| self.symbols.range(pred));
            let range = Range::intersection(own.chain([declared.clone()]));
            if range.is_surely_empty() {
                self.origin.add(&by);
                return None;
            }
            let is_roomy = range.is_surely_roomy();
            // The values that pass no test but those that all do.
            let (mut is_exact, mut would_do, mut plainest) = (true, true, vec![range.clone()]);
            let stays_put = self
                .uses
                .reached(property, false)
                .iter()
                .all(|(pred, _)| !self.uses.moved.contains(pred));
            for (pred, _) in self.uses.reached(property, false) {
                for &test in self.uses.tests.get(&pred).into_iter().flatten() {
                    let (tested, passed) = (self.symbols.range(test), Atom::unary(test, value));
                    if !range.is_surely_within(&tested) {
                        let outside = tested.complement();
                        plainest.extend((!range.is_surely_within(&outside)).then_some(outside));
                    } else if !settled.contains(&passed) {
                        settled.push(passed);
                        self.origin.add(&by);
                    }
                }
                // Harmless where any value that is counted would do as the demanded one.
                let is_only_one = pred == property
                    && stays_put
                    && unnamed
                        .iter()
                        .filter(|other| other.pred == property)
                        .count()
                        == 1;
                let counts = self.uses.counts.get(&pred).into_iter().flatten();
                for counted in counts.filter(|it| range.is_surely_within(it)) {
                    is_exact &= is_only_one;
                    would_do &= Range::intersection([counted.clone(), declared.clone()])
                        .is_surely_within(&range);
                }
            }
            is_exact &= is_roomy
                && (plainest.len() == 1 || Range::intersection(plainest).is_surely_roomy());
            ranges.push((property, range.clone()));
            if !(is_exact && would_do) {
                let has_value = ValueSet::of(&range).has_literal();
                let open = self.open.entry(property).or_insert(Open {
                    may_clash: false,
                    is_only_counted: true,
                });
                let must_differ = disjunct.iter().any(|it| it.pred == Pred::DISTINCT_VALUES);
                open.may_clash |= !has_value || (!is_roomy && must_differ);
                open.is_only_counted &= is_exact;
            }
        }
        self.ranges.extend(
            ranges
                .into_iter()
                .map(|(property, range)| (property, range, unnamed.len())),
        );
        Some(settled)
    }
}
