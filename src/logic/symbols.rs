//! The names behind terms and predicates.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use indexmap::{IndexMap, IndexSet};
use oxrdf::Literal;
use rustc_hash::FxBuildHasher;

use super::datatype::{Range, Value, ValueSet};
use super::term::{Atom, Kind, Pred, Term};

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
    /// One term for each value.
    values: IndexMap<Value, Spelling, FxBuildHasher>,
    /// One term for each other spelling in use, with the term for its value.
    spellings: IndexMap<Literal, Term, FxBuildHasher>,
    ranges: IndexMap<Range, ValueSet, FxBuildHasher>,
    fresh_classes: usize,
    id: u64,
}

/// How a value is printed: as the ontology or a query first has it, else canonically. Tests and
/// data have no say, so it does not matter which thread meets a value first.
struct Spelling {
    literal: Literal,
    is_fixed: bool,
}

impl Tables {
    fn intern_value(&mut self, value: Value, literal: &Literal) -> (Term, &mut Spelling) {
        let entry = self.values.entry(value);
        let term = Term::literal(entry.index());
        let spelling = entry.or_insert_with_key(|value| Spelling {
            literal: value.canonical().unwrap_or_else(|| literal.clone()),
            is_fixed: false,
        });
        (term, spelling)
    }

    fn by_value(&self, term: Term) -> Term {
        term.spelling().map_or(term, |index| self.spellings[index])
    }

    fn value(&self, term: Term) -> Option<&Value> {
        let index = term.is_literal().then(|| self.by_value(term).index())?;
        self.values.get_index(index).map(|(value, _)| value)
    }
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

    pub fn fresh_class(&self) -> Pred {
        let mut tables = self.write();
        tables.fresh_classes += 1;
        Pred::new(Kind::FreshClass, tables.fresh_classes)
    }

    pub fn range_pred(&self, range: Range) -> Pred {
        let mut tables = self.write();
        let entry = tables.ranges.entry(range);
        let pred = Pred::new(Kind::Range, entry.index());
        entry.or_insert_with_key(ValueSet::of);
        pred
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
        self.is_made_up_as(term, "")
    }

    pub(super) fn is_made_up_as(&self, term: Term, prefix: &str) -> bool {
        let has_prefix = |local: &str| local.starts_with(prefix);
        term.is_individual()
            && self.read().iris[term.index()]
                .strip_prefix(TEST_NAMESPACE)
                .is_some_and(has_prefix)
    }

    /// The value of a literal of the ontology or a query. The first such spelling is kept for it.
    pub fn literal(&self, literal: &Literal) -> Term {
        let value = Value::of(literal);
        let mut tables = self.write();
        let (term, spelling) = tables.intern_value(value, literal);
        if !spelling.is_fixed {
            (spelling.literal, spelling.is_fixed) = (literal.clone(), true);
        }
        term
    }

    /// A literal of data that must reach an engine as it is written.
    pub fn literal_as_spelt(&self, literal: &Literal) -> Term {
        self.intern_spelling(literal, true)
    }

    /// A literal that is made up for a test. It is printed as given, until a query respells it.
    pub fn sample(&self, literal: &Literal) -> Term {
        self.intern_spelling(literal, false)
    }

    /// Most literals are spelt as their value is printed, and share its term.
    fn intern_spelling(&self, literal: &Literal, must_last: bool) -> Term {
        let value = Value::of(literal);
        let mut tables = self.write();
        let (term, spelling) = tables.intern_value(value, literal);
        if spelling.literal == *literal {
            spelling.is_fixed |= must_last;
            return term;
        }
        Term::spelt(tables.spellings.insert_full(literal.clone(), term).0)
    }

    /// The term that stands for a literal's value, however it is spelt. Any other term is itself.
    pub fn by_value(&self, term: Term) -> Term {
        match term.spelling() {
            Some(index) => self.read().spellings[index],
            None => term,
        }
    }

    pub fn atom_by_value(&self, atom: Atom) -> Atom {
        atom.map(|term| self.by_value(term))
    }

    /// Whether it is a literal whose value we cannot read from its spelling.
    pub fn is_unread(&self, term: Term) -> bool {
        term.is_literal() && self.read().value(term).is_some_and(Value::is_opaque)
    }

    pub fn is_ill_formed(&self, term: Term) -> bool {
        term.is_literal() && self.read().value(term).is_some_and(Value::is_ill_formed)
    }

    /// Whether they are literals of which it is not known if they are one value.
    pub fn may_coincide(&self, left: Term, right: Term) -> bool {
        let tables = self.read();
        let values = tables.value(left).zip(tables.value(right));
        values.is_some_and(|(left, right)| left.is_same(right).is_none())
    }

    /// Whether the RDF term is the constant, or could be for all that is known.
    pub fn may_denote(&self, given: &oxrdf::Term, constant: Term) -> bool {
        let oxrdf::Term::Literal(literal) = given else {
            return self.find(given) == Some(constant);
        };
        let (given, tables) = (Value::of(literal), self.read());
        let value = tables.value(constant);
        value.is_some_and(|value| value.is_same(&given) != Some(false))
    }

    /// The term for a value, if it has been seen.
    pub fn find_value(&self, value: &Value) -> Option<Term> {
        self.read().values.get_index_of(value).map(Term::literal)
    }

    /// The constant for an RDF term, by value, if it has been seen.
    pub fn find(&self, term: &oxrdf::Term) -> Option<Term> {
        match term {
            oxrdf::Term::NamedNode(node) => self
                .read()
                .iris
                .get_index_of(node.as_str())
                .map(Term::individual),
            oxrdf::Term::Literal(literal) => self.find_value(&Value::of(literal)),
            _ => None,
        }
    }

    /// The IRI of a class or property. A fresh class gets one that is only for showing.
    pub fn iri(&self, pred: Pred) -> String {
        match pred.kind() {
            Kind::Class | Kind::ObjectProperty | Kind::DataProperty => {
                self.read().iris[pred.index()].to_string()
            }
            _ => format!("{TEST_NAMESPACE}helper{}", pred.index()),
        }
    }

    pub fn range(&self, pred: Pred) -> Range {
        self.read().ranges.keys()[pred.index()].clone()
    }

    /// `None` unless the term is a constant.
    pub fn rdf(&self, term: Term) -> Option<oxrdf::Term> {
        let tables = self.read();
        Some(match term.spelling() {
            Some(spelling) => tables.spellings.keys()[spelling].clone().into(),
            None if term.is_literal() => tables.values[term.index()].literal.clone().into(),
            None if term.is_individual() => {
                oxrdf::NamedNode::new_unchecked(&*tables.iris[term.index()]).into()
            }
            None => return None,
        })
    }

    /// As in N-Triples; a variable as in SPARQL.
    pub fn term_text(&self, term: Term) -> String {
        match self.rdf(term) {
            Some(constant) => constant.to_string(),
            None if term.is_null() => format!("_:{}", term.label()),
            None => format!("?{}", term.label()),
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
        let [first, second] = self.atom_by_value(filter).args;
        if filter.pred == Pred::DISTINCT_VALUES && first == second {
            return Some(false);
        }
        if filter.pred == Pred::NAMED {
            return first.is_constant().then_some(true);
        }
        let tables = self.read();
        let value = tables.value(first)?;
        match filter.pred.kind() {
            Kind::Range => tables.ranges[filter.pred.index()].contains(value),
            _ => value.is_same(tables.value(second)?).map(|same| !same),
        }
    }
}
