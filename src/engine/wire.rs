//! The adapter protocol's messages. A reply that is not exactly right is an error.

use std::str::FromStr;

use oxrdf::Term;
use serde::Deserialize;
use serde_json::json;

use super::{Greeting, Reply, Request, Supports, UNBOUND};
use crate::results::{EngineError, Refusal, ReplyFlaw};

#[derive(Deserialize)]
struct Message {
    error: Option<String>,
    name: Option<String>,
    version: Option<serde_json::Value>,
    consistent: Option<bool>,
    rows: Option<Vec<Vec<Option<String>>>>,
    /// Any shape, since an adapter may have had a field of this name for its own use.
    supports: Option<serde_json::Value>,
}

pub(super) fn load_line(tbox: &str) -> String {
    json!({"op": "load", "tbox": tbox}).to_string()
}

/// `patterns` is only for an adapter that asked for it: another may take every value for a string.
pub(super) fn request_line(request: Request<'_>, patterns: Option<serde_json::Value>) -> String {
    let mut line = match request.sparql {
        Some(sparql) => json!({"op": "query", "abox": request.abox, "sparql": sparql}),
        None => json!({"op": "consistent", "abox": request.abox}),
    };
    if let Some(patterns) = patterns {
        line["patterns"] = patterns;
    }
    line.to_string()
}

pub(super) fn read_greeting(line: &str) -> Result<Greeting, EngineError> {
    let message = read(line)?;
    let version = match (message.name, message.version) {
        (Some(name), Some(serde_json::Value::String(version))) => format!("{name} {version}"),
        (Some(name), Some(version)) => format!("{name} {version}"),
        _ => return Err(unreadable(line, ReplyFlaw::NoVersion)),
    };
    let listed = message.supports.as_ref().and_then(|it| it.as_array());
    let has = |feature: &str| listed.is_some_and(|all| all.iter().any(|it| it == feature));
    let supports = Supports {
        sparql: has("sparql"),
        patterns: has("patterns"),
    };
    Ok(Greeting { version, supports })
}

/// `width` is the number of returned variables, or `None` if consistency was asked.
pub(super) fn read_reply(line: &str, width: Option<usize>) -> Result<Reply, EngineError> {
    let message = read(line)?;
    match (width, message.consistent, message.rows) {
        (_, Some(false), _) => Ok(Reply::Inconsistent),
        (None, Some(true), _) => Ok(Reply::Consistent),
        (None, None, _) => Err(unreadable(line, ReplyFlaw::NoConsistent)),
        (Some(_), _, None) => Err(unreadable(line, ReplyFlaw::NoRows)),
        (Some(width), _, Some(rows)) => rows
            .iter()
            .map(|row| canonical_row(row, width))
            .collect::<Result<_, _>>()
            .map(sorted_rows)
            .map_err(|flaw| unreadable(line, flaw)),
    }
}

pub(super) fn sorted_rows(mut rows: Vec<Vec<String>>) -> Reply {
    rows.sort_unstable();
    rows.dedup();
    Reply::Rows(rows)
}

fn canonical_row(row: &[Option<String>], width: usize) -> Result<Vec<String>, ReplyFlaw> {
    if row.len() != width {
        return Err(ReplyFlaw::Width {
            terms: row.len(),
            variables: width,
        });
    }
    let canonical = |text: &String| match Term::from_str(text) {
        // oxrdf would also take Turtle's bare numbers and booleans.
        Ok(term) if text.starts_with(['<', '_', '"']) => Ok(term.to_string()),
        _ => Err(ReplyFlaw::NotATerm(excerpt(text))),
    };
    row.iter()
        .map(|cell| cell.as_ref().map_or(Ok(UNBOUND.to_owned()), canonical))
        .collect()
}

fn read(line: &str) -> Result<Message, EngineError> {
    // serde would also read an array as the fields in order.
    if !line.starts_with('{') {
        return Err(unreadable(line, ReplyFlaw::NotAnObject));
    }
    match serde_json::from_str(line) {
        Ok(Message {
            error: Some(error), ..
        }) => Err(Refusal::Said(excerpt(&error)).into()),
        Ok(message) => Ok(message),
        Err(error) => Err(unreadable(line, malformed(error))),
    }
}

pub(super) fn malformed(cause: impl ToString) -> ReplyFlaw {
    ReplyFlaw::Syntax {
        cause: cause.to_string(),
    }
}

pub(super) fn unreadable(reply: &str, flaw: ReplyFlaw) -> EngineError {
    EngineError::UnreadableReply {
        flaw,
        excerpt: excerpt(reply),
    }
}

/// The start of an engine's text, on one line and safe for a terminal.
pub(super) fn excerpt(text: &str) -> String {
    let mut chars = text
        .trim()
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(500).collect();
    if chars.next().is_some() {
        start + "…"
    } else {
        start
    }
}
