//! Cuts N-Triples into pieces that fit in one update each.

use std::collections::BTreeMap;
use std::fmt::Write;

use oxrdf::{NamedOrBlankNode, Term, Triple};
use oxrdfio::{RdfFormat, RdfParser};

use crate::engine::linked;
use crate::results::EngineError;

/// Virtuoso cannot compile very long updates.
const TRIPLES_PER_UPDATE: usize = 200;

/// The triples, printed anew and cut into updates. A blank node's triples stay in one of them.
pub(super) fn batches(ntriples: &str) -> Result<Vec<String>, EngineError> {
    let triples = linked::parse(
        ntriples,
        RdfParser::from_format(RdfFormat::NTriples).rename_blank_nodes(),
    )?;
    let mut leaders: Vec<usize> = (0..triples.len()).collect();
    let mut first_use = rustc_hash::FxHashMap::default();
    for (
        index,
        Triple {
            subject, object, ..
        },
    ) in triples.iter().enumerate()
    {
        let subject = if let NamedOrBlankNode::BlankNode(node) = subject {
            Some(node)
        } else {
            None
        };
        let object = if let Term::BlankNode(node) = object {
            Some(node)
        } else {
            None
        };
        for node in subject.into_iter().chain(object) {
            let (a, b) = (
                leader(&mut leaders, *first_use.entry(node).or_insert(index)),
                leader(&mut leaders, index),
            );
            leaders[b] = a;
        }
    }
    let mut groups: BTreeMap<usize, Vec<&Triple>> = BTreeMap::new();
    for (index, triple) in triples.iter().enumerate() {
        groups
            .entry(leader(&mut leaders, index))
            .or_default()
            .push(triple);
    }
    let (mut batches, mut batch, mut size) = (Vec::new(), String::new(), 0);
    for group in groups.values() {
        if size > 0 && size + group.len() > TRIPLES_PER_UPDATE {
            batches.push(std::mem::take(&mut batch));
            size = 0;
        }
        size += group.len();
        for triple in group {
            let _ = writeln!(batch, "{triple} .");
        }
    }
    batches.extend((size > 0).then_some(batch));
    Ok(batches)
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}
