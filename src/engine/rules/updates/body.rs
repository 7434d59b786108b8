//! A WHERE clause as a union of rule bodies.

use oxrdf::Variable;
use rustc_hash::FxHashMap;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{GroundTerm, TermPattern};

use super::paths;
use crate::engine::rules::program::{Id, Pattern, Program, Scoped, Slot, Step, VISIBLE};
use crate::results::RuleFlaw;

/// Joins of UNION and VALUES multiply out.
const MAX_BRANCHES: usize = 10_000;

/// The variables and blank nodes of one query or subquery, to their positions in a binding.
pub(super) type Names = FxHashMap<TermPattern, usize>;

#[derive(Clone, Default)]
pub(super) struct Branch {
    pub premises: Vec<Pattern>,
    pub steps: Vec<Step>,
    /// The variables that it can bind. A BIND has a position of its own, since it may fail.
    scope: Vec<(Variable, usize)>,
}

impl Branch {
    pub fn position(&self, name: &Variable) -> Option<usize> {
        self.scope.iter().find(|it| it.0 == *name).map(|it| it.1)
    }

    fn scoped(&self, expression: &Expression) -> Scoped {
        // The evaluator has an algebra of its own, into which only patterns can be turned.
        let binding = GraphPattern::Extend {
            inner: Box::default(),
            variable: Variable::new_unchecked("value"),
            expression: expression.clone(),
        };
        let sparopt::algebra::GraphPattern::Extend { expression, .. } = (&binding).into() else {
            unreachable!("a BIND stays one");
        };
        Scoped {
            expression,
            scope: self.scope.clone(),
        }
    }
}

pub(super) struct Body<'a> {
    pub program: &'a mut Program,
    pub variables: usize,
}

impl<'a> Body<'a> {
    pub fn new(program: &'a mut Program) -> Self {
        Self {
            program,
            variables: 0,
        }
    }

    pub fn new_variable(&mut self) -> usize {
        self.variables += 1;
        self.variables - 1
    }

    pub fn slot(&mut self, term: &TermPattern, names: &mut Names) -> Slot {
        match term {
            TermPattern::NamedNode(iri) => Slot::Constant(self.program.constant(iri.clone())),
            TermPattern::Literal(literal) => Slot::Constant(self.program.constant(literal.clone())),
            name => Slot::Variable(
                *names
                    .entry(name.clone())
                    .or_insert_with(|| self.new_variable()),
            ),
        }
    }

    fn add_premise(
        &mut self,
        branch: &mut Branch,
        context: Id,
        terms: [&TermPattern; 3],
        names: &mut Names,
    ) {
        let slots = terms.map(|term| self.slot(term, names));
        branch.premises.push(Pattern { context, slots });
        for pair in terms.into_iter().zip(slots) {
            if let (TermPattern::Variable(name), Slot::Variable(position)) = pair
                && branch.position(name).is_none()
            {
                branch.scope.push((name.clone(), position));
            }
        }
    }

    pub fn branches(
        &mut self,
        pattern: &GraphPattern,
        names: &mut Names,
    ) -> Result<Vec<Branch>, RuleFlaw> {
        use GraphPattern as P;
        let not_monotone = |keyword: &str| Err(RuleFlaw::NotMonotone(keyword.into()));
        let mut only = Branch::default();
        Ok(match pattern {
            P::Bgp { patterns } => {
                for it in patterns {
                    let terms = [&it.subject, &it.predicate.clone().into(), &it.object];
                    self.add_premise(&mut only, VISIBLE, terms, names);
                }
                vec![only]
            }
            P::Path {
                subject,
                path,
                object,
            } => {
                let ends = [subject, object].map(|term| self.slot(term, names));
                let context = paths::define(path, ends, self.program);
                self.add_premise(&mut only, context, [subject, subject, object], names);
                vec![only]
            }
            P::Values {
                variables,
                bindings,
            } => {
                let rows = bindings.iter();
                rows.map(|row| self.row(variables, row, names)).collect()
            }
            P::Union { left, right } => {
                [self.branches(left, names)?, self.branches(right, names)?].concat()
            }
            P::Join { left, right } => {
                let (left, right) = (self.branches(left, names)?, self.branches(right, names)?);
                if left.len() * right.len() > MAX_BRANCHES {
                    return Err(RuleFlaw::TooManyBranches(MAX_BRANCHES));
                }
                let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
                pairs.map(|(a, b)| self.join(a.clone(), b)).collect()
            }
            P::Filter { expr, inner } => {
                check(expr)?;
                let mut branches = self.branches(inner, names)?;
                for branch in &mut branches {
                    branch.steps.push(Step::Filter(branch.scoped(expr)));
                }
                branches
            }
            P::Extend {
                inner,
                variable,
                expression,
            } => {
                check(expression)?;
                let (mut branches, position) = (self.branches(inner, names)?, self.new_variable());
                for branch in &mut branches {
                    branch
                        .steps
                        .push(Step::Bind(position, branch.scoped(expression)));
                    branch.scope.push((variable.clone(), position));
                }
                branches
            }
            P::Project { inner, variables } => {
                let mut own = Names::default();
                for name in variables.iter().cloned().map(TermPattern::from) {
                    self.slot(&name, names);
                    own.insert(name.clone(), names[&name]);
                }
                let mut branches = self.branches(inner, &mut own)?;
                for branch in &mut branches {
                    branch.scope.retain(|it| variables.contains(&it.0));
                }
                branches
            }
            P::Distinct { inner } | P::Reduced { inner } | P::OrderBy { inner, .. } => {
                self.branches(inner, names)?
            }
            P::LeftJoin { .. } => return not_monotone("OPTIONAL"),
            P::Minus { .. } => return not_monotone("MINUS"),
            P::Slice { .. } => return not_monotone("LIMIT or OFFSET"),
            P::Group { .. } => return not_monotone("GROUP BY or an aggregate"),
            P::Graph { .. } => return Err(RuleFlaw::OtherGraph("GRAPH".into())),
            P::Service { .. } => return Err(RuleFlaw::OtherGraph("SERVICE".into())),
            #[allow(unreachable_patterns, reason = "a feature of the parser adds LATERAL")]
            _ => return Err(RuleFlaw::Unsupported("LATERAL".into())),
        })
    }

    /// Each value is the one fact of a context, so that the join can start from it.
    fn row(
        &mut self,
        variables: &[Variable],
        row: &[Option<GroundTerm>],
        names: &mut Names,
    ) -> Branch {
        let mut branch = Branch::default();
        for (name, value) in variables.iter().zip(row) {
            if let Some(value) = value {
                let (context, id) = (
                    self.program.new_context(),
                    self.program.constant(value.clone()),
                );
                self.program.axioms.push([context, id, id, id]);
                self.add_premise(&mut branch, context, [&name.clone().into(); 3], names);
            }
        }
        branch
    }

    fn join(&mut self, mut joined: Branch, other: &Branch) -> Branch {
        joined.premises.extend(&other.premises);
        joined.steps.extend(other.steps.iter().cloned());
        for (name, position) in &other.scope {
            match joined.scope.iter_mut().find(|it| it.0 == *name) {
                None => joined.scope.push((name.clone(), *position)),
                Some((_, own)) if own == position => {}
                Some((_, own)) => {
                    let both = self.new_variable();
                    joined.steps.push(Step::Join([*own, *position, both]));
                    *own = both;
                }
            }
        }
        joined
    }
}

/// Whether every solution has a value for the variable. It may say no where that is hard to see.
pub(super) fn always_binds(pattern: &GraphPattern, name: &Variable) -> bool {
    use GraphPattern as P;
    match pattern {
        P::Bgp { .. } | P::Path { .. } => {
            let mut is_bound = false;
            pattern.on_in_scope_variable(|it| is_bound |= it == name);
            is_bound
        }
        P::Join { left, right } => always_binds(left, name) || always_binds(right, name),
        P::Union { left, right } => always_binds(left, name) && always_binds(right, name),
        P::Filter { inner, .. } | P::Extend { inner, .. } => always_binds(inner, name),
        _ => false,
    }
}

/// The value of an expression must depend on the values of its variables and on nothing else.
fn check(expression: &Expression) -> Result<(), RuleFlaw> {
    use Expression as E;
    match expression {
        E::NamedNode(_) | E::Literal(_) | E::Variable(_) | E::Bound(_) => Ok(()),
        E::Not(inner) if matches!(**inner, E::Exists(_)) => {
            Err(RuleFlaw::NotMonotone("NOT EXISTS".into()))
        }
        E::Exists(_) => Err(RuleFlaw::Unsupported("EXISTS".into())),
        E::UnaryPlus(inner) | E::UnaryMinus(inner) | E::Not(inner) => check(inner),
        E::Or(a, b)
        | E::And(a, b)
        | E::Equal(a, b)
        | E::SameTerm(a, b)
        | E::Greater(a, b)
        | E::GreaterOrEqual(a, b)
        | E::Less(a, b)
        | E::LessOrEqual(a, b)
        | E::Add(a, b)
        | E::Subtract(a, b)
        | E::Multiply(a, b)
        | E::Divide(a, b) => check(a).and_then(|()| check(b)),
        E::If(a, b, c) => [a, b, c].into_iter().try_for_each(|it| check(it)),
        E::In(first, rest) => check(first).and_then(|()| rest.iter().try_for_each(check)),
        E::Coalesce(all) => all.iter().try_for_each(check),
        E::FunctionCall(function, arguments) => match function {
            Function::Rand
            | Function::Now
            | Function::Uuid
            | Function::StrUuid
            | Function::BNode => Err(RuleFlaw::NotRepeatable(function.to_string())),
            Function::Custom(iri) if !is_cast(iri.as_str()) => {
                Err(RuleFlaw::Unsupported(iri.to_string()))
            }
            _ => arguments.iter().try_for_each(check),
        },
    }
}

/// The casts of SPARQL 1.1, section 17.5.
fn is_cast(iri: &str) -> bool {
    let casts = [
        "boolean", "double", "float", "decimal", "integer", "dateTime", "string",
    ];
    let local = iri.strip_prefix("http://www.w3.org/2001/XMLSchema#");
    local.is_some_and(|it| casts.contains(&it))
}
