//! `owl:Thing(x)` holds of whatever the data mentions, so it stands for every way to mention `x`.

use std::sync::Arc;

use super::{Test, TestMaker};
use crate::logic::{Atom, Head, Kind, Origin, Pred, Row, Rule, Symbols, TEST_NAMESPACE, Term};
use crate::query::Query;
use crate::results::TestKind;

type Variants<'a> = Box<dyn Iterator<Item = (Vec<Atom>, Head)> + 'a>;

/// One rule for each way to mention each variable that only `owl:Thing` binds. There may be millions.
pub(super) fn spell_out_things<'a>(
    rule: Rule,
    maker: &'a TestMaker<'_>,
) -> Box<dyn Iterator<Item = Rule> + 'a> {
    let (things, rest): (Vec<Atom>, Vec<Atom>) =
        rule.body.iter().partition(|atom| atom.pred == Pred::THING);
    if things.is_empty() {
        return Box::new(std::iter::once(rule));
    }
    // What another assertion mentions needs no mention of its own.
    let is_stated = |term: Term| {
        rest.iter()
            .any(|atom| !atom.pred.is_filter() && atom.mentions(term))
    };
    let things: Vec<Term> = things
        .iter()
        .map(|thing| thing.args[0])
        .filter(|&term| !is_stated(term))
        .collect();
    let preds = preds_in_data(maker);
    let mut variants: Variants<'a> = Box::new(std::iter::once((rest, rule.head.clone())));
    for (index, x) in things.into_iter().enumerate() {
        let other = Term::var(rule.variables() + index);
        let mut mentions = Vec::new();
        for &pred in &preds {
            mentions.push(if pred.is_binary() {
                Atom::binary(pred, x, other)
            } else {
                Atom::unary(pred, x)
            });
            mentions.extend(
                (pred.kind() == Kind::ObjectProperty).then(|| Atom::binary(pred, other, x)),
            );
        }
        variants = Box::new(variants.flat_map(move |(body, head)| {
            let mentioned = mentions
                .iter()
                .map(|&mention| ([&body[..], &[mention]].concat(), head.clone()));
            // An individual of the TBox needs no mention in the data.
            let named = maker
                .constants
                .iter()
                .filter(|term| term.is_individual())
                .chain(maker.unmentioned);
            let named = named.filter(|&&name| x.is_var() || x == name).map(|&name| {
                let put = |term| if term == x { name } else { term };
                (
                    body.iter().map(|atom| atom.map(put)).collect(),
                    head.map(put),
                )
            });
            mentioned.chain(named).collect::<Vec<_>>()
        }));
    }
    Box::new(variants.map(move |(body, head)| Rule::new(body, &head, rule.origin.clone())))
}

/// A reasoner may confirm a fact about an individual of the ontology when it is asked by name, and
/// yet not know of that individual. So where only the query would name it, it has to be returned.
/// So has one that stands for anything and is only said to be the same as another, or different.
pub(super) fn ask_for_names(mut test: Test, rule: &Rule, symbols: &Symbols) -> Test {
    let Some(query) = test.query.as_ref().filter(|_| test.kind == TestKind::Rule) else {
        return test;
    };
    let is_of_anything = rule.body_preds().any(|it| it == Pred::THING);
    let introduces =
        |atom: &&Atom| !(is_of_anything && [Pred::SAME, Pred::DIFFERENT].contains(&atom.pred));
    let is_unmentioned = |&term: &Term| {
        term.is_individual()
            && !test
                .abox
                .iter()
                .filter(introduces)
                .any(|atom| atom.mentions(term))
            && !rule.constants().any(|own| own == term)
            && query
                .rules
                .iter()
                .all(|disjunct| disjunct.constants().any(|own| own == term))
    };
    let mut names: Row = query
        .rules
        .iter()
        .flat_map(Rule::constants)
        .filter(is_unmentioned)
        .collect();
    names.sort_unstable();
    names.dedup();
    if names.is_empty() {
        return test;
    }
    let open = |disjunct: &Rule| {
        let variable = |term: Term| {
            names
                .iter()
                .position(|&name| name == term)
                .map_or(term, |at| Term::var(disjunct.variables() + at))
        };
        let body = disjunct
            .body
            .iter()
            .map(|atom| atom.map(variable))
            .collect();
        Rule::new(
            body,
            &Head::Answer(names.iter().copied().map(variable).collect()),
            Origin::default(),
        )
    };
    test.query = Some(Arc::new(Query::made(
        query.rules.iter().map(open).collect(),
        symbols,
    )));
    test.expected = vec![names];
    test
}

fn preds_in_data(maker: &TestMaker<'_>) -> Vec<Pred> {
    // Data may also use names that the ontology does not know.
    let unknown = [
        (Kind::Class, "OtherClass"),
        (Kind::ObjectProperty, "otherLink"),
        (Kind::DataProperty, "otherValue"),
    ]
    .map(|(kind, name)| maker.symbols.pred(kind, &format!("{TEST_NAMESPACE}{name}")));
    let mut names: Vec<Pred> = match &maker.scope.vocabulary {
        Some(listed) => listed
            .iter()
            .chain(
                maker
                    .vocabulary
                    .iter()
                    .filter(|pred| maker.scope.own.contains(pred)),
            )
            .copied()
            .collect(),
        None => maker.vocabulary.iter().copied().chain(unknown).collect(),
    };
    names.sort_unstable();
    names.dedup();
    let built_in = [Pred::THING, Pred::SAME, Pred::DIFFERENT].into_iter();
    built_in
        .filter(|&pred| maker.scope.admits(pred))
        .chain(names)
        .collect()
}
