//! Small `Copy` ids for terms, predicates and atoms. [`super::Symbols`] has their names.

use std::fmt;

use smallvec::SmallVec;

/// A variable, a named individual, a literal, or a null (an individual or value with no name).
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

/// One answer to a query.
pub(crate) type Row = SmallVec<[Term; 4]>;

const TERM_TAG_SHIFT: u32 = 30;

/// Set in the index of a literal that stands for one spelling, not for a value.
const SPELT: usize = 1 << (TERM_TAG_SHIFT - 1);

impl Term {
    const fn tagged(tag: u32, index: usize) -> Self {
        assert!(index < 1 << TERM_TAG_SHIFT);
        Self(tag << TERM_TAG_SHIFT | index as u32)
    }

    pub const fn var(index: usize) -> Self {
        Self::tagged(0, index)
    }

    pub(super) const fn individual(index: usize) -> Self {
        Self::tagged(1, index)
    }

    pub(super) const fn literal(index: usize) -> Self {
        assert!(index < SPELT);
        Self::tagged(2, index)
    }

    pub(super) const fn spelt(index: usize) -> Self {
        assert!(index < SPELT);
        Self::tagged(2, SPELT | index)
    }

    /// The index that was given to [`Self::spelt`].
    pub(super) fn spelling(self) -> Option<usize> {
        (self.is_literal() && self.index() >= SPELT).then(|| self.index() - SPELT)
    }

    pub const fn null(index: usize) -> Self {
        Self::tagged(3, index)
    }

    pub fn index(self) -> usize {
        (self.0 & ((1 << TERM_TAG_SHIFT) - 1)) as usize
    }

    /// Different for each term. A variable's is its index.
    pub fn code(self) -> u32 {
        self.0
    }

    pub fn is_var(self) -> bool {
        self.0 >> TERM_TAG_SHIFT == 0
    }

    pub fn is_individual(self) -> bool {
        self.0 >> TERM_TAG_SHIFT == 1
    }

    pub fn is_literal(self) -> bool {
        self.0 >> TERM_TAG_SHIFT == 2
    }

    pub fn is_null(self) -> bool {
        self.0 >> TERM_TAG_SHIFT == 3
    }

    pub fn is_constant(self) -> bool {
        self.is_individual() || self.is_literal()
    }

    /// The name of a variable, or the label of a null.
    pub fn label(self) -> String {
        match (
            ["x", "y", "z", "u", "v", "w"].get(self.index()),
            self.index(),
        ) {
            (_, index) if self.is_null() => format!("n{index}"),
            (Some(name), _) => (*name).to_owned(),
            (None, index) => format!("x{index}"),
        }
    }

    /// Moves a variable out of the way of another rule's.
    pub fn shifted(self, offset: usize) -> Self {
        if self.is_var() {
            Self::var(self.index() + offset)
        } else {
            self
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    Class,
    /// A class that the normaliser made up. No test may mention one.
    FreshClass,
    ObjectProperty,
    DataProperty,
    /// Holds of the literals in a data range.
    Range,
    /// Holds of individuals that have a name.
    Named,
    /// Holds of two literals with different values.
    DistinctValues,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Pred(u32);

const PRED_TAG_SHIFT: u32 = 29;

impl Pred {
    pub const THING: Self = Self::new(Kind::Class, 0);
    pub const SAME: Self = Self::new(Kind::ObjectProperty, 1);
    pub const DIFFERENT: Self = Self::new(Kind::ObjectProperty, 2);
    /// A fresh class that no axiom is given.
    pub const SPARE: Self = Self::new(Kind::FreshClass, 0);
    pub const NAMED: Self = Self::new(Kind::Named, 0);
    pub const DISTINCT_VALUES: Self = Self::new(Kind::DistinctValues, 0);

    pub(super) const fn new(kind: Kind, index: usize) -> Self {
        assert!(index < 1 << PRED_TAG_SHIFT);
        Self((kind as u32) << PRED_TAG_SHIFT | index as u32)
    }

    pub(super) fn index(self) -> usize {
        (self.0 & ((1 << PRED_TAG_SHIFT) - 1)) as usize
    }

    pub fn kind(self) -> Kind {
        match self.0 >> PRED_TAG_SHIFT {
            0 => Kind::Class,
            1 => Kind::FreshClass,
            2 => Kind::ObjectProperty,
            3 => Kind::DataProperty,
            4 => Kind::Range,
            5 => Kind::Named,
            _ => Kind::DistinctValues,
        }
    }

    pub fn is_binary(self) -> bool {
        matches!(
            self.kind(),
            Kind::ObjectProperty | Kind::DataProperty | Kind::DistinctValues
        )
    }

    /// A filter is computed from its arguments, which other atoms must bind. Data never states one.
    pub fn is_filter(self) -> bool {
        matches!(
            self.kind(),
            Kind::Range | Kind::Named | Kind::DistinctValues
        )
    }

    /// Tells it from the others of its kind.
    pub fn number(self) -> usize {
        self.index()
    }

    /// Different for each predicate.
    pub fn code(self) -> u32 {
        self.0
    }

    /// A cheap hash.
    pub fn scrambled(self) -> u32 {
        self.0.wrapping_mul(0x9E37_79B1)
    }

    /// One of 64 bits, for quick tests of whether one set of predicates can be within another.
    pub fn bit(self) -> u64 {
        1 << (self.scrambled() >> 26)
    }
}

/// A unary atom holds its argument twice, so that most code need not ask for the arity.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Atom {
    pub pred: Pred,
    pub args: [Term; 2],
}

impl Atom {
    pub fn unary(pred: Pred, term: Term) -> Self {
        Self {
            pred,
            args: [term, term],
        }
    }

    pub fn binary(pred: Pred, subject: Term, object: Term) -> Self {
        Self {
            pred,
            args: [subject, object],
        }
    }

    /// The predicate on its own variables, `P(x)` or `P(x, y)`.
    pub fn general(pred: Pred) -> Self {
        Self::binary(pred, Term::var(0), Term::var(usize::from(pred.is_binary())))
    }

    pub fn terms(&self) -> &[Term] {
        &self.args[..if self.pred.is_binary() { 2 } else { 1 }]
    }

    /// The arguments that stand for individuals, not values.
    pub fn individuals(&self) -> &[Term] {
        match self.pred.kind() {
            Kind::ObjectProperty => &self.args,
            Kind::Class | Kind::FreshClass | Kind::DataProperty => &self.args[..1],
            Kind::Range | Kind::Named | Kind::DistinctValues => &[],
        }
    }

    #[inline(always)]
    pub fn map(self, mut f: impl FnMut(Term) -> Term) -> Self {
        Self {
            pred: self.pred,
            args: [f(self.args[0]), f(self.args[1])],
        }
    }

    /// With the term at each variable's index in its place.
    pub fn with_terms(self, terms: &[Term]) -> Self {
        self.map(|term| {
            if term.is_var() {
                terms[term.index()]
            } else {
                term
            }
        })
    }

    pub fn mentions(&self, term: Term) -> bool {
        self.args[0] == term || self.args[1] == term
    }

    pub fn has_null(&self) -> bool {
        self.args.iter().any(|term| term.is_null())
    }

    /// `t = t`, which always holds and is never stored.
    pub fn is_trivial(&self) -> bool {
        self.pred == Pred::SAME && self.args[0] == self.args[1]
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            ["?", "i", "l", "_"][(self.0 >> TERM_TAG_SHIFT) as usize],
            self.index()
        )
    }
}

impl fmt::Debug for Pred {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{}", self.kind(), self.index())
    }
}

impl fmt::Debug for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}{:?}", self.pred, self.terms())
    }
}
