//! Cuts triples into pieces that fit in one update each.

use std::collections::BTreeMap;
use std::fmt::Write;

use oxrdf::{NamedOrBlankNode, Term, Triple};

/// Virtuoso cannot compile very long updates.
pub(super) const FEW_TRIPLES: usize = 200;

/// Even as a form, with every byte escaped, this is within Fuseki's and nginx's limit of 1 MiB.
const BYTES_PER_UPDATE: usize = 300_000;

/// The triples as N-Triples, cut into updates. A blank node's triples stay in one, however many they are.
pub(super) fn batches(triples: &[Triple], max_triples: usize) -> Vec<String> {
    let (mut batches, mut batch, mut size) = (Vec::new(), String::new(), 0);
    for group in groups(triples) {
        let mut text = String::new();
        for triple in &group {
            let _ = writeln!(text, "{triple} .");
        }
        if size > 0
            && (size + group.len() > max_triples || batch.len() + text.len() > BYTES_PER_UPDATE)
        {
            batches.push(std::mem::take(&mut batch));
            size = 0;
        }
        size += group.len();
        batch += &text;
    }
    batches.extend((size > 0).then_some(batch));
    batches
}

/// Those that blank nodes connect.
fn groups(triples: &[Triple]) -> impl Iterator<Item = Vec<&Triple>> {
    let mut leaders: Vec<usize> = (0..triples.len()).collect();
    let mut first_use = rustc_hash::FxHashMap::default();
    for (index, triple) in triples.iter().enumerate() {
        let subject = match &triple.subject {
            NamedOrBlankNode::BlankNode(node) => Some(node),
            NamedOrBlankNode::NamedNode(_) => None,
        };
        let object = match &triple.object {
            Term::BlankNode(node) => Some(node),
            _ => None,
        };
        for node in subject.into_iter().chain(object) {
            let first = leader(&mut leaders, *first_use.entry(node).or_insert(index));
            let own = leader(&mut leaders, index);
            leaders[own] = first;
        }
    }
    let mut groups: BTreeMap<usize, Vec<&Triple>> = BTreeMap::new();
    for (index, triple) in triples.iter().enumerate() {
        groups
            .entry(leader(&mut leaders, index))
            .or_default()
            .push(triple);
    }
    groups.into_values()
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}
