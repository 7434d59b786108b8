//! Keys and SWRL rules hold of named individuals only, and a test names all of its individuals.
//!
//! So a reasoner can pass the test of another rule by way of one of these, or find the test's data
//! inconsistent by one, and still not apply that rule to an unnamed individual. Such a test shows
//! nothing about unnamed individuals unless none of these rules can fire on its data.

use crate::logic::{
    Atom, Chase, Head, Origin, Pred, Program, Rule, RuleIndex, Symbols, Term, Unnamed,
};

/// Running out is taken to mean that one fires.
const MAX_STEPS: u64 = 10_000;

#[derive(Default)]
pub(crate) struct NamedRules {
    rules: Vec<Rule>,
    /// What feeds them, with every disjunct derived and no constraint. It derives all that holds in
    /// any least model of any part of the ontology.
    upper_bound: Program,
}

fn is_guarded(rule: &Rule) -> bool {
    rule.body_preds().any(|pred| pred == Pred::NAMED)
}

/// Whether the rule never applies to an unnamed individual.
pub(super) fn is_about_names(rule: &Rule) -> bool {
    let mut individuals = rule.body.iter().flat_map(Atom::individuals);
    individuals.all(|&term| !term.is_var() || rule.body.contains(&Atom::unary(Pred::NAMED, term)))
}

impl NamedRules {
    pub fn new(index: &RuleIndex) -> Self {
        let rules: Vec<Rule> = index
            .rules()
            .iter()
            .filter(|it| is_guarded(it))
            .cloned()
            .collect();
        if rules.is_empty() {
            return Self::default();
        }
        let asked = rules
            .iter()
            .flat_map(Rule::body_preds)
            .chain([Pred::SAME, Pred::THING]);
        let feeding = index
            .feeding(asked)
            .0
            .into_iter()
            .map(|id| &index.rules()[id]);
        let disjuncts = feeding.filter(|rule| !is_guarded(rule)).flat_map(|rule| {
            rule.disjuncts().iter().map(|disjunct| {
                let head = Head::Disjunction(vec![disjunct.clone()]);
                Rule::new(rule.body.clone(), &head, Origin::default())
            })
        });
        Self {
            upper_bound: disjuncts.collect(),
            rules,
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Whether one of the rules could add anything to this data.
    pub(super) fn may_fire(&self, body: &[Atom], constants: &[Term], symbols: &Symbols) -> bool {
        let body: &[Atom] =
            &Vec::from_iter(body.iter().map(|it| it.map(|term| symbols.by_value(term))));
        let things = constants.iter().filter(|term| term.is_individual());
        let things = things.map(|&term| Atom::unary(Pred::THING, term));
        let data: Vec<Atom> = body.iter().copied().chain(things).collect();
        let mut chase = Chase::new(&self.upper_bound, symbols, Unnamed::Finite(0), MAX_STEPS)
            .for_queries(&self.rules);
        chase.run(&data);
        let is_given = |atom: Atom| {
            let [left, right] = atom.args;
            atom.is_trivial()
                || body.contains(&atom)
                || (atom.pred == Pred::SAME && body.contains(&Atom::binary(atom.pred, right, left)))
        };
        let fires = |rule: &Rule| {
            let adds = |binding: &[Option<Term>]| {
                let value = |term: Term| match term.is_var() {
                    true => binding.get(term.index()).copied().flatten().unwrap_or(term),
                    false => term,
                };
                let holds =
                    |disjunct: &Vec<Atom>| disjunct.iter().all(|it| is_given(it.map(value)));
                !rule.disjuncts().iter().any(holds)
            };
            !chase.answers_where(&[rule.as_question()], adds).is_empty()
        };
        self.rules.iter().any(fires) || !chase.is_finished()
    }
}
