//! A statement as claims that the prover can settle: from these facts, that one follows.

use horned_owl::model::{self as m, ArcStr, Build, ClassExpression as Ce, Component};

use crate::check::Analysis;
use crate::logic::{Atom, Head, Kind, Origin, Pred, Row, Rule, Symbols, TEST_NAMESPACE, Term};
use crate::normalise::inclusions;
use crate::owl::Axiom;
use crate::owl::vocab::{owl, rdfs};
use crate::query::Query;

pub(super) type Class = Ce<ArcStr>;

pub(super) struct Claim {
    /// Its variables are those of the rule that it was made from.
    pub supposed: Vec<Atom>,
    /// None at all is a contradiction. A variable that is not supposed stands for anything.
    pub cases: Vec<Vec<Atom>>,
    /// Whether data and a query can put it to a reasoner.
    pub is_plain: bool,
    pub membership: Option<Membership>,
}

/// The claim as one about a class: all of the first, or the individual, is in the second.
#[derive(Clone)]
pub(super) struct Membership {
    pub member: Member,
    pub class: Class,
}

#[derive(Clone)]
pub(super) enum Member {
    Individual(m::Individual<ArcStr>),
    Any(Class),
}

pub(super) fn not(class: Class) -> Class {
    Ce::ObjectComplementOf(class.into())
}

impl Membership {
    fn of(axiom: &Axiom) -> Option<Self> {
        let build = Build::new_arc();
        let (thing, literal) = (
            || Class::from(build.class(owl::THING)),
            || build.datatype(rdfs::LITERAL).into(),
        );
        let (sub, class) = match axiom.clone() {
            Component::ClassAssertion(it) => {
                return Some(Self {
                    member: Member::Individual(it.i),
                    class: it.ce,
                });
            }
            Component::SubClassOf(it) => (it.sub, it.sup),
            Component::DisjointClasses(mut it) => (it.0.remove(0), not(it.0.pop()?)),
            Component::ObjectPropertyDomain(it) => (
                Ce::ObjectSomeValuesFrom {
                    ope: it.ope,
                    bce: thing().into(),
                },
                it.ce,
            ),
            Component::DataPropertyDomain(it) => (
                Ce::DataSomeValuesFrom {
                    dp: it.dp,
                    dr: literal(),
                },
                it.ce,
            ),
            Component::ObjectPropertyRange(it) => (
                thing(),
                Ce::ObjectAllValuesFrom {
                    ope: it.ope,
                    bce: it.ce.into(),
                },
            ),
            Component::DataPropertyRange(it) => (
                thing(),
                Ce::DataAllValuesFrom {
                    dp: it.dp,
                    dr: it.dr,
                },
            ),
            Component::FunctionalDataProperty(it) => (
                thing(),
                Ce::DataMaxCardinality {
                    n: 1,
                    dp: it.0,
                    dr: literal(),
                },
            ),
            _ => return None,
        };
        Some(Self {
            member: Member::Any(sub),
            class,
        })
    }

    /// That the member is in another class.
    pub fn with(&self, class: Class) -> Axiom {
        match self.member.clone() {
            Member::Individual(i) => m::ClassAssertion { ce: class, i }.into(),
            Member::Any(sub) => m::SubClassOf { sub, sup: class }.into(),
        }
    }

    /// The members of the class of exceptions refute it.
    fn exceptions(&self, class: &str) -> Axiom {
        let sup = match self.member.clone() {
            Member::Individual(_) => not(self.class.clone()),
            Member::Any(sub) => Ce::ObjectIntersectionOf(vec![sub, not(self.class.clone())]),
        };
        m::SubClassOf {
            sub: Build::new_arc().class(class).into(),
            sup,
        }
        .into()
    }
}

fn class_of_exceptions(part: usize) -> String {
    format!(
        "{TEST_NAMESPACE}Exception{}",
        if part == 0 {
            String::new()
        } else {
            part.to_string()
        }
    )
}

/// Its rules, if each says that some facts give others. Values and differences follow in ways that no such rule shows.
fn plain_rules(analysis: &Analysis, axiom: &Axiom) -> Option<Vec<Rule>> {
    let rules = analysis.theory().rules_of(axiom, analysis.ontology())?;
    let is_about_a_class = Membership::of(axiom).is_some();
    let is_plain = |rule: &Rule| {
        let has_value = rule
            .body
            .iter()
            .any(|it| it.pred.kind() == Kind::DataProperty && it.args[1].is_var());
        let demands_value =
            rule.is_existential() && rule.head_preds().any(|it| it.kind() == Kind::DataProperty);
        let mut preds = rule.body_preds().chain(rule.head_preds());
        preds.all(|it| !it.is_filter() && it.kind() != Kind::FreshClass && it != Pred::DIFFERENT)
            && !((has_value || demands_value) && is_about_a_class)
    };
    rules.iter().all(is_plain).then_some(rules)
}

/// What the ontology needs beside it for [`of_axiom`]. No axiom of these says anything of its own names.
pub(super) fn helpers(analysis: &Analysis, axiom: &Axiom) -> Vec<Axiom> {
    let parts = inclusions(axiom).into_iter().enumerate();
    let hard = parts.filter(|(_, part)| plain_rules(analysis, part).is_none());
    hard.filter_map(|(at, part)| Some(Membership::of(&part)?.exceptions(&class_of_exceptions(at))))
        .collect()
}

/// It follows if they all do. `None` if it cannot be put so.
pub(super) fn of_axiom(analysis: &Analysis, axiom: &Axiom) -> Option<Vec<Claim>> {
    let (mut claims, symbols) = (Vec::new(), &analysis.theory().symbols);
    for (at, part) in inclusions(axiom).iter().enumerate() {
        let membership = Membership::of(part);
        if let Some(rules) = plain_rules(analysis, part) {
            let claim = |rule: &Rule| Claim {
                supposed: rule.body.clone(),
                cases: rule.disjuncts().to_vec(),
                is_plain: true,
                membership: membership.clone(),
            };
            claims.extend(rules.iter().map(claim));
            continue;
        }
        let member = match &membership.as_ref()?.member {
            Member::Individual(name) => symbols.individual(name),
            Member::Any(_) => Term::var(0),
        };
        let exception = Atom::unary(symbols.pred(Kind::Class, &class_of_exceptions(at)), member);
        claims.push(Claim {
            supposed: vec![exception],
            cases: Vec::new(),
            is_plain: false,
            membership,
        });
    }
    Some(claims)
}

pub(super) fn of_facts(query: &Query, symbols: &Symbols) -> Claim {
    let cases: Vec<Vec<Atom>> = query.rules.iter().map(|it| it.body.clone()).collect();
    let build = Build::new_arc();
    let membership = match cases[0][..] {
        [fact] if !fact.pred.is_binary() => symbols
            .rdf(fact.args[0])
            .and_then(|it| oxrdf::NamedNode::try_from(it).ok())
            .map(|name| Membership {
                member: Member::Individual(build.named_individual(name.as_str()).into()),
                class: build.class(symbols.iri(fact.pred)).into(),
            }),
        _ => None,
    };
    Claim {
        supposed: Vec::new(),
        cases,
        is_plain: true,
        membership,
    }
}

impl Claim {
    fn is_supposed(&self, term: Term) -> bool {
        term.is_var() && self.supposed.iter().any(|it| it.mentions(term))
    }

    /// With other terms for the supposed variables.
    pub fn placed(&self, mut place: impl FnMut(Term) -> Term) -> Self {
        let mut atoms = |atoms: &Vec<Atom>| {
            Vec::from_iter(
                atoms
                    .iter()
                    .map(|atom| atom.map(|it| if self.is_supposed(it) { place(it) } else { it })),
            )
        };
        Self {
            supposed: atoms(&self.supposed),
            cases: self.cases.iter().map(atoms).collect(),
            is_plain: self.is_plain,
            membership: self.membership.clone(),
        }
    }

    /// Its variables are moved out of the way of so many others.
    pub fn shifted(&self, offset: usize) -> Self {
        let atoms = |atoms: &Vec<Atom>| {
            Vec::from_iter(atoms.iter().map(|atom| atom.map(|it| it.shifted(offset))))
        };
        Self {
            supposed: atoms(&self.supposed),
            cases: self.cases.iter().map(atoms).collect(),
            is_plain: self.is_plain,
            membership: self.membership.clone(),
        }
    }

    /// The queries for its conclusion, and the row that they must give.
    pub fn goal(&self) -> (Vec<Rule>, Row) {
        let mut row: Row = self
            .cases
            .iter()
            .flatten()
            .flat_map(|it| it.args)
            .filter(|&it| self.is_supposed(it))
            .collect();
        row.sort_unstable();
        row.dedup();
        let query = |case: &Vec<Atom>| {
            let things = row
                .iter()
                .filter(|&&term| !case.iter().any(|it| it.mentions(term)))
                .map(|&it| Atom::unary(Pred::THING, it));
            Rule::new(
                case.iter().copied().chain(things).collect(),
                &Head::Answer(row.clone()),
                Origin::default(),
            )
        };
        (self.cases.iter().map(query).collect(), row)
    }

    /// It must suppose no variable.
    pub fn query(&self, symbols: &Symbols) -> Option<Query> {
        (!self.cases.is_empty()).then(|| Query::ask(&self.cases, symbols))
    }

    /// Its individuals, the supposed ones first.
    pub fn focus(&self) -> indexmap::IndexSet<Term> {
        let atoms = self.supposed.iter().chain(self.cases.iter().flatten());
        atoms
            .flat_map(Atom::individuals)
            .copied()
            .filter(|it| it.is_individual())
            .collect()
    }
}
