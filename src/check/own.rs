//! What the ontology's files say about individuals, and what follows from that alone.

use horned_owl::model::{Component, DifferentIndividuals};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::error::{CheckError, Fault};
use super::serialise;
use crate::logic::{
    Atom, Blanks, Effort, Entailment, Head, Kind, Module, Origin, Pred, Prover, Row, Rule,
    RuleIndex, Symbols, Term,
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

/// An assertion as an atom.
pub(super) fn atom(triple: &oxrdf::Triple, symbols: &Symbols) -> Result<Atom, CheckError> {
    let term = |term: oxrdf::TermRef<'_>| match term {
        oxrdf::TermRef::NamedNode(name) => symbols.individual(name.as_str()),
        oxrdf::TermRef::BlankNode(blank) => symbols.blank(blank.as_str()),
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
        let (blanks, facts) = Blanks::of(&self.facts_for(module), &theory.symbols);
        let prover = Prover::new(module.rules.iter().cloned(), &theory.symbols);
        match prover.clashes(&facts, Effort::for_data(&facts)) {
            Entailment::Refuted if !self.facts.is_partial => Consistency::Consistent,
            Entailment::Proved(origin) => {
                let used = prover.support(&facts, &[], &[]).unwrap_or(facts);
                let used: Vec<Atom> = used.into_iter().map(|it| blanks.restore(it)).collect();
                let found = Inconsistency {
                    assertions: serialise::triples(&used, &theory.symbols),
                    axioms: theory.axioms(&origin),
                };
                Consistency::Inconsistent(found, used)
            }
            _ => Consistency::Unknown,
        }
    }

    /// `None` only where the files have a model in which all their individuals differ, and the data
    /// cannot name an anonymous one.
    pub(super) fn equalities(&self) -> Option<OwnEqualities> {
        let (symbols, module) = (&self.theory.symbols, self.rules.answer_module([]));
        let (blanks, facts) = Blanks::of(&self.facts_for(&module), symbols);
        let can_equate = module.rules.iter().any(Rule::equates);
        let has_disjunction = module.rules.iter().any(Rule::is_disjunctive);
        let is_unsure =
            (!blanks.is_empty() && can_equate) || (self.facts.is_partial && has_disjunction);
        let is_stated = facts.iter().any(|it| it.pred == Pred::SAME);
        let (prover, effort) = (Prover::new(module.rules, symbols), Effort::for_data(&facts));
        let names = self
            .theory
            .rules
            .iter()
            .flat_map(Rule::constants)
            .chain(self.theory.unmentioned.iter().copied());
        let facts = prover.with_stranger(&facts, names);
        let is_refuted = |effort| {
            prover.entails(&facts, &[Rule::some_names_equal()], &[], effort) == Entailment::Refuted
        };
        if !is_stated
            && !is_unsure
            && (!can_equate
                || is_refuted(effort)
                || (effort != Effort::Thorough && is_refuted(Effort::Thorough)))
        {
            return None;
        }
        let of_names =
            |fact: &Atom| fact.pred == Pred::SAME && fact.args.iter().all(|it| it.is_individual());
        let equalities = |prover: &Prover<'_>| -> FxHashSet<[Term; 2]> {
            let chase = prover.consequences(&facts, &[], effort);
            chase
                .facts()
                .filter(of_names)
                .map(|fact| fact.args)
                .collect()
        };
        // Where only axioms equate names, no data is claimed to keep the promise of distinct ones.
        let known = if self.facts.atoms().is_empty() {
            FxHashSet::default()
        } else {
            equalities(&prover)
        };
        let stated = equalities(&Prover::new([], symbols));
        let is_as_stated = |model: Vec<Atom>| {
            model
                .into_iter()
                .filter(of_names)
                .all(|it| stated.contains(&it.args))
        };
        let derived = known
            .iter()
            .filter(|it| !stated.contains(*it))
            .min()
            .and_then(|&[left, right]| {
                let asked = vec![Atom::binary(Pred::SAME, left, right)];
                let asked = Rule::new(asked, &Head::Answer(Row::new()), Origin::default());
                let used = prover.support(&facts, &[asked], &[])?;
                Some((
                    used.into_iter()
                        .filter(|it| it.pred != Pred::THING)
                        .map(|it| blanks.restore(it))
                        .collect(),
                    [left, right],
                ))
            });
        Some(OwnEqualities {
            are_stated: is_stated
                && !is_unsure
                && prover.model(&facts, effort).is_ok_and(is_as_stated),
            known,
            derived,
        })
    }
}
