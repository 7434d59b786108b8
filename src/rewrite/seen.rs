//! Most queries are derived many times over. This notices a repeat before any work is spent on it.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::logic::{Atom, Head, Origin, Row, Rule, Symbols, Term};

/// A query as a backward step leaves it.
pub(super) struct Unfolded {
    /// `None` on a constraint.
    pub answer: Option<Row>,
    pub body: SmallVec<[Atom; 8]>,
}

impl Unfolded {
    pub fn simplified(self, origin: Origin, symbols: &Symbols) -> Option<Rule> {
        let head = self.answer.map_or(Head::BOTTOM, Head::Answer);
        Rule::simplified(self.body.to_vec(), &head, origin, symbols)
    }
}

type Word = u32;

/// Forgetting a query only costs time, so each hash stands for the first query that had it.
#[derive(Default)]
pub(super) struct Seen {
    /// Where in `words` the query begins.
    places: FxHashMap<u32, u32>,
    /// The queries one after another.
    words: Vec<Word>,
}

impl Seen {
    /// False only if an equivalent query came before. Sorts the body by its predicates.
    pub fn is_new(&mut self, query: &mut Unfolded) -> bool {
        let start = self.words.len();
        let Ok(place) = u32::try_from(start) else {
            return true;
        };
        query.body.sort_unstable_by_key(|atom| atom.pred);
        write(query, &mut self.words);
        let own = &self.words[start..];
        let is_new = match self.places.entry(FxBuildHasher.hash_one(own) as u32) {
            Entry::Vacant(entry) => {
                entry.insert(place);
                return true;
            }
            Entry::Occupied(entry) => !self.words[*entry.get() as usize..].starts_with(own),
        };
        self.words.truncate(start);
        is_new
    }
}

/// The sizes, the answer and the atoms, with variables numbered by first use.
fn write(query: &Unfolded, words: &mut Vec<Word>) {
    const UNMET: u8 = u8::MAX;
    let (mut numbers, mut next) = ([UNMET; 32], 0);
    // Variables beyond the table stay as they are, which keeps them apart.
    let mut word = |term: Term| match numbers.get_mut(term.code() as usize) {
        Some(number) => {
            let is_first = *number == UNMET;
            *number = if is_first { next } else { *number };
            next += u8::from(is_first);
            Word::from(*number)
        }
        None => term.code(),
    };
    let answer = query.answer.as_ref();
    words.push(query.body.len() as Word);
    words.push(answer.map_or(Word::MAX, |row| row.len() as Word));
    words.extend(answer.into_iter().flatten().map(|&term| word(term)));
    for atom in &query.body {
        words.extend([atom.pred.code(), word(atom.args[0]), word(atom.args[1])]);
    }
}
