//! Axioms to rules. Each rule knows its axioms, and whatever the rules leave out is a [`Gap`].

mod axioms;
mod clauses;
mod concept;
mod individuals;
mod split;
mod values;

use rustc_hash::FxHashMap;

use crate::logic::{Atom, Head, InclusionId, Kind, Module, Origin, Pred, Rule, Symbols, Term};
use crate::owl::{Axiom, Ontology};
use crate::results::Untranslated;

/// What is left of an axiom after splitting equivalences and conjunctions on the right.
pub(crate) struct Inclusion {
    pub axiom: Axiom,
    /// The TBox axiom that it is part of.
    pub source: usize,
    /// It is that axiom, not a part.
    pub is_whole: bool,
    /// It was cut from an intersection on the right.
    pub is_conjunct: bool,
    /// Its positions in [`Theory::rules`].
    pub rules: std::ops::Range<usize>,
}

/// An inclusion that says more than its rules do. The rules are still sound.
pub(crate) struct Gap {
    pub inclusion: InclusionId,
    pub reason: Untranslated,
    /// What the missing part could derive.
    heads: Vec<Pred>,
    may_clash: bool,
}

impl Gap {
    /// Could derive anything: every module reaches equality.
    fn unbounded(inclusion: InclusionId, reason: Untranslated) -> Self {
        Self {
            inclusion,
            reason,
            heads: vec![Pred::SAME],
            may_clash: true,
        }
    }

    pub fn heads(&self) -> &[Pred] {
        &self.heads
    }

    pub fn matters_to(&self, module: &Module) -> bool {
        (self.may_clash && module.needs_constraints)
            || self.heads.iter().any(|pred| module.reach.contains(pred))
    }
}

/// A TBox as rules.
pub(crate) struct Theory {
    pub symbols: Symbols,
    pub inclusions: Vec<Inclusion>,
    pub rules: Vec<Rule>,
    pub gaps: Vec<Gap>,
    /// The classes and properties of the ontology, declared or used.
    pub vocabulary: Vec<Pred>,
    /// The individuals of the ontology that neither a rule nor an assertion mentions.
    pub unmentioned: Vec<Term>,
}

impl Theory {
    pub fn new(ontology: &Ontology) -> Self {
        let symbols = Symbols::default();
        let mut vocabulary = Vec::new();
        for (iri, entity) in ontology
            .entities
            .iter()
            .filter(|(iri, _)| !concept::is_built_in(iri))
        {
            let kinds = [
                (entity.is_class, Kind::Class),
                (entity.is_object_property, Kind::ObjectProperty),
                (entity.is_data_property, Kind::DataProperty),
            ];
            vocabulary.extend(
                kinds
                    .into_iter()
                    .filter(|(is, _)| *is)
                    .map(|(_, kind)| symbols.pred(kind, iri)),
            );
        }
        let mut inclusions = Vec::new();
        for (source, sourced) in ontology.tbox.iter().enumerate() {
            for directed in split::directions(&sourced.axiom) {
                for axiom in split::conjuncts_on_the_right(&directed) {
                    let (is_whole, is_conjunct) = (axiom == sourced.axiom, axiom != directed);
                    inclusions.push(Inclusion {
                        axiom,
                        source,
                        is_whole,
                        is_conjunct,
                        rules: 0..0,
                    });
                }
            }
        }
        let (mut per_inclusion, mut gaps) = axioms::translate(&inclusions, ontology, &symbols);
        gaps.extend(values::settle_unnamed_values(&mut per_inclusion, &symbols));
        let mut rules = Vec::new();
        for (inclusion, own) in inclusions.iter_mut().zip(per_inclusion) {
            inclusion.rules = rules.len()..rules.len() + own.len();
            rules.extend(own);
        }
        let mut theory = Self {
            unmentioned: individuals::unmentioned(ontology, &rules, &symbols),
            symbols,
            inclusions,
            rules,
            gaps,
            vocabulary,
        };
        theory.note_punned_properties();
        theory
    }

    /// `a ≠ a` is a contradiction. No axiom says so, but counting and `owl:differentFrom` rely on it.
    pub fn difference_constraint() -> Rule {
        Rule::new(
            vec![Atom::binary(Pred::DIFFERENT, Term::var(0), Term::var(0))],
            &Head::BOTTOM,
            Origin::default(),
        )
    }

    /// `→ Thing(a)` for each individual that no other rule would make known.
    pub fn existence_rules(
        individuals: impl IntoIterator<Item = Term>,
    ) -> impl Iterator<Item = Rule> {
        individuals.into_iter().map(|name| {
            Rule::new(
                Vec::new(),
                &Head::fact(Atom::unary(Pred::THING, name)),
                Origin::default(),
            )
        })
    }

    pub fn classes(&self) -> impl Iterator<Item = Pred> + '_ {
        self.vocabulary
            .iter()
            .copied()
            .filter(|pred| pred.kind() == Kind::Class)
    }

    /// The TBox axioms behind an origin, in order, each once.
    pub fn axioms(&self, origin: &Origin) -> Vec<usize> {
        let sources = origin.iter().map(|id| self.inclusions[id as usize].source);
        sources
            .collect::<indexmap::IndexSet<_>>()
            .into_iter()
            .collect()
    }

    /// The rules keep a property's two uses apart, but in data they are one property.
    fn note_punned_properties(&mut self) {
        let of_kind = |kind| {
            self.vocabulary
                .iter()
                .filter(move |pred| pred.kind() == kind)
        };
        let objects: FxHashMap<String, Pred> = of_kind(Kind::ObjectProperty)
            .map(|&p| (self.symbols.iri(p), p))
            .collect();
        for &data in of_kind(Kind::DataProperty) {
            let iri = self.symbols.iri(data);
            let Some(&object) = objects.get(&iri) else {
                continue;
            };
            for (id, inclusion) in self.inclusions.iter().enumerate() {
                let own = &self.rules[inclusion.rules.clone()];
                if own
                    .iter()
                    .flat_map(|r| r.body_preds().chain(r.head_preds()))
                    .any(|p| p == data || p == object)
                {
                    self.gaps.push(Gap {
                        inclusion: id as InclusionId,
                        reason: Untranslated::PunnedProperty(iri.clone()),
                        heads: own
                            .iter()
                            .flat_map(Rule::head_preds)
                            .chain([data, object])
                            .collect(),
                        may_clash: own.iter().any(Rule::is_constraint),
                    });
                }
            }
        }
    }
}
