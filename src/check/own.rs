//! What the ontology's files say about individuals, and what follows from that alone.

use horned_owl::model::{Component, DifferentIndividuals};
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::error::{CheckError, Fault};
use super::serialise;
use crate::logic::{
    Atom, Blanks, Effort, Entailment, Head, Kind, Origin, Pred, Prover, Row, Rule, RuleIndex,
    Symbols, Term,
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
    /// Has the facts as its background.
    pub world: Prover<'a>,
}

impl Own<'_> {
    pub(super) fn consistency(&self) -> Consistency {
        let (theory, world) = (self.theory, &self.world);
        let found = match world.clashes(&[], Effort::Thorough) {
            Entailment::Proved(_) => world.supported(&[], &[], &[], Effort::Thorough).ok(),
            Entailment::Refuted if !self.facts.is_partial => return Consistency::Consistent,
            _ => None,
        };
        found.map_or(Consistency::Unknown, |(used, origin)| {
            let found = Inconsistency {
                assertions: serialise::triples(&used, &theory.symbols),
                axioms: theory.axioms(&origin),
            };
            Consistency::Inconsistent(found, used)
        })
    }

    /// `None` only where the files have a model in which all their individuals differ, and the data
    /// cannot name an anonymous one.
    pub(super) fn equalities(&self) -> Option<OwnEqualities> {
        let (symbols, module) = (&self.theory.symbols, self.rules.answer_module([]));
        let (blanks, facts) = Blanks::of(&self.facts.bearing_on(&module.reach), symbols);
        let can_equate = module.rules.iter().any(Rule::equates);
        let has_disjunction = module.rules.iter().any(Rule::is_disjunctive);
        let is_unsure =
            (!blanks.is_empty() && can_equate) || (self.facts.is_partial && has_disjunction);
        let is_stated = facts.iter().any(|it| it.pred == Pred::SAME);
        if !is_stated && !is_unsure && (!can_equate || self.equates_only(&FxHashSet::default())) {
            return None;
        }
        let prover = Prover::new(module.rules, symbols);
        let facts = prover.with_stranger(&facts, self.theory.individuals());
        // Where only axioms equate names, no data is claimed to keep the promise of distinct ones.
        let known = match self.facts.atoms() {
            [] => FxHashSet::default(),
            _ => equal_names(&prover, &facts),
        };
        let stated = equal_names(&Prover::new([], symbols), &facts);
        let derived = known.difference(&stated).min().and_then(|&names| {
            let used = reason_for(&prover, &facts, names)?.into_iter();
            Some((used.map(|it| blanks.restore(it)).collect(), names))
        });
        Some(OwnEqualities {
            are_stated: is_stated && !is_unsure && self.equates_only(&stated),
            known,
            derived,
        })
    }

    /// Whether the files are known to have a model in which no other names are equal.
    fn equates_only(&self, pairs: &FxHashSet<[Term; 2]>) -> bool {
        let stranger = self.world.with_stranger(&[], self.theory.individuals());
        let model = (self.world).model_with_names_apart(&stranger, pairs, Effort::Thorough, |_| ());
        model.is_ok()
    }
}

/// Both ways round.
fn equal_names(prover: &Prover<'_>, facts: &[Atom]) -> FxHashSet<[Term; 2]> {
    let chase = prover.consequences(facts, &[], Effort::for_data(facts));
    let equalities = chase
        .facts()
        .filter(|it| it.pred == Pred::SAME)
        .map(|it| it.args);
    equalities
        .filter(|pair| pair.iter().all(|it| it.is_individual()))
        .collect()
}

/// The assertions by which two names are equal.
fn reason_for(prover: &Prover<'_>, facts: &[Atom], [left, right]: [Term; 2]) -> Option<Vec<Atom>> {
    let asked = vec![Atom::binary(Pred::SAME, left, right)];
    let asked = Rule::new(asked, &Head::Answer(Row::new()), Origin::default());
    let mut used = prover.support(facts, &[asked], &[])?;
    used.retain(|it| it.pred != Pred::THING);
    Some(used)
}
