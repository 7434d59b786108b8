//! Unfolding through rules that repeat variables and predicates more than axioms tend to. Those
//! are the ones on which steps on single pieces are not enough.

use std::cell::Cell as Counter;

use proptest::prelude::*;

use super::plain_rewriter::{self, Cq};
use super::random::{count, for_all};
use crate::cancel::Cancel;
use crate::check::serialise;
use crate::logic::{Atom, Head, Kind, Origin, Rule, RuleIndex, Symbols, Term};
use crate::options::{Limits, SuiteChoice};
use crate::rewrite::{Rewriter, Scope, Target};

/// A predicate and two variables, by number.
type Shape = (usize, usize, usize);

fn shapes(preds: usize, variables: usize, most: usize) -> impl Strategy<Value = Vec<Shape>> {
    prop::collection::vec((0..preds, 0..variables, 0..variables), 1..=most)
}

/// The first two predicates are properties, and the others classes.
fn atoms(shapes: &[Shape], symbols: &Symbols) -> Vec<Atom> {
    let atom = |&(pred, subject, object): &Shape| {
        let (kind, object) = match pred {
            0 | 1 => (Kind::ObjectProperty, object),
            _ => (Kind::Class, subject),
        };
        let pred = symbols.pred(kind, &format!("urn:x:p{pred}"));
        Atom::binary(pred, Term::var(subject), Term::var(object))
    };
    shapes.iter().map(atom).collect()
}

#[test]
fn unfolding_by_pieces_gives_the_ucq_of_the_plain_rewriter() {
    let bench = super::random::bench(&[]);
    let theory = bench.analysis.theory();
    let symbols = &theory.symbols;
    let (scope, limits, cancel) = (Scope::default(), Limits::default(), Cancel::default());
    let rewriter = Rewriter::new(symbols, &scope, SuiteChoice::Injective, &limits, &cancel);
    let compared = Counter::new(0);
    let rules = prop::collection::vec((shapes(4, 2, 1), shapes(3, 3, 2)), 1..=3);
    for_all(
        2_000,
        (rules, shapes(3, 3, 4), any::<bool>()),
        |(rules, query, is_boolean)| {
            let rule = |(body, head): &(Vec<Shape>, Vec<Shape>)| {
                let head = Head::Disjunction(vec![atoms(head, symbols)]);
                Rule::new(atoms(body, symbols), &head, Origin::default())
            };
            let index = RuleIndex::new(rules.iter().map(rule).collect());
            let body = atoms(&query, symbols);
            let answer = (!is_boolean)
                .then_some(body[0].args[0])
                .into_iter()
                .collect();
            let query = [Rule::new(body, &Head::Answer(answer), Origin::default())];
            let module = index.answer_module(query[0].body_preds());
            let tuned = rewriter.rewrite(&index, || &module, Target::Answers(&query));
            if !tuned.is_exact() {
                return Ok(());
            }
            let spelt = |rules: &[Rule]| -> Vec<_> {
                rules
                    .iter()
                    .map(|rule| serialise::rule(rule, theory))
                    .collect()
            };
            if let Some(plain) =
                plain_rewriter::rewrite(Cq::of(&spelt(&query)[0]), &spelt(index.rules()))
            {
                prop_assert!(
                    plain_rewriter::agrees(&plain, &spelt(&tuned.goals)),
                    "{plain:?}\n{:?}",
                    tuned.goals
                );
                count(&compared, plain.len() > 1);
            }
            Ok(())
        },
    );
    assert!(compared.get() > 100, "{compared:?}");
}
