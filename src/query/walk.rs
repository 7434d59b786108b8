//! Ways through spargebra's trees, which have no visitor.

use oxrdf::Variable;
use spargebra::Query;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern};
use spargebra::term::{NamedNodePattern, TermPattern};

/// Defines a function for shared references and one for unique ones.
macro_rules! both_ways {
    ($shared:ident, $unique:ident, |$node:ident: $from:ty| -> $to:ty $body:block) => {
        pub(super) fn $shared($node: &$from) -> Vec<&$to> $body
        pub(super) fn $unique($node: &mut $from) -> Vec<&mut $to> $body
    };
}

both_ways!(
    operands,
    operands_mut,
    |expression: Expression| -> Expression {
        use Expression::*;
        match expression {
            NamedNode(_) | Literal(_) | Variable(_) | Bound(_) | Exists(_) => Vec::new(),
            Or(a, b)
            | And(a, b)
            | Equal(a, b)
            | SameTerm(a, b)
            | Greater(a, b)
            | GreaterOrEqual(a, b)
            | Less(a, b)
            | LessOrEqual(a, b)
            | Add(a, b)
            | Subtract(a, b)
            | Multiply(a, b)
            | Divide(a, b) => vec![a, b],
            UnaryPlus(a) | UnaryMinus(a) | Not(a) => vec![a],
            If(a, b, c) => vec![a, b, c],
            Coalesce(list) | FunctionCall(_, list) => IntoIterator::into_iter(list).collect(),
            In(first, list) => {
                let mut all = Vec::from_iter(list);
                all.insert(0, first);
                all
            }
        }
    }
);

both_ways!(
    children,
    children_mut,
    |pattern: GraphPattern| -> GraphPattern {
        use GraphPattern::*;
        match pattern {
            Bgp { .. } | Path { .. } | Values { .. } => Vec::new(),
            Join { left, right }
            | LeftJoin { left, right, .. }
            | Union { left, right }
            | Minus { left, right } => vec![left, right],
            Filter { inner, .. }
            | Graph { inner, .. }
            | Extend { inner, .. }
            | OrderBy { inner, .. }
            | Project { inner, .. }
            | Distinct { inner }
            | Reduced { inner }
            | Slice { inner, .. }
            | Group { inner, .. }
            | Service { inner, .. } => vec![inner],
        }
    }
);

both_ways!(
    expressions,
    expressions_mut,
    |pattern: GraphPattern| -> Expression {
        match pattern {
            GraphPattern::Filter {
                expr: expression, ..
            }
            | GraphPattern::Extend { expression, .. }
            | GraphPattern::LeftJoin {
                expression: Some(expression),
                ..
            } => vec![expression],
            GraphPattern::Group { aggregates, .. } => IntoIterator::into_iter(aggregates)
                .filter_map(|(_, aggregate)| match aggregate {
                    AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                    AggregateExpression::CountSolutions { .. } => None,
                })
                .collect(),
            _ => Vec::new(),
        }
    }
);

pub(super) fn pattern_of(query: &Query) -> &GraphPattern {
    let (Query::Select { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }
    | Query::Ask { pattern, .. }) = query;
    pattern
}

pub(super) fn pattern_of_mut(query: &mut Query) -> &mut GraphPattern {
    let (Query::Select { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }
    | Query::Ask { pattern, .. }) = query;
    pattern
}

/// It and all within it, short of the patterns of EXISTS.
pub(super) fn subexpressions(expression: &Expression) -> Vec<&Expression> {
    let (mut all, mut next) = (vec![expression], 0);
    while let Some(part) = all.get(next) {
        all.extend(operands(part));
        next += 1;
    }
    all
}

/// It and all within it, those of EXISTS too. Each comes before its parts.
pub(super) fn subpatterns(pattern: &GraphPattern) -> Vec<&GraphPattern> {
    let (mut all, mut next) = (vec![pattern], 0);
    while let Some(&part) = all.get(next) {
        all.extend(children(part));
        for expression in expressions(part).into_iter().flat_map(subexpressions) {
            if let Expression::Exists(inner) = expression {
                all.push(inner);
            }
        }
        next += 1;
    }
    all
}

/// Those outside EXISTS.
pub(super) fn variables_of(expression: &Expression) -> impl Iterator<Item = &Variable> {
    subexpressions(expression)
        .into_iter()
        .filter_map(|part| match part {
            Expression::Variable(name) | Expression::Bound(name) => Some(name),
            _ => None,
        })
}

/// The variables that this one node matches with the data or with a table.
pub(super) fn matched(pattern: &GraphPattern) -> Vec<&Variable> {
    fn of(term: &TermPattern) -> Option<&Variable> {
        if let TermPattern::Variable(name) = term {
            Some(name)
        } else {
            None
        }
    }
    let mut all = Vec::new();
    match pattern {
        GraphPattern::Bgp { patterns } => {
            for triple in patterns {
                all.extend(of(&triple.subject).into_iter().chain(of(&triple.object)));
                if let NamedNodePattern::Variable(name) = &triple.predicate {
                    all.push(name);
                }
            }
        }
        GraphPattern::Path {
            subject, object, ..
        } => all.extend(of(subject).into_iter().chain(of(object))),
        GraphPattern::Values { variables, .. } => all.extend(variables),
        _ => {}
    }
    all
}

/// Every variable in it, with repeats.
pub(super) fn variables(pattern: &GraphPattern) -> Vec<Variable> {
    let mut all = Vec::new();
    for part in subpatterns(pattern) {
        all.extend(matched(part));
        all.extend(expressions(part).into_iter().flat_map(variables_of));
        match part {
            GraphPattern::Extend { variable, .. } => all.push(variable),
            GraphPattern::Project { variables, .. } | GraphPattern::Group { variables, .. } => {
                all.extend(variables)
            }
            _ => {}
        }
    }
    all.into_iter().cloned().collect()
}
