//! Interned terms, atoms and rules as text.

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Head, Kind, Pred, Row, Rule, Symbols, Term};
use crate::normalise::Theory;
use crate::results::{self, Text, Triple};

/// Spells each term once, so that the triples of a suite share their text.
pub(super) struct Speller<'a> {
    symbols: &'a Symbols,
    terms: FxHashMap<Term, Text>,
    preds: FxHashMap<Pred, Text>,
    rdf_type: Text,
}

impl<'a> Speller<'a> {
    pub fn new(symbols: &'a Symbols) -> Self {
        Self {
            symbols,
            terms: FxHashMap::default(),
            preds: FxHashMap::default(),
            rdf_type: oxrdf::vocab::rdf::TYPE.to_string().into(),
        }
    }

    fn term(&mut self, term: Term) -> Text {
        let spelt = self.terms.entry(term);
        spelt
            .or_insert_with(|| self.symbols.term_text(term).into())
            .clone()
    }

    fn triple(&mut self, atom: Atom) -> Triple {
        let name = self.preds.entry(atom.pred);
        let name = name
            .or_insert_with(|| format!("<{}>", self.symbols.iri(atom.pred)).into())
            .clone();
        let subject = self.term(atom.args[0]);
        if atom.pred.is_binary() {
            Triple(subject, name, self.term(atom.args[1]))
        } else {
            Triple(subject, self.rdf_type.clone(), name)
        }
    }

    /// Filters are left out.
    pub fn triples(&mut self, atoms: &[Atom]) -> Vec<Triple> {
        let mut triples = Vec::with_capacity(atoms.len());
        let stated = atoms.iter().filter(|atom| !atom.pred.is_filter());
        triples.extend(stated.map(|&atom| self.triple(atom)));
        triples
    }

    pub fn rule(&mut self, rule: &Rule, theory: &Theory) -> results::Rule {
        let symbols = self.symbols;
        let condition = |atom: &Atom| {
            let [first, second] = atom.args.map(|term| symbols.term_text(term));
            match atom.pred.kind() {
                Kind::Range => Some(format!("{first} is {}", symbols.range(atom.pred).text())),
                Kind::Named => Some(format!("{first} is named")),
                Kind::DistinctValues => Some(format!("{first} ≠ {second}")),
                _ => None,
            }
        };
        let filters = rule.body.iter().filter(|atom| atom.pred.is_filter());
        results::Rule {
            head: match &rule.head {
                Head::Answer(answer) => results::Head::Answer(row_text(answer, symbols)),
                Head::Cases(cases) => {
                    results::Head::Facts(cases.iter().map(|case| self.triples(case)).collect())
                }
            },
            body: self.triples(&rule.body),
            conditions: filters.filter_map(condition).collect(),
            axioms: theory.axioms(&rule.origin),
        }
    }
}

pub(super) fn triples(atoms: &[Atom], symbols: &Symbols) -> Vec<Triple> {
    Speller::new(symbols).triples(atoms)
}

pub(super) fn rule(rule: &Rule, theory: &Theory) -> results::Rule {
    Speller::new(&theory.symbols).rule(rule, theory)
}

pub(crate) fn triple(atom: Atom, symbols: &Symbols) -> Triple {
    Triple::of(symbols.triple_text(atom))
}

pub(crate) fn row_text(row: &[Term], symbols: &Symbols) -> results::Row {
    row.iter().map(|&term| symbols.term_text(term)).collect()
}

pub(super) fn rows(all: &[Row], symbols: &Symbols) -> Vec<results::Row> {
    all.iter().map(|one| row_text(one, symbols)).collect()
}
