//! Interned terms, atoms and rules as the terms, triples and rules of results.

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Head, Kind, Pred, Row, Rule, Symbols, Term};
use crate::normalise::Theory;
use crate::results::{self, Condition, Node, Triple};

/// Converts each term once, so that the triples of a suite share their terms.
pub(super) struct Serialiser<'a> {
    symbols: &'a Symbols,
    terms: FxHashMap<Term, results::Term>,
    preds: FxHashMap<Pred, results::Term>,
}

impl<'a> Serialiser<'a> {
    pub fn new(symbols: &'a Symbols) -> Self {
        Self {
            symbols,
            terms: FxHashMap::default(),
            preds: FxHashMap::default(),
        }
    }

    fn term(&mut self, interned: Term) -> results::Term {
        let entry = self.terms.entry(interned);
        entry
            .or_insert_with(|| term(interned, self.symbols))
            .clone()
    }

    pub fn row(&mut self, row: &[Term]) -> results::Row {
        row.iter().map(|&term| self.term(term)).collect()
    }

    fn triple(&mut self, atom: Atom) -> Triple {
        let name = self.preds.entry(atom.pred);
        let name = name
            .or_insert_with(|| results::Term::iri(self.symbols.iri(atom.pred)))
            .clone();
        let subject = self.term(atom.args[0]);
        if atom.pred.is_binary() {
            Triple(subject, name, self.term(atom.args[1]))
        } else {
            Triple(subject, results::Term::rdf_type(), name)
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
        let filters = rule.body.iter();
        results::Rule {
            head: match &rule.head {
                Head::Answer(answer) => results::Head::Answer(self.row(answer)),
                Head::Disjunction(cases) => {
                    results::Head::Facts(cases.iter().map(|case| self.triples(case)).collect())
                }
            },
            body: self.triples(&rule.body),
            conditions: filters
                .filter_map(|&it| condition(it, self.symbols))
                .collect(),
            axioms: theory.axioms(&rule.origin),
        }
    }
}

pub(crate) fn term(term: Term, symbols: &Symbols) -> results::Term {
    match symbols.rdf(term) {
        Some(constant) => constant.into(),
        None if term.is_null() => Node::Blank(term.label()).into(),
        None => results::Term::variable(term.label()),
    }
}

/// `None` unless the atom is a filter.
pub(crate) fn condition(atom: Atom, symbols: &Symbols) -> Option<Condition> {
    let argument = |position: usize| term(atom.args[position], symbols);
    Some(match atom.pred.kind() {
        Kind::Range => Condition::Within(argument(0), symbols.range(atom.pred).text()),
        Kind::Named => Condition::Named(argument(0)),
        Kind::DistinctValues => Condition::DistinctValues(argument(0), argument(1)),
        _ => return None,
    })
}

pub(crate) fn triple(atom: Atom, symbols: &Symbols) -> Triple {
    Serialiser::new(symbols).triple(atom)
}

pub(crate) fn triples(atoms: &[Atom], symbols: &Symbols) -> Vec<Triple> {
    Serialiser::new(symbols).triples(atoms)
}

pub(crate) fn rule(rule: &Rule, theory: &Theory) -> results::Rule {
    Serialiser::new(&theory.symbols).rule(rule, theory)
}

pub(crate) fn row(row: &[Term], symbols: &Symbols) -> results::Row {
    row.iter().map(|&it| term(it, symbols)).collect()
}

pub(crate) fn rows(all: &[Row], symbols: &Symbols) -> Vec<results::Row> {
    all.iter().map(|one| row(one, symbols)).collect()
}
