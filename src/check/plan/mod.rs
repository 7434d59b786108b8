//! One half of a verdict, before any reasoner is asked: its rewriting and its tests.

mod conditions;
mod question;
mod scope;
mod shortfalls;

use std::ops::ControlFlow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

pub(super) use self::question::{Question, or_ground};
pub(super) use self::scope::scope;
pub(super) use self::shortfalls::{obstacle, omissions, uncovered};
use super::context::Context;
use super::run::Event;
use crate::logic::{KnowledgeBase, Module, Pred, Prover, Rule, Term};
use crate::options::SuiteChoice;
use crate::owl::local_name;
use crate::query::Query;
use crate::results::{Assumption, Omission, Reason, RewritingKind};
use crate::rewrite::{Rewriting, Target};
use crate::suite::{Coverage, Exhaustive, OnClash, Source, Test, TestMaker};
use crate::verdict::Method;

/// A suite of this size is announced before it is made.
const LARGE_SUITE: u128 = 5_000;

pub(super) struct Subject<'a> {
    pub question: Question,
    pub rewriting: Rewriting,
    /// Evaluates the module that the rewriting was made from.
    pub prover: Prover<'a>,
    /// The predicates that the module can make anything of.
    pub reach: FxHashSet<Pred>,
    /// Whether facts far from an individual can bear on what holds of it.
    pub is_unanchored: bool,
    constants: IndexSet<Term>,
    namesakes: Vec<Term>,
    /// What could matter and is not in the module.
    pub omissions: Vec<Omission>,
    /// Those of them that the upper bound does not allow for.
    omissions_of_bound: Vec<Omission>,
}

impl<'a> Subject<'a> {
    pub fn answers(context: &Context<'a>, query: Option<&Query>) -> Self {
        Self::rewritten(context, Question::of(context, query))
    }

    /// `None` where the user takes the data to be consistent.
    pub fn inconsistency(context: &Context<'a>) -> Option<Self> {
        (!context.run.options.assume_consistent)
            .then(|| Self::rewritten(context, Question::Inconsistency))
    }

    pub fn rewritten(context: &Context<'a>, question: Question) -> Self {
        context.stage(&format!("Rewriting {}", question.name()), None);
        Self::new(context, question, |module, target| {
            context.rewriter().rewrite(context.rules, || module, target)
        })
    }

    /// For judging single data sets.
    pub fn unrewritten(context: &Context<'a>, question: Question) -> Self {
        Self::new(context, question, |_, _| Rewriting::unattempted())
    }

    pub fn new(
        context: &Context<'a>,
        question: Question,
        rewrite: impl FnOnce(&Module, Target<'_>) -> Rewriting,
    ) -> Self {
        let module = question.module(context);
        let rewriting = rewrite(
            &module,
            match &question {
                Question::Answers(query) => Target::Answers(&query.rules),
                Question::Facts => Target::Facts(&context.asked),
                Question::Inconsistency => Target::Inconsistency,
            },
        );
        let mut constants = context.constants.clone();
        constants.extend(
            question
                .query()
                .iter()
                .flat_map(|query| &query.rules)
                .flat_map(Rule::constants),
        );
        let omitted = |allows_for_values| omissions(context, &question, &module, allows_for_values);
        let omissions = omitted(false);
        let omissions_of_bound = match rewriting.keeps_module() && !omissions.is_empty() {
            true => omitted(true),
            false => omissions.clone(),
        };
        let printed: FxHashSet<String> = constants
            .iter()
            .map(|&term| {
                local_name(context.symbols.term_text(term).trim_end_matches('>')).to_owned()
            })
            .collect();
        let letters =
            (0..26).filter(|&n| printed.contains(char::from(b'a' + n).to_string().as_str()));
        let namesakes = letters
            .map(|n| context.symbols.test_individual(n.into()))
            .collect();
        let is_unanchored =
            !context.own.atoms().is_empty() && module.rules.iter().any(Rule::is_unanchored);
        let knowledge = KnowledgeBase::new(module.rules);
        let prover = match question {
            Question::Inconsistency => context.constraints.clone(),
            _ if rewriting.has_whole_program() => {
                Prover::of(&Arc::new(knowledge.with_library()), context.symbols)
            }
            _ => Prover::of(&Arc::new(knowledge), context.symbols),
        };
        Self {
            question,
            rewriting,
            is_unanchored,
            reach: module.reach,
            prover,
            constants,
            namesakes,
            omissions,
            omissions_of_bound,
        }
    }

    pub fn maker<'m>(&'m self, context: &'m Context<'_>) -> TestMaker<'m> {
        TestMaker {
            symbols: context.symbols,
            scope: &context.scope,
            vocabulary: &context.theory.vocabulary,
            constants: &self.constants,
            namesakes: &self.namesakes,
            values: context.values,
            own: context.own,
            unmentioned: &context.theory.unmentioned,
            named_rules: context.named_rules,
            constraints: &context.constraints,
            clashes: &context.clashes,
            answers: &self.prover,
            query: self.question.query().cloned(),
            cancel: context.run.cancel,
        }
    }

    pub fn make_tests(
        &self,
        context: &Context<'_>,
        each: &mut dyn FnMut(Source, Test) -> ControlFlow<()>,
    ) -> Coverage {
        let maker = self.maker(context);
        let is_full = context.run.options.suite == SuiteChoice::Full
            && self.rewriting.kind == RewritingKind::Ucq;
        if let Some(size) = is_full
            .then(|| maker.full_size(&self.rewriting))
            .filter(|&size| size >= LARGE_SUITE)
        {
            let name = self.question.name();
            context.tell(Event::Notice(&format!(
                "The full suite of {name} has about {size} tests, before twins are removed."
            )));
        }
        // A contradiction matters to the answers where it can rule out a disjunct.
        let has_disjunction = self
            .rewriting
            .program
            .rules()
            .iter()
            .any(Rule::is_disjunctive);
        let on_clash = if has_disjunction || matches!(self.question, Question::Inconsistency) {
            OnClash::Test
        } else {
            OnClash::Skip
        };
        maker.suite(&self.rewriting, is_full, on_clash, each)
    }
}

pub(super) struct Plan<'a> {
    pub subject: Subject<'a>,
    pub tests: Vec<(Source, Test)>,
    pub coverage: Coverage,
}

impl<'a> Plan<'a> {
    pub fn new(context: &Context<'_>, subject: Subject<'a>) -> Self {
        let mut tests = Vec::new();
        let coverage = subject.make_tests(context, &mut |source, test| {
            if tests.len() >= context.run.options.limits.max_tests {
                return ControlFlow::Break(());
            }
            tests.push((source, test));
            ControlFlow::Continue(())
        });
        Self {
            subject,
            tests,
            coverage,
        }
    }

    /// The whole suite, if it stands for all data. A proof also needs that nothing is omitted.
    pub fn exhaustive(&self, context: &Context<'_>) -> Result<Exhaustive, Vec<Reason>> {
        let rewriting = &self.subject.rewriting;
        let exhaustive = rewriting
            .exact()
            .and_then(|it| self.coverage.exhaustive(&it));
        exhaustive.ok_or_else(|| {
            let cause = rewriting.obstacles.last().filter(|_| !rewriting.is_exact());
            let inexact = cause.map(|cause| shortfalls::inexact(context, cause));
            let uncovered = uncovered(context, &self.coverage).into_iter();
            inexact
                .into_iter()
                .chain(uncovered.map(Reason::Uncovered))
                .collect()
        })
    }

    pub fn method(&self) -> Method {
        match (&self.subject.question, self.coverage.assumes) {
            (Question::Facts, _) => Method::GroundSuite,
            (_, Assumption::WeaklyFaithful) => Method::FullSuite,
            (_, Assumption::StronglyFaithful) => Method::InjectiveSuite,
            _ => Method::RuleSuite,
        }
    }
}
