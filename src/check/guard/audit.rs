//! Runs a guard on a live store, clause by clause. The store does the work, and is only read.

use std::time::Duration;

use crate::check::analysis::Analysis;
use crate::check::error::{CheckError, Fault};
use crate::check::run::{Event, Run};
use crate::engine::StoreReader;
use crate::query::Query;
use crate::registry::{Address, EngineKind, Registry};
use crate::results::{Alert, Audit, Clause, EngineError, Node, Row, Term};

/// A premise is tried on so many matches of its body.
const SAMPLE: usize = 100;
/// After so many failures in a row, the store is left alone.
const MAX_FAILURES: usize = 3;
/// So many classes and properties are looked for in one query.
const MAX_PATTERNS: usize = 50;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LiveStore {
    /// As after `sparql:`.
    pub address: String,
    /// Virtuoso infers only with the rule set that a query names.
    pub rule_set: Option<String>,
    /// How many rows of each clause are fetched. The rest are counted.
    pub max_rows: usize,
    /// For one clause.
    pub timeout: Duration,
}

struct Asker<'a> {
    reader: StoreReader,
    run: &'a Run<'a>,
    max_rows: usize,
}

impl LiveStore {
    /// With the default limits. A store does much more work for a clause than for a test.
    pub fn at(address: &str) -> Self {
        let address = address
            .strip_prefix("sparql:")
            .unwrap_or(address)
            .to_owned();
        Self {
            address,
            rule_set: None,
            max_rows: 1_000,
            timeout: Duration::from_secs(600),
        }
    }
}

impl Analysis {
    /// A cancelled audit still returns, with what it had not sent.
    pub(crate) fn audit(
        &self,
        queries: &[Query],
        reasoner: &str,
        store: &LiveStore,
        run: &Run<'_>,
    ) -> Result<Audit, CheckError> {
        let address = Address::parse(&store.address)?;
        let specification = Registry::new(&run.engines.folders).resolve(reasoner)?;
        if let Some(EngineKind::Store(tested)) = specification.engine().map(|it| &it.kind)
            && tested.may_be(&address)
        {
            return Err(Fault::AuditedStoreAsReasoner.into());
        }
        let guard = self.guard(queries, reasoner, run)?;
        let clauses = guard.clauses.len() + guard.premises.len();
        let mut audit = Audit {
            store: address.url.clone(),
            findings: Vec::new(),
            unanswered: Vec::new(),
            unsent: clauses,
            is_empty: false,
            guard: guard.clone(),
        };
        let asker = Asker {
            reader: StoreReader::new(address, store.rule_set.as_deref(), store.timeout),
            run,
            max_rows: store.max_rows.max(1),
        };
        (run.on_event)(Event::Stage {
            what: "Asking the store",
            total: Some(clauses),
        });
        let mut failures = 0;
        let all = guard
            .clauses
            .iter()
            .map(|it| (it, false))
            .chain(guard.premises.iter().map(|it| (it, true)));
        for (clause, is_sampled) in all {
            match asker.alert(clause, is_sampled) {
                Err(EngineError::Cancelled) => break,
                Err(error) => {
                    failures += 1;
                    audit.unanswered.push((clause.clone(), error));
                }
                Ok(alert) => {
                    failures = 0;
                    audit.findings.extend(alert);
                }
            }
            audit.unsent -= 1;
            (run.on_event)(Event::Advanced(1));
            if failures == MAX_FAILURES {
                break;
            }
        }
        audit
            .findings
            .sort_by_key(|it| std::cmp::Reverse(it.count()));
        if audit.findings.is_empty() && audit.unanswered.is_empty() && audit.unsent == 0 {
            let lacks = |patterns: &[String]| {
                asker
                    .rows(
                        &format!(
                            "SELECT ?x WHERE {{ {{ {} }} }} LIMIT 1",
                            patterns.join(" } UNION { ")
                        ),
                        &[Term::variable("x")],
                    )
                    .is_ok_and(|it| it.is_empty())
            };
            audit.is_empty =
                !guard.vocabulary.is_empty() && guard.vocabulary.chunks(MAX_PATTERNS).all(lacks);
        }
        Ok(audit)
    }
}

impl Asker<'_> {
    fn rows(&self, query: &str, variables: &[Term]) -> Result<Vec<Row>, EngineError> {
        let names = variables
            .iter()
            .map(|it| it.to_string().trim_start_matches('?').to_owned());
        let rows = self
            .reader
            .select(query, &Vec::from_iter(names), self.run.cancel)?;
        // Whatever a cell is, its row is an alarm.
        let cell = |text: &String| text.parse().unwrap_or_else(|_| Node::Unbound.into());
        Ok(rows
            .iter()
            .map(|row| row.iter().map(cell).collect())
            .collect())
    }

    fn alert(&self, clause: &Clause, is_sampled: bool) -> Result<Option<Alert>, EngineError> {
        let [body, absence] = clause.lines.each_ref().map(|it| it.join("\n"));
        let pattern = match is_sampled {
            true => {
                format!("{{\n{{ SELECT * WHERE {{\n{body}\n}} LIMIT {SAMPLE} }}\n{absence}\n}}")
            }
            false => format!("{{\n{body}\n{absence}\n}}"),
        };
        let variables = Vec::from_iter(clause.variables.iter().map(Term::to_string)).join(" ");
        let distinct = format!("SELECT DISTINCT {variables} WHERE {pattern}");
        let rows = match variables.is_empty() {
            true => self.rows(&format!("ASK {pattern}"), &[])?,
            false => self.rows(
                &format!("{distinct} LIMIT {}", self.max_rows),
                &clause.variables,
            )?,
        };
        if rows.is_empty() {
            return Ok(None);
        }
        // A store may cut a reply short and not say so, so even a short one is counted.
        let count = || {
            let counted = self
                .rows(
                    &format!("SELECT (COUNT(*) AS ?n) WHERE {{ {distinct} }}"),
                    &[Term::variable("n")],
                )
                .ok()?;
            match counted.first()?.first()?.node() {
                Node::Literal(number) => number.value().parse().ok(),
                _ => None,
            }
        };
        let total = match variables.is_empty() {
            true => Some(1),
            false => (!is_sampled).then(count).flatten(),
        };
        Ok(Some(Alert {
            clause: clause.clone(),
            rows,
            total,
        }))
    }
}
