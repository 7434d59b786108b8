//! Axioms to rules. Each rule knows its axioms, and whatever the rules leave out is an [`UntranslatedAxiom`].
//!
//! Each step is drawn as premises over conclusion. "The paper" is Cuenca Grau, Motik, Stoilos and
//! Horrocks, JAIR 43 (2012): its Table 2 translates description logic into first-order logic, and its
//! formula (6) is the form of a rule. Names such as prp-key are those of the rule tables in "OWL 2
//! Profiles", section 4.3.

mod axioms;
mod clauses;
mod comparisons;
mod concept;
mod counts;
mod individuals;
mod punned;
mod split;
mod unread;
mod values;

use rustc_hash::FxHashSet;

use crate::logic::{
    Atom, Head, InclusionId, Kind, Module, OpenValues, Origin, Pred, Rule, Symbols, Term,
};
use crate::owl::vocab::is_builtin_annotation;
use crate::owl::{self, Axiom, Ontology, Spelling, signature, typing_property};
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
    pub spelling: Option<Spelling>,
    /// Its positions in [`Theory::rules`].
    pub rules: std::ops::Range<usize>,
}

/// An inclusion that says more than its rules do. The rules are still sound.
pub(crate) struct UntranslatedAxiom {
    pub inclusion: InclusionId,
    pub reason: Untranslated,
    /// What the missing part could derive.
    heads: Vec<Pred>,
    may_clash: bool,
    spare: Option<values::Spare>,
    /// The missing part can rule data out, and derives nothing.
    only_constrains: bool,
}

impl UntranslatedAxiom {
    /// Could derive anything: every module reaches equality.
    fn unbounded(inclusion: InclusionId, reason: Untranslated) -> Self {
        Self {
            inclusion,
            reason,
            heads: vec![Pred::SAME],
            may_clash: true,
            spare: None,
            only_constrains: false,
        }
    }

    /// Says no more than these rules do.
    fn bounded_by(inclusion: InclusionId, reason: Untranslated, rules: &[Rule]) -> Self {
        // A value may be demanded of a range that has none, or too few.
        let can_fail =
            |pred: Pred| pred.is_filter() || [Pred::SAME, Pred::DIFFERENT].contains(&pred);
        Self {
            inclusion,
            reason,
            heads: rules.iter().flat_map(Rule::head_preds).collect(),
            may_clash: rules
                .iter()
                .any(|rule| rule.is_constraint() || rule.head_preds().any(can_fail)),
            spare: None,
            only_constrains: false,
        }
    }

    /// Whether all that the rules leave out is which value it demands, of some that it surely has.
    pub fn only_leaves_a_choice(&self) -> bool {
        matches!(self.reason, Untranslated::OpenValue(_)) && !self.may_clash
    }

    /// Whether the rules give all that it does for these queries, and for any that ask for no more.
    pub fn is_exact_for(&self, queries: &[Rule]) -> bool {
        self.spare
            .as_ref()
            .is_some_and(|it| it.is_enough_for(&self.heads, queries))
    }

    pub fn matters_to(&self, module: &Module) -> bool {
        (self.may_clash && module.needs_constraints)
            || ((module.needs_constraints || !self.only_constrains)
                && self.heads.iter().any(|pred| module.reach.contains(pred)))
    }
}

/// A TBox as rules.
pub(crate) struct Theory {
    pub symbols: Symbols,
    pub inclusions: Vec<Inclusion>,
    pub rules: Vec<Rule>,
    pub untranslated: Vec<UntranslatedAxiom>,
    pub open_values: OpenValues,
    unread: Vec<unread::UnreadPart>,
    /// The subproperties of `rdf:type`, which have a rule for each class of the ontology.
    typing: Vec<UntranslatedAxiom>,
    /// Those classes, where there is such a property.
    typed_classes: FxHashSet<Pred>,
    /// The classes and properties of the ontology, declared or used. An annotation property is here
    /// if it has axioms, once for each sort of value.
    pub vocabulary: Vec<Pred>,
    /// The individuals of the ontology that neither a rule nor an assertion mentions.
    pub unmentioned: Vec<Term>,
}

/// An axiom's directions and conjuncts, which together say what it does.
pub(crate) fn inclusions(axiom: &Axiom) -> Vec<Axiom> {
    split::directions(axiom)
        .iter()
        .flat_map(split::conjuncts_on_the_right)
        .collect()
}

impl Theory {
    pub fn new(ontology: &Ontology) -> Self {
        let symbols = Symbols::default();
        let vocabulary = vocabulary(ontology, &symbols);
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
                        spelling: ontology.spellings.get(&sourced.axiom).copied(),
                        rules: 0..0,
                    });
                }
            }
        }
        let mut uncounted = counts::Uncounted::new();
        let (mut per_inclusion, mut untranslated) =
            axioms::translate(&inclusions, ontology, &symbols, &mut uncounted);
        let mut demanded = values::settle_unnamed_values(&mut per_inclusion, &symbols);
        untranslated.append(&mut demanded.untranslated);
        let mut rules = Vec::new();
        for (inclusion, own) in inclusions.iter_mut().zip(per_inclusion) {
            inclusion.rules = rules.len()..rules.len() + own.len();
            rules.extend(own);
        }
        untranslated.extend(punned::untranslated(
            ontology,
            &inclusions,
            &rules,
            &symbols,
        ));
        if ontology.unread.is_empty() {
            counts::narrow(&mut untranslated, &uncounted, &rules);
        }
        for part in untranslated
            .iter_mut()
            .filter(|it| !matches!(it.reason, Untranslated::OpenValue(_)))
        {
            let mut mentioned = Vec::new();
            signature(&inclusions[part.inclusion as usize].axiom, |iri, _| {
                mentioned.push(symbols.pred(Kind::DataProperty, iri));
            });
            part.heads.extend(demanded.fixed_through(&mentioned));
        }
        let typing = inclusions.iter().zip(0..).filter_map(|(inclusion, id)| {
            let reason = Untranslated::ForeignClass(typing_property(&inclusion.axiom)?.to_owned());
            Some(UntranslatedAxiom::unbounded(id, reason))
        });
        let typing: Vec<_> = typing.collect();
        let typed_classes = vocabulary.iter().copied().chain([Pred::THING]);
        Self {
            unmentioned: individuals::unmentioned(ontology, &rules, &symbols),
            unread: unread::parts(ontology, &inclusions, &rules, &demanded, &symbols),
            typed_classes: typed_classes.filter(|_| !typing.is_empty()).collect(),
            typing,
            symbols,
            inclusions,
            rules,
            untranslated,
            open_values: demanded.open_values,
            vocabulary,
        }
    }

    /// The rules of an axiom that is not the ontology's, with no origin. `None` unless they say all that it does.
    pub fn rules_of(&self, axiom: &Axiom, ontology: &Ontology) -> Option<Vec<Rule>> {
        let definitions = self
            .inclusions
            .iter()
            .map(|it| it.axiom.clone())
            .filter(|it| matches!(it, Axiom::DatatypeDefinition(_)));
        let inclusion = |axiom| Inclusion {
            axiom,
            source: 0,
            is_whole: true,
            is_conjunct: false,
            spelling: None,
            rules: 0..0,
        };
        let own = inclusions(axiom);
        let count = own.len();
        let all: Vec<Inclusion> = own.into_iter().chain(definitions).map(inclusion).collect();
        let (rules, untranslated) =
            axioms::translate(&all, ontology, &self.symbols, &mut counts::Uncounted::new());
        let rules = rules[..count]
            .iter()
            .flatten()
            .map(|it| Rule::new(it.body.clone(), &it.head, Origin::default()));
        untranslated
            .iter()
            .all(|it| it.inclusion as usize >= count)
            .then(|| rules.collect())
    }

    /// The unread parts that could matter to the module, by their position in [`Ontology::unread`].
    pub fn unread_for(&self, module: &Module) -> impl Iterator<Item = usize> {
        (0..self.unread.len()).filter(|&at| self.unread[at].matters_to(module))
    }

    /// The untranslated axioms that could matter to the module.
    pub fn untranslated_for(&self, module: &Module) -> impl Iterator<Item = &UntranslatedAxiom> {
        let is_foreign =
            |pred: &Pred| pred.kind() == Kind::Class && !self.typed_classes.contains(pred);
        let has_foreign_class = !self.typing.is_empty() && module.reach.iter().any(is_foreign);
        let typing = self.typing.iter().filter(move |_| has_foreign_class);
        let others = self.untranslated.iter().filter(|it| it.matters_to(module));
        others.chain(typing)
    }

    /// Whether the rules say everything that the ontology does about the module.
    pub fn is_whole(&self, module: &Module) -> bool {
        self.unread_for(module).next().is_none() && self.untranslated_for(module).next().is_none()
    }

    /// No axiom says so, but counting and `owl:differentFrom` rely on it. Axioms (1) and (2) of the
    /// paper; eq-diff1.
    ///
    /// ```text
    /// x ≠ x
    /// -----
    ///   ⊥
    /// ```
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

    /// The individuals that the ontology names outside its assertions. They are answers on any data.
    pub fn individuals(&self) -> impl Iterator<Item = Term> + '_ {
        let constants = self.rules.iter().flat_map(Rule::constants);
        constants
            .filter(|it| it.is_individual())
            .chain(self.unmentioned.iter().copied())
    }

    /// For each untranslated axiom about one sort of a property's values, a query for one of the other
    /// sort. A model of the rules in which none has an answer satisfies those axioms too.
    pub fn crossings(&self) -> Vec<Rule> {
        let (mut others, symbols) = (indexmap::IndexSet::new(), &self.symbols);
        for untranslated in self
            .untranslated
            .iter()
            .filter(|it| matches!(it.reason, Untranslated::PunnedProperty(_)))
        {
            let rules = &self.rules[self.inclusions[untranslated.inclusion as usize]
                .rules
                .clone()];
            let other = |pred: Pred| match pred.kind() {
                Kind::ObjectProperty => Some(symbols.pred(Kind::DataProperty, &symbols.iri(pred))),
                Kind::DataProperty => Some(symbols.pred(Kind::ObjectProperty, &symbols.iri(pred))),
                _ => None,
            };
            // With no rules, nothing is known of what it says.
            others.extend(rules.is_empty().then_some(Pred::THING));
            others.extend(rules.iter().flat_map(Rule::body_preds).filter_map(other));
        }
        let query = |pred| {
            Rule::new(
                vec![Atom::general(pred)],
                &Head::Answer(Default::default()),
                Origin::default(),
            )
        };
        others.into_iter().map(query).collect()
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
}

fn vocabulary(ontology: &Ontology, symbols: &Symbols) -> Vec<Pred> {
    let mut with_axioms = FxHashSet::default();
    for sourced in &ontology.tbox {
        signature(&sourced.axiom, |iri, kind| {
            // A class expression as its domain or range is said of it as of a logical property.
            let is_annotation = match kind {
                owl::Kind::AnnotationProperty => true,
                owl::Kind::ObjectProperty => ontology
                    .entities
                    .get(iri)
                    .is_some_and(|entity| !entity.is_logical_property()),
                _ => false,
            };
            if is_annotation {
                with_axioms.insert(iri.to_owned());
            }
        });
    }
    let mut vocabulary = Vec::new();
    for (iri, entity) in &ontology.entities {
        if concept::is_built_in(iri) && !is_builtin_annotation(iri) {
            continue;
        }
        let takes_both = entity.is_annotation_property && with_axioms.contains(iri);
        let kinds = [
            (entity.is_class, Kind::Class),
            (
                entity.is_object_property || takes_both,
                Kind::ObjectProperty,
            ),
            (entity.is_data_property || takes_both, Kind::DataProperty),
        ];
        let own = kinds.into_iter().filter(|(is, _)| *is);
        vocabulary.extend(own.map(|(_, kind)| symbols.pred(kind, iri)));
    }
    vocabulary
}
