//! Which predicates can have an *excess* fact: one about names that is in N and not in L.
//!
//! A rule of the lower bound adds none if its body matches only facts of L. Any other step may, unless
//! what it concludes is *guaranteed*: known to be in L already, because of how its body came to
//! hold. For that, each fact of the abstraction that may be outside L carries, for each of its
//! named arguments, the classes that L surely gives that argument. So with `range(r) = A ⊔ B`,
//! `range(r) = C`, `A ⊑ C` and `B ⊑ C`, the classes A and B have excess facts, and C has none.
//! A name that an unnamed individual comes to equal has what the body of that equality guarantees.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::{Abstraction, Instance, Step, naming};
use super::avoidance::Repair;
use super::merging::{self, Moved, Side};
use super::{Blocker, Equality, Premises, is_congruence};
use crate::logic::{Atom, Chase, Kind, Pred, Program, RuleIndex, Term, Unnamed};
use crate::rewrite::Source;

/// Running out only loses guarantees.
const STEPS_FOR_A_CLOSURE: u64 = 20_000;

pub(super) type Classes = Rc<FxHashSet<Pred>>;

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
    moved: Moved,
    /// To blame for an equality of names that L lacks, or does not act on.
    missed_equality: Option<Blocker>,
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
            moved: Moved::default(),
            missed_equality: None,
        };
        let name = abstraction.name;
        let is_equality = |it: &&Instance| it.head == Some(Atom::unary(Pred::SAME, name));
        let is_asked = |it: &&Instance| {
            it.head.is_some() && (premises.equality == Equality::Any || !is_equality(it))
        };
        let instances: Vec<&Instance> = abstraction.instances.iter().filter(is_asked).collect();
        solver.solve(&instances)?;
        let has_equality = premises.scope.admits(Pred::SAME) || instances.iter().any(is_equality);
        let rules = premises.rewriting.program.rules().iter().enumerate();
        let mut congruences = rules.filter(|(_, rule)| {
            has_equality && is_congruence(rule) && rule.head_preds().all(is_returned)
        });
        let unapplied = congruences.find(|(index, _)| !premises.is_in_lower_bound(*index));
        let unapplied = unapplied.map(|(index, _)| Blocker::Rule(Source::Program(index)));
        if let Some(cause) = unapplied.filter(|_| premises.scope.admits(Pred::SAME)) {
            return Err(cause);
        }
        let equalities: Vec<&Instance> = instances.iter().copied().filter(is_equality).collect();
        while solver.merge(&equalities, unapplied)? {
            solver.solve(&instances)?;
        }
        let facts = solver
            .outside
            .iter()
            .filter(|(fact, _)| fact.args == [name; 2]);
        let mut causes: FxHashMap<Pred, Blocker> =
            facts.map(|(fact, it)| (fact.pred, it.cause)).collect();
        for pred in solver.moved.keys().map(|(pred, _)| *pred) {
            causes.extend(
                solver
                    .cause_of_moving(Atom::unary(pred, name))
                    .filter(|_| !causes.contains_key(&pred))
                    .map(|it| (pred, it)),
            );
        }
        Ok(Self {
            of_answers: solver.excess_answer(),
            causes,
        })
    }

    /// Allows for the repair of a rule that was left out.
    pub fn add(&mut self, premises: &Premises<'_>, cause: Blocker, repair: &Repair) {
        for &pred in &repair.about_old {
            self.causes.entry(pred).or_insert(cause);
        }
        let goals = premises
            .rewriting
            .rules()
            .filter(|(it, _)| it.answer().is_some());
        let mut asked = goals.flat_map(|(it, _)| it.body_preds());
        if asked.any(|it| repair.about_old.contains(&it) || repair.about_new.contains(&it)) {
            self.of_answers.get_or_insert(cause);
        }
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

    /// Moves facts across the equalities that L lacks, or across all if it fails a rule of equality.
    /// Tells whether that is news. The error says that any fact can move.
    fn merge(
        &mut self,
        equalities: &[&Instance],
        unapplied: Option<Blocker>,
    ) -> Result<bool, Blocker> {
        let (premises, mut has_changed) = (self.premises, false);
        let mentioned = premises
            .asked
            .into_iter()
            .flatten()
            .copied()
            .chain(premises.rewriting.preds());
        let is_movable = |it: &Pred| !it.is_filter() && ![Pred::THING, Pred::SAME].contains(it);

        let preds = Vec::from_iter(FxHashSet::from_iter(mentioned.filter(is_movable)));
        let mut seen = FxHashSet::default();
        for instance in equalities {
            let step = &self.abstraction.steps[instance.step];
            let Some((cause, head)) = self.cause(step, instance).or(unapplied).zip(step.head)
            else {
                continue;
            };
            let excluded = merging::excluded(premises, &step.body, head.args);
            // A goal can have a name for its answer, or one variable twice, and that can move too.
            if excluded.is_empty() || premises.asked.is_none() {
                return Err(cause);
            }
            for term in head.args {
                let Some(guarantee) = self.guarantee(step, instance, term) else {
                    continue;
                };
                has_changed |= self.missed_equality.is_none();
                self.missed_equality.get_or_insert(cause);
                let key =
                    [&*guarantee, &excluded].map(|it| BTreeSet::from_iter(it.iter().copied()));
                if seen.insert(key) {
                    let side = Side {
                        guarantee,
                        excluded: &excluded,
                        cause,
                    };
                    has_changed |= merging::add(&mut self.moved, &side, &preds, premises);
                }
            }
        }
        Ok(has_changed)
    }

    /// Why a name can have this fact by an equality, and L not know it.
    fn cause_of_moving(&self, fact: Atom) -> Option<Blocker> {
        let mut positions =
            (0..fact.individuals().len()).filter(|&at| fact.args[at] == self.abstraction.name);
        positions.find_map(|position| {
            let (guarantee, cause) = self.moved.get(&(fact.pred, position))?;
            (fact.pred.is_binary() || !guarantee.contains(&fact.pred)).then_some(*cause)
        })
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
        } else if step.needs_equality && self.missed_equality.is_some() {
            return self.missed_equality;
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
                .or_else(|| self.cause_of_moving(*fact))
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
        let known = self.known_in_place(fact, position)?;
        Some(match self.moved.get(&(fact.pred, position)) {
            Some((guarantee, _)) if !known.is_subset(guarantee) => Rc::new(&*known & &**guarantee),
            _ => known,
        })
    }

    /// The same, if no equality has moved the fact.
    fn known_in_place(&mut self, fact: Atom, position: usize) -> Option<Classes> {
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
