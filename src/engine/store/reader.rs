//! A store that is only read. Nothing here can send an update.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use oxrdf::{Literal, Variable};

use super::endpoint::Endpoint;
use crate::cancel::Cancel;
use crate::engine::wait;
use crate::registry::{Address, Preset};
use crate::results::{EngineError, TimeLimit};

pub(crate) struct StoreReader {
    address: Address,
    /// It goes before each query.
    prologue: String,
    timeout: Duration,
    endpoint: Arc<OnceLock<Endpoint>>,
}

impl StoreReader {
    /// `rule_set` is Virtuoso's.
    pub fn new(address: Address, rule_set: Option<&str>, timeout: Duration) -> Self {
        let inference = rule_set.map(|it| {
            format!(
                "DEFINE input:inference {}\n",
                Literal::new_simple_literal(it)
            )
        });
        let has_same_as = address.preset == Some(Preset::Virtuoso { same_as: true });
        let same_as = if has_same_as {
            "DEFINE input:same-as \"yes\"\n"
        } else {
            ""
        };
        Self {
            prologue: inference.unwrap_or_default() + same_as,
            endpoint: Arc::default(),
            address,
            timeout,
        }
    }

    /// Terms as in N-Triples. With no variables, the query is an ASK.
    pub fn select(
        &self,
        query: &str,
        variables: &[String],
        cancel: &Cancel,
    ) -> Result<Vec<Vec<String>>, EngineError> {
        let (address, known, text) = (
            self.address.clone(),
            Arc::clone(&self.endpoint),
            format!("{}{query}", self.prologue),
        );
        let variables: Vec<Variable> = variables.iter().map(Variable::new_unchecked).collect();
        // Later than the wait ends, so that it is the time-out that the user reads.
        let deadline = Instant::now() + self.timeout + Duration::from_millis(100);
        if cancel.is_cancelled() {
            return Err(EngineError::Cancelled);
        }
        wait::on_thread(TimeLimit::Request(self.timeout), cancel, move || {
            let endpoint = match known.get() {
                Some(endpoint) => endpoint,
                None => {
                    let endpoint = Endpoint::connect(&address, deadline)?;
                    known.get_or_init(|| endpoint)
                }
            };
            endpoint.select(&text, &variables, &[], deadline)
        })
    }
}
