//! Random TBoxes made of the patterns that ontologies in use have, which the bound has a method for each of.

use proptest::prelude::*;

use super::generate::{Axiom, CLASSES, Concept, ROLES, Role};

fn role() -> impl Strategy<Value = Role> + Clone {
    (0..ROLES, prop::bool::weighted(0.3)).prop_map(|(r, inverse)| Role(r, inverse))
}

fn pattern() -> impl Strategy<Value = Vec<Axiom>> {
    use Concept::{AtLeastTwo, AtMostOne, Class, Constant, Not, Top};
    let parts = (0..22, [0..CLASSES, 0..CLASSES, 0..CLASSES], role(), role());
    parts.prop_map(|(kind, [a, b, c], r, s)| {
        let sub = |left, right| Axiom::Sub(left, right);
        let some = |role, filler: Concept| Concept::Some(role, filler.into());
        let only = |role, filler: Concept| Concept::Only(role, filler.into());
        let or = |left: Concept, right: Concept| Concept::Or(left.into(), right.into());
        let and = |left: Concept, right: Concept| Concept::And(left.into(), right.into());
        // `a` is a `b` with only `c` for `r`.
        let definition = vec![
            sub(Class(a), Class(b)),
            sub(Class(a), only(r, Class(c))),
            sub(Class(b), or(Class(a), some(r, Not(c)))),
        ];
        match kind {
            0 => definition,
            1 => [definition, vec![sub(Class(b), some(r, Top))]].concat(),
            2 => vec![
                sub(Class(a), or(Class(b), Class(c))),
                sub(Class(b), Not(c)),
                sub(or(Class(b), Class(c)), Class(a)),
            ],
            3 => vec![sub(Top, only(r, or(Class(a), Class(b))))],
            4 => vec![sub(Class(a), or(Class(b), AtLeastTwo(r, c)))],
            5 => vec![sub(Class(a), or(Constant, Class(b)))],
            6 => vec![sub(Class(a), Constant)],
            7 | 8 => vec![sub(Class(a), some(r, Class(b)))],
            9 => vec![sub(Class(a), some(r, and(Class(b), some(s, Class(c)))))],
            10 => vec![sub(Class(a), some(r, or(Class(b), Class(c))))],
            11 => vec![sub(Class(a), some(r, Constant))],
            12 | 13 => vec![sub(Top, AtMostOne(r, None))],
            14 => vec![sub(Class(a), AtMostOne(r, Some(b)))],
            15 => vec![Axiom::Key(a, r)],
            16 => vec![sub(Class(a), Not(b))],
            17 => vec![sub(Top, only(r, Class(a))), sub(Class(a), Not(b))],
            18 => vec![sub(and(Class(a), some(r, Class(b))), Class(c))],
            19 => vec![Axiom::Chain(vec![r], s.0)],
            20 => vec![Axiom::Chain(vec![r, s], a % ROLES)],
            _ => vec![sub(Class(a), Class(b))],
        }
    })
}

pub fn tbox() -> impl Strategy<Value = Vec<Axiom>> {
    prop::collection::vec(pattern(), 2..=6).prop_map(|patterns| patterns.concat())
}
