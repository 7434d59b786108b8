//! Each kind of axiom as clauses.

use horned_owl::model::{
    self as owl, ArcStr, Component, DArgument, IArgument, Individual, PropertyExpression,
    SubObjectPropertyExpression,
};
use rustc_hash::FxHashMap;

use super::clauses::{Clause, Clausifier, MAX_COUNT};
use super::concept::{Concept, Definitions, Reader, Role, is_built_in, literal};
use super::counts::Uncounted;
use super::split::pairs;
use super::{Inclusion, UntranslatedAxiom, comparisons};
use crate::logic::{Atom, InclusionId, Kind, Pred, Range, Rule, Symbols, Term};
use crate::owl::{Axiom, Ontology, Spelling, typing_property};
use crate::results::Untranslated;

type Done = Result<(), Untranslated>;

/// The rules of each inclusion, and what is untranslated.
pub(super) fn translate(
    inclusions: &[Inclusion],
    ontology: &Ontology,
    symbols: &Symbols,
    uncounted: &mut Uncounted,
) -> (Vec<Vec<Rule>>, Vec<UntranslatedAxiom>) {
    let mut definitions = Definitions::default();
    for (id, inclusion) in inclusions.iter().enumerate() {
        if let Component::DatatypeDefinition(definition) = &inclusion.axiom {
            definitions
                .entry(&definition.kind.0)
                .or_default()
                .push((id as InclusionId, &definition.range));
        }
    }
    let mut untranslated = Vec::new();
    let rules = inclusions.iter().enumerate().map(|(id, inclusion)| {
        let id = id as InclusionId;
        let translator = Translator {
            reader: Reader::new(symbols, &definitions, id),
            out: Clausifier::new(symbols),
            ontology,
            spelling: inclusion.spelling,
            uncounted,
            left_out: None,
        };
        let (rules, untranslated_axiom) = translator
            .run(&inclusion.axiom, id)
            .unwrap_or_else(|reason| (Vec::new(), vec![UntranslatedAxiom::unbounded(id, reason)]));
        untranslated.extend(untranslated_axiom);
        rules
    });
    (rules.collect(), untranslated)
}

struct Translator<'a> {
    reader: Reader<'a>,
    out: Clausifier<'a>,
    ontology: &'a Ontology,
    spelling: Option<Spelling>,
    uncounted: &'a mut Uncounted,
    /// A condition that the clauses lack. They are then too strong to use, but still bound what
    /// the axiom could derive.
    left_out: Option<Untranslated>,
}

impl Translator<'_> {
    fn run(
        mut self,
        axiom: &Axiom,
        inclusion: InclusionId,
    ) -> Result<(Vec<Rule>, Vec<UntranslatedAxiom>), Untranslated> {
        self.axiom(axiom)?;
        let mut rules = self.out.rules(&self.reader.origin, true)?;
        let too_strong = self.out.rules(&self.reader.origin, false)?;
        if let Some(reason) = self.left_out {
            rules.extend(too_strong);
            let untranslated = UntranslatedAxiom::bounded_by(inclusion, reason, &rules);
            return Ok((Vec::new(), vec![untranslated]));
        }
        let mut untranslated = Vec::new();
        if let Some(limit) = self.out.clauses.iter().find_map(|it| it.uncounted) {
            let reason = Untranslated::UpperLimit {
                limit,
                highest: MAX_COUNT,
            };
            untranslated.push(UntranslatedAxiom::bounded_by(
                inclusion,
                reason,
                &too_strong,
            ));
            self.uncounted.insert(inclusion, too_strong);
        }
        untranslated.extend(self.out.undercounted.then(|| UntranslatedAxiom {
            inclusion,
            reason: Untranslated::LowerLimit { highest: MAX_COUNT },
            heads: vec![Pred::DIFFERENT, Pred::DISTINCT_VALUES],
            may_clash: false,
            spare: None,
            only_constrains: false,
        }));
        Ok((rules, untranslated))
    }

    /// An axiom about classes becomes one concept that everything is in (Table 2 of the paper; prp-dom,
    /// prp-rng, prp-fp, prp-irp, prp-npa1). The domain of an annotation property is taken for each sort.
    ///
    /// ```text
    /// Domain(r, C)    Range(r, C)    Functional(r)    Irreflexive(r)
    /// ------------    -----------    -------------    --------------
    ///  ⊤ ⊑ ∀r⁻.C       ⊤ ⊑ ∀r.C       ⊤ ⊑ ≤1 r.⊤      ⊤ ⊑ ¬∃r.Self
    ///
    ///   C(a)           ¬r(a, b)
    /// -------      -------------
    /// {a} ⊑ C      {a} ⊑ ¬∃r.{b}
    /// ```
    fn axiom(&mut self, axiom: &Axiom) -> Done {
        if let Some(property) = typing_property(axiom) {
            return self.typing(property);
        }
        let reader = &mut self.reader;
        let any_value = || Concept::Within(Range::everything());
        let concept = match axiom {
            Component::SubClassOf(a) => reader.concept(&a.sub)?.implies(reader.concept(&a.sup)?),
            Component::DisjointClasses(a) => disjoint(&reader.concepts(&a.0)?),
            Component::DisjointUnion(a) => {
                let whole = reader.concept(&a.0.clone().into())?;
                let parts = reader.concepts(&a.1)?;
                let union = Concept::Or(parts.clone());
                Concept::And(vec![
                    whole.clone().implies(union.clone()),
                    union.implies(whole),
                    disjoint(&parts),
                ])
            }
            Component::ObjectPropertyDomain(a) => {
                Concept::only(reader.role(&a.ope)?.inverse(), reader.concept(&a.ce)?)
            }
            Component::ObjectPropertyRange(a) => {
                Concept::only(reader.role(&a.ope)?, reader.concept(&a.ce)?)
            }
            Component::DataPropertyDomain(a) => {
                Concept::at_least(1, reader.data_role(&a.dp)?, any_value())
                    .implies(reader.concept(&a.ce)?)
            }
            Component::DataPropertyRange(a) => {
                Concept::only(reader.data_role(&a.dp)?, reader.within(&a.dr)?)
            }
            Component::FunctionalObjectProperty(a) => {
                Concept::at_most(1, reader.role(&a.0)?, Concept::TOP)
            }
            Component::InverseFunctionalObjectProperty(a) => {
                Concept::at_most(1, reader.role(&a.0)?.inverse(), Concept::TOP)
            }
            Component::FunctionalDataProperty(a) => {
                Concept::at_most(1, reader.data_role(&a.0)?, any_value())
            }
            Component::ReflexiveObjectProperty(a) => Concept::Loop(reader.role(&a.0)?, true),
            Component::IrreflexiveObjectProperty(a) => Concept::Loop(reader.role(&a.0)?, false),
            // Expanded where it is used.
            Component::DatatypeDefinition(a) => {
                return reader
                    .within(&owl::DataRange::Datatype(a.kind.clone()))
                    .map(drop);
            }
            Component::HasKey(key) => return self.key(key),
            Component::Rule(rule) => return self.swrl(rule),
            Component::SubAnnotationPropertyOf(a) => return self.annotation_subproperty(a),
            Component::AnnotationPropertyDomain(a) => {
                let class = reader.concept(&a.iri.clone().into())?;
                let has_value = self.sorts(&a.ap).map(|kind| {
                    Ok(Concept::at_least(
                        1,
                        self.reader.property(kind, &a.ap)?,
                        Concept::TOP,
                    ))
                });
                Concept::Or(has_value.collect::<Result<_, Untranslated>>()?).implies(class)
            }
            Component::AnnotationPropertyRange(a) => self.annotation_range(a)?,
            Component::ClassAssertion(a) => {
                let class = reader.concept(&a.ce)?;
                self.nominal(&a.i)?.implies(class)
            }
            Component::ObjectPropertyAssertion(a) => {
                let fact = self.object_value(&a.ope, &a.to)?;
                self.nominal(&a.from)?.implies(fact)
            }
            Component::NegativeObjectPropertyAssertion(a) => {
                let fact = self.object_value(&a.ope, &a.to)?;
                self.nominal(&a.from)?.implies(fact.negated())
            }
            Component::DataPropertyAssertion(a) => {
                let fact = self.data_value(&a.dp, &a.to)?;
                self.nominal(&a.from)?.implies(fact)
            }
            Component::NegativeDataPropertyAssertion(a) => {
                let fact = self.data_value(&a.dp, &a.to)?;
                self.nominal(&a.from)?.implies(fact.negated())
            }
            other => return self.property_axiom(other),
        };
        self.out.assert(&concept)
    }

    /// `{a}`. An anonymous individual could be any, so it is widened to ⊤.
    fn nominal(&mut self, individual: &Individual<ArcStr>) -> Result<Concept, Untranslated> {
        if matches!(individual, Individual::Anonymous(_)) {
            self.left_out = Some(Untranslated::AnonymousSubject);
            return Ok(Concept::TOP);
        }
        Ok(Concept::Nominal(self.reader.individual(individual)?, true))
    }

    /// `∃r.{b}`
    fn object_value(
        &mut self,
        property: &owl::ObjectPropertyExpression<ArcStr>,
        value: &Individual<ArcStr>,
    ) -> Result<Concept, Untranslated> {
        Ok(Concept::at_least(
            1,
            self.reader.role(property)?,
            self.nominal(value)?,
        ))
    }

    /// `∃d.{v}`
    fn data_value(
        &self,
        property: &owl::DataProperty<ArcStr>,
        value: &owl::Literal<ArcStr>,
    ) -> Result<Concept, Untranslated> {
        let value = Concept::Within(Range::OneOf(vec![literal(value)]));
        Ok(Concept::at_least(
            1,
            self.reader.data_role(property)?,
            value,
        ))
    }

    /// The kinds of predicate that a property in an annotation axiom has: one for each sort of its values.
    fn sorts(&self, property: &str) -> impl Iterator<Item = Kind> {
        let entity = self.ontology.entities.get(property);
        [Kind::ObjectProperty, Kind::DataProperty]
            .into_iter()
            .filter(move |&kind| {
                entity.is_none_or(|entity| entity.takes(kind == Kind::DataProperty))
            })
    }

    /// For individuals only: a literal is in no class that a query can ask for, and no store objects to it.
    fn annotation_range(
        &mut self,
        axiom: &owl::AnnotationPropertyRange<ArcStr>,
    ) -> Result<Concept, Untranslated> {
        if self.sorts(&axiom.ap).all(|kind| kind == Kind::DataProperty) {
            return Ok(Concept::TOP);
        }
        let role = self.reader.property(Kind::ObjectProperty, &axiom.ap)?;
        Ok(Concept::only(
            role,
            self.reader.concept(&axiom.iri.clone().into())?,
        ))
    }

    /// Rule prp-spo1 of OWL 2 RL, which holds for annotation properties too.
    ///
    /// ```text
    ///       p ⊑ q
    /// -----------------   for each sort of y that both can take
    /// p(x, y) → q(x, y)
    /// ```
    fn annotation_subproperty(&mut self, axiom: &owl::SubAnnotationPropertyOf<ArcStr>) -> Done {
        let is_shared = |kind: &Kind| self.sorts(&axiom.sup).any(|other| other == *kind);
        let shared: Vec<Kind> = self.sorts(&axiom.sub).filter(is_shared).collect();
        if shared.is_empty() {
            return Err(Untranslated::PunnedProperty(axiom.sub.0.to_string()));
        }
        for kind in shared {
            let (sub, sup) = (
                self.reader.property(kind, &axiom.sub)?,
                self.reader.property(kind, &axiom.sup)?,
            );
            chain(&mut self.out, &[sub], sup);
        }
        Ok(())
    }

    /// prp-spo1 with `rdf:type` above. The name of a class is an individual too.
    ///
    /// ```text
    ///  p ⊑ rdf:type
    /// --------------   for each class C of the ontology
    /// p(x, C) → C(x)
    /// ```
    fn typing(&mut self, property: &str) -> Done {
        let (role, symbols) = (
            self.reader.property(Kind::ObjectProperty, property)?,
            self.reader.symbols,
        );
        let x = self.out.variable();
        let entities = self.ontology.entities.iter();
        for (iri, _) in entities.filter(|(iri, it)| it.is_class && !is_built_in(iri)) {
            let member = Atom::unary(symbols.pred(Kind::Class, iri), x);
            let clause = Clause::unless([role.atom(x, symbols.individual(iri))]).then(member);
            self.out.clauses.push(clause);
        }
        Ok(())
    }

    /// Inclusions go on to [`chain`] (prp-inv1, prp-symp, prp-trp, prp-asyp, prp-pdw).
    ///
    /// ```text
    /// Inverse(r, s)      Symmetric(r)    Transitive(r)     Asymmetric(r)        Disjoint(r, s)
    /// --------------     ------------    -------------    ---------------    -------------------
    /// r ⊑ s⁻  s ⊑ r⁻        r ⊑ r⁻         r ∘ r ⊑ r      Disjoint(r, r⁻)    r(x, y) s(x, y) → ⊥
    /// ```
    fn property_axiom(&mut self, axiom: &Axiom) -> Done {
        let reader = &self.reader;
        let roles = |list: &[owl::ObjectPropertyExpression<ArcStr>]| {
            list.iter()
                .map(|p| reader.role(p))
                .collect::<Result<Vec<_>, _>>()
        };
        let disjoint_roles = |roles: Vec<Role>, out: &mut Clausifier<'_>| {
            let (x, y) = (out.variable(), out.variable());
            out.clauses
                .extend(pairs(&roles).map(|(r, s)| Clause::unless([r.atom(x, y), s.atom(x, y)])));
        };
        let out = &mut self.out;
        match axiom {
            Component::SubObjectPropertyOf(a) => {
                let links = match &a.sub {
                    SubObjectPropertyExpression::ObjectPropertyChain(links) => roles(links)?,
                    SubObjectPropertyExpression::ObjectPropertyExpression(sub) => {
                        vec![reader.role(sub)?]
                    }
                };
                chain(out, &links, reader.role(&a.sup)?);
            }
            Component::SubDataPropertyOf(a) => {
                chain(out, &[reader.data_role(&a.sub)?], reader.data_role(&a.sup)?)
            }
            Component::InverseObjectProperties(a) => {
                let (r, s) = (
                    reader.role(&a.0.clone().into())?,
                    reader.role(&a.1.clone().into())?,
                );
                chain(out, &[r], s.inverse());
                chain(out, &[s], r.inverse());
            }
            Component::SymmetricObjectProperty(a) => {
                chain(out, &[reader.role(&a.0)?], reader.role(&a.0)?.inverse())
            }
            Component::TransitiveObjectProperty(a) => {
                chain(out, &[reader.role(&a.0)?; 2], reader.role(&a.0)?)
            }
            Component::AsymmetricObjectProperty(a) => {
                disjoint_roles(vec![reader.role(&a.0)?, reader.role(&a.0)?.inverse()], out);
            }
            Component::DisjointObjectProperties(a) => disjoint_roles(roles(&a.0)?, out),
            Component::DisjointDataProperties(a) => {
                disjoint_roles(
                    a.0.iter()
                        .map(|d| reader.data_role(d))
                        .collect::<Result<_, _>>()?,
                    out,
                );
            }
            _ => return Err(Untranslated::UnknownKindOfAxiom),
        }
        Ok(())
    }

    /// prp-key, with `x`, `y` and each `z` that is an individual kept to those with names. An inverse
    /// functional property holds of the others too (prp-ifp).
    ///
    /// ```text
    ///              HasKey(C, p, …)
    /// ----------------------------------------
    /// C(x)  C(y)  p(x, z)  p(y, z) …  →  x = y
    /// ```
    fn key(&mut self, key: &owl::HasKey<ArcStr>) -> Done {
        let (x, y) = (self.out.variable(), self.out.variable());
        let mut clause = Clause::default().then(Atom::binary(Pred::SAME, x, y));
        if self.spelling != Some(Spelling::InverseFunctional) {
            clause.body.extend([x, y].into_iter().flat_map(named));
        }
        for property in &key.vpe {
            let z = self.out.variable();
            let role = match property {
                PropertyExpression::ObjectPropertyExpression(expression) => {
                    clause.body.extend(named(z));
                    self.reader.role(expression)?
                }
                PropertyExpression::DataProperty(name) => self.reader.data_role(name)?,
                PropertyExpression::AnnotationProperty(_) => {
                    return Err(Untranslated::AnnotationInKey);
                }
            };
            clause.body.extend([role.atom(x, z), role.atom(y, z)]);
        }
        let outside = self.reader.concept(&key.ce)?.negated();
        self.out
            .assert_under(&clause, &[(x, &outside), (y, &outside)])
    }

    /// DL-safe: the variables `x` for individuals stand for named ones. The result has the form (6) of
    /// the paper once the class expressions in it are clausified.
    ///
    /// ```text
    /// B1 ∧ … ∧ Bm → H1 ∧ … ∧ Hn
    /// --------------------------
    /// B1 … Bm  Named(x) …  →  Hi
    /// ```
    fn swrl(&mut self, rule: &owl::Rule<ArcStr>) -> Done {
        let given = rule.body.iter().filter_map(|atom| match atom {
            owl::Atom::DataPropertyAtom { args, .. } => Some(args.1.clone()),
            _ => None,
        });
        let mut variables = Variables {
            given: given.collect(),
            ..Variables::default()
        };
        let mut clause = Clause::default();
        let mut unless = Vec::new();
        for atom in &rule.body {
            match self.swrl_atom(atom, &mut variables)? {
                Some(Statement::Fact(fact)) => clause.body.push(fact),
                Some(Statement::Member(term, concept)) => unless.push((term, concept.negated())),
                None => {}
            }
        }
        let conclusions: Vec<_> = rule
            .head
            .iter()
            .map(|atom| self.swrl_atom(atom, &mut variables))
            .collect::<Result<_, _>>()?;
        let is_given = |value: &Term| clause.body.iter().any(|atom| atom.mentions(*value));
        if self.left_out.is_none() && !variables.values.iter().all(is_given) {
            return Err(Untranslated::UngivenValueVariable);
        }
        clause
            .body
            .extend(variables.individuals.into_iter().flat_map(named));
        let unless: Vec<(Term, &Concept)> = unless
            .iter()
            .map(|(term, concept)| (*term, concept))
            .collect();
        if conclusions.is_empty() {
            self.out.assert_under(&clause, &unless)?;
        }
        for conclusion in &conclusions {
            match conclusion {
                Some(Statement::Fact(fact)) => self
                    .out
                    .assert_under(&clause.clone().then(*fact), &unless)?,
                Some(Statement::Member(term, concept)) => {
                    self.out
                        .assert_under(&clause, &[&unless[..], &[(*term, concept)]].concat())?;
                }
                // A built-in in the head can be false, as a constraint is.
                None => self.out.assert_under(&clause, &unless)?,
            }
        }
        Ok(())
    }

    /// `None` for a built-in that is no data range.
    fn swrl_atom(
        &mut self,
        atom: &owl::Atom<ArcStr>,
        variables: &mut Variables,
    ) -> Result<Option<Statement>, Untranslated> {
        let mut individual = |this: &mut Self, argument: &IArgument<ArcStr>| match argument {
            IArgument::Individual(name) => this.reader.individual(name),
            IArgument::Variable(name) => variables.get(&name.0, false, &mut this.out),
        };
        let mut between = |this: &mut Self, pred, left, right| -> Result<_, Untranslated> {
            Ok(Statement::Fact(Atom::binary(
                pred,
                individual(this, left)?,
                individual(this, right)?,
            )))
        };
        Ok(Some(match atom {
            owl::Atom::SameIndividualAtom(left, right) => between(self, Pred::SAME, left, right)?,
            owl::Atom::DifferentIndividualsAtom(left, right) => {
                between(self, Pred::DIFFERENT, left, right)?
            }
            owl::Atom::ClassAtom { pred, arg } => {
                Statement::Member(individual(self, arg)?, self.reader.concept(pred)?)
            }
            owl::Atom::ObjectPropertyAtom { pred, args } => Statement::Fact(
                self.reader
                    .role(pred)?
                    .atom(individual(self, &args.0)?, individual(self, &args.1)?),
            ),
            owl::Atom::DataPropertyAtom { pred, args } => {
                // An individual here was given a variable when it was read.
                let DArgument::Variable(subject) = &args.0 else {
                    return Err(Untranslated::LiteralAsSubject);
                };
                let subject = variables.get(&subject.0, false, &mut self.out)?;
                Statement::Fact(
                    self.reader
                        .data_role(pred)?
                        .atom(subject, self.value(&args.1, variables)?),
                )
            }
            owl::Atom::DataRangeAtom { pred, arg } => {
                Statement::Member(self.value(arg, variables)?, self.reader.within(pred)?)
            }
            owl::Atom::BuiltInAtom { pred, args } => {
                if let Some((value, range)) = comparison(pred, args, &variables.given) {
                    let value = self.value(value, variables)?;
                    return Ok(Some(Statement::Member(value, Concept::Within(range))));
                }
                self.left_out = Some(Untranslated::BuiltIn(pred.to_string()));
                return Ok(None);
            }
        }))
    }

    fn value(
        &mut self,
        argument: &DArgument<ArcStr>,
        variables: &mut Variables,
    ) -> Result<Term, Untranslated> {
        match argument {
            DArgument::Literal(value) => Ok(self.reader.symbols.literal(&literal(value))),
            DArgument::Variable(name) => variables.get(&name.0, true, &mut self.out),
        }
    }
}

/// The argument that a built-in tests, and the range that it must be in. On a variable that the body
/// does not give, a built-in would have to compute the value.
fn comparison<'a>(
    built_in: &str,
    arguments: &'a [DArgument<ArcStr>],
    given: &[DArgument<ArcStr>],
) -> Option<(&'a DArgument<ArcStr>, Range)> {
    let (tested, constant, is_first) = match arguments {
        [tested, DArgument::Literal(constant)] => (tested, constant, false),
        [DArgument::Literal(constant), tested] => (tested, constant, true),
        _ => return None,
    };
    let is_given = matches!(tested, DArgument::Literal(_)) || given.contains(tested);
    let range = comparisons::range(built_in, &literal(constant), is_first)?;
    is_given.then_some((tested, range))
}

enum Statement {
    Fact(Atom),
    Member(Term, Concept),
}

#[derive(Default)]
struct Variables {
    by_name: FxHashMap<String, Term>,
    individuals: Vec<Term>,
    values: Vec<Term>,
    /// The values of the data properties in the body.
    given: Vec<DArgument<ArcStr>>,
}

impl Variables {
    fn get(
        &mut self,
        name: &str,
        is_value: bool,
        out: &mut Clausifier<'_>,
    ) -> Result<Term, Untranslated> {
        let sort = if is_value {
            &mut self.values
        } else {
            &mut self.individuals
        };
        let term = *self.by_name.entry(name.to_owned()).or_insert_with(|| {
            sort.push(out.variable());
            sort[sort.len() - 1]
        });
        if sort.contains(&term) {
            Ok(term)
        } else {
            Err(Untranslated::VariableOfTwoSorts(name.to_owned()))
        }
    }
}

fn named(term: Term) -> [Atom; 2] {
    [
        Atom::unary(Pred::NAMED, term),
        Atom::unary(Pred::THING, term),
    ]
}

/// cax-dw, for each pair.
///
/// ```text
/// Disjoint(C, D)
/// --------------
///     C ⊑ ¬D
/// ```
fn disjoint(concepts: &[Concept]) -> Concept {
    Concept::And(
        pairs(concepts)
            .map(|(a, b)| a.clone().implies(b.clone().negated()))
            .collect(),
    )
}

/// Table 2 of the paper; prp-spo1 and prp-spo2.
///
/// ```text
///            r1 ∘ … ∘ rn ⊑ s
/// ----------------------------------------
/// r1(x0, x1) … rn(xn-1, xn)  →  s(x0, xn)
/// ```
fn chain(out: &mut Clausifier<'_>, links: &[Role], implied: Role) {
    let stops: Vec<Term> = (0..=links.len()).map(|_| out.variable()).collect();
    let body = links
        .iter()
        .zip(stops.windows(2))
        .map(|(link, ends)| link.atom(ends[0], ends[1]));
    let start = Atom::unary(Pred::THING, stops[0]);
    out.clauses
        .push(Clause::unless(body.chain([start])).then(implied.atom(stops[0], stops[links.len()])));
}
