//! Ways for data to reach one triple pattern of a query: which patterns to state, and what their values must pass.

use spargebra::algebra::Expression;

use super::outline::Outline;
use super::shape::{Formula, Shape, Table};
use crate::results::Term;

/// Of each part of the query, the simplest first.
const MAX_WAYS: usize = 16;

#[derive(Clone, Default)]
pub(crate) struct Way<'a> {
    pub patterns: Vec<usize>,
    /// Closures on the schema, which no data can state.
    pub closures: Vec<usize>,
    pub equal: Vec<[&'a Term; 2]>,
    pub tables: Vec<&'a Table>,
    pub binds: Vec<(&'a Term, &'a Formula)>,
    pub filters: Vec<&'a Formula>,
    /// The keys of the groups that it is in.
    pub keys: Vec<&'a Term>,
    /// Variables whose value depends on more than one solution.
    pub aggregated: Vec<&'a Term>,
}

impl<'a> Way<'a> {
    fn with(&self, other: &Self) -> Self {
        Self {
            patterns: [&self.patterns[..], &other.patterns].concat(),
            closures: [&self.closures[..], &other.closures].concat(),
            equal: [&self.equal[..], &other.equal].concat(),
            tables: [&self.tables[..], &other.tables].concat(),
            binds: [&self.binds[..], &other.binds].concat(),
            filters: [&self.filters[..], &other.filters].concat(),
            keys: [&self.keys[..], &other.keys].concat(),
            aggregated: [&self.aggregated[..], &other.aggregated].concat(),
        }
    }

    /// Whether one solution settles its value.
    pub fn can_evaluate(&self, formula: &Formula) -> bool {
        formula.exists.is_empty()
            && !formula
                .variables
                .iter()
                .any(|it| self.aggregated.contains(&it))
    }
}

/// Early ways of both come before late ways of either.
fn product<'a>(left: &[Way<'a>], right: &[Way<'a>]) -> Vec<Way<'a>> {
    let mut pairs: Vec<(usize, usize)> = (0..left.len())
        .flat_map(|a| (0..right.len()).map(move |b| (a, b)))
        .collect();
    pairs.sort_by_key(|(a, b)| a + b);
    pairs
        .into_iter()
        .take(MAX_WAYS)
        .map(|(a, b)| left[a].with(&right[b]))
        .collect()
}

struct Finder<'a, 'f> {
    outline: &'a Outline,
    target: usize,
    is_on_schema: &'f dyn Fn(usize) -> bool,
}

impl Outline {
    /// Each has the `target` pattern, or the closure on the schema that it is in. `is_on_schema` tells those.
    pub fn ways(&self, target: usize, is_on_schema: &dyn Fn(usize) -> bool) -> Vec<Way<'_>> {
        Finder {
            outline: self,
            target,
            is_on_schema,
        }
        .ways(&self.shape)
    }
}

impl<'a> Finder<'a, '_> {
    fn has_target(&self, shape: &Shape) -> bool {
        shape.patterns(&self.outline.parts).contains(&self.target)
    }

    /// For a part that need not match.
    fn maybe(&self, shape: &'a Shape, is_wanted: bool) -> Vec<Way<'a>> {
        let mut ways = self.ways(shape);
        if !self.has_target(shape) {
            ways.insert(if is_wanted { ways.len() } else { 0 }, Way::default());
        }
        ways
    }

    fn formula(&self, ways: Vec<Way<'a>>, formula: &'a Formula) -> Vec<Way<'a>> {
        let is_wanted = matches!(formula.expression, Expression::Exists(_));
        formula
            .exists
            .iter()
            .fold(ways, |ways, it| product(&ways, &self.maybe(it, is_wanted)))
    }

    fn ways(&self, shape: &'a Shape) -> Vec<Way<'a>> {
        let one = |change: &dyn Fn(&mut Way<'a>)| {
            let mut way = Way::default();
            change(&mut way);
            vec![way]
        };
        match shape {
            Shape::Pattern(index) => one(&|way| way.patterns.push(*index)),
            Shape::Closure(index) if (self.is_on_schema)(*index) => {
                one(&|way| way.closures.push(*index))
            }
            Shape::Closure(index) => {
                let closure = &self.outline.parts.closures[*index];
                let ([from, to], [first, last]) = (&closure.ends, &closure.between);
                let mut ways = product(
                    &one(&|way| way.equal = vec![[from, first], [to, last]]),
                    &self.ways(&closure.step),
                );
                if closure.may_be_empty && !self.has_target(shape) {
                    ways.insert(
                        1.min(ways.len()),
                        one(&|way| way.equal.push([from, to])).remove(0),
                    );
                }
                ways
            }
            Shape::All(shapes) => shapes
                .iter()
                .fold(one(&|_| {}), |ways, it| product(&ways, &self.ways(it))),
            Shape::Any(shapes) => match shapes.iter().find(|it| self.has_target(it)) {
                Some(branch) => self.ways(branch),
                None => shapes
                    .iter()
                    .flat_map(|it| self.ways(it))
                    .take(MAX_WAYS)
                    .collect(),
            },
            Shape::Optional(sides) => product(&self.ways(&sides[0]), &self.maybe(&sides[1], false)),
            Shape::Minus(sides) if self.has_target(&sides[1]) => {
                product(&self.ways(&sides[0]), &self.ways(&sides[1]))
            }
            Shape::Minus(sides) => self.ways(&sides[0]),
            Shape::Filter(inner, formula) => product(
                &self.formula(self.ways(inner), formula),
                &one(&|way| way.filters.push(formula)),
            ),
            Shape::Bind(inner, target, formula) => {
                let mut ways = self.formula(self.ways(inner), formula);
                for way in &mut ways {
                    match way.can_evaluate(formula) {
                        true => way.binds.push((target, formula)),
                        false => way.aggregated.push(target),
                    }
                }
                ways
            }
            Shape::Values(table) => one(&|way| way.tables.push(table)),
            Shape::Project(inner, _) | Shape::Distinct(inner) => self.ways(inner),
            Shape::Group(group) => {
                let ways = group
                    .arguments
                    .iter()
                    .fold(self.ways(&group.inner), |ways, it| self.formula(ways, it));
                product(
                    &ways,
                    &one(&|way| {
                        (way.keys, way.aggregated) =
                            (group.keys.iter().collect(), group.results.iter().collect())
                    }),
                )
            }
        }
    }
}
