//! Indexed facts in two layers, so that every test starts from one closure of the TBox and copies nothing.

use indexmap::IndexSet;
use oxrdf::{BlankNode, Term};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::program::{ANY, Fact, Id};
use crate::logic::Value;

#[derive(Default)]
pub(super) struct Layer {
    terms: IndexSet<Term, FxBuildHasher>,
    /// In the order in which they were found. Those from `settled` on wait, and no look-up sees them.
    facts: IndexSet<Fact, FxBuildHasher>,
    settled: usize,
    /// From a fact with `ANY` in some places to the positions of those that match it.
    index: FxHashMap<Fact, SmallVec<[u32; 4]>>,
    /// The blank nodes that rules have made, by what each was made for.
    made: FxHashMap<Vec<Id>, Id>,
    /// The first literal that was seen with each value.
    literals: FxHashMap<Value, Id>,
}

pub(super) struct Facts<'a> {
    base: &'a Layer,
    own: Layer,
}

/// The facts that may match a pattern: those of each layer, or the one that it spells out.
#[derive(Clone, Copy)]
pub(super) struct Candidates<'a> {
    layers: [(&'a Layer, &'a [u32]); 2],
    exact: Option<Fact>,
}

impl<'a> Candidates<'a> {
    pub fn len(self) -> usize {
        self.layers[0].1.len() + self.layers[1].1.len() + usize::from(self.exact.is_some())
    }

    pub fn iter(self) -> impl Iterator<Item = Fact> + 'a {
        let of_layer = |(layer, positions): (&'a Layer, &'a [u32])| {
            positions.iter().map(move |&at| layer.facts[at as usize])
        };
        self.layers.into_iter().flat_map(of_layer).chain(self.exact)
    }
}

impl<'a> Facts<'a> {
    pub fn on(base: &'a Layer) -> Self {
        Self {
            base,
            own: Layer::default(),
        }
    }

    pub fn into_layer(self) -> Layer {
        self.own
    }

    /// Not counting those of the base.
    pub fn len(&self) -> usize {
        self.own.facts.len()
    }

    pub fn find(&self, term: &Term) -> Option<Id> {
        let own = || Some(self.base.terms.len() + self.own.terms.get_index_of(term)?);
        let position = self.base.terms.get_index_of(term).or_else(own);
        position.map(|it| it as Id)
    }

    /// Also whether it is new.
    pub fn intern(&mut self, term: Term) -> (Id, bool) {
        if let Some(position) = self.base.terms.get_index_of(&term) {
            return (position as Id, false);
        }
        let (position, is_new) = self.own.terms.insert_full(term);
        ((self.base.terms.len() + position) as Id, is_new)
    }

    pub fn term(&self, id: Id) -> &Term {
        match (id as usize).checked_sub(self.base.terms.len()) {
            Some(position) => &self.own.terms[position],
            None => &self.base.terms[id as usize],
        }
    }

    pub fn blank_node_for(&mut self, occasion: Vec<Id>) -> Id {
        let made = self.base.made.get(&occasion);
        if let Some(&id) = made.or_else(|| self.own.made.get(&occasion)) {
            return id;
        }
        let (id, _) = self.intern(BlankNode::default().into());
        self.own.made.insert(occasion, id);
        id
    }

    /// The literal that stands for this value: the given one, unless another came before it.
    pub fn first_literal(&mut self, value: Value, literal: Id) -> Id {
        match self.base.literals.get(&value) {
            Some(&first) => first,
            None => *self.own.literals.entry(value).or_insert(literal),
        }
    }

    pub fn add(&mut self, fact: Fact) {
        if !self.base.facts.contains(&fact) {
            self.own.facts.insert(fact);
        }
    }

    /// Makes the next fact that waits visible to look-ups.
    pub fn settle_next(&mut self) -> Option<Fact> {
        let position = self.own.settled;
        let fact @ [context, s, p, o] = *self.own.facts.get_index(position)?;
        self.own.settled += 1;
        for key in [
            [context, ANY, ANY, ANY],
            [context, s, ANY, ANY],
            [context, ANY, p, ANY],
            [context, ANY, ANY, o],
            [context, s, p, ANY],
            [context, ANY, p, o],
        ] {
            self.own.index.entry(key).or_default().push(position as u32);
        }
        Some(fact)
    }

    /// All that match. For a subject and an object with no predicate, some that do not as well.
    pub fn candidates(&self, pattern: Fact) -> Candidates<'_> {
        let layers = [self.base, &self.own];
        let key = match pattern {
            [context, s, ANY, _] if s != ANY => [context, s, ANY, ANY],
            _ if pattern.contains(&ANY) => pattern,
            _ => {
                let has = |layer: &&Layer| {
                    let position = layer.facts.get_index_of(&pattern);
                    position.is_some_and(|it| it < layer.settled)
                };
                return Candidates {
                    layers: layers.map(|layer| (layer, &[][..])),
                    exact: layers.iter().any(has).then_some(pattern),
                };
            }
        };
        Candidates {
            layers: layers.map(|layer| (layer, layer.index.get(&key).map_or(&[][..], |it| it))),
            exact: None,
        }
    }
}
