//! A guard as one SPARQL query, or as SHACL shapes.

use std::fmt::Write;
use std::path::Path;

use indexmap::IndexSet;
use oxrdf::Literal;

use super::{ReportError, visible};
use crate::results::{Clause, Guard, Target, Term};
use crate::words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GuardFormat {
    Sparql,
    Shacl,
}

impl GuardFormat {
    pub fn of(path: &Path) -> Result<Self, ReportError> {
        match path
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("rq" | "sparql") => Ok(Self::Sparql),
            Some("ttl") => Ok(Self::Shacl),
            _ => Err(ReportError::invalid(
                path,
                "a guard's name must end in .rq, for a query, or .ttl, for SHACL shapes",
            )),
        }
    }

    pub fn write(self, guard: &Guard, words: &Words) -> String {
        let usage = match self {
            Self::Sparql => "Each row is a place where an answer may be missing.",
            Self::Shacl => {
                "Validate the store's triples, with the inferred ones. Each violation is a place where an answer may be missing."
            }
        };
        let opening = [
            format!("A guard for {}, written by Lacuna.", guard.reasoner),
            guard.promise(),
            usage.to_owned(),
        ];
        let lines = opening.into_iter().chain(
            words
                .guard_scope(guard)
                .into_iter()
                .map(|it| it.to_string()),
        );
        let comments: String = lines.map(|it| format!("# {}\n", inert(&it))).collect();
        comments
            + &match self {
                Self::Sparql => sparql(guard, words),
                Self::Shacl => shacl(guard, words),
            }
    }
}

/// SPARQL reads `\u000A` as a line break before it looks for comments and strings.
fn inert(text: &str) -> String {
    visible(text).replace('\n', " ").replace('\\', "\u{29F5}")
}

fn string(text: &str) -> Literal {
    Literal::new_simple_literal(inert(text))
}

fn sparql(guard: &Guard, words: &Words) -> String {
    let branch = |lines: Vec<String>, problem: &str, axiom: &str| {
        let binds = [("problem", problem), ("axiom", axiom)]
            .map(|(name, text)| format!("BIND({} AS ?{name})", string(text)));
        let pattern = String::from_iter(lines.iter().map(|it| format!("      {it}\n")));
        // The pattern is a group of its own, since some stores move a BIND before the filters beside it.
        let pattern = if lines.is_empty() {
            String::new()
        } else {
            format!("    {{\n{pattern}    }}\n")
        };
        format!("  {{\n{pattern}    {}\n  }}\n", binds.join("\n    "))
    };
    let of_clause = |clause: &Clause| {
        let variables = Vec::from_iter(clause.variables.iter().map(Term::to_string));
        let lines = match variables.is_empty() {
            true => clause.lines.concat(),
            false => [
                &[format!("SELECT DISTINCT {} WHERE {{", variables.join(" "))][..],
                &Vec::from_iter(clause.lines.iter().flatten().map(|it| format!("  {it}"))),
                &["}".to_owned()],
            ]
            .concat(),
        };
        branch(lines, &words.problem(clause), &words.cause(clause))
    };
    let unguarded = words
        .unguarded(guard)
        .into_iter()
        .map(|it| branch(Vec::new(), &it.to_string(), ""));
    let branches: Vec<String> = guard
        .clauses
        .iter()
        .map(of_clause)
        .chain(unguarded)
        .collect();
    let variables: IndexSet<String> = guard
        .clauses
        .iter()
        .flat_map(|it| &it.variables)
        .map(|it| format!("{it} "))
        .collect();
    let body = if branches.is_empty() {
        "  FILTER(false)\n".to_owned()
    } else {
        branches.join("  UNION\n")
    };
    format!(
        "SELECT DISTINCT {}?problem ?axiom WHERE {{\n{body}}}\n",
        String::from_iter(variables)
    )
}

fn shacl(guard: &Guard, words: &Words) -> String {
    let mut text = "@prefix sh: <http://www.w3.org/ns/shacl#> .\n".to_owned();
    let mut shape = |at: usize, target: &Target, message: &str, select: &str| {
        let target = match target {
            Target::Class(class) => format!("sh:targetClass {class}"),
            Target::SubjectsOf(property) => format!("sh:targetSubjectsOf {property}"),
            Target::ObjectsOf(property) => format!("sh:targetObjectsOf {property}"),
            Target::Graph => "sh:targetNode <urn:lacuna:store>".to_owned(),
        };
        // SHACL fills in `{?name}`.
        let message = string(&message.replace("{?", "{ ?").replace("{$", "{ $"));
        let select = select
            .replace('\\', "\\\\")
            .replace("\"\"\"", "\\\"\\\"\\\"");
        _ = write!(
            text,
            "\n<urn:lacuna:guard:{at}> a sh:NodeShape ;\n  {target} ;\n  sh:sparql [\n    a sh:SPARQLConstraint ;\n    sh:message {message} ;\n    sh:select \"\"\"\n{select}\n    \"\"\"\n  ] .\n"
        );
    };
    for (at, clause) in guard.clauses.iter().enumerate() {
        let value = clause
            .variables
            .first()
            .filter(|_| clause.shape.target == Target::Graph);
        let value = value
            .map(|it| format!(" ({it} AS ?value)"))
            .unwrap_or_default();
        let pattern = String::from_iter(
            clause
                .shape
                .lines
                .iter()
                .map(|it| format!("        {it}\n")),
        );
        let message = format!(
            "{}. Because of: {}",
            words.problem(clause),
            words.cause(clause)
        );
        shape(
            at + 1,
            &clause.shape.target,
            &message,
            &format!("      SELECT DISTINCT $this{value} WHERE {{\n{pattern}      }}"),
        );
    }
    for (at, cause) in words.unguarded(guard).into_iter().enumerate() {
        shape(
            guard.clauses.len() + at + 1,
            &Target::Graph,
            &cause.to_string(),
            "      SELECT $this WHERE { }",
        );
    }
    text
}
