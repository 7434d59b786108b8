//! Rules. A conjunctive query is a rule too, with an answer for its head.

use std::ops::Deref;
use std::sync::Arc;

use smallvec::SmallVec;

use super::homomorphism::core;
use super::symbols::Symbols;
use super::term::{Atom, Pred, Row, Term};

/// One of the inclusions that the axioms were split into.
pub(crate) type InclusionId = u32;

/// The inclusions that a rule follows from, in the order of their use.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Origin(SmallVec<[InclusionId; 4]>);

impl Origin {
    pub fn of(inclusion: InclusionId) -> Self {
        Self(smallvec::smallvec![inclusion])
    }

    pub fn add(&mut self, other: &Self) {
        for id in other.iter() {
            if !self.0.contains(&id) {
                self.0.push(id);
            }
        }
    }

    pub fn with(&self, other: &Self) -> Self {
        let mut both = Self(SmallVec::with_capacity(self.0.len() + other.0.len()));
        both.0.extend_from_slice(&self.0);
        both.add(other);
        both
    }

    pub fn iter(&self) -> impl Iterator<Item = InclusionId> + '_ {
        self.0.iter().copied()
    }

    pub fn is_within(&self, other: &Self) -> bool {
        self.iter().all(|id| other.0.contains(&id))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Answer(Row),
    /// A disjunction of conjunctions. No disjunct at all is ⊥.
    Disjunction(Vec<Vec<Atom>>),
}

impl Head {
    pub const BOTTOM: Self = Self::Disjunction(Vec::new());

    pub fn fact(atom: Atom) -> Self {
        Self::Disjunction(vec![vec![atom]])
    }

    pub fn map(&self, mut f: impl FnMut(Term) -> Term) -> Self {
        match self {
            Self::Answer(row) => Self::Answer(row.iter().map(|&term| f(term)).collect()),
            Self::Disjunction(disjuncts) => Self::Disjunction(
                disjuncts
                    .iter()
                    .map(|disjunct| disjunct.iter().map(|atom| atom.map(&mut f)).collect())
                    .collect(),
            ),
        }
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> + '_ {
        let (row, disjuncts): (&[Term], &[Vec<Atom>]) = match self {
            Self::Answer(row) => (row, &[]),
            Self::Disjunction(disjuncts) => (&[], disjuncts),
        };
        row.iter()
            .copied()
            .chain(disjuncts.iter().flatten().flat_map(|atom| atom.args))
    }
}

/// A handle: modules, programs and knowledge bases that have one rule share it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule(Arc<Parts>);

/// Variables are numbered from 0. Those of the body come first; the rest are existential.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Parts {
    pub body: Vec<Atom>,
    pub head: Head,
    pub origin: Origin,
    universals: usize,
    variables: usize,
}

impl Deref for Rule {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl Rule {
    /// Sorts the body and renumbers the variables, those of an answer first.
    pub fn new(mut body: Vec<Atom>, head: &Head, origin: Origin) -> Self {
        body.sort_unstable();
        body.dedup();
        let mut seen: SmallVec<[Term; 16]> = SmallVec::new();
        let number = |seen: &mut SmallVec<[Term; 16]>, term: Term| {
            if !term.is_var() {
                return term;
            }
            Term::var(seen.iter().position(|&old| old == term).unwrap_or_else(|| {
                seen.push(term);
                seen.len() - 1
            }))
        };
        head.terms().for_each(|term| {
            if body.iter().any(|atom| atom.mentions(term)) {
                number(&mut seen, term);
            }
        });
        for atom in &mut body {
            *atom = atom.map(|term| number(&mut seen, term));
        }
        body.sort_unstable();
        let universals = seen.len();
        let head = head.map(|term| number(&mut seen, term));
        Self(Arc::new(Parts {
            body,
            head,
            origin,
            universals,
            variables: seen.len(),
        }))
    }

    /// The same rule without what is always true or repeated. `None` if it can never say anything.
    pub fn simplified(
        mut body: Vec<Atom>,
        head: &Head,
        origin: Origin,
        symbols: &Symbols,
    ) -> Option<Self> {
        // `x = x` is true, but may be all that binds x.
        for atom in body.iter_mut().filter(|atom| atom.is_trivial()) {
            *atom = Atom::unary(Pred::THING, atom.args[0]);
        }
        let mut satisfiable = true;
        body.retain(|&atom| {
            let holds = atom.pred.is_filter().then(|| symbols.holds(atom)).flatten();
            satisfiable &= holds != Some(false);
            holds.is_none()
        });
        if !satisfiable {
            return None;
        }
        let mut fixed = Row::new();
        head.terms()
            .filter(|term| term.is_var())
            .for_each(|term| fixed.push(term));
        drop_idle_things(&mut body, &fixed);
        body.sort_unstable();
        body.dedup();
        core(&mut body, &fixed);
        let Head::Disjunction(disjuncts) = head else {
            return Some(Self::new(body, head, origin));
        };
        let mut kept: Vec<Vec<Atom>> = Vec::new();
        for disjunct in disjuncts {
            let mut disjunct: Vec<Atom> = disjunct
                .iter()
                .copied()
                .filter(|a| !a.is_trivial() && a.pred != Pred::THING)
                .collect();
            disjunct.sort_unstable();
            disjunct.dedup();
            if disjunct.iter().all(|atom| body.contains(atom)) {
                return None;
            }
            if !kept.contains(&disjunct) {
                kept.push(disjunct);
            }
        }
        Some(Self::new(body, &Head::Disjunction(kept), origin))
    }

    /// The same rule with its body's variables numbered in this order, and not its head's first.
    pub fn renumbered(&self, order: &[Term]) -> Self {
        let number = |term: Term| {
            order
                .iter()
                .position(|&other| other == term)
                .map_or(term, Term::var)
        };
        let mut body: Vec<Atom> = self.body.iter().map(|atom| atom.map(number)).collect();
        body.sort_unstable();
        self.with(body, self.head.map(number))
    }

    /// A query for whether the body matches, with the variables numbered as they are.
    pub fn as_question(&self) -> Self {
        self.with(self.body.clone(), Head::Answer(Row::new()))
    }

    /// Of a query, the one for whether it gives this row. `None` if its answer is another as written.
    pub fn asked_of(&self, row: &[Term]) -> Option<Self> {
        let answer = self.answer()?;
        let place = |term: Term| {
            answer
                .iter()
                .position(|&it| it == term && it.is_var())
                .map_or(term, |at| row[at])
        };
        let body = self.body.iter().map(|it| it.map(place)).collect();
        let fits = answer.iter().map(|&it| place(it)).eq(row.iter().copied());
        fits.then(|| Self::new(body, &Head::Answer(Row::new()), Origin::default()))
    }

    fn with(&self, body: Vec<Atom>, head: Head) -> Self {
        Self(Arc::new(Parts {
            body,
            head,
            origin: self.origin.clone(),
            ..**self
        }))
    }

    pub fn universals(&self) -> usize {
        self.universals
    }

    pub fn variables(&self) -> usize {
        self.variables
    }

    pub fn disjuncts(&self) -> &[Vec<Atom>] {
        match &self.head {
            Head::Answer(_) => &[],
            Head::Disjunction(disjuncts) => disjuncts,
        }
    }

    pub fn answer(&self) -> Option<&Row> {
        match &self.head {
            Head::Answer(row) => Some(row),
            Head::Disjunction(_) => None,
        }
    }

    pub fn head_preds(&self) -> impl Iterator<Item = Pred> + '_ {
        self.disjuncts().iter().flatten().map(|atom| atom.pred)
    }

    pub fn body_preds(&self) -> impl Iterator<Item = Pred> + '_ {
        self.body.iter().map(|atom| atom.pred)
    }

    pub fn constants(&self) -> impl Iterator<Item = Term> + '_ {
        self.body
            .iter()
            .flat_map(|atom| atom.args)
            .chain(self.head.terms())
            .filter(|term| term.is_constant())
    }

    pub fn is_constraint(&self) -> bool {
        self.head == Head::BOTTOM
    }

    pub fn is_disjunctive(&self) -> bool {
        self.disjuncts().len() > 1
    }

    pub fn is_existential(&self) -> bool {
        self.variables > self.universals
    }

    pub fn equates(&self) -> bool {
        self.head_preds().any(|pred| pred == Pred::SAME)
    }

    /// Whether part of the body can match anywhere in the data, however far from what the head is about.
    pub fn is_unanchored(&self) -> bool {
        let mut reached: Vec<Term> = self.head.terms().chain(self.constants()).collect();
        if self.is_constraint() {
            reached.extend(self.body.first().map(|atom| atom.args[0]));
        }
        let mut rest: Vec<&Atom> = self.body.iter().collect();
        while let Some(next) = rest
            .iter()
            .position(|atom| atom.args.iter().any(|term| reached.contains(term)))
        {
            reached.extend(rest.swap_remove(next).individuals());
        }
        !rest.iter().all(|atom| atom.pred.is_filter())
    }

    /// A head term with a null in place of each existential variable.
    pub fn skolemised(&self, term: Term) -> Term {
        if term.is_var() && term.index() >= self.universals {
            Term::null(term.index() - self.universals)
        } else {
            term
        }
    }

    /// Splits a conjunctive head into the parts that share no existential variable.
    pub fn pieces(self, symbols: &Symbols) -> Vec<Self> {
        let mut rest = match self.disjuncts() {
            [disjunct] if disjunct.len() > 1 => disjunct.clone(),
            _ => return vec![self],
        };
        let is_linked = |a: &Atom, b: &Atom| {
            a.args
                .iter()
                .any(|&t| self.skolemised(t).is_null() && b.mentions(t))
        };
        let mut pieces = Vec::new();
        while let Some(seed) = rest.pop() {
            let mut piece = vec![seed];
            while let Some(next) = rest
                .iter()
                .position(|atom| piece.iter().any(|member| is_linked(member, atom)))
            {
                piece.push(rest.remove(next));
            }
            pieces.extend(Self::simplified(
                self.body.clone(),
                &Head::Disjunction(vec![piece]),
                self.origin.clone(),
                symbols,
            ));
        }
        pieces
    }

    /// The rule where every term is known to be named, as in data.
    pub fn on_named(&self, symbols: &Symbols) -> Option<Self> {
        if !self.body_preds().any(|pred| pred == Pred::NAMED) {
            return Some(self.clone());
        }
        let body = self
            .body
            .iter()
            .copied()
            .filter(|atom| atom.pred != Pred::NAMED)
            .collect();
        Self::simplified(body, &self.head, self.origin.clone(), symbols)
    }
}

/// `Thing(t)` stays only where nothing else binds a variable that is needed.
fn drop_idle_things(body: &mut Vec<Atom>, needed: &[Term]) {
    if !body.iter().any(|atom| atom.pred == Pred::THING) {
        return;
    }
    let others: Vec<Atom> = body
        .iter()
        .copied()
        .filter(|atom| atom.pred != Pred::THING)
        .collect();
    body.retain(|atom| {
        let term = atom.args[0];
        let occurs = |as_filter| {
            others
                .iter()
                .any(|other| other.pred.is_filter() == as_filter && other.mentions(term))
        };
        atom.pred != Pred::THING
            || (term.is_var() && !occurs(false) && (needed.contains(&term) || occurs(true)))
    });
}
