//! Repair by axioms that the ontology already entails.

use std::sync::Arc;

use rayon::prelude::*;

use super::lemma::{follows, on_names};
use super::means::Means;
use super::restrictions::GlobalRestrictions;
use super::spell::spellings;
use crate::check::{Analysis, CheckError, Fault, Run};
use crate::explain::problem::has;
use crate::logic::{Atom, Effort, Head, Prover, Row, Rule, RuleIndex, Symbols, Term};
use crate::normalise::Theory;
use crate::owl::{Axiom, Format, SourceFile, Sourced};
use crate::query::Query;
use crate::reasoner::{self, Reasoner};
use crate::registry::Specification;
use crate::verdict::QueryResult;

pub(super) struct Axioms<'a> {
    pub analysis: &'a Analysis,
    pub queries: &'a [Query],
    pub reasoners: &'a [String],
    /// One for each of `reasoners`.
    pub specifications: Vec<Specification>,
    pub seen: &'a [crate::verdict::Refutation],
    pub restrictions: GlobalRestrictions,
    pub run: &'a Run<'a>,
}

impl Analysis {
    /// With a repair's axioms. The user's keep their indexes.
    pub(crate) fn with_axioms(&self, axioms: &[Axiom]) -> Self {
        let mut ontology = (**self.ontology()).clone();
        let file = ontology.files.len();
        ontology.files.push(SourceFile {
            path: "the repair".into(),
            sha256: String::new(),
            format: Format::Functional,
            ontology_iri: None,
        });
        let sourced = axioms.iter().cloned().map(|axiom| Sourced { axiom, file });
        ontology.tbox.extend(sourced);
        Self::new(Arc::new(ontology))
    }
}

/// Each analysis has symbols of its own.
pub(super) fn carried_over<'q>(
    queries: impl IntoIterator<Item = &'q Query>,
    to: &Analysis,
) -> Result<Vec<Query>, CheckError> {
    let again = |query: &Query| {
        let parsed = to.parse_query(&query.name, &query.sparql);
        parsed.map_err(|error| {
            Fault::Query {
                name: Some(query.name.clone()),
                error,
            }
            .into()
        })
    };
    queries.into_iter().map(again).collect()
}

/// Whether the reasoner is not seen to fail on an instance of the rule.
fn applies(reasoner: &dyn Reasoner, rule: &Rule, symbols: &Symbols) -> bool {
    let (body, head) = on_names(&rule.body, &rule.head, symbols);
    let value = |term: Term| {
        if term.is_var() {
            symbols.literal(&term.index().to_string().into())
        } else {
            term
        }
    };
    let abox: Vec<Atom> = body.iter().map(|atom| atom.map(value)).collect();
    let query = match head.map(value) {
        Head::Disjunction(cases) if !cases.is_empty() => Some(Query::ask(&cases, symbols)),
        _ => None,
    };
    let yes: Vec<Row> = query.iter().map(|_| Row::new()).collect();
    let reply = reasoner.ask(&abox, query.as_ref(), &yes);
    // The made-up value may be outside the property's range, so "inconsistent" is no failure.
    reply.is_ok() && has(reply, yes.first()) != Some(false)
}

impl Means for Axioms<'_> {
    type Item = Axiom;

    fn check(&self, items: &[Axiom]) -> Result<Vec<QueryResult>, CheckError> {
        let repaired = self.analysis.with_axioms(items);
        repaired.check(
            &carried_over(self.queries, &repaired)?,
            self.reasoners,
            self.run,
        )
    }

    fn with<T>(
        &self,
        items: &[Axiom],
        column: usize,
        work: impl FnOnce(&Analysis, &dyn Reasoner) -> T,
    ) -> Result<T, CheckError> {
        let repaired = self.analysis.with_axioms(items);
        let reasoner = reasoner::open(&self.specifications[column], repaired.setup(self.run)?);
        Ok(work(&repaired, reasoner.as_ref()))
    }

    fn forms(&self, lemma: &Rule, analysis: &Analysis) -> Vec<Axiom> {
        let mut forms = spellings(lemma, &analysis.theory().symbols);
        let stated = &self.analysis.ontology().tbox;
        forms.retain(|form| !stated.iter().any(|own| own.axiom == *form));
        forms
    }

    fn admits<'a>(&self, earlier: impl Iterator<Item = &'a Axiom>, item: &Axiom) -> bool {
        self.restrictions.admit(earlier, item)
    }

    /// Each axiom is translated like the user's own, and its rules are proved from the user's alone.
    fn usable(
        &self,
        items: &[Axiom],
        new: Vec<Axiom>,
        column: usize,
    ) -> Result<Vec<Axiom>, CheckError> {
        let own = self.analysis.ontology().tbox.len();
        self.with(&[items, &new].concat(), column, |analysis, reasoner| {
            let theory = analysis.theory();
            let source = |part: u32| theory.inclusions[part as usize].source;
            let is_users = |rule: &&Rule| rule.origin.iter().all(|part| source(part) < own);
            let users = theory.rules.iter().filter(is_users).cloned();
            let users = RuleIndex::new(users.chain([Theory::difference_constraint()]).collect());
            let is_entailed = |rule: &Rule| {
                let module = if rule.is_constraint() {
                    users.consistency_module()
                } else {
                    users.answer_module(rule.head_preds())
                };
                follows(
                    &Prover::new(module.rules, &theory.symbols),
                    &rule.body,
                    &rule.head,
                    Effort::Thorough,
                )
            };
            let is_fit = |index: usize| {
                let parts = theory.inclusions.iter().filter(|part| part.source == index);
                let rules: Vec<&Rule> = parts
                    .flat_map(|part| &theory.rules[part.rules.clone()])
                    .collect();
                !theory
                    .untranslated
                    .iter()
                    .any(|untranslated_axiom| source(untranslated_axiom.inclusion) == index)
                    && rules.iter().all(|rule| {
                        !self.run.cancel.is_cancelled()
                            && applies(reasoner, rule, &theory.symbols)
                            && is_entailed(rule)
                    })
            };
            let fit = new
                .par_iter()
                .enumerate()
                .filter(|(at, _)| is_fit(own + items.len() + at));
            fit.map(|(_, axiom)| axiom.clone()).collect()
        })
    }
}
