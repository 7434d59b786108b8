//! A guard: queries that find, in a store, each place where an answer may be missing.
//!
//! Let F be the store's facts: its data and some of what follows. F is closed under the rules that the
//! reasoner passes, as any proof by rules assumes. If a rule's clause has no row, F is closed under that
//! too. So the store is as complete as a reasoner that passes them all, and `choice` finds few rules that
//! are enough for that. Where no datalog rules are, it takes the whole module: F is then a model of it, and
//! has every certain answer. The data is taken to be consistent, so F violates no constraint.

mod audit;
mod choice;
mod clauses;

use indexmap::IndexSet;

pub(crate) use self::audit::LiveStore;
use self::clauses::Clauses;
use super::algebra::{self, Survey};
use super::analysis::Analysis;
use super::context::{Candidate, Context};
use super::error::CheckError;
use super::judge::{self, attempt};
use super::plan::{Plan, Question, Subject, or_ground};
use super::run::{Event, Run};
use crate::logic::{Atom, Head, Kind, Origin, Pred, Rule};
use crate::options::{Options, SuiteChoice};
use crate::query::Query;
use crate::results::{Alarm, Caveat, Guard, Reason, ScopeNote, Unguarded};
use crate::verdict::{Cell, Verdict};

/// An audit tries so many of the passed rules.
const MAX_PREMISES: usize = 200;

impl Analysis {
    /// With no queries, it is for all ground queries.
    pub(crate) fn guard(
        &self,
        queries: &[Query],
        reasoner: &str,
        run: &Run<'_>,
    ) -> Result<Guard, CheckError> {
        let (asked, options) = (run.options, self.for_any_store(run.options));
        let on_event = |event: Event<'_>| run.tell_progress(event);
        let (run, names) = (
            Run {
                options: &options,
                on_event: &on_event,
                ..*run
            },
            [reasoner.to_owned()],
        );
        let results = self.check(queries, &names, &run)?;
        let by_rules = Options {
            suite: SuiteChoice::Rules,
            ..options.clone()
        };
        let run = Run {
            options: &by_rules,
            ..run
        };
        let context = Context::new(self, &run)?;
        let candidate = context.reasoners(&names)?.remove(0);
        let mut guarding = Guarding {
            clauses: Clauses::new(&context, queries),
            premises: Clauses::new(&context, queries),
            unguarded: Vec::new(),
            vocabulary: IndexSet::new(),
            candidate: &candidate,
        };
        for (query, result) in or_ground(queries).into_iter().zip(&results) {
            guarding.add(&context, query, &result.name, &result.cells[0]);
        }
        guarding.add_promises(&context);
        if !asked.assume_consistent {
            guarding.add_contradictions(&context);
        }
        context.ensure_not_cancelled()?;
        let is_told = |note: &ScopeNote| {
            matches!(
                note,
                ScopeNote::WhatDataIs
                    | ScopeNote::AllGroundQueries
                    | ScopeNote::NamedOnly
                    | ScopeNote::ExcludedImports(_)
                    | ScopeNote::SetAside(_)
                    | ScopeNote::QueryWarning(_)
            )
        };
        let scope: IndexSet<ScopeNote> = results
            .into_iter()
            .flat_map(|it| it.scope)
            .filter(is_told)
            .collect();
        let mut premises = guarding.premises.finish();
        premises.sort_by_key(|it| it.rule.body.len());
        premises.truncate(MAX_PREMISES);
        Ok(Guard {
            reasoner: reasoner.to_owned(),
            queries: queries.iter().map(|it| it.name.clone()).collect(),
            vocabulary: guarding
                .vocabulary
                .iter()
                .map(|&it| guarding.clauses.pattern(it))
                .collect(),
            clauses: guarding.clauses.finish(),
            premises,
            unguarded: guarding.unguarded,
            assumes_unique_names: options.unique_names,
            scope: scope.into_iter().collect(),
        })
    }

    /// Without the promises about data that a guard could not check.
    fn for_any_store(&self, options: &Options) -> Options {
        let unique_names = options.unique_names && self.equalities().is_none();
        // In a store, an equality that the data states looks like one that was inferred.
        let has_equality =
            self.theory().rules.iter().any(Rule::equates) || self.own_facts().has_pred(Pred::SAME);
        Options {
            same_as: options.same_as || (has_equality && !unique_names),
            unique_names,
            data_vocabulary: None,
            assume_consistent: true,
            ..options.clone()
        }
    }
}

struct Guarding<'a, 'c> {
    candidate: &'a Candidate<'c>,
    clauses: Clauses<'a>,
    premises: Clauses<'a>,
    unguarded: Vec<(String, Unguarded)>,
    vocabulary: IndexSet<Pred>,
}

impl Guarding<'_, '_> {
    /// `cell` is what a check says of the query.
    fn add(&mut self, context: &Context<'_>, query: Option<&Query>, name: &str, cell: &Cell) {
        let (survey, is_complete) = (
            Survey::of(context, query),
            cell.answers() == Verdict::Complete,
        );
        let mut context = survey.as_ref().map_or(context, |it| &it.context).clone();
        let subject = survey
            .as_ref()
            .map_or_else(|| Subject::answers(&context, query), Survey::subject);
        let plan = Plan::new(&context, subject);
        let seen = judge::failures(&context, &plan, self.candidate);
        let rewriting = &plan.subject.rewriting;
        let is_plain = |pred: &Pred| {
            *pred != Pred::THING && context.scope.admits_any(*pred) && !pred.is_filter()
        };
        self.vocabulary.extend(
            query
                .into_iter()
                .flat_map(Query::preds)
                .chain(
                    context
                        .asked
                        .iter()
                        .copied()
                        .filter(|_| query.is_none_or(|it| it.algebra.is_some())),
                )
                .chain(rewriting.preds())
                .filter(is_plain),
        );
        for (rule, _) in rewriting
            .tested_rules()
            .filter(|(_, source)| !seen.rules.contains(source))
        {
            let is_simple =
                rule.disjuncts().len() == 1 && !rule.is_existential() && !rule.equates();
            if is_simple
                && !rule.body.is_empty()
                && rule
                    .body_preds()
                    .all(|it| is_plain(&it) && it != Pred::SAME)
            {
                self.premises.add(Alarm::OtherReasoning, rule, Some(name));
            }
        }
        if is_complete {
            return;
        }
        let proved = cell
            .entities()
            .iter()
            .filter(|it| it.verdict() == Verdict::Complete);
        let proved: IndexSet<(&str, bool)> =
            proved.map(|it| (it.iri.as_str(), it.is_class)).collect();
        let is_open = |pred: &Pred| {
            !proved.contains(&(&*context.symbols.iri(*pred), pred.kind() == Kind::Class))
        };
        context.asked = context.asked.iter().copied().filter(is_open).collect();

        context.stage(&format!("Choosing what to guard for {name}"), None);
        let choice = choice::choose(&context, &plan, &seen.rules);
        let asked = plan
            .subject
            .question
            .query()
            .map(|it| it.unrestricted())
            .unwrap_or_default();
        for rule in choice.rules.iter().map(|&it| rewriting.rule(it)) {
            match rule.answer() {
                Some(_) => self.clauses.add_goal(rule, &asked, name),
                None => self.clauses.add_rule(rule, name),
            }
        }
        let reasons = seen
            .distrust
            .into_iter()
            .chain(choice.omissions.iter().cloned().map(Reason::Omission));
        let reasons = reasons.chain(
            context
                .inconsistency()
                .map(|_| Reason::InconsistentOntology),
        );
        let mut unguarded: Vec<Unguarded> = reasons.map(Unguarded::Reason).collect();
        let mut notes = cell.counterexamples().iter().flat_map(|it| &it.notes);
        unguarded.extend(
            (seen.loses_stated || notes.any(|it| *it == Caveat::HasEveryFact))
                .then_some(Unguarded::LosesRows),
        );
        if let Some(survey) = &survey {
            let others = cell
                .reasons()
                .into_iter()
                .filter(|it| matches!(it, Reason::OtherRows { .. }));
            unguarded.extend(others.map(Unguarded::Reason));
            unguarded.extend(algebra::unguarded(
                survey,
                &plan.subject,
                self.candidate.get(),
            ));
            if survey.asks_for_things() {
                let thing = Query::members(Pred::THING, context.symbols).rules;
                self.clauses.add_goal(&thing[0], &thing, name);
            }
        }
        if choice.is_model && rewriting.preds().any(|it| it == Pred::THING) {
            self.clauses.add_emptiness(name);
        }
        self.unguarded
            .extend(unguarded.into_iter().map(|it| (name.to_owned(), it)));
    }

    /// What the data is promised not to do, as far as a store shows it.
    fn add_promises(&mut self, context: &Context<'_>) {
        if !context.scope.admits_any(Pred::SAME) {
            let stated = Atom::general(Pred::SAME);
            let alarm = if context.scope.unique_names {
                Alarm::EqualNames
            } else {
                Alarm::StatedEquality
            };
            self.clauses.add(
                alarm,
                &Rule::new(vec![stated], &Head::fact(stated), Origin::default()),
                None,
            );
        }
        let only_equates = |rule: &&Rule| {
            let mut atoms = rule.disjuncts().iter().flatten();
            rule.equates()
                && atoms
                    .all(|it| it.pred == Pred::SAME && !it.args.iter().any(|it| it.is_literal()))
        };
        for rule in context
            .rules
            .rules()
            .iter()
            .filter(only_equates)
            .filter(|_| context.scope.unique_names)
        {
            self.clauses.add(Alarm::EqualNames, rule, None);
        }
    }

    /// The ontology's constraints that the reasoner does not notice. A row is no false alarm.
    fn add_contradictions(&mut self, context: &Context<'_>) {
        context.stage("Seeing which contradictions go unnoticed", None);
        let subject = Subject::unrewritten(context, Question::Inconsistency);
        let maker = subject.maker(context);
        for rule in context.rules.rules().iter().filter(|it| it.is_constraint()) {
            let is_plain = rule.body_preds().all(|it| it.kind() != Kind::FreshClass);
            let is_noticed = || {
                maker
                    .tests_of(rule)
                    .next()
                    .is_some_and(|it| attempt(context, self.candidate.get(), &it).is_pass())
            };
            if is_plain && !context.is_cancelled() && !is_noticed() {
                self.clauses.add(Alarm::Contradiction, rule, None);
            }
        }
    }
}
