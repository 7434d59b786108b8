//! Rules over triples, in the one form that every rule file is read into.

use indexmap::IndexSet;
use oxrdf::{Term, Variable};
use rustc_hash::FxBuildHasher;
use sparopt::algebra::Expression;

use crate::results::RuleFlaw;

/// The number of a term.
pub(super) type Id = u32;

/// A context, then subject, predicate and object, each of which may be any kind of term.
pub(super) type Fact = [Id; 4];

/// The context of the data, and the only one that queries see.
pub(super) const VISIBLE: Id = 0;

/// In place of a term: anything in a pattern, and no value in a binding.
pub(super) const ANY: Id = Id::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Variable(usize),
    Constant(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pattern {
    pub context: Id,
    pub slots: [Slot; 3],
}

/// It holds as long as one of its variables has no value.
#[derive(Clone, Copy, Debug)]
pub(super) enum Constraint {
    Differ(Slot, Slot),
    NotBlank(Slot),
}

/// A SPARQL expression, with the variables that it can see.
#[derive(Clone, Debug)]
pub(super) struct Scoped {
    pub expression: Expression,
    pub scope: Vec<(Variable, usize)>,
}

/// What is done, in order, with each match of the premises.
#[derive(Clone, Debug)]
pub(super) enum Step {
    Filter(Scoped),
    Bind(usize, Scoped),
    /// The two must not have different values, and the third takes that of either.
    Join([usize; 3]),
}

#[derive(Clone, Debug)]
pub(super) struct Conclusion {
    pub pattern: Pattern,
    pub constraints: Vec<Constraint>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Adds its conclusions, whatever kinds of term they have.
    #[default]
    Infer,
    /// Adds those of its conclusions that are RDF triples, as a SPARQL update does.
    Insert,
    /// A match is a contradiction.
    Forbid,
    /// A match is a fault of the data unless the conclusions are there. With the rule's name.
    Require(String),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rule {
    pub line: usize,
    pub purpose: Purpose,
    pub variables: usize,
    pub premises: Vec<Pattern>,
    pub constraints: Vec<Constraint>,
    pub steps: Vec<Step>,
    /// Each stands for a new blank node, the same one wherever the conclusions' other variables agree.
    pub existentials: Vec<usize>,
    pub conclusions: Vec<Conclusion>,
}

#[derive(Debug, Default)]
pub(super) struct Program {
    pub terms: IndexSet<Term, FxBuildHasher>,
    pub axioms: Vec<Fact>,
    pub rules: Vec<Rule>,
    /// How many rules the file has. One of them may have become several.
    pub written: usize,
    /// The lines of the cuts that the symmetry of their rule does not make harmless.
    pub doubtful_cuts: Vec<usize>,
    contexts: Id,
}

/// What is wrong with a rule file, and on which line.
pub(super) type Flawed = (usize, RuleFlaw);

impl Program {
    pub fn constant(&mut self, term: impl Into<Term>) -> Id {
        self.terms.insert_full(term.into()).0 as Id
    }

    pub fn new_context(&mut self) -> Id {
        self.contexts += 1;
        self.contexts
    }
}

impl Slot {
    pub fn value(self, binding: &[Id]) -> Id {
        match self {
            Self::Variable(variable) => binding[variable],
            Self::Constant(id) => id,
        }
    }
}

impl Pattern {
    pub fn under(&self, binding: &[Id]) -> Fact {
        let [subject, predicate, object] = self.slots.map(|slot| slot.value(binding));
        [self.context, subject, predicate, object]
    }

    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.slots.into_iter().filter_map(|slot| match slot {
            Slot::Variable(variable) => Some(variable),
            Slot::Constant(_) => None,
        })
    }
}

impl From<Pattern> for Conclusion {
    fn from(pattern: Pattern) -> Self {
        Self {
            pattern,
            constraints: Vec::new(),
        }
    }
}
