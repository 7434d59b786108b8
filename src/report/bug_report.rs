//! A counterexample as files that reproduce it without Lacuna.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use oxrdf::Term as Rdf;

use crate::check::Analysis;
use crate::explain::Reproduction;
use crate::owl::{NameStyle, write};
use crate::registry::Name;
use crate::results::{Term, Triple};
use crate::words::Words;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct BugReport {
    /// Name and text.
    pub files: Vec<(String, String)>,
}

impl BugReport {
    pub fn new(analysis: &Analysis, seen: &Reproduction) -> Self {
        let Reproduction {
            example,
            explanation,
            reasoner,
            ..
        } = seen;
        let ontology = seen.minimal.as_ref().unwrap_or(analysis.ontology());
        let mut files = vec![
            ("ontology.ttl", ontology.tbox_ntriples(&[])),
            (
                "ontology.ofn",
                write::functional(ontology.tbox.iter().map(|own| &own.axiom)),
            ),
            ("data.ttl", Triple::ntriples(&example.abox)),
        ];
        if let (Some(sparql), Some(row)) = (&example.explained_query(), &explanation.answer) {
            files.push(("query.rq", format!("{sparql}\n")));
            files.push(("expected.srj", results_json(sparql, row)));
        }
        files.extend(
            example
                .sparql
                .clone()
                .filter(|_| !example.lacks.is_empty())
                .map(|it| ("whole-query.rq", it)),
        );
        // A command line or an address is the user's own business, and may hold a password.
        let name = match seen.version.clone() {
            Some(version) if Name::parse(reasoner).needs_trust() => version,
            Some(version) => format!("{reasoner} ({version})"),
            None => Name::parse(reasoner).without_target().to_owned(),
        };
        files.insert(0, ("README.txt", read_me(analysis, seen, &name)));
        let files = files
            .into_iter()
            .map(|(name, text)| (name.to_owned(), text));
        Self {
            files: files.collect(),
        }
    }

    /// Makes the folder. One that holds anything is refused, so that nothing is overwritten.
    pub fn write(&self, folder: &Path) -> io::Result<()> {
        fs::create_dir_all(folder)?;
        if fs::read_dir(folder)?.next().is_some() {
            return Err(io::Error::new(
                io::ErrorKind::AlreadyExists,
                "the folder is not empty",
            ));
        }
        self.files
            .iter()
            .try_for_each(|(name, text)| fs::write(folder.join(name), text))
    }
}

fn read_me(analysis: &Analysis, seen: &Reproduction, reasoner: &str) -> String {
    let (explanation, words) = (
        &seen.explanation,
        Words::new(analysis.ontology(), NameStyle::Names),
    );
    let mut text = match &explanation.answer {
        Some(row) => format!(
            "{reasoner} misses an answer\n\n\
                 Load ontology.ttl and data.ttl with reasoning on, and run query.rq.\n\
                 Expected: the results include {} (expected.srj).\nSeen: they do not.\n",
            words.row(row)
        ),
        None => format!(
            "{reasoner} misses a contradiction\n\n\
                 Load ontology.ttl and data.ttl with reasoning on, and ask whether they are consistent.\n\
                 Expected: inconsistent.\nSeen: consistent.\n"
        ),
    };
    text.push_str(if seen.minimal.is_some() { "\nThe ontology holds only the axioms that the proof uses."
        } else {
            "\nThe ontology is whole: the failure did not show with only the axioms that the proof uses."
        });
    text.push_str(
        " ontology.ofn has the same axioms in OWL functional syntax.\n\nWhy it follows:\n\n",
    );
    for line in words.proof(explanation) {
        _ = writeln!(text, "  {line}");
    }
    if let Some(missed) = &explanation.missed {
        _ = writeln!(
            text,
            "\n{}\n{}",
            words.missed(missed, analysis),
            missed.standing()
        );
    }
    if !seen.example.lacks.is_empty() {
        let (missing, extra) = (&seen.example.missing, &seen.example.extra);
        let fault = words
            .wrong_rows(missing, extra)
            .unwrap_or_else(|| format!("leaves out {}", words.some_rows(missing)));
        _ = writeln!(
            text,
            "\nWith the whole ontology, whole-query.rq therefore {fault}."
        );
    }
    for note in words.lines(&seen.example.notes) {
        _ = writeln!(text, "\n{note}");
    }
    text
}

/// In the SPARQL 1.1 Query Results JSON Format.
fn results_json(sparql: &str, row: &[Term]) -> String {
    use serde_json::json;
    let opening = sparql.lines().next().unwrap_or_default();
    let names: Vec<&str> = opening
        .split(' ')
        .filter_map(|word| word.strip_prefix('?'))
        .collect();
    let value = |term: &Term| match term.to_rdf() {
        Some(Rdf::Literal(literal)) => match literal.language() {
            Some(language) => {
                json!({"type": "literal", "value": literal.value(), "xml:lang": language})
            }
            None => {
                json!({"type": "literal", "value": literal.value(), "datatype": literal.datatype().as_str()})
            }
        },
        Some(Rdf::NamedNode(name)) => json!({"type": "uri", "value": name.as_str()}),
        _ => json!({"type": "bnode", "value": term}),
    };
    let binding: serde_json::Map<_, _> = names
        .iter()
        .map(|&name| name.to_owned())
        .zip(row.iter().map(value))
        .collect();
    let results = if row.is_empty() {
        json!({"head": {}, "boolean": true})
    } else {
        json!({"head": {"vars": names}, "results": {"bindings": [binding]}})
    };
    format!("{results:#}\n")
}
