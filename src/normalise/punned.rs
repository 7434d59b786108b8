//! Properties that take both individuals and literals.
//!
//! In RDF such a property is one relation; the rules have one for each sort of value. Each rule is
//! sound for it. The rules say all that an axiom does unless a value of the one sort could do what
//! the axiom says of the other: a literal is put in a class, or an individual in a datatype, or the
//! two are counted together. Such an axiom is untranslated.

use horned_owl::model::{self as m, Component, SubObjectPropertyExpression as Sub};
use rustc_hash::FxHashSet;

use super::{Inclusion, UntranslatedAxiom, concept};
use crate::logic::{Atom, InclusionId, Kind, Pred, Range, Rule, Symbols, Term};
use crate::owl::{Axiom, Ontology, inverse_functional_key};
use crate::results::Untranslated;

pub(super) fn untranslated(
    ontology: &Ontology,
    inclusions: &[Inclusion],
    rules: &[Rule],
    symbols: &Symbols,
) -> Vec<UntranslatedAxiom> {
    let punned = ontology.entities.iter().filter(|(iri, entity)| {
        entity.is_object_property && entity.is_data_property && !concept::is_built_in(iri)
    });
    let punned: FxHashSet<Pred> = punned.flat_map(|(iri, _)| sorts(iri, symbols)).collect();
    if punned.is_empty() {
        return Vec::new();
    }
    let stated: FxHashSet<&Axiom> = inclusions.iter().map(|it| &it.axiom).collect();
    let crossing = Crossing::new(&punned, rules, symbols);
    let mut untranslated = Vec::new();
    for (id, inclusion) in inclusions.iter().enumerate() {
        let own = &rules[inclusion.rules.clone()];
        let mut premises = own.iter().flat_map(Rule::body_preds);
        let Some(property) = premises.find(|pred| punned.contains(pred)) else {
            continue;
        };
        let is_for_both_sorts = crate::owl::is_annotation_axiom(&inclusion.axiom)
            || for_other_sort(&inclusion.axiom).is_some_and(|other| stated.contains(&other));
        if is_for_both_sorts {
            continue;
        }
        let mut effect = Effect::default();
        own.iter().for_each(|rule| crossing.add(rule, &mut effect));
        if effect.may_clash || !effect.heads.is_empty() {
            untranslated.push(UntranslatedAxiom {
                inclusion: id as InclusionId,
                reason: Untranslated::PunnedProperty(symbols.iri(property)),
                heads: effect.heads,
                may_clash: effect.may_clash,
                spare: None,
                only_constrains: false,
            });
        }
    }
    untranslated
}

fn sorts(iri: &str, symbols: &Symbols) -> [Pred; 2] {
    [Kind::ObjectProperty, Kind::DataProperty].map(|kind| symbols.pred(kind, iri))
}

/// The same axiom for the other sort of value, if it treats all values alike.
fn for_other_sort(axiom: &Axiom) -> Option<Axiom> {
    let data = |role: &m::ObjectPropertyExpression<_>| {
        role.as_property().map(|it| m::DataProperty(it.0.clone()))
    };
    let object = |property: &m::DataProperty<_>| m::ObjectProperty(property.0.clone()).into();
    Some(match axiom {
        Component::SubObjectPropertyOf(m::SubObjectPropertyOf {
            sub: Sub::ObjectPropertyExpression(sub),
            sup,
        }) => m::SubDataPropertyOf {
            sub: data(sub)?,
            sup: data(sup)?,
        }
        .into(),
        Component::SubDataPropertyOf(a) => m::SubObjectPropertyOf {
            sub: Sub::ObjectPropertyExpression(object(&a.sub)),
            sup: object(&a.sup),
        }
        .into(),
        Component::ObjectPropertyDomain(a) => m::DataPropertyDomain {
            dp: data(&a.ope)?,
            ce: a.ce.clone(),
        }
        .into(),
        Component::DataPropertyDomain(a) => m::ObjectPropertyDomain {
            ope: object(&a.dp),
            ce: a.ce.clone(),
        }
        .into(),
        Component::DisjointObjectProperties(a) => {
            m::DisjointDataProperties(a.0.iter().map(data).collect::<Option<_>>()?).into()
        }
        Component::DisjointDataProperties(a) => {
            m::DisjointObjectProperties(a.0.iter().map(object).collect()).into()
        }
        Component::InverseFunctionalObjectProperty(a) => inverse_functional_key(data(&a.0)?),
        Component::HasKey(m::HasKey { vpe, .. }) => match vpe.as_slice() {
            [m::PropertyExpression::DataProperty(key)]
                if *axiom == inverse_functional_key(key.clone()) =>
            {
                m::InverseFunctionalObjectProperty(object(key)).into()
            }
            _ => return None,
        },
        _ => return None,
    })
}

/// What could follow that the rules do not give.
#[derive(Clone, Default)]
struct Effect {
    heads: Vec<Pred>,
    may_clash: bool,
}

struct Crossing<'a> {
    punned: &'a FxHashSet<Pred>,
    symbols: &'a Symbols,
    /// Of literals being members of the classes that are ranges.
    literals_in_classes: Effect,
    /// Of individuals being members of the data ranges that are.
    individuals_in_ranges: Effect,
}

impl<'a> Crossing<'a> {
    fn new(punned: &'a FxHashSet<Pred>, rules: &[Rule], symbols: &'a Symbols) -> Self {
        let mut crossing = Self {
            punned,
            symbols,
            literals_in_classes: Effect::default(),
            individuals_in_ranges: Effect::default(),
        };
        let classes = rules.iter().filter_map(|it| crossing.class_range(it));
        crossing.literals_in_classes = literals_in(classes.collect(), rules);
        let ranges = rules.iter().filter_map(|it| crossing.data_range(it));
        crossing.individuals_in_ranges = individuals_in(&ranges.collect::<FxHashSet<_>>());
        crossing
    }

    /// The value of the rule's one punned atom, if no other stored atom of the body has it.
    fn lone_value(&self, rule: &Rule, kind: Kind) -> Option<Term> {
        let mut atoms = rule.body.iter().filter(|it| self.punned.contains(&it.pred));
        let (atom, None) = (atoms.next()?, atoms.next()) else {
            return None;
        };
        let [subject, value] = atom.args;
        let is_alone = |other: &Atom| {
            other == atom || other.pred.kind() == Kind::Range || !other.mentions(value)
        };
        (atom.pred.kind() == kind
            && value.is_var()
            && value != subject
            && rule.body.iter().all(is_alone))
        .then_some(value)
    }

    /// `C`, if the rule is `… p(x, y) → C(y)`.
    fn class_range(&self, rule: &Rule) -> Option<Pred> {
        class_concluded(rule, self.lone_value(rule, Kind::ObjectProperty)?)
    }

    /// `R`, if the rule is `… p(x, y) (¬R)(y) → ⊥`.
    fn data_range(&self, rule: &Rule) -> Option<Range> {
        let value = self.lone_value(rule, Kind::DataProperty)?;
        let tests = rule.body.iter();
        let tests = tests.filter(|it| it.pred.kind() == Kind::Range && it.mentions(value));
        rule.is_constraint()
            .then(|| Range::intersection(tests.map(|it| self.symbols.range(it.pred))).complement())
    }

    fn add(&self, rule: &Rule, effect: &mut Effect) {
        let known = if self.class_range(rule).is_some() {
            &self.literals_in_classes
        } else if self.data_range(rule).is_some() {
            &self.individuals_in_ranges
        } else {
            // With a value of the other sort, it could conclude the same of either.
            for pred in rule.head_preds() {
                effect.heads.push(pred);
                if pred.is_binary() && !pred.is_filter() {
                    effect
                        .heads
                        .extend(sorts(&self.symbols.iri(pred), self.symbols));
                }
            }
            // A value that is counted or listed could be made one with a value of the other sort.
            let counts = rule.body_preds().any(|it| it == Pred::DISTINCT_VALUES);
            effect.heads.extend(counts.then_some(Pred::SAME));
            effect.may_clash |= rule.is_constraint() || rule.equates();
            return;
        };
        effect.heads.extend(&known.heads);
        effect.may_clash |= known.may_clash;
    }
}

fn class_concluded(rule: &Rule, member: Term) -> Option<Pred> {
    match rule.disjuncts() {
        [only] => match only[..] {
            [atom] if atom == Atom::unary(atom.pred, member) && !atom.pred.is_binary() => {
                Some(atom.pred)
            }
            _ => None,
        },
        _ => None,
    }
}

/// No query can ask for a literal's classes. They count only through a rule that concludes
/// something else from them. One that also needs a property's value is untranslated itself.
fn literals_in(mut classes: FxHashSet<Pred>, rules: &[Rule]) -> Effect {
    loop {
        let (mut effect, before) = (Effect::default(), classes.len());
        for rule in rules {
            let could_be_literal = |&term: &Term| {
                let mut about = rule.body.iter().filter(|it| it.mentions(term));
                about.clone().any(|it| classes.contains(&it.pred))
                    && about.all(|it| classes.contains(&it.pred) || it.pred == Pred::THING)
            };
            let Some(member) = (0..rule.universals()).map(Term::var).find(could_be_literal) else {
                continue;
            };
            match class_concluded(rule, member) {
                Some(class) => _ = classes.insert(class),
                None => {
                    effect.heads.extend(rule.head_preds());
                    effect.may_clash |= rule.is_constraint() || rule.equates();
                }
            }
        }
        if classes.len() == before {
            effect.heads.sort_unstable();
            effect.heads.dedup();
            return effect;
        }
    }
}

/// An individual can denote a value that nothing else has, as long as the ranges leave room for one.
fn individuals_in(ranges: &FxHashSet<Range>) -> Effect {
    if Range::intersection(ranges.iter().cloned()).is_surely_roomy() {
        return Effect::default();
    }
    let leave_room_or_nothing = |left: &Range, right: &Range| {
        left.is_surely_within(right)
            || right.is_surely_within(left)
            || Range::intersection([left.clone(), right.clone()]).is_surely_empty()
    };
    let may_equate = !ranges.iter().all(|left| {
        (left.is_surely_roomy() || left.is_surely_empty())
            && ranges
                .iter()
                .all(|right| leave_room_or_nothing(left, right))
    });
    Effect {
        heads: Vec::from_iter(may_equate.then_some(Pred::SAME)),
        may_clash: true,
    }
}
