//! Which condition of a class is not met, and the classic reasons why people expect it to be.

use horned_owl::model::{self as m, ArcStr, Build, ClassExpression as Ce, Component};

use super::claims::{Claim, Class, Member, Membership, not};
use super::findings::{Definition, Offer, Refusal, Surprise};
use super::offers::Near;
use crate::check::serialise;
use crate::logic::{Atom, Effort, Entailment, Head, Origin, Pred, Row, Rule, TEST_NAMESPACE};
use crate::owl::Axiom;
use crate::results::AxiomIndex;

const MAX_DEFINITIONS: usize = 3;
const MAX_CONDITIONS: usize = 12;
/// So many of the nearest individuals are supposed to differ.
const MAX_NAMES: usize = 16;

/// Asks about the member of one claim.
struct Examiner<'a, 'n> {
    near: &'a Near<'n>,
    membership: &'a Membership,
    individual: m::Individual<ArcStr>,
    /// They say that the individual is such a member.
    premises: Vec<Rule>,
}

fn conjuncts(class: &Class) -> Vec<Class> {
    match class {
        Ce::ObjectIntersectionOf(parts) => parts.iter().flat_map(conjuncts).collect(),
        other => vec![other.clone()],
    }
}

fn all_of(mut parts: Vec<Class>) -> Class {
    match parts.len() {
        1 => parts.remove(0),
        _ => Ce::ObjectIntersectionOf(parts),
    }
}

/// Whether it says that something is absent.
fn is_closed(class: &Class) -> bool {
    matches!(
        class,
        Ce::ObjectComplementOf(_)
            | Ce::ObjectAllValuesFrom { .. }
            | Ce::DataAllValuesFrom { .. }
            | Ce::ObjectMaxCardinality { .. }
            | Ce::DataMaxCardinality { .. }
    )
}

/// `exactly` is two conditions, of which data can show only one.
fn halves(class: Class) -> Vec<Class> {
    match class {
        Ce::ObjectExactCardinality { n, ope, bce } => vec![
            Ce::ObjectMinCardinality {
                n,
                ope: ope.clone(),
                bce: bce.clone(),
            },
            Ce::ObjectMaxCardinality { n, ope, bce },
        ],
        Ce::DataExactCardinality { n, dp, dr } => vec![
            Ce::DataMinCardinality {
                n,
                dp: dp.clone(),
                dr: dr.clone(),
            },
            Ce::DataMaxCardinality { n, dp, dr },
        ],
        other => vec![other],
    }
}

pub(super) fn add(near: &Near<'_>, instance: &Claim, refusal: &mut Refusal) {
    let (theory, is_of_data) = (near.inquiry.logic.theory, instance.supposed.is_empty());
    if is_of_data && !refusal.is_excluded {
        refusal.offers.extend(
            near.offers(instance)
                .iter()
                .map(|it| Offer::Facts(serialise::rule(it, theory))),
        );
    }
    if let Some(differences) = differences(near, instance) {
        refusal.surprises.push(Surprise::NamesMayBeOne(
            differences
                .iter()
                .map(|it| it.args.map(|it| serialise::term(it, &theory.symbols)))
                .collect(),
        ));
        refusal.offers.insert(
            0,
            Offer::Facts(serialise::rule(
                &Rule::new(differences, &Head::Answer(Row::new()), Origin::default()),
                theory,
            )),
        );
    }
    if let Some(examiner) = instance
        .membership
        .as_ref()
        .and_then(|it| Examiner::new(near, it))
    {
        examiner.add_definitions(refusal);
        examiner.add_subclass(refusal);
    }
}

/// The pairs of names that would have to differ for it to follow.
fn differences(near: &Near<'_>, instance: &Claim) -> Option<Vec<Atom>> {
    let (inquiry, (queries, row)) = (near.inquiry, instance.goal());
    let names = Vec::from_iter(
        near.individuals
            .iter()
            .copied()
            .filter(|&it| !inquiry.logic.theory.symbols.is_test_individual(it))
            .take(MAX_NAMES),
    );
    let pairs = (0..names.len()).flat_map(|right| (0..right).map(move |left| [left, right]));
    let all = Vec::from_iter(pairs.map(|pair| Atom {
        pred: Pred::DIFFERENT,
        args: pair.map(|it| names[it]),
    }));
    let data = [&near.data[..], &instance.supposed, &all].concat();
    let (mut used, _) = inquiry
        .prover
        .supported(&data, &queries, &row, Effort::Quick)
        .ok()?;
    used.retain(|it| all.contains(it) && !near.data.contains(it));
    (!used.is_empty() && !near.clashes_with(&used)).then_some(used)
}

impl<'a, 'n> Examiner<'a, 'n> {
    fn new(near: &'a Near<'n>, membership: &'a Membership) -> Option<Self> {
        let logic = near.inquiry.logic;
        let (individual, premises) = match &membership.member {
            Member::Individual(name) => (name.clone(), Vec::new()),
            Member::Any(class) => {
                let i: m::Individual<ArcStr> = Build::new_arc()
                    .named_individual(format!("{TEST_NAMESPACE}member"))
                    .into();
                let premise = m::ClassAssertion {
                    ce: class.clone(),
                    i: i.clone(),
                }
                .into();
                (
                    i,
                    logic.theory.rules_of(&premise, logic.analysis.ontology())?,
                )
            }
        };
        Some(Self {
            near,
            membership,
            individual,
            premises,
        })
    }

    /// Whether the member is shown to be in the class.
    fn is_in(&self, class: &Class) -> bool {
        let (logic, denial) = (
            self.near.inquiry.logic,
            m::ClassAssertion {
                ce: not(class.clone()),
                i: self.individual.clone(),
            },
        );
        logic
            .theory
            .rules_of(&denial.into(), logic.analysis.ontology())
            .is_some_and(|denial| {
                let rules = logic.index().rules().iter().chain(&self.premises);
                let prover = logic.model_prover(rules.cloned().chain(denial));
                let thing = Atom::unary(
                    Pred::THING,
                    logic.theory.symbols.individual(&self.individual),
                );
                matches!(
                    prover.clashes(&[&self.near.data[..], &[thing]].concat(), Effort::Quick),
                    Entailment::Proved(_)
                )
            })
    }

    fn axioms(&self) -> impl Iterator<Item = (AxiomIndex, &'a Axiom)> {
        self.near
            .inquiry
            .logic
            .analysis
            .ontology()
            .tbox
            .iter()
            .map(|it| &it.axiom)
            .enumerate()
    }

    /// The expressions whose members are in the class.
    fn definitions(&self) -> Vec<(Option<AxiomIndex>, Class)> {
        let class = &self.membership.class;
        if !matches!(class, Ce::Class(_)) {
            return vec![(None, class.clone())];
        }
        let sufficient = |(at, axiom): (AxiomIndex, &Axiom)| {
            let others = match axiom {
                Component::SubClassOf(it) if it.sup == *class => vec![it.sub.clone()],
                Component::EquivalentClasses(it) if it.0.contains(class) => it.0.clone(),
                _ => Vec::new(),
            };
            others
                .into_iter()
                .filter(|it| !matches!(it, Ce::Class(_)))
                .map(move |it| (Some(at), it))
        };
        self.axioms()
            .flat_map(sufficient)
            .take(MAX_DEFINITIONS)
            .collect()
    }

    fn add_definitions(&self, refusal: &mut Refusal) {
        let has_offers = !refusal.offers.is_empty();
        for (axiom, expression) in self.definitions() {
            let parts: Vec<Class> = conjuncts(&expression)
                .into_iter()
                .flat_map(halves)
                .collect();
            if parts.len() > MAX_CONDITIONS {
                continue;
            }
            let met: Vec<bool> = parts.iter().map(|it| self.is_in(it)).collect();
            let unmet = Vec::from_iter(
                parts
                    .iter()
                    .zip(&met)
                    .filter(|it| !it.1)
                    .map(|it| it.0.clone()),
            );
            // One that is ruled out is no surprise, and no offer.
            let is_possible = !unmet.is_empty() && !self.is_in(&not(all_of(unmet.clone())));
            for part in unmet.iter().filter(|_| is_possible) {
                let surprise = self
                    .surprise(part)
                    .filter(|it| !refusal.surprises.contains(it));
                refusal.surprises.extend(surprise);
            }
            if is_possible && axiom.is_some() && (!has_offers || unmet.iter().any(is_closed)) {
                refusal.offers.push(Offer::Axioms(
                    unmet
                        .into_iter()
                        .map(|it| self.membership.with(it))
                        .collect(),
                ));
            }
            if axiom.is_some() || parts.len() > 1 {
                let conditions = parts
                    .into_iter()
                    .map(|it| self.membership.with(it))
                    .zip(met)
                    .collect();
                refusal.definitions.push(Definition { axiom, conditions });
            }
        }
    }

    fn surprise(&self, unmet: &Class) -> Option<Surprise> {
        let only = match unmet.clone() {
            _ if is_closed(unmet) => {
                return Some(Surprise::OpenWorld(self.membership.with(unmet.clone())));
            }
            Ce::ObjectSomeValuesFrom { ope, bce } | Ce::ObjectMinCardinality { n: 1, ope, bce }
                if !matches!(&*bce, Ce::Class(it) if it.is_thing()) =>
            {
                Ce::ObjectAllValuesFrom { ope, bce }
            }
            _ => return None,
        };
        self.is_in(&only).then(|| {
            Surprise::OnlyWithoutSome([only, unmet.clone()].map(|it| self.membership.with(it)))
        })
    }

    fn add_subclass(&self, refusal: &mut Refusal) {
        let class = &self.membership.class;
        let necessary = |(at, axiom): (AxiomIndex, &'a Axiom)| match axiom {
            Component::SubClassOf(it) if it.sub == *class => Some((at, &it.sup)),
            _ => None,
        };
        let (axioms, sups): (Vec<AxiomIndex>, Vec<&Class>) =
            self.axioms().filter_map(necessary).unzip();
        let parts: Vec<Class> = sups.into_iter().flat_map(conjuncts).collect();
        // A class below one other is just a subclass.
        let looks_like_a_definition =
            parts.len() > 1 || parts.iter().any(|it| !matches!(it, Ce::Class(_)));
        if looks_like_a_definition
            && !refusal.is_excluded
            && parts.len() <= MAX_CONDITIONS
            && self.is_in(&all_of(parts.clone()))
        {
            refusal
                .surprises
                .push(Surprise::SubclassForDefinition(axioms));
            refusal.offers.insert(
                0,
                Offer::Axioms(vec![
                    m::EquivalentClasses(vec![class.clone(), all_of(parts)]).into(),
                ]),
            );
        }
    }
}
