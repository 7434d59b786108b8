//! Reads the SPARQL 1.1 Query Results JSON Format.

use std::collections::HashMap;

use oxrdf::{BlankNode, Literal, NamedNode, Term, Variable};
use serde::Deserialize;

use crate::engine::{cache, wire};
use crate::results::{EngineError, ReplyFlaw};

#[derive(Deserialize)]
struct Document {
    boolean: Option<bool>,
    results: Option<Results>,
}

#[derive(Deserialize)]
struct Results {
    bindings: Vec<HashMap<String, Value>>,
}

#[derive(Deserialize)]
struct Value {
    r#type: String,
    value: String,
    datatype: Option<String>,
    #[serde(rename = "xml:lang")]
    language: Option<String>,
}

/// Terms as in N-Triples. With no variables, it is the reply to an ASK.
pub(super) fn rows(body: &str, variables: &[Variable]) -> Result<Vec<Vec<String>>, EngineError> {
    read(body, variables).map_err(|flaw| wire::unreadable(body, flaw))
}

fn read(body: &str, variables: &[Variable]) -> Result<Vec<Vec<String>>, ReplyFlaw> {
    let document: Document = serde_json::from_str(body).map_err(wire::malformed)?;
    let row = |binding: &HashMap<String, Value>| {
        let cell = |variable: &Variable| match binding.get(variable.as_str()) {
            Some(value) => term(value).map(|term| term.to_string()),
            None => Err(ReplyFlaw::Unbound(variable.to_string())),
        };
        variables.iter().map(cell).collect()
    };
    match (variables.is_empty(), document.boolean, document.results) {
        (true, Some(holds), _) => Ok(vec![Vec::new(); usize::from(holds)]),
        // Virtuoso 7.2 answers ASK with a table.
        (true, None, Some(Results { bindings }))
            if bindings.iter().all(|row| {
                row.get("__ASK_RETVAL")
                    .is_some_and(|cell| cell.value == "1")
            }) =>
        {
            Ok(vec![Vec::new(); bindings.len().min(1)])
        }
        (false, _, Some(results)) => results.bindings.iter().map(row).collect(),
        _ => Err(ReplyFlaw::OtherQuery),
    }
}

fn term(value: &Value) -> Result<Term, ReplyFlaw> {
    let text = &value.value;
    Ok(
        match (value.r#type.as_str(), &value.language, &value.datatype) {
            ("uri", ..) => NamedNode::new(text).map_err(wire::malformed)?.into(),
            // A store's labels need not be valid in N-Triples.
            ("bnode", ..) => BlankNode::new(format!("b{}", cache::digest(&[text])))
                .map_err(wire::malformed)?
                .into(),
            ("literal", Some(tag), _) => Literal::new_language_tagged_literal(text, tag)
                .map_err(wire::malformed)?
                .into(),
            ("literal" | "typed-literal", _, Some(datatype)) => {
                Literal::new_typed_literal(text, NamedNode::new(datatype).map_err(wire::malformed)?)
                    .into()
            }
            ("literal", None, None) => Literal::new_simple_literal(text).into(),
            (other, ..) => return Err(ReplyFlaw::UnknownTermType(other.into())),
        },
    )
}
