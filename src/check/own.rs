//! What the ontology's files say about individuals, and what follows from that alone.

use horned_owl::model::{Component, DifferentIndividuals};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::error::{CheckError, Fault};
use super::serialise;
use crate::logic::{
    Atom, Effort, Entailment, Kind, Module, Pred, Prover, Rule, RuleIndex, Symbols, TEST_NAMESPACE,
    Term,
};
use crate::normalise::Theory;
use crate::owl::Ontology;
use crate::owl::write::Triples;
use crate::results::Inconsistency;
use crate::rewrite::OwnEqualities;
use crate::suite::OwnFacts;

/// The pairs of a longer `owl:AllDifferent` are too many to list.
const MAX_ALL_DIFFERENT: usize = 300;

/// Whether the ontology has a model with no further data.
#[derive(Clone)]
pub(super) enum Consistency {
    Consistent,
    /// With the assertions that it rests on.
    Inconsistent(Inconsistency, Vec<Atom>),
    Unknown,
}

/// An assertion as an atom. A blank node gets a name among the test individuals.
pub(super) fn atom(triple: &oxrdf::Triple, symbols: &Symbols) -> Result<Atom, CheckError> {
    let term = |term: oxrdf::TermRef<'_>| match term {
        oxrdf::TermRef::NamedNode(name) => symbols.individual(name.as_str()),
        oxrdf::TermRef::BlankNode(blank) => {
            symbols.individual(&format!("{TEST_NAMESPACE}blank/{}", blank.as_str()))
        }
        oxrdf::TermRef::Literal(literal) => symbols.literal_as_spelt(&literal.into_owned()),
    };
    let subject = term(triple.subject.as_ref().into());
    match &triple.object {
        oxrdf::Term::NamedNode(class) if triple.predicate == rdf::TYPE => Ok(Atom::unary(
            symbols.pred(Kind::Class, class.as_str()),
            subject,
        )),
        _ if triple.predicate == rdf::TYPE => Err(Fault::UnnamedClass(triple.clone()).into()),
        object => {
            let kind = if object.is_literal() {
                Kind::DataProperty
            } else {
                Kind::ObjectProperty
            };
            Ok(Atom::binary(
                symbols.pred(kind, triple.predicate.as_str()),
                subject,
                term(object.as_ref()),
            ))
        }
    }
}

/// With the annotations of the properties that pass `is_wanted`.
pub(super) fn read(
    ontology: &Ontology,
    symbols: &Symbols,
    is_wanted: impl Fn(&str) -> bool,
) -> OwnFacts {
    let mut triples = Triples::default();
    let mut is_partial = false;
    let mut differences = Vec::new();
    for sourced in &ontology.assertions {
        let Component::DifferentIndividuals(list) = &sourced.axiom else {
            triples.axiom(&sourced.axiom);
            continue;
        };
        let reach = if list.0.len() > MAX_ALL_DIFFERENT {
            1
        } else {
            list.0.len()
        };
        is_partial |= reach < list.0.len();
        for (at, left) in list.0.iter().enumerate() {
            let later = list.0[at + 1..].iter().take(reach);
            differences.extend(later.map(|right| vec![left.clone(), right.clone()]));
        }
    }
    for pair in differences {
        triples.axiom(&DifferentIndividuals(pair).into());
    }
    let mut atoms = IndexSet::<Atom, FxBuildHasher>::default();
    let annotations = ontology.annotations.properties().filter(|it| is_wanted(it));
    let annotations = annotations.flat_map(|it| ontology.annotations.annotation_triples(it));
    let (facts, mut annotating) = (triples.finish(), FxHashSet::default());
    let first_annotation = facts.len();
    for (position, triple) in facts.into_iter().chain(annotations).enumerate() {
        match atom(&triple, symbols) {
            Ok(atom) => {
                annotating.extend((position >= first_annotation).then_some(atom.pred));
                atoms.insert(atom);
            }
            Err(_) => is_partial = true,
        }
    }
    OwnFacts::new(atoms, annotating, is_partial, symbols)
}

/// The own facts, with the rules that give them their meaning.
pub(super) struct Own<'a> {
    pub theory: &'a Theory,
    pub facts: &'a OwnFacts,
    pub rules: &'a RuleIndex,
    pub consistency_module: &'a Module,
}

impl Own<'_> {
    /// The facts that a module can make anything of.
    fn facts_for(&self, module: &Module) -> Vec<Atom> {
        let atoms = self.facts.atoms().iter().copied();
        atoms
            .filter(|atom| self.facts.bears_on(atom.pred, &module.reach))
            .collect()
    }

    pub(super) fn consistency(&self) -> Consistency {
        let (theory, module) = (self.theory, self.consistency_module);
        let facts = self.facts_for(module);
        let prover = Prover::new(module.rules.iter().cloned(), &theory.symbols);
        match prover.clashes(&facts, Effort::for_data(&facts)) {
            Entailment::Refuted if !self.facts.is_partial => Consistency::Consistent,
            Entailment::Proved(origin) => {
                let used = prover.support(&facts, &[], &[]).unwrap_or(facts);
                let found = Inconsistency {
                    assertions: serialise::triples(&used, &theory.symbols),
                    axioms: theory.axioms(&origin),
                };
                Consistency::Inconsistent(found, used)
            }
            _ => Consistency::Unknown,
        }
    }

    /// `None` where the files are not known to equate any names.
    pub(super) fn equalities(&self) -> Option<OwnEqualities> {
        let (symbols, module) = (&self.theory.symbols, self.rules.answer_module([]));
        let facts = self.facts_for(&module);
        let (prover, effort) = (Prover::new(module.rules, symbols), Effort::for_data(&facts));
        let Entailment::Proved(_) =
            prover.entails(&facts, &[Rule::some_names_equal()], &[], effort)
        else {
            return None;
        };
        let equalities = |prover: &Prover<'_>| -> FxHashSet<[Term; 2]> {
            let chase = prover.consequences(&facts, &[], effort);
            chase
                .facts()
                .filter(|fact| fact.pred == Pred::SAME && !fact.has_null())
                .map(|fact| fact.args)
                .collect()
        };
        // Where only axioms equate names, no data is claimed to keep the promise of distinct ones.
        let known = if self.facts.atoms().is_empty() {
            FxHashSet::default()
        } else {
            equalities(&prover)
        };
        Some(OwnEqualities {
            are_stated: !known.is_empty() && known == equalities(&Prover::new([], symbols)),
            known,
        })
    }
}
