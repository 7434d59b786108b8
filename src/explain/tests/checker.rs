//! Replays a proof step by step, on text. It shares the axioms' rules with the prover, and nothing else.

use std::collections::BTreeMap;

use crate::check::Analysis;
use crate::explain::proof::statement;
use crate::explain::{Claim, Explanation, Inference, Statement, Step};
use crate::logic::{Atom, Pred, Rule, Symbols};
use crate::results::Condition;
use crate::results::{Counterexample, Triple};

const SAME: &str = "<http://www.w3.org/2002/07/owl#sameAs>";
const DIFFERENT: &str = "<http://www.w3.org/2002/07/owl#differentFrom>";
const THING: &str = "<http://www.w3.org/2002/07/owl#Thing>";

/// A predicate and its arguments.
type Fact = (String, Vec<String>);
type Binding = BTreeMap<String, String>;

fn fact(statement: &Statement) -> Fact {
    match statement.clone() {
        Statement::Fact(triple) if triple.is_class_assertion() => {
            (triple.2.to_string(), vec![triple.0.to_string()])
        }
        Statement::Fact(Triple(s, p, o)) => (p.to_string(), vec![s.to_string(), o.to_string()]),
        Statement::Nested(term, number) => (number.to_string(), vec![term.to_string()]),
        Statement::Condition(Condition::Within(term, range)) => (range, vec![term.to_string()]),
        Statement::Condition(Condition::Earlier(text)) => panic!("a new proof has {text}"),
        Statement::Condition(Condition::Named(term)) => ("named".into(), vec![term.to_string()]),
        Statement::Condition(Condition::DistinctValues(a, b)) => {
            ("≠".into(), vec![a.to_string(), b.to_string()])
        }
    }
}

fn facts(step: &Step) -> Vec<Fact> {
    match &step.claim {
        Claim::All(list) => list.iter().map(fact).collect(),
        _ => Vec::new(),
    }
}

fn bind(pattern: &Fact, fact: &Fact, binding: &Binding) -> Option<Binding> {
    let mut binding = binding.clone();
    let fits = |(own, value): (&String, &String)| match own.starts_with('?') {
        true => binding.entry(own.clone()).or_insert(value.clone()) == value,
        false => own == value,
    };
    (pattern.0 == fact.0 && pattern.1.iter().zip(&fact.1).all(fits)).then_some(binding)
}

fn instance((name, terms): &Fact, binding: &Binding) -> Fact {
    let value = |term: &String| binding.get(term).unwrap_or(term).clone();
    (name.clone(), terms.iter().map(value).collect())
}

/// Every way to make the body true of the premises.
fn matches(body: &[Atom], premises: &[Fact], symbols: &Symbols) -> Vec<Binding> {
    let pattern = |atom: &Atom| fact(&statement(*atom, symbols));
    let mut bindings = vec![Binding::new()];
    for atom in body.iter().filter(|atom| !atom.pred.is_filter()) {
        let extend = |old: Binding| {
            let own = pattern(atom);
            premises
                .iter()
                .filter_map(move |given| bind(&own, given, &old))
        };
        bindings = bindings.into_iter().flat_map(extend).collect();
    }
    for atom in body.iter().filter(|atom| atom.pred.is_filter()) {
        bindings.retain(|binding| {
            let own = instance(&pattern(atom), binding);
            let known = |text: &String| symbols.find(&text.parse().ok()?);
            let values = known(&own.1[0]).zip(known(&own.1[own.1.len() - 1]));
            match values {
                _ if atom.pred == Pred::NAMED => !own.1[0].starts_with("_:"),
                Some((a, b)) => symbols.holds(Atom::binary(atom.pred, a, b)) == Some(true),
                None => premises.contains(&own),
            }
        });
    }
    bindings
}

/// Whether the claimed facts are among the case's, with a new individual for each variable.
fn is_witnessed(
    case: &[Fact],
    claimed: &[Fact],
    binding: &Binding,
    is_new: &dyn Fn(&str) -> bool,
) -> bool {
    let Some((first, rest)) = claimed.split_first() else {
        let distinct: std::collections::BTreeSet<&String> = binding.values().collect();
        return distinct.len() == binding.len() && binding.values().all(|term| is_new(term));
    };
    let mut ways = case
        .iter()
        .filter_map(|pattern| bind(pattern, first, binding));
    ways.any(|binding| is_witnessed(case, rest, &binding, is_new))
}

fn is_by_equality(claimed: &Fact, premises: &[Fact]) -> bool {
    premises
        .iter()
        .filter(|given| given.0 == SAME)
        .any(|(_, pair)| {
            let is_copy = |given: &Fact| {
                let mut places = given.1.iter().zip(&claimed.1);
                given.0 == claimed.0
                    && places.all(|(old, new)| old == new || (*old == pair[0] && *new == pair[1]))
            };
            *claimed == (SAME.into(), vec![pair[1].clone(), pair[0].clone()])
                || premises.iter().any(is_copy)
        })
}

/// The number of the first step that does not follow, if there is one.
pub(super) fn first_flaw(
    analysis: &Analysis,
    example: &Counterexample,
    explanation: &Explanation,
) -> Option<usize> {
    let (theory, steps) = (analysis.theory(), &explanation.steps);
    let symbols = &theory.symbols;
    let goal = example.missing.first().cloned().map(Claim::Answer);
    let is_end =
        |step: &Step| step.claim == Claim::Contradiction || Some(&step.claim) == goal.as_ref();
    let opens_case = |step: &Step, depth| step.reason == Inference::Case && step.depth <= depth;
    let is_in_reach = |from: usize, at: usize| {
        let depth = steps[from].depth;
        from < at
            && !steps[from + 1..=at]
                .iter()
                .any(|step| step.depth < depth || opens_case(step, depth))
    };
    let follows = |at: usize| {
        let step = &steps[at];
        let premises: Vec<Fact> = step
            .premises
            .iter()
            .flat_map(|&from| facts(&steps[from]))
            .collect();
        let claimed = facts(step);
        let is_new = |term: &str| {
            term.starts_with("_:")
                && !steps[..at]
                    .iter()
                    .flat_map(facts)
                    .any(|old| old.1.iter().any(|own| own == term))
        };
        let depth_before = at.checked_sub(1).map_or(0, |before| steps[before].depth);
        let direct = if step.reason == Inference::AllCases {
            &step.premises[..1]
        } else {
            &step.premises[..]
        };
        if !direct.iter().all(|&from| is_in_reach(from, at))
            || (step.depth > depth_before && step.reason != Inference::Case)
        {
            return false;
        }
        let by_rule = |rule: &Rule| {
            matches(&rule.body, &premises, symbols)
                .iter()
                .any(|binding| {
                    let own = |atom: &Atom| instance(&fact(&statement(*atom, symbols)), binding);
                    let cases: Vec<Vec<Fact>> = rule
                        .disjuncts()
                        .iter()
                        .map(|case| case.iter().map(own).collect())
                        .collect();
                    match (&step.claim, &cases[..]) {
                        (Claim::Contradiction, []) => true,
                        (Claim::All(_), [case]) => {
                            is_witnessed(case, &claimed, &Binding::new(), &is_new)
                        }
                        (Claim::Either(own), _) => own
                            .iter()
                            .map(|case| case.iter().map(fact).collect::<Vec<_>>())
                            .eq(cases),
                        _ => false,
                    }
                })
        };
        match (&step.reason, &step.claim) {
            (Inference::Asserted, Claim::All(list)) => list
                .iter()
                .all(|one| matches!(one, Statement::Fact(triple) if example.abox.contains(triple))),
            (Inference::Thing, Claim::All(_)) => claimed.iter().all(|one| one.0 == THING),
            (Inference::Equality, Claim::All(_)) => {
                claimed.iter().all(|one| is_by_equality(one, &premises))
            }
            (Inference::Equality, Claim::Contradiction) => premises
                .iter()
                .any(|(name, terms)| name == DIFFERENT && terms[0] == terms[1]),
            (Inference::Axioms(axioms), _) => {
                let mut rules = theory
                    .rules
                    .iter()
                    .filter(|rule| theory.axioms(&rule.origin) == *axioms);
                axioms
                    .iter()
                    .all(|axiom| explanation.axioms.contains(axiom))
                    && rules.any(by_rule)
            }
            (Inference::Query, Claim::Answer(row)) => {
                let query = analysis
                    .test_query(example.sparql.as_ref().unwrap())
                    .unwrap();
                query.rules.iter().any(|rule| {
                    let head = (
                        String::new(),
                        rule.head
                            .terms()
                            .map(|term| symbols.term_text(term))
                            .collect(),
                    );
                    matches(&rule.body, &premises, symbols)
                        .iter()
                        .any(|binding| {
                            instance(&head, binding)
                                .1
                                .into_iter()
                                .eq(row.iter().map(ToString::to_string))
                        })
                })
            }
            // The cases are opened in their order.
            (Inference::Case, Claim::All(_)) => {
                let split = step.premises[0];
                let nth = steps[..at]
                    .iter()
                    .filter(|old| old.reason == Inference::Case && old.premises == [split])
                    .count();
                let Claim::Either(cases) = &steps[split].claim else {
                    return false;
                };
                let case: Vec<Fact> = cases.get(nth).into_iter().flatten().map(fact).collect();
                step.depth == steps[split].depth + 1
                    && is_witnessed(&case, &claimed, &Binding::new(), &is_new)
            }
            (Inference::AllCases, _) => {
                let (split, ends) = (step.premises[0], &step.premises[1..]);
                let openings: Vec<usize> = (0..at)
                    .filter(|&old| {
                        steps[old].reason == Inference::Case && steps[old].premises == [split]
                    })
                    .collect();
                let closes = |(&opening, &end): (&usize, &usize)| {
                    is_in_reach(opening, end)
                        && steps[end].depth == step.depth + 1
                        && [&Claim::Contradiction, &step.claim].contains(&&steps[end].claim)
                };
                matches!(&steps[split].claim, Claim::Either(cases) if cases.len() == ends.len())
                    && openings.len() == ends.len()
                    && openings.iter().zip(ends).all(closes)
            }
            _ => false,
        }
    };
    let last = steps.len() - 1;
    (0..=last)
        .find(|&at| !follows(at) || (at == last && (steps[at].depth > 0 || !is_end(&steps[at]))))
}
