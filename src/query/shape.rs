//! The algebra of a query, reduced to how its triple patterns hang together. Blank nodes become
//! variables, and paths become patterns under unions and closures.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use spargebra::algebra::{
    AggregateExpression as Aggregate, AggregateFunction, Expression, GraphPattern,
    PropertyPathExpression as Path,
};
use spargebra::term::{GroundTerm, NamedNodePattern, TermPattern};

use super::walk;
use crate::results::{Term, Triple};

pub(crate) struct TriplePattern {
    pub triple: Triple,
    /// Of a negated property set, whose predicate is a variable here.
    pub excluded: Vec<Term>,
}

/// A path under `*`, `+` or `?`.
pub(crate) struct Closure {
    pub ends: [Term; 2],
    /// One step, between two variables of its own.
    pub step: Shape,
    pub between: [Term; 2],
    pub may_be_empty: bool,
    pub repeats: bool,
    pub path: Path,
}

pub(crate) struct Formula {
    pub expression: Expression,
    /// Those outside EXISTS.
    pub variables: Vec<Term>,
    pub exists: Vec<Shape>,
}

/// A cell is `None` for UNDEF.
#[derive(Clone)]
pub(crate) struct Table {
    pub variables: Vec<Term>,
    pub rows: Arc<[Vec<Option<Term>>]>,
}

pub(crate) struct Group {
    pub inner: Shape,
    pub keys: Vec<Term>,
    pub results: Vec<Term>,
    pub arguments: Vec<Formula>,
    /// Whether a repeated solution changes an aggregate.
    pub counts: bool,
}

pub(crate) enum Shape {
    /// By its position in [`Parts::patterns`], as the next is in [`Parts::closures`].
    Pattern(usize),
    Closure(usize),
    All(Vec<Shape>),
    Any(Vec<Shape>),
    /// The condition of OPTIONAL is a filter on its right side.
    Optional(Box<[Shape; 2]>),
    Minus(Box<[Shape; 2]>),
    Filter(Box<Shape>, Formula),
    Bind(Box<Shape>, Term, Formula),
    Values(Table),
    Project(Box<Shape>, Vec<Term>),
    Distinct(Box<Shape>),
    Group(Box<Group>),
}

#[derive(Default)]
pub(crate) struct Parts {
    pub patterns: Vec<TriplePattern>,
    pub closures: Vec<Closure>,
}

impl Parts {
    pub(super) fn triples(&self) -> Vec<Triple> {
        self.patterns.iter().map(|it| it.triple.clone()).collect()
    }
}

pub(super) fn read(pattern: &GraphPattern) -> (Shape, Parts) {
    let mut reader = Reader {
        taken: walk::variables(pattern)
            .into_iter()
            .map(|it| it.into_string())
            .collect(),
        blanks: FxHashMap::default(),
        made: 0,
        parts: Parts::default(),
    };
    (reader.shape(pattern), reader.parts)
}

struct Reader {
    taken: IndexSet<String>,
    blanks: FxHashMap<String, Term>,
    made: usize,
    parts: Parts,
}

pub(super) fn variable(variable: &oxrdf::Variable) -> Term {
    Term::variable(variable.as_str())
}

impl Reader {
    fn fresh(&mut self) -> Term {
        self.made += 1;
        let name = format!("_{}", self.made);
        if self.taken.contains(&name) {
            self.fresh()
        } else {
            Term::variable(name)
        }
    }

    fn term(&mut self, term: &TermPattern) -> Term {
        match term {
            TermPattern::NamedNode(name) => Term::iri(name.as_str()),
            TermPattern::Literal(literal) => oxrdf::Term::from(literal.clone()).into(),
            TermPattern::Variable(name) => variable(name),
            TermPattern::BlankNode(blank) => {
                if !self.blanks.contains_key(blank.as_str()) {
                    let fresh = self.fresh();
                    self.blanks.insert(blank.as_str().to_owned(), fresh);
                }
                self.blanks[blank.as_str()].clone()
            }
        }
    }

    fn pattern(&mut self, triple: Triple, excluded: Vec<Term>) -> Shape {
        self.parts.patterns.push(TriplePattern { triple, excluded });
        Shape::Pattern(self.parts.patterns.len() - 1)
    }

    fn path(&mut self, from: Term, path: &Path, to: Term) -> Shape {
        let (step, may_be_empty, repeats) = match path {
            Path::NamedNode(name) => {
                return self.pattern(Triple(from, Term::iri(name.as_str()), to), Vec::new());
            }
            Path::NegatedPropertySet(names) => {
                let triple = Triple(from, self.fresh(), to);
                return self.pattern(
                    triple,
                    names.iter().map(|it| Term::iri(it.as_str())).collect(),
                );
            }
            Path::Reverse(inner) => return self.path(to, inner, from),
            Path::Sequence(first, second) => {
                let middle = self.fresh();
                return all([
                    self.path(from, first, middle.clone()),
                    self.path(middle, second, to),
                ]);
            }
            Path::Alternative(first, second) => {
                return any([
                    self.path(from.clone(), first, to.clone()),
                    self.path(from, second, to),
                ]);
            }
            Path::ZeroOrMore(step) => (step, true, true),
            Path::OneOrMore(step) => (step, false, true),
            Path::ZeroOrOne(step) => (step, true, false),
        };
        let between = [self.fresh(), self.fresh()];
        let step = self.path(between[0].clone(), step, between[1].clone());
        let (ends, path) = ([from, to], path.clone());
        self.parts.closures.push(Closure {
            ends,
            step,
            between,
            may_be_empty,
            repeats,
            path,
        });
        Shape::Closure(self.parts.closures.len() - 1)
    }

    fn formula(&mut self, expression: &Expression) -> Formula {
        let (mut variables, mut exists) = (IndexSet::new(), Vec::new());
        for part in walk::subexpressions(expression) {
            match part {
                Expression::Variable(name) | Expression::Bound(name) => {
                    _ = variables.insert(variable(name))
                }
                Expression::Exists(pattern) => exists.push(self.shape(pattern)),
                _ => {}
            }
        }
        Formula {
            expression: expression.clone(),
            variables: variables.into_iter().collect(),
            exists,
        }
    }

    /// One for each conjunct.
    fn filter(&mut self, inner: Shape, expression: &Expression) -> Shape {
        match expression {
            Expression::And(left, right) => {
                let inner = self.filter(inner, left);
                self.filter(inner, right)
            }
            _ => Shape::Filter(inner.into(), self.formula(expression)),
        }
    }

    fn shape(&mut self, pattern: &GraphPattern) -> Shape {
        match pattern {
            GraphPattern::Bgp { patterns } => {
                let read = |it: &spargebra::term::TriplePattern| {
                    let predicate = match &it.predicate {
                        NamedNodePattern::NamedNode(name) => Term::iri(name.as_str()),
                        NamedNodePattern::Variable(name) => variable(name),
                    };
                    let triple = Triple(self.term(&it.subject), predicate, self.term(&it.object));
                    self.pattern(triple, Vec::new())
                };
                Shape::All(patterns.iter().map(read).collect())
            }
            GraphPattern::Path {
                subject,
                path,
                object,
            } => {
                let (from, to) = (self.term(subject), self.term(object));
                self.path(from, path, to)
            }
            GraphPattern::Join { left, right } => all([self.shape(left), self.shape(right)]),
            GraphPattern::Union { left, right } => any([self.shape(left), self.shape(right)]),
            GraphPattern::Minus { left, right } => {
                Shape::Minus([self.shape(left), self.shape(right)].into())
            }
            GraphPattern::LeftJoin {
                left,
                right,
                expression,
            } => {
                let (left, right) = (self.shape(left), self.shape(right));
                let right = expression
                    .iter()
                    .fold(right, |right, it| self.filter(right, it));
                Shape::Optional([left, right].into())
            }
            GraphPattern::Filter { expr, inner } => {
                let inner = self.shape(inner);
                self.filter(inner, expr)
            }
            GraphPattern::Extend {
                inner,
                variable: name,
                expression,
            } => Shape::Bind(
                self.shape(inner).into(),
                variable(name),
                self.formula(expression),
            ),
            GraphPattern::Values {
                variables,
                bindings,
            } => {
                let cell =
                    |cell: &Option<GroundTerm>| cell.clone().map(|it| oxrdf::Term::from(it).into());
                Shape::Values(Table {
                    variables: variables.iter().map(variable).collect(),
                    rows: bindings
                        .iter()
                        .map(|row| row.iter().map(cell).collect())
                        .collect(),
                })
            }
            GraphPattern::Project { inner, variables } => Shape::Project(
                self.shape(inner).into(),
                variables.iter().map(variable).collect(),
            ),
            GraphPattern::Distinct { inner } => Shape::Distinct(self.shape(inner).into()),
            GraphPattern::Group {
                inner,
                variables,
                aggregates,
            } => Shape::Group(Box::new(Group {
                inner: self.shape(inner),
                keys: variables.iter().map(variable).collect(),
                results: aggregates.iter().map(|(name, _)| variable(name)).collect(),
                arguments: walk::expressions(pattern)
                    .into_iter()
                    .map(|it| self.formula(it))
                    .collect(),
                counts: aggregates.iter().any(|(_, it)| counts_repeats(it)),
            })),
            // All but REDUCED were taken out of the text.
            GraphPattern::Reduced { inner }
            | GraphPattern::Graph { inner, .. }
            | GraphPattern::OrderBy { inner, .. }
            | GraphPattern::Slice { inner, .. }
            | GraphPattern::Service { inner, .. } => self.shape(inner),
        }
    }
}

fn counts_repeats(aggregate: &Aggregate) -> bool {
    use AggregateFunction::{Max, Min, Sample};
    match aggregate {
        // With DISTINCT it still tells solutions apart by variables that nothing else uses.
        Aggregate::CountSolutions { .. } => true,
        Aggregate::FunctionCall { name, distinct, .. } => {
            !distinct && !matches!(name, Min | Max | Sample)
        }
    }
}

fn all(shapes: [Shape; 2]) -> Shape {
    let parts = |shape| {
        if let Shape::All(parts) = shape {
            parts
        } else {
            vec![shape]
        }
    };
    Shape::All(shapes.into_iter().flat_map(parts).collect())
}

fn any(shapes: [Shape; 2]) -> Shape {
    let parts = |shape| {
        if let Shape::Any(parts) = shape {
            parts
        } else {
            vec![shape]
        }
    };
    Shape::Any(shapes.into_iter().flat_map(parts).collect())
}

impl Shape {
    /// The shapes directly within it, those of EXISTS and the step of a closure too.
    pub fn children<'a>(&'a self, parts: &'a Parts) -> Vec<&'a Self> {
        match self {
            Self::Pattern(_) | Self::Values(_) => Vec::new(),
            Self::Closure(index) => vec![&parts.closures[*index].step],
            Self::All(shapes) | Self::Any(shapes) => shapes.iter().collect(),
            Self::Optional(sides) | Self::Minus(sides) => sides.iter().collect(),
            Self::Filter(inner, formula) | Self::Bind(inner, _, formula) => {
                [&**inner].into_iter().chain(&formula.exists).collect()
            }
            Self::Project(inner, _) | Self::Distinct(inner) => vec![inner],
            Self::Group(group) => [&group.inner]
                .into_iter()
                .chain(group.arguments.iter().flat_map(|it| &it.exists))
                .collect(),
        }
    }

    /// It and all within it.
    pub fn descendants<'a>(&'a self, parts: &'a Parts) -> Vec<&'a Self> {
        let (mut all, mut next) = (vec![self], 0);
        while let Some(shape) = all.get(next) {
            all.extend(shape.children(parts));
            next += 1;
        }
        all
    }

    pub fn patterns(&self, parts: &Parts) -> Vec<usize> {
        let index = |shape: &Self| {
            if let Self::Pattern(index) = shape {
                Some(*index)
            } else {
                None
            }
        };
        self.descendants(parts)
            .into_iter()
            .filter_map(index)
            .collect()
    }

    /// Each variable, once for each place that has it.
    pub fn mentions<'a>(&'a self, parts: &'a Parts) -> Vec<&'a Term> {
        let own = |shape: &'a Self| -> Vec<&'a Term> {
            match shape {
                Self::Pattern(index) => parts.patterns[*index].triple.terms().into(),
                Self::Closure(index) => parts.closures[*index]
                    .ends
                    .iter()
                    .chain(&parts.closures[*index].between)
                    .collect(),
                Self::Filter(_, formula) => formula.variables.iter().collect(),
                Self::Bind(_, target, formula) => {
                    formula.variables.iter().chain([target]).collect()
                }
                Self::Values(Table { variables, .. }) | Self::Project(_, variables) => {
                    variables.iter().collect()
                }
                Self::Group(group) => group
                    .arguments
                    .iter()
                    .flat_map(|it| &it.variables)
                    .chain(&group.keys)
                    .chain(&group.results)
                    .collect(),
                Self::All(_)
                | Self::Any(_)
                | Self::Optional(_)
                | Self::Minus(_)
                | Self::Distinct(_) => Vec::new(),
            }
        };
        let terms = self.descendants(parts).into_iter().flat_map(own);
        terms.filter(|it| it.is_variable()).collect()
    }
}
