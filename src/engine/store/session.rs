//! Puts a TBox and its tests into a store, where that store reasons, and takes them out again.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{LazyLock, OnceLock};
use std::time::{Duration, Instant};

use oxrdf::{BlankNode, NamedNode, Triple, Variable};

use super::default_graph::{self, Baseline};
use super::endpoint::Endpoint;
use super::graphs::{Graphs, INFERENCE_GRAPH, JOURNAL, OWN};
use super::probe::{self, Probe};
use super::rounding;
use crate::engine::{Reply, linked, wire};
use crate::registry::{Address, Preset};
use crate::results::{Configuration, EngineError, Placement, Refusal, StoreError, Usage};

/// What a new Virtuoso holds, besides graphs that end in `/sparql` and `/DAV/`.
const VIRTUOSO_GRAPHS: [&str; 5] = [
    "http://www.openlinksw.com/schemas/virtrdf#",
    "http://www.w3.org/ns/ldp#",
    "http://www.w3.org/2002/07/owl#",
    "urn:activitystreams-owl:map",
    "urn:core:services:sparql",
];

/// How the names of this process's graphs start.
static PROCESS: LazyLock<String> =
    LazyLock::new(|| format!("{OWN}{}-", BlankNode::default().as_str()));

pub(super) struct Session {
    address: Address,
    allow_other_data: bool,
    tbox: Vec<Triple>,
    run: String,
    tbox_graph: String,
    abox_graph: String,
    journal: String,
    /// Holds one triple. A run that takes the store over removes it, and so is noticed.
    lease_graph: String,
    endpoint: OnceLock<Endpoint>,
    layout: OnceLock<Layout>,
    /// The store holds the whole TBox, if that stays between tests, and nothing of any test.
    clean: AtomicBool,
    written: AtomicBool,
    taken_over: AtomicBool,
    closed: AtomicBool,
}

/// What the probes showed.
#[derive(Clone)]
struct Layout {
    placement: Placement,
    /// Whether a query sees our named graphs without naming them.
    is_union: bool,
    /// Only of a default graph that is written.
    baseline: Option<Baseline>,
    warning: Option<Configuration>,
}

impl Session {
    pub fn new(address: Address, tbox: &str, allow_other_data: bool) -> Result<Self, EngineError> {
        let run = format!("{}{}", *PROCESS, BlankNode::default().as_str());
        Ok(Self {
            address,
            allow_other_data,
            tbox: linked::parse_apart(tbox)?,
            tbox_graph: format!("{run}:tbox"),
            abox_graph: format!("{run}:abox"),
            journal: format!("{run}{JOURNAL}"),
            lease_graph: format!("{run}:lease"),
            run,
            endpoint: OnceLock::new(),
            layout: OnceLock::new(),
            clean: AtomicBool::new(false),
            written: AtomicBool::new(false),
            taken_over: AtomicBool::new(false),
            closed: AtomicBool::new(false),
        })
    }

    pub fn version(&self) -> String {
        self.endpoint
            .get()
            .map(|it| it.name.clone())
            .unwrap_or_default()
    }

    pub fn configuration(&self) -> Vec<Configuration> {
        let told = |it: &Layout| [Some(Configuration::Store(it.placement)), it.warning.clone()];
        self.layout
            .get()
            .into_iter()
            .flat_map(told)
            .flatten()
            .collect()
    }

    pub fn is_clean(&self) -> bool {
        self.clean.load(Ordering::SeqCst)
    }

    pub fn load(&self, timeout: Duration) -> Result<(), EngineError> {
        if self.taken_over.load(Ordering::SeqCst) {
            return Err(StoreError::TakenOver.into());
        }
        self.clean.store(false, Ordering::SeqCst);
        let graphs = self.graphs(timeout)?;
        let others = remove_leftovers(graphs)?;
        if !self.allow_other_data {
            refuse_other_data(graphs, &others)?;
        }
        let name = NamedNode::new_unchecked(&self.lease_graph);
        graphs.insert(
            &self.lease_graph,
            &[Triple::new(name.clone(), name.clone(), name)],
        )?;
        self.written.store(true, Ordering::SeqCst);
        let (layout, is_first) = match self.layout.get() {
            Some(layout) => (layout, false),
            None => (&self.explore(graphs)?, true),
        };
        if is_first || layout.keeps_tbox() {
            graphs.insert(&self.tbox_graph, &self.tbox)?;
            probe::check_loaded(graphs, &self.tbox_graph, &self.tbox)?;
        }
        match layout.placement {
            Placement::OwnGraphs => {}
            Placement::RuleSet { .. } => graphs.rule_set(&self.tbox_graph, false)?,
            Placement::InferenceGraph | Placement::DefaultGraph => {
                graphs.remove(&self.tbox_graph)?
            }
        }
        self.layout.get_or_init(|| layout.clone());
        self.clean.store(true, Ordering::SeqCst);
        Ok(())
    }

    /// Tries each place where a store may reason. Releases of Fuseki do not say what they are.
    fn explore(&self, graphs: Graphs<'_>) -> Result<Layout, EngineError> {
        let lease = format!("ASK {{ <{0}> <{0}> <{0}> }}", self.lease_graph);
        let is_union = !graphs.is_virtuoso() && graphs.holds(&lease, &[])?;
        let layout = |placement| Layout {
            placement,
            is_union,
            baseline: None,
            warning: None,
        };
        let infers = |layout: &Layout| {
            let probe = Probe {
                graphs,
                run: &self.run,
            };
            probe.infers(self.test_graph(layout), &self.dataset(layout))
        };
        let (named, fallback): (&[_], _) = match graphs.endpoint.preset {
            Preset::Virtuoso { same_as } => {
                let mut layout = layout(Placement::RuleSet { same_as });
                infers(&layout)?;
                let variant = "sparql:virtuoso-same-as+URL".to_owned();
                layout.warning =
                    (!same_as).then_some(Configuration::Differs(Usage::VirtuosoSameAs, variant));
                return Ok(layout);
            }
            Preset::DefaultGraph => (&[], Placement::DefaultGraph),
            Preset::Rdf4j => (&[Placement::OwnGraphs], Placement::OwnGraphs),
            Preset::Fuseki => (
                &[Placement::InferenceGraph, Placement::OwnGraphs],
                Placement::InferenceGraph,
            ),
            Preset::Plain => (
                &[Placement::OwnGraphs, Placement::InferenceGraph],
                Placement::OwnGraphs,
            ),
        };
        for &placement in named {
            if infers(&layout(placement))? {
                return Ok(layout(placement));
            }
        }
        let mut baseline = None;
        // Where the default graph is the union of the others, it has been tried with them.
        let is_apart = !is_union && graphs.endpoint.preset != Preset::Rdf4j;
        let is_wanted = fallback == Placement::DefaultGraph;
        if is_apart && !default_graph::holds_data(graphs)? {
            baseline = Some(Baseline::of(graphs)?);
            let in_default = layout(Placement::DefaultGraph);
            if infers(&in_default)? {
                return Ok(Layout {
                    baseline,
                    ..in_default
                });
            }
        } else if is_wanted || (is_apart && default_graph::seems_to_reason(graphs)?) {
            return Err(StoreError::DefaultGraphInUse.into());
        }
        Ok(Layout {
            warning: Some(Configuration::InfersNothing(
                !is_apart || baseline.is_some(),
            )),
            baseline: baseline.filter(|_| is_wanted),
            ..layout(fallback)
        })
    }

    pub fn ask(
        &self,
        abox: &str,
        query: Option<(&str, &[Variable])>,
        timeout: Duration,
    ) -> Result<Reply, EngineError> {
        let abox = linked::parse_apart(abox)?;
        let layout = self
            .layout
            .get()
            .expect("the store is loaded before it is asked");
        let all = || self.tbox.iter().chain(&abox);
        let triples = match &layout.baseline {
            Some(baseline) => baseline.additions(all()),
            None if layout.keeps_tbox() => abox.clone(),
            None => all().cloned().collect(),
        };
        let graphs = self.graphs(timeout)?;
        // Before, so as not to write into another run's test, and after, to trust this one.
        self.check_lease(graphs)?;
        if layout.baseline.is_some() && default_graph::holds_data(graphs)? {
            return Err(StoreError::DefaultGraphInUse.into());
        }
        self.clean.store(false, Ordering::SeqCst);
        let reply = match (graphs.insert(self.test_graph(layout), &triples), query) {
            // GraphDB rolls back an update that breaks one of its consistency rules.
            (Err(EngineError::Refused(Refusal::Rejected(reply))), _)
                if reply.excerpt.contains("Consistency check") =>
            {
                Ok(Reply::Inconsistent)
            }
            (Err(failure), _) => Err(failure),
            (Ok(()), None) => Ok(Reply::Consistent),
            (Ok(()), Some(query)) => self.answers(graphs, layout, query, &abox),
        };
        if reply.as_ref().is_err_and(EngineError::is_breakdown) {
            return reply;
        }
        graphs.remove(self.test_graph(layout))?;
        self.check_lease(graphs)?;
        self.clean.store(true, Ordering::SeqCst);
        reply
    }

    /// The test's query, on our graphs and with inference.
    fn answers(
        &self,
        graphs: Graphs<'_>,
        layout: &Layout,
        (sparql, variables): (&str, &[Variable]),
        abox: &[Triple],
    ) -> Result<Reply, EngineError> {
        let mut text = String::new();
        if let Placement::RuleSet { same_as } = layout.placement {
            text += &format!("DEFINE input:inference \"{}\"\n", self.tbox_graph);
            text += if same_as {
                "DEFINE input:same-as \"yes\"\n"
            } else {
                ""
            };
        }
        text += sparql;
        let mut rows =
            graphs
                .endpoint
                .select(&text, variables, &self.dataset(layout), graphs.deadline)?;
        match layout.placement {
            Placement::RuleSet { .. } => {
                rounding::restore(&mut rows, self.tbox.iter().chain(abox))?
            }
            Placement::DefaultGraph => default_graph::restore_blank_nodes(&mut rows),
            Placement::OwnGraphs | Placement::InferenceGraph => {}
        }
        Ok(wire::sorted_rows(rows))
    }

    /// Work that was given up on writes nothing more after this.
    pub fn close(&self) {
        self.closed.store(true, Ordering::SeqCst);
    }

    /// What cannot be removed now is found by the next run.
    pub fn unload(&self, timeout: Duration) {
        if self.written.load(Ordering::SeqCst)
            && let Ok(graphs) = self.graphs(timeout)
        {
            let tests = match self.layout.get() {
                Some(layout) => vec![self.test_graph(layout)],
                // A probe may have been cut short.
                None => vec![self.journal.as_str(), &self.abox_graph, INFERENCE_GRAPH],
            };
            for graph in tests
                .into_iter()
                .chain([self.tbox_graph.as_str(), &self.lease_graph])
            {
                // Fuseki's graph may by now hold another run's test.
                if graph != INFERENCE_GRAPH || self.check_lease(graphs).is_ok() {
                    let _ = graphs.remove(graph);
                }
            }
        }
    }

    fn graphs(&self, timeout: Duration) -> Result<Graphs<'_>, EngineError> {
        // Later than whoever waits gives up, so that it is their time-out that the user reads.
        let timeout = timeout.min(Duration::from_secs(1 << 30)) + Duration::from_millis(100);
        let deadline = Instant::now() + timeout;
        let endpoint = match self.endpoint.get() {
            Some(endpoint) => endpoint,
            None => {
                let endpoint = Endpoint::connect(&self.address, deadline)?;
                self.endpoint.get_or_init(|| endpoint)
            }
        };
        Ok(Graphs {
            endpoint,
            deadline,
            closed: &self.closed,
        })
    }

    fn test_graph(&self, layout: &Layout) -> &str {
        match layout.placement {
            Placement::OwnGraphs | Placement::RuleSet { .. } => &self.abox_graph,
            Placement::InferenceGraph => INFERENCE_GRAPH,
            Placement::DefaultGraph => &self.journal,
        }
    }

    fn dataset(&self, layout: &Layout) -> Vec<(&str, &str)> {
        let graphs = match layout.placement {
            Placement::DefaultGraph => Vec::new(),
            Placement::InferenceGraph => vec![INFERENCE_GRAPH],
            _ if layout.is_union => Vec::new(),
            _ => vec![self.tbox_graph.as_str(), &self.abox_graph],
        };
        graphs
            .into_iter()
            .map(|graph| ("default-graph-uri", graph))
            .collect()
    }

    fn check_lease(&self, graphs: Graphs<'_>) -> Result<(), EngineError> {
        if graphs.holds(
            &format!("ASK {{ GRAPH <{}> {{ ?s ?p ?o }} }}", self.lease_graph),
            &[],
        )? {
            return Ok(());
        }
        self.taken_over.store(true, Ordering::SeqCst);
        Err(StoreError::TakenOver.into())
    }
}

impl Layout {
    /// Else there is one graph for both, and the TBox goes in and out with each test.
    fn keeps_tbox(&self) -> bool {
        matches!(
            self.placement,
            Placement::OwnGraphs | Placement::RuleSet { .. }
        )
    }
}

/// Removes what other runs have in the store. Returns the graphs that are not Lacuna's.
fn remove_leftovers(graphs: Graphs<'_>) -> Result<Vec<String>, EngineError> {
    let (mut own, others): (Vec<_>, Vec<_>) = graphs
        .names()?
        .into_iter()
        .partition(|it| it.starts_with(OWN));
    // The user may since have loaded the very triples that it lists.
    if let Some(journal) = own
        .iter()
        .find(|it| it.ends_with(JOURNAL) && !it.starts_with(&*PROCESS))
    {
        return Err(StoreError::LeftInDefaultGraph(journal.clone()).into());
    }
    // Leases go first, so that a run that still lives never trusts a half-emptied store.
    own.sort_by_key(|graph| !graph.ends_with(":lease"));
    own.iter().try_for_each(|graph| graphs.remove(graph))?;
    Ok(others)
}

fn refuse_other_data(graphs: Graphs<'_>, names: &[String]) -> Result<(), EngineError> {
    let is_stock = |graph: &str| {
        graphs.is_virtuoso()
            && (VIRTUOSO_GRAPHS.contains(&graph)
                || graph.ends_with("/sparql")
                || graph.ends_with("/DAV/"))
    };
    let graph = match names.iter().find(|graph| !is_stock(graph)) {
        Some(graph) => Some(graph.clone()),
        None if graphs.is_virtuoso() || !default_graph::holds_data(graphs)? => return Ok(()),
        // Leave to test beside other data would not help here.
        None if graphs.endpoint.preset != Preset::Rdf4j
            && default_graph::seems_to_reason(graphs)? =>
        {
            return Err(StoreError::DefaultGraphInUse.into());
        }
        None => None,
    };
    Err(StoreError::OtherData(graph).into())
}
