//! `owl:Thing(x)` holds of whatever the data mentions, so it stands for every way to mention `x`.

use super::TestMaker;
use crate::logic::{Atom, Head, Kind, Pred, Rule, TEST_NAMESPACE, Term};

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
    let preds = preds_in_data(maker);
    let mut variants: Variants<'a> = Box::new(std::iter::once((rest, rule.head.clone())));
    for (index, thing) in things.iter().enumerate() {
        let (x, other) = (thing.args[0], Term::var(rule.variables() + index));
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
            let named = maker.constants.iter().filter(|term| term.is_individual());
            let named = named.map(|&name| {
                (
                    body.clone(),
                    head.map(|term| if term == x { name } else { term }),
                )
            });
            mentioned.chain(named).collect::<Vec<_>>()
        }));
    }
    Box::new(variants.map(move |(body, head)| Rule::new(body, &head, rule.origin.clone())))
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
        Some(listed) => listed.iter().copied().collect(),
        None => maker.vocabulary.iter().copied().chain(unknown).collect(),
    };
    names.sort_unstable();
    let built_in = [Pred::THING, Pred::SAME, Pred::DIFFERENT].into_iter();
    built_in
        .filter(|&pred| maker.scope.admits(pred))
        .chain(names)
        .collect()
}
