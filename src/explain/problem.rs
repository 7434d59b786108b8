//! A counterexample in the logic's terms, and the fewest axioms that entail what it misses.

use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;

use super::proof::Proof;
use crate::check::{Analysis, CheckError, Fault, Run};
use crate::logic::{
    Atom, Effort, Entailment, Head, Kind, KnowledgeBase, Module, Origin, Pred, Prover, Row, Rule,
    RuleIndex, Symbols, Term,
};
use crate::normalise::Theory;
use crate::owl::vocab::owl;
use crate::query::{Meaning, Query, is_as_written};
use crate::reasoner::{Reasoner, Reply, as_inferences};
use crate::results::{self, AxiomIndex, Counterexample, Failure, Node, Triple};

pub(super) struct Problem {
    pub abox: Vec<Atom>,
    /// `None` where the data is inconsistent.
    pub query: Option<Query>,
    pub row: Row,
    /// Axioms that may well be enough.
    hint: Vec<AxiomIndex>,
    /// Of a query with an algebra, all that the reasoner lacks: facts with the data that they follow
    /// from, and triples about the schema. The problem is to derive the first.
    lacks: (Vec<Atom>, Vec<Atom>, Vec<Triple>),
}

pub(super) fn constant(term: &results::Term, symbols: &Symbols) -> Result<Term, CheckError> {
    match term.node() {
        Node::Iri(iri) => Ok(symbols.individual(iri)),
        Node::Literal(literal) => Ok(symbols.by_value(symbols.sample(literal))),
        Node::Blank(_) | Node::Variable(_) | Node::Unbound => {
            Err(Fault::NotAConstant(term.clone()).into())
        }
    }
}

/// Whether the reply has the row, or with no row a contradiction. `None` if it says neither.
pub(super) fn has(reply: Result<Reply, Failure>, row: Option<&Row>) -> Option<bool> {
    match (reply.ok()?, row) {
        (Reply::Rows(rows), Some(row)) => Some(rows.contains(row)),
        (Reply::Inconsistent, None) => Some(true),
        (Reply::Consistent, None) => Some(false),
        _ => None,
    }
}

impl Problem {
    /// Whether the query, which returns nothing, holds. With none, whether the data is inconsistent.
    pub fn new(abox: Vec<Atom>, query: Option<Query>, hint: Vec<AxiomIndex>) -> Self {
        Self {
            abox,
            query,
            row: Row::new(),
            hint,
            lacks: Default::default(),
        }
    }

    pub fn read(analysis: &Analysis, example: &Counterexample) -> Result<Self, CheckError> {
        let symbols = &analysis.theory().symbols;
        let atom = |fact: &Triple| {
            analysis.atom(&fact.to_rdf().ok_or_else(|| Fault::NotAFact(fact.clone()))?)
        };
        let sparql = example.sparql.as_deref();
        if sparql.is_some_and(is_as_written) {
            let (schema, facts): (Vec<&Triple>, Vec<&Triple>) = example
                .lacks
                .iter()
                .partition(|it| Meaning::is_on_schema(it));
            let facts = facts
                .into_iter()
                .map(|it| Ok(symbols.atom_by_value(atom(it)?)))
                .collect::<Result<Vec<_>, CheckError>>()?;
            let data: Vec<Atom> = example.abox.iter().map(atom).collect::<Result<_, _>>()?;
            // A link of the hierarchy follows just as a fact about any member does.
            let of_link =
                || Some(*as_inferences(schema.first()?, analysis.ontology(), symbols).first()?);
            let (abox, fact) = match facts.first() {
                Some(&fact) => (data.clone(), fact),
                None => of_link()
                    .map(|[given, fact]| (vec![given], fact))
                    .ok_or(Fault::NoMissedFact)?,
            };
            return Ok(Self {
                abox,
                query: Some(Query::ask(&[vec![fact]], symbols)),
                row: Row::new(),
                hint: example.axioms.clone(),
                lacks: (facts, data, schema.into_iter().cloned().collect()),
            });
        }
        let row = example.missing.first().into_iter().flatten();
        Ok(Self {
            abox: example.abox.iter().map(atom).collect::<Result<_, _>>()?,
            query: sparql.map(|text| analysis.test_query(text)).transpose()?,
            row: row
                .map(|term| constant(term, symbols))
                .collect::<Result<_, _>>()?,
            hint: example.axioms.clone(),
            lacks: Default::default(),
        })
    }

    pub fn expected(&self) -> Option<&Row> {
        self.query.as_ref().map(|_| &self.row)
    }

    pub fn wanted(&self) -> &[Row] {
        self.expected().map_or(&[], std::slice::from_ref)
    }

    /// Whether it has all that the counterexample shows it to lack. `None` where there is no reply.
    pub fn is_mended_in(&self, reasoner: &dyn Reasoner, symbols: &Symbols) -> Option<bool> {
        let (facts, data, schema) = &self.lacks;
        if !facts.is_empty() || !schema.is_empty() {
            let holds = |&fact: &Atom| {
                has(
                    reasoner.ask(
                        data,
                        Some(&Query::ask(&[vec![fact]], symbols)),
                        &[Row::new()],
                    ),
                    Some(&Row::new()),
                )
            };
            let links = if schema.is_empty() {
                Vec::new()
            } else {
                reasoner.has_links(schema).ok()?
            };
            return facts
                .iter()
                .map(holds)
                .chain(links.into_iter().map(Some))
                .try_fold(true, |all, it| Some(all && it?));
        }
        self.is_solved_by(reasoner)
    }

    /// `None` where there is no reply.
    pub fn is_solved_by(&self, reasoner: &dyn Reasoner) -> Option<bool> {
        let reply = reasoner.ask(&self.abox, self.query.as_ref(), self.wanted());
        has(reply, self.expected())
    }
}

/// The whole theory, ready for proofs.
pub(super) struct Logic<'a> {
    pub analysis: &'a Analysis,
    pub theory: &'a Theory,
    pub named_only: bool,
    index: OnceLock<RuleIndex>,
    whole: OnceLock<Prover<'a>>,
}

impl<'a> Logic<'a> {
    pub fn new(analysis: &'a Analysis, run: &Run<'_>) -> Self {
        Self {
            analysis,
            theory: analysis.theory(),
            named_only: run.options.named_only,
            index: OnceLock::new(),
            whole: OnceLock::new(),
        }
    }

    pub fn index(&self) -> &RuleIndex {
        self.index.get_or_init(|| {
            let rules = self.theory.rules.iter().cloned();
            RuleIndex::new(rules.chain([Theory::difference_constraint()]).collect())
        })
    }

    pub fn whole(&self) -> &Prover<'a> {
        self.whole
            .get_or_init(|| Prover::new(self.index().rules().iter().cloned(), &self.theory.symbols))
    }

    /// The rules that can matter to these predicates, to consistency, or to the values that axioms demand.
    pub fn model_module(&self, preds: impl Iterator<Item = Pred>) -> Module {
        let theory = self.theory;
        let inclusions = theory
            .open_values
            .keys()
            .map(|&it| &theory.inclusions[it as usize]);
        let open = inclusions.flat_map(|it| &theory.rules[it.rules.clone()]);
        self.index()
            .model_module(preds.chain(open.flat_map(Rule::head_preds)))
    }

    /// Its models have a literal for each value that an axiom leaves open.
    pub fn model_prover(&self, rules: impl Iterator<Item = Rule>) -> Prover<'a> {
        let symbols = &self.theory.symbols;
        let nothing = Atom::general(symbols.pred(Kind::Class, owl::NOTHING));
        let nothing = Rule::new(vec![nothing], &Head::BOTTOM, Origin::default());
        let knowledge = KnowledgeBase::new(rules.chain([nothing]));
        Prover::of(
            &Arc::new(knowledge.with_open_values(self.theory.open_values.clone())),
            symbols,
        )
    }

    /// Knows these axioms and no others.
    pub fn prover(&self, axioms: &[AxiomIndex]) -> Prover<'a> {
        let rules = self.rules(axioms).into_iter();
        Prover::new(
            rules.chain([Theory::difference_constraint()]),
            &self.theory.symbols,
        )
    }

    /// The data ranges and the like that these axioms test values for.
    pub fn value_tests(&self, axioms: &[AxiomIndex]) -> Vec<Pred> {
        let rules = self.rules(axioms);
        let tests = rules
            .iter()
            .flat_map(Rule::body_preds)
            .filter(|&it| it.is_filter() && it != Pred::NAMED);
        IndexSet::<Pred>::from_iter(tests).into_iter().collect()
    }

    fn rules(&self, axioms: &[AxiomIndex]) -> Vec<Rule> {
        let Theory {
            inclusions, rules, ..
        } = self.theory;
        let parts = axioms.iter().flat_map(|&axiom| {
            let first = inclusions.partition_point(|part| part.source < axiom);
            let rest = inclusions[first..].iter();
            rest.take_while(move |part| part.source == axiom)
        });
        let is_within = |rule: &&Rule| {
            let mut origin = rule.origin.iter();
            origin.all(|part| axioms.contains(&inclusions[part as usize].source))
        };
        let own = parts.flat_map(|part| &rules[part.rules.clone()]);
        own.filter(is_within).cloned().collect()
    }

    pub fn prove(&self, problem: &Problem) -> Option<Proof> {
        let Some(query) = &problem.query else {
            return self.prove_for(problem, &[]);
        };
        // The query of a rule's test may ask for an unnamed individual all the same.
        let on_names = self.named_only.then(|| query.named_only());
        on_names
            .and_then(|query| self.prove_for(problem, &query.rules))
            .or_else(|| self.prove_for(problem, &query.rules))
    }

    fn prove_for(&self, problem: &Problem, queries: &[Rule]) -> Option<Proof> {
        let Problem { abox, row, .. } = problem;
        let ask = |prover: Prover<'_>| prover.entails(abox, queries, row, Effort::Thorough);
        let used = |entailment| match entailment {
            Entailment::Proved(origin) => Some(self.theory.axioms(&origin)),
            _ => None,
        };
        let mut axioms = used(ask(self.prover(&problem.hint))).or_else(|| {
            let module = match &problem.query {
                Some(query) => self.index().answer_module(query.preds()),
                None => self.index().consistency_module(),
            };
            used(ask(Prover::new(module.rules, &self.theory.symbols)))
        })?;
        axioms.sort_unstable();
        let mut is_minimal = true;
        for axiom in axioms.clone().into_iter().rev() {
            let rest: Vec<_> = axioms.iter().copied().filter(|&a| a != axiom).collect();
            match ask(self.prover(&rest)) {
                Entailment::Proved(_) => axioms = rest,
                Entailment::Refuted => {}
                Entailment::Unknown => is_minimal = false,
            }
        }
        // What the rules leave out of one axiom could make another one spare.
        let source = |part| self.theory.inclusions[part as usize].source;
        let mut untranslated = self.theory.untranslated.iter();
        is_minimal &= !untranslated
            .any(|untranslated_axiom| axioms.contains(&source(untranslated_axiom.inclusion)));
        let derivation = self.prover(&axioms).derive(abox, queries, row)?;
        let by_value = |&atom: &Atom| (self.theory.symbols.atom_by_value(atom), atom);
        let asserted = abox.iter().map(by_value).collect();
        Some(Proof::new(&derivation, &asserted, axioms, is_minimal))
    }
}
