//! Which predicates can have an *excess* fact: one about names that is in N and not in L.
//!
//! A rule of the lower bound adds none if its body matches only facts of L. Any other step may, unless
//! what it concludes is *guaranteed*: known to be in L already, because of how its body came to
//! hold. For that, each fact of the abstraction that may be outside L carries, for each of its
//! named arguments, the classes that L surely gives that argument. So with `range(r) = A ⊔ B`,
//! `range(r) = C`, `A ⊑ C` and `B ⊑ C`, the classes A and B have excess facts, and C has none.
//! A name that an unnamed individual comes to equal has what the body of that equality guarantees.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::{Abstraction, Instance, Step, naming};
use super::{Blocker, Equality, Premises, is_congruence};
use crate::logic::{Atom, Chase, Kind, Pred, Program, RuleIndex, Term, Unnamed};
use crate::rewrite::Source;

/// Running out only loses guarantees.
const STEPS_FOR_A_CLOSURE: u64 = 20_000;

type Classes = Rc<FxHashSet<Pred>>;

pub(super) struct Excess {
    causes: FxHashMap<Pred, Blocker>,
    pub of_answers: Option<Blocker>,
}

/// A fact of the abstraction that may be outside L.
struct Outside {
    /// For each argument that is the name.
    guarantees: [Classes; 2],
    cause: Blocker,
}

struct Solver<'a> {
    premises: &'a Premises<'a>,
    abstraction: &'a Abstraction,
    passed: &'a RuleIndex,
    program: Program,
    /// The classes that the lower bound gives the arguments of any of its facts with this predicate.
    closures: FxHashMap<Pred, [Classes; 2]>,
    outside: FxHashMap<Atom, Outside>,
}

/// Whether a query can ask for it. Any fact of a fresh class is taken to be outside L.
fn is_returned(pred: Pred) -> bool {
    pred.kind() != Kind::FreshClass && pred != Pred::DIFFERENT
}

impl Excess {
    pub fn new(
        premises: &Premises<'_>,
        abstraction: &Abstraction,
        passed: &RuleIndex,
    ) -> Result<Self, Blocker> {
        let mut solver = Solver {
            premises,
            abstraction,
            passed,
            program: passed.rules().iter().cloned().collect(),
            closures: FxHashMap::default(),
            outside: FxHashMap::default(),
        };
        let name = abstraction.name;
        let is_equality = |it: &&Instance| it.head == Some(Atom::unary(Pred::SAME, name));
        let is_asked = |it: &&Instance| {
            it.head.is_some() && (premises.equality == Equality::Any || !is_equality(it))
        };
        let instances: Vec<&Instance> = abstraction.instances.iter().filter(is_asked).collect();
        solver.solve(&instances)?;
        let facts = solver
            .outside
            .iter()
            .filter(|(fact, _)| fact.args == [name; 2]);
        let causes: FxHashMap<Pred, Blocker> =
            facts.map(|(fact, it)| (fact.pred, it.cause)).collect();
        // A missed equality, or one that is not acted on, can take any fact to another name.
        if let Some(&cause) = causes.get(&Pred::SAME) {
            return Err(cause);
        }
        if premises.scope.admits(Pred::SAME) || instances.iter().any(is_equality) {
            let rules = premises.rewriting.program.rules().iter().enumerate();
            let mut congruences =
                rules.filter(|(_, rule)| is_congruence(rule) && rule.head_preds().all(is_returned));
            if let Some((index, _)) =
                congruences.find(|(index, _)| !premises.is_in_lower_bound(*index))
            {
                return Err(Blocker::Rule(Source::Program(index)));
            }
        }
        Ok(Self {
            of_answers: solver.excess_answer(),
            causes,
        })
    }

    pub fn cause(&self, pred: Pred) -> Option<Blocker> {
        self.causes.get(&pred).copied()
    }
}

impl Solver<'_> {
    /// Facts only ever join `outside`, and guarantees only shrink, so this ends.
    fn solve(&mut self, instances: &[&Instance]) -> Result<(), Blocker> {
        let name = self.abstraction.name;
        let mut users: FxHashMap<Atom, Vec<usize>> = FxHashMap::default();
        for (index, instance) in instances.iter().enumerate() {
            let premises = instance
                .body
                .iter()
                .chain(instance.namings.iter().flatten());
            for &fact in premises.filter(|fact| fact.mentions(name)) {
                users.entry(fact).or_default().push(index);
            }
        }
        let mut open: VecDeque<usize> = (0..instances.len()).collect();
        let mut is_open = vec![true; instances.len()];
        while let Some(index) = open.pop_front() {
            if self.premises.cancel.is_cancelled() {
                return Err(Blocker::NoBound);
            }
            is_open[index] = false;
            let changed = self
                .apply(instances[index])
                .and_then(|fact| users.get(&fact));
            let waiting = changed.into_iter().flatten().copied();
            open.extend(waiting.filter(|&user| !std::mem::replace(&mut is_open[user], true)));
        }
        Ok(())
    }

    /// Gives the fact whose entry has changed.
    fn apply(&mut self, instance: &Instance) -> Option<Atom> {
        let (name, step, mut fact) = (
            self.abstraction.name,
            &self.abstraction.steps[instance.step],
            instance.head?,
        );
        let cause = self.cause(step, instance)?;
        let mut guarantees: [Classes; 2] = Default::default();
        for (position, term) in step.head?.terms().iter().enumerate() {
            if fact.args[position] == name {
                guarantees[position] = match instance.namings[position] {
                    Some(naming) => self.outside.get(&naming)?.guarantees[1].clone(),
                    None => self.guarantee(step, instance, *term)?,
                };
            }
        }
        if fact.pred == Pred::SAME && fact.args[1] != name {
            guarantees.swap(0, 1);
            fact = naming(fact.args[1], name);
        }
        if !fact.pred.is_binary() && guarantees[0].contains(&fact.pred) {
            return None;
        }
        let Some(known) = self.outside.get_mut(&fact) else {
            self.outside.insert(fact, Outside { guarantees, cause });
            return Some(fact);
        };
        let mut has_changed = false;
        for (old, new) in known.guarantees.iter_mut().zip(guarantees) {
            if !old.is_subset(&new) {
                (*old, has_changed) = (Rc::new(&**old & &*new), true);
            }
        }
        has_changed.then_some(fact)
    }

    /// The rule to blame if the instance concludes something outside L. `None` if it cannot, so far.
    fn cause(&self, step: &Step, instance: &Instance) -> Option<Blocker> {
        if !step.is_passed {
            return Some(Blocker::Rule(step.source));
        }
        instance.body.iter().find_map(|fact| {
            let unnamed = fact.args.iter().find(|&&it| it != self.abstraction.name);
            let maker = unnamed.map(|it| {
                self.abstraction
                    .makers
                    .get(it)
                    .copied()
                    .unwrap_or(step.source)
            });
            self.outside
                .get(fact)
                .map(|it| it.cause)
                .or(maker.map(Blocker::Rule))
        })
    }

    /// The classes that L gives a named term of the step. `None` while a fact of its body is not derived.
    fn guarantee(&mut self, step: &Step, instance: &Instance, term: Term) -> Option<Classes> {
        let mut all = Classes::default();
        for (atom, &fact) in step.body.iter().zip(&instance.body) {
            for position in (0..atom.terms().len()).filter(|&it| atom.args[it] == term) {
                let more = self.known(fact, position)?;
                all = match all.is_subset(&more) {
                    true => more,
                    false => Rc::new(&*all | &*more),
                };
            }
        }
        Some(all)
    }

    /// What holds of a named argument whether the fact is in L or not.
    fn known(&mut self, fact: Atom, position: usize) -> Option<Classes> {
        let outside = self
            .outside
            .get(&fact)
            .map(|it| it.guarantees[position].clone());
        let can_be_inside =
            self.premises.scope.admits(fact.pred) || !self.passed.deriving(fact.pred).is_empty();
        if fact.args != [self.abstraction.name; 2] || !can_be_inside {
            return outside;
        }
        let inside = self.closure(fact.pred)[position].clone();
        Some(match outside {
            Some(outside) => Rc::new(&*inside & &*outside),
            None => inside,
        })
    }

    fn closure(&mut self, pred: Pred) -> &[Classes; 2] {
        let symbols = self.premises.symbols;
        self.closures.entry(pred).or_insert_with(|| {
            let [subject, other] = [0, 1].map(|it| symbols.test_individual(it));
            let object = match pred.kind() {
                Kind::ObjectProperty => other,
                // A variable passes no test of a value.
                Kind::DataProperty => Term::var(0),
                _ => subject,
            };
            let mut chase = Chase::new(
                &self.program,
                symbols,
                Unnamed::Bounded(0),
                STEPS_FOR_A_CLOSURE,
            )
            .without_equality();
            chase.run(&[Atom::binary(pred, subject, object)]);
            [subject, object].map(|term| {
                let classes = chase
                    .facts()
                    .filter(|it| !it.pred.is_binary() && it.args[0] == term);
                Rc::new(classes.map(|it| it.pred).collect())
            })
        })
    }

    /// A goal may give a row that L does not, unless a passed goal asks just for a guaranteed class of it.
    fn excess_answer(&mut self) -> Option<Blocker> {
        let abstraction = self.abstraction;
        let goals = self.premises.rewriting.goals.iter().enumerate();
        let passed = goals.filter(|(index, _)| (self.premises.is_passed)(Source::Goal(*index)));
        let classes =
            passed.filter_map(
                |(_, goal)| match (&goal.body[..], goal.answer()?.as_slice()) {
                    ([only], &[term])
                        if !only.pred.is_binary() && term.is_var() && only.args[0] == term =>
                    {
                        Some(only.pred)
                    }
                    _ => None,
                },
            );
        let classes: Vec<Pred> = classes.collect();
        abstraction
            .instances
            .iter()
            .filter(|it| it.head.is_none())
            .find_map(|instance| {
                let step = &abstraction.steps[instance.step];
                let cause = self.cause(step, instance)?;
                let is_guaranteed = match step.answer[..] {
                    [term] => self
                        .guarantee(step, instance, term)
                        .is_some_and(|it| classes.iter().any(|class| it.contains(class))),
                    _ => false,
                };
                (!is_guaranteed).then_some(cause)
            })
    }
}
