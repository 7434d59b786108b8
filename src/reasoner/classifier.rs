//! The subclass relations between names that the whole TBox entails, worked out on demand.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::cancel::Cancel;
use crate::logic::{Atom, Effort, Entailment, Kind, KnowledgeBase, Pred, Prover, Term};
use crate::normalise::Theory;
use crate::query::Query;

/// A class's place in the hierarchy.
pub(super) struct Classification {
    pub superclasses: Vec<Pred>,
    /// The class can have no members.
    pub is_empty: bool,
    /// Further classes that may be above it. `None` if any may be.
    pub doubtful: Option<Vec<Pred>>,
}

impl Classification {
    pub fn is_known(&self) -> bool {
        self.doubtful.as_ref().is_some_and(Vec::is_empty)
    }
}

pub(super) struct Classifier<'a> {
    theory: &'a Theory,
    prover: Prover<'a>,
    places: FxHashMap<Pred, OnceLock<Classification>>,
}

/// Of a class that the ontology does not have.
static NOWHERE: Classification = Classification {
    superclasses: Vec::new(),
    is_empty: false,
    doubtful: Some(Vec::new()),
};

impl<'a> Classifier<'a> {
    pub fn new(theory: &'a Theory) -> Self {
        let rules = theory
            .rules
            .iter()
            .cloned()
            .chain([Theory::difference_constraint()]);
        let places = theory
            .classes()
            .map(|class| (class, OnceLock::new()))
            .collect();
        Self {
            theory,
            prover: Prover::of(
                &Arc::new(KnowledgeBase::new(rules).with_library()),
                &theory.symbols,
            ),
            places,
        }
    }

    pub fn place(&self, class: Pred) -> &Classification {
        self.places
            .get(&class)
            .map_or(&NOWHERE, |place| place.get_or_init(|| self.classify(class)))
    }

    /// Every class with its place.
    pub fn hierarchy(&self, cancel: &Cancel) -> Vec<(Pred, &Classification)> {
        let classes: Vec<Pred> = self.theory.classes().collect();
        classes
            .into_par_iter()
            .filter(|_| !cancel.is_cancelled())
            .map(|class| (class, self.place(class)))
            .collect()
    }

    fn classify(&self, class: Pred) -> Classification {
        let effort = Effort::Thorough;
        // It has no name, as a key or a SWRL rule says nothing of a class as a whole.
        let member = Term::var(0);
        let abox = [Atom::unary(class, member)];
        let is_above = |it: &Pred| it.kind() == Kind::Class && ![class, Pred::THING].contains(it);
        let model = match self.prover.model(&abox, effort, |it| it.classes_of(member)) {
            Ok(classes) => classes,
            Err(Entailment::Proved(_)) => {
                let superclasses = self
                    .theory
                    .classes()
                    .filter(|&other| other != class)
                    .collect();
                return Classification {
                    superclasses,
                    is_empty: true,
                    doubtful: Some(Vec::new()),
                };
            }
            Err(_) => {
                let chase = self.prover.consequences(&abox, &[], effort);
                let about = chase.facts().filter(|it| it.args == [member; 2]);
                return Classification {
                    superclasses: about.map(|it| it.pred).filter(is_above).collect(),
                    is_empty: false,
                    doubtful: None,
                };
            }
        };
        let (mut superclasses, mut doubtful) = (Vec::new(), Vec::new());
        for (candidate, is_certain) in model.into_iter().filter(|it| is_above(&it.0)) {
            match (!is_certain).then(|| self.entails(&abox, candidate, member, effort)) {
                None | Some(Entailment::Proved(_)) => superclasses.push(candidate),
                Some(Entailment::Refuted) => {}
                Some(Entailment::Unknown) => doubtful.push(candidate),
            }
        }
        // An axiom that is not fully translated could add any superclass.
        Classification {
            superclasses,
            is_empty: false,
            doubtful: self.theory.untranslated.is_empty().then_some(doubtful),
        }
    }

    fn entails(&self, abox: &[Atom], class: Pred, member: Term, effort: Effort) -> Entailment {
        self.prover.entails(
            abox,
            &Query::members(class, &self.theory.symbols).rules,
            &[member],
            effort,
        )
    }
}
