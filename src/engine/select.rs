//! Unions of basic graph patterns, for engines that have no SPARQL of their own.

use oxrdf::{Graph, NamedOrBlankNodeRef, TermRef, TripleRef, Variable};
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};
use spargebra::{Query, SparqlParser};

use crate::results::{EngineError, Refusal};

pub(super) struct Select {
    /// In the order of the SELECT clause. Empty for ASK.
    pub variables: Vec<Variable>,
    pattern: GraphPattern,
}

/// The values of variables and blank nodes, in the order in which they were bound.
type Bindings<'a> = Vec<(&'a TermPattern, TermRef<'a>)>;

impl Select {
    pub fn parse(sparql: &str) -> Result<Self, EngineError> {
        let (mut pattern, returns) = match SparqlParser::new().parse_query(sparql) {
            Ok(Query::Select { pattern, .. }) => (pattern, true),
            Ok(Query::Ask { pattern, .. }) => (pattern, false),
            Ok(_) => return Err(Refusal::NotSelectOrAsk.into()),
            Err(error) => {
                return Err(Refusal::NotSparql {
                    cause: error.to_string(),
                }
                .into());
            }
        };
        loop {
            match pattern {
                GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } => {
                    pattern = *inner
                }
                GraphPattern::Project { inner, variables } => {
                    let variables = if returns { variables } else { Vec::new() };
                    return Ok(Self {
                        variables,
                        pattern: *inner,
                    });
                }
                _ if returns => return Err(Refusal::NotUnionOfPatterns.into()),
                _ => {
                    return Ok(Self {
                        variables: Vec::new(),
                        pattern,
                    });
                }
            }
        }
    }

    pub fn evaluate(&self, graph: &Graph) -> Result<Vec<Vec<String>>, EngineError> {
        let returned: Vec<TermPattern> = self.variables.iter().cloned().map(Into::into).collect();
        let mut rows = Vec::new();
        for branch in branches(&self.pattern)? {
            join(graph, &branch, &mut Vec::new(), &mut |bindings| {
                let text = |variable| value(variable, bindings).map(|term| term.to_string());
                rows.push(returned.iter().map(text).collect::<Option<Vec<_>>>());
            });
        }
        rows.into_iter()
            .collect::<Option<_>>()
            .ok_or(Refusal::UnboundVariable.into())
    }
}

fn branches(pattern: &GraphPattern) -> Result<Vec<Vec<&TriplePattern>>, EngineError> {
    match pattern {
        GraphPattern::Bgp { patterns } => {
            let named = |p: &TriplePattern| matches!(p.predicate, NamedNodePattern::NamedNode(_));
            if patterns.iter().all(named) {
                Ok(vec![patterns.iter().collect()])
            } else {
                Err(Refusal::VariableAsProperty.into())
            }
        }
        GraphPattern::Union { left, right } => Ok([branches(left)?, branches(right)?].concat()),
        GraphPattern::Join { left, right } => {
            let (left, right) = (branches(left)?, branches(right)?);
            let pairs = left
                .iter()
                .flat_map(|l| right.iter().map(move |r| [&l[..], r].concat()));
            Ok(pairs.collect())
        }
        _ => Err(Refusal::NotUnionOfPatterns.into()),
    }
}

fn value<'a>(term: &'a TermPattern, bindings: &Bindings<'a>) -> Option<TermRef<'a>> {
    match term {
        TermPattern::NamedNode(node) => Some(node.into()),
        TermPattern::Literal(literal) => Some(literal.into()),
        _ => bindings
            .iter()
            .find(|(name, _)| *name == term)
            .map(|(_, value)| *value),
    }
}

fn join<'a>(
    graph: &'a Graph,
    patterns: &[&'a TriplePattern],
    bindings: &mut Bindings<'a>,
    found: &mut dyn FnMut(&Bindings<'_>),
) {
    // Following a bound variable beats scanning a class, which would make cross products.
    let selectivity = |index: &usize| {
        let TriplePattern {
            subject, object, ..
        } = patterns[*index];
        let joined = |term| bindings.iter().any(|(name, _)| *name == term);
        let known = [subject, object]
            .into_iter()
            .filter_map(|term| value(term, bindings));
        (joined(subject) || joined(object), known.count())
    };
    let Some(next) = (0..patterns.len()).max_by_key(selectivity) else {
        return found(bindings);
    };
    let mut rest = patterns.to_vec();
    let pattern = rest.swap_remove(next);
    let bound = bindings.len();
    for triple in candidates(graph, pattern, bindings) {
        if bind(&pattern.subject, triple.subject.into(), bindings)
            && bind(&pattern.object, triple.object, bindings)
        {
            join(graph, &rest, bindings, found);
        }
        bindings.truncate(bound);
    }
}

fn bind<'a>(term: &'a TermPattern, to: TermRef<'a>, bindings: &mut Bindings<'a>) -> bool {
    let known = value(term, bindings);
    if known.is_none() {
        bindings.push((term, to));
    }
    known.is_none_or(|known| known == to)
}

fn candidates<'a>(
    graph: &'a Graph,
    pattern: &'a TriplePattern,
    bindings: &Bindings<'a>,
) -> Vec<TripleRef<'a>> {
    let NamedNodePattern::NamedNode(property) = &pattern.predicate else {
        return Vec::new();
    };
    let from = |subject: NamedOrBlankNodeRef<'a>| {
        let objects = graph.objects_for_subject_predicate(subject, property);
        objects
            .map(|object| TripleRef::new(subject, property, object))
            .collect()
    };
    match (
        value(&pattern.subject, bindings),
        value(&pattern.object, bindings),
    ) {
        (Some(TermRef::NamedNode(subject)), _) => from(subject.into()),
        (Some(TermRef::BlankNode(subject)), _) => from(subject.into()),
        (Some(_), _) => Vec::new(),
        (None, Some(object)) => graph
            .subjects_for_predicate_object(property, object)
            .map(|subject| TripleRef::new(subject, property, object))
            .collect(),
        (None, None) => graph.triples_for_predicate(property).collect(),
    }
}
