//! Literals for a rule's value variables: inside the ranges that the rule tests, and if possible
//! inside those that the TBox declares, so that a test does not clash for a reason of its own.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::{Hole, TestMaker};
use crate::logic::{Atom, Effort, Entailment, Kind, Pred, Range, Rule, Term};

/// How many rounds of candidates are tried for a literal that nothing else uses.
const ROUNDS: usize = 24;

pub(super) struct Literals {
    /// One for each test. A rule with no value variables has one, empty.
    pub assignments: Vec<FxHashMap<Term, Term>>,
    pub hole: Option<Hole>,
    variables: Vec<Variable>,
}

struct Variable {
    term: Term,
    /// What the rule asks of it.
    tested: Range,
    /// The ranges that constraints forbid for its properties, always or on some condition.
    forbidden: Vec<Pred>,
}

impl Variable {
    fn new(term: Term, rule: &Rule, maker: &TestMaker<'_>) -> Self {
        let on_term = |kind| {
            rule.body
                .iter()
                .filter(move |atom| atom.pred.kind() == kind && atom.args[1] == term)
                .map(|atom| atom.pred)
        };
        let tested =
            Range::intersection(on_term(Kind::Range).map(|pred| maker.symbols.range(pred)));
        let mut properties: IndexSet<Pred> = on_term(Kind::DataProperty).collect();
        let mut forbidden = IndexSet::new();
        let mut next = 0;
        while let Some(&property) = properties.get_index(next) {
            next += 1;
            for other in maker.constraints.rules_using(property) {
                properties.extend(
                    other
                        .head_preds()
                        .filter(|pred| pred.kind() == Kind::DataProperty),
                );
                let counts = other.body_preds().any(|pred| pred == Pred::DISTINCT_VALUES);
                forbidden.extend(
                    other.body_preds().filter(|pred| {
                        pred.kind() == Kind::Range && other.is_constraint() && !counts
                    }),
                );
            }
        }
        Self {
            term,
            tested,
            forbidden: forbidden.into_iter().collect(),
        }
    }

    /// The tested range, narrowed as far as it can be to what is not forbidden.
    fn preferred(&self, maker: &TestMaker<'_>) -> Range {
        self.forbidden
            .iter()
            .fold(self.tested.clone(), |range, &forbidden| {
                let narrower = Range::intersection([
                    range.clone(),
                    maker.symbols.range(forbidden).complement(),
                ]);
                if members(&narrower, 0, maker).next().is_some() {
                    narrower
                } else {
                    range
                }
            })
    }
}

fn members<'a>(
    range: &'a Range,
    round: usize,
    maker: &'a TestMaker<'_>,
) -> impl Iterator<Item = Term> + 'a {
    let inside = range
        .candidates(round)
        .into_iter()
        .filter(|literal| range.contains(literal) == Some(true));
    inside.map(|literal| maker.symbols.literal(&literal))
}

impl Literals {
    pub fn choose(rule: &Rule, maker: &TestMaker<'_>) -> Self {
        let values = rule
            .body
            .iter()
            .filter(|atom| atom.pred.kind() == Kind::DataProperty)
            .map(|atom| atom.args[1]);
        let terms: IndexSet<Term> = values.filter(|term| term.is_var()).collect();
        let variables: Vec<Variable> = terms
            .into_iter()
            .map(|term| Variable::new(term, rule, maker))
            .collect();
        let mut hole = variables
            .iter()
            .any(|variable| !variable.tested.is_plain())
            .then(|| Hole::Facet(rule.origin.clone()));
        if variables
            .iter()
            .any(|variable| variable.tested.is_surely_empty())
        {
            return Self {
                assignments: Vec::new(),
                hole: None,
                variables,
            };
        }
        let mut first = FxHashMap::default();
        let mut alternatives = Vec::new();
        for variable in &variables {
            let range = variable.preferred(maker);
            let is_free = |term: &Term| !first.values().any(|used| used == term);
            let mut candidates = (0..ROUNDS).flat_map(|round| members(&range, round, maker));
            let fresh = candidates.find(|term| is_free(term) && !maker.constants.contains(term));
            // One literal of each datatype that the rule admits, or each value if all are special.
            if fresh.is_none() || !variable.tested.is_everything() {
                alternatives.extend(members(&range, 0, maker).map(|term| (variable.term, term)));
            }
            let chosen = fresh.or_else(|| members(&range, 0, maker).find(is_free));
            if chosen.is_none() {
                hole = Some(Hole::NoLiteral(rule.origin.clone()));
            }
            first.extend(
                chosen
                    .or_else(|| members(&range, 0, maker).next())
                    .map(|term| (variable.term, term)),
            );
        }
        let mut assignments = vec![first.clone()];
        for (variable, term) in alternatives {
            let mut other = first.clone();
            other.insert(variable, term);
            if !first.values().any(|&used| used == term) && !assignments.contains(&other) {
                assignments.push(other);
            }
        }
        assignments.retain(|values| {
            let place = |term: Term| values.get(&term).copied().unwrap_or(term);
            let mut filters = rule.body.iter().filter(|atom| atom.pred.is_filter());
            values.len() == variables.len()
                && filters.all(|atom| maker.symbols.holds(atom.map(place)) == Some(true))
        });
        if assignments.is_empty() {
            hole = Some(Hole::NoLiteral(rule.origin.clone()));
        }
        Self {
            assignments,
            hole,
            variables,
        }
    }

    fn clashes_with(
        &self,
        rule: &Rule,
        further: impl IntoIterator<Item = Atom>,
        maker: &TestMaker<'_>,
    ) -> bool {
        let mut atoms = rule.body.clone();
        atoms.extend(further);
        for variable in &self.variables {
            let is_sure = |pred: &&Pred| {
                variable
                    .tested
                    .is_surely_within(&maker.symbols.range(**pred))
            };
            atoms.extend(
                variable
                    .forbidden
                    .iter()
                    .filter(is_sure)
                    .map(|&pred| Atom::unary(pred, variable.term)),
            );
        }
        matches!(
            maker.constraints.clashes(&atoms, Effort::Quick),
            Entailment::Proved(_)
        )
    }

    /// Whether the body is inconsistent whatever the literals are.
    pub fn always_clash(&self, rule: &Rule, maker: &TestMaker<'_>) -> bool {
        self.clashes_with(rule, [], maker)
    }

    /// Two values that must be the same for the body to be consistent, as on a functional property.
    pub fn forced_merge(&self, rule: &Rule, maker: &TestMaker<'_>) -> Option<[Term; 2]> {
        let variables = || self.variables.iter().map(|variable| variable.term);
        let others: Vec<Term> = variables()
            .chain(
                maker
                    .constants
                    .iter()
                    .copied()
                    .filter(|term| term.is_literal()),
            )
            .collect();
        let mut pairs = variables().flat_map(|left| {
            others
                .iter()
                .filter(move |&&right| right > left)
                .map(move |&right| [left, right])
        });
        pairs.find(|&[left, right]| {
            self.clashes_with(
                rule,
                [(left, right), (right, left)]
                    .map(|(a, b)| Atom::binary(Pred::DISTINCT_VALUES, a, b)),
                maker,
            )
        })
    }
}
