//! Where a query's rows are not fixed by the facts: SAMPLE, the order in GROUP_CONCAT, RAND, and
//! functions that SPARQL does not define. Such values are never compared.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term, Variable};
use rustc_hash::FxHashSet;
use spareval::{AggregateFunctionAccumulator, QueryEvaluator};
use spargebra::algebra::{
    AggregateExpression, AggregateFunction, Expression, Function, GraphPattern,
};

use super::walk;

const UNKNOWN: &str = "urn:lacuna:unknown";
const SAMPLE: &str = "urn:lacuna:sample";
const CONCATENATION: &str = "urn:lacuna:concatenation";

/// Those that `spareval` has.
const CASTS: [&str; 17] = [
    "string",
    "boolean",
    "double",
    "float",
    "integer",
    "decimal",
    "dateTime",
    "date",
    "time",
    "duration",
    "yearMonthDuration",
    "dayTimeDuration",
    "gYear",
    "gYearMonth",
    "gMonth",
    "gMonthDay",
    "gDay",
];
/// Stores have these too, and they give the same numbers.
const INTEGER_CASTS: [&str; 2] = ["int", "long"];

#[derive(Default)]
pub(super) struct Stability {
    /// Variables whose value is open whenever something open was evaluated.
    pub open: FxHashSet<Variable>,
    /// Those that depend on the clock.
    pub timed: FxHashSet<Variable>,
    /// An open value can decide which rows there are.
    pub spreads: bool,
}

fn cast(name: &NamedNode) -> Option<&str> {
    name.as_str()
        .strip_prefix("http://www.w3.org/2001/XMLSchema#")
}

fn is_open(function: &Function) -> bool {
    match function {
        Function::Rand | Function::Uuid | Function::StrUuid | Function::BNode => true,
        Function::Custom(name) => {
            !cast(name).is_some_and(|it| CASTS.contains(&it) || INTEGER_CASTS.contains(&it))
        }
        _ => false,
    }
}

fn is_choice(function: &AggregateFunction) -> bool {
    matches!(
        function,
        AggregateFunction::Sample
            | AggregateFunction::GroupConcat { .. }
            | AggregateFunction::Custom(_)
    )
}

fn rests_on(
    expression: &Expression,
    variables: &FxHashSet<Variable>,
    is_source: fn(&Function) -> bool,
) -> bool {
    walk::subexpressions(expression)
        .into_iter()
        .any(|part| match part {
            Expression::Variable(name) | Expression::Bound(name) => variables.contains(name),
            Expression::FunctionCall(function, _) => is_source(function),
            _ => false,
        })
}

/// The variables that are given a value which rests on such a function or aggregate.
fn tainted(
    parts: &[&GraphPattern],
    is_source: fn(&Function) -> bool,
    with_choices: bool,
) -> FxHashSet<Variable> {
    let (mut found, mut before) = (FxHashSet::default(), usize::MAX);
    while std::mem::replace(&mut before, found.len()) != found.len() {
        for part in parts.iter().rev() {
            match part {
                GraphPattern::Extend {
                    variable,
                    expression,
                    ..
                } if rests_on(expression, &found, is_source) => {
                    found.insert(variable.clone());
                }
                GraphPattern::Group { aggregates, .. } => {
                    for (variable, aggregate) in aggregates {
                        if let AggregateExpression::FunctionCall { name, expr, .. } = aggregate
                            && ((with_choices && is_choice(name))
                                || rests_on(expr, &found, is_source))
                        {
                            found.insert(variable.clone());
                        }
                    }
                }
                _ => {}
            }
        }
    }
    found
}

impl Stability {
    pub fn of(pattern: &GraphPattern) -> Self {
        let parts = walk::subpatterns(pattern);
        let open = tainted(&parts, is_open, true);
        let has_open =
            |part: &GraphPattern| walk::variables(part).iter().any(|it| open.contains(it));
        let decides = |(depth, part): (usize, &&GraphPattern)| {
            let tests_one = || {
                walk::expressions(part)
                    .into_iter()
                    .any(|it| rests_on(it, &open, is_open))
            };
            match part {
                GraphPattern::Filter { .. } => tests_one(),
                GraphPattern::Join { left, right }
                | GraphPattern::Minus { left, right }
                | GraphPattern::LeftJoin { left, right, .. } => {
                    let is_on = |side, name| walk::variables(side).contains(name);
                    tests_one() || open.iter().any(|it| is_on(left, it) && is_on(right, it))
                }
                GraphPattern::Group {
                    variables,
                    aggregates,
                    inner,
                } => {
                    let counts_distinct = |it: &(_, _)| {
                        it.1 == AggregateExpression::CountSolutions { distinct: true }
                    };
                    variables.iter().any(|it| open.contains(it))
                        || (aggregates.iter().any(counts_distinct) && has_open(inner))
                }
                GraphPattern::Distinct { inner } => depth > 0 && has_open(inner),
                _ => walk::matched(part).iter().any(|it| open.contains(*it)),
            }
        };
        Self {
            spreads: parts.iter().enumerate().any(decides),
            timed: tainted(&parts, |it| *it == Function::Now, false),
            open,
        }
    }
}

/// Puts in the functions of [`evaluator`].
pub(super) fn instrument(pattern: &mut GraphPattern) {
    walk::children_mut(pattern).into_iter().for_each(instrument);
    walk::expressions_mut(pattern)
        .into_iter()
        .for_each(instrument_expression);
    let GraphPattern::Group { aggregates, .. } = pattern else {
        return;
    };
    for (_, aggregate) in aggregates {
        if let AggregateExpression::FunctionCall { name, .. } = aggregate
            && is_choice(name)
        {
            *name = AggregateFunction::Custom(NamedNode::new_unchecked(match name {
                AggregateFunction::Sample => SAMPLE,
                AggregateFunction::GroupConcat { .. } => CONCATENATION,
                _ => UNKNOWN,
            }));
        }
    }
}

pub(super) fn instrument_expression(expression: &mut Expression) {
    match expression {
        Expression::Exists(pattern) => instrument(pattern),
        Expression::FunctionCall(function, arguments) if is_open(function) => {
            *function = Function::Custom(NamedNode::new_unchecked(UNKNOWN));
            arguments.clear();
        }
        Expression::FunctionCall(Function::Custom(name), _)
            if cast(name).is_some_and(|it| INTEGER_CASTS.contains(&it)) =>
        {
            *name = xsd::INTEGER.into();
        }
        _ => {}
    }
    walk::operands_mut(expression)
        .into_iter()
        .for_each(instrument_expression);
}

/// Stands in for an aggregate whose result is fixed only if the group has one value.
struct Choice {
    name: &'static str,
    first: Option<Term>,
    met_open: Arc<AtomicBool>,
}

impl AggregateFunctionAccumulator for Choice {
    fn accumulate(&mut self, element: Term) {
        let is_text = matches!(&element, Term::Literal(it) if it.datatype() == xsd::STRING);
        let is_fixed = match (self.name, &self.first) {
            (SAMPLE, first) => first.as_ref().is_none_or(|it| *it == element),
            // Stores differ on what is no plain string.
            (CONCATENATION, None) => is_text,
            _ => false,
        };
        self.met_open.fetch_or(!is_fixed, Ordering::Relaxed);
        self.first.get_or_insert(element);
    }

    fn finish(&mut self) -> Option<Term> {
        let of_none = (self.name == CONCATENATION).then(|| Literal::from("").into());
        self.first.take().or(of_none)
    }
}

/// With a flag that is raised when it meets an open value.
pub(super) fn evaluator() -> (QueryEvaluator, Arc<AtomicBool>) {
    let met_open = Arc::<AtomicBool>::default();
    let flag = Arc::clone(&met_open);
    let mut evaluator =
        QueryEvaluator::new().with_custom_function(NamedNode::new_unchecked(UNKNOWN), move |_| {
            flag.store(true, Ordering::Relaxed);
            None
        });
    for name in [SAMPLE, CONCATENATION, UNKNOWN] {
        let flag = Arc::clone(&met_open);
        evaluator =
            evaluator.with_custom_aggregate_function(NamedNode::new_unchecked(name), move || {
                Box::new(Choice {
                    name,
                    first: None,
                    met_open: Arc::clone(&flag),
                })
            });
    }
    (evaluator, met_open)
}
