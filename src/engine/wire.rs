//! The adapter protocol's messages. A reply that is not exactly right is an error.

use std::str::FromStr;

use oxrdf::Term;
use serde::Deserialize;
use serde_json::json;

use super::{Failure, Reply, Request};

#[derive(Deserialize)]
struct Message {
    error: Option<String>,
    name: Option<String>,
    version: Option<serde_json::Value>,
    consistent: Option<bool>,
    rows: Option<Vec<Vec<String>>>,
}

pub(super) fn load_line(tbox: &str) -> String {
    json!({"op": "load", "tbox": tbox}).to_string()
}

pub(super) fn request_line(request: Request<'_>) -> String {
    match request.sparql {
        Some(sparql) => json!({"op": "query", "abox": request.abox, "sparql": sparql}),
        None => json!({"op": "consistent", "abox": request.abox}),
    }
    .to_string()
}

pub(super) fn read_version(line: &str) -> Result<String, Failure> {
    let message = read(line)?;
    match (message.name, message.version) {
        (Some(name), Some(serde_json::Value::String(version))) => Ok(format!("{name} {version}")),
        (Some(name), Some(version)) => Ok(format!("{name} {version}")),
        _ => Err(unreadable(line, "\"name\" and \"version\" are expected")),
    }
}

/// `width` is the number of returned variables, or `None` if consistency was asked.
pub(super) fn read_reply(line: &str, width: Option<usize>) -> Result<Reply, Failure> {
    let message = read(line)?;
    match (width, message.consistent, message.rows) {
        (_, Some(false), _) => Ok(Reply::Inconsistent),
        (None, Some(true), _) => Ok(Reply::Consistent),
        (None, None, _) => Err(unreadable(line, "\"consistent\" is expected")),
        (Some(_), _, None) => Err(unreadable(line, "\"rows\" is expected")),
        (Some(width), _, Some(rows)) => rows
            .iter()
            .map(|row| canonical_row(row, width))
            .collect::<Result<_, _>>()
            .map(sorted_rows)
            .map_err(|cause| unreadable(line, &cause)),
    }
}

pub(super) fn sorted_rows(mut rows: Vec<Vec<String>>) -> Reply {
    rows.sort_unstable();
    rows.dedup();
    Reply::Rows(rows)
}

fn canonical_row(row: &[String], width: usize) -> Result<Vec<String>, String> {
    if row.len() != width {
        return Err(format!(
            "a row has {} terms for {width} variables",
            row.len()
        ));
    }
    row.iter()
        .map(|text| match Term::from_str(text) {
            // oxrdf would also take Turtle's bare numbers and booleans.
            Ok(term) if text.starts_with(['<', '_', '"']) => Ok(term.to_string()),
            _ => Err(format!("{} is not an N-Triples term", excerpt(text))),
        })
        .collect()
}

fn read(line: &str) -> Result<Message, Failure> {
    // serde would also read an array as the fields in order.
    if !line.starts_with('{') {
        return Err(unreadable(line, "it is not a JSON object"));
    }
    match serde_json::from_str(line) {
        Ok(Message {
            error: Some(error), ..
        }) => Err(Failure::Refused(excerpt(&error))),
        Ok(message) => Ok(message),
        Err(error) => Err(unreadable(line, &error.to_string())),
    }
}

pub(super) fn unreadable(reply: &str, cause: &str) -> Failure {
    Failure::Broken(format!(
        "gave an unreadable reply ({cause}): {}",
        excerpt(reply)
    ))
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
