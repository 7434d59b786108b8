//! Finds out which store this is, and how and where it takes queries and updates.

use std::sync::OnceLock;
use std::time::Instant;

use oxrdf::Variable;

use super::credentials::Credentials;
use super::http::{Client, Post, Response};
use super::results;
use crate::registry::{Address, Preset};
use crate::results::{EngineError, HttpReply, Refusal, StoreError};

/// It changes nothing, and is ASCII, which every server reads alike.
const EMPTY_QUERY: &str = "ASK { }";
const EMPTY_UPDATE: &str = "DROP SILENT GRAPH <urn:lacuna:nothing>";

pub(super) struct Endpoint {
    client: Client,
    address: Address,
    pub preset: Preset,
    /// What the server calls itself.
    pub name: String,
    takes_only_forms: bool,
    /// The URL, and whether it takes only forms. Found when the first update is due.
    updates: OnceLock<(String, bool)>,
}

impl Endpoint {
    pub fn connect(address: &Address, deadline: Instant) -> Result<Self, EngineError> {
        let client = Client::new(Credentials::from_environment());
        let greet = |is_form| {
            let post = Post {
                url: &address.url,
                operation: "query",
                text: EMPTY_QUERY,
                parameters: &[],
                is_form,
            };
            let response = client.post(post, deadline)?;
            results::rows(&response.body, &[]).map(|_| response)
        };
        // A form comes first, since Virtuoso 7.2 never replies to a query that is posted directly.
        let by_form = greet(true);
        let says = |word| {
            let server = by_form.as_ref().ok().and_then(|it| it.server.as_ref());
            server.is_some_and(|it| it.contains(word))
        };
        let preset = match address.preset {
            Some(preset @ Preset::Virtuoso { .. }) => preset,
            None if says("Virtuoso") => Preset::Virtuoso { same_as: false },
            Some(preset) => preset,
            None if says("Fuseki") => Preset::Fuseki,
            None if address.url.contains("/repositories/") => Preset::Rdf4j,
            None => Preset::Plain,
        };
        let may_hang = says("Virtuoso") || matches!(preset, Preset::Virtuoso { .. });
        let (Response { server, .. }, takes_only_forms) = match by_form {
            Ok(response) if may_hang => (response, true),
            Ok(response) => match greet(false) {
                Ok(_) => (response, false),
                Err(error) if objection(&error).is_some() => (response, true),
                Err(error) => return Err(error),
            },
            Err(error) if may_hang || objection(&error).is_none() => return Err(error),
            Err(error) => (greet(false).map_err(|_| error)?, false),
        };
        Ok(Self {
            client,
            address: address.clone(),
            preset,
            name: server.map_or("SPARQL store".into(), |it| it.trim().into()),
            takes_only_forms,
            updates: OnceLock::new(),
        })
    }

    pub fn query(
        &self,
        text: &str,
        parameters: &[(&str, &str)],
        deadline: Instant,
    ) -> Result<String, EngineError> {
        let post = Post {
            url: &self.address.url,
            operation: "query",
            text,
            parameters,
            is_form: self.takes_only_forms,
        };
        Ok(self.client.post(post, deadline)?.body)
    }

    pub fn select(
        &self,
        text: &str,
        variables: &[Variable],
        parameters: &[(&str, &str)],
        deadline: Instant,
    ) -> Result<Vec<Vec<String>>, EngineError> {
        results::rows(&self.query(text, parameters, deadline)?, variables)
    }

    pub fn update(&self, text: &str, deadline: Instant) -> Result<(), EngineError> {
        let post = |text, (url, is_form): &(String, bool)| {
            let post = Post {
                url,
                operation: "update",
                text,
                parameters: &[],
                is_form: *is_form,
            };
            self.client.post(post, deadline).map(drop)
        };
        let mut first_objection = None;
        for route in self
            .update_routes()
            .filter(|_| self.updates.get().is_none())
        {
            match post(EMPTY_UPDATE, &route) {
                Ok(()) => drop(self.updates.set(route)),
                Err(error) => {
                    let reply = objection(&error).cloned().ok_or(error)?;
                    first_objection.get_or_insert(reply);
                }
            }
        }
        match (self.updates.get(), first_objection) {
            (Some(route), _) => post(text, route),
            (None, reply) => Err(StoreError::NoUpdates(reply.expect("there is a route")).into()),
        }
    }

    /// In the order in which to try them.
    fn update_routes(&self) -> impl Iterator<Item = (String, bool)> {
        let address = &self.address;
        let urls = match (&address.update_url, self.preset) {
            (Some(url), _) => vec![url.clone()],
            (None, Preset::Rdf4j) => vec![address.below("statements")],
            (None, Preset::Virtuoso { .. }) => vec![address.url.clone()],
            (None, _) => [address.url.clone()]
                .into_iter()
                .chain(address.sibling_for_updates())
                .collect(),
        };
        urls.into_iter()
            .flat_map(|url| [(url.clone(), false), (url, true)])
    }
}

/// The reply, if the server may take the same request in another form or at another URL.
fn objection(error: &EngineError) -> Option<&HttpReply> {
    match error {
        EngineError::Refused(Refusal::Rejected(reply)) => Some(reply),
        EngineError::Store(StoreError::Unexpected(reply)) => {
            Some(reply).filter(|it| it.status.starts_with('4') || it.status.starts_with("501"))
        }
        _ => None,
    }
}
