//! Simulated reasoners that are complete for a fragment, unnamed individuals and disjunctions included.

use std::cell::LazyCell;
use std::sync::Arc;

use super::classifier::Classifier;
use super::fragment::Fragment;
use super::links::Links;
use super::{Reasoner, Reply};
use crate::cancel::Cancel;
use crate::logic::{
    Atom, Effort, Entailment, Head, KnowledgeBase, Module, Origin, Pred, Prover, Row, Rule,
    RuleIndex, Term,
};
use crate::normalise::Theory;
use crate::query::Query;
use crate::results::{Failure, Triple};

pub(super) struct CompleteReasoner<'a> {
    theory: &'a Theory,
    fragment: Fragment,
    rules: RuleIndex,
    links: Links<'a>,
    prover: Prover<'a>,
    is_hierarchy_known: bool,
}

impl<'a> CompleteReasoner<'a> {
    pub fn new(
        theory: &'a Theory,
        links: Links<'a>,
        fragment: Fragment,
        classifier: Option<Classifier<'a>>,
        cancel: &Cancel,
    ) -> Self {
        let mut rules = fragment.rules(theory);
        rules.extend(Theory::existence_rules(theory.unmentioned.iter().copied()));
        let mut is_hierarchy_known = true;
        for (class, place) in classifier
            .iter()
            .flat_map(|classifier| classifier.hierarchy(cancel))
        {
            let member = |class| Atom::unary(class, Term::var(0));
            let above = place
                .superclasses
                .iter()
                .map(|&above| Head::fact(member(above)));
            let heads: Vec<Head> = if place.is_empty {
                vec![Head::BOTTOM]
            } else {
                above.collect()
            };
            rules.extend(
                heads
                    .iter()
                    .map(|head| Rule::new(vec![member(class)], head, Origin::default())),
            );
            is_hierarchy_known &= place.is_known();
        }
        let knowledge = KnowledgeBase::new(rules.iter().cloned()).with_library();
        let prover = Prover::of(&Arc::new(knowledge), &theory.symbols);
        Self {
            theory,
            fragment,
            rules: RuleIndex::new(rules),
            links,
            prover,
            is_hierarchy_known,
        }
    }

    /// Whether the row is an answer, or with no queries whether the data clashes.
    fn decide(
        &self,
        abox: &[Atom],
        queries: &[Rule],
        row: &[Term],
        module: impl Fn() -> Module,
    ) -> Result<bool, Failure> {
        let entailment = self
            .prover
            .entails(abox, queries, row, Effort::for_data(abox));
        if matches!(entailment, Entailment::Proved(_)) {
            return Ok(true);
        }
        let module = LazyCell::new(module);
        let mut untranslated = self
            .theory
            .untranslated
            .iter()
            .filter(|untranslated_axiom| {
                self.fragment
                    .admits(self.theory, untranslated_axiom.inclusion)
            });
        let untranslated_axiom =
            untranslated.find(|untranslated_axiom| untranslated_axiom.matters_to(&module));
        match (entailment, untranslated_axiom) {
            (Entailment::Proved(_), _) => Ok(true),
            (Entailment::Unknown, _) => Err(Failure::OutOfDepth),
            (_, Some(untranslated_axiom)) => {
                Err(Failure::Untranslated(untranslated_axiom.reason.clone()))
            }
            _ if self.is_hierarchy_known => Ok(false),
            _ => Err(Failure::ClassifierOutOfDepth),
        }
    }
}

impl Reasoner for CompleteReasoner<'_> {
    fn ask(&self, abox: &[Atom], query: Option<&Query>, wanted: &[Row]) -> Result<Reply, Failure> {
        // One that ignores an equality still knows of both its individuals.
        let read = |&atom: &Atom| match atom.pred == Pred::SAME && !self.fragment.has_equality() {
            true => atom.args.map(|it| Some(Atom::unary(Pred::THING, it))),
            false => [Some(atom), None],
        };
        let abox: Vec<Atom> = abox.iter().flat_map(read).flatten().collect();
        let Some(query) = query else {
            let clashes = self.decide(&abox, &[], &[], || self.rules.consistency_module())?;
            return Ok(if clashes {
                Reply::Inconsistent
            } else {
                Reply::Consistent
            });
        };
        // A shallow chase proves most rule tests, and there is only one row to find.
        if let [row] = wanted
            && row.is_empty()
            && !self.prover.clashes_at_once(&abox)
        {
            let holds = self.decide(&abox, &query.rules, row, || {
                self.rules.answer_module(query.preds())
            })?;
            return Ok(Reply::Rows(holds.then(Row::new).into_iter().collect()));
        }
        let chase = self.prover.consequences(&abox, &query.rules, Effort::Quick);
        if chase.has_clash() {
            return Ok(Reply::Inconsistent);
        }
        let mut rows = chase.answers(&query.rules);
        let absent: Vec<&Row> = wanted
            .iter()
            .filter(|row| rows.binary_search(row).is_err())
            .collect();
        for row in absent {
            if self.decide(&abox, &query.rules, row, || {
                self.rules.answer_module(query.preds())
            })? {
                rows.push(row.clone());
            }
        }
        Ok(Reply::Rows(rows))
    }

    fn has_links(&self, wanted: &[Triple]) -> Result<Vec<bool>, Failure> {
        self.links.with_members(self, wanted, &self.theory.symbols)
    }
}
