//! The updates and queries that put a TBox and its tests into a store and take them out again.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use oxrdf::Variable;

use super::batches::batches;
use super::http::{Client, Credentials};
use super::results;
use crate::engine::{Reply, wire};
use crate::registry::{Address, Preset};
use crate::results::{EngineError, Refusal, StoreError};

/// Every graph that Lacuna writes or removes starts with this.
const OWN: &str = "urn:lacuna:";

/// Fuseki reasons only in graphs that its configuration names, so this one has a fixed name.
const FUSEKI_GRAPH: &str = "urn:lacuna:inference";

/// What a new Virtuoso holds, besides graphs that end in `/sparql` and `/DAV/`.
const VIRTUOSO_GRAPHS: [&str; 5] = [
    "http://www.openlinksw.com/schemas/virtrdf#",
    "http://www.w3.org/ns/ldp#",
    "http://www.w3.org/2002/07/owl#",
    "urn:activitystreams-owl:map",
    "urn:core:services:sparql",
];

pub(super) struct Session {
    client: Client,
    address: Address,
    allow_other_data: bool,
    tbox: Vec<String>,
    tbox_graph: String,
    abox_graph: String,
    /// Holds one triple. A run that takes the store over removes it, and so is noticed.
    lease_graph: String,
    /// The preset in use, and the server's name.
    server: OnceLock<(Preset, String)>,
    /// Whether a query must name our graphs to see them.
    names_dataset: AtomicBool,
    /// The store holds the whole TBox and nothing of any test.
    clean: AtomicBool,
    written: AtomicBool,
    taken_over: AtomicBool,
    closed: AtomicBool,
}

impl Session {
    pub fn new(address: Address, tbox: &str, allow_other_data: bool) -> Result<Self, EngineError> {
        let run = oxrdf::BlankNode::default().into_string();
        Ok(Self {
            client: Client::new(Credentials::from_environment(), address.is_loopback),
            address,
            allow_other_data,
            tbox: batches(tbox)?,
            tbox_graph: format!("{OWN}{run}:tbox"),
            abox_graph: format!("{OWN}{run}:abox"),
            lease_graph: format!("{OWN}{run}:lease"),
            server: OnceLock::new(),
            names_dataset: AtomicBool::new(false),
            clean: AtomicBool::new(false),
            written: AtomicBool::new(false),
            taken_over: AtomicBool::new(false),
            closed: AtomicBool::new(false),
        })
    }

    pub fn version(&self) -> String {
        self.server
            .get()
            .map(|(_, name)| name.clone())
            .unwrap_or_default()
    }

    pub fn is_clean(&self) -> bool {
        self.clean.load(Ordering::SeqCst)
    }

    pub fn load(&self, timeout: Duration) -> Result<(), EngineError> {
        if self.taken_over.load(Ordering::SeqCst) {
            return Err(StoreError::TakenOver.into());
        }
        self.clean.store(false, Ordering::SeqCst);
        let at = self.until(timeout);
        if self.server.get().is_none() {
            let _ = self.server.set(at.identify()?);
        }
        let (own, others): (Vec<_>, Vec<_>) =
            at.graphs()?.into_iter().partition(|g| g.starts_with(OWN));
        // Leases go first, so that a run that still lives never trusts a half-emptied store.
        let (leases, rest): (Vec<_>, Vec<_>) =
            own.iter().partition(|graph| graph.ends_with(":lease"));
        leases
            .into_iter()
            .chain(rest)
            .try_for_each(|graph| at.remove(graph))?;
        if !self.allow_other_data {
            at.refuse_other_data(&others)?;
        }

        let lease = format!("<{0}> <{0}> <{0}> .", self.lease_graph);
        at.insert(&self.lease_graph, std::slice::from_ref(&lease))?;
        self.written.store(true, Ordering::SeqCst);
        let is_union =
            self.preset() != Preset::Virtuoso && at.holds(&format!("ASK {{ {lease} }}"), &[])?;
        self.names_dataset.store(!is_union, Ordering::SeqCst);
        at.check_isolation()?;

        if self.preset() != Preset::Fuseki {
            at.insert(&self.tbox_graph, &self.tbox)?;
        }
        if self.preset() == Preset::Virtuoso {
            at.rule_set(&self.tbox_graph, false)?;
        }
        self.clean.store(true, Ordering::SeqCst);
        Ok(())
    }

    pub fn ask(
        &self,
        abox: &str,
        query: Option<(&str, &[Variable])>,
        timeout: Duration,
    ) -> Result<Reply, EngineError> {
        let mut triples = batches(abox)?;
        if self.preset() == Preset::Fuseki {
            triples.extend_from_slice(&self.tbox);
        }
        let at = self.until(timeout);
        // Before, so as not to write into another run's test, and after, to trust this one.
        at.check_lease()?;
        self.clean.store(false, Ordering::SeqCst);
        let reply = match (at.insert(self.test_graph(), &triples), query) {
            // GraphDB rolls back an update that breaks one of its consistency rules.
            (Err(EngineError::Refused(Refusal::Rejected(reply))), _)
                if reply.excerpt.contains("Consistency check") =>
            {
                Ok(Reply::Inconsistent)
            }
            (Err(failure), _) => Err(failure),
            (Ok(()), None) => Ok(Reply::Consistent),
            (Ok(()), Some((sparql, variables))) => {
                at.answers(sparql, variables).map(wire::sorted_rows)
            }
        };
        if reply.as_ref().is_err_and(EngineError::is_breakdown) {
            return reply;
        }
        at.remove(self.test_graph())?;
        at.check_lease()?;
        self.clean.store(true, Ordering::SeqCst);
        reply
    }

    /// Work that was given up on writes nothing more after this.
    pub fn close(&self) {
        self.closed.store(true, Ordering::SeqCst);
    }

    /// What cannot be removed now is removed by the next run.
    pub fn unload(&self, timeout: Duration) {
        if !self.written.load(Ordering::SeqCst) {
            return;
        }
        let at = self.until(timeout);
        for graph in [self.test_graph(), &self.tbox_graph, &self.lease_graph] {
            // Fuseki's graph may by now hold another run's test.
            if graph != FUSEKI_GRAPH || at.check_lease().is_ok() {
                let _ = at.remove(graph);
            }
        }
    }

    fn preset(&self) -> Preset {
        self.server
            .get()
            .map_or(Preset::Plain, |(preset, _)| *preset)
    }

    fn test_graph(&self) -> &str {
        if self.preset() == Preset::Fuseki {
            FUSEKI_GRAPH
        } else {
            &self.abox_graph
        }
    }

    fn until(&self, timeout: Duration) -> Exchange<'_> {
        // Later than whoever waits gives up, so that it is their time-out that the user reads.
        let timeout = timeout.min(Duration::from_secs(1 << 30)) + Duration::from_millis(100);
        Exchange {
            session: self,
            deadline: Instant::now() + timeout,
        }
    }
}

/// Requests that share a deadline.
struct Exchange<'a> {
    session: &'a Session,
    deadline: Instant,
}

impl Exchange<'_> {
    fn identify(&self) -> Result<(Preset, String), EngineError> {
        let Session {
            client, address, ..
        } = self.session;
        let response = client.post(&address.url, &[("query", "ASK { }")], self.deadline)?;
        results::rows(&response.body, &[])?;
        let server = response.server.unwrap_or_else(|| "SPARQL store".into());
        let preset = match address.preset {
            Some(preset) => preset,
            None if server.contains("Virtuoso") => Preset::Virtuoso,
            None if server.contains("Fuseki") => Preset::Fuseki,
            None if address.url.contains("/repositories/") => Preset::Rdf4j,
            None => Preset::Plain,
        };
        Ok((preset, server.trim().into()))
    }

    fn select(
        &self,
        sparql: &str,
        variables: &[Variable],
        extra: &[(&str, &str)],
    ) -> Result<Vec<Vec<String>>, EngineError> {
        let Session {
            client, address, ..
        } = self.session;
        let form = [&[("query", sparql)], extra].concat();
        results::rows(
            &client.post(&address.url, &form, self.deadline)?.body,
            variables,
        )
    }

    fn holds(&self, ask: &str, extra: &[(&str, &str)]) -> Result<bool, EngineError> {
        Ok(!self.select(ask, &[], extra)?.is_empty())
    }

    fn update(&self, update: &str) -> Result<(), EngineError> {
        let Session {
            client, address, ..
        } = self.session;
        let url = match self.session.preset() {
            Preset::Rdf4j => address.below("statements"),
            _ => address.url.clone(),
        };
        client
            .post(&url, &[("update", update)], self.deadline)
            .map(drop)
    }

    fn insert(&self, graph: &str, batches: &[String]) -> Result<(), EngineError> {
        let write = |update: String| {
            if self.session.closed.load(Ordering::SeqCst) {
                return Err(EngineError::Cancelled);
            }
            self.update(&update)
        };
        if self.session.preset() == Preset::Virtuoso {
            // It refuses blank nodes in INSERT DATA.
            let mut updates = batches
                .iter()
                .map(|batch| format!("INSERT INTO GRAPH <{graph}> {{\n{batch}}}"));
            return updates.try_for_each(write);
        }
        write(format!(
            "INSERT DATA {{ GRAPH <{graph}> {{\n{}}} }}",
            batches.concat()
        ))
    }

    fn remove(&self, graph: &str) -> Result<(), EngineError> {
        assert!(
            graph.starts_with(OWN),
            "only our own graphs are ever removed"
        );
        if self.session.preset() == Preset::Virtuoso && graph.ends_with(":tbox") {
            // It fails if the set could not be made either, and the graph must go all the same.
            let _ = self.rule_set(graph, true);
        }
        // Dropping Fuseki's graph would drop its reasoner with it.
        let verb = if graph == FUSEKI_GRAPH {
            "CLEAR"
        } else {
            "DROP"
        };
        self.update(&format!("{verb} SILENT GRAPH <{graph}>"))
    }

    /// Makes or removes Virtuoso's rule set, which is named like the graph that it is read from.
    fn rule_set(&self, graph: &str, remove: bool) -> Result<(), EngineError> {
        let Session {
            client, address, ..
        } = self.session;
        let call = format!(
            "SELECT (sql:rdfs_rule_set(\"{graph}\", \"{graph}\", {}) AS ?done) {{ }}",
            u8::from(remove)
        );
        match client.post(&address.url, &[("query", &call)], self.deadline) {
            Err(EngineError::Refused(cause)) => Err(StoreError::NoRuleSet(cause).into()),
            other => other.map(drop),
        }
    }

    /// The test's query, on our graphs and with inference.
    fn answers(
        &self,
        sparql: &str,
        variables: &[Variable],
    ) -> Result<Vec<Vec<String>>, EngineError> {
        let session = self.session;
        if session.preset() == Preset::Virtuoso {
            let sparql = format!(
                "DEFINE input:inference \"{}\"\n{sparql}",
                session.tbox_graph
            );
            return self.select(&sparql, variables, &self.dataset());
        }
        self.select(sparql, variables, &self.dataset())
    }

    fn dataset(&self) -> Vec<(&str, &str)> {
        let session = self.session;
        let graphs = match session.preset() {
            Preset::Fuseki => vec![FUSEKI_GRAPH],
            _ if session.names_dataset.load(Ordering::SeqCst) => {
                vec![session.tbox_graph.as_str(), &session.abox_graph]
            }
            _ => Vec::new(),
        };
        graphs
            .into_iter()
            .map(|graph| ("default-graph-uri", graph))
            .collect()
    }

    fn check_lease(&self) -> Result<(), EngineError> {
        let session = self.session;
        if self.holds(
            &format!("ASK {{ GRAPH <{}> {{ ?s ?p ?o }} }}", session.lease_graph),
            &[],
        )? {
            return Ok(());
        }
        session.taken_over.store(true, Ordering::SeqCst);
        Err(StoreError::TakenOver.into())
    }

    /// Leaves out the axiomatic triples that an empty store infers.
    fn explicit_only(&self) -> &'static [(&'static str, &'static str)] {
        if self.session.preset() == Preset::Rdf4j {
            &[("infer", "false")]
        } else {
            &[]
        }
    }

    fn graphs(&self) -> Result<Vec<String>, EngineError> {
        let sparql = "SELECT DISTINCT ?g WHERE { GRAPH ?g { ?s ?p ?o } }";
        let rows = self.select(
            sparql,
            &[Variable::new_unchecked("g")],
            self.explicit_only(),
        )?;
        Ok(rows
            .concat()
            .iter()
            .map(|graph| graph.trim_matches(['<', '>']).into())
            .collect())
    }

    fn refuse_other_data(&self, graphs: &[String]) -> Result<(), EngineError> {
        let is_virtuoso = self.session.preset() == Preset::Virtuoso;
        let is_stock = |graph: &str| {
            is_virtuoso
                && (VIRTUOSO_GRAPHS.contains(&graph)
                    || graph.ends_with("/sparql")
                    || graph.ends_with("/DAV/"))
        };
        let graph = match graphs.iter().find(|graph| !is_stock(graph)) {
            Some(graph) => Some(graph.clone()),
            None if !is_virtuoso && self.holds("ASK { ?s ?p ?o }", self.explicit_only())? => None,
            None => return Ok(()),
        };
        Err(StoreError::OtherData(graph).into())
    }

    /// A store that keeps its inferences after their premises are gone would pass tests on old answers.
    fn check_isolation(&self) -> Result<(), EngineError> {
        let (graph, run) = (self.session.test_graph(), &self.session.lease_graph);
        let subclass = "<http://www.w3.org/2000/01/rdf-schema#subClassOf>";
        self.insert(
            graph,
            &[format!(
                "<{run}:a> a <{run}:A> . <{run}:A> {subclass} <{run}:B> .\n"
            )],
        )?;
        let has_class = |class: &str| {
            self.holds(
                &format!("ASK {{ <{run}:a> a <{run}:{class}> }}"),
                &self.dataset(),
            )
        };
        if !has_class("A")? {
            return Err(StoreError::WriteNotShown.into());
        }
        self.remove(graph)?;
        if has_class("A")? || has_class("B")? {
            return Err(StoreError::KeepsFacts.into());
        }
        Ok(())
    }
}
