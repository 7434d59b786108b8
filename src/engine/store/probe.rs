//! Checks on a store before it is judged. A store that fails one would give false verdicts.

use oxrdf::vocab::{rdf, rdfs};
use oxrdf::{Literal, NamedNode, NamedNodeRef, Term, Triple};
use rustc_hash::FxHashSet;

use super::graphs::Graphs;
use crate::owl::vocab::owl;
use crate::results::{EngineError, StoreError};

/// One letter that Latin-1 has, and one that it lacks.
const NAME: &str = "Zoë-ş";

/// A few facts and axioms about names that nobody else has.
pub(super) struct Probe<'a> {
    pub graphs: Graphs<'a>,
    /// How those names start.
    pub run: &'a str,
}

impl Probe<'_> {
    /// Whether the store infers anything in the graph, when it is asked with these parameters.
    pub fn infers(&self, graph: &str, dataset: &[(&str, &str)]) -> Result<bool, EngineError> {
        let holds = |patterns: &str| {
            self.graphs.holds(
                &format!("PREFIX : <{}:> ASK {{ {patterns} }}", self.run),
                dataset,
            )
        };
        let inferred =
            "{ :a a :B } UNION { :a a :C } UNION { :a a :D } UNION { :a :q :b } UNION { :b :r :a }";
        let seen = self.graphs.insert(graph, &self.triples()).and_then(|()| {
            if !holds(":a a :A")? {
                return Err(StoreError::WriteNotShown.into());
            }
            self.check_text(graph, dataset)?;
            holds(inferred)
        });
        let removed = self.graphs.remove(graph);
        let infers = seen?;
        removed?;
        // Such a store would pass tests on old answers.
        match holds(&format!("{{ :a a :A }} UNION {inferred}"))? {
            true => Err(StoreError::KeepsFacts.into()),
            false => Ok(infers),
        }
    }

    fn name(&self, local: &str) -> NamedNode {
        NamedNode::new_unchecked(format!("{}:{local}", self.run))
    }

    fn triples(&self) -> Vec<Triple> {
        let p = self.name("p");
        let links = [
            ("a", rdf::TYPE, "A"),
            ("a", p.as_ref(), "b"),
            ("A", rdfs::SUB_CLASS_OF, "B"),
            ("A", NamedNodeRef::new_unchecked(owl::EQUIVALENT_CLASS), "C"),
            ("p", rdfs::DOMAIN, "D"),
            ("p", rdfs::SUB_PROPERTY_OF, "q"),
            ("p", NamedNodeRef::new_unchecked(owl::INVERSE_OF), "r"),
        ];
        Vec::from(links.map(|(s, p, o)| Triple::new(self.name(s), p, self.name(o))))
    }

    /// Both ways: a store that misreads updates and queries alike would still find the name.
    fn check_text(&self, graph: &str, dataset: &[(&str, &str)]) -> Result<(), EngineError> {
        let (name, text, value) = (self.name(NAME), self.name("text"), Literal::from(NAME));
        let sparql = format!("SELECT ?s ?o {{ ?s {text} ?o . {name} {text} {value} }}");
        let written = self
            .graphs
            .insert(graph, &[Triple::new(name.clone(), text, value.clone())]);
        match written.and_then(|()| self.graphs.select(&sparql, &["s", "o"], dataset)) {
            Ok(rows) if rows.contains(&vec![name.to_string(), value.to_string()]) => Ok(()),
            Ok(_) | Err(EngineError::UnreadableReply { .. } | EngineError::Refused(_)) => {
                Err(StoreError::Garbles.into())
            }
            Err(other) => Err(other),
        }
    }
}

/// That the graph holds as many triples as it was sent. A store may take two literals for one, so
/// those of one subject and property count once.
pub(super) fn check_loaded(
    graphs: Graphs<'_>,
    graph: &str,
    triples: &[Triple],
) -> Result<(), EngineError> {
    fn key(it: &Triple) -> impl std::hash::Hash + Eq {
        (
            &it.subject,
            &it.predicate,
            Some(&it.object).filter(|it| !it.is_literal()),
        )
    }
    let sent = FxHashSet::from_iter(triples.iter().map(key)).len();
    let mut held = 0;
    for (distinct, filter) in [("?s ?p ?o", "!isLiteral(?o)"), ("?s ?p", "isLiteral(?o)")] {
        let sparql = format!(
            "SELECT (COUNT(*) AS ?n) {{ SELECT DISTINCT {distinct} {{ GRAPH <{graph}> {{ ?s ?p ?o FILTER({filter}) }} }} }}"
        );
        let rows = graphs.select(&sparql, &["n"], &[])?.concat();
        if let Some(Ok(Term::Literal(count))) = rows.first().map(|it| it.parse()) {
            held += count.value().parse().unwrap_or(0);
        }
    }
    match held < sent {
        true => Err(StoreError::Loses { sent, held }.into()),
        false => Ok(()),
    }
}
