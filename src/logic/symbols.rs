//! The names behind terms and predicates.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use indexmap::{IndexMap, IndexSet};
use oxrdf::Literal;
use rustc_hash::FxBuildHasher;

use super::range::Range;
use super::term::{Atom, Kind, Pred, Term};
use super::value::Value;

/// Where the made-up individuals of tests live.
pub(crate) const TEST_NAMESPACE: &str = "http://lacuna.example/test#";

/// In the order of [`Pred::THING`], [`Pred::SAME`] and [`Pred::DIFFERENT`].
const BUILT_IN: [&str; 3] = [
    "http://www.w3.org/2002/07/owl#Thing",
    "http://www.w3.org/2002/07/owl#sameAs",
    "http://www.w3.org/2002/07/owl#differentFrom",
];

/// Interns names. It only grows, so an id stays valid, and threads can share it.
pub(crate) struct Symbols(RwLock<Tables>);

#[derive(Default)]
struct Tables {
    iris: IndexSet<Box<str>, FxBuildHasher>,
    /// One term for each value, with its spelling and whether that is the user's.
    literals: IndexMap<Value, (Literal, bool), FxBuildHasher>,
    ranges: IndexSet<Range, FxBuildHasher>,
    helpers: usize,
    id: u64,
}

impl Default for Symbols {
    fn default() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self(RwLock::new(Tables {
            id: MADE.fetch_add(1, Ordering::Relaxed),
            iris: BUILT_IN.into_iter().map(Box::from).collect(),
            ..Tables::default()
        }))
    }
}

impl Symbols {
    fn read(&self) -> RwLockReadGuard<'_, Tables> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn write(&self) -> RwLockWriteGuard<'_, Tables> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn intern(&self, iri: &str) -> usize {
        let known = self.read().iris.get_index_of(iri);
        known.unwrap_or_else(|| self.write().iris.insert_full(iri.into()).0)
    }

    /// Differs from that of any other table of symbols.
    pub fn id(&self) -> u64 {
        self.read().id
    }

    /// A class or a property.
    pub fn pred(&self, kind: Kind, iri: &str) -> Pred {
        Pred::new(kind, self.intern(iri))
    }

    pub fn helper(&self) -> Pred {
        let mut tables = self.write();
        tables.helpers += 1;
        Pred::new(Kind::Helper, tables.helpers)
    }

    pub fn range_pred(&self, range: Range) -> Pred {
        Pred::new(Kind::Range, self.write().ranges.insert_full(range).0)
    }

    pub fn individual(&self, iri: &str) -> Term {
        Term::individual(self.intern(iri))
    }

    /// The made-up individuals `a`, `b`, … `z`, `a1`, …
    pub fn test_individual(&self, n: usize) -> Term {
        let letter = char::from(b'a' + (n % 26) as u8);
        self.individual(&match n / 26 {
            0 => format!("{TEST_NAMESPACE}{letter}"),
            round => format!("{TEST_NAMESPACE}{letter}{round}"),
        })
    }

    pub fn is_test_individual(&self, term: Term) -> bool {
        term.is_individual() && self.read().iris[term.index()].starts_with(TEST_NAMESPACE)
    }

    /// A literal of the user's. The first spelling of a value is kept.
    pub fn literal(&self, literal: &Literal) -> Term {
        self.intern_literal(literal, true)
    }

    /// A literal of data that must reach an engine as it is written.
    pub fn literal_as_spelt(&self, literal: &Literal) -> Term {
        self.literal(literal)
    }

    /// The term that stands for a literal's value, however it is spelt. Any other term is itself.
    pub fn by_value(&self, term: Term) -> Term {
        term
    }

    /// A literal that is made up for a test. Its spelling gives way to the user's.
    pub fn sample(&self, literal: &Literal) -> Term {
        self.intern_literal(literal, false)
    }

    fn intern_literal(&self, literal: &Literal, is_users: bool) -> Term {
        let mut tables = self.write();
        let entry = tables.literals.entry(Value::of(literal));
        let term = Term::literal(entry.index());
        let spelling = entry.or_insert_with(|| (literal.clone(), is_users));
        if is_users && !spelling.1 {
            *spelling = (literal.clone(), true);
        }
        term
    }

    /// Whether it is a literal whose value we cannot read from its spelling.
    pub fn is_unread(&self, term: Term) -> bool {
        term.is_literal()
            && self
                .read()
                .literals
                .get_index(term.index())
                .is_some_and(|(value, _)| value.is_opaque())
    }

    /// Whether two different terms could be one value, of a datatype whose spellings we cannot read.
    pub fn may_coincide(&self, left: Term, right: Term) -> bool {
        let tables = self.read();
        let value = |term: Term| {
            tables
                .literals
                .get_index(term.index())
                .filter(|_| term.is_literal())
                .map(|(value, _)| value)
        };
        left != right
            && value(left)
                .zip(value(right))
                .is_some_and(|(a, b)| a.may_equal(b) || b.may_equal(a))
    }

    /// The constant for an RDF term, if it has been seen.
    pub fn find(&self, term: &oxrdf::Term) -> Option<Term> {
        match term {
            oxrdf::Term::NamedNode(node) => self
                .read()
                .iris
                .get_index_of(node.as_str())
                .map(Term::individual),
            oxrdf::Term::Literal(literal) => self
                .read()
                .literals
                .get_index_of(&Value::of(literal))
                .map(Term::literal),
            _ => None,
        }
    }

    /// The IRI of a class or property. A helper class gets one that is only for showing.
    pub fn iri(&self, pred: Pred) -> String {
        match pred.kind() {
            Kind::Class | Kind::ObjectProperty | Kind::DataProperty => {
                self.read().iris[pred.index()].to_string()
            }
            _ => format!("{TEST_NAMESPACE}helper{}", pred.index()),
        }
    }

    pub fn range(&self, pred: Pred) -> Range {
        self.read().ranges[pred.index()].clone()
    }

    /// As in N-Triples; a variable as in SPARQL.
    pub fn term_text(&self, term: Term) -> String {
        let index = term.index();
        if term.is_individual() {
            ["<", &self.read().iris[index], ">"].concat()
        } else if term.is_literal() {
            self.read().literals[index].0.to_string()
        } else if term.is_null() {
            format!("_:n{index}")
        } else {
            ["x", "y", "z", "u", "v", "w"]
                .get(index)
                .map_or_else(|| format!("?x{index}"), |name| format!("?{name}"))
        }
    }

    /// Subject, predicate and object of an atom that is not a filter.
    pub fn triple_text(&self, atom: Atom) -> [String; 3] {
        let (subject, name) = (
            self.term_text(atom.args[0]),
            ["<", &self.iri(atom.pred), ">"].concat(),
        );
        if atom.pred.is_binary() {
            [subject, name, self.term_text(atom.args[1])]
        } else {
            [
                subject,
                ["<", oxrdf::vocab::rdf::TYPE.as_str(), ">"].concat(),
                name,
            ]
        }
    }

    /// Computes a filter. `None` where an argument is not a constant, or its datatype is beyond us.
    pub fn holds(&self, filter: Atom) -> Option<bool> {
        let [first, second] = filter.args;
        if filter.pred == Pred::DISTINCT_VALUES && first == second {
            return Some(false);
        }
        if filter.pred == Pred::NAMED {
            return first.is_constant().then_some(true);
        }
        let tables = self.read();
        let value = |term: Term| {
            term.is_literal()
                .then(|| tables.literals.get_index(term.index()))?
                .map(|(v, _)| v)
        };
        match filter.pred.kind() {
            Kind::Range => tables.ranges[filter.pred.index()].contains_value(value(first)?),
            _ => (!value(first)?.is_opaque() && !value(second)?.is_opaque()).then_some(true),
        }
    }
}
