//! Recognises the SPARQL queries that are unions of conjunctive queries.

use oxrdf::vocab::rdf;
use spargebra::Query;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::pattern::{Node, Pattern, Union};

/// Joins of unions multiply out.
const MAX_BRANCHES: usize = 1024;

/// The pattern as a union of basic graph patterns, if it is one and has no more branches than that.
pub(crate) fn branches(pattern: &GraphPattern, max: usize) -> Option<Vec<Vec<&TriplePattern>>> {
    match pattern {
        GraphPattern::Bgp { patterns } => Some(vec![patterns.iter().collect()]),
        GraphPattern::Union { left, right } => {
            Some([branches(left, max)?, branches(right, max)?].concat())
        }
        GraphPattern::Join { left, right } => {
            let (left, right) = (branches(left, max)?, branches(right, max)?);
            let pairs = left
                .iter()
                .flat_map(|a| right.iter().map(move |b| [&a[..], b].concat()));
            (left.len() * right.len() <= max).then(|| pairs.collect())
        }
        _ => None,
    }
}

/// `None` unless it is SELECT or ASK over basic patterns and UNION, with no variable as a class or property.
pub(super) fn of(query: &Query) -> Option<Union> {
    let (Query::Select { pattern, .. } | Query::Ask { pattern, .. }) = query else {
        return None;
    };
    let mut pattern = pattern;
    if let GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } = pattern {
        pattern = inner;
    }
    let mut returned = Vec::new();
    if let GraphPattern::Project { inner, variables } = pattern {
        let selected = variables
            .iter()
            .filter(|_| matches!(query, Query::Select { .. }));
        returned.extend(selected.map(|variable| variable.as_str().to_owned()));
        pattern = inner;
    }
    let branch = |triples: Vec<&TriplePattern>| triples.into_iter().map(read).collect();
    let branches = branches(pattern, MAX_BRANCHES)?.into_iter().map(branch);
    Some(Union {
        returned,
        branches: branches.collect::<Option<_>>()?,
    })
}

fn read(triple: &TriplePattern) -> Option<Pattern> {
    let node = |term: &TermPattern| match term {
        TermPattern::NamedNode(name) => Node::Iri(name.as_str().to_owned()),
        TermPattern::BlankNode(blank) => Node::Blank(blank.as_str().to_owned()),
        TermPattern::Literal(literal) => Node::Literal(literal.clone()),
        TermPattern::Variable(variable) => Node::Variable(variable.as_str().to_owned()),
    };
    let (iri, object) = match (&triple.predicate, &triple.object) {
        (NamedNodePattern::NamedNode(property), object) if *property != rdf::TYPE => {
            (property, Some(node(object)))
        }
        (NamedNodePattern::NamedNode(_), TermPattern::NamedNode(class)) => (class, None),
        _ => return None,
    };
    Some(Pattern {
        iri: iri.as_str().to_owned(),
        subject: node(&triple.subject),
        object,
        offset: 0,
    })
}
