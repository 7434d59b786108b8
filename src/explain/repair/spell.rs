//! A rule as an OWL axiom, in the forms that the simplest engines read.

use horned_owl::model::{
    self as owl, ArcStr, Build, ClassExpression as Ce, ObjectPropertyExpression as Ope,
    SubObjectPropertyExpression as Sub,
};

use crate::logic::{Atom, Kind, Pred, Rule, Symbols, Term};
use crate::owl::vocab::{owl::NOTHING, owl::THING, rdfs};
use crate::owl::{Axiom, canonical};

type Class = Ce<ArcStr>;

/// The best first. None where OWL cannot say the rule.
pub(super) fn spellings(rule: &Rule, symbols: &Symbols) -> Vec<Axiom> {
    let speller = Speller {
        symbols,
        build: Build::new_arc(),
    };
    let body = &rule.body[..];
    let forms = match rule.disjuncts().first().and_then(|case| case.first()) {
        _ if rule
            .body_preds()
            .any(|pred| pred == Pred::SAME || pred == Pred::DIFFERENT || pred.is_filter()) =>
        {
            Vec::new()
        }
        None => speller.constraint(body),
        Some(head) if head.pred == Pred::DIFFERENT => Vec::new(),
        Some(head) if head.pred == Pred::SAME => {
            speller.functional(body, head).into_iter().collect()
        }
        Some(head) if head.pred.is_binary() && head.args.iter().all(|term| term.is_var()) => {
            speller.between_properties(body, head).into_iter().collect()
        }
        Some(head) => speller.membership(body, head).unwrap_or_default(),
    };
    forms.into_iter().map(canonical).collect()
}

struct Speller<'a> {
    symbols: &'a Symbols,
    build: Build<ArcStr>,
}

fn other_end(edge: &Atom, from: Term) -> Term {
    edge.args[usize::from(edge.args[0] == from)]
}

fn subclass(sub: Class, sup: Class) -> Axiom {
    owl::SubClassOf { sub, sup }.into()
}

impl Speller<'_> {
    fn class(&self, iri: &str) -> Class {
        self.build.class(iri).into()
    }

    /// The property, or its inverse, that leads along the edge from the term.
    fn role(&self, edge: &Atom, from: Term) -> Ope<ArcStr> {
        let property = self.build.object_property(self.symbols.iri(edge.pred));
        if edge.args[0] == from {
            Ope::ObjectProperty(property)
        } else {
            Ope::InverseObjectProperty(property)
        }
    }

    fn data_property(&self, atom: &Atom) -> owl::DataProperty<ArcStr> {
        self.build.data_property(self.symbols.iri(atom.pred))
    }

    /// What the atom says of the term, where its other end, if any, is a constant.
    fn restriction(&self, atom: &Atom, term: Term) -> Option<Class> {
        if !atom.pred.is_binary() {
            return Some(self.class(&self.symbols.iri(atom.pred)));
        }
        Some(
            match self.symbols.term_text(other_end(atom, term)).parse().ok()? {
                oxrdf::Term::NamedNode(name) => Ce::ObjectHasValue {
                    ope: self.role(atom, term),
                    i: self.build.named_individual(name.as_str()).into(),
                },
                oxrdf::Term::Literal(value) => Ce::DataHasValue {
                    dp: self.data_property(atom),
                    l: crate::owl::literal(&value, &self.build),
                },
                oxrdf::Term::BlankNode(_) => return None,
            },
        )
    }

    /// The conjuncts of the body seen from the root. `None` unless it is a tree.
    fn conjuncts(&self, body: &[Atom], root: Term) -> Option<Vec<Class>> {
        let mut rest = body.to_vec();
        let parts = self.take_subtree(&mut rest, root, &mut Vec::new())?;
        (root.is_var() && rest.is_empty()).then_some(parts)
    }

    fn take_subtree(
        &self,
        rest: &mut Vec<Atom>,
        at: Term,
        seen: &mut Vec<Term>,
    ) -> Option<Vec<Class>> {
        seen.push(at);
        let own: Vec<Atom> = rest.extract_if(.., |atom| atom.mentions(at)).collect();
        let mut parts = Vec::new();
        for atom in &own {
            let next = other_end(atom, at);
            parts.push(if !atom.pred.is_binary() || next.is_constant() {
                self.restriction(atom, at)?
            } else if seen.contains(&next) {
                return None;
            } else if atom.pred.kind() == Kind::DataProperty {
                // OWL cannot say that two values are one.
                if atom.args[0] != at || rest.iter().any(|other| other.mentions(next)) {
                    return None;
                }
                seen.push(next);
                Ce::DataSomeValuesFrom {
                    dp: self.data_property(atom),
                    dr: self.build.datatype(rdfs::LITERAL).into(),
                }
            } else {
                Ce::ObjectSomeValuesFrom {
                    ope: self.role(atom, at),
                    bce: Box::new(self.all_of(self.take_subtree(rest, next, seen)?)),
                }
            });
        }
        Some(parts)
    }

    fn all_of(&self, mut parts: Vec<Class>) -> Class {
        match parts.len() {
            0 => self.class(THING),
            1 => parts.remove(0),
            _ => Ce::ObjectIntersectionOf(parts),
        }
    }

    fn membership(&self, body: &[Atom], head: &Atom) -> Option<Vec<Axiom>> {
        let root = head.args.into_iter().find(|term| term.is_var())?;
        if head.pred.kind() == Kind::DataProperty && head.args[0] != root {
            return None;
        }
        let (ce, parts) = (self.restriction(head, root)?, self.conjuncts(body, root)?);
        let mut forms = Vec::new();
        let own: Vec<&Atom> = body.iter().filter(|atom| atom.mentions(root)).collect();
        if let ([edge], true) = (
            &own[..],
            own[0].pred.is_binary() && own[0].args.iter().all(|t| t.is_var()),
        ) {
            let (ope, ce) = (self.role(edge, edge.args[0]), ce.clone());
            let rest: Vec<Atom> = body.iter().copied().filter(|atom| atom != *edge).collect();
            match (rest.is_empty(), edge.args[0] == root) {
                (true, _) if edge.pred.kind() == Kind::DataProperty => {
                    forms.push(
                        owl::DataPropertyDomain {
                            dp: self.data_property(edge),
                            ce,
                        }
                        .into(),
                    );
                }
                (true, true) => forms.push(owl::ObjectPropertyDomain { ope, ce }.into()),
                (true, false) => forms.push(owl::ObjectPropertyRange { ope, ce }.into()),
                (false, false) => forms.push(subclass(
                    self.all_of(self.conjuncts(&rest, edge.args[0])?),
                    Ce::ObjectAllValuesFrom {
                        ope,
                        bce: Box::new(ce),
                    },
                )),
                (false, true) => {}
            }
        }
        forms.push(subclass(self.all_of(parts), ce));
        Some(forms)
    }

    fn constraint(&self, body: &[Atom]) -> Vec<Axiom> {
        let roots: indexmap::IndexSet<Term> = body.iter().map(|atom| atom.args[0]).collect();
        let mut forms = Vec::new();
        for mut parts in roots
            .into_iter()
            .filter_map(|root| self.conjuncts(body, root))
        {
            let empty = subclass(self.all_of(parts.clone()), self.class(NOTHING));
            let Some(last) = parts.pop() else { continue };
            let others = if parts.is_empty() {
                None
            } else {
                Some(self.all_of(parts))
            };
            forms.extend(others.map(|others| owl::DisjointClasses(vec![others, last]).into()));
            forms.push(empty);
        }
        forms
    }

    fn functional(&self, body: &[Atom], head: &Atom) -> Option<Axiom> {
        let [first, second] = body else { return None };
        let is_fork = |shared: usize| {
            let ends = [first.args[1 - shared], second.args[1 - shared]];
            first.args[shared] == second.args[shared] && ends.iter().all(|&end| head.mentions(end))
        };
        let property = self.role(first, first.args[0]);
        match first.pred.kind() {
            Kind::ObjectProperty if first.pred != second.pred => None,
            Kind::ObjectProperty if is_fork(0) => {
                Some(owl::FunctionalObjectProperty(property).into())
            }
            Kind::ObjectProperty if is_fork(1) => {
                Some(owl::InverseFunctionalObjectProperty(property).into())
            }
            _ => None,
        }
    }

    /// The body must be a path between the head's ends.
    fn between_properties(&self, body: &[Atom], head: &Atom) -> Option<Axiom> {
        if head.pred.kind() == Kind::DataProperty {
            let [only] = body else { return None };
            let (sub, sup) = (self.data_property(only), self.data_property(head));
            return (only.args == head.args).then(|| owl::SubDataPropertyOf { sub, sup }.into());
        }
        let (mut rest, mut stops, mut links) = (body.to_vec(), vec![head.args[0]], Vec::new());
        while !rest.is_empty() {
            let at = stops[stops.len() - 1];
            let edge = rest.remove(rest.iter().position(|atom| atom.mentions(at))?);
            let next = other_end(&edge, at);
            if edge.pred.kind() != Kind::ObjectProperty || !next.is_var() || stops.contains(&next) {
                return None;
            }
            links.push(self.role(&edge, at));
            stops.push(next);
        }
        let sup = self.role(head, head.args[0]);
        let sub = match &links[..] {
            _ if stops.last() != Some(&head.args[1]) => return None,
            [a, b] if *a == sup && *b == sup => {
                return Some(owl::TransitiveObjectProperty(sup).into());
            }
            [only] => Sub::ObjectPropertyExpression(only.clone()),
            _ => Sub::ObjectPropertyChain(links),
        };
        Some(owl::SubObjectPropertyOf { sub, sup }.into())
    }
}
