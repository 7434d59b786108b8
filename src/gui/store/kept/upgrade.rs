//! Reads what version 0.1.0 kept. That had verdicts without proofs, and sentences where there are
//! now types. Each function reshapes the JSON of one of its types in place.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::Read;

/// A part that cannot be read is left out, and the rest is carried.
pub(super) fn from_0_1(bytes: &[u8]) -> Option<Read> {
    let mut old: Value = serde_json::from_slice(bytes).ok()?;
    let lacuna = old["lacuna"]
        .as_str()
        .filter(|it| *it == "0.1.0")?
        .to_owned();
    Some(Read {
        lacuna,
        download: old["download"] == true,
        checks: carry_each(&mut old, "/checks", check),
        comparisons: carry_each(&mut old, "/comparisons", comparison),
        repairs: carry_each(&mut old, "/repairs", repair),
        counted: old.get_mut("counted").and_then(|it| carry(it, counted)),
        causes: old.get_mut("causes").and_then(|it| carry(it, causes)),
        misses: Vec::new(),
    })
}

fn carry<T: DeserializeOwned>(old: &mut Value, reshape: fn(&mut Value)) -> Option<T> {
    reshape(old);
    serde_json::from_value(old.take()).ok()
}

fn carry_each<T: DeserializeOwned>(old: &mut Value, list: &str, reshape: fn(&mut Value)) -> Vec<T> {
    each(old, list)
        .filter_map(|it| carry(it, reshape))
        .collect()
}

fn each<'a>(value: &'a mut Value, list: &str) -> impl Iterator<Item = &'a mut Value> + use<'a> {
    value
        .pointer_mut(list)
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
}

/// Does nothing where the value is absent or `null`.
fn at(value: &mut Value, pointer: &str, reshape: fn(&mut Value)) {
    if let Some(part) = value.pointer_mut(pointer).filter(|it| !it.is_null()) {
        reshape(part);
    }
}

fn take(value: &mut Value, field: &str) -> Value {
    value.get_mut(field).map(Value::take).unwrap_or_default()
}

/// Unlike indexing, it does not panic on a damaged file.
fn set(value: &mut Value, field: &str, new: Value) {
    if let Some(object) = value.as_object_mut() {
        object.insert(field.to_owned(), new);
    }
}

fn sentence(text: &mut Value) {
    *text = json!({ "Earlier": text.take() });
}

fn reasons(reason: &Value) -> Value {
    Value::from_iter(reason.as_str().map(|text| json!({ "Earlier": text })))
}

fn conclusion(verdict: &Value, reason: &Value) -> Value {
    match verdict.as_str() {
        Some("complete") => json!("Earlier"),
        Some("undecided") => json!({ "Open": reasons(reason) }),
        _ => json!({ "Open": [] }),
    }
}

/// A row, its basis and its result.
fn check(check: &mut Value) {
    let is_consistency_assumed = check[1]["options"]["assume_consistent"] == true;
    each(check, "/2/scope").for_each(sentence);
    for note in each(check, "/2/rewriting/notes") {
        *note = json!({ "for_consistency": false, "shortfall": { "Earlier": note.take() } });
    }
    for part in ["query", "program", "bottom"] {
        each(check, &format!("/2/rewriting/{part}_rules")).for_each(rule);
    }
    for it in each(check, "/2/cells") {
        cell(it, is_consistency_assumed);
    }
}

fn rule(rule: &mut Value) {
    each(rule, "/conditions").for_each(sentence);
}

fn cell(cell: &mut Value, is_consistency_assumed: bool) {
    each(cell, "/outcomes").for_each(|outcome| at(outcome, "/error", sentence));
    each(cell, "/counterexamples").for_each(counterexample);
    for entity in each(cell, "/entities") {
        let finding = match &entity["counterexample"] {
            Value::Null => {
                json!({ "Unrefuted": conclusion(&entity["verdict"], &entity["reason"]) })
            }
            index => json!({ "Refuted": index }),
        };
        set(entity, "finding", finding);
    }
    let evidence = json!({
        "answers": conclusion(&cell["answers"], &cell["reason"]),
        "consistency": conclusion(&cell["consistency"], &cell["reason"]),
        "is_consistency_assumed": is_consistency_assumed,
        "counterexamples": take(cell, "counterexamples"),
        "entities": take(cell, "entities"),
    });
    set(cell, "evidence", evidence);
}

fn counterexample(example: &mut Value) {
    each(example, "/notes").for_each(sentence);
}

/// A row, its basis and its comparison.
fn comparison(comparison: &mut Value) {
    each(comparison, "/2/scope").for_each(sentence);
    for pair in each(comparison, "/2/pairs") {
        at(pair, "/left_misses", counterexample);
        at(pair, "/right_misses", counterexample);
        let conclusion = match pair["proved"].as_bool() {
            Some(true) => json!("Earlier"),
            _ => json!({ "Open": reasons(&pair["reason"]) }),
        };
        set(pair, "conclusion", conclusion);
    }
}

fn repair(repair: &mut Value) {
    let target = take(repair, "mending");
    set(repair, "target", target);
    for own in each(repair, "/reasoners") {
        each(own, "/rules").for_each(|it| at(it, "/rule", rule));
        for query in each(own, "/queries") {
            each(query, "/notes").for_each(sentence);
            for stage in [
                "/before",
                "/with_axioms",
                "/with_rules",
                "/rewriting/judgement",
            ] {
                at(query, stage, |judgement| {
                    let reasons = reasons(&judgement["reason"]);
                    set(judgement, "reasons", reasons);
                });
            }
        }
    }
}

fn counted(counted: &mut Value) {
    at(counted, "/check", |check| {
        set(check, "refutations", json!([]))
    });
    each(counted, "/check/notes").for_each(sentence);
    each(counted, "/check/contradictions").for_each(|it| at(it, "/1", explanation));
    for query in each(counted, "/check/queries") {
        at(query, "/lower_bound", sentence);
        for cell in each(query, "/cells") {
            at(cell, "/returned/Err", sentence);
            each(cell, "/missed").for_each(explained);
        }
    }
}

/// The rows, and the causes.
fn causes(causes: &mut Value) {
    each(causes, "/1/causes").for_each(explained);
}

fn explained(holder: &mut Value) {
    at(holder, "/example", counterexample);
    at(holder, "/explanation", explanation);
}

fn explanation(explanation: &mut Value) {
    for step in each(explanation, "/steps") {
        each(step, "/claim/all").for_each(statement);
        for case in each(step, "/claim/either") {
            each(case, "").for_each(statement);
        }
    }
}

fn statement(statement: &mut Value) {
    at(statement, "/nested/1", |number| {
        *number = json!(number.as_str().and_then(|it| it.parse::<usize>().ok()));
    });
    for (old, new) in [("within", "Within"), ("distinct-values", "DistinctValues")] {
        if let Some(terms) = statement.get(old) {
            *statement = json!({ "condition": { new: terms } });
        }
    }
}
