//! What every step of one run shares.

use std::sync::{Arc, OnceLock};

use indexmap::IndexSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::adapted::{Adapted, Workaround};
use super::analysis::{Analysis, Indexed};
use super::error::{CheckError, Fault};
use super::own::Consistency;
use super::run::{Event, Run};
use crate::logic::{Classified, Kind, Module, Pred, Prover, Rule, RuleIndex, Symbols, Term};
use crate::normalise::Theory;
use crate::owl::Ontology;
use crate::owl::vocab::owl;
use crate::query::Resolver;
use crate::reasoner::{self, Reasoner, Setup};
use crate::registry::{Name, Registry, Specification};
use crate::results::{Inconsistency, Promise, Proviso, Unsatisfiable};
use crate::rewrite::{Rewriter, Scope};
use crate::suite::{Clashes, NamedRules, OwnFacts, ValueUses};

#[derive(Clone)]
pub(super) struct Context<'a> {
    pub ontology: &'a Ontology,
    pub theory: &'a Theory,
    pub symbols: &'a Symbols,
    pub run: &'a Run<'a>,
    pub scope: Scope,
    /// The classes and properties whose facts are judged: all, or those of a query with an algebra.
    pub asked: Arc<[Pred]>,
    pub rules: &'a RuleIndex,
    pub constants: &'a IndexSet<Term>,
    pub values: &'a ValueUses,
    pub named_rules: &'a NamedRules,
    pub own: &'a OwnFacts,
    pub consistency_module: &'a Module,
    /// Finds models of data by itself.
    pub constraints: Prover<'a>,
    /// The predicates that it can make anything of.
    pub constrained: &'a FxHashSet<Pred>,
    pub crossings: &'a [Rule],
    /// Finds models of data with the ontology's own assertions.
    pub world: Prover<'a>,
    pub clashes: Arc<Clashes>,
    analysis: &'a Analysis,
    /// The conditions that hold beyond the user's options.
    provisos: Vec<Proviso>,
    setup: Setup<'a>,
}

/// A reasoner that starts when it is first asked something.
pub(super) struct Candidate<'a> {
    pub name: &'a str,
    pub specification: Specification,
    pub workaround: Option<&'a dyn Workaround>,
    setup: Setup<'a>,
    started: OnceLock<Box<dyn Reasoner + 'a>>,
}

impl Candidate<'_> {
    /// The same reasoner without the class hierarchy, if this one is given that first.
    pub fn unclassified(&self) -> Option<Self> {
        self.specification.classifies.then(|| Self {
            name: Name::parse(self.name).base,
            specification: self.specification.unclassified(),
            started: OnceLock::new(),
            ..*self
        })
    }

    /// Call it first outside any parallel work: starting may need the thread pool.
    pub fn get(&self) -> &dyn Reasoner {
        self.started
            .get_or_init(|| {
                let reasoner = reasoner::open(&self.specification, self.setup);
                match self.workaround {
                    Some(workaround) => Box::new(Adapted(reasoner, workaround)),
                    None => reasoner,
                }
            })
            .as_ref()
    }
}

impl<'a> Context<'a> {
    pub fn new(analysis: &'a Analysis, run: &'a Run<'a>) -> Result<Self, CheckError> {
        let (ontology, theory, options) = (&**analysis.ontology(), analysis.theory(), run.options);
        let vocabulary = options.data_vocabulary.as_ref().map(|names| {
            let preds: Result<Vec<_>, CheckError> = names
                .iter()
                .map(|name| preds_named(name, analysis))
                .collect();
            preds.map(|preds| preds.into_iter().flatten().collect())
        });
        let own = match vocabulary {
            Some(_) => analysis.all_own_facts(),
            None => analysis.own_facts(),
        };
        let scope = Scope {
            vocabulary: vocabulary.transpose()?,
            same_as: options.same_as,
            unique_names: options.unique_names,
            own: own.preds().collect(),
            own_equalities: options
                .unique_names
                .then(|| analysis.equalities().cloned())
                .flatten(),
            nothing: Some(theory.symbols.pred(Kind::Class, owl::NOTHING)),
        };
        // That two names differ says nothing while nothing can make them equal.
        let can_equate = scope.admits(Pred::SAME)
            || !analysis
                .indexed(false)
                .rules
                .deriving(Pred::SAME)
                .is_empty();
        let has_difference = scope.same_as || (scope.admits(Pred::DIFFERENT) && can_equate);
        let indexed = analysis.indexed(has_difference);
        let Indexed {
            rules,
            constants,
            values,
            named_rules,
            consistency_module,
            constraints,
            ..
        } = indexed;
        Ok(Self {
            ontology,
            theory,
            symbols: &theory.symbols,
            run,
            scope,
            asked: theory.vocabulary.as_slice().into(),
            constants,
            clashes: Arc::default(),
            constraints: Prover::of(constraints, &theory.symbols),
            constrained: &indexed.constrained,
            crossings: &indexed.crossings,
            world: analysis.world(indexed),
            values,
            named_rules,
            own,
            analysis,
            provisos: Vec::new(),
            consistency_module,
            rules,
            setup: analysis.setup(run)?,
        })
    }

    /// The same context, telling its events elsewhere. The run may differ in nothing else.
    pub fn for_run(&self, run: &'a Run<'a>) -> Self {
        Self {
            run,
            ..self.clone()
        }
    }

    /// The same for a part of the rules.
    pub fn with_rules(&self, rules: &'a RuleIndex) -> Self {
        Self {
            rules,
            ..self.clone()
        }
    }

    /// The own assertions with every annotation.
    pub fn annotations(&self) -> &'a OwnFacts {
        self.analysis.all_own_facts()
    }

    pub fn reasoners(&self, names: &'a [String]) -> Result<Vec<Candidate<'a>>, CheckError> {
        let specifications = Registry::new(&self.run.engines.folders).resolve_all(names)?;
        crate::engine::validate(&specifications)?;
        Ok(names
            .iter()
            .zip(specifications)
            .map(|(name, specification)| Candidate {
                name,
                specification,
                workaround: None,
                setup: self.setup,
                started: OnceLock::new(),
            })
            .collect())
    }

    pub fn rewriter(&self) -> Rewriter<'_> {
        let options = self.run.options;
        Rewriter::new(
            self.symbols,
            &self.scope,
            options.suite,
            &options.limits,
            self.run.cancel,
        )
    }

    /// What a proof takes on trust from the user.
    pub fn promises(&self, has_query: bool) -> Vec<Promise> {
        let (options, excluded) = (self.run.options, &self.ontology.excluded_imports);
        let promises = [
            (!options.same_as).then_some(Promise::NoSameAs),
            self.scope.unique_names.then_some(Promise::UniqueNames),
            self.is_without_unread().then_some(Promise::WithoutUnread),
            options.data_vocabulary.clone().map(Promise::Vocabulary),
            (options.named_only && has_query).then_some(Promise::NamedOnly),
            (!excluded.is_empty()).then(|| Promise::WithoutImports(excluded.clone())),
        ];
        promises.into_iter().flatten().collect()
    }

    /// The same under these conditions as well.
    pub fn given(&self, provisos: &[Proviso]) -> Self {
        let mut context = Self {
            provisos: provisos.to_vec(),
            ..self.clone()
        };
        if provisos.contains(&Proviso::UniqueNames) {
            context.scope.unique_names = true;
            context.scope.own_equalities = self.analysis.equalities().cloned();
        }
        context
    }

    pub fn is_conditional(&self) -> bool {
        !self.provisos.is_empty()
    }

    pub fn is_without_unread(&self) -> bool {
        self.provisos.contains(&Proviso::WithoutUnread)
    }

    pub fn classified(&self) -> Classified<'_> {
        Classified {
            taxonomy: &self.analysis.taxonomy,
            prover: &self.constraints,
        }
    }

    /// Those of the predicates that are known to have no member in any model.
    pub fn empty_among(&self, preds: impl Iterator<Item = Pred>) -> FxHashSet<Pred> {
        let preds: FxHashSet<Pred> = preds.collect();
        preds
            .into_par_iter()
            .filter(|&pred| !self.is_cancelled() && self.classified().emptiness(pred).is_some())
            .collect()
    }

    /// None where the ontology is inconsistent, as all would be.
    pub fn unsatisfiable(&self) -> Vec<Unsatisfiable> {
        let vocabulary = self.theory.vocabulary.iter().copied();
        // One sort of an annotation property's values may be ruled out, and the other not.
        let is_logical = |pred: Pred| {
            !pred.is_binary()
                || self
                    .ontology
                    .entities
                    .get(&self.symbols.iri(pred))
                    .is_some_and(|it| it.is_logical_property())
        };
        let asked = vocabulary.filter(|&pred| self.inconsistency().is_none() && is_logical(pred));
        let empty = self.empty_among(asked.clone());
        let found = |pred: Pred| {
            Some(Unsatisfiable {
                iri: self.symbols.iri(pred),
                axioms: self.theory.axioms(self.classified().emptiness(pred)?),
            })
        };
        asked
            .filter(|pred| empty.contains(pred))
            .filter_map(found)
            .collect()
    }

    /// Of the ontology with its own assertions.
    pub fn consistency(&self) -> &'a Consistency {
        self.analysis.consistency()
    }

    pub fn inconsistency(&self) -> Option<&'a Inconsistency> {
        match self.consistency() {
            Consistency::Inconsistent(found, _) => Some(found),
            _ => None,
        }
    }

    /// Whether no data at all contradicts the ontology.
    pub fn cannot_clash(&self) -> bool {
        self.consistency_module.rules.is_empty()
            && self.inconsistency().is_none()
            && self.is_whole(self.consistency_module)
    }

    pub fn tell(&self, event: Event<'_>) {
        (self.run.on_event)(event);
    }

    pub fn stage(&self, what: &str, total: Option<usize>) {
        self.tell(Event::Stage { what, total });
    }

    pub fn is_cancelled(&self) -> bool {
        self.run.cancel.is_cancelled()
    }

    pub fn ensure_not_cancelled(&self) -> Result<(), CheckError> {
        match self.is_cancelled() {
            true => Err(Fault::Cancelled.into()),
            false => Ok(()),
        }
    }

    /// Whether the rules say everything that the ontology does about the module.
    pub fn is_whole(&self, module: &Module) -> bool {
        self.theory.is_whole(module)
    }
}

/// A name that the ontology lacks could be a class or either kind of property in data.
fn preds_named(name: &str, analysis: &Analysis) -> Result<Vec<Pred>, CheckError> {
    let resolver = Resolver(analysis.ontology());
    let iri = resolver
        .class_or_property(name)
        .map_err(Fault::Vocabulary)?;
    let kinds = [Kind::Class, Kind::ObjectProperty, Kind::DataProperty];
    let is_known = kinds.iter().any(|&kind| resolver.has(&iri, kind));
    let kinds = kinds
        .into_iter()
        .filter(|&kind| !is_known || resolver.has(&iri, kind));
    Ok(kinds
        .map(|kind| analysis.theory().symbols.pred(kind, &iri))
        .collect())
}
