//! A query and rules to a rewriting (Definition 2.2): a UCQ if there is one, else datalog, else
//! rules with disjunctions and existential variables.

mod bound;
mod chain;
mod derive;
mod frontier;
mod guide;
mod paths;
mod piece;
mod pool;
mod program;
mod rewriting;
mod saturate;
mod scope;
mod seen;
mod step;
mod summary;
mod unfold;

pub(crate) use bound::{Blocker, Equality, Premises, UpperBound};
pub(crate) use chain::chain;
pub(crate) use guide::Guide;
pub(crate) use paths::Paths;
pub(crate) use pool::minimal;
pub(crate) use rewriting::{Exact, Obstacle, Rewriting, Source};
pub(crate) use scope::{OwnEqualities, Scope};
pub(crate) use unfold::Unfolder;

use rustc_hash::FxHashSet;

use self::saturate::{Saturation, Unfinished};
use crate::cancel::Cancel;
use crate::logic::{Budget, Module, Origin, Pred, Rule, RuleIndex, Symbols};
use crate::options::{Limits, SuiteChoice};
use crate::results::RewritingKind;

/// Inconsistency is asked about for every query, so it moves to the rule suite sooner.
const MAX_BOTTOM_RULES: usize = 2_000;

/// Of a search that did not end, so many rules are kept to find counterexamples with.
const MAX_PARTIAL_RULES: usize = 2_000;

#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Answers(&'a [Rule]),
    Inconsistency,
    /// Every fact about named individuals (Definition 3.45), with these predicates.
    Facts(&'a [Pred]),
}

#[derive(Clone, Copy)]
pub(crate) struct Rewriter<'a> {
    pub symbols: &'a Symbols,
    pub scope: &'a Scope,
    pub choice: SuiteChoice,
    pub max_rules: usize,
    pub steps: u64,
    pub cancel: &'a Cancel,
}

/// A module, split by what the target makes of its constraints.
struct Task<'a> {
    target: Target<'a>,
    goals: Vec<Rule>,
    rules: Vec<Rule>,
    has_equality: bool,
}

impl Task<'_> {
    fn is_goal(&self, rule: &Rule) -> bool {
        rule.answer().is_some()
            || (rule.is_constraint() && matches!(self.target, Target::Inconsistency))
    }

    fn asked(&self) -> Vec<Pred> {
        match self.target {
            Target::Answers(queries) => queries.iter().flat_map(Rule::body_preds).collect(),
            Target::Inconsistency => Vec::new(),
            Target::Facts(preds) => preds.to_vec(),
        }
    }

    /// The goals and the other rules, without those that cannot matter to the goals.
    fn relevant(&self, rules: Vec<Rule>) -> (Vec<Rule>, Vec<Rule>) {
        let (queries, rules): (Vec<Rule>, Vec<Rule>) =
            rules.into_iter().partition(|rule| rule.answer().is_some());
        let index = RuleIndex::new(rules);
        let module = match self.target {
            Target::Inconsistency => index.consistency_module(),
            Target::Facts(preds) => index.answer_module(preds.iter().copied()),
            Target::Answers(_) => index.answer_module(queries.iter().flat_map(Rule::body_preds)),
        };
        queries
            .into_iter()
            .chain(module.rules)
            .partition(|rule| self.is_goal(rule))
    }
}

impl<'a> Rewriter<'a> {
    pub fn new(
        symbols: &'a Symbols,
        scope: &'a Scope,
        choice: SuiteChoice,
        limits: &Limits,
        cancel: &'a Cancel,
    ) -> Self {
        Self {
            symbols,
            scope,
            choice,
            max_rules: limits.max_rules,
            steps: limits.max_steps.saturating_mul(1_000_000),
            cancel,
        }
    }

    fn budget(&self, share: u64) -> Budget<'a> {
        Budget::new(self.steps / share, self.cancel)
    }

    fn goals(&self, queries: &[Rule]) -> Vec<Rule> {
        let simplified = |query: &Rule| {
            Rule::simplified(
                query.body.clone(),
                &query.head,
                Origin::default(),
                self.symbols,
            )
        };
        queries.iter().filter_map(simplified).collect()
    }

    fn task<'t>(&self, module: &Module, target: Target<'t>) -> Task<'t> {
        let mut rules = module.rules.clone();
        let mut goals = Vec::new();
        match target {
            Target::Answers(queries) => goals = self.goals(queries),
            Target::Inconsistency => {
                (goals, rules) = rules.into_iter().partition(Rule::is_constraint)
            }
            Target::Facts(_) => {}
        }
        self.drop_idle_equality(&mut rules);
        let has_equality = rules.iter().any(Rule::equates) || self.scope.admits(Pred::SAME);
        Task {
            target,
            goals,
            rules,
            has_equality,
        }
    }

    /// Where all individuals are named and all names differ, no rule may equate any.
    fn drop_idle_equality(&self, rules: &mut Vec<Rule>) {
        if self.scope.names_stay_apart()
            && !rules
                .iter()
                .any(|rule| rule.is_existential() || rule.is_disjunctive())
        {
            rules.retain(|rule| !rule.equates());
        }
    }

    /// `module` gives the part of `rules` that matters to the target.
    pub fn rewrite<'m>(
        &self,
        rules: &RuleIndex,
        module: impl FnOnce() -> &'m Module,
        target: Target<'_>,
    ) -> Rewriting {
        let unfolded = match self.unfold_in_place(rules, target) {
            Some(ucq) if ucq.is_exact => return ucq,
            other => other,
        };
        let task = self.task(module(), target);
        let wants_ucq = matches!(self.choice, SuiteChoice::Injective | SuiteChoice::Full);
        if self.choice == SuiteChoice::Rules || matches!(target, Target::Facts(_)) {
            return self.with_program(&task, Vec::new());
        }
        if task.has_equality && !wants_ucq {
            return self.with_program(&task, vec![Obstacle::Equality]);
        }
        let is_bottom = matches!(target, Target::Inconsistency) && !wants_ucq;
        let max_rules = if is_bottom {
            self.max_rules.min(MAX_BOTTOM_RULES)
        } else {
            self.max_rules
        };
        let unfolded = unfolded.unwrap_or_else(|| self.unfold(&task, max_rules, false));
        if unfolded.is_exact {
            return unfolded;
        }
        let with_program = self.with_program(&task, unfolded.obstacles.clone());
        if wants_ucq && with_program.kind != RewritingKind::Ucq {
            unfolded
        } else {
            with_program
        }
    }

    /// Without equality and disjunction, unfolding meets only rules that matter. So it needs no module,
    /// which on a large ontology takes longer to cut out than most queries take to unfold.
    fn unfold_in_place(&self, rules: &RuleIndex, target: Target<'_>) -> Option<Rewriting> {
        let Target::Answers(queries) = target else {
            return None;
        };
        let has_equality = !rules.deriving(Pred::SAME).is_empty() || self.scope.admits(Pred::SAME);
        if has_equality || rules.has_disjunction() || self.choice == SuiteChoice::Rules {
            return None;
        }
        let task = Task {
            target,
            goals: self.goals(queries),
            rules: Vec::new(),
            has_equality,
        };
        Some(self.unfold_over(rules, &task, &[], self.max_rules, false))
    }

    /// A UCQ that contains one for every subset of the inclusions. Each rule's origin is a minimal
    /// subset that needs it, so one body may come several times.
    pub fn subset_closed(&self, module: &Module, target: Target<'_>) -> Rewriting {
        self.unfold(&self.task(module, target), self.max_rules, true)
    }

    fn unfold(&self, task: &Task<'_>, max_rules: usize, is_subset_closed: bool) -> Rewriting {
        let (constraints, mut rules): (Vec<Rule>, Vec<Rule>) =
            task.rules.iter().cloned().partition(Rule::is_constraint);
        if task.has_equality {
            rules.extend(program::congruence(
                task.goals
                    .iter()
                    .chain(&task.rules)
                    .flat_map(Rule::body_preds),
            ));
        }
        let index = RuleIndex::new(rules);
        self.unfold_over(&index, task, &constraints, max_rules, is_subset_closed)
    }

    fn unfold_over(
        &self,
        index: &RuleIndex,
        task: &Task<'_>,
        constraints: &[Rule],
        max_rules: usize,
        is_subset_closed: bool,
    ) -> Rewriting {
        let is_open_ended = task.has_equality || index.has_disjunction();
        let mut unfolder = if is_subset_closed {
            Unfolder::subset_closed(index, self.symbols)
        } else {
            Unfolder::new(index, self.symbols)
        };
        let mut budget = self.budget(if is_open_ended { 10 } else { 1 });
        let outcome = unfolder.run(
            &[&task.goals[..], constraints].concat(),
            max_rules,
            &mut budget,
        );
        let recursive = unfolder
            .recursive_rules
            .iter()
            .fold(Origin::default(), |all, &id| {
                all.with(&index.rules()[id].origin)
            });
        let mut goals = unfolder.into_queries();
        goals.retain(|goal| task.is_goal(goal) && self.scope.admits_body(goal));
        goals = self.on_named(goals, !is_subset_closed);
        let obstacle = match outcome {
            _ if task.has_equality && !task.goals.is_empty() => Obstacle::Equality,
            Ok(()) => return Rewriting::ucq(goals, None),
            Err(stop) => Obstacle::NoUcq(stop, recursive),
        };
        goals.sort_by_key(|goal| goal.body.len());
        goals.truncate(MAX_PARTIAL_RULES);
        Rewriting::ucq(goals, Some(obstacle))
    }

    fn on_named(&self, rules: Vec<Rule>, minimise: bool) -> Vec<Rule> {
        if !rules
            .iter()
            .flat_map(Rule::body_preds)
            .any(|pred| pred == Pred::NAMED)
        {
            return rules;
        }
        let rules = rules.iter().filter_map(|rule| rule.on_named(self.symbols));
        if minimise {
            pool::minimal(rules)
        } else {
            rules.collect()
        }
    }

    fn with_program(&self, task: &Task<'_>, mut obstacles: Vec<Obstacle>) -> Rewriting {
        // With such a rule the saturation cannot be exact, and only serves to find counterexamples.
        let is_hopeless = task
            .rules
            .iter()
            .any(|rule| rule.is_existential() && rule.is_disjunctive());
        let (queries, constraints): (Vec<Rule>, Vec<Rule>) = task
            .goals
            .iter()
            .cloned()
            .partition(|goal| goal.answer().is_some());
        // In one branch, names may be equal that are not equal in every branch.
        let names_can_merge = task.has_equality
            && (!self.scope.names_stay_apart() || task.rules.iter().any(Rule::is_disjunctive));
        let mut budget = self.budget(if is_hopeless { 10 } else { 1 });
        let given = [&task.rules[..], &constraints].concat();
        let saturation = saturate::saturate(
            &given,
            &queries,
            names_can_merge,
            self.max_rules,
            self.symbols,
            &mut budget,
        );
        obstacles.push(match &saturation.outcome {
            Ok(()) => match self.datalog(task, &saturation) {
                Ok((goals, program)) => return self.assemble(task, goals, program, obstacles),
                Err(origin) => Obstacle::Untestable(origin),
            },
            Err(Unfinished::Stopped(stop)) => Obstacle::NoDatalog(*stop),
            Err(Unfinished::UnnamedDisjunction(origin)) => {
                Obstacle::UnnamedDisjunction(origin.clone())
            }
        });
        // The module is a rewriting of itself. What was derived adds nothing to it, but makes failures easier to find.
        let derived = saturation.goals[queries.len()..]
            .iter()
            .chain(&saturation.rules[saturation.given..]);
        let derived = derived
            .filter(|rule| !program::mentions_fresh_class(rule))
            .take(MAX_PARTIAL_RULES);
        let (goals, program) = task.relevant(
            task.goals
                .iter()
                .chain(&task.rules)
                .chain(derived)
                .cloned()
                .collect(),
        );
        let mut rewriting = self.assemble(task, goals, program, obstacles);
        let given: FxHashSet<&Origin> = task
            .goals
            .iter()
            .chain(&task.rules)
            .map(|it| &it.origin)
            .collect();
        let is_derived =
            |rule: &Rule| !given.contains(&rule.origin) && !program::is_congruence(rule);
        rewriting.keeps_module = true;
        rewriting.derived = rewriting
            .rules()
            .filter(|(it, _)| is_derived(it))
            .map(|(_, source)| source)
            .collect();
        rewriting
    }

    fn datalog(
        &self,
        task: &Task<'_>,
        saturation: &Saturation,
    ) -> Result<(Vec<Rule>, Vec<Rule>), Origin> {
        let mut goals = saturation.goals.clone();
        let mut rules = saturation.rules.clone();
        self.drop_idle_equality(&mut rules);
        self.scope.retain_reachable(&mut rules, &mut goals);
        let (goals, rules) = task.relevant([goals, rules].concat());
        let all = program::without_fresh_classes(
            [goals, rules].concat(),
            task.has_equality,
            self.symbols,
            &mut self.budget(10),
        )?;
        let (goals, rules) = task.relevant(self.on_named(all, false));
        let goals = pool::minimal(goals);
        let is_horn = !rules.iter().any(Rule::is_disjunctive);
        if self.choice == SuiteChoice::Rules || !is_horn || goals.is_empty() {
            return Ok((goals, rules));
        }
        let has_equality = rules.iter().any(Rule::equates) || self.scope.admits(Pred::SAME);
        let index = RuleIndex::new(rules);
        Ok(
            match program::unfold_what_ends(
                &goals,
                &index,
                has_equality,
                self.symbols,
                &mut self.budget(10),
            ) {
                Ok((goals, rules)) => task.relevant([goals, rules].concat()),
                Err(_) => (goals, index.rules().to_vec()),
            },
        )
    }

    /// The goals and the program must be a rewriting, but for the meaning of equality.
    fn assemble(
        &self,
        task: &Task<'_>,
        mut goals: Vec<Rule>,
        mut rules: Vec<Rule>,
        mut obstacles: Vec<Obstacle>,
    ) -> Rewriting {
        self.scope.retain_reachable(&mut rules, &mut goals);
        if goals.is_empty() && !matches!(task.target, Target::Facts(_)) {
            rules.clear();
        } else if rules.iter().any(Rule::equates) || self.scope.admits(Pred::SAME) {
            let mentioned = goals
                .iter()
                .chain(&rules)
                .flat_map(|rule| rule.body_preds().chain(rule.head_preds()));
            rules.extend(program::congruence(
                task.asked()
                    .into_iter()
                    .chain(mentioned)
                    .collect::<Vec<_>>(),
            ));
            let derived = goals.iter().filter(|&it| !task.goals.contains(it));
            goals.extend(Vec::from_iter(derived.flat_map(program::answer_congruence)));
            self.scope.retain_reachable(&mut rules, &mut goals);
        }
        let is_testable = |rule: &Rule| {
            !program::mentions_fresh_class(rule) && !rule.head_preds().any(Pred::is_filter)
        };
        let (testable_goals, other_goals): (Vec<Rule>, Vec<Rule>) =
            goals.into_iter().partition(is_testable);
        let (mut rules, others): (Vec<Rule>, Vec<Rule>) = rules.into_iter().partition(is_testable);
        let untestable = others
            .iter()
            .chain(&other_goals)
            .next()
            .map(|rule| Obstacle::Untestable(rule.origin.clone()));
        let (tested, is_exact) = (rules.len(), untestable.is_none());
        obstacles.extend(untestable);
        rules.extend(others.into_iter().chain(other_goals));
        let kind = if rules
            .iter()
            .any(|rule| rule.is_existential() || rule.is_disjunctive())
        {
            RewritingKind::Rules
        } else if rules.is_empty()
            && !matches!(task.target, Target::Facts(_))
            && self.choice != SuiteChoice::Rules
        {
            obstacles.clear();
            RewritingKind::Ucq
        } else {
            RewritingKind::Datalog
        };
        Rewriting {
            kind,
            goals: testable_goals,
            program: RuleIndex::new(rules),
            tested,
            is_exact,
            has_whole_program: true,
            keeps_module: false,
            derived: FxHashSet::default(),
            obstacles,
        }
    }
}
