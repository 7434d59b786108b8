//! An indexed set of facts that can be cut back to an earlier size, and joins over it.

use std::cell::Cell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::symbols::Symbols;
use super::term::{Atom, Pred, Term};

pub(super) type FactId = u32;
pub(super) type Binding = SmallVec<[Option<Term>; 8]>;

const END: FactId = FactId::MAX;

/// Every fact is on one linked list for each of its keys, the newest first.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Pred(Pred),
    Subject(Pred, Term),
    Object(Pred, Term),
}

impl Key {
    fn of(atom: Atom) -> impl Iterator<Item = Self> {
        let keys = [
            Self::Pred(atom.pred),
            Self::Subject(atom.pred, atom.args[0]),
            Self::Object(atom.pred, atom.args[1]),
        ];
        keys.into_iter()
            .take(if atom.pred.is_binary() { 3 } else { 1 })
    }

    fn slot(self) -> usize {
        match self {
            Self::Pred(_) => 0,
            Self::Subject(..) => 1,
            Self::Object(..) => 2,
        }
    }
}

#[derive(Clone, Copy)]
struct List {
    newest: FactId,
    length: u32,
}

/// Any term may occur in a fact. A variable there is just a name, as in a frozen rule body.
pub(super) struct Facts<'a> {
    atoms: IndexSet<Atom, FxBuildHasher>,
    older: Vec<[FactId; 3]>,
    lists: FxHashMap<Key, List>,
    /// A bit for each predicate that a fact has had, by its hash.
    preds: [u64; 16],
    pub symbols: &'a Symbols,
    pub steps: Cell<u64>,
    /// Joins give up here, so the owner must look at `steps` before it trusts an absence.
    pub max_steps: u64,
    /// A filter could not be computed on a literal, and was taken as false.
    pub doubtful: Cell<bool>,
}

fn word_of(pred: Pred) -> usize {
    (pred.scrambled() >> 22) as usize % 16
}

pub(crate) fn ground(atom: Atom, binding: &[Option<Term>]) -> Option<Atom> {
    let value = |term: Term| {
        if term.is_var() {
            binding[term.index()]
        } else {
            Some(term)
        }
    };
    Some(Atom::binary(
        atom.pred,
        value(atom.args[0])?,
        value(atom.args[1])?,
    ))
}

pub(super) fn bind(pattern: Atom, fact: Atom, binding: &mut [Option<Term>]) -> bool {
    pattern.args.iter().zip(fact.args).all(|(&term, value)| {
        if term.is_var() {
            *binding[term.index()].get_or_insert(value) == value
        } else {
            term == value
        }
    })
}

impl<'a> Facts<'a> {
    pub fn new(symbols: &'a Symbols, max_steps: u64) -> Self {
        Self {
            atoms: IndexSet::default(),
            older: Vec::new(),
            lists: FxHashMap::default(),
            preds: [0; 16],
            symbols,
            steps: Cell::new(0),
            max_steps,
            doubtful: Cell::new(false),
        }
    }

    pub fn len(&self) -> usize {
        self.atoms.len()
    }

    pub fn get(&self, id: FactId) -> Atom {
        self.atoms[id as usize]
    }

    pub fn iter(&self) -> impl Iterator<Item = Atom> + '_ {
        self.atoms.iter().copied()
    }

    pub fn id(&self, atom: Atom) -> Option<FactId> {
        self.atoms.get_index_of(&atom).map(|id| id as FactId)
    }

    pub fn step(&self) -> bool {
        self.steps.set(self.steps.get() + 1);
        self.steps.get() <= self.max_steps
    }

    /// False only if no fact has the predicate.
    pub fn may_have(&self, pred: Pred) -> bool {
        self.preds[word_of(pred)] & pred.bit() != 0
    }

    pub fn insert(&mut self, atom: Atom) -> bool {
        let (id, is_new) = self.atoms.insert_full(atom);
        if is_new {
            let mut older = [END; 3];
            for key in Key::of(atom) {
                let list = self.lists.entry(key).or_insert(List {
                    newest: END,
                    length: 0,
                });
                older[key.slot()] = list.newest;
                *list = List {
                    newest: id as FactId,
                    length: list.length + 1,
                };
            }
            self.older.push(older);
            self.preds[word_of(atom.pred)] |= atom.pred.bit();
        }
        is_new
    }

    /// Removes the newest fact.
    pub fn pop(&mut self) -> Option<Atom> {
        let (atom, older) = (self.atoms.pop()?, self.older.pop()?);
        for key in Key::of(atom) {
            if let Some(list) = self.lists.get_mut(&key) {
                *list = List {
                    newest: older[key.slot()],
                    length: list.length - 1,
                };
            }
        }
        Some(atom)
    }

    fn list(&self, key: Key) -> List {
        self.lists.get(&key).copied().unwrap_or(List {
            newest: END,
            length: 0,
        })
    }

    fn walk(&self, key: Key, newest: FactId) -> impl Iterator<Item = FactId> + '_ {
        let listed = |id: FactId| (id != END).then_some(id);
        std::iter::successors(listed(newest), move |&id| {
            listed(self.older[id as usize][key.slot()])
        })
    }

    pub fn with_subject(&self, pred: Pred, subject: Term) -> impl Iterator<Item = FactId> + '_ {
        let key = Key::Subject(pred, subject);
        self.walk(key, self.list(key).newest)
    }

    pub fn holds(&self, atom: Atom) -> bool {
        if self.atoms.contains(&atom) || atom.is_trivial() {
            return true;
        }
        if !atom.pred.is_filter() {
            return false;
        }
        let computed = self.symbols.holds(atom);
        if computed.is_none() && atom.args.iter().all(|term| term.is_literal()) {
            self.doubtful.set(true);
        }
        computed == Some(true)
    }

    /// Calls `found` on each way to match the atoms, until it returns `true`. Tells whether it did.
    pub fn join(
        &self,
        atoms: &mut [Atom],
        binding: &mut Binding,
        found: &mut dyn FnMut(&Binding) -> bool,
    ) -> bool {
        let mut best: Option<(usize, Key, List)> = None;
        for index in 0..atoms.len() {
            let atom = atoms[index];
            if let Some(fact) = ground(atom, binding) {
                atoms.swap(0, index);
                return self.step()
                    && self.holds(fact)
                    && self.join(&mut atoms[1..], binding, found);
            }
            if atom.pred.is_filter() {
                continue;
            }
            let value = |term: Term| {
                if term.is_var() {
                    binding[term.index()]
                } else {
                    Some(term)
                }
            };
            let key = match atom.args.map(value) {
                [Some(subject), _] => Key::Subject(atom.pred, subject),
                [_, Some(object)] => Key::Object(atom.pred, object),
                _ => Key::Pred(atom.pred),
            };
            let list = self.list(key);
            if list.length == 0 {
                self.step();
                return false;
            }
            if best.is_none_or(|(_, _, shortest)| list.length < shortest.length) {
                best = Some((index, key, list));
            }
        }
        let Some((index, key, list)) = best else {
            return atoms.is_empty() && found(binding);
        };
        atoms.swap(0, index);
        let atom = atoms[0];
        let free = atom
            .args
            .map(|term| (term.is_var() && binding[term.index()].is_none()).then(|| term.index()));
        for id in self.walk(key, list.newest) {
            if !self.step() {
                return false;
            }
            let done =
                bind(atom, self.get(id), binding) && self.join(&mut atoms[1..], binding, found);
            for variable in free.into_iter().flatten() {
                binding[variable] = None;
            }
            if done {
                return true;
            }
        }
        false
    }
}
