//! Random small TBoxes, queries and ABoxes.

use proptest::prelude::*;

use super::NS;

pub const CLASSES: u8 = 4;
pub const ROLES: u8 = 2;

/// The individual that TBoxes and queries may name.
pub const CONSTANT: &str = "o";

/// The property's number, and whether it is inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Role(pub u8, pub bool);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Concept {
    Top,
    Class(u8),
    Not(u8),
    Constant,
    Loop(Role),
    And(Box<Concept>, Box<Concept>),
    Or(Box<Concept>, Box<Concept>),
    Some(Role, Box<Concept>),
    Only(Role, Box<Concept>),
    AtMostOne(Role, Option<u8>),
    AtLeastTwo(Role, u8),
}

#[derive(Clone, Debug)]
pub enum Axiom {
    Sub(Concept, Concept),
    Chain(Vec<Role>, u8),
    Key(u8, Role),
}

/// Over the terms `?x`, `?y`, `?z` and the constant, or over individuals.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fact {
    Class(u8, String),
    Edge(u8, String, String),
}

#[derive(Clone, Debug)]
pub struct Query {
    pub returned: Vec<String>,
    pub body: Vec<Fact>,
}

#[derive(Clone, Copy, Debug)]
pub struct Language {
    pub equality: bool,
    pub disjunction: bool,
}

impl Role {
    fn text(self) -> String {
        if self.1 {
            format!("ObjectInverseOf(:r{})", self.0)
        } else {
            format!(":r{}", self.0)
        }
    }
}

impl Concept {
    fn text(&self) -> String {
        match self {
            Self::Top => "owl:Thing".into(),
            Self::Class(c) => format!(":C{c}"),
            Self::Not(c) => format!("ObjectComplementOf(:C{c})"),
            Self::Constant => format!("ObjectOneOf(:{CONSTANT})"),
            Self::Loop(r) => format!("ObjectHasSelf({})", r.text()),
            Self::And(a, b) => format!("ObjectIntersectionOf({} {})", a.text(), b.text()),
            Self::Or(a, b) => format!("ObjectUnionOf({} {})", a.text(), b.text()),
            Self::Some(r, c) if **c == Self::Constant => {
                format!("ObjectHasValue({} :{CONSTANT})", r.text())
            }
            Self::Some(r, c) => format!("ObjectSomeValuesFrom({} {})", r.text(), c.text()),
            Self::Only(r, c) => format!("ObjectAllValuesFrom({} {})", r.text(), c.text()),
            Self::AtMostOne(r, c) => format!(
                "ObjectMaxCardinality(1 {} {})",
                r.text(),
                c.map_or(Self::Top, Self::Class).text()
            ),
            Self::AtLeastTwo(r, c) => format!("ObjectMinCardinality(2 {} :C{c})", r.text()),
        }
    }
}

impl Axiom {
    fn text(&self) -> String {
        match self {
            Self::Sub(Concept::Top, Concept::Only(r, c)) => {
                format!("ObjectPropertyRange({} {})", r.text(), c.text())
            }
            Self::Sub(Concept::Top, Concept::AtMostOne(r, None)) => {
                format!("FunctionalObjectProperty({})", r.text())
            }
            Self::Sub(a, b) => format!("SubClassOf({} {})", a.text(), b.text()),
            Self::Key(c, r) => format!("HasKey(:C{c} ({}) ())", r.text()),
            Self::Chain(links, r) => match links.as_slice() {
                [only] => format!("SubObjectPropertyOf({} :r{r})", only.text()),
                [a, b] if a == b && *a == Role(*r, false) => {
                    format!("TransitiveObjectProperty(:r{r})")
                }
                _ => format!(
                    "SubObjectPropertyOf(ObjectPropertyChain({}) :r{r})",
                    links.iter().map(|l| l.text()).collect::<Vec<_>>().join(" ")
                ),
            },
        }
    }
}

pub fn tbox_text(axioms: &[Axiom]) -> String {
    let classes = (0..CLASSES).map(|c| format!("Declaration(Class(:C{c}))"));
    let roles = (0..ROLES).map(|r| format!("Declaration(ObjectProperty(:r{r}))"));
    classes
        .chain(roles)
        .chain(axioms.iter().map(Axiom::text))
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn named(local: &str) -> String {
    format!("<{NS}{local}>")
}

impl Fact {
    pub fn terms(&self) -> Vec<&String> {
        match self {
            Self::Class(_, a) => vec![a],
            Self::Edge(_, a, b) => vec![a, b],
        }
    }

    pub fn turtle(&self) -> String {
        match self {
            Self::Class(c, a) => format!("{a} a {} .\n", named(&format!("C{c}"))),
            Self::Edge(r, a, b) => format!("{a} {} {b} .\n", named(&format!("r{r}"))),
        }
    }
}

impl Query {
    pub fn sparql(&self) -> String {
        let body: String = self.body.iter().map(Fact::turtle).collect();
        if self.returned.is_empty() {
            format!("ASK {{ {body} }}")
        } else {
            format!("SELECT {} {{ {body} }}", self.returned.join(" "))
        }
    }
}

fn role() -> impl Strategy<Value = Role> + Clone {
    (0..ROLES, prop::bool::weighted(0.25)).prop_map(|(r, inverse)| Role(r, inverse))
}

fn class() -> impl Strategy<Value = Concept> + Clone {
    (0..CLASSES).prop_map(Concept::Class)
}

fn left() -> BoxedStrategy<Concept> {
    let leaf = prop_oneof![
        20 => class(),
        3 => role().prop_map(|r| Concept::Some(r, Box::new(Concept::Top))),
        1 => role().prop_map(|r| Concept::Some(r, Box::new(Concept::Constant))),
        1 => role().prop_map(Concept::Loop),
    ];
    let nested = leaf.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            3 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Concept::And(a.into(), b.into())),
            1 => (inner.clone(), inner.clone()).prop_map(|(a, b)| Concept::Or(a.into(), b.into())),
            5 => (role(), inner).prop_map(|(r, c)| Concept::Some(r, c.into())),
        ]
    });
    prop_oneof![12 => class(), 18 => nested, 1 => Just(Concept::Top)].boxed()
}

fn right(language: Language) -> BoxedStrategy<Concept> {
    let (equality, disjunction) = (
        u32::from(language.equality),
        u32::from(language.disjunction),
    );
    let leaves = vec![
        (24, class().boxed()),
        (2, (0..CLASSES).prop_map(Concept::Not).boxed()),
        (
            1,
            role()
                .prop_map(|r| Concept::Some(r, Box::new(Concept::Constant)))
                .boxed(),
        ),
        (1, role().prop_map(Concept::Loop).boxed()),
        (
            2 * equality,
            (role(), prop::option::of(0..CLASSES))
                .prop_map(|(r, c)| Concept::AtMostOne(r, c))
                .boxed(),
        ),
        (
            equality,
            (role(), 0..CLASSES)
                .prop_map(|(r, c)| Concept::AtLeastTwo(r, c))
                .boxed(),
        ),
        (equality, Just(Concept::Constant).boxed()),
    ];
    let weighted = |options: Vec<(u32, BoxedStrategy<Concept>)>| {
        prop::strategy::Union::new_weighted(
            options
                .into_iter()
                .filter(|(weight, _)| *weight > 0)
                .collect(),
        )
    };
    let nested = weighted(leaves).prop_recursive(2, 4, 2, move |inner| {
        weighted(vec![
            (
                1,
                (inner.clone(), inner.clone())
                    .prop_map(|(a, b)| Concept::And(a.into(), b.into()))
                    .boxed(),
            ),
            (
                4 * disjunction,
                (inner.clone(), inner.clone())
                    .prop_map(|(a, b)| Concept::Or(a.into(), b.into()))
                    .boxed(),
            ),
            (
                5,
                (role(), inner.clone())
                    .prop_map(|(r, c)| Concept::Some(r, c.into()))
                    .boxed(),
            ),
            (
                2,
                (role(), inner)
                    .prop_map(|(r, c)| Concept::Only(r, c.into()))
                    .boxed(),
            ),
        ])
    });
    prop_oneof![2 => class(), 3 => nested].boxed()
}

pub fn tbox(language: Language, max_axioms: usize) -> impl Strategy<Value = Vec<Axiom>> {
    let characteristic = role().prop_map(move |r| match language.equality {
        true => Axiom::Sub(Concept::Top, Concept::AtMostOne(r, None)),
        false => Axiom::Chain(vec![Role(r.0, true)], r.0),
    });
    let axiom = prop_oneof![
        24 => (left(), right(language)).prop_map(|(a, b)| Axiom::Sub(a, b)),
        3 => (role(), class()).prop_map(|(r, c)| Axiom::Sub(Concept::Top, Concept::Only(r, c.into()))),
        2 => (role(), 0..ROLES).prop_map(|(sub, sup)| Axiom::Chain(vec![sub], sup)),
        2 => (0..ROLES).prop_map(|r| Axiom::Chain(vec![Role(r, false); 2], r)),
        1 => (role(), role(), 0..ROLES).prop_map(|(a, b, r)| Axiom::Chain(vec![a, b], r)),
        2 => characteristic,
    ];
    prop::collection::vec(axiom, 1..=max_axioms)
}

fn fact(terms: Vec<String>) -> impl Strategy<Value = Fact> {
    let term = prop::sample::select(terms);
    prop_oneof![
        (0..CLASSES, term.clone()).prop_map(|(c, a)| Fact::Class(c, a)),
        (0..ROLES, term.clone(), term).prop_map(|(r, a, b)| Fact::Edge(r, a, b)),
    ]
}

pub fn query() -> impl Strategy<Value = Query> {
    let terms = ["?x", "?x", "?x", "?x", "?x", "?y", "?y", "?y", "?y", "?z"]
        .map(String::from)
        .into_iter()
        .chain([named(CONSTANT)]);
    (
        prop::collection::vec(fact(terms.collect()), 1..=3),
        prop::sample::select(vec![0, 1, 1, 1, 1, 2]),
    )
        .prop_map(|(body, returned)| {
            let used = |var: &&str| {
                body.iter()
                    .any(|fact| fact.terms().iter().any(|term| term == var))
            };
            Query {
                returned: ["?x", "?y"]
                    .into_iter()
                    .filter(used)
                    .take(returned)
                    .map(String::from)
                    .collect(),
                body,
            }
        })
}

pub fn abox() -> impl Strategy<Value = Vec<Fact>> {
    prop::collection::vec(
        fact(["a", "a", "b", "b", "c", "d", CONSTANT].map(named).into()),
        1..=5,
    )
}
