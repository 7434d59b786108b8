//! Proves a reasoner complete although it fails some rules, by bounding from above what those can add.
//!
//! Let L be the facts that the passed datalog rules derive from the data, and M a model of the
//! ontology and the data. Chase the data with all rules, and let M choose: of a disjunction take a
//! disjunct that is true in M. The result N maps into M, so it breaks no constraint, and is a model.
//! Every certain answer is in N. So it is enough that N has no fact about names that L lacks.
//!
//! A disjunct is *free* if no constraint and no equality depends on its predicates. M stays a model if
//! those hold everywhere, so a free disjunct can be the one that is always taken.
//!
//! The rewriting was cut, saturated and pruned as if the rules were the whole ontology. So the bound
//! says nothing of a predicate that an untranslated axiom could matter to. There is one exception,
//! where the rules were only cut: if an axiom leaves open which value it demands, N takes the one that
//! M has, and that may be any value of the data.
//!
//! [`abstraction`] finds a finite structure into which N maps for any data and any M. [`excess`] then
//! works out which predicates can have a fact about names in N that is not in L. The idea of the
//! bound is that of PAGOdA (Zhou, Cuenca Grau, Nenov, Kaminski and Horrocks, JAIR 54, 2015), here
//! taken over all data at once. [`avoidance`] finds rules to leave out first, [`merging`] allows for
//! missed equalities, and [`unfolding`] is a finer bound for one query.

mod abstraction;
mod avoidance;
mod excess;
mod guarantee;
mod locality;
mod merging;
mod steps;
mod task;
mod unfolding;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use self::abstraction::Abstraction;
use self::avoidance::Repair;
use self::excess::Excess;
use self::steps::Disjuncts;
use self::task::Task;
use self::unfolding::Uncovered;
use super::{Exact, Rewriting, Scope, Source};
use crate::cancel::Cancel;
use crate::logic::{Classified, OpenValues, Pred, Rule, RuleIndex, Symbols};

/// What may be taken for granted of M.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Equality {
    /// Different names are different in it, unless the data says with `owl:sameAs` that they are not.
    AsStated,
    Any,
}

pub(crate) struct Premises<'a> {
    pub rewriting: &'a Rewriting,
    /// Whether the reasoner is known to apply the rule to all named individuals.
    pub is_passed: &'a (dyn Fn(Source) -> bool + Sync),
    /// Whether the rule's tests show that no consistent data matches its body.
    pub is_vacuous: &'a (dyn Fn(Source) -> bool + Sync),
    /// Classes and properties that have no member in any model.
    pub empty: &'a FxHashSet<Pred>,
    /// Those that the whole ontology's constraints and equalities depend on.
    pub constrained: &'a FxHashSet<Pred>,
    pub classified: Classified<'a>,
    /// The inclusions whose demanded values are to be taken as they are in M. The rewriting must keep its module.
    pub open_values: Option<&'a OpenValues>,
    /// The predicates that will be asked about. `None` where the goals will.
    pub asked: Option<&'a [Pred]>,
    pub equality: Equality,
    pub scope: &'a Scope,
    pub symbols: &'a Symbols,
    pub cancel: &'a Cancel,
}

/// Why the bound proves nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocker {
    /// The reasoner was not seen to apply this rule, and it may add something.
    Rule(Source),
    /// The work was given up, or there is no program to bound.
    NoBound,
}

pub(crate) struct UpperBound {
    /// One for each way to take free disjuncts that was tried. Any one will do.
    excesses: Vec<Result<Excess, Blocker>>,
    /// The rules that L is made with, and their positions in the rewriting.
    passed: RuleIndex,
    positions: Vec<usize>,
    passed_goals: Vec<usize>,
    /// Only where the goals are asked about, and may have an excess.
    uncovered: Option<Uncovered>,
}

impl Premises<'_> {
    fn is_empty(&self, pred: Pred) -> bool {
        self.empty.contains(&pred)
    }

    /// Whether it is a passed goal, or one of the rules that L is made with.
    fn is_applied(&self, source: Source) -> bool {
        let rule = self.rewriting.rule(source);
        let is_datalog = |index| {
            index < self.rewriting.tested && rule.disjuncts().len() == 1 && !rule.is_existential()
        };
        source.in_program().is_none_or(is_datalog) && (self.is_passed)(source)
    }
}

/// The first free disjunct of each rule that has one, and the last if that is another.
fn choices(premises: &Premises<'_>) -> Vec<Disjuncts> {
    let (rewriting, mut choices) = (premises.rewriting, vec![Disjuncts::default(); 2]);
    if rewriting.program.has_disjunction() {
        let constrained = rewriting
            .program
            .constrained(premises.constrained.iter().chain(premises.empty).copied());
        for (index, rule) in rewriting
            .program
            .rules()
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.is_disjunctive())
        {
            let is_free = |at: &usize| {
                rule.disjuncts()[*at]
                    .iter()
                    .all(|it| it.pred.is_filter() || !constrained.contains(&it.pred))
            };
            let mut free = (0..rule.disjuncts().len()).filter(is_free);
            if let Some(first) = free.next() {
                choices[0].insert(index, Some(first));
                choices[1].insert(index, free.next_back().or(Some(first)));
            }
        }
    }
    choices.dedup();
    choices
}

/// One way to bound N.
#[derive(Clone, PartialEq)]
struct Variant {
    disjuncts: Disjuncts,
    /// Of the rules that are left out.
    repairs: Vec<(usize, Repair)>,
}

/// The free disjuncts alone, and then with the rules left out that have a repair.
fn variants(task: &Task<'_>) -> Vec<Variant> {
    let (program, choices) = (&task.premises.rewriting.program, choices(task.premises));
    let variant = |disjuncts: &Disjuncts| Variant {
        disjuncts: disjuncts.clone(),
        repairs: Vec::new(),
    };
    let mut variants: Vec<Variant> = choices.iter().map(variant).collect();
    let repairs = program.has_disjunction().then(|| avoidance::repairs(task));
    let mut repairs = Vec::from_iter(repairs.into_iter().flatten());
    repairs.sort_unstable_by_key(|(index, _)| *index);
    for at in (0..2).filter(|_| !repairs.is_empty()) {
        let mut avoiding = variant(&choices[at.min(choices.len() - 1)]);
        for (index, both) in &repairs {
            avoiding.disjuncts.insert(*index, None);
            avoiding.repairs.push((*index, both[at].clone()));
        }
        variants.push(avoiding);
    }
    variants.dedup();
    variants
}

impl UpperBound {
    pub fn new(premises: &Premises<'_>) -> Self {
        let task = Task::new(premises);
        let excess = |variant: &Variant| {
            let abstraction =
                Abstraction::new(&task, &variant.disjuncts).ok_or(Blocker::NoBound)?;
            let mut excess = Excess::new(&task, &abstraction)?;
            for (index, repair) in &variant.repairs {
                excess.add(Blocker::Rule(Source::Program(*index)), repair);
            }
            Ok(excess)
        };
        let variants = variants(&task);
        let excesses: Vec<Result<Excess, Blocker>> = variants.par_iter().map(excess).collect();
        let is_settled =
            premises.asked.is_some() || excesses.iter().flatten().any(|it| it.of_answers.is_none());
        let goals = 0..premises.rewriting.goals.len();
        Self {
            excesses,
            uncovered: (!is_settled
                && premises.rewriting.has_whole_program
                && premises.open_values.is_none())
            .then(|| unfolding::uncovered(&task, &variants[variants.len() - 1].disjuncts)),
            passed: task.passed,
            positions: task.positions,
            passed_goals: goals
                .filter(|&it| premises.is_applied(Source::Goal(it)))
                .collect(),
        }
    }

    /// Patterns of data on which an answer may hold that the passed rules do not give.
    pub fn leads(&self) -> &[Rule] {
        self.uncovered.as_ref().map_or(&[], |it| &it.queries)
    }

    /// The passed rules that derive every certain fact with these predicates.
    pub fn exact_for(&self, preds: &[Pred]) -> Result<Exact, Blocker> {
        self.any(|excess| preds.iter().find_map(|&pred| excess.cause(pred)))?;
        Ok(self.feeding(Vec::new(), preds.iter().copied()))
    }

    /// The passed goals and rules that give every certain answer.
    pub fn exact_for_goals(&self, rewriting: &Rewriting) -> Result<Exact, Blocker> {
        if !self
            .uncovered
            .as_ref()
            .is_some_and(|it| it.is_whole && it.queries.is_empty())
        {
            self.any(|excess| excess.of_answers)?;
        }
        let asked = self
            .passed_goals
            .iter()
            .flat_map(|&it| rewriting.goals[it].body_preds());
        Ok(self.feeding(self.passed_goals.clone(), asked))
    }

    fn any(&self, cause: impl Fn(&Excess) -> Option<Blocker>) -> Result<(), Blocker> {
        let outcomes = self
            .excesses
            .iter()
            .map(|excess| cause(excess.as_ref().map_err(|it| *it)?).map_or(Ok(()), Err));
        outcomes
            .reduce(|first, next| next.or(first))
            .unwrap_or(Err(Blocker::NoBound))
    }

    fn feeding(&self, goals: Vec<usize>, preds: impl Iterator<Item = Pred>) -> Exact {
        let (feeding, _) = self.passed.feeding(preds.chain([Pred::SAME]));
        Exact {
            goals,
            program: feeding
                .into_iter()
                .map(|index| self.positions[index])
                .collect(),
            has_existentials: false,
            needs_no_clash: true,
        }
    }
}
