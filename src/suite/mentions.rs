//! `owl:Thing(x)` holds of whatever the data mentions, so it stands for every way to mention `x`.

use super::TestMaker;
use crate::logic::{Atom, Kind, Pred, Rule, TEST_NAMESPACE, Term};

/// One rule for each way to mention each variable that only `owl:Thing` binds.
pub(super) fn spell_out_things(rule: Rule, maker: &TestMaker<'_>) -> Vec<Rule> {
    let things: Vec<Term> = rule
        .body
        .iter()
        .filter(|atom| atom.pred == Pred::THING)
        .map(|atom| atom.args[0])
        .collect();
    if things.is_empty() {
        return vec![rule];
    }
    // Data may also use names that the ontology does not know.
    let unknown = [
        (Kind::Class, "OtherClass"),
        (Kind::ObjectProperty, "otherLink"),
        (Kind::DataProperty, "otherValue"),
    ]
    .map(|(kind, name)| maker.symbols.pred(kind, &format!("{TEST_NAMESPACE}{name}")));
    let preds = [Pred::THING, Pred::SAME, Pred::DIFFERENT]
        .into_iter()
        .chain(maker.vocabulary.iter().copied())
        .chain(unknown);
    let preds: Vec<Pred> = preds.filter(|&pred| maker.scope.admits(pred)).collect();
    let rest: Vec<Atom> = rule
        .body
        .iter()
        .copied()
        .filter(|atom| atom.pred != Pred::THING)
        .collect();
    let mut variants = vec![(rest, rule.head.clone())];
    for (index, &x) in things.iter().enumerate() {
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
        let mut longer = Vec::new();
        for (body, head) in &variants {
            longer.extend(
                mentions
                    .iter()
                    .map(|&mention| ([&body[..], &[mention]].concat(), head.clone())),
            );
            // An individual of the TBox needs no mention in the data.
            let named = maker.constants.iter().filter(|term| term.is_individual());
            longer.extend(named.map(|&name| {
                (
                    body.clone(),
                    head.map(|term| if term == x { name } else { term }),
                )
            }));
        }
        variants = longer;
    }
    variants
        .into_iter()
        .map(|(body, head)| Rule::new(body, &head, rule.origin.clone()))
        .collect()
}
