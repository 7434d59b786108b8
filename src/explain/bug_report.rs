//! A counterexample as files that reproduce it without Lacuna.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use super::findings::{BugReport, Explanation};
use super::problem::{Logic, Problem};
use super::wording::Wording;
use super::{not_cancelled, open, stage};
use crate::check::{Analysis, CheckError, Run};
use crate::owl::{NameStyle, Names, Notation, Ontology, write};
use crate::results::{Counterexample, Triple};

impl Analysis {
    /// The ontology in it is the minimal one if the reasoner fails on that too, and else the whole TBox.
    pub(crate) fn bug_report(
        &self,
        example: &Counterexample,
        reasoner: &str,
        run: &Run<'_>,
    ) -> Result<BugReport, CheckError> {
        stage(run, &format!("Reproducing what {reasoner} misses"), None);
        let opened = open(self, reasoner, run)?;
        let explanation = Logic::new(self, run).explain(example, reasoner, opened.as_ref())?;
        let minimal = Analysis::new(Arc::new(self.cut_down(&explanation.axioms)));
        let is_solved =
            Problem::read(&minimal, example)?.is_solved_by(open(&minimal, reasoner, run)?.as_ref());
        not_cancelled(run)?;
        let is_minimal = is_solved == Some(false);
        if !is_minimal && explanation.missed.is_none() {
            return Err(CheckError(
                "the reasoner does not miss this when it is asked again".to_owned(),
            ));
        }
        let ontology = if is_minimal {
            minimal.ontology()
        } else {
            self.ontology()
        };
        let mut files = vec![
            ("ontology.ttl", ontology.tbox_ntriples(&[])),
            (
                "ontology.ofn",
                write::functional(ontology.tbox.iter().map(|own| &own.axiom)),
            ),
            ("data.ttl", Triple::ntriples(&example.abox)),
        ];
        if let (Some(sparql), Some(row)) = (&example.sparql, &explanation.answer) {
            files.push(("query.rq", format!("{sparql}\n")));
            files.push(("expected.srj", results_json(sparql, row)));
        }
        // A command line or an address is the user's own business, and may hold a password.
        let name = match opened.version() {
            Some(version) if reasoner.contains(':') => version,
            Some(version) => format!("{reasoner} ({version})"),
            None => reasoner.split(':').next().unwrap_or_default().to_owned(),
        };
        files.insert(
            0,
            (
                "README.txt",
                self.read_me(&explanation, &name, is_minimal, &example.notes),
            ),
        );
        Ok(BugReport {
            files: files
                .into_iter()
                .map(|(name, text)| (name.to_owned(), text))
                .collect(),
        })
    }

    fn cut_down(&self, axioms: &[usize]) -> Ontology {
        let mut ontology = Ontology::default();
        for &index in axioms {
            let sourced = &self.ontology().tbox[index];
            crate::owl::signature(&sourced.axiom, |iri, kind| {
                ontology
                    .entities
                    .entry(iri.to_owned())
                    .or_default()
                    .add(kind);
            });
            ontology.tbox.push(sourced.clone());
        }
        ontology
    }

    fn read_me(
        &self,
        explanation: &Explanation,
        reasoner: &str,
        is_minimal: bool,
        notes: &[String],
    ) -> String {
        let words = Wording {
            analysis: self,
            names: &Names::new(self.ontology(), NameStyle::Names),
            notation: Notation::Manchester,
        };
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
        text.push_str(if is_minimal {
            "\nThe ontology holds only the axioms that the proof uses."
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
            _ = writeln!(text, "\n{}\n{}", words.missed(missed), missed.standing());
        }
        for note in notes {
            _ = writeln!(text, "\n{note}");
        }
        text
    }
}

/// In the SPARQL 1.1 Query Results JSON Format.
fn results_json(sparql: &str, row: &[String]) -> String {
    use serde_json::json;
    let opening = sparql.lines().next().unwrap_or_default();
    let names: Vec<&str> = opening
        .split(' ')
        .filter_map(|word| word.strip_prefix('?'))
        .collect();
    let value = |text: &String| match text.parse() {
        Ok(oxrdf::Term::Literal(literal)) => match literal.language() {
            Some(language) => {
                json!({"type": "literal", "value": literal.value(), "xml:lang": language})
            }
            None => {
                json!({"type": "literal", "value": literal.value(), "datatype": literal.datatype().as_str()})
            }
        },
        Ok(oxrdf::Term::NamedNode(name)) => json!({"type": "uri", "value": name.as_str()}),
        _ => json!({"type": "bnode", "value": text}),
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

impl BugReport {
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
