//! An ontology as rules, indexed once for any number of runs.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

use super::error::{CheckError, Fault};
use super::own::{self, Consistency};
use super::run::Run;
use super::serialise;
use crate::logic::{Kind, KnowledgeBase, Module, Pred, Prover, Rule, RuleIndex, Taxonomy, Term};
use crate::normalise::Theory;
use crate::owl::Ontology;
use crate::query::{Query, QueryError, Resolver};
use crate::reasoner::Setup;
use crate::results::{AxiomIndex, Translation};
use crate::rewrite::OwnEqualities;
use crate::suite::{NamedRules, OwnFacts, ValueUses};

/// An ontology as rules, ready for queries.
pub struct Analysis {
    ontology: Arc<Ontology>,
    theory: Theory,
    indexed: Indexed,
    /// For data with `owl:sameAs` and `owl:differentFrom`.
    indexed_with_equality: OnceLock<Indexed>,
    own_facts: OnceLock<OwnFacts>,
    pub(super) taxonomy: Taxonomy,
    all_own_facts: OnceLock<OwnFacts>,
    consistency: OnceLock<Consistency>,
    equalities: OnceLock<Option<OwnEqualities>>,
}

/// A theory's rules, ready for any query. Making it takes time in proportion to the whole TBox.
pub(super) struct Indexed {
    pub rules: RuleIndex,
    pub constants: IndexSet<Term>,
    pub values: ValueUses,
    pub named_rules: NamedRules,
    pub consistency_module: Module,
    /// Finds models of data by itself.
    pub constraints: Arc<KnowledgeBase>,
    /// The predicates that it can make anything of.
    pub constrained: FxHashSet<Pred>,
    /// See [`Theory::crossings`].
    pub crossings: Vec<Rule>,
    /// The same with the ontology's own assertions.
    world: OnceLock<Arc<KnowledgeBase>>,
}

fn knowledge(theory: &Theory, rules: KnowledgeBase) -> Arc<KnowledgeBase> {
    Arc::new(
        rules
            .with_open_values(theory.open_values.clone())
            .with_library(),
    )
}

impl Indexed {
    pub fn new(theory: &Theory, data_has_equality: bool) -> Self {
        let mut rules = theory.rules.clone();
        let derives = |pred| {
            rules
                .iter()
                .flat_map(Rule::head_preds)
                .any(|head| head == pred)
        };
        // Without equality, a new individual stays different from all others. Two given ones may be the same.
        let states_difference = rules.iter().any(|rule| {
            let mut heads = rule.disjuncts().iter().flatten();
            heads.any(|atom| {
                atom.pred == Pred::DIFFERENT && !atom.map(|term| rule.skolemised(term)).has_null()
            })
        });
        if data_has_equality
            || states_difference
            || (derives(Pred::SAME) && derives(Pred::DIFFERENT))
        {
            rules.push(Theory::difference_constraint());
        }
        let rules = RuleIndex::new(rules);
        let consistency_module = rules.consistency_module();
        let open = theory.open_values.keys();
        let open = open.flat_map(|&it| &theory.rules[theory.inclusions[it as usize].rules.clone()]);
        let mut open: Vec<Pred> = open.flat_map(Rule::head_preds).collect();
        open.sort_unstable();
        let crossings = theory.crossings();
        let module = rules.model_module(
            open.into_iter()
                .chain(crossings.iter().flat_map(Rule::body_preds)),
        );
        Self {
            constraints: knowledge(theory, KnowledgeBase::new(module.rules)),
            constrained: module.reach,
            crossings,
            world: OnceLock::new(),
            named_rules: NamedRules::new(&rules),
            rules,
            constants: theory.rules.iter().flat_map(Rule::constants).collect(),
            values: ValueUses::new(&theory.rules),
            consistency_module,
        }
    }
}

impl Analysis {
    pub(crate) fn new(ontology: Arc<Ontology>) -> Self {
        let theory = Theory::new(&ontology);
        Self {
            indexed: Indexed::new(&theory, false),
            indexed_with_equality: OnceLock::new(),
            own_facts: OnceLock::new(),
            taxonomy: Taxonomy::new(&theory.vocabulary, &theory.rules),
            all_own_facts: OnceLock::new(),
            consistency: OnceLock::new(),
            equalities: OnceLock::new(),
            theory,
            ontology,
        }
    }

    pub(super) fn indexed(&self, data_has_equality: bool) -> &Indexed {
        if data_has_equality {
            self.indexed_with_equality
                .get_or_init(|| Indexed::new(&self.theory, true))
        } else {
            &self.indexed
        }
    }

    /// The assertions in the ontology's files, less the annotations that no axiom is about.
    pub(crate) fn own_facts(&self) -> &OwnFacts {
        let symbols = &self.theory.symbols;
        let has_axioms = |iri: &str| {
            let preds =
                [Kind::DataProperty, Kind::ObjectProperty].map(|kind| symbols.pred(kind, iri));
            preds.iter().any(|it| {
                self.theory.vocabulary.contains(it) || [Pred::SAME, Pred::DIFFERENT].contains(it)
            })
        };
        self.own_facts
            .get_or_init(|| own::read(&self.ontology, symbols, has_axioms))
    }

    /// A large ontology has so many annotations that they are read only where they count.
    pub(crate) fn all_own_facts(&self) -> &OwnFacts {
        self.all_own_facts
            .get_or_init(|| own::read(&self.ontology, &self.theory.symbols, |_| true))
    }

    /// Finds models of data together with the ontology's own assertions.
    pub(super) fn world<'a>(&'a self, indexed: &'a Indexed) -> Prover<'a> {
        let knowledge = indexed.world.get_or_init(|| {
            let facts = self.own_facts().bearing_on(&indexed.constrained);
            if facts.is_empty() {
                return Arc::clone(&indexed.constraints);
            }
            let rules = indexed.constraints.rules().iter().cloned();
            knowledge(
                &self.theory,
                KnowledgeBase::new(rules).with_background(facts),
            )
        });
        Prover::of(knowledge, &self.theory.symbols)
    }

    fn own(&self) -> own::Own<'_> {
        let facts = self.own_facts();
        let indexed = self.indexed(facts.preds().any(|pred| pred == Pred::DIFFERENT));
        own::Own {
            theory: &self.theory,
            facts,
            rules: &indexed.rules,
            world: self.world(indexed),
        }
    }

    pub(super) fn consistency(&self) -> &Consistency {
        self.consistency.get_or_init(|| self.own().consistency())
    }

    pub(super) fn equalities(&self) -> Option<&OwnEqualities> {
        self.equalities
            .get_or_init(|| self.own().equalities())
            .as_ref()
    }

    pub(crate) fn ontology(&self) -> &Arc<Ontology> {
        &self.ontology
    }

    pub(crate) fn theory(&self) -> &Theory {
        &self.theory
    }

    /// What a reasoner is opened with.
    pub(crate) fn setup<'a>(&'a self, run: &Run<'a>) -> Result<Setup<'a>, CheckError> {
        let seconds = run.options.timeout;
        let timeout = Duration::try_from_secs_f64(seconds.clamp(0.0, 1e8)).ok();
        let timeout = timeout
            .filter(|timeout| !timeout.is_zero())
            .ok_or_else(|| Fault::Timeout(seconds.to_string()))?;
        Ok(Setup {
            ontology: &self.ontology,
            theory: &self.theory,
            engines: run.engines,
            timeout,
            cancel: run.cancel,
        })
    }

    pub(crate) fn translation(&self, axiom: AxiomIndex) -> Translation {
        let theory = &self.theory;
        let first = theory
            .inclusions
            .partition_point(|inclusion| inclusion.source < axiom);
        let own = theory.inclusions[first..]
            .iter()
            .take_while(|inclusion| inclusion.source == axiom);
        let rules: Vec<_> = own
            .flat_map(|inclusion| &theory.rules[inclusion.rules.clone()])
            .collect();
        let untranslated_axiom = theory.untranslated.iter().find(|untranslated_axiom| {
            theory.inclusions[untranslated_axiom.inclusion as usize].source == axiom
        });
        Translation {
            is_horn: !rules.iter().any(|rule| rule.is_disjunctive()),
            rules: rules
                .into_iter()
                .map(|rule| serialise::rule(rule, theory))
                .collect(),
            untranslated: untranslated_axiom
                .map(|untranslated_axiom| untranslated_axiom.reason.clone()),
        }
    }

    /// SPARQL or rule syntax.
    pub(crate) fn parse_query(&self, name: &str, text: &str) -> Result<Query, QueryError> {
        Query::parse(name, text, &Resolver(&self.ontology), &self.theory.symbols)
    }

    /// A query's ids mean nothing, or something else, in another analysis.
    pub(crate) fn ensure_own(&self, query: &Query) -> Result<(), CheckError> {
        if query.symbols_id == self.theory.symbols.id() {
            return Ok(());
        }
        Err(Fault::ForeignQuery.into())
    }
}
