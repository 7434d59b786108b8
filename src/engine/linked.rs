//! The `reasonable` crate, an OWL 2 RL engine that is part of the binary.

use std::sync::Arc;

use oxrdf::Triple;
use oxrdfio::{RdfFormat, RdfParser};
use reasonable::reasoner::{Reasoner, ReasoningError};

use super::select::Select;
use super::{Backend, Greeting, Reply, Request, wait, wire};
use crate::cancel::Cancel;
use crate::query::Graph;
use crate::results::{EngineError, Refusal, TimeLimit};

/// The crate does not tell its version, so Cargo.toml pins it and a test compares the two.
pub(super) const VERSION: &str = "reasonable 0.4.4";

/// What the replies depend on besides the crate. It identifies this engine in the cache.
pub(super) const SOURCE: &str = concat!(include_str!("linked.rs"), include_str!("select.rs"));

pub(super) struct Linked {
    tbox: Arc<[Triple]>,
}

impl Linked {
    pub fn new(tbox: &str) -> Result<Self, EngineError> {
        Ok(Self {
            tbox: parse(tbox, RdfParser::from_format(RdfFormat::NTriples))?.into(),
        })
    }
}

impl Backend for Linked {
    fn start(&self, _: &Cancel) -> Result<Greeting, EngineError> {
        Ok(Greeting::with_sparql(VERSION.into()))
    }

    fn ask(&self, request: Request<'_>, cancel: &Cancel) -> Result<Reply, EngineError> {
        let abox = parse_apart(request.abox)?;
        let query = request.sparql.map(Select::parse).transpose()?;
        let (tbox, stop) = (Arc::clone(&self.tbox), cancel.clone());
        wait::on_thread(TimeLimit::Request(request.timeout), cancel, move || {
            let mut reasoner = Reasoner::new();
            reasoner.load_triples(tbox.iter().cloned().chain(abox).collect());
            reasoner.reason();
            match query {
                _ if reasoner.errors().iter().any(is_clash) => Ok(Reply::Inconsistent),
                None => Ok(Reply::Consistent),
                Some(query) => {
                    let closure: Graph = reasoner.view_output().iter().cloned().collect();
                    query.evaluate(&closure, &stop).map(wire::sorted_rows)
                }
            }
        })
    }
}

/// The crate takes every `rdfs:range` for a datatype, and so objects to each individual in a range.
fn is_clash(error: &ReasoningError) -> bool {
    error.rule() != "rdfs-datatype-range" || error.message().starts_with("range clash: object \"")
}

/// With new blank nodes: one of the ABox is not the TBox's of the same label.
pub(super) fn parse_apart(ntriples: &str) -> Result<Vec<Triple>, EngineError> {
    parse(
        ntriples,
        RdfParser::from_format(RdfFormat::NTriples).rename_blank_nodes(),
    )
}

pub(super) fn parse(ntriples: &str, parser: RdfParser) -> Result<Vec<Triple>, EngineError> {
    parser
        .for_slice(ntriples)
        .map(|quad| quad.map(Triple::from))
        .collect::<Result<_, _>>()
        .map_err(|error| {
            Refusal::NotNTriples {
                cause: error.to_string(),
            }
            .into()
        })
}
