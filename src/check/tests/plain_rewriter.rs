//! A rewriter with no index, no cores and no order, as the oracle for the tuned one. It works on
//! the text of the normalised rules.

use std::collections::{BTreeMap, BTreeSet};

use crate::results::{Head, Node, Rule, Term, Triple};

const MAX_QUERIES: usize = 150;
const LONGEST_BODY: usize = 6;

#[derive(Clone, Debug)]
pub struct Cq {
    answer: Vec<Term>,
    body: BTreeSet<Triple>,
}

impl Cq {
    pub fn of(rule: &Rule) -> Self {
        let Head::Answer(answer) = &rule.head else {
            panic!("not a query")
        };
        Self {
            answer: answer.clone(),
            body: rule.body.iter().cloned().collect(),
        }
    }

    pub fn subsumes(&self, other: &Self) -> bool {
        let gives = |bound: &BTreeMap<Term, Term>| {
            self.answer
                .iter()
                .map(|term| bound.get(term).unwrap_or(term))
                .eq(&other.answer)
        };
        bindings(&self.body.iter().cloned().collect::<Vec<_>>(), &other.body)
            .iter()
            .any(gives)
    }
}

/// A rule, evaluated as text with no index and no cleverness.
pub(super) fn bindings(body: &[Triple], facts: &BTreeSet<Triple>) -> Vec<BTreeMap<Term, Term>> {
    body.iter()
        .fold(vec![BTreeMap::new()], |partial, Triple(s, p, o)| {
            let extend = |bound: &BTreeMap<Term, Term>, fact: &Triple| {
                let mut bound = bound.clone();
                let mut fits = |term: &Term, value: &Term| match term.is_variable() {
                    true => bound.entry(term.clone()).or_insert_with(|| value.clone()) == value,
                    false => term == value,
                };
                (fits(s, &fact.0) && fits(o, &fact.2)).then_some(bound)
            };
            partial
                .iter()
                .flat_map(|bound| {
                    facts
                        .iter()
                        .filter(|fact| fact.1 == *p)
                        .filter_map(|fact| extend(bound, fact))
                        .collect::<Vec<_>>()
                })
                .collect()
        })
}

fn resolve(unifier: &BTreeMap<Term, Term>, term: &Term) -> Term {
    unifier
        .get(term)
        .map_or_else(|| term.to_owned(), |next| resolve(unifier, next))
}

/// Every choice of a head atom, or none, for each atom of the query.
fn steps(query: &Cq, rule: &Rule, round: usize) -> Vec<Cq> {
    let Head::Facts(cases) = &rule.head else {
        return Vec::new();
    };
    // An existential variable becomes a constant, which nothing that stays may be unified with.
    let fresh = |term: &Term| match term.node() {
        Node::Variable(name) if rule.body.iter().any(|t| t.0 == *term || t.2 == *term) => {
            Term::variable(format!("{name}_{round}"))
        }
        Node::Variable(name) => Node::Blank(name.clone()).into(),
        _ => term.clone(),
    };
    let renamed = |triples: &[Triple]| {
        triples
            .iter()
            .map(|t| Triple(fresh(&t.0), t.1.clone(), fresh(&t.2)))
            .collect::<Vec<_>>()
    };
    let head = renamed(&cases.concat());
    let mut partial = vec![(BTreeMap::new(), renamed(&rule.body), false)];
    for atom in &query.body {
        let mut longer = Vec::new();
        for (unifier, kept, any) in partial {
            for derived in head.iter().filter(|derived| derived.1 == atom.1) {
                let mut unifier = unifier.clone();
                let unifies = [(&atom.0, &derived.0), (&atom.2, &derived.2)]
                    .into_iter()
                    .all(|(a, b)| {
                        let (a, b) = (resolve(&unifier, a), resolve(&unifier, b));
                        let (var, other) = if a.is_variable() { (a, b) } else { (b, a) };
                        var == other || (var.is_variable() && unifier.insert(var, other).is_none())
                    });
                longer.extend(unifies.then(|| (unifier, kept.clone(), true)));
            }
            longer.push((unifier, [kept, vec![atom.clone()]].concat(), any));
        }
        partial = longer;
    }
    let results = partial
        .into_iter()
        .filter(|(_, _, any)| *any)
        .map(|(unifier, kept, _)| Cq {
            answer: query
                .answer
                .iter()
                .map(|term| resolve(&unifier, term))
                .collect(),
            body: kept
                .iter()
                .map(|t| {
                    Triple(
                        resolve(&unifier, &t.0),
                        t.1.clone(),
                        resolve(&unifier, &t.2),
                    )
                })
                .collect(),
        });
    results
        .filter(|cq| {
            !cq.answer
                .iter()
                .chain(cq.body.iter().flat_map(|t| [&t.0, &t.2]))
                .any(|term| term.is_blank())
        })
        .collect()
}

/// The minimal UCQ, or `None` if it is not reached soon.
pub fn rewrite(query: Cq, rules: &[Rule]) -> Option<Vec<Cq>> {
    let mut all = vec![query];
    let mut next = 0;
    while let Some(query) = all.get(next).cloned() {
        next += 1;
        if all.len() > MAX_QUERIES || query.body.len() > LONGEST_BODY {
            return None;
        }
        for new in rules.iter().flat_map(|rule| steps(&query, rule, next)) {
            if !all.iter().any(|old| old.subsumes(&new)) {
                all.push(new);
            }
        }
    }
    let is_minimal = |index: &usize| {
        !all[index + 1..]
            .iter()
            .any(|later| later.subsumes(&all[*index]))
    };
    Some(
        (0..all.len())
            .filter(is_minimal)
            .map(|index| all[index].clone())
            .collect(),
    )
}

/// Whether both are the same minimal UCQ.
pub fn agrees(plain: &[Cq], tuned: &[Rule]) -> bool {
    let has_isomorphic_copy = |own: Cq| {
        plain
            .iter()
            .any(|other| other.subsumes(&own) && own.subsumes(other))
    };
    plain.len() == tuned.len() && tuned.iter().map(Cq::of).all(has_isomorphic_copy)
}
