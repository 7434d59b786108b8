//! SPARQL on a closure, read in place: a copy for each test would cost more than the test.

use std::rc::Rc;

use oxrdf::Term;
use spareval::{InternalQuad, QueryEvaluator, QueryResults, QueryableDataset};

use super::clock::Clock;
use super::facts::Facts;
use super::program::{ANY, Id, VISIBLE};
use crate::engine::UNBOUND;
use crate::engine::select::Select;
use crate::results::{EngineError, Refusal};

/// A cross product would otherwise fill the memory before the time is up.
const MAX_ROWS: usize = 5_000_000;

pub(super) fn rows(
    select: &Select,
    facts: &Facts<'_>,
    clock: &Clock,
) -> Result<Vec<Vec<String>>, EngineError> {
    let rows = evaluate(select, Closure { facts, clock });
    // Inside EXISTS and aggregates, an error of the data set does not reach the caller.
    clock.look()?;
    rows.map_err(|cause| Refusal::Unevaluated { cause }.into())
}

fn evaluate(select: &Select, closure: Closure<'_>) -> Result<Vec<Vec<String>>, String> {
    let evaluator = QueryEvaluator::new();
    let results = evaluator.prepare(&select.query).execute(closure);
    let solutions = match results.map_err(|error| error.to_string())? {
        QueryResults::Boolean(holds) => return Ok(vec![Vec::new(); usize::from(holds)]),
        QueryResults::Solutions(solutions) => solutions,
        QueryResults::Graph(_) => return Err("it gives no rows".into()),
    };
    let mut rows = Vec::new();
    for solution in solutions {
        let solution = solution.map_err(|error| error.to_string())?;
        let cell = |it| solution.get(it).map_or(UNBOUND.to_owned(), Term::to_string);
        rows.push(select.variables.iter().map(cell).collect());
        if rows.len() > MAX_ROWS {
            return Err("it has too many matches".into());
        }
    }
    Ok(rows)
}

#[derive(Clone, Copy)]
struct Closure<'a> {
    facts: &'a Facts<'a>,
    clock: &'a Clock,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Node {
    Stored(Id),
    Other(Rc<Term>),
}

impl<'a> QueryableDataset<'a> for Closure<'a> {
    type InternalTerm = Node;
    type Error = EngineError;

    fn internal_quads_for_pattern(
        &self,
        subject: Option<&Node>,
        predicate: Option<&Node>,
        object: Option<&Node>,
        graph_name: Option<Option<&Node>>,
    ) -> impl Iterator<Item = Result<InternalQuad<Node>, EngineError>> + use<'a> {
        let Self { facts, clock } = *self;
        let [s, p, o] = [subject, predicate, object].map(|node| match node {
            None => ANY,
            Some(Node::Stored(id)) => *id,
            // No term has this number.
            Some(Node::Other(_)) => ANY - 1,
        });
        let candidates = (graph_name == Some(None)).then(|| facts.candidates([VISIBLE, s, p, o]));
        // Rules may go through triples that RDF has no place for, and a store would not return.
        let is_rdf = |s, p| !facts.term(s).is_literal() && facts.term(p).is_named_node();
        let found = candidates.into_iter().flat_map(|it| it.iter());
        found
            .filter(move |fact| (o == ANY || o == fact[3]) && is_rdf(fact[1], fact[2]))
            .map(move |[_, s, p, o]| {
                clock.tick().map(|()| InternalQuad {
                    subject: Node::Stored(s),
                    predicate: Node::Stored(p),
                    object: Node::Stored(o),
                    graph_name: None,
                })
            })
    }

    fn internalize_term(&self, term: Term) -> Result<Node, EngineError> {
        let stored = self.facts.find(&term);
        Ok(stored.map_or_else(|| Node::Other(term.into()), Node::Stored))
    }

    fn externalize_term(&self, node: Node) -> Result<Term, EngineError> {
        Ok(match node {
            Node::Stored(id) => self.facts.term(id).clone(),
            Node::Other(term) => Rc::unwrap_or_clone(term),
        })
    }
}
