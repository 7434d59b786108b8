//! Reads the SPARQL 1.1 Query Results JSON Format.

use oxrdf::{Term, Variable};
use serde_json::Value;
use sparesults::{
    QueryResultsFormat, QueryResultsParser, QuerySolution, SliceQueryResultsParserOutput,
};

use crate::engine::{UNBOUND, cache, wire};
use crate::results::{EngineError, ReplyFlaw};

/// Virtuoso 7.2 answers ASK with a table of this column.
const VIRTUOSO_ASK: &str = "__ASK_RETVAL";

/// Terms as in N-Triples. With no variables, it is the reply to an ASK.
pub(super) fn rows(body: &str, variables: &[Variable]) -> Result<Vec<Vec<String>>, EngineError> {
    let relabelled = body
        .contains("\"bnode\"")
        .then(|| relabelled(body))
        .flatten();
    read(relabelled.as_deref().unwrap_or(body), variables)
        .map_err(|flaw| wire::unreadable(body, flaw))
}

/// A store's labels for blank nodes need not be valid in N-Triples, and `sparesults` refuses such.
fn relabelled(body: &str) -> Option<String> {
    let mut document: Value = serde_json::from_str(body).ok()?;
    let rows = document.pointer_mut("/results/bindings")?.as_array_mut()?;
    let cells = rows
        .iter_mut()
        .filter_map(Value::as_object_mut)
        .flat_map(|row| row.values_mut());
    for cell in cells.filter(|cell| cell["type"] == "bnode") {
        cell["value"] = format!("b{}", cache::digest(&[cell["value"].as_str()?])).into();
    }
    Some(document.to_string())
}

fn read(body: &str, variables: &[Variable]) -> Result<Vec<Vec<String>>, ReplyFlaw> {
    let parser = QueryResultsParser::from_format(QueryResultsFormat::Json);
    let solutions = match parser.for_slice(body).map_err(wire::malformed)? {
        SliceQueryResultsParserOutput::Boolean(holds) if variables.is_empty() => {
            return Ok(vec![Vec::new(); usize::from(holds)]);
        }
        SliceQueryResultsParserOutput::Boolean(_) => return Err(ReplyFlaw::OtherQuery),
        SliceQueryResultsParserOutput::Solutions(solutions) => solutions,
    };
    // A column that is absent would pass for a variable that is never bound.
    if let Some(absent) = variables
        .iter()
        .find(|it| !solutions.variables().contains(it))
    {
        return Err(ReplyFlaw::NoColumn(absent.to_string()));
    }
    let solutions: Vec<QuerySolution> = solutions
        .collect::<Result<_, _>>()
        .map_err(wire::malformed)?;
    if variables.is_empty() {
        let says_yes = |row: &QuerySolution| matches!(row.get(VIRTUOSO_ASK), Some(Term::Literal(it)) if it.value() == "1");
        let rows = vec![Vec::new(); solutions.len().min(1)];
        return solutions
            .iter()
            .all(says_yes)
            .then_some(rows)
            .ok_or(ReplyFlaw::OtherQuery);
    }
    let row = |solution: &QuerySolution| {
        let cell = |variable| {
            solution
                .get(variable)
                .map_or(UNBOUND.to_owned(), Term::to_string)
        };
        variables.iter().map(cell).collect()
    };
    Ok(solutions.iter().map(row).collect())
}
