//! The context of each triple pattern: what must hold as well, for a match of it to count.
//!
//! Let C be the certain facts, and E ⊆ C those of a reasoner. Call a solution *compatible* with a
//! context if some match of the context in C agrees with it. By induction on the algebra, a part of
//! the query has the same compatible solutions on E as on C, as often, if that is so of each of its
//! triple patterns in the context that is given it here. The whole query has the empty context.
//!
//! - What every solution of one operand of a join satisfies is context for the others.
//! - The right side of OPTIONAL and MINUS, and EXISTS, have the left side for context. Any of their
//!   solutions counts that agrees with the left one, so they keep of the outer context only what
//!   shares no further variable with them.
//! - A subquery, a group and the step of a closure start afresh.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use spargebra::algebra::{Expression, GraphPattern};

use super::shape::{self, Formula, Parts, Shape};
use crate::results::Term;

/// A union is judged as a whole up to this many branches.
const MAX_BRANCHES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Given {
    Pattern(usize),
    Closure(usize),
    /// The variable is one of these IRIs.
    Among(Term, Arc<[Term]>),
}

#[derive(Clone, Default)]
pub(crate) struct Place {
    pub context: Vec<Given>,
    /// An aggregate above it is changed by a repeated solution.
    pub is_counted: bool,
    /// The closures that it is in, the outermost first.
    pub closures: Vec<usize>,
}

/// A union of basic patterns of which only the distinct solutions count. The branches may make up for each other.
pub(crate) struct Alternatives {
    pub branches: Vec<Vec<usize>>,
    /// The variables that the rest of the query uses. Each branch binds them all.
    pub shared: Vec<Term>,
    pub context: Vec<Given>,
}

pub(crate) struct Outline {
    pub shape: Shape,
    pub parts: Parts,
    /// One for each pattern, as the next has one for each closure.
    pub places: Vec<Place>,
    pub closure_places: Vec<Place>,
    pub unions: Vec<Alternatives>,
    mentions: FxHashMap<Term, usize>,
}

impl Outline {
    pub(super) fn of(pattern: &GraphPattern) -> Self {
        let (shape, parts) = shape::read(pattern);
        let mentions = counted(shape.mentions(&parts));
        let mut walk = Walk {
            places: vec![Place::default(); parts.patterns.len()],
            closure_places: vec![Place::default(); parts.closures.len()],
            unions: Vec::new(),
            parts: &parts,
            mentions: &mentions,
        };
        walk.visit(&shape, Place::default());
        let Walk {
            places,
            closure_places,
            unions,
            ..
        } = walk;
        Self {
            shape,
            parts,
            places,
            closure_places,
            unions,
            mentions,
        }
    }

    /// In how many places the query has the variable.
    pub fn mentions(&self, variable: &Term) -> usize {
        self.mentions.get(variable).copied().unwrap_or(0)
    }

    /// Whether more facts never take a row away.
    pub fn is_monotone(&self) -> bool {
        self.shape
            .descendants(&self.parts)
            .into_iter()
            .all(|shape| match shape {
                Shape::Optional(_) | Shape::Minus(_) | Shape::Group(_) => false,
                Shape::Filter(_, formula) => {
                    formula.exists.is_empty() || matches!(formula.expression, Expression::Exists(_))
                }
                Shape::Bind(_, _, formula) => formula.exists.is_empty(),
                _ => true,
            })
    }

    /// Whether it works out values of its own, which engines may round or spell differently.
    pub fn computes(&self) -> bool {
        let is_copy = |it: &Expression| {
            matches!(
                it,
                Expression::Variable(_) | Expression::NamedNode(_) | Expression::Literal(_)
            )
        };
        let computes = |shape: &Shape| matches!(shape, Shape::Bind(_, _, formula) if !is_copy(&formula.expression));
        self.shape
            .descendants(&self.parts)
            .into_iter()
            .any(computes)
    }
}

impl Given {
    pub fn variables<'a>(&'a self, parts: &'a Parts) -> Vec<&'a Term> {
        let terms: Vec<&Term> = match self {
            Self::Pattern(index) => parts.patterns[*index].triple.terms().into(),
            Self::Closure(index) => parts.closures[*index].ends.iter().collect(),
            Self::Among(variable, _) => vec![variable],
        };
        terms.into_iter().filter(|it| it.is_variable()).collect()
    }
}

fn counted(variables: Vec<&Term>) -> FxHashMap<Term, usize> {
    let mut counts = FxHashMap::default();
    for variable in variables {
        *counts.entry(variable.clone()).or_default() += 1;
    }
    counts
}

/// What each solution satisfies. It binds all the variables of that.
fn required(shape: &Shape) -> Vec<Given> {
    match shape {
        Shape::Pattern(index) => vec![Given::Pattern(*index)],
        Shape::Closure(index) => vec![Given::Closure(*index)],
        Shape::All(shapes) => shapes.iter().flat_map(required).collect(),
        Shape::Optional(sides) | Shape::Minus(sides) => required(&sides[0]),
        Shape::Filter(inner, formula) => required(inner)
            .into_iter()
            .chain(restriction(&formula.expression))
            .collect(),
        Shape::Bind(inner, target, formula) => {
            let value =
                iri(&formula.expression).map(|it| Given::Among(target.clone(), [it].into()));
            required(inner).into_iter().chain(value).collect()
        }
        Shape::Values(table) => {
            let column = |(at, variable): (usize, &Term)| {
                let cells = table
                    .rows
                    .iter()
                    .map(|row| row[at].clone().filter(|it| it.as_iri().is_some()));
                Some(Given::Among(
                    variable.clone(),
                    cells.collect::<Option<_>>()?,
                ))
            };
            table
                .variables
                .iter()
                .enumerate()
                .filter_map(column)
                .collect()
        }
        Shape::Any(_) | Shape::Project(..) | Shape::Distinct(_) | Shape::Group(_) => Vec::new(),
    }
}

fn iri(expression: &Expression) -> Option<Term> {
    if let Expression::NamedNode(name) = expression {
        Some(Term::iri(name.as_str()))
    } else {
        None
    }
}

/// What a filter says, if that is that a variable is one of some IRIs.
fn restriction(expression: &Expression) -> Option<Given> {
    let (tested, values): (&Expression, Vec<&Expression>) = match expression {
        Expression::Equal(a, b) | Expression::SameTerm(a, b) if iri(a).is_some() => (b, vec![a]),
        Expression::Equal(a, b) | Expression::SameTerm(a, b) => (a, vec![b]),
        Expression::In(a, list) => (a, list.iter().collect()),
        Expression::Or(a, b) => {
            return match (restriction(a)?, restriction(b)?) {
                (Given::Among(left, some), Given::Among(right, others)) if left == right => {
                    Some(Given::Among(left, [some, others].concat().into()))
                }
                _ => None,
            };
        }
        _ => return None,
    };
    let Expression::Variable(name) = tested else {
        return None;
    };
    Some(Given::Among(
        shape::variable(name),
        values.into_iter().map(iri).collect::<Option<_>>()?,
    ))
}

/// The shape as a union of basic patterns, if it is one.
fn branches(shape: &Shape) -> Option<Vec<Vec<usize>>> {
    let all = match shape {
        Shape::Pattern(index) => vec![vec![*index]],
        Shape::Any(shapes) => shapes
            .iter()
            .map(branches)
            .collect::<Option<Vec<_>>>()?
            .concat(),
        Shape::All(shapes) => {
            shapes
                .iter()
                .try_fold(vec![Vec::new()], |left: Vec<Vec<usize>>, shape| {
                    let right =
                        branches(shape).filter(|it| left.len() * it.len() <= MAX_BRANCHES)?;
                    Some(
                        left.iter()
                            .flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()))
                            .collect(),
                    )
                })?
        }
        _ => return None,
    };
    (all.len() <= MAX_BRANCHES).then_some(all)
}

struct Walk<'a> {
    parts: &'a Parts,
    mentions: &'a FxHashMap<Term, usize>,
    places: Vec<Place>,
    closure_places: Vec<Place>,
    unions: Vec<Alternatives>,
}

impl Walk<'_> {
    fn visit(&mut self, shape: &Shape, mut place: Place) {
        let parts = self.parts;
        let afresh = |is_counted| Place {
            is_counted,
            ..Place::default()
        };
        match shape {
            Shape::Pattern(index) => self.places[*index] = place,
            Shape::Values(_) => {}
            Shape::Closure(index) => {
                let closures = [&place.closures[..], &[*index]].concat();
                self.visit(
                    &parts.closures[*index].step,
                    Place {
                        closures,
                        ..Place::default()
                    },
                );
                self.closure_places[*index] = place;
            }
            Shape::All(shapes) => {
                let each: Vec<Vec<Given>> = shapes.iter().map(required).collect();
                for (at, part) in shapes.iter().enumerate() {
                    let mut place = place.clone();
                    place
                        .context
                        .extend(each[..at].iter().chain(&each[at + 1..]).flatten().cloned());
                    self.visit(part, place);
                }
            }
            Shape::Any(shapes) => {
                self.unions.extend(self.alternatives(shape, &place));
                shapes.iter().for_each(|it| self.visit(it, place.clone()));
            }
            Shape::Optional(sides) | Shape::Minus(sides) => {
                let is_counted = place.is_counted && matches!(shape, Shape::Optional(_));
                self.beside(&sides[1], &sides[0], &place, is_counted);
                self.visit(&sides[0], place);
            }
            Shape::Filter(inner, formula) | Shape::Bind(inner, _, formula) => {
                self.formula(formula, inner, &place);
                if matches!(shape, Shape::Filter(..)) {
                    place.context.extend(restriction(&formula.expression));
                }
                self.visit(inner, place);
            }
            Shape::Project(inner, _) => self.visit(inner, afresh(place.is_counted)),
            Shape::Distinct(inner) => self.visit(inner, afresh(false)),
            Shape::Group(group) => {
                group
                    .arguments
                    .iter()
                    .for_each(|it| self.formula(it, &group.inner, &afresh(false)));
                self.visit(&group.inner, afresh(group.counts));
            }
        }
    }

    fn formula(&mut self, formula: &Formula, inner: &Shape, place: &Place) {
        formula
            .exists
            .iter()
            .for_each(|it| self.beside(it, inner, place, false));
    }

    /// Visits what is evaluated for each solution of `left`.
    fn beside(&mut self, right: &Shape, left: &Shape, outer: &Place, is_counted: bool) {
        let (parts, mut context) = (self.parts, required(left));
        let bound: FxHashSet<&Term> = context.iter().flat_map(|it| it.variables(parts)).collect();
        let open: FxHashSet<&Term> = right
            .mentions(parts)
            .into_iter()
            .filter(|it| !bound.contains(it))
            .collect();
        let is_kept = |given: &&Given| given.variables(parts).iter().all(|it| !open.contains(it));
        let kept: Vec<Given> = outer.context.iter().filter(is_kept).cloned().collect();
        context.extend(kept);
        self.visit(
            right,
            Place {
                context,
                is_counted,
                closures: Vec::new(),
            },
        );
    }

    fn alternatives(&self, union: &Shape, place: &Place) -> Option<Alternatives> {
        let branches = branches(union).filter(|_| !place.is_counted)?;
        let within = counted(union.mentions(self.parts));
        let mut shared: Vec<Term> = within
            .keys()
            .filter(|it| within[*it] < self.mentions[*it])
            .cloned()
            .collect();
        shared.sort();
        let binds = |branch: &Vec<usize>, variable: &Term| {
            branch
                .iter()
                .any(|&it| self.parts.patterns[it].triple.terms().contains(&variable))
        };
        let is_even = branches
            .iter()
            .all(|branch| !branch.is_empty() && shared.iter().all(|it| binds(branch, it)));
        is_even.then(|| Alternatives {
            branches,
            shared,
            context: place.context.clone(),
        })
    }
}
