//! The annotation assertions in an ontology's files. There can be millions, so each term is kept once.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use oxrdf::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug, Default)]
pub(crate) struct Annotations {
    terms: Box<[Term]>,
    /// Subject and value, as indices into `terms`, without repeats.
    by_property: BTreeMap<String, Box<[[u32; 2]]>>,
}

impl Annotations {
    /// The IRIs of the properties that occur, in order.
    pub fn properties(&self) -> impl Iterator<Item = &str> {
        self.by_property.keys().map(String::as_str)
    }

    /// A blank node has the label that it has in [`super::Ontology::assertions`].
    pub fn annotation_triples(&self, property: &str) -> impl Iterator<Item = Triple> {
        let property = self.by_property.get_key_value(property);
        property.into_iter().flat_map(|(property, pairs)| {
            pairs.iter().filter_map(|pair| {
                let [subject, value] = pair.map(|index| self.terms[index as usize].clone());
                Some(Triple::new(
                    NamedOrBlankNode::try_from(subject).ok()?,
                    NamedNode::new_unchecked(property.as_str()),
                    value,
                ))
            })
        })
    }
}

impl FromIterator<Triple> for Annotations {
    fn from_iter<I: IntoIterator<Item = Triple>>(triples: I) -> Self {
        let mut terms = IndexSet::<Term, FxBuildHasher>::default();
        let mut by_property = BTreeMap::<String, Vec<[u32; 2]>>::new();
        for triple in triples {
            let pair = [triple.subject.into(), triple.object];
            by_property
                .entry(triple.predicate.into_string())
                .or_default()
                .push(pair.map(|term| terms.insert_full(term).0 as u32));
        }
        let without_repeats = |(property, mut pairs): (String, Vec<[u32; 2]>)| {
            pairs.sort_unstable();
            pairs.dedup();
            (property, pairs.into())
        };
        Self {
            terms: terms.into_iter().collect(),
            by_property: by_property.into_iter().map(without_repeats).collect(),
        }
    }
}
