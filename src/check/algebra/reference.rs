//! The right rows of a query on some data: its algebra, evaluated on the certain facts.

use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use oxrdf::{NamedNode, Triple as RdfTriple};
use rustc_hash::FxHashMap;

use super::survey::Survey;
use crate::check::judge::own::around;
use crate::check::plan::Subject;
use crate::logic::{Atom, Blanks, Effort, Head, Kind, Origin, Pred, Rule, Term as Id};
use crate::query::{Meaning, Query, Shape, Solutions};
use crate::results::{Failure, Node, Term, TestKind, Triple};
use crate::suite::{Selection, Test};

/// Makes a term part of a graph, for the paths that may have no step.
const NODE: &str = "urn:lacuna:node";

/// The certain facts that a query can match.
#[derive(Clone)]
pub(crate) struct Facts {
    /// Literals are by their values.
    pub atoms: Vec<Atom>,
    /// If not, there may be more.
    pub is_sure: bool,
}

pub(super) struct Reference {
    pub facts: Facts,
    /// The triples about the schema that are not stated.
    pub entailed: Vec<Triple>,
    pub solutions: Solutions,
    spellings: FxHashMap<Id, oxrdf::Term>,
    nodes: Vec<RdfTriple>,
}

impl Survey<'_> {
    /// Whether facts with this predicate are among those that the query is evaluated on.
    pub(super) fn reads(&self, subject: &Subject<'_>, pred: Pred) -> bool {
        let [classes, properties] = self.is_open();
        let is_plain = |meaning: fn(&str) -> Meaning| {
            meaning(&self.context.symbols.iri(pred)) == Meaning::Plain
        };
        self.preds.contains(&pred)
            || match pred.kind() {
                // Whatever is below a top is in its module.
                Kind::Class => {
                    pred != Pred::THING
                        && (classes || (!self.belows.is_empty() && subject.reach.contains(&pred)))
                        && is_plain(Meaning::of_class)
                }
                Kind::ObjectProperty | Kind::DataProperty => {
                    properties && is_plain(Meaning::of_property)
                }
                _ => false,
            }
    }

    fn literals(&self) -> impl Iterator<Item = &oxrdf::Literal> {
        let shapes = self
            .outline
            .shape
            .descendants(&self.outline.parts)
            .into_iter();
        let terms = shapes.flat_map(|shape| match shape {
            Shape::Pattern(at) => vec![&self.triple(*at).2],
            Shape::Closure(at) => self.outline.parts.closures[*at].ends.iter().collect(),
            Shape::Values(table) => table.rows.iter().flatten().flatten().collect(),
            _ => Vec::new(),
        });
        terms.filter_map(|it| {
            if let Node::Literal(literal) = it.node() {
                Some(literal)
            } else {
                None
            }
        })
    }

    /// The ontology's own assertions that could bear on the query, the nearest to the data first.
    pub(super) fn own_facts(&self, subject: &Subject<'_>, abox: &[Atom]) -> Selection<Atom> {
        let (context, symbols) = (&self.context, self.context.symbols);
        let ends = self
            .outline
            .parts
            .patterns
            .iter()
            .flat_map(|it| [&it.triple.0, &it.triple.2]);
        let named = ends
            .filter_map(Term::as_iri)
            .map(|it| Atom::unary(Pred::THING, symbols.individual(it)));
        let asked = Rule::new(
            named.collect(),
            &Head::Answer(Default::default()),
            Origin::default(),
        );
        let test = Test {
            kind: TestKind::Answer,
            abox: abox.to_vec(),
            query: Some(Query::made(vec![asked], symbols).into()),
            expected: Vec::new(),
            origin: Origin::default(),
            is_in_scope: true,
            is_consistent: true,
        };
        let mut own = around(context, subject, &test, true);
        // Annotations that no axiom is about are in no module.
        let is_read = |pred| self.reads(subject, pred) && !context.own.has_pred(pred);
        if self.is_open()[1] || self.preds.iter().any(|&it| it.is_binary() && is_read(it)) {
            let seeds = test
                .query
                .iter()
                .flat_map(|it| &it.rules)
                .flat_map(Rule::constants);
            let more = context.annotations().around(
                seeds.chain(abox.iter().flat_map(|it| it.args)),
                true,
                is_read,
            );
            own.items.extend(more.items);
            own.is_whole &= more.is_whole;
        }
        own.items.retain(|it| !abox.contains(it));
        own
    }

    /// `None` if the data is inconsistent, or no model of it was found.
    pub(super) fn facts(&self, subject: &Subject<'_>, abox: &[Atom]) -> Option<Facts> {
        let (context, symbols) = (&self.context, self.context.symbols);
        let has_things = subject.reach.contains(&Pred::THING) || self.preds.contains(&Pred::THING);
        let named = context
            .theory
            .individuals()
            .filter(|_| has_things)
            .map(|it| Atom::unary(Pred::THING, it));
        let whole: Vec<Atom> = abox
            .iter()
            .copied()
            .chain(named)
            .collect::<IndexSet<_>>()
            .into_iter()
            .collect();
        let (blanks, data) = Blanks::of(&whole, symbols);
        let is_wanted = |fact: Atom| fact.pred != Pred::THING && self.reads(subject, fact.pred);
        let (derived, is_sure) = subject
            .prover
            .certain_facts(&data, is_wanted, Effort::for_data(&data))
            .ok()?;
        Some(self.with_stated(
            subject,
            &whole,
            derived.into_iter().map(|it| blanks.restore(it)),
            is_sure,
        ))
    }

    /// Adds what the data states, and keeps what the query reads.
    pub(super) fn with_stated(
        &self,
        subject: &Subject<'_>,
        abox: &[Atom],
        derived: impl Iterator<Item = Atom>,
        is_sure: bool,
    ) -> Facts {
        let individuals = abox
            .iter()
            .flat_map(Atom::individuals)
            .copied()
            .chain(self.context.theory.individuals());
        let things = individuals
            .take_while(|_| self.preds.contains(&Pred::THING))
            .map(|it| Atom::unary(Pred::THING, it));
        let all = abox
            .iter()
            .map(|&it| self.context.symbols.atom_by_value(it))
            .chain(derived)
            .chain(things);
        let mut is_read = FxHashMap::default();
        let is_kept = |it: &Atom| {
            !it.is_trivial()
                && *is_read
                    .entry(it.pred)
                    .or_insert_with(|| self.reads(subject, it.pred))
        };
        Facts {
            atoms: all
                .filter(is_kept)
                .collect::<IndexSet<_>>()
                .into_iter()
                .collect(),
            is_sure,
        }
    }

    pub(super) fn reference(&self, abox: &[Atom], mut facts: Facts) -> Result<Reference, Failure> {
        let symbols = self.context.symbols;
        let entailed = match self
            .demands
            .iter()
            .all(|it| it.links.is_empty() || it.below.is_some())
        {
            true => self.schema.about(
                facts
                    .atoms
                    .iter()
                    .map(|it| it.pred)
                    .filter(|_| !self.belows.is_empty()),
            ),
            false => self.schema.whole().clone(),
        };
        facts.is_sure &= entailed.is_sure && self.demands.iter().all(|it| it.unjudged.is_none());
        // One spelling for each value, so that patterns match by value: the query's, else the data's first.
        let asked = self
            .literals()
            .map(|it| (symbols.by_value(symbols.sample(it)), it.clone().into()));
        let given = abox
            .iter()
            .map(|it| it.args[1])
            .filter(|it| it.is_literal());
        let given = given.filter_map(|it| Some((symbols.by_value(it), symbols.rdf(it)?)));
        let mut spellings = FxHashMap::default();
        for (value, spelling) in asked.chain(given) {
            spellings.entry(value).or_insert(spelling);
        }
        let mut reference = Reference {
            facts,
            entailed: entailed.triples,
            solutions: Solutions {
                rows: Vec::new(),
                met_open: false,
            },
            spellings,
            nodes: Vec::new(),
        };
        reference.nodes = self.nodes(abox, &reference);
        reference.solutions = self.solutions(
            &reference,
            &reference.facts.atoms,
            self.schema.stated.iter().chain(&reference.entailed),
        )?;
        Ok(reference)
    }

    /// A variable as a property would match these, and has the data's own triples instead.
    fn nodes(&self, abox: &[Atom], reference: &Reference) -> Vec<RdfTriple> {
        let closures = &self.outline.parts.closures;
        if self.is_open()[1] || !closures.iter().any(|it| it.may_be_empty) {
            return Vec::new();
        }
        let symbols = self.context.symbols;
        let terms: IndexSet<Id> = abox
            .iter()
            .chain(&reference.facts.atoms)
            .flat_map(|it| it.args)
            .map(|it| symbols.by_value(it))
            .collect();
        let terms = terms.into_iter().filter_map(|it| self.spelt(reference, it));
        let constants = closures
            .iter()
            .flat_map(|it| &it.ends)
            .filter_map(Term::to_rdf);
        let node = NamedNode::new_unchecked(NODE);
        // The subject is a term of the graph anyway, so that no other comes in.
        let triple =
            |term: oxrdf::Term| RdfTriple::from_terms(term.clone(), node.clone(), term).ok();
        let values = abox
            .iter()
            .filter(|it| it.args[1].is_literal())
            .filter_map(|it| {
                RdfTriple::from_terms(
                    symbols.rdf(it.args[0])?,
                    node.clone(),
                    self.spelt(reference, symbols.by_value(it.args[1]))?,
                )
                .ok()
            });
        terms
            .chain(constants)
            .filter_map(triple)
            .chain(values)
            .collect()
    }

    fn spelt(&self, reference: &Reference, term: Id) -> Option<oxrdf::Term> {
        reference
            .spellings
            .get(&term)
            .cloned()
            .or_else(|| self.context.symbols.rdf(term))
    }

    pub(super) fn spelt_fact(&self, reference: &Reference, fact: Atom) -> Option<RdfTriple> {
        let (subject, name) = (
            self.spelt(reference, fact.args[0])?,
            NamedNode::new_unchecked(self.context.symbols.iri(fact.pred)),
        );
        match fact.pred.is_binary() {
            true => RdfTriple::from_terms(subject, name, self.spelt(reference, fact.args[1])?).ok(),
            false => RdfTriple::from_terms(subject, rdf::TYPE, name).ok(),
        }
    }

    /// On some of the reference's facts and triples about the schema.
    pub(super) fn solutions<'t>(
        &self,
        reference: &Reference,
        facts: &[Atom],
        schema: impl Iterator<Item = &'t Triple>,
    ) -> Result<Solutions, Failure> {
        let facts = facts
            .iter()
            .filter_map(|&it| self.spelt_fact(reference, it));
        let graph = facts
            .chain(schema.filter_map(Triple::to_rdf))
            .chain(reference.nodes.iter().cloned())
            .collect();
        let solutions = self.algebra.evaluate(&graph, self.context.run.cancel);
        solutions.map_err(|cause| {
            if self.context.is_cancelled() {
                Failure::Cancelled
            } else {
                Failure::Unevaluated(cause.0)
            }
        })
    }
}
