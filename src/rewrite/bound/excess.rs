//! Which predicates can have an *excess* fact: one about names that is in N and not in L.
//!
//! A rule of the lower bound adds none if its body matches only facts of L. Any other step may, unless
//! what it concludes is *guaranteed*: known to be in L already, because of how its body came to
//! hold. For that, each fact of the abstraction that may be outside L carries the classes and
//! properties that L surely gives its named arguments. So with `range(r) = A ⊔ B`, `range(r) = C`,
//! `A ⊑ C` and `B ⊑ C`, the classes A and B have excess facts, and C has none.
//! A name that an unnamed individual comes to equal has what the body of that equality guarantees.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::abstraction::{Abstraction, Instance, naming};
use super::avoidance::Repair;
use super::guarantee::{Guarantee, Lower, Preds, intersect, unite};
use super::merging::{self, Moved, Side};
use super::steps::Step;
use super::{Blocker, Equality, Task};
use crate::logic::{Atom, Pred, Term};

pub(super) struct Excess {
    causes: FxHashMap<Pred, Blocker>,
    pub of_answers: Option<Blocker>,
}

/// A fact of the abstraction that may be outside L.
struct Outside {
    guarantee: Guarantee,
    cause: Blocker,
}

/// That an unnamed individual equals a name.
struct Naming {
    classes: Preds,
    /// Between its parent and that name. `None` while no named parent can bring this about.
    edges: Option<[Preds; 2]>,
}

struct Solver<'a> {
    task: &'a Task<'a>,
    abstraction: &'a Abstraction,
    lower: Lower<'a>,
    outside: FxHashMap<Atom, Outside>,
    namings: FxHashMap<Atom, Naming>,
    moved: Moved,
    /// To blame for an equality of names that L lacks, or does not act on.
    missed_equality: Option<Blocker>,
}

impl Excess {
    pub fn new(task: &Task<'_>, abstraction: &Abstraction) -> Result<Self, Blocker> {
        let (premises, name) = (task.premises, abstraction.name);
        let is_equality = |it: &&Instance| it.head == Some(Atom::unary(Pred::SAME, name));
        // An unnamed individual has one named neighbour, which needs no equality to be itself.
        let can_equate = |it: &Instance| {
            premises.equality == Equality::Any
                && abstraction
                    .centre(it)
                    .is_none_or(|(_, element)| element == name)
        };
        let instances = abstraction.instances.iter();
        let instances: Vec<&Instance> = instances
            .filter(|it| it.head.is_some() && (!is_equality(it) || can_equate(it)))
            .collect();
        let equalities: Vec<&Instance> = instances.iter().copied().filter(is_equality).collect();
        let has_equality = premises.scope.admits(Pred::SAME) || !equalities.is_empty();
        let unapplied = task.unapplied_congruences().filter(|_| has_equality);
        let (unmoved, mut of_answers): (Vec<_>, Vec<_>) =
            unapplied.partition(|(pred, _)| pred.is_some());
        let mut unmoved: Vec<(Pred, Blocker)> = unmoved
            .into_iter()
            .filter_map(|(pred, cause)| Some((pred?, cause)))
            .collect();
        let ignores_equality = unmoved.iter().find(|it| it.0 == Pred::SAME).map(|it| it.1);
        match ignores_equality {
            Some(cause) if premises.scope.admits(Pred::SAME) => return Err(cause),
            // Then no equality counts as one of L.
            Some(_) => unmoved.clear(),
            None => {}
        }
        let mut solver = Solver {
            task,
            abstraction,
            lower: Lower::new(
                &task.program,
                premises.symbols,
                unmoved.iter().map(|it| it.0).collect(),
            ),
            outside: FxHashMap::default(),
            namings: FxHashMap::default(),
            moved: merging::anywhere(&unmoved),
            missed_equality: None,
        };
        for instance in instances
            .iter()
            .filter(|it| abstraction.steps[it.step].has_open_value)
        {
            let anything = Naming {
                classes: Preds::default(),
                edges: Some(Default::default()),
            };
            solver
                .namings
                .extend(instance.namings[1].map(|fact| (fact, anything)));
        }
        solver.solve(&instances)?;
        while solver.merge(&equalities, ignores_equality)? {
            solver.solve(&instances)?;
        }
        let moved = solver.moved.keys().filter_map(|&(pred, _)| {
            Some((pred, solver.cause_of_moving(Atom::unary(pred, name))?))
        });
        let facts = solver
            .outside
            .iter()
            .filter(|(fact, _)| fact.args == [name; 2]);
        let causes = moved
            .chain(facts.map(|(fact, it)| (fact.pred, it.cause)))
            .collect();
        Ok(Self {
            of_answers: of_answers
                .pop()
                .map(|it| it.1)
                .or_else(|| solver.excess_answer()),
            causes,
        })
    }

    /// Allows for the repair of a rule that was left out.
    pub fn add(&mut self, cause: Blocker, repair: &Repair) {
        for &pred in &repair.about_old {
            self.causes.entry(pred).or_insert(cause);
        }
    }

    pub fn cause(&self, pred: Pred) -> Option<Blocker> {
        self.causes.get(&pred).copied()
    }
}

impl<'a> Solver<'a> {
    fn step(&self, instance: &Instance) -> &'a Step {
        &self.abstraction.steps[instance.step]
    }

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
            if self.task.premises.cancel.is_cancelled() {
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
        let (name, fact) = (self.abstraction.name, instance.head?);
        if fact.pred == Pred::SAME && fact.args != [name; 2] {
            return self.apply_naming(instance);
        }
        let (cause, guarantee) = self.conclusion(instance)?;
        if let Some(known) = self.outside.get_mut(&fact) {
            return known.guarantee.meet(&guarantee).then_some(fact);
        }
        self.outside.insert(fact, Outside { guarantee, cause });
        Some(fact)
    }

    fn apply_naming(&mut self, instance: &Instance) -> Option<Atom> {
        let (name, head) = (self.abstraction.name, self.step(instance).head?);
        let at = usize::from(instance.head?.args[1] == name);
        let (fact, side) = (naming(instance.head?.args[1 - at], name), head.args[at]);
        let centre = self.abstraction.centre(instance);
        let parent = centre.filter(|it| it.1 == name).map_or(side, |it| it.0);
        let Guarantee {
            classes: [_, mut classes],
            edges,
        } = self.gathered(instance, [parent, side])?;
        if let Some(other) = instance.namings[at] {
            classes = self.namings.get(&other)?.classes.clone();
        }
        let edges = match centre {
            Some((_, element)) => (element == name).then_some(edges),
            None => Some(Default::default()),
        };
        let Some(known) = self.namings.get_mut(&fact) else {
            self.namings.insert(fact, Naming { classes, edges });
            return Some(fact);
        };
        let has_fewer_edges = match (&mut known.edges, edges) {
            (_, None) => false,
            (Some([forward, backward]), Some(new)) => {
                intersect(forward, &new[0]) | intersect(backward, &new[1])
            }
            (old, new) => std::mem::replace(old, new).is_none(),
        };
        (intersect(&mut known.classes, &classes) | has_fewer_edges).then_some(fact)
    }

    /// What to blame for the instance's head, and what L has instead. `None` if that is in L, so far.
    fn conclusion(&mut self, instance: &Instance) -> Option<(Blocker, Guarantee)> {
        let (name, step, fact) = (self.abstraction.name, self.step(instance), instance.head?);
        let (cause, head) = (self.cause(instance)?, step.head?);
        let mut guarantee = self.gathered(instance, head.args)?;
        for (at, naming) in instance.namings.iter().enumerate() {
            if let Some(naming) = naming {
                let naming = self.namings.get(naming)?;
                guarantee.classes[at] = naming.classes.clone();
                if step.parent == Some(1 - at) && fact.args == [name; 2] {
                    guarantee.edges = naming.edges.clone()?;
                    guarantee.edges.rotate_left(1 - at);
                }
            }
        }
        if fact.args != [name; 2] {
            return Some((cause, guarantee));
        }
        if !guarantee.has(fact.pred) && step.body.len() > 1 && !head.has_null() {
            let (data, terms) = self.guaranteed_body(instance, &head.args)?;
            if let Some(chase) = self.lower.of_body(data, &[]) {
                let more = self.lower.read(&chase, [terms[0], terms[1]]);
                let own = guarantee.classes.iter_mut().chain(&mut guarantee.edges);
                own.zip(more.classes.iter().chain(&more.edges))
                    .for_each(|(all, more)| unite(all, more));
            }
        }
        (!guarantee.has(fact.pred)).then_some((cause, guarantee))
    }

    /// The rule to blame if the instance concludes something outside L. `None` if it cannot, so far.
    fn cause(&self, instance: &Instance) -> Option<Blocker> {
        let step = self.step(instance);
        if !step.is_passed {
            return Some(Blocker::Rule(step.source));
        } else if step.needs_equality && self.missed_equality.is_some() {
            return self.missed_equality;
        }
        instance
            .body
            .iter()
            .find_map(|&fact| self.cause_of(fact, step))
    }

    /// `None` if the fact is in L.
    fn cause_of(&self, fact: Atom, step: &Step) -> Option<Blocker> {
        let unnamed = fact.args.iter().find(|&&it| it != self.abstraction.name);
        let maker = unnamed.map(|it| {
            self.abstraction
                .makers
                .get(it)
                .copied()
                .unwrap_or(step.source)
        });
        let outside = self.outside.get(&fact).map(|it| it.cause);
        outside
            .or(maker.map(Blocker::Rule))
            .or_else(|| self.cause_of_moving(fact))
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

    /// What L has of the fact's named arguments, whether it has the fact or not. `None` while the
    /// fact is not derived.
    fn known(&mut self, fact: Atom) -> Option<Guarantee> {
        let (name, task) = (self.abstraction.name, self.task);
        if !fact.mentions(name) {
            return Some(Guarantee::default());
        }
        let outside = self.outside.get(&fact).map(|it| &it.guarantee);
        let can_be_inside = fact.args == [name; 2]
            && (task.premises.scope.admits(fact.pred)
                || !task.passed.deriving(fact.pred).is_empty());
        let mut known = match can_be_inside {
            true => self.lower.closure(fact.pred),
            false => outside?.clone(),
        };
        outside.map(|it| known.meet(it));
        for position in 0..2 {
            let place = (fact.pred, position.min(usize::from(fact.pred.is_binary())));
            if let Some((classes, _)) = self.moved.get(&place) {
                intersect(&mut known.classes[position], classes);
                known.edges = Default::default();
            }
        }
        Some(known)
    }

    /// What each fact of the body guarantees of these terms of the step, by itself.
    fn gathered(&mut self, instance: &Instance, terms: [Term; 2]) -> Option<Guarantee> {
        let (name, mut all) = (self.abstraction.name, Guarantee::default());
        for (atom, &fact) in self.step(instance).body.iter().zip(&instance.body) {
            let known = self.known(fact)?;
            for (from, to) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                if atom.args[from] == terms[to] && fact.args[from] == name {
                    unite(&mut all.classes[to], &known.classes[from]);
                }
                let is_between =
                    atom.args[from] == terms[to] && atom.args[1 - from] == terms[1 - to];
                if is_between && fact.pred.is_binary() && fact.args == [name; 2] {
                    unite(&mut all.edges[to], &known.edges[from]);
                }
            }
        }
        Some(all)
    }

    /// The facts that L has in place of the body, and the constants in them for these terms of the step.
    fn guaranteed_body(
        &mut self,
        instance: &Instance,
        terms: &[Term],
    ) -> Option<(Vec<Atom>, Vec<Term>)> {
        let (name, step, symbols) = (
            self.abstraction.name,
            self.step(instance),
            self.task.premises.symbols,
        );
        // A value stays a variable, which passes no test.
        let constant =
            |term: Term| match step.body.iter().any(|it| it.individuals().contains(&term)) {
                true if term.is_var() => symbols.test_individual(term.index()),
                _ => term,
            };
        let mut data = Vec::new();
        for (atom, &fact) in step.body.iter().zip(&instance.body) {
            let (known, atom) = (self.known(fact)?, atom.map(constant));
            let named = [0, 1].map(|at| (fact.args[at] == name).then_some(atom.args[at]));
            match self.cause_of(fact, step) {
                None => data.push(atom),
                Some(_) if fact.pred.is_binary() => data.extend(known.facts(named)),
                Some(_) => data.extend(known.facts([named[0], None])),
            }
        }
        Some((data, terms.iter().copied().map(constant).collect()))
    }

    /// Moves facts across the equalities that L lacks, or across all if it ignores them. Tells whether
    /// that is news. The error says that any fact can move.
    fn merge(
        &mut self,
        equalities: &[&Instance],
        ignores_equality: Option<Blocker>,
    ) -> Result<bool, Blocker> {
        let task = self.task;
        let (premises, mut has_changed, mut seen) = (task.premises, false, FxHashSet::default());
        for instance in equalities {
            let step = self.step(instance);
            let missed = match ignores_equality {
                Some(cause) => step
                    .head
                    .and_then(|it| Some((cause, self.gathered(instance, it.args)?))),
                None => self.conclusion(instance),
            };
            let Some(((cause, guarantee), head)) = missed.zip(step.head) else {
                continue;
            };
            let excluded = merging::excluded(premises, &step.body, head.args);
            if task.has_fixed_answer
                || (excluded.is_empty() && guarantee.classes.iter().any(|it| it.is_empty()))
            {
                return Err(cause);
            }
            has_changed |= self.missed_equality.is_none();
            self.missed_equality.get_or_insert(cause);
            for guarantee in guarantee.classes {
                if seen.insert(
                    [&*guarantee, &excluded].map(|it| BTreeSet::from_iter(it.iter().copied())),
                ) {
                    let excluded = &excluded;
                    let side = Side {
                        guarantee,
                        excluded,
                        cause,
                    };
                    has_changed |= merging::add(&mut self.moved, &side, self.task);
                }
            }
        }
        Ok(has_changed)
    }

    /// A goal may give a row that L does not, unless a passed goal gives it on what is guaranteed.
    fn excess_answer(&mut self) -> Option<Blocker> {
        let (task, instances) = (self.task, &self.abstraction.instances);
        instances
            .iter()
            .filter(|it| it.head.is_none())
            .find_map(|instance| {
                let cause = self.cause(instance)?;
                let (data, row) = self.guaranteed_body(instance, &self.step(instance).answer)?;
                let chase = self.lower.of_body(data, &task.goals);
                let is_given =
                    chase.is_some_and(|chase| task.goals.iter().any(|it| chase.gives(it, &row)));
                (!is_given).then_some(cause)
            })
    }
}
