//! SWRL rules in RDF.

use horned_owl::model::{ArcStr, Atom, DArgument, IArgument, Rule, Variable};

use super::graph::Node;
use super::{Mapper, Read, unread};
use crate::load::subjects;
use crate::owl::vocab::{rdf, swrl};
use crate::results::{TermKind, WhyUnread};

impl Mapper<'_> {
    pub(super) fn rule(&mut self, node: Node) -> Read<Rule<ArcStr>> {
        self.take_types(node)?;
        let (body, head) = (
            self.required(node, swrl::BODY)?,
            self.required(node, swrl::HEAD)?,
        );
        let mut rule = Rule {
            body: self.list(body, Self::atoms)?.concat(),
            head: self.list(head, Self::atoms)?.concat(),
        };
        subjects::settle(&mut rule);
        Ok(rule)
    }

    /// The atom, and the binding of its subject if that is an individual with a data property.
    fn atoms(&mut self, node: Node) -> Read<Vec<Atom<ArcStr>>> {
        let mut atoms = vec![self.atom(node)?];
        if let Atom::DataPropertyAtom { args, .. } = &atoms[0]
            && let DArgument::Variable(variable) = args.0.clone()
        {
            let subject = self.required(node, swrl::ARGUMENT1)?;
            if let individual @ IArgument::Individual(_) = self.object_argument(subject)? {
                atoms.push(Atom::SameIndividualAtom(
                    IArgument::Variable(variable),
                    individual,
                ));
            }
        }
        Ok(atoms)
    }

    fn subject_argument(&mut self, node: Node) -> Read<DArgument<ArcStr>> {
        if self.graph.term(node).is_named_node() && self.variable(node)?.is_none() {
            let iri = self.build.iri(subjects::variable(node));
            return Ok(DArgument::Variable(Variable(iri)));
        }
        self.value_argument(node)
    }

    fn atom(&mut self, node: Node) -> Read<Atom<ArcStr>> {
        self.take_types(node)?;
        let graph = self.graph;
        let types = graph
            .from(node)
            .filter(|edge| graph.iri(edge.predicate) == rdf::TYPE);
        let kind = types
            .map(|edge| graph.iri(edge.object))
            .find(|class| class.starts_with(swrl::NS));
        if kind == Some(swrl::BUILTIN_ATOM) {
            let (builtin, arguments) = (
                self.required(node, swrl::BUILTIN)?,
                self.required(node, swrl::ARGUMENTS)?,
            );
            return Ok(Atom::BuiltInAtom {
                pred: self.name(builtin, TermKind::BuiltIn)?,
                args: self.list(arguments, Self::value_argument)?,
            });
        }
        let first = self.required(node, swrl::ARGUMENT1)?;
        Ok(match kind.unwrap_or_default() {
            swrl::CLASS_ATOM => {
                let class = self.required(node, swrl::CLASS_PREDICATE)?;
                Atom::ClassAtom {
                    pred: self.class(class)?,
                    arg: self.object_argument(first)?,
                }
            }
            swrl::DATA_RANGE_ATOM => {
                let range = self.required(node, swrl::DATA_RANGE)?;
                Atom::DataRangeAtom {
                    pred: self.data_range(range)?,
                    arg: self.value_argument(first)?,
                }
            }
            swrl::INDIVIDUAL_PROPERTY_ATOM => {
                let property = self.required(node, swrl::PROPERTY_PREDICATE)?;
                Atom::ObjectPropertyAtom {
                    pred: self.role(property)?,
                    args: (self.object_argument(first)?, self.second_object(node)?),
                }
            }
            swrl::DATAVALUED_PROPERTY_ATOM => {
                let (property, second) = (
                    self.required(node, swrl::PROPERTY_PREDICATE)?,
                    self.required(node, swrl::ARGUMENT2)?,
                );
                Atom::DataPropertyAtom {
                    pred: self.data_property(property)?,
                    args: (self.subject_argument(first)?, self.value_argument(second)?),
                }
            }
            swrl::SAME_INDIVIDUAL_ATOM => {
                Atom::SameIndividualAtom(self.object_argument(first)?, self.second_object(node)?)
            }
            swrl::DIFFERENT_INDIVIDUALS_ATOM => Atom::DifferentIndividualsAtom(
                self.object_argument(first)?,
                self.second_object(node)?,
            ),
            _ => return unread(WhyUnread::UnknownAtom),
        })
    }

    fn variable(&mut self, node: Node) -> Read<Option<Variable<ArcStr>>> {
        let graph = self.graph;
        let declaration = graph.from(node).find(|edge| {
            graph.iri(edge.predicate) == rdf::TYPE && graph.iri(edge.object) == swrl::VARIABLE
        });
        let Some(declaration) = declaration else {
            return Ok(None);
        };
        self.take(declaration)?;
        Ok(Some(Variable(self.name(node, TermKind::Variable)?)))
    }

    fn object_argument(&mut self, node: Node) -> Read<IArgument<ArcStr>> {
        Ok(match self.variable(node)? {
            Some(variable) => IArgument::Variable(variable),
            None => IArgument::Individual(self.individual(node)?),
        })
    }

    fn second_object(&mut self, atom: Node) -> Read<IArgument<ArcStr>> {
        let node = self.required(atom, swrl::ARGUMENT2)?;
        self.object_argument(node)
    }

    fn value_argument(&mut self, node: Node) -> Read<DArgument<ArcStr>> {
        Ok(match self.variable(node)? {
            Some(variable) => DArgument::Variable(variable),
            None => DArgument::Literal(self.literal(node)?),
        })
    }
}
