//! Writes and removes Lacuna's own graphs. Every update that a store is sent is made here.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use oxrdf::{Triple, Variable};

use super::batches::{FEW_TRIPLES, batches};
use super::endpoint::Endpoint;
use crate::registry::Preset;
use crate::results::{EngineError, StoreError};

/// Every graph that Lacuna writes or removes starts with this.
pub(super) const OWN: &str = "urn:lacuna:";

/// Fuseki reasons only in graphs that its configuration names, so this one has a fixed name.
pub(super) const INFERENCE_GRAPH: &str = "urn:lacuna:inference";

/// How the name of a graph ends that lists what was put into the default graph.
pub(super) const JOURNAL: &str = ":journal";

/// Requests that share a deadline.
#[derive(Clone, Copy)]
pub(super) struct Graphs<'a> {
    pub endpoint: &'a Endpoint,
    pub deadline: Instant,
    /// Once it is set, nothing more is added to the store.
    pub closed: &'a AtomicBool,
}

impl Graphs<'_> {
    pub fn is_virtuoso(self) -> bool {
        matches!(self.endpoint.preset, Preset::Virtuoso { .. })
    }

    pub fn select(
        self,
        sparql: &str,
        variables: &[&str],
        parameters: &[(&str, &str)],
    ) -> Result<Vec<Vec<String>>, EngineError> {
        let variables = Vec::from_iter(variables.iter().map(|&it| Variable::new_unchecked(it)));
        self.endpoint
            .select(sparql, &variables, parameters, self.deadline)
    }

    pub fn holds(self, ask: &str, parameters: &[(&str, &str)]) -> Result<bool, EngineError> {
        Ok(!self.select(ask, &[], parameters)?.is_empty())
    }

    /// Leaves out the axiomatic triples that an empty store infers, where the store has a way to.
    pub fn explicit_only(self) -> &'static [(&'static str, &'static str)] {
        match self.endpoint.preset {
            Preset::Rdf4j => &[("infer", "false")],
            _ => &[],
        }
    }

    pub fn names(self) -> Result<Vec<String>, EngineError> {
        let sparql = "SELECT DISTINCT ?g WHERE { GRAPH ?g { ?s ?p ?o } }";
        let rows = self.select(sparql, &["g"], self.explicit_only())?.concat();
        Ok(rows
            .iter()
            .map(|it| it.trim_matches(['<', '>']).into())
            .collect())
    }

    /// What goes into a journal goes into the default graph afterwards, and so is never there unlisted.
    pub fn insert(self, graph: &str, triples: &[Triple]) -> Result<(), EngineError> {
        let max_triples = if self.is_virtuoso() {
            FEW_TRIPLES
        } else {
            usize::MAX
        };
        for batch in batches(triples, max_triples) {
            if self.is_virtuoso() {
                // It refuses blank nodes in INSERT DATA.
                self.add(&format!("INSERT INTO GRAPH <{graph}> {{\n{batch}}}"))?;
            } else {
                self.add(&format!("INSERT DATA {{ GRAPH <{graph}> {{\n{batch}}} }}"))?;
            }
        }
        if graph.ends_with(JOURNAL) {
            self.add(&format!(
                "INSERT {{ ?s ?p ?o }} WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}"
            ))?;
        }
        Ok(())
    }

    fn add(self, update: &str) -> Result<(), EngineError> {
        match self.closed.load(Ordering::SeqCst) {
            true => Err(EngineError::Cancelled),
            false => self.endpoint.update(update, self.deadline),
        }
    }

    pub fn remove(self, graph: &str) -> Result<(), EngineError> {
        assert!(
            graph.starts_with(OWN),
            "only our own graphs are ever removed"
        );
        if self.is_virtuoso() && graph.ends_with(":tbox") {
            // It fails if the set could not be made either, and the graph must go all the same.
            let _ = self.rule_set(graph, true);
        }
        let update = match graph {
            // Dropping it would drop its reasoner with it.
            INFERENCE_GRAPH => format!("CLEAR SILENT GRAPH <{graph}>"),
            _ if graph.ends_with(JOURNAL) => format!(
                "DELETE {{ ?s ?p ?o }} WHERE {{ GRAPH <{graph}> {{ ?s ?p ?o }} }} ; DROP SILENT GRAPH <{graph}>"
            ),
            _ => format!("DROP SILENT GRAPH <{graph}>"),
        };
        self.endpoint.update(&update, self.deadline)
    }

    /// Makes or removes Virtuoso's rule set, which is named like the graph that it is read from.
    pub fn rule_set(self, graph: &str, remove: bool) -> Result<(), EngineError> {
        let call = format!(
            "SELECT (sql:rdfs_rule_set(\"{graph}\", \"{graph}\", {}) AS ?done) {{ }}",
            u8::from(remove)
        );
        match self.endpoint.query(&call, &[], self.deadline) {
            Err(EngineError::Refused(cause)) => Err(StoreError::NoRuleSet(cause).into()),
            other => other.map(drop),
        }
    }
}
